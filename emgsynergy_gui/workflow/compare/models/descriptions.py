"""Each model fitted to all the cycles: its figure, its tidy tables and its sentence of methods."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ....analysis.factorization.nmf import Fit, factorize
from ....analysis.models.episodes import end_to_end
from ....analysis.models.mixed import PENALTY, factorize_mixed
from ....analysis.models.prediction import Model
from ....analysis.models.space_by_time import factorize_space_by_time
from ....analysis.models.temporal import factorize_temporal
from ....analysis.models.time_varying import factorize_time_varying
from ....analysis.recording import Array
from ....charts.chart import INK, Axis, Bars, Chart, Heatmap, Line, Plot, Points, Rule, palette_color
from ....charts.section import Block, Cell, Table
from ..figures import Series, activation_plot, muscle_axis, synergy_chart, weight_plot
from .cycles import POINTS, ModelledCycles

_PERCENT = np.linspace(0, 100, POINTS)
_Index = tuple[str, Sequence[Cell]]  # a column's name, and its value for each place along an axis


@dataclass(frozen=True, eq=False)
class FittedModel:
    vaf: float
    r2: float
    blocks: Sequence[Block]


@dataclass(frozen=True)
class ModelDescription:
    name: str
    shares: str  # what is the same in every cycle, and what differs
    methods: str
    fit: Callable[[ModelledCycles, tuple[int, ...], int, int], FittedModel]  # given size, duration and seed


def _tidy(title: str, value: str, values: Array, *axes: _Index) -> Table:
    rows = tuple(
        (*(axis[1][place] for axis, place in zip(axes, index, strict=True)), float(each))
        for index, each in np.ndenumerate(values)
    )
    return Table(title, (*(name for name, _ in axes), value), rows, printed=False)


def _numbered(name: str, count: int) -> _Index:
    return name, range(1, count + 1)


def _muscles(data: ModelledCycles) -> _Index:
    return "Muscle", [muscle.name for muscle in data.muscles]


def _time(data: ModelledCycles, points: int = POINTS) -> _Index:
    return data.prepared.cycle_axis, _PERCENT[:points].tolist()


def _by_point(data: ModelledCycles, fit: Fit, model: str, caption: str) -> FittedModel:
    """For the two models whose weights are shared and whose activations are each cycle's own."""
    muscles = data.muscles
    signals = data.signals[: len(fit.weights) - len(muscles)]
    activations = fit.activations.reshape(fit.rank, -1, POINTS)
    order = np.argsort(activations.mean(axis=1).argmax(axis=1), kind="stable")
    weights, activations = fit.weights.T[order], activations[order]
    rows = []
    for k, (own, timing) in enumerate(zip(weights, activations, strict=True)):
        series = [Series(own[None, : len(muscles)], timing, palette_color(k))]
        bars = weight_plot(series, muscles, f"Synergy {k + 1}", palette_color(k))
        if signals:
            places = len(muscles) + np.arange(len(signals), dtype=float)
            marks = (
                Bars(places, own[len(muscles) :], palette_color(k), hollow=True),
                Rule(0, False, dashed=False),
            )
            names = Axis(categories=(*bars.x.categories, *signals))
            bars = replace(bars, marks=(*bars.marks, *marks), x=names, y=Axis("Weight", (-1, 1)))
        rows.append((bars, activation_plot(series, data.prepared.cycle_axis, singles=True)))
    synergies = _numbered("Synergy", fit.rank)
    channels = "Channel" if signals else "Muscle", [*_muscles(data)[1], *signals]
    blocks = (
        synergy_chart(rows, f"{model} synergies", caption),
        _tidy(f"{model} weights", "Weight", weights, synergies, channels),
        _tidy(
            f"{model} activations", "Activation", activations, synergies, ("Cycle", data.numbers), _time(data)
        ),
    )
    return FittedModel(fit.vaf, fit.r2, blocks)


