"""The tests that each of the four papers ran on the measures of its comparison."""

from dataclasses import dataclass, field

from ..compare import measure_names as names
from .query import Query
from .variables import CONDITION, DIRECTION, GROUP, SYNERGY, TRIAL_NUMBER, VARIANT, VISIT


@dataclass(frozen=True)
class PaperTest:
    """CONDITION stands for the visit too, where the comparison was made across visits."""

    words: str
    query: Query
    asks: dict[str, str] = field(default_factory=dict)  # columns of which the user picks a level, and how
    # The comparison's settings that name a column's levels: those kept, or the one proposed if it is asked.
    named_by: dict[str, tuple[str, ...]] = field(default_factory=dict)
    by_cycle: bool = False


@dataclass(frozen=True)
class Paper:
    title: str
    method: str  # of its comparison
    across: tuple[str, ...]  # the study needs two levels of one of these
    tests: tuple[PaperTest, ...]


def _anova(measure: str, *factors: str) -> Query:
    return Query(measure, factors, test="anova", post_hoc="tukey")


_OSCARI = (
    PaperTest(
        "Mean activation by phase, synergy and direction",
        _anova(names.MEAN_ACTIVATION, CONDITION, DIRECTION, SYNERGY),
    ),
    *(
        PaperTest(f"{measure} by phase and direction", _anova(measure, CONDITION, DIRECTION))
        for measure in (names.LATERAL_ERROR, names.SPEED_CORRELATION, names.TRAVEL_TIME)
    ),
    # A complementary synergy is found in some phases only, so each has an ANOVA of its own.
    *(
        PaperTest(
            f"{measure} of a complementary synergy, by phase and direction",
            _anova(measure + names.OF_COMPLEMENTARY, CONDITION, DIRECTION),
            {SYNERGY: "Complementary synergy"},
        )
        for measure in (names.MEAN_ACTIVATION, names.PEAK_LAG)
    ),
    PaperTest(
        "Activation early against late in the baseline's movements",
        Query(names.AT_THE_ENDS, (VARIANT,), test="paired-t"),
        {SYNERGY: "Synergy", DIRECTION: "Direction of the movement"},
        {CONDITION: ("baseline",)},
    ),
)
_TWO_GROUPS: dict[str, tuple[str, ...]] = {GROUP: ("first", "second")}
_BANKS = (
    PaperTest(
        "VAF by group and number of synergies",
        _anova(names.VAF_OVER_VARIANTS, GROUP, SYNERGY),
        named_by=_TWO_GROUPS,
    ),
    *(
        PaperTest(
            f"{measure} between groups, with Hedges' g",
            Query(measure, (GROUP,), test="student-t"),
            {SYNERGY: "Number of synergies", VARIANT: "Variant of the method"},
            _TWO_GROUPS,
        )
        for measure in (
            names.VAF,
            names.WEIGHT_VARIABILITY,
            names.ACTIVATION_SIMILARITY,
            names.ACTIVATION_CORRELATION,
        )
    ),
)
_CHEUNG = tuple(
    PaperTest(
        f"{measure} between conditions, in one person's cycles",
        Query(measure, (CONDITION,), test="kruskal-wallis"),
        {SYNERGY: "Synergy", VARIANT: "Part of the cycle"},
        by_cycle=True,
    )
    for measure in (names.BURST_ONSETS[0], names.BURST_COUNT, names.BURST_DURATION)
)
_TWO_CONDITIONS: dict[str, tuple[str, ...]] = {CONDITION: ("first", "second")}
_JACOBS = (
    *(
        PaperTest(
            f"Does R² rise with visit and trial?{how}",
            Query(names.MUSCLE_R2, (VISIT, TRIAL_NUMBER), test=test),
            {CONDITION: "Condition that is practised"},
            {CONDITION: ("second",)},
        )
        for how, test in (("", "mixed-trend"), (" (the published model)", "random-intercept-trend"))
    ),
    *(
        PaperTest(
            f"{measure} between conditions",
            Query(measure, (CONDITION,), test="sign"),
            named_by=_TWO_CONDITIONS,
        )
        for measure in (names.MUSCLE_R2, names.MUSCLE_NRMSE)
    ),
    *(
        PaperTest(f"{measure}: weights against timing", Query(measure, (VARIANT,), test="sign"))
        for measure in (names.SIMILARITY["between"], *names.SCALED_R2.values(), *names.SCALED_NRMSE.values())
    ),
)
PAPERS = (
    Paper("Oscari 2016", "complementary", (CONDITION, VISIT), _OSCARI),
    Paper("Banks 2017", "sensitivity", (GROUP,), _BANKS),
    Paper("Cheung 2009", "shared", (CONDITION, VISIT), _CHEUNG),
    Paper("Jacobs 2018", "timing-weights", (CONDITION, VISIT), _JACOBS),
)
