"""A map file as the station of a new project."""

from pathlib import Path

from shuntbench.formats.files import at
from shuntbench.formats.osm.area import parse_area
from shuntbench.formats.osm.reading import is_map, read_extract
from shuntbench.formats.osm.station import Mapped, station_of
from shuntbench.model.errors import InputError
from shuntbench.model.wording import count


def read_map(path: Path, area: str | None, notes: list[str]) -> Mapped | None:
    """None if the file is no map. `area` is `west,south,east,north` or a station's name."""
    if not is_map(path):
        if area is not None and path.exists():
            raise InputError(f"{path}: is not OpenStreetMap data, so no area can be chosen in it")
        return None
    extract = read_extract(path)
    with at(path):
        mapped = station_of(extract, None if area is None else parse_area(area, extract))
    notes += mapped.notes
    for guess in mapped.station.guesses:
        names, more = guess.elements[:5], len(guess.elements) - 5
        rest = f" and {count(more, 'other')}" * (more > 0)
        notes.append(f"to confirm: {guess.text[0].lower()}{guess.text[1:]}: {', '.join(names)}{rest}")
    return mapped
