"""The clinical reading: how often it speaks of healthy people, and how often it finds a planted fault.

Run `python -m tests.benchmarks.bench_reading`. It prints the tables of docs/clinical-reading.md.
The people come from the folder in EMGSYNERGY_RECORDINGS. Faults are planted in one leg's envelopes at a time.
"""

import os
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from emgsynergy_gui.analysis.clinical.group_correlation import group_rows
from emgsynergy_gui.project.project import Project
from emgsynergy_gui.project.recipes import default_recipe
from emgsynergy_gui.project.study import Study
from emgsynergy_gui.workflow.clinical.findings import project_findings, reading_of
from emgsynergy_gui.workflow.clinical.references import make_reference
from emgsynergy_gui.workflow.clinical.visits import (
    LegChange,
    changes_over,
    occasion_from,
    occasions_of,
    rank_range,
    tvaf1_change,
)
from emgsynergy_gui.workflow.importing.import_files import import_files, with_imported
from emgsynergy_gui.workflow.synergies.running import analyse_study, current_results

WEIGHT_BEARERS, CALF, TIBIALIS, HAMSTRINGS = range(4)
# Each is from another laboratory, and none is described as a patient.
OTHER_LABS = (
    "people/adult/trials.csv",
    "treadmill/walk.csv",
    "c3d/bts_walk.c3d",
    "c3d/motion_analysis_walk.c3d",
    "c3d/blank_labels_walk.c3d",
    "c3d/codamotion_walk.c3d",
)


def analysed(path):
    project = Project(Study(recipe=default_recipe()))
    events = path.with_name("walk_cycles.csv") if path.parent.name == "treadmill" else None
    project = project.with_study(
        with_imported(project.study, import_files(project, [path], events=events).trials)
    )
    analyse_study(project, workers=1)
    return project


def merged(cycles, rows, groups, share):
    """The groups' muscles follow one envelope in this share of their activity."""
    common = np.mean([cycles[:, rows[group]].mean(axis=1) for group in groups], axis=0)
    for row in (row for group in groups for row in rows[group]):
        cycles[:, row] = (1 - share) * cycles[:, row] + share * common / common.max()


FULL_MERGE = partial(merged, groups=(WEIGHT_BEARERS, CALF), share=1)
FAULTS = {
    "Calf merged with quadriceps": ("merged", FULL_MERGE),
    "Calf half merged with quadriceps": ("merged", partial(merged, groups=(WEIGHT_BEARERS, CALF), share=0.5)),
    "Tibialis merged with hamstrings": ("merged", partial(merged, groups=(TIBIALIS, HAMSTRINGS), share=1)),
    "Tibialis half merged with hamstrings": (
        "merged",
        partial(merged, groups=(TIBIALIS, HAMSTRINGS), share=0.5),
    ),
}


def planted(result, fault):
    """Its fits no longer apply, and no finding reads them."""
    cycles = result.envelopes.by_cycle().astype(float)
    fault(cycles, group_rows([muscle.muscle for muscle in result.envelopes.muscles]))
    values = np.concatenate(list(cycles), axis=1)
    envelopes = replace(result.envelopes, values=values / values.max(axis=1, keepdims=True))
    return replace(result, key=f"{result.key} {fault}", envelopes=envelopes)


def with_controls(project, controls, without=None):
    others = [result for result in current_results(controls) if result.labels.subject != without]
    return project.with_study(replace(project.study, reference=make_reference(controls, others, "Children")))


def subjects(project):
    return list(dict.fromkeys(trial.subject for trial in project.study.trials))


def share(outcomes):
    return f"{sum(outcomes)} of {len(outcomes)}"


def kinds(project, result, *others):
    """Of the findings about `result`, beside `others` as its other leg."""
    findings = reading_of(occasion_from(project, [result, *others]), ()).findings
    return {finding.kind for finding in findings if finding.labels == result.labels}


def by_yardstick(children, outcome):
    """`outcome(project, leg, *other_leg)` for every leg: alone, beside the other leg, and with controls."""
    columns = [], [], []
    for subject in subjects(children):
        controlled = with_controls(children, children, without=subject)
        legs = [leg.result for leg in occasions_of(children, subject)[0].legs]
        for own, other in (legs, legs[::-1]):
            columns[0].append(outcome(children, own))
            columns[1].append(outcome(children, own, other))
            columns[2].append(outcome(controlled, own, other))
    return " | ".join(map(share, columns))


def one_visit(children):
    def finds(kind, fault, project, own, *other):
        return kind in kinds(project, planted(own, fault), *other)

    print(
        "| Legs with a finding | One leg alone | With the other leg | With controls too |\n|---|---|---|---|"
    )
    print(f"| As recorded, any finding | {by_yardstick(children, lambda *legs: bool(kinds(*legs)))} |")
    for name, (kind, fault) in FAULTS.items():
        print(f"| {name} | {by_yardstick(children, partial(finds, kind, fault))} |")


def two_walks(children):
    """Each child's first and second walk, analysed apart as two visits."""
    trials = []
    for subject in subjects(children):
        own = [trial for trial in children.study.trials if trial.subject == subject]
        trials += [replace(trial, visit=f"Walk {n}") for n, trial in enumerate(own, start=1)]
    project = children.with_study(replace(children.study, trials=tuple(trials)))
    analyse_study(project, workers=1)
    changes = [
        found for subject in subjects(project) for found in changes_over(occasions_of(project, subject))
    ]

    def changed(found, result):
        occasion = occasion_from(project, [result])
        findings = reading_of(occasion, [LegChange(found.before, occasion.legs[0])]).findings
        return any(finding.kind == "change" for finding in findings)

    pairs = [(found.before.result, found.after.result) for found in changes]
    moves = [abs(tvaf1_change(*pair, project.study.reading_limits).difference) for pair in pairs]
    spans = [tuple(map(rank_range, pair)) for pair in pairs]
    print(f"\nTwo walks: tVAF1 moved by a median of {np.median(moves):.1f} points, at most {max(moves):.1f}")
    print("  change found:", share([changed(found, found.after.result) for found in changes]))
    print(
        "  with a merge planted:", share([changed(c, planted(c.after.result, FULL_MERGE)) for c in changes])
    )
    print("  same count:", share([first.rank == second.rank for first, second in pairs]))
    print("  ranges overlap:", share([a[0] <= b[1] and b[0] <= a[1] for a, b in spans]))


def main():
    folder = Path(os.environ["EMGSYNERGY_RECORDINGS"])
    children = analysed(folder / "people/children/trials.csv")
    one_visit(children)
    two_walks(children)
    for name in (*OTHER_LABS, "people/child_cp/trials.csv"):
        project = analysed(folder / name)
        cycles = [len(result.envelopes.episodes) for result in current_results(project)]
        print(f"\n{name}: legs of {cycles} cycles")
        for title, own in (("alone", project), ("against the children", with_controls(project, children))):
            print(f"  {title}:", *(f"\n    {finding.text}" for finding in project_findings(own)))


if __name__ == "__main__":
    main()
