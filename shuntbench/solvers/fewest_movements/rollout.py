"""A guess at the movements that a state will still cost: the coming events are played through by rules of thumb.

It is no bound, and it ignores running times. Each event that it fails adds a penalty.
"""

from functools import lru_cache
from itertools import count

from shuntbench.solvers.fewest_movements.events import Act
from shuntbench.solvers.fewest_movements.kinds import A, B, Row, State
from shuntbench.solvers.fewest_movements.links import TrackLink
from shuntbench.solvers.fewest_movements.rollout_tables import FAR, RolloutTables, Services, Turn, runs
from shuntbench.solvers.fewest_movements.state_space import Shunt

_PUT_OFF = 0.8
"""On top of a move that is sure to come, so that it is made now unless waiting gains something."""
_GATHERING = 0.1
_DIGGING = 1.5
_NO_WAY = 3.0
_NO_PLACE = 8.0
_TOO_LATE = 4.0
_IN_PARTS = 0.3
_BURYING = 2.5
_NONE: Services = frozenset()


class Rollout:
    """`troubles` collects the tracks whose present trains turn out to be wrongly placed."""

    def __init__(self, tables: RolloutTables, state: State, gap: int, *, shortcuts: bool) -> None:
        self._tables, self._state, self._gap, self._shortcuts = tables, state, gap, shortcuts
        self._space = space = tables.space
        kinds = space.kinds
        self._words = [kinds.word(row) if row else "" for row in state]
        self._free = [room - kinds.length(row) if row else room for room, row in zip(space.room, state, strict=True)]
        self._walls = sum(1 << t for t, row in enumerate(state) if len(row) > len(self._words[t]))
        self._taken = sum(1 << t for t, row in enumerate(state) if row)
        self._slots = [[0] * len(word) for word in self._words]
        self._where: dict[int, int] = {}
        self._nowhere: list[str] = []
        self._gathering: dict[int, Services] = {}
        self.troubles: set[int] = set()
        self._give_slots()

    def _give_slots(self) -> None:
        """The deeper a unit stands, the later it goes."""
        tables, sides = self._tables, self._space.sides
        units = [
            (
                max(-i if side == A else i + 1 - len(word) for side in sides[track] or (A,)),
                -tables.out[track],
                track,
                i,
            )
            for track, word in enumerate(self._words)
            for i in range(len(word))
        ]
        slots, spare = {letter: iter(some) for letter, some in tables.present(self._gap).items()}, count(10**6)
        for _, _, track, i in sorted(units):
            slot = next(slots.get(self._words[track][i], spare), None)
            self._slots[track][i] = slot = next(spare) if slot is None else slot
            self._where[slot] = track

    def cost(self, turns: list[Turn], *, to_the_end: bool) -> float:
        tables, space, last = self._tables, self._space, len(self._space.events) - 1
        cost, waiting = 0.0, []
        for track, word in enumerate(self._words):
            if word:
                row = self._state[track]
                if self._shortcuts and tables.gathers(self._gap, track, row):
                    self._gathering[track] = tables.services(row)
                    cost += _GATHERING
                    continue
                cost += 0.2 * tables.in_the_way[track] + self._unserved(track)
                until = tables.until(self._gap, track, row) if space.standing[track] else self._gap
                if until < last and (space.standing[track] or not self._is_awaited(track, self._gap)):
                    waiting.append((until, track))
                if not space.siding[track] and not self._is_awaited(track, self._gap):
                    self.troubles.add(track)
        waiting.sort(reverse=True)
        for turn in turns:
            while waiting and waiting[-1][0] <= turn.gap:
                cost += self._clear(waiting.pop()[1], turn.gap, _PUT_OFF)
            cost += self._come(turn) if turn.event.act is Act.COME else self._go(turn)
        if to_the_end:
            return cost + sum(self._clear(track, last, _PUT_OFF) for _, track in waiting)
        cost += sum(tables.out[track] + _PUT_OFF for _, track in waiting if self._words[track])
        return cost + sum(
            self._left(track, look_ahead=len(turns) > 1) for track, word in enumerate(self._words) if word
        )

    def _unserved(self, track: int) -> float:
        space, row = self._space, self._state[track]
        if space.backwards or not space.is_due(row):
            return 0
        self.troubles.add(track)
        due = [space.is_due((kind,)) for kind in row]
        trains = sum(any(due[part]) for part in self._tables.trains("".join(space.kinds.letter[k] for k in row)))
        buried = all(not due[-side] for side in space.sides[track])
        detour = self._tables.detour(track, -1, self._tables.services(row))
        return trains * (detour + _PUT_OFF) + 0.3 * sum(due) + 2 * _DIGGING * buried + self._crowding(row)

    def _crowding(self, row: Row) -> float:
        """Of the service tracks that a row still needs: a train must leave one before another fits."""
        space, services = self._space, self._tables.services(row)
        length = min(space.kinds.length((kind,)) for kind in row if space.is_due((kind,)))
        hosts = [track for track in range(space.size) if space.offers[track] & services]
        whole = space.kinds.length(tuple(kind for kind in row if space.is_due((kind,))))
        if (room := max(self._free[track] for track in hosts)) >= whole:
            return 0
        self.troubles.update(hosts)
        return _NO_WAY if room < length else _NO_WAY / 3

    def _left(self, track: int, *, look_ahead: bool) -> float:
        """What the units cost that are still there at the horizon."""
        slots, sides, goes = self._slots[track], self._space.sides[track], self._tables.goes
        inwards = slots if sides == [A] else slots[::-1]
        covers = sum(slot > min(inwards[i:]) + 1 for i, slot in enumerate(inwards)) / max(1, len(sides)) ** 2
        trains = {(goes[slot].gap, goes[slot].event.track) for slot in slots if slot < len(goes)}
        return 0.6 * _BURYING * covers * look_ahead + sum(self._tables.far[track][goal] for _, goal in trains)

    def _is_awaited(self, track: int, gap: int) -> bool:
        event = self._space.events[self._space.next_on[gap][track]]
        wanted = self._space.kinds.word(event.kinds) if event.act is Act.GO else ""
        return any(letter in wanted for letter in self._words[track])

    def _put(self, track: int, side: int | None, word: str, slots: list[int]) -> None:
        if side == A:
            self._words[track], self._slots[track] = word + self._words[track], slots + self._slots[track]
        else:
            self._words[track], self._slots[track] = self._words[track] + word, self._slots[track] + slots
        self._free[track] -= self._tables.profile(word)[0]
        self._taken |= 1 << track
        for slot in slots:
            self._where[slot] = track

    def _lift(self, track: int, first: int, size: int) -> tuple[str, list[int]]:
        word, slots, end = self._words[track], self._slots[track], first + size
        self._words[track], self._slots[track] = word[:first] + word[end:], slots[:first] + slots[end:]
        self._free[track] += self._tables.profile(word[first:end])[0]
        if size == len(word):
            self._taken &= ~(1 << track) | self._walls
        return word[first:end], slots[first:end]

    def _link(self, links: list[TrackLink], side: int | None, length: float, taken: int) -> TrackLink | None:
        free = self._free
        for link in links:
            if not link.passes & taken and length <= link.longest and side in (None, link.exit):
                for track in link.turns:
                    if free[track] < length:
                        break
                else:
                    return link
        return None

    def _clear(self, track: int, gap: int, fine: float) -> float:
        word, slots = self._lift(track, 0, len(self._words[track]))
        return self._park_all(word, slots, track, None, gap, fine) if word else 0

    def _park_all(self, word: str, slots: list[int], origin: int, side: int | None, gap: int, fine: float) -> float:
        parts = list(self._tables.trains(word)) if len(word) > 1 else [slice(1)]
        cost = sum(self._park(word[part], slots[part], origin, side, gap, _NONE) for part in parts)
        return cost + fine * len(parts) ** 2

    def _come(self, turn: Turn) -> float:
        track, side = turn.event.track, turn.event.side
        self._put(track, side, turn.word, turn.slots)
        gathered = self._gathering.pop(track, None)
        services = turn.services | (gathered or _NONE)
        if side is None or (self._shortcuts and not services and self._is_awaited(track, turn.gap + 1)):
            return 0
        if gathered is not None:
            return self._park(*self._lift(track, 0, len(self._words[track])), track, None, turn.gap + 1, services)
        self._lift(track, 0 if side == A else len(self._words[track]) - len(turn.word), len(turn.word))
        return self._park(turn.word, turn.slots, track, None, turn.gap + 1, turn.services)

    def _goal(self, slots: list[int], services: Services) -> tuple[int, Services]:
        """Where a train is to go from, and the services that it needs on its way."""
        goes = self._tables.goes
        if (slot := min(slots)) >= len(goes):
            return -1, services
        return goes[slot].event.track, goes[slot].services if self._space.backwards else services

    def _park(self, word: str, slots: list[int], origin: int, side: int | None, gap: int, services: Services) -> float:
        tables, free = self._tables, self._free
        length, unfit = tables.profile(word)
        links, far = tables.links(origin, unfit), tables.far[origin]
        goal, lacking = self._goal(slots, services)
        least, best, target = 2.0 * _NO_PLACE, None, -1
        for price, track in tables.choices(origin, goal, lacking):
            if price >= least:
                break
            if free[track] >= length and (link := self._link(links.get(track, []), side, length, self._taken)):
                price += link.cost - far[track] + self._fit(track, link.entry, word, slots, gap)
                if price < least:
                    least, best, target = price, link, track
        if best:
            order = -1 if best.turned else 1
            self._put(target, best.entry, word[::order], slots[::order])
            return best.cost + (tables.detour(target, goal, services) if services else 0)
        if len(word) > 1:
            parts = slice(1), slice(1, None)
            return _PUT_OFF + sum(self._park(word[p], slots[p], origin, side, gap, services) for p in parts)
        self._nowhere.append(word)
        self._where.pop(slots[0], None)
        return _NO_PLACE

    def _fit(self, track: int, entry: int, word: str, slots: list[int], gap: int) -> float:
        """How badly a train suits the row and the coming events of a track."""
        space, tables, row, last = self._space, self._tables, self._slots[track], max(slots)
        due, used = tables.due(last), space.next_on[gap][track]
        price = 0.0
        if not space.siding[track]:
            if used < due or not self._shortcuts:
                return 2 * _NO_PLACE
            price = 0.5 * (used > due)
        elif used < due:
            price = _BURYING
        if not row:
            return price + 0.4 + tables.in_the_way[track]
        if space.settings.limits_mixing and not space.allows(tables.row(word + self._words[track]), track):
            return 2 * _NO_PLACE
        if (first := min(row)) > last or self._words[track] == word[0] * len(row):
            return price + min(0.35, 0.02 * abs(first - last))
        if tables.due(first) == due:
            return price + (0 if (entry == A) == (last < first) else 1)
        return price + (1.0 if len(space.sides[track]) == 2 and max(row) < last else _BURYING)

    def _go(self, turn: Turn) -> float:
        track, cost, missing = turn.event.track, 0.0, [(0, turn.word)]
        if own := self._words[track]:
            space = self._space
            first, place, size, stays = _use_in_place(own, turn.word, turn.event.side, tuple(space.sides[track]))
            word, slots = self._lift(track, 0, len(own))
            for side, extra in ((A, slice(first)), (B, slice(first + size, None))):
                if rest := word[extra]:
                    self._put(track, B, rest, slots[extra])
                    if not (stays[side] and (space.siding[track] or self._is_awaited(track, turn.gap + 1))):
                        self._lift(track, len(self._words[track]) - len(rest), len(rest))
                        cost += self._park_all(rest, slots[extra], track, None, turn.gap + 1, _PUT_OFF)
            self._fill(turn.slots[place : place + size], slots[first : first + size])
            if size:
                lacks = space.backwards and not space.kinds.services(self._state[track])
                cost += self._tables.detour(track, track, turn.services) if lacks else 0
            missing = [part for part in ((0, turn.word[:place]), (place + size, turn.word[place + size :])) if part[1]]
        cost += _TOO_LATE * (self._gap >= turn.hurried_by) * len(missing)
        while missing:
            place, part = missing.pop()
            piece, slots, price = self._fetch(turn, part)
            at, end = (at := part.index(piece)), at + len(piece)
            self._fill(turn.slots[place + at : place + end], slots)
            missing += [rest for rest in ((place, part[:at]), (place + end, part[end:])) if rest[1]]
            cost += price + _IN_PARTS * (piece != part)
        return cost

    def _fill(self, wanted: list[int], used: list[int]) -> None:
        """A unit that was meant for one of these slots takes over the slot of the one that has filled it."""
        others = [slot for slot in used if slot not in wanted]
        for slot in wanted if others else ():
            track = self._where.get(slot)
            if others and track is not None and slot in (row := self._slots[track]):
                row[row.index(slot)] = other = others.pop(0)
                self._where[other] = track

    def _fetch(self, turn: Turn, part: str) -> tuple[str, list[int], float]:
        """The run of `part` that is best to be had, with its slots and its cost."""
        tables, goal, sides = self._tables, turn.event.track, self._space.sides
        services = turn.services if self._space.backwards else _NONE
        least, best, taken = 99.0, None, self._taken & ~(1 << goal)
        for track, word in enumerate(self._words):
            if not word or track == goal:
                continue
            for side in sides[track]:
                if word[-side] not in part:
                    continue
                size = _longest_end(word, side, part)
                length, unfit = tables.profile(word[:size] if side == A else word[-size:])
                links = tables.links(track, unfit).get(goal, [])
                link = self._link(links, side, length, taken)
                cost = link.cost if link else min(tables.far[track][goal] + _NO_WAY, FAR)
                cost += tables.detour(track, goal, services) if services else 0
                # The matching rule: uncover what is needed soonest, and keep served places for those who need them.
                behind = self._slots[track][size:] if side == A else self._slots[track][:-size]
                score = cost - 3 * size + min(0.5, 0.03 * (min(behind) - turn.slots[0]) if behind else 0.25)
                score += 0.7 * bool(self._space.backwards and self._space.offers[track] and not services)
                if score < least:
                    least, best = score, (track, side, size, cost, link)
        if not best:
            return self._dig(turn, part)
        track, side, size, cost, link = best
        if cost > tables.far[track][goal] + 1:
            self.troubles.add(track)
        word, slots = self._lift(track, 0 if side == A else len(self._words[track]) - size, size)
        return (word, slots, cost) if word in part else (word[::-1], slots[::-1], cost + (not (link and link.turned)))

    def _dig(self, turn: Turn, part: str) -> tuple[str, list[int], float]:
        tables, goal = self._tables, turn.event.track
        if lost := next((letter for letter in part if letter in self._nowhere), None):
            self._nowhere.remove(lost)
            return lost, [], tables.out[goal]
        options = [
            (
                tables.far[track][goal] + (depth := (word if side == A else word[::-1]).index(part[0])),
                track,
                side,
                depth,
            )
            for track, word in enumerate(self._words)
            if part[0] in word and track != goal
            for side in self._space.sides[track]
        ]
        if not options:
            return part[0], [], FAR
        _, track, side, depth = min(options)
        self.troubles.add(track)
        cover = self._lift(track, 0 if side == A else len(self._words[track]) - depth, depth)
        cost = self._park_all(*cover, track, side, turn.gap, _DIGGING)
        if part[0] not in self._words[track]:
            return part[0], [], cost + FAR
        piece, slots, price = self._fetch(turn, part)
        return piece, slots, cost + price

    def move_estimate(self, shunt: Shunt) -> float:
        """What the rules of thumb think of a move, without playing on; lower is better."""
        tables, way, size = self._tables, shunt.way, len(shunt.before)
        part = slice(size) if way.exit == A else slice(-size, None)
        word, slots = self._words[way.origin][part], self._slots[way.origin][part]
        goal, lacking = self._goal(slots, tables.services(shunt.before))
        fit = self._fit(way.destination, way.entry, word, slots, self._gap)
        left = 1.5 * (size < len(self._words[way.origin]) and not self._space.siding[way.origin])
        return way.cost + tables.price(way.destination, goal, lacking) + min(fit, 4) + left


