"""Charts that set a person's sides or visits beside each other."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import Literal

import numpy as np

from ...analysis.envelopes import Muscle
from ...charts.chart import (
    INK,
    MUTED,
    SIDE_COLORS,
    Axis,
    Band,
    Chart,
    Line,
    Mark,
    Plot,
    Points,
    Rule,
    palette_color,
)
from ...workflow.clinical.visits import Leg, LegChange, Occasion
from ...workflow.synergies.names_and_colours import activation_cycles
from .fit import in_columns
from .synergies import (
    abbreviations,
    activation_marks,
    anatomical_rows,
    controls_band,
    cycle_axis,
    foot_off_marks,
    mean_and_spread,
    muscle_axis,
    on_one_scale,
    top_of,
    weight_marks,
)

_MOST_MUSCLES_SIDE_BY_SIDE = 40  # of both sides together


def _rows(legs: Sequence[Leg]) -> list[list[int]]:
    """For each leg, the place of the synergy in each row. Named and shared ones stand side by side."""
    own = [[style.place for style in leg.styles] for leg in legs]
    places = list(dict.fromkeys(place for side in sorted(own, key=len, reverse=True) for place in side))
    if all(side == sorted(side) for side in own):  # else the user has given an order
        places.sort()
    named = {style.place for leg in legs for style in leg.styles if style.tasks}
    level = [place for place in places if place in named or all(place in side for side in own)]
    rows = []
    for side in own:
        # A synergy with no counterpart takes a row that would otherwise be blank.
        spare = [place for place in side if place not in level]
        filled = [place if place in side or not spare else spare.pop(0) for place in level]
        rows.append(filled + spare)
    return rows


def _synergy_plots(leg: Leg, place: int, *, labelled: bool) -> tuple[Plot, Plot]:
    result, side = leg.result, f"{leg.name}: " if leg.name else ""
    muscles = muscle_axis(result, labelled=labelled, short_names=True)
    cycle = cycle_axis(result, labelled=labelled)
    cycle = replace(cycle, ticks=cycle.ticks[::2])
    style = next((style for style in leg.styles if style.place == place), None)
    if style is None:
        within = any(place in style.tasks for style in leg.styles)
        title = side + ("part of the merged synergy" if within else "no such synergy")
        weights, activation = (Axis(label, tick_labels=False) for label in ("Weight", "Activation"))
        return Plot((), muscles, weights, title, MUTED), Plot((), cycle, activation)
    color = palette_color(style.color_index)
    return (
        Plot(weight_marks(result, style, leg.bands), muscles, Axis("Weight"), side + style.name, color),
        Plot(activation_marks(result, style, leg.bands), cycle, Axis("Activation")),
    )


def both_sides_chart(occasion: Occasion, title: str = "") -> Chart:
    """A row a synergy; for each side its weights and its activation. Plots of a kind share their scale."""
    legs = occasion.legs
    counts = [len(leg.result.envelopes.muscles) for leg in legs]
    stacked = sum(counts) > _MOST_MUSCLES_SIDE_BY_SIDE
    rows = [[style.place for style in leg.styles] for leg in legs] if stacked else _rows(legs)
    sides = [
        [_synergy_plots(leg, place, labelled=place == places[-1]) for place in places]
        for leg, places in zip(legs, rows, strict=True)
    ]
    if stacked:
        sides, counts = [[pair for side in sides for pair in side]], [max(counts)]
    tops = [top_of(pair[kind] for side in sides for pair in side) for kind in (0, 1)]
    columns = [
        [replace(pair[kind], y=replace(pair[kind].y, limits=(0, top))) for pair in side]
        for side in sides
        for kind, top in enumerate(tops)
    ]
    widths = tuple(width for count in counts for width in (min(max(count / 6, 1.2), 4.2), 1))
    caption = f"Activations are the mean ± SD of the cycles. {abbreviations([leg.result for leg in legs])}"
    return Chart(tuple(zip_longest(*columns)), title, caption.strip(), widths, row_height_mm=25)


def envelopes_chart(occasion: Occasion, columns: int = 4) -> Chart:
    """Each muscle's envelope, with the sides over each other and the controls behind them."""
    muscles: dict[str, Muscle] = {}
    marks: dict[str, list[Mark]] = {}
    for leg in occasion.legs:
        side, cycles = leg.result.labels.side, leg.result.envelopes.by_cycle()
        color = SIDE_COLORS[side] if side else INK
        for row, muscle in enumerate(leg.result.envelopes.muscles):
            muscles.setdefault(muscle.identity, muscle)
            own = marks.setdefault(muscle.identity, [])
            if leg.bands and not own:
                own += controls_band(leg.bands.envelopes[:, row], leg.bands.label)
            band, line = mean_and_spread(cycles[:, row], color)
            own += [
                replace(band, opacity=0.15),
                replace(line, width=1.6, dashed=side == "left", label=leg.name),
            ]
            own += [replace(rule, color=color, label="") for rule in foot_off_marks(leg.result)]
    listed, plots = list(muscles.values()), list[Plot]()
    for position, row in enumerate(anatomical_rows(listed)):
        x_axis = cycle_axis(occasion.legs[0].result, labelled=position >= len(listed) - columns)
        plot = Plot(tuple(marks[listed[row].identity]), x_axis, title=listed[row].name)
        label = "" if position % columns else "EMG (normalised)"
        plots.append(replace(plot, y=Axis(label, (0, top_of([plot])))))
    caption = "Mean ± SD of the cycles. Each side is scaled on its own, so compare shapes and not heights."
    if any(leg.result.foot_off_percent is not None for leg in occasion.legs):
        caption += " Upright lines are foot-off."
    return Chart(in_columns(plots, columns), occasion.title, caption, row_height_mm=30)


