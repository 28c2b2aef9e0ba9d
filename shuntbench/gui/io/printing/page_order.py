"""Which pages to send to a printer, and in which order, after the system's print dialog."""

from PySide6.QtGui import QPageRanges
from PySide6.QtPrintSupport import QPrintEngine, QPrinter

# Qt's options for CUPS: a list of names, each followed by its value.
_CUPS_OPTIONS = QPrintEngine.PrintEnginePropertyKey(0xFE00)


def pages_to_send(printer: QPrinter, pages: int) -> list[int]:
    """Counted from 0. Copies are among them only if the printer does not make its own."""
    chosen = _take_ranges(printer)
    numbers = [number for number in range(pages) if chosen.isEmpty() or chosen.contains(number + 1)]
    if printer.pageOrder() == QPrinter.PageOrder.LastPageFirst:
        numbers.reverse()
    copies = 1 if printer.supportsMultipleCopies() else printer.copyCount()
    if printer.collateCopies():
        return numbers * copies
    return [number for number in numbers for _ in range(copies)]


def _take_ranges(printer: QPrinter) -> QPageRanges:
    """Qt leaves a list such as 1,4-5 to CUPS, which would count in the pages as sent, and so from the back."""
    engine = printer.printEngine()
    options = list(engine.property(_CUPS_OPTIONS) or ())
    if "page-ranges" not in options[::2]:
        return printer.pageRanges()
    place = 2 * options[::2].index("page-ranges")
    engine.setProperty(_CUPS_OPTIONS, options[:place] + options[place + 2 :])
    return QPageRanges.fromString(options[place + 1])
