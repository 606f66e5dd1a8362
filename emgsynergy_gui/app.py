"""Starts the window."""

import signal
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from pathlib import Path

from .analysis.bundled import RESOURCES
from .display import check_display

# Each takes long to import, and the first plot, import or analysis would otherwise wait for it.
_NEEDED_SOON = ("pyqtgraph", "scipy.signal", "scipy.optimize", "scipy.ndimage")


def _warm_up() -> None:
    for name in _NEEDED_SOON:
        with suppress(ImportError):
            import_module(name)


def run(files: Sequence[Path]) -> int:
    check_display()
    from PySide6.QtCore import QEvent, QTimer
    from PySide6.QtGui import QFileOpenEvent, QIcon
    from PySide6.QtWidgets import QApplication

    from .controllers.faults import log_native_crashes
    from .views.main_window import MainWindow
    from .views.theme import apply_theme

    class Application(QApplication):
        def event(self, event: QEvent) -> bool:
            if isinstance(event, QFileOpenEvent):  # how macOS passes on a double-clicked file
                paths = [Path(event.file())]
                QTimer.singleShot(0, lambda: window.flow.take(paths))
            return super().event(event)

    app = QApplication.instance() or Application(sys.argv[:1])
    QApplication.setApplicationName("EMG Synergy")
    QApplication.setDesktopFileName("emgsynergy")
    QApplication.setWindowIcon(QIcon(str(RESOURCES / "icons" / "emgsynergy.png")))
    apply_theme()
    QApplication.styleHints().colorSchemeChanged.connect(lambda _: apply_theme())
    window = MainWindow()
    log_native_crashes()
    sys.excepthook = lambda _kind, error, _trace: window.show_error(error)
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    # Background threads give the window its turn sooner than Python's usual 5 ms.
    sys.setswitchinterval(0.001)
    window.show_as_last_time()
    QTimer.singleShot(0, window, lambda: window.flow.offer_recovery(lambda: window.flow.take(files)))
    QTimer.singleShot(200, window, lambda: threading.Thread(target=_warm_up, daemon=True).start())
    QTimer.singleShot(1500, window, window.docks.load_ahead)
    return app.exec()
