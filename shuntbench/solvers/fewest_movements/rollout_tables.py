"""What a rollout needs to know that does not depend on the state: the usual costs, and a first matching.

Each place in a train that goes is a *slot*, numbered in order of time. A unit is known by the slot that it is to fill.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from itertools import count
from typing import NamedTuple

from shuntbench.model.clock import FOREVER
from shuntbench.routing.proposals import Stop, never
from shuntbench.solvers.fewest_movements.events import Act, Event
from shuntbench.solvers.fewest_movements.kinds import Row
from shuntbench.solvers.fewest_movements.links import TrackLink, links_from
from shuntbench.solvers.fewest_movements.state_space import StateSpace
from shuntbench.solvers.fewest_movements.ways import ANY_TRAIN, Unfit

FAR = 6
"""The cost between two tracks that no way joins."""
_UNSERVED = 2.0
"""On top of the detour to a service, for which there may be no room or no time later."""
_SERVICE_ROOM = 0.8
"""For taking up a service track without need."""
HURRY = 720
"""Seconds on a platform in which there is no time to shunt."""
Services = frozenset[str]


class Turn(NamedTuple):
    """An event of a train that is to be planned. `services` are those that it lacks as it arrives.

    If it goes so soon after a train has come that nothing can be shunted between, that one's gap is `hurried_by`.
    """

    gap: int
    event: Event
    word: str
    slots: list[int]
    services: Services
    hurried_by: int


class RolloutTables:
    """`far` has the costs between tracks on the empty station, and `in_the_way` how much others need each track.

    It shares its links with tables `like` it, on the same yard. If `stop` says so meanwhile, it is left
    without links, and no scan may use it.
    """

    def __init__(self, space: StateSpace, like: "RolloutTables | None" = None, stop: Stop = never) -> None:
        self.space, kinds, tracks = space, space.kinds, range(space.size)
        self.kind_of = {letter: kind for kind, letter in enumerate(kinds.letter)}
        hurried = {
            following: i
            for i, e in enumerate(space.events)
            if e.free and e.act is Act.COME and e.side is not None
            if space.events[following := space.next_on[i + 1][e.track]].time - e.time < HURRY
        }
        self.turns = [
            Turn(i, e, kinds.word(e.kinds), [], self.services(space.served(e.kinds, e.track)), hurried.get(i, FOREVER))
            for i, e in enumerate(space.events)
            if e.free
        ]
        self.goes = [turn for turn in self.turns if turn.event.act is Act.GO for _ in turn.word]
        self._match()
        self._links: dict[tuple[int, Unfit], dict[int, list[TrackLink]]] = like._links if like else {}
        self._profiles: dict[str, tuple[float, Unfit]] = {}
        self._present: dict[int, dict[str, list[int]]] = {}
        self._choices: dict[tuple[int, int, Services], list[tuple[float, int]]] = {}
        self._detours: dict[tuple[int, int, Services], float] = {}
        self._until: dict[tuple[int, int, Row], int] = {}
        each = [space.unfit_for(turn.event.kinds) for turn in self.turns]
        unfit = frozenset.intersection(*each) if each else ANY_TRAIN
        best = [{} if stop() else self.links(track, unfit) for track in tracks]
        self.far = [[0 if a == b else best[a][b][0].cost if b in best[a] else FAR for b in tracks] for a in tracks]
        self.parking = [t for t in tracks if space.standing[t] and space.chosen[t]]
        places = [turn.event.track for turn in self.turns]
        self.out = [sum(self.far[track][place] for place in places) / max(1, len(places)) for track in tracks]
        self.in_the_way = self._needed_by_others({place: best[place] for place in places})

    def services(self, row: Row) -> Services:
        return self.space.offered.intersection(self.space.kinds.services(row))

    def links(self, origin: int, unfit: Unfit) -> dict[int, list[TrackLink]]:
        if (found := self._links.get((origin, unfit))) is None:
            found = self._links[origin, unfit] = links_from(self.space, origin, unfit)
        return found

    def profile(self, word: str) -> tuple[float, Unfit]:
        """A train's length, and what it may not use."""
        if (found := self._profiles.get(word)) is None:
            row = self.row(word)
            found = self._profiles[word] = self.space.kinds.length(row), self.space.unfit_for(row)
        return found

    def row(self, word: str) -> Row:
        return tuple(self.kind_of[letter] for letter in word)

    def trains(self, word: str) -> Iterator[slice]:
        """The runs of units that can be coupled."""
        types, first = [self.space.kinds.all[kind].subtype.type for kind in self.row(word)], 0
        for i in range(1, len(word) + 1):
            if i == len(word) or types[i] != types[first]:
                yield slice(first, i)
                first = i

    def _match(self) -> None:
        """Each train that goes takes the longest runs that it can, from the last to have come."""
        numbers, spare = count(), count(len(self.goes))
        waiting: list[tuple[Turn, int, str]] = []
        for turn in self.turns:
            if turn.event.act is Act.COME:
                turn.slots.extend([-1] * len(turn.word))
                waiting.append((turn, 0, turn.word))
                continue
            turn.slots.extend(next(numbers) for _ in turn.word)
            missing = [(0, turn.word)]
            while missing:
                place, part = missing.pop()
                for piece in runs(part):
                    if fits := [(word == piece, i) for i, (_, _, word) in enumerate(waiting) if piece in word]:
                        source, first, word = waiting[i := max(fits)[1]]
                        at, there = first + word.index(piece), place + part.index(piece)
                        source.slots[at : at + len(piece)] = turn.slots[there : there + len(piece)]
                        waiting[i : i + 1] = [(source, *rest) for rest in _around(first, word, piece)]
                        missing += _around(place, part, piece)
                        break
        for turn, first, word in reversed(waiting):
            turn.slots[first : first + len(word)] = [next(spare) for _ in word]

    def present(self, gap: int) -> dict[str, list[int]]:
        """By letter, the slots of the units that are in the yard in a gap, the last first."""
        if gap not in self._present:
            found = self._present[gap] = defaultdict(list)
            for turn in self.turns:
                for letter, slot in zip(turn.word, turn.slots, strict=True):
                    if turn.event.act is Act.COME and turn.gap < gap <= self.due(slot):
                        found[letter].append(slot)
            for slots in found.values():
                slots.sort(reverse=True)
        return self._present[gap]

    def due(self, slot: int) -> int:
        return self.goes[slot].gap if slot < len(self.goes) else len(self.space.events) - 1

    def _needed_by_others(self, links: dict[int, dict[int, list[TrackLink]]]) -> list[float]:
        space, extra = self.space, [0.0] * self.space.size
        pairs = [ways[t] for ways in links.values() for t in self.parking if space.siding[t] and t in ways]
        for ways in pairs:
            for track in range(space.size):
                if ways[0].passes >> track & 1 or track in ways[0].turns:
                    others = (way.cost for way in ways if not (way.passes >> track & 1 or track in way.turns))
                    detour = min(next(others, FAR) - ways[0].cost, 3) + 0.5
                    extra[track] += 2 * detour / len(pairs) * (0.5 if track in ways[0].turns else 1)
        return extra

    def detour(self, track: int, other: int, services: Services) -> float:
        """What it adds to a move between two tracks, or to a stay on one, to call for the services on the way."""
        if (found := self._detours.get((track, other, services))) is None:
            offers, far, found = self.space.offers, self.far, 0.0
            for service in services - offers[track]:
                hosts = [t for t in range(self.space.size) if service in offers[t]]
                if other < 0:
                    found += min(far[track][t] for t in hosts) + _UNSERVED
                else:
                    found += max(1, min(far[track][t] + far[t][other] for t in hosts) - far[track][other]) + _UNSERVED
            self._detours[track, other, services] = found
        return found

    def price(self, track: int, goal: int, services: Services) -> float:
        """Of standing on a track, for a train that is to go from `goal`; -1 if it stays."""
        taken = _SERVICE_ROOM if self.space.offers[track] and not services & self.space.offers[track] else 0
        return (self.far[track][goal] if goal >= 0 else 0) + self.detour(track, goal, services) + taken

    def choices(self, origin: int, goal: int, services: Services) -> list[tuple[float, int]]:
        """The tracks to stand on, by what the way there and on costs on the empty station."""
        if (found := self._choices.get((origin, goal, services))) is None:
            tracks = [t for t in self.parking if t != origin and self.far[origin][t] < FAR]
            found = sorted((self.far[origin][t] + self.price(t, goal, services), t) for t in tracks)
            self._choices[origin, goal, services] = found
        return found

    def gathers(self, gap: int, track: int, row: Row) -> bool:
        """Whether a row can wait on its platform for the next train to come, and be shunted as one with that.

        Not backwards, where the trains would be departures that are to stand ready each by itself.
        """
        space, index = self.space, self.space.next_on[gap][track]
        while not (event := space.events[index]).free and event.act is Act.PASS and space.row_after(row, event):
            index = space.next_on[index + 1][track]
        if (
            space.backwards
            or space.siding[track]
            or not (event.free and event.act is Act.COME and space.standing[track])
        ):
            return False
        both = space.row_after(row, event)
        return both is not None and len({space.kinds.all[kind].subtype.type for kind in both}) == 1

    def until(self, gap: int, track: int, row: Row) -> int:
        """The event for which the free units of a row must make way; the last one if there is none."""
        key = self.space.next_on[gap][track], track, row
        if (found := self._until.get(key)) is None:
            found = self._until[key] = self._find_until(*key)
        return found

    def _find_until(self, index: int, track: int, row: Row) -> int:
        space, last = self.space, len(self.space.events) - 1
        while index < last:
            event, following = space.events[index], space.next_on[index + 1][track]
            if event.free and event.act is Act.GO:
                break
            after = space.row_after(row, event)
            if after is None or (event.free and not self._runs_on(event, space.events[following])):
                return index
            row, index = after, following
        return last

    def _runs_on(self, come: Event, go: Event) -> bool:
        """Units can wait behind a train that will take them along."""
        word = self.space.kinds.word
        return come.side is None or (go.act is Act.GO and word(come.kinds) in word(go.kinds) != word(come.kinds))


@lru_cache(4096)
def runs(word: str) -> list[str]:
    """The longest first."""
    return [word[i : i + size] for size in range(len(word), 0, -1) for i in range(len(word) - size + 1)]


def _around(first: int, word: str, piece: str) -> list[tuple[int, str]]:
    """What is left of a word that begins at the place `first`, each part with its place."""
    before, after = word.split(piece, 1)
    return [(at, part) for at, part in ((first, before), (first + len(before + piece), after)) if part]
