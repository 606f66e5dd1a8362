"""Each muscle over the gait cycle, left beside right, with bars for its own and its expected timing."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import zip_longest
from math import floor, log10
from typing import Literal

import numpy as np

from ...analysis.gait.cycles import PERCENT
from ...analysis.gait.on_off import Phase
from ...analysis.muscles import muscle_order
from ...analysis.segmentation.cycles import stance_share
from ...charts.chart import (
    INK,
    MUTED,
    SIDE_COLORS,
    Axis,
    Chart,
    Line,
    Mark,
    Plot,
    RecordingLink,
    Rule,
    TextMark,
)
from ...charts.links import cycle_links
from ...workflow.muscles.timing import MuscleTiming, foot_off_percent
from ...workflow.muscles.traces import LegTraces, MuscleTraces

Signal = Literal["envelope", "raw"]

FAULT_COLOR = "#D5451B"
_MOST_STRIDES_DRAWN = 30
_MOST_ROWS = 5
_LONGEST_NAME = 17
_TALLEST_STRIDE = 1.6  # times the peak of the mean; one odd stride must not flatten the rest
_BAR_STEP = 0.15  # between the bars, as a share of the trace's height


@dataclass(frozen=True)
class _Cell:
    leg: LegTraces
    muscle: MuscleTraces
    timing: MuscleTiming | None


def muscles_chart(legs: Sequence[LegTraces], signals: Sequence[Signal], row_height_mm: float = 24) -> Chart:
    """A row a muscle, and two columns for each of `signals`. A muscle's two sides share their scale.

    Many muscles of one signal are set in two halves side by side, so that no trace is squashed flat.
    """
    pairs = _pairs(legs)
    blocks = [(signal, pairs) for signal in signals]
    if len(signals) == 1 and len(pairs) > _MOST_ROWS:
        half = (len(pairs) + 1) // 2
        blocks = [(signals[0], pairs[:half]), (signals[0], pairs[half:])]
    order = [(block, at) for block in blocks for at in (0, 1)]
    if len({leg.result.labels.side for leg in legs} - {None}) < 2:  # no left to set beside a right
        order.sort(key=lambda column: column[1])
    one_unit = len({(muscle.unit, muscle.is_raw) for leg in legs for muscle in leg.muscles}) == 1
    columns, before = [], None
    for (signal, own), at in order:
        lowest = next((pair[at] for pair in reversed(own) if pair[at]), None)
        plot = partial(_plot, signal=signal, short=len(blocks) > 1, titled=signal != before or not one_unit)
        columns.append(
            [plot(c, _alike(c, pair), last=c is lowest) if (c := pair[at]) else None for pair in own]
        )
        before = signal
    return Chart(tuple(zip_longest(*columns)), row_height_mm=row_height_mm)


def _pairs(legs: Sequence[LegTraces]) -> list[tuple[_Cell | None, _Cell | None]]:
    """Left beside right from the hip down. Without both legs, and for channels of no side, two to a row."""
    cells = sorted(
        (
            _Cell(leg, muscle, timing)
            for leg in legs
            for muscle, timing in zip_longest(leg.muscles, leg.timing.muscles if leg.timing else ())
        ),
        key=lambda cell: muscle_order(cell.muscle.muscle),
    )
    left, right = (
        {cell.muscle.identity: cell for cell in cells if cell.leg.result.labels.side == side}
        for side in ("left", "right")
    )
    paired = [cell for cell in cells if left and right and cell.leg.result.labels.side]
    rest = [cell for cell in cells if cell not in paired]
    half = (len(rest) + 1) // 2
    identities = dict.fromkeys(cell.muscle.identity for cell in paired)
    return [*((left.get(one), right.get(one)) for one in identities), *zip_longest(rest[:half], rest[half:])]


def _alike(cell: _Cell, pair: Sequence[_Cell | None]) -> list[MuscleTraces]:
    """The muscles whose size sets this one's scale. A channel that is left out sets only its own."""
    own = cell.muscle
    others = (other.muscle for other in pair if other and not other.muscle.left_out)
    return [own, *(m for m in others if (m.identity, m.unit) == (own.identity, own.unit))]


