"""Which trains are planned anew, from where, and what stays as it is."""

from dataclasses import dataclass, replace

from shuntbench.checking.checker import Report, check
from shuntbench.checking.occupancy import LooseTrain, Stand
from shuntbench.jobs.control import Control
from shuntbench.model.clock import FOREVER
from shuntbench.model.plan import Activity, Move, Plan
from shuntbench.model.project import Project
from shuntbench.solvers.fewest_movements.settings import Area
from shuntbench.solvers.plan_in_steps import PlanningStep, run_step


@dataclass(frozen=True)
class ReplanningScope:
    """The part of a project that is planned.

    `fixed` is the plan that stays, and `around` a replay that shows where its trains stand. The `trains` are to be
    planned between `start` and `end`. A unit in `handed_to` must then be ready for that move. Trains may be left on
    `tracks`; None is all. The searches take units of one subtype for each other, and know nothing of when one comes
    again. So such units have their departures in `fixed`, and the scope `is_prematched`.
    """

    project: Project
    fixed: Plan
    around: Report
    trains: tuple[LooseTrain, ...]
    handed_to: dict[str, Move]
    start: int
    end: int = FOREVER
    tracks: frozenset[str] | None = None
    is_prematched: bool = False


def scope_of(project: Project, area: Area | None, control: Control | None = None) -> ReplanningScope:
    return _within(project, area) if area else _whole(project, control or Control())


def _whole(project: Project, control: Control) -> ReplanningScope:
    plan = project.plan
    held = plan.partners(plan.pinned)
    others = [unit for unit in project.timetable.units if unit not in held]
    fixed = plan.unmatched(others).with_activities(plan.of_units(held))
    if returning := (project.returns.keys() & others) - project.timetable.fixed_units.keys():
        silent = replace(Control(control.seconds, control.seed, control.stop), began=control.began)
        matched = run_step(project.with_plan(fixed), PlanningStep.MATCH, (), silent).project.plan
        fixed = fixed.adding(matches=(match for match in matched.matches if match.unit in returning))
    report = check(project.with_plan(fixed))
    trains = tuple(train for train in report.loose if set(fixed.kept).isdisjoint(train.units))
    return ReplanningScope(project, fixed, report, trains, {}, project.timetable.start, is_prematched=bool(returning))


def units_in(project: Project, area: Area) -> set[str]:
    """Those that would be planned anew."""
    return _taken_from(project, area)[0]


def _stands_during(project: Project, area: Area) -> list[Stand]:
    return [s for s in check(project).occupancy.all_stands() if s.start < area.end and s.end > area.start]


def _taken_from(project: Project, area: Area) -> tuple[set[str], set[Activity], dict[str, Move]]:
    plan, during = project.plan, _stands_during(project, area)
    there = {unit for s in during if s.track in area.tracks and (s.open or not s.calling) for unit in s.units}
    held = plan.partners(plan.pinned)
    while True:
        free, gone, handed_to = _tied(project, there - held, held, area)
        if not (entangled := _entangled(plan, free, gone, handed_to, area)):
            return free, gone, handed_to
        held |= plan.partners(entangled)


def _within(project: Project, area: Area) -> ReplanningScope:
    plan, report, during = project.plan, check(project), _stands_during(project, area)
    free, gone, handed_to = _taken_from(project, area)
    leaving = {d.train for d in project.timetable.departures if area.start <= d.time <= area.end}
    rematched = [u for u in free if u not in handed_to and project.departure_of.get(u) in leaving]
    returning = (project.returns.keys() & rematched) - project.timetable.fixed_units.keys()
    fixed = plan.unmatched(set(rematched) - returning).with_activities(a for a in plan.activities if a not in gone)
    until_then = fixed.cut(free, area.start)
    loose = check(project.with_plan(until_then))
    # A train that would depart just as it stands is not loose, and needs no plan.
    trains = tuple(train for train in loose.loose if free.issuperset(train.units) and train.since < area.end)
    tracks = {*area.tracks, *(stand.track for stand in during if not free.isdisjoint(stand.units))}
    start = max(area.start, project.timetable.start)
    moved = {unit for train in trains for unit in train.units}
    return ReplanningScope(
        project,
        replace(fixed, kept=plan.kept),
        report,
        trains,
        {unit: move for unit, move in handed_to.items() if unit in moved},
        start,
        area.end,
        frozenset(tracks),
        bool(returning),
    )


def _tied(
    project: Project, units: set[str], held: set[str], area: Area
) -> tuple[set[str], set[Activity], dict[str, Move]]:
    """With the units that they meet in the span or leave with; what is taken out of the plan; and where that ends."""
    while True:
        gone, handed_to = _taken_out(project.plan, units, area)
        more = {unit for activity in (*gone, *handed_to.values()) for unit in activity.units}
        more.update(u for d in project.departures_of(units - handed_to.keys()) for u in _units(project, d.train))
        if more - held <= units:
            return units, gone, handed_to
        units = units | more - held


def _entangled(plan: Plan, free: set[str], gone: set[Activity], handed_to: dict[str, Move], area: Area) -> set[str]:
    """The units that join a train which has already moved after the span. No single move takes those over."""
    return {
        unit
        for activity in plan.of_units(free)
        if activity.start >= area.start and activity not in gone
        for unit in free.intersection(activity.units)
        if unit not in handed_to
        or activity.start < handed_to[unit].start
        or any(handed_to.get(other) is not handed_to[unit] for other in handed_to[unit].units)
    }


def _units(project: Project, departure: str) -> list[str]:
    return [unit for unit in project.matching[departure] if unit]


def _taken_out(plan: Plan, free: set[str], area: Area) -> tuple[set[Activity], dict[str, Move]]:
    """What these units do from the start of the span until their first move that ends after it, and that move."""
    gone: set[Activity] = set()
    handed_to: dict[str, Move] = {}
    for activity in plan.of_units(free):
        if activity.start < area.start:
            continue
        if not handed_to.keys().isdisjoint(activity.units) or (isinstance(activity, Move) and activity.end > area.end):
            if isinstance(activity, Move):
                handed_to = dict.fromkeys(activity.units, activity) | handed_to
        else:
            gone.add(activity)
    return gone, handed_to
