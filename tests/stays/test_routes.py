import random
from dataclasses import replace

import pytest

from shuntbench.checking.checker import check
from shuntbench.model.errors import InputError
from shuntbench.model.rules import ROBUST_RAIL_RULES
from shuntbench.stays.routes import RouteRequest, find_routes
from shuntbench.stays.search import find_stays
from tests.planner import request_for
from tests.random_yards import random_station, random_tables
from tests.route_oracle import route_graph, shortest_routes
from tests.shared_data import STATIONS, needs_shared, real_project
from tests.yards import THROUGH, at, drive, move, planned, project_of, without_catenary


def routes(project, origin, destination, length=None, **more):
    return find_routes(project, RouteRequest(origin=origin, destination=destination, length=length, **more))


def costs(found):
    return [(route.reversals, round(route.distance, 3)) for route in found.alternatives]


@needs_shared
@pytest.mark.parametrize(
    ("station", "origin", "destination", "length", "best"),
    [
        ("enschede", "401", "407", 110, (1, 932)),
        ("enschede", "401", "407", 200, (1, 1022)),
        ("zwolle", "1b", "100", 110, (0, 546)),
        ("zwolle", "5a", "95", 110, (1, 1340)),
        ("zwolle", "13", "91", 100, (2, 2094)),
    ],
)
def test_best_routes_are_the_published_ones(station, origin, destination, length, best):
    assert costs(routes(real_project(station), origin, destination, length))[0] == best


@needs_shared
def test_published_cases_with_one_route_or_none():
    one, none = (routes(real_project("enschede"), "401", "407", length, distinct=False) for length in (200, 460))
    assert [route.reverses_on for route in one.alternatives] == [("405a",)]
    assert not none.alternatives
    assert "no reversing track between 401 and 407 holds 460 m" in none.reason


@needs_shared
def test_plain_routes_differ_by_a_crossover_and_distinct_ones_by_tracks():
    plain, distinct = (routes(real_project("zwolle"), "5a", "95", 110, distinct=d) for d in (False, True))
    assert [distance for _, distance in costs(plain)] == [1340, 1340, 1340, 1340, 1341]
    assert len({frozenset(route.tracks) for route in distinct.alternatives}) == 5


def random_queries(project, rng, count):
    names = [track.name for track in project.station.tracks]
    for _ in range(count if len(names) > 1 else 0):
        origin, destination = rng.sample(names, 2)
        blocked = frozenset(rng.sample(names, rng.choice([0, 0, 1]))) - {origin}
        yield origin, destination, rng.choice([60, 110, 200]), rng.random() < 0.7, blocked


def assert_equals_networkx(project, rng, count):
    found_any = 0
    for origin, destination, length, electric, blocked in random_queries(project, rng, count):
        expected = shortest_routes(
            route_graph(project.station, origin, destination, length, electric, blocked), origin, 5
        )
        found = routes(project, origin, destination, length, electric=electric, blocked=blocked, distinct=False)
        assert costs(found) == [route[:2] for route in expected], (origin, destination, length)
        assert len({route.elements for route in found.alternatives}) == len(expected)
        assert (found.reason is None) == (len(expected) == 5)
        found_any += bool(expected)
    return found_any


@needs_shared
@pytest.mark.parametrize("station", [*STATIONS, "binckhorst"])
def test_plain_routes_equal_networkx_on_real_stations(station):
    assert assert_equals_networkx(real_project(station), random.Random(1), 20) >= 5


def test_plain_routes_equal_networkx_on_random_stations():
    assert sum(assert_equals_networkx(random_station(seed, 18), random.Random(seed), 8) for seed in range(80)) > 200


