"""The muscle groups of the leg that have one job in walking."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class MuscleGroup:
    name: str  # as it reads inside a sentence
    beginnings: tuple[str, ...]  # of its muscles' identifiers

    def holds(self, muscle: str | None) -> bool:
        return muscle is not None and muscle.startswith(self.beginnings)

    def rows(self, muscles: Sequence[str | None]) -> list[int]:
        return [row for row, muscle in enumerate(muscles) if self.holds(muscle)]


CALF = MuscleGroup("calf", ("soleus", "gastrocnemius", "triceps_surae"))
TIBIALIS = MuscleGroup("tibialis anterior", ("tibialis_anterior",))
QUADRICEPS = MuscleGroup("quadriceps", ("vastus", "rectus_femoris", "quadriceps"))
HAMSTRINGS = MuscleGroup(
    "hamstrings", ("semi", "biceps_femoris", "hamstrings", "medial_hamstrings", "lateral_hamstrings")
)
VASTI = MuscleGroup("vasti", ("vastus", "quadriceps"))
RECTUS = MuscleGroup("rectus femoris", ("rectus_femoris",))
GLUTEUS_MEDIUS = MuscleGroup("gluteus medius", ("gluteus_medius",))
GLUTEUS_MAXIMUS = MuscleGroup("gluteus maximus", ("gluteus_maximus",))
