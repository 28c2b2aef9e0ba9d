"""The moves that have a purpose in a gap: to clear a track, to fetch units, to serve them, or to dig them out."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from shuntbench.model.through_routes import through_routes
from shuntbench.solvers.fewest_movements.events import Act, Event
from shuntbench.solvers.fewest_movements.kinds import A, Row, State, with_row
from shuntbench.solvers.fewest_movements.rollout_tables import HURRY, RolloutTables
from shuntbench.solvers.fewest_movements.state_space import Shunt
from shuntbench.solvers.fewest_movements.ways import CostedWay

Moves = Iterator[tuple[Shunt, State]]
_NOTICE = 3 * 3600


class _FormedTrain(NamedTuple):
    """A train that can be formed at one end of a track, and the state without it."""

    track: int
    side: int
    train: Row
    lifted: State


class Purposes:
    """Without `shortcuts` no unit waits on a platform or goes from one to another."""

    def __init__(self, tables: RolloutTables, *, shortcuts: bool) -> None:
        self._space, self._kinds, self._tables = tables.space, tables.space.kinds, tables
        self.shortcuts = shortcuts

    def _ends(self, state: State, tracks: Iterable[int]) -> Iterator[_FormedTrain]:
        for track in tracks:
            for side in self._space.sides[track] if state[track] else ():
                for train, rest in self._space.cuts(state[track], side):
                    yield _FormedTrain(track, side, train, with_row(state, track, rest))

    def _moves(self, end: _FormedTrain, gap: int, targets: Iterable[int] | None, leaves_as: Row | None = None) -> Moves:
        space = self._space
        leaves_as = leaves_as or end.train
        # Backwards too, a track that is only for services is left with one.
        if space.backwards and not space.standing[end.track] and space.offers[end.track] and leaves_as == end.train:
            return
        links = self._tables.links(end.track, space.unfit_for(end.train))
        length, taken = self._kinds.length(end.train), sum(1 << t for t, row in enumerate(end.lifted) if row)
        tight = {t for t, row in enumerate(end.lifted) if self._kinds.length(row) + length > space.room[t]}
        for track in links if targets is None else targets:
            if track not in tight and (self.shortcuts or space.siding[track] or space.siding[end.track]):
                best: dict[tuple[int, bool], CostedWay] = {}
                for link in links.get(track, ()):
                    free = not link.passes & taken and length <= link.longest and tight.isdisjoint(link.turns)
                    back = track == end.track and link.entry == end.side
                    if free and link.exit == end.side and not back and (link.entry, link.turned) not in best:
                        best[link.entry, link.turned] = space.ways.over(end.track, link.path)
                if best:
                    yield from space.shunts_to(end.lifted, gap, list(best.values()), end.train, leaves_as)

    def _away(self, end: _FormedTrain, gap: int, *, early: bool) -> Moves:
        """To any place where the train can stay; if `early`, also to the platform from which it is to leave."""
        space, last = self._space, len(self._space.events) - 1
        for shunt, after in self._moves(end, gap, None):
            track = shunt.way.destination
            event = space.events[space.next_change[gap][track]]
            until = self._tables.until(gap, track, after[track])
            if event.act is Act.GO and event.free and not space.siding[track]:
                wanted = early and until == last and self._kinds.word(after[track]) in self._kinds.word(event.kinds)
            elif space.siding[track]:
                wanted = until > gap
            else:
                wanted = self.shortcuts and until > gap + 4
            if wanted and self._leaves_through_routes(after, track):
                yield shunt, after

    def _leaves_through_routes(self, state: State, track: int) -> bool:
        space = self._space
        if not (needed := space.project.rules.free_through_routes):
            return True
        routes, name = through_routes(space.project.station), space.tracks[track].name
        taken = frozenset(t.name for t, row in zip(space.tracks, state, strict=True) if row)
        return routes.free(taken) >= min(needed, routes.free(taken - {name}))

    def target(self, gap: int) -> Event | None:
        """The train that is to be got ready now: the next event, or the one that it runs on as with more units."""
        space = self._space
        event = space.events[gap]
        if event.free and event.act is Act.COME:
            onward = space.events[space.next_on[gap + 1][event.track]]
            takes_more = (
                self._kinds.word(event.kinds) in self._kinds.word(onward.kinds) != self._kinds.word(event.kinds)
            )
            return onward if onward.free and onward.act is Act.GO and takes_more else None
        return event if event.free else None

    def just_left(self, gap: int) -> int | None:
        """The track of the event before, if that may have left units which could go on at once."""
        if not gap:
            return None
        event, following = self._space.events[gap - 1 : gap + 1]
        runs_on = following.free and following.act is Act.GO and following.track == event.track
        runs_on &= self.shortcuts or following.time - event.time < HURRY
        return event.track if event.free and event.side is not None and not runs_on else None

    def plain(self, state: State, gap: int, *, ready: bool) -> Moves:
        """What is tried first."""
        space, event, target = self._space, self._space.events[gap], self.target(gap)
        crowded = {self.just_left(gap), None if ready and not target and not event.free else event.track}
        for end in self._ends(state, [track for track in crowded if track is not None and track >= 0]):
            whole = not self._kinds.free(end.lifted[end.track])
            # A departure stands ready as a whole; backwards, that is the train that comes.
            is_next = ready and event is target and end.track == event.track and self.shortcuts
            if (whole or not space.backwards or (target and self.shortcuts)) and not is_next:
                yield from self._away(end, gap, early=self.shortcuts)
        if target and not (ready and event is target):
            for end in self._ends(state, range(space.size)):
                for leaves_as, due in self._uses(end, target):
                    hosts = [t for t in range(space.size) if space.offers[t] & due and t != target.track]
                    yield from self._moves(end, gap, hosts or [target.track], leaves_as)
                if self.shortcuts and self._supplies_more(end.train, gap, target):
                    yield from self._moves(end, gap, [target.track])
        if space.backwards and event.free:
            yield from self._to_be_served(state, gap)
        elif event.free or event.act is Act.END:
            for end in self._ends(state, [t for t, row in enumerate(state) if row and space.is_due(row)]):
                due = self._tables.services(end.train)
                yield from self._moves(end, gap, [t for t in range(space.size) if space.offers[t] & due])

    def _supplies_more(self, train: Row, gap: int, target: Event) -> bool:
        """Whether a train has units for the target and, besides those, only for the next to go from that track."""
        space, word = self._space, Counter(self._kinds.word(train))
        extra = word - Counter(self._kinds.word(target.kinds))
        if not extra or extra == word or target is not space.events[gap]:
            return False
        while extra and (event := space.events[gap := space.next_on[gap + 1][target.track]]).act is not Act.END:
            if event.free:
                less = extra - Counter(self._kinds.word(event.kinds))
                if event.act is not Act.GO or less == extra:
                    break
                extra = less
        return not extra

    def _to_be_served(self, state: State, gap: int) -> Moves:
        """Backwards, units must be on a service track well before the arrival that needs it."""
        space, soon = self._space, self._space.events[gap].time + _NOTICE
        needy = [t for t in self._tables.turns if t.services and t.gap > gap and t.event.time < soon]
        for end in self._ends(state, [t for t in range(space.size) if not space.offers[t]] if needy else ()):
            word = self._kinds.word(end.train)
            due = {
                service for turn in needy if word in turn.word or word[::-1] in turn.word for service in turn.services
            }
            yield from self._moves(end, gap, [t for t in self._tables.parking if space.offers[t] & due])

    def tidying(self, state: State, gap: int, tracks: Iterable[int]) -> Moves:
        """What may be worth doing in a quiet time, with the trains that will be in the way later."""
        for end in self._ends(state, tracks):
            yield from self._away(end, gap, early=False)

    def _uses(self, end: _FormedTrain, target: Event) -> set[tuple[Row, frozenset[str]]]:
        """For each place in the target that the train fits: what it is as it leaves, and the services between."""
        space, kinds = self._space, self._kinds
        word, size, uses = kinds.word(end.train), len(end.train), set()
        for at in range(len(target.kinds) - size + 1):
            for wanted in (target.kinds[at : at + size], target.kinds[at : at + size][::-1]):
                if kinds.word(wanted) != word:
                    continue
                leaves_as = end.train
                if space.backwards:
                    offers = space.offers[end.track]
                    leaves_as = tuple(
                        kinds.with_needs(
                            k, (n for n in kinds.all[w].needs if n.service in offers or n in kinds.all[k].needs)
                        )
                        for k, w in zip(end.train, wanted, strict=True)
                    )
                pairs = zip(leaves_as, wanted, strict=True)
                due = frozenset().union(*(kinds.services((k,)) ^ kinds.services((w,)) for k, w in pairs))
                uses.add((leaves_as, (due & space.offered) - space.offers[target.track]))
        return uses

    def rearranging(self, state: State, gap: int) -> Moves:
        """What is tried when that is costly or fails: move whatever covers, blocks or is a wanted unit."""
        space, kinds, event = self._space, self._kinds, self._space.events[gap]
        target = self.target(gap)
        wanted = set(kinds.word(target.kinds)) if target else set()
        tracks = {t for t, row in enumerate(state) if not wanted.isdisjoint(kinds.word(row))}
        tracks |= {t for t, row in enumerate(state) if not target and event.act is Act.END and space.is_due(row)}
        if event.track >= 0:
            tracks.add(event.track)
        due = kinds.services(target.kinds if target and space.backwards else sum((state[t] for t in tracks), ()))
        in_the_way = {t for t in range(space.size) if space.offers[t] & due}
        for end in self._ends(state, tracks):
            links = self._tables.links(end.track, space.unfit_for(end.train))
            goals = [event.track, *in_the_way] if target and end.track != event.track else list(links)
            for link in (link for goal in goals for link in links.get(goal, ())[:2]):
                in_the_way.update(
                    t for t, row in enumerate(end.lifted) if row and (link.passes >> t & 1 or t in link.turns)
                )
        for end in self._ends(state, sorted(tracks | in_the_way)):
            rest = kinds.word(end.lifted[end.track])
            uncovers = not rest or rest[0 if end.side == A else -1] in wanted or not target
            if uncovers or end.track in in_the_way or end.track == event.track or wanted & set(kinds.word(end.train)):
                yield from self._away(end, gap, early=self.shortcuts)
            if target and space.backwards:
                for leaves_as, _ in self._uses(end, target):
                    yield from self._moves(end, gap, None, leaves_as) if leaves_as != end.train else ()
