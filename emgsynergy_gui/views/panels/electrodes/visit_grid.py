"""A visit at a glance: a row a channel and a column a trial."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableView

from ....analysis.quality.model import VERDICTS
from ....project.electrodes import ChannelVerdict
from ....workflow.electrodes.visit import VisitCheck
from ...widgets import tooltip
from .badges import verdict_icon, verdict_tint, verdict_word

_Index = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole
_ROOT = QModelIndex()


class _Cells(QAbstractTableModel):
    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.visit = VisitCheck((), ())
        self._icons = {verdict: verdict_icon(verdict) for verdict in VERDICTS}

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.visit.electrodes)

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.visit.trials)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        if role not in (_Role.DisplayRole, _Role.ToolTipRole):
            return None
        if orientation == Qt.Orientation.Vertical:
            text = self.visit.electrodes[section].name
        else:
            trial = self.visit.trials[section]
            text = trial.name if trial.included else self.tr("{name} (left out)").format(name=trial.name)
        return tooltip(text) if role == _Role.ToolTipRole else text

    def data(self, index: _Index, role: int = _Role.DisplayRole) -> Any:
        cell = self.visit.electrodes[index.row()].cells[index.column()]
        if cell is None:
            return self.tr("Not recorded") if role == _Role.DisplayRole else None
        match role:
            case _Role.DisplayRole:
                return self._words(cell)
            case _Role.AccessibleTextRole:
                return f"{verdict_word(cell.verdict)} {self._words(cell)}"
            case _Role.DecorationRole:
                return self._icons[cell.verdict]
            case _Role.BackgroundRole if cell.verdict != "good":
                return verdict_tint(cell.verdict, 0.16)
            case _Role.ToolTipRole:
                lines = [f"{finding.title}. {finding.message}" for finding in cell.findings]
                return tooltip("\n".join(filter(None, [verdict_word(cell.verdict), *lines, cell.info.note])))
        return None

    def _words(self, cell: ChannelVerdict) -> str:
        if cell.overruled:
            return self.tr("Overruled")
        return ", ".join(finding.title for finding in cell.findings if finding.verdict != "good")


class VisitGrid(QTableView):
    chosen = Signal(str, str)  # a trial's id and a channel's key

    def __init__(self) -> None:
        super().__init__()
        self._cells = _Cells(self)
        self.setModel(self._cells)
        self.setAccessibleName(self.tr("Each channel in each trial"))
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        across, down = self.horizontalHeader(), self.verticalHeader()
        across.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        across.setMinimumSectionSize(8 * self.fontMetrics().averageCharWidth())
        across.setTextElideMode(Qt.TextElideMode.ElideLeft)  # trials differ at the end of their names
        down.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        down.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        down.setMaximumWidth(42 * self.fontMetrics().averageCharWidth())
        for header in (across, down):
            header.setHighlightSections(False)
            header.setSectionsClickable(False)
        self.setCornerButtonEnabled(False)
        self.clicked.connect(self._choose)
        self.activated.connect(self._choose)

    def show_visit(self, visit: VisitCheck) -> None:
        self._cells.beginResetModel()
        self._cells.visit = visit
        self._cells.endResetModel()

    def _choose(self, index: QModelIndex) -> None:
        visit = self._cells.visit
        self.chosen.emit(visit.trials[index.column()].id, visit.electrodes[index.row()].key)
