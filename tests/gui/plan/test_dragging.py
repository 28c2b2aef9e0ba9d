import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMenu

from shuntbench.editing.fit import Fit
from shuntbench.editing.relocating import relocate
from shuntbench.editing.servicing import add_service
from tests.editing.test_by_hand import CALLS, X, Y, asleep, night
from tests.yards import at, project_of


class Mouse:
    """Places are (widget, point), so that a drag can cross from one view to another."""

    def __init__(self, desk):
        self.desk, self.handle, self.bench = desk, desk.window.windowHandle(), desk.bench

    def _at(self, place):
        return self.desk._place(*place)

    def hold(self, start, end, modifier=Qt.NoModifier):
        one, two = self._at(start), self._at(end)
        QTest.mousePress(self.handle, Qt.LeftButton, modifier, one)
        for step in range(1, 5):
            QTest.mouseMove(self.handle, one + (two - one) * step / 4)
        self.release = lambda: (QTest.mouseRelease(self.handle, Qt.LeftButton, modifier, two), self.desk.wait())
        for view in (self.bench.chart, self.bench.diagram):
            view.viewport().repaint()

    def drag(self, start, end, modifier=Qt.NoModifier):
        self.hold(start, end, modifier)
        self.release()

    def click(self, place, button=Qt.LeftButton, modifier=Qt.NoModifier):
        QTest.mouseClick(self.handle, button, modifier, self._at(place))
        self.desk.wait()

    def row(self, track, time):
        chart = self.bench.chart
        return chart.viewport(), chart.projection().point((at(time), sum(chart.rows[track][1:3]) / 2))

    def bar(self, units, time="23:00"):
        chart = self.bench.chart
        spot = next(s for s in chart.spots if s.bar and s.units == units and s.bar.start <= at(time) < s.bar.end)
        return chart.viewport(), QPointF(chart.projection().x(at(time)), spot.area.center().y())

    def step(self, step, minutes=0):
        chart = self.bench.chart
        spot = next(spot for spot in chart.spots if spot.step == step)
        point = spot.line.pointAt(0.3) if spot.line else spot.area.center()
        return chart.viewport(), point + QPointF(minutes * 60 * chart.projection().kx, 0)

    def in_diagram(self, track, *, train=False):
        diagram = self.bench.diagram
        return diagram.viewport(), next(
            s for s in diagram.spots if (s.track, bool(s.bar)) == (track, train)
        ).area.center()

    def todo(self, title):
        return self.desk.row(self.bench.todo, [entry.title for entry in self.bench.todo.entries].index(title))


@pytest.fixture
def mouse(desk):
    desk.open(night())
    return Mouse(desk)


def tracks(desk, units):
    return [move.destination for move in desk.document.project.plan.moves if move.units == units]


def views(desk):
    return [(view.projection().world, view.geometry()) for view in (desk.bench.chart, desk.bench.diagram)]


def choose(desk, *texts):
    """Walks through the menu that is up, by keyboard."""
    for text in texts:
        menu = QApplication.activePopupWidget()
        assert isinstance(menu, QMenu)
        for _ in range(len(menu.actions()) + 1):
            if menu.activeAction() and menu.activeAction().text().startswith(text):
                break
            QTest.keyClick(menu, Qt.Key_Down)
        else:
            pytest.fail(f"no '{text}' in {[action.text() for action in menu.actions()]}")
        QTest.keyClick(menu, Qt.Key_Return)
    desk.activate()
    desk.wait()


def test_a_stay_is_dragged_to_another_track_with_marks_a_ghost_and_one_undo_step(desk, mouse):
    before, still, dragging = desk.document.project, views(desk), desk.bench.dragging
    pictures = [view.grab().toImage() for view in (desk.bench.chart, desk.bench.diagram)]
    mouse.hold(mouse.bar(X), mouse.row("Wash", "23:00"))
    assert [dragging.gesture.marks[track] for track in ("Wash", "S2", "Neck")] == [Fit.FREE, Fit.CLASH, Fit.NEVER]
    assert [move.route[-1] for move in dragging.ghost.moves] == ["Wash", "P1"]
    assert (dragging.tip()[0][0], dragging.tip()[-1][0]) == ("Put x on Wash instead of S1", "No new conflict.")
    assert not {view.grab().toImage() in pictures for view in (desk.bench.chart, desk.bench.diagram)} - {False}
    assert desk.document.project is before
    mouse.release()
    assert (tracks(desk, X), desk.document.report.valid, views(desk)) == (["Wash", "P1"], True, still)
    desk.press(Qt.Key_Z, Qt.ControlModifier)
    assert (desk.document.project, desk.document.history.canUndo()) == (before, False)