def _spatial(data: ModelledCycles, size: tuple[int, ...], _: int, seed: int) -> FittedModel:
    fit = factorize(end_to_end(data.stack), size[0], restarts=10, seed=seed)
    return _by_point(data, fit, "Spatial", "Thin lines are cycles, and the thick line is their mean.")


def _mixed(data: ModelledCycles, size: tuple[int, ...], _: int, seed: int) -> FittedModel:
    assert data.kinematics is not None
    signals = end_to_end(np.concatenate([data.stack, data.kinematics], axis=1))
    fit = factorize_mixed(signals, size[0], range(data.stack.shape[1], len(signals)), seed=seed)
    return _by_point(
        data, fit, "Mixed", "Hollow bars are kinematic signals, which a synergy may raise or lower."
    )


def _pattern_plot(data: ModelledCycles, pattern: Array, title: str, color: str) -> Plot:
    x = Axis(data.prepared.cycle_axis, (0, 100))
    return Plot((Line(_PERCENT, pattern, color, 2.2),), x, Axis("Activation"), title, color)


def _temporal(data: ModelledCycles, size: tuple[int, ...], _: int, seed: int) -> FittedModel:
    fit = factorize_temporal(data.stack, size[0], seed=seed)
    rows = []
    for k, pattern in enumerate(fit.patterns):
        color, weights = palette_color(k), fit.weights[:, :, k]
        bars = weight_plot([Series(weights, pattern[None], color)], data.muscles, "")
        rows.append(
            (_pattern_plot(data, pattern, f"Pattern {k + 1}", color), replace(bars, y=Axis("Weight")))
        )
    patterns = _numbered("Pattern", size[0])
    blocks = (
        synergy_chart(rows, "Temporal synergies", "Dots are cycles, and bars are their mean."),
        _tidy("Temporal patterns", "Activation", fit.patterns, patterns, _time(data)),
        _tidy("Temporal weights", "Weight", fit.weights, ("Cycle", data.numbers), _muscles(data), patterns),
    )
    return FittedModel(fit.vaf, fit.r2, blocks)


def _space_by_time(data: ModelledCycles, size: tuple[int, ...], _: int, seed: int) -> FittedModel:
    fit = factorize_space_by_time(data.stack, size[0], size[1], seed=seed)
    groups, patterns = _numbered("Muscle group", size[0]), _numbered("Pattern", size[1])
    group_axis, pattern_axis = (
        Axis(name, categories=tuple(map(str, each))) for name, each in (groups, patterns)
    )
    lines = tuple(
        Line(_PERCENT, each, palette_color(k), 2.2, label=f"Pattern {k + 1}")
        for k, each in enumerate(fit.patterns)
    )
    mean = fit.coefficients.mean(axis=0)
    plots = (
        Plot(
            (Heatmap(fit.weights, 0, 1, digits=None),),
            group_axis,
            muscle_axis(data.muscles),
            "Muscle groups",
        ),
        Plot(lines, Axis(data.prepared.cycle_axis, (0, 100)), Axis("Activation"), "Patterns"),
        Plot((Heatmap(mean, 0, float(mean.max()), digits=1),), group_axis, pattern_axis, "Mean coefficients"),
    )
    caption = "A coefficient says how strongly a pattern drives a muscle group. Each cycle has its own."
    blocks = (
        Chart((plots,), "Space-by-time synergies", caption, (1, 1.3, 1), 60),
        _tidy("Space-by-time weights", "Weight", fit.weights, _muscles(data), groups),
        _tidy("Space-by-time patterns", "Activation", fit.patterns, patterns, _time(data)),
        _tidy(
            "Space-by-time coefficients",
            "Coefficient",
            fit.coefficients,
            ("Cycle", data.numbers),
            patterns,
            groups,
        ),
    )
    return FittedModel(fit.vaf, fit.r2, blocks)


