"""Each trial's own synergies, and the blocks of trials that are set against each other."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ....analysis.comparison.attribution import TrialFit, on_first_electrodes
from ....analysis.envelopes import resample
from ....analysis.errors import InputError
from ....analysis.factorization.nmf import solve_activations
from ....analysis.factorization.sweep import RankFit, fit_ranks
from ....analysis.progress import Progress
from ....project.results import Labels, Prepared, Result
from .. import words
from ..choosing import level_of, other_field
from ..gathering import run_all, with_envelopes
from ..settings import Settings

ENOUGH_R2 = 0.9
LOWEST_R2 = 0.7
_USUAL_HIGHEST_RANK = 8


@dataclass(frozen=True, eq=False)
class Fitted:
    data: Prepared
    condition: int  # 0 or 1
    fits: tuple[RankFit, ...]  # from rank 1 up


@dataclass(frozen=True, eq=False)
class TrialBlock:
    """One person's trials of both conditions at one visit, all cut to the same number of cycles."""

    labels: tuple[Labels, ...]  # of each trial
    trials: tuple[TrialFit, ...]
    cycles: int

    @property
    def subject(self) -> str:
        return self.labels[0].subject


def arranged(sets: Sequence[Prepared], settings: Settings) -> tuple[list[list[Prepared]], list[str]]:
    """The trials of each person and visit that has both conditions, and notes."""
    across = settings["across"]
    together: dict[tuple[str, str], list[Prepared]] = defaultdict(list)
    for one in sets:
        together[one.labels.subject, level_of(one.labels, other_field(across))].append(one)
    blocks, lacking, halved = [], [], []
    for key, held in together.items():
        who = " · ".join(filter(None, key))
        sides = [[o for o in held if level_of(o.labels, across) == settings[k]] for k in ("first", "second")]
        if not all(sides):
            lacking.append(who)
            continue
        # How far two trials of one condition differ anyway is the yardstick, so a lone trial is cut in two.
        split = [_halves(trials[0]) if len(trials) == 1 else trials for trials in sides]
        if all(len(trials) == 1 for trials in split):
            lacking.append(who)
            continue
        halved += [who] * (sum(map(len, split)) > len(held))
        blocks.append([one for trials in split for one in trials])
    both = f"{words.listed([settings['first'], settings['second']])}, with two cycles or more in one of them"
    if not blocks:
        raise InputError(
            f"Nobody has both {both}.",
            f"They are compared within one person and {other_field(across)}.",
            "Check the labels under “Label trials…”.",
            place="study",
        )
    notes = [f"Left out, without both {both}: {words.listed(lacking)}."] if lacking else []
    if halved:
        notes.append(f"A lone trial was cut into halves that stand for two trials: {words.listed(halved)}.")
    return blocks, notes


def _halves(one: Prepared) -> list[Prepared]:
    count = len(one.envelopes.episodes)
    if count < 2:
        return [one]
    return [
        replace(
            with_envelopes(one, one.envelopes.with_episodes(indices)),
            labels=replace(one.labels, trial=f"{one.labels.trial} ({half} half)"),
        )
        for half, indices in (("first", range(count // 2)), ("second", range(count // 2, count)))
    ]


def fit_trials(
    blocks: Sequence[Sequence[Prepared]], settings: Settings, progress: Progress
) -> list[list[Fitted]]:
    """Results that are already in the project are not fitted again."""
    highest = min(max(_USUAL_HIGHEST_RANK, settings["rank"]), len(blocks[0][0].envelopes.muscles))
    everything = [one for block in blocks for one in block]
    fits = {
        one: one.fits[:highest] for one in everything if isinstance(one, Result) and len(one.fits) >= highest
    }
    missing = [one for one in everything if one not in fits]
    found = run_all(partial(_fit, highest=highest), missing, progress, "Finding each trial's synergies")
    known: dict[Prepared, tuple[RankFit, ...]] = dict([*fits.items(), *zip(missing, found, strict=True)])
    return [
        [
            Fitted(o, int(level_of(o.labels, settings["across"]) == settings["second"]), known[o])
            for o in block
        ]
        for block in blocks
    ]


def _fit(one: Prepared, highest: int) -> tuple[RankFit, ...]:
    return fit_ranks(one.envelopes.values, one.envelopes.lengths, one.recipe, range(1, highest + 1))


def muscle_scores(
    fitted: Sequence[Fitted], condition: int, rank: int, score: str = "muscle_r2"
) -> np.ndarray:
    """Trials × muscles of one condition. `score` is a field of RankFit."""
    return np.array([getattr(one.fits[rank - 1], score) for one in fitted if one.condition == condition])


def rank_by_rule(fitted: Sequence[Fitted]) -> int | None:
    for rank in range(1, len(fitted[0].fits) + 1):
        if all(np.median(muscle_scores(fitted, condition, rank)) > ENOUGH_R2 for condition in (0, 1)):
            return rank
    return None


def trial_block(fitted: Sequence[Fitted], rank: int, last: int, across: str) -> TrialBlock:
    """An earlier trial with fewer cycles than those compared stays out of the shared fit."""
    compared = [one for c in (0, 1) for one in [f for f in fitted if f.condition == c][-last:]]
    cycles = min(len(one.data.envelopes.episodes) for one in compared)
    points = min(min(one.data.envelopes.lengths) for one in compared)
    kept = [one for one in fitted if len(one.data.envelopes.episodes) >= cycles]
    trials = []
    for one in kept:
        pieces = one.data.envelopes.split()[:cycles]
        values = np.hstack([p if p.shape[1] == points else resample(p, points) for p in pieces])
        weights = one.fits[rank - 1].weights
        trials.append(
            TrialFit(
                values, weights, solve_activations(values, weights), one.condition, one in compared, cycles
            )
        )
    if across == "visit":
        trials = on_first_electrodes(trials, seed=kept[0].data.recipe.factorization.seed)
    return TrialBlock(tuple(one.data.labels for one in kept), tuple(trials), cycles)
