"""Charts of all of a study's results together."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from ...analysis.comparison.clustering import cluster_people
from ...analysis.envelopes import common_muscles, resample
from ...analysis.factorization.sweep import scale_output
from ...analysis.words import counted, listed
from ...charts.chart import (
    INK,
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
from ...workflow.statistics.limbs import LESS_AFFECTED
from ...workflow.statistics.subgroups import Subgroup
from ...workflow.synergies.names_and_colours import (
    FEWEST_COMMON_MUSCLES,
    activation_cycles,
    rows_of,
    synergies_of,
    synergy_styles,
)
from ...workflow.synergies.pooling import by_subject
from ...workflow.synergies.running import current_results
from .synergies import anatomical_rows

_MOST_ROWS = 7
_MOST_CURVES = 6
_MOST_SIDE_BY_SIDE = 3  # occasions; with more, each key number takes the page's width
_Member = tuple[Result, int]


def _color(number: int, count: int) -> str:
    return palette_color(number) if count > 1 else INK


def key_numbers_chart(subgroups: Sequence[Subgroup], scores: Mapping[Result, AgainstControls]) -> Chart:
    numbers: dict[str, Callable[[Result], float | None]] = {
        "Number of synergies": lambda result: result.rank,
        "tVAF1 (%)": lambda result: 100 * result.tvaf1,
    }
    if scores:
        numbers["walk-DMC"] = lambda result: scores[result].walk_dmc if result in scores else None
    occasions = list(dict.fromkeys(each.occasion for each in subgroups))
    whos = list(dict.fromkeys(each.who for each in subgroups))
    by_occasion = len(occasions) > 1
    width = 0.8 / len(whos) if by_occasion else 0.8
    most = max(result.rank for each in subgroups for result in each.results)
    counts = Axis(limits=(0, most + 0.6), ticks=tuple(range(0, most + 1, 1 + most // 5)))
    stacked, plots = len(occasions) > _MOST_SIDE_BY_SIDE, []
    for title, value_of in numbers.items():
        marks: list[Mark] = [Rule(100, vertical=False)] if title == "walk-DMC" else []
        for each in subgroups:
            if own := list(each.by_person(value_of).values()):
                number = whos.index(each.who)
                at = occasions.index(each.occasion) + width * (number + 0.5) - 0.4 if by_occasion else number
                x = at + width * np.linspace(-0.35, 0.35, len(own) + 2)[1:-1]
                label = each.who if by_occasion else ""
                marks.append(Points(x, np.array(own), _color(number, len(whos)), 4.5, 0.7, label=label))
                marks.append(Line(at + width * np.array([-0.4, 0.4]), np.full(2, np.median(own)), INK, 1.4))
        names = tuple(occasions if by_occasion else (who or "All" for who in whos))
        labelled = not stacked or title == list(numbers)[-1]
        x_axis = Axis(limits=(-0.55, len(names) - 0.45), categories=names, tick_labels=labelled)
        plots.append(Plot(tuple(marks), x_axis, counts if title.startswith("Number") else Axis(), title))
    caption = "A dot is one person's mean, and a line is the median of the people."
    caption += next((f" walk-DMC is against {found.title}." for found in scores.values()), "")
    rows = tuple((plot,) for plot in plots) if stacked else (tuple(plots),)
    return Chart(rows, caption=caption, row_height_mm=32 if stacked else 44)


def _drawn_together(subgroups: Sequence[Subgroup]) -> tuple[list[Subgroup], str]:
    """As many as can be told apart, and what the caption says of the rest."""
    shown, notes = list(subgroups), []
    if len(shown) > _MOST_CURVES and any(each.limb == LESS_AFFECTED for each in shown):
        shown = [each for each in shown if each.limb != LESS_AFFECTED]
        notes.append(" Less affected limbs are not shown.")
    occasions = list(dict.fromkeys(each.occasion for each in shown))
    by_who = len({each.who for each in subgroups}) > 1  # then only two occasions can be told apart
    if len(occasions) > 1 and (len(shown) > _MOST_CURVES or (by_who and len(occasions) > 2)):
        ends = [occasions[0], occasions[-1]]
        if sum(each.occasion in ends for each in shown) > _MOST_CURVES:
            ends.pop()
        shown = [each for each in shown if each.occasion in ends]
        notes.append(f" Of {len(occasions)} visits or conditions, this shows {listed(ends)} only.")
    return shown, "".join(notes)


def _clusters(
    project: Project, results: Sequence[Result], muscles: list[str]
) -> list[tuple[str, list[_Member]]]:
    """The commonest synergies, earliest first, each under the name that most of its members have."""
    weights = [result.fit().weights[rows_of(result.envelopes.muscles, muscles)] for result in results]
    members = [(result, index) for result in results for index in range(result.rank)]
    labels = (
        cluster_people(weights, least=0.75, starts=5).labels if len(results) > 1 else np.arange(len(members))
    )
    own_results = by_subject(current_results(project))
    # A name would mislead where the muscle that leads the synergy is not among those shown.
    named = {
        (result, style.index): style.name
        for result in results
        for style in synergy_styles(project, result, own_results[result.labels.subject])
        if style.tasks
        and result.envelopes.muscles[result.fit().weights[:, style.index].argmax()].identity in muscles
    }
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
        forms = sum(earlier.startswith(title) for earlier, _ in titled)
        titled.append((f"{title}, form {forms + 1}" if forms else title, cluster))
    return titled


def _mean_activation(result: Result, index: int) -> np.ndarray:
    """Scaled to go with a largest weight of 1."""
    mean = activation_cycles(result).mean(axis=0)
    return resample(scale_output(synergies_of(result).weights, mean, "max_weights")[1], 101)[index]


def common_synergies_chart(project: Project, subgroups: Sequence[Subgroup]) -> Chart | Paragraph:
    series, not_shown = _drawn_together(subgroups)
    results = [result for each in series for result in each.results]
    whos = list(dict.fromkeys(each.who for each in subgroups))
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
        bars: list[Mark] = []
        lines: list[Mark] = []
        width = 0.8 / len(series)
        for number, each in enumerate(series):
            if held := [(result, index) for result, index in cluster if result in each.results]:
                # A group keeps its colour from the key numbers, and its earlier occasion is drawn lighter.
                color = palette_color(whos.index(each.who)) if len(whos) > 1 else _color(number, len(series))
                earlier = len(whos) > 1 and each.occasion != series[-1].occasion
                x = at + width * (number + 0.5) - 0.4
                dots = np.array([weights[result] for result, _ in held])
                bars.append(Bars(x, dots.mean(axis=0), color, width, 0.2 if earlier else 0.45))
                bars.append(Points(np.tile(x, len(held)), dots.ravel(), color, 2.5, 0.7))
                mean = np.mean([_mean_activation(*member) for member in held], axis=0)
                label = " · ".join(filter(None, (each.who, each.occasion))) if len(series) > 1 else ""
                lines.append(Line(np.arange(101.0), mean, color, 1.6, dashed=earlier, label=label))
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
    caption = "Bars are mean weights, dots single results, and lines mean activations." + not_shown
    if len(whos) > 1 and series[0].occasion != series[-1].occasion:
        caption += f" Pale bars and dashed lines are {series[0].occasion}."
    if any(len(result.envelopes.muscles) > len(muscles) for result in results):
        caption += " Only the muscles that every result holds are shown."
    if rarer := sum(result.rank for result in results) - sum(len(cluster) for _, cluster in clusters):
        caption += f" Not shown: {counted(rarer, 'rarer synergy', 'rarer synergies')}."
    return Chart(tuple(rows), "Synergies in common", caption, (max(len(muscles) / 10, 1.2), 1), 26)
