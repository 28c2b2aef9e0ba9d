"""Changing what an element or a facility is like, from what the planner types."""

import math
import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from shuntbench.editing.station.sketch import Port, Sketch
from shuntbench.model.clock import DAY
from shuntbench.model.errors import InputError
from shuntbench.model.station import Facility


def parse_length(text: str) -> float:
    try:
        metres = float(text.strip().removesuffix("m"))
    except ValueError:
        metres = math.nan
    if not math.isfinite(metres):
        raise InputError(f"'{text}' is not a length; write metres, such as 250 or 87.5")
    return metres


def parse_count(text: str, of: str) -> int | None:
    """None if nothing was typed."""
    if text.strip() and not (re.fullmatch(r"\s*[0-9]{1,6}\s*", text) and int(text) <= DAY):
        raise InputError(f"'{text}' is not a whole number of {of} from 0 to {DAY}")
    return int(text) if text.strip() else None


def parse_names(text: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(filter(None, map(str.strip, re.split(r"[,|]", text)))))


def change(sketch: Sketch, names: Iterable[str], **values: Any) -> None:
    """Set fields of these tracks, junctions or links."""
    for name in names:
        if isinstance(port := sketch.piece_of(name), Port):
            rail = sketch.rails[port]
            links = (k._replace(element=replace(k.element, **values)) if k[0].name == name else k for k in rail.links)
            sketch.lay(rail._replace(links=tuple(links)))
        else:
            part = sketch.parts[name]
            sketch.parts[name] = part._replace(element=replace(part.element, **values))


def add_link(sketch: Sketch, port: Port, metres: float) -> None:
    """Give a length to a rail that has none, since its two parts touch."""
    rail = sketch.rails[port]
    sketch.lay(rail._replace(links=(*rail.links, sketch.new_link(metres))))


def add_facility(sketch: Sketch, track: str, services: tuple[str, ...]) -> None:
    if services:
        taken = {facility.name for facility in sketch.facilities}
        name = next(n for i in range(len(taken) + 1) if (n := f"{track} ({i + 1})" if i else track) not in taken)
        sketch.facilities += (Facility(name, services, (track,)),)


def change_facility(sketch: Sketch, number: int, **values: Any) -> None:
    """One that is left without services or tracks is removed."""
    changed = (replace(f, **values) if i == number else f for i, f in enumerate(sketch.facilities))
    sketch.facilities = tuple(facility for facility in changed if facility.services and facility.tracks)
