"""People and visits, as a clinician handles them: what is one person's never shows under another."""

import shutil
from dataclasses import replace

import pytest
from pypdf import PdfReader
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMenu, QTreeWidgetItemIterator

from emgsynergy_gui.project.people import person_of, visit_date, visit_of, visits_in_order
from emgsynergy_gui.project.project import Project
from emgsynergy_gui.project.storage.saving import save_project
from emgsynergy_gui.project.study import OwnColumns, Study
from emgsynergy_gui.workflow.synergies.names_and_colours import synergy_styles
from tests.named_walks import write_named_walk
from tests.project.storage.drives import opened
from tests.studies import QUICK, walking_project
from tests.views.using import (
    LEFT,
    click,
    click_text,
    click_tool,
    drop,
    open_dialog,
    show_project,
    will_save_to,
    words_in,
)


class Clinician:
    def __init__(self, window, settle, folder, monkeypatch):
        self.window, self.settle, self.folder, self.monkeypatch = window, settle, folder, monkeypatch
        self.panel, self.walks = window.panel("study"), 0
        show_project(window, Project(Study(recipe=QUICK)), settle)

    @property
    def study(self):
        return self.window.session.study

    @property
    def dialog(self):
        return open_dialog(self.window)

    def walk(self, file, **stated):
        self.walks += 1
        return write_named_walk(self.folder / file, self.walks, **stated)

    def drops(self, *paths):
        drop(self.window, paths)
        self.settle()

    def clicks(self, text):
        click_text(self.dialog, text)
        self.settle()

    def runs(self, command):
        self.window.commands[command].trigger()
        self.settle()

    def lines(self):
        return [each.value().text(0) for each in QTreeWidgetItemIterator(self.panel.tree)]

    def points_at(self, line):
        tree = self.panel.tree
        tree.expandAll()
        item = next(each.value() for each in QTreeWidgetItemIterator(tree) if each.value().text(0) == line)
        click(tree.viewport(), position := tree.visualItemRect(item).center())
        return position

    def fills_in(self, line, **typed):
        position = self.points_at(line)
        QTest.mouseDClick(self.panel.tree.viewport(), LEFT, pos=position)
        form = self.dialog
        for name, text in typed.items():
            retype(form.fields.get(name) or getattr(form, name), text)
        self.clicks("OK")

    def saves(self, name, command="save_as"):
        will_save_to(self.monkeypatch, self.folder / name)
        self.runs(command)
        return self.folder / name

    def report_on(self, line):
        self.points_at(line)
        click_tool(self.window, "analyse")
        self.settle()
        will_save_to(self.monkeypatch, self.folder / "report.pdf")
        click_tool(self.window, "export")
        self.settle()
        self.clicks("Save PDF…")
        pages = PdfReader(self.folder / "report.pdf").pages
        return " ".join(word for page in pages for word in page.extract_text().split())


def retype(field, text):
    if hasattr(field, "selectAll"):
        field.selectAll()
    QTest.keyClicks(field, text)


@pytest.fixture
def user(window, settle, tmp_path, monkeypatch):
    return Clinician(window, settle, tmp_path, monkeypatch)


def test_a_comment_follows_a_renamed_person_and_reaches_no_other_patient(user):
    user.drops(user.walk("a/walk.c3d"))
    user.fills_in("Subject 1", comments="Fell twice in May.")
    user.fills_in("Subject 1", subject="Ann Lee", affected_side="R")
    user.drops(user.walk("b/walk.c3d"))
    click((box := user.dialog.boxes[0]).someone_new)
    retype(box.name, "Subject 1")
    user.clicks("Import")
    assert user.lines() == ["Ann Lee", "walk.c3d", "Subject 1", "walk.c3d"]
    theirs, hers = user.report_on("Subject 1"), user.report_on("Ann Lee")
    assert "Fell twice" not in theirs and "Ann Lee" not in theirs and "(affected)" not in theirs
    assert "Fell twice in May." in hers and "Right (affected)" in hers


