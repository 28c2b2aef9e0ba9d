"""Printing, with a stand-in for QPrinter, since a real one asks the system for its printers."""

from dataclasses import replace

import pytest
from PySide6 import QtPrintSupport
from PySide6.QtCore import QBuffer
from PySide6.QtGui import QColor, QPageRanges, QPdfWriter
from PySide6.QtPrintSupport import QPrinter
from PySide6.QtWidgets import QMessageBox

from shuntbench import load_example
from shuntbench.gui.app import print_dialog as dialog_module
from shuntbench.gui.app.print_dialog import PrintDialog
from shuntbench.gui.io.printing.page_order import pages_to_send
from shuntbench.gui.io.printing.printout import Printout


class Printer(QPdfWriter):
    """As the system's dialog leaves it. It is its own print engine."""

    def __init__(self, ranges="", reverse=False, copies=1, collate=True, makes_copies=False, cups=None):
        self.buffer, self.cups, self.name = QBuffer(), cups, None
        self.buffer.open(QBuffer.WriteOnly)
        super().__init__(self.buffer)
        self.setPageRanges(QPageRanges.fromString(ranges))
        self.pageOrder = lambda: QPrinter.LastPageFirst if reverse else QPrinter.FirstPageFirst
        self.copyCount, self.collateCopies = lambda: copies, lambda: collate
        self.supportsMultipleCopies, self.setFullPage = lambda: makes_copies, lambda _: None

    def setDocName(self, name):
        self.name = name

    def printEngine(self):
        return self

    def property(self, key):
        return self.cups

    def setProperty(self, key, value):
        self.cups = value


@pytest.mark.parametrize(
    ("choices", "sent"),
    [
        ({}, "1234"),
        ({"reverse": True}, "4321"),
        ({"ranges": "1,3-9", "reverse": True}, "431"),
        ({"ranges": "2-3", "copies": 2}, "2323"),
        ({"ranges": "2-3", "copies": 2, "collate": False}, "2233"),
        ({"ranges": "2-3", "copies": 2, "collate": False, "reverse": True}, "3322"),
        ({"copies": 3, "makes_copies": True, "reverse": True}, "4321"),
        ({"cups": ["job-name", "page-ranges"]}, "1234"),
    ],
)
def test_pages_go_to_the_printer_as_chosen(qapp, choices, sent):
    assert "".join(str(number + 1) for number in pages_to_send(Printer(**choices), 4)) == sent


def test_cups_does_not_choose_again_among_the_reversed_pages(qapp):
    printer = Printer(reverse=True, cups=["number-up", "1", "page-ranges", "1,3", "page-set", "all"])
    assert (pages_to_send(printer, 4), printer.cups) == ([2, 0], ["number-up", "1", "page-set", "all"])


@pytest.fixture
def printers(monkeypatch):
    """Those that the program will get. With none in the list, asking for one is an error."""
    waiting = []

    def make(*_):
        return waiting.pop()

    class Chooser:
        def __init__(self, *_):
            self.setMinMax, self.exec = lambda *_: None, lambda: True

    make.PrinterMode = QPrinter.PrinterMode
    monkeypatch.setattr(dialog_module, "QPrinter", make)
    monkeypatch.setattr(dialog_module, "QPrintDialog", Chooser)
    return waiting


def test_no_printer_is_asked_before_print_and_then_it_gets_the_chosen_pages(
    desk, printers, pick, tmp_path, monkeypatch
):
    desk.open(replace(load_example("terminus"), name="Köln Messe/Deutz"))
    desk.window.commands["print"].trigger()
    dialog = desk.window.findChild(PrintDialog)
    assert not dialog.findChild(QtPrintSupport.QPrintPreviewWidget)
    picture = dialog.preview.viewport().grab().toImage()
    colours = {picture.pixel(x, y) for x in range(30, picture.width() - 30, 7) for y in range(30, 200, 3)}
    assert {QColor("white").rgb(), QColor("black").rgb()} <= colours
    assert dialog.preview.horizontalScrollBar().maximum() == 0
    dialog.preview.zoom(2)
    assert dialog.preview.horizontalScrollBar().maximum() > 0
    pick(tmp_path / "out.pdf")
    dialog.outputs["pdf"].click()
    assert (tmp_path / "out.pdf").exists()

    painted = []
    monkeypatch.setattr(Printout, "paint", lambda _, painter, number: painted.append(number + 1))
    printers.append(printer := Printer(ranges="2-3", reverse=True))
    dialog.outputs["print"].click()
    assert (painted, dialog.summary.text()) == ([3, 2], "Sent 2 pages to the printer")
    assert printer.name == "Köln Messe-Deutz printout"
    printers.append(printer := Printer(ranges="90-99"))
    dialog.outputs["print"].click()
    assert printer.buffer.size() == 0
    assert "beyond the last" in dialog.findChild(QMessageBox).text()
