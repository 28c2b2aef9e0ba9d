"""Five routes on Zwolle, beside networkx on the same queries."""

import random
import time
from statistics import median, quantiles

from shuntbench.stays.routes import RouteRequest, find_routes
from tests.benchmarks.days import planned_day
from tests.route_oracle import route_graph, shortest_routes
from tests.shared_data import table_files

QUERIES = 200


def table():
    project, rng = planned_day(table_files("zwolle"))[0], random.Random(0)
    tracks = [track.name for track in project.station.tracks if track.use in ("platform", "siding")]
    times, found = {}, {}

    def note(name, seconds, alternatives):
        times.setdefault(name, []).append(seconds)
        found[name] = found.get(name, 0) + bool(alternatives)

    while len(times.get("networkx, empty station", ())) < QUERIES:
        (origin, destination), length = rng.sample(tracks, 2), rng.choice(project.fleet).length
        # Its graph is built beforehand, and not timed.
        graph = route_graph(project.station, origin, destination, length)
        began = time.perf_counter()
        if not (expected := shortest_routes(graph, origin, 5)):
            continue
        note("networkx, empty station", time.perf_counter() - began, expected)
        at = rng.randrange(8 * 60, 32 * 60) * 60
        for name, more in {
            "Plain, empty station": {"distinct": False},
            "Distinct, empty station": {},
            "Distinct, planned day, at a time": {"at": at},
            "Distinct, planned day, in a 30-minute window": {"at": at, "until": at + 1800},
        }.items():
            result = find_routes(project, RouteRequest(origin=origin, destination=destination, length=length, **more))
            note(name, result.seconds, result.alternatives)
            if name.startswith("Plain"):
                assert [(r.reversals, round(r.distance, 3)) for r in result.alternatives] == [r[:2] for r in expected]
    baseline = median(times["networkx, empty station"])
    yield "Five routes", "Median", "90th percentile", "Queries with a route", "networkx's median over this"
    for name, seconds in times.items():
        spread = (f"{1000 * value:.1f} ms" for value in (median(seconds), quantiles(seconds, n=10)[-1]))
        yield name, *spread, f"{found[name]} of {QUERIES}", f"{baseline / median(seconds):.1f}"
