"""The tests that each of the four papers ran on the measures of its comparison."""

from dataclasses import dataclass, field

from ..compare import measure_names as names
from .query import Levels, Query
from .variables import CONDITION, DIRECTION, GROUP, SYNERGY, TRIAL_NUMBER, VARIANT, VISIT


@dataclass(frozen=True)
class PaperTest:
    words: str
    query: Query
    in_example: Levels = field(default_factory=dict)  # what to keep of the example study's own labels
    by_cycle: bool = False


@dataclass(frozen=True)
class Paper:
    title: str
    example: str
    recipe: str
    method: str  # of its comparison
    tests: tuple[PaperTest, ...]


def _anova(measure: str, *factors: str) -> Query:
    return Query(measure, factors, test="anova", post_hoc="tukey")


_TWO_GROUPS: Levels = {GROUP: ("Responders", "Non-responders")}

_OSCARI = (
    *(
        PaperTest(
            f"{measure} by phase, synergy and direction", _anova(measure, CONDITION, DIRECTION, SYNERGY)
        )
        for measure in (names.MEAN_ACTIVATION, names.PEAK_LAG)
    ),
    *(
        PaperTest(f"{measure} by phase and direction", _anova(measure, CONDITION, DIRECTION))
        for measure in (names.LATERAL_ERROR, names.SPEED_CORRELATION, names.TRAVEL_TIME)
    ),
    PaperTest(
        "Activation of a complementary synergy by phase and direction",
        _anova(names.MEAN_ACTIVATION + names.OF_COMPLEMENTARY, CONDITION, DIRECTION),
    ),
    PaperTest(
        "Activation early against late in the movement",
        Query(names.AT_THE_ENDS, (VARIANT,), test="paired-t"),
        {CONDITION: ("Baseline",), DIRECTION: ("positive",)},
    ),
)
_BANKS = (
    PaperTest(
        "VAF by group and number of synergies", _anova(names.VAF_OVER_VARIANTS, GROUP, SYNERGY), _TWO_GROUPS
    ),
    *(
        PaperTest(
            f"{measure} between groups, with Hedges' g",
            Query(measure, (GROUP,), test="student-t"),
            _TWO_GROUPS | {SYNERGY: ("3 synergies",)},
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
        {VARIANT: ("Swing",), SYNERGY: ("Synergy 3",)},
        by_cycle=True,
    )
    for measure in (names.BURST_ONSETS[0], names.BURST_COUNT, names.BURST_DURATION)
)
_JACOBS = (
    PaperTest(
        "Does R² rise with visit and trial?",
        Query(names.MUSCLE_R2, (VISIT, TRIAL_NUMBER), test="mixed-trend"),
        {CONDITION: ("Powered",)},
    ),
    *(
        PaperTest(f"{measure} between conditions", Query(measure, (CONDITION,), test="sign"))
        for measure in (names.MUSCLE_R2, names.MUSCLE_NRMSE)
    ),
    *(
        PaperTest(f"{measure}: weights against timing", Query(measure, (VARIANT,), test="sign"))
        for measure in (names.SIMILARITY["between"], *names.SCALED_R2.values(), *names.SCALED_NRMSE.values())
    ),
)
PAPERS = (
    Paper("Oscari 2016", "oscari", "oscari-2016", "complementary", _OSCARI),
    Paper("Banks 2017", "banks", "banks-2017", "sensitivity", _BANKS),
    Paper("Cheung 2009", "cheung", "cheung-2009", "shared", _CHEUNG),
    Paper("Jacobs 2018", "jacobs", "jacobs-2018", "timing-weights", _JACOBS),
)
