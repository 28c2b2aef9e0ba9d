"""Rules on where trains stand, beyond the order and room on one track."""

from collections.abc import Iterable, Iterator

from shuntbench.checking.findings import ConflictKind
from shuntbench.checking.log import Log
from shuntbench.checking.occupancy import Occupancy, Stand
from shuntbench.model.clock import FOREVER
from shuntbench.model.intentions import PARKING_TIME
from shuntbench.model.project import Project
from shuntbench.model.reservations import joins_row_at
from shuntbench.model.station import LENGTH_SLACK
from shuntbench.model.track_row import entered_by, merged, periods
from shuntbench.model.wording import listing


def check_standing_room(log: Log, occupancy: Occupancy) -> None:
    """Trains that take turns to drive about, since the tracks cannot hold them all, are parked on their way."""
    project, longest = log.project, log.project.longest_move
    spans = [(move.start, joins_row_at(project.rules, move)) for move in project.plan.moves]
    stops = list(_stops(project, occupancy))
    for first, last in merged([*spans, *((stand.start, stand.end) for stand in stops)]):
        if last - first <= longest:
            continue
        moving = [stand for stand in [*_drives(project), *stops] if first <= stand.start <= last]
        for start, end in merged(_without_room(project, occupancy, moving)):
            if end - start > longest:
                trains = [stand for stand in moving if stand.start < end and start < stand.end]
                message = (
                    f"from {project.show_time(start)} until {project.show_time(end)} there is no room for "
                    f"{listing(log.name(stand.units) for stand in trains)} to stand; driving about is no way to park"
                )
                log.add(
                    ConflictKind.STANDING, [stand.units for stand in trains], trains[0].track, (start, end), message
                )


def _has_room(project: Project, track: str) -> bool:
    return project.is_for_parking(track) or bool(project.station.services_on(track))


def _drives(project: Project) -> Iterator[Stand]:
    """Each move as a stand, until its train joins the row on its destination."""
    for move in project.plan.moves:
        if (end := joins_row_at(project.rules, move)) > move.start:
            yield Stand(move.track, move.units, 0, (), move.start, end)


def _stops(project: Project, occupancy: Occupancy) -> Iterator[Stand]:
    """The stops that shunted trains make where no train may stand."""
    for track, stands in occupancy.stands.items():
        if not _has_room(project, track):
            stops = (
                stand for stand in stands if entered_by(stand.ranks[0]) and stand.end < FOREVER and not stand.yields
            )
            yield from (stand for stand in stops if not stand.calling and project.plan.of_units(stand.units))


def _without_room(project: Project, occupancy: Occupancy, moving: list[Stand]) -> Iterator[tuple[int, int]]:
    """When the trains under way are longer than all the standing room that is free."""
    tracks = {track.name: track.length for track in project.station.tracks if _has_room(project, track.name)}
    parked = [s for track in tracks for s in occupancy.stands.get(track, ()) if not s.calling and not s.yields]
    closed = [
        Stand(track, (), tracks[track], (), start, end)
        for track in tracks
        for start, end in merged((c.start, c.end) for c in project.timetable.closures if c.element == track)
    ]
    driving = [stand._replace(length=project.length(stand.units)) for stand in moving]
    first, last = min(stand.start for stand in moving), max(stand.end for stand in moving)
    room = sum(tracks.values()) + LENGTH_SLACK
    for start, end, there in periods([*parked, *closed, *driving]):
        if first <= start and end <= last and sum(s.length for s in there) > room:
            yield start, end


def check_wishes(log: Log, stands: Iterable[Stand]) -> None:
    """Warn of each train on a track that the planner has ruled out for it."""
    project = log.project
    wishes = {wish.unit: wish for wish in project.plan.wishes}
    for stand in stands:
        own, track = [wishes[unit] for unit in stand.units if unit in wishes], stand.track
        forbidden = any(track in wish.forbidden for wish in own)
        if not forbidden and all(track in wish.allowed for wish in own if wish.allowed):
            continue
        served = [s.end for s in project.plan.services if s.track == track and not set(s.units).isdisjoint(stand.units)]
        since = max([stand.start, *(end for end in served if end <= stand.end and not forbidden)])
        # A train cannot help being where it arrives, departs or is served, but it need not be parked there.
        ends = [project.timetable.source_of[unit].track for unit in stand.units]
        ends += [departure.track for departure in project.departures_of(stand.units)]
        if (track in ends or since > stand.start) and stand.end - since <= PARKING_TIME:
            continue
        why = "which is forbidden for it" if forbidden else "which is not among the tracks allowed for it"
        message = f"{log.name(stand.units)} stands on {track} from {project.show_time(stand.start)}, {why}"
        log.add(ConflictKind.STANDING, [stand.units], track, (stand.start, stand.end), message, warning=True)
