"""What to print or draw. The drawing itself needs Qt, and is in `gui/io/printing`."""

from dataclasses import dataclass
from enum import StrEnum

from shuntbench.model.errors import InputError


class View(StrEnum):
    CHART = "chart"
    DIAGRAM = "diagram"
    MOVES = "moves"
    DRIVERS = "drivers"
    CREW = "crew"
    MATCHING = "matching"
    CIRCULATION = "circulation"
    UNITS = "units"
    STOCKS = "stocks"
    SEATS = "seats"


class Paper(StrEnum):
    A4 = "A4"
    A3 = "A3"


TITLES = {
    View.CHART: "Occupancy chart",
    View.DIAGRAM: "Track diagram",
    View.MOVES: "List of moves",
    View.DRIVERS: "A sheet for each driver",
    View.CREW: "Chart of the duties",
    View.MATCHING: "Matching",
    View.CIRCULATION: "Time-distance diagram",
    View.UNITS: "Duties of the units",
    View.STOCKS: "Station stocks",
    View.SEATS: "Seats against demand",
}
LINE_VIEWS = (View.CIRCULATION, View.UNITS, View.STOCKS, View.SEATS)
"""These show the line's circulation, and nothing of the station."""
USUAL_VIEWS = (View.CHART, View.DIAGRAM, View.MOVES, View.DRIVERS)


@dataclass(frozen=True)
class PrintOrder:
    """`time` is that of the diagram; by default it is when the station is fullest. `start` and `end` limit the rest."""

    views: tuple[View, ...] = ()
    paper: Paper = Paper.A4
    time: int | None = None
    start: int | None = None
    end: int | None = None

    def __post_init__(self) -> None:
        if self.start is not None and self.end is not None and self.end <= self.start:
            raise InputError("the span must end after it starts; write 06:00+1 for the next day")

    def covers(self, start: int, end: int) -> bool:
        return (self.start is None or end >= self.start) and (self.end is None or start <= self.end)
