import pyqtgraph as pg
import pytest
from PySide6.QtCore import QPoint, QSettings, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QMessageBox

from shuntbench.gui.app.main_window import MainWindow
from shuntbench.gui.plan.searches import Searches

pg.setConfigOption("mouseRateLimit", 0)


class Desk:
    """The window as a planner has it: eyes, a mouse and a keyboard."""

    def __init__(self, qtbot, window):
        self.qtbot, self.window, self.bench = qtbot, window, window.bench
        self.document, self.focus = window.document, window.focus

    def open(self, project):
        self.window.files.adopt(project)
        self.wait()

    def wait(self):
        self.qtbot.waitUntil(lambda: not self.bench.panel.searching, timeout=120_000)
        for view in (self.bench.diagram, self.bench.chart):
            view.viewport().repaint()

    def press(self, key, modifier=Qt.NoModifier):
        # Through the window, as a real key goes, so that shortcuts and the focus have their say.
        QTest.keyClick(self.window.windowHandle(), key, modifier)
        self.wait()

    def type(self, field, text):
        self.click(field)
        self.press(Qt.Key_A, Qt.ControlModifier)
        self.press(Qt.Key_Backspace)
        for letter in text:
            QTest.keyClick(self.window.windowHandle(), letter)
        self.press(Qt.Key_Return)

    def _place(self, widget, point):
        return widget.mapTo(
            self.window, widget.rect().center() if point is None else QPoint(int(point.x()), int(point.y()))
        )

    def click(self, widget, point=None):
        QTest.mouseClick(self.window.windowHandle(), Qt.LeftButton, pos=self._place(widget, point))
        self.wait()

    def point_at(self, widget, point=None):
        QTest.mouseMove(self.window.windowHandle(), self._place(widget, point))
        self.wait()

    def drag(self, widget, start, end):
        handle = self.window.windowHandle()
        QTest.mousePress(handle, Qt.LeftButton, pos=self._place(widget, start))
        for step in range(1, 5):
            QTest.mouseMove(handle, self._place(widget, start + (end - start) * step / 4))
        QTest.mouseRelease(handle, Qt.LeftButton, pos=self._place(widget, end))
        self.wait()

    @staticmethod
    def row(view, row):
        view.scrollToItem(view.item(row))
        return view.viewport(), view.visualItemRect(view.item(row)).center()

    def messages(self):
        """The texts of the message boxes that are up, which are then closed."""
        boxes = [box for box in self.window.findChildren(QMessageBox) if box.isVisible()]
        texts = [box.text() for box in boxes]
        for box in boxes:
            box.close()
        self.activate()
        return texts

    def activate(self):
        self.window.activateWindow()
        self.qtbot.waitUntil(lambda: QApplication.activeWindow() is self.window)


@pytest.fixture
def pick(monkeypatch):
    """Stands in for the file dialogs, which belong to the system."""

    def choose(path):
        monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(path or ""), ""))
        monkeypatch.setattr(QFileDialog, "exec", lambda _: bool(path))
        monkeypatch.setattr(QFileDialog, "selectedFiles", lambda _: [str(path)])

    return choose


def close_unasked(window):
    window.tables.finish_typing()
    window.document.history.setClean()
    window.files.unapplied_rows = lambda: 0


@pytest.fixture(scope="session")
def searches(qapp):
    searches = Searches()
    yield searches
    searches.close()


@pytest.fixture
def desk(qtbot, searches, tmp_path):
    window = MainWindow(QSettings(str(tmp_path / "settings.ini"), QSettings.IniFormat), searches)
    qtbot.addWidget(window, before_close_func=close_unasked)
    window.resize(1366, 768)
    window.show()
    desk = Desk(qtbot, window)
    desk.activate()
    return desk
