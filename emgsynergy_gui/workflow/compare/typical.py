"""What is typical of this group? Synergies clustered across people."""

from collections.abc import Sequence
from statistics import median_high

import numpy as np

from ...analysis.comparison.chance import ALPHA
from ...analysis.comparison.clustering import cluster_people
from ...analysis.comparison.similarity import Agreement, agreement
from ...analysis.errors import InputError
from ...analysis.progress import Progress, part_of
from ...analysis.words import visit_title
from ...charts.chart import Axis, Chart, Heatmap, Plot, palette_color
from ...charts.section import Block, Cell, Table
from ...project.project import Project
from ...project.results import Result
from ...project.study import Measure, Study
from . import words
from .choosing import ask_groups, everyone_in_groups, is_chosen, levels, narrow, study_labels, titled
from .figures import (
    Series,
    activation_plot,
    main_muscles,
    series_of,
    synergy_chart,
    weight_plot,
    weights_table,
)
from .gathering import gather_results, measures_of, people_notes
from .question import CompareQuestion, ComparisonResult
from .settings import Form, Settings


def ask(study: Study, form: Form) -> None:
    labels = narrow(form, study, ask_groups(form, study_labels(study)), "visit", "condition", "side")
    subjects = levels(labels, "subject")
    if len(subjects) < 2:
        raise InputError(
            "This question needs two people or more.",
            f"There is only one: {subjects[0]}.",
            "Give each person's trials their own subject label under “Label trials…”, or import more people.",
            place="study",
        )
    tooltip = "The same number for everyone, or the number that each has in the Synergies panel."
    form.number("rank", "Synergies", tooltip, 0, (0, 16), "Each their own")
    form.advanced = True
    tooltip = "The cosine with its cluster's mean that every synergy must reach. Higher gives more clusters."
    form.number("similarity", "Least similarity", tooltip, 0.8, (0.5, 0.99))


def answer(project: Project, settings: Settings, progress: Progress) -> ComparisonResult:
    data, results = gather_results(
        project,
        lambda labels: is_chosen(project.study, labels, settings),
        settings["rank"],
        part_of(progress, 0, 0.8),
    )
    if len(results) < 2:
        raise InputError(
            "Only one person has cycles left to analyse.", "", "Analyse to see why.", place="synergies"
        )
    clusters = cluster_people(
        [result.fit().weights for result in results],
        least=settings["similarity"],
        seed=data.recipe.factorization.seed,
        progress=part_of(progress, 0.8, 1),
    )
    members = [(person, one) for person, result in enumerate(results) for one in series_of(result)]
    found = []
    for cluster in range(clusters.centroids.shape[1]):
        held = np.flatnonzero(clusters.labels == cluster)
        cosines = np.full(len(results), np.nan)
        cosines[[members[index][0] for index in held]] = clusters.cosines[held]
        weights = np.vstack([members[index][1].weights for index in held])
        found.append(
            (weights, np.array([members[index][1].activations.mean(axis=0) for index in held]), cosines)
        )
    alike = agreement([result.fit().weights for result in results], seed=data.recipe.factorization.seed)
    half = len(results) / 2

    def is_typical(count: int) -> bool:
        return alike.p <= ALPHA and count >= max(half, 2)

    found.sort(key=lambda c: (0, c[1].mean(axis=0).argmax()) if is_typical(len(c[0])) else (1, -len(c[0])))
    subjects = [result.labels.subject for result in results]
    names = [f"Cluster {number}" for number in range(1, len(found) + 1)]
    plots = []
    rows: list[tuple[Cell, ...]] = []
    measures: list[Measure] = []
    for index, (name, (weights, activations, cosines)) in enumerate(zip(names, found, strict=True)):
        series = [Series(weights, activations, palette_color(index))]
        title = f"{name}: {len(weights)} of {len(results)} people"
        if len(weights) > 1:
            traces = activation_plot(series, results[0].cycle_axis, singles=True)
            plots.append((weight_plot(series, data.muscles, title, series[0].color), traces))
        lacking = [subject for subject, cosine in zip(subjects, cosines, strict=True) if np.isnan(cosine)]
        main = main_muscles(weights.mean(axis=0), data.muscles)
        mean = float(np.nanmean(cosines)) if len(weights) > 1 else None
        rows.append((name, len(weights), is_typical(len(weights)), main, mean, words.listed(lacking, 10)))
        for result, cosine in zip(results, cosines, strict=True) if len(weights) > 1 else ():
            measures += measures_of(result.labels, {"Similarity to group mean": cosine}, synergy=name)
    columns = ("Cluster", "People", "Typical", "Main muscles", "Mean similarity", "Who lacks it")
    caption = (
        "Bars and thick lines are means; dots and thin lines are people. One person's clusters are not drawn."
    )
    blocks: list[Block] = (
        [synergy_chart(plots, "Synergies found in several people", caption)] if plots else []
    )
    blocks += [
        Table("Clusters", columns, tuple(rows)),
        _who_has_which(
            np.array([cosines for _, _, cosines in found]), names, subjects, settings["similarity"]
        ),
        weights_table(
            ("Cluster", "Person"),
            [
                ((name, subjects[person]), row)
                for name, (weights, _, cosines) in zip(names, found, strict=True)
                for person, row in zip(np.flatnonzero(~np.isnan(cosines)), weights, strict=True)
            ],
            data.muscles,
        ),
    ]
    typical = sum(is_typical(len(weights)) for weights, _, _ in found)
    universal = sum(len(weights) == len(results) for weights, _, _ in found)
    lead = _lead(len(results), typical, universal, len(found) - typical, alike)
    everyone = everyone_in_groups(project.study, settings)
    why = "without the chosen visit, condition or side"
    notes = data.notes + people_notes(project.study, everyone, subjects, settings, why)
    warnings = list(data.warnings)
    if unmet := [r.labels.subject for r in results if r.rank == r.choice.rank and not r.choice.met]:
        warnings.append(f"No number of synergies met the recipe's rule for {words.listed(unmet)}.")
    warnings += _uneven_ranks(results)
    methods = (
        f"{data.described} Everyone's weights were clustered by k-means on the unit sphere, with at most one "
        "synergy of a person in a cluster, and the fewest clusters that gave every synergy a cosine of "
        f"{settings['similarity']:g} or more with its cluster's mean. Main muscles have a weight above 0.35. "
        "Clusters count as typical only if a synergy is, on average, more like its nearest in each other "
        "person than in 95 % of 199 groups in which each person's muscles were shuffled."
    )
    groups = words.listed(filter(None, settings.get("groups", ())))
    about = groups, visit_title(settings.get("visit", "")), settings.get("condition")
    whom = " · ".join(filter(None, about)) or words.people(len(results))
    title = titled(f"What is typical: {whom}", settings)
    return ComparisonResult(title, lead, warnings, blocks, methods, measures, typical > 0, notes)


