"""The checker against the independent judge, on the weeks of real stations."""

import random
from dataclasses import replace

import pytest

import shuntbench as sb
from shuntbench.checking.roster import roster_of
from shuntbench.formats.export.work_list import work_list
from shuntbench.model.assignments import assigning
from shuntbench.model.plan import Move
from shuntbench.model.runs import runs_of
from shuntbench.model.trains import number_of
from tests.shared_data import STATIONS, judge_module, needs_shared, real_week, reference_monday, week_faults, week_files
from tests.yards import drive

pytestmark = needs_shared


@pytest.mark.parametrize("station", STATIONS)
def test_every_train_of_a_week_is_where_the_judge_expects_it(station):
    project = real_week(station)
    work = work_list(project)
    events = [event for event in work["events"] if event["kind"] != "depart"]
    # Without a plan the work list lacks the departures that need one, so all are given units of their own here.
    for run in runs_of(project).departures.values():
        d, route = run.event, [step._asdict() for step in run.steps]
        work["units"] |= (units := {f"{d.train}/{place}": subtype for place, subtype in enumerate(d.subtypes)})
        event = {"kind": "depart", "train": number_of(d), "track": d.track, "time": d.time}
        events.append(event | {"units": [*units], "route": route})
    case = judge_module()["read_week"](*week_files(station), 7)
    judge = judge_module()["Judge"].__new__(judge_module()["Judge"])
    # The judge's last pass compares all pairs of holds, which takes minutes on a week and concerns shunting only.
    judge.finish = lambda: None
    judge.__init__(case, work | {"events": events})
    for_want_of_a_plan = ("is overfull", "are not one train on", "are blocked in", "stand too long")
    assert not case.due
    assert [fault for fault in judge.faults if not any(text in fault for text in for_want_of_a_plan)] == []


def test_the_reference_monday_is_valid():
    project = reference_monday()
    assert sb.check(project).valid and len(project.plan.moves) == 41 and week_faults(project, "enschede") == []


def damaged(project, rng):
    plan, people = project.plan, {task: duty.person.name for duty in roster_of(project).duties for task in duty.tasks}
    move, work = rng.choice(plan.moves), rng.choice([*plan.services, *plan.splits, *plan.couplings])
    seconds = rng.choice([-1, 1]) * rng.choice([10, 30, 60, 180, 600, 2400])

    def instead(old, *new):
        activities = [*(activity for activity in plan.activities if activity is not old), *new]
        return assigning(plan.with_activities(activities), dict.fromkeys(new, people[old]))

    def rerouted(destination):
        request = sb.RouteRequest(origin=move.track, destination=destination, length=1, electric=False, count=3)
        routes = sb.find_routes(project, request).alternatives if destination != move.track else ()
        return instead(move, drive(project, move.units, rng.choice(routes).elements, move.start)) if routes else plan

    def swapped():
        one, two = rng.sample(plan.matches, 2)
        others = {one: replace(one, unit=two.unit), two: replace(two, unit=one.unit)}
        return replace(plan, matches=tuple(others.get(match, match) for match in plan.matches))

    hurried = Move(
        move.units, tuple(s._replace(enter=s.enter - 5 * i, leave=s.leave - 5 * i) for i, s in enumerate(move.steps))
    )
    changes = {
        "move shifted": lambda: instead(move, move.put_off(seconds)),
        "move shifted a little": lambda: instead(move, move.put_off(seconds // 10)),
        "move hurried": lambda: instead(move, hurried),
        "move rerouted": lambda: rerouted(move.destination),
        "move sent elsewhere": lambda: rerouted(rng.choice(plan.moves).destination),
        "activity dropped": lambda: instead(rng.choice(plan.activities)),
        "work shifted": lambda: instead(work, replace(work, start=work.start + seconds, end=work.end + seconds)),
        "work cut short": lambda: instead(work, replace(work, end=work.end - 20)),
        "work elsewhere": lambda: instead(work, replace(work, track=move.destination)),
        "another person": lambda: assigning(plan, {rng.choice(plan.activities): rng.choice(project.crew).name}),
        "a colleague": lambda: assigning(plan, {move: people[move][:-1] + rng.choice("12")}),
        "units swapped": swapped,
    }
    what = rng.choice(list(changes))
    return what, replace(project, plan=changes[what]())


def test_the_checker_and_the_judge_agree_on_damaged_copies_of_it():
    verdicts = []
    for seed in range(80):
        what, project = damaged(reference_monday(), random.Random(seed))
        report, faults = sb.check(project), week_faults(project, "enschede")
        found = [finding.message for finding in (*report.conflicts, *report.open_tasks, *report.crew_tasks)]
        verdicts.append(report.valid)
        assert bool(found) == bool(faults), (seed, what, found, faults)
    assert 8 < verdicts.count(True) < 40
