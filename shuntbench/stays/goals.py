"""Where a train must end up, and in what state."""

from dataclasses import dataclass

from shuntbench.model.clock import FOREVER
from shuntbench.model.plan import Units
from shuntbench.model.project import Project
from shuntbench.model.runs import runs_of
from shuntbench.model.station import Side
from shuntbench.model.timing import Entry, TrainProfile, least_stay
from shuntbench.model.trains import Departure
from shuntbench.routing.availability import Availability
from shuntbench.routing.berths import Berth, openings
from shuntbench.routing.ways import Gate
from shuntbench.routing.windows import union


@dataclass(frozen=True, kw_only=True)
class Park:
    """Stand on any siding, idle for `spare` seconds and at least until `until`; best on the way `towards` a track."""

    until: int = FOREVER
    spare: int = 0
    towards: str | None = None


@dataclass(frozen=True, kw_only=True)
class Meet:
    """Stand on `track` as `subtypes`, idle from `by`, to leave by `side` at `until` in a train of `profile`.

    That train leaves as a departure, or `shunted`. Its other parts stand on side A or B of this one, as `mates`.
    Of the possible times to come in, the nearest to `prefer` is taken.
    """

    track: str
    subtypes: tuple[str, ...]
    by: int
    until: int
    side: Side | None
    profile: TrainProfile
    shunted: bool = False
    mates: tuple[Units, Units] = ((), ())
    prefer: int = FOREVER

    def admits(self, berth: Berth) -> bool:
        """Whether a train with this berth is still there at the end, beside its mates and with a clear way out."""
        if berth.deadline < (FOREVER if self.side is None else self.until - (not self.shunted)):
            return False
        for side, mates, others in zip(Side, self.mates, self.mates[::-1], strict=True):
            there = [stand for stand in berth.beside(side) if stand.start < self.until <= stand.end]
            there.sort(key=lambda stand: stand.ranks, reverse=side is Side.A)
            strangers = [stand.units[0] not in mates for stand in there]
            if any(stand.units[0] in others for stand in there) or strangers != sorted(strangers):
                return False
            if side is self.side and any(strangers):
                return False
        return True

    def ends(self, project: Project, entry: Entry) -> tuple[int, int]:
        """The span in which a train that comes in like this must be wholly on the track."""
        last = self.until - least_stay(project.rules, self.profile, entry, self.side, self.shunted)
        return -FOREVER if project.allows_standing(self.track) else last, min(self.by, last)

    def gates(self, availability: Availability, profile: TrainProfile, earliest: int) -> dict[Side, Gate]:
        gates = {}
        earliest = max(earliest, self.until - availability.project.local_rules[self.track].longest_stand)
        for side in Side:
            first, last = self.ends(availability.project, Entry(side, 0, True))
            entries = []
            for opening in openings(availability, self.track, side, profile, earliest, last):
                if self.admits(opening.berth):
                    entries.append((opening.first, opening.last))
                elif entries and opening.berth.deadline < opening.first:
                    # Whatever leaves no room now would also end the stay of a train that came earlier.
                    break
            gates[side] = Gate(union(entries), (first, last))
        return gates


def departing(project: Project, departure: Departure) -> Meet:
    run, time = runs_of(project).departures[departure.train], departure.time
    by = time - project.local_rules[departure.track].preparation_time * departure.leaves
    return Meet(
        track=departure.track, subtypes=departure.subtypes, by=by, until=time, side=run.side, profile=run.profile
    )
