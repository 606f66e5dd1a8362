"""Designs, proposals, guards and wording."""

import math
from dataclasses import asdict
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from emgsynergy_gui.analysis.errors import InputError
from emgsynergy_gui.analysis.statistics.answer import answer
from emgsynergy_gui.analysis.statistics.circular import circular_mean
from emgsynergy_gui.analysis.statistics.effect_sizes import hedges_g
from emgsynergy_gui.analysis.statistics.question import LongTable, Question, ordered_levels
from emgsynergy_gui.analysis.statistics.sentence import plain_sentence
from emgsynergy_gui.analysis.statistics.words import p_phrase

BELL = stats.norm.ppf((np.arange(12) + 0.5) / 12)
SHUFFLED = np.random.default_rng(0).permutation(BELL)
LOPSIDED = np.exp(2 * BELL)
HEAVY_TAILS = BELL**5


def repeated(*columns):
    return [
        (f"P{p}", f"V{at + 1}", value) for at, column in enumerate(columns) for p, value in enumerate(column)
    ]


def groups(*columns):
    return [(f"{person}{level}", level, value) for person, level, value in repeated(*columns)]


def ask(rows, factors=("a",), **options):
    return answer(LongTable(("id", *factors, "y"), tuple(rows)), Question("y", "id", factors, **options))


@pytest.mark.parametrize(
    ("rows", "test"),
    [
        (repeated(SHUFFLED, SHUFFLED + BELL), "paired-t"),
        (repeated(SHUFFLED, SHUFFLED + HEAVY_TAILS), "wilcoxon"),
        (repeated(SHUFFLED, SHUFFLED + LOPSIDED), "sign"),
        (repeated(SHUFFLED, SHUFFLED + 1), "sign"),
        (repeated(SHUFFLED, BELL, -BELL), "anova"),
        (repeated(SHUFFLED, BELL, LOPSIDED**2), "friedman"),
        (repeated(SHUFFLED, BELL, BELL[:8]), "mixed-model"),
        (groups(BELL, BELL + 1), "welch-t"),
        (groups(BELL, [3.5]), "student-t"),
        (groups(LOPSIDED, LOPSIDED + 1), "mann-whitney"),
        (groups([3, 3, 4, 4], [4, 5, 4]), "mann-whitney"),
        (groups(BELL, BELL + 1, BELL), "anova"),
        (groups(BELL * 0.3, BELL, BELL), "welch-anova"),
        (groups(LOPSIDED, LOPSIDED + 1, LOPSIDED), "kruskal-wallis"),
    ],
)
def test_the_proposal_follows_the_design_and_the_checks(rows, test):
    finding = ask(rows)
    assert finding.test == test
    assert finding.outcome.effects


def test_strides_are_averaged_and_never_counted_as_people():
    once = ask(repeated(SHUFFLED, BELL + 1))
    strides = [
        (p, level, y + jitter) for p, level, y in repeated(SHUFFLED, BELL + 1) for jitter in (-1, 0, 1)
    ]
    many = ask(strides)
    assert many.outcome.effects[0].df == (11,)
    assert many.outcome.effects[0].p == pytest.approx(once.outcome.effects[0].p)
    assert "72 rows were averaged to 24, one for each person and cell." in many.notes


def test_three_within_factors_give_oscaris_degrees_of_freedom():
    rng = np.random.default_rng(0)
    rows = [(*cell, rng.normal()) for cell in product(range(10), range(10), range(2), range(4))]
    outcome = ask(rows, ("phase", "direction", "synergy"), post_hoc="holm").outcome
    df = {effect.factors: effect.df for effect in outcome.effects}
    assert (df["phase",], df["direction",], df["phase", "direction", "synergy"]) == (
        (9, 81),
        (1, 9),
        (27, 243),
    )


def test_everything_dropped_is_listed():
    rows = repeated(SHUFFLED, BELL)
    rows[0], rows[13] = ("P0", "V1", None), ("P1", "V2", "broken")
    finding = ask([*rows, ("", "V1", 1.0)], test="paired-t")
    assert finding.design.dropped == (
        "P0 / V1: y is missing (1 row).",
        "P1 / V2: y is “broken”, which is not a number (1 row).",
        "V1: id is blank (1 row).",
        "P1: no value for V2.",
        "P0: no value for V1.",
    )
    assert finding.outcome.effects[0].df == (9,)
    assert any("mixed model would keep them" in note for note in finding.notes)


