"""More moves to or from a track than the way out of it can carry."""

from collections import defaultdict
from collections.abc import Iterator
from math import ceil
from typing import NamedTuple

from shuntbench.analysis.impossible.finding import Cause, Impossibility, about
from shuntbench.analysis.impossible.least_times import LeastTimes
from shuntbench.checking.plain_calls import plain_calls
from shuntbench.model.clock import FOREVER
from shuntbench.model.project import Project
from shuntbench.model.runs import runs_of
from shuntbench.model.station import ENDS, LENGTH_SLACK, Element
from shuntbench.model.timing import couple_time
from shuntbench.model.trains import Arrival, Departure
from shuntbench.model.wording import count, listing

_LONGEST_RUSH = 60
"""How many trains in a row are looked at together."""
_Event = Arrival | Departure


class _Rush(NamedTuple):
    excess: int
    moves: int
    events: list[_Event]


def _subtypes(event: _Event) -> tuple[str, ...]:
    return tuple(unit.subtype for unit in event.units) if isinstance(event, Arrival) else event.subtypes


def jams(project: Project, times: LeastTimes) -> Iterator[Impossibility]:
    timetable, rules, calls = project.timetable, project.rules, plain_calls(runs_of(project))
    by_track: dict[str, list[_Event]] = defaultdict(list)
    every: list[_Event] = [*timetable.arrivals, *(departure for departure in timetable.departures if departure.leaves)]
    for event in sorted(every, key=lambda event: event.time):
        if event.train not in calls:
            by_track[event.track].append(event)
    for name, events in by_track.items():
        track, subtypes = project.station[name], {subtype for event in events for subtype in _subtypes(event)}
        ways = [way for way in track.a_side + track.b_side if way not in ENDS]
        # Two moves need no headway if they share a unit, but that takes a coupling in between.
        gap = min(project.headways.shortest, *(couple_time(rules, [project.subtypes[subtype]]) for subtype in subtypes))
        gap += min(times.shortest_move(subtype, name) for subtype in subtypes) if rules.hold_whole_route else 0
        lanes = len(ways) if rules.hold_whole_route else 1
        if not (ways and 0 < gap < FOREVER):
            continue
        for kind in (Arrival, Departure):
            if rush := _worst_rush(project, track, events, kind, gap, lanes):
                first, last, coming = rush.events[0].time, rush.events[-1].time, kind is Arrival
                message = (
                    f"{len(rush.events)} trains {'arrive on' if coming else 'leave from'} {name} between "
                    f"{project.show_time(first)} and {project.show_time(last)}, "
                    f"which takes at least {count(rush.moves, 'move')} over "
                    f"{listing(ways, 'or')}; at {gap} s each there is time for {rush.moves - rush.excess}"
                )
                units = (unit.id for event in rush.events if isinstance(event, Arrival) for unit in event.units)
                departures = (event.train for event in rush.events if not coming)
                yield about(project, Cause.THROAT, message, first, name, units, departures)


def _worst_rush(
    project: Project, track: Element, events: list[_Event], kind: type, gap: int, lanes: int
) -> _Rush | None:
    """The units of these trains form trains of one type that fit the track. Each of those is a move, unless it
    stands on the track at the edge of the span, or is a timetabled train of the other `kind`.
    """
    fleet, room = project.subtypes, track.length + LENGTH_SLACK
    one_type = any(len({fleet[name].type for name in _subtypes(event)}) > 1 for event in events)
    worst = None
    for i, first in enumerate(events):
        if not isinstance(first, kind):
            continue
        lengths: dict[str, float] = defaultdict(float)
        shortest, own = room, []
        others = sum(event.time == first.time for event in events[max(0, i - _LONGEST_RUSH) : i])
        span = events[i : i + _LONGEST_RUSH]
        for j, event in enumerate(span, i + 1):
            if isinstance(event, kind):
                own.append(event)
                for subtype in map(fleet.__getitem__, _subtypes(event)):
                    lengths["" if one_type else subtype.type] += min(subtype.length, track.length)
                    shortest = min(shortest, subtype.length)
            else:
                others += 1
            if j < len(events) and events[j].time == event.time:
                continue
            moves = sum(ceil(length / room) for length in lengths.values()) - int(room // shortest) - others
            excess = moves - lanes * ((event.time - first.time) // gap + 1)
            if excess > (worst.excess if worst else 0):
                worst = _Rush(excess, moves, list(own))
    return worst
