import random
from contextlib import suppress
from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMenu

from shuntbench.checking.checker import check
from shuntbench.editing.station.sketch import Port
from shuntbench.formats.project.project_file import load_project, save_project
from shuntbench.gui.station import edited_station
from shuntbench.model.errors import InputError
from shuntbench.model.fleet import Subtype, Unit
from shuntbench.model.project import Project
from shuntbench.model.refitting import refitted
from shuntbench.model.station import OPEN, Facility, Side, Use
from shuntbench.model.timetable import Timetable
from shuntbench.model.trains import Arrival, Departure
from shuntbench.schematic.layout import lay_out
from tests.formats.project.test_project_file import SAMPLE
from tests.planner import plan_step_by_step
from tests.random_station_edits import random_edit


class Pen:
    """Mouse and keyboard on the Station workspace, with places in columns and levels."""

    def __init__(self, desk):
        self.desk, self.document, self.editor = desk, desk.document, desk.window.station_editor
        self.view, self.form, self.handle = self.editor.view, self.editor.form, desk.window.windowHandle()
        self.keys(Qt.Key_3, modifier=Qt.ControlModifier)

    def open(self, project):
        self.desk.window.files.adopt(project)
        self.desk.window.show_workspace(self.editor)

    @property
    def station(self):
        return self.document.project.station

    @property
    def steps(self):
        return self.document.history.index()

    def line(self, name):
        return self.editor.draft.sketch.parts[name].line

    def keys(self, *keys, modifier=Qt.NoModifier):
        for key in keys:
            QTest.keyClick(self.handle, key, modifier)

    def pixel(self, point):
        return self.view.mapTo(self.desk.window, self.view.projection().point(point).toPoint())

    def click(self, point, modifier=Qt.NoModifier):
        QTest.mouseClick(self.handle, Qt.LeftButton, modifier, self.pixel(point))

    def drag(self, start, end, *, before_drop=lambda: None, modifier=Qt.NoModifier):
        start, end = self.pixel(start), self.pixel(end)
        QTest.mousePress(self.handle, Qt.LeftButton, modifier, start)
        for step in (0.5, 1):
            QTest.mouseMove(self.handle, start + (end - start) * step)
        before_drop()
        QTest.mouseRelease(self.handle, Qt.LeftButton, modifier, end)

    def draw(self, key, start, end):
        self.keys(key)
        self.drag(start, end)
        self.keys("v")

    def type(self, title, text):
        field = self.form.editor(title)
        field.setFocus()
        field.selectAll()
        self.keys(Qt.Key_Backspace, *text, Qt.Key_Return)

    def choose(self, title, text):
        QApplication.processEvents()
        choice = self.form.editor(title)
        choice.showPopup()
        choice.view().setCurrentIndex(choice.model().index(choice.findText(text), 0))
        QTest.keyClick(choice.view(), Qt.Key_Return)

    def menu(self, point, title):
        place = self.view.projection().point(point).toPoint()
        event = QContextMenuEvent(QContextMenuEvent.Mouse, place, self.view.mapToGlobal(place))
        QApplication.sendEvent(self.view, event)
        menu = next(menu for menu in self.view.findChildren(QMenu) if menu.isVisible())
        actions = [action for one in (menu, *menu.findChildren(QMenu)) for action in one.actions()]
        next(action for action in actions if action.text().startswith(title)).trigger()
        menu.close()
        self.desk.activate()

    def faults(self):
        return [fault.text() for fault in self.form.faults if not fault.isHidden()]


@pytest.fixture
def pen(desk):
    return Pen(desk)


@pytest.fixture
def two_tracks(pen):
    #   Line1 ------     ------ P1
    pen.draw("l", (0, 0), (6, 0))
    pen.draw("p", (14, 0), (22, 0))
    return pen


