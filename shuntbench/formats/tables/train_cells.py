"""The cells that describe trains, as imported tables and edited ones both write them."""

import re
from collections.abc import Iterable

from shuntbench.formats.limits import UNITS
from shuntbench.formats.tables.table import number, separated
from shuntbench.model.errors import InputError, unknown
from shuntbench.model.fleet import Need, Subtype

ARRIVAL = ("from", "arrival", "arrives_as")
DEPARTURE = ("to", "departure", "departs_as")
MAX_UNITS = UNITS.most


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
