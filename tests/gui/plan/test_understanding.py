from dataclasses import replace
from itertools import pairwise

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.editing.test_by_hand import X, Y, night, shut_in
from tests.gui.views.test_views import wheel
from tests.yards import at


def test_a_clicked_conflict_comes_into_view_and_a_fix_clears_it(desk):
    desk.open(shut_in())
    bench, (conflict,) = desk.bench, desk.document.report.conflicts
    for view in (bench.chart, bench.diagram):
        wheel(view, 6)
        view.pan(-3000, 0)
    desk.click(bench.conflicts.viewport(), bench.conflicts.visualRect(bench.conflicts.model().index(0, 3)).center())
    assert bench.chart.projection().world.left() < conflict.start < bench.chart.projection().world.right()
    assert any(spot.track == "S1" for spot in bench.diagram.spots)
    assert bench.fixes.title.text() == "x cannot leave S1 at 05:45 +1: it is blocked by y."
    assert (bench.panel, len(bench.fixes.alternatives), desk.focus.marked) == (bench.fixes, 5, {*X, *Y})
    assert desk.focus.preview.scene.report.valid
    desk.press(Qt.Key_Return)
    assert (desk.document.report.valid, desk.document.history.count()) == (True, 1)


def test_fixes_by_keyboard(desk):
    desk.open(shut_in())
    for key in (Qt.Key_G, Qt.Key_F, Qt.Key_3, Qt.Key_Return):
        desk.press(key)
    assert desk.document.report.valid


def test_playing_moves_a_train_smoothly_and_skips_no_move(desk):
    desk.open(project := night())
    player, diagram = desk.bench.player, desk.bench.diagram
    desk.press(Qt.Key_Space)
    desk.qtbot.waitUntil(lambda: desk.focus.time > project.timetable.start)
    desk.press(Qt.Key_Space)
    assert not player.playing
    desk.focus.set_time(project.timetable.start)
    seen = set()
    while desk.focus.time < project.timetable.end:
        player.advance(0.25)
        seen |= {move for move in project.plan.moves if move.start <= desk.focus.time < move.end}
    assert seen == set(project.plan.moves)
    first, places = project.plan.moves[0], []
    for time in range(first.start, first.end, 2):
        desk.focus.set_time(time)
        diagram.viewport().repaint()
        places.append(diagram.moving["x"])
    steps = [(two - one).manhattanLength() for one, two in pairwise(places)]
    assert max(steps) < sum(steps) / 8


def test_typing_finds_a_train_a_departure_or_a_track(desk):
    desk.open(night())

    def find(text):
        desk.press(Qt.Key_F, Qt.ControlModifier)
        for letter in text:
            QTest.keyClick(QApplication.activePopupWidget() or desk.window.windowHandle(), letter)
        QTest.keyClick(QApplication.activePopupWidget() or desk.window.windowHandle(), Qt.Key_Return)
        desk.activate()
        desk.wait()

    find("y")
    assert (desk.focus.trains, desk.focus.time) == ([Y], at("21:00"))
    find("d")
    assert (desk.focus.trains, desk.focus.time) == ([X], at("06:00+1"))
    find("was")
    assert desk.focus.hovered_track == "Wash"
    find("zz")
    assert desk.window.statusBar().currentMessage() == "No train or track is called 'zz'."
    assert desk.document.history.count() == 0


def test_the_itinerary_picks_a_step_for_the_keys(desk):
    desk.open(night())
    desk.click(*desk.row(desk.bench.todo, 2))
    desk.press(Qt.Key_I)
    assert desk.bench.itinerary.list.topLevelItemCount() == 7
    while desk.focus.step is None:
        desk.press(Qt.Key_Down)
    desk.press(Qt.Key_BracketRight)
    assert desk.document.project.plan.moves[0].start == at("20:06")
    assert desk.bench.itinerary.list.currentItem().text(0) == "20:06"


def test_a_conflict_stays_shown_for_as_long_as_it_is_there(desk):
    desk.open(shut_in())
    desk.press(Qt.Key_G)
    desk.window.commands["light"].trigger()
    desk.document.edit(replace(desk.document.project, name="Other"), "Rename")
    assert (desk.focus.conflict, len(desk.bench.conflicts.selectedItems())) == (desk.document.report.conflicts[0], 1)
    desk.document.edit(night(), "Mend")
    assert desk.focus.conflict is None
