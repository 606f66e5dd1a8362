"""The tree of subjects, visits, conditions and trials. Its selection drives every other panel."""

import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from PySide6.QtCore import QPoint, QSignalBlocker, QSize, Qt
from PySide6.QtGui import QAction, QColor, QKeySequence
from PySide6.QtWidgets import QHeaderView, QMenu, QTreeWidget, QTreeWidgetItem, QVBoxLayout

from ...controllers.session import Session
from ...project.cycles import has_usable_cycle
from ...project.electrodes import screen
from ...project.study import Trial
from ..dialogs.trial_table import TrialTableDialog
from ..panel import SessionPanel
from ..widgets import TONE_COLORS, button, tooltip

_PATH = Qt.ItemDataRole.UserRole
_MARKING_S = 0.04
_SIGNS = {"good": ("✓", "good"), "check": ("!", "warning"), "bad": ("✕", "error")}


def _path_of(trial: Trial) -> tuple[str, str, str]:
    return trial.subject, trial.visit, trial.condition


class StudyPanel(SessionPanel):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.tree = QTreeWidget(columnCount=2)
        self.tree.setHeaderHidden(True)
        self.tree.setIndentation(12)
        self.tree.setUniformRowHeights(True)
        self.tree.setAccessibleName(self.tr("Trials"))
        self.tree.setSelectionMode(QTreeWidget.SelectionMode.ExtendedSelection)
        self.tree.setTextElideMode(Qt.TextElideMode.ElideLeft)  # trials' names differ at their ends
        header = self.tree.header()
        header.setStretchLastSection(False)
        header.setMinimumSectionSize(20)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        header.resizeSection(1, 22)
        self.tree.itemSelectionChanged.connect(self._select)
        self.tree.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.tree.customContextMenuRequested.connect(self._show_menu)
        self.remove_action = QAction(self.tr("Remove from the study"), self.tree)
        self.remove_action.setShortcut(QKeySequence.StandardKey.Delete)
        self.remove_action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.remove_action.triggered.connect(self.remove_selected)
        self.tree.addAction(self.remove_action)
        self.label_button = button(
            self.tr("Label trials…"),
            self.tr("Set each trial’s subject, group, visit, condition and order"),
            self.label_trials,
        )
        layout = QVBoxLayout(self)
        layout.setContentsMargins(4, 0, 0, 4)
        layout.addWidget(self.tree)
        layout.addWidget(self.label_button)
        self._shape: object = None
        self._judged: object = None
        self._unmarked: list[Trial] = []
        self._items: dict[tuple[str, ...], QTreeWidgetItem] = {}
        self._leaves: dict[str, QTreeWidgetItem] = {}

    def sizeHint(self) -> QSize:
        return QSize(230, 500)

    def refresh(self) -> None:
        study = self.session.study
        with QSignalBlocker(self.tree):
            shape = [(t.id, t.name, t.subject, t.group, t.visit, t.condition, t.order) for t in study.trials]
            if shape != self._shape:
                self._shape = shape
                self._rebuild()
            if (judged := (study.trials, study.recipe, study.limits)) != self._judged:
                self._judged = judged
                self._unmarked = list(reversed(study.trials))
            self._mark_some()
            self._show_selection()

    def _mark_some(self) -> None:
        """Judging hundreds of trials at once would hold the window up."""
        deadline = time.monotonic() + _MARKING_S
        while self._unmarked and time.monotonic() < deadline:
            self._show_state(self._unmarked.pop())
        if self._unmarked:
            self.refresh_soon()

    def _rebuild(self) -> None:
        expanded = {path: item.isExpanded() for path, item in self._items.items()}
        self.tree.clear()
        self._items, self._leaves = {}, {}
        trials = self.session.study.trials
        few = len({trial.subject for trial in trials}) <= 3 and len(trials) <= 24
        conditions = Counter((subject, visit) for subject, visit, _ in {_path_of(trial) for trial in trials})
        parents = {}
        for trial in trials:
            subject = f"{trial.subject} ({trial.group})" if trial.group else trial.subject
            texts = [subject, trial.visit, trial.condition]
            # A level with one branch shares its parent's line.
            if conditions[trial.subject, trial.visit] == 1:
                texts[1:] = " · ".join(filter(None, texts[1:])), ""
            parent = self.tree.invisibleRootItem()
            for depth, text in enumerate(texts, start=1):
                path = _path_of(trial)[:depth]
                if text and path not in self._items:
                    item = self._items[path] = QTreeWidgetItem(parent, [text])
                    item.setToolTip(0, tooltip(text))
                    item.setFirstColumnSpanned(True)
                    item.setExpanded(
                        expanded.get(path, few or depth > 1 or trial.subject == trials[0].subject)
                    )
                parent = self._items.get(path, parent)
            parents[trial] = parent
        for trial in sorted(trials, key=lambda trial: trial.order):
            leaf = self._leaves[trial.id] = QTreeWidgetItem(parents[trial], [trial.name])
            leaf.setData(0, _PATH, trial.id)

    def _show_state(self, trial: Trial) -> None:
        leaf, screening = self._leaves[trial.id], screen(self.session.study, trial)
        sign, tone = _SIGNS.get(screening.verdict, _SIGNS["good"])
        words = screening.headline if trial.quality else ""
        if not has_usable_cycle(trial):
            sign, tone = _SIGNS["bad" if screening.verdict == "bad" else "check"]
            words += "\n" + self.tr("No complete cycle yet; see Import and segmentation.")
        if not trial.included:
            sign, tone, words = "–", "info", self.tr("Left out of the analysis")
        leaf.setText(1, sign)
        leaf.setForeground(1, QColor(TONE_COLORS[tone]))
        font = leaf.font(0)
        font.setStrikeOut(not trial.included)
        leaf.setFont(0, font)
        for column in (0, 1):
            leaf.setToolTip(column, tooltip(f"{trial.name}\n{words.strip()}".strip()))

    def _trial_ids(self, item: QTreeWidgetItem) -> Iterator[str]:
        if trial_id := item.data(0, _PATH):
            yield trial_id
        for child in filter(None, map(item.child, range(item.childCount()))):
            yield from self._trial_ids(child)

    def _selected_ids(self) -> list[str]:
        return [trial_id for item in self.tree.selectedItems() for trial_id in self._trial_ids(item)]

    def _show_selection(self) -> None:
        wanted = {trial.id for trial in self.session.selected_trials}
        if wanted == set(self._selected_ids()):
            return
        self.tree.clearSelection()
        branches = [item for item in self._items.values() if set(self._trial_ids(item)) == wanted]
        for item in branches[-1:] or [self._leaves[trial_id] for trial_id in wanted]:
            item.setSelected(True)
            self.tree.scrollToItem(item)

    def _select(self) -> None:
        if ids := self._selected_ids():
            self.session.select(ids)

    def _show_menu(self, position: QPoint) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        include = not all(trial.included for trial in self.session.selected_trials)
        text = self.tr("Include in the analysis") if include else self.tr("Leave out of the analysis")
        ids = self._selected_ids()
        menu.addAction(self.label_button.text(), self.label_trials)
        menu.addAction(
            text, lambda: self.session.edit_trials(text, ids, lambda t: replace(t, included=include))
        )
        menu.addAction(self.remove_action)
        menu.popup(self.tree.viewport().mapToGlobal(position))

    def label_trials(self) -> None:
        TrialTableDialog(self.session, self.window()).open()

    def remove_selected(self) -> None:
        if gone := {trial.id for trial in self.session.selected_trials}:
            self.session.edit(
                self.tr("Remove trials"),
                lambda study: replace(study, trials=tuple(t for t in study.trials if t.id not in gone)),
            )
            self.session.told.emit(
                self.tr("Removed from the study; Edit, Undo brings them back. The files are untouched.")
            )