@lru_cache(65536)
def _longest_end(word: str, side: int, part: str) -> int:
    """How many units at one end of a row are a run of `part`, either way round."""
    ends = (word[:size] if side == A else word[-size:] for size in range(min(len(word), len(part)), 0, -1))
    return next(len(end) for end in ends if end in part or end[::-1] in part)


@lru_cache(16384)
def _use_in_place(own: str, word: str, way_out: int | None, sides: tuple[int, ...]) -> tuple[int, int, int, list[bool]]:
    """Of a row on the track of a departure, the run that can leave with it.

    That is its place in the row and in the train, its size, and for each side whether the rest there may stay behind.
    """
    best, fewest = (0, 0, 0, [False, False]), 2.1
    for piece in runs(word):
        for i in (i for i in range(len(own)) if own.startswith(piece, i)):
            for j in (j for j in range(len(word)) if word.startswith(piece, j)):
                extra, lacking = (own[:i], own[i + len(piece) :]), (word[:j], word[j + len(piece) :])
                stays = [not lacking[side] and side != way_out for side in (A, B)]
                moves = sum(bool(extra[side] and not stays[side]) + bool(lacking[side]) for side in (A, B))
                possible = all(side in sides or stays[side] or not (extra[side] or lacking[side]) for side in (A, B))
                if possible and (price := moves + 0.1 * (1 - len(piece) / len(word))) < fewest:
                    best, fewest = (i, j, len(piece), stays), price
    return best
