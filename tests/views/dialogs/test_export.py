import re

import pytest
from pypdf import PdfReader
from PySide6.QtCore import Qt
from PySide6.QtPrintSupport import QPrintDialog
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog

from emgsynergy_gui.project.people import person_of, visit_of
from emgsynergy_gui.project.storage.saving import open_project
from tests.studies import walking_project, write_walk
from tests.views.using import (
    click,
    click_tab,
    click_tool,
    drop,
    open_dialog,
    show_project,
    will_save_to,
    words_in,
)


def export_dialog(window, settle):
    window.show_panel("synergies")
    click_tool(window, "export")
    settle()
    return open_dialog(window)


def type_into(field, text):
    field.selectAll()
    QTest.keyClicks(field, text)


def first_page(path):
    return " ".join(PdfReader(path).pages[0].extract_text().split())


def test_the_two_child_walks_go_to_synergies_and_a_pdf(window, settle, recordings, tmp_path, monkeypatch):
    drop(window, sorted(recordings.glob("c3d/child_walk_*")))
    settle()
    click_tool(window, "analyse")
    settle()
    assert not window.session.project.pending_units and not window.session.project.problems
    dialog = export_dialog(window, settle)
    records = dialog.form.records
    click_tab(dialog.form.tabs, records)
    type_into(records.lines["name"], "Zelda Quimby")
    type_into(records.lines["date"], "15/02/2024")
    type_into(records.comments, "Walks <b>well</b>.")
    QTest.keyClicks(records.affected, "L")
    will_save_to(monkeypatch, tmp_path / "r.pdf")
    click(dialog.save_button)
    settle()
    for words in ("Zelda Quimby", "2024-02-15", "Walks <b>well</b>.", "Push-off", "tVAF1", "(affected)"):
        assert words in first_page(tmp_path / "r.pdf")


def test_what_is_typed_stays_with_its_person_and_a_doubtful_date_is_asked(window, settle):
    show_project(window, walking_project(["Ann", "Bea"], strides=3), settle)
    click_tool(window, "export")
    dialog = open_dialog(window)
    form, records = dialog.form, dialog.form.records
    form.kind.setCurrentIndex(form.kind.findData("electrode"))
    click_tab(form.tabs, records)
    for field, text, words in (
        ("date", "03/04/2024", "could be 2024-04-03 or 2024-03-04"),
        ("birth_year", "15", "not a year of birth"),
        ("name", "Bea", "already in this study"),
    ):
        type_into(records.lines[field], text)
        click(dialog.save_button)
        assert words in words_in(dialog)
        type_into(records.lines[field], {"date": "2024-04-03", "birth_year": "2015", "name": "Anna"}[field])
    type_into(records.comments, "Tired")
    type_into(records.lines["birth_year"], "2016")
    form.subject.setCurrentText("Bea")
    assert (records.comments.toPlainText(), records.lines["name"].text()) == ("", "Bea")
    study = window.session.study
    assert (visit_of(study, "Anna", "").comments, visit_of(study, "Anna", "").date) == ("Tired", "2024-04-03")
    assert (person_of(study, "Anna").birth_year, visit_of(study, "Bea", "").comments) == (2016, "")
    dialog.reject()
    settle()


def test_ctrl_p_prints_the_report(window, settle, tmp_path, monkeypatch):
    def print_to_file(asking):
        asking.printer().setOutputFileName(str(tmp_path / "printed.pdf"))
        asking.printer().setFromTo(1, 1)
        return 1

    monkeypatch.setattr(QPrintDialog, "exec", print_to_file)
    show_project(window, walking_project(strides=3), settle)
    window.show_panel("electrodes")
    assert window.commands["print"].shortcut().toString() == "Ctrl+P"
    window.commands["print"].trigger()
    settle()
    QTest.keyClick(open_dialog(window), Qt.Key.Key_Return)
    settle()
    (page,) = PdfReader(tmp_path / "printed.pdf").pages
    (picture,) = page.images
    assert picture.image.height == pytest.approx(float(page.mediabox.height) / 72 * 300, rel=0.01)
    assert picture.image.convert("L").getextrema()[0] < 60


def test_names_in_warnings_and_labels_reach_no_shared_file(window, settle, tmp_path, monkeypatch):
    path = write_walk(tmp_path / "Zorblat_05-Mar-24.csv", strides=3)
    _, header, *rows = path.read_text(encoding="utf-8").splitlines()
    header = re.sub(r"([LR]_[A-Z]+ )", r"Zorblat:\1", header) + ",Zorblat:EMG17"
    path.write_text("\n".join([header, *(f"{row}," for row in rows)]), encoding="utf-8")
    drop(window, [path])
    settle()
    assert "Zorblat" in window.session.study.trials[0].warnings[0]
    dialog = export_dialog(window, settle)
    QTest.keyClick(dialog.form.anonymous, Qt.Key.Key_Space)
    (out := tmp_path / "out").mkdir()
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(out))
    next(action for action in dialog.others.menu().actions() if "CSV" in action.text()).trigger()
    settle()
    will_save_to(monkeypatch, out / "r.pdf")
    click(dialog.save_button)
    settle()
    window.commands["save_anonymous"].trigger()
    asking = open_dialog(window)
    will_save_to(monkeypatch, out / "copy.emgsyn")
    click(asking.save_button)
    settle()
    shared = [path.name.encode() + path.read_bytes() for path in out.rglob("*") if path.is_file()]
    shared += [page.extract_text().encode() for page in PdfReader(out / "r.pdf").pages]
    assert len(shared) > 10 and not any(re.search(b"Zorblat|Mar-24", data) for data in shared)
    copy = open_project(out / "copy.emgsyn")
    assert (copy.study.trials[0].subject, window.session.path) == ("Person 1", None)
    assert "R_TA" in [channel.key for channel in copy.study.trials[0].emg]
    copy.store.close()
