import math
import random
from dataclasses import replace
from itertools import combinations, product

import pytest

from shuntbench.editing.booking import booking_faults, fullest_shares, set_wishes
from shuntbench.editing.edit import pin
from shuntbench.jobs.control import Control
from shuntbench.model.clock import FOREVER
from shuntbench.model.preferences import Scenario
from shuntbench.model.station import Side
from shuntbench.model.timetable import Closure
from shuntbench.solvers.cbc import Verdict
from shuntbench.solvers.plan_in_steps import PlanningStep, run_step
from shuntbench.solvers.steps.parking import partition
from shuntbench.solvers.steps.parking.track import MARGIN, SPACING, ParkingOption, Ties, Track
from tests.random_yards import random_tables
from tests.yards import at, project_of, without_catenary

UNPARKED = 60


def random_problem(seed):
    """Five blocks on a dead end and one or two two-sided tracks, of which one is partly taken for a while."""
    rng = random.Random(seed)
    starts, options = rng.sample(range(0, 9000, 100), 5), []
    tracks = {"dead": [Side.A], "free": list(Side), "more": [Side.B]}
    lengths = {name: rng.choice([200, 300, 400]) for name in list(tracks)[: rng.randint(2, 3)]}
    for block, start in enumerate(starts):
        end, length = (
            rng.choice([start + rng.randrange(500, 12000), 15000 + block, FOREVER]),
            rng.choice([70, 100, 160]),
        )
        for track, room in lengths.items():
            ways = list(product(tracks[track], tracks[track] if end < FOREVER else [None]))
            for entry, out in rng.sample(ways, min(len(ways), rng.choice([0, 1, 2, 2]))):
                taken = track == "free" and start < 10000 < end
                rooms = ((start, room), *([(10000, room - 100)] * taken))
                rank, leaves_as = (start + 1) * (-1 if entry is Side.A else 1), "d" if 15000 <= end < 15005 else None
                options.append(
                    ParkingOption(
                        block, track, start, end, entry, out, rank, length, rooms, rng.randint(8, 40), leaves_as
                    )
                )
    together = sorted({option.block for option in options if option.departure})[:2]
    kinds = [frozenset(rng.choice("ab")) for _ in starts]
    return options, Ties(kinds, rng.choice([0, 15]), {(0, 1): 7}, {tuple(together): 12} if len(together) == 2 else {})


def cost_by_playing(chosen, ties):
    """Drives the blocks in and out of real rows. Infinite if one is blocked or a track is overfull."""
    cost = UNPARKED * (5 - len(chosen)) + sum(option.cost for option in chosen)
    for track in {option.track for option in chosen}:
        row, own = [], sorted((o for o in chosen if o.track == track), key=lambda o: o.start)
        for o in own:
            row = [o, *row] if o.entry is Side.A else [*row, o]
            for time, room in o.room:
                if sum(x.length for x in own if x.start <= time < x.end + MARGIN) > room:
                    return math.inf
        for (i, a), (j, b) in product(enumerate(row), repeat=2):
            if a is not b and a.start < b.end + MARGIN and b.start < a.end + MARGIN:
                ahead = a.exit is (Side.A if j < i else Side.B)
                if ahead and b.end + (0 if a.departure and b.departure else SPACING) >= a.end:
                    return math.inf
                if a.block < b.block:
                    cost += ties.mixed * (ties.kinds[a.block] != ties.kinds[b.block])
                    cost -= ties.arrival.get((a.block, b.block), 0) * (a.entry is b.entry)
                    cost -= ties.departure.get((a.block, b.block), 0) * (a.exit is b.exit)
    return cost


def solved(options, ties, control=None):
    tracks = [Track([o for o in options if o.track == name], ties) for name in sorted({o.track for o in options})]
    return partition.Partition(tracks, 5, UNPARKED, control or Control(), lambda _: None).solve()


def brute_force(options, ties):
    choices = product(*([None, *(o for o in options if o.block == block)] for block in range(5)))
    return min(cost_by_playing([o for o in choice if o], ties) for choice in choices)


@pytest.mark.parametrize("seed", range(80))
def test_parking_equals_brute_force(seed):
    options, ties = random_problem(seed)
    parking = solved(options, ties)
    assert parking.proved
    assert parking.cost == pytest.approx(brute_force(options, ties))
    assert parking.cost == pytest.approx(cost_by_playing(parking.options, ties))


def test_the_bound_holds_when_the_work_is_cut_short(monkeypatch):
    for name, value in {"_NARROW": 2, "_WIDE": 2, "_LISTING_STEPS": 0}.items():
        monkeypatch.setattr(partition, name, value)
    results = [(solved(*random_problem(seed)), brute_force(*random_problem(seed))) for seed in range(25)]
    assert all(parking.bound - 1e-6 <= best <= parking.cost + 1e-6 for parking, best in results)
    assert not all(parking.proved for parking, _ in results)


@pytest.mark.parametrize("seed", range(15))
def test_a_stop_before_any_pricing_still_gives_a_parking_and_a_bound(seed):
    options, ties = random_problem(seed)
    parking = solved(options, ties, Control(stop=lambda: True))
    assert 0 < parking.bound <= brute_force(options, ties) <= parking.cost


def step(project, name, units=()):
    return run_step(project, PlanningStep(name), units, Control())


def matched(seed):
    return step(project_of(*random_tables(seed)), "match").project


def preferring(project, **values):
    return replace(project, preferences=replace(project.preferences, **values))


def tracks_of(project, unit):
    return [booking.track for booking in project.plan.bookings_of([unit]) if not booking.service]


