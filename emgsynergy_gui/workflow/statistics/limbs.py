"""Which side of each person is the affected one, so that legs line up by that and not by left and right."""

from dataclasses import dataclass, field

from ...project.people import affected, person_of
from ...project.study import Study
from .variables import Place

LIMB = "Limb"
AFFECTED, LESS_AFFECTED = LIMBS = "Affected", "Less affected"


@dataclass(frozen=True, eq=False)
class Limbs:
    labels: dict[tuple[str, str], str] = field(default_factory=dict)  # by subject and side
    # Those known to have no affected side, or in a group where nobody has one. Both sides stand for either.
    controls: frozenset[str] = frozenset()

    def label_of(self, place: Place) -> str:
        return self.labels.get((place.subject, place.side), "")


def limbs_of(study: Study) -> Limbs:
    groups = {trial.subject: trial.group for trial in study.trials}
    stated = {subject: person_of(study, subject).affected_side for subject in groups}
    patients = [subject for subject, side in stated.items() if side in ("left", "right", "both")]
    if not patients:
        return Limbs()
    labels = {
        (subject, side): AFFECTED if affected(study, subject, side) else LESS_AFFECTED
        for subject in patients
        for side in ("Left", "Right")
    }
    with_patients = {groups[subject] for subject in patients}
    controls = (name for name, side in stated.items() if side == "none" or groups[name] not in with_patients)
    return Limbs(labels, frozenset(controls))
