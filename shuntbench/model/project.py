"""A project: everything that is given, and the plan so far."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from shuntbench.model.aims import Aims
from shuntbench.model.assignments import Task, carried_over
from shuntbench.model.calendar import Calendar
from shuntbench.model.circulation.line import Line
from shuntbench.model.crew import Person
from shuntbench.model.errors import InputError, refuse_repeats
from shuntbench.model.fleet import Subtype
from shuntbench.model.headways import Headways, headways_of
from shuntbench.model.in_effect import as_listed
from shuntbench.model.local_rules import LocalRules, local_rules
from shuntbench.model.memo import by_identity
from shuntbench.model.misfits import Misfits
from shuntbench.model.movements import Movement, MovementList
from shuntbench.model.plan import Activity, Plan, Service, Units, Variant
from shuntbench.model.preferences import Preferences
from shuntbench.model.rules import Rules
from shuntbench.model.station import Side, Station, Use
from shuntbench.model.timetable import Timetable
from shuntbench.model.timing import Entry, TrainProfile, longest_move, profile_of
from shuntbench.model.train_names import train_name, units_named
from shuntbench.model.trains import Arrival, Departure
from shuntbench.model.unit_visits import visits_of
from shuntbench.model.validation import validate_inputs, validate_plan, validate_shifts
from shuntbench.model.wording import listing

_FOR_PARKING = (Use.PLATFORM, Use.SIDING)


@dataclass(frozen=True)
class Project:
    """An immutable value. A half-finished or conflicting plan is normal; a name that does not exist is not."""

    name: str = ""
    station: Station = field(default_factory=Station)
    fleet: tuple[Subtype, ...] = ()
    timetable: Timetable = field(default_factory=Timetable)
    rules: Rules = field(default_factory=Rules)
    plan: Plan = field(default_factory=Plan)
    misfits: Misfits = field(default_factory=Misfits)
    variants: tuple[Variant, ...] = ()
    crew: tuple[Person, ...] = ()
    preferences: Preferences = field(default_factory=Preferences)
    movements: MovementList = field(default_factory=MovementList)
    line: Line = field(default_factory=Line)
    # The rows with days that shifts in `crew` come from.
    repeating_shifts: tuple[Person, ...] = ()
    aims: Aims = field(default_factory=Aims)

    def __post_init__(self) -> None:
        validate_inputs(self.station, self.fleet, self.timetable)
        validate_plan(self.station, self.timetable, self.plan)
        refuse_repeats("variant", (variant.name for variant in self.variants))
        validate_shifts(self.calendar, self.people, self.repeating_shifts)
        # Fails if a train that does not fit has the number of one that does.
        self.misfits.joined_to(self.timetable)

    def with_plan(self, plan: Plan) -> Project:
        if plan is self.plan:
            return self
        plan = carried_over(self.plan, plan, aside=self.misfits.plan)
        plan = plan.succeeding(self.plan)
        return replace(self, plan=plan, misfits=self.misfits.after_planning(self.plan, plan))

    @property
    def calendar(self) -> Calendar:
        return self.timetable.calendar

    def show_time(self, time: int, *, seconds: bool = False) -> str:
        return self.timetable.calendar.show(time, seconds=seconds)

    @property
    def people(self) -> tuple[Person, ...]:
        """The crew list, or without one those whom the plan calls in."""
        return self.crew or self.plan.called_in

    @cached_property
    def tasks(self) -> list[Task]:
        """The activities that need a person. A service does if somebody has it as a role."""
        return self.tasks_among(self.plan.activities)

    def tasks_among(self, activities: Iterable[Activity]) -> list[Task]:
        staffed = {role for person in self.crew for role in person.roles}
        return [a for a in activities if not isinstance(a, Service) or a.service in staffed]

    def require_pins_kept(self, plan: Plan) -> None:
        if broken := self.plan.pins_broken_by(plan):
            names = dict.fromkeys(self.timetable.source_of[unit].train for unit in broken)
            are, them = ("is", "it") if len(names) == 1 else ("are", "them")
            raise InputError(f"{listing(names)} {are} pinned; unpin {them} first")

    @cached_property
    def whole_timetable(self) -> Timetable:
        """As its rows list it, and with the trains and closures that do not fit the station or the fleet."""
        return self.misfits.joined_to(as_listed(self.timetable))

    @cached_property
    def subtypes(self) -> dict[str, Subtype]:
        return {subtype.name: subtype for subtype in self.fleet}

    def subtypes_of(self, units: Iterable[str]) -> list[Subtype]:
        return [self.subtypes[self.timetable.units[unit].subtype] for unit in units]

    def composition(self, units: Iterable[str]) -> tuple[str, ...]:
        known, ids = self._known.compositions, tuple(units)
        if ids not in known:
            known[ids] = tuple([self.timetable.units[unit].subtype for unit in ids])
        return known[ids]

    def length(self, units: Units) -> float:
        return self.profile(units).length

    @cached_property
    def _known(self) -> _KnownTrains:
        return _known_trains(self.fleet, self.timetable, self.rules)

    def profile(self, units: Units) -> TrainProfile:
        known = self._known.profiles
        if units not in known:
            known[units] = profile_of(self.rules, self.subtypes_of(units)) if units else TrainProfile(0, False, 0)
        return known[units]

    @cached_property
    def matching(self) -> dict[str, tuple[str | None, ...]]:
        """For each departure, the unit in each place; None where that is still open."""
        places = dict(self.timetable.fixed_places)
        for match in self.plan.matches:
            units = places[match.departure]
            places[match.departure] = (*units[: match.place], match.unit, *units[match.place + 1 :])
        return places

    @cached_property
    def departure_of(self) -> dict[str, str]:
        """The departure of each unit that has one."""
        return self.timetable.fixed_units | {match.unit: match.departure for match in self.plan.matches}

    def departures_of(self, units: Iterable[str]) -> list[Departure]:
        """The departure of each of these units that has one, in their order."""
        return [self.timetable.departure[name] for unit in units if (name := self.departure_of.get(unit))]

    def listed_movements(self, units: Units) -> list[Movement]:
        """What a list of movements asks of this train; nothing in an ordinary project."""
        return [self.movements.rows[row] for unit in units[:1] for row in self.movements.by_unit.get(unit, ())]

    @cached_property
    def event_times(self) -> list[int]:
        """When trains come, go or are due."""
        timetable = self.timetable
        times = timetable.train_times + [timetable.start] * bool(timetable.stock)
        return times + [row.deadline for row in self.movements.rows]

    @cached_property
    def local_rules(self) -> dict[str, LocalRules]:
        return local_rules(self.station, self.rules)

    @cached_property
    def headways(self) -> Headways:
        return headways_of(self.station, self.rules)

    @cached_property
    def longest_move(self) -> int:
        speeds = (*(subtype.shunt_speed for subtype in self.fleet), *(track.speed for track in self.station.tracks))
        return longest_move(self.rules, filter(None, speeds))

    @cached_property
    def returns(self) -> dict[str, Arrival]:
        """For each visit of a numbered unit but its last, the arrival that brings it again."""
        return visits_of(self.timetable).returns

    def may_leave_at(self, unit: str, time: int) -> bool:
        """A numbered unit must have left before it comes again."""
        again = self.returns.get(unit)
        return again is None or time < again.time

    def only_calls(self, unit: str, track: str, entry: Entry) -> bool:
        """Whether a unit that has come in like this waits on the track because the timetable says so."""
        departure = self.timetable.departure.get(self.timetable.fixed_units.get(unit, ""))
        if departure is None or departure.track != track or entry.shunted:
            return False
        return not departure.ordered or departure.fixed.index(unit) not in departure.ordered

    def allows_standing(self, track: str) -> bool:
        serves = self.rules.stand_on_service_tracks and bool(self.station.services_on(track))
        return serves or self.is_for_parking(track)

    def lets_wait(self, name: str, length: float) -> bool:
        """Whether a train on its way may stand on this element."""
        element = self.station[name]
        return element.is_track and element.holds(length) and self.allows_standing(name)

    def lets_leave(self, track: str, entry: Entry, side: Side) -> bool:
        """Whether a move may start by this side. Straight after a move in by the same side, that is a reversal."""
        reverses = entry.shunted and entry.side is side
        return not reverses or self.station[track].reverse or self.allows_standing(track)

    def is_for_parking(self, track: str) -> bool:
        """A running track may take trains for a service, but one parked there cuts off what lies behind."""
        return self.station.by_name[track].use in _FOR_PARKING

    def train_name(self, units: Iterable[str]) -> str:
        known, ids = self._known.names, tuple(units)
        if ids not in known:
            known[ids] = train_name(self.timetable, ids)
        return known[ids]

    def label(self, units: Iterable[str]) -> str:
        """The train's name without its day, for where the day can be seen."""
        return train_name(self.timetable, units, with_day=False)

    def units_named(self, name: str) -> Units:
        return units_named(self.timetable, name)


class _KnownTrains(NamedTuple):
    """By the units. Every plan of a timetable asks for the same trains again."""

    profiles: dict[Units, TrainProfile]
    compositions: dict[Units, tuple[str, ...]]
    names: dict[Units, str]


@by_identity(4)
def _known_trains(fleet: tuple[Subtype, ...], timetable: Timetable, rules: Rules) -> _KnownTrains:
    return _KnownTrains({}, {}, {})
