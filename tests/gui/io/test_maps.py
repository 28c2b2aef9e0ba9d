from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from shuntbench.editing.station import building
from shuntbench.formats.importing import import_project
from shuntbench.formats.osm.doubts import Doubt
from shuntbench.formats.osm.extract import MapPoint
from shuntbench.gui.io.osm.dialog import MapDialog
from shuntbench.gui.station.edited_station import StationEdit
from shuntbench.model.fleet import Subtype
from shuntbench.model.timetable import Timetable, Unit
from shuntbench.model.trains import Arrival, Departure
from tests.maps import YARD, Map, degrees, little_town


def open_dialog(desk, pick, path):
    pick(path)
    desk.window.commands["import_map"].trigger()
    return settled(desk, desk.window.findChild(MapDialog))


def settled(desk, dialog):
    desk.qtbot.waitUntil(lambda: not dialog.busy, timeout=120_000)
    return dialog


def guesses(desk):
    return {guess.text: guess.elements for guess in desk.document.project.station.guesses}


def test_the_planner_picks_an_area_and_gets_the_guesses(desk, pick, tmp_path):
    pick(little_town().write(tmp_path))
    desk.window.importer.ask().pages["station"].browse.click()
    dialog = settled(desk, desk.window.findChild(MapDialog))
    assert dialog.summary.text() == "Münchwald: 2 platforms, 2 sidings, 2 lines, 5 switches and crossings"

    def drag(*points):
        start, end = (dialog.view.pixel(MapPoint(*degrees(*point))).toPoint() for point in points)
        QTest.mousePress(dialog.view, Qt.LeftButton, pos=start)
        QTest.mouseMove(dialog.view, end)
        QTest.mouseRelease(dialog.view, Qt.LeftButton, pos=end)
        settled(desk, dialog)

    drag((-300, 300), (800, 150))
    assert dialog.summary.text().startswith("The map has no tracks in the area")
    assert not dialog.import_button.isEnabled()
    drag((200, 150), (200, -100))
    assert dialog.area == pytest.approx((*degrees(-300, -100), *degrees(800, 300)), abs=1e-4)
    QTest.keyClick(dialog.view, Qt.Key_Plus)
    QTest.keyClick(dialog.view, Qt.Key_Space)
    assert dialog.edges.text() == str(dialog.area) != ""
    dialog.edges.selectAll()
    QTest.keyClicks(dialog.edges, ",".join(map(str, (*degrees(-300, -100), *degrees(800, 100)))))
    QTest.keyClick(dialog.edges, Qt.Key_Return)
    desk.qtbot.waitUntil(lambda: desk.document.project.name == "Münchwald", timeout=120_000)
    station = desk.document.project.station
    assert station["77 E1"].length == pytest.approx(200, abs=1)
    assert station.drawing
    assert desk.window.station_editor.guesses.isVisible()
    assert not desk.document.history.isClean()


def test_a_file_that_is_no_map_is_refused_in_the_dialog(desk, pick, tmp_path):
    (path := tmp_path / "notes.txt").write_text("<b>no map")
    before, dialog = desk.document.project, open_dialog(desk, pick, path)
    assert dialog.summary.text().startswith(f"{path}: is not OpenStreetMap data")
    assert not dialog.import_button.isEnabled()
    dialog.reject()
    assert desk.document.project is before


def test_guesses_stay_through_edits_until_they_are_confirmed(desk, tmp_path):
    desk.open(import_project(little_town().write(tmp_path)).project)
    desk.press(Qt.Key_3, Qt.ControlModifier)
    editor, first = desk.window.station_editor, guesses(desk)
    panel, draft = editor.guesses, editor.draft
    desk.click(*desk.row(panel.guesses, list(first).index(Doubt.SIDING)))
    assert draft.selection == {"2", "02"}
    draft.rename("2", "20")
    desk.click(*desk.row(panel.names, guesses(desk)[Doubt.SIDING].index("02")))
    assert draft.selection == {"02"}
    desk.press(Qt.Key_Return, Qt.ControlModifier)
    assert (guesses(desk)[Doubt.SIDING], guesses(desk)[Doubt.BUFFER], draft.selection) == (("20",), ("02",), {"20"})
    draft.apply(lambda sketch: building.remove(sketch, ["02"]) or StationEdit("Remove"))
    assert Doubt.BUFFER not in guesses(desk)
    desk.click(panel.all_button)
    assert (guesses(desk), panel.isVisible()) == ({}, False)
    assert "OpenStreetMap" in desk.document.project.station.attribution
    for _ in range(4):
        desk.document.undo()
    assert (guesses(desk), panel.guesses.count()) == (first, len(first))


def test_the_diagrams_show_the_attribution(desk, tmp_path):
    project = import_project(little_town().write(tmp_path)).project

    def inked(view):
        image = view.grab().toImage()
        corner = [image.pixel(image.width() - x, image.height() - y) for x in range(4, 150) for y in range(3, 12)]
        return len(set(corner)) > 10

    for text in (project.station.attribution, ""):
        desk.open(replace(project, station=replace(project.station, attribution=text)))
        assert inked(desk.bench.diagram) == bool(text)
        desk.press(Qt.Key_3, Qt.ControlModifier)
        assert inked(desk.window.station_editor.view) == bool(text)


def test_the_first_trains_of_a_new_station_are_ready_to_plan(desk, tmp_path):
    desk.open(project := import_project(little_town().write(tmp_path)).project)
    desk.press(Qt.Key_2, Qt.ControlModifier)
    arrival = Arrival(train="11", track="1", time=80_000, units=(Unit("u", "A"),), line="77 E1")
    timetable = Timetable(arrivals=(arrival,), departures=(Departure("12", "3", 99_000, ("A",), "77 E1"),))
    desk.document.edit(replace(project, fleet=(Subtype("A", "A", 3, 70, True),), timetable=timetable), "Type")
    desk.press(Qt.Key_1, Qt.ControlModifier)
    assert (desk.bench.panel, desk.focus.time) == (desk.bench.stays, 80_000)


def test_a_yard_too_large_to_read_whole_opens_on_a_part_that_can_be(desk, tmp_path):
    made = Map().way([(-500, 0), *((40 * n, 5 * n) for n in range(70))])
    for n in range(70):
        made.way([(40 * n, 5 * n), (3200, 5 * n)], YARD)
    desk.open(import_project(made.write(tmp_path)).project)
    diagram = desk.bench.diagram
    seen = {spot.track for spot in diagram.spots}
    assert 20 < len(seen) < 70
    assert set(diagram.names) == seen
    diagram.show_all()
    desk.wait()
    assert len({spot.track for spot in diagram.spots}) > 70
