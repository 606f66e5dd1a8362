"""Asks which way round a date such as 03/04/2024 is written."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QCoreApplication, QDate, QLocale, Qt
from PySide6.QtWidgets import QWidget

from .question import Role, ask


def ask_day_or_month(
    parent: QWidget, text: str, readings: Sequence[str], then: Callable[[bool], object]
) -> None:
    """`readings` are ISO dates, day first and then month first. `then` is told whether the day is first."""
    english = QLocale(QLocale.Language.English)
    day_first, month_first = (
        english.toString(QDate.fromString(day, Qt.DateFormat.ISODate), "d MMMM yyyy") for day in readings
    )
    ask(
        parent,
        QCoreApplication.translate("dates", "Which day is {date}?").format(date=text),
        QCoreApplication.translate(
            "dates", "Its day and month could be swapped. Dates decide the order of visits."
        ),
        [
            (day_first, Role.AcceptRole, partial(then, True)),
            (month_first, Role.AcceptRole, partial(then, False)),
            (QCoreApplication.translate("dates", "Cancel"), Role.RejectRole, None),
        ],
    )
