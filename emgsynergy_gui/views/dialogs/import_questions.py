"""Goes through the questions that a drop of files has raised, one dialog after another."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QDialog, QWidget

from ...importers.options import NeedsAnswer
from ...workflow.importing.import_files import Request
from .import_options import ImportOptionsDialog

Question = tuple[Request, NeedsAnswer]


def ask_about_files(
    parent: QWidget,
    questions: Sequence[Question],
    answered: Callable[[list[Request]], object],
    then: Callable[[], object] = lambda: None,
) -> None:
    """Files of one folder with the same columns and the same question may share an answer."""
    if not questions:
        then()
        return
    request, question = questions[0]
    alike = [each for each in questions if _kind(each) == _kind(questions[0])]
    dialog = ImportOptionsDialog(parent, request.path, question, others=len(alike) - 1)

    def finish(result: int) -> None:
        settled = alike if dialog.for_all.isChecked() else alike[:1]
        if result == QDialog.DialogCode.Accepted:
            answered([each.answered(asked, dialog.options()) for each, asked in settled])
        dialog.deleteLater()
        ask_about_files(parent, [each for each in questions if each not in settled], answered, then)

    dialog.finished.connect(finish)
    dialog.open()


def _kind(asked: Question) -> object:
    request, question = asked
    rows = question.preview.rows
    worded = [row for row in rows if len(row) > 1 and any(cell[:1].isalpha() for cell in row)]
    width = max(map(len, rows), default=0)
    names = question.preview.columns or worded[-1:], width
    variables = [variable.name for variable in question.variables]
    return (question.path or request.path).parent, question.topic, question.guess, names, variables
