"""How long the real stations take to lay out, and how often their rails cross where they do not meet."""

import time

from shuntbench.schematic.layout import lay_out
from tests.schematic.test_layout import crossings, unplaced
from tests.shared_data import STATIONS, real_project


def table():
    yield "Station", "As in the file", "Crossings", "Without positions", "Crossings"
    for name in (*STATIONS, "binckhorst"):
        row = [name]
        for station in (real_project(name).station, unplaced(real_project(name).station)):
            began = time.perf_counter()
            drawing = lay_out(station)
            row += [f"{time.perf_counter() - began:.2f} s", crossings(drawing)]
        yield row
