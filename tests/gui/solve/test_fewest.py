import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest

from shuntbench.gui.solve.fewest_movements.area_dialog import AreaDialog
from shuntbench.gui.solve.fewest_movements.settings_dialog import FewestSettingsDialog, fewest_settings
from shuntbench.solvers.fewest_movements.settings import FewestSettings
from tests.solvers.small_yards import worked_example
from tests.solvers.test_fewest import NEEDS_NO_MOVE, greedy, two_sidings
from tests.yards import at, project_of


def run(desk, command):
    desk.window.commands[command].trigger()
    return finished(desk)


def finished(desk):
    desk.qtbot.waitUntil(lambda: desk.bench.runner.job is None, timeout=120_000)
    return desk.bench.review.results[-1][1]


def opened(desk, kind):
    return next((dialog for dialog in desk.window.findChildren(kind) if dialog.isVisible()), None)


def test_the_result_is_one_undo_step_and_can_be_stepped_through(desk):
    desk.open(before := greedy(worked_example()).project)
    outcome, events = run(desk, "plan_fewest-moves"), desk.bench.events
    assert (outcome.figure("movements"), outcome.figure("optimal")) == (6, True) and events.isVisible()
    moves, shown = desk.document.project.plan.moves, []
    for _ in range(events.list.topLevelItemCount()):
        desk.press(Qt.Key_E)
        shown.append((desk.focus.time, desk.focus.step))
    assert shown[0] == (at("02:00"), None) and shown[-1] == (at("20:00") - 1, None)
    assert [step for time, step in shown if step in moves and step.start < time < step.end] == list(moves)
    desk.click(events.back)
    assert (desk.focus.time, desk.focus.step) == shown[-2]
    desk.click(events.list.viewport(), events.list.visualItemRect(events.list.topLevelItem(len(shown) - 3)).center())
    assert (desk.focus.time, desk.focus.step) == shown[-3]
    desk.document.undo()
    assert desk.document.project.plan == before.plan and not events.isVisible()


def test_settings_are_checked_remembered_and_used(desk):
    desk.open(greedy(worked_example()).project)
    desk.window.commands["fewest_settings"].trigger()
    dialog = opened(desk, FewestSettingsDialog)
    apply = dialog.buttons.buttons()[0]
    dialog.fields["apart"].setText("A, <b>Z")
    assert not apply.isEnabled() and "<b>Z" in dialog.summary.text()
    dialog.fields["apart"].setText("A+B, C+D")
    dialog.fields["most_between"].setValue(2)
    assert "may cut off" in dialog.summary.text()
    apply.click()
    outcome, store = run(desk, "plan_fewest-moves"), desk.bench.context.store
    assert (outcome.figure("movements"), outcome.figure("optimal")) == (7, False)
    store.setValue("fewest/horizon", "soon")
    assert fewest_settings(store, project_of()) == FewestSettings(most_between=2)


def test_a_frame_in_the_chart_asks_for_the_fewest_movements_there(desk):
    before = greedy(two_sidings(NEEDS_NO_MOVE), shortcuts=False)
    desk.open(before.project)
    chart, handle = desk.bench.chart, desk.window.windowHandle()
    start, end = (
        chart.viewport().mapTo(desk.window, QPointF(chart.projection().x(at(time)), chart.projection().y(y))).toPoint()
        for time, y in (("05:02", chart.rows["P1"].top + 40), ("08:28", chart.rows["R2"].bottom - 40))
    )
    QTest.mousePress(handle, Qt.LeftButton, Qt.ShiftModifier, start)
    QTest.mouseMove(handle, end)
    chart.viewport().repaint()
    QTest.mouseRelease(handle, Qt.LeftButton, Qt.ShiftModifier, end)
    dialog = opened(desk, AreaDialog)
    assert (dialog.start.text(), dialog.end.text()) == ("05:00", "08:30") and chart.overlay is None
    assert dialog.tracks.value() == ("P1", "P2", "R1", "R2")
    dialog.end.setText("04:00")
    assert not dialog.buttons.buttons()[0].isEnabled() and "ends before it starts" in dialog.summary.text()
    dialog.end.setText("08:30")
    dialog.buttons.buttons()[0].click()
    assert finished(desk).figure("movements") < before.figure("movements") and desk.document.report.valid
    assert desk.bench.events.list.topLevelItem(0).text(0) == "06:00"


@pytest.mark.parametrize("command", ["plan_greedy", "fewest_here", "next_event", "previous_event"])
def test_without_trains_it_says_so(desk, command):
    desk.open(project_of())
    said = []
    desk.document.said.connect(said.append)
    desk.window.commands[command].trigger()
    assert said[-1].startswith("There ") and not desk.bench.runner.job and not opened(desk, AreaDialog)
