"""The person's and the visit's details, as the report prints them."""

from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QComboBox, QFormLayout, QLineEdit, QPlainTextEdit, QWidget

from ....controllers.export.controller import ExportController, ExportState
from ...widgets import tooltip


class ReportDetailsForm(QWidget):
    """A field is handed over when it is left, and the comments also after a pause in typing."""

    def __init__(self, controller: ExportController) -> None:
        super().__init__()
        self._controller = controller
        self._typed: set[str] = set()  # the fields whose text the study does not have yet
        self._shown = "", ""
        self.lines: dict[str, QLineEdit] = {}
        rows = QFormLayout(self)
        self.affected = QComboBox()
        self.affected.setToolTip(self.tr("Marked on each leg’s title; the affected leg comes first"))
        for side, words in (
            ("", self.tr("Not stated")),
            ("left", self.tr("Left")),
            ("right", self.tr("Right")),
            ("both", self.tr("Both")),
            ("none", self.tr("None")),
        ):
            self.affected.addItem(words, side)
        self.affected.activated.connect(
            lambda: controller.edit_record("affected_side", self.affected.currentData())
        )
        for field, title, tip in (
            ("name", self.tr("Name"), self.tr("Renames the person throughout the study")),
            ("code", self.tr("ID"), self.tr("The clinic’s or the study’s own number for them")),
            ("birth_year", self.tr("Year of birth"), self.tr("Four digits")),
            ("diagnosis", self.tr("Diagnosis"), self.tr("Printed on the first page")),
            ("date", self.tr("Date of visit"), self.tr("Such as 2024-02-15. It puts the visits in order.")),
            ("examiner", self.tr("Examiner"), self.tr("Who made the recordings")),
            ("walking_aids", self.tr("Walking aids"), self.tr("Orthoses, crutches or a walker")),
        ):
            if field == "date":
                rows.addRow(self.tr("Affected side"), self.affected)
            line = self.lines[field] = QLineEdit(maxLength=200)
            line.setToolTip(tooltip(tip))
            line.textEdited.connect(partial(self._note_typing, field))
            line.editingFinished.connect(self.commit)
            rows.addRow(title, line)
        self.comments = QPlainTextEdit(tabChangesFocus=True)
        self.comments.setToolTip(self.tr("Printed on this visit’s report, and on no other"))
        self.comments.textChanged.connect(partial(self._note_typing, "comments"))
        rows.addRow(self.tr("Comments"), self.comments)
        self._pause = QTimer(self, singleShot=True, interval=800)
        self._pause.timeout.connect(partial(self._commit, "comments"))

    def _note_typing(self, field: str, _text: str = "") -> None:
        self._typed.add(field)
        if field == "comments":
            self._pause.start()

    def _commit(self, field: str) -> bool:
        if field not in self._typed:
            return True
        text = self.comments.toPlainText() if field == "comments" else self.lines[field].text()
        if not self._controller.edit_record(field, text):
            return False
        self._typed.discard(field)
        return True

    def commit(self) -> bool:
        """Hands over what has been typed. False if a field was refused; its text stays, to be corrected."""
        refused = [field for field in sorted(self._typed) if not self._commit(field)]
        if refused:
            return self._commit(refused[0])  # again, so that its reason is the one shown
        self.show_state(self._controller.state)
        return True

    def show_state(self, state: ExportState) -> None:
        person, visit = state.person, state.visit
        about = "".join(state.options.trial_ids[:1]), visit.name
        if about != self._shown:  # what was typed about one person must never go to another
            self._shown = about
            self._typed.clear()
        for field, line in self.lines.items():
            record = visit if field in ("date", "examiner", "walking_aids") else person
            text = str(getattr(record, field) or "")
            if field not in self._typed and line.text() != text:
                line.setText(text)
                line.setCursorPosition(0)
        self.lines["date"].setPlaceholderText(state.visit_date or self.tr("year-month-day"))
        self.affected.setCurrentIndex(self.affected.findData(person.affected_side))
        if "comments" not in self._typed and self.comments.toPlainText() != visit.comments:
            self.comments.setPlainText(visit.comments)
            self._typed.discard("comments")
