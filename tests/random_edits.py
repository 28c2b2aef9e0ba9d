"""Any change that a planner can make by hand, at random."""

from dataclasses import replace

from shuntbench.checking.checker import check
from shuntbench.editing import edit, regrouping, rematching, servicing, shifting, variants
from shuntbench.editing.relocating import relocate, send_on
from shuntbench.model.errors import InputError
from shuntbench.model.refitting import refitted
from shuntbench.model.timetable import Closure


def pick(rng, items):
    if not (items := list(items)):
        raise InputError("there is nothing to choose from")
    return rng.choice(items)


def plan_edit(project, rng):
    """Raises InputError where the window would refuse."""
    stands = [stand for stand in check(project).occupancy.all_stands() if not stand.calling]
    stand, other, track = pick(rng, stands), pick(rng, stands), pick(rng, project.station.tracks).name
    time = rng.randint(stand.start, max(stand.start, min(stand.end, project.timetable.end)))

    def shift():
        step = pick(rng, project.plan.activities)
        return shifting.shift(project, step, shifting.snapped(project, step, step.start + rng.randint(-3000, 3000)))

    def rematch():
        return rematching.rematch(project, [stand.units], pick(rng, project.timetable.departures).train)

    return rng.choice(
        [
            lambda: relocate(project, stand, track),
            lambda: relocate(project, stand, track),
            lambda: relocate(project, stand, track, time),
            lambda: send_on(project, stand, track),
            shift,
            shift,
            rematch,
            lambda: rematching.swap(project, stand.units, other.units),
            lambda: rematching.unmatch(project, [stand.units]),
            lambda: regrouping.split(project, stand, time),
            lambda: regrouping.couple(project, [stand, other], time),
            lambda: servicing.add_service(project, stand, pick(rng, project.station.services), time),
            lambda: servicing.remove_service(project, pick(rng, project.plan.services)),
            lambda: edit.unplan(project, [stand.units]),
            lambda: edit.pin(project, [stand.units], pinned=rng.random() < 0.4),
        ]
    )()


def inputs_edit(project, rng):
    whole = project.whole_timetable
    arrival, departure = pick(rng, whole.arrivals), pick(rng, whole.departures)
    element = pick(rng, project.station.elements).name

    def with_timetable(**parts):
        return refitted(project, timetable=replace(whole, **parts))

    def changed(items, old, **values):
        return tuple(replace(item, **values) if item is old else item for item in items)

    return rng.choice(
        [
            lambda: with_timetable(arrivals=tuple(a for a in whole.arrivals if a is not arrival)),
            lambda: with_timetable(departures=tuple(d for d in whole.departures if d is not departure)),
            lambda: with_timetable(arrivals=changed(whole.arrivals, arrival, time=arrival.time + 1200)),
            lambda: with_timetable(departures=changed(whole.departures, departure, track=element)),
            lambda: with_timetable(closures=(*whole.closures, Closure(element, arrival.time, arrival.time + 3600))),
            lambda: refitted(project, fleet=project.fleet[:-1] if len(project.fleet) > 2 else project.fleet[::-1]),
            lambda: replace(project, rules=replace(project.rules, headway=rng.randrange(400))),
            lambda: variants.saved_as(project, variants.free_name(project)),
            lambda: variants.switched_to(project, pick(rng, project.variants).name),
        ]
    )()