@pytest.mark.parametrize(
    ("rows", "options", "explanation", "alternative"),
    [
        (repeated([1.0], [2.0]), {}, "only 1 person", "this person's cycles"),
        (repeated([4, 4, 4], [4, 4, 4]), {}, "the same in every row", "tVAF1"),
        (repeated(BELL, BELL + 0.1), {"test": "paired-t"}, "variance is zero", "sign test"),
        (repeated(BELL, BELL + 0.1, BELL), {"test": "anova"}, "variance is zero", "Friedman"),
        (repeated(BELL, BELL + 0.1), {"test": "mixed-model"}, "variance is zero", "sign test"),
        (repeated(BELL, BELL), {"test": "wilcoxon"}, "Nobody's value changed", "finer measure"),
        (groups([1, 1], [2, 2]), {"test": "welch-t"}, "variance is zero", "Mann–Whitney"),
        (groups([1.5], [2.5]), {}, "only 1 person in", "Add people"),
        (repeated(BELL), {}, "only one level", "Leave a out"),
        (repeated(BELL, SHUFFLED, [1.0]), {"test": "anova"}, "Fewer than two people", "mixed model"),
        (repeated(BELL, SHUFFLED), {"between": ("a",)}, "does not divide people", "within factor"),
        (groups(BELL, SHUFFLED), {"within": ("a",)}, "not repeated", "between factor"),
        (groups(BELL, SHUFFLED), {"test": "paired-t"}, "does not suit", "Welch's t test"),
        (
            groups([5, 30, 60], [45, 70, 90]),
            {"test": "welch-t", "period": 100.0},
            "half of the cycle",
            "circular",
        ),
    ],
)
def test_a_refusal_explains_itself_and_offers_an_alternative(rows, options, explanation, alternative):
    finding = ask(rows, **options)
    assert finding.outcome is None
    assert explanation in f"{finding.refusal.headline} {finding.refusal.cause}"
    assert alternative in finding.refusal.remedy


def test_an_empty_combination_of_groups_is_named():
    cells = [("g1", "h1"), ("g1", "h2"), ("g2", "h1")] * 4
    finding = ask([(f"P{at}", *cell, BELL[at]) for at, cell in enumerate(cells)], ("g", "h"))
    assert finding.refusal.headline == "No people are left in g2 / h2."


def test_a_model_that_does_not_converge_says_so(monkeypatch):
    monkeypatch.setattr("emgsynergy_gui.analysis.statistics.reml.MOST_STEPS", 1)
    refusal = ask(repeated(BELL, SHUFFLED, BELL[:7]), test="mixed-model").refusal
    assert refusal.headline == "The mixed model did not converge."
    assert "ANOVA" in refusal.remedy


def test_an_unknown_column_lists_the_real_ones():
    with pytest.raises(InputError, match="Its columns are id, y"):
        answer(LongTable(("id", "y"), ()), Question("z", "id"))


def numbers_in(value):
    if isinstance(value, dict):
        value = list(value.values())
    if isinstance(value, list | tuple):
        return [number for part in value for number in numbers_in(part)]
    return [value] if isinstance(value, float) else []


@settings(max_examples=40)
@given(
    st.lists(st.sampled_from([0.0, 1.0, 1.0, 2.5, 50.0, 99.0, None]), min_size=15, max_size=15),
    st.integers(1, 3),
    st.sampled_from([repeated, groups]),
    st.sampled_from([None, 100.0]),
)
def test_no_test_gives_nan_or_claims_that_there_is_no_difference(values, levels, arrange, period):
    rows = arrange(*[values[5 * at : 5 * at + 5] for at in range(levels)])
    factors = ("a",)
    if levels == 1:
        rows, factors = [(person, value) for person, _, value in rows], ()
    for test in ask(rows, factors, period=period).suitable:
        finding = ask(rows, factors, test=test, period=period, post_hoc="holm")
        if finding.outcome:
            assert all(
                map(math.isfinite, numbers_in([asdict(finding.outcome), *map(asdict, finding.checks)]))
            )
        else:
            assert finding.refusal.remedy
        assert "no difference" not in plain_sentence(finding)


def test_no_advice_contradicts_a_check():
    # One outlier among nine, which Shapiro and Wilk's test lets pass and others do not.
    changes = [-0.03, -0.02, -0.012, -0.003, 0.004, 0.012, 0.022, 0.035, 0.11]
    rows = [
        (f"P{at}", level, at + change * (level == "b")) for at, change in enumerate(changes) for level in "ab"
    ]
    finding = answer(LongTable(("id", "level", "y"), tuple(rows)), Question("y", "id", ("level",)))
    assert not finding.checks[0].doubtful and any(check.doubtful for check in finding.checks)
    assert finding.test == "sign"


def test_sentences():
    changes = np.array([-1.0, -2, -3, -4, -5])
    # The mean change is −3 and its standard error √0.5, so the interval is 3 ± 2.776 · 0.707.
    assert plain_sentence(ask(repeated(BELL[:5], BELL[:5] + changes))) == (
        "y was higher in V1 than in V2, by 3 (95 % confidence interval 1.04 to 4.96; p = 0.013)."
    )
    assert plain_sentence(ask(repeated(BELL[:5], BELL[:5] + changes + 4))) == (
        "These data do not show a clear difference in y between V1 and V2 (p = 0.230); "
        "V2 minus V1 could be anywhere from −0.963 to 2.96."
    )
    assert plain_sentence(ask(groups(BELL, BELL + 3), person="Ann")).startswith(
        "For Ann only: y was higher in V2"
    )
    assert p_phrase(0.04999) == "p < 0.05"


