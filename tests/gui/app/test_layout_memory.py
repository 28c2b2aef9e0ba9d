import pytest
from PySide6.QtCore import QByteArray, QPoint, QSettings
from PySide6.QtWidgets import QLabel, QSplitter, QStackedWidget

from shuntbench.gui.app.layout_memory import LayoutMemory
from tests.yards import project_of


@pytest.fixture
def start(qtbot, tmp_path):
    """Starts a window with two pages that nothing but their place tells apart."""

    def start():
        qtbot.addWidget(window := QStackedWidget())
        for _ in range(2):
            window.addWidget(page := QSplitter())
            for text in "abc":
                page.addWidget(QLabel(text))
            page.setSizes([100, 200, 300])
        window.settings = QSettings(str(tmp_path / "layout.ini"), QSettings.IniFormat)
        window.memory = LayoutMemory(window, window.settings)
        window.memory.restore()
        window.show()
        return window

    return start


def layout(window):
    sizes = []
    for index in (1, 0):
        window.setCurrentIndex(index)
        window.layout().activate()
        sizes.append(window.currentWidget().sizes())
    return window.size(), sizes


def test_the_size_and_every_divider_come_back_until_they_are_reset(start):
    default = layout(window := start())
    window.setGeometry(30, 40, 500, 300)
    for index in (0, 1):
        window.setCurrentIndex(index)
        window.currentWidget().moveSplitter(30 + 20 * index, 1)
    arranged = layout(window)
    window.close()
    window = start()
    assert layout(window) == arranged != default
    window.memory.reset()
    # Once a window is shown, its frame takes a little of the screen.
    assert window.frameSize() == default[0]
    for again in (window, start()):
        again.resize(default[0])
        assert layout(again) == default


def test_a_window_from_a_larger_screen_fits_this_one(start):
    window = start()
    window.setGeometry(2500, 1200, 3000, 1500)
    window.close()
    window = start()
    assert window.screen().availableGeometry().contains(window.geometry())


def test_damaged_settings_give_the_default_layout(start):
    default = layout(window := start())
    window.currentWidget().moveSplitter(30, 1)
    window.close()
    keys, cut_short = window.settings.allKeys(), window.saveGeometry().left(20)
    assert len(keys) == 2
    for junk in ("", "x", "0 0 0", "1 2", "-5 1 1", "9" * 30, ["a", "b"], 7, QByteArray(b"\xff" * 70), cut_short):
        for key in keys:
            window.settings.setValue(key, junk)
        assert layout(start()) == default


def test_a_dragged_divider_of_the_real_window_is_stored_and_reset(desk, tmp_path):
    desk.open(project_of())
    settings = QSettings(str(tmp_path / "settings.ini"), QSettings.IniFormat)
    desk.window.commands["reset_layout"].trigger()
    desk.wait()
    views = desk.bench.views
    default = views.sizes()
    desk.drag(desk.window, at := views.handle(1).mapTo(desk.window, QPoint(20, 1)), at + QPoint(0, 60))
    assert views.sizes() != default
    assert " ".join(map(str, views.sizes())) in map(settings.value, settings.allKeys())
    desk.window.commands["reset_layout"].trigger()
    assert views.sizes() == default