def _plot(
    cell: _Cell, alike: Sequence[MuscleTraces], *, signal: Signal, last: bool, short: bool, titled: bool
) -> Plot:
    """`last` gives it the x axis's labels, and `titled` the y axis's title; `short` is for narrow columns."""
    leg, muscle = cell.leg, cell.muscle
    side = leg.result.labels.side
    color = MUTED if muscle.left_out else SIDE_COLORS[side]
    if signal == "raw":
        top = max(float(np.abs(one.raw).max()) for one in alike) or 1.0
        bottom = -top if muscle.is_raw else min(0.0, float(muscle.raw.min()))
        foot_off = (share := stance_share(leg.stride)) and 100 * share
        marks: list[Mark] = [Line(muscle.percent, muscle.raw, color, 0.7)]
    else:
        drawn = [one.envelopes for one in alike if one.envelopes is not None]
        tops = (min(strides.max(), _TALLEST_STRIDE * strides.mean(axis=0).max()) for strides in drawn)
        top, bottom = float(max(tops, default=0.0)) or 1.0, 0.0
        foot_off = foot_off_percent(leg.result)
        marks = _envelope_marks(cell, color, top)
    step = _BAR_STEP * (top - bottom)
    if timing := cell.timing:
        expected = "Expected (controls)" if timing.by_controls else "Expected (a guide, not a norm)"
        marks += [
            _bar(timing.on, bottom - step, color, f"On ({side})" if side else "On"),
            _bar(timing.expected, bottom - 2 * step, INK if timing.by_controls else MUTED, expected),
        ]
    if foot_off:
        marks.insert(0, Rule(foot_off, label="Foot-off"))
    fault = timing.fault.rule.fault if timing and timing.fault else ""
    name = _shortened(muscle) if short else muscle.name
    title = f"{side[0].upper()} {name}" if side and short else f"{name} ({side})" if side else name
    tick = _round_down(top)
    return Plot(
        tuple(marks),
        Axis(
            "% of gait cycle" if last else "",
            (0, 100),
            ticks=(0, 20, 40, 60, 80, 100),
            tick_labels=last,
            unit="% of gait cycle",
        ),
        Axis(
            _axis_title(muscle, signal) if titled else "",
            (bottom - (2.6 if leg.timing else 0.3) * step, 1.04 * top),
            ticks=(tick,) if bottom < -tick / 2 else (0, tick),  # a low row has no room for both
            unit=muscle.unit,
        ),
        f"{title}: {state}" if (state := "left out" if muscle.left_out else fault) else title,
        FAULT_COLOR if fault else MUTED if muscle.left_out else INK,
        muscle=RecordingLink(
            muscle.name, leg.trial.id, muscle.key, (leg.stride.start_s + leg.stride.end_s) / 2
        ),
    )


def _shortened(muscle: MuscleTraces) -> str:
    """As in "Gastrocnemius med."."""
    if muscle.identity != muscle.muscle or len(muscle.name) <= _LONGEST_NAME:
        return muscle.name
    first, *rest = muscle.name.split()
    return " ".join([first, *(f"{word[:3]}." if len(word) > 4 else word for word in rest)])


def _axis_title(muscle: MuscleTraces, signal: Signal) -> str:
    what = "Envelope" if signal == "envelope" else "Raw EMG" if muscle.is_raw else "As recorded"
    return f"{what} ({muscle.unit or 'no unit'})"


def _envelope_marks(cell: _Cell, color: str, top: float) -> list[Mark]:
    envelopes = cell.muscle.envelopes
    if envelopes is None:
        return [TextMark(50, top / 2, cell.muscle.left_out.capitalize(), MUTED)]
    some = slice(None, None, -(-len(envelopes) // _MOST_STRIDES_DRAWN))
    links = cycle_links(cell.leg.result.envelopes, cell.muscle.key)
    return [
        Line(PERCENT, envelopes[some], color, 0.7, 0.35, cycles=links[some]),
        Line(PERCENT, envelopes.mean(axis=0), color, 1.8),
    ]


def _bar(phases: Sequence[Phase], height: float, color: str, label: str) -> Line:
    x = np.array([(start, end, np.nan) for start, end in phases]).ravel()
    return Line(x, np.where(np.isnan(x), np.nan, height), color, 4.0, label=label if phases else "")


def _round_down(value: float) -> float:
    """To one digit, for the one tick that says how large a trace is."""
    power = 10.0 ** floor(log10(value))
    return float(f"{floor(value / power) * power:.1g}")