def _time_varying(data: ModelledCycles, size: tuple[int, ...], duration: int, seed: int) -> FittedModel:
    fit = factorize_time_varying(data.stack, size[0], duration, restarts=4, seed=seed)
    muscles, onsets = muscle_axis(data.muscles), _PERCENT[fit.onsets]
    axis = data.prepared.cycle_axis

    def stacked(waveform: Array, color: str) -> Iterator[Line]:
        for row, trace in enumerate(waveform / waveform.max()):
            yield Line(_PERCENT[:duration], row + 0.4 - 1.2 * trace, color, 1.6)  # rows count downwards

    shapes = tuple(
        Plot(
            tuple(stacked(waveform, palette_color(k))),
            Axis(f"After onset ({axis})" if size[0] < 3 else "After onset (%)"),
            Axis(limits=(-1, len(waveform) - 0.3), categories=muscles.categories, tick_labels=k == 0),
            f"Synergy {k + 1}",
            palette_color(k) if size[0] > 1 else INK,
        )
        for k, waveform in enumerate(fit.waveforms)
    )
    names = tuple(f"Cycle {number}" for number in data.numbers)
    points = tuple(
        Points(onsets[:, k], fit.amplitudes[:, k], palette_color(k), 5, label=f"Synergy {k + 1}", names=names)
        for k in range(size[0])
    )
    synergies, cycles = _numbered("Synergy", size[0]), ("Cycle", data.numbers)
    blocks = (
        Chart((shapes,), "Time-varying synergies", "Each muscle's part in the waveform.", row_height_mm=65),
        Chart(
            ((Plot(points, Axis(f"Onset ({axis})"), Axis("Amplitude")),),),
            "Their onsets and amplitudes",
            "A dot a cycle.",
        ),
        _tidy(
            "Time-varying waveforms",
            "Activation",
            fit.waveforms,
            synergies,
            _muscles(data),
            _time(data, duration),
        ),
        _tidy("Time-varying onsets", f"Onset ({axis})", onsets, cycles, synergies),
        _tidy("Time-varying amplitudes", "Amplitude", fit.amplitudes, cycles, synergies),
    )
    return FittedModel(fit.vaf, fit.r2, blocks)


DESCRIPTIONS: dict[Model, ModelDescription] = {
    "spatial": ModelDescription(
        "Spatial",
        "Fixed muscle groups, each with its own timing in every cycle",
        "The spatial model was a non-negative factorization of muscles × (cycles · points).",
        _spatial,
    ),
    "temporal": ModelDescription(
        "Temporal",
        "Fixed patterns in time, which reach the muscles differently in every cycle",
        "The temporal model was a non-negative factorization of points × (cycles · muscles).",
        _temporal,
    ),
    "space_by_time": ModelDescription(
        "Space-by-time",
        "Fixed muscle groups and fixed patterns, combined anew in every cycle",
        "The space-by-time model wrote each cycle as shared muscle groups times its own coefficients times "
        "shared patterns, all non-negative, by hierarchical alternating least squares started from the "
        "spatial "
        "and temporal models.",
        _space_by_time,
    ),
    "time_varying": ModelDescription(
        "Time-varying",
        "Fixed waveforms over all muscles, shifted and scaled in every cycle",
        "The time-varying model wrote each cycle as a sum of shared non-negative waveforms, each used "
        "once and "
        "wholly inside the cycle, alternating onsets by matching pursuit, amplitudes by non-negative least "
        "squares and waveforms by multiplicative updates.",
        _time_varying,
    ),
    "mixed": ModelDescription(
        "Mixed",
        "Fixed groups of muscles and kinematic signals, each with its own timing in every cycle",
        "The mixed model factorized muscles and kinematic signals together, the latter scaled to the median "
        f"muscle's root mean square and allowed negative weights, with a penalty of {PENALTY:g} on each "
        "synergy's sum of squares; its VAF and R² are of both, and its prediction of the muscles alone.",
        _mixed,
    ),
}
