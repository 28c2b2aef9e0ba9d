"""The matching of a plan as rows: a block and the part of a departure that it makes up."""

from collections.abc import Iterator
from typing import NamedTuple

from shuntbench.model.plan import Units
from shuntbench.model.project import Project
from shuntbench.model.trains import Arrival, Departure, Stock
from shuntbench.routing.network import network_of


class Join(NamedTuple):
    """Without a `departure` the units stay. Without a `source` the departure lacks these `subtypes` from `place` on."""

    units: Units
    subtypes: tuple[str, ...]
    source: Arrival | Stock | None
    departure: Departure | None
    place: int = 0


def joins_of(project: Project, *, singly: bool = False) -> list[Join]:
    """Units that run on by the timetable are left out, since there is nothing to decide about them."""
    timetable, seats = project.timetable, {match.unit: match for match in project.plan.matches}
    directions = (1, -1) if network_of(project.station).can_turn_trains else (1,)

    def are_together(units: list[str]) -> bool:
        found = [seats[unit] for unit in units if unit in seats]
        if len(found) < len(units) or len({match.departure for match in found}) > 1:
            return not found
        return any(all(m.place == found[0].place + i * way for i, m in enumerate(found)) for way in directions)

    def blocks(source: Arrival | Stock) -> Iterator[Units]:
        run: list[str] = []
        for unit in (unit.id for unit in source.units):
            fixed = unit in timetable.fixed_units
            if run and (fixed or singly or not are_together([*run, unit])):
                yield tuple(run)
                run = []
            run += [unit] * (not fixed)
        if run:
            yield tuple(run)

    joins = []
    for source in timetable.sources:
        for units in blocks(source):
            own = [seats[unit] for unit in units if unit in seats]
            departure = timetable.departure[own[0].departure] if own else None
            place = min((match.place for match in own), default=0)
            joins.append(Join(units, project.composition(units), source, departure, place))
    for departure in timetable.departures:
        places = project.matching[departure.train]
        joins += [Join((), (want,), None, departure, i) for i, want in enumerate(departure.subtypes) if not places[i]]
    return joins
