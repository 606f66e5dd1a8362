"""Redraws the manual's pictures from the simulated examples. Needs a display of 1366×768, and pdftoppm."""

import os
import subprocess
import tempfile
from pathlib import Path

from PIL import Image
from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QApplication, QDialog, QWizard

from emgsynergy_gui.reports.export.exports import write_report
from emgsynergy_gui.reports.report import ReportOptions
from emgsynergy_gui.views.main_window import MainWindow
from emgsynergy_gui.views.theme import apply_theme

IMAGES = Path(__file__).parents[1] / "images"


def pause(milliseconds: int) -> None:
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


def settle(window: MainWindow) -> None:
    for _ in range(3):
        pause(150)
        while window.session.jobs.busy:
            pause(20)


def shrink(path: Path) -> None:
    with Image.open(path) as picture:
        smaller = picture.convert("RGB").quantize(256, Image.Quantize.MEDIANCUT, dither=Image.Dither.NONE)
    smaller.save(path, optimize=True)


def photograph(window: MainWindow, name: str, dialog: QDialog | None = None) -> None:
    settle(window)
    (dialog or window).grab().save(str(IMAGES / f"{name}.png"))
    shrink(IMAGES / f"{name}.png")


def open_example(window: MainWindow, name: str) -> None:
    window.session.mark_saved(window.session.state)
    window.flow.open_example(name)
    settle(window)


def main(scratch: Path) -> None:
    os.environ["EMGSYNERGY_HOME"] = str(scratch)
    IMAGES.mkdir(exist_ok=True)
    apply_theme("light")
    window = MainWindow()
    window.resize(1366, 768)
    window.show()
    photograph(window, "start")
    open_example(window, "electrodes")
    photograph(window, "electrodes")
    open_example(window, "clinic")
    write_report(window.session.project, scratch / "report.pdf", ReportOptions("clinical"))
    first_page = ["pdftoppm", "-png", "-r", "96", "-singlefile", scratch / "report.pdf", IMAGES / "report"]
    subprocess.run(list(map(str, first_page)), check=True)
    shrink(IMAGES / "report.png")
    window.session.select(trial.id for trial in window.session.study.trials[:3])
    for name in ("segmentation", "muscles", "synergies"):
        window.show_panel(name)
        photograph(window, name)
    for command, name in (("processing", "wizard"), ("label", "study")):
        window.commands[command].trigger()
        settle(window)
        dialog = next(dialog for dialog in window.findChildren(QDialog) if dialog.isVisible())
        if isinstance(dialog, QWizard):
            dialog.next()
        photograph(window, name, dialog)
        dialog.reject()
    open_example(window, "centre_out")
    photograph(window, "tuning")
    open_example(window, "jacobs")
    window.panel("compare").run_button.click()  # type: ignore[attr-defined]
    photograph(window, "compare")
    open_example(window, "banks")
    window.show_panel("statistics")
    photograph(window, "statistics")
    window.close_without_asking()


if __name__ == "__main__":
    application = QApplication([])
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
