"""The paper, lab name and logo that were last chosen for a report."""

from pathlib import Path

from PySide6.QtCore import QLocale

from ..reports.report import ReportOptions
from .settings import settings


def remembered_report_options() -> ReportOptions:
    stored = settings()
    american = QLocale().territory() in (QLocale.Country.UnitedStates, QLocale.Country.Canada)
    paper = stored.value("report/paper", "letter" if american else "a4")
    logo = str(stored.value("report/logo", ""))
    return ReportOptions(
        paper="letter" if paper == "letter" else "a4",
        lab_name=str(stored.value("report/lab", "")),
        logo=Path(logo) if logo else None,
    )
