"""Asks for what a file leaves open, with a best guess filled in and its effect shown."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QDoubleSpinBox,
    QFormLayout,
    QHBoxLayout,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)

from ...analysis.recording import Recording
from ...controllers.import_options import ImportOptionsController
from ...importers.options import NeedsAnswer, ReadOptions, RowsPreview
from ...importers.preview import ImportPreview
from ..widgets import Notice, plain_label, tooltip
from .import_preview import PreviewTable

# The fields of ReadOptions that answer each topic.
_FIELDS = {
    "variable": ("variable",),
    "rate": ("rate_hz",),
    "time_unit": ("time_unit",),
    "decimal": ("decimal",),
    "encoding": ("encoding",),
    "layout": ("delimiter", "header_line", "channels_in_rows"),
}
_CLOCK_FIELDS = {"rate_hz", "time_unit"}


def ask_import_options(parent: QWidget | None, path: Path, question: NeedsAnswer) -> ReadOptions | None:
    """The user's answers, or None if they skip the file."""
    dialog = ImportOptionsDialog(parent, path, question)
    try:
        return dialog.options() if dialog.exec() == QDialog.DialogCode.Accepted else None
    finally:
        dialog.deleteLater()


class _RateBox(QDoubleSpinBox):
    def textFromValue(self, value: float) -> str:
        """1000 rather than 1000.0000, which reads as a measured value."""
        return self.locale().toString(value, "g", 10).replace(self.locale().groupSeparator(), "")


