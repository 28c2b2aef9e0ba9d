"""The backward greedy: a beam search with a single state, through the events from the last to the first.

With time reversed a departure is a train that comes and is given a siding, and an arrival is a train that must be
put together from what stands there.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from shuntbench.jobs.control import Control
from shuntbench.model.clock import FOREVER
from shuntbench.model.reservations import WHOLE_TRACK
from shuntbench.model.timing import Entry
from shuntbench.solvers.fewest_movements.beam_search import BeamParams, BeamSearch
from shuntbench.solvers.fewest_movements.events import Act, Event
from shuntbench.solvers.fewest_movements.kinds import A, Row, joined, with_row
from shuntbench.solvers.fewest_movements.move_timing import MoveTiming, Progress, TimedTrain
from shuntbench.solvers.fewest_movements.rollout_tables import RolloutTables
from shuntbench.solvers.fewest_movements.scheduling import UntimedMove


class Greedy:
    def __init__(self, forwards: RolloutTables) -> None:
        self._space = space = forwards.space
        pairs = list(self._backwards())
        self._forward_index = [index for index, _ in pairs]
        self._timing = MoveTiming(space.mirrored([*(event for _, event in pairs), space.events[-1]]))
        self._tables = RolloutTables(self._timing.space, forwards)

    def _backwards(self) -> Iterator[tuple[int, Event]]:
        space = self._space
        order = list(enumerate(space.events[:-1]))[::-1]
        stock = [item for item in order if item[1].free and item[1].act is Act.COME and item[1].side is None]
        # A track that leads to others is filled after them.
        stock.sort(key=lambda item: len(space.sides[item[1].track]))
        others = [item for item in order if item[1].side is not None or item[1].act is not Act.COME]
        for index, event in others + stock:
            if event.act is Act.PASS:
                if event.name:
                    yield index, replace(event, time=-event.time - event.slack)
            elif event.act is Act.COME:
                yield index, replace(event, act=Act.GO, time=-event.time)
            else:
                places = tuple(f"{index} {place}" for place in range(len(event.kinds)))
                yield index, replace(event, act=Act.COME, time=-event.time, trains=(places,))
                if event.free and event.side is not None and not self._may_wait_for(event):
                    yield index - 1, Event(Act.PASS, event.track, 1 - event.time, "", room=WHOLE_TRACK)

    def _may_wait_for(self, departure: Event) -> bool:
        """Whether its units may be on its track during other events."""
        space, track = self._space, departure.track
        arrivals = (e.time for e in space.events if e.free and e.act is Act.COME and e.track == track)
        turns = any(0 <= departure.time - time <= space.longest[track] for time in arrivals)
        return space.standing[track] and (space.longest[track] == FOREVER or turns)

    def _left_over(self) -> list[Row]:
        """The units that no departure takes, as runs of the trains that come last; in the order of their coming."""
        kinds, events = self._space.kinds, self._space.events
        spare: Counter[str] = Counter()
        for event in events:
            (spare.update if event.act is Act.COME else spare.subtract)(kinds.word(event.kinds))
        trains = []
        for event in reversed(events):
            train: Row = ()
            for kind in event.kinds if event.free and event.act is Act.COME else ():
                if spare[kinds.letter[kind]] > 0:
                    spare[kinds.letter[kind]] -= 1
                    train += kinds.without_wishes((kinds.with_needs(kind, ()),))
            trains += [train] * bool(train)
        return trains[::-1]

    def _at_the_end(self, sweep: BeamSearch) -> Progress:
        """Where the scan starts: each train that is left over stands where it promises most."""
        space, now = self._timing.space, self._timing.start
        for number, kinds in enumerate(self._left_over()):
            ends = [(t, side) for t in range(space.size) for side in space.sides[t] if space.standing[t]]
            ends = [(t, side) for t, side in ends if space.longest[t] == FOREVER]
            states = [(with_row(now.state, t, joined(now.state[t], side, kinds)), t, side) for t, side in ends]
            if fitting := [
                item for item in states if space.chosen[item[1]] and space.allows(item[0][item[1]], item[1])
            ]:
                state, track, side = min(fitting, key=lambda item: sweep.guess(item[0], 0))
                units = tuple(f"left {number} {place}" for place in range(len(kinds)))
                train = TimedTrain(units, kinds, -FOREVER, Entry(None, -FOREVER, False), kinds, True)
                row = (train, *now.trains[track]) if side == A else (*now.trains[track], train)
                now = replace(now, state=state, trains=(*now.trains[:track], row, *now.trains[track + 1 :]))
        return now

    def run(self, params: BeamParams, control: Control) -> list[UntimedMove] | None:
        """The moves in forward order; None if more events fail than its parameters allow."""
        sweep, events = BeamSearch(self._timing, self._tables, params), self._timing.space.events
        end = sweep.run(self._at_the_end(sweep), control)
        if len(end.missed) > params.most_missed:
            return None
        names = {
            place: unit for index, places in end.gone for place, unit in zip(places, events[index].units, strict=True)
        }
        first = self._space.may_move.index(True) if any(self._space.may_move) else 0
        lines: list[UntimedMove] = []
        for run in reversed(self._timing.just_in_time(end.runs)):
            order = run.units[::-1] if run.way.turned else run.units
            if units := tuple(names[place] for place in order if place in names):
                gap = max(first, self._forward_index[run.gap] + 1 if run.gap < len(self._forward_index) else 0)
                gap = max(gap, lines[-1].gap) if lines else gap
                way = self._space.ways.of_route(run.way.route[::-1])
                lines.append(UntimedMove(gap, way, len(units), units, -run.start - run.drive.duration))
        return lines
