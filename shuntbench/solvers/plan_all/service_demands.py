"""The moves that the services force: onto the tracks that offer them, and off those again."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from shuntbench.analysis.impossible.services import deadlines_of
from shuntbench.model.clock import FOREVER
from shuntbench.model.project import Project
from shuntbench.model.station import LENGTH_SLACK
from shuntbench.solvers.plan_all.demands import Demands, ForcedMove, moving_types
from shuntbench.solvers.plan_all.ties import joined


class _Visit(NamedTuple):
    """A unit must move between these times."""

    first: int
    last: int
    length: float
    type: str


def service_demands(project: Project) -> Demands:
    station, timetable = project.station, project.timetable
    deadlines, types = deadlines_of(project), moving_types(project)
    hosts = {s: [t.name for t in station.tracks if s in station.services_on(t.name)] for s in station.services}
    off, onto = list[ForcedMove](), list[ForcedMove]()
    # One visit may do for all the services that share a track.
    for tracks in joined(filter(None, hosts.values())):
        services = {service for track in tracks for service in station.services_on(track)}
        leave_from_here = {subtype for d in timetable.departures if d.track in tracks for subtype in d.subtypes}
        coming, going = [], []
        for unit in timetable.units.values():
            if needs := [need.duration for need in unit.needs if need.service in services]:
                source, length = timetable.source_of[unit.id], project.subtypes[unit.subtype].length
                visit = _Visit(timetable.time_of(source), deadlines[unit.id], length, types[unit.subtype])
                if source.track not in tracks:
                    coming.append(visit)
                if visit.last < FOREVER and unit.subtype not in leave_from_here:
                    going.append(visit._replace(first=visit.first + max(needs)))
        room = max(station[track].length for track in tracks) + LENGTH_SLACK
        off += _trainloads(going, tracks, room)
        onto += _trainloads(coming, tracks, room)
    return Demands(off, onto)


def _trainloads(visits: Sequence[_Visit], tracks: tuple[str, ...], room: float) -> Iterator[ForcedMove]:
    """A train is of one type and fits its track. Counted from the last unit, since none moves before it has come."""
    lengths: dict[str, float] = defaultdict(float)
    trains: dict[str, int] = defaultdict(int)
    last = max((visit.last for visit in visits), default=0)
    for visit in sorted(visits, reverse=True):
        lengths[visit.type] += visit.length
        if lengths[visit.type] > trains[visit.type] * room:
            trains[visit.type] += 1
            yield ForcedMove(tracks, visit.first, last, frozenset([visit.type]))