def test_the_next_visit_is_asked_about_and_has_its_own_comment_and_a_change_reading(user):
    user.drops(user.walk("autumn/walk.c3d"))
    user.fills_in("Subject 1", subject="Ann", comments="Used a cane.")
    user.drops(user.walk("spring/walk.c3d"))
    box = user.dialog.boxes[0]
    assert "Whose trials are these?" in words_in(user.dialog)
    assert (box.new_visit.isChecked(), box.person.currentText()) == (True, "Ann")
    retype(box.date, "15.02.2024")
    QTest.keyClick(box.date, Qt.Key.Key_Return)
    user.settle()
    assert user.lines() == ["Ann", "Visit 1", "walk.c3d", "Visit 2 (2024-02-15)", "walk.c3d"]
    report = user.report_on("Visit 2 (2024-02-15)")
    assert "Used a cane" not in report and "since Visit 1" in report
    assert visit_of(user.study, "Ann", "Visit 1").comments == "Used a cane."
    user.runs("undo")
    assert user.lines() == ["Ann", "walk.c3d"] and visit_of(user.study, "Ann", "").comments == "Used a cane."


def test_two_people_in_one_folder_are_two_people(user):
    user.walk("lab/walk1.c3d", name="Alpha", kg=30), user.walk("lab/walk2.c3d", name="Beta", kg=80)
    user.drops(user.folder / "lab")
    assert user.lines() == ["Alpha", "walk1.c3d", "Beta", "walk2.c3d"]
    assert "name 2 different people" in user.window.status.currentMessage() + words_in(user.window.status)


def test_files_that_differ_in_mass_alone_are_not_pooled_silently(user):
    user.drops(user.walk("walk1.c3d", kg=30), user.walk("walk2.c3d", kg=80))
    assert "30 kg” and “Subject of 80 kg” count as one" in words_in(user.window.panel("electrodes"))


def test_someone_new_with_two_visits_is_named_once(user):
    user.drops(user.walk("a.c3d", name="Alpha"))
    user.drops(
        user.walk("b1.c3d", name="Beta", day="2024-05-20"), user.walk("b2.c3d", name="Beta", day="2023-01-15")
    )
    retype(user.dialog.boxes[0].name, "Bea Bloom")
    user.clicks("Import")
    assert user.lines()[2:] == [
        "Bea Bloom",
        "Visit 1 (2023-01-15)",
        "b2.c3d",
        "Visit 2 (2024-05-20)",
        "b1.c3d",
    ]


def test_a_listed_name_is_not_someone_new_and_cancel_imports_nothing(user):
    user.drops(user.walk("a.c3d", name="Alpha"))
    user.drops(user.walk("b.c3d", name="Beta"))
    retype(user.dialog.boxes[0].name, "subject 1")
    user.clicks("Import")
    assert "subject 1 is already listed" in words_in(user.dialog)
    user.clicks("Cancel")
    assert user.lines() == ["Subject 1", "a.c3d"]


def two_visits(user, first, second):
    user.walk(f"Ann/{first}/walk.c3d"), user.walk(f"Ann/{second}/walk.c3d")
    user.drops(user.folder / "Ann")
    (menu,) = (
        m for m in user.window.panel("electrodes").findChildren(QMenu) if "&visits" in m.actions()[0].text()
    )
    menu.actions()[0].trigger()
    user.settle()


def test_pre_comes_before_post_until_it_is_moved_by_hand(user):
    two_visits(user, "Post", "Pre")
    assert user.lines()[1::2] == ["Pre", "Post"] == visits_in_order(user.study)
    user.panel.tree.customContextMenuRequested.emit(user.points_at("Post"))
    menu = QApplication.activePopupWidget()
    (earlier,) = (action for action in menu.actions() if action.text() == "Move this visit earlier")
    click(menu, menu.actionGeometry(earlier).center())
    user.settle()
    user.fills_in("Post", visit="Z")
    assert user.lines()[1::2] == ["Z", "Pre"] == visits_in_order(user.study)


def test_visits_named_by_dates_run_forwards_and_a_doubtful_one_is_asked(user):
    two_visits(user, "east", "west")
    user.fills_in("east", visit="15/02/2024")
    user.fills_in("west", visit="20/11/2023")
    assert user.lines()[1::2] == ["20/11/2023 (2023-11-20)", "15/02/2024 (2024-02-15)"]
    assert "since 20/11/2023" in user.report_on("Subject 1")
    user.fills_in(user.lines()[1], visit="Review", date="02/03/2024")
    assert user.dialog.text() == "Which day is 02/03/2024?"
    user.clicks("2 March 2024")
    assert user.lines()[1::2] == ["15/02/2024 (2024-02-15)", "Review (2024-03-02)"]


