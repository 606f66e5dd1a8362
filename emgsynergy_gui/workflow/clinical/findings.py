"""What stands out in a person's results. The summary card, page one and results.json all read it here."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from ...analysis.clinical.group_correlation import GroupPair, group_words, linked_pairs, merging_limit
from ...analysis.words import listed
from ...project.people import leg_title
from ...project.project import Project
from ...project.results import Labels, Result
from ..muscles.timing import timing_findings
from ..synergies.names_and_colours import common_rows
from .against_controls import usable_controls
from .merged_groups import FULLY_MERGED, GroupReading, correlations_of, read_groups
from .references import FEWEST_MUSCLES
from .visits import (
    Leg,
    LegChange,
    Occasion,
    changes_over,
    common_tvaf1,
    is_walking,
    occasions_of,
    rank_range,
    tvaf1_change,
    visit_words,
)

__all__ = ["Finding", "Reading", "project_findings", "rank_range", "reading_of", "readings_of"]

FindingKind = Literal["simpler", "merged", "timing", "change"]
Yardstick = Literal["controls", "other_leg", "earlier_visit", "typical_walking"]

_REGROUPED = 0.5  # the change in a correlation from which two groups have merged or separated
_MOST_PAIRS_QUOTED = 3


@dataclass(frozen=True)
class Finding:
    kind: FindingKind
    labels: Labels  # of the result that it is about
    leg: str  # such as "Right leg (affected)"; blank without a side
    words: str  # what stands out, to follow the leg's name
    evidence: str  # the numbers behind it, and the yardstick's
    yardstick: Yardstick
    depends_on: tuple[str, ...] = ()  # electrodes with a warning, without which it would not be made

    @property
    def claim(self) -> str:
        return f"{self.leg}: {self.words}." if self.leg else f"{capitalised(self.words)}."

    @property
    def doubt(self) -> str:
        if not self.depends_on:
            return ""
        which = (
            "electrode, which has a warning"
            if len(self.depends_on) == 1
            else "electrodes, which have warnings"
        )
        return f"This depends on the {listed(self.depends_on)} {which}."

    @property
    def text(self) -> str:
        return f"{self.claim} {self.evidence} {self.doubt}".strip()


@dataclass(frozen=True, eq=False)
class Reading:
    """All that is said of one visit and condition."""

    occasion: Occasion
    changes: tuple[LegChange, ...]  # from the visit before
    findings: tuple[Finding, ...]  # the affected leg's first
    yardsticks: tuple[Yardstick, ...]  # what its legs could be set against


@dataclass(frozen=True, eq=False)
class _Legs:
    """The leg that is read, and those that it is set against."""

    own: Result
    opposite: Result | None
    earlier: Result | None

    def without(self, result: Result, identities: Sequence[str]) -> "_Legs":
        """With these muscles taken out of `result`. Its fits no longer apply, and no rule reads them."""
        kept = [m.identity for m in result.envelopes.muscles if m.identity not in identities]
        key = f"{result.key} without {identities}"
        narrowed = replace(result, key=key, envelopes=result.envelopes.with_muscles(kept))
        roles = ("own", "opposite", "earlier")
        return replace(self, **{role: narrowed for role in roles if getattr(self, role) is result})


@dataclass(frozen=True)
class _Claim:
    kind: FindingKind
    topic: object  # tells it from the leg's other claims of that kind, whatever the numbers
    words: str  # to follow the leg's name
    evidence: str
    yardstick: Yardstick


def project_findings(project: Project) -> list[Finding]:
    """Every finding in the project's current results, person by person."""
    subjects = dict.fromkeys(trial.subject for trial in project.study.trials)
    readings = (reading for subject in subjects for reading in readings_of(occasions_of(project, subject)))
    return [finding for reading in readings for finding in reading.findings]


def readings_of(occasions: Sequence[Occasion]) -> list[Reading]:
    """One for each of a person's occasions, which are in the order of time."""
    changes = changes_over(occasions)
    return [reading_of(occasion, changes) for occasion in occasions]


def reading_of(occasion: Occasion, changes: Sequence[LegChange]) -> Reading:
    """`changes` are those over all of the person's occasions."""
    own = tuple(change for leg in occasion.legs for change in changes if change.after is leg)
    findings: list[Finding] = []
    yardsticks: set[Yardstick] = set()
    for leg in occasion.legs:
        earlier = next((change.before for change in own if change.after is leg), None)
        findings += _findings(leg, occasion.opposite(leg), earlier)
        yardsticks.update(_yardsticks(leg, occasion.opposite(leg), earlier))
    in_order: tuple[Yardstick, ...] = "controls", "other_leg", "earlier_visit", "typical_walking"
    return Reading(occasion, own, tuple(findings), tuple(y for y in in_order if y in yardsticks))


