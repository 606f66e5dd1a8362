"""The self-test's steps, in the real window. Each touches something that packaging could have left out."""

import pkgutil
import sys
import time
import warnings
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Self

import numpy as np
from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtGui import QIcon, QImage
from PySide6.QtWidgets import QApplication, QDialog, QGraphicsView, QWidget

from ..analysis.bundled import MANUAL, RESOURCES
from ..analysis.recording import Array
from ..analysis.simulation.gait import gait_synergies, simulate_gait
from ..charts.section import Table
from ..importers.mat.contents import load_contents
from ..importers.sheet import read_sheet
from ..reports.export.exports import write_report
from ..reports.export.spreadsheets import write_xlsx
from ..views.dialogs.problems import ProblemsDialog
from ..views.docks import PANELS
from ..views.main_window import MainWindow
from ..views.theme import apply_theme
from ..workflow.statistics.answers import ask
from ..workflow.statistics.measures import gather_measures
from ..workflow.statistics.query import Query, fitted
from ..workflow.statistics.result_measures import TVAF1
from ..workflow.synergies.running import analyse_study, current_results
from .self_test_files import write_c3d

_PEOPLE = 6
_PATIENCE_S = 300
# Loaded only when a user first needs them, so nothing else here would notice that one cannot be.
_LATE_LIBRARIES = (
    "bioread.reader charset_normalizer edfio h5py pandas sklearn.decomposition "
    "statsmodels.stats.diagnostic statsmodels.stats.oneway statsmodels.stats.weightstats"
)


def _expect(condition: object, fault: str) -> None:
    if not condition:
        raise RuntimeError(fault)


def drawn_pixels(panel: QWidget, kind: type) -> int:
    """How many pixels change when the plots' items of that kind are hidden. Axes and text do not count."""

    def pixels() -> Array:
        image = panel.grab().toImage().convertToFormat(QImage.Format.Format_RGB32)
        return np.frombuffer(image.constBits(), np.uint32).copy()

    views = [view for view in panel.findChildren(QGraphicsView) if view.isVisible()]
    items = [item for view in views for item in view.items() if item.isVisible() and isinstance(item, kind)]
    before = pixels()
    for item in items:
        item.hide()
    after = pixels()
    for item in items:
        item.show()
    return int((before != after).sum())


