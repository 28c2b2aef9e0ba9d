import importlib
import inspect
import pkgutil

import pytest
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QDialog, QLineEdit, QScrollArea, QVBoxLayout

import shuntbench.gui
from shuntbench.gui.widgets.overlay_dialog import OverlayDialog


@pytest.fixture(autouse=True)
def _as_on_a_real_screen(monkeypatch):
    monkeypatch.setattr(QGuiApplication, "platformName", lambda: "xcb")


def fits(window):
    return window.screen().availableGeometry().contains(window.frameGeometry())


def test_a_dialog_opens_within_the_screen_and_then_stays_where_it_is_put(qtbot):
    qtbot.addWidget(dialog := OverlayDialog(None, "Large"))
    dialog.setGeometry(500, 500, 3000, 2000)
    dialog.show()
    qtbot.waitUntil(lambda: dialog.isActiveWindow() and fits(dialog))
    qtbot.wait(10)
    dialog.move(300, 300)
    dialog.repaint()
    qtbot.wait(10)
    assert not fits(dialog)


def test_a_form_that_is_taller_than_the_screen_scrolls(qtbot):
    qtbot.addWidget(dialog := OverlayDialog(None, "Tall"))
    layout, fields = QVBoxLayout(dialog), [QLineEdit() for _ in range(60)]
    for field in fields:
        layout.addWidget(field)
    fields[3].setFocus()
    dialog.show()
    qtbot.waitUntil(lambda: fits(dialog))
    assert dialog.focusWidget() is fields[3]
    dialog.findChild(QScrollArea).ensureWidgetVisible(fields[-1])
    assert not fields[-1].visibleRegion().isEmpty()


def test_every_kind_of_dialog_is_fitted():
    for module in pkgutil.walk_packages(shuntbench.gui.__path__, "shuntbench.gui."):
        importlib.import_module(module.name)
    own = [kind for kind in QDialog.__subclasses__() if kind.__module__.startswith("shuntbench")]
    assert OverlayDialog in own
    assert [kind for kind in own if "ScreenFit(self)" not in inspect.getsource(kind.__init__)] == []
