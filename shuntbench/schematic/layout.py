"""Lays a station out: columns, then the order in each, then levels, then the lines to draw."""

from itertools import accumulate, pairwise

from shuntbench.model.memo import by_identity
from shuntbench.model.station import Kind, Station, Use
from shuntbench.schematic.columns import Block, Columns, gap
from shuntbench.schematic.drawn import as_drawn
from shuntbench.schematic.ordering import Ordering
from shuntbench.schematic.parts import parts_of, stacked
from shuntbench.schematic.shapes import Schematic
from shuntbench.schematic.skeleton import Skeleton, Vertex, track_columns
from shuntbench.schematic.spacing import Spacing
from shuntbench.schematic.tracing import trace

_LEAST_SLANT = 0.55
"""The width that a slanted leg gets for each level that it climbs."""
_WIDEST_SLANT = 5
"""A leg that climbs a whole yard is drawn steeper, since all that lies beside it would be stretched too."""


@by_identity(2)
def lay_out(station: Station) -> Schematic:
    """As the planner has drawn it. Without a drawing, positions in the file only decide what lies above what."""
    if station.drawing:
        return as_drawn(station)
    if not station.elements:
        return Schematic({}, {}, (), 0, 0)
    return stacked(station, [_lay_out_part(part) for part in parts_of(station)])


def _lay_out_part(station: Station) -> Schematic:
    skeleton = Skeleton(station)
    columns = Ordering(skeleton).columns()
    levels = _levels(skeleton, columns)
    return trace(skeleton, _column_places(skeleton, columns, levels), levels)


def _needs_little_room(block: Block) -> bool:
    return isinstance(block, Vertex) and block.element is not None and block.element.kind is Kind.CROSSING


def _levels(skeleton: Skeleton, columns: Columns) -> dict[Block, float]:
    """As few and as small bends as the order allows. The work is in half levels, for crossings between tracks."""

    def carrier(block: Block) -> Block:
        # An end lies level with its stretch.
        return (*block.left, *block.right)[0] if isinstance(block, Vertex) and block.end else block

    spacing = Spacing()
    for column in columns:
        for upper, lower in pairwise(column):
            little = _needs_little_room(upper) or _needs_little_room(lower)
            spacing.keep_apart(carrier(upper), carrier(lower), 1 if little else 2)
    for stretch in skeleton.stretches:
        bends: list[tuple[Block, Block]] = [(stretch, end) for end in (stretch.tail, stretch.head) if not end.end]
        weight = 5 if any(track.use in (Use.LINE, Use.PLATFORM) for track in stretch.tracks) else 4
        if stretch.head.column - stretch.tail.column == 1:
            bends, weight = [(stretch.tail, stretch.head)], 2 if stretch.is_crossover else 3
        for one, two in bends:
            spacing.pull(one, two, weight)
            # Several small steps make a ladder; one large step makes a tangle.
            spacing.pull(one, two, 2, beyond=2)
    blocks: list[Block] = [*skeleton.vertices, *skeleton.stretches]
    halves = spacing.solve(map(carrier, blocks))
    return {block: halves[carrier(block)] / 2 for block in blocks}


def _column_places(skeleton: Skeleton, columns: Columns, levels: dict[Block, float]) -> list[float]:
    """Columns are 1 apart, or more where a leg would be too steep or a track that was cut short too small."""
    widths = []
    for c in range(len(columns) - 1):
        climbs = (abs(levels[columns[c][i]] - levels[columns[c + 1][j]]) for i, j, _ in gap(columns, c))
        widths.append(min(max(1, _LEAST_SLANT * max(climbs, default=0)), _WIDEST_SLANT))
    for stretch in skeleton.stretches:
        inner = range(stretch.tail.column + (not stretch.tail.end), stretch.head.column - (not stretch.head.end))
        lacking = 0.7 * sum(map(track_columns, stretch.tracks)) - sum(widths[c] for c in inner)
        for c in inner if lacking > 0 else ():
            widths[c] += lacking / len(inner)
    return list(accumulate(widths, initial=0.0))
