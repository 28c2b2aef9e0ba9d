"""How much any reader takes in. Each limit is far above real use, and keeps a wrong file from freezing the program."""

import re
from itertools import accumulate
from typing import NamedTuple

from shuntbench.model.errors import InputError
from shuntbench.model.project import Project
from shuntbench.model.timetable import MAX_DAYS


class Limit(NamedTuple):
    most: int
    unit: str

    def require(self, number: float) -> None:
        if number > self.most:
            most = f"{self.most // 10**6} MB" if self.unit.startswith("bytes") else f"{self.most:,} "
            raise InputError(f"has more than {most}{self.unit.removeprefix('bytes')}, which is the limit")


FILE_SIZE = Limit(200_000_000, "bytes")
UNPACKED_SIZE = Limit(200_000_000, "bytes when unpacked")
PACKED_FILES = Limit(10_000, "packed files")
NESTING = Limit(100, "levels of nesting")
ROWS = Limit(200_000, "rows")
COLUMNS = Limit(1_000, "columns")
CELLS = Limit(5_000_000, "cells")
ELEMENTS = Limit(50_000, "elements")
TRAINS = Limit(100_000, "trains")
UNITS = Limit(50, "units in one train")
HORIZON = Limit(MAX_DAYS, "days")
MAP_NODES = Limit(2_000_000, "map nodes")
MAP_JUNCTIONS = Limit(2_000, "switches in the area")
MAP_RAILS = Limit(1_000, "km of track in the area")

_NOT_BRACKETS = re.compile(r'(?:"(?:[^"\\]++|\\.)*+"?|[^][{}"]++)++', re.S)


def require_shallow(json_text: str) -> None:
    brackets = _NOT_BRACKETS.sub("", json_text)
    NESTING.require(max(accumulate(1 if bracket in "[{" else -1 for bracket in brackets), default=0))


def require_within_limits(project: Project) -> None:
    """For a reader's result. A reader that can count earlier should do so as well. The model guards the horizon."""
    timetable = project.whole_timetable
    ELEMENTS.require(len(project.station.elements))
    TRAINS.require(max(len(timetable.sources), len(timetable.departures)))
    UNITS.require(max((len(source.units) for source in timetable.sources), default=0))
    UNITS.require(max((len(departure.subtypes) for departure in timetable.departures), default=0))
