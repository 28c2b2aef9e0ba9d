"""What is impossible, in the form that the conflict list and the views can show."""

from shuntbench.checking.findings import Conflict, Problem
from shuntbench.model.project import Project
from shuntbench.planning.impossible import Cause, impossibilities

_PROBLEMS = {
    Cause.TOO_LONG: Problem.OVERFULL,
    Cause.CATENARY: Problem.CATENARY,
    Cause.CLOSURE: Problem.CLOSURE,
    Cause.TYPES: Problem.COMPOSITION,
    Cause.UNITS: Problem.COMPOSITION,
    Cause.ROUTE: Problem.ROUTE,
    Cause.TIME: Problem.TIME,
    Cause.SERVICE: Problem.SERVICE,
    Cause.HOURS: Problem.CAPACITY,
    Cause.ROOM: Problem.OVERFULL,
    Cause.THROAT: Problem.HEADWAY,
}


def impossible_conflicts(project: Project) -> tuple[Conflict, ...]:
    """The conflicts that every complete plan would have."""
    return tuple(
        Conflict(_PROBLEMS[f.cause], f.trains + f.departures, f.units, f.place, f.time, f.time, f.message)
        for f in impossibilities(project)
    )