def test_distinct_routes_are_the_best_over_each_set_of_tracks():
    compared = 0
    for seed in range(120):
        project = random_station(seed, 10)
        for origin, destination, length, electric, blocked in random_queries(project, random.Random(seed), 5):
            every = shortest_routes(
                route_graph(project.station, origin, destination, length, electric, blocked), origin, 300
            )
            best = {}
            for reversals, distance, elements in every:
                best.setdefault(frozenset(n for n in elements if project.station[n].is_track), (reversals, distance))
            if len(every) < 300:
                found = routes(project, origin, destination, length, electric=electric, blocked=blocked)
                assert costs(found) == list(best.values())[:5], (seed, origin, destination)
                compared += len(best) > 1
    assert compared > 50


@pytest.mark.parametrize("whole_route", [False, True])
def test_timed_routes_equal_trying_every_route_on_the_checker(whole_route):
    free = taken = 0
    for seed in range(14):
        rng, project = random.Random(seed), project_of(*random_tables(seed))
        if whole_route:
            project = replace(project, rules=ROBUST_RAIL_RULES)
        # All trains but one are planned, so that the checker alone decides what is free.
        last = next(
            task for task in check(project).open_tasks if task.units and task.units[0] not in project.departure_of
        )
        while task := next((t for t in check(project).open_tasks if t.units and t.units != last.units), None):
            stays = [s for s in find_stays(project, request_for(task)).alternatives if last.units[0] not in str(s.plan)]
            if not stays:
                break
            project = project.with_plan(stays[0].plan)
        if task:
            continue
        leave_by = next(t.leave_by for t in check(project).open_tasks if t.units == last.units) or last.time + 9000
        for _ in range(12):
            destination = rng.choice([t.name for t in project.station.tracks if t.name.startswith("S")])
            start = rng.randrange(last.time, min(leave_by, last.time + 9000))
            every = shortest_routes(
                route_graph(project.station, last.track, destination, project.length(last.units)), last.track
            )
            base = check(project)
            expected = [
                route[:2]
                for route in every
                if not check(planned(project, drive(project, last.units, route[2], start))).added_since(base)
            ]
            found = routes(project, last.track, destination, train=last.train, at=start, distinct=False)
            assert costs(found) == expected[:5], (seed, destination, start)
            assert not any(route.conflicts for route in found.alternatives)
            free, taken = free + len(expected), taken + len(every) - len(expected)
    assert free > 20
    assert taken > 10


def test_a_window_gives_the_earliest_start_that_keeps_the_headway():
    project = project_of("t,P2,Line,10:00,A,Line,10:20,A,")
    now = routes(project, "P1", "Neck", 100, at=at("10:00"))
    soon = routes(project, "P1", "Neck", 100, at=at("10:00"), until=at("10:15"))
    start = soon.alternatives[0].steps[0].enter
    assert not now.alternatives
    assert "is held for t until 10:03" in now.reason
    assert routes(project, "P1", "Neck", 100, at=start).alternatives
    assert not routes(project, "P1", "Neck", 100, at=start - 1).alternatives


def test_nothing_passes_a_standing_train_and_the_reason_names_it():
    project = project_of("x,P1,West,09:00,A,,,,\nd,P1,,,,East,15:40,A,", THROUGH)
    found = routes(planned(project, d="x.1"), "Spur", "West", 100, at=at("12:00"))
    assert [route.tracks for route in found.alternatives] == [("Spur", "P2", "West")]
    assert found.reason == "P1 is blocked by x until 15:40"


def test_a_full_destination_is_named():
    project = project_of("x,P1,Line,09:00,A,,,,\nd,P1,,,,Line,15:40,A,")
    project = planned(
        project, move(project, "x.1", "P1", "S2", "09:05"), move(project, "x.1", "S2", "P1", "15:20"), d="x.1"
    )
    assert routes(project, "P2", "S2", 100, at=at("12:00")).reason == "S2 is blocked by x until 15:20"
    assert routes(project, "P2", "S2", 50, at=at("12:00")).alternatives


