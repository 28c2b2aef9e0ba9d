"""What is still done and said once the time is over. The clock stands still, but for one jump past every limit."""

import time
from collections import Counter
from dataclasses import replace

import pytest

from shuntbench import plan_day
from shuntbench.checking.checker import check
from shuntbench.jobs.control import Control
from shuntbench.model.clock import DAY
from shuntbench.routing.proposals import never
from shuntbench.solvers import plan_in_steps
from shuntbench.solvers.crew.duties import CalledIn, Listed
from shuntbench.solvers.crew.step import assign_crew
from shuntbench.solvers.fewest_movements import rollout_tables
from shuntbench.solvers.fewest_movements.beam_search import BeamSearch
from shuntbench.solvers.fewest_movements.bound import LowerBound
from shuntbench.solvers.fewest_movements.exact import ExactSearch
from shuntbench.solvers.fewest_movements.greedy import Greedy
from shuntbench.solvers.fewest_movements.scheduling import OUT_OF_TIME, Scheduling
from shuntbench.solvers.plan_all.insertion import Inserter
from shuntbench.solvers.plan_in_steps import PlanningStep, run_step
from shuntbench.solvers.steps import service
from shuntbench.solvers.steps.estimate import Estimates
from shuntbench.solvers.steps.matching.candidates import Candidates
from shuntbench.solvers.steps.parking.partition import Partition
from shuntbench.solvers.steps.parking.track import Track
from shuntbench.solvers.steps.routing import ordering
from tests.benchmarks.plan_all import repeated
from tests.crews import random_day
from tests.solvers.steps.test_parking import NIGHT, only_sidings
from tests.solvers.steps.test_steps import WASHING, through
from tests.solvers.test_crew import result_of
from tests.solvers.test_plan_all import TWO
from tests.yards import project_of

WORK = {
    "departure": (Inserter, "insert"),
    "step": (plan_in_steps, "run_step"),
    "estimate": (Estimates, "way_in"),
    "visit": (service._Visit, "__init__"),
    "parking": (Partition, "_improved"),
    "pricing": (Track, "cheapest"),
    "route": (ordering, "routed"),
    "links": (rollout_tables, "links_from"),
    "bound": (LowerBound, "_cheapest_move"),
    "scan": (BeamSearch, "__init__"),
    "event": (BeamSearch, "_level"),
    "replay": (Scheduling, "__init__"),
    "state": (ExactSearch, "_expand"),
    "duty": (CalledIn, "best"),
    "listed duty": (Listed, "best"),
}


@pytest.fixture
def ending_in(monkeypatch):
    """Lets the time run out in the first piece of some kind of work, and counts the pieces that start later."""

    def arrange(last):
        clock, late = [0.0], Counter()

        def counting(name, work):
            def counted(*arguments, **keywords):
                late.update([name] * bool(clock[0]))
                if name == last:
                    clock[0] = 1e9
                return work(*arguments, **keywords)

            return counted

        for name, (owner, attribute) in WORK.items():
            monkeypatch.setattr(owner, attribute, counting(name, getattr(owner, attribute)))
        monkeypatch.setattr(time, "monotonic", lambda: clock[0])
        return late

    return arrange


def told(outcome):
    return " ".join([*outcome.notes, *(task.message for task in check(outcome.project).open_tasks)])


@pytest.mark.parametrize(
    ("method", "last", "words"),
    [
        ("auto", "departure", "ended before it had found a way"),
        ("four-step", "step", "The time ran out before the Estimate step"),
        ("four-step", "estimate", "The time ran out before the Park step"),
        ("four-step", "parking", "Park was cut short"),
        ("four-step", "pricing", "The time ran out before the Service step"),
        ("four-step", "route", "Route was cut short"),
        ("greedy", "links", "cut short before it had scanned"),
        ("greedy", "event", "cut short before it had scanned"),
        ("fewest-moves", "links", "the end of its time"),
        ("fewest-moves", "bound", "the end of its time"),
        ("fewest-moves", "event", "the end of its time"),
    ],
)
def test_no_method_starts_new_work_after_its_time_limit(method, last, words, ending_in):
    project, late = project_of(repeated(TWO, 2)), ending_in(last)
    outcome = plan_day(project, method, time_limit=600)
    assert not late
    assert words in told(outcome) and not check(outcome.project).conflicts
    assert not any(figure.value for figure in outcome.figures if figure.key == "optimal")


def test_a_scan_that_is_cut_short_is_written_down_once_and_blames_the_time(ending_in, monkeypatch):
    monkeypatch.setattr(Greedy, "run", lambda *_: None)
    project, late = project_of(repeated(TWO, 2)), ending_in("event")
    outcome = plan_day(project, "greedy", time_limit=600)
    assert late == {"replay": 1}
    assert {hindrance.reason for hindrance in outcome.project.plan.hindrances} == {OUT_OF_TIME}


@pytest.mark.parametrize(("step", "earlier"), [("park", ["match"]), ("service", ["match", "park"])])
def test_no_visit_to_a_facility_is_tried_after_the_time_limit(step, earlier, ending_in):
    project = project_of(WASHING)
    project = replace(project, preferences=replace(project.preferences, service_first=step == "park"))
    project, late = through(project, *earlier).project, ending_in("visit")
    outcome = run_step(project, PlanningStep(step), (), Control())
    assert not late
    assert all("cut short" in note or "was stopped" in note for note in outcome.notes) and outcome.notes


def test_park_does_not_blame_the_tracks_for_what_it_had_no_time_for(ending_in):
    project = only_sidings(project_of(NIGHT))
    ending_in("parking")
    outcome = run_step(project, PlanningStep.PARK, (), Control())
    assert {h.reason for h in outcome.project.plan.hindrances} == {"Park was cut short before it had found a place"}


def test_match_does_not_call_a_unit_needed_elsewhere_without_a_proof(monkeypatch):
    """With the quick choice made as poor as can be."""
    monkeypatch.setattr("shuntbench.solvers.steps.matching.step.quick_choice", lambda *_: [])
    outcome = run_step(project_of(NIGHT), PlanningStep.MATCH, (), Control(0))
    assert outcome.figure("units_lacking") and all("cut short" in note for note in outcome.notes)


def test_after_its_time_match_only_lists_blocks_that_wait_at_most_a_day():
    candidates = Candidates(project_of(repeated(TWO, 3)))
    every, few = (list(candidates.listed(stop)) for stop in (never, lambda: True))
    assert few == [block for block in every if not block.departure or block.until - block.since <= DAY] != every


@pytest.mark.parametrize("listed", [0, 12])
def test_after_its_time_the_crew_step_hands_out_the_tasks_without_a_search(listed, ending_in):
    project, late = random_day(0, 40, listed), ending_in("listed duty" if listed else "duty")
    outcome = assign_crew(project, (), Control())
    assert late.total() <= max(0, listed - 1)
    assert result_of(outcome)[0] <= 10 * bool(listed) and not outcome.figure("proved")


def test_a_long_timetable_keeps_more_of_the_time_for_closing():
    short, long = (project_of(repeated(TWO, days)) for days in (1, 10))
    assert Control(1).before_closing(0.1, short, checks=100).seconds == 0.9
    assert Control(1).before_closing(0.1, long, checks=100).seconds == pytest.approx(0.8)
    assert Control(1).before_closing(0.1, long, checks=10_000).seconds == 0.5
