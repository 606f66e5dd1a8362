"""What a user does in the Statistics panel, and what they see."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from emgsynergy_gui.views.plots.table_view import TableView
from tests.views.using import click


def open_panel(window, project, settle):
    window.session.replace_project(project)
    window.show_panel("statistics")
    settle()
    return window.panel("statistics")


def choose(chooser, text, settle):
    """With the keyboard, in the open list."""
    assert chooser.isVisible() and chooser.isEnabled()
    chooser.showPopup()
    row = next(row for row in range(chooser.count()) if chooser.itemText(row).startswith(text))
    chooser.view().setCurrentIndex(chooser.model().index(row, 0))
    QTest.keyClick(chooser.view(), Qt.Key.Key_Return)
    settle()


def tick(box, settle):
    click(box, QPoint(6, box.height() // 2))
    settle()


def ask_ready(panel, words, settle, **parts):
    """`parts` are the levels to choose where a paper's test asks; the others stay as proposed."""
    menu = panel.ready.menu()
    menu.popup(panel.ready.mapToGlobal(QPoint()))
    holders = [menu, *(action.menu() for action in menu.actions() if action.menu())]
    holder, action = next((m, a) for m in holders for a in m.actions() if a.text().startswith(words))
    if holder is not menu:
        menu.setActiveAction(holder.menuAction())
        holder.popup(menu.pos())
    click(holder, holder.actionGeometry(action).center())
    menu.hide()
    settle()
    while panel.page.parts.isVisible():
        for name, chooser in list(panel.page.parts.choosers.items()):
            if name in parts:
                choose(chooser, parts[name], settle)
        click(panel.page.parts.accept)
        settle()


def asked(panel):
    return panel.controller.state.asked


def first_table(panel):
    """Each row, by its first cell, as the text shown under each heading."""
    model = next(view for view in panel.findChildren(TableView) if view.isVisible()).model()
    headings = [model.headerData(at, Qt.Orientation.Horizontal).strip() for at in range(model.columnCount())]
    rows = (
        [model.index(row, at).data().strip() for at in range(len(headings))]
        for row in range(model.rowCount())
    )
    return {cells[0]: dict(zip(headings, cells, strict=True)) for cells in rows}
