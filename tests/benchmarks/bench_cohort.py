"""A study the size of Jacobs's, from C3D files to chosen ranks, then opened and saved. Linux only.

An argument keeps the project at that path, for `bench_window`.
"""

import os
import sys
import tempfile
import threading
import time
from collections import Counter
from contextlib import contextmanager, suppress
from dataclasses import replace
from itertools import product
from multiprocessing import active_children
from pathlib import Path
from types import SimpleNamespace

import numpy as np

from emgsynergy_gui.analysis.simulation.gait import gait_synergies
from emgsynergy_gui.project.project import Project
from emgsynergy_gui.project.recipes import find_recipe
from emgsynergy_gui.project.storage.saving import open_project, save_project
from emgsynergy_gui.project.study import Study
from emgsynergy_gui.workflow.importing.import_files import import_files, with_imported
from emgsynergy_gui.workflow.statistics.measures import gather_measures
from emgsynergy_gui.workflow.synergies.running import analyse_study, current_results
from tests.benchmarks.walk_files import write_c3d

PEOPLE, VISITS, TRIALS = 8, 3, 20


def write_study(folder):
    rng = np.random.default_rng(0)
    sheet = ["file,subject,visit,condition"]
    for person in range(1, PEOPLE + 1):
        legs = {"right": gait_synergies(10, rng)}
        for visit, trial in product(range(1, VISITS + 1), range(1, TRIALS + 1)):
            path = write_c3d(folder / f"p{person}_v{visit}_t{trial}.c3d", legs, strides=54, seed=rng)
            sheet.append(
                f"{path.name},Person {person},Visit {visit},{'Powered' if trial > 5 else 'Unpowered'}"
            )
    (folder / "trials.csv").write_text("\n".join(sheet), encoding="utf-8")
    return folder / "trials.csv"


def resident_bytes():
    """Of this process and its workers together."""
    pages = 0
    for pid in (os.getpid(), *(child.pid for child in active_children())):
        with suppress(OSError):
            pages += int(Path(f"/proc/{pid}/statm").read_text(encoding="ascii").split()[1])
    return pages * os.sysconf("SC_PAGE_SIZE")


@contextmanager
def timed(name, target=""):
    took = SimpleNamespace(seconds=None)
    peak, done = 0, threading.Event()

    def watch():
        nonlocal peak
        while True:
            peak = max(peak, resident_bytes())
            if done.wait(0.1):
                return

    (watcher := threading.Thread(target=watch)).start()
    started = time.perf_counter()
    try:
        yield took
    finally:
        took.seconds = time.perf_counter() - started
        done.set()
        watcher.join()
    print(f"{name:42} {took.seconds:7.2f} s {peak / 1e9:5.2f} GB   {target}", flush=True)


def main(folder):
    os.environ["EMGSYNERGY_HOME"] = str(folder / "home")
    sheet = write_study(folder)
    path = Path(sys.argv[1]) if len(sys.argv) > 1 else folder / "study.emgsyn"
    project = Project(Study(recipe=find_recipe("jacobs-2018")))
    with timed(f"{PEOPLE * VISITS * TRIALS} trials, from files to chosen ranks", "target: 180 s, 2 GB"):
        with timed("  import and electrode check") as importing:
            project = project.with_study(with_imported(project.study, import_files(project, [sheet]).trials))
        with timed("  analysis") as analysing:
            analyse_study(project)
    print(f"Import over analysis: {importing.seconds / analysing.seconds:.2f}   target: below 1")
    print("Ranks chosen:", dict(Counter(result.rank for result in current_results(project))))
    with timed("First save"):
        save_project(project, path)
    project.store.close()
    with timed("Open, and find every result current", "target: 2 s"):
        project = open_project(path)
        assert not project.pending_units
    with timed("Gather the fits, for Statistics' first answer"):
        gather_measures(project, fits_only=True)
    with timed("Gather all the measures for Statistics", "target: 3 s"):
        gather_measures(project)
    first = project.study.trials[0]
    study = project.study.with_trials([first.id], lambda trial: replace(trial, name="Renamed"))
    with timed("Save a small edit", "target: 1 s"):
        save_project(project.with_study(study), path)
    project.store.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
