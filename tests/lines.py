"""Made-up lines. `python -m tests.lines` writes the tables of the example Den Helder-Nijmegen."""

import csv
import math
import random
from dataclasses import replace

from shuntbench.formats.examples import RESOURCES
from shuntbench.model.circulation.line import Line, StationRule, Terms, TrainEnd, Trip, UnitType
from shuntbench.model.clock import show_time

STATIONS = ("Den Helder", "Alkmaar", "Amsterdam", "Utrecht", "Arnhem", "Nijmegen")
KM = (42, 39, 39, 57, 19)
MINUTES = (35, 32, 27, 35, 13)
DWELL = (8, 3, 3, 4)
TYPES = (UnitType("Unit3", 3, 35, 166, 4, length=64), UnitType("Unit4", 4, 59, 224, 5, length=85))
RULES = (
    StationRule("Den Helder", reverses=True),
    StationRule("Alkmaar", "Amsterdam", TrainEnd.FRONT, TrainEnd.NO),
    StationRule("Alkmaar", "Den Helder", TrainEnd.NO, TrainEnd.REAR),
    StationRule("Amsterdam", "", TrainEnd.NO, TrainEnd.NO),
    StationRule("Utrecht", "", TrainEnd.NO, TrainEnd.NO),
    StationRule("Arnhem", "", TrainEnd.NO, TrainEnd.NO, reverses=True),
    StationRule("Nijmegen", reverses=True),
)


def _demand(rng, stage, southward, time):
    """Commuters head for Amsterdam in the morning, and away from it in a lower but longer evening peak."""
    hour, inward = time / 3600, (stage < 2) == southward
    morning = (1.0 if inward else 0.6) * math.exp(-(((hour - 7.9) / 0.95) ** 2))
    evening = (0.5 if inward else 0.8) * math.exp(-(((hour - 17.2) / 1.4) ** 2))
    base = 0.34 if 6.5 < hour < 20 else 0.2
    second = (300, 560, 600, 540, 380)[stage] * (base + 0.75 * (morning + evening)) * rng.uniform(0.85, 1.15)
    return min(round(second * rng.uniform(0.13, 0.22)), 150), min(round(second), 660)


def long_line(seed=0):
    """Twelve trains, each back after six hours, give a train every half hour in both directions."""
    rng, trips, runs = random.Random(seed), [], 36
    for southward in (True, False):
        for run in range(runs):
            number, time = 3001 + 2 * run + (not southward), (5 * 60 + 30 * run + (4 if southward else 3)) * 60
            stages = range(5) if southward else range(4, -1, -1)
            for stage in stages:
                ends = STATIONS[stage : stage + 2][:: 1 if southward else -1]
                arrival = time + 60 * MINUTES[stage]
                demand = _demand(rng, stage, southward, (time + arrival) / 2)
                trips.append(Trip(str(number), ends[0], time, ends[1], arrival, *demand, KM[stage]))
                if stage != stages[-1]:
                    time = arrival + 60 * DWELL[stage - (not southward)]
            if run + 6 < runs:
                trips[-1] = replace(trips[-1], next_train=str(number + (13 if southward else 11)))
    return Line(tuple(trips), TYPES, RULES, Terms(max_carriages=12, reuse_time=1800))


def shuttle(**terms):
    """Two trains from West by Mid to East and back, twice, with a peak in the morning and another in the evening."""
    trips = []
    for train, start, seats in (("1", 6, 240), ("2", 7, 330), ("3", 16, 300), ("4", 17, 90)):
        for way, (*ends, wanted) in enumerate(
            (("West", "Mid", seats), ("Mid", "East", 90), ("East", "Mid", 150), ("Mid", "West", 400 - seats))
        ):
            time, number = start * 3600 + way * 2700, train if way < 2 else f"1{train}"
            turn = f"1{train}" if way == 1 else ""
            trips.append(Trip(number, ends[0], time, ends[1], time + 1500, 10, wanted, 30, next_train=turn))
    types = (UnitType("S", 2, 10, 100, 3, length=45), UnitType("L", 3, 20, 160, 4, length=66))
    return Line(tuple(trips), types, terms=Terms(**{"max_carriages": 9, **terms}))


def tiny_line(seed, *, ordered):
    """Five trips or so, with every kind of rule, for brute force."""
    rng, trips = random.Random(seed), []
    types = (
        UnitType("S", 2, 10, 100, rng.choice((2, 2.5)), rng.choice((None, None, None, 2))),
        UnitType("L", 3, 30, 140, 4, family=rng.choice(("", "", "", "other"))),
    )
    cyclic = rng.random() < 0.4
    for number, length in enumerate(rng.choice(((2, 2), (4,)) if cyclic else ((3, 2), (2, 2, 1), (4, 1)))):
        place, time = rng.choice("ABC"), rng.randrange(6) * 600
        path = [place]
        for _ in range(length):
            path.append(path[0] if cyclic and len(path) == length else rng.choice([s for s in "ABC" if s != path[-1]]))
        for origin, destination in zip(path, path[1:], strict=False):  # noqa: RUF007
            arrival = time + rng.choice((600, 1200, 1200, 85_800 if cyclic else 1800))
            pinned = rng.choice((("S", "S"), ("L",))) if rng.random() < 0.08 else ()
            demand = rng.choice((0, 10, 25, 35)), rng.choice((60, 120, 190, 230, 270))
            trips.append(Trip(f"t{number}", origin, time, destination, arrival, *demand, rng.choice((7, 12.5, 20))))
            trips[-1] = replace(trips[-1], pinned=pinned, max_carriages=rng.choice((None, None, None, 6)))
            time = arrival + rng.choice((0, 600, 1800))
    ends = (*TrainEnd, TrainEnd.FRONT, TrainEnd.REAR)
    rules = {
        (trip.origin, towards): StationRule(
            trip.origin, towards, rng.choice(ends), rng.choice(ends), rng.choice((None, True, False))
        )
        for trip in trips
        for towards in ("", trip.destination)
        if rng.random() < 0.4
    }
    peak_end = 3600 if not cyclic and rng.random() < 0.15 else None
    terms = Terms(ordered, cyclic, 7, rng.choice((0, 0, 900)), peak_end)
    return Line(tuple(trips), types, tuple(rules.values()), terms)


def example_tables():
    line = long_line()
    trips = [("train", "from", "departure", "to", "arrival", "first_class", "second_class", "km", "next_train")]
    for t in line.trips:
        ends = t.origin, show_time(t.departure), t.destination, show_time(t.arrival)
        trips.append((t.train, *ends, t.first_class, t.second_class, t.km, t.next_train))
    types = [("type", "carriages", "first_class_seats", "second_class_seats", "cost", "length_m")]
    types += [(k.name, k.carriages, k.first_class, k.second_class, k.cost, k.length) for k in line.unit_types]
    rules = [("station", "towards", "couple", "uncouple", "reverses")]
    rules += [(r.station, r.towards, r.couple, r.uncouple, "yes" if r.reverses else "") for r in line.rules]
    return {"stages": trips, "unit_types": types, "station_rules": rules}


if __name__ == "__main__":
    for name, rows in example_tables().items():
        with (RESOURCES / f"examples/line/{name}.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file, lineterminator="\n").writerows(rows)
