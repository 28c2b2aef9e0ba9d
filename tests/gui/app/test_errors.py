import logging
import threading
from contextlib import closing

import pytest
from PySide6.QtCore import QTimer
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QWidget

from shuntbench.formats.project.project_file import load_project
from shuntbench.gui.app import error_log
from shuntbench.gui.app.error_log import ErrorLog
from shuntbench.gui.app.error_reports import ErrorReports
from shuntbench.model.project import Project
from tests.gui.answering import rename

pytestmark = pytest.mark.qt_no_exception_capture


@pytest.fixture
def log(tmp_path):
    with closing(ErrorLog(tmp_path)) as log:
        yield log


def fail(*_):
    raise ValueError("<b>out of order")


def in_a_slot(_window):
    QTimer.singleShot(0, fail)


def in_a_thread(_window):
    (thread := threading.Thread(target=fail)).start()
    thread.join()


class Unpaintable(QWidget):
    def paintEvent(self, event):
        painter = QPainter(self)
        fail(painter)


def in_painting(window):
    widget = window.findChild(Unpaintable) or Unpaintable(window)
    widget.show()
    widget.update()


@pytest.mark.parametrize("cause", [in_a_slot, in_a_thread, in_painting])
def test_an_error_is_told_once_and_logged_and_the_work_goes_on(desk, log, tmp_path, cause):
    before, work = desk.document.project, rename(desk.window, "work")
    texts = []
    with ErrorReports(desk.window, log).installed():
        for _ in range(5):
            cause(desk.window)
            desk.qtbot.wait(5)
            texts += desk.messages()
        for widget in desk.window.findChildren(Unpaintable):
            widget.hide()
    (text,) = texts
    assert all(part in text for part in ("<b>out of order", str(log.path), "have been autosaved"))
    assert "Traceback" not in text
    assert ", in fail" in log.path.read_text()
    assert [load_project(file) for file in tmp_path.glob("autosaves/*/project.shunt")] == [work]
    desk.document.undo()
    assert desk.document.project == before


def test_with_nowhere_to_write_the_message_promises_nothing(desk, log, tmp_path):
    log.path.mkdir()
    (tmp_path / "autosaves").touch()
    rename(desk.window, "work")
    with ErrorReports(desk.window, log).installed():
        in_a_thread(desk.window)
        desk.qtbot.wait(5)
    (text,) = desk.messages()
    assert "Save it now" in text
    assert "The log cannot be written" in text


def test_the_log_stays_small_and_keeps_the_latest(log, tmp_path, monkeypatch):
    monkeypatch.setattr(error_log, "MAX_BYTES", 50_000)
    for number in range(30):
        logging.getLogger("shuntbench.gui").error("%s entry %d", "x" * 100_000, number)
    assert "entry 29" in log.path.read_text(encoding="utf-8")
    assert sum(file.stat().st_size for file in tmp_path.iterdir()) < 150_000


def test_an_error_in_the_search_process_is_logged_with_its_traceback(qtbot, searches, log):
    answers = []
    searches.ask(divmod, Project(), None, answers.append)
    qtbot.waitUntil(lambda: bool(answers), timeout=60_000)
    assert 'worker.py", line' in log.path.read_text()
