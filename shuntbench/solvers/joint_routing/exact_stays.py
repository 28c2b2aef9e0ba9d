"""The rows of the exact model for standing trains: time between moves, room, order in the row, and parking order."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import combinations, product
from typing import NamedTuple

import mip

from shuntbench.model.clock import FOREVER
from shuntbench.model.reservations import Reservation
from shuntbench.model.station import Element, Side
from shuntbench.solvers.joint_routing import rows
from shuntbench.solvers.joint_routing.linear import NONE, ONE, Moment, Sum, at_most
from shuntbench.solvers.joint_routing.problem import RowEvent, TrackStay
from shuntbench.solvers.joint_routing.reservation_table import ReservationTable


class TaskTimes(NamedTuple):
    """When a task starts, takes its place on its destination, and ends."""

    start: Moment
    entry: Moment
    end: Moment


class _Stay(NamedTuple):
    number: int
    stay: TrackStay
    comes: Moment
    goes: Moment
    known: rows.Standing | None
    is_open: bool

    def there(self, since: int, time: int) -> Sum:
        """Whether it has come by `since` and not left by `time`."""
        if since < self.comes.times[0] or time >= self.goes.times[-1]:
            return NONE
        return self.comes.by(since) - self.goes.by(time)


def add_stays(
    model: mip.Model,
    table: ReservationTable,
    timings: Mapping[int, TaskTimes],
    passes: Mapping[str, list[tuple[Reservation, mip.Var]]],
) -> None:
    """What a task must keep towards all that is in the table has been left out of its arcs already."""
    problem = table.problem
    for track in sorted({name for i in timings for name in (problem.tasks[i].origin, problem.tasks[i].destination)}):
        stays = [one for n in problem.stays_on.get(track, ()) if (one := _stay(model, table, timings, n))]
        if not (undecided := [one for one in stays if one.is_open]):
            continue
        first, last = min(s.comes.times[0] for s in undecided), max(s.goes.times[-1] for s in undecided)
        stays = [one for one in stays if one.comes.times[0] <= last and one.goes.times[-1] >= first]
        _add_room(model, table, problem.project.station[track], stays, passes.get(track, []))
        for one, two in combinations(stays, 2):
            meet = one.comes.times[0] < two.goes.times[-1] and two.comes.times[0] < one.goes.times[-1]
            if meet and (one.is_open or two.is_open):
                _add_order(model, one, two)
    for stay in problem.stays:
        if (coming := _timing(timings, stay.comes)) and (going := _timing(timings, stay.goes)):
            _add_least_stay(model, stay, coming.end, going.start)
    turns = sorted((turn, i) for i in timings if (turn := problem.tasks[i].turn))
    for (_, i), (_, j) in combinations(turns, 2):
        if problem.tasks[i].destination == problem.tasks[j].destination:
            _add_turn(model, timings[i].entry, timings[j].entry)


def _timing(timings: Mapping[int, TaskTimes], event: RowEvent) -> TaskTimes | None:
    return None if event.task is None else timings.get(event.task)


def _stay(model: mip.Model, table: ReservationTable, timings: Mapping[int, TaskTimes], number: int) -> _Stay | None:
    stay = table.problem.stays[number]
    if known := rows.standing(number, stay, table.schedule):
        comes = Moment(model, [(known.start, known.entered_by, ONE)], ONE)
    elif coming := _timing(timings, stay.comes):
        comes = coming.entry
    else:
        return None
    end, side = rows.leaving(stay, table.schedule)
    options = [(end, side, comes.whether)]
    if going := _timing(timings, stay.goes):
        start = going.start
        options = [(time, by, chosen) for by, row in start.options.items() for time, chosen in row.items()]
        options.append((end, None, comes.whether - start.whether))
    return _Stay(number, stay, comes, Moment(model, options, comes.whether), known, not known or len(options) > 1)


def _add_least_stay(model: mip.Model, stay: TrackStay, end: Moment, start: Moment) -> None:
    for entered_by, left_by in product(Side, Side):
        least = stay.least(entered_by, left_by)
        for time in start.options.get(left_by, ()) if entered_by in end.options else ():
            if time - least < end.times[-1]:
                at_most(model, start.on_side_by(left_by, time) + end.on_side_after(entered_by, time - least), 1)
            if stay.tight:
                at_most(model, start.options[left_by][time] + end.on_side_by(entered_by, time - least - 1), 1)


def _add_turn(model: mip.Model, first: Moment, second: Moment) -> None:
    for side in Side:
        for time in second.options.get(side, ()) if side in first.options else ():
            if time < first.times[-1]:
                at_most(model, second.on_side_by(side, time) + first.on_side_after(side, time), 1)


def _add_room(
    model: mip.Model,
    table: ReservationTable,
    track: Element,
    stays: list[_Stay],
    passes: list[tuple[Reservation, mip.Var]],
) -> None:
    headway, crowded = table.headway, not track.holds(sum(one.stay.length for one in stays))
    comings = {time for one in stays for time in one.comes.times}
    for time in sorted(comings) if crowded else ():
        at_most(model, sum((one.there(time, time) * one.stay.length for one in stays), NONE), track.length + 1e-6)
    driving = [(use, Sum.of([variable])) for use, variable in passes]
    driving += [
        (Reservation(track.name, room, start, end + headway), ONE) for start, end, room in table.passes(track.name)
    ]
    driving.sort(key=lambda entry: -entry[0].start)
    now: list[tuple[Reservation, Sum]] = []
    for time in sorted({use.start for use, _ in driving} | {time + headway for time in comings}):
        while driving and driving[-1][0].start <= time:
            now.append(driving.pop())
        if not (now := [entry for entry in now if entry[0].end > time]):
            continue
        # A use lasts a headway longer than its train is there.
        there = [(one, present) for one in stays if (present := one.there(time - headway, time))]
        if not any(one.is_open for one, _ in there):
            continue
        for one, present in there:
            if one.is_open:
                through = (chosen for use, chosen in now if not track.holds(use.room + one.stay.length))
                at_most(model, sum(through, present), 1)
        if turning := [chosen * use.room for use, chosen in now if track.holds(use.room)]:
            standing = sum((present * one.stay.length for one, present in there), NONE)
            at_most(model, sum(turning, standing), track.length + 1e-6)


def _add_order(model: mip.Model, one: _Stay, two: _Stay) -> None:
    """Only the train at an end of the row can leave by that end."""
    coupled = two.number in one.stay.coupled
    if not coupled and not any(side for stay in (one, two) for side in stay.goes.options):
        return
    together = one.stay.comes.task is not None and one.stay.comes.task == two.stay.comes.task
    if one.known and two.known:
        nearer_a = Sum(one.known.rank < two.known.rank)
    else:
        is_given = together or coupled
        nearer_a = Sum(one.stay.rank < two.stay.rank) if is_given else Sum.of([model.add_var(var_type=mip.BINARY)])
    for own, other, own_at_a in ((one, two, nearer_a), (two, one, ONE - nearer_a)):
        other_lies = {Side.A: ONE - own_at_a, Side.B: own_at_a}
        for side in Side:
            for time in () if together or (one.known and two.known) else _decisive(own.comes, other.comes, side):
                later = other.comes.on_side_after(side, time)
                at_most(model, own.comes.by(time) + later - other_lies[side], 1)
            for time, leaves in own.goes.options.get(side, {}).items():
                if time < FOREVER and (present := other.there(time - 1, time)):
                    at_most(model, leaves + present + other_lies[side], 2)


def _decisive(own: Moment, other: Moment, side: Side) -> list[int]:
    """The times at which it matters whether `own` has come while `other` is still to come by this side."""
    if not (theirs := other.options.get(side)):
        return []
    first, last = min(theirs), max(theirs)
    return [time for time in own.times if time < first][-1:] + [time for time in own.times if first <= time < last]
