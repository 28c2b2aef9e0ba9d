"""More metres of train than of standing room."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby, pairwise

from shuntbench.analysis.impossible.finding import Cause, Impossibility, about
from shuntbench.checking.plain_calls import LONGEST_CALL
from shuntbench.model.clock import FOREVER
from shuntbench.model.project import Project
from shuntbench.model.trains import Arrival
from shuntbench.model.wording import metres


def overflows(project: Project) -> Iterator[Impossibility]:
    """A train under way needs no room, so the checker lets an excess last as long as the longest move."""
    timetable, passing = project.timetable, _passing(project)
    change: dict[int, float] = defaultdict(float)
    for source in timetable.sources:
        change[timetable.time_of(source)] += project.length(tuple(u.id for u in source.units if u.id not in passing))
    for departure in timetable.departures:
        places = zip(departure.subtypes, timetable.fixed_places[departure.train], strict=True)
        if departure.leaves:
            change[departure.time] -= sum(project.subtypes[name].length for name, unit in places if unit not in passing)
    tracks, present, periods = _standing_tracks(project), 0.0, []
    moments = {*change, FOREVER, *(time for closure in timetable.closures for time in (closure.start, closure.end))}
    for start, end in pairwise(sorted(moments)):
        present += change[start]
        closed = {closure.element for closure in timetable.closures if closure.start <= start < closure.end}
        room = sum(project.station[t].length for t, until in tracks.items() if start < until and t not in closed)
        periods.append((present - room, start, end, present, room))
    for over, group in groupby(periods, key=lambda period: period[0] > 0.001):
        spell = list(group)
        if over and spell[-1][2] - spell[0][1] > project.longest_move:
            _, time, _, present, room = max(spell, key=lambda period: period[0])
            message = (
                f"there are {metres(present)} of train at {project.show_time(time)}, "
                f"and only {metres(room)} to stand on; "
                f"room is short from {project.show_time(spell[0][1])}"
            )
            message += f" until {project.show_time(spell[-1][2])}" * (spell[-1][2] < FOREVER)
            last = [source for source in timetable.sources if spell[0][1] <= timetable.time_of(source) <= time]
            units = (unit.id for source in last for unit in source.units if unit.id not in passing)
            yield about(project, Cause.ROOM, message, time, "", units)


def _passing(project: Project) -> set[str]:
    """The units that only call. Where those crowd each other, it is a warning about the timetable."""
    timetable = project.timetable
    return {
        unit
        for unit, name in timetable.fixed_units.items()
        if timetable.departure[name].time - timetable.time_of(timetable.source_of[unit]) <= LONGEST_CALL
    }


def _standing_tracks(project: Project) -> dict[str, int]:
    """Until when a train might stand on each track. The timetable may put one where the rules would not park it."""
    timetable, station = project.timetable, project.station
    tracks = {t.name: FOREVER for t in station.tracks if project.allows_standing(t.name) or station.services_on(t.name)}
    tracks |= {stock.track: FOREVER for stock in timetable.stock}
    tracks |= {departure.track: FOREVER for departure in timetable.departures if not departure.leaves}
    arrivals: dict[str, list[Arrival]] = {}
    for arrival in timetable.arrivals:
        arrivals.setdefault(arrival.track, []).append(arrival)
    for departure in timetable.departures:
        if any(arrival.time <= departure.time for arrival in arrivals.get(departure.track, ())):
            tracks[departure.track] = max(departure.time, tracks.get(departure.track, 0))
    return tracks
