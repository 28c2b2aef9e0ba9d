"""Timetabled trains on their way between line and platform."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from shuntbench.model.calls import entry_side, exit_side
from shuntbench.model.fleet import Subtype
from shuntbench.model.headways import Heading, headings
from shuntbench.model.line_routes import route_of
from shuntbench.model.local_rules import local_rules
from shuntbench.model.memo import by_identity
from shuntbench.model.plan import Step, Units
from shuntbench.model.project import Project
from shuntbench.model.rules import Rules
from shuntbench.model.station import Side, Station
from shuntbench.model.timetable import Timetable
from shuntbench.model.timing import Pace, TrainProfile, profile_of
from shuntbench.model.trains import Arrival, Passing, Train


@dataclass(frozen=True, eq=False)
class Run:
    """A timetabled train, with the side of its track that it uses. Without a line it has no steps.

    An arrival that `needs_empty_track` may not come in beside another train.
    """

    event: Train
    side: Side | None
    profile: TrainProfile
    steps: tuple[Step, ...]
    headings: Sequence[Heading]
    needs_empty_track: bool = False

    def units(self, project: Project) -> Units:
        """Its units, as far as they are known."""
        if isinstance(self.event, Arrival):
            return tuple(unit.id for unit in self.event.units)
        return () if isinstance(self.event, Passing) else tuple(filter(None, project.matching[self.event.train]))


@dataclass(frozen=True, eq=False)
class Runs:
    arrivals: dict[str, Run]
    departures: dict[str, Run]
    passing: list[Run]

    def all(self) -> list[Run]:
        return [*self.arrivals.values(), *self.departures.values(), *self.passing]


def runs_of(project: Project) -> Runs:
    return _runs(project.station, project.fleet, project.timetable, project.rules)


@by_identity(4)
def _runs(station: Station, fleet: tuple[Subtype, ...], timetable: Timetable, rules: Rules) -> Runs:
    subtypes = {subtype.name: subtype for subtype in fleet}
    # A series repeats all day, so each way is timed once and then shifted.
    patterns: dict[tuple[tuple[str, ...], TrainProfile], tuple[tuple[Step, ...], list[Heading]]] = {}
    profile_for = cache(lambda names: profile_of(rules, [subtypes[name] for name in names]))

    def timed(train: Train, profile: TrainProfile) -> tuple[tuple[Step, ...], list[Heading]]:
        if not (route := route_of(station, train)):
            return (), []
        if (key := (route, profile)) not in patterns:
            patterns[key] = Pace.timetabled(rules, profile).steps(station, route, 0), headings(station, route)
        steps, bound_for = patterns[key]
        if isinstance(train, Passing):
            return _passing_steps(train, steps), bound_for
        start = train.time - steps[-1].leave if isinstance(train, Arrival) else train.time
        return tuple([Step(name, start + enter, start + leave) for name, enter, leave in steps]), bound_for

    runs, local = Runs({}, {}, []), local_rules(station, rules)
    for a in timetable.arrivals:
        profile = profile_for(tuple([unit.subtype for unit in a.units]))
        # Under that convention a train without a line just appears, and holds nothing unless it is moved.
        side = None if rules.hold_ahead and a.line is None else entry_side(station, a)
        runs.arrivals[a.train] = Run(a, side, profile, *timed(a, profile), not local[a.track].arrive_on_occupied)
    for d in timetable.departures:
        profile = profile_for(d.subtypes)
        runs.departures[d.train] = Run(d, exit_side(station, d), profile, *timed(d, profile))
    for train in timetable.passing:
        profile = TrainProfile(train.length, False, 0)
        runs.passing.append(Run(train, None, profile, *timed(train, profile)))
    return runs


def _passing_steps(train: Passing, steps: tuple[Step, ...]) -> tuple[Step, ...]:
    """While it stops, a long train also holds what lies behind its track."""
    place = [step.element for step in steps].index(train.track)
    start, stops_at = train.time - steps[place].enter, steps[min(place + 1, len(steps) - 1)].enter
    return tuple(
        Step(name, start + enter + train.stop * (i > place), start + leave + train.stop * (leave > stops_at))
        for i, (name, enter, leave) in enumerate(steps)
    )
