import random
from dataclasses import replace

import pytest

from shuntbench.analysis.impossible import Cause, impossibilities
from shuntbench.checking.checker import check
from shuntbench.formats.importing import import_project
from shuntbench.model.fleet import Need, Unit
from shuntbench.model.plan import Service
from shuntbench.model.rules import ROBUST_RAIL_RULES, Rules
from shuntbench.model.station import Facility, Side
from shuntbench.model.timetable import Closure, Timetable
from shuntbench.model.timing import Entry, least_stay
from shuntbench.model.trains import Arrival, Departure
from shuntbench.stays.routes import RouteRequest, find_routes
from shuntbench.stays.search import find_stays
from shuntbench.stays.subject import StayRequest
from tests.planner import plan_step_by_step
from tests.random_yards import random_station, random_tables
from tests.shared_data import DATA, STATIONS, needs_shared, night_files, real_project
from tests.yards import STATION, at, drive, planned, project_of, without_catenary

NIGHT = "a,P1,Line,22:00,A,,,,{}\nd,P2,,,,Line,{},A,"


def only(project, cause):
    (finding,) = impossibilities(project)
    assert finding.cause is cause
    return finding


def with_facility(project, **changes):
    facility = replace(project.station.facilities[0], **changes)
    return replace(project, station=replace(project.station, facilities=(facility,)))


def test_a_train_longer_than_its_track():
    finding = only(project_of("a,P1,Line,22:00,A+A+B,,,,"), Cause.TOO_LONG)
    assert finding.message == "a, arriving at 22:00, is 270 m long, but P1 holds 250 m"
    assert (finding.time, finding.place, finding.trains, finding.departures) == (at("22:00"), "P1", ("a",), ())


def test_a_timetabled_train_without_catenary_or_on_a_closed_element():
    assert only(project_of("a,P1,Line,22:00,A,,,,", without_catenary("p1")), Cause.CATENARY).place == "p1"
    project = project_of(NIGHT.format("", "23:00"))
    closed = replace(project.timetable, closures=(Closure("p2", at("22:30"), at("23:30")),))
    assert only(replace(project, timetable=closed), Cause.CLOSURE).departures == ("d",)


@pytest.mark.parametrize(("day", "hinted"), [("", True), ("+1", False)])
def test_a_departure_before_all_its_units_may_be_meant_for_the_next_day(day, hinted):
    finding = only(project_of(f"d,P1,,,,Line,05:30+0,A,\na,P1,Line,21:00{day},A,,,,"), Cause.UNITS)
    assert finding.message.endswith("its time is 05:30 +1") == hinted


def test_too_few_units_in_time():
    project = project_of(NIGHT.format("", "23:00") + "\ne,P1,,,,Line,23:30,A,\nb,P1,Line,23:50,A,,,,")
    finding = only(project, Cause.UNITS)
    assert "need 2 units of that subtype by then, and 1 can be here" in finding.message
    assert finding.departures == ("e", "d")


def test_units_are_passed_on_before_a_shortage_is_claimed():
    """`d` would take `a`, the first to come, but only `a` can reach `e` in time."""
    calls = "a,P1,Line,22:00,A,,,,\nb,P2,Line,22:58,A,,,,\nd,P2,,,,Line,23:00,A,\ne,P1,,,,Line,23:01,A,"
    assert not impossibilities(project_of(calls))


def test_types_that_do_not_couple():
    calls = "a,P1,Line,22:00,A,,,,\nb,P1,Line,22:30,D,,,,\nd,P1,,,,Line,23:30,A+B,"
    project = project_of(calls)
    mixed = replace(project.timetable, departures=(replace(project.timetable.departures[0], subtypes=("A", "D")),))
    assert only(replace(project, timetable=mixed), Cause.TYPES).departures == ("d",)


def test_too_little_time_and_no_route():
    finding = only(project_of(NIGHT.format("wash 30", "22:25")), Cause.TIME)
    assert "has 25 min" in finding.message
    assert "'wash' and the way to P2" in finding.message
    stock = "train,track,composition\ns,S1,A"
    project = project_of("d,P2,,,,Line,23:00,A,", without_catenary("up"), stock=stock)
    assert "up has no catenary" in only(project, Cause.ROUTE).message


@pytest.mark.parametrize(
    ("service", "station", "changes", "words"),
    [
        ("paint 30", STATION, {}, "no track offers it"),
        (
            "wash 30",
            STATION.replace("Wash,track,220", "Wash,track,90"),
            {},
            "no track that offers it is long enough for A",
        ),
        ("wash 30", without_catenary("w"), {}, "no route from P1 to Wash"),
        ("wash 30", STATION, {"hours": (at("20:00"), at("22:20"))}, "not open for long enough"),
        ("wash 30", STATION, {"capacity": 0}, "not open for long enough"),
    ],
)
def test_a_service_out_of_reach(service, station, changes, words):
    project = with_facility(project_of(NIGHT.format(service, "23:50"), station), **changes)
    assert words in only(project, Cause.SERVICE).message


def test_more_service_than_hours():
    calls = "a,P1,Line,22:00,A,,,,wash 60\nb,P2,Line,22:10,A,,,,wash 60"
    project = with_facility(project_of(calls, rules={"services_in_turn": True}), hours=(at("22:00"), at("23:30")))
    assert "2 units need 2 h 00 min of 'wash'" in only(project, Cause.HOURS).message
    # Coupled, both are washed at once.
    assert not impossibilities(replace(project, rules=Rules()))


def test_more_metres_than_room():
    def night(trains):
        return project_of("\n".join(f"a{n},P1,Line,{10 + n}:00,A,,,," for n in range(trains)))

    assert not impossibilities(night(11))
    finding = only(night(12), Cause.ROOM)
    assert "1,200 m of train at 21:00, and only 1,190 m" in finding.message
    assert finding.trains == ("a11",)