class ImportOptionsDialog(QDialog):
    def __init__(self, parent: QWidget | None, path: Path, question: NeedsAnswer, others: int = 0) -> None:
        """`others` counts the files that may share the answer."""
        super().__init__(parent)
        self.setWindowTitle(self.tr("Import a file"))
        self.resize(780, 560)
        self._asked: list[str] = []
        self._cycles_offered = False
        self._is_table = not question.preview.columns and question.topic != "variable"
        self._controller = ImportOptionsController(self, question.path or path)
        self._controller.state_changed.connect(self._show)

        self.headline = plain_label(wrap=True, bold=True, scale=1.15)
        self.cause = plain_label(wrap=True)
        self._form = QFormLayout()
        self._form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.FieldsStayAtSizeHint)
        self.fields: dict[str, Any] = {}
        self._add_fields()
        self.more = QCheckBox(self.tr("Show all settings"))
        self.more.setToolTip(self.tr("For when the first rows or the channels below do not look right."))
        self.more.toggled.connect(self._show_fields)
        self.for_all = QCheckBox(
            self.tr("Do the same for the other file like it")
            if others == 1
            else self.tr("Do the same for the {n} other files like it").format(n=others)
        )
        self.for_all.setToolTip(self.tr("They are in the same folder and have the same columns."))
        self.for_all.setChecked(True)
        self.preview = PreviewTable()
        self.outcome = Notice()
        buttons = QDialogButtonBox()
        self.import_button = buttons.addButton(self.tr("Import"), QDialogButtonBox.ButtonRole.AcceptRole)
        self.skip_button = buttons.addButton(self.tr("Skip"), QDialogButtonBox.ButtonRole.RejectRole)
        self.import_button.setDefault(True)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)

        footer = QHBoxLayout()
        footer.addWidget(self.more)
        footer.addWidget(buttons, 1)
        layout = QVBoxLayout(self)
        layout.setSpacing(8)
        layout.addWidget(self.headline)
        layout.addWidget(self.cause)
        layout.addLayout(self._form)
        layout.addWidget(plain_label(self.tr("The first rows"), muted=True))
        layout.addWidget(self.preview, 1)
        layout.addWidget(self.outcome)
        layout.addWidget(self.for_all)
        layout.addLayout(footer)
        self.for_all.setVisible(others > 0)
        self._show_preview(question.preview)
        self._ask(question)
        self.fields[self._asked[0]].setFocus()

    def options(self) -> ReadOptions:
        values = {name: box.currentData() for name, box in self.fields.items() if isinstance(box, QComboBox)}
        line = self.fields["header_line"].value()
        rate_hz = self.fields["rate_hz"].value() or None
        points = self.cycle_rows.value() if self.as_cycles.currentData() else 0
        return replace(
            ReadOptions(**values),
            rate_hz=None if points else rate_hz,
            header_line=line if line >= 0 else None,
            points_per_cycle=points,
        )

    def done(self, result: int) -> None:
        self._controller.close()
        super().done(result)

    def _add_fields(self) -> None:
        tr = self.tr
        self._add_choice(
            "variable", tr("Read from"), tr("The variable or worksheet that holds the data."), []
        )
        self._add_cycle_fields()
        rate = _RateBox(decimals=4, maximum=1e6, suffix=tr(" Hz"))
        rate.setSpecialValueText(tr("From the file"))
        rate.setButtonSymbols(QDoubleSpinBox.ButtonSymbols.NoButtons)
        tip = tr("Samples a second, as set in the recording software. Every filter and time depends on it.")
        self._add("rate_hz", tr("Sampling rate"), tip, rate)
        units = [
            (tr("Seconds"), "s"),
            (tr("Milliseconds"), "ms"),
            (tr("Microseconds"), "us"),
            (tr("Minutes"), "min"),
            (tr("It counts samples"), "none"),
        ]
        self._add_choice("time_unit", tr("Unit of time"), tr("For a time column that states no unit."), units)
        marks = [(tr("Point: 1,024.5"), "."), (tr("Comma: 1.024,5"), ",")]
        self._add_choice("decimal", tr("Decimal mark"), tr("The sign before a number's fraction."), marks)
        encodings = [
            (tr("Unicode (UTF-8)"), "utf-8-sig"),
            (tr("Unicode (UTF-16)"), "utf-16"),
            (tr("Western European"), "cp1252"),
            (tr("Western European (Mac)"), "mac-roman"),
            (tr("Central European"), "cp1250"),
            (tr("Cyrillic"), "cp1251"),
            (tr("Greek"), "cp1253"),
            (tr("Turkish"), "cp1254"),
            (tr("Japanese"), "cp932"),
            (tr("Korean"), "cp949"),
            (tr("Simplified Chinese"), "gb18030"),
            (tr("Traditional Chinese"), "cp950"),
        ]
        self._add_choice(
            "encoding", tr("Text encoding"), tr("Pick the one that shows the names right."), encodings
        )
        separators = [
            (tr("Comma"), ","),
            (tr("Semicolon"), ";"),
            (tr("Tab"), "\t"),
            (tr("Spaces"), " "),
            (tr("Vertical bar"), "|"),
        ]
        self._add_choice(
            "delimiter", tr("Separator"), tr("What stands between the cells of a row."), separators
        )
        line = QSpinBox(minimum=-1, maximum=3000, value=-1)
        line.setSpecialValueText(tr("Automatic"))
        tip = tr("The number of the row below that names the columns, or 0 if none does.")
        self._add("header_line", tr("Row of names"), tip, line)
        shapes = [(tr("A column"), False), (tr("A row"), True)]
        tip = tr("Whether a channel's samples run down the table or across it.")
        self._add_choice("channels_in_rows", tr("Each channel is"), tip, shapes)

    def _add_cycle_fields(self) -> None:
        """Shown only for a table that may hold envelopes."""
        self.as_cycles = QComboBox()
        self.as_cycles.addItem(self.tr("Samples in time"), False)
        self.as_cycles.addItem(self.tr("Normalised cycles"), True)
        self.as_cycles.currentIndexChanged.connect(self._show_fields)
        tip = self.tr("Envelopes that are already cut into cycles of equal length need no sampling rate.")
        self._add_row(self.tr("The rows are"), tip, self.as_cycles)
        self.cycle_rows = QSpinBox(minimum=2, maximum=100_000, value=100)
        self._add_row(self.tr("Rows in a cycle"), self.tr("Often 100, 101 or 200."), self.cycle_rows)

    def _add_choice(self, name: str, label: str, tip: str, choices: Sequence[tuple[str, object]]) -> None:
        box = QComboBox()
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        box.setMaximumWidth(560)
        for text, value in [(self.tr("Automatic"), None), *choices]:
            box.addItem(text, value)
        self._add(name, label, tip, box)

    def _add(self, name: str, label: str, tip: str, field: QComboBox | QSpinBox | QDoubleSpinBox) -> None:
        self.fields[name] = field
        self._add_row(label, tip, field)

    def _add_row(self, label: str, tip: str, field: QComboBox | QSpinBox | QDoubleSpinBox) -> None:
        field.setToolTip(tooltip(tip))
        field.setMinimumWidth(200)
        changed = field.currentIndexChanged if isinstance(field, QComboBox) else field.valueChanged
        changed.connect(self._changed)
        self._form.addRow(label, field)

    def _ask(self, question: NeedsAnswer) -> None:
        if self._asked:  # a further question, which the first answer has raised
            self.cause.setText(
                f"{question.headline} {self.tr('The answers below are guesses: please check them.')}"
            )
        else:
            self.headline.setText(question.headline)
            self.cause.setText(f"{question.cause} {self.tr('The answer below is a guess: please check it.')}")
        self._asked += _FIELDS[question.topic]
        if question.variables:
            self.fields["variable"].clear()
            for variable in question.variables:
                self.fields["variable"].addItem(f"{variable.name}  ({variable.description})", variable.name)
        for name, field in self.fields.items():
            value = getattr(question.guess, name)
            if not isinstance(field, QComboBox):
                field.setValue(field.minimum() if value is None else value)
                continue
            values = [field.itemData(index) for index in range(field.count())]
            if value not in values:
                field.addItem(str(value), value)
            field.setCurrentIndex([*values, value].index(value))
        self._show_fields()
        self._controller.try_answers(self.options(), at_once=True)

    def _show_fields(self) -> None:
        others = set(self.fields) - {"variable"} if self._is_table else {"rate_hz", "channels_in_rows"}
        shown = {*self._asked, *(others if self.more.isChecked() else ())}
        if cycles := bool(self.as_cycles.currentData()):
            shown -= _CLOCK_FIELDS
        for name, field in self.fields.items():
            self._form.setRowVisible(field, name in shown)
        self._form.setRowVisible(self.as_cycles, self._cycles_offered)
        self._form.setRowVisible(self.cycle_rows, cycles)

    def _changed(self) -> None:
        self.import_button.setEnabled(True)
        self._controller.try_answers(self.options())

    def _show(self, attempt: ImportPreview) -> None:
        if attempt.reading:
            self.outcome.show_text(self.tr("Reading…"))
            return
        problem = attempt.problem
        if attempt.preview:
            self._show_preview(attempt.preview)
        if isinstance(problem, NeedsAnswer) and _FIELDS[problem.topic][0] not in self._asked:
            self._ask(problem)
            return
        if attempt.cycle_rows and not self._cycles_offered and _CLOCK_FIELDS.intersection(self._asked):
            self._cycles_offered = True
            self.cycle_rows.setValue(attempt.cycle_rows)
            self.as_cycles.setCurrentIndex(int(attempt.likely_cycles))
            self._show_fields()
        self.import_button.setEnabled(problem is None)
        if problem:
            self.outcome.show_text(f"{problem.headline} {problem.cause}", "error")
        elif attempt.recording:
            warnings = attempt.recording.warnings[:2]
            summary = self._summary(attempt.recording)
            if attempt.trials > 1:
                count = self.tr("This makes {n} trials, and the first is shown.").format(n=attempt.trials)
                summary = f"{count} {summary}"
            text = "\n".join([summary, *warnings])
            self.outcome.show_text(text, "warning" if warnings else "info")
        else:
            self.outcome.show_text(
                self.tr("The file is too large to try out here.") if attempt.too_large else ""
            )

    def _summary(self, recording: Recording) -> str:
        channels = recording.emg or recording.channels
        if not channels:
            times = [event.time_s for event in recording.events] or [0.0]
            text = self.tr("Read this way, the events run from {first:g} to {last:g} s.")
            return text.format(first=min(times), last=max(times))
        names = ", ".join(channel.key[:30] for channel in channels[:6]) + ("…" if channels[6:] else "")
        if points := self.options().points_per_cycle:
            text = self.tr("Cycles: {cycles}. Channels ({count}): {names}")
            return text.format(cycles=len(channels[0].samples) // points, count=len(channels), names=names)
        text = self.tr("Read this way, it lasts {seconds:,.2f} s at {rate:g} Hz. Channels ({count}): {names}")
        first = channels[0]
        seconds = len(first.samples) / first.rate_hz
        return text.format(seconds=seconds, rate=first.rate_hz, count=len(channels), names=names)

    def _show_preview(self, preview: RowsPreview) -> None:
        self._is_table = bool(preview.rows) and not preview.columns
        self.preview.show_rows(preview, self.width() - 90)
