import multiprocessing

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu

from shuntbench.formats.examples import load_example
from shuntbench.formats.export.work_list import save_work_list
from tests.gui.plan.routes import ask_routes_across_zwolle
from tests.shared_data import judge, needs_shared, real_project, table_files
from tests.yards import at, project_of

NIGHT = """
    x,P1,Line,20:00,A,,,,
    t,P1,Line,21:00,A+A,Line,21:10,A+A,
    y,P2,Line,22:00,A,,,,
    d,P1,,,,Line,06:00+1,A,
    e,P2,,,,Line,07:00+1,A,"""


def titles(desk):
    return [card.title for card in desk.bench.panel.cards.cards]


def test_the_first_start_is_planned_to_a_valid_plan_by_clicks_and_keys(desk):
    desk.window.files.resume()
    desk.wait()
    document, bench = desk.document, desk.bench
    assert document.project == load_example("terminus")
    desk.click(*desk.row(bench.todo, 2))
    assert bench.stays.title.text().startswith(document.report.open_tasks[1].train)
    desk.click(*desk.row(bench.stays.cards, 1))
    second = bench.stays.alternatives[1].plan
    desk.click(bench.stays.accept_button)
    assert document.project.plan == second
    for _ in range(len(document.report.open_tasks)):
        if document.report.open_tasks:
            assert desk.focus.selection.units == document.report.open_tasks[0].units
            desk.press(Qt.Key_2)
            desk.press(Qt.Key_Return)
    assert document.report.valid
    assert "Valid" in desk.window.figures.verdict.text()
    assert desk.window.figures.values["Moves"].text() == str(len(document.project.plan.moves))


@needs_shared
def test_enschede_is_planned_by_keys_and_the_judge_accepts_it(desk, tmp_path):
    desk.open(real_project("enschede"))
    for _ in range(len(desk.document.report.open_tasks)):
        desk.press(Qt.Key_1)
        desk.press(Qt.Key_Return)
    assert desk.document.report.valid
    save_work_list(desk.document.project, tmp_path / "work.json")
    assert judge(tmp_path / "work.json", table_files("enschede")).startswith("0 faults")


def test_pointing_at_a_card_previews_it_in_both_views(desk):
    desk.open(project_of(NIGHT))
    bench, views = desk.bench, (desk.bench.diagram, desk.bench.chart)
    before = [view.grab().toImage() for view in views]
    desk.point_at(*desk.row(bench.stays.cards, 3))
    assert desk.focus.preview.scene.project.plan == bench.stays.alternatives[3].plan
    assert all(view.grab().toImage() != image for view, image in zip(views, before, strict=True))
    desk.point_at(bench.stays.title)
    assert desk.focus.preview.scene.project.plan == bench.stays.alternatives[0].plan
    assert not desk.document.project.plan.moves


def test_accepting_is_one_undo_step_and_moves_no_view(desk):
    desk.open(start := project_of(NIGHT))
    desk.press(Qt.Key_Plus)
    ranges = [view.projection().world for view in (desk.bench.diagram, desk.bench.chart)]
    desk.press(Qt.Key_Return)
    done = desk.document.project
    assert desk.focus.selection.units == ("y.1",)
    desk.press(Qt.Key_Z, Qt.ControlModifier)
    assert desk.document.project == start != done
    desk.press(Qt.Key_Y, Qt.ControlModifier)
    assert desk.document.project == done
    assert ranges == [view.projection().world for view in (desk.bench.diagram, desk.bench.chart)]


def test_next_move_other_places_and_unplanning(desk):
    desk.open(start := project_of(NIGHT))
    stays = desk.bench.stays
    assert {stay.departure for stay in stays.alternatives} == {"d", "e"}
    chosen = stays.chosen().departure
    desk.press(Qt.Key_P)
    assert [stay.departure for stay in stays.alternatives] == [chosen] * 5
    desk.press(Qt.Key_Return, Qt.ShiftModifier)
    assert len(desk.document.project.plan.moves) == 1
    assert desk.focus.selection.units == ("x.1",)
    desk.press(Qt.Key_Delete)
    assert desk.document.project == start


