"""What trains are called, and which train a typed name means."""

import re
from collections.abc import Collection, Iterable

from shuntbench.model.errors import InputError, unknown
from shuntbench.model.memo import by_identity
from shuntbench.model.plan import Units
from shuntbench.model.timetable import Timetable
from shuntbench.model.trains import Arrival, Stock, number_of
from shuntbench.model.unit_visits import visits_of
from shuntbench.model.wording import listing

_UNIT_NUMBERS = re.compile(r" \([^()]*\)$")
_BEFORE_THE_DAY = re.compile(r" ?[ @/:] ?")


def train_name(timetable: Timetable, units: Iterable[str], *, with_day: bool = True) -> str:
    """`2026` for a whole arrival, `2026.1` for a part, `2026+2030` coupled, `2026 Tue (2451)` with day and unit."""
    ids, numbers = list(units), visits_of(timetable).number
    names = dict.fromkeys(_name(timetable.source_of[unit], unit, ids, with_day, unit in numbers) for unit in ids)
    known = [numbers[unit] for unit in ids if unit in numbers]
    return "+".join(names) + f" ({'+'.join(known)})" * bool(known)


def _name(source: Stock | Arrival, unit: str, ids: Collection[str], with_day: bool, has_number: bool) -> str:
    own, name = [member.id for member in source.units], source.train
    number = number_of(source) if isinstance(source, Arrival) else name
    for portion in source.portions if isinstance(source, Arrival) and not all(u in ids for u in own) else ():
        if unit in own[: portion.size]:
            own, name, number = own[: portion.size], portion.train, number_of(portion)
            break
        own = own[portion.size :]
    day = name.removeprefix(number)
    if all(member in ids for member in own):
        return number + day * with_day
    if unit.startswith(f"{number}."):
        return unit if with_day else unit.removesuffix(day)
    return f"{number}.{own.index(unit) + 1}{day * with_day}" if has_number else f"{name}/{unit}"


def train_called(timetable: Timetable, name: str) -> str:
    """The arrival, standing train or departure of a number with a day, or of a plain number that runs on one day.

    A name that means none is returned as it is.
    """
    if name in timetable.source or name in timetable.departure:
        return name
    by_number = _by_number(timetable)
    if len(found := by_number.get(name, {})) > 1:
        days = [timetable.calendar.day_name(day) for day in sorted(found)]
        raise InputError(
            f"train {name} runs on {listing(days[:7])}{' and more' * (len(days) > 7)}; write {name} {days[0]}"
        )
    if found:
        return next(iter(found.values()))
    for mark in _BEFORE_THE_DAY.finditer(name):
        number, day = name[: mark.start()], timetable.calendar.day_named(name[mark.end() :])
        if number in by_number and day is not None:
            if day not in by_number[number]:
                raise InputError(f"train {number} does not run on {timetable.calendar.date_name(day)}")
            return by_number[number][day]
    return name


@by_identity(2)
def _by_number(timetable: Timetable) -> dict[str, dict[int, str]]:
    found: dict[str, dict[int, str]] = {}
    for train in timetable.calling:
        for number in (number_of(train), *map(number_of, train.portions)):
            found.setdefault(number, {}).setdefault(timetable.day_of(train), train.train)
    return found


def units_named(timetable: Timetable, name: str) -> Units:
    """The units meant by an arriving or standing train, a unit's id or number, or a name from `train_name`."""
    known = _known_names(timetable)
    bare = name if name in known else _UNIT_NUMBERS.sub("", name)
    if bare not in known and (whole := _called(timetable, bare)) in known:
        bare = whole
    parts = [bare] if bare in known else [_called(timetable, part) for part in bare.split("+")]
    if not all(part in known for part in parts):
        raise InputError(unknown("train", name, [*timetable.source, *timetable.departure]))
    return tuple(dict.fromkeys(unit for part in parts for unit in known[part]))


def _called(timetable: Timetable, name: str) -> str:
    if name in _known_names(timetable) or (train := train_called(timetable, name)) in timetable.source:
        return name if name in _known_names(timetable) else train
    visits, calendar = visits_of(timetable).ids, timetable.calendar
    number, day = name, None
    for mark in _BEFORE_THE_DAY.finditer(name) if name not in visits else ():
        if name[: mark.start()] in visits and (day := calendar.day_named(name[mark.end() :])) is not None:
            number = name[: mark.start()]
            break
    ids = [id_ for id_ in visits.get(number, ()) if day in (None, timetable.day_of(timetable.source_of[id_]))]
    if len(ids) > 1:
        trains = listing(timetable.source_of[id_].train for id_ in ids)
        raise InputError(f"unit {number} comes with {trains}; name one of those trains, or add the day")
    return ids[0] if ids else name


@by_identity(2)
def _known_names(timetable: Timetable) -> dict[str, Units]:
    known: dict[str, Units] = {f"{source.train}/{unit}": (unit,) for unit, source in timetable.source_of.items()}
    for unit in visits_of(timetable).number:
        known[_name(timetable.source_of[unit], unit, (), True, True)] = (unit,)
    known |= {unit: (unit,) for unit in timetable.units}
    for source in timetable.sources:
        known[source.train] = own = tuple(unit.id for unit in source.units)
        for portion in source.portions if isinstance(source, Arrival) else ():
            known[portion.train], own = own[: portion.size], own[portion.size :]
    return known
