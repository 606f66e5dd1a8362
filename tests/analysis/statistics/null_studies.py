"""Simulated studies, with nothing planted or with an effect, to count how often a test claims a finding.

Effects are in units of the SD of one measurement about a person's own level.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import product

import numpy as np

from emgsynergy_gui.analysis.statistics.answer import answer
from emgsynergy_gui.analysis.statistics.question import LongTable, Question

PEOPLE = 12
UNEVEN = (0.3, 0.3, 2, 2)


def ask(rows, factors=("a",), more=(), **options):
    return answer(
        LongTable(("id", *factors, "y", *more), tuple(rows)), Question("y", "id", factors, **options)
    )


def noise(rng, shape, kind="normal"):
    if kind == "skewed":
        return rng.lognormal(0, 0.9, shape) / 1.67
    return rng.standard_t(3, shape) / 3**0.5 if kind == "heavy" else rng.normal(size=shape)


def groups(rng, effect, sizes=(PEOPLE, PEOPLE), spreads=1, kind="normal", turn=lambda y: y, **options):
    """The last group is higher by `effect`."""
    codes = np.repeat(np.arange(len(sizes)), sizes)
    values = noise(rng, len(codes), kind) * np.broadcast_to(spreads, len(sizes))[codes]
    values = turn(values + effect * (codes == codes[-1]))
    return ask([(p, f"G{code}", y) for p, (code, y) in enumerate(zip(codes, values, strict=True))], **options)


def repeats(rng, effect, spreads=(1, 1, 1), kind="normal", gaps=0.0, turn=lambda y: y, **options):
    """People differ far more than their own repeats do, and the last repeat is higher by `effect`."""
    values = 3 * rng.normal(size=(PEOPLE, 1)) + noise(rng, (PEOPLE, len(spreads)), kind) * spreads
    values[:, -1] += effect
    cells = [cell for cell in np.ndindex(values.shape) if rng.random() >= gaps]
    return ask([(p, f"V{at}", turn(values[p, at])) for p, at in cells], **options)


def days(rng, effect, people=PEOPLE, visits=2, spreads=(1,) * 4, absent=0, slopes=0.0, **options):
    """Visit × synergy or trial. Everyone has good and bad days, and each visit adds `effect`."""
    shape = people, visits, len(spreads)
    steps = np.linspace(-1, 1, len(spreads))
    values = (
        rng.normal(size=(people, 1, 1))
        + rng.normal(size=(people, visits, 1))
        + rng.normal(size=shape) * spreads
    )
    values += slopes * rng.normal(size=(people, 1, 1)) * steps + effect * np.arange(visits)[:, None]
    cells = [(p, v, t) for p, v, t in np.ndindex(shape) if p >= absent or v < visits - 1]
    return ask([(p, f"V{v}", f"T{t}", values[p, v, t]) for p, v, t in cells], ("a", "b"), **options)


def trial(rng, effect, sizes=(8, 8), visits=2, absent=0, speed=0.0):
    """Group × visit: the second group gains `effect` by the last visit. `speed` is a covariate's slope."""
    rows = []
    for p, group in enumerate(np.repeat([0, 1], sizes)):
        level, pace = 2 * rng.normal(), rng.normal() + group
        for visit in range(visits - (p % sum(sizes) in (0, sum(sizes) - 1, 1)[:absent])):
            x = pace + 0.5 * (rng.normal() + visit)
            y = level + rng.normal() + speed * x + effect * group * visit / (visits - 1)
            rows.append((p, f"G{group}", f"V{visit}", y, x))
    return ask(rows, ("g", "a"), ("x",), covariate="x" if speed else "")


def two_ways(rng, effect):
    cells = product(range(2), range(3), range(6))
    return ask([(cell, *cell[:2], rng.normal() + effect * cell[0]) for cell in cells], ("g", "h"))


def adjusted_groups(rng, effect):
    """The groups differ in speed, and the measure goes with speed."""
    speeds = [(group, rng.normal() + group) for group in (0, 1) for _ in range(PEOPLE)]
    rows = [(p, f"G{g}", x + rng.normal() + effect * g, x) for p, (g, x) in enumerate(speeds)]
    return ask(rows, more=("x",), covariate="x")


def related(rng, effect, kind="normal", timing=False):
    """`effect` is the correlation."""
    x = rng.normal(size=2 * PEOPLE)
    y = effect * x + (1 - effect**2) ** 0.5 * rng.normal(size=len(x))
    x, y = (np.exp(x), np.exp(y)) if kind == "skewed" else (8 * x % 100 if timing else x, y)
    rows = zip(range(len(x)), y, x, strict=True)
    return ask(rows, (), ("x",), against="x", against_period=100.0 if timing else None)


def gathered(rng, effect):
    """`effect` is the von Mises concentration."""
    return ask(enumerate(rng.vonmises(0, effect, PEOPLE) * 50 / np.pi % 100), (), period=100.0)


def curves(rng, effect, sizes=(PEOPLE, PEOPLE), paired=True):
    """The second set has a bump of height `effect` over a fifth of the cycle."""
    from scipy.ndimage import gaussian_filter1d

    values = gaussian_filter1d(rng.normal(size=(3, max(sizes), 101)), 5, mode="wrap")
    values /= values.std()
    values[1] += effect * np.exp(-(((np.arange(101) - 50) / 12) ** 2))
    rows = [
        (p if paired else (at, p), f"L{at}", values[at, p] + paired * values[2, p])
        for at, size in enumerate(sizes)
        for p in range(size)
    ]
    return ask(rows, closed_curves=True)


