"""A printout that fails on its way leaves the file that was there."""

from contextlib import suppress

import pytest
from PySide6.QtGui import QImage, QPdfWriter
from PySide6.QtPrintSupport import QPrinter

from shuntbench import InputError, check
from shuntbench.formats.export.print_order import PrintOrder, View
from shuntbench.gui.io.printing.printout import Printout, print_on, printout, save_printout
from shuntbench.gui.state.scene import Scene
from tests.solvers.test_repair import NIGHT

ORDER = PrintOrder((View.MOVES, View.CHART))


@pytest.fixture
def path(qapp, tmp_path):
    (path := tmp_path / "p.pdf").write_text("old")
    yield path
    assert [(file, file.read_bytes()) for file in tmp_path.iterdir()] == [(path, b"old")]


def print_to(path):
    printer = QPrinter()
    printer.setOutputFileName(str(path))
    return print_on(printer, printout(Scene(check(NIGHT)), ORDER))


@pytest.mark.parametrize(("kind", "device", "step"), [("pdf", QPdfWriter, "newPage"), ("png", QImage, "save")])
def test_a_failure_that_qt_only_returns(path, monkeypatch, kind, device, step):
    monkeypatch.setattr(device, step, lambda *_: False)
    with pytest.raises(InputError, match="could not be drawn"):
        save_printout(Scene(check(NIGHT)), ORDER, path, kind)


@pytest.mark.parametrize("write", [print_to, lambda path: save_printout(Scene(check(NIGHT)), ORDER, path, "pdf")])
def test_an_interruption_on_the_second_page(path, monkeypatch, write):
    def paint(_, painter, number):
        if number:
            raise KeyboardInterrupt

    monkeypatch.setattr(Printout, "paint", paint)
    with suppress(KeyboardInterrupt):
        write(path)


def test_a_disk_that_fills_while_printing_to_a_file(path, monkeypatch):
    monkeypatch.setattr("shuntbench.gui.io.printing.printout.read_bytes", lambda draft: draft.read_bytes()[:1000])
    assert not print_to(path)