def test_a_drop_with_a_conflict_is_told_made_and_flagged_and_moves_no_view(desk, mouse):
    still = views(desk)
    mouse.hold(mouse.bar(X), mouse.row("S2", "23:00"))
    assert ("x cannot leave S2 at 05:45 +1: it is blocked by y.", True) in desk.bench.dragging.tip()
    mouse.release()
    assert (tracks(desk, X), desk.bench.conflicts.topLevelItemCount(), views(desk)) == (["S2", "P1"], 2, still)


def test_the_marks_come_to_count_the_traffic_on_the_way(desk, mouse):
    closures = "track,from,until\nw,19:00,12:00+1"
    desk.open(night(project_of(CALLS, closures=closures)))
    mouse.hold(mouse.bar(X), mouse.row("P2", "23:00"))
    desk.qtbot.waitUntil(lambda: desk.bench.dragging.gesture.marks["Wash"] is Fit.CLASH)
    mouse.release()


def test_escape_cancels_a_drag_and_so_does_a_drop_outside(desk, mouse):
    still = views(desk)
    mouse.hold(mouse.bar(X), mouse.row("Wash", "23:00"))
    desk.press(Qt.Key_Escape)
    assert desk.bench.dragging.gesture is None
    QTest.mouseMove(mouse.handle, mouse._at(mouse.row("S2", "03:00+1")))
    mouse.release()
    mouse.drag(mouse.bar(X), (desk.bench.tabs, None))
    assert (desk.document.history.count(), views(desk), desk.focus.selection) == (0, still, None)


@pytest.mark.parametrize(("index", "minutes"), [(0, 30), (2, -45)])
def test_a_move_is_dragged_later_or_earlier_to_a_whole_minute(desk, mouse, index, minutes):
    move = desk.document.project.plan.moves[index]
    mouse.drag(mouse.step(move), mouse.step(move, minutes))
    moved = desk.document.project.plan.moves[index]
    assert (moved.route, moved.start % 60, desk.document.history.count()) == (move.route, 0, 1)
    assert moved.start == pytest.approx(move.start + 60 * minutes, abs=120)


def test_a_service_is_dragged_along_its_stay_and_no_further(desk, mouse):
    p = night()
    p = relocate(p, asleep(p, X), "Wash").report.project
    desk.open(p := add_service(p, asleep(p, X), "wash", at("22:00")).report.project)
    mouse.drag(mouse.step(p.plan.services[0]), mouse.step(p.plan.services[0], 120))
    (service,) = desk.document.project.plan.services
    assert (service.start, service.start % 60) == (pytest.approx(at("00:00+1"), abs=120), 0)
    mouse.drag(mouse.step(service), mouse.step(service, 400))
    assert (desk.document.project.plan.services[0].end, desk.document.report.valid) == (at("05:45+1"), True)


def test_shift_cuts_a_stay_in_two(desk, mouse):
    mouse.drag(mouse.bar(X, "01:00+1"), mouse.row("Wash", "01:00+1"), Qt.ShiftModifier)
    assert (tracks(desk, X), desk.document.report.valid) == (["S1", "Wash", "P1"], True)
    assert desk.document.project.plan.of_units(X)[1].start == pytest.approx(at("01:00+1"), abs=120)


@pytest.mark.parametrize(("modifier", "course"), [(Qt.NoModifier, []), (Qt.ShiftModifier, ["S1"])])
def test_a_train_is_dragged_onto_a_track_in_the_diagram(desk, mouse, modifier, course):
    desk.type(desk.window.clock, "23:00")
    mouse.drag(mouse.in_diagram("S1", train=True), mouse.in_diagram("Wash"), modifier)
    assert (tracks(desk, X), desk.document.report.valid) == ([*course, "Wash", "P1"], True)