def counts(values):
    return np.clip(np.round(3.5 + 0.6 * values), 2, 6)


def timings(values):
    return 5 * values % 100


@dataclass(frozen=True)
class Case:
    study: Callable
    effect: float
    options: dict
    of_pairs: bool = False  # counts studies with a significant pair, whatever the sentence says

    def run(self, rng, planted):
        """Whether something was claimed, and by which test."""
        finding = self.study(rng, self.effect * planted, **self.options)
        if self.of_pairs:
            return any(pair.p < 0.05 for pair in finding.outcome.comparisons), finding.test
        return finding.is_finding, finding.test if finding.outcome else "refused"


def case(study, effect, of_pairs=False, **options):
    return Case(study, effect, options, of_pairs)


TREND = {"people": 8, "visits": 3, "spreads": (1,) * 15}
PROPOSED = {
    "Two groups of 12": case(groups, 1.2),
    "Groups of 6 and 18, the smaller twice as spread": case(groups, 2, sizes=(6, 18), spreads=(2, 1)),
    "Two groups, skewed": case(groups, 1.2, kind="skewed"),
    "Two groups, counts of synergies": case(groups, 1.5, turn=counts),
    "One person against 12": case(groups, 3, sizes=(12, 1)),
    "Three groups": case(groups, 1.2, sizes=(12, 12, 12)),
    "Groups of 8, 12 and 16, spreads 3, 1 and 1": case(groups, 1.5, sizes=(8, 12, 16), spreads=(3, 1, 1)),
    "Groups of 20, spreads 0.3, 1 and 1": case(groups, 1, sizes=(20, 20, 20), spreads=(0.3, 1, 1)),
    "Three groups, skewed": case(groups, 1.2, sizes=(12, 12, 12), kind="skewed"),
    "Two groupings, 2 × 3 of 6 people": case(two_ways, 1.2),
    "Two groups that differ in a covariate": case(adjusted_groups, 1.5),
    "Two visits": case(repeats, 1.2, spreads=(1, 1)),
    "Two visits, heavy tails": case(repeats, 1.2, spreads=(1, 1), kind="heavy"),
    "Two visits, counts of synergies": case(repeats, 2, spreads=(1, 1), turn=lambda y: counts(y / 2)),
    "Three visits": case(repeats, 1.2),
    "Four visits, unequal spreads": case(repeats, 2, spreads=UNEVEN),
    "Three visits, skewed": case(repeats, 1.2, kind="skewed"),
    "Three visits, a fifth missing": case(repeats, 1.5, gaps=0.2),
    "Four visits, unequal spreads, a fifth missing": case(repeats, 2.5, spreads=UNEVEN, gaps=0.2),
    "Visit × synergy": case(days, 1.8),
    "Visit × synergy, two of 12 missing a visit": case(days, 1.8, absent=2),
    "The same with unequal spreads": case(days, 1.8, absent=2, spreads=UNEVEN),
    "Group × visit, 8 and 8 people": case(trial, 2.5),
    "Group × three visits, three of 16 missing one": case(trial, 2.5, visits=3, absent=3),
    "Group × visit, with a covariate": case(trial, 2.5, absent=2, speed=1.0),
    "Two measures of 24 people": case(related, 0.6),
    "Two skewed measures": case(related, 0.6, kind="skewed"),
    "A timing and a measure": case(related, 0.6, timing=True),
    "One timing": case(gathered, 1.5),
    "Timing in two groups": case(groups, 1.2, turn=timings, period=100.0),
    "Timing at two visits": case(repeats, 1.2, spreads=(1, 1), turn=timings, period=100.0),
    "Curves at two visits": case(curves, 2),
    "Curves of 8 and 12 people": case(curves, 2, sizes=(8, 12), paired=False),
    "Pairs of three visits": case(repeats, 1.2, True, test="anova"),
    "Pairs of four visits, unequal spreads": case(repeats, 2, True, spreads=UNEVEN, test="anova"),
    "The same, a fifth missing": case(repeats, 2.5, True, spreads=UNEVEN, gaps=0.2, test="mixed-model"),
}
CHOSEN = {
    "Trends over 3 visits and 15 trials of 8 people": case(days, 1, **TREND, test="mixed-trend"),
    "The same, each with their own slope": case(days, 1, **TREND, slopes=1, test="mixed-trend"),
    "Trends, as Jacobs and others published": case(days, 1, **TREND, test="random-intercept-trend"),
    "Visit × synergy with gaps, random intercept only": case(days, 1.8, absent=2, test="random-intercept"),
    "Tukey's pairs forced on unequal spreads": case(
        repeats, 2, True, spreads=UNEVEN, test="anova", post_hoc="tukey"
    ),
}
CASES = PROPOSED | CHOSEN


def finding_rate(name, studies, planted=False, seed=0):
    """The share of studies with a finding, and the test that each was given."""
    rng = np.random.default_rng(seed)
    found, tests = zip(*(CASES[name].run(rng, planted) for _ in range(studies)), strict=True)
    return float(np.mean(found)), tests