class Rehearsal:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._app = QApplication.instance() or QApplication(sys.argv[:1])
        self._faults: list[BaseException] = []
        apply_theme()
        self._window = MainWindow()
        self._session = self._window.session
        self._session.failed.connect(self._faults.append)

    def __enter__(self) -> Self:
        self._folder.mkdir()
        self._hook, sys.excepthook = sys.excepthook, lambda _kind, error, _trace: self._faults.append(error)
        return self

    def __exit__(self, *_: object) -> None:
        self._window.close_without_asking()
        sys.excepthook = self._hook

    def steps(self) -> list[tuple[str, Callable[[], object]]]:
        return [
            ("Open the window", self._open),
            ("Import C3D files from a folder with accents", self._import),
            ("Find the planted synergies, in two processes", self._analyse),
            ("Draw the plots", self._draw),
            ("Run statistics", self._test),
            ("Write a PDF", self._write_pdf),
            ("Write and read Excel and MATLAB files", self._exchange),
            ("Save and reopen the project", self._reopen),
            ("Open every panel, the wizard and the manual", self._browse),
            ("Load the rest of the program", self._load_the_rest),
        ]

    def settle(self) -> None:
        """Lets the window finish its work, and raises whatever went wrong in it."""
        deadline, quiet = time.monotonic() + _PATIENCE_S, 0
        while quiet < 4:
            loop = QEventLoop()
            QTimer.singleShot(15, loop.quit)
            loop.exec()
            quiet = 0 if self._session.jobs.busy else quiet + 1
            _expect(time.monotonic() < deadline, "The work did not finish.")
        shown = [
            problem for dialog in self._window.findChildren(ProblemsDialog) for problem in dialog.problems
        ]
        for fault in (*self._faults, *shown):
            raise fault

    def _open(self) -> None:
        self._window.show()
        _expect(
            not QIcon(str(RESOURCES / "icons" / "emgsynergy.png")).pixmap(32).isNull(), "There is no icon."
        )

    def _import(self) -> None:
        paths = [self._folder / f"marche simulée {number}.c3d" for number in range(_PEOPLE)]
        for seed, path in enumerate(paths):
            write_c3d(simulate_gait({"right": gait_synergies()}, plates=False, seed=seed).recording, path)
        self._window.flow.take(paths)
        self.settle()
        _expect(len(self._session.study.trials) == _PEOPLE, "Not every file was imported.")
        trials = tuple(
            replace(trial, subject=f"Zoë {number}", group="AB"[number % 2], simulated=True)
            for number, trial in enumerate(self._session.study.trials)
        )
        self._session.edit("Label", lambda study: replace(study, trials=trials))

    def _analyse(self) -> None:
        self._session.jobs.start("Analysing", partial(analyse_study, self._session.project, workers=2))
        self.settle()
        results, planted = current_results(self._session.project), gait_synergies().weights
        _expect(len(results) == _PEOPLE, "Not everyone has a result.")
        for result in results:
            similarities = (planted / np.linalg.norm(planted, axis=0)).T @ result.fit(4).weights
            _expect(similarities.max(axis=1).min() >= 0.95, "The synergies are not those that were planted.")

    def _draw(self) -> None:
        from pyqtgraph import BarGraphItem, PlotCurveItem

        from ..views.panels.segmentation.trace_items import DataTrace

        for name, kinds in (("segmentation", [DataTrace]), ("synergies", [BarGraphItem, PlotCurveItem])):
            self._window.show_panel(name)
            self.settle()
            for kind in kinds:
                _expect(drawn_pixels(self._window.panel(name), kind) > 500, "The plots are blank.")

    def _test(self) -> None:
        from scipy.stats import ttest_ind

        project = self._session.project
        measures = gather_measures(project)
        asked = ask(project.study, measures, fitted(measures, Query(TVAF1, ("Group",), test="welch-t")))
        outcome, answer = asked.finding.outcome, asked.answer
        if outcome is None or answer is None:
            raise asked.finding.refusal or RuntimeError("The test gave no answer.")
        groups = ([r.tvaf1 for r in current_results(project) if r.labels.group == group] for group in "AB")
        expected = ttest_ind(*groups, equal_var=False).pvalue
        _expect(abs(outcome.effects[0].p - expected) < 1e-4, "The p value is not SciPy's.")
        self._session.edit("Test", lambda study: study.with_answer(answer))

    def _write_pdf(self) -> None:
        write_report(self._session.project, path := self._folder / "résultats.pdf")
        _expect(path.read_bytes().startswith(b"%PDF") and path.stat().st_size > 20_000, "The PDF is empty.")

    def _exchange(self) -> None:
        from pandas import DataFrame

        write_xlsx(
            [Table("Ranks", ("Subject", "Rank"), (("Zoë", 4),))], path := self._folder / "résultats.xlsx"
        )
        _expect(read_sheet(path)[1][0][0] == "Zoë", "The workbook was misread.")
        path = self._folder / "résultats.mat"
        with warnings.catch_warnings(action="ignore"):  # mat-io sets an option that pandas has deprecated
            from matio import save_to_mat

            save_to_mat(str(path), {"table": DataFrame({"values": [1.0, 2.0]})})
        _expect(load_contents(path)["table.values"].sum() == 3, "The MATLAB table was misread.")

    def _reopen(self) -> None:
        path, flow = self._folder / "étude.emgsyn", self._window.flow
        for action in (partial(flow.files.save, path), flow.new, partial(flow.open, path)):
            action()
            self.settle()
        _expect(len(current_results(self._session.project)) == _PEOPLE, "The results did not come back.")

    def _browse(self) -> None:
        _expect((MANUAL / "synergies.md").is_file(), "There is no manual.")
        for name in (*(f"show_{panel.name}" for panel in PANELS), "processing", "export", "manual"):
            self._window.commands[name].trigger()
            self.settle()
            for dialog in self._window.findChildren(QDialog):
                dialog.reject()

    def _load_the_rest(self) -> None:
        package = import_module(__name__.partition(".")[0])
        own = [module.name for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}.")]
        _expect(__name__ in own, "The program's modules cannot be listed.")
        for name in (*own, *_LATE_LIBRARIES.split()):
            if not name.endswith("__main__"):
                import_module(name)
