from dataclasses import replace

import pytest

from shuntbench.checking.checker import check
from shuntbench.editing.days.copying import copy_day
from shuntbench.editing.days.like_days import DayState, day_states, like_days, on_like_days
from shuntbench.editing.days.next_week import next_week
from shuntbench.editing.edit import pin, unplan
from shuntbench.editing.itinerary import itinerary
from shuntbench.editing.numbered_units import ordered_departure, possible_departures, with_number
from shuntbench.editing.shifting import shift
from shuntbench.formats.importing import import_project
from shuntbench.jobs.control import Control
from shuntbench.model.clock import DAY
from shuntbench.model.errors import InputError
from shuntbench.model.timetable import Closure
from shuntbench.solvers.plan_in_steps import PlanningStep, run_step
from tests.weeks import CALLS, moves_on, week_of, with_days_planned
from tests.yards import HEADER, project_of, write_tables

WASH_CLOSED = "track,from,until\nWash,2027-03-03 20:00,2027-03-04 08:00\n"


def copied(week=None):
    return copy_day(with_days_planned(week or week_of(), 0), 0, [1, 2, 3]).report.project


def open_trains(project):
    return {task.train for task in check(project).open_tasks if not task.is_departure}


def test_days_with_the_same_trains_to_shunt_are_alike():
    assert like_days(week_of().timetable) == [[0, 1, 2, 3]] * 4 + [[4], [5], [6]]


def test_a_copied_day_has_the_same_moves_at_the_same_times():
    project = copied()
    assert check(project).conflicts == () and open_trains(project) == {"f1 Fri"}
    assert moves_on(project, 0) and all(moves_on(project, day) == moves_on(project, 0) for day in (1, 2, 3))
    assert day_states(project) == [DayState.PATTERN] * 4 + [DayState.UNPLANNED] * 3


def test_what_does_not_fit_on_a_day_stays_open_there_and_marks_the_day():
    edit = copy_day(with_days_planned(week_of(closures=WASH_CLOSED), 0), 0, [1, 2, 3])
    project = edit.report.project
    assert edit.report.conflicts == () and open_trains(project) == {"a1 Wed", "f1 Fri"}
    assert "a1 Wed" in edit.note
    assert day_states(project)[:4] == [DayState.PATTERN, DayState.PATTERN, DayState.DEPARTS, DayState.PATTERN]


def test_copying_keeps_the_pins_of_the_other_day():
    project = copied()
    first = project.plan.of_units(["a2.1 Tue"])[0]
    project = pin(shift(project, first, first.start + 120).report.project, [("a2.1 Tue",)], pinned=True).report.project
    again = copy_day(project, 0, [1]).report.project
    assert again.plan.of_units(["a2.1 Tue"]) == project.plan.of_units(["a2.1 Tue"])


def test_a_task_keeps_its_person_on_the_days_that_they_work():
    crew = "name,days,role,from,until\nAda,Mon-Tue,driver|shunter,20:00,08:00+1\n"
    monday = with_days_planned(week_of(crew=crew), 0)
    monday = run_step(monday, PlanningStep.CREW, (), Control()).project
    report = copy_day(monday, 0, [1, 2]).report
    assert report.conflicts == ()
    assert {report.project.timetable.day_at(task.time) for task in report.crew_tasks} == {2}


@pytest.mark.parametrize(("day", "targets", "cause"), [(4, [1], "nothing is planned on Fri"), (0, [0], "choose")])
def test_copying_needs_a_plan_and_another_day(day, targets, cause):
    with pytest.raises(InputError, match=cause):
        copy_day(with_days_planned(week_of(), 0), day, targets)


def test_an_edit_is_made_on_the_like_days_where_it_fits():
    before = copied()
    last = before.plan.of_units(["a1.1 Tue"])[-1]
    edit = shift(before, last, last.start - 600)
    assert not edit.conflicts
    closures = (Closure("Neck", last.start + DAY - 900, last.start + DAY - 120),)
    before = replace(before, timetable=replace(before.timetable, closures=closures))
    after, note = on_like_days(before, before.with_plan(edit.plan))
    assert note == "also on Mon and Thu; it does not fit on Wed"
    assert moves_on(after, 0) == moves_on(after, 1) == moves_on(after, 3) != moves_on(after, 2) == moves_on(before, 2)


