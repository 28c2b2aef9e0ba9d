"""The crew step on planned days: without a list, and with a list that lacks every third person of those found."""

import time
from dataclasses import replace

from shuntbench.checking.checker import check
from shuntbench.jobs.control import Control
from shuntbench.solvers.crew.step import assign_crew
from tests.benchmarks.days import planned_day
from tests.shared_data import STATIONS, table_files


def timed(project):
    began = time.perf_counter()
    outcome = assign_crew(project, (), Control())
    proved = "proved" if outcome.figure("proved") else "not proved"
    return outcome, f"{time.perf_counter() - began:.1f} s, {proved}"


def table():
    yield "Timetable", "Tasks", "Drivers", "Shunters", "Time", "Short list: people", "Tasks", "Time", "Conflicts"
    for name in STATIONS:
        project = planned_day(table_files(name))[0]
        free, seconds = timed(project)
        crew = tuple(person for n, person in enumerate(free.project.people, 1) if n % 3)
        short, short_seconds = timed(replace(project, crew=crew))
        conflicts = sum(len(check(outcome.project).conflicts) for outcome in (free, short))
        found = (free.figure(key) for key in ("covered", "drivers", "shunters"))
        yield name, *found, seconds, len(crew), short.figure("covered"), short_seconds, conflicts
