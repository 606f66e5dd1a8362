"""How soon the window appears and answers. It needs a display; on Linux, run it under `xvfb-run`.

An argument names a large project, as `bench_cohort` keeps one, to open and browse as well.
"""

import os
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import median

import numpy as np
from PySide6.QtCore import QEventLoop, QPoint, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog

from emgsynergy_gui import app
from emgsynergy_gui.analysis.simulation.gait import simulate_gait
from emgsynergy_gui.project.project import Project
from emgsynergy_gui.views.docks import PANELS
from emgsynergy_gui.views.main_window import MainWindow
from tests.benchmarks.walk_files import write_c3d
from tests.studies import with_recording
from tests.views.plots import mouse

FRAMES = 60

_UNTIL_PAINTED = """
import os
from emgsynergy_gui import cli
from emgsynergy_gui.views.start_page import Card
Card.paintEvent = lambda *_: os._exit(0)
cli.main([])
"""


def time_start():
    started = time.perf_counter()
    subprocess.run([sys.executable, "-c", _UNTIL_PAINTED], check=True)
    return time.perf_counter() - started


def pause(seconds):
    loop = QEventLoop()
    QTimer.singleShot(round(1000 * seconds), loop.quit)
    loop.exec()


def measure(window, name, action, target=""):
    """From `action` until all is done and painted, and the longest gap between turns of the event loop."""
    loop, ticks, idle = QEventLoop(), [(time.perf_counter(), time.thread_time())], 0

    def tick():
        nonlocal idle
        ticks.append((time.perf_counter(), time.thread_time()))
        # Keeping the unsaved work goes on behind the scenes; nobody waits for it.
        idle = 0 if window.session.jobs.count - window.session.jobs.is_active("keep") else idle + 1
        if idle == 4:
            loop.quit()

    timer = QTimer(interval=5, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(tick)
    timer.start()
    action()
    loop.exec()
    timer.stop()
    # On a busy machine, only the window's own CPU time says anything.
    stall, own = 1000 * np.diff(ticks, axis=0).max(axis=0)
    stalls = f"longest stall {stall:4.0f} ms ({own:.0f} by CPU time)"
    print(f"{name:36} {ticks[-1][0] - ticks[0][0]:6.2f} s   {stalls}   {target}", flush=True)
    pause(0.6)


def show_each_panel(window):
    for spec in PANELS[1:]:
        measure(window, f"  show {spec.title}", window.commands[f"show_{spec.name}"].trigger)


def clinic_visit(window, folder):
    paths = [write_c3d(folder / f"walk{seed}.c3d", strides=6, seed=seed) for seed in range(5)]
    measure(window, "Import 5 trials of both legs", lambda: window.flow.take(paths))
    measure(window, "Analyse, to plots", window.commands["analyse"].trigger, "target: 1 s")
    side = window.panel("synergies").overview.sides[0]
    for rank in (3, 6):
        measure(window, f"Switch to rank {rank}", partial(side.choose_rank, rank), "target: 0.25 s")
    QFileDialog.getSaveFileName = lambda *_: (str(folder / "report.pdf"), "")
    measure(window, "Open the export dialog", window.commands["export"].trigger)
    measure(window, "Export the PDF", QApplication.activeModalWidget().save_button.click)
    assert (folder / "report.pdf").exists()
    show_each_panel(window)


def frame_rate(name, frame):
    """A frame is one mouse event and the repaint that it causes."""
    times, cpu = [], time.thread_time()
    for number in range(FRAMES):
        started = time.perf_counter()
        frame(number)
        QApplication.processEvents()
        times.append(time.perf_counter() - started)
    rates = (
        f"{FRAMES / sum(times):4.0f} frames a second ({FRAMES / (time.thread_time() - cpu):.0f} by CPU time)"
    )
    print(f"{name:36} {rates}, slowest {1000 * max(times):.0f} ms   target: 30", flush=True)


def ten_minutes(window):
    walk = simulate_gait(strides=round(600 / 1.1), rate_hz=2000, stored_events=False).recording
    project, total_s = with_recording(Project(), walk), walk.channels[0].end_s
    window.show_panel("segmentation")
    measure(window, "Show 10 min, 16 muscles at 2 kHz", lambda: window.session.replace_project(project))
    panel = window.panel("segmentation")
    traces = panel.traces
    # The middle button pans even where it comes down on an event.
    place, middle = QPoint(traces.width() // 2, 100), Qt.MouseButton.MiddleButton
    on_window = window.windowHandle(), middle, mouse.PLAIN, traces.mapTo(window, place)
    for width_s in (0.2, 2, 12, 30, 60, 0.95 * total_s):
        traces.show_times((total_s - width_s) / 2, (total_s + width_s) / 2)
        before = traces.view
        QTest.mousePress(*on_window)
        frame_rate(
            f"  pan, {width_s:.3g} s in view", lambda n: mouse.move(traces, place + QPoint(5 + n % 9, 0))
        )
        assert traces.view != before
        QTest.mouseRelease(*on_window)
    frame_rate(
        "  zoom in and out", lambda n: mouse.wheel(traces, place, 1 if n < FRAMES / 2 else -1, mouse.CTRL)
    )
    traces.show_times(100, 112)
    frame_rate("  point", lambda n: mouse.move(traces, place + QPoint(n, 0)))
    measure(window, "  follow a new threshold", lambda: panel.source_bar.threshold.setValue(60))
    measure(window, "  show the envelopes", lambda: panel.controller.choose_stage("envelope"))
    panel.controller.choose_stage("raw")


def large_project(window, path):
    session = window.session
    session.mark_saved(session.state)
    window.show_panel("synergies")
    measure(window, "Open the large project, to plots", lambda: window.flow.open(path))
    show_each_panel(window)
    window.show_panel("synergies")
    last = [session.study.trials[-1].id]
    measure(window, "Select another person", lambda: session.select(last))
    measure(
        window, "Rename a trial", lambda: session.edit_trials("", last, lambda t: replace(t, name="Last"))
    )
    measure(window, "Save", window.commands["save"].trigger, "target: 1 s")
    recipe = session.study.recipe.with_choices(factorization={"seed": 1})
    measure(
        window, "Change the recipe", lambda: session.edit("", lambda study: replace(study, recipe=recipe))
    )
    QTimer.singleShot(15_000, session.jobs.cancel_shown)
    measure(window, "Analyse it for 15 s, then cancel", window.commands["analyse"].trigger)


def main(folder):
    os.environ["EMGSYNERGY_HOME"] = str(folder / "home")
    time_start()
    print(f"{'Warm start, median of 5':36} {median(time_start() for _ in range(5)):6.2f} s   target: 1.5 s")
    print("Target for every stall: 200 ms")

    def use():
        (window,) = (each for each in QApplication.topLevelWidgets() if isinstance(each, MainWindow))
        try:
            pause(4)  # as long as choosing the files takes
            clinic_visit(window, folder)
            ten_minutes(window)
            if len(sys.argv) > 1:
                large_project(window, Path(sys.argv[1]))
        finally:
            window.close_without_asking()

    application = QApplication([])
    QTimer.singleShot(0, application, use)
    app.run([])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
