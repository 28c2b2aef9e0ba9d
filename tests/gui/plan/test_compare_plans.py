from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QMessageBox

from shuntbench.editing.variants import saved_as
from shuntbench.gui.plan.compare.name_dialog import NameDialog
from shuntbench.gui.plan.compare.plans_dialog import PlansDialog
from shuntbench.gui.plan.compare.plans_view import NamedPlan, PlansView
from shuntbench.gui.plan.compare.variants_dialog import VariantsDialog
from shuntbench.model.plan import Service
from shuntbench.model.project import Project
from tests.gui.sheets import click, click_line, drag, figures, front, press, shown, turn_wheel
from tests.yards import THROUGH, at, move, planned, project_of

YARD = project_of("x,P1,Line,20:00,A,,,,\nd,P1,,,,Line,06:00+1,A,\ne,P2,,,,Line,07:00+1,A,")
NEAR = planned(YARD, move(YARD, "x.1", "P1", "S1", "20:10"), move(YARD, "x.1", "S1", "P1", "05:30+1"), d="x.1")
WASHED = planned(
    YARD,
    move(YARD, "x.1", "P1", "Wash", "20:10"),
    Service("wash", "Wash", at("21:00"), at("21:30"), ("x.1",)),
    move(YARD, "x.1", "Wash", "S1", "22:00"),
    move(YARD, "x.1", "S1", "P2", "06:30+1"),
    e="x.1",
)
BOTH = saved_as(NEAR, "Near").with_plan(WASHED.plan)


def names(desk):
    return [variant.name for variant in desk.document.project.variants]


def compare(desk, project=BOTH):
    desk.open(project)
    desk.press(Qt.Key_C, Qt.ShiftModifier)
    return front(desk, PlansDialog)


def test_saving_renaming_updating_and_deleting_are_one_undo_step_each(desk):
    desk.open(BOTH)
    desk.press(Qt.Key_B, Qt.ControlModifier)
    press(asking := front(desk, NameDialog), *"Near", Qt.Key_Return)
    assert (asking.problem.text(), names(desk)) == ("There already is a variant 'Near'.", ["Near"])
    press(asking, *" <b>&", Qt.Key_Return)
    assert names(desk) == ["Near", "Near <b>&"]
    desk.activate()
    desk.press(Qt.Key_B, Qt.ControlModifier | Qt.ShiftModifier)
    press(dialog := front(desk, VariantsDialog), Qt.Key_F2)
    press(front(desk, NameDialog), *"Washed", Qt.Key_Return)
    assert [dialog.list.topLevelItem(2).text(x) for x in (0, 1)] == ["Washed", "= present plan"]
    click_line(front(desk, VariantsDialog).list, 1)
    click(dialog.buttons["update"])
    assert [variant.plan for variant in desk.document.project.variants] == [WASHED.plan] * 2
    press(dialog, Qt.Key_Delete)
    assert names(desk) == ["Washed"]
    click_line(dialog.list, 0)
    press(dialog, Qt.Key_Delete)
    assert desk.document.history.count() == 4
    press(dialog, *[Qt.Key_Z] * 4, modifier=Qt.ControlModifier)
    assert (desk.document.project, dialog.list.topLevelItemCount()) == (BOTH, 2)


def test_any_two_variants_are_compared_from_the_list(desk):
    desk.open(saved_as(BOTH, "Washed").with_plan(YARD.plan))
    desk.press(Qt.Key_B, Qt.ControlModifier | Qt.ShiftModifier)
    dialog = front(desk, VariantsDialog)
    click_line(dialog.list, 1, Qt.ControlModifier)
    press(dialog, Qt.Key_Return)
    view = front(desk, PlansDialog).view
    assert [plan.name for plan in view.pair] == ["Near", "Washed"]
    assert (figures(view.table)["Moves"], figures(view.table)["Conflicts"]) == (["✓ 2", "3"], ["0", "0"])
    assert view.summary.text() == "Moves: 1 added, 0 removed, 2 changed; 2 other changes."
    assert [(told.what, told.before, told.after) for told in view.changes.listed] == [
        ("Move: other track", "20:10  P1 → S1", "20:10  P1 → Wash"),
        ("Service added", "", "21:00  wash on Wash"),
        ("Move added", "", "22:00  Wash → S1"),
        ("Move: other time and track", "05:30 +1  S1 → P1", "06:30 +1  S1 → P2"),
        ("Other departure", "06:00 +1  as d from P1", "07:00 +1  as e from P2"),
    ]


def test_a_clicked_change_is_shown_in_both_charts(desk):
    view = compare(desk).view
    for row in range(len(view.changes.listed)):
        click_line(view.changes, row)
        assert [chart.picked.absent for chart in view.charts] == [row in (1, 2), False]
        for chart in view.charts:
            line = chart.line_of(chart.picked, chart.projection())
            assert chart.plot_area().contains(line.p1()) and chart.plot_area().contains(line.p2())
            assert chart.projection().world.width() < 3 * 3600


@pytest.mark.parametrize("side", [0, 1])
def test_the_charts_zoom_together_and_stay_so_for_another_pair(desk, side):
    view = compare(desk).view
    world = view.charts[0].projection().world
    for gesture in (turn_wheel, lambda port: drag(port, QPoint(60, 0))):
        gesture(view.charts[side].viewport())
        assert view.charts[1 - side].projection().world != world
        assert view.charts[0].projection().world == (world := view.charts[1].projection().world)
    view.choices[0].setCurrentIndex(0)
    assert [chart.projection().world for chart in view.charts] == [world] * 2
    assert view.summary.text() == "The two plans are the same."


def test_switching_keeps_the_present_plan_and_closes_the_comparison(desk):
    dialog = compare(desk)
    assert [button.isEnabled() for button in dialog.take_buttons] == [True, False]
    click(dialog.take_buttons[0])
    project = desk.document.project
    assert (project.plan, project.variants[-1].plan, shown(desk, PlansDialog)) == (NEAR.plan, WASHED.plan, [])
    assert "kept as 'Before Near'" in desk.window.statusBar().currentMessage()
    desk.document.undo()
    assert desk.document.project == BOTH


@pytest.mark.parametrize("answer", ["Cancel", "Override the pins"])
def test_switching_asks_before_it_overrides_a_pin(desk, answer):
    pinned = BOTH.with_plan(BOTH.plan.pinning(["x.1"]))
    click(compare(desk, pinned).take_buttons[0])
    box = front(desk, QMessageBox)
    assert ("pinned for x" in box.text(), desk.document.project) == (True, pinned)
    click(next(button for button in box.buttons() if button.text() == answer))
    assert desk.document.project.plan == (pinned.plan if answer == "Cancel" else NEAR.plan)


def test_a_comparison_of_plans_closes_when_the_project_changes(desk):
    compare(desk)
    desk.document.edit(replace(BOTH, variants=()), "")
    assert not shown(desk, PlansDialog)


def test_the_view_takes_any_projects(qtbot):
    other = project_of("z,P1,West,09:00,B,,,,", THROUGH)
    other = planned(other, move(other, "z.1", "P1", "Spur", "09:10"), kept=("z.1",))
    plans = [NamedPlan("Same name", project) for project in (WASHED, other, Project())]
    qtbot.addWidget(view := PlansView(plans))
    view.show()
    for left, right, changes in ((0, 1, 7), (2, 1, 2), (0, 2, 5)):
        view.choices[0].setCurrentIndex(left)
        view.choices[1].setCurrentIndex(right)
        assert len(view.changes.listed) == changes
        for row in range(changes):
            click_line(view.changes, row)
            view.grab()
