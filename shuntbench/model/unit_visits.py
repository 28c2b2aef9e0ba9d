"""The visits of the units that have numbers. A unit has one id for each time that it is at the station."""

from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

from shuntbench.model.memo import by_identity
from shuntbench.model.timetable import Timetable
from shuntbench.model.trains import Arrival, number_of


class UnitVisits(NamedTuple):
    """`number` is by id, and `ids` by number in order of time. `returns` has the next arrival after each visit."""

    number: dict[str, str]
    ids: dict[str, list[str]]
    returns: dict[str, Arrival]


@by_identity(8)
def visits_of(timetable: Timetable) -> UnitVisits:
    """Without a calendar, a number is just an id unless the table of units has it, or it comes again."""
    number: dict[str, str] = {}
    listed = {unit.number for unit in timetable.numbered_units}
    listed |= {unit.number for unit in timetable.units.values() if unit.number}
    for source in timetable.sources if timetable.calendar or listed else ():
        trains = (
            [number_of(source), *map(number_of, source.portions)] if isinstance(source, Arrival) else [source.train]
        )
        named_after = tuple(f"{train}." for train in trains)
        for unit in source.units:
            if unit.number or unit.id in listed or (timetable.calendar and not unit.id.startswith(named_after)):
                number[unit.id] = unit.number or unit.id
    for numbered in timetable.numbered_units:
        number |= {id_: numbered.number for id_ in numbered.visits if id_ in timetable.units and id_ not in number}
    ids: dict[str, list[str]] = defaultdict(list)
    for id_ in sorted(number, key=lambda id_: _comes_at(timetable, id_)):
        ids[number[id_]].append(id_)
    sources = ((id_, timetable.source_of[later]) for own in ids.values() for id_, later in pairwise(own))
    return UnitVisits(number, dict(ids), {id_: source for id_, source in sources if isinstance(source, Arrival)})


def _comes_at(timetable: Timetable, unit: str) -> int:
    source = timetable.source_of[unit]
    return source.time if isinstance(source, Arrival) else -1


def visit_before(timetable: Timetable, number: str, time: int) -> str | None:
    """The id of the last visit that begins by this time."""
    own = visits_of(timetable).ids.get(number, ())
    return next((id_ for id_ in reversed(own) if _comes_at(timetable, id_) <= time), None)
