"""Rules on what trains share: room to pass, closures, facilities, through routes and drivers."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple

from shuntbench.checking.findings import ConflictKind
from shuntbench.checking.holds import Hold, holder_units
from shuntbench.checking.log import Log, Party
from shuntbench.checking.occupancy import Occupancy, Stand
from shuntbench.model.clock import FOREVER
from shuntbench.model.memo import by_identity
from shuntbench.model.opening_hours import opening_hours
from shuntbench.model.plan import Move, Service
from shuntbench.model.project import Project
from shuntbench.model.reservations import WHOLE_TRACK
from shuntbench.model.runs import Run
from shuntbench.model.station import Facility
from shuntbench.model.through_routes import through_routes
from shuntbench.model.track_row import periods
from shuntbench.model.trains import Arrival
from shuntbench.model.wording import count, listing, metres


class _Passes(NamedTuple):
    """When each hold that needs room starts, and when it and all before it have ended."""

    starts: list[int]
    ends: list[int]

    def meets(self, start: int, end: int) -> bool:
        return (place := bisect_left(self.starts, end)) > 0 and self.ends[place - 1] > start


@by_identity(400)
def _needing_room(holds: Sequence[Hold]) -> _Passes | None:
    own = [hold for hold in holds if hold.room]
    return _Passes([hold.start for hold in own], list(accumulate((hold.end for hold in own), max))) if own else None


def check_room(log: Log, occupancy: Occupancy) -> None:
    """Nothing passes through a standing train, and a reversal needs room beside those that stand."""
    for track, stands in occupancy.stands.items():
        element = log.project.station[track]
        if not (passes := _needing_room(occupancy.holds.by_element.get(track, ()))):
            continue
        hindered: dict[int, tuple[Hold, int, float, list[Stand]]] = {}
        for start, end, there in periods(s for s in stands if not s.yields and passes.meets(s.start, s.end)):
            for hold in occupancy.holds.between(track, start, end):
                taken = sum(stand.length for stand in there)
                if hold.room and not element.holds(taken + hold.room):
                    hindered.setdefault(id(hold), (hold, max(start, hold.start), taken, []))[-1].extend(there)
        for hold, time, taken, there in hindered.values():
            mover, standing = log.name(hold.by), listing(log.name(stand.units) for stand in there)
            if isinstance(hold.by, Run) and isinstance(hold.by.event, Arrival) and hold.by.event.track == track:
                when = log.project.show_time(hold.by.event.time)
                kind, text = ConflictKind.PLATFORM, f"may not arrive on {track} at {when}: it is occupied by {standing}"
            elif hold.room == WHOLE_TRACK:
                kind, text = (
                    ConflictKind.BLOCKED,
                    f"cannot pass {track} at {log.project.show_time(time)}: it is taken by {standing}",
                )
            else:
                left = f"{metres(max(0, element.length - taken))} is free beside {standing}"
                kind, text = (
                    ConflictKind.REVERSAL,
                    f"cannot reverse on {track} at {log.project.show_time(time)}: {left}",
                )
            parties: list[Party] = [hold.by, *(stand.units for stand in there)]
            timetabled = isinstance(hold.by, Run) and all(stand.calling for stand in there)
            log.add(kind, parties, track, (hold.start, hold.end), f"{mover} {text}", warning=timetabled)


def check_closures(log: Log, occupancy: Occupancy) -> None:
    for closure in log.project.timetable.closures:
        element, start, end = closure.element, closure.start, closure.end
        users: list[tuple[Party, int, int]] = [
            (h.by, h.start, h.end) for h in occupancy.holds.between(element, start, end)
        ]
        driving = {u for by, _, _ in users if isinstance(by, Move | Run) for u in holder_units(log.project, by)}
        users += [
            (stand.units, stand.start, stand.end)
            for stand in occupancy.stands.get(element, ())
            if stand.start < end and start < stand.end and not stand.yields and driving.isdisjoint(stand.units)
        ]
        for party, since, until in users:
            message = (
                f"{log.name(party)} uses {element}, which is closed from "
                f"{log.project.show_time(start)} until {log.project.show_time(end)}"
            )
            log.add(ConflictKind.CLOSURE, [party], element, (max(start, since), min(end, until)), message)


def check_facilities(log: Log) -> None:
    station = log.project.station
    services = sorted(log.project.plan.services, key=lambda service: service.start)
    facilities = [station.facility(service.track, service.service) for service in services]
    for i, (service, facility) in enumerate(zip(services, facilities, strict=True)):
        kind = ConflictKind.SERVICE
        if facility is None:
            text = f"{service.track} does not offer it"
        elif closed := _closed_for(log.project, facility, service):
            text = closed
        elif facility.capacity is not None and facility.capacity <= sum(
            f is facility and s.end > service.start for s, f in zip(services[:i], facilities, strict=False)
        ):
            kind, text = ConflictKind.CAPACITY, f"there is room for {count(facility.capacity, 'train')} at a time"
        else:
            continue
        what = f"{log.name(service.units)} cannot get '{service.service}' on {service.track}"
        span = service.start, service.end
        log.add(kind, [service.units], service.track, span, f"{what} at {log.project.show_time(service.start)}: {text}")


def _closed_for(project: Project, facility: Facility, service: Service) -> str | None:
    if not (spans := opening_hours(project.calendar, facility)):
        return "it is not offered on any of these days"
    start, end = min(spans, key=lambda span: max(span[0] - service.start, service.end - span[1]))
    if start <= service.start and service.end <= end:
        return None
    return f"it is only offered from {project.show_time(start)} until {project.show_time(end)}"


def check_through_routes(log: Log, stands: Iterable[Stand]) -> None:
    needed = log.project.rules.free_through_routes
    if not needed:
        return
    routes = through_routes(log.project.station)
    # Where the station has fewer than the rule asks for, all that it has must stay free.
    needed = min(needed, routes.free(frozenset()))
    for start, end, there in periods(stand for stand in stands if stand.track in routes.tracks):
        tracks = frozenset(stand.track for stand in there)
        if (free := routes.free(tracks)) < needed:
            cause = [stand for stand in there if routes.free(tracks - {stand.track}) > free] or there
            until = "" if end == FOREVER else f" until {log.project.show_time(end)}"
            message = (
                f"from {log.project.show_time(start)}{until} trains on {listing(stand.track for stand in cause)} leave "
                f"{count(free, 'through route')} free, of {needed} needed"
            )
            log.add(
                ConflictKind.THROUGH_ROUTES, [stand.units for stand in cause], cause[-1].track, (start, end), message
            )


def check_simultaneous(log: Log) -> None:
    if not (most := log.project.rules.simultaneous_moves):
        return
    running: list[Move] = []
    for move in sorted(log.project.plan.moves, key=lambda move: move.start):
        running = [*(other for other in running if other.end > move.start), move]
        if len(running) > most:
            allowed = f"at most {count(most, 'move')} may run at a time"
            message = f"{log.name(move)} starts at {log.project.show_time(move.start)}, but {allowed}"
            span = move.start, min(other.end for other in running)
            log.add(ConflictKind.CAPACITY, reversed(running), move.track, span, message)