@pytest.mark.parametrize("figure", ["unparked", "mixed", "broken", "unwanted"])
def test_each_weight_moves_its_figure(figure):
    changes = []
    for seed in range(12):
        project = preferring(matched(seed), unwanted_tracks=("S0",), move_weight=100)
        low, high = (step(preferring(project, **{f"{figure}_weight": weight}), "park") for weight in (0, 50_000))
        assert low.figure("gap") == high.figure("gap") == 0
        changes.append(high.figure(figure) - low.figure(figure))
    assert max(changes) <= 0
    assert min(changes) < 0


def test_the_weight_of_a_move_leaves_trains_where_they_are():
    project = step(project_of("a,P1,Line,20:00,A,,,,\nd,P2,,,,Line,05:00+1,A,"), "match").project
    project = preferring(project, unwanted_tracks=("P1", "P2"), unwanted_weight=5000)
    tracks = [tracks_of(step(preferring(project, move_weight=w), "park").project, "a.1")[0] for w in (0, 20_000)]
    assert [track in ("P1", "P2") for track in tracks] == [False, True]


IN_A_ROW = """name,kind,length_m,a_side,b_side,use,reverse
Line,track,500,open,P,line,no
P,track,250,Line,Near,platform,yes
Near,track,110,P,Far,siding,yes
Far,track,400,Near,buffer,siding,yes
"""


def test_the_weight_of_standing_in_the_way_frees_a_track_that_others_must_pass():
    calls = "a,P,Line,20:00,A,,,,\nb,P,Line,21:00,B+B,,,,\nd,P,,,,Line,05:00+1,B+B,\ne,P,,,,Line,06:00+1,A,"
    project = set_wishes(step(project_of(calls, IN_A_ROW), "match").project, [("a.1",)], (), ["P"]).report.project
    project = set_wishes(project, [("b.1", "b.2")], ["Far"], ()).report.project
    parked = (step(preferring(project, in_the_way_weight=w), "park").project for w in (0, 9000))
    assert [tracks_of(one, "a.1") for one in parked] == [["Near"], ["Far"]]


@pytest.mark.parametrize("seed", range(10))
def test_bookings_never_cross_and_keep_wishes_and_pins(seed):
    project = step(matched(seed), "park").project
    stays = [b for b in project.plan.bookings if not b.service and b.entry]
    first, last = stays[0], next(stay for stay in reversed(stays) if stay.units != stays[0].units)
    project = pin(project, [first.units], pinned=True).report.project
    project = set_wishes(project, [last.units], (), [last.track]).report.project
    again = step(preferring(project, unwanted_tracks=(first.track,), unwanted_weight=90_000), "park").project
    assert again.plan.bookings_of(first.units) == project.plan.bookings_of(first.units)
    assert last.track not in tracks_of(again, last.units[0])
    assert max(fullest_shares(again).values()) <= 1
    assert not any(booking_faults(again, b) for b in again.plan.bookings if not b.service)
    for name in ("service", "route"):
        again = step(again, name).project
    assert not project.plan.pins_broken_by(again.plan)
    assert all(
        move.destination != last.track
        for move in again.plan.moves
        if last.units[0] in move.units and last.track[0] == "S"
    )


NIGHT = "a,P1,Line,20:00,A,,,,\nb,P1,Line,21:00,B,,,,\nd,P1,,,,Line,05:00+1,A,\ne,P1,,,,Line,06:00+1,B,"


def only_sidings(project):
    trains = [(unit,) for unit in project.timetable.units]
    return set_wishes(step(project, "match").project, trains, (), ["P1", "P2"]).report.project


def test_first_in_first_out_cannot_share_a_dead_end():
    parked = step(preferring(only_sidings(project_of(NIGHT)), mixed_weight=0), "park").project
    assert len({booking.track for booking in parked.plan.bookings}) == 2


def test_closures_and_catenary_bar_a_track():
    project = project_of(NIGHT, without_catenary("S2"))
    closed = replace(project.timetable, closures=(Closure("S1", at("02:00+1"), at("02:30+1")),))
    outcome = step(only_sidings(replace(project, timetable=closed)), "park")
    assert [booking.track for booking in outcome.project.plan.bookings] == ["Wash"]
    assert outcome.figure("unparked") == 1
    assert "is not parked: on Wash it would cross" in outcome.notes[0]


def test_only_the_selected_trains_are_booked():
    project = only_sidings(project_of(NIGHT))
    first = step(project, "park", ("b.1",)).project
    assert [booking.units for booking in first.plan.bookings] == [("b.1",)]
    both = step(first, "park", ("a.1",)).project
    assert set(first.plan.bookings) < set(both.plan.bookings)
    assert all(a.track != b.track for a, b in combinations(both.plan.bookings, 2))


def test_the_scenarios_differ_and_are_recognised():
    preferences = project_of().preferences
    assert [preferences.for_scenario(scenario).scenario for scenario in Scenario] == list(Scenario)
    assert replace(preferences, mixed_weight=1).scenario is None


@pytest.mark.parametrize("seed", range(4, 9))
def test_generated_columns_and_the_dive_reach_the_best_parking_by_themselves(seed, monkeypatch):
    monkeypatch.setattr(partition.Partition, "_close", lambda *_: None)
    parking = solved(*random_problem(seed))
    assert parking.proved and parking.cost == pytest.approx(brute_force(*random_problem(seed)))


@pytest.mark.parametrize("seed", range(5))
def test_without_the_solver_no_single_block_has_a_cheaper_place(seed, monkeypatch):
    monkeypatch.setattr(partition, "solve", lambda *_, **__: Verdict.UNKNOWN)
    options, ties = random_problem(seed)
    parking = solved(options, ties)
    for option in options:
        moved = [*(other for other in parking.options if other.block != option.block), option]
        assert cost_by_playing(moved, ties) >= parking.cost
