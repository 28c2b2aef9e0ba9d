"""The cells that describe trains, as imported tables and edited ones both write them."""

import re
from collections.abc import Iterable

from shuntbench.formats.limits import UNITS
from shuntbench.formats.tables.table import number, separated
from shuntbench.model.clock import show_time
from shuntbench.model.errors import InputError, unknown
from shuntbench.model.fleet import Need, Subtype

ARRIVAL = ("from", "arrival", "arrives_as")
DEPARTURE = ("to", "departure", "departs_as")
MAX_UNITS = UNITS.most


def unit_ids(train: str, number_of_units: int) -> tuple[str, ...]:
    return tuple(f"{train}.{place}" for place in range(1, number_of_units + 1))


def composition(text: str) -> tuple[str, ...]:
    names = separated("+")(text)
    if len(names) > MAX_UNITS:
        raise InputError(f"a train can have at most {MAX_UNITS} units")
    return names


def known_composition(fleet: Iterable[Subtype], text: str) -> tuple[str, ...]:
    names, types = composition(text), {subtype.name: subtype.type for subtype in fleet}
    for name in names:
        if name not in types:
            raise InputError(unknown("subtype", name, types))
    if len({types[name] for name in names}) > 1:
        raise InputError(f"the units of '{text}' are of different types, which do not couple")
    return names


def need(text: str) -> Need:
    service, _, minutes = re.sub(r"(?i)(?<=[0-9]) ?min(utes|uten|\.)?$", "", text).rpartition(" ")
    if not service:
        raise InputError(f"'{text}' needs a service and its minutes, such as 'clean 30'")
    return Need(service.strip(), round(60 * number(minutes)))


def require_order(train: str, arrival: int, departure: int) -> None:
    if departure < arrival:
        raise InputError(
            f"train {train} leaves at {show_time(departure)}, before it arrives at {show_time(arrival)}; "
            "add +1 for the next day"
        )
