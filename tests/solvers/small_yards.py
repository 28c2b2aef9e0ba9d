"""Small yards for the methods of fewest movements, and a plain search that shares no code with them."""

import heapq
import random
from dataclasses import replace
from itertools import count

from shuntbench import plan_day
from shuntbench.model.intentions import TrackWish
from shuntbench.solvers.fewest_movements.settings import Area
from tests.random_yards import random_tables
from tests.yards import project_of

HEADER = "name,kind,length_m,a_side,b_side,use,reverse\n"


def fleet_of(types, lengths=None):
    """`types` maps each subtype to its type."""
    rows = (f"{name},{kind},4,{(lengths or {}).get(name, 100)},no" for name, kind in types.items())
    return "subtype,type,carriages,length_m,electric\n" + "\n".join(rows)


def through_station(platforms=(300, 300), left=(300,), right=(300, 300), neck=False):
    """The layout of Van den Akker and others: two platforms, and dead ends on both sides. A `neck` is the first."""
    rows = [f"P{n},track,{length},WA,WB,platform,yes" for n, length in enumerate(platforms, 1)]
    rows += [f"L,track,{left[0]},buffer,WA,{'running' if neck else 'siding'},yes"]
    rows += ["Left,track,1000,open,WA,line,no", "Right,track,1000,WB,open,line,no", "WA,double_slip,0,L|Left,P1|P2,,"]
    rows += ["WB,double_slip,0,P1|P2,Right|up,,", f"up,link,30,WB,{'WS' if len(right) > 1 else 'R1'},,"]
    rows += ["WS,switch,0,up,R1|R2,,"] * (len(right) > 1)
    rows += [f"R{n},track,{m},{'WS' if len(right) > 1 else 'up'},buffer,siding,yes" for n, m in enumerate(right, 1)]
    return HEADER + "\n".join(rows)


def calls_of(events):
    """From rows such as `in P1 Left AB` and `out P2 Right A`, two hours apart."""
    rows = []
    for n, event in enumerate(events, 1):
        way, platform, line, units = event.split()
        part = f"{line},{2 * n % 24:02}:00{'+1' * (n >= 12)},{'+'.join(units)}"
        rows.append(f"e{n},{platform},{part},,,," if way == "in" else f"e{n},{platform},,,,{part},")
    return "\n".join(rows)


def availability_of(events, station=None, fleet=None):
    return project_of(
        calls_of(events), station or through_station(), fleet=fleet or fleet_of(dict.fromkeys("ABCD", "U"))
    )


def worked_example():
    """Section 1.1.2 of the paper."""
    events = """in P1 Left AB, in P2 Right AA, in P1 Right CCC, out P1 Left CC, out P2 Right AA, in P1 Left DC,
        out P1 Right CDC, in P2 Right BA, out P2 Right BB, out P1 Left AA"""
    return availability_of(events.split(","))


def random_yard(seed, most_units=4):
    """With the events as `exhaustive` takes them. Units may be left at the end, and C may not couple."""
    rng = random.Random(seed)
    types = {"A": "U", "B": "U", "C": rng.choice("UV")}
    lengths = rng.choices([200, 200, 300], k=2), rng.choices([100, 200], k=1)
    station = through_station(*lengths, rng.choices([100, 200, 200], k=rng.randint(1, 2)), neck=rng.random() < 0.3)
    events, there, to_come = [], [], most_units
    while to_come or len(there) > seed % 3 // 2:
        coming = to_come and (not there or rng.random() < 0.65)
        pool = rng.choices("ABC", k=min(to_come, 2)) if coming else rng.sample(there, min(len(there), 2))
        units = pool if rng.random() < 0.6 and types[pool[0]] == types[pool[-1]] else pool[:1]
        for unit in units:
            (there.append if coming else there.remove)(unit)
        to_come -= len(units) * bool(coming)
        events.append(
            f"{'in' if coming else 'out'} P{rng.randint(1, 2)} {rng.choice(['Left', 'Right'])} {''.join(units)}"
        )
    return availability_of(events, station, fleet_of(types, {"B": rng.choice([100, 100, 60])})), events


