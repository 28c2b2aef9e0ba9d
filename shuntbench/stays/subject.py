"""What a stays request is about: which train, from where in its plan, and for which departure."""

from __future__ import annotations

from dataclasses import dataclass, replace

from shuntbench.checking.checker import Report, check
from shuntbench.checking.occupancy import LooseTrain
from shuntbench.model.clock import FOREVER
from shuntbench.model.errors import InputError, unknown
from shuntbench.model.fleet import Need
from shuntbench.model.plan import Plan, Units
from shuntbench.model.project import Project
from shuntbench.model.station import Use
from shuntbench.model.train_names import train_called
from shuntbench.stays.matching import MatchOption, UnmatchedPool
from shuntbench.stays.reopening import last_place, reopened


@dataclass(frozen=True, kw_only=True)
class StayRequest:
    """Give a `train` (an arrival, a standing train or a unit), a `departure`, or both.

    A train with an open task is planned on from where its plan ends, and any other anew from its arrival, unless
    `since` names the moment. It keeps its departure unless another is given, or `rematch` is set, or `keep` asks
    for places to leave it in the yard. `via` adds a service that the timetable does not ask for. With
    `leave_room`, stays keep off the platforms and service tracks when trains still to be planned will need them.
    With `make_room`, a train that fits nowhere gets stays for which one other train is planned anew.
    """

    train: str | None = None
    departure: str | None = None
    since: int | None = None
    via: str | None = None
    blocked: frozenset[str] = frozenset()
    count: int = 5
    rematch: bool = False
    keep: bool = False
    leave_room: bool = True
    make_room: bool = True


@dataclass(frozen=True)
class Subject:
    """`report` is of the project without the part of the plan that is to be made anew.

    `trains` is the one train asked about or, `by_departure`, all that might serve the departure.
    """

    report: Report
    trains: tuple[LooseTrain, ...]
    departure: str | None
    by_departure: bool
    keep: bool
    # Whether departures more than a day later are tried too.
    far_ahead: bool = False

    @property
    def may_stay(self) -> bool:
        """Whether leaving the train in the yard would be an answer."""
        project, units = self.report.project, () if self.departure else self.trains[0].units
        return bool(units) and all(u not in project.departure_of and project.may_leave_at(u, FOREVER) for u in units)

    def with_optional_services(self) -> Subject:
        """With those that the plan does not give yet as needs."""
        project = self.report.project
        given = {(service.service, unit) for service in project.plan.services for unit in service.units}

        def wanting(train: LooseTrain) -> LooseTrain:
            optional = (
                (n for n in project.timetable.units[u].optional if (n.service, u) not in given) for u in train.units
            )
            return replace(train, needs=tuple((*own, *more) for own, more in zip(train.needs, optional, strict=True)))

        return replace(self, trains=tuple(map(wanting, self.trains)))

    def in_the_way(self) -> Units:
        """Unplanned trains on the same siding. They could be asked to make way, which becomes part of their task."""
        project, own = self.report.project, {train.units for train in self.trains}
        sidings = {train.track for train in self.trains if project.station[train.track].use is Use.SIDING}
        stands = (stand for track in sidings for stand in self.report.occupancy.stands[track] if stand.yields)
        return tuple(unit for stand in stands if stand.units not in own for unit in stand.units)

    def options(self, pool: UnmatchedPool) -> list[MatchOption]:
        if self.keep:
            return []
        return [option for train in self.trains for option in pool.options(train, self.departure)]

    def choice(self, option: MatchOption) -> object:
        """What the planner chooses between: departures for a train, or trains for a departure."""
        return tuple(part.source.units for part in option.parts) if self.by_departure else option.departure.train

    def units(self, option: MatchOption | None) -> Units:
        """The units of the train that the proposal is for, or those of them that make the departure."""
        if option is None:
            return self.trains[0].units
        mine = [part for part in option.parts if self.by_departure or part.source.units == self.trains[0].units]
        return min(mine, key=lambda part: part.source.ready).units


