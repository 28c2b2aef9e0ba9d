import random
from dataclasses import replace
from itertools import pairwise, product

import pytest

from shuntbench.checking.checker import check
from shuntbench.jobs.control import Control
from shuntbench.model.intentions import Booking
from shuntbench.model.plan import Match
from shuntbench.model.preferences import Preferences
from shuntbench.routing.proposals import never
from shuntbench.solvers.steps.matching import match
from shuntbench.solvers.steps.matching.candidates import Candidates
from shuntbench.solvers.steps.matching.choosing import best_choice, cost_of, open_places
from tests.shared_data import STATIONS, needs_shared, real_project
from tests.yards import BALLOON, STATION, move, planned, project_of

BLOCKS_ONLY = Preferences(lifo_weight=0, direct_turn_weight=0, mixing_weight=0)
TWO_AND_TWO = """
    a,P1,Line,20:00,A,,,,
    b,P1,Line,21:00,A,,,,
    x,P1,,,,Line,05:00+1,A,
    y,P1,,,,Line,06:00+1,A,
"""


def matched(project, units=(), **weights):
    return match(replace(project, preferences=replace(project.preferences, **weights)), units, Control())


def pinned(project, *units):
    return project.with_plan(project.plan.pinning(units))


def random_day(seed):
    """Two hours between trains, so that time is never short."""
    rng, rows = random.Random(seed), []
    for n, arrives in enumerate([True, *rng.sample([True, True, False, False, False], 4)]):
        units, time = "+".join(rng.choices("AAB", k=rng.choice([1, 2, 2]))), f"{6 + 2 * n}:00"
        rows.append(f"a{n},P1,Line,{time},{units},,,," if arrives else f"d{n},P2,,,,Line,{time},{units},")
    return project_of("\n".join(rows))


def rank(project, seats):
    """Places without a unit, departures that are short, and blocks, of a seat or None for each unit."""
    empty = {(d.train, i) for d in project.timetable.departures for i in range(len(d.subtypes))} - set(seats.values())
    blocks = 0
    for arrival in project.timetable.arrivals:
        row = [seats.get(unit.id) for unit in arrival.units]
        blocks += 1 + sum(two != (one and (one[0], one[1] + 1)) for one, two in pairwise(row))
    return len(empty), len({name for name, _ in empty}), blocks


@pytest.mark.parametrize("seed", range(30))
def test_equals_brute_force_and_keeps_pins(seed):
    project = replace(random_day(seed), preferences=BLOCKS_ONLY)
    timetable = project.timetable
    options = {
        unit.id: [
            (d.train, i)
            for d in timetable.departures
            for i, subtype in enumerate(d.subtypes)
            if subtype == unit.subtype and d.time > arrival.time
        ]
        for arrival in timetable.arrivals
        for unit in arrival.units
    }
    choices = {unit: [None, *seats] for unit, seats in options.items()}
    if seed % 2 and (unit := next((unit for unit in options if options[unit]), None)):
        choices[unit] = options[unit][-1:]
        project = pinned(project.with_plan(project.plan.adding((), [Match(unit, *choices[unit][0])])), unit)
    every = (seats for seats in product(*choices.values()) if len(set(seats) - {None}) == sum(map(bool, seats)))
    best = min(rank(project, dict(zip(choices, seats, strict=True))) for seats in every)
    outcome = match(project, (), Control())
    seats = {m.unit: (m.departure, m.place) for m in outcome.project.plan.matches}
    assert all(seats.get(unit) in choices[unit] for unit in choices)
    assert rank(project, seats) == best
    assert (outcome.figure("units_lacking"), outcome.figure("blocks")) == (best[0], best[2])
    assert len(outcome.project.plan.hindrances) == best[1]
    assert outcome.figure("matching_proved")


@pytest.mark.parametrize("seed", range(10))
def test_the_weighted_cost_equals_brute_force(seed):
    rng = random.Random(seed)
    weights = Preferences(*(rng.choice([0, 100, 3000]) for _ in range(4)))
    project = replace(random_day(seed), preferences=weights)
    blocks = list(Candidates(project).listed(never))

    def value(chosen):
        empty = open_places(project, chosen)
        return len(empty), len({name for name, _ in empty}), round(sum(cost_of(b, weights) for b in chosen), 3)

    def covers(left, chosen):
        if not left:
            yield chosen
        free = set(open_places(project, chosen))
        for block in blocks if left else ():
            places = {(m.departure, m.place) for m in block.matches}
            if min(left) in block.units and left >= set(block.units) and free >= places:
                yield from covers(left - set(block.units), [*chosen, block])

    assert value(best_choice(project, blocks, 10)[0]) == min(map(value, covers(set(project.timetable.units), [])))


def test_a_train_keeps_its_order_unless_a_loop_can_turn_it():
    calls = "a,{0},Line,20:00,A+B,,,,\nx,{0},,,,Line,06:00+1,B+A,"
    for project, blocks in ((project_of(calls.format("P1")), 2), (project_of(calls.format("P"), BALLOON), 1)):
        outcome = matched(project)
        assert outcome.figure("blocks") == blocks
        assert outcome.project.matching["x"] == ("a.2", "a.1")


def test_a_platform_that_is_described_back_to_front_mirrors_the_order():
    station = STATION.replace("P2,track,250,p2,buffer", "P2,track,250,buffer,p2")
    for wanted, blocks in (("B+A", 1), ("A+B", 2)):
        project = project_of(f"a,P1,Line,20:00,A+B,,,,\nx,P2,,,,Line,06:00+1,{wanted},", station)
        assert matched(project).figure("blocks") == blocks


