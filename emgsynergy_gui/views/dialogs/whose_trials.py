"""Asks whose the trials of an import are: a listed visit's, a listed person's, or someone new's."""

from itertools import combinations

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFrame,
    QGridLayout,
    QLineEdit,
    QRadioButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from ...analysis.errors import InputError
from ...analysis.words import listed, visit_title
from ...controllers.importing import WhoseTrials
from ...workflow.importing.labelling import free_name
from ...workflow.importing.whose_trials import Arrival, Placement
from ...workflow.study.details import typed_dates
from ..widgets import Notice, plain_label
from .day_or_month import ask_day_or_month

_TALLEST = 560


class ArrivalBox(QFrame):
    """The three answers for trials that seem to be one visit, with the best guess chosen."""

    def __init__(self, arrival: Arrival, question: WhoseTrials, spare_name: str, used: list[str]) -> None:
        """`spare_name` is offered for someone new, and a new visit is not offered a name in `used`."""
        super().__init__(frameShape=QFrame.Shape.StyledPanel)
        guess, visits = arrival.guess, question.visits
        self.arrival, self._visits, self._used = arrival, visits, used
        self._places = [(subject, visit) for subject, own in visits.items() for visit in own]
        self.same_visit = QRadioButton(self.tr("More trials of the visit"))
        self.new_visit = QRadioButton(self.tr("A new visit of"))
        self.someone_new = QRadioButton(self.tr("Someone new, called"))
        self.visit, self.person = QComboBox(), QComboBox()
        self.visit.addItems(
            [
                " · ".join(filter(None, (s, visit_title(v), "" if visits[s][v] in v else visits[s][v])))
                for s, v in self._places
            ]
        )
        self.person.addItems(list(visits))
        self.name = QLineEdit(spare_name if guess.subject in visits else guess.subject)
        self.visit_name = QLineEdit(placeholderText=self.tr("optional"))
        self.date = QLineEdit(arrival.date, placeholderText=self.tr("year-month-day"))
        for widget, tip in (
            (self.visit, self.tr("The trials are pooled with that visit’s")),
            (self.person, self.tr("The report then compares their visits")),
            (self.name, self.tr("Their name or pseudonym")),
            (self.visit_name, self.tr("Such as Post, 6 months or Visit 2")),
            (self.date, self.tr("Dates decide the order of visits")),
        ):
            widget.setToolTip(tip)
        for combo in (self.visit, self.person):
            combo.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self._lay_out()
        subject = guess.subject if guess.subject in visits else question.shown
        same = guess.visit in visits.get(guess.subject, ())
        self.person.setCurrentIndex(list(visits).index(subject))
        self.visit.setCurrentIndex(
            self._places.index((subject, guess.visit if same else list(visits[subject])[-1]))
        )
        chosen = self.same_visit if same else self.new_visit if guess.subject in visits else self.someone_new
        chosen.setChecked(True)
        for choice in (self.same_visit, self.new_visit, self.someone_new):
            choice.toggled.connect(self._follow_choice)
        self.person.currentIndexChanged.connect(self._follow_choice)
        self._follow_choice()

    def _lay_out(self) -> None:
        arrival = self.arrival
        evidence = [
            self.tr("Name in the files: {name}").format(name=arrival.name_in_files)
            if arrival.name_in_files not in arrival.reason
            else "",
            self.tr("body mass {mass:.0f} kg").format(mass=arrival.mass_kg) if arrival.mass_kg else "",
            self.tr("recorded {date}").format(date=arrival.date) if arrival.date else "",
            self.tr("in the folder {name}").format(name=arrival.folder) if arrival.folder else "",
        ]
        facts = ", ".join(filter(None, evidence))
        grid = QGridLayout(self)
        grid.addWidget(
            plain_label(listed([t.name for t in arrival.trials], 3), bold=True, wrap=True), 0, 0, 1, 4
        )
        grid.addWidget(
            plain_label(
                " ".join(filter(None, (arrival.reason, facts and f"{facts[0].upper()}{facts[1:]}."))),
                wrap=True,
                muted=True,
            ),
            1,
            0,
            1,
            4,
        )
        choices = (self.same_visit, self.visit), (self.new_visit, self.person), (self.someone_new, self.name)
        for row, (choice, value) in enumerate(choices, start=2):
            grid.addWidget(choice, row, 0)
            grid.addWidget(value, row, 1, 1, 3)
            value.setAccessibleName(choice.text())
        for column, (title, line) in enumerate(
            ((self.tr("Visit"), self.visit_name), (self.tr("Date"), self.date))
        ):
            grid.addWidget(plain_label(title), 5, 2 * column, alignment=Qt.AlignmentFlag.AlignRight)
            grid.addWidget(line, 5, 2 * column + 1)
            line.setAccessibleName(title)

    def _follow_choice(self) -> None:
        self.visit.setEnabled(self.same_visit.isChecked())
        self.person.setEnabled(self.new_visit.isChecked())
        self.name.setEnabled(self.someone_new.isChecked())
        for line in (self.visit_name, self.date):
            line.setEnabled(not self.same_visit.isChecked())
        if self.visit_name.isModified():
            return
        guess, own = self.arrival.guess, self._visits[self.person.currentText()]
        name = self.arrival.stated_visit if guess.subject in self._visits else guess.visit
        if self.new_visit.isChecked():
            name = guess.visit if guess.subject == self.person.currentText() else name
            if not name or name in own:
                name = free_name("Visit", [*own, *self._used], len(own) + 1)
        self.visit_name.setText("" if self.same_visit.isChecked() else name)

    def suggest_name(self, name: str) -> None:
        if not self.name.isModified():
            self.name.setText(name)

    def dates(self) -> tuple[str, ...]:
        """The readings of a date that the user typed; one blank if they typed none."""
        typed = self.date.isEnabled() and self.date.text() != self.arrival.date
        return typed_dates(self.date.text() if typed else "")

    def placement(self) -> Placement:
        """Raises InputError for a name that would put the trials with others by accident."""
        if self.same_visit.isChecked():
            return Placement(*self._places[self.visit.currentIndex()])
        visit = self.visit_name.text().strip()
        if self.new_visit.isChecked():
            subject = self.person.currentText()
            if visit in self._visits[subject] or not visit:
                headline = self.tr("The new visit of {name} needs a name of its own.")
                raise InputError(headline.format(name=subject))
            return Placement(subject, visit, self.dates()[0])
        subject = self.name.text().strip()
        if not subject:
            raise InputError(self.tr("A person needs a name."), remedy=self.tr("A pseudonym will do."))
        if subject.casefold() in map(str.casefold, self._visits):
            raise InputError(
                self.tr("{name} is already listed.").format(name=subject),
                remedy=self.tr("Choose “A new visit of”, or give another name."),
            )
        return Placement(subject, visit, self.dates()[0])


