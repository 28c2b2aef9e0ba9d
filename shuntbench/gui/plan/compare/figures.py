"""The figures by which routes, stays and whole plans are compared."""

from collections.abc import Sequence
from typing import NamedTuple

from shuntbench.checking.checker import Report
from shuntbench.model.clock import show_duration
from shuntbench.model.plan import Service
from shuntbench.model.project import Project
from shuntbench.stays.routes import Route
from shuntbench.stays.stay import Stay

_NONE = "–"


class ComparedFigure(NamedTuple):
    """One figure of an alternative. The lowest `cost` is best. Without one, no value is better than another."""

    name: str
    text: str
    cost: float | None = None


def best_of(row: Sequence[ComparedFigure]) -> list[bool]:
    """Figures that read the same tie, since a mark for a difference that cannot be seen would only confuse."""
    costs = [(figure.cost, figure.text) for figure in row if figure.cost is not None]
    best = [bool(costs) and figure.text == min(costs)[1] for figure in row]
    return [False] * len(row) if all(best) else best


def _counted(name: str, number: float) -> ComparedFigure:
    return ComparedFigure(name, f"{number:,.0f}", number)


def _driver(seconds: int) -> ComparedFigure:
    return ComparedFigure("Driver, min", f"{seconds / 60:.1f}", seconds)


def _clock(project: Project, name: str, time: int | None) -> ComparedFigure:
    return ComparedFigure(name, _NONE if time is None else project.show_time(time))


def stay_figures(project: Project, stay: Stay) -> tuple[ComparedFigure, ...]:
    figures, made = stay.figures, len(stay.departures)
    served = [a.end for a in stay.activities if isinstance(a, Service) and stay.units[0] in a.units]
    return (
        _counted("Moves", figures.moves),
        _counted("Reversals", figures.reversals),
        _counted("Distance, m", figures.distance),
        _counted("First move, m", stay.first_distance),
        _driver(figures.driver_time),
        _counted("Splits", figures.splits),
        _counted("Couplings", figures.couplings),
        ComparedFigure("Departures made", str(made), -made),
        _counted("Platforms shared", len(stay.shared_platforms)),
        _counted("Trains replanned", len(stay.replans)),
        _clock(project, "Served by", max(served, default=None)),
        ComparedFigure("Leaves as", stay.departure or _NONE),
        _clock(project, "Leaves at", project.timetable.departure[stay.departure].time if stay.departure else None),
    )


def route_figures(project: Project, route: Route, *, timed: bool) -> tuple[ComparedFigure, ...]:
    start, end, station = route.steps[0].enter, route.steps[-1].leave, project.station
    figures = [
        _counted("Reversals", route.reversals),
        _counted("Distance, m", route.distance),
        _driver(end - start),
        _counted("Tracks passed", len(route.tracks) - 2),
        _counted("Switches, crossings", sum(len(station[n].a_side + station[n].b_side) > 2 for n in route.elements)),
    ]
    if timed:
        figures += [_clock(project, "Starts", start), _clock(project, "Ends", end)._replace(cost=end)]
    if route.plan:
        figures += [_counted("New conflicts", len(route.conflicts)), _counted("Steps unplanned", route.dropped)]
    return tuple(figures)


def plan_figures(report: Report) -> tuple[ComparedFigure, ...]:
    figures = report.figures
    return (
        _counted("Open tasks", len(report.open_tasks)),
        _counted("Conflicts", len(report.conflicts)),
        _counted("Moves", figures.moves),
        _counted("Reversals", figures.reversals),
        ComparedFigure("Distance", f"{figures.distance / 1000:.1f} km", figures.distance),
        ComparedFigure("Driver time", show_duration(figures.driver_time), figures.driver_time),
        _counted("Splits", figures.splits),
        _counted("Couplings", figures.couplings),
        ComparedFigure("Services", str(figures.services)),
    )
