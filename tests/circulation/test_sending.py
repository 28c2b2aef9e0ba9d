from dataclasses import replace

import pytest

from shuntbench.checking.checker import check
from shuntbench.circulation.replay import replay
from shuntbench.circulation.sending import send_to_station
from shuntbench.circulation.solving import circulate
from shuntbench.circulation.ways import suggested_ways
from shuntbench.formats.examples import load_example
from shuntbench.jobs.control import Control
from shuntbench.model.calls import entry_side, exit_side
from shuntbench.model.circulation.circulation import Goal, Objective
from shuntbench.model.circulation.line import StationRule, TrainEnd
from shuntbench.model.errors import InputError
from shuntbench.model.project import Project
from shuntbench.model.station import Side
from shuntbench.solvers.methods import plan_day
from tests.lines import long_line, shuttle


def solved(example, line):
    line = replace(line, goal=Goal(Objective.CARRIAGE_KM))
    return Project(
        "", load_example(example).station, line=line.with_circulation(circulate(line, Control(600)).circulation)
    )


def sent(project, name):
    return send_to_station(project, name, suggested_ways(project.station, project.line, name))


@pytest.mark.parametrize(("example", "name"), [("terminus", "West"), ("terminus", "East"), ("junction", "Mid")])
def test_from_trips_to_a_valid_shunt_plan(example, name):
    before = solved(example, shuttle(reuse_time=1800))
    (project, notes), line, found = sent(before, name), before.line, before.line.circulation
    timetable = project.timetable
    assert notes == ()
    assert not project.misfits
    assert sum(len(train.units) for train in timetable.stock) == sum(unit.station == name for unit in found.units)
    arriving = sorted((trip for trip in line.running if trip.destination == name), key=lambda trip: trip.arrival)
    for trip, arrival in zip(arriving, timetable.arrivals, strict=True):
        from_front = arrival.units[:: -1 if entry_side(project.station, arrival) is Side.A else 1]
        assert (arrival.time, tuple(u.subtype for u in from_front)) == (trip.arrival, found.composition(trip.key))
    for trip in (trip for trip in line.running if trip.origin == name):
        departure = next(departure for departure in timetable.departures if departure.time == trip.departure)
        step = 1 if exit_side(project.station, departure) is Side.A else -1
        assert departure.subtypes[::step] == found.composition(trip.key)
        change = replay(line, found).changes.get(trip)
        assert not change or departure.fixed.count(None) == len(change.coupled)
    assert check(project).open_tasks
    assert check(plan_day(project, "four-step", time_limit=600).project).valid


def test_mixed_units_keep_their_order_and_a_train_that_calls_twice_gets_two_names():
    line = shuttle()
    trips = tuple(replace(trip, train="1", next_train="", pinned=("S", "L")) for trip in line.trips[:4])
    trips = (*trips[:2], *(replace(trip, pinned=("L", "S")) for trip in trips[2:]))
    project, _ = sent(solved("junction", replace(line, trips=trips)), "Mid")
    assert [arrival.train for arrival in project.timetable.arrivals] == ["1@06:25", "1@07:55"]
    assert check(project).valid


def test_overnight_stock_that_is_too_long_for_the_yard_stands_as_single_units():
    line = shuttle()
    long = (replace(line.unit_types[0], length=135), line.unit_types[1])
    trips = (replace(line.trips[0], pinned=("S", "S")),)
    project, _ = sent(solved("terminus", replace(line, trips=trips, unit_types=long)), "West")
    assert [len(train.units) for train in project.timetable.stock] == [1, 1]


def test_what_is_doubtful_is_noted():
    line = shuttle(ordered=True)
    unmeasured = tuple(replace(kind, length=None) for kind in line.unit_types)
    _, notes = sent(solved("terminus", replace(line, unit_types=unmeasured)), "Mid")
    assert "no length for S and L" in notes[0]
    assert any("disagree on whether 8 trains reverse" in note for note in notes)


def test_what_cannot_be_sent_is_refused():
    project = solved("terminus", shuttle())
    ways, line = suggested_ways(project.station, project.line, "West"), project.line
    busy = replace(load_example("terminus"), line=line)
    closed = replace(line, rules=(StationRule("Mid", couple=TrainEnd.NO, uncouple=TrainEnd.NO),))
    for changed, way, message in (
        (replace(project, line=replace(line, circulations=())), ways["Mid"], "solve the line first"),
        (replace(project, line=closed), ways["Mid"], "no longer fits the line"),
        (Project(line=line), ways["Mid"], "no station yet"),
        (project, ways["Mid"]._replace(platforms=("11",)), "none of the chosen platforms has a route"),
        (busy.with_plan(busy.plan.pinning(busy.plan.moves[0].units)), ways["Mid"], "pinned"),
    ):
        with pytest.raises(InputError, match=message):
            send_to_station(changed, "West", {"Mid": way})
    assert not send_to_station(busy, "West", ways).project.plan.activities


def test_the_example_is_the_made_up_line_of_twelve_trains():
    example = load_example("line")
    assert "made up" in example.name
    assert example.line.digest == long_line().digest
    assert len(example.line.trips) - len(example.line.successor) == 12
