import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from shuntbench.checking.roster import roster_of
from shuntbench.editing.edit import unplan
from tests.crews import night, person, staffed, trip


@pytest.fixture
def rows(desk):
    desk.open(night((*night().crew, person("Cy"))))
    return desk.bench.crew


def place(rows, task):
    rows.viewport().repaint()
    return next(mark.area.center() for mark in rows.marks if mark.task == task)


def owner(desk, number=0):
    project = desk.document.project
    someone = roster_of(project).person_of(project.plan.moves[number])
    return someone and someone.name


def test_the_rows_share_time_and_selection_with_the_chart_and_only_show_with_people(desk, rows):
    move, chart = desk.document.project.plan.moves[1], desk.bench.chart
    assert [lane.name for lane in rows.lanes] == [None, "Ann", "Bo", "Cy"]
    chart.zoom(1.2, 1)
    in_chart = chart.viewport().mapToGlobal(QPointF(chart.projection().x((move.start + move.end) / 2), 0))
    assert rows.viewport().mapToGlobal(place(rows, move)).x() == pytest.approx(in_chart.x(), abs=1)
    desk.click(rows.viewport(), place(rows, move))
    assert (desk.focus.selected_units, desk.focus.step) == (move.units, move)
    desk.press(Qt.Key_Right)
    assert desk.focus.step == desk.document.project.plan.moves[2]
    assert "Shift 19:00 – 23:59" in rows.describe(QPointF(5, rows.band(1).center().y()))
    desk.open(night(()))
    assert rows.isHidden()


def test_a_task_is_dragged_to_another_person_and_a_fix_brings_it_back(desk, rows):
    views = (desk.bench.diagram, desk.bench.chart, rows)
    before, start = [view.geometry() for view in views], place(rows, desk.document.project.plan.moves[0])
    desk.drag(rows.viewport(), start, QPointF(start.x(), rows.band(3).center().y()))
    assert (owner(desk), [c.kind for c in desk.document.report.conflicts]) == ("Cy", ["crew_shift"])
    assert (desk.document.history.count(), [view.geometry() for view in views]) == (1, before)
    desk.press(Qt.Key_F)
    desk.press(Qt.Key_Return)
    assert (owner(desk), desk.document.report.valid) == ("Ann", True)


def test_tasks_at_the_same_time_do_not_hide_each_other(desk):
    tasks = [trip(0, "P1", "S1", "00:30", 600), trip(1, "P2", "S2", "00:30", 600)]
    desk.open(staffed(dict.fromkeys(tasks, "Ann"), [person("Ann", "00:00", "08:00")]))
    for task in tasks:
        desk.click(desk.bench.crew.viewport(), place(desk.bench.crew, task))
        assert desk.focus.step == task


def test_escape_cancels_a_drag(desk, rows):
    handle, start = desk.window.windowHandle(), place(rows, desk.document.project.plan.moves[0])
    here, there = (rows.viewport().mapTo(desk.window, p.toPoint()) for p in (start, rows.band(2).center()))
    QTest.mousePress(handle, Qt.LeftButton, pos=here)
    QTest.mouseMove(handle, there)
    assert desk.focus.dragging
    desk.press(Qt.Key_Escape)
    QTest.mouseRelease(handle, Qt.LeftButton, pos=there)
    assert (owner(desk), desk.focus.dragging) == ("Ann", False)


def test_keys_and_the_menu_do_the_same_and_an_open_task_is_listed(desk, rows):
    move = desk.document.project.plan.moves[0]
    desk.click(rows.viewport(), place(rows, move))
    desk.press(Qt.Key_Down, Qt.AltModifier)
    assert owner(desk) == "Bo"
    desk.press(Qt.Key_Y, Qt.ShiftModifier)
    assert "Tasks without a person  (1)" in [entry.title for entry in desk.bench.todo.entries]
    assert desk.window.figures.values["Open tasks"].text() == "1"
    point = place(rows, move).toPoint()
    QApplication.sendEvent(rows.viewport(), QContextMenuEvent(QContextMenuEvent.Mouse, point, rows.mapToGlobal(point)))
    menu = QApplication.activePopupWidget()
    assert [action.text() for action in menu.actions()[1:4]] == ["Ann\tfree", "Bo\tfree", "Cy\toff shift"]
    QTest.mouseClick(menu, Qt.LeftButton, pos=menu.actionGeometry(menu.actions()[1]).center())
    assert (owner(desk), desk.window.figures.values["Drivers"].text()) == ("Ann", "1")


def test_the_cards_of_both_panels_say_who_is_free(desk):
    desk.open(unplan(night(), [("a.1",)]).report.project)
    stays = [card.crew for card in desk.bench.stays.cards.cards]
    assert "free: Ann" in stays
    desk.press(Qt.Key_R)
    desk.bench.routes.set_end(desk.bench.routes.destination, "S1")
    desk.wait()
    assert desk.bench.routes.cards.cards[0].crew == "free: Ann"