def _yardsticks(leg: Leg, opposite: Leg | None, earlier: Leg | None) -> Iterator[Yardstick]:
    result = leg.result
    if leg.controls:
        yield "controls"
    if earlier and is_walking(result) and common_rows(earlier.result, result):
        yield "earlier_visit"
    if opposite and _leg_difference(result, opposite.result):
        yield "other_leg"
    limits = leg.project.study.reading_limits
    if not leg.controls and any(found.yardstick for found in read_groups(result, None, None, limits)):
        yield "typical_walking"


def _findings(leg: Leg, opposite: Leg | None, earlier: Leg | None) -> Iterator[Finding]:
    project, labels = leg.project, leg.result.labels
    legs = _Legs(leg.result, opposite.result if opposite else None, earlier.result if earlier else None)
    claims = _claims(project, legs)
    needs: dict[_Claim, list[str]] = {claim: [] for claim in claims}
    for holder in filter(None, (leg, opposite, earlier) if claims else ()):
        # Each alone, then all together: two doubtful electrodes can each stand in for the other.
        trials = [[electrode] for electrode in holder.doubtful]
        for electrodes in [*trials, holder.doubtful] if len(trials) > 1 else trials:
            identities = [electrode.identity for electrode in electrodes]
            left: set[tuple[str, object]] = set()
            if len(identities) < len(holder.result.envelopes.muscles):
                left = {(c.kind, c.topic) for c in _claims(project, legs.without(holder.result, identities))}
            names = [f"earlier {e.name}" if holder is earlier else e.name for e in electrodes]
            for claim in claims:
                if (claim.kind, claim.topic) not in left and not set(names) & set(needs[claim]):
                    needs[claim] += names
    name = _leg_words(project, labels) if labels.side else ""
    for claim in claims:
        yield Finding(
            claim.kind, labels, name, claim.words, claim.evidence, claim.yardstick, tuple(needs[claim])
        )


def _leg_words(project: Project, labels: Labels) -> str:
    """Such as "Right leg (affected)"."""
    side, _, mark = leg_title(project.study, labels.subject, labels.side).partition(" ")
    return f"{side} leg {mark}".strip()


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def signed(correlation: float) -> str:
    return f"{correlation:z.2f}".replace("-", "−")


def pair_words(pair: GroupPair, result: Result) -> str:
    """Such as "calf with hamstrings"."""
    muscles = [muscle.muscle for muscle in result.envelopes.muscles]
    words = sorted(("/".join(group_words(group, muscles)) for group in pair), key=lambda word: word != "calf")
    return " with ".join(words)


def _groups_words(pairs: Sequence[GroupPair], result: Result) -> str:
    muscles = [muscle.muscle for muscle in result.envelopes.muscles]
    words = [
        word for group in sorted({g for pair in pairs for g in pair}) for word in group_words(group, muscles)
    ]
    return listed(sorted(words, key=lambda word: word != "calf"))


def _claims(project: Project, legs: _Legs) -> list[_Claim]:
    return [claim for rule in (_simpler, _merged, _timing, _change) for claim in rule(project, legs)]


def _leg_difference(own: Result, opposite: Result) -> tuple[int, int, int] | None:
    """Both legs' tVAF1 in whole per cent, and the number of muscles in common that it is taken on."""
    rows = common_rows(own, opposite)
    if not (own.is_one_leg and opposite.is_one_leg and rows) or len(rows[0]) < FEWEST_MUSCLES:
        return None
    first, second = common_tvaf1([own, opposite])
    return round(first), round(second), len(rows[0])


def _on_muscles(count: int, *results: Result) -> str:
    fewer = any(count < len(result.envelopes.muscles) for result in results)
    return f" on the {count} muscles in common" if fewer else ""


