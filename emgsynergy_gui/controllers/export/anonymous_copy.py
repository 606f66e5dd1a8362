"""Saves a copy of the project without identities. The open project stays as it is."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QCoreApplication

from ...analysis.progress import Progress
from ...project.project import Project
from ..session import Session
from ..settings import remember_folder


def _write(project: Project, path: Path, keep_labels: bool, progress: Progress) -> str:
    from ...workflow.sharing.without_identities import save_without_identities  # slow to import

    return save_without_identities(project, path, progress, keep_labels=keep_labels)


def save_anonymous_copy(session: Session, path: Path, *, keep_labels: bool) -> None:
    def done(note: str) -> None:
        saved = QCoreApplication.translate("export", "Saved {name} in {folder}.")
        session.told.emit(f"{saved.format(name=path.name, folder=path.parent)} {note}".strip())

    remember_folder(path.parent)
    title = QCoreApplication.translate("export", "Saving a copy without identities")
    session.jobs.start(title, partial(_write, session.project, path, keep_labels), done)
