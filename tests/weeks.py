"""A small dated week, in which Monday to Thursday are alike."""

import tempfile
from datetime import date

from shuntbench.checking.checker import check
from shuntbench.formats.importing import import_project
from shuntbench.stays.search import find_stays
from tests.planner import request_for
from tests.yards import HEADER, write_tables

CALLS = """a1,P1,Line,21:00,A,,,,wash 20,Mon-Thu
a2,P2,Line,22:00,B,,,,,Mon-Thu
d1,P1,,,,Line,06:00+1,B,,Mon-Thu
d2,P2,,,,Line,07:00+1,A,,Mon-Thu
f1,P1,Line,20:00,A,,,,,Fri
f2,P2,,,,Line,09:00+1,A,,Fri
s1,P1,Line,23:00,D,,,,,Sun
"""


def write_week(folder, calls=CALLS, **tables):
    files = write_tables(folder, **tables)
    files["timetable"].write_text(HEADER.replace("\n", ",days\n") + calls, encoding="utf-8")
    return files


def week_of(calls=CALLS, **tables):
    with tempfile.TemporaryDirectory() as folder:
        files = write_week(folder, calls, **tables)
        return import_project(**files, first_day=date(2027, 3, 1), last_day=date(2027, 3, 7)).project


def with_days_planned(project, *days):
    """With the first card for each train of these days."""
    day_at = project.timetable.day_at
    while task := next((t for t in check(project).open_tasks if day_at(t.time) in days), None):
        project = project.with_plan(find_stays(project, request_for(task)).alternatives[0].plan)
    return project


def moves_on(project, day):
    """Each by its route and its time of day."""
    start, end = project.timetable.span_of(day)
    return [(move.route, move.start - start) for move in project.plan.moves if start <= move.start < end]
