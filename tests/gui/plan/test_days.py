from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from shuntbench.editing.numbered_units import ordered_departure
from shuntbench.formats.importing import import_project
from shuntbench.gui.io.importing.dialog import ImportDialog
from shuntbench.gui.plan.by_hand.closure_dialog import ClosureDialog
from shuntbench.gui.plan.by_hand.unit_dialog import UnitDialog
from shuntbench.gui.plan.days.copy_dialog import CopyDialog
from shuntbench.gui.solve.table_dialog import TableDialog
from shuntbench.gui.state.focus import Selection
from tests.weeks import moves_on, week_of, with_days_planned, write_week
from tests.yards import HEADER, THROUGH, at, project_of, write_tables


def titles(desk):
    tabs = desk.bench.days.bar.tabs
    return [tabs.tabText(day) for day in range(tabs.count())]


def finish(desk, dialog):
    dialog.accept()
    desk.activate()
    desk.wait()


def test_the_days_are_only_shown_with_dates(desk):
    desk.open(project_of("a,P1,Line,21:00,A,,,,"))
    assert not desk.bench.days.bar.isVisible()
    desk.press(Qt.Key_PageDown)
    assert "several days" in desk.window.statusBar().currentMessage()
    desk.open(week_of())
    assert titles(desk) == ["Mon 1", "Tue 2", "Wed 3", "Thu 4", "Fri 5", "Sat 6", "Sun 7"]
    assert desk.window.step_bar.isVisible()


def test_going_to_a_day_shows_it_and_its_first_task(desk):
    desk.open(week_of())
    chart, tabs, friday = desk.bench.chart, desk.bench.days.bar.tabs, at("20:00+4")
    assert not chart.shows(friday)
    desk.click(tabs, tabs.tabRect(4).center())
    assert chart.shows(friday) and not chart.shows(at("21:00")) and desk.focus.selected_units == ("f1.1 Fri",)
    desk.press(Qt.Key_PageUp)
    desk.press(Qt.Key_Return)
    assert tabs.currentIndex() == 3 and desk.focus.selected_units == ("a2.1 Thu",)
    desk.press(Qt.Key_A)
    assert chart.shows(friday) and chart.shows(at("21:00"))


def test_a_card_is_accepted_for_all_like_days_in_one_step(desk):
    desk.open(week_of())
    desk.press(Qt.Key_D, Qt.ShiftModifier)
    desk.press(Qt.Key_Return)
    assert moves_on(desk.document.project, 3) == moves_on(desk.document.project, 0) != []
    assert "also on Tue, Wed and Thu" in desk.window.statusBar().currentMessage()
    desk.press(Qt.Key_Z, Qt.ControlModifier)
    assert not desk.document.project.plan.moves


def test_a_week_from_copying_monday_to_starting_the_next(desk):
    desk.open(with_days_planned(week_of(), 0))
    desk.press(Qt.Key_C, Qt.ControlModifier | Qt.ShiftModifier)
    copying = desk.window.findChild(CopyDialog)
    assert (copying.source.currentText(), len(copying.targets.value())) == ("Mon 1 Mar", 3)
    finish(desk, copying)
    monday = moves_on(desk.document.project, 0)
    assert moves_on(desk.document.project, 2) == monday

    desk.bench.days.go_to(2)
    desk.bench.close_track("Wash")
    closing = desk.window.findChild(ClosureDialog)
    assert closing.summary.text() == "1 train on it meanwhile: a1 Wed."
    finish(desk, closing)
    assert [title for title in titles(desk) if "≠" in title] == ["Wed 3 ≠"] and not desk.document.report.conflicts

    desk.focus.select(Selection(("a1.1 Thu",)))
    desk.press(Qt.Key_U, Qt.ShiftModifier)
    units = desk.window.findChild(UnitDialog)
    QTest.keyClicks(units.focusWidget(), "2451")
    units.departures[0].setCurrentIndex(units.departures[0].findData("f2 Fri"))
    finish(desk, units)
    assert ordered_departure(desk.document.project, "a1.1 Thu") == "f2 Fri"
    desk.focus.select(None)
    desk.type(desk.bench.finder, "2451")
    assert desk.focus.selected_units == ("a1.1 Thu",)

    desk.document.history.setClean()
    desk.window.commands["next_week"].trigger()
    assert titles(desk)[0] == "Mon 8" and moves_on(desk.document.project, 1) == monday
    assert ("Open again", "Wash") in [row[:2] for row in desk.window.findChild(TableDialog).cells.rows]


def test_the_import_dialog_takes_the_days(desk, tmp_path):
    dialog = ImportDialog(desk.window)
    dialog.dates.first_day.setText("soon")
    dialog.take_files(list(write_week(tmp_path).values()))
    assert dialog.problem.text().startswith("First day")
    dialog.dates.first_day.setText("2027-03-08")
    dialog.dates.last_day.setText("2027-03-09")
    dialog.refresh()
    assert "Mon 8 Mar – Tue 9 Mar 2027" in dialog.problem.text()


def test_a_passing_train_is_drawn_and_found(desk, tmp_path):
    timetable = (
        HEADER.replace("\n", ",length_m\n") + "a,P1,West,21:00,A,,,,,\nfreight,P2,West,21:10,,East,21:10,,,600\n"
    )
    (tmp_path / "calls.csv").write_text(timetable)
    files = write_tables(tmp_path, station=THROUGH) | {"timetable": tmp_path / "calls.csv"}
    desk.open(import_project(**files).project)
    chart = desk.bench.chart
    spot = next(spot for spot in chart.spots if spot.passing and spot.track == "P2")
    assert "passes P2 at 21:10, from West to East" in chart.describe(spot.area.center())
    desk.type(desk.bench.finder, "freight")
    assert desk.focus.time == at("21:10") and "freight" in [drive.name for drive in desk.document.scene.drives]
