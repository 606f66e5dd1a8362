"""The channel table: each channel's role, muscle and side, and the lab's saved montages."""

from functools import partial
from typing import Any

from PySide6.QtCore import QAbstractItemModel, QAbstractTableModel, QPoint, Qt, QTimer, Signal
from PySide6.QtWidgets import (
    QAbstractItemView,
    QApplication,
    QCheckBox,
    QComboBox,
    QCompleter,
    QHBoxLayout,
    QHeaderView,
    QMenu,
    QPushButton,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QVBoxLayout,
    QWidget,
)

from ....analysis.muscles import all_muscles, muscle_name
from ....controllers.segmentation import SegmentationController
from ....project.study import ChannelInfo, Trial
from ...widgets import plain_label, tooltip
from .controls import Index, compact_table, described
from .montage_menu import MontageMenu
from .words import foot_names, role_names, side_names, tr

_LABEL, _ROLE, _MUSCLE, _SIDE = range(4)
_FIELDS = {_ROLE: "role", _MUSCLE: "muscle", _SIDE: "side"}


def _choices(channel: ChannelInfo, column: int) -> dict[Any, str]:
    if column != _MUSCLE:
        return dict(role_names() if column == _ROLE else side_names())
    muscles = (*channel.candidates, *sorted(all_muscles(), key=muscle_name))
    return {None: tr("Not named"), **{muscle: muscle_name(muscle) for muscle in muscles}}


class _ChannelModel(QAbstractTableModel):
    edited = Signal(list, dict)

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.channels: list[ChannelInfo] = []

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.channels)

    def columnCount(self, parent: Index | None = None) -> int:
        return 4

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        shown = role == Qt.ItemDataRole.DisplayRole and orientation == Qt.Orientation.Horizontal
        return (
            (self.tr("Label"), self.tr("Role"), self.tr("Muscle"), self.tr("Side"))[section]
            if shown
            else None
        )

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        fixed = index.column() == _LABEL or (
            index.column() == _MUSCLE and self.channels[index.row()].role != "emg"
        )
        return flags if fixed else flags | Qt.ItemFlag.ItemIsEditable

    def data(self, index: Index, role: int = 0) -> Any:
        channel = self.channels[index.row()]
        muscle = ""
        if channel.role == "emg":
            unnamed = self.tr("? Which muscle") if channel.candidates else "–"
            muscle = muscle_name(channel.muscle) if channel.muscle else unnamed
        if role == Qt.ItemDataRole.DisplayRole:
            side = side_names()[channel.side] if channel.side else "–"
            return (channel.key, role_names()[channel.role], muscle, side)[index.column()]
        if role == Qt.ItemDataRole.ToolTipRole:
            facts = ", ".join(filter(None, (f"{channel.rate_hz:g} Hz", channel.unit)))
            return tooltip("\n".join(filter(None, (channel.key, channel.muscle and muscle, facts))))
        return None

    def setData(self, index: Index, value: Any, role: int = 0) -> bool:
        channel, field = self.channels[index.row()], _FIELDS[index.column()]
        if getattr(channel, field) != value or (field == "muscle" and channel.candidates):
            self.edited.emit([channel.key], {field: value})
        return True


class _ChoiceDelegate(QStyledItemDelegate):
    """A list that opens at once; the list of muscles can also be searched by typing."""

    def __init__(self, model: _ChannelModel) -> None:
        super().__init__(model)
        self._model = model

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        channel, box = self._model.channels[index.row()], QComboBox(parent)
        for value, name in _choices(channel, index.column()).items():
            box.addItem(name, value)
        box.setCurrentIndex(max(0, box.findData(getattr(channel, _FIELDS[index.column()]))))
        box.view().setMinimumWidth(box.view().sizeHintForColumn(0) + 30)
        if index.column() == _MUSCLE:
            box.setEditable(True)
            box.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
            if (completer := box.completer()) and (line := box.lineEdit()):
                completer.setCompletionMode(QCompleter.CompletionMode.PopupCompletion)
                completer.setFilterMode(Qt.MatchFlag.MatchContains)
                if popup := completer.popup():
                    popup.setMinimumWidth(box.view().minimumWidth())
                line.selectAll()
        else:
            if channel.side is None and index.column() == _SIDE:
                box.setCurrentIndex(box.count() - 1)
            QTimer.singleShot(0, box, box.showPopup)
        box.setProperty("first", box.currentText())
        box.activated.connect(partial(self._picked, box))
        return box

    def _picked(self, box: QComboBox, _row: int) -> None:
        box.setProperty("first", "")
        self.commitData.emit(box)
        self.closeEditor.emit(box)

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        """The list was set when it was made."""

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        # Clicking away answers nothing, and neither does text that names no muscle.
        if isinstance(editor, QComboBox) and editor.currentText() != editor.property("first"):
            row = editor.findText(editor.currentText().strip(), Qt.MatchFlag.MatchFixedString)
            editor.setProperty("first", editor.currentText())
            if row >= 0:
                model.setData(index, editor.itemData(row))


