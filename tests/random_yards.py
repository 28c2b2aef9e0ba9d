"""Seeded random stations and nights."""

import random
from dataclasses import replace
from itertools import count

from shuntbench.model.fleet import Subtype
from shuntbench.model.project import Project
from shuntbench.model.station import Element, Kind, Station, Use


def random_station(seed, size=12, loops=True):
    """Strands of rail that fork, join, cross and end at random, with some elements described back to front."""
    rng, numbers, parts = random.Random(seed), count(), {}

    def add(kind, before, **more):
        name = f"{kind[0]}{next(numbers)}"
        parts[name] = {"kind": kind, "length": 0, "a_side": list(before), "b_side": [], **more}
        for other in before:
            if other in parts:
                parts[other]["b_side"].append(name)
        return name

    def track(before):
        use = rng.choice([Use.SIDING, Use.PLATFORM, Use.RUNNING])
        more = {"use": use, "reverse": rng.random() < 0.7, "catenary": rng.random() < 0.93}
        return add(Kind.TRACK, [before], length=rng.randrange(80, 400), **more)

    def link(before):
        return add(Kind.LINK, [before], length=rng.randrange(5, 120))

    strands = [track(rng.choice(["buffer", "open"])) for _ in range(rng.randint(1, 3))]
    for _ in range(size):
        i, what = rng.randrange(len(strands)), rng.random()
        if what < 0.3 or len(strands) == 1:
            fork = add(Kind.SWITCH, [strands[i]])
            strands[i : i + 1] = [link(fork), rng.choice([link, track])(fork)]
        elif what < 0.5:
            strands[i] = track(strands[i])
        elif what < 0.56:
            strands.insert(i, track("buffer"))
        elif what < 0.62:
            parts[track(strands.pop(i))]["b_side"].append("buffer")
        else:
            i = min(i, len(strands) - 2)
            kind = rng.choice([Kind.SWITCH, Kind.SWITCH, Kind.DOUBLE_SLIP, Kind.SINGLE_SLIP, Kind.CROSSING])
            junction = add(kind, strands[i : i + 2])
            strands[i : i + 2] = [link(junction) for _ in range(1 if kind is Kind.SWITCH else 2)][::-1]
    ends = [track(strand) for strand in strands]
    if loops and len(ends) > 1 and rng.random() < 0.3:
        one, two = ends.pop(), link(ends.pop())
        parts[one]["b_side"].append(two)
        parts[two]["b_side"].append(one)
    first = next(iter(parts))
    if loops and ends and rng.random() < 0.15:
        last = link(ends.pop())
        parts[last]["b_side"].append(first)
        parts[first]["a_side"] = [last]
    for name in ends:
        parts[name]["b_side"].append("buffer")
    elements = [
        Element(n, **p | {"a_side": tuple(p["a_side"]), "b_side": tuple(p["b_side"])}) for n, p in parts.items()
    ]
    flipped = [
        replace(e, a_side=e.b_side[::-1], b_side=e.a_side[::-1]) if loops and rng.random() < 0.2 else e
        for e in elements
    ]
    return Project(station=Station(tuple(flipped)), fleet=(Subtype("A", "E", 4, 100),))


def random_tables(seed, trains=6):
    """A station with dead-end and two-sided sidings, and a night on it, as the texts of its tables."""
    rng = random.Random(seed)
    both = rng.randint(0, 2)
    rows = [
        "Line,track,500,open,W1,line,no,",
        f"Neck,track,{rng.randrange(210, 300)},buffer,W2,running,yes,",
        "W2,switch,0,Neck,up|Y0,,,",
        f"up,link,{rng.randrange(30, 90)},W2,W1,,,",
        "W1,switch,0,Line|up,W3,,,",
        "W3,switch,0,W1,P1|p2,,,",
        f"p2,link,{rng.randrange(30, 90)},W3,P2,,,",
        f"P1,track,{rng.randrange(210, 330)},W3,{'W4' if both else 'buffer'},platform,yes,",
        f"P2,track,{rng.randrange(210, 330)},p2,buffer,platform,yes,",
    ]
    sidings = rng.randint(3, 5)
    for i in range(sidings):
        last, far = i == sidings - 1, "W4" if both and i == 0 else "buffer"
        before = f"Y{i - 1}" if i else "W2"
        if not last:
            rows.append(f"Y{i},switch,0,{before},l{i}|{f'l{i + 1}' if i == sidings - 2 else f'Y{i + 1}'},,,")
        rows.append(f"l{i},link,{rng.randrange(20, 120)},{before if last else f'Y{i}'},S{i},,,")
        rows.append(f"S{i},track,{rng.randrange(150, 420) + 70 * last},l{i},{far},siding,yes,{'clean' * last}")
    if both:
        rows += ["W4,switch,0,P1|S0,Far,,,", f"Far,track,{rng.randrange(120, 300)},W4,buffer,running,yes,"]

    def clock(minutes):
        return f"{minutes // 60 % 24:02}:{minutes % 60:02}" + "+1" * (minutes >= 1440)

    calls, left, time = [], [], 19 * 60
    for n in range(trains):
        time += rng.randrange(25, 50)
        units = ["D"] if rng.random() < 0.2 else rng.choices("AB", k=rng.choice([1, 1, 2]))
        start = f"a{n},{rng.choice(['P1', 'P2'])},Line,{clock(time)},{'+'.join(units)}"
        if rng.random() < 0.25:
            going = units[: rng.randint(1, len(units))]
            calls.append(f"{start},Line,{clock(time + 10)},{'+'.join(going)},")
            left += units[len(going) :]
        else:
            calls.append(f"{start},,,,{rng.choice(['', '', 'clean 30'])}")
            left += units
    rng.shuffle(left)
    time = max(time + 150, 29 * 60)
    for n in range(len(left) - rng.randint(0, 1)):
        if not left:
            break
        time += rng.randrange(25, 45)
        units = [left.pop()]
        if left and (left[-1] == "D") == (units[0] == "D") and rng.random() < 0.35:
            units.append(left.pop())
        calls.append(f"d{n},{rng.choice(['P1', 'P2'])},,,,Line,{clock(time)},{'+'.join(units)},")
    return "\n".join(calls), "name,kind,length_m,a_side,b_side,use,reverse,services\n" + "\n".join(rows)
