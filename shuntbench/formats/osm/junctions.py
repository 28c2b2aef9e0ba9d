"""Switches, slips and crossings. Geometry alone says which legs lie on one side, so no tag can turn a train back."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cmp_to_key
from itertools import combinations

from shuntbench.formats.osm.doubts import Doubt
from shuntbench.formats.osm.ground import turn
from shuntbench.formats.osm.rails import SHARPEST, MapNode, MapRail, RailEnd
from shuntbench.formats.osm.tags import role_of
from shuntbench.model.station import Kind

_STEEPEST_SLIP, _USUAL_SLIP = 30, 10.5
"""Degrees. Slips are built at about 1:9; two crossovers that cross meet at twice that."""
_SCISSORS, _LEAD_IN = 60, 50
_CLEAR, _FURTHEST_CLEAR = 3.5, 60
"""Metres between two tracks at which trains pass each other, and how far from a switch that is at most."""


@dataclass(eq=False)
class Junction:
    """Each side lists its legs from left to right, looking outwards. None is a leg that the map lacks.

    With one leg on each side it is no element, but only a place where two rails meet.
    """

    node: MapNode
    sides: tuple[list[Port], list[Port]]
    kind: Kind = Kind.SWITCH
    doubts: list[Doubt] = field(default_factory=list)

    def side_of(self, port: Port) -> int:
        return int(port in self.sides[1])

    def ports(self) -> list[Port]:
        """Side by side, in the order in which an element lists its neighbours: straight ways join equal places."""
        return self.sides[0] + self.sides[1]


Port = RailEnd | Junction | None


class MapNetwork:
    """The rails of a map, with the junctions between them.

    `at` has the junction of each leg. A leg without one is an end of the track.
    """

    def __init__(self, rails: list[MapRail]) -> None:
        self.rails = list(rails)
        self.junctions: list[Junction] = []
        self.at: dict[RailEnd, Junction] = {}
        self.legs: dict[MapNode, list[RailEnd]] = defaultdict(list)
        for leg in (RailEnd(rail, end) for rail in rails for end in (0, 1)):
            self.legs[leg.node].append(leg)
        for node, legs in self.legs.items():
            rest = [] if _ends_all(node, legs) else legs
            while len(rest) > 1 and (sides := _sides(rest)):
                self._join(node, sides)
                rest = [leg for leg in rest if leg not in self.at]

    def keep(self, rails: set[MapRail]) -> None:
        self.rails = [rail for rail in self.rails if rail in rails]
        nodes = {junction.node for leg, junction in self.at.items() if leg.rail in rails}
        self.at = {leg: junction for leg, junction in self.at.items() if leg.rail in rails}
        self.junctions = [j for j in self.junctions if j.node in nodes and _first_leg(j).rail in rails]

    def is_toe(self, leg: RailEnd) -> bool:
        """Whether two other rails run together into this one."""
        junction = self.at.get(leg)
        return junction is not None and junction.kind is Kind.SWITCH and [leg] in junction.sides

    def fouled(self, leg: RailEnd) -> float:
        """The metres from a junction within which a standing train would be in the way of the other leg."""
        if not (junction := self.at.get(leg)):
            return 0
        other = next((port for port in junction.sides[junction.side_of(leg)] if port != leg), None)
        if other is None:
            return 0
        other = _first_leg(other) if isinstance(other, Junction) else other
        reach = min(leg.rail.length, other.rail.length, 30)
        for metres in range(2, _FURTHEST_CLEAR, 2):
            # Beyond its next junction, the other leg is taken to run straight on.
            beyond = max(metres - other.rail.length, 0) * other.heading(reach) / (abs(other.heading(reach)) or 1)
            if abs(leg.at(metres) - other.at(metres) - beyond) >= _CLEAR:
                return metres
        return _FURTHEST_CLEAR

    def _join(self, node: MapNode, sides: tuple[list[RailEnd], list[RailEnd]]) -> None:
        made_up = not sides[1]
        sides = sides[0], sides[1] or self._lead_in(node, sides[0])
        one, other = (sorted(side, key=cmp_to_key(_leftmost_first)) for side in sides)
        junction = Junction(node, (list(one) or [None], list(other) or [None]))
        self._add(junction)
        if made_up:
            junction.doubts.append(Doubt.NO_TOE)
        if len(one) == len(other) == 1:
            junction.kind = Kind.LINK
        elif len(one) == len(other) == 2:
            self._tell_four_way(junction, one, other)
        elif max(len(one), len(other)) > 2:
            self._spread(junction)
        elif other and node.tags.get("railway") != "switch":
            junction.doubts.append(Doubt.SWITCH)

    def _lead_in(self, node: MapNode, legs: list[RailEnd]) -> list[RailEnd]:
        """Where the map stops at a switch of the main line, trains still need a line to come from."""
        main = (tags for leg in legs if role_of(tags := leg.rail.ways[-leg.end]) == "main")
        ways = node.lost or [{k: v for k, v in tags.items() if k != "railway:track_ref"} for tags in main][:1]
        rails = []
        for leg, tags in zip(legs[:2], ways, strict=False):
            end = MapNode(node.place - _LEAD_IN * leg.heading() / abs(leg.heading()), {}, cut=True)
            rails.append(MapRail([node, end], [tags]))
        self.rails += rails
        return [RailEnd(rail, 0) for rail in rails]

    def _add(self, junction: Junction) -> None:
        self.junctions.append(junction)
        self.at |= {port: junction for port in junction.ports() if isinstance(port, RailEnd)}

    def _spread(self, junction: Junction) -> None:
        """A three-way switch is two switches in a row."""
        junction.doubts.append(Doubt.SEVERAL)
        for side in junction.sides:
            while len(side) > 2:
                fork = Junction(junction.node, ([junction], side[:2]), doubts=[Doubt.SEVERAL])
                for inner in fork.sides[1]:
                    if isinstance(inner, Junction):
                        inner.sides[0][0] = fork
                self._add(fork)
                side[:2] = [fork]
        if len(junction.ports()) == 4:
            junction.kind = Kind.DOUBLE_SLIP

    def _tell_four_way(self, junction: Junction, one: list[RailEnd], other: list[RailEnd]) -> None:
        tags = junction.node.tags
        angle = sum(abs(turn(side[0].heading(15), side[1].heading(15))) for side in (one, other)) / 2
        curves = _bend(one[0], other[1]), _bend(one[1], other[0])
        subtype = tags.get("railway:switch", "")
        if tags.get("railway") == "railway_crossing" and "slip" not in subtype:
            junction.kind = Kind.CROSSING
        elif max(curves) > SHARPEST:
            junction.kind, junction.doubts = Kind.CROSSING, [Doubt.CROSSING]
        elif subtype == "double_slip":
            junction.kind = Kind.DOUBLE_SLIP
        elif subtype == "single_slip":
            junction.kind, junction.doubts = Kind.SINGLE_SLIP, [Doubt.SLIP_SIDE]
            # The map does not say which curve it has. The model's is between A's first and B's second.
            if curves[1] < curves[0]:
                for side in junction.sides:
                    side.reverse()
        elif angle < (
            _STEEPEST_SLIP if tags.get("railway") == "switch" else 0 if self._is_scissors(one, other) else _USUAL_SLIP
        ):
            junction.kind, junction.doubts = Kind.DOUBLE_SLIP, [Doubt.SLIP]
        else:
            junction.kind, junction.doubts = Kind.CROSSING, [Doubt.CROSSING]

    def _is_scissors(self, one: list[RailEnd], other: list[RailEnd]) -> bool:
        """Two crossovers that cross between two tracks, each of which joins the far ends of two legs."""

        def joined(a: RailEnd, b: RailEnd) -> bool:
            near = max(a.rail.length, b.rail.length) < _SCISSORS
            return near and any(leg.far.node is b.far.node for leg in self.legs[a.far.node])

        return joined(one[0], other[1]) and joined(one[1], other[0])


def _ends_all(node: MapNode, legs: list[RailEnd]) -> bool:
    # A buffer stop that is mapped on a switch was meant for a stub that is not mapped.
    return node.stops_trains and (len(legs) <= 2 or node.tags["railway"] != "buffer_stop")


def _first_leg(junction: Junction) -> RailEnd:
    ports = junction.sides[1] + junction.sides[0]
    leg = next((port for port in ports if isinstance(port, RailEnd)), None)
    return leg or _first_leg(next(port for port in ports if isinstance(port, Junction)))


def _bend(one: RailEnd, other: RailEnd) -> float:
    """Degrees that a train turns from one leg to the other."""
    return abs(turn(-one.heading(), other.heading()))


def _sides(legs: list[RailEnd]) -> tuple[list[RailEnd], list[RailEnd]] | None:
    """The straightest way through, and every leg that can join it. Without one, legs that run together."""
    first, second = min(combinations(legs, 2), key=lambda pair: _bend(*pair))
    rest = [leg for leg in legs if leg not in (first, second)]
    if _bend(first, second) > SHARPEST:
        first, _ = max(combinations(legs, 2), key=lambda pair: _bend(*pair))
        together = [leg for leg in legs if _bend(first, leg) > 180 - _STEEPEST_SLIP * 1.5]
        return (together, []) if len(together) > 1 else None
    sides = [first], [second]
    if len(rest) == 2 and _bend(*rest) < _STEEPEST_SLIP:
        # Two ways that cross, perhaps squarely.
        rest.sort(key=lambda leg: _bend(leg, second))
        return [first, rest[0]], [second, rest[1]]
    for leg in rest:
        for own, opposite in (sides, sides[::-1]):
            if all(_bend(leg, other) <= SHARPEST for other in opposite):
                own.append(leg)
                break
    return sides


def _leftmost_first(one: RailEnd, other: RailEnd) -> int:
    """Compared equally far out, and further if the two still lie on top of each other."""
    reach = min(one.rail.length, other.rail.length)
    angles = (turn(one.heading(min(m, reach)), other.heading(min(m, reach))) for m in (12, 30, 80))
    return 1 if next((angle for angle in angles if abs(angle) > 0.3), 0) > 0 else -1
