"""Plan all on the four staffed weeks, and on their Mondays alone."""

from shuntbench.model.clock import DAY
from tests.benchmarks.plan_all import COLUMNS, measured, row_of
from tests.shared_data import STATIONS, real_week, week_files

BEST_MONDAYS = 35, 53, 102, 91
GREEDY_WEEKS = 280, 365, 930, 593
"""From the README of the data."""


def _moves(project, day):
    start, end = project.timetable.span_of(day)
    return sorted((move.start - day * DAY, move.route) for move in project.plan.moves if start <= move.start < end)


def table():
    yield "Station", "Baseline", *COLUMNS, "Tuesday as Wednesday"
    for station, moves in zip(STATIONS, BEST_MONDAYS, strict=True):
        run = measured(real_week(station, 1), (*week_files(station), "1"), "--aims", "moves")
        yield *row_of(f"{station}, Monday", moves, run), ""
    for station, moves in zip(STATIONS, GREEDY_WEEKS, strict=True):
        run = measured(real_week(station), (*week_files(station), "7"), "--time-limit", "55")
        is_alike = _moves(run.project, 1) == _moves(run.project, 2) != []
        yield *row_of(f"{station}, week", moves, run), "yes" if is_alike else "no"
