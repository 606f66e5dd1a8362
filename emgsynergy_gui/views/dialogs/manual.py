"""The manual: the Markdown pages under docs/, shown offline."""

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices, QImage, QTextDocument
from PySide6.QtWidgets import QDialog, QHBoxLayout, QListWidget, QTextBrowser, QWidget

from ...analysis.bundled import MANUAL

_PICTURE_WIDTH = 700
_PAGES = (
    *("getting-started", "study", "formats", "segmentation", "electrodes", "muscles", "processing"),
    *("synergies", "clinical-reading", "plots", "reports", "compare", "statistics", "factorization"),
    *("models", "papers", "project-file", "command-line", "installing", "glossary"),
)


class _ManualPage(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> object:
        if kind != QTextDocument.ResourceType.ImageResource.value:
            return super().loadResource(kind, name)
        picture = QImage(str(MANUAL / QUrl(name).path()))
        if picture.width() > _PICTURE_WIDTH:
            picture.setDevicePixelRatio(picture.width() / _PICTURE_WIDTH)
        return picture


class ManualDialog(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(self.tr("EMG Synergy manual"))
        self.resize(1000, 660)
        present = {path.stem for path in MANUAL.glob("*.md")}
        self._pages = [page for page in _PAGES if page in present] + sorted(present - set(_PAGES))
        self.contents = QListWidget()
        self.contents.setFixedWidth(220)
        self.contents.setWordWrap(True)
        self.contents.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.contents.addItems([self._text(page).partition("\n")[0].lstrip("# ") for page in self._pages])
        self.page = _ManualPage(openLinks=False)
        self.page.document().setDocumentMargin(16)
        self.contents.currentRowChanged.connect(
            lambda row: self.page.setMarkdown(self._text(self._pages[row]))
        )
        self.page.anchorClicked.connect(self._follow)
        layout = QHBoxLayout(self)
        layout.addWidget(self.contents)
        layout.addWidget(self.page)

    @staticmethod
    def _text(page: str) -> str:
        return (MANUAL / f"{page}.md").read_text(encoding="utf-8")

    @property
    def shown_page(self) -> str:
        return self._pages[self.contents.currentRow()]

    def show_page(self, page: str) -> None:
        if page in self._pages:
            self.contents.setCurrentRow(self._pages.index(page))
        self.show()
        self.raise_()

    def _follow(self, link: QUrl) -> None:
        if link.scheme() == "https":
            QDesktopServices.openUrl(link)
            return
        self.show_page(link.fileName().removesuffix(".md"))
        block = self.page.document().begin()
        while link.fragment() and block.isValid():
            if (
                block.blockFormat().headingLevel()
                and block.text().lower().replace(" ", "-") == link.fragment()
            ):
                top = self.page.document().documentLayout().blockBoundingRect(block).top()
                self.page.verticalScrollBar().setValue(int(top))
            block = block.next()