def _simpler(project: Project, legs: _Legs) -> Iterator[_Claim]:
    controls = usable_controls(project, legs.own)
    # One stride lacks the differences between strides, and so looks simpler. Tables of means are all alike.
    tables_alike = controls and not legs.own.rates_hz and all(leg.single_cycle for leg in controls.legs)
    if legs.own.single_cycle and not tables_alike:
        return
    if controls and round(controls.walk_dmc) < controls.lowest_usual:
        evidence = (
            f"walk-DMC is {controls.walk_dmc:.0f}{_on_muscles(len(controls.muscles), legs.own)}. The "
            f"{controls.people} controls have 100\u00a0±\u00a010, and below {controls.lowest_usual} is "
            "unusual."
        )
        yield _Claim("simpler", "", "muscle control is simpler than in the controls", evidence, "controls")
    elif legs.opposite and (found := _leg_difference(legs.own, legs.opposite)):
        own, other, muscles = found
        limit = project.study.reading_limits.tvaf1_between_legs
        if own - other > limit:
            evidence = (
                f"tVAF1 is {own}\u00a0% against {other}\u00a0%"
                f"{_on_muscles(muscles, legs.own, legs.opposite)}; a difference of over "
                f"{limit:g} points counts."
            )
            words = f"muscle control is simpler than in the {legs.opposite.labels.side} leg"
            yield _Claim("simpler", "", words, evidence, "other_leg")


def _against(reading: GroupReading, legs: _Legs) -> str:
    if reading.usual is None:
        return "whereas in typical walking they take turns"
    whose = (
        f"{legs.opposite.labels.side} leg"
        if legs.opposite and reading.yardstick == "other_leg"
        else "controls"
    )
    return f"against {signed(reading.usual)} in the {whose}"


def _merged(project: Project, legs: _Legs) -> Iterator[_Claim]:
    controls, limits = usable_controls(project, legs.own), project.study.reading_limits
    merged = {r.pair: r for r in read_groups(legs.own, legs.opposite, controls, limits) if r.merged}
    for pairs in linked_pairs(list(merged)):
        strongest = merged[pairs[0]]
        degree = "merged" if strongest.correlation >= FULLY_MERGED else "partly merged"
        quoted = "; ".join(
            f"{pair_words(pair, legs.own)} {signed(merged[pair].correlation)}, {_against(merged[pair], legs)}"
            for pair in pairs[:_MOST_PAIRS_QUOTED]
        )
        yield _Claim(
            "merged",
            frozenset(group for pair in pairs for group in pair),
            f"the {_groups_words(pairs, legs.own)} work together ({degree} synergies)",
            f"Correlation of activity (1 is in step): {quoted}.",
            strongest.yardstick or "typical_walking",
        )


def _timing(project: Project, legs: _Legs) -> Iterator[_Claim]:
    for found in timing_findings(project, legs.own):
        words = found.text[0].lower() + found.text[1:].removesuffix(".")
        yardstick: Yardstick = "controls" if found.yardstick == "controls" else "typical_walking"
        yield _Claim("timing", (found.fault, found.group), words, found.evidence, yardstick)


def _change(project: Project, legs: _Legs) -> Iterator[_Claim]:
    """At most one claim, from tVAF1 and from groups that have merged or separated."""
    limits, own, earlier = project.study.reading_limits, legs.own, legs.earlier
    if earlier is None or not (rows := common_rows(earlier, own)):
        return
    said, evidence = [], []
    if (tvaf1 := tvaf1_change(earlier, own, limits)) and tvaf1.beyond_variation:
        rose = tvaf1.difference > 0
        said.append(f"muscle control has become {'simpler' if rose else 'more complex'}")
        evidence.append(
            f"tVAF1 {'rose' if rose else 'fell'} from {tvaf1.before:.1f} to {tvaf1.after:.1f}\u00a0%"
            f"{_on_muscles(len(rows[0]), earlier, own)}; a change of over {tvaf1.limit:g} points counts."
        )
    before, after = correlations_of(earlier), correlations_of(own)
    moved = {
        pair: after[pair] - before[pair]
        for pair in after
        if pair in before and max(before[pair], after[pair]) >= merging_limit(pair, limits)
    }
    pair = max(moved, key=lambda pair: abs(moved[pair]), default=None)
    if pair and abs(moved[pair]) >= _REGROUPED:
        said.append(f"the {_groups_words([pair], own)} work together {'more' if moved[pair] > 0 else 'less'}")
        evidence.append(
            f"The correlation of {pair_words(pair, own)} went from {signed(before[pair])} "
            f"to {signed(after[pair])}."
        )
    if said:
        words = f"since {visit_words(earlier.labels)}, {', and '.join(said)}"
        yield _Claim("change", "", words, " ".join(evidence), "earlier_visit")
