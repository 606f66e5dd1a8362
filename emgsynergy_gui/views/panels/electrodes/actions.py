"""What the panel's buttons do to the study, and the dialogs that they open."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QLocale, QObject, Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from ....analysis.errors import InputError
from ....analysis.progress import Progress
from ....charts.section import Section
from ....controllers.session import Session
from ....controllers.settings import last_folder, remember_folder, settings
from ....project.electrodes import ChannelVerdict, with_overrule, with_use
from ....project.folders import safe_file_name
from ....project.lab_limits import set_lab_limits
from ....project.study import Trial
from ....reports.sections.without_channel import shift_section
from ....workflow.electrodes.visit import VisitCheck, sharing_muscles
from ....workflow.electrodes.without_channel import shift_without
from ...plots.saving import ask_where
from ...plots.section_view import SectionView
from .limits_dialog import LimitsDialog
from .overrule_dialog import OverruleDialog


def _open(dialog: QDialog) -> None:
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.open()


class Actions(QObject):
    def __init__(self, session: Session, panel: QWidget) -> None:
        super().__init__(panel)
        self._session, self._panel = session, panel

    def set_use(self, trial: Trial, key: str, use: bool) -> None:
        ids = [other.id for other in sharing_muscles(self._session.study, trial)]
        text = self.tr("Put a channel back") if use else self.tr("Leave a channel out")
        self._session.edit(text, lambda study: with_use(study, ids, key, use))

    def overrule(self, visit: VisitCheck, trial: Trial, channel: ChannelVerdict) -> None:
        dialog = OverruleDialog(channel, len(visit.trials), self._panel)
        key = channel.info.key
        # What holds in every trial is most likely meant for every trial.
        cells = [screening.channel(key) for screening in visit.screenings]
        dialog.whole_visit.setChecked(
            all(cell.verdict == channel.verdict != "good" for cell in cells if cell)
        )

        def apply() -> None:
            ids = [each.id for each in (visit.trials if dialog.whole_visit.isChecked() else (trial,))]
            verdict, note = dialog.verdict, dialog.note.text().strip()
            self._session.edit(
                self.tr("Overrule a verdict"), lambda s: with_overrule(s, ids, key, verdict, note)
            )

        dialog.accepted.connect(apply)
        _open(dialog)

    def edit_limits(self, trial: Trial | None) -> None:
        session = self._session
        dialog = LimitsDialog(session.study, trial, self._panel)

        def apply() -> None:
            limits = dialog.limits
            if limits != session.study.limits:
                session.edit(self.tr("Change the limits"), lambda study: replace(study, limits=limits))
            if dialog.for_lab.isChecked():
                try:
                    set_lab_limits(limits)
                except InputError as error:
                    session.failed.emit(error)

        dialog.accepted.connect(apply)
        _open(dialog)

    def show_shift(self, trial: Trial, channel: ChannelVerdict) -> None:
        project = self._session.project

        def work(progress: Progress) -> Section:
            return shift_section(
                shift_without(project, trial, channel.info.key, progress), channel.spoken_name
            )

        def done(section: Section) -> None:
            if self._session.study is project.study:
                self._open_shift(channel.name, section)
            else:
                self._session.told.emit(self.tr("The comparison was dropped, because the study has changed."))

        title = self.tr("Finding the synergies with and without the channel")
        self._session.jobs.start(title, work, done, key="shift", owner=self)

    def _open_shift(self, name: str, section: Section) -> None:
        dialog = QDialog(self._panel)
        dialog.setWindowTitle(self.tr("Synergies with and without {name}").format(name=name))
        dialog.resize(820, 640)
        view, buttons = SectionView(), QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        view.set_section(section)
        buttons.rejected.connect(dialog.reject)
        layout = QVBoxLayout(dialog)
        layout.addWidget(view)
        layout.addWidget(buttons)
        _open(dialog)

    def save_pdf(self, visit: VisitCheck) -> None:
        last, project = visit.trials[-1], self._session.project
        name = " ".join(
            filter(None, (self.tr("Electrode check"), last.subject, last.visit, last.recorded_on))
        )
        path = ask_where(self._panel, last_folder() / f"{safe_file_name(name)}.pdf")
        if path is None:
            return
        remember_folder(path.parent)
        # As last chosen under Export report.
        american = QLocale().territory() in (QLocale.Country.UnitedStates, QLocale.Country.Canada)
        letter = settings().value("report/paper", "letter" if american else "a4") == "letter"
        lab, logo = (str(settings().value(f"report/{key}", "")) for key in ("lab", "logo"))

        def work(progress: Progress) -> None:
            from ....reports.export.exports import write_report
            from ....reports.report import ReportOptions

            options = ReportOptions(
                "electrode",
                trial_ids=tuple(trial.id for trial in visit.trials),
                paper="letter" if letter else "a4",
                lab_name=lab,
                logo=Path(logo) if logo else None,
            )
            write_report(project, path, options, progress)

        saved = self.tr("Saved {name}").format(name=path.name)
        self._session.jobs.start(self.tr("Writing the PDF"), work, lambda _: self._session.told.emit(saved))
