"""How alike are these two? Matched synergies of any two legs, visits, conditions or people."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from ...analysis.comparison.chance import ALPHA, MeasuredChange
from ...analysis.comparison.novelty import LEAST_NEW, LEAST_UNLIKE, either_way, with_gains_matched
from ...analysis.comparison.similarity import Similarity, delay_percent, likeness, transfer
from ...analysis.errors import InputError
from ...analysis.factorization.matching import cosine_matrix, match
from ...analysis.progress import Progress, part_of
from ...analysis.statistics.words import p_phrase
from ...charts.chart import PALETTE, SIDE_COLORS, Axis, Chart, Heatmap, Plot
from ...charts.section import Table
from ...project.people import leg_title
from ...project.planning import plan
from ...project.project import Project
from ...project.results import Labels, Result
from ...project.study import Measure, Study
from ..synergies.names_and_colours import common_rows, synergy_styles
from . import words
from .choosing import HOW_TO_LABEL, level_of, study_labels
from .figures import Series, activation_plot, series_of, synergy_chart, weight_plot
from .gathering import GAINS_IN_WORDS, gather_results, measures_of
from .question import CompareQuestion, ComparisonResult
from .settings import Form, Settings

_FIELDS = ("subject", "visit", "condition", "side")
_HIGH_CHANCE = 0.9
_FEW_CYCLES = 5


def _options(labels: Sequence[Labels]) -> dict[str, Labels]:
    options: dict[str, Labels] = {}
    for one in labels:
        title = one.title
        while title in options:  # a visit and a condition may carry the same label
            title += " (another)"
        options[title] = one
    return options


def _differences(first: Labels, second: Labels) -> list[str]:
    return [field for field in _FIELDS if level_of(first, field) != level_of(second, field)]


def ask(study: Study, form: Form) -> None:
    options = _options(study_labels(study))
    if len(options) < 2:
        raise InputError(
            "This question needs two legs, visits, conditions or people.",
            f"The study holds only one: {next(iter(options))}.",
            f"Import more recordings. {HOW_TO_LABEL}",
            place="study",
        )

    def distance(pair: tuple[str, str]) -> tuple[int, int]:
        differences = _differences(options[pair[0]], options[pair[1]])
        return len(differences), ("visit", "condition", "side", "subject").index(differences[0])

    likely = min(combinations(list(options)[:40], 2), key=distance)
    start = form.choice(
        "first", "This", "The first of the two.", {title: title for title in options}, likely[0]
    )
    others = {title: title for title in options if title != start}
    nearest = min(others, key=lambda title: distance((start, title)))
    form.choice("second", "With", "What the first is compared with.", others, nearest)
    tooltip = "The same number for both, or the number that each has in the Synergies panel."
    form.number("rank", "Synergies", tooltip, 0, (0, 16), "Each its own")


def answer(project: Project, settings: Settings, progress: Progress) -> ComparisonResult:
    options = _options(study_labels(project.study))
    wanted = [options[settings["first"]], options[settings["second"]]]
    differences = _differences(*wanted)
    same_electrodes = differences == ["condition"]
    data, found = gather_results(
        project,
        wanted.__contains__,
        settings["rank"],
        part_of(progress, 0, 0.8),
        "condition" if same_electrodes else "",
    )
    if len(found) < 2:
        raise InputError(
            "One of the two has no cycle left to analyse.", "", "Analyse to see why.", place="synergies"
        )
    first, second = sorted(found, key=lambda result: wanted.index(result.labels))
    progress(0.8, "Measuring chance")
    names = [" · ".join(_level_name(project.study, one, field) for field in differences) for one in wanted]
    colors = [SIDE_COLORS[one.side] for one in wanted] if differences == ["side"] else PALETTE[:2]
    series = [series_of(*each) for each in zip((first, second), colors, names, strict=True)]
    seed = data.recipe.factorization.seed
    alike = likeness(first.fit().weights, second.fit().weights, seed=seed)
    synergies = [_synergy_names(project, result) for result in (first, second)]
    pairs = sorted(
        zip(alike.first.tolist(), alike.second.tolist(), strict=True),
        key=lambda pair: list(synergies[0]).index(pair[0]),
    )
    matched, measures = _matched_table(alike, pairs, series, names, synergies, first, second)
    cycles = [first.envelopes.split(), second.envelopes.split()]
    if not same_electrodes:
        cycles[1] = with_gains_matched(cycles[1], first.fit().weights, seed=seed)
    change = either_way(cycles[0], cycles[1], max(first.rank, second.rank), seed=seed)
    least = LEAST_NEW if same_electrodes else LEAST_UNLIKE
    differ = change.size >= least and change.p <= ALPHA
    transfers = [
        (name, other, transfer(own.envelopes.values, own.fit().weights, given.fit().weights, seed=seed))
        for name, other, own, given in zip(names, names[::-1], (first, second), (second, first), strict=True)
    ]
    for result, (_, other, one) in zip((first, second), transfers, strict=True):
        measures += measures_of(result.labels, {"VAF with the other's weights": one.borrowed}, variant=other)
    reconstruction = Table(
        "One reconstructed with the other's weights",
        ("EMG of", "Weights of", "VAF (%)", "With its own weights (%)", "By chance (%)"),
        tuple((name, other, 100 * t.borrowed, 100 * t.own, 100 * t.chance) for name, other, t in transfers),
    )
    mean = alike.cosines.mean()
    counts = f"{names[0]} has {words.synergies(first.rank)} and {names[1]} has {second.rank}"
    if first.rank == second.rank:
        counts = f"{names[0]} and {names[1]} each have {words.synergies(first.rank)}"
    lead = (
        f"{counts}; their weights are {'more' if mean > alike.chance_of_mean else 'not clearly more'} alike "
        f"than chance (mean similarity {mean:.2f}; shuffled muscles reach {alike.chance_of_mean:.2f}). "
        + _difference_in_words(change, differ)
    )
    notes = [f"{name}: {text}" for name, r in zip(names, (first, second), strict=True) for text in r.cautions]
    cautions = []
    if min(map(len, cycles)) < _FEW_CYCLES and not differ:
        cautions.append(
            f"{names[0]} has {words.cycles(len(cycles[0]))} and {names[1]} has {len(cycles[1])}. With fewer "
            f"than {_FEW_CYCLES} in each, a difference is easily missed."
        )
    if first.cycle_axis != second.cycle_axis:
        cautions.append("The two were cut into cycles in different ways, so their timing cannot be compared.")
    if alike.chance > _HIGH_CHANCE:
        notes.append(
            f"With these {len(data.muscles)} muscles, a shuffled synergy can reach a similarity of "
            f"{alike.chance:.2f}, so a single pair that is not above chance need not differ."
        )
    methods = (
        f"{data.described} Synergies were matched by optimal assignment on the cosine similarity of their "
        "weights. Chance is the 95th percentile of the similarities, or their mean, when the muscles in "
        "the second set are shuffled (1,000 times). Each set's EMG was also reconstructed by non-negative "
        "least squares from the other's weights, and from 100 shuffles of them (95th percentile). Delay is "
        "the shift that best lines up the mean activations. The two differ if one has a combination of "
        f"muscles outside the span of the other's synergies that is worth {least:g} % of its variance or "
        "more, with p ≤ 0.05 when their cycles are dealt at random into two sets of the same sizes."
        + ("" if same_electrodes else f" {GAINS_IN_WORDS}")
    )
    chart = _pairs_chart(alike, pairs, series, synergies, first)
    blocks = (chart, matched, _matrix_chart(alike, names, synergies), reconstruction)
    common = " · ".join(
        _level_name(project.study, wanted[0], field)
        for field in _FIELDS
        if field not in differences and level_of(wanted[0], field)
    )
    title = f"How alike: {names[0]} and {names[1]}" + f" · {common}" * bool(common)
    return ComparisonResult(
        title, lead, data.warnings + cautions, blocks, methods, measures, differ, data.notes + notes
    )


def _difference_in_words(change: MeasuredChange, differ: bool) -> str:
    if differ:
        return (
            "They differ: one uses a combination of muscles that the other's synergies cannot make "
            f"({change.size:.1f} points of VAF, {p_phrase(change.p)})."
        )
    if change.least_p > ALPHA:
        return "There are too few cycles to tell whether they differ."
    return "No clear difference between them is found."


def _synergy_names(project: Project, result: Result) -> dict[int, str]:
    """By column, with the names and in the order of the Synergies panel.

    A result that was fitted again, on another scale or fewer muscles, takes those of the stored one.
    """
    stored = next((project.result(u) for u in plan(project.study).units if u.labels == result.labels), None)
    if stored and stored.rank == result.rank and (rows := common_rows(stored, result)):
        own = match(stored.fit().weights[rows[0]], result.fit().weights[rows[1]])[1]
        return {int(own[style.index]): style.name for style in synergy_styles(project, stored)}
    return {style.index: style.name for style in synergy_styles(project, result)}


def _level_name(study: Study, labels: Labels, field: str) -> str:
    level = leg_title(study, labels.subject, labels.side) if field == "side" else level_of(labels, field)
    return level or f"No {field}"


def _matched_table(
    alike: Similarity,
    pairs: Sequence[tuple[int, int]],
    series: Sequence[list[Series]],
    names: Sequence[str],
    synergies: Sequence[dict[int, str]],
    first: Result,
    second: Result,
) -> tuple[Table, list[Measure]]:
    rows, measures = [], []
    for a, b in pairs:
        cosine = float(alike.matrix[a, b])
        one, other = series[0][a].activations.mean(axis=0), series[1][b].activations.mean(axis=0)
        timing = float(cosine_matrix(one[:, None], other[:, None])[0, 0])
        delay = delay_percent(one, other, circular=first.activity != "movement")
        rows.append((synergies[0][a], synergies[1][b], cosine, cosine > alike.chance, timing, delay))
        values = {"Weight similarity": cosine, "Activation similarity between": timing}
        measures += measures_of(
            second.labels, values, synergy=f"Pair {len(rows)}", variant=f"Against {names[0]}"
        )
    columns = (
        *(f"Synergy ({name})" for name in names),
        "Weight similarity",
        "Above chance",
        "Activation similarity",
        f"Delay in {names[1]} ({first.cycle_axis})",
    )
    return Table("Similarity of each pair", columns, tuple(rows)), measures


def _pairs_chart(
    alike: Similarity,
    pairs: Sequence[tuple[int, int]],
    series: Sequence[list[Series]],
    synergies: Sequence[dict[int, str]],
    first: Result,
) -> Chart:
    shown = [
        ([series[0][a], series[1][b]], f"{both}: similarity {alike.matrix[a, b]:.2f}")
        for a, b in pairs
        for both in [" with ".join(dict.fromkeys((synergies[0][a], synergies[1][b])))]
    ]
    for own, named, paired in zip(series, synergies, (alike.first, alike.second), strict=True):
        shown += [
            ([own[index]], f"{name} of {own[index].label}: no partner")
            for index, name in named.items()
            if index not in paired
        ]
    rows = [
        (weight_plot(both, first.envelopes.muscles, title), activation_plot(both, first.cycle_axis))
        for both, title in shown
    ]
    caption = "Weights have length 1. Lines are mean activations, and bands one SD over cycles."
    return synergy_chart(rows, "Matched synergies", caption)


def _matrix_chart(alike: Similarity, names: Sequence[str], synergies: Sequence[dict[int, str]]) -> Chart:
    y, x = (Axis(name, categories=tuple(own.values())) for name, own in zip(names, synergies, strict=True))
    matrix = alike.matrix[np.ix_(list(synergies[0]), list(synergies[1]))]
    plot = Plot((Heatmap(matrix, 0, 1, label="Similarity"),), x, y)
    caption = f"Cosine of the weights: 1 is identical. Chance for one matched pair is {alike.chance:.2f}."
    return Chart(
        ((plot,),), "Every synergy against every other", caption, row_height_mm=30 + 6 * len(alike.matrix)
    )


QUESTION = CompareQuestion(
    "How alike are these two?",
    "Matches the synergies of two legs, visits, conditions or people, and sets their likeness against "
    "chance.",
    ask,
    answer,
)
