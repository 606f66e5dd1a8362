"""What stands out in a person's results. The summary card, page one and results.json all read it here."""

from dataclasses import dataclass
from typing import Literal

from ...analysis.clinical.complexity import count_range
from ...project.project import Project
from ...project.results import Labels, Result
from .visits import changes_over, occasions_of

FindingKind = Literal["simpler", "merged", "missing", "timing", "change"]
Yardstick = Literal["controls", "other_leg", "earlier_visit", "typical_walking"]


@dataclass(frozen=True)
class Finding:
    kind: FindingKind
    labels: Labels  # of the result that it is about
    claim: str  # one short sentence that names the leg
    evidence: str  # the numbers behind it, and the yardstick's
    yardstick: Yardstick
    depends_on: tuple[str, ...] = ()  # electrodes with a warning, without which it would not be made

    @property
    def text(self) -> str:
        return f"{self.claim} {self.evidence}"


def rank_range(result: Result) -> tuple[int, int]:
    """The lowest and highest number of synergies that the data cannot tell apart."""
    return count_range([fit.vaf for fit in result.fits], result.recipe.rank.overall, result.choice.rank)


def project_findings(project: Project) -> list[Finding]:
    """Every finding in the project's current results, person by person."""
    findings = []
    for subject in dict.fromkeys(trial.subject for trial in project.study.trials):
        for found in changes_over(occasions_of(project, subject), project.study.merge_limits):
            for measured in found.measured:
                if measured.measure == "tvaf1" and abs(measured.change.difference) > 7:
                    evidence = (
                        f"tVAF1 went from {measured.change.before:.0f} to {measured.change.after:.0f} %."
                    )
                    labels = found.after.result.labels
                    findings.append(Finding("change", labels, "Changed.", evidence, "earlier_visit"))
    return findings
