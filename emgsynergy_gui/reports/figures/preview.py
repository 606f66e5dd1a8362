"""The figures that show what a recipe does to a recording."""

from dataclasses import replace

import numpy as np

from ...analysis.processing.filters import bridge_gaps
from ...analysis.processing.stages import Stages
from ...analysis.processing.tonic import tonic_levels
from ...analysis.recipe import Recipe
from ...analysis.recording import Array
from ...charts.chart import (
    MUTED,
    PALETTE,
    Axis,
    Bars,
    Chart,
    Heatmap,
    Line,
    Mark,
    Plot,
    Points,
    Rule,
    Span,
    palette_color,
)
from ...project.results import Prepared, Result
from ...workflow.synergies.preview import RecipePreview
from .fit import fit_plot
from .synergies import anatomical_rows, cycle_axis, short_label

_FILTERED, _ENVELOPE, _USED = PALETTE[0], PALETTE[5], PALETTE[2]
_SHOWN_S = 4.0
_COLUMNS = 400  # about the pixels across a plot
_MOST_CYCLES = 40
_MOST_SYNERGIES = 8


def _trace(times: Array, values: Array, color: str, opacity: float = 1.0) -> Mark:
    """A dense signal as a bar between the extremes of each stretch, which looks alike and draws at once."""
    if len(values) <= _COLUMNS:
        return Line(times, values, color, 1.0, opacity)
    starts = np.linspace(0, len(values), _COLUMNS, endpoint=False).astype(int)
    # Each stretch takes in the next one's first sample, so that the trace has no breaks.
    joins = values[np.append(starts[1:], len(values) - 1)]
    low, high = (edge(edge.reduceat(values, starts), joins) for edge in (np.fmin, np.fmax))
    step_s = (times[-1] - times[0]) / _COLUMNS
    return Bars(times[starts] + step_s / 2, high - low, color, 1.3 * step_s, opacity, bottoms=low)


