"""The simulated example studies, as projects and as files."""

import csv
import json
from dataclasses import replace
from importlib import import_module
from pathlib import Path

import numpy as np

from ..analysis.progress import Progress, no_progress, part_of
from ..analysis.recipe import Recipe
from ..analysis.recording import Recording
from ..analysis.simulation.study import SimulatedStudy, SimulatedTrial
from ..project.folders import replacing, safe_file_name
from ..project.project import Project
from ..project.recipes import find_recipe, write_recipe
from ..project.storage.saving import save_project
from ..project.study import Study
from .clinical.references import reference_from_group
from .example_list import find_example
from .importing.trials import make_trial
from .synergies.running import analyse_study


def simulate(name: str, seed: int = 0) -> SimulatedStudy:
    module = import_module(f"..analysis.simulation.examples.{find_example(name).name}", __package__)
    return module.build(seed)


def _recipe(simulated: SimulatedStudy) -> Recipe:
    return find_recipe(simulated.recipe_name).with_choices(**simulated.recipe_changes)


def _labelled_recording(trial: SimulatedTrial) -> Recording:
    """Puts each cycle's condition on the event that begins it."""
    conditions = iter(trial.cycle_conditions)
    events = tuple(
        replace(event, condition=next(conditions, "")) if event.kind in ("onset", "foot_strike") else event
        for event in sorted(trial.recording.events, key=lambda event: event.time_s)
    )
    return replace(trial.recording, events=events)


def project_from_simulation(simulated: SimulatedStudy, progress: Progress = no_progress) -> Project:
    project = Project(Study(recipe=_recipe(simulated)))
    trials = []
    for done, source in enumerate(simulated.trials):
        progress(done / len(simulated.trials), "")
        trial = make_trial(project, _labelled_recording(source))
        trials.append(
            replace(
                trial,
                subject=source.subject,
                group=source.group,
                visit=source.visit,
                condition=source.condition,
                order=source.order,
                simulated=True,
            )
        )
    return project.with_study(replace(project.study, trials=tuple(trials)))


def example_project(
    name: str, progress: Progress = no_progress, simulated: SimulatedStudy | None = None
) -> Project:
    example = find_example(name)
    share = 0.5 if example.controls else 1.0
    project = project_from_simulation(simulated or simulate(name), part_of(progress, 0, share))
    study = replace(project.study, title=f"{example.title} (simulated)", example=name)
    if example.controls:
        analyse_study(project, part_of(progress, share, 1))
        study = replace(
            study, reference=reference_from_group(project, example.controls, "Simulated controls")
        )
    return project.with_study(study)


def _write_rows(path: Path, rows: list[tuple[object, ...]]) -> None:
    with replacing(path) as temporary, temporary.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(rows)


def write_recording(recording: Recording, path: Path) -> None:
    """As a plain CSV, with every channel on the clock of the first."""
    times = recording.channels[0].times
    columns = [times, *(np.interp(times, channel.times, channel.samples) for channel in recording.channels)]
    names = ["time (s)", *(f"{c.label} ({c.unit})" if c.unit else c.label for c in recording.channels)]
    with replacing(path) as temporary:
        np.savetxt(
            temporary,
            np.column_stack(columns),
            ["%.6f"] + ["%.6g"] * len(recording.channels),
            delimiter=",",
            header="# Simulated by EMG Synergy; not a real person\n" + ",".join(names),
            comments="",
            encoding="utf-8",
        )


def write_example(name: str, folder: Path, seed: int = 0) -> None:
    """Recordings, their events, a trial sheet, the recipe, the planted truth, and all of it as a project."""
    simulated = simulate(name, seed)
    sheet: list[tuple[object, ...]] = [("file", "subject", "group", "visit", "condition", "order", "events")]
    for trial in simulated.trials:
        recording = _labelled_recording(trial)
        stem = safe_file_name(recording.name.removesuffix(".csv"))
        write_recording(recording, folder / f"{stem}.csv")
        events_name = f"{stem}_events.csv" if recording.events else ""
        if events_name:
            events = [(e.kind, e.side, f"{e.time_s:.6f}", e.direction, e.condition) for e in recording.events]
            _write_rows(
                folder / events_name, [("event", "side", "time_s", "direction", "condition"), *events]
            )
        sheet.append(
            (
                f"{stem}.csv",
                trial.subject,
                trial.group,
                trial.visit,
                trial.condition,
                trial.order,
                events_name,
            )
        )
    _write_rows(folder / "trials.csv", sheet)
    write_recipe(_recipe(simulated), folder / "recipe.toml")
    with replacing(folder / "truth.json") as temporary:
        temporary.write_text(json.dumps({"simulated": True, **simulated.truth}), encoding="utf-8")
    project = example_project(name, simulated=simulated)
    try:
        save_project(project, folder / "project.emgsyn")
    finally:
        project.store.close()
