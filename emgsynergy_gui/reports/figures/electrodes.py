"""Traces and spectra of single channels, for the Electrodes panel and its report."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...analysis.quality.findings import ElectrodeFinding
from ...analysis.quality.model import Stretch, Verdict
from ...analysis.quality.outline import SPECTRUM_DEPTH_DB, MinMaxTrace, Sketch, Spectrum, trace_of
from ...analysis.recording import Channel
from ...charts.chart import INK, MUTED, Axis, Band, Chart, Line, Mark, Plot, Rule, Span, TextMark
from ...charts.units import readable_unit, round_length
from ...project.electrodes import ChannelVerdict

VERDICT_COLORS: dict[Verdict, str] = {"good": "#009E73", "check": "#D98E00", "bad": "#D5451B"}
VERDICT_WORDS: dict[Verdict, str] = {"good": "Good", "check": "Check", "bad": "Bad"}
TRACE_COLOR = "#3D7FB5"

_CLOSE_UP_COLUMNS = 1400
_NARROWEST_VIEW_S = 0.25
# Room for the scale: left of a small trace as a share of its length, and below it as a share of its height.
_SCALE_MARGIN = 0.05
_SCALE_STRIP = 0.5


def marked_stretches(channel: ChannelVerdict) -> list[Stretch]:
    """Where the faults that come and go lie."""
    local = (f for f in channel.findings if f.verdict != "good" and not f.lasting)
    return [stretch for finding in local for stretch in finding.stretches]


def view_of(stretch: Stretch, span: Stretch) -> Stretch:
    """The stretch with enough on either side to compare it with."""
    return view_at(sum(stretch) / 2, max(2.2 * (stretch[1] - stretch[0]), _NARROWEST_VIEW_S), span)


def view_at(middle_s: float, width_s: float, span: Stretch) -> Stretch:
    """Moved and narrowed as needed to lie within `span`."""
    width_s = min(width_s, span[1] - span[0])
    start = min(max(middle_s - width_s / 2, span[0]), span[1] - width_s)
    return start, start + width_s


def _trace_marks(trace: MinMaxTrace, width: float) -> tuple[Mark, ...]:
    if trace.low is trace.high:
        return (Line(trace.times, trace.low, TRACE_COLOR, width),)
    edges = Line(trace.times, np.array([trace.low, trace.high]), TRACE_COLOR, width / 2)
    return Band(trace.times, trace.low, trace.high, TRACE_COLOR, 1.0), edges


def _spectrum_plot(spectrum: Spectrum, width: float) -> Plot:
    highest = float(spectrum.hz[-1]) if len(spectrum.hz) > 1 else 500.0
    marks: tuple[Mark, ...] = ()
    if len(spectrum.hz):
        floor = np.full(len(spectrum.hz), -SPECTRUM_DEPTH_DB)
        marks = (
            Band(spectrum.hz, floor, spectrum.db, MUTED, 0.2),
            Line(spectrum.hz, spectrum.db, INK, width),
        )
    return Plot(marks, Axis("Frequency (Hz)", (0, highest)), Axis("Power (dB)", (-SPECTRUM_DEPTH_DB, 2)))


def close_up(
    channel: Channel,
    judged: ChannelVerdict,
    spectrum: Spectrum,
    view: Stretch,
    finding: ElectrodeFinding | None,
) -> Chart:
    """The samples in `view` with the finding's stretches shaded, beside the whole recording's spectrum."""
    trace = trace_of(channel, _CLOSE_UP_COLUMNS, view)
    color = VERDICT_COLORS[finding.verdict if finding else judged.automatic]
    shaded = [
        Span(max(start, view[0]), min(end, view[1]), color, 0.18)
        for start, end in (finding.stretches if finding else marked_stretches(judged))
        if end > view[0] and start < view[1]
    ]
    low, high = trace.extent
    margin = 0.06 * (high - low) or abs(high) or 1.0
    signal = Plot(
        (*shaded, *_trace_marks(trace, 1.0)),
        Axis("Time (s)", view if view[1] > view[0] else None),
        Axis(f"EMG ({channel.unit or 'no unit'})", (low - margin, high + margin)),
    )
    power = _spectrum_plot(spectrum, 1.0)
    if (hum := judged.measured.hum) and any(found.kind == "mains" for found in judged.findings):
        line = Rule(hum.frequency_hz, color=VERDICT_COLORS["check"])
        power = replace(power, marks=(line, *power.marks))
    return Chart(((signal, power),), column_widths=(3, 1), row_height_mm=40)


def contact_sheet(entries: Sequence[tuple[ChannelVerdict, Sketch]], across: int, caption: str) -> Chart:
    """A small trace and spectrum for each channel, `across` channels to a row."""
    plots: list[Plot] = []
    for channel, sketch in entries:
        verdict, (low, high) = channel.verdict, sketch.limits
        shaded = (Span(*stretch, VERDICT_COLORS["check"], 0.3) for stretch in marked_stretches(channel))
        start, end = channel.measured.span
        end, bottom = max(end, start + 1e-3), low - _SCALE_STRIP * (high - low)
        plots.append(
            Plot(
                (*shaded, *_trace_marks(sketch.trace, 0.7), *_scale(channel, sketch)),
                _bare((start - _SCALE_MARGIN * (end - start), end)),
                Axis(limits=(bottom, high), ticks=(bottom,), tick_labels=False),
                channel.name if verdict == "good" else f"{VERDICT_WORDS[verdict]}: {channel.name}",
                INK if verdict == "good" else VERDICT_COLORS[verdict],
            )
        )
        power = _spectrum_plot(sketch.spectrum, 0.6)
        plots.append(Plot(power.marks, _bare(power.x.limits), Axis(limits=power.y.limits, tick_labels=False)))
    rows = tuple(tuple(plots[first : first + 2 * across]) for first in range(0, len(plots), 2 * across))
    return Chart(rows, caption=caption, column_widths=(2.6, 1) * across, row_height_mm=17)


def _scale(channel: ChannelVerdict, sketch: Sketch) -> tuple[Mark, ...]:
    """A bar of round height beside the trace, with its size and the trace's length written below."""
    (low, high), (start, end) = sketch.limits, channel.measured.span
    if high <= low or channel.measured.flat:
        return ()
    size, x = round_length(0.9 * (high - low)), start - _SCALE_MARGIN / 2 * (end - start)
    factor, unit = readable_unit(channel.measured.unit, 2.5 * size)  # 1 mV rather than 1000 µV
    digits = np.format_float_positional(factor * size, precision=1, fractional=False, trim="-")
    below = low - _SCALE_STRIP / 2 * (high - low)
    return (
        Line(np.array([x, x]), np.array([low, low + size]), INK, 1.5),
        TextMark(x, below, f"{digits} {unit}".strip(), INK, "left"),
        TextMark(end, below, f"{end - start:.1f} s", MUTED, "right"),
    )


def _bare(limits: tuple[float, float] | None) -> Axis:
    return Axis(limits=limits, ticks=limits or (), tick_labels=False)
