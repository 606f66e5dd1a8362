"""Time-varying synergies: short waveforms over all muscles, each shifted and scaled anew in each episode."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from ..errors import InputError
from ..factorization.arguments import check_search, checked_whole
from ..factorization.measures import vaf_and_r2
from ..factorization.nmf import factorize
from ..recording import Array
from .episodes import end_to_end, padded_episodes

_TINY = 1e-12
_ENOUGH = 1e-5  # the gain in VAF an iteration below which the fit has settled
_RACE_ITERATIONS = 10
_MOST_ITERATIONS = 100


@dataclass(frozen=True, eq=False)
class TimeVaryingFit:
    waveforms: Array  # rank × muscles × duration, each of length 1, in the order of their mean onsets
    onsets: Array  # episodes × rank, in points; a waveform lies wholly inside its episode
    amplitudes: Array  # episodes × rank
    vaf: float
    r2: float
    converged: bool


class Placed(NamedTuple):
    waveforms: Array
    onsets: Array
    amplitudes: Array
    error: float  # the sum of squared errors, less the episodes' own sum of squares

    def reconstruction(self, points: int) -> Array:
        """Episodes × muscles × points."""
        episodes, (_, muscles, duration) = len(self.onsets), self.waveforms.shape
        total = np.zeros((episodes, points, muscles))
        for waveform, onsets, amplitudes in zip(
            self.waveforms, self.onsets.T, self.amplitudes.T, strict=True
        ):
            during = onsets[:, None] + np.arange(duration)
            total[np.arange(episodes)[:, None], during] += amplitudes[:, None, None] * waveform.T
        return total.swapaxes(1, 2)


class Windows:
    """Every stretch of `duration` points of every episode, against which waveforms are matched."""

    def __init__(self, stack: Array, lengths: Array, duration: int) -> None:
        self._views = sliding_window_view(stack, duration, axis=2)  # episodes × muscles × onsets × duration
        self._spectra = np.fft.rfft(stack).transpose(2, 0, 1).copy()  # frequencies × episodes × muscles
        self._points, self.duration, self.last = stack.shape[2], duration, lengths - duration
        self._episodes, self._onsets = np.arange(len(stack)), np.arange(self._views.shape[2])
        self._barred = np.where(self._onsets > self.last[:, None], -np.inf, 0)

    def at(self, onsets: Array) -> Array:
        """Episodes × muscles × duration."""
        return self._views[self._episodes, :, onsets]

    def place(self, waveforms: Array, earlier: Array | None = None) -> Placed:
        """The best onsets and amplitudes by matching pursuit, or from `earlier` onsets if better."""
        waveforms = waveforms / (np.linalg.norm(waveforms, axis=(1, 2), keepdims=True) + _TINY)
        points = self._points
        spectra = np.fft.rfft(waveforms, points).transpose(2, 1, 0).conj()
        matches = np.fft.irfft(self._spectra @ spectra, points, axis=0)[: len(self._onsets)].transpose(
            2, 1, 0
        )
        # overlaps[k, l, d] is the scalar product of waveform k with waveform l begun d points earlier.
        long = np.fft.rfft(waveforms, 2 * points)
        overlaps = np.fft.irfft(np.einsum("kmf,lmf->klf", long.conj(), long), 2 * points)
        tries = [self._pursue(matches, overlaps)]
        if earlier is not None:
            tries.append((earlier.copy(), np.zeros(earlier.shape)))
        ends = [self._settle(matches, overlaps, *start, free=n == 0) for n, start in enumerate(tries)]
        onsets, amplitudes, errors = (np.array(part) for part in zip(*ends, strict=True))
        best = errors.argmin(axis=0), self._episodes
        return Placed(waveforms, onsets[best], amplitudes[best], float(errors[best].sum()))

    def _pursue(self, matches: Array, overlaps: Array) -> tuple[Array, Array]:
        """Takes the best remaining waveform and onset of each episode, subtracts it, and repeats."""
        left = matches.transpose(1, 0, 2) + self._barred[:, None]
        episodes, rank = self._episodes, len(matches)
        onsets, amplitudes = np.zeros((len(episodes), rank), int), np.zeros((len(episodes), rank))
        for _ in range(rank):
            which, when = np.divmod(left.reshape(len(left), -1).argmax(axis=1), left.shape[2])
            size = np.maximum(left[episodes, which, when], 0)
            onsets[episodes, which], amplitudes[episodes, which] = when, size
            shared = overlaps[:, which[:, None], self._onsets - when[:, None]].transpose(1, 0, 2)
            left -= size[:, None, None] * shared
            left[episodes, which] = -np.inf
        return onsets, amplitudes

    def _settle(
        self, matches: Array, overlaps: Array, onsets: Array, amplitudes: Array, *, free: bool
    ) -> tuple[Array, Array, Array]:
        """Moves each waveform in turn with the others held, and gives each episode's error too."""
        rows, episodes = np.arange(len(matches)), self._episodes

        def solve_amplitudes() -> Array:
            gram = overlaps[rows[:, None], rows, onsets[:, :, None] - onsets[:, None, :]]
            products = matches[rows, episodes[:, None], onsets]
            for k in [*rows] * 3:  # non-negative least squares, one amplitude at a time
                step = products[:, k] - np.einsum("el,el->e", gram[:, k], amplitudes)
                amplitudes[:, k] = np.maximum(amplitudes[:, k] + step, 0)
            return np.einsum("ek,ek->e", amplitudes, np.einsum("ekl,el->ek", gram, amplitudes) - 2 * products)

        if not free:
            solve_amplitudes()
        for k in rows:
            amplitudes[:, k] = 0
            others = overlaps[k, rows[:, None], self._onsets - onsets[:, :, None]]
            left = matches[k] + self._barred - np.einsum("el,elt->et", amplitudes, others)
            onsets[:, k] = left.argmax(axis=1)
            amplitudes[:, k] = np.maximum(left[episodes, onsets[:, k]], 0)
        return onsets, amplitudes, solve_amplitudes()

    def improved_waveforms(self, placed: Placed) -> Array:
        """Multiplicative updates of the waveforms, with the onsets and amplitudes held."""
        waveforms, onsets, amplitudes, _ = placed
        rank, muscles, duration = waveforms.shape
        products = np.array([np.tensordot(amplitudes[:, k], self.at(onsets[:, k]), 1) for k in range(rank)])
        rows, steps = np.arange(rank), np.arange(duration)
        by_lag = np.zeros((rank, rank, 2 * self._points))
        lags = onsets[:, None, :] - onsets[:, :, None]
        np.add.at(by_lag, (rows[:, None], rows, lags), amplitudes[:, :, None] * amplitudes[:, None, :])
        gram = by_lag[:, :, steps[:, None] - steps].transpose(0, 2, 1, 3).reshape(rank * duration, -1)
        targets = products.swapaxes(1, 2).reshape(-1, muscles)
        # A value of exactly zero could never grow again.
        values = waveforms.swapaxes(1, 2).reshape(-1, muscles) + 1e-3 * waveforms.mean()
        for _ in range(15):
            values *= targets / (gram @ values + _TINY)
        return values.reshape(rank, duration, muscles).swapaxes(1, 2)