def test_last_in_leaves_first():
    outcome = matched(project_of(TWO_AND_TWO))
    assert outcome.project.departure_of == {"b.1": "x", "a.1": "y"}
    assert outcome.figure("first_in_first_out") == 0


@pytest.mark.parametrize(
    ("calls", "others", "weight", "figure", "light", "heavy"),
    [
        (
            "a,P1,Line,20:00,A+A,,,,\nb,P1,Line,21:00,A,,,,\nc,P1,Line,22:00,A,,,,\n"
            "x,P2,,,,Line,23:00,A+A,\ny,P2,,,,Line,05:00+1,A,\nz,P2,,,,Line,06:00+1,A,",
            {"lifo_weight": 3000, "direct_turn_weight": 0},
            "block_weight",
            "blocks",
            4,
            3,
        ),
        (
            "a,P1,Line,20:00,A,,,,\nb,P2,Line,20:25,A,,,,\nx,P1,,,,Line,20:40,A,\ny,P1,,,,Line,06:00+1,A,",
            {"direct_turn_weight": 0},
            "lifo_weight",
            "first_in_first_out",
            1,
            0,
        ),
        (
            "a,P1,Line,20:00,A,,,,\nb,P2,Line,20:05,A,,,,\nt,P2,Line,20:15,D,Line,20:18,D,\n"
            "x,P2,,,,Line,20:55,A,\ny,P1,,,,Line,06:00+1,A,",
            {},
            "direct_turn_weight",
            "direct_turns",
            0,
            1,
        ),
        ("a,P1,Line,20:00,A+B,,,,\nx,P2,,,,Line,06:00+1,A+B,", {}, "mixing_weight", "mixed_blocks", 1, 0),
    ],
)
def test_each_weight_moves_its_figure(calls, others, weight, figure, light, heavy):
    project = project_of(calls)
    assert [matched(project, **others, **{weight: w}).figure(figure) for w in (0, 100_000)] == [light, heavy]


def test_a_service_needs_its_time():
    calls = "a,P1,Line,20:00,A,,,,wash 60\nx,P1,,,,Line,{},A,"
    assert matched(project_of(calls.format("22:00"))).project.departure_of == {"a.1": "x"}
    late = matched(project_of(calls.format("21:00")))
    assert not late.project.plan.matches
    assert late.notes[0].startswith("x at 21:00 lacks A: a needs 1 h")


def test_stock_and_units_that_run_on_take_part():
    project = project_of(
        "t,P1,Line,20:00,A,Line,20:15,A+B,\nu,P2,Line,21:00,A+A,Line,21:10,A,\nx,P1,,,,Line,23:00,A,",
        stock="train,track,composition\ns,S1,B",
    )
    after = matched(project).project
    assert all(all(units) for units in after.matching.values())
    assert after.timetable.source_of[after.matching["x"][0]].train == "u"


def test_an_unbalanced_timetable_says_what_lacks_and_matches_the_rest():
    outcome = matched(project_of(TWO_AND_TWO + "z,P2,,,,Line,07:00+1,A+A,\nd,P2,,,,Line,08:00+1,D,"))
    assert outcome.project.departure_of.keys() == {"a.1", "b.1"}
    assert [(h.departure, h.reason) for h in outcome.project.plan.hindrances] == [
        ("z", "by then the timetable takes 4 units of A and brings only 2"),
        ("d", "no D is left at the station before then"),
    ]
    assert outcome.notes[0].startswith("z at 07:00 +1 lacks A+A: by then")
    assert matched(outcome.project).project == outcome.project


def test_an_infeasible_pin_is_named_and_kept():
    project = project_of(TWO_AND_TWO + "c,P1,Line,04:59+1,A,,,,\nz,P2,,,,Line,05:02+1,A,")
    outcome = matched(pinned(planned(project, z="c.1"), "c.1"))
    assert outcome.notes[0].startswith("c is pinned to z at 05:02 +1, but it needs ")
    assert outcome.project.departure_of == {"c.1": "z", "b.1": "x", "a.1": "y"}


def test_a_pin_that_robs_a_departure_is_named():
    project = project_of(TWO_AND_TWO.replace("21:00", "05:30+1"))
    assert matched(pinned(planned(project, y="a.1"), "a.1")).notes == ("x at 05:00 +1 lacks A: a is pinned otherwise.",)


def test_trains_with_moves_keep_their_match_unless_selected():
    project = project_of(TWO_AND_TWO)
    project = planned(project, move(project, "a.1", "P1", "S1", "20:05"), x="a.1")
    booking = Booking(("a.1",), "S1", 0, 1)
    project = project.with_plan(replace(project.plan, bookings=(booking,)))
    after = matched(project).project
    assert (after.departure_of, after.plan.moves) == ({"a.1": "x", "b.1": "y"}, project.plan.moves)
    assert after.plan.bookings == (booking,)
    anew = matched(project, ("a.1",)).project
    assert (anew.departure_of, anew.plan.moves, anew.plan.bookings) == ({"a.1": "y"}, (), ())


def test_without_time_there_is_still_a_matching():
    outcome = match(project_of(TWO_AND_TWO), (), Control(seconds=0))
    assert len(outcome.project.plan.matches) == 2
    assert not outcome.figure("matching_proved")


@needs_shared
@pytest.mark.parametrize("name", [*STATIONS, "zwolle-tight", "binckhorst"])
def test_real_timetables_are_matched_in_full(name):
    outcome = matched(real_project(name))
    assert outcome.notes == ()
    # A train that leaves from the platform on which it came is not served until the later steps.
    assert {conflict.kind for conflict in check(outcome.project).conflicts} <= {"service"}
    assert not any(task.is_departure for task in check(outcome.project).open_tasks)
