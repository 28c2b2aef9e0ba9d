"""The trains under way, and when one more can keep its headways to all of them."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from math import exp
from typing import NamedTuple

from shuntbench.model.headways import Heading, Headways
from shuntbench.routing.windows import Windows, union, without

MEAN_DELAY = 240
"""Of a late train, in seconds, as the test against random delays has it by default."""
_FELT = 4 * MEAN_DELAY
"""Trains with more slack than this between them are taken to be independent."""
_SERIALS = count()


class Section:
    """Elements that are held one after another, each with when the head enters it and when it leaves it.

    The time that the tail takes is left out, so that trains of all lengths share what is known of a section.
    """

    __slots__ = ("holds", "mask", "offsets", "serial")

    def __init__(self, holds: Iterable[tuple[str, int, int, Heading]], bits: Mapping[str, int]) -> None:
        self.holds: dict[str, tuple[tuple[int, int, Heading], ...]] = {}
        self.mask, self.serial = 0, next(_SERIALS)
        self.offsets: dict[int, tuple[tuple[int, int], ...]] = {}
        for element, start, end, heading in holds:
            self.holds[element] = (*self.holds.get(element, ()), (start, end, heading))
            self.mask |= bits[element]

    def clashes(self, other: Section, headways: Headways) -> tuple[tuple[int, int], ...]:
        """Spans that are empty here may not be so once the tails are added."""
        theirs, usual, spans = other.holds, None if headways.differ else headways.longest, []
        for element in self.holds.keys() & theirs.keys():
            for start, end, heading in self.holds[element]:
                for since, until, bound_for in theirs[element]:
                    headway = headways.between(element, heading, bound_for) if usual is None else usual
                    spans.append((since - end - headway + 1, until + headway - start - 1))
        self.offsets[other.serial] = found = (*union(spans), *{span for span in spans if span[0] > span[1]})
        return found


class Part(NamedTuple):
    """A section that a drive begins so many seconds after its start, and whose elements it holds for `tail` longer."""

    section: Section
    offset: int
    tail: int


class Footprint:
    """All that a drive holds, for `length` seconds from its start. Many drives share one."""

    __slots__ = ("length", "mask", "offsets", "parts", "serial")

    def __init__(self, parts: Sequence[Part], length: int) -> None:
        self.parts, self.length, self.mask, self.serial = parts, length, 0, next(_SERIALS)
        self.offsets: dict[int, Windows] = {}
        for part in parts:
            self.mask |= part.section.mask

    def clashes(self, other: Footprint, headways: Headways) -> Windows:
        """The seconds after the other's start at which this one may not start."""
        spans = []
        for own, offset, tail in self.parts:
            for theirs, their_offset, their_tail in other.parts if own.mask & other.mask else ():
                if own.mask & theirs.mask:
                    known, by = own.offsets.get(theirs.serial), their_offset - offset
                    for first, last in own.clashes(theirs, headways) if known is None else known:
                        spans.append((first + by - tail, last + by + their_tail))
        self.offsets[other.serial] = found = union(spans)
        return found


@dataclass(eq=False, slots=True)
class Drive:
    """A timetabled train or a move. It keeps no headway to a drive that shares one of its `units`.

    Of a timetabled train, `late` is how likely it is to be late, and `fragile` how likely a delay is to make a
    departure late. Both are 1 at most.
    """

    footprint: Footprint
    start: int
    units: frozenset[str]
    is_move: bool = False
    late: float = 0
    fragile: float = 0


class Exposure(NamedTuple):
    """What a move can `catch` of the delays of timetabled trains, and `pass_on` to departures, and its `nearness`
    to other moves. Each is a sum over its neighbours, and falls off with the slack to them."""

    catch: float
    pass_on: float
    nearness: float


class MovingTrains:
    def __init__(self, headways: Headways, timetabled: Sequence[Drive]) -> None:
        self._headways = headways
        self._drives = sorted(timetabled, key=lambda drive: drive.start)
        self._starts = [drive.start for drive in self._drives]
        self._longest = max((drive.footprint.length for drive in timetabled), default=0)

    def add(self, drive: Drive) -> None:
        place = bisect_right(self._starts, drive.start)
        self._starts.insert(place, drive.start)
        self._drives.insert(place, drive)
        self._longest = max(self._longest, drive.footprint.length)

    def remove(self, drive: Drive) -> None:
        place = self._drives.index(drive, bisect_left(self._starts, drive.start))
        del self._starts[place], self._drives[place]

    def near(self, first: int, last: int) -> list[Drive]:
        """At least those that are under way between these times, or a headway before or after."""
        starts, headway = self._starts, self._headways.longest
        return self._drives[bisect_left(starts, first - self._longest - headway) : bisect_right(starts, last + headway)]

    def free_starts(self, own: Footprint, units: frozenset[str], starts: Windows) -> Windows:
        mask, known, cuts = own.mask, own.offsets, []
        for drive in self.near(starts[0][0], starts[-1][1] + own.length):
            other = drive.footprint
            if mask & other.mask and units.isdisjoint(drive.units):
                offsets, time = known.get(other.serial), drive.start
                for first, last in own.clashes(other, self._headways) if offsets is None else offsets:
                    cuts.append((time + first, time + last))
        cuts.sort()
        return without(starts, cuts) if cuts else starts

    def nearness(self, drive: Drive) -> float:
        return self.exposure(drive.footprint, drive.units, drive.start, only_moves=True).nearness

    def exposure(self, own: Footprint, units: frozenset[str], start: int, *, only_moves: bool = False) -> Exposure:
        mask, known = own.mask, own.offsets
        catch = pass_on = nearness = 0.0
        for drive in self.near(start - _FELT, start + own.length + _FELT):
            other = drive.footprint
            if (drive.is_move or not only_moves) and mask & other.mask and units.isdisjoint(drive.units):
                offsets = known.get(other.serial)
                if not (offsets := own.clashes(other, self._headways) if offsets is None else offsets):
                    continue
                gap = start - drive.start
                is_after = gap > offsets[0][0]
                slack = gap - offsets[-1][1] if is_after else offsets[0][0] - gap
                if slack < _FELT:
                    share = exp(-slack / MEAN_DELAY) if slack > 0 else 1.0
                    if drive.is_move:
                        nearness += share
                    elif is_after:
                        catch += share * drive.late
                    else:
                        pass_on += share * drive.fragile
        return Exposure(catch, pass_on, nearness)