def test_typing_in_a_field_neither_chooses_nor_accepts(desk):
    desk.open(project_of(NIGHT))
    stays = desk.bench.stays
    desk.type(stays.blocked, "S1, S2")
    assert (desk.focus.blocked, desk.document.project.plan.moves) == ({"S1", "S2"}, ())
    assert titles(desk)
    assert not any("S1" in title for title in titles(desk))
    desk.type(stays.blocked, "S7")
    assert "Unknown track 'S7'" in stays.note.text()
    assert not titles(desk)
    desk.type(stays.blocked, "")
    desk.type(stays.since, "20:30")
    assert stays.chosen().own_moves[0].start >= at("20:30")
    desk.type(stays.since, "soon")
    assert "is not a time" in stays.note.text()


def test_via_a_service_by_keyboard(desk):
    desk.open(project_of(NIGHT))
    desk.bench.stays.via.setFocus()
    desk.press(Qt.Key_Down)
    assert len(titles(desk)) == 5
    assert all("Wash" in title for title in titles(desk))


def test_a_departure_offers_the_trains_that_could_make_it(desk):
    desk.open(project_of(NIGHT))
    desk.press(Qt.Key_N)
    desk.press(Qt.Key_N)
    assert desk.focus.selection.departure == "d"
    assert {stay.units for stay in desk.bench.stays.alternatives} == {("x.1",), ("y.1",)}


def test_a_route_is_asked_for_from_the_diagram_and_accepted(desk):
    desk.open(project_of(NIGHT))
    bench = desk.bench
    bench.diagram.track_menu_asked.emit("S2", bench.diagram.mapToGlobal(bench.diagram.rect().center()))
    menu = bench.findChildren(QMenu)[-1]
    next(action for action in menu.actions() if action.text() == "Route to S2").trigger()
    menu.close()
    desk.activate()
    desk.wait()
    assert titles(desk)[0] == "P1 → Neck → S2"
    desk.click(bench.routes.accept_button)
    assert [(move.start, move.destination) for move in desk.document.project.plan.moves] == [(at("20:03"), "S2")]
    assert bench.routes.origin.currentText() == "S2"


@needs_shared
def test_the_routes_toggle_gives_the_plain_five(desk):
    routes = ask_routes_across_zwolle(desk)
    assert len(set(titles(desk))) == 5
    assert not routes.accept_button.isEnabled()
    desk.click(routes.plain, routes.plain.rect().topLeft() + routes.plain.rect().center() / 4)
    assert [route.distance for route in routes.alternatives] == [1340, 1340, 1340, 1340, 1341]


def test_changing_the_rules_rechecks_the_plan_and_a_conflict_can_be_looked_up(desk):
    desk.open(project_of(NIGHT))
    desk.press(Qt.Key_Return)
    desk.window.commands["rules"].trigger()
    desk.type(desk.window.tables.rules.fields["least_stand"], "900")
    desk.press(Qt.Key_1, Qt.ControlModifier)
    conflicts, first = desk.bench.conflicts, desk.document.report.conflicts[0]
    desk.click(conflicts.viewport(), conflicts.visualItemRect(conflicts.topLevelItem(0)).center())
    assert (desk.focus.conflict, desk.focus.time) == (first, first.start)
    desk.press(Qt.Key_Z)
    assert desk.bench.chart.projection().world.width() < 7200
    desk.press(Qt.Key_Z, Qt.ControlModifier)
    assert (conflicts.topLevelItemCount(), desk.focus.conflict) == (0, None)


@pytest.mark.parametrize("while_searching", [False, True])
def test_a_killed_search_process_costs_nothing(desk, while_searching):
    desk.open(project := project_of(NIGHT))
    if while_searching:
        desk.bench.stays.refresh()
    for child in multiprocessing.active_children():
        child.kill()
        child.join()
    desk.wait()
    for _ in range(2):
        desk.press(Qt.Key_N)
    assert desk.document.project == project
    assert titles(desk)
