from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

from shuntbench.circulation.answers import with_answers
from shuntbench.circulation.job import answer_goals
from shuntbench.formats.examples import RESOURCES, load_example
from shuntbench.gui.circulation.import_dialog import LineImportDialog
from shuntbench.gui.circulation.options_dialog import OptionsDialog
from shuntbench.gui.circulation.send_dialog import SendDialog
from shuntbench.jobs.control import Control
from shuntbench.model.circulation.circulation import Goal, Objective
from shuntbench.model.project import Project
from tests.gui.sheets import figures, front, press, shown
from tests.lines import shuttle

GOALS = Goal(), Goal(Objective.CARRIAGE_KM)


@pytest.fixture(scope="module")
def solved():
    line = shuttle(reuse_time=1800)
    return Project(
        "", load_example("terminus").station, line=with_answers(line, answer_goals(line, GOALS, Control(600)))
    )


def solve(desk):
    desk.press(Qt.Key_F5)
    desk.qtbot.waitUntil(lambda: not desk.bench.runner.job, timeout=120_000)
    return desk.document.project.line


def click_trip(desk, view, trip):
    view.repaint()
    desk.click(view, next(mark.stroke.pointAt(0.45) for mark in view.marks if mark.trip == trip))


def test_a_pasted_line_is_solved_pinned_and_solved_again(desk):
    place = desk.window.circulation
    desk.window.commands["show_circulation"].trigger()
    assert "no trips" in (solve(desk) and place.panel.trouble.text())
    for text in (
        "train,from,departure,to,arrival,second_class\n1,<b>A,06:00,B,07:00,250\n1,B,07:10,C,08:00,90\n2,C,09:00,B",
        "type\tcarriages\tsecond_class_seats\nS\t2\t100\nL\t3\t160",
    ):
        QGuiApplication.clipboard().setText(text)
        desk.press(Qt.Key_V, Qt.ControlModifier)
        desk.press(Qt.Key_PageDown, Qt.ControlModifier)
    assert (place.tabs.tabText(0), desk.window.files.unapplied_rows()) == ("Trips (1 not applied)", 1)
    desk.press(Qt.Key_P)
    assert place.pages["Station rules"].grid.editor.text() == "p"
    place.pages["Station rules"].grid.finish_typing(keep=False)
    first = solve(desk).trips[0]
    assert place.panel.standing.text() == "Carriages 5: proved optimal"

    click_trip(desk, place.diagram, first)
    desk.press(Qt.Key_Delete)
    box = place.panel.trip.composition
    box.activated.emit(box.findText("L+L"))
    assert "is pinned to L+L" in place.panel.trouble.text()
    assert solve(desk).circulation.composition(first.key) == ("L", "L")
    assert (place.panel.standing.text(), place.panel.trouble.text()) == ("Carriages 6: proved optimal", "")
    for _ in range(2):
        desk.press(Qt.Key_Z, Qt.ControlModifier)
    assert place.panel.standing.text() == "Carriages 5: proved optimal"

    desk.press(Qt.Key_F7)
    dialog = front(desk, OptionsDialog)
    dialog.longest.setValue(4)
    press(dialog, Qt.Key_Return)
    desk.activate()
    solve(desk)
    assert "1 <b>A-B (06:00) cannot be served" in place.panel.trouble.text()
    assert place.diagram.blamed == (first,)


def test_the_views_share_their_selection_and_objectives_are_compared(desk, solved):
    desk.open(solved)
    place, trips = desk.window.circulation, solved.line.trains["3"]
    assert desk.window.workspace is place
    for title, trip in zip(("Duties", "Seats"), trips, strict=True):
        place.tabs.setCurrentWidget(place.views[title].parent().parent())
        click_trip(desk, place.views[title], trip)
        assert place.focus.trip == trip
    desk.press(Qt.Key_Right)
    assert place.panel.trip.heading.text() == "Train 13"
    starts = [sum(steps[0][1].values()) for steps in place.views["Stocks"].levels().values()]
    assert sum(starts) == len(solved.line.circulation.units)
    desk.press(Qt.Key_Plus)
    assert place.focus.span != place.focus.whole_span
    place.tabs.setCurrentWidget(place.goals)
    table = figures(place.goals.table)
    assert [table[name][column].startswith("✓") for name, column in (("Carriages", 0), ("Carriage-km", 1))] == [
        True
    ] * 2
    desk.click(place.goals.table.viewport(), place.goals.table.visualItemRect(place.goals.table.item(0, 2)).center())
    assert desk.document.project.line.goal == GOALS[1]

    # A circulation that no longer fits is still shown, with its faults.
    line = desk.document.project.line
    place.solving.edit(replace(line, trips=line.trips[3:], unit_types=line.unit_types[1:]), "Edit")
    assert figures(place.goals.table)["Optimum"] == ["out of date"] * 2
    for number in range(place.tabs.count()):
        place.tabs.setCurrentIndex(number)
        place.grab()
    assert "there is no unit type S" in place.panel.trouble.text()


def test_send_to_station_asks_for_platforms_and_is_one_undo_step(desk, solved):
    desk.open(solved)
    desk.press(Qt.Key_T, Qt.ControlModifier)
    dialog = front(desk, SendDialog)
    dialog.fields["Mid"].platforms.setText("2, 9")
    press(dialog, Qt.Key_Return)
    assert "Unknown track '9'" in dialog.problem.text()
    dialog.fields["Mid"].platforms.setText("2")
    press(dialog, Qt.Key_Return)
    assert desk.window.workspace is desk.bench
    assert {(a.track, a.line) for a in desk.document.project.timetable.arrivals} == {("2", "Down")}
    desk.document.undo()
    assert desk.document.project == solved


def test_every_command_is_safe_without_a_line_and_one_can_be_imported(desk):
    window, folder = desk.window, RESOURCES / "examples/line"
    window.commands["show_circulation"].trigger()
    for name in (name for name in window.commands if name.startswith("line_") and name != "line_paste"):
        window.commands[name].trigger()
    assert desk.document.project == Project()
    shown(desk, OptionsDialog)[0].close()
    assert any("no circulation yet" in text for text in desk.messages())
    dialog = front(desk, LineImportDialog)
    for names in (("unit_types", "stages"), ("stages", "unit_types", "station_rules")):
        assert ("header lacks" in dialog.problem.text()) == (len(names) == 3)
        for field, name in zip(dialog.fields, names, strict=False):
            field.setText(str(folder / f"{name}.csv"))
        press(dialog, Qt.Key_Return)
    assert desk.document.project.line.trips == load_example("line").line.trips
