from itertools import combinations

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QTextDocument, QWheelEvent
from PySide6.QtWidgets import QApplication, QLabel

from shuntbench.checking.checker import check
from shuntbench.formats.examples import load_example
from shuntbench.gui.state.scene import Scene
from shuntbench.gui.widgets.fields import tip
from shuntbench.gui.widgets.theme import DARK, LIGHT
from tests.planner import plan_step_by_step
from tests.random_yards import random_station, random_tables
from tests.shared_data import STATIONS, needs_shared, real_project
from tests.yards import STATION, at, project_of


def wheel(view, notches, modifier=Qt.NoModifier):
    centre = QPointF(view.rect().center())
    event = QWheelEvent(
        centre,
        view.mapToGlobal(centre),
        QPoint(),
        QPoint(0, 120 * notches),
        Qt.NoButton,
        modifier,
        Qt.NoScrollPhase,
        False,
    )
    QApplication.sendEvent(view.viewport(), event)


def spot_of(view, train):
    return max((spot for spot in view.spots if spot.bar and spot.bar.name == train), key=lambda spot: spot.area.width())


@pytest.mark.parametrize("name", ["diagram", "chart"])
def test_the_wheel_zooms_a_drag_pans_and_a_shows_all_again(desk, name):
    desk.open(load_example("terminus"))
    view = getattr(desk.bench, name)
    whole, selection, centre = view.projection().world, desk.focus.selection, QPointF(view.rect().center())
    wheel(view, 3)
    near = view.projection()
    assert near.world.width() < whole.width() / 2
    desk.wait()
    while (spot := view.spot_at(centre)) and spot.units:
        centre += QPointF(0, 5)
    desk.drag(view.viewport(), centre, centre + QPointF(-120, 0))
    assert (view.projection().world.left() - near.world.left()) * near.kx == pytest.approx(120, abs=3)
    assert desk.focus.selection == selection
    desk.press(Qt.Key_A)
    assert view.projection().world == whole


def test_selection_hover_and_the_time_cursor_are_shared(desk):
    desk.open(load_example("terminus"))
    chart, diagram, todo = desk.bench.chart, desk.bench.diagram, desk.bench.todo
    desk.click(chart.viewport(), spot_of(chart, "103").area.center())
    assert todo.entries[todo.currentRow()].title == "103"
    desk.point_at(diagram.viewport(), spot_of(diagram, "201.2").area.center())
    assert desk.focus.hovered_units == ("201.2",)
    desk.click(diagram.viewport(), spot_of(diagram, "201.2").area.center())
    assert desk.bench.stays.title.text().startswith("201.2")
    desk.drag(chart.viewport(), QPointF(300, 8), QPointF(chart.projection().x(at("19:15")), 8))
    assert desk.focus.time == pytest.approx(at("19:15"), abs=120)
    assert [spot.bar.name for spot in diagram.spots if spot.bar] == ["101"]
    desk.type(desk.window.clock, "03:00+1")
    desk.press(Qt.Key_Period)
    assert desk.focus.time == at("03:01+1")


def test_the_chart_has_a_row_for_each_track_as_high_as_it_is_long(desk):
    desk.open(project := load_example("terminus"))
    rows = desk.bench.chart.rows
    assert set(rows) == {track.name for track in project.station.tracks}
    assert (rows["11"].bottom - rows["11"].top) - (rows["13"].bottom - rows["13"].top) == 330 - 270


@pytest.mark.parametrize("sidings", [5, 20, 30, 60])
def test_no_row_of_the_chart_is_too_low_for_its_name(desk, sidings):
    more = (f"T{n},track,{700 if n % 4 == 0 else 60},buffer,buffer,siding,yes,,," for n in range(sidings))
    desk.open(project_of(station=STATION + "\n".join(more)))
    chart = desk.bench.chart
    view = chart.projection()
    assert min(view.y(row.bottom) - view.y(row.top) for row in chart.rows.values()) >= 9


def test_trains_are_stacked_in_order_without_overlap_within_their_track():
    for seed in range(5):
        project = plan_step_by_step(project_of(*random_tables(seed)))
        scene = Scene(check(project))
        for track in project.station.tracks:
            bars = sorted(scene.bars(track.name), key=lambda bar: bar.stand.ranks)
            assert all(0 <= bar.offset <= track.length - bar.stand.length + 1e-6 for bar in bars)
            for one, two in combinations(bars, 2):
                assert (
                    max(one.start, two.start) >= min(one.end, two.end)
                    or one.offset + one.stand.length <= two.offset + 1e-6
                )


@needs_shared
@pytest.mark.parametrize("name", [*STATIONS, "binckhorst"])
def test_every_platform_and_siding_is_named_and_no_names_overlap(desk, name):
    desk.open(project := real_project(name))
    diagram = desk.bench.diagram
    assert {track.name for track in project.station.tracks if track.use in ("platform", "siding")} <= set(diagram.names)
    for _ in range(6):
        assert not any(one.intersects(two) for one, two in combinations(diagram.names.values(), 2))
        wheel(diagram, 1 if len(diagram.names) > 12 else -2)
        desk.wait()


def test_any_station_can_be_shown_at_any_zoom(desk):
    for seed in range(8):
        desk.open(random_station(seed))
        for view in (desk.bench.diagram, desk.bench.chart):
            assert view.spots
            for notches in (40, -80):
                wheel(view, notches)
                wheel(view, notches, Qt.ControlModifier)
                desk.wait()


def test_the_window_fits_a_small_screen_in_both_themes(desk):
    desk.open(load_example("junction"))
    for name, look in (("dark", DARK), ("light", LIGHT)):
        desk.window.commands[name].trigger()
        assert desk.bench.diagram.grab().toImage().pixelColor(1, 1).name() == look.paper
    assert desk.window.minimumSizeHint().width() <= 1100
    assert desk.bench.stays.cards.verticalScrollBar().maximum() == 0


def test_names_that_look_like_markup_stay_text(desk):
    name = "<b>x&y</b>"
    desk.open(project_of(f"{name},P1,Line,20:00,A,,,,\nd,P2,,,,Line,23:00,A,", STATION.replace("S1", "<i>")))
    shown = [label for label in desk.window.findChildren(QLabel) if name in label.text()]
    assert shown
    assert all(label.textFormat() == Qt.PlainText for label in shown)
    chart = desk.bench.chart
    for text in (
        desk.bench.todo.item(1).toolTip(),
        desk.bench.stays.cards.item(0).toolTip(),
        tip(chart.describe(spot_of(chart, name).area.center())),
    ):
        rendered = QTextDocument()
        rendered.setHtml(text)
        assert name in rendered.toPlainText()
    desk.press(Qt.Key_Return)
    assert desk.window.commands["undo"].text() == "&Undo Plan <b>x&&y</b>"
