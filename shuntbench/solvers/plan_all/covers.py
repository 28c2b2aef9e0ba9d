"""The ways to make up a departure from pieces of the loose trains."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from shuntbench.model.clock import FOREVER
from shuntbench.model.plan import Units
from shuntbench.model.station import Side
from shuntbench.solvers.plan_all.dispatching import Dispatcher
from shuntbench.solvers.plan_all.records import Consist, Target, YardTrain

_RUNS = 3
"""The pieces that are tried for one place."""
_COVERS = 12
_STRANDING = 4
"""For taking a unit that an earlier departure cannot do without. All of these are in moves."""
_PIECE = 0.35
_REMAINDER = 0.25
_WANTED_WHOLE = 0.5
"""For splitting or coupling a train that could make another departure as it is."""
_LOOSE_END = 0.8
"""The gain in using up what a split has left over."""
_TURN = 600
"""About the least seconds from an arrival to a departure, by way of a move."""


class Order(NamedTuple):
    """One departure, or two whose trains are brought to their track as one. `targets` are in order of time."""

    targets: tuple[Target, ...]
    subtypes: tuple[str, ...]
    bound: tuple[str | None, ...]
    consist: Consist

    @classmethod
    def of(cls, dispatcher: Dispatcher, *targets: Target) -> Order:
        row = targets if targets[0].side is Side.A else targets[::-1]
        subtypes = tuple([name for target in row for name in target.departure.subtypes])
        bound = tuple([unit for target in row for unit in target.bound])
        return cls(targets, subtypes, bound, dispatcher.schedule.instance.routes.consist(subtypes))

    def target_at(self, place: int) -> Target:
        row = self.targets if self.targets[0].side is Side.A else self.targets[::-1]
        return row[place >= len(row[0].bound)]


class Piece(NamedTuple):
    """`units` of a `train`, as they are to stand in the departure. That train can stay where it is until `deadline`.

    `bias` is what speaks against this piece, besides the moves that it takes.
    """

    bias: float
    units: Units
    train: YardTrain
    deadline: int


Cover = tuple[Piece, ...]


class Covers:
    """`bound_to` has the departure of each unit that has no choice, and None for one that must stay in the yard.

    The units with `urgency` have long been without a plan.
    """

    def __init__(
        self,
        dispatcher: Dispatcher,
        bound_to: Mapping[str, Target | None],
        urgency: Mapping[object, float],
        fresh_days: Sequence[int],
    ) -> None:
        self._dispatcher, self._schedule, self._project = dispatcher, dispatcher.schedule, dispatcher.project
        self._bound_to, self._urgency, self._fresh_days = bound_to, urgency, fresh_days
        self._can_turn = self._project.station.can_turn_trains

    def best(self, order: Order, number: int) -> list[Cover]:
        time, wanted = order.targets[0].departure.time, set(order.subtypes)
        pool = [t for t in self._schedule.loose if t.ready <= time and not wanted.isdisjoint(t.subtypes)]
        if self._fresh_days:
            timetable = self._project.timetable
            day = timetable.day_of(order.targets[0].departure)
            first = max((fresh for fresh in self._fresh_days if fresh <= day), default=0)
            pool = [t for t in pool if timetable.day_of(timetable.source_of[t.units[0]]) >= first]
        scarce = {subtype: self._last_shortage(subtype, time, pool) for subtype in wanted}
        facts: dict[YardTrain, tuple[float, int]] = {}
        pieces: dict[int, list[Piece]] = {}

        def completions(place: int, used: Units) -> Iterator[Cover]:
            if place == len(order.subtypes):
                yield ()
                return
            if place not in pieces:
                pieces[place] = sorted(self._pieces(order, place, pool, scarce, facts), key=_bias)
            unused = [piece for piece in pieces[place] if not used or set(used).isdisjoint(piece.units)]
            for piece in unused[: _RUNS + 2 * (not place)]:
                for rest in completions(place + len(piece.units), used + piece.units):
                    yield piece, *rest

        covers = [cover for cover, _ in zip(completions(0, ()), range(_COVERS), strict=False)]
        return sorted(covers, key=lambda cover: sum(map(_bias, cover)))[:number]

    def may_form(self, order: Order, units: Units) -> bool:
        """Whether these units are loose, and may take the places in this order."""
        trains = [self._schedule.train_of.get(unit) for unit in units]
        return all(train in self._schedule.loose for train in trains) and all(
            self._fits(order, place, unit, self._project.timetable.units[unit].subtype)
            for place, unit in enumerate(units)
        )

    def is_free(self, train: YardTrain, units: Units) -> bool:
        """Whether the rest of a train may be taken along with these units: not if it runs on from where it is."""
        targets = (self._bound_to.get(unit) for unit in train.units if unit not in units)
        return not any(target and target.track is train.track for target in targets)

    def _last_shortage(self, subtype: str, time: int, pool: Sequence[YardTrain]) -> int:
        """The last open departure before this time that needs every free unit which has come by then."""
        wanted = [
            t.departure.time
            for t in self._schedule.open
            if t.departure.time < time and subtype in t.departure.subtypes
            for name, unit in zip(t.departure.subtypes, t.bound, strict=True)
            if name == subtype and unit is None
        ]
        if not wanted:
            return -FOREVER
        free = [
            train.ready + _TURN + sum(one.need.duration for one in train.due if one.unit == unit)
            for train in pool
            for unit, name in zip(train.units, train.subtypes, strict=True)
            if name == subtype and unit not in self._bound_to
        ]
        spare, least, last = 0, 0, -FOREVER
        for moment, change in sorted([*((t, 1) for t in free), *((t, -1) for t in wanted)]):
            if (spare := spare + change) <= least and change < 0:
                least, last = spare, moment
        return last

    def _pieces(
        self,
        order: Order,
        place: int,
        pool: Sequence[YardTrain],
        scarce: Mapping[str, int],
        facts: dict[YardTrain, tuple[float, int]],
    ) -> Iterator[Piece]:
        random, params, costs = self._dispatcher.rng.random, self._dispatcher.params, self._schedule.costs
        first, places = order.subtypes[place], len(order.subtypes) - place
        others = (target.departure for target in self._schedule.open if target not in order.targets)
        wanted_whole = {departure.subtypes: departure.time for departure in others}
        for train in pool:
            if first not in train.subtypes:
                continue
            for step in (1, -1) if self._can_turn and len(train.units) > 1 else (1,):
                units, subtypes = train.units[::step], train.subtypes[::step]
                for start in range(len(units)):
                    size = 0
                    while size < places and start + size < len(units):
                        if not self._fits(order, place + size, units[start + size], subtypes[start + size]):
                            break
                        size += 1
                    if size > 1 and params.patient and random() < 0.2:
                        size -= 1
                    if not size or (step < 0 and size == 1):
                        continue
                    if train not in facts:
                        facts[train] = self._facts(order, train)
                    bias, deadline = facts[train]
                    own, left = units[start : start + size], (start > 0) + (start + size < len(units))
                    bias += _PIECE * (size < places) + (_REMAINDER + costs.regrouping) * left + 0.5 * (step < 0)
                    if left or size < len(order.subtypes):
                        bias += _WANTED_WHOLE * (train.ready < wanted_whole.get(train.subtypes, -FOREVER))
                    if train.ready < max(scarce[name] for name in subtypes[start : start + size]):
                        bias += _STRANDING * (own[0] not in self._bound_to)
                    if costs.change:
                        bias += costs.change * costs.likeness.of_match(own[0], order.target_at(place).departure.train)
                    yield Piece(bias + params.noise * random(), own, train, deadline)

    def _fits(self, order: Order, place: int, unit: str, subtype: str) -> bool:
        if subtype != order.subtypes[place] or order.bound[place]:
            return unit == order.bound[place]
        returns = self._project.returns
        return unit not in self._bound_to and (
            unit not in returns or order.target_at(place).departure.time < returns[unit].time
        )

    def _facts(self, order: Order, train: YardTrain) -> tuple[float, int]:
        """A train that can wait on the departure's platform saves two moves, and one that nearly can saves one."""
        target, track = order.targets[0], train.track
        time = target.departure.time
        deadline = min(self._dispatcher.stay(train, time).deadline, train.came + track.local.longest_stand)
        if not (track.may_stand or train.served_here) and train.entry.side:
            deadline = min(deadline, train.ready + _TURN)
        bias = -min(self._urgency.get(train.units[0], 0), 2) - _LOOSE_END * bool(train.made_by)
        if train.due:
            bias += 9 * (train.ready + sum(one.need.duration for one in train.due) / len(train.units) > time)
        elif not track.is_siding and deadline > time - 3 * _TURN:
            saving = 2 if track is target.track and deadline >= time - 1 else 1
            bias -= max(saving - self._schedule.costs.of_standing(track, train.came, min(deadline, time)), 0)
        return bias, deadline


def _bias(piece: Piece) -> float:
    return piece.bias