def test_a_night_is_planned_by_dragging_from_the_to_do_list_onto_both_views_and_departures(desk, mouse):
    desk.open(project_of(CALLS))
    mouse.drag(mouse.todo("x"), mouse.row("S1", "02:00+1"))
    mouse.drag(mouse.todo("y"), mouse.in_diagram("S2"))
    assert [(m.start, m.destination) for m in desk.document.project.plan.moves] == [
        (at("20:03"), "S1"),
        (at("21:03"), "S2"),
    ]
    for train, departure in ("xd", "ye"):
        desk.press(Qt.Key_Escape)
        arrow = next(spot for spot in desk.bench.chart.spots if spot.departure == departure)
        mouse.drag(mouse.todo(train), (desk.bench.chart.viewport(), arrow.area.center()))
    assert (desk.document.report.valid, desk.document.history.count()) == (True, 4)


def test_a_selected_planned_train_is_shown_where_it_is(desk, mouse):
    mouse.click(mouse.bar(Y))
    assert (desk.focus.preview, len(desk.bench.stays.alternatives)) == (None, 5)
    desk.press(Qt.Key_2)
    assert desk.focus.preview


def test_each_drag_has_its_keys(desk, mouse):
    mouse.click(mouse.bar(X, "01:00+1"))
    cursor = desk.focus.time
    desk.press(Qt.Key_M)
    choose(desk, "Wash")
    desk.press(Qt.Key_X)
    choose(desk, "S1")
    assert (tracks(desk, X), desk.document.project.plan.of_units(X)[1].start) == (["Wash", "S1", "P1"], cursor)
    for key in (Qt.Key_BracketRight, Qt.Key_BraceRight, Qt.Key_BracketLeft, Qt.Key_BracketRight):
        desk.press(key)
    assert (desk.document.project.plan.of_units(X)[1].start, desk.document.report.valid) == (cursor + 360, True)


def test_each_drag_has_its_context_menu(desk, mouse):
    mouse.click(mouse.bar(X), Qt.RightButton)
    choose(desk, "Put on track", "Wash")
    mouse.click(mouse.bar(X, "02:00+1"), Qt.RightButton)
    choose(desk, "At 0", "S1")
    mouse.click(mouse.bar(X, "23:00"), Qt.RightButton)
    choose(desk, "Services", "Add 'wash'")
    plan = desk.document.project.plan
    for step in (plan.services[0], plan.moves[0]):
        mouse.click(mouse.step(step), Qt.RightButton)
        choose(desk, "Start", "5 min later")
    after = desk.document.project.plan
    assert (tracks(desk, X), after.moves[0].start) == (["Wash", "S1", "P1"], plan.moves[0].start + 300)
    assert after.services[0].start == plan.services[0].start + 300


def test_several_trains_are_pinned_unpinned_swapped_served_coupled_split_and_unplanned(desk, mouse):
    def plan():
        return desk.document.project.plan

    mouse.click(mouse.bar(X))
    mouse.click(mouse.bar(Y), modifier=Qt.ControlModifier)
    assert len(desk.bench.todo.selectedItems()) == 2
    desk.press(Qt.Key_L)
    mouse.drag(mouse.bar(X), mouse.row("Wash", "23:00"))
    assert (plan().pinned, tracks(desk, X)) == (X + Y, ["S1", "P1"])
    assert desk.window.statusBar().currentMessage() == "x is pinned; unpin it first."
    desk.press(Qt.Key_L, Qt.ShiftModifier)
    desk.press(Qt.Key_J)
    assert desk.document.project.departure_of == {"x.1": "e", "y.1": "d"}
    desk.press(Qt.Key_W)
    choose(desk, "Add 'wash'")
    assert {service.units for service in plan().services} == {X, Y}
    desk.press(Qt.Key_Z, Qt.ControlModifier)
    desk.press(Qt.Key_K)
    desk.press(Qt.Key_Period, Qt.ControlModifier)
    desk.press(Qt.Key_V)
    choose(desk, "Into")
    assert (len(plan().couplings), len(plan().splits), desk.document.report.conflicts) == (1, 1, ())
    desk.press(Qt.Key_Delete)
    assert plan() == project_of(CALLS).plan


def test_the_to_do_list_selects_several_by_keyboard_and_d_rematches(desk, mouse):
    desk.open(project_of("x,P1,Line,20:00,A,,,,\ny,P2,Line,21:00,A,,,,\nd,P1,,,,Line,06:00+1,A+A,"))
    desk.press(Qt.Key_Down, Qt.ShiftModifier)
    assert desk.focus.trains == [X, Y]
    desk.press(Qt.Key_D)
    choose(desk, "d at")
    assert desk.document.report.valid