def test_a_small_yard_is_drawn_from_nothing_and_takes_a_train(two_tracks, tmp_path):
    #   Line1 ------+--------- P1
    #   R1 ------+-/-+-------- S1
    #                 \------- S2
    pen = two_tracks
    assert "No line reaches P1" in pen.editor.lacks.list.item(1).text()
    pen.drag((6, 0), (14, 0))
    pen.draw("r", (0, 1), (6, 1))
    pen.draw("s", (14, 1), (22, 1))
    pen.drag((6, 1), (14, 1))
    pen.draw("w", (8, 1), (9, 0))
    pen.draw("s", (11, 1), (22, 2))
    assert pen.editor.lacks.heading.text().startswith("Ready for trains")
    assert pen.steps == 8
    assert pen.line("S2") == ((12.5, 2), (22, 2))

    timetable = Timetable(
        (
            Arrival("1", "P1", 72_000, (Unit("1.1", "A"),), "Line1"),
            Arrival("3", "P1", 75_600, (Unit("3.1", "B"),), "Line1"),
        ),
        (Departure("2", "P1", 108_000, ("A",), "Line1"), Departure("4", "P1", 111_600, ("B",), "Line1")),
    )
    fleet = (Subtype("A", "E", 4, 160), Subtype("B", "E", 4, 170))
    planned = plan_step_by_step(refitted(pen.document.project, fleet=fleet, timetable=timetable))
    assert check(planned).valid
    assert {"S1", "S2"} & {move.destination for move in planned.plan.moves}

    save_project(planned, tmp_path / "yard.shunt")
    pen.desk.open(load_project(tmp_path / "yard.shunt"))
    assert all(pen.desk.bench.diagram.schematic.lines[name] == pen.line(name) for name in ("P1", "S2", "W1"))


DRAGS = {
    "draw": ("s", (3, 3), (9, 3), lambda pen: pen.line("S1") == ((3, 3), (9, 3))),
    "go on from an end": ("s", (22, 0), (27, 0), lambda pen: pen.station["P1"].b_side == ("S1",)),
    "move": ("v", (18, 0), (19.1, 2.2), lambda pen: pen.line("P1") == ((15, 2), (23, 2))),
    "move end to end": ("v", (18, 0), (10, 0), lambda pen: pen.station["P1"].a_side == ("Line1",)),
    "resize": ("v", (22, 0), (25, 0), lambda pen: (pen.line("P1")[1], pen.station["P1"].length) == ((25, 0), 300)),
    "connect": ("v", (6, 0), (14, 0), lambda pen: pen.station["r1"].b_side == ("P1",)),
    "switch": ("w", (10, 3), (8, 2), lambda pen: pen.editor.draft.sketch.tip(Port("W1", Side.B, 1)) == (8, 2)),
    "loop": (
        "s",
        (15, 0),
        (21, 0),
        lambda pen: not {"buffer"} & {*pen.station["S1"].a_side, *pen.station["S1"].b_side},
    ),
}


def test_each_drag_is_one_undo_step_that_esc_cancels_and_leaves_the_view_still(two_tracks):
    pen = two_tracks
    before, view = pen.document.project, pen.view.projection().world
    for name, (key, start, end, is_done) in DRAGS.items():
        pen.keys(key)
        pen.drag(start, end, before_drop=lambda: pen.keys(Qt.Key_Escape))
        assert pen.document.project is before, name
        pen.drag(start, end)
        assert is_done(pen), name
        assert pen.view.projection().world == view, name
        pen.keys(Qt.Key_Z, modifier=Qt.ControlModifier)
        assert pen.document.project is before, name


def test_a_free_end_dropped_on_a_rail_makes_a_switch_and_the_rails_follow_a_move(two_tracks):
    pen, notes = two_tracks, []
    pen.drag((6, 0), (14, 0))
    pen.draw("s", (14, 2), (22, 2))
    pen.drag((14, 2), (3, 0), before_drop=lambda: (notes.append(pen.view.note), pen.keys(Qt.Key_Escape)))
    assert notes == ["Connect S1 by a new switch, which cuts Line1 in two"]
    pen.drag((14, 2), (9, 0))
    assert pen.editor.draft.sketch.rails[Port("S1", Side.A)].course == ((14, 2), (11, 2), (9, 0))
    pen.drag((12.5, 2), (12.5, 1))
    assert pen.editor.draft.sketch.rails[Port("S1", Side.A)].course == ((14, 2), (13, 1), (10, 1), (9, 0))
    pen.click((18, 2))
    pen.drag((14, 2), (16, 2))
    assert pen.line("S1") == ((16, 2), (22, 2))
    pen.drag((24, -1), (13, 3), modifier=Qt.ShiftModifier)
    assert pen.editor.draft.selection == {"P1", "S1"}
    pen.drag((18, 0), (20, 1))
    assert (pen.line("P1")[0], pen.line("S1")[0], pen.line("W1")) == ((16, 1), (18, 3), ((9, 0),))


