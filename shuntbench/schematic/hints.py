"""First guesses at how high each stretch lies: from positions in the file, and from the graph's shape alone."""

from collections.abc import Iterator

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from shuntbench.model.station import OPEN
from shuntbench.schematic.skeleton import Skeleton, Stretch, Vertex

Heights = dict[Vertex | Stretch, float]
Forks = dict[Vertex, list[tuple[Stretch, Stretch]]]
"""For each junction its pairs of legs, the upper one first."""
Wiring = dict[Vertex, tuple[Stretch, Stretch]]
"""For each crossing, a leg on its left and the one on its right that it runs on to."""
_NEAR = 40
"""Metres. A leg's first element that is nearer than this says little about the leg's direction."""


def mapped_forks(skeleton: Skeleton) -> Forks:
    """As seen on the map, for the junctions that have positions around them."""
    forks: Forks = {}
    for vertex in skeleton.junctions.values():
        here = vertex.element and vertex.element.position
        for legs, sign in ((vertex.right, 1), (vertex.left, -1)):
            points = [_point_along(vertex, leg) for leg in legs]
            if here and len(legs) == 2 and points[0] and points[1]:
                (ax, ay), (bx, by) = ((x - here[0], y - here[1]) for x, y in (points[0], points[1]))
                if turn := sign * (bx * ay - by * ax):
                    forks.setdefault(vertex, []).append((legs[0], legs[1]) if turn > 0 else (legs[1], legs[0]))
    return forks


def _point_along(vertex: Vertex, leg: Stretch) -> tuple[float, float] | None:
    """A position on the leg that is far enough out to show its direction, and near enough not to have curved away."""
    outwards = leg.elements if leg.tail is vertex else leg.elements[::-1]
    if not outwards:
        far = (leg.head if leg.tail is vertex else leg.tail).element
        return far.position if far else None
    go_on = len(outwards) > 1 and outwards[0].length <= _NEAR and outwards[1].length < 4 * _NEAR
    return outwards[go_on].position


def _planar_forks(skeleton: Skeleton, outer: list[Vertex], wiring: Wiring) -> Forks:
    """As in a drawing without crossings that has these ends on its left and right; empty if there is none."""
    graph: nx.Graph[object] = nx.Graph([("left", "right")])
    graph.add_edges_from((end, "left" if end.right else "right") for end in outer)
    for vertex in skeleton.vertices:
        # Each side of a vertex is a node of its own, which keeps its two legs next to each other.
        graph.add_edges_from([(vertex, (vertex, -1)), (vertex, (vertex, 1))])
        graph.add_edges_from(
            [((vertex, -1), leg) for leg in vertex.left] + [((vertex, 1), leg) for leg in vertex.right]
        )
        if straight := wiring.get(vertex):
            left, right = straight
            graph.add_edges_from((a, b) for a in vertex.left for b in vertex.right if (a is left) != (b is right))
    planar, embedding = nx.check_planarity(graph)
    forks: Forks = {}
    for vertex in skeleton.junctions.values() if planar else ():
        for legs, side in ((vertex.right, 1), (vertex.left, -1)):
            if len(legs) == 2:
                follows = embedding[vertex, side][vertex]["cw"] is legs[0]
                forks.setdefault(vertex, []).append(
                    (legs[0], legs[1]) if follows == (side == 1) else (legs[1], legs[0])
                )
    return forks


def guesses(skeleton: Skeleton, mapped: Forks, wiring: Wiring) -> Iterator[tuple[Heights, Forks]]:
    """The most promising first, each with the forks that it is meant to have."""
    if mapped:
        yield _from_forks(skeleton, mapped), mapped
    ends = sorted((vertex for vertex in skeleton.vertices if vertex.end), key=lambda vertex: vertex.column)
    lines = [end for end in ends if end.end == OPEN]
    for outer in (ends, [*lines, *ends[:1], *ends[-1:]], lines):
        if forks := _planar_forks(skeleton, outer, wiring):
            yield _from_forks(skeleton, forks), forks
    yield from ((heights, {}) for heights in _from_shape(skeleton))


def _heights(skeleton: Skeleton, values: NDArray[np.float64]) -> Heights:
    heights: Heights = dict(zip(skeleton.vertices, values.tolist(), strict=True))
    return heights | {s: (heights[s.tail] + heights[s.head]) / 2 for s in skeleton.stretches}


def _from_forks(skeleton: Skeleton, forks: Forks) -> Heights:
    """The smoothest heights that put each upper leg above its lower one. A curved station is no harder for it."""
    items: list[Vertex | Stretch] = [*skeleton.vertices, *skeleton.stretches]
    number = {item: i for i, item in enumerate(items)}
    matrix, target = 1e-6 * np.eye(len(items)), np.zeros(len(items))
    wishes = [(number[s], number[end], 0) for s in skeleton.stretches for end in (s.tail, s.head)]
    wishes += [(number[upper], number[lower], 1) for pairs in forks.values() for upper, lower in pairs]
    for i, j, gap in wishes:
        matrix[[i, j], [i, j]] += 1
        matrix[[i, j], [j, i]] -= 1
        target[[i, j]] += (-gap, gap)
    return dict(zip(items, np.linalg.solve(matrix, target).round(6).tolist(), strict=True))


def _from_shape(skeleton: Skeleton) -> Iterator[Heights]:
    """Multidimensional scaling of the distances in the graph, less what the columns already explain."""
    number = {vertex: i for i, vertex in enumerate(skeleton.vertices)}
    size = len(number)
    distance = np.full((size, size), np.inf)
    np.fill_diagonal(distance, 0)
    for stretch in skeleton.stretches:
        i, j = number[stretch.tail], number[stretch.head]
        distance[i, j] = distance[j, i] = stretch.head.column - stretch.tail.column + 1
    for k in range(size):
        np.minimum(distance, distance[:, k, None] + distance[k], out=distance)
    distance[np.isinf(distance)] = distance[np.isfinite(distance)].max() * 1.5
    columns = np.array([vertex.column for vertex in skeleton.vertices], dtype=float)
    squares = distance**2 - (columns[:, None] - columns) ** 2
    centred = squares - squares.mean(0) - squares.mean(1)[:, None] + squares.mean()
    axes = np.linalg.eigh(-centred)[1][:, ::-1][:, :4]
    # The sign of an eigenvector is arbitrary; fixing it makes the drawing the same on every machine.
    axes = axes * np.where(axes.T @ np.arange(size) < 0, -1, 1)
    for mix in ((1, 0, 0, 0), (1, 1, 0, 0), (1, -1, 0, 0), (1, 0, 1, 0), (1, 0, -1, 0), (0, 1, 0, 1)):
        yield _heights(skeleton, (axes @ np.array(mix[: axes.shape[1]])).round(6))
