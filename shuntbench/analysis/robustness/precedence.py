"""The order that a plan lays down, as a graph: what must wait for what, and the seconds to spare in between."""

from collections import defaultdict
from itertools import pairwise

from shuntbench.checking.checker import check
from shuntbench.checking.holds import holder_units
from shuntbench.model.clock import FOREVER
from shuntbench.model.plan import Activity, Move, Service
from shuntbench.model.project import Project
from shuntbench.model.reservations import entry_after
from shuntbench.model.runs import Run
from shuntbench.model.station import Side
from shuntbench.model.timing import Entry, least_stay, turn_time
from shuntbench.model.trains import Arrival

Event = Run | Activity
_FAR_AHEAD = 3600


def _span(event: Event) -> tuple[int, int]:
    """When it keeps its train busy."""
    return (event.event.time,) * 2 if isinstance(event, Run) else (event.start, event.end)


class Precedence:
    """`events` has the arrivals first, in the timetable's order, then the other trains, then the activities.

    If event `i` is late by more than `slack[i, j]`, event `j` is late by the rest. An event is put off as a whole,
    since trains do not wait on their way. Where the plan already breaks a rule, there is just no slack.
    """

    def __init__(self, project: Project) -> None:
        self._project, self._report = project, check(project)
        self.events: list[Event] = [*self._report.runs.all(), *project.plan.activities]
        self._numbers = {id(event): i for i, event in enumerate(self.events)}
        self.slack: dict[tuple[int, int], int] = {}
        self._along_units()
        self._along_elements()
        self._along_origins()
        self._along_facilities()

    def _add(self, first: Event, second: Event, slack: int) -> None:
        if first is not second:
            key = self._numbers[id(first)], self._numbers[id(second)]
            self.slack[key] = min(max(slack, 0), self.slack.get(key, FOREVER))

    def _along_units(self) -> None:
        project, runs = self._project, self._report.runs
        last: dict[str, Event] = {}
        entries: dict[str, tuple[Event, Entry]] = {}
        for event in (*runs.arrivals.values(), *project.plan.activities, *runs.departures.values()):
            units = event.units(project) if isinstance(event, Run) else event.units
            for unit in units:
                if unit in last:
                    self._add(last[unit], event, _span(event)[0] - _span(last[unit])[1])
                last[unit] = event
            if isinstance(event, Move | Run):
                if came := [entries[unit] for unit in units if unit in entries]:
                    self._after_standing(*max(came, key=lambda pair: pair[1].time), event)
                entries |= dict.fromkeys(units, (event, self._entry(event)))

    def _entry(self, event: Move | Run) -> Entry:
        if isinstance(event, Run):
            return Entry(event.side, event.event.time, False)
        return entry_after(self._project.station, event)

    def _after_standing(self, coming: Event, entry: Entry, leaving: Move | Run) -> None:
        project, shunted = self._project, isinstance(leaving, Move)
        side: Side | None
        if isinstance(leaving, Move):
            side, profile = project.station.side(leaving.track, leaving.route[1]), project.profile(leaving.units)
        else:
            side, profile = leaving.side, leaving.profile
        # A train that calls makes up time by cutting its stop, but passengers need some of it.
        calls = not (shunted or entry.shunted)
        least = project.rules.least_stand if calls else least_stay(project.rules, profile, entry, side, shunted)
        least = max(least, turn_time(project.rules, profile, entry, side)) if calls else least
        local = project.local_rules[leaving.track if isinstance(leaving, Move) else leaving.event.track]
        if not calls:
            least = max(least, local.alighting_time * (not entry.shunted), local.preparation_time * (not shunted))
        self._add(coming, leaving, _span(leaving)[0] - entry.time - least)

    def _along_elements(self) -> None:
        project = self._project
        for element, holds in self._report.occupancy.holds.by_element.items():
            row = sorted(holds, key=lambda hold: (hold.start, hold.end, _comes(hold.by)))
            for i, hold in enumerate(row):
                units = set(holder_units(project, hold.by))
                for j in range(i - 1, -1, -1):
                    # A train keeps no headway behind itself, so the one before that counts.
                    if units.isdisjoint(holder_units(project, row[j].by)) and row[j].by is not hold.by:
                        headway = project.headways.between(element, hold.heading, row[j].heading)
                        self._add(row[j].by, hold.by, hold.start - row[j].end - headway)
                        # Where headways differ, a train further ahead may ask for more than the one in between.
                        if not project.headways.differ or hold.start - row[j].end > _FAR_AHEAD:
                            break

    def _along_origins(self) -> None:
        """A move that holds its whole route does not hold the track it leaves, but the order there must stay too."""
        if not self._project.rules.hold_whole_route:
            return
        rows: dict[str, list[Move]] = defaultdict(list)
        for move in self._project.plan.moves:
            rows[move.track].append(move)
        for track, row in rows.items():
            # Within one second, a train arrives before any is moved off, and a move leaves before another comes.
            holds = self._report.occupancy.holds.by_element.get(track, ())
            every = [(h.start, 2 if isinstance(h.by, Move) else 0, h.by) for h in holds] + [
                (m.start, 1, m) for m in row
            ]
            for (start, _, first), (time, _, second) in pairwise(sorted(every, key=lambda item: item[:2])):
                self._add(first, second, time - start)

    def _along_facilities(self) -> None:
        """Each service takes over the place that has been free for longest."""
        station = self._project.station
        places: dict[int, list[Service]] = defaultdict(list)
        for service in sorted(self._project.plan.services, key=lambda service: service.start):
            facility = station.facility(service.track, service.service)
            if facility and facility.capacity:
                taken = places[id(facility)]
                if len(taken) == facility.capacity:
                    taken.remove(before := min(taken, key=lambda other: other.end))
                    self._add(before, service, service.start - before.end)
                taken.append(service)


def _comes(by: Move | Run) -> bool:
    return isinstance(by, Run) and isinstance(by.event, Arrival)
