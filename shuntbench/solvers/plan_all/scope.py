"""The trains that Improve takes up."""

from shuntbench.checking.checker import check
from shuntbench.model.plan import Units
from shuntbench.model.project import Project


def units_between(project: Project, start: int, end: int) -> Units:
    """The units that need a plan and that come, go or do anything in a time span."""
    timetable = project.timetable
    busy = {u for a in project.plan.activities if a.start <= end and start <= a.end for u in a.units}
    waiting = {unit for task in check(project).open_tasks for unit in task.units}

    def is_meant(unit: str) -> bool:
        times = [timetable.time_of(timetable.source_of[unit]), *(d.time for d in project.departures_of([unit]))]
        return (unit in waiting or unit not in timetable.fixed_units) and any(start <= time <= end for time in times)

    return tuple(unit for unit in timetable.units if unit in busy or is_meant(unit))
