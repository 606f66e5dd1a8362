"""How far a result's synergies move when one channel is taken out."""

from dataclasses import dataclass

import numpy as np

from ...analysis.errors import InputError
from ...analysis.factorization.matching import match, unit_columns
from ...analysis.factorization.rank_rules import choose_rank
from ...analysis.factorization.sweep import fit_ranks, synergies_at
from ...analysis.progress import Progress, no_progress, part_of
from ...analysis.recording import Array
from ...project.electrodes import with_use
from ...project.project import Project
from ...project.results import Prepared
from ...project.study import Trial
from ..synergies.running import factorize_prepared, prepare_envelopes
from .visit import sharing_muscles


@dataclass(frozen=True, eq=False)
class Shift:
    """Both fits are of the same cycles and at the same rank, so only the channel differs."""

    prepared: Prepared  # with the channel
    row: int  # the channel's, among the muscles
    rank: int
    rank_without: int  # what the recipe's rule chooses without the channel
    weights: Array  # muscles × rank, unit columns
    weights_without: Array  # matched to `weights`; zero in the channel's row
    similarity: Array  # a synergy each: the cosine over the other muscles
    timing: Array  # a synergy each: the correlation of the activations


def shift_without(project: Project, trial: Trial, key: str, progress: Progress = no_progress) -> Shift:
    """For the result that holds this trial and channel, whether the channel is now used or not."""
    together = [other.id for other in sharing_muscles(project.study, trial)]
    project = project.with_study(with_use(project.study, together, key, True))
    side = next(info.side for info in trial.emg if info.key == key)
    for prepared in prepare_envelopes(project, part_of(progress, 0, 0.3), [trial.id]):
        labels = [muscle.label for muscle in prepared.envelopes.muscles]
        if key in labels and side in (prepared.labels.side, None) and len(labels) > 2:
            return _shift(prepared, labels.index(key), project, progress)
    problem = next(iter(project.problems_of({trial.id})), None)
    raise InputError(
        f"There are no synergies with {key} in {trial.name} to compare.",
        problem.headline if problem else "That needs an included trial with cycles and three usable muscles.",
        problem.remedy if problem else "See Import and segmentation.",
        place="segmentation",
    )


def _shift(prepared: Prepared, row: int, project: Project, progress: Progress) -> Shift:
    progress(0.3, "")
    recipe, lengths = prepared.recipe, prepared.envelopes.lengths
    whole = factorize_prepared(prepared)
    progress(0.65, "")
    others = np.delete(prepared.envelopes.values, row, axis=0)
    fits = fit_ranks(others, lengths, recipe)
    chosen = project.study.choices.get(prepared.key)
    rank = min(chosen.rank if chosen and chosen.rank else whole.rank, fits[-1].rank, whole.fits[-1].rank)
    before = whole.synergies(rank)
    after = synergies_at(others, lengths, next(fit for fit in fits if fit.rank == rank), recipe)
    _, order, similarity = match(np.delete(before.weights, row, axis=0), after.weights)
    first, second = (
        unit_columns((rows - rows.mean(axis=1, keepdims=True)).T)
        for rows in (before.activations, after.activations[order])
    )
    weights = unit_columns(before.weights)
    # At the length that the other muscles have in the first fit, so that equal weights draw equal bars.
    without = unit_columns(after.weights[:, order]) * np.linalg.norm(np.delete(weights, row, axis=0), axis=0)
    return Shift(
        prepared,
        row,
        whole.choice.rank,
        choose_rank(others, lengths, fits, recipe).rank,
        weights,
        np.insert(without, row, 0, axis=0),
        similarity,
        (first * second).sum(axis=0),
    )
