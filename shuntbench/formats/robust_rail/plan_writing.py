"""A plan in the solver's plan type: for the 1.x evaluator, or unified, version 2."""

from collections import Counter
from collections.abc import Iterator
from itertools import count
from typing import Any

from shuntbench.checking.checker import check
from shuntbench.formats.robust_rail.actions import ARRIVE, COMBINE, EXIT, MOVE, REVERSE, SPLIT, WAIT
from shuntbench.formats.robust_rail.numbering import Numbering
from shuntbench.model.errors import InputError
from shuntbench.model.plan import Coupling, Move, Service, Split, Units
from shuntbench.model.project import Project
from shuntbench.model.runs import runs_of
from shuntbench.model.station import Side
from shuntbench.model.timing import Pace

Json = dict[str, Any]


class PlanWriter:
    """`notes` gets what the 1.x evaluator is known to replay otherwise than it is meant."""

    def __init__(self, project: Project, numbering: Numbering, notes: list[str], *, unified: bool) -> None:
        self._project, self._numbering, self._notes, self._unified = project, numbering, notes, unified
        self._report, self._numbers = check(project), count()
        self._trains: dict[str, Json] = {}
        self._entered: dict[str, tuple[Side | None, int]] = {}
        self._timed: list[tuple[tuple[int, int], Json]] = []

    def document(self) -> Json:
        self._arrivals()
        for activity in self._project.plan.activities:
            if isinstance(activity, Move):
                self._move(activity)
            elif isinstance(activity, Service):
                self._service(activity)
            elif isinstance(activity, Split):
                self._split(activity)
            else:
                self._coupling(activity)
        self._exits()
        actions = [action for _, action in sorted(self._timed, key=lambda item: item[0])]
        if self._unified:
            verdict = "Feasible" if self._report.valid else "Infeasible"
            return {"schemaVersion": 2, "feasibility": verdict, "origin": "shuntbench", "actions": actions}
        self._warn()
        if actions and actions[-1]["taskType"] == {"predefined": MOVE}:
            # The evaluator crashes on a list that ends with a move.
            last = actions[-1]
            wait = {"startTime": last["endTime"], "taskType": {"predefined": WAIT}, "resources": []}
            actions.append(last | wait | {"location": last["resources"][-1]["trackPartId"]})
        return {"actions": actions}

    def _number(self, value: int) -> int | str:
        return value if self._unified else str(value)

    def _unit(self, unit: str) -> int | str:
        name = self._numbering.unit(unit)
        if self._unified and not (name.isascii() and name.isdecimal() and str(int(name)) == name):
            raise InputError(f"unit '{name}' cannot be written in the unified dialect, which needs numbers")
        return int(name) if self._unified else name

    def _new_train(self, units: Units, parents: list[Json]) -> Json:
        train = {"id": self._number(next(self._numbers)), "parentIDs": [p["id"] for p in parents], "childIDs": []}
        for parent in parents:
            parent["childIDs"].append(train["id"])
        self._trains.update(dict.fromkeys(units, train))
        return train

    def _add(
        self,
        kind: str | Json,
        span: tuple[int, int],
        units: Units,
        location: int,
        resources: list[Json],
        order: int = 3,
    ) -> None:
        """Among actions of one second, the lower `order` comes first."""
        task = kind if isinstance(kind, dict) else {"predefined": kind}
        ids = list(map(self._unit, units))
        members = {"memberIDs": ids} if self._unified else {"members": [{"id": unit} for unit in ids]}
        action = {
            "startTime": self._number(span[0]),
            "endTime": self._number(span[1]),
            "taskType": {"predefined": None, "other": None} | task if self._unified else task,
            "shuntingUnit": self._trains[units[0]] | members,
            "location": self._number(location),
            "resources": resources,
        }
        self._timed.append(((span[0], order), action))

    def _resource(self, kind: str, number: int) -> Json:
        return {"kind": kind, "id": number} if self._unified else {f"{kind}Id": str(number)}

    def _arrivals(self) -> None:
        timetable, numbering, runs = self._project.timetable, self._numbering, runs_of(self._project)
        # Each arrival pushes those before it further in, so the stock at side B comes first.
        for source in timetable.stock[::-1] + timetable.arrivals:
            units, time = tuple(unit.id for unit in source.units), timetable.time_of(source)
            run, track = runs.arrivals.get(source.train), numbering.part(source.track)
            side = run.side if run and run.side else Side.A
            self._new_train(units, [])
            self._entered.update(dict.fromkeys(units, (side, time)))
            if self._unified and not run:
                self._add("StandIn", (time, time), units, track, [], 0)
            else:
                way_in = numbering.neighbour(source.track, side)
                self._add(ARRIVE, (time, time), units, way_in, [self._resource("trackPart", track)], 1 if run else 0)

    def _exits(self) -> None:
        project, numbering = self._project, self._numbering
        arrivals = {(arrival.train, arrival.time) for arrival in project.timetable.arrivals}
        for name, run in runs_of(project).departures.items():
            if name in self._report.departed:
                time, track, units = run.event.time, numbering.part(run.event.track), run.units(project)
                if self._unified and not run.side:
                    self._add("StandOut", (time, time), units, track, [], 4)
                else:
                    way_out = [self._resource("trackPart", numbering.neighbour(run.event.track, run.side or Side.A))]
                    self._add(EXIT, (time, time), units, track, way_out, 2 if (name, time) in arrivals else 0)

    def _legs(self, move: Move) -> Iterator[tuple[str, tuple[int, int], tuple[str, ...]]]:
        """From version 2, a reversal is an action of its own between two moves."""
        project, first, start = self._project, 0, move.start
        pace = Pace.shunting(project.rules, project.profile(move.units))
        for turn in project.station.reversals(move.route) if self._unified else ():
            stops = min(move.steps[turn].enter + pace.pull_in(project.station[move.route[turn]]), move.end)
            yield MOVE, (start, stops), move.route[first : turn + 1]
            first, start = turn, min(stops + pace.profile.reversal_time, move.end)
            yield REVERSE, (stops, start), move.route[turn : turn + 1]
        yield MOVE, (start, move.end), move.route[first:]

    def _move(self, move: Move) -> None:
        for kind, span, route in self._legs(move):
            origin, *parts = self._numbering.path(route)
            self._add(kind, span, move.units, origin, [self._resource("trackPart", part) for part in parts])
        side = self._project.station.side(move.destination, move.route[-2])
        self._entered.update(dict.fromkeys(move.units, (side, move.start)))

    def _service(self, service: Service) -> None:
        due = self._project.timetable.units
        units = sorted(service.units, key=lambda unit: all(need.service != service.service for need in due[unit].needs))
        facility = self._numbering.facility(service.track, service.service)
        resources = [] if facility is None else [self._resource("facility", facility)]
        track = self._numbering.part(service.track)
        self._add({"other": service.service}, (service.start, service.end), tuple(units), track, resources)

    def _split(self, split: Split) -> None:
        track, parent = self._numbering.part(split.track), self._trains[split.units[0]]
        self._add(SPLIT, (split.start, split.end), split.units, track, [])
        for part in split.parts:
            self._new_train(part, [parent])
        later = {
            u
            for a in self._project.plan.activities
            if a.start >= split.end and not isinstance(a, Service)
            for u in a.units
        }
        idle = [part for part in split.parts if later.isdisjoint(part)]
        # Only later actions tell where the cut is; one part may go without.
        for part in idle[1:] if len(split.units) > 2 else ():
            self._add(WAIT, (split.end, split.end), part, track, [])

    def _coupling(self, coupling: Coupling) -> None:
        # The one that came first stands deepest, and must be listed first.
        parts = sorted(coupling.parts, key=lambda part: self._entered[part[0]][1])
        if len({self._entered[part[0]] for part in parts}) == 1 and self._entered[parts[0][0]][0] is Side.A:
            parts.reverse()
        for part in parts:
            self._add(COMBINE, (coupling.start, coupling.end), part, self._numbering.part(coupling.track), [])
        if len({self._entered[part[0]][0] for part in parts}) > 1 and not self._unified:
            self._doubt(coupling, "joins trains that came in from different sides")
        self._new_train(coupling.units, [self._trains[part[0]] for part in parts])

    def _doubt(self, activity: Split | Coupling, what: str) -> None:
        name = f"the {type(activity).__name__.lower()} on {activity.track} at {self._project.show_time(activity.start)}"
        self._notes.append(f"{name} {what}, which the 1.x evaluator replays wrongly")

    def _warn(self) -> None:
        plan = self._project.plan
        starts = Counter(coupling.start for coupling in plan.couplings)
        for coupling in plan.couplings:
            if starts[coupling.start] > 1:
                self._doubt(coupling, "starts in the same second as another")
            if any(s.start >= coupling.end and set(s.units) & set(coupling.units) for s in plan.services):
                self._doubt(coupling, "comes before a service")
        for split in plan.splits:
            if len(split.units) > 2:
                self._doubt(split, "may detach more than the leading unit")
        if odd := [name for name in map(self._numbering.unit, self._project.timetable.units) if not name.isdecimal()]:
            self._notes.append(f"the 1.x evaluator aborts on unit ids that are not numbers, such as '{odd[0]}'")
