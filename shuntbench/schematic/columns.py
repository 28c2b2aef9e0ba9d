"""Columns of a drawing, each with its vertices and the stretches that pass through it, from top to bottom."""

from bisect import bisect_right, insort
from collections.abc import Iterator
from itertools import pairwise

from shuntbench.schematic.skeleton import Stretch, Vertex

Block = Vertex | Stretch
Columns = list[list[Block]]
_SHORT = 3


def _ends(stretch: Stretch, column: int) -> tuple[Block, Block]:
    """The blocks that a stretch joins between a column and the next."""
    left = stretch.tail if stretch.tail.column == column else stretch
    return left, stretch.head if stretch.head.column == column + 1 else stretch


def gap(columns: Columns, column: int) -> Iterator[tuple[int, int, Stretch]]:
    """The stretches between a column and the next, with their places in both."""
    places = {block: i for i, block in enumerate(columns[column + 1])}
    for i, block in enumerate(columns[column]):
        for stretch in block.right if isinstance(block, Vertex) else (block,):
            yield i, places[stretch if stretch in places else stretch.head], stretch


def crossings(columns: Columns) -> list[tuple[Stretch, Stretch]]:
    found = []
    for c in range(len(columns) - 1):
        pieces = list(gap(columns, c))
        if any(one[1] > two[1] for one, two in pairwise(pieces)):
            seen: list[tuple[int, Stretch]] = []
            for _, j, stretch in sorted(pieces, key=lambda piece: piece[:2]):
                found += [(stretch, other) for _, other in seen[bisect_right(seen, j, key=lambda p: p[0]) :]]
                insort(seen, (j, stretch), key=lambda p: p[0])
    return found


def is_upper(columns: Columns, vertex: Vertex, leg: Stretch, step: int) -> bool:
    """Whether this is the upper of the vertex's legs towards the right (`step` 1) or the left."""
    column = vertex.column - (step == -1)
    place = columns[vertex.column + step].index
    legs = vertex.right if step == 1 else vertex.left
    return min(legs, key=lambda stretch: place(_ends(stretch, column)[step == 1])) is leg


def insert_as_before(column: list[Block], block: Block, old: list[Block]) -> None:
    above = set(old[: old.index(block)])
    score = best = place = 0
    for i, other in enumerate(column, 1):
        score += 1 if other in above else -1
        if score > best:
            best, place = score, i
    column.insert(place, block)


def cut_short(columns: Columns, stub: Stretch) -> bool:
    if stub.head.column - stub.tail.column <= _SHORT:
        return False
    end, column = (stub.head, stub.tail.column + _SHORT) if stub.head.end else (stub.tail, stub.head.column - _SHORT)
    for c in range(min(column, end.column), max(column, end.column) + 1):
        columns[c] = [end if b is stub else b for b in columns[c] if c == column or b not in (stub, end)]
    end.column = column
    return True


def grow(columns: Columns, end: Vertex, step: int) -> None:
    """Move the end of a stub on by one column, if it crosses nothing there."""
    here, there = end.column, end.column + step
    place = columns[here].index(end)
    pieces = [piece[:2][::step] for piece in gap(columns, min(here, there))]
    lowest_above = max((j for i, j in pieces if i < place), default=-1)
    if lowest_above < min((j for i, j in pieces if i > place), default=len(columns[there])):
        columns[here] = [(*end.left, *end.right)[0] if block is end else block for block in columns[here]]
        columns[there] = [*columns[there][: lowest_above + 1], end, *columns[there][lowest_above + 1 :]]
        end.column = there
