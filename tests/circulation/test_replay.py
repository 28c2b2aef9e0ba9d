from dataclasses import replace

import pytest

from shuntbench.circulation.replay import replay
from shuntbench.model.circulation.circulation import Circulation, Formation, Goal, LineUnit, Objective
from shuntbench.model.circulation.line import Line, StationRule, Terms, TrainEnd, Trip, UnitType

# Train 1 drops b in B and turns in C as train 2, which picks b up again. Unit c runs 3 and then 4.
LINE = Line(
    (
        Trip("1", "A", 0, "B", 600, 10, 250, 10),
        Trip("1", "B", 900, "C", 1500, 10, 100, 20, next_train="2"),
        Trip("2", "C", 1800, "B", 2400, 10, 100, 20),
        Trip("2", "B", 2700, "A", 3300, 10, 250, 10),
        Trip("3", "A", 100, "B", 700, 0, 50, 10),
        Trip("4", "B", 1300, "A", 1900, 0, 50, 10),
    ),
    (UnitType("S", 2, 10, 100, 3), UnitType("L", 3, 20, 160, 4)),
    terms=Terms(cyclic=True, max_carriages=5, reuse_time=600),
)
UNITS = (LineUnit("a", "S", "A"), LineUnit("b", "L", "A"), LineUnit("c", "S", "A"))


def run(units="ab a a ba c c", fleet=UNITS, **more):
    formations = (Formation(*t.key, tuple(u.strip("-"))) for t, u in zip(LINE.trips, units.split(), strict=True))
    return Circulation(more.pop("goal", Goal()), fleet, tuple(formations), **more)


def terms(**changes):
    return replace(LINE, terms=replace(LINE.terms, **changes))


def rule(**fields):
    return replace(LINE, rules=(StationRule("B", **fields),))


def kind(**changes):
    return replace(LINE, unit_types=(replace(LINE.unit_types[0], **changes), LINE.unit_types[1]))


def test_the_figures_duties_and_stocks_of_a_sound_circulation():
    seen = replay(LINE, run())
    assert seen.faults == ()
    assert list(seen.figures.values()) == [7, 10, 220, 100, 2, 0]
    assert [trip.train for trip in seen.duties["b"]] == ["1", "2"]
    assert seen.stocks["B", "L"] == [(-1, 0), (600, 1), (2700, 0)]
    assert seen.stocks["A", "S"] == [(-1, 2), (0, 1), (100, 0), (1900, 1), (3300, 2)]


@pytest.mark.parametrize(
    ("line", "circulation", "kinds"),
    [
        (LINE, run("ba a a ba c c"), {"order"}),
        (LINE, run("ab a a ab c c"), {"order"}),
        (terms(reuse_time=0), run("ab c c bc c a"), {"order"}),
        (rule(reverses=True), run(), {"order"}),
        (rule(couple=TrainEnd.REAR), run(), {"order"}),
        (rule(uncouple=TrainEnd.NO), run(), {"rule"}),
        (rule(towards="A", couple=TrainEnd.NO), run(), {"rule"}),
        (rule(towards="C", couple=TrainEnd.NO), run(), set()),
        (terms(ordered=False), run("ba a a ab c c"), set()),
        (LINE, run("a a a a c c"), {"seats"}),
        (LINE, run("a a a a c c", goal=Goal(Objective.SHORTAGE)), set()),
        (LINE, run("ab a a ba - -"), {"empty"}),
        (LINE, run("ab a a ba c -"), {"empty", "cycle"}),
        (LINE, run("ab a a ba b c"), {"place", "time"}),
        (LINE, run("ab a a ba cc c"), {"place", "time"}),
        (terms(cyclic=False), run(fleet=(*UNITS[:2], LineUnit("c", "S", "C"))), {"place"}),
        (terms(max_carriages=4), run(), {"length"}),
        (terms(reuse_time=601), run(), {"reuse"}),
        (terms(reuse_time=85_000), run(), {"reuse", "cycle"}),
        (kind(available=1), run(), {"fleet"}),
        (LINE, run(goal=Goal(fleet_limit=6)), {"fleet"}),
        (kind(family="other"), run(), {"family"}),
        (kind(name="T"), run(), {"type", "seats"}),
        (LINE.with_pins({("1", 0): ("L", "S")}), run(), {"pin"}),
        (terms(ordered=False).with_pins({("1", 0): ("L", "S")}), run(), set()),
    ],
)
def test_damage_is_found(line, circulation, kinds):
    assert {fault.kind for fault in replay(line, circulation).faults} == kinds
