"""Blocks: the units that stay together from where their plan ends until they depart."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from shuntbench.checking.checker import check
from shuntbench.checking.occupancy import LooseTrain
from shuntbench.model.intentions import PARKING_TIME
from shuntbench.model.memo import by_identity
from shuntbench.model.plan import Units, units_of
from shuntbench.model.project import Project
from shuntbench.model.timing import couple_time
from shuntbench.model.trains import Departure
from shuntbench.routing.network import network_of
from shuntbench.stays.activities import part_of
from shuntbench.stays.goals import Meet, departing


@dataclass(frozen=True, eq=False)
class Block:
    """`part` is the block's own share of `train`. It fills `departure` from `place` on, or stays in the yard.

    A `direct` block leaves so soon that it is not parked.
    """

    train: LooseTrain
    part: LooseTrain
    departure: Departure | None
    place: int
    direct: bool

    @property
    def units(self) -> Units:
        return self.part.units

    @property
    def runs_on(self) -> bool:
        """Whether it only calls, and leaves its platform by the timetable."""
        departure = self.departure
        return bool(
            self.direct and departure and departure.track == self.part.track and self.units[0] in departure.fixed
        )


@by_identity(4)
def blocks_of(project: Project) -> tuple[Block, ...]:
    """Of the trains that are still to be planned, in order of time, and each train's from side A to side B."""
    report = check(project)
    undecided = {task.units for task in report.open_tasks}
    # Stock that needs nothing itself may have to make way for other stock.
    rows = {train.track for train in report.loose if train.units in undecided and train.entry.side is None}
    trains = [
        train
        for train in report.loose
        if train.units in undecided
        or project.departures_of(train.units)
        or (train.entry.side is None and train.track in rows)
        or not project.plan.may_stand(train.units, train.track)
    ]
    trains.sort(key=lambda train: (train.ready, train.track, train.ranks))
    return tuple(block for train in trains for block in _cut(project, train))


def _cut(project: Project, train: LooseTrain) -> Iterator[Block]:
    names = [project.departure_of.get(unit) for unit in train.units]
    places = [project.matching[name].index(u) if name else 0 for u, name in zip(train.units, names, strict=True)]
    may_turn = network_of(project.station).can_turn_trains or len(set(project.composition(train.units))) == 1

    def goes_on(i: int) -> bool:
        step = places[i] - places[i - 1]
        return names[i] == names[i - 1] and (names[i] is None or step == 1 or (step == -1 and may_turn))

    for first, end in pairwise([0, *(i for i in range(1, len(names)) if not goes_on(i)), len(names)]):
        part = part_of(train, train.units[first:end])
        departure = next(iter(project.departures_of(part.units)), None)
        direct = (
            departure is not None
            and departure.time - train.ready <= PARKING_TIME
            and may_wait_for(project, part, departure)
            and not part.services_due
            and project.allows_standing(train.track)
        )
        yield Block(train, part, departure, min(places[first:end]), direct)


def may_wait_for(project: Project, train: LooseTrain, departure: Departure) -> bool:
    """Whether the longest stands let a train spend its whole wait where it is and on the departure's track."""
    if all(project.only_calls(unit, train.track, train.entry) for unit in train.units):
        return True
    allowed = sum(project.local_rules[track].longest_stand for track in {train.track, departure.track})
    return departure.time - max(train.entry.time, project.timetable.start) <= allowed


def by_train(blocks: Iterable[Block]) -> list[list[Block]]:
    trains: dict[Units, list[Block]] = {}
    for block in blocks:
        trains.setdefault(block.train.units, []).append(block)
    return list(trains.values())


def by_departure(blocks: Iterable[Block]) -> list[list[Block]]:
    """Each departure's blocks from side A to side B."""
    departures: dict[str, list[Block]] = {}
    for block in blocks:
        if block.departure:
            departures.setdefault(block.departure.train, []).append(block)
    return [sorted(parts, key=lambda block: block.place) for parts in departures.values()]


def tied_to(blocks: Sequence[Block], units: Units) -> list[Block]:
    """The blocks of these units, and all that come or leave with them. Without `units`, every block."""
    chosen, size = {block for block in blocks if not units or not set(units).isdisjoint(block.units)}, -1
    groups = [*by_train(blocks), *by_departure(blocks)]
    while size < len(chosen):
        size = len(chosen)
        chosen.update([block for group in groups if not chosen.isdisjoint(group) for block in group])
    return [block for block in blocks if block in chosen]


def goal_at_platform(project: Project, blocks: Sequence[Block]) -> Meet:
    """Where and when some neighbouring blocks of one departure must be, to be coupled to its other units."""
    departure = blocks[0].departure
    assert departure
    first, end = blocks[0].place, blocks[0].place + len(units_of(blocks))
    places = project.matching[departure.train]
    mates = tuple(filter(None, places[:first])), tuple(filter(None, places[end:]))
    coupling = couple_time(project.rules, [project.subtypes[name] for name in departure.subtypes])
    goal = departing(project, departure)
    by = goal.by - coupling * (bool(first) + (end < len(places)))
    return replace(goal, subtypes=departure.subtypes[first:end], mates=mates, by=by)