def test_a_sheet_gives_dates_and_sides_and_its_doubtful_dates_are_asked(user):
    user.walk("a.c3d"), user.walk("b.c3d")
    sheet = user.folder / "sheet.csv"
    sheet.write_text(
        "File;Patient;Date;Paretic side\na.c3d;Ann;03/04/2024;L\nb.c3d;Ann;04/03/2024;\n", encoding="utf-8"
    )
    user.drops(sheet)
    user.clicks("3 April 2024")
    assert user.lines() == ["Ann", "Visit 1 (2024-03-04)", "b.c3d", "Visit 2 (2024-04-03)", "a.c3d"]
    assert person_of(user.study, "Ann").affected_side == "left"


def test_a_sheet_of_sides_alone_serves_people_whom_the_folders_name(user):
    files = ["sub-01/a.c3d", "sub-02/b.c3d", "sub-03/c.c3d", "sub-03/d.c3d"]
    rows = [f"{user.walk(file)},{side}" for file, side in zip(files, "LRLR", strict=True)]
    (user.folder / "sheet.csv").write_text("\n".join(["file,affected side", *rows]), encoding="utf-8")
    user.drops(user.folder / "sheet.csv")
    assert [person.affected_side for person in user.study.people] == ["left", "right", ""]
    assert "affected side for sub-03 was not used" in words_in(user.dialog)


def test_the_table_edits_a_whole_person_or_visit_and_refuses_what_is_no_date(user):
    show_project(user.window, walking_project(("Ann", "Bob"), trials=2, strides=2), user.settle)
    click(user.panel.label_button)
    table = user.dialog.table
    titles = [table.model().headerData(n, Qt.Orientation.Horizontal, 0) for n in range(13)]
    for title, text in (("Diagnosis", "Stroke"), ("Date", "5 March 2024"), ("Date", "soon")):
        click(table.viewport(), table.visualRect(table.model().index(0, titles.index(title))).center())
        QTest.keyClick(table, Qt.Key.Key_F2)
        retype(table.focusWidget(), text)
        QTest.keyClick(table.focusWidget(), Qt.Key.Key_Return)
        user.settle()
    assert "“soon” is not a date" in words_in(user.dialog)
    shown = [table.model().index(row, titles.index("Diagnosis")).data() for row in range(4)]
    assert shown == ["Stroke", "Stroke", "", ""]
    assert [visit_date(user.study, name, "") for name in ("Ann", "Bob")] == ["2024-03-05", ""]


def test_f2_has_the_selected_name_ready_to_retype(user, qtbot):
    user.drops(user.walk("walk.c3d"))
    user.window.activateWindow()
    user.points_at("Subject 1")
    qtbot.waitUntil(user.panel.tree.hasFocus)
    QTest.keyClick(user.panel.tree, Qt.Key.Key_F2)
    QTest.keyClicks(user.dialog.focusWidget(), "<b>Ann</b>")
    QTest.keyClick(user.dialog.focusWidget(), Qt.Key.Key_Return)
    user.settle()
    assert user.lines() == ["<b>Ann</b>", "walk.c3d"]


def test_merging_two_people_is_asked_and_keeps_both_comments(user):
    show_project(user.window, walking_project(("Ann", "Anne"), strides=2), user.settle)
    user.fills_in("Ann", comments="First.")
    user.fills_in("Anne", comments="Second.")
    user.fills_in("Anne", subject="Ann")
    user.clicks("Merge")
    assert user.lines() == ["Ann", "walk1", "walk2"]
    assert visit_of(user.study, "Ann", "").comments == "First.\n\nSecond."


def test_a_synergys_name_follows_a_rename_and_a_merge_and_reaches_nobody_else(user):
    user.drops(*(user.walk(f"{name}.c3d", name=name, strides=5) for name in ("Ann", "Anne", "Bob")))
    user.runs("analyse")
    overview = user.window.panel("synergies").overview
    click(overview.sides[0].rename)
    click(user.dialog.rename)
    retype(editor := user.dialog.list.focusWidget(), "Quirk")
    QTest.keyClick(editor, Qt.Key.Key_Return)
    user.settle()
    user.clicks("OK")

    def names_under(line):
        user.points_at(line)
        user.runs("analyse")
        (result,) = user.window.panel("synergies").results
        return [style.name for style in synergy_styles(user.window.session.project, result)]

    user.fills_in("Ann", subject="Anne")
    user.clicks("Merge")
    assert "Quirk" in names_under("Anne")
    path = user.saves("study.emgsyn")
    user.runs("new")
    user.drops(path)
    user.fills_in("Anne", subject="Annette")
    user.fills_in("Bob", subject="Ann")
    assert "Quirk" in names_under("Annette") and "Quirk" not in names_under("Ann")