def factorize_time_varying(
    episodes: Iterable[ArrayLike], rank: int, duration: int, *, restarts: int = 8, seed: int = 0
) -> TimeVaryingFit:
    """Each episode (muscles × points) ≈ Σ amplitude · waveform(t − onset), all non-negative.

    Episodes may differ in length, but none may be shorter than `duration` points.
    """
    stack, lengths = padded_episodes(episodes)
    rank, duration = checked_whole(rank, "the rank", 1), checked_whole(duration, "the duration", 1)
    check_search(restarts, seed, "hals")
    if duration > lengths.min():
        raise InputError(f"Expected a duration of at most {lengths.min()} points, got {duration}.")
    scale = float(stack.max())
    stack = stack / scale
    best, converged = learn_waveforms(stack, lengths, rank, duration, restarts, seed)
    order = np.argsort(best.onsets.mean(axis=0), kind="stable")
    real = (np.arange(stack.shape[2]) < lengths[:, None]).ravel()
    vaf, r2 = vaf_and_r2(end_to_end(stack)[:, real], end_to_end(best.reconstruction(stack.shape[2]))[:, real])
    return TimeVaryingFit(
        best.waveforms[order], best.onsets[:, order], scale * best.amplitudes[:, order], vaf, r2, converged
    )


def learn_waveforms(
    stack: Array, lengths: Array, rank: int, duration: int, restarts: int, seed: int, *, rough: bool = False
) -> tuple[Placed, bool]:
    """The best of the starts, and whether it settled. A `rough` fit stops sooner, for trying many sizes."""
    windows = Windows(stack, lengths, duration)
    enough = _ENOUGH * float(np.square(stack).sum()) * (30 if rough else 1)
    starts = _starts(stack, windows, rank, restarts, seed)
    raced = [_descend(windows, windows.place(start), _RACE_ITERATIONS, enough)[0] for start in starts]
    best = min(raced, key=lambda placed: placed.error)
    steps = {max(1, duration // 8)} if rough else {max(1, duration // 5), max(1, duration // 12), 1}
    best = _slid(windows, best, steps, enough)
    for _ in range(1 if rough else rank):
        if (better := _replaced(stack, windows, best, enough)) is best:
            break
        best = _slid(windows, better, steps, enough)
    return _descend(windows, best, _MOST_ITERATIONS, enough)


def _starts(stack: Array, windows: Windows, rank: int, restarts: int, seed: int) -> list[Array]:
    """Bursts of the spatial synergies, then by turns stretches of the data and bursts of random muscles."""
    random, muscles = np.random.default_rng(seed), stack.shape[1]
    burst = np.hanning(windows.duration + 2)[1:-1]
    starts = []
    if rank <= min(muscles, stack[:, 0].size):
        starts.append(factorize(end_to_end(stack), rank, restarts=3, seed=seed).weights.T[:, :, None] * burst)
    while len(starts) < restarts:
        if len(starts) % 2:
            stretches = [windows.at(random.integers(windows.last + 1)) for _ in range(rank)]
            starts.append(np.array([random.choice(each) for each in stretches]) * burst + 1e-3)
        else:
            starts.append(random.random((rank, muscles, 1)) ** 3 * burst)
    return starts


def _descend(windows: Windows, placed: Placed, iterations: int, enough: float) -> tuple[Placed, bool]:
    for _ in range(iterations):
        before, placed = placed.error, windows.place(windows.improved_waveforms(placed), placed.onsets)
        if before - placed.error < enough:
            return placed, True
    return placed, False


def _slid(windows: Windows, placed: Placed, steps: set[int], enough: float) -> Placed:
    """A waveform that settled off-centre has lost an end, which no small step brings back.

    Each is slid within its window, with its onsets moved the other way, for as long as that fits better.
    """
    placed = _descend(windows, placed, _RACE_ITERATIONS, enough)[0]
    duration = windows.duration
    for step in sorted(steps, reverse=True):
        for k, way in np.ndindex(len(placed.waveforms), 2):
            shift = step if way else -step
            for _ in range(4):
                waveforms, onsets = placed.waveforms.copy(), placed.onsets.copy()
                waveforms[k] = waveforms[k][:, np.clip(np.arange(duration) - shift, 0, duration - 1)]
                onsets[:, k] = np.clip(onsets[:, k] - shift, 0, windows.last)
                moved = placed._replace(waveforms=waveforms, onsets=onsets, error=np.inf)
                tried = _descend(windows, moved, 2, enough)[0]
                if tried.error > placed.error - enough:
                    break
                placed = tried
    return placed


def _replaced(stack: Array, windows: Windows, placed: Placed, enough: float) -> Placed:
    """Two waveforms may share one synergy while another has none.

    Each in turn is replaced by the stretch that is left most unexplained. The first gain is returned.
    """
    left = np.maximum(stack - placed.reconstruction(stack.shape[2]), 0)
    stretches = sliding_window_view(left, windows.duration, axis=2)
    burst = np.hanning(windows.duration + 2)[1:-1]
    sizes = sliding_window_view(np.square(left).sum(axis=1), windows.duration, axis=1) @ burst
    episode, onset = np.unravel_index(sizes.argmax(), sizes.shape)
    for k in np.argsort(np.square(placed.amplitudes).sum(axis=0)):
        waveforms = placed.waveforms.copy()
        waveforms[k] = stretches[episode, :, onset] + _TINY
        tried = _descend(windows, windows.place(waveforms, placed.onsets), _RACE_ITERATIONS, enough)[0]
        if tried.error < placed.error - 10 * enough:
            return tried
    return placed
