"""The ids by which a written plan refers to track parts, facilities and units."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import count

from shuntbench.formats.robust_rail.location import Location
from shuntbench.model.errors import InputError
from shuntbench.model.project import Project
from shuntbench.model.station import ENDS, Kind, Side, Station


@dataclass(frozen=True)
class Numbering:
    """`ends` has the bumper at each side of an element where the rails end. `units` is empty if they keep their ids."""

    station: Station
    parts: dict[str, int]
    ends: dict[tuple[str, Side, int], int]
    facilities: dict[tuple[str, str], int]
    units: dict[str, str]

    @classmethod
    def of_location(cls, project: Project, location: Location) -> Numbering:
        return cls(project.station, location.ids, location.bumpers, location.facility_ids, {})

    @classmethod
    def made_up(cls, project: Project) -> Numbering:
        """For a location and scenario that are written too. Units from tables are numbered, since they have to be."""
        station, numbers = project.station, count()
        parts = {element.name: next(numbers) for element in station.elements}
        ends = {
            (element.name, side, port): next(numbers)
            for element in station.elements
            for side in Side
            for port, name in enumerate(element.neighbours(side))
            if name in ENDS
        }
        listed = reversed(list(enumerate(station.facilities)))
        facilities = {(track, service): i for i, f in listed for track in f.tracks for service in f.services}
        units = {} if project.rules.hold_whole_route else {u: str(i) for i, u in enumerate(project.timetable.units, 1)}
        return cls(station, parts, ends, facilities, units)

    def unit(self, unit: str) -> str:
        return self.units.get(unit, unit)

    def part(self, name: str) -> int:
        if name not in self.parts:
            raise InputError(f"the plan uses '{name}', which the location does not have")
        return self.parts[name]

    def path(self, route: tuple[str, ...]) -> list[int]:
        """Without the links that only keep two connections between the same parts apart."""
        return [self.part(name) for name in route if name in self.parts or not self._is_twin(name)]

    def _is_twin(self, name: str) -> bool:
        link = self.station[name]
        return (
            link.kind is Kind.LINK
            and not link.length
            and self.station[link.a_side[0]].side_of(link.b_side[0]) is not None
        )

    def neighbour(self, element: str, side: Side, port: int = 0) -> int:
        name = self.station[element].neighbours(side)[port]
        if name not in ENDS:
            return self.part(name)
        if (element, side, port) not in self.ends:
            raise InputError(f"side {side} of '{element}' does not end at a bumper in the location")
        return self.ends[element, side, port]

    def facility(self, track: str, service: str) -> int | None:
        return self.facilities.get((track, service))
