"""The form of a person and one of their visits."""

from functools import partial
from typing import Any

from PySide6.QtCore import QCoreApplication, Qt, Signal
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QGroupBox,
    QHBoxLayout,
    QLineEdit,
    QPlainTextEdit,
    QVBoxLayout,
    QWidget,
)

from ...analysis.errors import InputError
from ...controllers.study import RecordForm
from ...workflow.study.details import typed_birth_year, typed_dates
from ..widgets import Notice, plain_label, tooltip
from .day_or_month import ask_day_or_month
from .question import Role, ask


def affected_side_names() -> dict[str, str]:
    return {
        "": QCoreApplication.translate("affected side", "Not stated"),
        "left": QCoreApplication.translate("affected side", "Left"),
        "right": QCoreApplication.translate("affected side", "Right"),
        "both": QCoreApplication.translate("affected side", "Both"),
        "none": QCoreApplication.translate("affected side", "None"),
    }


class RecordDialog(QDialog):
    saved = Signal(object)  # the fields that changed, with their new values

    def __init__(self, form: RecordForm, parent: QWidget, focus: str = "subject") -> None:
        super().__init__(parent)
        self.setWindowTitle(self.tr("Person and visit") if len(form.path) > 1 else self.tr("Person"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._form = form
        self.fields: dict[str, QLineEdit] = {}
        self.affected_side = QComboBox()
        self.comments = QPlainTextEdit(form.values["comments"], self, tabChangesFocus=True)
        self.comments.setVisible(len(form.path) > 1)
        self.notice = Notice()
        self.buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        boxes = QHBoxLayout()
        boxes.addWidget(self._person_box(), 1)
        if len(form.path) > 1:
            boxes.addWidget(self._visit_box(), 1)
        layout = QVBoxLayout(self)
        layout.addLayout(boxes)
        hint = self.tr("All but the name is optional.")
        if len(form.path) == 1:
            hint += " " + self.tr("Double-click a visit for its date and comments.")
        layout.addWidget(plain_label(hint, muted=True, wrap=True))
        layout.addWidget(self.notice)
        layout.addWidget(self.buttons)
        self.resize(780 if len(form.path) > 1 else 420, 0)
        first = self.fields.get(focus, self.fields["subject"])
        first.setFocus()
        first.selectAll()

    def _add_line(self, rows: QFormLayout, name: str, title: str, tip: str, example: str = "") -> None:
        line = self.fields[name] = QLineEdit(str(self._form.values[name] or ""), placeholderText=example)
        line.setToolTip(tooltip(tip))
        rows.addRow(title, line)

    def _person_box(self) -> QGroupBox:
        box = QGroupBox(self.tr("Person"))
        rows = QFormLayout(box)
        add = partial(self._add_line, rows)
        add("subject", self.tr("&Name"), self.tr("Their name or pseudonym, on all their trials and reports"))
        add("code", self.tr("&ID"), self.tr("Your clinic’s or study’s own number for them"))
        add("birth_year", self.tr("&Year of birth"), self.tr("Four digits"))
        add("diagnosis", self.tr("&Diagnosis"), self.tr("As you would have it on their report"))
        for side, text in affected_side_names().items():
            self.affected_side.addItem(text, side)
        self.affected_side.setCurrentIndex(self.affected_side.findData(self._form.values["affected_side"]))
        self.affected_side.setToolTip(
            self.tr("Marked on each leg’s title, and a side to choose in comparisons")
        )
        rows.addRow(self.tr("&Affected side"), self.affected_side)
        add("group", self.tr("&Group"), self.tr("Such as Stroke or Control, for comparisons and statistics"))
        return box

    def _visit_box(self) -> QGroupBox:
        box = QGroupBox(self.tr("Visit"))
        rows = QFormLayout(box)
        add = partial(self._add_line, rows)
        add("visit", self.tr("&Visit"), self.tr("Such as Pre, 6 months or Visit 2"))
        add("date", self.tr("Da&te"), self.tr("Dates decide the order of visits"), self.tr("year-month-day"))
        if len(self._form.path) > 2:
            add("condition", self.tr("Conditi&on"), self.tr("Such as Barefoot or With orthosis"))
        add("examiner", self.tr("&Examiner"), self.tr("Who recorded the visit"))
        add("walking_aids", self.tr("&Walking aids"), self.tr("Such as a cane or an ankle-foot orthosis"))
        self.comments.setToolTip(self.tr("Printed on the first page of this visit’s report"))
        self.comments.setMinimumHeight(70)
        rows.addRow(self.tr("&Comments"), self.comments)
        return box

    def _changes(self) -> dict[str, Any]:
        """Raises InputError for a field that cannot be read. A date is given as its readings."""
        values = self._form.values
        typed = {
            name: line.text().strip()
            for name, line in self.fields.items()
            if line.text() != str(values[name] or "")
        }
        if typed.get("subject") == "":
            raise InputError(self.tr("A person needs a name."), remedy=self.tr("A pseudonym will do."))
        changes: dict[str, Any] = typed | {"affected_side": self.affected_side.currentData()}
        if "birth_year" in typed:
            changes["birth_year"] = typed_birth_year(typed["birth_year"])
        if "date" in typed:
            changes["date"] = typed_dates(typed["date"])
        if len(self._form.path) > 1:
            changes["comments"] = self.comments.toPlainText()
        return {name: value for name, value in changes.items() if value != values[name]}

    def accept(self) -> None:
        try:
            changes = self._changes()
        except InputError as error:
            self.notice.show_text(str(error), "error")
            return
        if len(dates := changes.get("date", ())) > 1:

            def settled(day_first: bool) -> None:
                self.fields["date"].setText(dates[not day_first])
                self.accept()

            ask_day_or_month(self, self.fields["date"].text(), dates, settled)
            return
        save = partial(self._save, changes | {"date": dates[0]} if dates else changes)
        if merge := self._merge_question(changes):
            options = [(self.tr("Cancel"), Role.RejectRole, None), (self.tr("Merge"), Role.AcceptRole, save)]
            ask(self, *merge, options)
        else:
            save()

    def _merge_question(self, changes: dict[str, Any]) -> tuple[str, str] | None:
        if changes.get("subject") in self._form.other_people:
            headline = self.tr("{name} is already listed. Are they the same person?")
            detail = self.tr(
                "Merging joins their visits, details and comments. Visits with the same name become one, and "
                "their trials are pooled. If their affected sides differ, state it again afterwards."
            )
            return headline.format(name=changes["subject"]), detail
        if changes.get("visit") in self._form.other_visits:
            headline = self.tr("This person already has a visit of that name. Are they one visit?")
            return headline, self.tr("Merging pools their trials and joins their comments.")
        return None

    def _save(self, changes: dict[str, Any]) -> None:
        super().accept()
        self.saved.emit(changes)
