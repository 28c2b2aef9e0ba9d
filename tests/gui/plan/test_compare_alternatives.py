from dataclasses import replace
from itertools import combinations
from types import SimpleNamespace

import pytest
from PySide6.QtCore import QPoint, Qt

from shuntbench.checking.checker import check
from shuntbench.gui.plan.compare.alternatives_dialog import AlternativesDialog
from shuntbench.gui.plan.compare.course import IntervalKind, SharedParts, plan_course
from shuntbench.gui.plan.compare.figures import ComparedFigure, best_of
from shuntbench.gui.plan.panel import Panel
from shuntbench.gui.widgets.cards import Card
from shuntbench.routing.proposals import Proposals
from tests.gui.plan.routes import ask_routes_across_zwolle
from tests.gui.sheets import click, drag, figures, front, press, shown, turn_wheel
from tests.shared_data import needs_shared
from tests.yards import at, move, planned, project_of

NIGHT = "x,P1,Line,20:00,A,,,,\nd,P1,,,,Line,06:00+1,A,\ne,P2,,,,Line,07:00+1,A,\ny,P2,Line,22:00,A,,,,"


@pytest.fixture
def dialog(desk):
    desk.open(project_of(NIGHT))
    desk.press(Qt.Key_C)
    return front(desk, AlternativesDialog)


@pytest.mark.parametrize(
    ("row", "best"),
    [
        ([("2", 2), ("1", 1), ("1", 1)], [False, True, True]),
        ([("1", 1), ("1", 1)], [False, False]),
        ([("1.0", 1.01), ("1.0", 1.02)], [False, False]),
        ([("d", None), ("e", None)], [False, False]),
    ],
)
def test_the_best_is_marked_unless_all_tie(row, best):
    assert best_of([ComparedFigure("", *cell) for cell in row]) == best


def test_only_what_every_course_has_is_shared():
    yard = project_of(NIGHT)
    ways = ("S1", "20:10"), ("S1", "20:30"), ("S2", "20:20")
    early, late, other = (plan_course(check(planned(yard, move(yard, "x.1", "P1", *w))), ("x.1",)) for w in ways)
    (lane,) = late.lanes
    platform, siding = (block for block in lane.blocks if block.doing is IntervalKind.STAND)
    two, three = SharedParts([early, late]), SharedParts([early, late, other])
    assert (two.stops, two.rails) == ({"P1", "S1"}, late.rails)
    assert two.spans(lane, siding) == [(siding.start, siding.end)]
    assert two.spans(lane, lane.blocks[-1]) == three.spans(lane, siding) == []
    assert three.spans(lane, platform) == [(at("20:00"), at("20:10"))]
    assert late.rails - three.rails == set(map(frozenset, [["s1"], ["S1"], ["W4", "s1"], ["s1", "S1"]]))


def test_a_stay_is_chosen_by_its_number_and_accepted_as_one_undo_step(desk, dialog):
    stays = desk.bench.stays.alternatives
    least = min(stay.figures.distance for stay in stays)
    assert figures(dialog.table)["Distance, m"] == [
        "✓ " * (stay.figures.distance == least) + f"{stay.figures.distance:,.0f}" for stay in stays
    ]
    assert figures(dialog.table)["Splits"] == ["0"] * 5
    press(dialog, Qt.Key_2, Qt.Key_Down, Qt.Key_Return)
    assert (desk.document.project.plan, desk.document.history.count()) == (stays[2].plan, 1)
    assert not shown(desk, AlternativesDialog)