def subject_of(project: Project, request: StayRequest) -> Subject:
    timetable = project.timetable
    train, departure = (name and train_called(timetable, name) for name in (request.train, request.departure))
    _validate(project, replace(request, departure=departure))
    if departure is None and train in timetable.departure and _means_departure(project, train):
        train, departure = None, train
    if train is None:
        assert departure is not None
        return _for_departure(project, departure, request)
    units = project.units_named(train)
    task = check(project).task_of(units)
    plan = project.plan
    if request.since is None and task:
        units = task.units
    else:
        plan = plan.cut(units, -FOREVER if request.since is None else request.since)
    others = departure is not None and all(project.departure_of.get(unit) != departure for unit in units)
    if request.rematch or request.keep or others:
        plan = _freeing(project, plan, units)
    base = project.with_plan(_unkept(plan, units))
    project.require_pins_kept(base.plan)
    found = _loose(base, units)
    if request.keep and all(unit in base.departure_of for unit in found.units):
        raise InputError(f"{base.train_name(found.units)} runs on by the timetable, so it cannot stay")
    report = check(base)
    found = _prepared(base, found, request)
    return Subject(reopened(report, found), (found,), departure, False, request.keep)


def _validate(project: Project, request: StayRequest) -> None:
    if request.train is None and request.departure is None:
        raise InputError("name a train or a departure")
    if request.departure is not None and request.departure not in project.timetable.departure:
        raise InputError(unknown("departure", request.departure, project.timetable.departure))
    if request.keep and (request.departure is not None or request.train is None):
        raise InputError("a train cannot both stay in the yard and depart")
    if request.via is not None and request.via not in project.station.services:
        offered = ", ".join(project.station.services) or "none"
        raise InputError(f"no track offers the service '{request.via}'; this station has: {offered}")
    if request.count < 1:
        raise InputError("ask for at least one alternative")
    for name in request.blocked:
        project.station.element(name)


def _means_departure(project: Project, name: str) -> bool:
    """A number means the departure if nothing arrives under it, or if that all runs on and more is needed."""
    source = project.timetable.source.get(name)
    if source is None:
        return True
    fixed = project.timetable.departure[name].fixed
    return None in fixed and all(unit.id in fixed for unit in source.units)


def _unkept(plan: Plan, units: Units) -> Plan:
    return (
        plan if set(units).isdisjoint(plan.kept) else replace(plan, kept=tuple(u for u in plan.kept if u not in units))
    )


def _freeing(project: Project, plan: Plan, units: Units) -> Plan:
    """Without the units' matches, and without those of the partners that they were to leave with."""
    given_up = {project.departure_of.get(unit) for unit in units}
    return plan.unmatched(match.unit for match in plan.matches if match.departure in given_up)


def _loose(base: Project, units: Units) -> LooseTrain:
    if train := last_place(check(base), units):
        return train
    raise InputError(f"the plan of {base.train_name(units)} has a conflict; plan it anew from its arrival")


def _prepared(project: Project, train: LooseTrain, request: StayRequest) -> LooseTrain:
    if request.since is not None:
        train = replace(train, ready=max(train.ready, request.since))
    if request.via is None or request.via in train.services_due:
        return train
    optional = (need for unit in train.units for need in project.timetable.units[unit].optional)
    extra = next((n for n in optional if n.service == request.via), Need(request.via, project.rules.service_time))
    return replace(train, needs=tuple((*needs, extra) for needs in train.needs))


def _for_departure(project: Project, name: str, request: StayRequest) -> Subject:
    departure = project.timetable.departure[name]
    matched = tuple(unit for unit in project.matching[name] if unit and unit not in departure.fixed)
    plan = project.plan
    if name in check(project).departed or request.since is not None:
        plan = plan.cut(matched, -FOREVER if request.since is None else request.since)
    base = project.with_plan(plan.unmatched(matched) if request.rematch else plan)
    project.require_pins_kept(base.plan)
    report, places = check(base), base.matching[name]
    if all(places):
        found = _prepared(base, _loose(base, matched or tuple(filter(None, places))), request)
        return Subject(reopened(report, found), (found,), name, False, False)
    wanted = {subtype for subtype, unit in zip(departure.subtypes, places, strict=True) if unit is None}
    trains = [
        _prepared(base, train, request)
        for train in report.loose
        if train.ready <= departure.time
        and wanted.intersection(base.composition(train.units))
        and any(base.departure_of.get(unit) in (None, name) and unit not in plan.kept for unit in train.units)
    ]
    # Last in, first out.
    return Subject(report, tuple(sorted(trains, key=lambda train: -train.ready)), name, True, False)
