from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QImage

from shuntbench import Closure, load_example
from shuntbench.circulation.solving import circulate
from shuntbench.gui.app.manual import Manual
from shuntbench.gui.circulation.goals_page import GoalsPage
from shuntbench.gui.circulation.side_panel import SidePanel
from shuntbench.gui.state.focus import Selection
from shuntbench.gui.widgets import theme
from shuntbench.jobs.control import Control
from tests.lines import shuttle
from tests.yards import at


@pytest.fixture
def set_system(qapp, monkeypatch):
    """Off screen, Qt has no colour scheme that could be changed."""

    def set_system(scheme):
        monkeypatch.setattr(theme, "system_is_dark", lambda: scheme == Qt.ColorScheme.Dark)
        qapp.styleHints().colorSchemeChanged.emit(scheme)
        for _ in range(2):
            qapp.processEvents()

    yield set_system
    theme.apply_theme("light")


def test_only_the_system_theme_follows_the_system(desk, set_system):
    seen = []
    for choice in ("system", "light"):
        desk.window.commands[choice].trigger()
        for scheme in (Qt.ColorScheme.Dark, Qt.ColorScheme.Light, Qt.ColorScheme.Dark):
            set_system(scheme)
            seen.append(theme.theme())
    assert seen == [theme.DARK, theme.LIGHT, theme.DARK, *[theme.LIGHT] * 3]


def light_colours_in(widget):
    picture = widget.grab().toImage().convertToFormat(QImage.Format_RGB32)
    pixels = set(picture.constBits().cast("I"))
    names = ("window", "line", "accent", "accent_wash", "conflict")
    return [name for name in names if QColor(getattr(theme.LIGHT, name)).rgb() in pixels]


def test_no_colour_of_the_light_theme_stays_behind(desk, set_system):
    line = shuttle()
    line = replace(line, trips=line.trips[:-1], circulations=(circulate(line, Control()).circulation,))
    project = load_example("terminus")
    closed = replace(project.timetable, closures=(Closure("11", at("19:00"), at("23:00")),))
    desk.open(replace(project, timetable=closed, line=line))
    window = desk.window
    desk.focus.select(Selection(desk.document.report.conflicts[0].units[:1]))
    window.commands["itinerary"].trigger()
    window.show_help("printing.md")
    manual = window.findChild(Manual)
    assert "conflict" in light_colours_in(window)
    set_system(Qt.ColorScheme.Dark)
    assert (light_colours_in(window), light_colours_in(manual)) == ([], [])
    set_system(Qt.ColorScheme.Light)
    window.show_workspace(window.circulation)
    goals = window.findChild(GoalsPage)
    goals.show_line(line)
    set_system(Qt.ColorScheme.Dark)
    assert (light_colours_in(window), light_colours_in(goals.table)) == ([], [])
    assert window.findChild(SidePanel).trouble.palette().windowText().color().name() == theme.DARK.conflict
