"""The tree of people, visits, conditions and trials. Its selection drives every other panel."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import QPoint, QSignalBlocker, QSize, Qt
from PySide6.QtGui import QAction, QColor, QKeySequence
from PySide6.QtWidgets import QHeaderView, QMenu, QTreeWidget, QTreeWidgetItem, QVBoxLayout

from ...controllers.session import Session
from ...controllers.study import Branch, StudyController, StudyState, TrialMark
from ..dialogs.day_or_month import ask_day_or_month
from ..dialogs.loose_comment import LooseCommentDialog
from ..dialogs.record_form import RecordDialog
from ..panel import Panel
from ..widgets import TONE_COLORS, Notice, button, tooltip

_BRANCH = Qt.ItemDataRole.UserRole
_SIGNS = {"good": ("✓", "good"), "check": ("!", "warning"), "bad": ("✕", "error"), "excluded": ("–", "info")}


class StudyPanel(Panel[StudyController]):
    def __init__(self, session: Session) -> None:
        super().__init__(StudyController(session))
        self.tree = QTreeWidget(columnCount=2)
        self.tree.setExpandsOnDoubleClick(False)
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
        self.tree.itemDoubleClicked.connect(self.edit_record)
        self.tree.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.tree.customContextMenuRequested.connect(self._show_menu)
        self.edit_action = self._action(self.tr("Person and visit…"), QKeySequence("F2"), self.edit_record)
        self.remove_action = self._action(
            self.tr("Remove from the study"),
            QKeySequence(QKeySequence.StandardKey.Delete),
            self.remove_selected,
        )
        self.date_notice, self.comment_notice = Notice(), Notice()
        self.date_button = button(
            self.tr("Which day is it?…"), self.tr("Say whether the day or the month is first"), self._ask_date
        )
        self.comment_button = button(
            self.tr("Whose is it?…"), self.tr("Read it, then attach or delete it"), self._offer_comment
        )
        self.edit_button = button(
            self.edit_action.text(),
            self.tr("Their name, diagnosis and affected side; the visit’s date and comments (F2)"),
            self.edit_record,
        )
        self.label_button = button(
            self.tr("Label trials…"),
            self.tr("A table of every trial, to label many at once"),
            self.label_trials,
        )
        layout = QVBoxLayout(self)
        layout.setContentsMargins(4, 0, 0, 4)
        layout.addWidget(self.tree, 1)
        for widget in (self.date_notice, self.date_button, self.comment_notice, self.comment_button):
            layout.addWidget(widget)
            widget.hide()
        layout.addWidget(self.edit_button)
        layout.addWidget(self.label_button)
        self._branches: tuple[Branch, ...] = ()
        self._items: dict[tuple[str, ...], tuple[Branch, QTreeWidgetItem]] = {}
        self._leaves: dict[str, QTreeWidgetItem] = {}
        self._marks: dict[str, TrialMark] = {}

    def _action(self, text: str, key: QKeySequence, run: Callable[[], object]) -> QAction:
        action = QAction(text, self.tree)
        action.setShortcut(key)
        action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        action.triggered.connect(lambda: run())
        self.tree.addAction(action)
        return action

    def sizeHint(self) -> QSize:
        return QSize(230, 500)

    def show_state(self, state: StudyState) -> None:
        with QSignalBlocker(self.tree):
            if state.branches != self._branches:
                self._rebuild(state.branches)
            for trial_id, leaf in self._leaves.items():
                if (mark := state.marks.get(trial_id)) and mark != self._marks.get(trial_id):
                    self._marks[trial_id] = mark
                    _show_mark(leaf, mark)
            self._show_selection(state.selected)
        unclear = self.tr("{date} can be read two ways, so the visits may be out of order.")
        self.date_notice.show_text(
            unclear.format(date=state.unclear_date[0]) if state.unclear_date else "", "warning"
        )
        self.date_button.setVisible(bool(state.unclear_date))
        loose = self.tr("A comment belongs to no visit, and is on no report.")
        self.comment_notice.show_text(loose if state.loose_comments else "", "warning")
        self.comment_button.setVisible(bool(state.loose_comments))

    def _rebuild(self, branches: tuple[Branch, ...]) -> None:
        expanded = {
            branch.trial_ids: item.isExpanded()
            for branch, item in self._items.values()
            if len(branch.path) == 1
        }
        folded = {
            path for path, (branch, item) in self._items.items() if branch.children and not item.isExpanded()
        }
        self.tree.clear()
        self._branches, self._items, self._leaves, self._marks = branches, {}, {}, {}

        def add(branch: Branch, parent: QTreeWidgetItem) -> QTreeWidgetItem:
            item = QTreeWidgetItem(parent, [branch.text])
            item.setData(0, _BRANCH, list(branch.path))
            self._items[branch.path] = branch, item
            if not branch.children:
                self._leaves[branch.trial_ids[0]] = item
                return item
            item.setToolTip(0, tooltip(branch.tip))
            item.setFirstColumnSpanned(True)
            for child in branch.children:
                add(child, item)
            item.setExpanded(branch.path not in folded)
            return item

        few = len(branches) <= 3 and sum(len(branch.trial_ids) for branch in branches) <= 24
        for branch in branches:
            item = add(branch, self.tree.invisibleRootItem())
            item.setExpanded(expanded.get(branch.trial_ids, few or branch is branches[0]))

    def _branch(self, item: QTreeWidgetItem) -> Branch:
        return self._items[tuple(item.data(0, _BRANCH))][0]

    def _selected_ids(self) -> list[str]:
        return [trial_id for item in self.tree.selectedItems() for trial_id in self._branch(item).trial_ids]

    def _show_selection(self, wanted: frozenset[str]) -> None:
        if wanted == set(self._selected_ids()):
            return
        self.tree.clearSelection()
        whole = [
            item
            for branch, item in self._items.values()
            if branch.children and set(branch.trial_ids) == wanted
        ]
        for item in whole[-1:] or [self._leaves[trial_id] for trial_id in wanted]:
            item.setSelected(True)
            self.tree.scrollToItem(item)

    def _select(self) -> None:
        if ids := self._selected_ids():
            self.controller.select(ids)

    def _show_menu(self, position: QPoint) -> None:
        menu, controller = QMenu(self), self.controller
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction(self.edit_action)
        menu.addAction(self.label_button.text(), self.label_trials)
        if item := self.tree.itemAt(position):
            path = self._branch(item).path
            earlier, later, by_hand = controller.visit_moves(path)
            menu.addSeparator()
            for text, possible, run in (
                (self.tr("Move this visit earlier"), earlier, partial(controller.move_visit, path, -1)),
                (self.tr("Move this visit later"), later, partial(controller.move_visit, path, 1)),
                (
                    self.tr("Order the visits by date and name"),
                    by_hand,
                    partial(controller.order_visits_by_date, path[0]),
                ),
            ):
                if possible:
                    menu.addAction(text, run)
        menu.addSeparator()
        include = not controller.selection_is_included()
        text = self.tr("Include in the analysis") if include else self.tr("Leave out of the analysis")
        menu.addAction(text, partial(controller.include_selected, include))
        menu.addAction(self.remove_action)
        menu.popup(self.tree.viewport().mapToGlobal(position))

    def edit_record(self, item: QTreeWidgetItem | None = None) -> None:
        """Opens the form of this line, or else of the selected one, with that line's name ready to retype."""
        item = item or next(iter(self.tree.selectedItems()), None)
        path = self._branch(item).path if item else ()
        if form := self.controller.record_form(path):
            dialog = RecordDialog(form, self.window(), {2: "visit", 3: "condition"}.get(len(path), "subject"))
            dialog.saved.connect(partial(self._save_record, form.path))
            dialog.open()

    def _save_record(self, path: tuple[str, ...], changes: dict[str, Any]) -> None:
        self.controller.save_record(path, changes)
        if "visit" in changes:
            self._ask_date()

    def _ask_date(self) -> None:
        if unclear := self.controller.unclear_date():
            ask_day_or_month(self.window(), *unclear, self.controller.settle_dates)

    def _offer_comment(self) -> None:
        controller = self.controller
        if controller.state and controller.state.loose_comments:
            comment = controller.state.loose_comments[0]
            dialog = LooseCommentDialog(comment, controller.visits(), self.window())
            dialog.attach_wanted.connect(partial(controller.attach_comment, comment))
            dialog.delete_wanted.connect(partial(controller.delete_comment, comment))
            dialog.open()

    def label_trials(self) -> None:
        from ..dialogs.trial_table import TrialTableDialog

        TrialTableDialog(self.controller.session, self.window()).open()

    def remove_selected(self) -> None:
        self.controller.remove_selected()


def _show_mark(leaf: QTreeWidgetItem, mark: TrialMark) -> None:
    sign, tone = _SIGNS.get(mark.verdict, _SIGNS["good"])
    leaf.setText(1, sign)
    leaf.setForeground(1, QColor(TONE_COLORS[tone]))
    font = leaf.font(0)
    font.setStrikeOut(mark.verdict == "excluded")
    leaf.setFont(0, font)
    for column in (0, 1):
        leaf.setToolTip(column, tooltip(f"{leaf.text(0)}\n{mark.words}".strip()))
