import json

import pytest
from PySide6.QtCore import Qt

from shuntbench.formats.examples import load_example
from shuntbench.formats.project.project_file import load_project, save_project
from shuntbench.gui.io.importing.dialog import ImportDialog
from tests.yards import STATION, project_of, write_tables

CALLS = "x,P1,Line,20:00,A,,,,\nd,P2,,,,Line,23:00,A,"


def import_files(desk, files):
    desk.press(Qt.Key_I, Qt.ControlModifier)
    dialog = desk.window.findChild(ImportDialog)
    for name, path in files.items():
        dialog.fields[name].setText(str(path))
    desk.qtbot.keyClick(dialog.fields["station"], Qt.Key_Return)
    return dialog


def test_an_empty_project_shows_what_to_do_next(desk):
    welcome = desk.window.welcome
    assert welcome.isVisible()
    desk.click(next(button for button in welcome.buttons if button.text() == "Large junction"))
    assert (desk.document.project.name, welcome.isVisible()) == ("Eastmoor Junction", False)
    desk.press(Qt.Key_N, Qt.ControlModifier)
    assert welcome.isVisible()


@pytest.mark.parametrize("station_only", [False, True])
def test_every_command_is_safe_without_trains(desk, pick, station_only):
    pick(None)
    for name, action in desk.window.commands.items():
        if station_only:
            desk.open(project_of())
        if name not in ("quit", "terminus", "junction"):
            action.trigger()
            desk.wait()
            assert not desk.document.project.timetable.sources
    desk.window.commands["light"].trigger()


def test_import_save_export_and_open_again(desk, pick, tmp_path):
    import_files(desk, write_tables(tmp_path, CALLS))
    desk.activate()
    desk.wait()
    desk.press(Qt.Key_Return)
    assert "not saved" in desk.window.windowTitle()
    pick(path := tmp_path / "night.shunt")
    desk.press(Qt.Key_S, Qt.ControlModifier)
    assert desk.window.windowTitle() == "night.shunt – shuntbench"
    assert load_project(path) == (planned := desk.document.project)
    pick(tmp_path / "work.json")
    desk.press(Qt.Key_E, Qt.ControlModifier)
    assert [e["kind"] for e in json.loads((tmp_path / "work.json").read_text())["events"]] == [
        "arrive",
        "move",
        "depart",
    ]
    desk.press(Qt.Key_N, Qt.ControlModifier)
    desk.window.recent_menu.parent().menuBar().actions()[0].menu().aboutToShow.emit()
    desk.window.recent_menu.actions()[0].trigger()
    assert desk.document.project == planned
    desk.press(Qt.Key_N, Qt.ControlModifier)
    desk.window.files.resume()
    assert desk.document.path == path


@pytest.mark.parametrize(
    ("calls", "station", "message"),
    [
        (CALLS.replace("x,P1", "x,P7"), STATION, "timetable.csv, row 2, column 'platform': unknown track 'P7'"),
        (CALLS.replace("20:00,A", "20:00,Q"), STATION, "unknown subtype 'Q'"),
        (CALLS, STATION.replace("P1,track,250,p1", "P1,track,250,buffer"), "one-sided connection"),
        (CALLS, "\0\1\2", "station.csv: is not UTF-8 text"),
    ],
)
def test_a_failed_import_says_why_and_leaves_the_project(desk, tmp_path, calls, station, message):
    desk.open(load_example("terminus"))
    desk.press(Qt.Key_Return)
    before = desk.document.project
    dialog = import_files(desk, write_tables(tmp_path, calls, station))
    assert dialog.isVisible()
    assert message in dialog.problem.text()
    assert (desk.document.project, desk.document.history.count()) == (before, 1)


def test_a_broken_project_says_why_and_leaves_the_open_one(desk, pick, tmp_path):
    desk.open(before := load_example("terminus"))
    save_project(before, path := tmp_path / "half.shunt")
    path.write_text(path.read_text()[:900])
    pick(path)
    desk.press(Qt.Key_O, Qt.ControlModifier)
    assert "half.shunt: line" in desk.messages()[0]
    assert (desk.document.project, desk.window.files.recent()) == (before, [])
