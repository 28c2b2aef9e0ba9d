"""How good a plan is."""

from collections.abc import Iterator
from typing import NamedTuple

from shuntbench.checking.checker import Report, check
from shuntbench.checking.occupancy import Stand
from shuntbench.checking.roster import most_at_once
from shuntbench.model.intentions import PARKING_TIME
from shuntbench.model.memo import by_identity
from shuntbench.model.project import Project
from shuntbench.model.station import Use
from shuntbench.model.track_row import periods

_CONFLICT = 3
"""A train without a plan leaves two open tasks, its own and its departure's, and that is better than a conflict."""
FAULT = 8.0
"""What a fault weighs during the search, in moves."""


class Score(NamedTuple):
    """The aims in their order; less is better. `faults` counts conflicts, open tasks and track wishes not kept."""

    faults: int
    moves: int
    reversals: int
    distance: int
    mixed_tracks: int
    drivers: int

    @property
    def energy(self) -> float:
        """One number for the search, in which the lesser aims together weigh less than a move or two."""
        return FAULT * self.faults + self.moves + self.reversals / 20 + self.distance / 50_000


@by_identity(16)
def score_of(project: Project) -> Score:
    report = check(project)
    faults = _CONFLICT * (len(report.objections) + len(list(unwished_stands(report)))) + len(report.open_tasks)
    figures, drivers = report.figures, most_at_once(project.plan.moves)
    return Score(faults, figures.moves, figures.reversals, round(figures.distance), _mixed_tracks(report), drivers)


def _mixed_tracks(report: Report) -> int:
    """The sidings on which different subtypes stand at the same time."""
    project = report.project
    return sum(
        any(len(set(project.composition(u for stand in there for u in stand.units))) > 1 for *_, there in periods(row))
        for track, row in report.occupancy.stands.items()
        if project.station[track].use is Use.SIDING
    )


def unwished_stands(report: Report) -> Iterator[Stand]:
    """Where a train is parked against a wish. A service, or a short wait, is no parking."""
    plan = report.project.plan
    for stand in report.occupancy.all_stands() if plan.wishes else ():
        # The stock at the start was put there by nobody's plan, and an open task is counted already.
        given = stand.ranks[0][0] == 0 or stand.calling or (stand.open and report.task_of(stand.units))
        if not (given or plan.may_stand(stand.units, stand.track)):
            ends = (activity.end for activity in plan.of_units(stand.units) if activity.start < stand.end)
            if stand.end - max([stand.start, *ends]) > PARKING_TIME:
                yield stand
