import os
import signal
from dataclasses import replace

import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialogButtonBox, QLabel, QMenu, QMessageBox, QPushButton

from shuntbench import load_project, save_project
from shuntbench.gui.plan.by_hand.wishes_dialog import WishesDialog
from shuntbench.gui.solve.steps import stepping
from shuntbench.gui.solve.steps.settings_dialog import SettingsDialog
from shuntbench.gui.solve.table_dialog import TableDialog
from shuntbench.gui.state.focus import Selection
from shuntbench.gui.widgets.settings_form import recalled, remember
from shuntbench.model.intentions import Booking, TrackWish
from shuntbench.model.preferences import Scenario
from shuntbench.model.station import Side
from shuntbench.solvers.plan_in_steps import PlanningStep
from shuntbench.solvers.stages import RunSettings
from tests.gui.answering import click
from tests.jobs import sample_jobs
from tests.yards import at, planned, project_of

NIGHT = """
    a,P1,Line,20:00,A,,,,
    b,P1,Line,21:00,A,,,,
    x,P2,,,,Line,05:00+1,A,
    y,P2,,,,Line,06:00+1,A,
"""
LAST_IN_FIRST_OUT = {"a.1": "y", "b.1": "x"}


def finish(desk):
    desk.qtbot.waitUntil(lambda: desk.bench.runner.job is None, timeout=60_000)
    desk.wait()


def run(desk, key, modifier=Qt.NoModifier):
    desk.press(key, modifier)
    finish(desk)


def shown(desk):
    return [label.text() for label in desk.bench.review_page.findChildren(QLabel) if label.isVisible()]


def ticked(desk):
    return [step for step, button in desk.window.step_bar.steps.items() if button.accessibleDescription() == "done"]


def dialog(desk, kind):
    (found,) = (one for one in desk.window.findChildren(kind) if one.isVisible())
    return found


def apply(desk, sheet):
    buttons = sheet.findChild(QDialogButtonBox).buttons()
    QTest.mouseClick(next(button for button in buttons if button.text() == "Apply"), Qt.LeftButton)
    desk.activate()
    desk.wait()


def tick(tracks, name):
    tracks.setCurrentItem(tracks.findItems(name, Qt.MatchExactly)[0])
    QTest.keyClick(tracks, Qt.Key_Space)


def booked():
    project = planned(project_of(NIGHT), x="b.1", y="a.1")
    stays = (("a.1", "20:10", "05:50+1"), ("b.1", "21:10", "04:50+1"))
    bookings = tuple(Booking((unit,), "S1", at(start), at(end), Side.A, Side.A) for unit, start, end in stays)
    return project.with_plan(replace(project.plan, bookings=bookings))


def booked_tracks(desk):
    return {booking.units[0]: booking.track for booking in desk.document.project.plan.bookings}


@pytest.fixture
def stuck(desk, monkeypatch):
    """A step is running that has made an offer and does not listen."""
    desk.open(project_of(NIGHT))
    with monkeypatch.context() as patch:
        patch.setattr(stepping, "run_step", sample_jobs.deaf)
        desk.press(Qt.Key_F5)
    desk.qtbot.waitUntil(lambda: "deaf in" in desk.bench.review_page.doing.text(), timeout=60_000)
    return desk


def test_a_step_is_reviewed_changed_rejected_and_accepted(desk):
    desk.open(project := project_of(NIGHT))
    assert desk.window.step_bar.isVisible() and desk.window.step_bar.geometry().right() < 1366
    desk.click(desk.window.step_bar.steps[PlanningStep.MATCH])
    finish(desk)
    assert desk.document.project.departure_of == LAST_IN_FIRST_OUT
    assert desk.document.project.station is project.station
    assert {"Review Match", "Blocks"} <= set(shown(desk)) and ticked(desk) == ["match"]
    table = desk.bench.matching.table
    first, second = (QPointF(table.visualItemRect(table.item(row, 4)).center()) for row in (0, 1))
    desk.drag(table.viewport(), first, second)
    assert (desk.document.project.departure_of, desk.document.project.plan.moves) == ({"a.1": "x", "b.1": "y"}, ())
    desk.press(Qt.Key_L)
    changed = desk.document.project
    desk.click(desk.bench.review_page.reject_button)
    assert (desk.document.project, ticked(desk), table.isVisible()) == (project, [], False)
    desk.press(Qt.Key_Z, Qt.ControlModifier)
    run(desk, Qt.Key_1, Qt.AltModifier)
    assert desk.document.project.departure_of == changed.departure_of
    assert changed.plan.pinned == ("a.1",)
    desk.press(Qt.Key_Return)
    assert "Match is accepted." in shown(desk) and not desk.bench.review.is_open