def _thinned(times: Array, values: Array, color: str, width: float = 1.8, label: str = "") -> Line:
    step = max(1, len(values) // (3 * _COLUMNS))
    return Line(times[::step], values[::step], color, width, label=label)


def _stage_plots(found: RecipePreview, stages: Stages) -> tuple[Plot, Plot, Plot]:
    """A few seconds, from the first cycle that is used."""
    channel = found.channel
    start_s = next((cycle.start_s for cycle in found.cycles if not cycle.rejected), channel.start_s)
    start_s = max(channel.start_s, min(start_s, channel.end_s - _SHOWN_S))
    shown = slice(*(round((at - channel.start_s) * channel.rate_hz) for at in (start_s, start_s + _SHOWN_S)))
    times = channel.times[shown]
    x, label = Axis("Time (s)", (times[0], max(times[-1], times[0] + 1e-3))), _amplitude_label(found)
    raw = bridge_gaps(channel.samples[shown])
    # Raw and filtered span the same range, each about its own middle, so that what was removed shows.
    reach = 1.05 * float(max(np.abs(raw - raw.mean()).max(), np.abs(stages.filtered[shown]).max())) or 1.0
    top = 1.8 * float(stages.envelope[shown].max()) or 1.0
    envelope = (
        _trace(times, np.minimum(stages.rectified[shown], top), MUTED, 0.4),
        _thinned(times, stages.envelope[shown], _ENVELOPE),
    )
    return (
        Plot(
            (_trace(times, channel.samples[shown], MUTED),),
            x,
            Axis(label, (raw.mean() - reach, raw.mean() + reach)),
            "Raw",
        ),
        Plot(
            (_trace(times, stages.filtered[shown], _FILTERED),), x, Axis(label, (-reach, reach)), "Filtered"
        ),
        Plot(envelope, x, Axis(label, (0, top)), "Envelope"),
    )


def _amplitude_label(found: RecipePreview) -> str:
    return f"EMG ({found.channel.unit})" if found.channel.unit else "EMG"


def stages_strip(found: RecipePreview) -> Chart | None:
    return Chart((_stage_plots(found, found.stages),), row_height_mm=30) if found.stages else None


def filters_chart(found: RecipePreview) -> Chart | None:
    if not found.stages:
        return None
    raw, filtered, envelope = _stage_plots(found, found.stages)
    return Chart(((raw, filtered), (envelope, _spectrum(found, found.stages))), row_height_mm=40)


def _spectrum(found: RecipePreview, stages: Stages) -> Plot:
    from scipy.signal import welch

    rate_hz, signals = found.channel.rate_hz, np.stack([bridge_gaps(found.channel.samples), stages.filtered])
    hertz, power = welch(signals, rate_hz, nperseg=max(1, min(signals.shape[1], round(rate_hz / 2))))
    decibels = 10 * np.log10(np.maximum(power / (power[0].max() or 1.0), 1e-6))
    shown = hertz <= 1000
    marks = (
        Line(hertz[shown], decibels[0, shown], MUTED, 2.2, 0.7, label="Raw"),
        Line(hertz[shown], decibels[1, shown], _FILTERED, 1.2, label="Filtered"),
    )
    return Plot(
        marks, Axis("Frequency (Hz)", (0, min(1000, rate_hz / 2))), Axis("Power (dB)", (-60, 3)), "Spectrum"
    )


def _some_cycles(prepared: Prepared, row: int) -> list[Array]:
    pieces = prepared.envelopes.split(prepared.envelopes.values[[row]])
    return [piece[0] for piece in pieces[:: -(-len(pieces) // _MOST_CYCLES)]]


def _tonic_lines(found: RecipePreview, stages: Stages, recipe: Recipe) -> Line:
    used = [cycle for cycle in found.cycles if not cycle.rejected]
    clock = found.channel.times - recipe.filters.emg_delay_ms / 1000
    levels = tonic_levels(clock, stages.envelope, used, recipe.amplitude)
    x = np.array([(cycle.start_s, cycle.end_s, cycle.end_s) for cycle in used])
    y = np.array([(*(ends or (np.nan, np.nan)), np.nan) for ends in levels])
    return Line(x.ravel(), y.ravel(), _FILTERED, 2.4, label="Tonic activity, removed")


def cycles_chart(found: RecipePreview) -> Chart | None:
    rows: list[tuple[Plot]] = []
    channel, prepared = found.channel, found.prepared
    if found.stages:
        marks: list[Mark] = []
        for cycle in found.cycles:
            look = (MUTED, 0.45, "Left out (×)") if cycle.rejected else (_USED, 0.14, "Used")
            marks += [Span(cycle.start_s, cycle.end_s, *look), Rule(cycle.start_s, dashed=False)]
        marks.append(_thinned(channel.times, found.stages.envelope, _ENVELOPE, 1.3))
        if prepared and prepared.recipe.amplitude.remove_tonic:
            marks.append(_tonic_lines(found, found.stages, prepared.recipe))
        middles = np.array([(cycle.start_s + cycle.end_s) / 2 for cycle in found.cycles if cycle.rejected])
        marks.append(
            Points(middles, np.full(len(middles), 1.05 * found.stages.envelope.max()), shape="cross")
        )
        x = Axis("Time (s)", (channel.start_s, channel.end_s))
        rows.append((Plot(tuple(marks), x, Axis(_amplitude_label(found)), "The cycles of this trial"),))
    if prepared and found.row is not None:
        cycles = _some_cycles(prepared, found.row)
        lines: list[Mark] = [Line(np.arange(len(c)) + 1.0, c, _ENVELOPE, 0.9, 0.55) for c in cycles]
        if prepared.recipe.cycles.timing == "phases" and found.stages:
            lines.append(Rule(prepared.recipe.cycles.stance_points + 0.5, label="Foot-off"))
        x = Axis("Point of the cycle", (1, max(map(len, cycles))))
        rows.append((Plot(tuple(lines), x, Axis("Normalised EMG"), "The cycles as they are analysed"),))
    return Chart(tuple(rows), row_height_mm=36) if rows else None


def amplitude_chart(found: RecipePreview) -> Chart | None:
    """Every muscle on one scale, which is how the factorization sees them."""
    if not (prepared := found.prepared):
        return None
    envelopes = prepared.envelopes
    cycles, rows = envelopes.by_cycle(), anatomical_rows(envelopes.muscles)
    percent, mean = np.linspace(0, 100, cycles.shape[2]), cycles.mean(axis=0)
    y = Axis(
        "Normalised EMG" if prepared.recipe.amplitude.method != "none" else "EMG",
        (0, 1.05 * float(cycles.max())),
    )
    lines: list[Mark] = [Line(percent, mean, MUTED, 1.0, label="Other muscles")]
    energy = np.square(envelopes.values, dtype=float).sum(axis=1)[rows]
    shares, places = 100 * energy / energy.sum(), np.arange(len(rows), dtype=float)
    bars: list[Mark] = [Bars(places, shares, MUTED, opacity=0.6)]
    if found.row is not None:
        lines.append(Line(percent, mean[found.row], _ENVELOPE, 2.6, label=envelopes.muscles[found.row].name))
        bars.append(Bars(places[[rows.index(found.row)]], shares[[rows.index(found.row)]], _ENVELOPE))
    names = Axis(categories=tuple(short_label(envelopes.muscles[row]) for row in rows))
    return Chart(
        (
            (
                Plot(tuple(lines), cycle_axis(prepared), y, "Mean cycle"),
                Plot(tuple(bars), names, Axis("% of the sum of squares"), "Each muscle’s say in the fit"),
            ),
        )
    )


def synergies_chart(found: RecipePreview) -> Chart | None:
    if not (result := found.result):
        return None
    fit = fit_plot(result, "Fit")
    fit = replace(fit, marks=tuple(mark for mark in fit.marks if mark.label != "Shown"))
    return Chart(((fit, *_synergy_plots(result)),), column_widths=(1.0, 1.25, 1.1))


def _synergy_plots(result: Result) -> tuple[Plot, Plot]:
    envelopes, synergies = result.envelopes, result.synergies()
    rows, shown = anatomical_rows(envelopes.muscles), range(min(result.rank, _MOST_SYNERGIES))
    activations = envelopes.by_cycle(synergies.activations).mean(axis=0)
    percent = np.linspace(0, 100, activations.shape[1])
    weights = synergies.weights[rows]
    muscles = Axis(categories=tuple(short_label(envelopes.muscles[row]) for row in rows))
    numbers = Axis("Synergy", categories=tuple(str(k + 1) for k in range(result.rank)))
    lines = tuple(
        Line(percent, activations[k], palette_color(k), 1.8, label=f"Synergy {k + 1}") for k in shown
    )
    return (
        Plot((Heatmap(weights, 0, float(weights.max()), digits=None),), numbers, muscles, "Weights"),
        Plot(lines, cycle_axis(result), Axis("Activation"), "Mean activations"),
    )
