"""Key figures of a plan, or of part of one."""

from collections.abc import Sequence

from shuntbench.checking.findings import Figures
from shuntbench.model.plan import Activity, Coupling, Move, Service, Split
from shuntbench.model.project import Project


def figures_of(project: Project, activities: Sequence[Activity]) -> Figures:
    moves = [activity for activity in activities if isinstance(activity, Move)]
    return Figures(
        moves=len(moves),
        reversals=sum(len(project.station.reversals(move.route)) for move in moves),
        distance=sum(project.station.distance(move.route, project.length(move.units)) for move in moves),
        driver_time=sum(move.end - move.start for move in moves),
        splits=sum(isinstance(activity, Split) for activity in activities),
        couplings=sum(isinstance(activity, Coupling) for activity in activities),
        services=sum(isinstance(activity, Service) for activity in activities),
    )