def test_undoing_a_step_ends_its_review(desk):
    desk.open(project := project_of(NIGHT))
    run(desk, Qt.Key_F5)
    desk.press(Qt.Key_Z, Qt.ControlModifier)
    assert (desk.document.project, desk.bench.review.is_open, ticked(desk)) == (project, False, [])


def test_a_table_of_the_result_opens(desk):
    desk.open(project_of(NIGHT))
    run(desk, Qt.Key_F5)
    desk.click(next(b for b in desk.bench.review_page.findChildren(QPushButton) if b.text() == "Blocks…"))
    table = dialog(desk, TableDialog)
    table.view.sortByColumn(4, Qt.AscendingOrder)
    assert [row[0] for row in table.cells.rows] == ["b", "a"]
    table.close()


def test_only_the_selected_trains_change(desk):
    desk.open(project_of(NIGHT))
    desk.press(Qt.Key_F5, Qt.ControlModifier)
    run(desk, Qt.Key_1, Qt.AltModifier)
    assert (desk.document.project.departure_of, ticked(desk)) == ({"a.1": "y"}, ["match"])
    desk.press(Qt.Key_F5, Qt.ControlModifier)
    assert ticked(desk) == []


def test_the_ticks_follow_the_plan_through_a_run_and_a_change(desk):
    desk.open(project_of(NIGHT.replace("21:00,A,,,,", "21:00,A,,,,wash 20")))
    for _ in range(2):
        run(desk, Qt.Key_F5)
    assert ticked(desk)[:2] == ["match", "park"] and "route" not in ticked(desk)
    desk.focus.select_trains([("a.1",), ("b.1",)])
    desk.press(Qt.Key_J)
    assert (ticked(desk), booked_tracks(desk)) == (["match"], {})
    run(desk, Qt.Key_F5, Qt.ShiftModifier)
    assert desk.document.report.valid and desk.document.project.departure_of == {"a.1": "x", "b.1": "y"}
    assert ticked(desk) == ["match", "park", "service", "route", "crew"]


def test_a_run_stops_for_a_departure_without_units_and_goes_on(desk):
    desk.open(project_of(NIGHT + "z,P2,,,,Line,07:00+1,B,"))
    run(desk, Qt.Key_F5, Qt.ShiftModifier)
    assert "Stopped for you: z lacks units." in shown(desk)
    assert "z at 07:00 +1 lacks B: no B is left at the station before then." in shown(desk)
    assert desk.bench.stepping.waiting[0] is PlanningStep.PARK
    desk.click(desk.bench.review_page.go_on_button)
    finish(desk)
    assert desk.bench.review.title == "Park to Crew"


def test_a_run_stops_for_an_infeasible_pin(desk):
    project = planned(project_of(NIGHT + "c,P1,Line,07:00+1,A,,,,\nz,P2,,,,Line,07:02+1,A,"), z="c.1")
    desk.open(project.with_plan(project.plan.pinning(["c.1"])))
    run(desk, Qt.Key_F5, Qt.ShiftModifier)
    assert any(text.startswith("c is pinned to z at 07:02 +1, but it needs") for text in shown(desk))
    assert desk.document.project.departure_of == LAST_IN_FIRST_OUT | {"c.1": "z"}
    assert desk.bench.stepping.waiting


def test_a_run_stops_for_a_full_siding(desk):
    desk.open(booked())
    assert not RunSettings(crowded=True, full=63).met_by(booked())
    remember(desk.bench.context.store, RunSettings(crowded=True, full=62))
    desk.bench.stepping.run([PlanningStep.SERVICE, PlanningStep.ROUTE])
    finish(desk)
    assert "Stopped for you: track S1 is 62% full." in shown(desk)


