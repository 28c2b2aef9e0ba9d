"""How much any reader takes in. Each limit is far above real use, and keeps a wrong file from freezing the program."""

import re
from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

from shuntbench.model.clock import DAY, MAX_DAYS
from shuntbench.model.errors import InputError
from shuntbench.model.project import Project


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
CELL_FORMATS = Limit(5_000, "different number formats")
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
    """For a reader's result. A reader that can count earlier should do so as well."""
    timetable = project.whole_timetable
    ELEMENTS.require(len(project.station.elements))
    TRAINS.require(max(len(timetable.sources), len(timetable.departures), len(timetable.passing)))
    UNITS.require(max((len(source.units) for source in timetable.sources), default=0))
    UNITS.require(max((len(departure.subtypes) for departure in timetable.departures), default=0))
    HORIZON.require(max(map(abs, _times(project)), default=0) / DAY)


def _times(project: Project) -> Iterator[int]:
    """Those that the model does not bound."""
    for closure in (*project.whole_timetable.closures, *project.timetable.repeating_closures):
        yield from (closure.start, closure.end)
    for plan in (project.plan, project.misfits.plan, *(variant.plan for variant in project.variants)):
        yield from (time for activity in plan.activities for time in (activity.start, activity.end))
        yield from (time for move in plan.moves for step in move.steps for time in (step.enter, step.leave))
    yield from (done.time for unit in project.timetable.numbered_units for done in unit.last_done)
    for person in (*project.people, *project.repeating_shifts):
        yield from (person.start, person.end)


def require_few_enough(project: object) -> None:
    """For a project's JSON, before the slow work of validating it."""
    for part, key, limit in (
        ("station", "elements", ELEMENTS),
        *(("timetable", key, TRAINS) for key in ("arrivals", "departures", "stock", "passing", "repeating_calls")),
    ):
        outer = project.get(part) if isinstance(project, dict) else None
        if isinstance(outer, dict) and isinstance(items := outer.get(key), list):
            limit.require(len(items))
