"""How far a plan has come, and the conditions on which a run stops for the planner."""

from dataclasses import dataclass
from typing import ClassVar

from shuntbench.checking.checker import check
from shuntbench.editing.booking import fullest_shares
from shuntbench.model.memo import by_identity
from shuntbench.model.project import Project
from shuntbench.model.settings import LONGEST_RUN, setting
from shuntbench.model.station import Use
from shuntbench.solvers.plan_in_steps import PlanningStep, steps_for
from shuntbench.solvers.steps.blocks import blocks_of


@by_identity(2)
def steps_done(project: Project) -> frozenset[PlanningStep]:
    """As far as the plan shows. What a step has given up on, with a reason, does not keep it from being done."""
    plan, report = project.plan, check(project)
    if PlanningStep.PARK not in steps_for(project):
        left = {PlanningStep.ROUTE: not plan.moves, PlanningStep.CREW: not plan.assignments}
        return frozenset(step for step in PlanningStep if not left.get(step))
    hindered = {unit for hindrance in plan.hindrances for unit in hindrance.units}
    short = {hindrance.departure for hindrance in plan.hindrances}
    matched = all(all(units) or name in short for name, units in project.matching.items())
    if not (project.timetable.sources and matched):
        return frozenset()
    waiting = [t for t in report.open_tasks if t.units and hindered.isdisjoint(t.units)]
    waiting = [task for task in waiting if short.isdisjoint(d.train for d in project.departures_of(task.units))]
    served = {(unit, booking.service) for booking in plan.bookings for unit in booking.units}
    served |= {(unit, service.service) for service in plan.services for unit in service.units}
    due = {(u.id, need.service) for u in project.timetable.units.values() for need in u.needs if u.id not in hindered}
    routed = not waiting and due <= served and (bool(plan.moves) or not plan.bookings)
    placed = hindered.union(project.timetable.fixed_units, *(booking.units for booking in plan.bookings))
    parked = routed or (bool(plan.bookings) and all(b.direct or placed.issuperset(b.units) for b in blocks_of(project)))
    done = {
        PlanningStep.MATCH: True,
        PlanningStep.ESTIMATE: parked,
        PlanningStep.PARK: parked,
        PlanningStep.SERVICE: parked and due <= served,
        PlanningStep.ROUTE: routed,
        PlanningStep.CREW: routed and bool(plan.assignments),
    }
    return frozenset(step for step in PlanningStep if done[step])


@dataclass(frozen=True)
class RunSettings:
    """How long a step may take, and when a run stops for the planner. It is remembered with the window."""

    SAVED_AS: ClassVar[str] = "runs/"

    seconds: int = setting(
        60,
        "Runs",
        "Time limit of a step",
        "A step then gives the best that it has.",
        unit="s",
        least=1,
        most=LONGEST_RUN,
    )
    lacking: bool = setting(True, "Runs", "Stop for a departure without units")
    unplanned: bool = setting(True, "Runs", "Stop for an unplanned block")
    crowded: bool = setting(False, "Runs", "Stop for a siding that is too full")
    full: int = setting(
        90, "Runs", "Too full is over", "The share of a siding's length, at its fullest moment.", unit="%", most=100
    )

    def met_by(self, project: Project) -> dict[tuple[str, ...], str]:
        """In words, each under a key that stays the same from step to step."""
        met: dict[tuple[str, ...], str] = {}
        for hindrance in project.plan.hindrances:
            if hindrance.units and self.unplanned:
                met["block", *hindrance.units] = f"{project.train_name(hindrance.units)} is not planned"
            elif hindrance.departure and not hindrance.units and self.lacking:
                met["departure", hindrance.departure] = f"{hindrance.departure} lacks units"
        for track, share in fullest_shares(project).items() if self.crowded else ():
            if share * 100 > self.full and project.station[track].use is Use.SIDING:
                met["track", track] = f"track {track} is {share:.0%} full"
        return met