def test_more_moves_than_the_throat_carries():
    def rush(minutes):
        calls = (f"a{n},P1,Line,22:{n * minutes:02},A+A,,,," for n in range(5))
        return project_of("\n".join(calls))

    assert (
        "at least 2 moves over p1"
        in only(replace(rush(1), rules=Rules(headway=400, couple_time=400)), Cause.THROAT).message
    )
    assert not impossibilities(rush(10))


def flat_out(project, rng):
    """One unit that is driven, served and turned as fast as the rules allow, with a timetable cut to fit that."""
    station, rules = project.station, project.rules
    tracks = [track.name for track in station.tracks if track.catenary and track.holds(100)]
    if len(tracks) < 2:
        return None
    here, time, seconds = rng.choice(tracks), 1000, rng.choice([0, 600])
    arrival = Arrival("a", here, time, (Unit("u", "A", (Need("wash", seconds),)),), side=rng.choice(list(Side)))
    project = replace(project, timetable=Timetable((arrival,)))
    entry, activities, profile = Entry(arrival.side, time, False), [], project.profile(("u",))
    for leg in range(rng.randint(1, 3)):
        there = rng.choice([track for track in tracks if track != here])
        routes = find_routes(project, RouteRequest(origin=here, destination=there, length=100, count=1)).alternatives
        if not routes:
            return None
        route = routes[0].elements
        time = max(time, entry.time + least_stay(rules, profile, entry, station.side(here, route[1]), True))
        activities.append(drive(project, "u", route, time))
        here, time = there, activities[-1].end
        entry = Entry(station.side(here, route[-2]), time, True)
        if not leg:
            facility = Facility("Wash", ("wash",), (here,), 1, (time, time + seconds))
            activities.append(Service("wash", here, time, time := time + seconds, ("u",)))
    side = rng.choice(list(Side))
    time = max(time + 1, entry.time + least_stay(rules, profile, entry, side, False))
    timetable = Timetable((arrival,), (Departure("d", here, time, ("A",), side=side),))
    project = replace(project, timetable=timetable, station=replace(station, facilities=(facility,)))
    return planned(project, *activities, d="u")


def test_nothing_is_reported_for_a_plan_without_a_second_to_spare():
    valid = 0
    for seed in range(300):
        rng = random.Random(seed)
        rules = rng.choice([Rules(), ROBUST_RAIL_RULES, Rules(least_stand=0, reversal_time=0)])
        project = flat_out(replace(random_station(seed, size=8), rules=rules), rng)
        if project and check(project).valid:
            valid += 1
            assert not impossibilities(project), seed
    assert valid > 60


def test_nothing_is_reported_for_a_night_that_has_a_valid_plan():
    valid = 0
    for seed in range(10):
        project = plan_step_by_step(project_of(*random_tables(seed, trains=5)))
        if check(project).valid:
            valid += 1
            # Closing every siding that the plan leaves empty, and the facility while it is idle, keeps it valid.
            used = {name for move in project.plan.moves for name in move.route}
            idle = [
                Closure(t.name, 0, 10**6) for t in project.station.tracks if t.name[0] == "S" and t.name not in used
            ]
            project = replace(project, timetable=replace(project.timetable, closures=tuple(idle)))
            if services := project.plan.services:
                project = with_facility(project, hours=(services[0].start, max(s.end for s in services)))
            assert check(project).valid
            assert not impossibilities(project), seed
    assert valid > 4


@needs_shared
def test_the_published_scenarios_get_their_causes_and_the_others_none():
    causes = {"distribution": {"too_long"}, "48t": {"too_long"}, "30t": {"throat"}, "4t_custom": {"time"}}
    files = [f for f in (DATA / "robust-rail").glob("*/scenarios/*.json") if "solver" not in f.name]
    assert len(files) == 8
    for file in files:
        project = import_project(file.parents[1] / "location.json", file).project
        expected = next((cause for name, cause in causes.items() if name in file.name), set())
        assert {finding.cause for finding in impossibilities(project)} == expected, file.name
    assert not any(impossibilities(real_project(name)) for name in (*STATIONS, "binckhorst"))


@pytest.mark.parametrize(("seconds", "possible"), [(959, True), (958, False)])
@needs_shared
def test_a_unit_that_must_change_its_neighbour_in_too_little_time(seconds, possible):
    """The only SNG-4 comes with a unit that cannot be cleaned in time, and must leave with another."""
    project = import_project(*night_files("14t_s1403")).project
    comes = project.timetable.source_of["16"].time
    departures = (replace(d, time=comes + seconds) if d.train == "28" else d for d in project.timetable.departures)
    found = impossibilities(replace(project, timetable=replace(project.timetable, departures=tuple(departures))))
    assert [(f.departures, "regrouped as SNG-4+SNG-3" in f.message) for f in found] == [(("28",), True)] * (
        not possible
    )


@pytest.mark.parametrize("rules", [Rules(), ROBUST_RAIL_RULES])
@pytest.mark.parametrize("wanted", ["A+A", "B+B"])
def test_a_change_of_neighbours_is_only_ruled_out_where_the_stays_search_finds_none(rules, wanted):
    outcomes = set()
    for minute in (3, 15, 20, 30, 55):
        calls = f"o,P2,Line,20:00,{wanted[0]},,,,\na,P1,Line,22:00,A+B,,,,\nd,P2,,,,Line,22:{minute:02},{wanted},"
        project = replace(project_of(calls), rules=rules)
        made = find_stays(project, StayRequest(departure="d", count=1)).alternatives
        outcomes.add((bool(made), bool(impossibilities(project))))
    assert (True, True) not in outcomes and outcomes >= {(True, False), (False, True)}