@pytest.mark.parametrize(
    ("project", "more", "reason"),
    [
        (project_of(), {"length": 240}, "no reversing track between P1 and S1 holds 240 m"),
        (project_of(), {"blocked": frozenset({"Neck"})}, "you have blocked Neck"),
        (project_of(station=without_catenary("up")), {}, "up has no catenary"),
        (project_of(station=without_catenary("P1")), {}, "P1 has no catenary"),
        (
            project_of(closures="track,from,until\nW4,09:00,11:00"),
            {"at": at("10:00")},
            "W4 is closed from 09:00 until 11:00",
        ),
    ],
)
def test_says_why_there_is_no_route(project, more, reason):
    found = routes(project, "P1", "S1", **{"length": 100} | more)
    assert not found.alternatives
    assert reason in found.reason


def test_a_diesel_needs_no_catenary():
    assert routes(project_of(station=without_catenary("up")), "P1", "S1", 50, electric=False).alternatives


def test_rerouting_a_move_keeps_the_rest_of_the_plan_and_another_destination_drops_it():
    project = project_of("x,P1,Line,09:00,A,,,,\nd,P1,,,,Line,15:40,A,")
    project = planned(
        project, move(project, "x.1", "P1", "S1", "09:05"), move(project, "x.1", "S1", "P1", "15:20"), d="x.1"
    )
    same, other = (routes(project, "P1", track, train="x", at=at("09:04")).alternatives[0] for track in ("S1", "S2"))
    assert check(project.with_plan(same.plan)).valid
    assert same.plan.moves[0].start == at("09:04")
    assert (other.dropped, [m.destination for m in other.plan.moves]) == (2, ["S2"])


def test_a_planned_move_can_be_put_off():
    project = project_of("x,P1,Line,09:00,A,,,,\nd,P1,,,,Line,15:40,A,")
    project = planned(
        project, move(project, "x.1", "P1", "S1", "09:05"), move(project, "x.1", "S1", "P1", "15:20"), d="x.1"
    )
    later = routes(project, "P1", "S1", train="x", at=at("09:30")).alternatives[0]
    assert [m.start for m in later.plan.moves] == [at("09:30"), at("15:20")]


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ({"origin": "p1x"}, "unknown track 'p1x'"),
        ({"origin": "W1"}, "'W1' is a switch, not a track"),
        ({"origin": "S1"}, "two different tracks"),
        ({"length": -1}, "cannot be -1 m long"),
        ({"length": float("nan")}, "cannot be nan m long"),
        ({"length": None}, "either a train or a length"),
        ({"blocked": frozenset({"nope"})}, "unknown track 'nope'"),
        ({"at": 100, "until": 50}, "time window"),
        ({"length": None, "train": "x", "origin": "P2", "at": at("09:10")}, "x does not stand on P2"),
    ],
)
def test_a_senseless_request_is_refused(more, message):
    with pytest.raises(InputError, match=message):
        routes(project_of("x,P1,Line,09:00,A,,,,"), **{"origin": "P1", "destination": "S1", "length": 100} | more)


def test_a_distinct_route_is_found_behind_hundreds_that_differ_by_crossovers_only():
    rows = ["name,kind,length_m,a_side,b_side,use,reverse", "From,track,200,buffer,V0,siding,no"]
    for n in range(8):
        rows += [f"V{n},switch,0,{f'W{n - 1}' if n else 'From'},a{n}|b{n},,", f"W{n},switch,0,a{n}|b{n},V{n + 1},,"]
        rows += [f"{name}{n},link,30,V{n},W{n},," for name in "ab"]
    rows += ["V8,switch,0,W7,Near|Far,,", "W8,switch,0,Near|Far,To,,", "To,track,200,W8,buffer,siding,no"]
    rows += ["Near,track,200,V8,W8,running,no", "Far,track,900,V8,W8,running,no"]
    found = routes(project_of(station="\n".join(rows)), "From", "To", 100, count=2)
    assert [route.tracks[1] for route in found.alternatives] == ["Near", "Far"]


def test_a_stopped_search_does_not_claim_that_no_other_route_exists():
    request = RouteRequest(origin="P1", destination="S1", length=50, count=50)
    project = project_of("")
    assert "stopped" not in find_routes(project, request).reason
    assert find_routes(project, request, lambda: True).reason == "the search was stopped"