def _drives(project, rows, origin, end, metres):
    """The fewest drives to each end of each track, element by element. Every B side here meets an A side."""
    station, best = project.station, {}
    ahead = [(1, name, 1 - end) for name in (station[origin].a_side, station[origin].b_side)[end]]
    while ahead:
        ahead.sort(reverse=True)
        cost, name, entry = ahead.pop()
        if name in ("buffer", "open") or (name, entry) in best:
            continue
        best[name, entry], element, row = cost, station[name], rows.get(name, "")
        sides = element.a_side, element.b_side
        if not row:
            ahead += [(cost, other, entry) for other in sides[1 - entry]]
        if element.is_track and element.reverse and _metres(project, row) + metres <= element.length:
            ahead += [(cost + 1, other, 1 - entry) for other in sides[entry]]
    return {place: cost for place, cost in best.items() if place[0] in rows}


def _metres(project, units):
    return sum(project.subtypes[unit].length for unit in units)


def _moves(project, rows):
    for origin, row in rows.items():
        for size in range(1, len(row) + 1):
            for end, train, rest in ((0, row[:size], row[size:]), (1, row[-size:], row[:-size])):
                if len({project.subtypes[unit].type for unit in train}) == 1:
                    left = rows | {origin: rest}
                    for (track, entry), cost in _drives(project, left, origin, end, _metres(project, train)).items():
                        there = left[track] + train if entry else train + left[track]
                        if _metres(project, there) <= project.station[track].length:
                            yield cost, left | {track: there}


def _after(project, rows, event):
    way, track, line, units = event.split()
    row, at_a = rows[track], line == "Left"
    if way == "in":
        row = units + row if at_a else row + units
        return rows | {track: row} if _metres(project, row) <= project.station[track].length else None
    if row.startswith(units) if at_a else row.endswith(units):
        return rows | {track: row[len(units) :] if at_a else row[: -len(units)]}
    return None


def exhaustive(project, events, most_between=0, allows=lambda rows: True, *, moves=False):
    """The fewest movements, or `moves`, by Dijkstra's algorithm over all states; None if there is no plan."""
    empty = {track.name: "" for track in project.station.tracks if track.use in ("platform", "siding")}
    order, seen = count(), set()
    queue = [(0, next(order), 0, 0, empty)]
    while queue:
        cost, _, index, spent, rows = heapq.heappop(queue)
        if index == len(events):
            return cost
        if (key := (index, spent, *rows.values())) in seen:
            continue
        seen.add(key)
        if (after := _after(project, rows, events[index])) is not None:
            heapq.heappush(queue, (cost, next(order), index + 1, 0, after))
        for drives, after in _moves(project, rows):
            price = 1 if moves else drives
            if allows(after) and not 0 < most_between < spent + price:
                heapq.heappush(queue, (cost + price, next(order), index, spent + price if most_between else 0, after))
    return None


def random_night(seed):
    """A night with tight times and services, and by chance stock, a closure, other rules, pins, wishes and an area."""
    rng = random.Random(seed)
    calls, station = random_tables(seed, rng.randint(3, 6))
    tables = {}
    if rng.random() < 0.4:
        tables["stock"] = "train,track,composition,services\ns1,S1,A,\n" + rng.choice(["s2,S1,D,", "s2,S0,B,clean 20"])
    if rng.random() < 0.3:
        closed = rng.choice(["S0", "S2", "P2", "l1", "Neck"])
        tables["closures"] = f"track,from,until\n{closed},0{rng.randint(1, 2)}:00+1,0{rng.randint(3, 4)}:00+1"
    rules = rng.choice([{}, {}, {"hold_whole_route": True, "headway": 0}, {"stand_on_service_tracks": False}])
    project = project_of(calls, station, rules, **tables)
    units = list(project.timetable.units)
    if rng.random() < 0.6:
        project = plan_day(project, "greedy").project
        project = project.with_plan(project.plan.pinning(rng.sample(units, rng.randint(0, 2))))
    elif rng.random() < 0.5:
        project = project.with_plan(replace(project.plan, wishes=(TrackWish(units[0], forbidden=("S0", "S1")),)))
    start = rng.randrange(18, 30) * 3600
    area = Area(start, start + rng.randrange(2, 12) * 3600, tuple(rng.sample(["P1", "P2", "S0", "S1", "S2"], 3)))
    return project, area if rng.random() < 0.4 else None
