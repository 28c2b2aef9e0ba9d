"""From compositions to units with names, each with its own duty."""

from collections import Counter, defaultdict
from typing import NamedTuple

from shuntbench.circulation.program import UnnamedSolution
from shuntbench.circulation.transitions import places_after
from shuntbench.model.circulation.circulation import Circulation, Formation, Goal, LineUnit
from shuntbench.model.circulation.line import Line, Trip


class _Spare(NamedTuple):
    """A unit in a station's stock. It is `awaited` if its own train will take it along again."""

    awaited: bool
    ready: int
    name: str


def with_units(line: Line, goal: Goal, draft: UnnamedSolution) -> Circulation:
    """With no more units than the compositions need: a new one is only taken when the stock has none ready."""
    return _Dispatcher(line, draft).run(goal)


class _Dispatcher:
    def __init__(self, line: Line, draft: UnnamedSolution) -> None:
        self.line, self.draft = line, draft
        self.units: dict[str, LineUnit] = {}
        self.on: dict[Trip, tuple[str, ...]] = {}
        self.stock: dict[tuple[str, str], list[_Spare]] = defaultdict(list)
        self.first_used: dict[tuple[str, str], list[int]] = defaultdict(list)
        self.staying: dict[Trip, list[str | None]] = {}
        self.numbers: Counter[str] = Counter()

    def run(self, goal: Goal) -> Circulation:
        for trip in self.line.running:
            self.on[trip] = self._formed(trip)
            self._arrive(trip)
        if self.line.terms.cyclic:
            self._cover_late_arrivals()
        order = list(self.line.types)
        units = sorted(self.units.values(), key=lambda unit: order.index(unit.type))
        formations = tuple(Formation(*trip.key, names) for trip, names in self.on.items())
        return Circulation(goal, tuple(units), formations, digest=self.line.digest)

    def _new_unit(self, station: str, kind: str) -> str:
        self.numbers[kind] += 1
        name = f"{kind}/{self.numbers[kind]}"
        self.units[name] = LineUnit(name, kind, station)
        return name

    def _take(self, trip: Trip, kind: str) -> str:
        stock, first = self.stock[trip.origin, kind], self.line.predecessor.get(trip)
        own = [spare for spare in stock if first and spare.name in self.on[first] and self._came_by(spare, first)]
        if choice := own or [spare for spare in stock if spare.ready <= trip.departure]:
            stock.remove(spare := min(choice))
            return spare.name
        self.first_used[trip.origin, kind].append(trip.departure)
        return self._new_unit(trip.origin, kind)

    def _came_by(self, spare: _Spare, trip: Trip) -> bool:
        return spare.ready == trip.arrival + self.line.terms.reuse_time

    def _formed(self, trip: Trip) -> tuple[str, ...]:
        wanted, first = self.draft.compositions[trip], self.line.predecessor.get(trip)
        staying = self.staying.get(trip, [None] * len(wanted))
        if self.line.terms.ordered:
            return tuple(name or self._take(trip, kind) for name, kind in zip(staying, wanted, strict=True))
        names = [name for name in staying if name]
        lacking = Counter(wanted) - Counter(self.units[name].type for name in names)
        names += [self._take(trip, kind) for kind in lacking.elements()]
        if first:
            # The order is free, so it is kept where it can be, with new units in front.
            arrived = self.on[first]
            names.sort(key=lambda name: arrived.index(name) if name in arrived else -1)
            names = names[:: -1 if self.line.rule_between(first, trip).reverses else 1]
        if trip.pinned:
            by_type = {kind: (n for n in names) for kind in trip.pinned}
            names = [next(n for n in by_type[kind] if self.units[n].type == kind) for kind in trip.pinned]
        return tuple(names)

    def _arrive(self, trip: Trip) -> None:
        line, names, compositions = self.line, self.on[trip], self.draft.compositions
        then, staying, awaited = line.successor.get(trip), [], list[str]()
        if then and line.terms.ordered:
            places = places_after(line.rule_between(trip, then), compositions[trip], compositions[then])
            self.staying[then] = staying = [None if place is None else names[place] for place in places]
        elif then:
            from_front = names[:: -1 if line.rule_between(trip, then).reverses else 1]
            self.staying[then] = staying = [*self._first(from_front, self.draft.staying[then])]
            awaited = self._first(from_front, Counter(compositions[then]))
        for name in names:
            if name not in staying:
                spare = _Spare(name in awaited, trip.arrival + line.terms.reuse_time, name)
                self.stock[trip.destination, self.units[name].type].append(spare)

    def _first(self, names: tuple[str, ...], numbers: Counter[str]) -> list[str]:
        """So many of each type."""
        kinds = [self.units[name].type for name in names]
        return [name for i, name in enumerate(names) if kinds[:i].count(kinds[i]) < numbers[kinds[i]]]

    def _cover_late_arrivals(self) -> None:
        """A unit that is back too late for the next day's start needs a spare one to stand in."""
        for place, times in self.first_used.items():
            ready = [spare.ready - self.line.period for spare in self.stock[place]]
            for _ in range(max(n - sum(time <= start for time in ready) for n, start in enumerate(times, 1))):
                self._new_unit(*place)
