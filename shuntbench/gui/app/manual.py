"""The manual in a window of its own: the pages that the README lists, with a search through all of them."""

import re
from pathlib import Path

from PySide6.QtCore import QEvent, Qt, QUrl
from PySide6.QtGui import (
    QDesktopServices,
    QImage,
    QKeySequence,
    QShortcut,
    QTextCharFormat,
    QTextCursor,
    QTextDocument,
    QTextFrameFormat,
    QTextTable,
)
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QListWidget, QTextBrowser, QVBoxLayout, QWidget

from shuntbench.formats.examples import SHIPPED
from shuntbench.gui.widgets.screen_fit import ScreenFit
from shuntbench.gui.widgets.theme import colour, theme

_PICTURE_WIDTH = 720


def manual_pages() -> dict[Path, str]:
    listed = (SHIPPED / "README.md").read_text(encoding="utf-8").partition("## Manual")[2]
    return {SHIPPED / link: title for title, link in re.findall(r"\[([^]]+)]\((docs/[\w/-]+\.md)\)", listed)}


def anchor_of(heading: str) -> str:
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


class Manual(QWidget):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("shuntbench manual")
        ScreenFit(self)
        titles = manual_pages()
        self._texts = {path: path.read_text(encoding="utf-8") for path in titles}
        self.search, self.contents, self.page = QLineEdit(), QListWidget(), QTextBrowser()
        self.search.setPlaceholderText("Search the manual")
        self.search.setClearButtonEnabled(True)
        self.contents.addItems(list(titles.values()))
        self.contents.setAccessibleName("Pages")
        self.contents.setSpacing(1)
        self.page.setOpenLinks(False)
        side, layout = QVBoxLayout(), QHBoxLayout(self)
        for widget in (self.search, self.contents):
            widget.setFixedWidth(200)
            side.addWidget(widget)
        layout.addLayout(side)
        layout.addWidget(self.page)
        self.resize(1020, 700)
        self.contents.currentRowChanged.connect(self._show_row)
        self.search.textChanged.connect(self._filter)
        self.search.returnPressed.connect(self._find_next)
        self.page.anchorClicked.connect(self._follow)
        QShortcut(QKeySequence.StandardKey.Find, self).activated.connect(self.search.setFocus)
        QShortcut(QKeySequence("Esc"), self).activated.connect(self.close)

    def open_at(self, name: str, anchor: str = "") -> None:
        self.search.clear()
        row = [path.name for path in self._texts].index(name)
        self.contents.setCurrentRow(row)
        self.show()
        self.activateWindow()
        self._show_row(row, anchor)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and self.isVisible():
            # The colours of links and tables are part of the document.
            place = self.page.verticalScrollBar().value()
            self._show_row(self.contents.currentRow())
            self.page.verticalScrollBar().setValue(place)

    def _show_row(self, row: int, anchor: str = "") -> None:
        path, document = list(self._texts)[row], QTextDocument(self.page)
        document.setDocumentMargin(16)
        # First, since it clears the document's pictures.
        document.setMarkdown(self._texts[path])
        for name in re.findall(r"!\[[^]]*]\(([^)]+)\)", self._texts[path]):
            ratio, picture = self.devicePixelRatioF(), QImage(str(path.parent / name))
            picture = picture.scaledToWidth(round(_PICTURE_WIDTH * ratio), Qt.TransformationMode.SmoothTransformation)
            picture.setDevicePixelRatio(ratio)
            document.addResource(QTextDocument.ResourceType.ImageResource, QUrl(name), picture)
        headings = _set_type(document)
        self.page.setDocument(document)
        if anchor in headings:
            self.page.moveCursor(QTextCursor.MoveOperation.End)
            self.page.setTextCursor(headings[anchor])
        self._find_next()

    def _follow(self, link: QUrl) -> None:
        if link.isRelative():
            self.open_at(link.fileName() or list(self._texts)[self.contents.currentRow()].name, link.fragment())
        else:
            QDesktopServices.openUrl(link)

    def _rows_found(self) -> list[int]:
        wanted = self.search.text().casefold()
        return [row for row, text in enumerate(self._texts.values()) if wanted in " ".join(text.split()).casefold()]

    def _filter(self) -> None:
        rows = self._rows_found()
        for row in range(self.contents.count()):
            self.contents.setRowHidden(row, row not in rows)
        if rows and self.contents.currentRow() not in rows:
            self.contents.setCurrentRow(rows[0])
        else:
            self.page.moveCursor(QTextCursor.MoveOperation.Start)
            self._find_next()

    def _find_next(self) -> None:
        if (wanted := self.search.text()) and not self.page.find(wanted):
            self.page.moveCursor(QTextCursor.MoveOperation.Start)
            self.page.find(wanted)


def _set_type(document: QTextDocument) -> dict[str, QTextCursor]:
    """Qt sets Markdown cramped, and gives headings no anchors. Returns their places."""
    headings, block = {}, document.begin()
    while block.isValid():
        cursor, form = QTextCursor(block), block.blockFormat()
        form.setNonBreakableLines(False)
        if form.headingLevel():
            headings[anchor_of(block.text())] = cursor
            form.setTopMargin(16 * (form.headingLevel() > 1))
            form.setBottomMargin(6)
        elif form.hasProperty(QTextCharFormat.Property.BlockCodeFence):
            form.setBackground(colour(theme().window))
        cursor.setBlockFormat(form)
        block = block.next()
    for frame in document.rootFrame().childFrames():
        if isinstance(frame, QTextTable):
            table = frame.format()
            table.setBorderCollapse(True)
            table.setBorder(1)
            table.setBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
            table.setBorderBrush(colour(theme().line))
            table.setCellPadding(4)
            table.setTopMargin(6)
            table.setBottomMargin(8)
            frame.setFormat(table)
    return headings
