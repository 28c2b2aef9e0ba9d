import random
from dataclasses import replace
from functools import cache
from itertools import pairwise, product

import pytest

from shuntbench.checking.crew import crew_conflicts, faults_of
from shuntbench.checking.roster import Duty, roster_of
from shuntbench.jobs.control import Control
from shuntbench.model.assignments import role_for
from shuntbench.model.crew import Person, Role
from shuntbench.model.walking import walks_of
from shuntbench.solvers.crew import covering
from shuntbench.solvers.crew.duties import CalledIn, TaskTable
from shuntbench.solvers.crew.polishing import polished
from shuntbench.solvers.crew.step import assign_crew
from shuntbench.solvers.plan_in_steps import PlanningStep, run_step
from tests.crews import night, person, random_day, split, staffed, trip


def walking(project, tasks):
    return sum(walks_of(project.station, project.rules).between(*pair) for pair in pairwise(tasks))


def best_with_list(project):
    """Every way to hand the tasks out, judged by the checker: the tasks left, the people and their walking."""
    tasks = project.plan.activities
    is_sound = cache(lambda duty: not any(faults_of(project, duty)))
    results = []
    for owners in product([None, *project.crew], repeat=len(tasks)):
        duties = [Duty(p, tuple(t for t, o in zip(tasks, owners, strict=True) if o is p)) for p in project.crew]
        if all(map(is_sound, duties)):
            people = sum(bool(duty.tasks) for duty in duties)
            results.append((owners.count(None), people, sum(walking(project, duty.tasks) for duty in duties)))
    return min(results)


def partitions(items):
    if not items:
        yield []
    for groups in partitions(items[1:]) if items else ():
        yield [items[:1], *groups]
        yield from ([*groups[:n], items[:1] + group, *groups[n + 1 :]] for n, group in enumerate(groups))


def best_without_list(project):
    """Every partition of the tasks, with a break tried in every gap."""

    @cache
    def is_duty(tasks):
        rest = project.rules.break_time
        gaps = [[(), ((a.end, a.end + rest),)][: 1 + (b.start - a.end >= rest)] for a, b in pairwise(tasks)]
        people = (Person("x", (role_for(tasks[0]),), 0, 10**6, sum(breaks, ())) for breaks in product(*gaps))
        apart = all(a.end <= b.start for a, b in pairwise(tasks))
        return apart and any(not any(faults_of(project, Duty(someone, tasks))) for someone in people)

    sound = (groups for groups in partitions(project.plan.activities) if all(map(is_duty, groups)))
    return min((0, len(groups), sum(walking(project, group) for group in groups)) for groups in sound)


def result_of(outcome):
    roster = roster_of(outcome.project)
    assert not list(crew_conflicts(outcome.project))
    assert len(outcome.notes) == len(roster.unstaffed)
    return len(roster.unstaffed), sum(bool(duty.tasks) for duty in roster.duties), outcome.figure("walking_s")


@pytest.mark.parametrize("listed", [0, 3])
@pytest.mark.parametrize("seed", range(20))
def test_both_methods_against_brute_force(seed, listed, monkeypatch):
    project = random_day(seed, 5 if listed else 8, listed, span=2000 if listed else 3000)
    best = (best_with_list if listed else best_without_list)(project)
    exact = assign_crew(project, (), Control())
    assert (result_of(exact), exact.figure("proved")) == (best, True)
    monkeypatch.setattr(covering, "_FEW_DUTIES", -1)
    outcome = assign_crew(project, (), Control())
    assert result_of(outcome)[:2] == best[:2]
    assert sum(figure.value for figure in outcome.figures if figure.key.endswith("_bound")) <= best[1]


@pytest.mark.parametrize("seed", range(8))
def test_column_generation_claims_no_more_than_listing_every_duty_finds(seed, monkeypatch):
    project = random_day(seed, 18, 5 * (seed % 2), span=4000)
    monkeypatch.setattr(covering, "_FEW_DUTIES", 10**6)
    best = result_of(assign_crew(project, (), Control()))
    monkeypatch.setattr(covering, "_FEW_DUTIES", -1)
    outcome = assign_crew(project, (), Control())
    assert sum(figure.value for figure in outcome.figures if figure.key.endswith("_bound")) <= best[1]
    assert result_of(outcome)[:2] == best[:2] or (result_of(outcome)[:2] > best[:2] and not outcome.figure("proved"))


@pytest.mark.parametrize("listed", [0, 8])
@pytest.mark.parametrize("seed", range(6))
def test_pinned_trains_and_those_not_chosen_keep_their_people(seed, listed):
    first = assign_crew(random_day(seed, 40, listed, span=5000), (), Control())
    before, tasks = roster_of(first.project), first.project.plan.activities
    some = random.Random(seed).sample(tasks, 15)
    units = tuple(unit for task in some for unit in task.units)
    pinned = first.project.with_plan(first.project.plan.pinning(units))
    for outcome, kept in (
        (assign_crew(pinned, (), Control()), some),
        (assign_crew(first.project, units, Control()), [task for task in tasks if task not in some]),
    ):
        after = roster_of(outcome.project)
        assert all(after.person_of(task) == before.person_of(task) for task in kept if before.person_of(task))
        assert not list(crew_conflicts(outcome.project))
        assert not outcome.figure("proved") or len(after.unstaffed) <= len(before.unstaffed)


