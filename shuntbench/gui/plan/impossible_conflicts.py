"""What is impossible, in the form that the conflict list and the views can show."""

from shuntbench.analysis.impossible import Cause, impossibilities
from shuntbench.checking.findings import Conflict, ConflictKind
from shuntbench.model.project import Project

_PROBLEMS = {
    Cause.TOO_LONG: ConflictKind.OVERFULL,
    Cause.CATENARY: ConflictKind.CATENARY,
    Cause.CLOSURE: ConflictKind.CLOSURE,
    Cause.TYPES: ConflictKind.COMPOSITION,
    Cause.UNITS: ConflictKind.COMPOSITION,
    Cause.ROUTE: ConflictKind.ROUTE,
    Cause.TIME: ConflictKind.TIME,
    Cause.SERVICE: ConflictKind.SERVICE,
    Cause.HOURS: ConflictKind.CAPACITY,
    Cause.ROOM: ConflictKind.OVERFULL,
    Cause.THROAT: ConflictKind.HEADWAY,
}


def impossible_conflicts(project: Project) -> tuple[Conflict, ...]:
    """The conflicts that every complete plan would have."""
    return tuple(
        Conflict(_PROBLEMS[f.cause], f.trains + f.departures, f.units, f.place, f.time, f.time, f.message)
        for f in impossibilities(project)
    )
