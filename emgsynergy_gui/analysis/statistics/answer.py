"""The way in: a table and a question give the design, the checks, the proposed test and its outcome."""

from dataclasses import dataclass, replace

from ..words import listed
from .assumptions import LEVENE, Check, check_assumptions, looks_abnormal
from .design import Design, build_design
from .guards import require_complete_people, require_people, require_variation
from .outcome import Effect, StatisticalResult
from .pairwise import holm_adjusted
from .proposal import Proposal, propose
from .question import ALPHA, LongTable, Question, Untestable
from .registry import TESTS, name_of_test, suitable_tests


@dataclass(frozen=True, eq=False)
class StatisticalAnswer:
    """Either `outcome` or `refusal` is set. The rest is filled in as far as the data allowed."""

    question: Question
    design: Design | None = None  # as tested: without anyone who was left out
    checks: tuple[Check, ...] = ()
    proposal: Proposal | None = None
    suitable: tuple[str, ...] = ()
    test: str = ""
    outcome: StatisticalResult | None = None
    refusal: Untestable | None = None

    @property
    def test_name(self) -> str:
        return name_of_test(self.test, self.design) if self.test and self.design else ""

    @property
    def why(self) -> str:
        if self.proposal is None or self.design is None:
            return ""
        if self.test in ("", self.proposal.test):
            return self.proposal.reason
        proposed = name_of_test(self.proposal.test, self.design)
        return f"Chosen in place of the proposal, which is: {proposed}. {self.proposal.reason}"

    @property
    def notes(self) -> tuple[str, ...]:
        return (*(self.design.notes if self.design else ()), *(self.outcome.notes if self.outcome else ()))

    @property
    def warnings(self) -> tuple[str, ...]:
        """Why the outcome may mislead."""
        if self.design is None or self.outcome is None:
            return ()
        return (*self.outcome.warnings, *self.design.warnings, *self._doubts())

    @property
    def adjusted_p(self) -> dict[Effect, float]:
        """Each effect's p, adjusted by Holm's method for the other effects of the same test."""
        effects = self.outcome.effects if self.outcome else ()
        return dict(zip(effects, holm_adjusted([effect.deciding_p for effect in effects]), strict=True))

    @property
    def claimed(self) -> tuple[Effect, ...]:
        """The effects that the sentence states as found."""
        return tuple(effect for effect, p in self.adjusted_p.items() if p < ALPHA)

    @property
    def is_finding(self) -> bool:
        clusters = self.outcome.clusters if self.outcome else ()
        return bool(self.claimed) or any(cluster.p < ALPHA for cluster in clusters)

    def _doubts(self) -> tuple[str, ...]:
        """Broken assumptions, where they could have made a finding: one with p above a tenth of the limit."""
        if not TESTS[self.test].pools_errors or not any(
            ALPHA / 10 < p < ALPHA for p in self.adjusted_p.values()
        ):
            return ()
        doubts = []
        if looks_abnormal(self.checks):
            doubts.append(
                "The values do not look normally distributed, so confirm this with a rank test on one factor."
            )
        if any(check.doubtful for check in self.checks if check.test == LEVENE):
            doubts.append("The groups differ in spread, so confirm this with Welch's test on one factor.")
        return tuple(doubts)


def answer(table: LongTable, question: Question) -> StatisticalAnswer:
    finding = StatisticalAnswer(question)
    try:
        design = build_design(table, question)
        finding = replace(finding, design=design)
        require_people(design)
        require_variation(design)
        checks = _checks(design)
        proposal = propose(design, checks)
        test = question.test or proposal.test
        finding = replace(finding, checks=checks, proposal=proposal, suitable=suitable_tests(design))
        _require_suitable(test, finding.suitable)
        finding = replace(finding, test=test)
        design = _prepared(design, test)
        return replace(finding, design=design, outcome=TESTS[test].run(design))
    except Untestable as refusal:
        return replace(finding, refusal=refusal)


def _checks(design: Design) -> tuple[Check, ...]:
    if design.question.against_period:
        return ()
    try:
        return check_assumptions(design.straightened())
    except Untestable:  # timings all round the cycle, to which normality does not apply
        return ()


def _require_suitable(test: str, suitable: tuple[str, ...]) -> None:
    if test not in suitable:
        known = TESTS.get(test)
        raise Untestable(
            f"{known.name if known else test} does not suit this design.",
            f"It is for this: {known.purpose}" if known else "",
            f"These do: {listed([TESTS[key].name for key in suitable])}.",
        )


def _prepared(design: Design, test: str) -> Design:
    if TESTS[test].data == "numbers":
        design = design.straightened()
    if TESTS[test].allows_gaps or design.complete.all():
        return design
    whole = design.complete_cases()
    require_complete_people(whole)
    require_variation(whole)
    note = (
        f"This test left out {design.count(len(design.subjects) - len(whole.subjects))} with missing values."
    )
    if "mixed-model" in suitable_tests(design):
        note += " The linear mixed model would keep them."
    return replace(whole, notes=(*whole.notes, note))
