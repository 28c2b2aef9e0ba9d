"""Plan all against an exhaustive search and against the other methods, on seeded random yards."""

from shuntbench import check, plan_day
from tests.random_yards import random_tables
from tests.solvers.small_yards import exhaustive, random_yard
from tests.yards import project_of

YARDS = 300
OTHERS = "greedy", "four-step", "fewest-moves"


def _row(title, yards):
    """`yards` are projects, each with its fewest moves if they are known."""
    complete = missed = known = fewest = 0
    for project, least in yards:
        report = check(plan_day(project, iterations=1000, aims="moves").project)
        complete, known = complete + report.valid, known + (least is not None)
        fewest += report.valid and report.figures.moves == least
        if not report.valid:
            others = (check(plan_day(project, method, time_limit=3).project).valid for method in OTHERS)
            missed += least is not None or any(others)
    return title, complete, missed, f"{fewest} of {known}" if known else "–"


def table():
    yield "Random yards", "Complete", "Only completed otherwise", "With the fewest moves"
    yards = map(random_yard, range(YARDS))
    yield _row(f"{YARDS} of four units", ((yard, exhaustive(yard, events, moves=True)) for yard, events in yards))
    nights = (project_of(*random_tables(seed, 5)) for seed in range(YARDS // 3))
    yield _row(f"{YARDS // 3} nights of five trains, with services", ((night, None) for night in nights))
