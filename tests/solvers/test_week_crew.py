"""The crew step and the analyses on a project with a calendar."""

from dataclasses import replace

import shuntbench as sb
from shuntbench.analysis.robustness.precedence import Precedence
from shuntbench.checking.roster import roster_of
from shuntbench.editing.days.copying import copy_day
from shuntbench.jobs.control import Control
from shuntbench.model.assignments import assigning
from shuntbench.model.plan import Service
from shuntbench.solvers.plan_in_steps import PlanningStep, run_step
from tests.shared_data import needs_shared, reference_monday, week_faults
from tests.traffic import comes, leaves, passes, project_with, with_cells
from tests.yards import STATION, THROUGH

CREW = """name,days,role,from,until
Ann,daily,driver|shunter,19:00,07:00+1
Bob,Mon,wash,19:00,07:00+1
"""


def nights(station=STATION, minutes=30, **tables):
    calls = comes("x", "20:00", services=f"wash {minutes}", days="daily"), leaves("d", "06:00+1", days="daily")
    return project_with(*calls, station=station, days=2, **tables)


def test_a_name_has_many_shifts_and_a_service_needs_its_person():
    outcome = sb.plan_day(nights(crew=CREW), "four-step")
    project, duties = outcome.project, roster_of(outcome.project).duties
    assert sorted((duty.person.name, len(duty.tasks)) for duty in duties) == [("Ann", 2), ("Ann", 2), ("Bob", 1)]
    assert [task.message for task in sb.check(project).crew_tasks] == [
        "needs a person at Wed 04:57 for the 'wash' of x Tue, and no person for 'wash' is on duty then"
    ]
    assert outcome.notes[-1].endswith("no person for 'wash' is on shift for all of it.")
    wrong = project.with_plan(assigning(project.plan, {project.plan.services[1]: "Ann"}))
    assert [conflict.kind for conflict in sb.check(wrong).conflicts] == ["crew_role"]


@needs_shared
def test_the_judge_accepts_the_duties_of_four_days_in_enschede():
    project = copy_day(reference_monday(4), 0, [1, 2, 3]).report.project
    project = replace(project, plan=replace(project.plan, assignments=()))
    project = run_step(project, PlanningStep.CREW, (), Control()).project
    cleaned = [task for duty in roster_of(project).duties for task in duty.tasks if isinstance(task, Service)]
    assert sb.check(project).valid and len(cleaned) == 4 * 7 and week_faults(project, "enschede") == []


def test_a_service_is_impossible_on_just_the_night_on_which_its_facility_is_closed():
    def findings(hours):
        return [finding.message for finding in sb.impossibilities(nights(with_cells(STATION, Wash={"hours": hours})))]

    assert findings("22:00 - 02:00+1") == []
    # Any departure could take Monday's unit, so only Tuesday's is sure to miss the hours.
    assert findings("Mon 22:00 - 02:00+1") == [
        "x Tue cannot get 'wash': Wash is not open for long enough while the train is here"
    ]


def test_the_risk_of_delays_is_told_for_all_the_days():
    result = sb.simulate_delays(sb.plan_day(nights(), "four-step").project, sb.Lateness(days=10))
    assert result.summary == "on average over the 2 days, 0.0 of 2 departures leave late"


def test_a_delay_reaches_a_following_train_past_one_that_crosses():
    calls = passes("a", "20:00", 100), passes("b", "20:05", 100, "P1", "East", "West"), passes("c", "20:12", 100)
    order = Precedence(project_with(*calls, station=THROUGH, rules={"headway": 60, "following_headway": 600}))
    assert order.slack[0, 2] < 120 < order.slack[0, 1] + order.slack[1, 2]
