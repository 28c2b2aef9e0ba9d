"""Long departures are easiest with a train that comes just like that, so such trains are not split lightly."""

from collections import Counter
from collections.abc import Collection, Iterable

from shuntbench.checking.occupancy import LooseTrain
from shuntbench.model.project import Project
from shuntbench.model.trains import Departure
from shuntbench.routing.network import network_of
from shuntbench.stays.matching import TURN_ROUND


class Formations:
    """Of the open trains and departures with more than one unit."""

    def __init__(self, project: Project, trains: Iterable[LooseTrain], departures: Iterable[Departure]) -> None:
        turns = network_of(project.station).can_turn_trains
        events = [(t.ready + TURN_ROUND, -1, project.composition(t.units), t.units[0]) for t in trains]
        events += [(d.time, 1, d.subtypes, d.train) for d in departures if not any(d.fixed)]
        self._events = [
            (change, min(subtypes, subtypes[::-1]) if turns else subtypes, name)
            for _, change, subtypes, name in sorted(events)
            if len(subtypes) > 1
        ]

    def to_couple(self, used: Collection[str], made: Collection[str]) -> int:
        """How many departures are left without such a train, once these units are used and these departures made."""
        lacking, most = Counter[tuple[str, ...]](), Counter[tuple[str, ...]]()
        for change, subtypes, name in self._events:
            if name not in (made if change > 0 else used):
                lacking[subtypes] += change
                most[subtypes] = max(most[subtypes], lacking[subtypes])
        return most.total()
