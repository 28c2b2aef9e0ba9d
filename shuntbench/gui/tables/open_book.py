"""The sheets of the open project, and their place in its undo history."""

from collections.abc import Callable, Iterable, Iterator

from PySide6.QtGui import QUndoCommand

from shuntbench.checking.checker import check
from shuntbench.formats.tables.sheets.book import SHEETS, AnySheet, Book
from shuntbench.formats.tables.sheets.rows import SheetRow
from shuntbench.gui.state.document import Document


class OpenBook:
    """It catches up with the document when it is asked, so that hidden tables cost nothing."""

    def __init__(self, document: Document, sheets: Iterable[AnySheet] = SHEETS) -> None:
        self.document = document
        self._book = self.empty = Book(rows=dict.fromkeys(sheets, ()))
        document.opened.connect(lambda: self._take(self.empty))

    def _take(self, book: Book) -> None:
        self._book = book

    @property
    def book(self) -> Book:
        self._book = self._book.following(self.document.project)
        return self._book

    def waiting(self, sheet: AnySheet) -> int:
        """How many rows have typing that is not applied."""
        return sum(bool(row.typed) for row in self.book.rows[sheet])

    def edit(self, sheet: AnySheet, rows: Iterable[SheetRow], text: str) -> None:
        """One undo step, which also takes back what was typed but not applied."""
        before = self.book
        after = before.edited(sheet, rows)
        if after == before:
            return
        # Should the checker fail on it, it does so before the history has changed.
        check(after.project)
        history = self.document.history
        history.beginMacro(text)
        try:
            history.push(_Retype(self._take, before, after))
            self.document.edit(after.project, text)
        finally:
            history.endMacro()
        # The history only shows the step now, and the document has said nothing if no row was applied.
        self.document.said.emit(next(_new_notices(before, after), ""))


def _new_notices(before: Book, after: Book) -> Iterator[str]:
    """Their rows may be out of sight, or on another tab."""
    known = {notice for rows in before.rows.values() for row in rows for notice in row.notices.values()}
    notices = (notice for rows in after.rows.values() for row in rows for notice in row.notices.values())
    return (f"{notice}." for notice in notices if notice not in known)


class _Retype(QUndoCommand):
    def __init__(self, take: Callable[[Book], None], before: Book, after: Book) -> None:
        super().__init__()
        self._take, self._before, self._after = take, before, after

    def redo(self) -> None:
        self._take(self._after)

    def undo(self) -> None:
        self._take(self._before)
