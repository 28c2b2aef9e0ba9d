"""Free track intervals: how long a train can stay in a place in a track's row, and when it can get out."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from shuntbench.checking.holds import Hold
from shuntbench.checking.occupancy import LooseTrain, Stand
from shuntbench.model.clock import FOREVER
from shuntbench.model.station import Side
from shuntbench.model.timing import TrainProfile
from shuntbench.model.track_row import Rank, blocks, rank_on_entering
from shuntbench.routing.availability import Availability, Claim, Load
from shuntbench.routing.windows import Windows, window, without

Obstacle = Stand | Load | Hold | Claim
"""A stand that must get out, a full track, a train that must pass, or a claim."""


_TIME_TO_LEAVE = 30 * 60
_SHORTEST_OPENING = 120


class Berth(NamedTuple):
    """`deadline` is the last second at which the train may start to leave; `cause` is what ends its stay."""

    track: str
    rank: Rank
    since: int
    deadline: int
    cause: Obstacle | None
    others: list[Stand]

    def beside(self, side: Side) -> list[Stand]:
        """The stands that lie towards `side` of this one, at any time during the stay."""
        return [stand for stand in self.others if blocks(stand.ranks[0], self.rank, side)]

    def exits(self, side: Side) -> Windows:
        return without(window(self.since, self.deadline), [(stand.start, stand.end) for stand in self.beside(side)])


def berth_at(
    availability: Availability,
    track: str,
    rank: Rank,
    profile: TrainProfile,
    since: int,
    *,
    given: bool = False,
    calls: bool = False,
) -> Berth:
    """The stay of a train that has this place in the row from `since`.

    A train whose place is `given` cannot help being there, and ignores optional claims until it has had time to leave.
    One that only `calls` may stay beyond the track's longest stand.
    """
    element, length = availability.project.station.by_name[track], profile.length
    end = FOREVER + 1
    cause: Obstacle | None = None
    if not element.holds(length):
        return Berth(track, rank, since, since - 1, None, [])
    local = availability.project.local_rules[track]
    if local.longest_stand < FOREVER and not calls:
        cause = availability.overstay(track, rank)
        end = cause.start
    for claim in availability.standing_claims(track):
        if (
            claim.end > since
            and claim.start < end
            and not (given and claim.optional and claim.start < since + _TIME_TO_LEAVE)
        ):
            end, cause = claim.start, claim
    others = []
    for stand in availability.stands.get(track, ()):
        if stand.start >= end:
            break
        if stand.end > since:
            others.append(stand)
            if stand.ranks[0] < rank < stand.ranks[-1]:
                end, cause = stand.start, stand
            elif stand.end < end and blocks(rank, stand.ranks[0], stand.exit):
                end, cause = stand.end, stand
    loads = (
        [load for load in availability.loads(track, since, end) if load.end > since and load.start < end]
        if others
        else []
    )
    if full := next((load for load in loads if not element.holds(load.metres + length)), None):
        end, cause = full.start, full
    if local.most_types and (mixed := availability.too_mixed(track, loads, profile)) and mixed.start < end:
        end, cause = mixed.start, mixed
    for hold in availability.holds.between(track, since, end):
        if hold.room:
            taken = max((load.metres for load in loads if load.start < hold.end and hold.start < load.end), default=0)
            if not element.holds(taken + length + hold.room):
                end, cause = hold.start, hold
                break
    return Berth(track, rank, since, max(end, since) - 1, cause, others)


def berth_of(availability: Availability, train: LooseTrain, *, given: bool = False) -> Berth:
    """Of a train where it stands."""
    project, track = availability.project, train.track
    calls = not train.entry.shunted and all(project.only_calls(unit, track, train.entry) for unit in train.units)
    return berth_at(
        availability, track, train.ranks[0], project.profile(train.units), train.since, given=given, calls=calls
    )


class Opening(NamedTuple):
    """A train that comes in by `side` from `first` to `last` gets the same place in the row, and so the same berth."""

    side: Side
    first: int
    last: int
    berth: Berth


def openings(
    availability: Availability, track: str, side: Side, profile: TrainProfile, first: int, last: int
) -> Iterator[Opening]:
    """Every way to come in during a time span, the latest first. Some leave no time to stay."""
    if first > last:
        return
    near = [stand for stand in availability.stands.get(track, ()) if stand.end >= first and stand.start < last]
    changes = {time + 1 for stand in near for time in (stand.start, stand.end)}
    changes.update(claim.end for claim in availability.standing_claims(track))
    changes.update(hold.end for hold in availability.holds.between(track, first, last) if hold.room)
    if (longest := availability.project.local_rules[track].longest_stand) < FOREVER:
        # A berth is that of the opening's first second, so a long opening would hide the later deadlines.
        end = min(last, availability.project.timetable.end + longest)
        changes.update(range(first, end, max(longest // 3, _SHORTEST_OPENING)))
    times = sorted({first, last + 1, *(time for time in changes if first < time <= last)}, reverse=True)
    for end, start in pairwise(times):
        berth = berth_at(availability, track, rank_on_entering(side, start), profile, start)
        yield Opening(side, start, min(end - 1, berth.deadline), berth)
