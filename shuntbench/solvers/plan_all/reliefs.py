"""Small changes to a project that make it easier to plan. Each can say in words what it changes."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import Any

from shuntbench.checking.checker import check
from shuntbench.checking.findings import ConflictKind
from shuntbench.checking.roster import roster_of
from shuntbench.model.assignments import Task, role_for
from shuntbench.model.clock import FOREVER, show_duration
from shuntbench.model.crew import Person, one_who_is
from shuntbench.model.fleet import Unit
from shuntbench.model.plan import Units
from shuntbench.model.project import Project
from shuntbench.model.timetable import Closure
from shuntbench.model.track_row import entered_at, periods
from shuntbench.model.trains import Stock, unit_ids
from shuntbench.model.wording import listing, metres, some

_STEP = 300
"""Shifts and stands are named in whole steps of so many seconds."""


class Relief(ABC):
    """Every `project` is the one without the relief."""

    @abstractmethod
    def applied(self, project: Project) -> Project:
        """With the same plan, which may have conflicts now."""

    @abstractmethod
    def described(self, project: Project) -> str:
        """A clause that can follow `if`."""

    def as_used(self, project: Project, planned: Project) -> Relief:
        """As much of it as a plan that was made with it seems to need. The checker must confirm that."""
        return self


@dataclass(frozen=True)
class ExtraPerson(Relief):
    """Only for a project with a crew list."""

    roles: tuple[str, ...]
    start: int
    end: int

    @classmethod
    def around(cls, tasks: Sequence[Task]) -> ExtraPerson:
        """With the roles and the hours of these tasks."""
        start, end = min(task.start for task in tasks) // _STEP * _STEP, _rounded_up(max(task.end for task in tasks))
        return cls(tuple(dict.fromkeys(map(role_for, tasks))), start, max(end, start + _STEP))

    def _person(self, project: Project) -> Person:
        taken = {person.name for person in project.crew}
        return Person(next(name for name in _names() if name not in taken), self.roles, self.start, self.end)

    def applied(self, project: Project) -> Project:
        return replace(project, crew=(*project.crew, self._person(project)))

    def described(self, project: Project) -> str:
        span = f"from {project.show_time(self.start)} until {project.show_time(self.end)}"
        first, *others = map(one_who_is, self.roles)
        return f"one more {first} is on duty {span}" + f", who is also a {listing(others)}" * bool(others)

    def as_used(self, project: Project, planned: Project) -> Relief:
        person = self._person(project)
        tasks = [task for duty in roster_of(planned).duties if duty.person == person for task in duty.tasks]
        return ExtraPerson.around(tasks) if tasks else self


@dataclass(frozen=True)
class LongerTracks(Relief):
    """The `purpose` is such as `to stand on`."""

    tracks: tuple[str, ...]
    length: float
    purpose: str

    def applied(self, project: Project) -> Project:
        return _with_tracks(project, self.tracks, length=self.length)

    def described(self, project: Project) -> str:
        now = listing(metres(project.station[name].length) for name in self.tracks)
        verb = "is" if len(self.tracks) == 1 else "are"
        return f"{listing(self.tracks)} {verb} {metres(self.length)} long instead of {now}, {self.purpose}"

    def as_used(self, project: Project, planned: Project) -> Relief:
        stands = check(planned).occupancy.stands
        rows = (there for name in self.tracks for _, _, there in periods(stands.get(name, ())))
        used = math.ceil(max((sum(stand.length for stand in row) for row in rows), default=0))
        is_less = max(project.station[name].length for name in self.tracks) < used < self.length
        return replace(self, length=used) if is_less else self


@dataclass(frozen=True)
class LaterDeparture(Relief):
    train: str
    seconds: int

    def applied(self, project: Project) -> Project:
        timetable = project.timetable
        later = (replace(d, time=d.time + self.seconds) if d.train == self.train else d for d in timetable.departures)
        return replace(project, timetable=replace(timetable, departures=tuple(later)))

    def described(self, project: Project) -> str:
        time = project.timetable.departure[self.train].time + self.seconds
        return f"{self.train} leaves {show_duration(self.seconds)} later, at {project.show_time(time)}"


@dataclass(frozen=True)
class LiftedClosures(Relief):
    closures: tuple[Closure, ...]

    def applied(self, project: Project) -> Project:
        closures = tuple(closure for closure in project.timetable.closures if closure not in self.closures)
        return replace(project, timetable=replace(project.timetable, closures=closures))

    def described(self, project: Project) -> str:
        each = [f"{closure.element} from {project.show_time(closure.start)}" for closure in self.closures]
        return (
            f"the closure of {each[0]} is lifted" if len(each) == 1 else f"the closures of {listing(each)} are lifted"
        )

    def as_used(self, project: Project, planned: Project) -> Relief:
        conflicts = check(replace(planned, timetable=project.timetable)).train_conflicts
        hit = [c for c in conflicts if c.kind is ConflictKind.CLOSURE]
        used = tuple(
            closure
            for closure in self.closures
            if any(c.element == closure.element and closure.start <= c.start < closure.end for c in hit)
        )
        return LiftedClosures(used) if used else self


@dataclass(frozen=True)
class LongerStand(Relief):
    """Trains may stand on the track for so many `seconds`; 0 is any time."""

    track: str
    seconds: int

    def applied(self, project: Project) -> Project:
        return _with_tracks(project, (self.track,), longest_stand=self.seconds)

    def described(self, project: Project) -> str:
        now = show_duration(project.local_rules[self.track].longest_stand)
        span = show_duration(self.seconds) if self.seconds else "any time"
        return f"trains may stand on {self.track} for {span} instead of {now}"

    def as_used(self, project: Project, planned: Project) -> Relief:
        stands = [stand for stand in check(planned).occupancy.stands.get(self.track, ()) if not stand.calling]
        # A split or a coupling begins a new stand, but the time counts from when the units came in.
        came = ((entered_at(rank), stand.end) for stand in stands for rank in stand.ranks)
        longest = max((end - (project.timetable.start if time is None else time) for time, end in came), default=0)
        is_less = project.local_rules[self.track].longest_stand < longest < (self.seconds or FOREVER // 2)
        return LongerStand(self.track, _rounded_up(longest)) if is_less else self


@dataclass(frozen=True)
class DroppedPins(Relief):
    units: Units

    def applied(self, project: Project) -> Project:
        return replace(project, plan=project.plan.pinning(self.units, pinned=False))

    def described(self, project: Project) -> str:
        names = _trains(project, self.units)
        return f"{some(names)} {'is' if len(names) == 1 else 'are'} unpinned"

    def as_used(self, project: Project, planned: Project) -> Relief:
        return DroppedPins(project.plan.pins_broken_by(planned.plan) or self.units)


@dataclass(frozen=True)
class DroppedWishes(Relief):
    units: Units

    def applied(self, project: Project) -> Project:
        wishes = tuple(wish for wish in project.plan.wishes if wish.unit not in self.units)
        return replace(project, plan=replace(project.plan, wishes=wishes))

    def described(self, project: Project) -> str:
        names = _trains(project, self.units)
        return f"{some(names)} may use the tracks that you have barred for {'it' if len(names) == 1 else 'them'}"

    def as_used(self, project: Project, planned: Project) -> Relief:
        wishing = replace(planned, plan=replace(planned.plan, wishes=project.plan.wishes))
        broken = {unit for warning in check(wishing).plan_warnings_since(check(planned)) for unit in warning.units}
        return DroppedWishes(tuple(unit for unit in self.units if unit in broken) or self.units)


@dataclass(frozen=True)
class ExtraUnits(Relief):
    """As one train in the stock at the start."""

    subtypes: tuple[str, ...]
    track: str

    def applied(self, project: Project) -> Project:
        timetable, size = project.timetable, len(self.subtypes)
        taken = {*timetable.source, *timetable.departure, *timetable.units}
        name = next(name for name in _names() if taken.isdisjoint((name, *unit_ids(name, size))))
        stock = Stock(name, self.track, tuple(map(Unit, unit_ids(name, size), self.subtypes)))
        return replace(project, timetable=replace(timetable, stock=(*timetable.stock, stock)))

    def described(self, project: Project) -> str:
        return f"one more {'+'.join(self.subtypes)} stands on {self.track} at the start"


def _names() -> Iterator[str]:
    return (f"Extra {number}" for number in count(1))


def _trains(project: Project, units: Units) -> list[str]:
    return list(dict.fromkeys(project.timetable.source_of[unit].train for unit in units))


def _rounded_up(seconds: int) -> int:
    return -(-seconds // _STEP) * _STEP


def _with_tracks(project: Project, names: tuple[str, ...], **values: Any) -> Project:
    elements = tuple(replace(e, **values) if e.name in names else e for e in project.station.elements)
    return replace(project, station=replace(project.station, elements=elements))
