"""Timetabled trains on their way between line and platform."""

from dataclasses import dataclass

from shuntbench.model.calls import entry_side, exit_side
from shuntbench.model.fleet import Subtype
from shuntbench.model.line_routes import line_route
from shuntbench.model.local_rules import local_rules
from shuntbench.model.memo import by_identity
from shuntbench.model.plan import Step, Units
from shuntbench.model.project import Project
from shuntbench.model.rules import Rules
from shuntbench.model.station import Side, Station
from shuntbench.model.timetable import Arrival, Departure, Timetable
from shuntbench.model.timing import Pace, TrainProfile, profile_of


@dataclass(frozen=True, eq=False)
class Run:
    """An arrival or departure, with the side of its track that it uses. Without a line it has no steps.

    An arrival that `needs_empty_track` may not come in beside another train.
    """

    event: Arrival | Departure
    side: Side | None
    profile: TrainProfile
    steps: tuple[Step, ...]
    needs_empty_track: bool = False

    def units(self, project: Project) -> Units:
        """Its units, as far as they are known."""
        if isinstance(self.event, Arrival):
            return tuple(unit.id for unit in self.event.units)
        return tuple(filter(None, project.matching[self.event.train]))


@dataclass(frozen=True, eq=False)
class Runs:
    arrivals: dict[str, Run]
    departures: dict[str, Run]

    def all(self) -> list[Run]:
        return [*self.arrivals.values(), *self.departures.values()]


def runs_of(project: Project) -> Runs:
    return _runs(project.station, project.fleet, project.timetable, project.rules)


@by_identity(4)
def _runs(station: Station, fleet: tuple[Subtype, ...], timetable: Timetable, rules: Rules) -> Runs:
    subtypes = {subtype.name: subtype for subtype in fleet}
    # A series repeats all day, so each way is timed once and then shifted.
    patterns: dict[tuple[str, str, TrainProfile], tuple[Step, ...]] = {}

    def steps(origin: str, destination: str, profile: TrainProfile, time: int, arriving: bool) -> tuple[Step, ...]:
        key = origin, destination, profile
        if key not in patterns:
            patterns[key] = Pace.timetabled(rules, profile).steps(station, line_route(station, origin, destination), 0)
        start = time - patterns[key][-1].leave if arriving else time
        return tuple([Step(name, start + enter, start + leave) for name, enter, leave in patterns[key]])

    runs, local = Runs({}, {}), local_rules(station, rules)
    for a in timetable.arrivals:
        profile = profile_of(rules, [subtypes[unit.subtype] for unit in a.units])
        way = () if a.line is None else steps(a.line, a.track, profile, a.time, True)
        # Under that convention a train without a line just appears, and holds nothing unless it is moved.
        side = None if rules.hold_ahead and not way else entry_side(station, a)
        runs.arrivals[a.train] = Run(a, side, profile, way, not local[a.track].arrive_on_occupied)
    for d in timetable.departures:
        profile = profile_of(rules, [subtypes[name] for name in d.subtypes])
        way = () if d.line is None else steps(d.track, d.line, profile, d.time, False)
        runs.departures[d.train] = Run(d, exit_side(station, d), profile, way)
    return runs
