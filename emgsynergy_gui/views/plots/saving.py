"""Saves one figure or table where the user says, off the window's thread."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from PySide6.QtCore import QCoreApplication, Qt, QTimer
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from ...analysis.errors import InputError
from ...charts.chart import Chart
from ...charts.section import Table
from ...project.folders import safe_file_name
from ...reports.export.drawing import save_chart
from ...reports.export.spreadsheets import write_csv, write_xlsx


def save_figure(parent: QWidget, chart: Chart, ending: str) -> None:
    name = chart.title or QCoreApplication.translate("saving", "Figure")
    _save(parent, name, ending, lambda path: save_chart(chart, path))


def save_picture(widget: QWidget, name: str) -> None:
    """The widget as it is on screen, as a PNG."""
    image = widget.grab().toImage()

    def write(path: Path) -> None:
        if not image.save(str(path)):
            raise InputError(
                f"{path.name} could not be saved.",
                "The folder cannot be written to, or the disk is full.",
                "Choose another folder.",
            )

    _save(widget, name, "png", write)


def save_table(parent: QWidget, table: Table, ending: str) -> None:
    name = table.title or QCoreApplication.translate("saving", "Table")
    _save(
        parent,
        name,
        ending,
        lambda path: write_csv(table, path) if ending == "csv" else write_xlsx([table], path),
    )


def ask_where(parent: QWidget, suggestion: Path) -> Path | None:
    """A path with the suggestion's ending, or None if the user gives up."""
    ending = suggestion.suffix
    title = QCoreApplication.translate("saving", "Save as")
    chosen, _ = QFileDialog.getSaveFileName(
        parent, title, str(suggestion), f"{ending[1:].upper()} (*{ending})"
    )
    if not chosen or chosen.lower().endswith(ending):
        return Path(chosen) if chosen else None
    completed = Path(chosen + ending)
    # The file dialog has not asked about replacing the completed name, so it is shown again with that name.
    return ask_where(parent, completed) if completed.exists() else completed


def _save(parent: QWidget, name: str, ending: str, write: Callable[[Path], None]) -> None:
    path = ask_where(parent, Path(f"{safe_file_name(name)}.{ending}"))
    if path is None:
        return
    # Charts appear in dialogs and panels alike, so saving one does not depend on a session's job queue.
    pool = ThreadPoolExecutor(1)
    writing = pool.submit(write, path)
    pool.shutdown(wait=False)
    window = parent.window()

    def report_failure() -> None:
        if not writing.done():
            QTimer.singleShot(50, window, report_failure)
        elif isinstance(error := writing.exception(), InputError):
            box = QMessageBox(QMessageBox.Icon.Warning, window.windowTitle(), str(error), parent=window)
            box.setTextFormat(Qt.TextFormat.PlainText)
            box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            box.open()
        else:
            writing.result()

    report_failure()
