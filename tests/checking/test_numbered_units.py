"""Units that come again or are ordered to leave, and services with intervals, an order and hours."""

from dataclasses import replace

import pytest

import shuntbench as sb
from shuntbench.model.clock import DAY
from shuntbench.model.plan import Match, Plan, Service
from tests.traffic import comes, leaves, project_with, with_cells
from tests.yards import STATION, at, move, planned

EVENING, MORNING = comes("x", "20:00", units="2451"), leaves("d", "06:00+1")
BOTH = with_cells(STATION, Wash={"services": "wash|clean"})


def messages(project):
    return [conflict.message for conflict in sb.check(project).conflicts]


def night(project, *services, unit="2451", departure="d"):
    """On the track Wash, with each service for half an hour from its time."""
    done = (Service(name, "Wash", at(time), at(time) + 1800, (unit,)) for name, time in services)
    comes_at, leaves_at = project.timetable.source_of[unit].time, project.timetable.departure[departure].time
    moves = move(project, (unit,), "P1", "Wash", comes_at + 300), move(project, (unit,), "Wash", "P1", leaves_at - 900)
    return project.with_plan(project.plan.adding([*moves, *done], [Match(unit, departure, 0)]))


def test_a_unit_must_have_left_before_it_comes_again():
    project = project_with(EVENING, MORNING, comes("z", "07:00+1", platform="P2", units="2451"), leaves("e", "09:00+1"))
    assert sb.check(project).open_tasks[0].message == "needs a departure before it comes again at 07:00 +1"
    assert messages(night(project)) == []
    assert messages(night(project, departure="e")) == [
        "unit 2451 comes again with z at 07:00 +1, but is planned to stay until it leaves as e at 09:00 +1"
    ]
    assert messages(planned(project, move(project, "2451", "P1", "S1", "20:10"), kept=("2451",))) == [
        "unit 2451 comes again with z at 07:00 +1, but is planned to stay to the end"
    ]


def test_no_method_adds_a_conflict_for_a_unit_that_cannot_leave_in_time():
    project = project_with(EVENING, MORNING, comes("z", "07:00+1", platform="P2", units="2451"), leaves("e", "09:00+1"))
    repair = sb.find_repairs(project, [sb.Cancellation("d")]).alternatives[0]
    project = replace(repair.project, plan=Plan())
    for keep in (False, True):
        assert not sb.find_stays(project, sb.StayRequest(train="x", keep=keep)).alternatives
    reason = sb.find_stays(project, sb.StayRequest(train="x")).reason
    assert reason == "it comes again with z at 07:00 +1, and no departure can take it before that"
    for method in ("four-step", "fewest-moves"):
        report = sb.check(sb.plan_day(project, method).project)
        assert not report.conflicts and report.task_of(["2451"])


@pytest.mark.parametrize(
    ("order", "why"),
    [("d", None), ("b", "that train has no free place of subtype A"), ("early", "no train brings it before 19:00")],
)
def test_an_order_that_cannot_be_carried_out_says_why(order, why):
    calls = leaves("early", "19:00"), EVENING, MORNING, leaves("b", "07:00+1", "B")
    project = project_with(*calls, units=f"number,subtype,leaves_with\n2451,A,{order}")
    assert messages(project) == [f"unit 2451 cannot leave as {order} as it is ordered to: {why}"] * bool(why)
    assert project.departure_of == ({} if why else {"2451": "d"})


def test_a_service_falls_due_on_the_first_stay_after_its_interval():
    project = project_with(
        EVENING | {"days": "daily"},
        MORNING | {"days": "daily"},
        days=7,
        units="number,subtype,last_done\n2451,A,wash 2027-02-27 20:00",
        services="service,minutes,interval\nwash,30,3 days",
    )
    assert [unit.id for unit in project.timetable.units.values() if unit.needs] == ["2451 Tue", "2451 Fri"]
    assert messages(night(project, unit="2451 Mon", departure="d Mon")) == []
    assert messages(night(project, unit="2451 Tue", departure="d Tue")) == [
        "x Tue (2451) leaves as d Tue at Wed 06:00 without 'wash'"
    ]


def test_services_keep_their_order():
    rules = "service,minutes,interval,order\nclean,,,1\nwash,,,2"
    project = project_with(EVENING | {"services": "wash 30|clean 30"}, MORNING, station=BOTH, services=rules)
    assert messages(night(project, ("clean", "21:00"), ("wash", "22:00"))) == []
    assert messages(night(project, ("wash", "21:00"), ("clean", "22:00"))) == [
        "x gets 'wash' at 21:00, but must have 'clean' before that"
    ]


def test_an_optional_service_may_be_left_out_and_the_cards_give_it_if_they_can():
    rules = "service,minutes,interval,optional\nwash,,,yes"
    project = project_with(EVENING | {"services": "wash 30"}, MORNING, services=rules)
    report = sb.check(night(project))
    assert report.valid and [warning.message for warning in report.warnings] == [
        "x leaves as d at 06:00 +1 without the optional 'wash'"
    ]
    stay = sb.find_stays(project, sb.StayRequest(train="x")).alternatives[0]
    assert [service.service for service in stay.plan.services] == ["wash"]


@pytest.mark.parametrize("hours", ["22:00 - 02:00+1", "Tue 22:00 - 02:00+1"])
def test_a_facility_opens_again_on_each_of_its_days(hours):
    calls = comes("x", "20:00", services="wash 30", days="Tue"), leaves("d", "06:00+1", days="Tue")
    project = project_with(*calls, station=with_cells(STATION, Wash={"hours": hours}), days=3)

    def washed(time):
        return messages(night(project, ("wash", DAY + at(time)), unit="x.1 Tue", departure="d Tue"))

    assert washed("22:00") == washed("01:30+1") == []
    assert washed("01:31+1") == [
        "x Tue cannot get 'wash' on Wash at Wed 01:31: it is only offered from Tue 22:00 until Wed 02:00"
    ]
