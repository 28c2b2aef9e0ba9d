from dataclasses import replace
from functools import partial

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QMessageBox, QPushButton

from shuntbench.gui.plan.compare.plans_dialog import PlansDialog
from shuntbench.gui.solve.curve import Curve
from shuntbench.gui.solve.plan_all.search_settings import SearchSettings, SearchSettingsDialog
from shuntbench.gui.solve.plan_all.span_dialog import SpanDialog
from shuntbench.gui.solve.table_dialog import TableDialog
from shuntbench.gui.state.focus import Selection
from shuntbench.gui.widgets.settings_form import recalled
from shuntbench.model.aims import Aims
from shuntbench.model.project import Project
from shuntbench.solvers.methods import METHODS
from shuntbench.solvers.plan_all.breakdown import breakdown_of
from shuntbench.solvers.plan_all.whole import plan_whole
from tests.gui.answering import click
from tests.gui.solve.test_steps import apply, dialog, finish, run, shown
from tests.jobs import sample_jobs
from tests.solvers.test_plan_all import ONE, TWO
from tests.yards import project_of


def use(monkeypatch, job):
    monkeypatch.setitem(METHODS, "auto", METHODS["auto"]._replace(run=job))


@pytest.fixture
def reviewing(desk, monkeypatch):
    use(monkeypatch, partial(plan_whole, iterations=25))
    desk.open(project_of(TWO))
    desk.click(desk.window.step_bar.plan_all)
    finish(desk)
    return desk


def test_one_press_gives_plans_to_choose_from_as_one_undo_step(reviewing):
    desk, view, plans = (
        reviewing,
        reviewing.bench.results,
        [choice.outcome.project for choice in reviewing.bench.runs.choices],
    )
    assert desk.document.report.valid and view.cards.count() == len(plans) > 1
    assert view.curve.isVisible() and view.curve.points[-1].moves == len(plans[0].plan.moves) >= view.curve.bound > 0
    assert "Lower bound on the moves" in shown(desk) and not view.curve.grab().isNull()
    desk.press(Qt.Key_2)
    assert (desk.document.project.plan, view.cards.currentRow()) == (plans[1].plan, 1)
    desk.press(Qt.Key_C)
    QTest.mouseClick(dialog(desk, PlansDialog).take_buttons[1], Qt.LeftButton)
    desk.activate()
    assert desk.document.project.plan == plans[2 % len(plans)].plan
    desk.press(Qt.Key_Return)
    assert not desk.bench.review.is_open and not view.cards.isVisible() and desk.document.history.count() == 1
    desk.press(Qt.Key_Z, Qt.ControlModifier)
    assert not desk.document.project.plan.moves


def test_another_plan_replaces_a_pin_only_when_the_planner_says_so(reviewing):
    desk, project = reviewing, reviewing.document.project
    desk.document.edit(project.with_plan(project.plan.pinning(["a.1"])), "Pin")
    for answer, pinned, row in (("Keep this plan", ("a.1",), 0), ("Use the other plan", (), 1)):
        desk.bench.results.cards.setCurrentRow(1)
        click(dialog(desk, QMessageBox), answer)
        assert (desk.document.project.plan.pinned, desk.bench.results.cards.currentRow()) == (pinned, row)
    desk.bench.review.reject()
    assert not desk.document.project.plan.moves and not desk.bench.results.isVisible()


def test_the_cost_follows_the_chosen_card_and_new_aims_outlast_the_review(reviewing):
    desk, page = reviewing, reviewing.bench.review_page
    cards = desk.bench.results.cards.cards
    assert cards[0].title == "Best for your aims" and "h on platforms" in cards[1].lines[0]
    next(button for button in page.findChildren(QPushButton) if button.text() == "Cost of the plan…").click()
    table = dialog(desk, TableDialog)
    first = table.cells.rows
    desk.bench.results.cards.setCurrentRow(1)
    assert first != table.cells.rows == list(breakdown_of(desk.document.project).table().rows)
    desk.document.edit(replace(desk.document.project, aims=Aims(person=1)), "Change the aims")
    desk.bench.review.reject()
    assert not desk.document.project.plan.moves and desk.document.project.aims == Aims(person=1)


def test_improve_takes_the_selected_trains_or_a_time_span(desk):
    desk.open(project_of(TWO))
    desk.focus.select(Selection(("a.1",)))
    run(desk, Qt.Key_F9, Qt.ControlModifier)
    assert {move.units for move in desk.document.project.plan.moves} == {("a.1",)}
    desk.press(Qt.Key_F9, Qt.ShiftModifier)
    span = dialog(desk, SpanDialog)
    for end, words in (("19:00", "ends before"), ("<b>", "<b>"), ("20:40", "1 train")):
        span.start.setText("20:25")
        span.end.setText(end)
        assert words in span.summary.text() and span.buttons.buttons()[0].isEnabled() == (end == "20:40")
    QTest.mouseClick(span.buttons.buttons()[0], Qt.LeftButton)
    finish(desk)
    assert desk.document.report.valid


def test_stop_keeps_the_best_so_far_and_the_causes_were_named(desk, monkeypatch):
    use(monkeypatch, sample_jobs.planning_for_ever)
    desk.open(project_of(ONE + "\n<b>z,P2,,,,Line,08:00+1,D,"))
    desk.press(Qt.Key_F9)
    view = desk.bench.results
    desk.qtbot.waitUntil(lambda: bool(view.curve.points) and view.causes.isVisible(), timeout=60_000)
    assert "<b>z lacks D" in view.causes.text()
    run(desk, Qt.Key_Escape)
    assert len(desk.document.report.open_tasks) == 1 and "was stopped" in desk.bench.review.message
    assert [table.title for table in desk.bench.review.results[-1][1].tables] == ["Cost of the plan"]


def test_the_arrow_has_the_other_methods_and_the_settings(desk):
    desk.open(project_of(ONE))
    actions = {action.text(): action for action in desk.window.step_bar.plan_all.menu().actions()}
    assert actions.keys() >= {method.title for name, method in METHODS.items() if name != "auto"}
    desk.window.commands["search_settings"].trigger()
    sheet = dialog(desk, SearchSettingsDialog)
    sheet.fields["seconds"].setValue(90)
    sheet.fields["seed"].setValue(7)
    apply(desk, sheet)
    assert recalled(desk.bench.context.store, SearchSettings) == SearchSettings(90, 7)
    actions[METHODS["four-step"].title].trigger()
    finish(desk)
    assert desk.document.report.valid and desk.bench.review.is_open and not desk.bench.results.isVisible()


def test_nothing_runs_without_trains(desk):
    said = []
    desk.document.said.connect(said.append)
    desk.open(replace(Project(), station=project_of().station))
    for name in ("plan_all", "improve"):
        desk.window.commands[name].trigger()
    desk.window.commands["improve_span"].trigger()
    assert not dialog(desk, SpanDialog).buttons.buttons()[0].isEnabled()
    assert len(said) == 2 and not desk.bench.runner.job


def test_the_curve_tells_the_end_even_if_nothing_could_be_moved(desk):
    desk.open(project_of("x,P1,,,,Line,06:00,A,\na,P1,Line,21:00,A,,,,"))
    desk.press(Qt.Key_F9)
    finish(desk)
    assert desk.window.findChild(Curve).accessibleDescription() == "0 moves, 1 to do"