def visits_chart(changes: Sequence[LegChange]) -> Chart:
    """For each side, the activation of every later synergy over its counterpart at the visit before."""
    columns = []
    for found in changes:
        before, after = found.before, found.after
        origins = {part: [merge.whole] for merge in found.separated for part in merge.parts}
        origins |= {merge.whole: list(merge.parts) for merge in found.merged}
        plots = []
        for style in after.styles:
            earlier = origins.get(style.index) or [s.index for s in before.styles if s.place == style.place]
            marks: list[Mark] = []
            for leg, indices, color in (
                (before, earlier, MUTED),
                (after, [style.index], palette_color(style.color_index)),
            ):
                for index in indices:
                    band, line = mean_and_spread(activation_cycles(leg.result)[:, index], color)
                    label = leg.result.labels.visit or "Unnamed visit"
                    # The later visit is drawn in each synergy's own colour, which one key cannot show.
                    marks += [band, replace(line, dashed=True, label=label) if leg is before else line]
            heading = f"{after.name}: {style.name}" if after.name else style.name
            x_axis = cycle_axis(after.result, labelled=style is after.styles[-1])
            plots.append(
                Plot(tuple(marks), x_axis, Axis("Activation"), heading, palette_color(style.color_index))
            )
        columns.append(on_one_scale(plots))
    rows = tuple(zip_longest(*columns))
    return Chart(rows, caption="Mean ± SD of the cycles; the later visit is in colour.", row_height_mm=22)


def course_chart(occasions: Sequence[Occasion]) -> Chart:
    """The key numbers across a person's visits and conditions."""
    shared = len({occasion.labels.condition for occasion in occasions}) == 1 and not occasions[0].labels.trial
    x_axis = Axis(categories=tuple((o.labels.visit if shared else o.title) or "Unnamed" for o in occasions))
    numbers = {
        "Number of synergies": lambda leg: leg.result.rank,
        "tVAF1 (%)": lambda leg: 100 * leg.result.tvaf1,
        "walk-DMC": lambda leg: leg.controls.walk_dmc if leg.controls else np.nan,
    }
    sides = list(dict.fromkeys(leg.result.labels.side for occasion in occasions for leg in occasion.legs))
    plots = []
    for title, number in numbers.items():
        marks: list[Mark] = []
        if title == "walk-DMC":
            if not any(leg.controls for occasion in occasions for leg in occasion.legs):
                continue
            ends, level = np.array([-0.5, len(occasions) - 0.5]), np.full(2, 100.0)
            marks += [
                Band(ends, level - 20, level + 20, opacity=0.18, label="Controls ± 2 SD"),
                Rule(100, vertical=False),
            ]
        for n, side in enumerate(sides):
            values = [
                next((number(leg) for leg in o.legs if leg.result.labels.side == side), np.nan)
                for o in occasions
            ]
            x, y = np.arange(len(occasions)) + 0.08 * (n - (len(sides) - 1) / 2), np.array(values, float)
            color = SIDE_COLORS[side] if side else INK
            shape: Literal["square", "circle"] = "square" if side == "right" else "circle"
            marks += [
                Line(x, y, color, 1.3),
                Points(x, y, color, 7, shape=shape, label=(side or "").capitalize()),
            ]
        most = max(leg.result.rank for occasion in occasions for leg in occasion.legs)
        counts = Axis(limits=(0, most + 0.6), ticks=tuple(range(0, most + 1, 1 + most // 7)))
        plots.append(Plot(tuple(marks), x_axis, counts if title.startswith("Number") else Axis(), title))
    return Chart((tuple(plots),), row_height_mm=42)
