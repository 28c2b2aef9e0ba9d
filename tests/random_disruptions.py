"""Seeded disruptions of a planned day."""

from shuntbench.model.timetable import Closure
from shuntbench.solvers.repair.disruptions import Cancellation, Delay, PlatformChange, Recomposition

KINDS = ("late", "early", "leaves late", "cancelled", "leaves not", "arrives as", "leaves as", "platform", "closed")


def random_disruption(project, kind, rng):
    """Also gives the time at which it becomes known, which is never after it takes effect."""
    timetable, notice = project.timetable, rng.choice([0, 600, 3600])
    arrival = rng.choice([a for a in timetable.arrivals if a.train not in timetable.departure])
    coming = {a.train for a in timetable.arrivals}
    departure = rng.choice([d for d in timetable.departures if d.train not in coming])

    def other(subtypes):
        alike = [s.name for s in project.fleet if s.type == project.subtypes[subtypes[0]].type]
        return rng.choice([subtypes[:1], (rng.choice(alike),), (subtypes[0], rng.choice(alike))])

    if kind == "closed":
        move = rng.choice(project.plan.moves)
        closure = Closure(rng.choice(move.route[1:]), move.start - 60, move.end + rng.choice([600, 7200]))
        return closure, closure.start - notice
    platforms = sorted({event.track for event in (*timetable.arrivals, *timetable.departures) if event.line})
    disruption, time = {
        "late": (Delay(arrival.train, 60 * rng.choice([5, 20, 45])), arrival.time),
        "early": (Delay(arrival.train, -600), arrival.time - 900),
        "leaves late": (Delay(departure.train, 60 * rng.choice([5, 20, 45])), departure.time),
        "cancelled": (Cancellation(arrival.train), arrival.time),
        "leaves not": (Cancellation(departure.train), departure.time),
        "arrives as": (Recomposition(arrival.train, other(tuple(u.subtype for u in arrival.units))), arrival.time),
        "leaves as": (Recomposition(departure.train, other(departure.subtypes), True), departure.time - 3600),
        "platform": (PlatformChange(arrival.train, rng.choice(platforms or [arrival.track])), arrival.time - 300),
    }[kind]
    return disruption, time - notice
