"""Tasks and people for the tests of the crew. Only the crew's part of these plans makes sense."""

import random
from dataclasses import replace
from functools import cache

from shuntbench.model.assignments import assigning
from shuntbench.model.crew import Person, Role
from shuntbench.model.plan import Move, Split, Step
from tests.yards import at, move, planned, project_of

TRACKS = ("P1", "P2", "S1", "S2", "Wash")
DRIVER, SHUNTER, BOTH = (Role.DRIVER,), (Role.SHUNTER,), tuple(Role)


@cache
def yard():
    return project_of("\n".join(f"t{n},P1,Line,00:{n:02},A+A,,,," for n in range(60)))


def trip(n, origin, destination, start, seconds=120):
    start = at(start)
    return Move((f"t{n}.1", f"t{n}.2"), (Step(origin, start, start + 1), Step(destination, start + 1, start + seconds)))


def split(n, track, start):
    return Split(track, at(start), at(start) + 120, ((f"t{n}.1",), (f"t{n}.2",)))


def person(name, start="08:00", end="16:00", roles=DRIVER, breaks=()):
    return Person(name, roles, at(start), at(end), tuple((at(a), at(b)) for a, b in breaks))


def staffed(people, crew=(), called_in=(), **rules):
    """`people` gives each task's person, or None."""
    plan = assigning(replace(yard().plan.with_activities(people), called_in=tuple(called_in)), people)
    return replace(yard(), plan=plan, crew=tuple(crew), rules=replace(yard().rules, **rules))


def random_day(seed, size, listed, span=3000):
    """Shifts and stretches are short, so that every rule binds in a few tasks."""
    rng, tasks, crew = random.Random(seed), [], []
    for n in range(size):
        start, (origin, destination) = 3600 + rng.randrange(span), rng.sample(TRACKS, 2)
        moves = rng.random() < 0.8
        tasks.append(trip(n, origin, destination, start, rng.randint(30, 300)) if moves else split(n, origin, start))
    for n in range(listed):
        start = 3300 + rng.randrange(span // 2)
        rest = start + rng.randrange(1200)
        breaks = [(rest, rest + 300)] * (rng.random() < 0.7)
        crew.append(person(f"p{n}", start, start + 2400, rng.choice([DRIVER, DRIVER, SHUNTER, BOTH, BOTH]), breaks))
    rules = {"longest_shift": rng.choice([1500, 2400]), "longest_stretch": rng.choice([600, 1000]), "break_time": 300}
    return staffed(dict.fromkeys(tasks), crew, **rules)


def night(crew=None):
    """Two trains that are parked and brought back, validly. Ann has every move, and Bo none."""
    calls = "a,P1,Line,20:00,A,,,,\nb,P2,Line,20:30,B,,,,\nx,P1,,,,Line,23:00,A,\ny,P2,,,,Line,23:30,B,"
    project = project_of(calls)
    legs = ("a.1", "P1", "S1", "20:05"), ("b.1", "P2", "S2", "20:35"), ("a.1", "S1", "P1", "22:40")
    moves = [move(project, *leg) for leg in (*legs, ("b.1", "S2", "P2", "23:10"))]
    project = planned(project, *moves, x="a.1", y="b.1")
    crew = (person("Ann", "19:00", "23:59"), person("Bo", "19:00", "23:59")) if crew is None else crew
    return replace(project, crew=crew, plan=assigning(project.plan, dict.fromkeys(moves, "Ann" if crew else None)))
