"""When one train may drive over each element."""

from collections.abc import Iterable

from shuntbench.checking.holds import Hold, holder_units
from shuntbench.model.headways import Heading
from shuntbench.model.plan import Move
from shuntbench.model.trains import Departure
from shuntbench.routing.availability import Availability
from shuntbench.routing.berths import Obstacle
from shuntbench.routing.windows import Windows, without


class Traffic:
    """No headway applies between drives that share a unit, nor to the train's own `departure`."""

    def __init__(self, availability: Availability, units: Iterable[str] = (), departure: str | None = None) -> None:
        self.availability = availability
        self._units, self._departure = frozenset(units), departure
        self._headways = availability.project.headways
        self._headway = self._headways.longest
        self._foreign: dict[int, bool] = {}
        self._between = availability.holds.between
        special = availability.claims.keys() | availability.stands.keys()
        self._special = availability.project.station.by_name.keys() if self._headways.differ else special

    def identity(self, until: int) -> object:
        """Equal for traffic that allows the same drives up to a time."""
        departure = self.availability.project.timetable.departure.get(self._departure or "")
        return self.availability.holds, self._units, self._departure if departure and departure.time < until else None

    def _is_foreign(self, hold: Hold) -> bool:
        by = hold.by
        own = not isinstance(by, Move) and isinstance(by.event, Departure) and by.event.train == self._departure
        self._foreign[id(by)] = foreign = not own and self._units.isdisjoint(
            holder_units(self.availability.project, by)
        )
        return foreign

    def obstacles(
        self, element: str, room: float, first: int, last: int, heading: Heading
    ) -> list[tuple[int, int, Obstacle]]:
        """Spans around `first`..`last` that a drive needing `room` must not overlap; it may touch them."""
        availability, foreign = self.availability, self._foreign
        found: list[tuple[int, int, Obstacle]] = [
            (hold[0] - headway, hold[1] + headway, hold)
            for hold in availability.holds.between(element, first - self._headway, last + self._headway)
            if foreign.get(id(hold[2])) or self._is_foreign(hold)
            for headway in [self._headways.between(element, heading, hold.heading)]
            if hold[0] - headway < last and first < hold[1] + headway
        ]
        in_order = 0 if self._headways.differ else len(found)
        if element in availability.claims:
            for claim in availability.claims[element]:
                if (room or claim.exclusive) and claim.start < last and claim.end > first:
                    found.append((claim.start, claim.end, claim))
        if room and element in availability.stands:
            track = availability.project.station[element]
            for load in availability.loads(element, first, last):
                if load.start < last and load.end > first and not track.holds(load.metres + room):
                    found.append((load.start, load.end, load))
        return found if len(found) == in_order else sorted(found, key=lambda obstacle: obstacle[0])

    def allowed(self, starts: Windows, element: str, room: float, enter: int, leave: int, heading: Heading) -> Windows:
        """The start times at which the element is free from `enter` until `leave` seconds after the start."""
        if not starts:
            return starts
        first, last = starts[0][0] + enter, starts[-1][1] + leave
        if element in self._special:
            cuts = [
                (start - leave + 1, end - enter - 1)
                for start, end, _ in self.obstacles(element, room, first, last, heading)
            ]
            return without(starts, cuts) if cuts else starts
        # Plain rail has only holds. This is the innermost loop of every search.
        headway, foreign = self._headway, self._foreign
        if not (holds := self._between(element, first - headway, last + headway)):
            return starts
        before, after = headway + leave - 1, headway - enter - 1
        return without(
            starts, [(h[0] - before, h[1] + after) for h in holds if foreign.get(id(h[2])) or self._is_foreign(h)]
        )
