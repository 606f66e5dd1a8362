"""Charts of all of a study's results together."""

from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from ...analysis.comparison.clustering import cluster_people
from ...analysis.envelopes import common_muscles, resample
from ...analysis.factorization.sweep import scale_output
from ...analysis.words import counted
from ...charts.chart import (
    INK,
    MUTED,
    PALETTE,
    Axis,
    Bars,
    Chart,
    Line,
    Mark,
    Plot,
    Points,
    Rule,
    palette_color,
)
from ...charts.section import Paragraph
from ...project.project import Project
from ...project.results import Result
from ...workflow.clinical.against_controls import AgainstControls
from ...workflow.synergies.names_and_colours import (
    FEWEST_COMMON_MUSCLES,
    activation_cycles,
    rows_of,
    synergies_of,
    synergy_styles,
)
from .synergies import anatomical_rows

_MOST_ROWS = 7
Series = dict[str, list[Result]]
_Member = tuple[Result, int]


def series_of(results: Sequence[Result]) -> Series:
    """The results split by the first label that varies and has no more values than there are colours."""
    for label in ("group", "condition", "visit", "side"):
        series: Series = {}
        for result in results:
            series.setdefault(getattr(result.labels, label) or f"No {label}", []).append(result)
        if 1 < len(series) <= len(PALETTE):
            return series
    return {"All": list(results)}


def _series_color(number: int, series: Series) -> str:
    return palette_color(number) if len(series) > 1 else INK


def key_numbers_chart(
    results: Sequence[Result], series: Series, scores: Mapping[Result, AgainstControls]
) -> Chart:
    numbers = {
        "Number of synergies": {result: float(result.rank) for result in results},
        "tVAF1 (%)": {result: 100 * result.tvaf1 for result in results},
        "walk-DMC": {result: found.walk_dmc for result, found in scores.items()},
    }
    plots = []
    for title, values in filter(lambda item: item[1], numbers.items()):
        marks: list[Mark] = [Rule(100, vertical=False)] if title == "walk-DMC" else []
        for number, members in enumerate(series.values()):
            if own := [values[result] for result in members if result in values]:
                x = number + np.linspace(-0.25, 0.25, len(own) + 2)[1:-1]
                marks.append(Points(x, np.array(own), _series_color(number, series), 5, 0.7))
                marks.append(Line(number + np.array([-0.32, 0.32]), np.full(2, np.median(own)), INK, 1.4))
        most = max(result.rank for result in results)
        counts = Axis(limits=(0, most + 0.6), ticks=tuple(range(0, most + 1, 1 + most // 5)))
        plots.append(
            Plot(
                tuple(marks),
                Axis(categories=tuple(series)),
                counts if title.startswith("Number") else Axis(),
                title,
            )
        )
    caption = "A dot is one result and a line is the median."
    caption += next((f" walk-DMC is against {found.title}." for found in scores.values()), "")
    return Chart((tuple(plots),), caption=caption, row_height_mm=38)


def _clusters(
    project: Project, results: Sequence[Result], muscles: list[str]
) -> list[tuple[str, list[_Member]]]:
    """The commonest synergies, earliest first, each under the name that most of its members have."""
    weights = [result.fit().weights[rows_of(result.envelopes.muscles, muscles)] for result in results]
    members = [(result, index) for result in results for index in range(result.rank)]
    labels = (
        cluster_people(weights, least=0.75, starts=5).labels if len(results) > 1 else np.arange(len(members))
    )
    named = {(r, s.index): s.name for r in results for s in synergy_styles(project, r) if s.tasks}
    sizes = Counter(labels.tolist()).most_common(_MOST_ROWS)
    clusters = [
        [member for member, own in zip(members, labels, strict=True) if own == label] for label, _ in sizes
    ]
    clusters.sort(
        key=lambda cluster: int(np.mean([_mean_activation(*member) for member in cluster], axis=0).argmax())
    )
    titled: list[tuple[str, list[_Member]]] = []
    for number, cluster in enumerate(clusters, start=1):
        name, votes = Counter(named.get(member, "") for member in cluster).most_common(1)[0]
        title = name if name and 2 * votes > len(cluster) else f"Common synergy {number}"
        titled.append((f"{title}, another form" if title in dict(titled) else title, cluster))
    return titled


def _mean_activation(result: Result, index: int) -> np.ndarray:
    """Scaled to go with a largest weight of 1."""
    mean = activation_cycles(result).mean(axis=0)
    return resample(scale_output(synergies_of(result).weights, mean, "max_weights")[1], 101)[index]


def common_synergies_chart(project: Project, results: Sequence[Result], series: Series) -> Chart | Paragraph:
    muscles = common_muscles([result.envelopes.muscles for result in results])
    if len(muscles) < FEWEST_COMMON_MUSCLES:
        return Paragraph("The results have too few muscles in common to show their synergies together.")
    own = results[0].envelopes.muscles
    muscles = [own[row].identity for row in anatomical_rows(own) if own[row].identity in muscles]
    names = tuple(own[row].name for row in rows_of(own, muscles))
    clusters, at, rows = _clusters(project, results, muscles), np.arange(len(muscles)), []
    for title, cluster in clusters:
        last = cluster is clusters[-1][1]
        weights = {
            r: r.fit().weights[rows_of(r.envelopes.muscles, muscles), i] / r.fit().weights[:, i].max()
            for r, i in cluster
        }
        bars: list[Mark] = [Bars(at, np.mean(list(weights.values()), axis=0), MUTED, 0.8, 0.4)]
        lines: list[Mark] = []
        for number, (label, members) in enumerate(series.items()):
            if held := [(result, index) for result, index in cluster if result in members]:
                color, shift = _series_color(number, series), 0.7 * ((number + 0.5) / len(series) - 0.5)
                dots = np.concatenate([weights[result] for result, _ in held])
                bars.append(Points(np.tile(at + shift, len(held)), dots, color, 3, 0.7))
                mean = np.mean([_mean_activation(*member) for member in held], axis=0)
                lines.append(Line(np.arange(101.0), mean, color, 1.8, label=label if len(series) > 1 else ""))
        heading = f"{title} ({len(cluster)} of {counted(len(results), 'result')})"
        cycle = Axis(results[0].cycle_axis if last else "", (0, 100), tick_labels=last)
        rows.append(
            (
                Plot(
                    tuple(bars), Axis(categories=names, tick_labels=last), Axis("Weight", (0, 1.06)), heading
                ),
                Plot(tuple(lines), cycle, Axis("Activation")),
            )
        )
    caption = "Bars are mean weights, dots single results, and lines mean activations."
    if any(len(result.envelopes.muscles) > len(muscles) for result in results):
        caption += " Only the muscles that every result holds are shown."
    if rarer := sum(result.rank for result in results) - sum(len(cluster) for _, cluster in clusters):
        caption += f" Not shown: {counted(rarer, 'rarer synergy', 'rarer synergies')}."
    return Chart(tuple(rows), "Synergies in common", caption, (max(len(muscles) / 10, 1.2), 1), 26)