def test_stop_keeps_the_best_so_far(stuck):
    assert stuck.window.step_bar.stop.isVisible()
    run(stuck, Qt.Key_Escape)
    assert "Match was stopped. This is its best so far." in shown(stuck)
    assert stuck.document.project.plan.pinned == ("a.1",)


def test_a_killed_solver_loses_nothing(stuck):
    os.kill(stuck.bench.runner.worker.pid, signal.SIGTERM)
    finish(stuck)
    assert any("ended unexpectedly" in text for text in shown(stuck))
    assert stuck.document.project.plan.pinned == ("a.1",)
    run(stuck, Qt.Key_F5)
    assert stuck.document.project.departure_of == LAST_IN_FIRST_OUT


@pytest.mark.parametrize(
    ("answer", "pinned", "matches"),
    [("Run it again", ("b.1",), 2), ("Use the result", ("a.1",), 0), ("Discard the result", ("b.1",), 0)],
)
def test_a_result_is_not_applied_over_an_edit_without_asking(stuck, answer, pinned, matches):
    stuck.press(Qt.Key_N)
    stuck.press(Qt.Key_L)
    stuck.click(stuck.window.step_bar.stop)
    finish(stuck)
    assert stuck.document.project.plan.pinned == ("b.1",)
    click(dialog(stuck, QMessageBox), answer)
    finish(stuck)
    assert (stuck.document.project.plan.pinned, len(stuck.document.project.plan.matches)) == (pinned, matches)


def test_another_project_cancels_the_run(stuck):
    job = stuck.bench.runner.job
    stuck.open(other := project_of())
    job.wait(10)
    QApplication.processEvents()
    assert (stuck.document.project, stuck.bench.review.is_open) == (other, False)


def test_a_booking_is_dragged_or_keyed_to_another_track(desk):
    desk.open(booked())
    desk.focus.select(None)
    desk.wait()
    chart = desk.bench.chart

    def drag(unit, track):
        start = next(spot for spot in chart.spots if spot.booking and spot.units == (unit,)).area.center()
        row = chart.rows[track]
        desk.drag(chart.viewport(), start, QPointF(start.x(), chart.projection().y((row.top + row.bottom) / 2)))

    drag("a.1", "Neck")
    assert booked_tracks(desk) == {"a.1": "S1", "b.1": "S1"}
    drag("a.1", "S2")
    assert (booked_tracks(desk), desk.document.project.plan.moves) == ({"a.1": "S2", "b.1": "S1"}, ())
    desk.focus.select(Selection(("b.1",)))
    desk.press(Qt.Key_B)
    menu = dialog(desk, QMenu)
    menu.setActiveAction(next(action for action in menu.actions() if action.text().startswith("S2")))
    QTest.keyClick(menu, Qt.Key_Return)
    assert booked_tracks(desk) == {"a.1": "S2", "b.1": "S2"}
    assert "S2 is overfull at 21:10" in desk.window.statusBar().currentMessage()


def test_wishes_and_weights_are_set_and_saved(desk, tmp_path):
    desk.open(booked())
    desk.focus.select(Selection(("a.1",)))
    desk.press(Qt.Key_B, Qt.ShiftModifier)
    wishes = dialog(desk, WishesDialog)
    for tracks, name in ((wishes.allowed, "S1"), (wishes.allowed, "S2"), (wishes.forbidden, "S1")):
        tick(tracks, name)
    apply(desk, wishes)
    assert booked_tracks(desk) == {"b.1": "S1"}
    desk.press(Qt.Key_F7)
    settings = dialog(desk, SettingsDialog)
    QTest.keyClick(settings.scenario, Qt.Key_Home)
    tick(settings.fields["unwanted_tracks"], "Wash")
    settings.fields["seconds"].selectAll()
    QTest.keyClicks(settings.fields["seconds"], "7")
    apply(desk, settings)
    save_project(desk.document.project, tmp_path / "saved.shunt")
    saved = load_project(tmp_path / "saved.shunt")
    assert saved.plan.wishes == (TrackWish("a.1", ("S2",), ("S1",)),)
    assert (saved.preferences.scenario, saved.preferences.unwanted_tracks) == (Scenario.MOST_PARKED, ("Wash",))
    assert recalled(desk.bench.context.store, RunSettings).seconds == 7
