"""Every circulation of a tiny line, tried one by one. It shares only the model with the solvers and the replay."""

from collections import Counter
from functools import cache, partial
from itertools import product

from shuntbench.model.circulation.circulation import Objective
from shuntbench.model.circulation.line import TrainEnd


def _short(line, trip, names):
    kinds = [line.types[name] for name in names]
    first, second = sum(k.first_class for k in kinds), sum(k.second_class for k in kinds)
    return max(0, trip.first_class - first) + max(0, trip.second_class - second)


def _choices(line, trip, may_be_short):
    found = set()
    for names in (names for size in (1, 2, 3) for names in product(line.types, repeat=size)):
        kinds = [line.types[name] for name in names]
        fits = sum(k.carriages for k in kinds) <= line.longest(trip) and len({k.family for k in kinds}) == 1
        if fits and (names == trip.pinned if trip.pinned else may_be_short or not _short(line, trip, names)):
            found.add("".join(names if line.terms.ordered else sorted(names)))
    return sorted(found)


def _staying(line, first, second, old, new):
    """Each bag of units that may stay on the train. Types have names of one letter."""
    rule = line.rule_between(first, second)
    if not line.terms.ordered:
        both = Counter(old) & Counter(new)
        bags = [Counter(dict(zip(both, n, strict=True))) for n in product(*(range(m + 1) for m in both.values()))]
        bags = [bag for bag in bags if rule.couple is not TrainEnd.NO or bag.total() == len(new)]
        return [bag for bag in bags if rule.uncouple is not TrainEnd.NO or bag.total() == len(old)]
    turned_old, turned_new = (old[::-1], new[::-1]) if rule.reverses else (old, new)
    allowed = (
        turned_old == new
        or (rule.couple in (TrainEnd.FRONT, TrainEnd.EITHER) and turned_new.endswith(old))
        or (rule.couple in (TrainEnd.REAR, TrainEnd.EITHER) and turned_new.startswith(old))
        or (rule.uncouple in (TrainEnd.FRONT, TrainEnd.EITHER) and turned_old.endswith(new))
        or (rule.uncouple in (TrainEnd.REAR, TrainEnd.EITHER) and turned_old.startswith(new))
    )
    return [Counter(min(old, new, key=len))] if allowed else []


def _fleet(line, on, staying):
    """The units needed so that no stock runs out, on a cyclic line over two days; None if that is not cyclic."""
    events = []
    for day in range(1 + line.terms.cyclic):
        for trip, names in on.items():
            taken = Counter(names) - staying.get(trip, Counter())
            left = Counter(names) - staying.get(line.successor.get(trip), Counter())
            start, end = trip.departure + day * line.period, trip.arrival + line.terms.reuse_time + day * line.period
            events += [(start, 1, trip.origin, name, -number) for name, number in taken.items()]
            events += [(end, 0, trip.destination, name, number) for name, number in left.items()]
    level, lowest, fleet = Counter(), Counter(), Counter()
    for _, _, station, name, change in sorted(events):
        level[station, name] += change
        lowest[station, name] = min(lowest[station, name], level[station, name])
    for (_, name), number in lowest.items():
        fleet[name] -= number
    return None if line.terms.cyclic and any(level.values()) else fleet


def all_figures(line, *, may_be_short):
    calls, ways = list(line.successor.items()), cache(partial(_staying, line))
    for choice in product(*(_choices(line, trip, may_be_short) for trip in line.running)):
        on = dict(zip(line.running, choice, strict=True))
        for bags in product(*(ways(first, second, on[first], on[second]) for first, second in calls)):
            staying = {second: bag for (_, second), bag in zip(calls, bags, strict=True)}
            fleet = _fleet(line, on, staying)
            if fleet is None or any(k.available is not None and fleet[k.name] > k.available for k in line.unit_types):
                continue
            yield {
                Objective.CARRIAGES: sum(line.types[name].carriages * number for name, number in fleet.items()),
                Objective.COST: sum(line.types[name].cost * number for name, number in fleet.items()),
                Objective.CARRIAGE_KM: sum(t.km * line.types[n].carriages for t, names in on.items() for n in names),
                Objective.UNIT_KM: sum(trip.km * len(names) for trip, names in on.items()),
                Objective.SHUNTING: sum(len(on[t]) > staying[call[1]].total() for call in calls for t in call),
                Objective.SHORTAGE: sum(_short(line, trip, names) for trip, names in on.items()),
            }


def optimum(figures, goal):
    limit = min((f[Objective.CARRIAGES] for f in figures), default=0) if goal.smallest_fleet else goal.fleet_limit
    return min((f[goal.objective] for f in figures if not limit or f[Objective.CARRIAGES] <= limit), default=None)