def _lead(people: int, typical: int, universal: int, rare: int, alike: Agreement) -> str:
    digits = 2 if abs(alike.similarity - alike.chance) >= 0.01 else 3
    figures = f"(similarity {alike.similarity:.{digits}f}; shuffled muscles reach {alike.chance:.{digits}f})"
    if alike.p > ALPHA:
        return f"No synergy is typical: these {people} people are no more alike than chance {figures}."
    if not typical:
        return f"These {people} people are more alike than chance {figures}, but no synergy is found in half."
    others = f"; {rare} more {'occurs' if rare == 1 else 'occur'} in fewer" if rare else ""
    return (
        f"{words.synergies(typical)} {'is' if typical == 1 else 'are'} typical of these {people} people "
        f"(found in at least half of them), with {universal or 'none'} found in everyone{others}. The people "
        f"are more alike than chance {figures}."
    )


def _uneven_ranks(results: Sequence[Result]) -> list[str]:
    fewest, most = min(result.rank for result in results), max(result.rank for result in results)
    if most - fewest < 3:
        return []
    enough = [next((fit.rank for fit in result.fits if fit.vaf >= 0.9), result.rank) for result in results]
    return [
        f"People have from {fewest} to {most} synergies, so one person's synergy may be split in another "
        f"and show as several clusters. Try the same number for everyone: {median_high(enough)} give at "
        "least half of them 90 % VAF."
    ]


def _who_has_which(cosines: np.ndarray, names: Sequence[str], subjects: Sequence[str], least: float) -> Chart:
    heatmap = Heatmap(cosines.T, least, 1, digits=2 if len(names) <= 16 else None, label="Similarity")
    plot = Plot((heatmap,), Axis(categories=tuple(names)), Axis(categories=tuple(subjects)))
    caption = "Each person's cosine with the cluster's mean. An empty cell: the person lacks that synergy."
    return Chart(((plot,),), "Who has which", caption, row_height_mm=min(30 + 6 * len(subjects), 200))


QUESTION = CompareQuestion(
    "What is typical of this group?",
    "Clusters everyone's synergies, and shows the mean of each cluster and who lacks it.",
    ask,
    answer,
)
