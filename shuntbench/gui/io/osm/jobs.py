"""What the map dialog has a worker process do. It imports no Qt."""

from pathlib import Path

from shuntbench.formats.files import at
from shuntbench.formats.osm.area import MapArea
from shuntbench.formats.osm.extract import Extract
from shuntbench.formats.osm.rails import railway_of
from shuntbench.formats.osm.reading import read_extract
from shuntbench.formats.osm.station import Mapped, station_of
from shuntbench.jobs.control import Control
from shuntbench.schematic.freezing import with_drawing


def read(path: Path, control: Control) -> Extract:
    extract = read_extract(path)
    with at(path):
        railway_of(extract)
    return extract


def work_out(extract: Extract, area: MapArea | None, control: Control) -> Mapped:
    with at("The map"):
        return station_of(extract, area)


def draw(mapped: Mapped, control: Control) -> Mapped:
    """Laying out a large station would hold the window up."""
    return mapped._replace(station=with_drawing(mapped.station))