def test_a_removed_person_leaves_nothing_in_the_file(user):
    user.drops(user.walk("Zorblat/Zorblat1.c3d", name="Zorblat"), user.walk("Bob/walk.c3d", name="Bob"))
    user.fills_in(
        "Zorblat", code="QX-4471", diagnosis="Quixotic gait", examiner="Dr Yggdrasil", comments="Xanadu"
    )
    own = OwnColumns("scores.csv", ("Subject", "Score"), (("Zorblat", "Wombat"), ("Bob", "7")))
    user.window.session.edit("Join", lambda study: replace(study, own_columns=own))
    user.runs("analyse")
    marks = [b"Zorblat", b"QX-4471", b"Quixotic", b"Yggdrasil", b"Xanadu", b"Wombat"]
    path = user.saves("study.emgsyn")
    assert all(mark in path.read_bytes() for mark in marks)
    user.points_at("Zorblat")
    user.runs("remove")
    user.runs("save")
    assert [mark for mark in marks if mark in path.read_bytes()] == []
    user.runs("undo")
    assert visit_of(user.study, "Zorblat", "").comments == "Xanadu"
    assert user.window.session.project.recording(user.study.trials[0]).emg


@pytest.mark.parametrize("files_gone", [False, True])
def test_save_as_works_when_the_file_was_replaced_underneath(user, files_gone):
    user.drops(user.walk("a/walk1.c3d", name="Alpha"), user.walk("b/walk2.c3d", name="Beta"))
    samples = user.window.session.project.recording(user.study.trials[1]).emg[0].samples
    path = user.saves("study.emgsyn")
    user.runs("new")
    user.drops(path)
    user.fills_in("Alpha", comments="Keep this.")
    save_project(other := walking_project(strides=2), user.folder / "other.emgsyn")
    other.store.close()
    shutil.copy(user.folder / "other.emgsyn", path)
    if files_gone:
        shutil.rmtree(user.folder / "b")
    user.runs("save")
    assert "Use Save as" in words_in(user.dialog)
    user.clicks("OK")
    rescued = user.saves("rescued.emgsyn")
    if files_gone:
        assert user.dialog.text() == "The samples of walk2.c3d cannot be found."
        user.clicks("Save without them")
    user.runs("new")
    with opened(rescued) as project:
        assert visit_of(project.study, "Alpha", "").comments == "Keep this."
        recordings = [project.recording(trial) for trial in project.study.trials]
    assert len(recordings) == 2 - files_gone
    assert files_gone or (recordings[1].emg[0].samples == samples).all()


def test_a_format_1_comment_that_matches_nobody_is_offered_and_never_attached(user, request):
    samples = request.config.rootpath / "tests" / "project" / "storage" / "formats"
    user.drops(shutil.copy(samples / "project-1-renamed.emgsyn", user.folder))
    assert [visit.comments for person in user.study.people for visit in person.visits] == [""]
    assert "A comment belongs to no visit" in words_in(user.panel)
    click(user.panel.comment_button)
    assert user.dialog.text.toPlainText() == "Written before the rename."
    assert not user.dialog.attach_button.isEnabled()
    QTest.keyClick(user.dialog.visit, Qt.Key.Key_Down)
    user.clicks("Attach")
    assert visit_of(user.study, "Simulated Ann", "").comments == "Written before the rename."
    assert not user.panel.comment_button.isVisible()


def test_a_problem_has_a_button_to_the_place_of_its_remedy(user):
    user.drops(user.walk("walk1.c3d"), user.walk("walk2.c3d"))
    (user.folder / "steps.csv").write_text(
        "event,side,time_s\nfoot_strike,right,0.5\nfoot_strike,right,1.5\n", encoding="utf-8"
    )
    user.drops(user.folder / "steps.csv")
    assert user.window.docks.current == "electrodes"
    user.clicks("Go to Import and segmentation")
    assert user.window.docks.current == "segmentation"