class ChannelTable(QWidget):
    def __init__(self, controller: SegmentationController) -> None:
        super().__init__()
        self._controller = controller
        self._trial: Trial | None = None
        self._model = _ChannelModel(self)
        self._model.edited.connect(controller.change_channels)
        self.table = compact_table(self.tr("Channels"))
        self.table.setModel(self._model)
        self.table.setItemDelegate(_ChoiceDelegate(self._model))
        self.table.setEditTriggers(QAbstractItemView.EditTrigger.EditKeyPressed)
        self.table.horizontalHeader().setSectionResizeMode(_MUSCLE, QHeaderView.ResizeMode.Stretch)
        self.table.clicked.connect(self._edit_cell)
        self.table.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.table.customContextMenuRequested.connect(self._open_menu)

        self.foot = described(
            QComboBox(), self.tr("Foot"), self.tr("Whose strides cut the EMG channels that have no side.")
        )
        for side, name in foot_names().items():
            self.foot.addItem(name, side)
        self.foot.activated.connect(lambda _: controller.set_foot(self.foot.currentData()))
        self._foot_label = plain_label(self.tr("Cut channels with no side by"))
        self.to_all = QCheckBox()
        self.to_all.setChecked(True)
        self.to_all.toggled.connect(controller.change_all_alike)
        self.to_all.setToolTip(tooltip(self.tr("Turn this off to change only the trial that is shown.")))
        self.set_button = QPushButton(self.tr("Set selected"))
        self.set_button.setToolTip(tooltip(self.tr("Set the side or role of all the selected channels.")))
        self.set_menu = QMenu(self)
        self.set_button.setMenu(self.set_menu)
        for field, names in (("side", side_names()), ("role", role_names())):
            for value, name in names.items():
                self.set_menu.addAction(name, partial(self._set_selected, {field: value}))
            self.set_menu.addSeparator()
        self.table.selectionModel().selectionChanged.connect(self._enable)
        montage_button = QPushButton(self.tr("Lab montage"))
        montage_button.setToolTip(
            tooltip(self.tr("Save these meanings for later files with the same labels."))
        )
        self.montage_menu = MontageMenu(controller, self)
        montage_button.setMenu(self.montage_menu)

        layout = QVBoxLayout(self)
        layout.setContentsMargins(6, 6, 6, 6)
        layout.addWidget(self.table, 1)
        for widgets in ((self._foot_label, self.foot), (self.to_all,), (self.set_button, montage_button)):
            row = QHBoxLayout()
            for widget in widgets:
                row.addWidget(widget)
            layout.addLayout(row)

    def show_trial(self, trial: Trial, unsided_foot: str | None, alike: int) -> None:
        """`unsided_foot` cuts any channels that have no side, and `alike` trials have these labels."""
        same = self._trial and self._trial.id == trial.id and self._trial.recording_id == trial.recording_id
        self._trial, model = trial, self._model
        self.montage_menu.trial = trial
        if same:  # rows keep their places while they are edited
            by_key = {channel.key: channel for channel in trial.channels}
            model.channels = [by_key[channel.key] for channel in model.channels]
            self.table.viewport().update()
        else:
            model.beginResetModel()
            model.channels = sorted(
                trial.channels, key=lambda channel: list(role_names()).index(channel.role)
            )
            model.endResetModel()
            metrics = self.fontMetrics()
            widest = max((metrics.horizontalAdvance(c.key) for c in trial.emg or trial.channels), default=0)
            self.table.setColumnWidth(
                _LABEL, min(max(widest + 14, 4 * metrics.height()), 7 * metrics.height())
            )
            self.table.setColumnWidth(_ROLE, max(map(metrics.horizontalAdvance, role_names().values())) + 14)
            self.table.setColumnWidth(_SIDE, metrics.horizontalAdvance(side_names()["right"]) + 20)
        for widget in (self._foot_label, self.foot):
            widget.setVisible(unsided_foot is not None)
        self.foot.setCurrentIndex(self.foot.findData(unsided_foot))
        self.to_all.setText(self.tr("Change all {0} trials with these labels").format(alike))
        self.to_all.setVisible(alike > 1)
        self._enable()

    def _enable(self) -> None:
        self.set_button.setEnabled(self.table.selectionModel().hasSelection())

    def _edit_cell(self, index: Index) -> None:
        plain_click = QApplication.keyboardModifiers() == Qt.KeyboardModifier.NoModifier
        if plain_click and self._model.flags(index) & Qt.ItemFlag.ItemIsEditable:
            self.table.edit(index)

    def _open_menu(self, point: QPoint) -> None:
        if self.set_button.isEnabled():
            self.set_menu.popup(self.table.viewport().mapToGlobal(point))

    def _set_selected(self, changes: dict[str, Any]) -> None:
        rows = self.table.selectionModel().selectedRows()
        self._controller.change_channels([self._model.channels[index.row()].key for index in rows], changes)
