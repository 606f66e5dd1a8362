"""Kills a process that edits and saves, again and again, and checks what each kill leaves.

Run as `python -m tests.project.storage.kills FOLDER`: forking is unsafe beside a test runner's threads.
"""

import json
import multiprocessing
import random
import sys
import time
from collections import Counter
from contextlib import closing, suppress
from itertools import count
from pathlib import Path

from emgsynergy_gui.project.folders import user_folder
from emgsynergy_gui.project.storage.database import journal_of
from emgsynergy_gui.project.storage.recovery import find_unsaved, keep_unsaved, recover
from emgsynergy_gui.project.storage.saving import open_project, save_project
from tests.project.storage.drives import changed, noise_project, opened, run_sql, seeds_in, with_noise

KILLS, START = (100, "fork") if sys.platform == "linux" else (10, "spawn")


def step_of(project):
    """Step n holds trials n - 2 to n, and has n as its title."""
    step = int(project.study.title)
    assert seeds_in(project) == [step - 2, step - 1, step]
    return step


def edit_and_save(paths, report):
    project = open_project(paths[0])
    report.send(("begun", 0, 0))
    for step in count(int(project.study.title) + 1):
        project = with_noise(changed(project, title=str(step), trials=project.study.trials[1:]), step, 20_000)
        keep_unsaved(project)
        which = step // 2 % 2  # so that Save alternates with Save as over an existing file
        report.send(("saving", step, which))
        save_project(project, paths[which])
        report.send(("saved", step, which))
        keep_unsaved(project, modified=False)


def kill_after(paths, delay_s):
    """What the process had reported when it died. With no delay, it dies after four saves."""
    context = multiprocessing.get_context(START)
    reader, writer = context.Pipe(duplex=False)
    process = context.Process(target=edit_and_save, args=(paths, writer), daemon=True)
    process.start()
    writer.close()
    reports = [reader.recv() for _ in range(9 if delay_s is None else 1)]
    time.sleep(delay_s or 0)
    assert process.is_alive()
    process.kill()
    process.join()
    with suppress(EOFError, OSError):
        while True:
            reports.append(reader.recv())
    return reports


def check(paths, steps, reports, tally):
    """Gives the step that each file now holds."""
    doing, last_step, last_file = reports[-1]
    tally["in a save"] += doing == "saving"
    tally["left a journal"] += any(journal_of(path).exists() for path in paths)
    tally["left a part"] += any(paths[0].parent.glob("*.part"))
    found = []
    for which, path in enumerate(paths):
        saves = [steps[which], *(step for kind, step, file in reports if (kind, file) == ("saved", which))]
        with opened(path) as project:
            found.append(step_of(project))
        assert found[-1] in (saves[-1], last_step if last_file == which else None)
        assert run_sql(path, "PRAGMA integrity_check") == [("ok",)]
    recovered = 0
    for work in find_unsaved():
        with closing((project := recover(work)).store):
            recovered = step_of(project)
        tally["recovered"] += 1
    if doing == "saving":
        assert recovered == last_step
    assert {path for path in paths[0].parent.iterdir() if path not in map(journal_of, paths)} == set(paths)
    assert not list(user_folder("unsaved").glob("*.work*"))
    return found


def main(folder):
    paths, steps = [folder / "a.emgsyn", folder / "b.emgsyn"], [3, 3]
    with closing((project := changed(noise_project(1, 2, 3), title="3")).store):
        for path in paths:
            save_project(project, path)
    started = time.perf_counter()
    reports = kill_after(paths, None)
    span_s = (time.perf_counter() - started) * 0.75
    steps = check(paths, steps, reports, Counter())
    rng, tally = random.Random(0), Counter()
    for _ in range(KILLS):
        steps = check(paths, steps, kill_after(paths, rng.uniform(0, span_s)), tally)
        tally["kills"] += 1
    print(json.dumps(tally))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
