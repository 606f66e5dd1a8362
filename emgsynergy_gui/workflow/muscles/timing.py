"""What is plainly early, prolonged or absent in a walking leg's muscles."""

from dataclasses import dataclass
from typing import Literal

from ...analysis.clinical.timing import centre_of_activity
from ...analysis.gait.cycles import gait_cycles
from ...analysis.gait.groups import CALF
from ...project.project import Project
from ...project.results import Prepared


@dataclass(frozen=True)
class TimingFinding:
    fault: Literal["early", "prolonged", "absent"]
    muscles: tuple[str, ...]  # the channels' keys
    group: str
    text: str  # one sentence, without the side
    evidence: str
    yardstick: Literal["controls", "guide"]


def timing_findings(project: Project, result: Prepared) -> tuple[TimingFinding, ...]:
    muscles = result.envelopes.muscles
    rows = CALF.rows([muscle.muscle for muscle in muscles])
    if not result.is_one_leg or not rows:
        return ()
    centre = float(
        centre_of_activity(gait_cycles(result.envelopes, result.recipe)[:, rows].mean(axis=(0, 1)))
    )
    if not (centre < 22 or centre > 85):
        return ()
    evidence = f"Its activity is centred at {centre:.0f} % of the gait cycle; the guide is 22 to 55 %."
    keys = tuple(muscles[row].label for row in rows)
    return (TimingFinding("early", keys, CALF.name, "The calf fires early.", evidence, "guide"),)
