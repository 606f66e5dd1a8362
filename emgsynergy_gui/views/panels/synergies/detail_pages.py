"""The pages behind the overview: how well each muscle is reproduced, and how far to trust the result."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtWidgets import QVBoxLayout, QWidget

from ....analysis.progress import Progress
from ....charts.section import Paragraph, Section
from ....controllers.session import Session
from ....project.planning import plan
from ....project.project import Project
from ....project.results import Result
from ...plots.section_view import SectionView

Build = Callable[[Project, Sequence[Result], Progress], Section]


class SectionPage(QWidget):
    """Shows a section about the results in view, which it builds in the background."""

    def __init__(self, session: Session, build: Build, working: str) -> None:
        super().__init__()
        self._session, self._build, self._working = session, build, working
        self._shown: object = None
        self.view = SectionView()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.view)

    def show_results(self, results: Sequence[Result]) -> None:
        session = self._session
        study = session.study
        inputs = plan(study), session.project.store.serial, study.choices, study.reference, study.merge_limits
        wanted = [(result.key, result.rank) for result in results], inputs
        if wanted == self._shown:
            return
        self._shown = wanted
        self.view.set_section(Section("", (Paragraph(f"{self._working}…"),)))
        job = session.jobs.start(
            self._working,
            partial(self._build, session.project, results),
            self.view.set_section,
            on_end=lambda: self._stopped(wanted) if job.cancelled or job.error else None,
            key=self._working,
            owner=self,
        )

    def _stopped(self, wanted: object) -> None:
        if wanted is self._shown:
            self._shown = None
            self.view.set_section(
                Section("", (Paragraph(self.tr("Stopped. Open this tab again to start over.")),))
            )
