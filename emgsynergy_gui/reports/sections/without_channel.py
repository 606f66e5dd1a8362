"""The synergies with and without a doubtful channel, as a sentence and a chart."""

import numpy as np

from ...analysis.clinical.symmetry import chance_weight_similarity
from ...charts.chart import Axis, Bars, Chart, Plot, palette_color
from ...charts.section import Paragraph, Section
from ...workflow.electrodes.without_channel import Shift

# The least similarity, of weights or of timing, at which each wording still holds.
_WORDINGS = ((0.95, "hardly move"), (0.8, "move a little"), (-np.inf, "change clearly"))


def shift_sentence(shift: Shift, name: str) -> str:
    weights, timing = float(shift.similarity.min()), float(shift.timing.min())
    wording = next(words for least, words in _WORDINGS if min(weights, timing) >= least)
    count = (
        f"The recipe chooses {shift.rank} either way."
        if shift.rank == shift.rank_without
        else f"The recipe chooses {shift.rank} with the channel and {shift.rank_without} without it."
    )
    chance = chance_weight_similarity(
        *(np.delete(w, shift.row, axis=0) for w in (shift.weights, shift.weights_without))
    )
    return (
        f"Without {name}, the synergies {wording}. The lowest agreement is {weights:.2f} for the other "
        f"muscles' weights and {timing:.2f} for the activations, where 1 is the same and chance gives "
        f"{chance:.2f} and 0. {count}"
    )


def shift_section(shift: Shift, name: str) -> Section:
    muscles = tuple(muscle.name for muscle in shift.prepared.envelopes.muscles)
    places, rank = np.arange(len(muscles)), shift.weights.shape[1]
    rows = []
    for synergy in range(rank):
        color, last = palette_color(synergy), synergy == rank - 1
        bars = (
            Bars(places - 0.2, shift.weights[:, synergy], color, 0.36),
            Bars(places + 0.2, shift.weights_without[:, synergy], color, 0.36, hollow=True),
        )
        title = (
            f"Weights agree to {shift.similarity[synergy]:.2f}, activations to {shift.timing[synergy]:.2f}"
        )
        across = Axis(categories=muscles, tick_labels=last)
        rows.append((Plot(bars, across, Axis("Weight", (0, 1)), f"Synergy {synergy + 1}. {title}"),))
    caption = (
        f"Filled bars: with the channel. Hollow bars: without it. {shift.prepared.labels.title}; the same "
        f"{len(shift.prepared.envelopes.episodes)} cycles and the same number of synergies in both."
    )
    chart = Chart(tuple(rows), caption=caption, row_height_mm=26)
    return Section("", (Paragraph(shift_sentence(shift, name), "lead"), chart))
