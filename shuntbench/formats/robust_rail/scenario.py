"""A Robust-Rail scenario as a fleet and a timetable."""

from typing import TypeVar

from shuntbench.formats.files import at
from shuntbench.formats.robust_rail.location import Location
from shuntbench.formats.robust_rail.record import Record
from shuntbench.model.errors import InputError, unknown
from shuntbench.model.fleet import Need, Subtype, Unit
from shuntbench.model.station import Side
from shuntbench.model.timetable import Timetable
from shuntbench.model.trains import Arrival, Departure, Stock

T = TypeVar("T")
_ANY_UNIT = ("", "****")
_TRACK = ("parkingTrackPart", "firstParkingTrackPart", "lastParkingTrackPart")
_NEIGHBOUR = ("sideTrackPart", "entryTrackPart", "leaveTrackPart")
_NOT_READ = {"workers": "workers", "nonServiceTraffic": "other traffic", "disabledTrackPart": "closed track parts"}


class RobustRailScenario:
    def __init__(self, top: Record, location: Location, notes: list[str]) -> None:
        self._top, self._location, self._notes = top, location, notes
        self._version = top.schema_version()
        self._subtypes: dict[str, Subtype] = {}
        for record in top.records("trainUnitTypes"):
            self._add_subtype(record, record.text("displayName") or _unified_name(record), record.text("typePrefix"))
        standing = sorted(self._trains("inStanding"), key=lambda train: train.number("standingIndex"))
        self.timetable = Timetable(
            arrivals=tuple(sorted(map(self._arrival, self._trains("in")), key=lambda arrival: arrival.time)),
            departures=(
                *sorted(map(self._departure, self._trains("out")), key=lambda departure: departure.time),
                *map(self._end_stock, self._trains("outStanding")),
            ),
            stock=tuple(map(self._stock, standing)),
            start=top.integer("startTime"),
        )
        self.fleet = tuple(self._subtypes.values())
        notes += [f"{key}: the scenario's {what} are not read" for key, what in _NOT_READ.items() if top.data.get(key)]

    def _trains(self, key: str) -> list[Record]:
        if isinstance(self._top.data.get(key), dict):
            return self._top.record(key).records("trains", "trainRequests")
        return self._top.records(key)

    def _add_subtype(self, record: Record, name: str, family: str) -> None:
        carriages = record.integer("carriages")
        size = carriages, record.number("length"), record.flag("needsElectricity")
        times = [record.integer(key) for key in ("splitDuration", "combineDuration", "backNormTime")]
        walk = carriages * record.integer("backAdditionTime")
        with at(record):
            subtype = Subtype(
                name, family or name.rpartition("-")[0] or name, *size, times[0], times[1], times[2], walk
            )
            if self._subtypes.setdefault(name, subtype) != subtype:
                raise InputError(f"subtype '{name}' is described differently elsewhere in the file")

    def _subtype(self, member: Record) -> str:
        if isinstance(member.data.get("type"), dict):
            record = member.record("type")
            name = f"{record.text('displayName')}-{record.integer('carriages')}"
            self._add_subtype(record, name, record.text("displayName"))
            return name
        name = member.text("typeDisplayName") or _unified_name(member)
        if name not in self._subtypes:
            raise InputError(f"{member}: {unknown('subtype', name, self._subtypes)}")
        return name

    def _units(self, train: Record) -> list[Unit]:
        units = []
        for i, member in enumerate(train.records("members"), 1):
            unit = member.record("trainUnit") if member.has("trainUnit") else member
            needs = []
            for task in member.records("tasks"):
                service, duration = task.record("type").text("other", "predefined"), task.integer("duration")
                with at(task):
                    needs.append(Need(service, duration))
            name = f"{_name(train)}.{i}" if unit.text("id") in _ANY_UNIT else unit.text("id")
            units.append(Unit(name, self._subtype(unit), tuple(needs)))
        return units

    def _place(self, train: Record) -> tuple[str, Side | None]:
        part, neighbour = train.integer(*_TRACK), train.integer(*_NEIGHBOUR)
        with at(train):
            return self._location.track(part), self._location.side(part, neighbour)

    def _gateway(self, train: Record) -> tuple[str, Side]:
        track, side = self._place(train)
        if side is None:
            raise InputError(f"{train}: track part {train.integer(*_NEIGHBOUR)} does not touch track '{track}'")
        return track, side

    def _standing_place(self, train: Record) -> tuple[str, Side]:
        """The track, and the side at which the list of units starts."""
        track, side = self._place(train)
        if side is None and train.has(*_NEIGHBOUR):
            self._notes.append(
                f"{train}: track part {train.integer(*_NEIGHBOUR)} does not touch track '{track}'; "
                f"the units of train {_name(train)} are read from side A"
            )
        return track, Side.A if side is None or self._version >= 3 else side

    def _arrival(self, train: Record) -> Arrival:
        track, side = self._gateway(train)
        # From version 3 the leading unit comes first; before, the one nearest the way in.
        units = _from_a(self._units(train), side.other if self._version >= 3 else side)
        return Arrival(_name(train), track, train.integer("time", "arrival"), units, side=side)

    def _stock(self, train: Record) -> Stock:
        track, first = self._standing_place(train)
        return Stock(_name(train), track, _from_a(self._units(train), first))

    def _departure(self, train: Record) -> Departure:
        track, side = self._gateway(train)
        return self._request(train, track, train.integer("time", "departure", "arrival"), side, side)

    def _end_stock(self, train: Record) -> Departure:
        track, first = self._standing_place(train)
        return self._request(train, track, self._top.integer("endTime"), first, None)

    def _request(self, train: Record, track: str, time: int, first: Side, side: Side | None) -> Departure:
        members = _from_a(train.records("trainUnits", "members"), first)
        fixed = tuple(None if member.text("id") in _ANY_UNIT else member.text("id") for member in members)
        subtypes = tuple(map(self._subtype, members))
        return Departure(_name(train), track, time, subtypes, side=side, fixed=fixed if any(fixed) else ())


def _name(train: Record) -> str:
    return train.text("id", "displayName") or "0"


def _unified_name(record: Record) -> str:
    return f"{record.text('typePrefix')}-{record.integer('carriages')}"


def _from_a(items: list[T], first: Side) -> tuple[T, ...]:
    return tuple(items if first is Side.A else reversed(items))
