"""Writes the current format's samples: `python -m tests.project.storage.formats.make`.

All the data are simulated. A released format's samples are never made again: they stand for users' files.
"""

from contextlib import closing
from dataclasses import replace
from pathlib import Path

from emgsynergy_gui.analysis.quality.model import Limits
from emgsynergy_gui.analysis.recipe import RECIPE_FORMAT
from emgsynergy_gui.analysis.simulation.gait import gait_synergies, simulate_gait
from emgsynergy_gui.project.cycles import marked_cycles, with_cycle_edits
from emgsynergy_gui.project.people import with_person, with_visit, with_visit_order
from emgsynergy_gui.project.planning import plan
from emgsynergy_gui.project.project import Project
from emgsynergy_gui.project.recipes import write_recipe
from emgsynergy_gui.project.storage.database import FORMAT_VERSION
from emgsynergy_gui.project.storage.saving import save_project
from emgsynergy_gui.project.study import OwnColumns, Source, Study
from emgsynergy_gui.workflow.clinical.references import make_reference
from emgsynergy_gui.workflow.compare import answer_question
from emgsynergy_gui.workflow.statistics.answers import ask
from emgsynergy_gui.workflow.statistics.measures import gather_measures
from emgsynergy_gui.workflow.statistics.query import Query, fitted
from emgsynergy_gui.workflow.statistics.result_measures import MEAN
from emgsynergy_gui.workflow.synergies.running import analyse_study, current_results
from tests.studies import QUICK, with_recording

HERE = Path(__file__).parent
PATIENT = "Simulated Zoë"
RECIPE = QUICK.with_choices(name="sample", smoothing={"cutoff_hz": 8})


def walk(seed, **gait):
    recording = simulate_gait(
        {"right": gait_synergies()}, strides=5, stride_s=0.9, seed=seed, **gait
    ).recording
    # As a C3D file's are, so that they are stored narrow.
    channels = tuple(replace(c, samples=c.samples.astype("f4").astype("f8")) for c in recording.channels)
    return replace(recording, channels=channels)


def reference():
    controls = Project(Study(recipe=RECIPE))
    for number in range(6):
        controls = with_recording(controls, walk(10 + number), subject=f"Control {number}")
    analyse_study(controls)
    return make_reference(controls, current_results(controls), "Simulated controls")


def edited_project():
    project = Project(Study(recipe=RECIPE))
    for number in (1, 2):
        recording = walk(number, name=f"simulated visit {number}", plates=number == 1, markers=number == 1)
        labels = {"subject": PATIENT, "group": "Patient", "visit": f"Visit {number}", "condition": "Barefoot"}
        project = with_recording(project, recording, sources=(Source(f"{number}.c3d", "gone"),), **labels)
    first, second = project.study.trials
    first = with_cycle_edits(first, marked_cycles(first)[:1], included=False, reason="Stumbled")
    first = first.with_channel(first.emg[0].key, verdict="good", note="Skin prepared again")
    moved = replace(second.events[2], time_s=second.events[2].time_s + 0.01)
    second = replace(second, events=(*second.events[:2], moved, *second.events[3:]), events_edited=True)
    second = second.with_channel(second.emg[-1].key, use=False)
    study = replace(
        project.study,
        trials=(first, second),
        title="Format sample (simulated)",
        limits=Limits(mains_percent=12),
        reference=reference(),
        own_columns=OwnColumns("speeds.csv", ("Subject", "Speed"), ((PATIENT, "1.1"),)),
    )
    study = with_person(
        study, PATIENT, code="S-01", birth_year=1958, diagnosis="Stroke", affected_side="right"
    )
    study = with_visit(study, PATIENT, "Visit 1", date="2023-11-20", examiner="A. B.", walking_aids="Cane")
    study = with_visit(study, PATIENT, "Visit 2", comments="Walks without aids.")
    return project.with_study(with_visit_order(study, PATIENT, ["Visit 1", "Visit 2"]))


def main():
    project = edited_project()
    analyse_study(project)
    study = project.study
    for unit in plan(study).units:
        study = study.with_choice(unit.key, rank=3, names={3: {0: "Landing"}}, orders={3: (2, 0, 1)})
    study = study.with_answer(answer_question(project.with_study(study), "alike"))
    measures = gather_measures(project.with_study(study), person=PATIENT)
    query = fitted(measures, Query(MEAN, ("Visit",), person=PATIENT))
    study = study.with_answer(ask(study, measures, query).answer)
    with closing(project.store):
        save_project(project.with_study(study), HERE / f"project-{FORMAT_VERSION}.emgsyn")
    if not (recipe := HERE / f"recipe-{RECIPE_FORMAT}.toml").exists():
        write_recipe(RECIPE, recipe)


if __name__ == "__main__":
    main()
