"""The activities that a search can give a train next, each with the train as it then stands."""

from collections.abc import Sequence
from dataclasses import replace

from shuntbench.checking.occupancy import LooseTrain, Stand
from shuntbench.model.fleet import Need, must_precede
from shuntbench.model.plan import Coupling, Move, Service, Split, Units, units_of
from shuntbench.model.project import Project
from shuntbench.model.reservations import entry_after, joins_row_at
from shuntbench.model.station import Side
from shuntbench.model.timing import couple_time, least_stay, service_time, split_time
from shuntbench.model.track_row import ranks_on_entering
from shuntbench.routing.availability import Availability
from shuntbench.routing.berths import Berth
from shuntbench.routing.windows import Windows, clip


def stand_of(availability: Availability, train: LooseTrain, end: int, side: Side | None = None) -> Stand:
    return Stand(
        train.track, train.units, availability.project.length(train.units), train.ranks, train.since, end, side
    )


def ready_to_leave(project: Project, train: LooseTrain, side: Side) -> int:
    """The first second at which a move can take the train away by this side."""
    stay = least_stay(project.rules, project.profile(train.units), train.entry, side, True)
    return max(train.ready, train.entry.time + stay)


def may_wait(project: Project, train: LooseTrain, *, served: bool) -> bool:
    """Where trains may not stand, only those wait that were there at the start or have been `served` there."""
    return served or train.entry.side is None or project.allows_standing(train.track)


def exits_of(project: Project, train: LooseTrain, berth: Berth, last: int, *, waits: bool) -> dict[Side, Windows]:
    """When a move can start by each side: until `last` if the train `waits`, and else as soon as it is ready."""
    exits = {}
    for side in Side:
        first = ready_to_leave(project, train, side)
        times = clip(berth.exits(side), first, last if waits else first)
        if times and project.lets_leave(train.track, train.entry, side):
            exits[side] = times
    return exits


def after_move(project: Project, move: Move, needs: tuple[tuple[Need, ...], ...] = ()) -> LooseTrain:
    """`needs` are in the order of the move's units."""
    entry, since = entry_after(project.station, move), joins_row_at(project.rules, move)
    order = -1 if project.station.turns_round(move.route) else 1
    ranks = ranks_on_entering(entry.side, since, len(move.units))
    return LooseTrain(move.units[::order], move.destination, ranks, since, move.end, entry, needs[::order])


def served(availability: Availability, train: LooseTrain, name: str, by: int) -> tuple[Service, LooseTrain] | None:
    """As soon as possible where the train stands; None if that cannot be done there `by` this time."""
    if not (facility := availability.project.station.facility(train.track, name)):
        return None
    if any(must_precede(needs, name) for needs in train.needs):
        return None
    duration = service_time(availability.project.rules, name, train.needs)
    start = availability.service_start(facility, train.ready, duration)
    if start is None or start + duration > by:
        return None
    needs = tuple(tuple(need for need in own if need.service != name) for own in train.needs)
    service = Service(name, train.track, start, start + duration, train.units)
    return service, replace(train, needs=needs, ready=service.end)


def part_of(train: LooseTrain, units: Sequence[str]) -> LooseTrain:
    """These units, which stand together, as a train of their own."""
    places = [train.units.index(unit) for unit in units]
    cut = slice(min(places), max(places) + 1)
    return replace(train, units=train.units[cut], ranks=train.ranks[cut], needs=train.needs[cut])


def split(project: Project, train: LooseTrain, parts: Sequence[Units]) -> tuple[Split, list[LooseTrain]]:
    """As soon as the train is ready. The `parts` are listed from side A."""
    end = train.ready + split_time(project.rules, project.subtypes_of(train.units)) * (len(parts) - 1)
    pieces = [replace(part_of(train, units), since=train.ready, ready=end) for units in parts]
    return Split(train.track, train.ready, end, tuple(piece.units for piece in pieces)), pieces


def coupled(project: Project, parts: Sequence[LooseTrain], until: int, side: Side | None) -> tuple[Coupling, Stand]:
    """As soon as all are ready, for a train that leaves by `side` at `until`. The `parts` are listed from side A.

    The parts' own stands go on taking up the room, so the train's stand has no length and only asks for the way out.
    """
    track, units = parts[0].track, units_of(parts)
    start = max(part.ready for part in parts)
    end = start + couple_time(project.rules, project.subtypes_of(units)) * (len(parts) - 1)
    ranks = tuple(rank for part in parts for rank in part.ranks)
    return Coupling(track, start, end, tuple(part.units for part in parts)), Stand(
        track, units, 0, ranks, start, until, side
    )