class WhoseTrialsDialog(QDialog):
    answered = Signal(object)  # a Placement for each arrival

    def __init__(self, question: WhoseTrials, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(self.tr("Whose trials are these?"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        page = QWidget()
        column = QVBoxLayout(page)
        column.setContentsMargins(0, 0, 0, 0)
        self.boxes: list[ArrivalBox] = []
        names = [*question.visits, *(arrival.guess.subject for arrival in question.arrivals)]
        used: list[str] = []
        for arrival in question.arrivals:
            spare = arrival.name_in_files if arrival.name_in_files not in names else ""
            names.append(spare or free_name("Subject", names, len(question.visits) + 1))
            self.boxes.append(ArrivalBox(arrival, question, names[-1], list(used)))
            used.append(free_name("Visit", used, 2))
            column.addWidget(self.boxes[-1])
        column.addStretch()
        # The visits of one new person, whom the files name, are given their name once.
        for first, later in combinations(self.boxes, 2):
            if first.arrival.sure and first.name.text() == later.name.text():
                first.name.textEdited.connect(later.suggest_name)
        scroll = QScrollArea(widgetResizable=True)
        scroll.setFrameShape(QFrame.Shape.NoFrame)
        scroll.setWidget(page)
        self.notice = Notice()
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.import_button = buttons.addButton(self.tr("Import"), QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.button(QDialogButtonBox.StandardButton.Cancel).setAutoDefault(False)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addWidget(plain_label(self.windowTitle(), bold=True, scale=1.2))
        layout.addWidget(scroll, 1)
        layout.addWidget(self.notice)
        layout.addWidget(buttons)
        self.import_button.setDefault(True)
        self.resize(620, min(page.heightForWidth(580), _TALLEST) + 110)

    def accept(self) -> None:
        try:
            placements = [box.placement() for box in self.boxes]
        except InputError as error:
            self.notice.show_text(str(error), "error")
            return
        if unclear := next((box for box in self.boxes if len(box.dates()) > 1), None):

            def settled(day_first: bool) -> None:
                unclear.date.setText(unclear.dates()[not day_first])
                self.accept()

            ask_day_or_month(self, unclear.date.text(), unclear.dates(), settled)
            return
        super().accept()
        self.answered.emit(placements)
