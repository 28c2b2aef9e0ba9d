"""Each search knows the local rules by itself.

Otherwise the checker would refuse its plans, and a fallback hide that.
"""

import shuntbench as sb
from shuntbench.jobs.control import Control
from shuntbench.model.clock import FOREVER
from shuntbench.model.plan import Split
from shuntbench.model.station import Side
from shuntbench.model.track_row import rank_on_entering
from shuntbench.routing.berths import berth_at, berth_of, openings
from shuntbench.solvers.fewest_movements.events import Act
from shuntbench.solvers.fewest_movements.scope import scope_of
from shuntbench.solvers.fewest_movements.settings import FewestSettings
from shuntbench.solvers.fewest_movements.state_space import StateSpace
from shuntbench.solvers.joint_routing.from_plan import PlanProblem
from shuntbench.solvers.joint_routing.reservation_table import FreeTime, ReservationTable
from shuntbench.solvers.joint_routing.visits import slid, visits_of
from shuntbench.solvers.plan_in_steps import PlanningStep, run_step
from shuntbench.solvers.steps.blocks import blocks_of
from shuntbench.stays.goals import departing
from shuntbench.stays.reserving import availability_of
from tests.yards import STATION, at, move, planned, project_of, with_own

NIGHT = "x,P1,Line,20:00,A,,,,\nd,P1,,,,Line,06:00+1,A,"
HALF_AN_HOUR = {"longest_platform_stand": 1800}


def free(project):
    return availability_of(sb.check(project), False)


def test_a_berth_ends_when_another_type_comes():
    project = project_of("x,P1,Line,20:00,A,,,,\nz,P2,Line,22:00,D,,,,", rules={"most_types": 1})
    project = planned(project, coming := move(project, "x.1", "P1", "S1", "20:10"), kept=("x.1",))
    rank = rank_on_entering(Side.A, at("19:00"))
    same, other = (berth_at(free(project), "S1", rank, project.profile((u,)), at("19:00")) for u in ("x.1", "z.1"))
    assert same.deadline == FOREVER and coming.start < other.deadline < coming.end


def test_only_the_part_of_a_train_that_runs_on_may_stay_beyond_the_longest_stand():
    project = project_of("x,P1,Line,20:00,A+B,Line,22:00,A,", rules=HALF_AN_HOUR)
    report = sb.check(planned(project, Split("P1", at("20:05"), at("20:07"), (("x.1",), ("x.2",)))))
    availability = free(project).releasing(("x.1", "x.2"), "x")
    deadlines = {train.units: berth_of(availability, train).deadline for train in (*report.loose, *report.leaving)}
    assert deadlines == {("x.1",): FOREVER, ("x.2",): at("20:30")}


def test_a_train_that_comes_later_may_stay_later():
    project = project_of(NIGHT, rules=HALF_AN_HOUR)
    found = list(openings(free(project), "P2", Side.A, project.profile(("x.1",)), at("21:00"), at("23:00")))
    assert sum(one.last - one.first + 1 for one in found) == 7201
    assert all(one.berth.deadline == one.first + 1800 for one in found)


def test_a_train_may_be_brought_to_its_platform_from_just_the_longest_stand_before():
    project = project_of(NIGHT, rules=HALF_AN_HOUR)
    goal, availability = departing(project, project.timetable.departure["d"]), free(project).releasing((), "d")
    assert goal.gates(availability, goal.profile, at("20:07"))[Side.A].entries[0][0] == at("05:30+1")


def test_no_stay_goes_from_platform_to_platform_to_pass_the_time():
    project = project_of("x,P1,Line,20:00,A,,,,\nd,P1,,,,Line,21:00,A,", rules=HALF_AN_HOUR)
    stays = sb.find_stays(project, sb.StayRequest(train="x", count=20)).alternatives
    assert stays and not any("P2" in stay.tracks for stay in stays)


def test_a_block_is_parked_if_it_may_not_wait_on_its_platform():
    def is_direct(leaves):
        project = project_of(
            f"x,P1,Line,20:00,A,,,,\nd,P1,,,,Line,{leaves},A,\nc,P1,Line,20:10,A+A,Line,20:15,A+A,", rules=HALF_AN_HOUR
        )
        return blocks_of(planned(project, d="x.1"))[0].direct

    assert is_direct("20:30") and not is_direct("20:31")


def test_match_leaves_time_to_prepare():
    def matches(seconds):
        project = project_of("x,P1,Line,20:00,A,,,,\nd,P1,,,,Line,20:10,A,", rules={"preparation_time": seconds})
        return len(run_step(project, PlanningStep.MATCH, (), Control()).project.plan.matches)

    assert (matches(600), matches(601)) == (1, 0)


def test_park_keeps_types_apart():
    def tracks(most):
        closures = "track,from,until\nS2,00:00,12:00+1\nWash,00:00,12:00+1\n"
        calls = "x,P1,Line,20:00,A,,,,\nz,P2,Line,22:00,D,,,,"
        project = project_of(calls, rules=HALF_AN_HOUR | {"most_types": most}, closures=closures)
        return [one.track for one in run_step(project, PlanningStep.PARK, (), Control()).project.plan.bookings]

    assert (tracks(2), tracks(1)) == (["S1", "S1"], ["S1"])


def space_of(calls, station=STATION, rules=None):
    return StateSpace(scope_of(project_of(calls, station, rules), None), FewestSettings())


def test_the_state_space_knows_the_rules_on_types():
    space = space_of(
        "x,P1,Line,20:00,A,,,,\nz,P1,Line,22:00,D,,,,", with_own("barred_types", "S2", "E"), {"most_types": 1}
    )
    electric, diesel = (event.kinds for event in space.events if event.free)
    origin, s1, s2 = (space.numbers[name] for name in ("P1", "S1", "S2"))
    assert [s2 in space.reach(origin, 0, train) for train in (electric, diesel)] == [False, True]
    assert space.allows(electric + electric, s1) and not space.allows(electric + diesel, s1)


def test_the_events_know_the_rules_on_platforms():
    events = space_of(NIGHT, rules=HALF_AN_HOUR | {"preparation_time": 500}).events
    assert [(event.act, event.slack) for event in events] == [(Act.COME, 0), (Act.PASS, 0), (Act.GO, 500), (Act.END, 0)]


def test_work_that_slides_with_its_move_stays_behind_the_alighting():
    project = project_of("x,P1,Line,20:00,A+A,,,,", rules={"alighting_time": 300})
    split, away = Split("P1", at("20:20"), at("20:22"), (("x.1",), ("x.2",))), move(project, "x.1", "P1", "S1", "20:30")
    visits = visits_of(sb.check(planned(project, split, away)))
    assert slid(visits, {away: away.put_off(-24 * 60)})[split].start == at("20:05")


def test_moves_that_are_routed_together_do_not_wait_on_a_track_with_a_longest_stand():
    project = project_of(NIGHT, rules=HALF_AN_HOUR)
    project = planned(project, move(project, "x.1", "P1", "S1", "20:10"))
    time = FreeTime(ReservationTable(PlanProblem(project, project.plan.moves).problem), 0)
    assert time.may_stand("S2") and not time.may_stand("P2")
