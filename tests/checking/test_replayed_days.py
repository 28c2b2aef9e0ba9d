"""A check that takes the untouched days from an earlier one finds just what a fresh check finds."""

import random
from contextlib import suppress
from dataclasses import replace

import pytest

import shuntbench as sb
from shuntbench.checking.replay import Replay
from shuntbench.model.clock import DAY
from shuntbench.model.plan import Match
from tests.random_edits import pick, plan_edit
from tests.yards import THROUGH, drive, move, planned, project_of

DAYS = 5


def clock(minutes):
    return f"{minutes // 60 % 24:02}:{minutes % 60:02}+{minutes // 1440}"


def several_days(rng):
    """Trains stand for up to three days. Others call or pass, also just as one day of the replay ends."""
    calls, stays = ["first,P1,Line,08:00,A,Line,08:10,A,"], []
    for day in range(DAYS):
        at = 1440 * day
        calls.append(f"c{day},P2,Line,{clock(at + 1915)},B,Line,{clock(at + 1925)},B,")
        for n in range(2):
            name, units = f"{day}{n}", rng.choice(["A", "B", "D", "B+B"])
            comes = at + 600 + 500 * n + rng.randrange(400)
            leaves = comes + rng.choice([90, 700, 1500, 3000, 4000])
            calls.append(f"x{name},P1,Line,{clock(comes)},{units},,,,{rng.choice(['', '', 'wash 30'])}")
            calls.append(f"d{name},{rng.choice(['P1', 'P2'])},,,,Line,{clock(leaves)},{units},")
            stays.append((name, units.count("+") + 1, 60 * comes, 60 * leaves))
    rules = rng.choice([{}, {"longest_platform_stand": 1800}, {"hold_whole_route": True}, {"preparation_time": 400}])
    closures = f"track,from,until\nS2,{clock(rng.randrange(3000, 4000))},{clock(4100)}"
    project = project_of("\n".join(calls), rules=rules, closures=closures)
    for name, size, comes, leaves in rng.sample(stays, 7):
        units, track = " ".join(f"x{name}.{n + 1}" for n in range(size)), rng.choice(["S1", "S2", "Wash"])
        back = move(project, units, track, project.timetable.departure[f"d{name}"].track, leaves - 1200)
        project = planned(project, move(project, units, "P1", track, comes + 300), back, **{f"d{name}": units})
    return project


def blind_edit(project, rng):
    """A change that no edit by hand would make, since it heeds nothing else in the plan."""
    plan, unit = project.plan, pick(rng, project.timetable.units)
    one, shunt = pick(rng, plan.activities), pick(rng, plan.moves)
    seconds = rng.choice([-DAY, DAY, 2 * DAY, rng.randrange(-DAY, DAY)])
    origin, track = rng.sample(["P1", "P2", "S1", "S2", "Wash"], 2)
    departure = pick(rng, (name for name, units in project.matching.items() if None in units))
    match = Match(unit, departure, project.matching[departure].index(None))
    return rng.choice(
        [
            lambda: plan.with_activities(a for a in plan.activities if a is not one),
            lambda: plan.with_activities(a.put_off(seconds) if a is shunt else a for a in plan.activities),
            lambda: plan.adding([move(project, unit, origin, track, rng.randrange(DAYS * DAY))]),
            lambda: plan.unmatched([unit]),
            lambda: plan.unmatched([unit]).adding(kept=(unit,)),
            lambda: plan.unmatched([unit]).adding(matches=[match]),
        ]
    )()


def findings_of(report):
    stands = {track: own for track, own in report.occupancy.stands.items() if own}
    conflicts = (sorted(conflict.message for conflict in own) for own in (report.objections, report.warnings))
    return *conflicts, report.open_tasks, stands, report.loose, report.leaving


def afresh(project):
    """All that the checker remembers goes by the identity of the timetable."""
    return replace(project, timetable=replace(project.timetable))


@pytest.mark.parametrize("seed", range(8))
def test_after_any_edits_it_equals_a_fresh_check(seed):
    rng = random.Random(seed)
    reports = [sb.check(several_days(rng))]
    for _ in range(40):
        project = rng.choice(reports[-3:]).project
        with suppress(sb.InputError):
            by_hand = rng.random() < 0.3
            reports.append(
                plan_edit(project, rng).report if by_hand else sb.check(project.with_plan(blind_edit(project, rng)))
            )
    assert len(reports) > 15
    # Only now, since each fresh check pushes something out of the checker's memory.
    for report in reports:
        assert findings_of(report) == findings_of(sb.check(afresh(report.project)))


def test_an_edit_on_one_day_replays_only_that_day(monkeypatch):
    project = project_of("\n".join(f"x{n},P1,Line,20:00+{n},A,Line,23:00+{n},A," for n in range(DAYS)))
    sb.check(project)
    replayed, replay = [], Replay._replay_day
    monkeypatch.setattr(Replay, "_replay_day", lambda *arguments: replayed.append(1) or replay(*arguments))
    there, back = move(project, "x2.1", "P1", "S1", "21:30+2"), move(project, "x2.1", "S1", "P1", "22:30+2")
    assert sb.check(planned(project, there, back)).valid and len(replayed) == 1


def test_a_move_on_a_later_day_ends_the_stand_of_a_train_that_has_no_plan():
    project = project_of("x,P1,West,20:00,A,,,,\ny,P2,West,20:00+3,B,,,,", THROUGH)
    assert not sb.check(project).task_of(["x.1"])
    through = drive(project, "y.1", ["P2", "W2", "Spur", "W2", "P1", "W1", "West"], "21:00+3")
    assert sb.check(planned(project, through)).task_of(["x.1"]).leave_by == through.steps[4].enter
