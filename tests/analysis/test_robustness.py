import math
import random
from dataclasses import replace

import numpy as np
import pytest

from shuntbench import InputError, Lateness, check, simulate_delays
from shuntbench.analysis.robustness.precedence import Precedence
from shuntbench.analysis.robustness.simulation import propagated
from shuntbench.jobs.control import Control
from shuntbench.model.plan import Move, Service, Step
from shuntbench.model.runs import runs_of
from tests.solvers.test_repair import NIGHT, random_night
from tests.yards import THROUGH, at, move, planned, project_of

YARD = project_of("x,P1,Line,20:00,A,,,,\nd,P2,,,,Line,20:25,A,")
TIGHT = planned(YARD, move(YARD, "x.1", "P1", "P2", "20:05"), d="x.1")


def test_the_chance_is_that_of_a_delay_beyond_the_slack():
    (drive,) = TIGHT.plan.moves
    before, after = 120, at("20:25") - 180 - drive.end
    found = simulate_delays(TIGHT, Lateness(share=0.5, mean=900, tolerance=60, days=40_000))
    (risk,), (tight,) = found.risks, found.tightest
    assert check(TIGHT).valid
    assert risk.chance == pytest.approx(0.5 * math.exp(-(before + after + 60) / 900), abs=0.008)
    assert (tight.move, tight.slack, tight.departure, tight.chance) == (drive, after, "d", risk.chance)


def test_the_seed_decides_and_no_delay_makes_nothing_late():
    def risks(**settings):
        return simulate_delays(TIGHT, Lateness(mean=900, **settings)).risks

    assert risks(seed=1) == risks(seed=1) != risks(seed=2)
    assert risks(share=0)[0].chance == simulate_delays(NIGHT).late == 0


def test_an_open_departure_is_counted_apart_and_an_empty_project_is_fine():
    found = simulate_delays(YARD)
    assert (found.risks, found.unplanned, simulate_delays(project_of("")).risks) == ((), 1, ())


def test_the_answer_does_not_depend_on_what_the_caches_still_hold():
    expected = simulate_delays(NIGHT)
    for _ in range(5):
        runs_of(project_of())
    assert simulate_delays(NIGHT).late == expected.late


def test_stop_keeps_the_days_done():
    assert simulate_delays(TIGHT, Lateness(days=10**6), Control(stop=lambda: True)).days == 1000


@pytest.mark.parametrize("setting", [{"share": 1.1}, {"share": math.nan}, {"mean": -1}, {"days": 0}, {"seed": -1}])
def test_senseless_settings_are_refused(setting):
    with pytest.raises(InputError):
        Lateness(**setting)


def put_off(project, delays):
    """The day as the simulation says that it goes."""
    timetable, late = project.timetable, list(map(int, delays))
    arrivals = tuple(replace(a, time=a.time + late.pop(0)) for a in timetable.arrivals)
    departures = tuple(replace(d, time=d.time + late.pop(0)) for d in timetable.departures)
    activities = [
        Move(a.units, tuple(Step(s.element, s.enter + by, s.leave + by) for s in a.steps))
        if isinstance(a, Move)
        else replace(a, start=a.start + by, end=a.end + by)
        for a, by in zip(project.plan.activities, late, strict=True)
    ]
    timetable = replace(timetable, arrivals=arrivals, departures=departures)
    return replace(project, timetable=timetable, plan=project.plan.with_activities(activities))


def test_a_simulated_day_is_one_that_the_checker_accepts():
    passed_on = 0
    for project in filter(lambda project: check(project).valid, map(random_night, range(4))):
        order, rng = Precedence(project), random.Random(0)
        drawn = np.array([[rng.choice([0, 300, 3000]) for _ in range(10)] for _ in project.timetable.arrivals])
        for day in propagated(order, drawn).T:
            assert check(put_off(project, day)).conflicts == ()
            passed_on += day[len(drawn) :].any()
    assert passed_on > 15


def slack(project, first, second):
    order = Precedence(project)
    events = [getattr(event, "event", event) for event in order.events]
    return order.slack.get((events.index(first), events.index(second)))


def test_a_service_waits_for_the_one_before_it_in_a_full_facility():
    yard = project_of("x,P1,Line,20:00,A,,,,wash 30\ny,P2,Line,20:10,A,,,,wash 30")
    first = Service("wash", "Wash", at("20:30"), at("21:00"), ("x.1",))
    second = Service("wash", "Wash", at("21:05"), at("21:35"), ("y.1",))
    moves = move(yard, "x.1", "P1", "Wash", "20:05"), move(yard, "y.1", "P2", "Wash", "20:20")
    assert slack(planned(yard, *moves, first, second), first, second) == 300


def test_a_train_comes_after_the_move_that_clears_its_platform_even_if_that_does_not_hold_it():
    yard = project_of("x,P1,West,20:00,A,,,,\ny,P1,West,20:30,A,,,,", THROUGH, {"hold_whole_route": True})
    away = move(yard, "x.1", "P1", "Spur", "20:10")
    assert 1100 < slack(planned(yard, away), away, yard.timetable.arrivals[1]) <= 1200


def test_a_train_that_only_calls_is_as_late_without_any_shunting():
    (risk,) = simulate_delays(project_of("t,P1,Line,20:00,A,Line,20:05,A,")).risks
    assert risk.chance == risk.without_shunting > 0
