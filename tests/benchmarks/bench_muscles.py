"""How often the timing sentences are said of healthy people, and how often they find a planted fault."""

import os
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np

from emgsynergy_gui.analysis.gait.groups import CALF, TIBIALIS, VASTI, MuscleGroup
from emgsynergy_gui.project.project import Project
from emgsynergy_gui.project.recipes import default_recipe
from emgsynergy_gui.project.study import Study
from emgsynergy_gui.workflow.clinical.references import make_reference
from emgsynergy_gui.workflow.importing.import_files import import_files, with_imported
from emgsynergy_gui.workflow.muscles.timing import leg_timing
from emgsynergy_gui.workflow.synergies.running import analyse_study, current_results


def earlier(percent):
    return lambda cycles: np.roll(cycles, -percent, axis=-1)


def held(start, end, share):
    """At least `share` of the mean cycle's peak, from `start` to `end` per cent of the cycle."""
    phase = (np.arange(101) >= start) & (np.arange(101) <= end)
    return lambda cycles: np.maximum(cycles, share * cycles.mean(axis=0).max() * phase)


def silent(start, end):
    phase = (np.arange(101) >= start) & (np.arange(101) <= end)
    return lambda cycles: np.where(phase, cycles.mean(axis=0).min(), cycles)


ALL = MuscleGroup("all muscles", ("",))
PLANTED = {
    "Calf a quarter of a stride early": (CALF, "early", earlier(25)),
    "Calf 15 % of a stride early": (CALF, "early", earlier(15)),
    "Calf 10 % of a stride early": (CALF, "early", earlier(10)),
    "Calf at 70 % of its peak in swing": (CALF, "prolonged", held(55, 88, 0.7)),
    "Calf at 40 % of its peak in swing": (CALF, "prolonged", held(55, 88, 0.4)),
    "Calf silent from 25 to 55 % of the cycle": (CALF, None, silent(25, 55)),
    "Tibialis anterior silent in swing": (TIBIALIS, "absent", silent(55, 92)),
    "Vasti at 70 % of their peak to late stance": (VASTI, "prolonged", held(10, 52, 0.7)),
    "Vasti at 40 % of their peak to late stance": (VASTI, "prolonged", held(10, 52, 0.4)),
}


def analysed(sheets, *, each_walk=False):
    recipe = default_recipe().with_choices(factorization={"restarts": 1, "highest_rank": 5})
    project = Project(Study(recipe=recipe))
    for sheet in sheets:
        found = import_files(project, [sheet])
        project = project.with_study(with_imported(project.study, found.trials, found.rows))
    if each_walk:
        trials = tuple(replace(trial, condition=trial.name) for trial in project.study.trials)
        project = project.with_study(replace(project.study, trials=trials))
    analyse_study(project, workers=1)
    return project, current_results(project)


def with_fault(result, group, plant):
    envelopes = result.envelopes
    cycles = envelopes.by_cycle().copy()
    for row in group.rows([muscle.muscle for muscle in envelopes.muscles]):
        cycles[:, row] = plant(cycles[:, row])
    return replace(result, envelopes=replace(envelopes, values=np.hstack(list(cycles))))


def false_alarms(project, results):
    timings = [timing for result in results if (timing := leg_timing(project, result)) and timing.judged]
    return Counter(
        legs=len(timings),
        sentences=sum(bool(timing.findings) for timing in timings),
        swapped=sum(timing.fits_other_leg for timing in timings),
        no_bursts=sum(any(not muscle.on for muscle in timing.muscles) for timing in timings),
    )


def detected(project, results, group, fault, plant):
    """How many legs get this sentence (any about the group, for None), and how many were tried."""
    legs = [result for result in results if group.name in leg_timing(project, result).judged]
    found = (leg_timing(project, with_fault(result, group, plant)).findings for result in legs)
    return sum(any(f.group == group.name and fault in (f.fault, None) for f in own) for own in found), len(
        legs
    )


def main():
    default = Path(__file__).resolve().parents[3] / "shared" / "recordings"
    people = Path(os.environ.get("EMGSYNERGY_RECORDINGS", default)) / "people"
    sheets = [people / name / "trials.csv" for name in ("children", "adult")]
    project, results = analysed(sheets)
    # Each child is left out of the controls that they are compared with.
    children = [result for result in results if result.labels.subject != results[-1].labels.subject]
    controls = project.with_study(replace(project.study, reference=make_reference(project, children, "")))
    print(f"{len({result.labels.subject for result in results})} healthy people, {len(results)} legs")
    print("By the guide:", dict(false_alarms(project, results)))
    print("Against the children:", dict(false_alarms(controls, results)))
    print("Each walk alone, by the guide:", dict(false_alarms(*analysed(sheets, each_walk=True))))
    print("\n| Planted in the envelopes | By the guide | Against controls |\n|---|---|---|")
    for words, planted in PLANTED.items():
        counts = ("{} of {}".format(*detected(one, results, *planted)) for one in (project, controls))
        print(f"| {words} | {' | '.join(counts)} |")
    swapped = (leg_timing(project, with_fault(r, ALL, earlier(50))) for r in results)
    print(f"Sides swapped: {sum(timing.fits_other_leg for timing in swapped)} of {len(results)}")


if __name__ == "__main__":
    main()