def test_timing_goes_the_short_way_round():
    assert circular_mean([98, 2]) == 0
    finding = ask(repeated((97 + BELL) % 100, (103 + SHUFFLED) % 100), period=100.0)
    assert finding.test == "circular-permutation"
    assert finding.outcome.effects[0].difference.value == pytest.approx(6, abs=0.01)
    assert "later in V2 than in V1, by 6" in plain_sentence(finding)


def test_a_cluster_may_run_through_the_end_of_a_gait_cycle():
    rng = np.random.default_rng(0)
    bump = np.zeros(101)
    bump[90:] = bump[:11] = 6
    rows = repeated(rng.normal(size=(9, 101)), rng.normal(size=(9, 101)) + bump)
    (found,) = [cluster for cluster in ask(rows, closed_curves=True).outcome.clusters if cluster.p < 0.05]
    assert (found.start, found.end) == pytest.approx((90, 10), abs=1)
    assert found.p == 2 / 2**9
    assert sum(cluster.p < 0.05 for cluster in ask(rows).outcome.clusters) == 2


def test_results_do_not_depend_on_the_unit():
    for test in ("paired-t", "wilcoxon", "anova", "mixed-model"):
        found = [ask(repeated(BELL * unit, (SHUFFLED + 1) * unit), test=test) for unit in (1e-9, 1, 1e9)]
        assert [each.outcome.effects[0].p for each in found] == pytest.approx(
            [found[1].outcome.effects[0].p] * 3, rel=1e-3
        )


def test_a_huge_effect_keeps_a_sound_interval():
    for gap in (30, 300, 3e5):
        size = hedges_g(BELL + gap, BELL)
        assert 0.6 * size.value < size.low < size.value < size.high < 1.4 * size.value


def test_numbered_levels_are_put_in_order():
    assert ordered_levels(["Visit 10", "Visit 2"]) == ("Visit 2", "Visit 10")
    assert ordered_levels(["week-2", "week-1"]) == ("week-1", "week-2")
    assert ordered_levels(["post", "pre"]) == ("pre", "post")
    assert ordered_levels(["Load", "After-effect", "Free"]) == ("Load", "After-effect", "Free")


def test_a_trend_runs_from_pre_to_post_however_the_rows_are_sorted():
    levels = {"Follow-up": 2, "Post": 1, "Pre": 0}
    rows = [(p, name, 5 * at + np.roll(BELL, at)[p]) for name, at in levels.items() for p in range(12)]
    sentence = plain_sentence(ask(rows, test="mixed-trend"))
    assert sentence.startswith("y rose with a from Pre to Follow-up (slope 5;")


def test_the_published_model_carries_its_caution():
    rows = repeated(BELL, SHUFFLED, -BELL)
    assert not ask(rows, test="mixed-trend").warnings
    for test in ("random-intercept", "random-intercept-trend"):
        assert "half of the studies that have none" in ask(rows, test=test).warnings[0]


def test_one_borderline_effect_among_several_is_not_claimed():
    # The groups differ by 2.3 standard errors, and nothing else does: p = 0.026 alone, and 0.08 among three.
    gap = 2.3 * BELL.std(ddof=1) / 12**0.5
    rows = [(f"{g}{h}{p}", g, h, BELL[p] + gap * (g == "b")) for g in "ab" for h in "xy" for p in range(12)]
    finding = ask(rows, ("g", "h"))
    assert finding.adjusted_p[finding.outcome.effects[0]] == pytest.approx(6 * stats.t.sf(2.3, 44))
    assert not finding.is_finding
    assert plain_sentence(finding).startswith("For y, g (p = 0.026) would be significant alone, but not once")


def test_a_difference_that_speed_explains_goes_when_speed_is_allowed_for():
    speeds = {"slow": 0.7 + 0.1 * BELL, "fast": 1.2 + 0.1 * BELL}
    rows = [(f"{g}{p}", g, 4 * v + 0.1 * SHUFFLED[p], v) for g in speeds for p, v in enumerate(speeds[g])]
    table = LongTable(("id", "g", "y", "speed"), tuple(rows))
    assert answer(table, Question("y", "id", ("g",))).is_finding
    finding = answer(table, Question("y", "id", ("g",), covariate="speed"))
    assert not finding.is_finding and finding.suitable == ("ancova",)
    assert finding.outcome.covariate.difference.value == pytest.approx(4, abs=0.6)
    assert plain_sentence(finding).startswith("Allowing for speed, these data do not show a clear difference")
    assert finding.warnings[0].startswith("speed itself differs between the levels")
