"""The station and its timetable in the search's form: the tracks, and the traffic that is fixed."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from math import exp, inf

from shuntbench.checking.drives import drives_of
from shuntbench.checking.plain_calls import LONGEST_CALL
from shuntbench.model.project import Project
from shuntbench.model.runs import Run, runs_of
from shuntbench.model.track_row import rank_on_entering
from shuntbench.model.trains import Arrival, Departure
from shuntbench.routing.availability import rule_claims
from shuntbench.solvers.plan_all.routes import Routes
from shuntbench.solvers.plan_all.tracks import Occupation, Span, TrackState
from shuntbench.solvers.plan_all.traffic import MEAN_DELAY, Drive, Footprint, MovingTrains, Part, Section

_SELDOM = 0.1
"""How likely a starting train is to be late, and an ending one to pass its delay on."""


class Instance:
    """`calls` has the departure of each arrival that only calls, and so is fixed traffic."""

    def __init__(self, project: Project) -> None:
        self.project, self.runs, station = project, runs_of(project), project.station
        self._bits = {element.name: 1 << i for i, element in enumerate(station.elements)}
        self.calls = dict(self._calls())
        used = {train.track for train in (*project.timetable.sources, *project.timetable.departures)}
        used.update(name for move in project.plan.moves for name in (move.track, move.destination))
        self.tracks = {
            e.name: TrackState(project, e)
            for e in station.elements
            if e.name in used or (e.is_track and (project.allows_standing(e.name) or station.services_on(e.name)))
        }
        self.parking = [track for track in self.tracks.values() if track.may_stand]
        self._closed: dict[str, list[Span]] = defaultdict(list)
        for claim in rule_claims(project):
            self._closed[claim.track].append((claim.start, claim.end))
        self._fix_occupations()
        self._footprints: dict[object, Footprint] = {}
        self.drives = {id(run): self._drive(run) for run in self.runs.all()}
        self.traffic = MovingTrains(project.headways, list(self.drives.values()))
        self.routes = Routes(project, self.tracks, self._bits, self._closed)

    def _calls(self) -> Iterator[tuple[str, Departure]]:
        timetable = self.project.timetable
        busy = {unit for activity in self.project.plan.activities for unit in activity.units}
        for arrival in timetable.arrivals:
            ids = tuple([unit.id for unit in arrival.units])
            d = timetable.departure.get(timetable.fixed_units.get(ids[0], ""))
            is_whole = d and (d.fixed, d.track) == (ids, arrival.track) and d.leaves and busy.isdisjoint(ids)
            if d and is_whole and 0 <= d.time - arrival.time <= LONGEST_CALL:
                idle = not any(unit.needs or unit.optional for unit in arrival.units)
                yield from [(arrival.train, d)] * (idle and d.subtypes == self.project.composition(ids))

    def _fix_occupations(self) -> None:
        holds, fixed = drives_of(self.runs).timetabled.by_element, defaultdict[str, list[Occupation]](list)
        for name, departure in self.calls.items():
            coming, going = self.runs.arrivals[name], self.runs.departures[departure.train]
            time, rank = coming.event.time, rank_on_entering(coming.side, coming.event.time)
            stand = Occupation(time - 1, max(departure.time - 1, time), coming.profile.length, rank, going.side)
            fixed[departure.track].append(stand)
        for name, track in self.tracks.items():
            fixed[name] += [Occupation(hold.start, hold.end, hold.room) for hold in holds.get(name, ()) if hold.room]
            track.fix(fixed[name] + [Occupation(start, end, inf) for start, end in self._closed.get(name, ())])
        for train in self.project.timetable.trains:
            if track_state := self.tracks.get(train.track):
                track_state.used_at.append(train.time)
        for arrival in self.project.timetable.arrivals:
            if needed := {need.service for unit in arrival.units for need in unit.needs}:
                for track in (t for t in self.tracks.values() if not needed.isdisjoint(t.facilities)):
                    track.needed_at.append(arrival.time)
        for track in self.tracks.values():
            track.used_at.sort()
            track.needed_at.sort()

    def _drive(self, run: Run) -> Drive:
        event, steps = run.event, run.steps
        start = steps[0].enter if steps else event.time - run.needs_empty_track
        # The trains of one series share their headings.
        key = (
            (id(run.headings), steps[-1].leave - start) if steps else (event.track, bool(run.side), event.time - start)
        )
        if key not in self._footprints:
            held = [(name, a - start, b - start, h) for (name, a, b), h in zip(steps, run.headings, strict=True)]
            held += [(event.track, 0, event.time - start, None)] * bool(run.side and not steps)
            length = max((end for _, _, end, _ in held), default=0)
            self._footprints[key] = Footprint([Part(Section(held, self._bits), 0, 0)], length)
        if isinstance(event, Arrival):
            units, late, fragile = frozenset([unit.id for unit in event.units]), 1.0, self._carried_on(event)
        elif isinstance(event, Departure):
            units, fragile = frozenset(filter(None, event.fixed)), 1.0
            source = self.project.timetable.source_of[min(units)] if units else None
            late = self._carried_on(source) if isinstance(source, Arrival) else _SELDOM
        else:
            units, late, fragile = frozenset(), _SELDOM, _SELDOM
        return Drive(self._footprints[key], start, units, late=late, fragile=fragile)

    def _carried_on(self, arrival: Arrival) -> float:
        """The share of an arrival's delays that its stop does not absorb."""
        if not (departure := self.calls.get(arrival.train)):
            return _SELDOM
        slack = max(departure.time - arrival.time - self.project.rules.least_stand, 0)
        return max(exp(-slack / MEAN_DELAY), _SELDOM)
