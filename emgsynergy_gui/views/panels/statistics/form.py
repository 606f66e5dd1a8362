"""The question: whose values, which measure, what to compare, and by which test."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import groupby, pairwise
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QGridLayout, QLabel, QVBoxLayout, QWidget

from ....analysis.statistics.answer import StatisticalAnswer
from ....analysis.statistics.registry import TESTS, name_of_test
from ....workflow.statistics.overview import Overview
from ....workflow.statistics.query import Levels, Query, can_compare, comparing, keeping
from ....workflow.statistics.variables import SUBJECT, TRIAL, Variable
from ...widgets import no_mnemonic, plain_label, tooltip
from .choosers import Chooser, LevelsDialog, Option

_SOME = "some"
_NAME_WIDTH = 105


class QuestionForm(QWidget):
    edited = Signal(Query)

    def __init__(self) -> None:
        super().__init__()
        self.query = Query()
        self._levels: Levels = {}
        self.rows: dict[str, tuple[QCheckBox, Chooser]] = {}
        self.person = Chooser(
            self.tr("Whose values"),
            self.tr(
                "Across people, strides and trials are averaged so that each person counts once. "
                "One person’s cycles give an answer for that person only."
            ),
        )
        self.measure = Chooser(self.tr("Measure"), self.tr("The number or curve to test"))
        self.meaning = plain_label(wrap=True, muted=True, scale=0.92)
        self.against = Chooser(
            self.tr("Or relate it to"), self.tr("A second measure, to see whether the two go together")
        )
        self.covariate = Chooser(
            self.tr("Allow for"),
            self.tr("A covariate, such as walking speed, to be taken as the same at every level"),
        )
        self.test = Chooser(self.tr("Test"), self.tr("The proposed test, or another that suits this design"))
        self.pairs = Chooser(
            self.tr("Pairs of levels"), self.tr("How to find which levels differ after an ANOVA")
        )
        self.test.setPlaceholderText(self.tr("None"))
        self.person.chosen.connect(lambda person: self._ask_anew(person=person, kept={}))
        self.measure.chosen.connect(lambda key: self._ask_anew(measure=key))
        self.against.chosen.connect(lambda key: self._ask_anew(against=key))
        self.covariate.chosen.connect(lambda key: self._ask_anew(covariate=key))
        self.test.chosen.connect(lambda key: self._edit(test=key, post_hoc=""))
        self.pairs.chosen.connect(lambda method: self._edit(post_hoc=method))
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(8, 0, 10, 6)
        self._layout.setSpacing(3)
        self._headings: dict[Chooser, QLabel] = {}
        self._add(self.person)
        self._add(self.measure)
        self._layout.addWidget(self.meaning)
        self._grid = QGridLayout()
        self._grid.setVerticalSpacing(3)
        self._grid.setColumnStretch(1, 1)
        self._grid.setColumnMinimumWidth(0, 80)
        self._grid.addWidget(self._heading(self.tr("Compare")), 0, 0)
        self._keep_heading = self._heading(self.tr("Keep"))
        self._grid.addWidget(self._keep_heading, 0, 1)
        self._layout.addLayout(self._grid)
        self.no_levels = plain_label(
            self.tr("Nothing yet. Give the trials groups, visits or conditions in Study."),
            wrap=True,
            muted=True,
        )
        self._layout.addWidget(self.no_levels)
        self._add(self.covariate)
        self._add(self.against)
        self._add(self.test)
        self.why = plain_label(wrap=True, muted=True, scale=0.92)
        self._layout.addWidget(self.why)
        self._add(self.pairs)
        self._show(self.pairs, False)
        self._layout.addStretch()

    @staticmethod
    def _heading(text: str) -> QLabel:
        label = plain_label(text, bold=True)
        label.setContentsMargins(0, 7, 0, 0)
        return label

    def _add(self, chooser: Chooser) -> None:
        self._headings[chooser] = self._heading(chooser.accessibleName())
        self._layout.addWidget(self._headings[chooser])
        self._layout.addWidget(chooser)

    def _show(self, chooser: Chooser, visible: bool) -> None:
        chooser.setVisible(visible)
        self._headings[chooser].setVisible(visible)

    def _edit(self, **changes: Any) -> None:
        self._ask(replace(self.query, **changes))

    def _ask(self, query: Query) -> None:
        self.query = query
        self.edited.emit(query)

    def _ask_anew(self, **changes: Any) -> None:
        """A test that was chosen for one design is not carried to another."""
        self._edit(**changes, test="", post_hoc="")

    def show_query(self, view: Overview, query: Query) -> None:
        self.query, self._levels = query, view.levels
        people = [Option(self.tr("Cycles of {person}").format(person=name), name) for name in view.people]
        self.person.offer([Option(self.tr("Across people"), ""), *people], query.person)
        variables = view.measures.variables
        variable = next(variable for variable in variables if variable.key == query.measure)
        self.measure.offer([*_options(variables)], variable.key)
        self.meaning.setText(variable.meaning)
        others = [other for other in variables if other is not variable and not other.curve_axis]
        self.against.offer([Option(self.tr("Nothing"), ""), *_options(others)], query.against)
        self._show(self.against, not variable.curve_axis)
        numbers = [other for other in others if not other.period]
        self.covariate.offer([Option(self.tr("Nothing"), ""), *_options(numbers)], query.covariate)
        self._show(self.covariate, bool(query.factors) and not variable.curve_axis)
        self._show_levels()

    def _show_levels(self) -> None:
        query = self.query
        names = sorted(self._levels, key=lambda name: name in (SUBJECT, TRIAL))
        if names != list(self.rows):
            self._make_rows(names)
        for name, (box, keep) in self.rows.items():
            compared, levels, kept = name in query.factors, self._levels[name], query.kept.get(name, ())
            box.setChecked(compared)
            box.setEnabled(can_compare(name, replace(query, against="")))
            everything = self.tr("All {n}") if compared or name == SUBJECT else self.tr("All {n} together")
            options = [Option(everything.format(n=len(levels)), ())]
            if not compared:
                options += [Option(level, (level,)) for level in levels]
            if len(kept) > 1 or (kept and compared):
                options.append(Option(", ".join(kept), kept, "\n".join(kept)))
            if len(levels) > 2:
                options.append(Option(self.tr("Choose some…"), _SOME))
            keep.offer(options, kept)
        self._keep_heading.setVisible(bool(names))
        self.no_levels.setVisible(not any(box.isEnabledTo(self) for box, _ in self.rows.values()))

    def _make_rows(self, names: Sequence[str]) -> None:
        for name, row in self.rows.items():
            for widget in row:
                self._grid.removeWidget(widget)
                if name not in names:
                    widget.hide()
                    widget.deleteLater()
        self.rows = {name: self.rows.get(name) or self._new_row(name) for name in names}
        for line, (box, keep) in enumerate(self.rows.values(), start=1):
            self._grid.addWidget(box, line, 0)
            self._grid.addWidget(keep, line, 1)
        widgets = [widget for row in self.rows.values() for widget in row]
        for first, second in pairwise(
            [self.person, self.measure, *widgets, self.covariate, self.against, self.test, self.pairs]
        ):
            self.setTabOrder(first, second)

    def _new_row(self, name: str) -> tuple[QCheckBox, Chooser]:
        box = QCheckBox(
            no_mnemonic(self.fontMetrics().elidedText(name, Qt.TextElideMode.ElideMiddle, _NAME_WIDTH))
        )
        box.setAccessibleName(name)
        box.setToolTip(tooltip(self.tr("Test whether the measure differs by: {name}").format(name=name)))
        box.clicked.connect(lambda: self._ask(comparing(self.query, name, box.isChecked())))
        tip = self.tr(
            "Which values of “{name}” to use. Those that are kept but not compared are taken together."
        )
        keep = Chooser(self.tr("Keep: {name}").format(name=name), tip.format(name=name))
        keep.chosen.connect(partial(self._keep, name))
        return box, keep

    def _keep(self, name: str, levels: tuple[str, ...] | str) -> None:
        if isinstance(levels, str):
            dialog = LevelsDialog(
                self, name, self._levels[name], self.query.kept.get(name) or self._levels[name]
            )
            dialog.accepted.connect(lambda: self._keep(name, dialog.kept))
            dialog.rejected.connect(self._show_levels)
            dialog.open()
            return
        self._ask(keeping(self.query, name, () if levels == self._levels.get(name) else levels))

    def show_tests(self, finding: StatisticalAnswer | None) -> None:
        chosen, options = self.query.test, []
        if finding and finding.design and finding.proposal:
            design, proposal = finding.design, finding.proposal
            proposed = self.tr("Proposed: {test}").format(test=name_of_test(proposal.test, design))
            options = [Option(proposed, "", proposal.reason)]
            keys = dict.fromkeys([*finding.suitable, *([chosen] if chosen in TESTS else [])])
            options += [Option(name_of_test(key, design), key, TESTS[key].purpose) for key in keys]
        self.test.offer(options, chosen)
        self.test.setEnabled(bool(options))
        self.why.setText(finding.why if finding else "")
        methods = [
            Option(self.tr("As proposed"), "", self.tr("Tukey’s test, unless pairs differ much in spread")),
            Option(self.tr("Tukey’s test"), "tukey", self.tr("All pairs share the ANOVA’s error")),
            Option(self.tr("t tests with Holm’s correction"), "holm", self.tr("Each pair has its own error")),
        ]
        self.pairs.offer(methods, self.query.post_hoc)
        has_pairs = finding and finding.test == "anova" and finding.outcome and finding.outcome.comparisons
        self._show(self.pairs, bool(has_pairs))


def _options(variables: Sequence[Variable]) -> Iterator[Option]:
    """Under the name of their source, where there are several."""
    several = len({variable.source for variable in variables}) > 1
    for source, found in groupby(variables, key=lambda variable: variable.source):
        if several:
            yield Option(f"— {source} —")
        yield from (Option(variable.name, variable.key, variable.meaning) for variable in found)
