"""Light and dark colours, the same on every system."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from ..charts.layout.shapes import Theme
from ..controllers.settings import settings

_Role = QPalette.ColorRole
# For each role its light colour, then its dark one.
_COLORS = {
    (_Role.Window,): ("#F3F5F7", "#26292E"),
    (_Role.Base, _Role.ToolTipBase): ("#FFFFFF", "#1B1D21"),
    (_Role.AlternateBase,): ("#F7F9FA", "#22252A"),
    (_Role.Button,): ("#F7F8FA", "#363A41"),
    (_Role.WindowText, _Role.Text, _Role.ButtonText, _Role.ToolTipText): ("#1D2329", "#E6E8EB"),
    (_Role.PlaceholderText,): ("#5F6A75", "#A0A8B2"),
    (_Role.Highlight, _Role.Accent): ("#0B6FB0", "#2F86C5"),
    (_Role.HighlightedText,): ("#FFFFFF", "#FFFFFF"),
    (_Role.Link, _Role.LinkVisited): ("#0B6FB0", "#6DB8EE"),
    (_Role.Light,): ("#FFFFFF", "#4A4F57"),
    (_Role.Midlight,): ("#D9DEE3", "#40454C"),
    (_Role.Mid,): ("#B4BCC4", "#5A616A"),
    (_Role.Dark, _Role.Shadow): ("#8E979F", "#121316"),
}


def chosen_theme() -> str:
    """One of "system", "light" and "dark"."""
    return str(settings().value("theme", "system"))


def chart_theme(palette: QPalette) -> Theme:
    """The ink and paper of plots shown with this palette."""
    ink, paper = (palette.color(QPalette.ColorGroup.Active, role).name() for role in (_Role.Text, _Role.Base))
    return Theme(ink, paper)


def apply_theme(theme: str = "") -> None:
    """A theme that is named is also remembered."""
    if theme:
        settings().setValue("theme", theme)
    system_is_dark = QApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    dark = {"light": False, "dark": True}.get(chosen_theme(), system_is_dark)
    palette = QPalette()
    for roles, colors in _COLORS.items():
        for role in roles:
            palette.setColor(role, QColor(colors[dark]))
    for role in (_Role.WindowText, _Role.Text, _Role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, role, QColor("#727982" if dark else "#9AA2AA"))
    # Fusion is the one style that follows a palette everywhere.
    if QApplication.style().name() != "fusion":
        QApplication.setStyle("Fusion")
    QApplication.setPalette(palette)
    # Fusion outlines tick boxes with a darker shade of the window's colour, which vanishes on a dark window.
    if dark:
        palette.setColor(_Role.Window, QColor("#8E979F"))
    for kind in ("QCheckBox", "QRadioButton", "QListWidget", "QTableView"):
        QApplication.setPalette(palette, kind)  # type: ignore[arg-type, unused-ignore]  # only str works
