"""A Robust-Rail location as a station."""

from collections import Counter
from dataclasses import replace

from shuntbench.formats.files import at
from shuntbench.formats.robust_rail.record import Record
from shuntbench.formats.twin_connections import separate_twins
from shuntbench.model.errors import InputError, unknown
from shuntbench.model.station import BUFFER, ENDS, OPEN, Element, Facility, Kind, Side, Station, Use

_KINDS = {
    "RailRoad": Kind.TRACK,
    "Switch": Kind.SWITCH,
    "EnglishSwitch": Kind.DOUBLE_SLIP,
    "HalfEnglishSwitch": Kind.SINGLE_SLIP,
    "Intersection": Kind.CROSSING,
}
_NOT_RAIL = ("Bumper", "Building")
_SIDES = {Side.A: "aSide", Side.B: "bSide"}


class Location:
    """The station, and the part ids by which a scenario refers to it."""

    def __init__(self, top: Record, notes: list[str]) -> None:
        top.schema_version()
        self._parts: dict[int, Record] = {}
        for part in top.records("trackParts"):
            if self._parts.setdefault(part.integer("id"), part) is not part:
                raise InputError(f"{part}: id {part.integer('id')} is used twice")
        self._names = self._unique_names()
        self._track_time, self._switch_time = 60, 30
        if top.has("movementTrackCoefficient", "movementSwitchCoefficient"):
            self._track_time = top.integer("movementTrackCoefficient")
            self._switch_time = top.integer("movementSwitchCoefficient")
        elements = [self._element(i, part) for i, part in self._parts.items() if _type(part) not in _NOT_RAIL]
        if not any(element.is_track for element in elements):
            raise InputError("trackParts: the location has no tracks")
        elements = separate_twins(self._wired(elements, notes), notes)
        with at("trackParts"):
            self.station = Station(tuple(elements))
        self.facility_ids: dict[tuple[str, str], int] = {}
        facilities = (self._facility(record, notes) for record in top.records("facilities"))
        self.station = replace(self.station, facilities=tuple(f for f in facilities if f.tracks and f.services))

    @property
    def ids(self) -> dict[str, int]:
        return {name: i for i, name in self._names.items() if _type(self._parts[i]) not in _NOT_RAIL}

    @property
    def bumpers(self) -> dict[tuple[str, Side, int], int]:
        """By the element, side and place in its list of neighbours at which the rails end."""
        return {
            (name, side, port): neighbour
            for name, i in self.ids.items()
            for side, key in _SIDES.items()
            for port, neighbour in enumerate(self._parts[i].integers(key))
            if _type(self._parts[neighbour]) in _NOT_RAIL
        }

    def name(self, part: int) -> str:
        if part not in self._names:
            raise InputError(f"unknown track part {part}")
        return self._names[part]

    def track(self, part: int) -> str:
        if self.name(part) not in self.station.by_name:
            raise InputError(f"track part {part} ({self.name(part)}) is not a track")
        return self.station.track(self.name(part)).name

    def side(self, track: int, neighbour: int) -> Side | None:
        return next((side for side, key in _SIDES.items() if neighbour in self._parts[track].integers(key)), None)

    def with_gateways(self, gateways: set[tuple[str, Side]]) -> Station:
        """The station with open ends where trains come and go: the file calls those bumpers too."""

        def end(element: Element, side: Side) -> tuple[str, ...]:
            neighbours = element.neighbours(side)
            return (OPEN,) if neighbours == (BUFFER,) and (element.name, side) in gateways else neighbours

        elements = (replace(e, a_side=end(e, Side.A), b_side=end(e, Side.B)) for e in self.station.elements)
        return replace(self.station, elements=tuple(elements))

    def _unique_names(self) -> dict[int, str]:
        names = {i: part.text("name") or str(i) for i, part in self._parts.items()}
        uses = Counter(name for i, name in names.items() if _type(self._parts[i]) not in _NOT_RAIL)
        return {i: f"{name} #{i}" if uses[name] > 1 or name in ENDS else name for i, name in names.items()}

    def _neighbours(self, part: Record, side: Side) -> tuple[str, ...]:
        ids = part.integers(_SIDES[side])
        with at(f"{part}.{_SIDES[side]}"):
            names = [self.name(i) for i in ids]
        return tuple(BUFFER if _type(self._parts[i]) in _NOT_RAIL else n for i, n in zip(ids, names, strict=True))

    def _element(self, part_id: int, part: Record) -> Element:
        if _type(part) not in _KINDS:
            raise InputError(f"{part}.type: {unknown('type', _type(part), [*_KINDS, *_NOT_RAIL])}")
        kind, length = _KINDS[_type(part)], part.number("length")
        if kind is Kind.TRACK and not length:
            kind = Kind.LINK
        a_side, b_side = self._neighbours(part, Side.A), self._neighbours(part, Side.B)
        if kind is Kind.CROSSING:
            # An Intersection is wired crosswise; a crossing here joins first to first.
            b_side = b_side[::-1]
        use = None
        if kind is Kind.TRACK:
            parking = Use.PLATFORM if part.flag("stationPlatform") else Use.SIDING
            use = parking if part.flag("parkingAllowed") else Use.RUNNING
        slip = 2 * self._switch_time
        times = {Kind.TRACK: self._track_time, Kind.SWITCH: slip // 2, Kind.DOUBLE_SLIP: slip, Kind.SINGLE_SLIP: slip}
        reverse, wired = kind is Kind.TRACK and part.flag("sawMovementAllowed"), part.flag("isElectrified")
        with at(part):
            name = self._names[part_id]
            return Element(name, kind, length, a_side, b_side, use, reverse, wired, traverse_time=times.get(kind, 0))

    def _wired(self, elements: list[Element], notes: list[str]) -> list[Element]:
        if not any(part.has("isElectrified") for part in self._parts.values()):
            return [replace(element, catenary=True) for element in elements]
        junctions = [element for element in elements if element.kind not in (Kind.TRACK, Kind.LINK)]
        if junctions and not any(e.catenary for e in junctions) and any(e.catenary for e in elements):
            # The published 1.x yards have this fault, with which no electric train could move at all.
            notes.append("the location has catenary over tracks but over no switch; the switches are taken as wired")
            return [e if e.kind in (Kind.TRACK, Kind.LINK) else replace(e, catenary=True) for e in elements]
        return elements

    def _facility(self, record: Record, notes: list[str]) -> Facility:
        name = record.text("type") or record.text("id")
        parts = record.integers("relatedTrackParts", "relatedTrackPartIDs")
        services = tuple(task.text("other", "predefined") for task in record.records("taskTypes"))
        window, capacity = record.record("timeWindow"), record.integer("simultaneousUsageCount")
        hours = (window.integer("start"), window.integer("end")) if window.data else None
        with at(record):
            names = [self.name(part) for part in parts]
            tracks = tuple(n for n in names if n in self.station.by_name and self.station[n].is_track)
            notes += [f"facility '{name}' is not used on '{n}', which is not a track" for n in names if n not in tracks]
            self.facility_ids = {(t, s): record.integer("id") for t in tracks for s in services} | self.facility_ids
            return Facility(name, services, tracks, capacity, hours)


def _type(part: Record) -> str:
    return part.text("type") or "RailRoad"
