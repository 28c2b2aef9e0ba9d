"""One task into the free time: along a given route, or by the lightest path through the time-expanded network."""

from __future__ import annotations

import heapq
from itertools import count
from typing import NamedTuple

from shuntbench.solvers.joint_routing.bits import lowest, nearest, ones, waited
from shuntbench.solvers.joint_routing.hops import Hop, Path, Placement, placement
from shuntbench.solvers.joint_routing.reservation_table import FreeTime
from shuntbench.solvers.joint_routing.ways import Graph, Place


def along(free: FreeTime, path: Path, wished: int, *, waiting: bool = True) -> Placement | None:
    """Starting as near the time `wished` as it can. It waits on the way only if allowed to and nothing else fits."""
    tick, direct, offset = free.tick, free.all, 0
    reached, options = free.all, []
    for hop in path:
        can_start = free.free(hop)
        if waiting and not hop.first:
            reached = waited(reached, free.can_wait(hop))
        if not (reached := reached & can_start):
            return None
        options.append(reached)
        direct &= can_start >> offset
        reached, offset = reached << hop.drive // tick, offset + hop.drive // tick
    if direct:
        times = [free.time(nearest(direct, free.bit(wished)))]
        for hop in path[:-1]:
            times.append(times[-1] + hop.drive)
        return placement(path, tuple(times), free.task.release)
    return _traced(free, path, options, nearest(options[-1], free.bit(wished) + offset - path[-1].drive // tick))


def soonest(free: FreeTime, path: Path) -> Placement | None:
    """The earliest end, with whatever waiting that takes."""
    reached, options = free.all, []
    for hop in path:
        if not (reached := (reached if hop.first else waited(reached, free.can_wait(hop))) & free.free(hop)):
            return None
        options.append(reached)
        reached <<= hop.drive // free.tick
    return _traced(free, path, options, lowest(options[-1]))


def _traced(free: FreeTime, path: Path, options: list[int], last: int) -> Placement:
    """Back from the start of the last hop, each hop as late as it can be."""
    bits = [last]
    for hop, reached in zip(path[-2::-1], options[-2::-1], strict=True):
        bits.append((reached & ones(0, bits[-1] - hop.drive // free.tick + 1)).bit_length() - 1)
    return placement(path, tuple(map(free.time, reversed(bits))), free.task.release)


class _Label(NamedTuple):
    """The ticks at which the train can be ready for a hop at one weight, and the label that it came from."""

    hop: Hop
    to: Place | None
    weight: float
    ticks: int
    before: _Label | None
    has_waited: bool = False


def lightest(free: FreeTime, graph: Graph, *, weighed: bool = True) -> Placement | None:
    """Dijkstra's method over all ticks at once. The earliest of the lightest, or unless `weighed` the earliest."""
    tick, order = free.tick, count()
    queue: list[tuple[float, int, int, _Label]] = []
    seen: dict[tuple[Hop, Place | None], int] = {}

    def push(label: _Label) -> None:
        if ticks := label.ticks & ~seen.get(label[:2], 0):
            estimate = label.weight + label.hop.weight + graph.ahead[label.to] if weighed else 0
            ends = lowest(ticks) + label.hop.duration // tick
            heapq.heappush(queue, (round(estimate, 3), ends, next(order), label))

    for hop, to in graph.links[graph.start]:
        push(_Label(hop, to, 0, 1 << free.bit(free.task.release), None))
    best: tuple[float, int, _Label, int] | None = None
    while queue:
        estimate, ends, _, label = heapq.heappop(queue)
        if best and (estimate, ends) >= best[:2]:
            break
        hop, to, key = label.hop, label.to, label[:2]
        if not (can_start := free.free(hop)) or not (ticks := label.ticks & ~seen.get(key, 0)):
            continue
        can_wait = (free.all if hop.first else free.can_wait(hop)) & ones(0, can_start.bit_length() - 1)
        if weighed and hop.wait_weight:
            weight = label.weight + hop.wait_weight * tick
            push(_Label(hop, to, weight, (ticks & can_wait) << 1, label, True))
        else:
            ticks = waited(ticks, can_wait) & ~seen.get(key, 0)
        seen[key] = seen.get(key, 0) | ticks
        if not (ticks := ticks & can_start):
            continue
        if to is None:
            found = estimate, lowest(ticks) + hop.duration // tick, label, lowest(ticks)
            best = found if best is None or found[:2] < best[:2] else best
        for onward in graph.links[to] if to else ():
            push(_Label(*onward, label.weight + hop.weight, ticks << hop.drive // tick, label))
    return None if best is None else _unwound(free, best[2], best[3])


def _unwound(free: FreeTime, last: _Label, bit: int) -> Placement:
    hops, times = [], []
    label: _Label | None = last
    while label:
        hops.append(label.hop)
        times.append(free.time(bit))
        bit = (label.ticks & ones(0, bit + 1)).bit_length() - 1
        while label.has_waited and label.before:
            label, bit = label.before, bit - 1
        label = label.before
        bit -= label.hop.drive // free.tick if label else 0
    return placement(tuple(hops[::-1]), tuple(times[::-1]), free.task.release)
