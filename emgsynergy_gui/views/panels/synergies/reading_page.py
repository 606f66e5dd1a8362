"""The clinical reading, beside the controls that it is set against and the clinician's own comments."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QDoubleSpinBox, QFormLayout, QHBoxLayout, QPlainTextEdit, QVBoxLayout, QWidget

from ....controllers.session import Session
from ....project.results import Result
from ....reports.sections.synergy_pages import reading_section
from ...widgets import plain_label, tooltip
from .detail_pages import SectionPage
from .reference_box import ReferenceBox


class ReadingPage(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._subject = session, ""
        self.section = SectionPage(session, reading_section, self.tr("Reading the synergies"))
        self.reference = ReferenceBox(session)
        self.comments = QPlainTextEdit(tabChangesFocus=True)
        self.comments.setAccessibleName(self.tr("Your comments"))
        self.comments.setPlaceholderText(self.tr("These are printed on the report’s first page."))
        self.comments.textChanged.connect(self._keep_comments)
        self.limits: dict[str, QDoubleSpinBox] = {}
        limits = QFormLayout()
        for name, label, tip in (
            (
                "coefficient",
                self.tr("Each part above"),
                self.tr("The least share that a part has in the blend"),
            ),
            (
                "similarity",
                self.tr("Similarity above"),
                self.tr("How closely the blend must match the synergy"),
            ),
        ):
            box = self.limits[name] = QDoubleSpinBox(minimum=0.01, maximum=0.99, singleStep=0.05)
            box.setKeyboardTracking(False)
            box.setToolTip(tooltip(tip))
            box.valueChanged.connect(lambda value, name=name: self._set_limit(name, value))
            limits.addRow(label, box)
        side = QWidget(maximumWidth=270)
        column = QVBoxLayout(side)
        column.setContentsMargins(4, 8, 2, 4)
        column.addWidget(plain_label(self.tr("Your comments"), bold=True))
        column.addWidget(self.comments, 1)
        column.addSpacing(6)
        column.addWidget(self.reference)
        column.addSpacing(6)
        column.addWidget(plain_label(self.tr("What counts as merged"), bold=True))
        column.addLayout(limits)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.section, 1)
        layout.addWidget(side)
        session.changed.connect(self._show_edits)

    def show_results(self, results: Sequence[Result]) -> None:
        self._subject = results[0].labels.subject
        self._show_edits()
        self.reference.refresh()
        if self.isEnabled():
            self.section.show_results(results)

    def _show_edits(self) -> None:
        study = self._session.study
        if (text := study.comments.get(self._subject, "")) != self.comments.toPlainText():
            with QSignalBlocker(self.comments):
                self.comments.setPlainText(text)
        for name, box in self.limits.items():
            with QSignalBlocker(box):
                box.setValue(getattr(study.merge_limits, name))

    def _keep_comments(self) -> None:
        written = {self._subject: self.comments.toPlainText()}
        self._session.edit(
            self.tr("Write comments"),
            lambda study: replace(study, comments=study.comments | written),
            merge=f"comments on {self._subject}",
        )

    def _set_limit(self, name: str, value: float) -> None:
        limits = replace(self._session.study.merge_limits, **{name: value})
        self._session.edit(
            self.tr("Change what counts as merged"),
            lambda study: replace(study, merge_limits=limits),
            merge=name,
        )
