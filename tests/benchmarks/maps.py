"""How long the OpenStreetMap extracts take to import and to lay out, and what comes of them."""

import tempfile
import time
import tracemalloc
from pathlib import Path

from shuntbench.formats.importing import import_project
from shuntbench.formats.osm.reading import read_extract
from shuntbench.formats.osm.station import station_of
from shuntbench.model.station import Kind
from shuntbench.schematic.layout import lay_out
from tests.maps import EXTRACTS, YARD, Map, extract_path, is_junction, turns_in
from tests.schematic.test_layout import crossings


def yards(number):
    """A line with so many yards of ten sidings."""
    made = Map().way([(800 * n, 0) for n in range(-1, number + 1)])
    for start in range(0, 800 * number, 800):
        made.way([(start + 40 * n, 5 * n) for n in range(11)], YARD)
        for n in range(1, 11):
            made.way([(start + 40 * n + 30 * step, 5 * n) for step in range(11)], YARD)
    return made


def told_without_tags(extract, station):
    """Of the slips and crossings that the map tags as such, how many are told apart by their shape alone."""
    guessed = {name for guess in station.guesses if "from their shape" in guess.text for name in guess.elements}
    four_way = [e for e in station.elements if is_junction(e) and e.kind is not Kind.SWITCH and e.name not in guessed]
    extract.node_tags = {node: tags for node, tags in extract.node_tags.items() if tags.get("railway") == "buffer_stop"}
    bare = {e.position: e.kind for e in station_of(extract).station.elements if is_junction(e)}
    right = sum((bare[e.position] is Kind.CROSSING) == (e.kind is Kind.CROSSING) for e in four_way)
    return f"{right} of {len(four_way)}" if four_way else ""


def row(title, path):
    began = time.process_time()
    station = import_project(path).project.station
    imported = time.process_time()
    drawing = lay_out(station)
    times = f"{imported - began:.2f} s", f"{time.process_time() - imported:.2f} s"
    tracemalloc.start()
    extract = read_extract(path)
    station_of(extract)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    figures = f"{peak / 1e6:.1f}", crossings(drawing), f"{max(turns_in(station, extract)):.0f}°"
    return title, len(station.elements), *times, *figures, told_without_tags(extract, station)


def table():
    yield "Extract", "Elements", "Import", "Layout", "Peak MB", "Crossings", "Sharpest turn", "Told without tags"
    for name in EXTRACTS:
        yield row(name.partition(".")[0], extract_path(name))
    with tempfile.TemporaryDirectory() as folder:
        for number in (5, 50):
            yield row(f"{number} made-up yards", yards(number).write(Path(folder)))
