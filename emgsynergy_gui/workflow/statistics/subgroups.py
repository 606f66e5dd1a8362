"""A study's results set apart by group, limb, visit and condition, so that no summary pools unlike ones."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from statistics import fmean

from ...analysis.statistics.question import levels_in_order
from ...analysis.words import visit_title
from ...project.people import visits_in_order
from ...project.results import Result
from ...project.study import Study
from .limbs import LIMBS, limbs_of
from .variables import place_of


@dataclass(frozen=True, eq=False)
class Subgroup:
    """A label that is the same throughout the study is blank."""

    group: str
    limb: str  # blank for people with no affected side, whose legs are taken together
    occasion: str  # the visit and the condition
    results: list[Result] = field(default_factory=list)

    @property
    def who(self) -> str:
        return ", ".join(filter(None, (self.group, self.limb.lower() if self.group else self.limb)))

    def by_person(self, value_of: Callable[[Result], float | None]) -> dict[str, float]:
        """Each person's mean over their results that have a value."""
        values = defaultdict(list)
        for result in self.results:
            if (value := value_of(result)) is not None:
                values[result.labels.subject].append(value)
        return {subject: fmean(found) for subject, found in values.items()}


def subgroups_of(study: Study, results: Sequence[Result]) -> list[Subgroup]:
    """Earliest occasion first."""
    limbs, (visits, visit_order) = limbs_of(study), _visit_names(study, results)
    groups = list(dict.fromkeys(result.labels.group for result in results))
    conditions = levels_in_order(list(dict.fromkeys((r.labels.subject, r.labels.condition) for r in results)))
    orders: tuple[Sequence[str], ...] = visit_order, conditions, groups, (*LIMBS, "")
    members = defaultdict(list)
    for result in results:
        own = result.labels
        members[
            visits[own.subject, own.visit], own.condition, own.group, limbs.label_of(place_of(result))
        ].append(result)

    def shown(at: int, level: str, blank: str) -> str:
        return (level or blank) if len({key[at] for key in members}) > 1 else ""

    found = []
    for key in sorted(
        members, key=lambda key: [order.index(level) for order, level in zip(orders, key, strict=True)]
    ):
        visit, condition, group, limb = key
        occasion = " · ".join(
            filter(None, (visit_title(shown(0, visit, "No visit")), shown(1, condition, "No condition")))
        )
        found.append(Subgroup(shown(2, group, "No group"), limb, occasion, members[key]))
    return found


def _visit_names(study: Study, results: Sequence[Result]) -> tuple[dict[tuple[str, str], str], list[str]]:
    """By subject and visit, and in order. Visits are numbered where people do not share their names."""
    held = {(result.labels.subject, result.labels.visit) for result in results}
    own = {subject: visits_in_order(study, subject) for subject, _ in held}
    most = max(map(len, own.values()))
    if len({visit for _, visit in held}) <= most or 2 * len({visit for _, visit in held}) <= len(held):
        return {key: key[1] for key in held}, visits_in_order(study)
    numbered = [f"Visit no. {number}" for number in range(1, most + 1)]
    return {(subject, visit): numbered[own[subject].index(visit)] for subject, visit in held}, numbered