def test_the_planner_keeps_two_to_five_and_they_keep_their_numbers(desk, dialog):
    stays = desk.bench.stays.alternatives
    click(dialog.boxes[1], QPoint(8, dialog.boxes[1].height() // 2))
    press(dialog, *[Qt.Key_Delete] * 4)
    assert [row.isVisible() for row in dialog.rows] == [False, False, False, True, True]
    assert [dialog.table.horizontalHeaderItem(x).text() for x in (1, 2)] == ["4", "5"]
    assert dialog.rows[3].diagram.common.stops == set(stays[3].tracks) & set(stays[4].tracks)
    press(dialog, Qt.Key_1)
    assert (dialog.kept, dialog.chosen) == ([0, 3, 4], 0)
    desk.qtbot.wait(1)
    click(dialog.rows[4].diagram)
    click(dialog.accept_button)
    assert desk.document.project.plan == stays[4].plan


@pytest.mark.parametrize("kind", ["diagram", "strip"])
def test_the_views_zoom_and_pan_together(dialog, kind):
    panes = [getattr(row, kind) for row in dialog.rows]
    worlds = [panes[0].projection().world]
    for gesture in (turn_wheel, lambda pane: drag(pane, QPoint(40, 0))):
        gesture(panes[3])
        assert panes[0].projection().world != worlds[-1]
        worlds.append(panes[0].projection().world)
        assert all(pane.projection().x(5) == pytest.approx(panes[0].projection().x(5)) for pane in panes)
    press(dialog, Qt.Key_A)
    assert panes[0].projection().world == worlds[0]


@pytest.mark.parametrize("keys", [[Qt.Key_Escape], [Qt.Key_Backtab, Qt.Key_Return]])
def test_closing_accepts_nothing(desk, dialog, keys):
    press(dialog, Qt.Key_4, *keys)
    assert (shown(desk, AlternativesDialog), desk.document.history.count()) == ([], 0)
    assert desk.bench.stays.cards.currentRow() == 3


@pytest.mark.parametrize("how", ["edit", "undo", "open"])
def test_a_stale_comparison_closes_and_cannot_be_accepted(desk, dialog, how):
    other = replace(desk.document.project, name="Other")
    dialog.setAttribute(Qt.WA_DeleteOnClose, False)
    {"edit": lambda: desk.document.edit(other, ""), "undo": desk.document.undo, "open": lambda: desk.open(other)}[how]()
    assert not dialog.isVisible()
    desk.wait()
    dialog.accept()
    assert not desk.document.project.plan.moves


def test_one_card_is_no_comparison(desk):
    desk.open(project_of(NIGHT))
    desk.press(Qt.Key_R)
    desk.type(desk.bench.routes.destination, "S1")
    assert (len(desk.bench.routes.alternatives), desk.bench.routes.compare_button.isEnabled()) == (1, False)
    desk.press(Qt.Key_C)
    assert not shown(desk, AlternativesDialog)
    assert "at least two" in desk.window.statusBar().currentMessage()


def test_proposals_of_another_kind_are_compared_by_their_whole_plans(desk, searches):
    class Other(Panel):
        def card(self, found):
            return Card("Another kind", "", ())

    desk.open(yard := project_of(NIGHT))
    plans = yard.plan, planned(yard, move(yard, "x.1", "P1", "S1", "20:10")).plan
    panel = Other(desk.document, desk.focus, searches, None)
    panel.setParent(desk.bench.stays)
    panel._show(Proposals(tuple(SimpleNamespace(plan=plan, units=()) for plan in plans), None, 0))
    AlternativesDialog(panel).open()
    dialog = front(desk, AlternativesDialog)
    dialog.grab()
    assert figures(dialog.table)["Moves"] == ["✓ 0", "1"]
    assert dialog.rows[1].diagram.names.keys() >= {"P1", "S1"}


def test_the_buttons_of_no_panel_take_room_from_the_views(desk):
    desk.open(project_of(NIGHT))
    assert desk.bench.tabs.width() <= 0.28 * desk.window.width()
    for panel in desk.bench.findChildren(Panel):
        panel._offer_stop(True)
        assert panel.buttons.minimumSize().width() <= desk.bench.tabs.width()


@needs_shared
def test_five_routes_on_zwolle_are_readable_on_a_small_screen(desk):
    routes = ask_routes_across_zwolle(desk)
    desk.click(routes.compare_button)
    dialog = front(desk, AlternativesDialog)
    dialog.grab()
    assert (dialog.size(), len(dialog.rows)) == (desk.window.size(), 5)
    for row, route in zip(dialog.rows, routes.alternatives, strict=True):
        names = row.diagram.names
        assert set(route.tracks) <= set(names)
        assert all(row.diagram.plot_area().contains(names[track]) for track in route.tracks)
        assert not any(one.intersects(other) for one, other in combinations(names.values(), 2))
    assert all(dialog.table.columnWidth(x) >= dialog.table.sizeHintForColumn(x) for x in range(6))
    press(dialog, Qt.Key_Return)
    assert (dialog.isVisible(), dialog.accept_button.isEnabled()) == (True, False)
