"""Departures for which no unit can be there in time: a largest matching of units to places leaves them open."""

from collections import defaultdict
from collections.abc import Iterator

from shuntbench.analysis.impossible.finding import Cause, Impossibility, about, some
from shuntbench.analysis.impossible.least_times import LeastTimes
from shuntbench.analysis.impossible.regrouping import AMPLE, regrouping_time
from shuntbench.model.clock import DAY, FOREVER, show_duration
from shuntbench.model.project import Project
from shuntbench.model.timing import profile_of
from shuntbench.model.trains import Arrival, Departure
from shuntbench.model.wording import count, listing
from shuntbench.routing.obstacles import no_route


def shortages(project: Project, times: LeastTimes) -> Iterator[Impossibility]:
    timetable, supply = project.timetable, _Supply(project, times)
    places: dict[str, list[Departure]] = defaultdict(list)
    for departure in sorted(timetable.departures, key=lambda departure: departure.time):
        for subtype, unit in zip(departure.subtypes, timetable.fixed_places[departure.train], strict=True):
            if unit is None:
                places[subtype].append(departure)
            elif (given := timetable.units[unit].subtype) != subtype:
                message = f"{departure.train} needs {subtype}, but the timetable gives it {unit}, which is {given}"
                yield about(project, Cause.UNITS, message, departure.time, departure.track, [unit], [departure.train])
            elif supply.lateness(unit, departure) > 0:
                yield supply.too_late(unit, departure)
    for subtype, wanted in places.items():
        yield from dict.fromkeys(supply.unfilled(subtype, wanted))


class _Supply:
    def __init__(self, project: Project, times: LeastTimes) -> None:
        self._project, self._times, self._timetable = project, times, project.timetable
        self._needed: dict[tuple[str, str, bool], int] = {}
        self._regroupings: dict[tuple[str, str], int] = {}

    def _since(self, unit: str) -> int:
        return self._timetable.time_of(self._timetable.source_of[unit])

    def _needs(self, unit: str, departure: Departure) -> int:
        return max(self._turnaround(unit, departure), self._regrouping(unit, departure))

    def _regrouping(self, unit: str, departure: Departure) -> int:
        has = departure.time - self._since(unit)
        if not self._turnaround(unit, departure) <= has < AMPLE:
            return 0
        if (key := (unit, departure.train)) not in self._regroupings:
            self._regroupings[key] = regrouping_time(
                self._project, self._times, unit, departure, lambda other: self._turnaround(other, departure) <= has
            )
        return self._regroupings[key]

    def _turnaround(self, unit: str, departure: Departure) -> int:
        if (key := (unit, departure.track, departure.leaves)) not in self._needed:
            source = self._timetable.source_of[unit]
            stands = isinstance(source, Arrival) + departure.leaves
            self._needed[key] = self._times.turnaround(self._timetable.units[unit], source.track, key[1], stands)
        return self._needed[key]

    def lateness(self, unit: str, departure: Departure) -> int:
        return self._since(unit) + self._needs(unit, departure) - departure.time

    def unfilled(self, subtype: str, places: list[Departure]) -> Iterator[Impossibility]:
        timetable = self._timetable
        units = [u.id for u in timetable.units.values() if u.subtype == subtype and u.id not in timetable.fixed_units]
        units.sort(key=self._since)
        taken: dict[str, int] = {}
        for place, departure in enumerate(places):
            rivals = self._augment(place, places, units, taken)
            if rivals is None:
                continue
            here = [unit for unit in units if self._since(unit) <= departure.time]
            if spare := [unit for unit in here if unit not in taken]:
                yield self.too_late(min(spare, key=lambda unit: self.lateness(unit, departure)), departure, subtype)
                continue
            due = sum(other.time <= departure.time for other in places)
            message = (
                f"{departure.train} lacks {subtype} at {self._project.show_time(departure.time)}: departures need "
                f"{count(due, 'unit')} of that subtype by then, and {len(here) or 'none'} can be here"
            )
            if units and departure.time < self._since(units[0]) < DAY:
                message += (
                    f"; if it leaves on the next day, its time is {self._project.show_time(departure.time + DAY)}"
                )
            names = [departure.train, *(places[i].train for i in rivals)]
            yield about(self._project, Cause.UNITS, message, departure.time, departure.track, (), names)

    def _augment(
        self, place: int, places: list[Departure], units: list[str], taken: dict[str, int]
    ) -> list[int] | None:
        """Give the place a unit, passing others on if need be; else return the places that compete for too few."""
        free = [unit for unit in units if unit not in taken]
        reached, unseen = [place], dict(taken)
        came_by: dict[int, tuple[str, int]] = {}
        for at in reached:
            if unit := next((unit for unit in free if self.lateness(unit, places[at]) <= 0), None):
                taken[unit] = at
                while at != place:
                    unit, at = came_by[at]
                    taken[unit] = at
                return None
            for unit in [unit for unit in unseen if self.lateness(unit, places[at]) <= 0]:
                reached.append(unseen.pop(unit))
                came_by[reached[-1]] = unit, at
        return reached

    def too_late(self, unit: str, departure: Departure, subtype: str | None = None) -> Impossibility:
        """With a `subtype`, the unit is the best of those that are left."""
        project, source, needs = self._project, self._timetable.source_of[unit], self._needs(unit, departure)
        name, at = project.train_name([unit]), project.show_time(departure.time)
        head = f"{departure.train} cannot get {f'its {subtype}' if subtype else name} by {at}"
        if self._regrouping(unit, departure) > (has := departure.time - self._since(unit)) >= 0:
            change = f"to be regrouped as {'+'.join(departure.subtypes)}"
            cause, text = Cause.TIME, f"{name} is on {source.track} from {project.show_time(self._since(unit))}"
            text += f" and has {_span(has)}, but " + (
                f"needs at least {_span(needs)} {change}" if needs < FOREVER else f"has no place {change}"
            )
        elif needs >= FOREVER:
            profile = profile_of(project.rules, project.subtypes_of([unit]))
            bare = [t for t in (source.track, departure.track) if profile.electric and not project.station[t].catenary]
            why = f"{some(bare)} has no catenary" if bare else None
            why = why or no_route(project, profile, frozenset(), source.track, departure.track)
            cause, text = Cause.ROUTE, f"{name} cannot get from {source.track} to {departure.track}"
            text += f", since {why}" * bool(why)
        else:
            work = [f"'{need.service}'" for need in self._timetable.units[unit].needs]
            what = listing([*work, *[f"the way to {departure.track}"] * (source.track != departure.track)])
            cause, text = Cause.TIME, f"{name} is on {source.track} from {project.show_time(self._since(unit))}"
            if has >= 0:
                text += f" and has {_span(has)}, but needs at least {_span(needs)} for {what}"
        return about(project, cause, f"{head}: {text}", departure.time, departure.track, [unit], [departure.train])


def _span(seconds: int) -> str:
    """Exact where rounding could make two different times read the same."""
    return show_duration(seconds) if seconds % 60 == 0 else f"{seconds} s"