def test_a_pinned_clash_is_kept_and_told_and_the_person_still_works():
    one, two, later = trip(0, "P1", "S1", "09:00"), trip(1, "P2", "S2", "09:01"), trip(2, "P1", "S1", "10:00")
    project = staffed({one: "Ann", two: "Ann", later: None}, [person("Bo"), person("Ann")])
    outcome = assign_crew(project.with_plan(project.plan.pinning(one.units + two.units)), (), Control())
    assert [duty.tasks for duty in roster_of(outcome.project).duties] == [(), (one, two, later)]
    assert outcome.notes[0].startswith("Kept as it was: Ann has the move of t1")


def test_it_says_why_a_task_is_left():
    tasks = [trip(0, "P1", "S1", "07:00"), split(1, "S1", "09:00"), trip(2, "P1", "S1", "12:10")]
    tasks += [trip(3, "P1", "S1", "14:00"), trip(4, "P2", "S2", "14:00")]
    project = staffed(dict.fromkeys(tasks), [person("Ann", breaks=[("12:00", "12:30")])])
    reasons = [note.split(": ")[1] for note in run_step(project, PlanningStep.CREW, (), Control()).notes]
    assert reasons == [
        "no driver is on shift for all of it.",
        "the crew list has no shunter.",
        "Ann is on a break.",
        "Ann is busy.",
    ]
    endless = assign_crew(staffed({trip(0, "P1", "S1", "07:00", 6 * 3600): None}), (), Control())
    assert "longer than anyone may work" in endless.notes[0]


def test_when_stopped_it_gives_sound_duties_and_claims_no_proof():
    project, offers = random_day(0, 40, 0), []
    outcome = assign_crew(project, (), Control(stop=lambda: True, offer=offers.append))
    assert result_of(outcome)[0] == result_of(offers[0])[0] == 0
    assert not outcome.figure("proved")
    assert outcome.project.people[0].name == "Driver 1"


def test_a_plan_without_tasks_needs_nobody():
    for project in (staffed({}), staffed({}, [person("Ann")])):
        outcome = assign_crew(project, (), Control())
        assert (outcome.project, outcome.figure("drivers")) == (project, 0)
    leftover = replace(staffed({}).plan, called_in=(person("Driver 1"),))
    assert not assign_crew(staffed({}).with_plan(leftover), (), Control()).project.people


@pytest.mark.parametrize("seed", [0, 9, 11])
def test_the_dive_meets_the_bound_by_itself(seed, monkeypatch):
    monkeypatch.setattr(covering, "_FEW_DUTIES", -1)
    monkeypatch.setattr(covering.Covering, "_recombine", lambda *_: None)
    assert assign_crew(random_day(seed, 18, 5 * (seed % 2), span=4000), (), Control()).figure("proved")


def polished_chains(tasks, chains, *, walking):
    work, every = TaskTable(staffed(dict.fromkeys(tasks)), tasks), range(len(tasks))
    pool = CalledIn(work, Role.DRIVER, every)
    picks = polished(work, [covering.Pick(pool, chain) for chain in chains], every, Control(), walking=walking)
    return sorted(pick.chain for pick in picks)


def test_polishing_takes_up_a_task_that_is_left_and_frees_a_person():
    tasks = [trip(n, "P1", "S1", f"{9 + n}:00") for n in range(3)]
    assert polished_chains(tasks, [(0,), (1,)], walking=False) == [(0, 1, 2)]


def test_polishing_exchanges_tasks_so_that_each_goes_on_where_they_are():
    tasks = [trip(0, "P1", "S1", "09:00"), trip(1, "S2", "P2", "09:01")]
    tasks += [trip(2, "S1", "P1", "10:00"), trip(3, "P2", "S2", "10:01")]
    assert polished_chains(tasks, [(0, 3), (1, 2)], walking=True) == [(0, 2), (1, 3)]


def test_the_time_to_spare_between_two_tasks_follows_the_changeover():
    project = night()
    project = replace(project, rules=replace(project.rules, crew_slack=77))
    tasks, walks = project.plan.moves, walks_of(project.station, project.rules)
    work = TaskTable(project, tasks)
    for (i, one), (j, two) in product(enumerate(tasks), repeat=2):
        expected = walks.between(one, two), two.start - one.end - walks.changeover(one, two)
        assert (work.walk[i][j], work.spare[i][j]) == (expected if i < j else (0, -1))
