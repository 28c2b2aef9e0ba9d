"""A true lower bound on the movements that are still needed.

Each track is looked at by itself, to find runs of gaps in which a train must leave it or must come to it. One move
can serve one of each, if their runs overlap; a largest matching says how often that can happen at most.
"""

from collections import Counter
from typing import NamedTuple

from shuntbench.routing.proposals import Stop, never
from shuntbench.solvers.fewest_movements.events import Act, Event
from shuntbench.solvers.fewest_movements.kinds import Row, State
from shuntbench.solvers.fewest_movements.state_space import StateSpace
from shuntbench.solvers.fewest_movements.ways import ANY_TRAIN, Barred

_KEPT = 100_000
_Events = list[tuple[int, Event]]


class _NeededMove(NamedTuple):
    """A move of at least this `cost` is needed in the gaps from `first` to `last`."""

    first: int
    last: int
    cost: int


class _Needs(NamedTuple):
    """The runs for all units, and then for each type.

    `touches` is the cost of the moves from or to the track, also where it only fails an event without one.
    """

    exits: tuple[tuple[_NeededMove, ...], ...]
    entries: tuple[tuple[_NeededMove, ...], ...]
    touches: int


class LowerBound:
    def __init__(self, space: StateSpace, stop: Stop = never) -> None:
        """If `stop` says so meanwhile, the bound is weaker."""
        self._space, self._kinds = space, space.kinds
        self._on = [[(i, e) for i, e in enumerate(space.events) if e.track == t] for t in range(space.size)]
        self._cheapest = [1 if stop() else self._cheapest_move(track) for track in range(space.size)]
        self._spare: Counter[str] = Counter()
        for event in space.events:
            (self._spare.update if event.act is Act.COME else self._spare.subtract)(self._kinds.word(event.kinds))
        self._lengths = {self._kinds.letter[i]: kind.subtype.length for i, kind in enumerate(self._kinds.all)}
        types = sorted({self._kinds.all[k].subtype.type for event in space.events if event.free for k in event.kinds})
        self._groups: list[str | None] = [None, *types * (len(types) > 1)]
        self._known: dict[tuple[int, int, Row], int] = {}
        self._numbers: dict[_Needs, int] = {}
        self._needs_by_number: dict[int, _Needs] = {}
        self._totals: dict[tuple[int, ...], int] = {}

    def _cheapest_move(self, track: int) -> int:
        """The same from and to a track, since every way can be driven backwards."""
        space, ways = self._space, self._space.ways
        starts = [(track, side, ANY_TRAIN, Barred(0, ways.too_short(0))) for side in space.sides[track]]
        found = (ways.best(*start, goal) for start in starts for goal in ways.goals(*start) if goal[0] < space.size)
        return min((way.cost for way in found if way), default=1)

    def __call__(self, state: State, gap: int) -> int:
        known, next_on, found = self._known, self._space.next_on[gap], []
        for track, row in enumerate(state):
            if (needs := known.get(key := (track, next_on[track], row))) is None:
                needs = known[key] = self._needs(*key)
            if needs:
                found.append(needs)
        if (total := self._totals.get(numbers := tuple(found))) is None:
            if len(known) + len(self._totals) > _KEPT:
                known.clear()
                self._totals.clear()
            total = self._totals[numbers] = self._total([self._needs_by_number[number] for number in found])
        return total

    def _total(self, tracks: list[_Needs]) -> int:
        whole, *by_type = (
            _fewest(sum((t.exits[i] for t in tracks), ()), sum((t.entries[i] for t in tracks), ()))
            for i in range(len(self._groups))
        )
        # A move has units of one type only, and touches two tracks.
        return max(whole, sum(by_type), (sum(track.touches for track in tracks) + 1) // 2)

    def _needs(self, track: int, start: int, row: Row) -> int:
        """By number, since few are different; 0 for none."""
        events, cost = [(i, event) for i, event in self._on[track] if i >= start], self._cheapest[track]
        exits = tuple(
            tuple(_NeededMove(*run, cost) for run in self._exits(track, row, events, g)) for g in self._groups
        )
        entries = tuple(
            tuple(_NeededMove(*run, cost) for run in self._entries(track, row, events, g)) for g in self._groups
        )
        left: Row | None = row
        for _, event in events:
            if left is not None:
                left = self._space.row_after(left, event)
        counts = [len(out) + len(into) for out, into in zip(exits, entries, strict=True)]
        if not (touches := cost * max(left is None, counts[0], sum(counts[1:]))):
            return 0
        needs = _Needs(exits, entries, touches)
        number = self._numbers.setdefault(needs, len(self._numbers) + 1)
        self._needs_by_number[number] = needs
        return number

    def _of(self, row: Row, group: str | None) -> Row:
        return row if group is None else tuple(kind for kind in row if self._kinds.all[kind].subtype.type == group)

    def _length(self, units: Counter[str]) -> float:
        return sum(self._lengths[letter] * number for letter, number in units.items())

    def _exits(self, track: int, row: Row, events: _Events, group: str | None) -> list[tuple[int, int]]:
        """`sure` is what must still be there if nothing has left since `first`."""
        space, runs, first = self._space, [], 0
        sure, due = Counter(self._kinds.word(self._of(row, group))), space.is_due(self._of(row, group))
        for i, event in events:
            word = Counter(self._kinds.word(own := self._of(event.kinds, group)))
            if event.act is Act.GO:
                sure -= word
                continue
            room = event.room if event.act is Act.PASS else 0 if event.side is None else self._kinds.length(event.kinds)
            if sure and room and self._length(sure) + room > space.room[track]:
                runs.append((first, i))
                sure, due = Counter(), False
            first = first if sure or due else i + 1
            sure += word
            due |= space.is_due(space.served(own, track))
        if due or sure - self._spare:
            runs.append((first, len(space.events)))
        return runs

    def _entries(self, track: int, row: Row, events: _Events, group: str | None) -> list[tuple[int, int]]:
        """Unless something has come since `first`, the track holds at most `known` and `unknown` metres of anything."""
        room, runs, first = self._space.room[track], [], 0
        known, unknown = Counter(self._kinds.word(self._of(row, group))), 0.0
        for i, event in events:
            word = Counter(self._kinds.word(self._of(event.kinds, group)))
            if event.act is Act.COME:
                known += word
            elif event.act is Act.PASS:
                if event.room > room:
                    known, unknown, first = Counter(), 0.0, i + 1
            elif lacking := word - known:
                unknown -= self._length(lacking)
                known -= word
                if unknown < 0:
                    runs.append((first, i))
                    known, unknown, first = Counter(), max(0.0, room - self._length(word)), i + 1
            else:
                known -= word
        return runs


def _fewest(exits: tuple[_NeededMove, ...], entries: tuple[_NeededMove, ...]) -> int:
    leaving, coming = sum(run.cost for run in exits), sum(run.cost for run in entries)
    if not (exits and entries):
        return leaving + coming
    partner: dict[int, _NeededMove] = {}

    def pair(run: _NeededMove, tried: set[int]) -> bool:
        for i, other in enumerate(entries):
            if i not in tried and other.first <= run.last and run.first <= other.last:
                tried.add(i)
                if i not in partner or pair(partner[i], tried):
                    partner[i] = run
                    return True
        return False

    saving = min(max(run.cost for run in exits), max(run.cost for run in entries))
    return max(leaving, coming, leaving + coming - saving * sum(pair(run, set()) for run in exits))