def test_a_drop_on_top_of_another_track_is_refused_in_place(two_tracks):
    pen = two_tracks
    pen.drag((18, 0), (4, 0))
    assert (pen.view.note, pen.view.refused, pen.steps) == ("P1 would lie on top of Line1", True, 2)


def test_a_drag_on_the_paper_pans(two_tracks):
    left = two_tracks.view.projection().world.left()
    two_tracks.drag((10, 4), (14, 4))
    assert two_tracks.view.projection().world.left() == pytest.approx(left - 4)
    assert two_tracks.steps == 2


def test_the_keyboard_does_what_the_mouse_does(two_tracks):
    pen = two_tracks
    pen.keys(Qt.Key_Escape, "n", "c", "c", "n", "n", Qt.Key_Return)
    assert pen.station["r1"].a_side + pen.station["r1"].b_side == ("Line1", "P1")
    pen.keys("w", *[Qt.Key_Left] * 4, Qt.Key_Return, Qt.Key_Escape, "f", "t")
    assert pen.editor.draft.sketch.tip(Port("W1", Side.B, 1)) == (9, -1)
    pen.keys("s", Qt.Key_Down, Qt.Key_Down, Qt.Key_Space, *[Qt.Key_Right] * 5, Qt.Key_Return, Qt.Key_Escape)
    pen.keys(Qt.Key_Right, modifier=Qt.ShiftModifier)
    pen.keys(Qt.Key_Left, Qt.Key_Up, Qt.Key_Up)
    assert pen.line("S1") == ((9.5, -1), (15.5, -1))
    pen.keys(Qt.Key_Delete, "n")
    pen.keys(Qt.Key_C, modifier=Qt.ShiftModifier)
    assert ("S1" in pen.station.by_name, pen.station["Line1"].b_side) == (False, (OPEN,))


def test_the_context_menu_does_what_the_mouse_does(two_tracks):
    pen = two_tracks
    pen.menu((6, 0), "Connect this end")
    pen.click((14, 0))
    pen.menu((8, 0), "Siding")
    pen.menu((15.5, 1), "Make it an open end")
    pen.menu((13, 1), "Down")
    pen.menu((13, 2), "Draw longer")
    assert (pen.line("S1"), pen.station["S1"].b_side) == (((9.5, 2), (16.5, 2)), (OPEN,))
    pen.menu((13, 2), "Remove")
    pen.menu((8, 0), "Remove")
    assert set(pen.station.by_name) == {"Line1", "r1", "P1"}
    pen.menu((8, 3), "Lay out automatically")
    assert not pen.station.drawing
    assert pen.line("P1")[0] == pytest.approx(lay_out(pen.station).lines["P1"][0], abs=1e-3)


def test_the_form_edits_a_track_and_a_link_and_says_what_is_wrong(two_tracks):
    pen = two_tracks
    pen.click((18, 0))
    for title, text, cause in (
        ("Name", "Line1", "already a track 'Line1'"),
        ("Length (m)", "<b>long", "'<b>long' is not a length"),
        ("Crossing time (s)", "-1", "not a whole number"),
    ):
        pen.type(title, text)
        assert cause in pen.faults()[-1]
        assert (pen.form.editor(title).text(), pen.steps) == (text, 2)
    pen.keys(Qt.Key_Escape)
    assert (pen.faults(), pen.form.editor("Name").text()) == ([], "P1")
    for title, text in (("Name", "wash 1"), ("Length (m)", "187.5"), ("Services", "wash, clean")):
        pen.type(title, text)
    pen.type("Trains at a time", "2")
    pen.type("Hours", "at night")
    assert "is not a span of time" in pen.faults()[0]
    pen.type("Hours", "22:00-05:30")
    pen.desk.click(pen.form.editor("Catenary"), QPoint(8, 8))
    pen.choose("Use", "Siding")
    pen.choose("A, left", "Line1, right")
    track = pen.station["wash 1"]
    assert (track.length, track.use, track.catenary, track.a_side) == (187.5, Use.SIDING, False, ("r1",))
    assert pen.station.facilities == (Facility("wash 1", ("wash", "clean"), ("wash 1",), 2, (79_200, 106_200)),)
    pen.desk.activate()
    pen.click((10, 0))
    pen.type("Length (m)", "42")
    assert pen.station["r1"].length == 42


