"""The simulated patient's clinical report, in a new process and then again."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from emgsynergy_gui.project.storage.saving import open_project, save_project
from emgsynergy_gui.workflow.examples import example_project


def time_reports(path):
    project = open_project(path)
    for name in ("First report, with its imports", "Second report"):
        started = time.perf_counter()
        from emgsynergy_gui.reports.export.exports import write_report
        from emgsynergy_gui.reports.report import ReportOptions

        write_report(project, path.with_suffix(".pdf"), ReportOptions("clinical"))
        print(f"{name:32} {time.perf_counter() - started:5.2f} s   target: 5 s")
    project.store.close()


def main(folder):
    os.environ["EMGSYNERGY_HOME"] = str(folder)
    project = example_project("clinic")
    save_project(project, folder / "clinic.emgsyn")
    project.store.close()
    subprocess.run([sys.executable, "-m", __spec__.name, str(folder / "clinic.emgsyn")], check=True)


if __name__ == "__main__":
    if len(sys.argv) > 1:
        time_reports(Path(sys.argv[1]))
    else:
        with tempfile.TemporaryDirectory() as scratch:
            main(Path(scratch))
