"""Most trains just call and run on. What a replay would find for them is worked out once for each timetable."""

from typing import NamedTuple

from shuntbench.checking.occupancy import LooseTrain, Stand
from shuntbench.model.memo import by_identity
from shuntbench.model.runs import Runs
from shuntbench.model.timing import Entry
from shuntbench.model.track_row import ranks_on_entering
from shuntbench.model.trains import Arrival, Departure

LONGEST_CALL = 20 * 60
"""A train that calls for longer than this can be shunted away and back, so it is to be planned if it is in the way."""


class PlainCall(NamedTuple):
    stand: Stand
    train: LooseTrain


@by_identity(4)
def plain_calls(runs: Runs) -> dict[str, PlainCall]:
    """By train number, the calls that keep every rule as long as nothing disturbs them."""
    calls = {}
    for name, coming in runs.arrivals.items():
        going = runs.departures.get(name)
        arrival, departure = coming.event, going and going.event
        if not (going and isinstance(arrival, Arrival) and isinstance(departure, Departure)):
            continue
        units, track, time = tuple(unit.id for unit in arrival.units), arrival.track, arrival.time
        if (
            (departure.fixed, departure.track) == (units, track)
            and departure.subtypes == tuple(unit.subtype for unit in arrival.units)
            and departure.leaves
            and 0 < departure.time - time <= LONGEST_CALL
            and (coming.side is not going.side or departure.time - time >= coming.profile.reversal_time)
            and not any(unit.needs or unit.optional for unit in arrival.units)
        ):
            ranks = ranks_on_entering(coming.side, time, len(units))
            stand = Stand(track, units, coming.profile.length, ranks, time, departure.time, going.side, calling=True)
            train = LooseTrain(units, track, ranks, time, time, Entry(coming.side, time, False), ((),) * len(units))
            calls[name] = PlainCall(stand, train)
    return calls
