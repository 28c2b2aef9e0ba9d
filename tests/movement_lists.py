"""Small lists of movements, typed or random, and the best schedule for them by trying all."""

import random
import tempfile
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from shuntbench.checking.checker import check
from shuntbench.formats.tables.movement_list import read_movements
from shuntbench.model.clock import show_time
from shuntbench.model.plan import Move, Step
from shuntbench.model.station import ENDS, Station
from tests.random_yards import random_station
from tests.yards import project_of

#   P1 --- W1 --- T --- W2 --- S1 |
#   P2 ---/              \--- S2 |
THROAT = """name,kind,length_m,a_side,b_side,use,reverse,services,traverse_s,wait_weight,reverse_weight
P1,track,300,buffer,W1,platform,yes,,20,1,100
P2,track,300,buffer,W1,platform,yes,,20,1,100
W1,switch,0,P1|P2,T,,,,0,,
T,track,200,W1,W2,running,yes,,30,5,100
W2,switch,0,T,S1|S2,,,,0,,
S1,track,250,W2,buffer,siding,yes,wash,20,1,100
S2,track,250,W2,buffer,siding,yes,,20,1,100
"""
PARKING, COMPOSED = "train,from,to,release,deadline,entry_side", "train,from,to,release,deadline"
# Whoever goes first by the list takes the throat from b, which cannot wait.
STRANDING = f"{PARKING}\na,P1,S1,20:00,20:10,A\nb,P2,S2,20:00:10,20:01,A"


def listed(text, station=None, length=None, reservations=None, **rules):
    with tempfile.TemporaryDirectory() as folder:
        path, reserved = Path(folder) / "movements.csv", Path(folder) / "reserved.csv"
        path.write_text("\n".join(map(str.strip, text.splitlines())), encoding="utf-8")
        reserved.write_text(f"track,from,until\n{reservations}", encoding="utf-8")
        station = station or project_of(station=THROAT).station
        project = read_movements(station, path, [], length, reservations and reserved)
    return replace(project, rules=replace(project.rules, **rules))


def timed_routes(station, origin, release, deadline):
    """Every drive from a track, on a grid of 10 s, with the weight of its reversals and waits."""
    pending = [
        ([(origin, start)], station[origin].wait_weight * (start - release) / 10)
        for start in range(release, deadline + 1, 10)
    ]
    while pending:
        route, weight = pending.pop()
        (name, enter), came = route[-1], route[-2][0] if len(route) > 1 else None
        here = station[name]
        if came and here.is_track:
            yield route, weight
        onward = [(n, False) for n in (here.ways_on(came) if came else here.a_side + here.b_side) if n not in ENDS]
        for ahead, turns in onward + [(came, True)] * bool(came and here.reverse):
            soonest = enter + here.traverse_time + 120 * turns
            for time in range(soonest, deadline + 1 if came and here.is_track else min(soonest, deadline) + 1, 10):
                more = turns * (here.reverse_weight or 0) + (here.wait_weight or 0) * (time - soonest) / 10
                pending.append(([*route, (ahead, time)], weight + more))


def options(project, movement):
    found = []
    for route, weight in timed_routes(project.station, movement.origin, movement.release, movement.deadline):
        if route[-1][0] == movement.destination:
            steps = [Step(name, enter, leave) for (name, enter), (_, leave) in pairwise(route)]
            found.append((weight, Move((movement.unit,), (*steps, Step(*route[-1], route[-1][1])))))
    return sorted(found, key=lambda option: option[0])


def brute_force(project):
    """The fewest unplanned movements and their least weight. Only the checker says what is allowed."""
    rows, best = project.movements.rows, (len(project.movements.rows), 0)
    choices = [options(project, movement) for movement in rows]

    def go_on(row, moves, gone, score):
        nonlocal best
        if score >= best:
            return
        if row == len(rows):
            best = score
            return
        for weight, move in choices[row] if rows[row].unit not in gone else ():
            heavier = score[0], score[1] + weight
            if heavier < best and not check(project.with_plan(project.plan.adding([*moves, move]))).conflicts:
                go_on(row + 1, [*moves, move], gone, heavier)
        go_on(row + 1, moves, gone | {rows[row].unit}, (score[0] + 1, score[1]))

    go_on(0, [], set(), (0, 0))
    return best


def random_list(seed, trains=3, size=5, slack=3):
    """Trains that get in each other's way on a random station: parked, or with composed movements."""
    rng, composed = random.Random(seed), seed % 2

    def timed(element):
        if not element.is_track:
            return replace(element, traverse_time=rng.choice([0, 10]))
        weights = {"wait_weight": rng.choice([0, 1, 5]), "reverse_weight": rng.choice([10, 100])}
        return replace(element, traverse_time=rng.choice([10, 20, 30]), **weights)

    station = Station(tuple(map(timed, random_station(seed, size).station.elements)))
    lines = []
    while len(lines) < trains:
        track, time = rng.choice(station.tracks).name, 72_000 + 10 * rng.randrange(3 * trains)
        name = f"t{len(lines)}"
        for _ in range(1 + composed):
            quickest = {}
            for route, _ in timed_routes(station, track, time, time + 60 + 120 * (rng.random() < 0.3)):
                if route[-1][0] != track and route[-1][1] < quickest.get(route[-1][0], [(0, 10**9)])[-1][1]:
                    quickest[route[-1][0]] = route
            if not quickest:
                break
            route = quickest[rng.choice(sorted(quickest))]
            end, deadline = route[-1][0], route[-1][1] + 10 * rng.randint(0, slack)
            times = ",".join(show_time(moment, seconds=True) for moment in (time, deadline))
            lines.append(f"{name},{track},{end},{times}" + f",{station.side(end, route[-2][0])}" * (not composed))
            track, time = end, deadline + 10 * rng.randrange(3)
    return listed(
        "\n".join([COMPOSED if composed else PARKING, *lines]), station, simultaneous_moves=int(seed % 5 == 4)
    )