def test_unplanning_is_made_on_the_like_days_too():
    before = copied()
    after, _ = on_like_days(before, unplan(before, [("a2.1 Mon",)]).report.project)
    assert open_trains(after) - open_trains(before) == {"a2 Mon", "a2 Tue", "a2 Wed", "a2 Thu"}


def test_next_week_has_the_units_in_the_yard_the_plan_and_the_changes():
    calls = CALLS + "x1,P2,Line,12:00+1,D,Line,12:10+1,D,,2027-03-09\n"
    project = with_days_planned(copied(week_of(calls, closures=WASH_CLOSED.replace("Wash", "S2"))), 2, 4, 6)
    assert check(project).valid
    week, changes = next_week(project)
    assert str(week.calendar) == "Mon 8 Mar – Sun 14 Mar 2027"
    (stock,) = week.timetable.stock
    assert (stock.track, stock.units[0].subtype) == ("P1", "D")
    assert check(week).conflicts == ()
    kinds = {(change.kind, change.subject) for change in changes}
    assert {("In the yard", "S1"), ("Open again", "S2"), ("New", "x1 Tue")} <= kinds
    again = {change.subject for change in changes if change.kind == "To plan again"}
    assert open_trains(week) - {"S1"} == again
    assert week.plan.moves and all(set(moves_on(week, day)) <= set(moves_on(project, day)) for day in range(7))


def test_a_service_of_this_week_counts_as_done_in_the_next():
    project = with_days_planned(with_number(week_of(), "a1.1 Thu", "2451"), 3)
    (unit,) = next_week(project).project.timetable.numbered_units
    assert unit.visits == () and unit.last_done[0].time == project.plan.services[0].end - 7 * 86400


def test_a_project_without_dates_has_no_next_week():
    with pytest.raises(InputError, match="no dates"):
        next_week(project_of("a,P1,Line,21:00,A,,,,"))


def test_a_unit_that_is_ordered_for_another_departure_loses_its_plan():
    before = copied()
    assert [d.train for d in possible_departures(before, "a1.1 Wed")] == ["d2 Wed", "d2 Thu", "f2 Fri"]
    project = with_number(before, "a1.1 Wed", "2451", "f2 Fri")
    assert ordered_departure(project, "a1.1 Wed") == "f2 Fri" and project.train_name(["a1.1 Wed"]) == "a1 Wed (2451)"
    assert check(project).conflicts == () and not project.plan.of_units(["a1.1 Wed"])
    assert moves_on(project, 1) == moves_on(before, 1)
    freed = with_number(project, "a1.1 Wed", "")
    assert not ordered_departure(freed, "a1.1 Wed") and freed.train_name(["a1.1 Wed"]) == "a1 Wed"


def test_a_number_alone_keeps_the_plan_and_joins_the_visits_in_the_itinerary():
    before = copied()
    project = with_number(with_number(before, "a1.1 Mon", "2451"), "a1.1 Wed", "2451")
    assert project.plan == before.plan
    arrivals = [line.what for line in itinerary(project, ("a1.1 Wed",)) if "arrives" in line.what]
    assert arrivals == ["a1 Mon arrives on P1", "a1 Wed arrives on P1"]


@pytest.mark.parametrize(
    ("unit", "number", "departure", "cause"),
    [("a2.1 Tue", "2451", "", "unit 2451 is a A"), ("a2.1 Tue", "", "d1 Tue", "only a unit with a number")],
)
def test_a_wrong_number_is_refused(unit, number, departure, cause):
    with pytest.raises(InputError, match=cause):
        with_number(with_number(week_of(), "a1.1 Mon", "2451"), unit, number, departure)


def test_portions_leave_coupled_when_the_first_gets_another_number(tmp_path):
    header = HEADER.replace("\n", ",departing_train,coupled_to\n")
    files = write_tables(tmp_path)
    files["timetable"].write_text(
        f"{header}21,P1,Line,21:00,A,Line,21:10,A,,22,\n23,P1,Line,21:00,B,Line,21:10,B,,,21\n"
    )
    timetable = import_project(**files).project.timetable
    assert [train.train for train in timetable.calling] == ["21+23", "22+23"]