def test_the_form_gives_a_platform_rules_of_its_own(two_tracks):
    pen = two_tracks
    pen.click((18, 0))
    for title, text in (("Longest stand (s)", "900"), ("Time to alight (s)", "120"), ("Time to prepare (s)", "0")):
        pen.type(title, text)
    pen.choose("If occupied", "No train may arrive")
    assert pen.desk.document.project.local_rules["P1"] == (900, False, 120, 0, 0)
    pen.type("Barred types", "Express, Diesel")
    pen.type("Types at a time", "1")
    assert (pen.station["P1"].barred_types, pen.station["P1"].most_types) == (("Express", "Diesel"), 1)
    pen.choose("If occupied", "As the station")
    assert pen.station["P1"].arrive_on_occupied is None


def test_removing_a_planned_track_shows_conflicts_until_it_is_undone(pen):
    pen.open(project := load_project(SAMPLE))
    (left, level), (right, _) = pen.line("Wash")
    pen.click(((left + right) / 2, level))
    pen.keys(Qt.Key_Delete)
    assert "is not in the station" in pen.editor.conflicts.topLevelItem(0).text(2)
    pen.keys(Qt.Key_Z, modifier=Qt.ControlModifier)
    assert (pen.document.project, pen.editor.conflicts.topLevelItemCount()) == (project, 0)


def test_a_hint_or_a_conflict_leads_to_its_place(pen):
    pen.open(load_project(SAMPLE))
    pen.editor.draft.select(["S1"])
    pen.type("Length (m)", "10")
    pen.desk.click(pen.form.editor("Trains may reverse"), QPoint(8, 8))
    pen.view.setFocus()
    pen.keys(Qt.Key_Escape)
    hints, conflicts = pen.editor.lacks.list, pen.editor.conflicts
    pen.desk.click(*pen.desk.row(hints, 0))
    assert pen.editor.draft.selection == {"S1"}
    pen.keys(*[Qt.Key_Escape] + ["+"] * 4)
    pen.view.pan(QPointF(5000, 0))
    pen.desk.click(conflicts.viewport(), conflicts.visualItemRect(conflicts.topLevelItem(0)).center())
    assert pen.view.projection().world.contains(*pen.line(pen.desk.focus.conflict.element)[0])


def test_a_hidden_editor_does_no_work(desk, monkeypatch):
    sketched = []
    monkeypatch.setattr(
        edited_station, "sketch_of", lambda station, real=edited_station.sketch_of: sketched.append(1) or real(station)
    )
    desk.open(project := load_project(SAMPLE))
    desk.document.edit(replace(project, station=replace(project.station, facilities=())), "Edit")
    assert (sketched, desk.window.station_editor.conflicts.topLevelItemCount()) == ([], 0)
    assert Pen(desk).editor.conflicts.topLevelItemCount() > 0
    assert sketched == [1]


@pytest.mark.parametrize("seed", range(2))
def test_every_command_is_safe_and_both_workspaces_show_every_half_finished_station(pen, seed):
    rng, window = random.Random(seed), pen.desk.window
    pen.open(first := load_project(SAMPLE) if seed else Project())
    commands = [command for command in pen.editor.commands() if command.name != "station_select_all"]
    for command in rng.sample(commands, len(commands)):
        window.commands[command.name].trigger()
        with suppress(InputError):
            pen.document.edit(random_edit(rng, pen.document.project), "Edit")
        pen.editor.draft.select(
            rng.sample(pieces := [*pen.editor.draft.sketch.parts, *pen.editor.draft.sketch.rails], min(1, len(pieces)))
        )
        pen.drag(*((rng.uniform(0, 20), rng.uniform(0, 4)) for _ in range(2)))
        pen.view.repaint()
        if rng.random() < 0.25:
            window.show_workspace(window.bench)
            window.repaint()
            window.show_workspace(pen.editor)
    assert pen.steps > 5
    while pen.steps:
        pen.document.undo()
    assert pen.document.project == first
