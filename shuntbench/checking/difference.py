"""What differs between two plans: the activities that are added, removed or changed, and how units leave."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import StrEnum
from itertools import product

from shuntbench.model.clock import FOREVER
from shuntbench.model.plan import Activity, Match, Move, Plan, Service, Units


@dataclass(frozen=True)
class Kept:
    """`unit` stays in the yard at the end."""

    unit: str


Decision = Activity | Match | Kept


class Aspect(StrEnum):
    """What differs between two versions of an activity.

    `ROUTE` is another way between the same tracks, `ORDER` another arrangement of the same units.
    """

    TIME = "time"
    TRACK = "track"
    ROUTE = "route"
    ORDER = "order"
    DEPARTURE = "departure"


@dataclass(frozen=True)
class PlanChange:
    """One decision in the two plans. It was added if there is no `before`, and removed if there is no `after`."""

    before: Decision | None
    after: Decision | None

    @property
    def decisions(self) -> tuple[Decision, ...]:
        return tuple(decision for decision in (self.before, self.after) if decision)

    @property
    def units(self) -> Units:
        last = self.decisions[-1]
        return last.units if isinstance(last, Activity) else (last.unit,)

    @property
    def aspects(self) -> tuple[Aspect, ...]:
        """At least one if both plans have the decision, and none otherwise."""
        old, new = self.before, self.after
        if old is None or new is None:
            return ()
        if not (isinstance(old, Activity) and isinstance(new, Activity)):
            same = isinstance(old, Match) and isinstance(new, Match) and old.departure == new.departure
            return (Aspect.ORDER if same else Aspect.DEPARTURE,)
        same_ends, same_route = _ends(old) == _ends(new), _route(old) == _route(new)
        # Another route takes another time, which is no news.
        timed = _times(old) != _times(new) if same_route else old.start != new.start
        found = {
            Aspect.TIME: timed,
            Aspect.TRACK: not same_ends,
            Aspect.ROUTE: same_ends and not same_route,
            Aspect.ORDER: old.track == new.track and _arrangement(old) != _arrangement(new),
        }
        return tuple(aspect for aspect, differs in found.items() if differs)


def decisions_of(plan: Plan) -> tuple[Decision, ...]:
    """Pins are none: they guard decisions, and change nothing on the rails."""
    return (*plan.activities, *plan.matches, *map(Kept, plan.kept))


def alike(one: Plan, other: Plan) -> bool:
    """Whether there is no difference, however the plans order their lists."""
    same_crew = set(one.assignments) == set(other.assignments) and set(one.called_in) == set(other.called_in)
    return same_crew and Counter(decisions_of(one)) == Counter(decisions_of(other))


def difference(before: Plan, after: Plan) -> tuple[PlanChange, ...]:
    """Each decision that only one plan has, in exactly one change: activities by time, then departures by unit."""
    old, new = Counter(decisions_of(before)), Counter(decisions_of(after))
    gone, come = _by_subject((old - new).elements()), _by_subject((new - old).elements())
    changes = [change for subject in gone | come for change in _paired(gone[subject], come[subject])]
    return tuple(sorted(changes, key=lambda change: (min(map(_start, change.decisions)), change.units)))


def _by_subject(decisions: Iterable[Decision]) -> defaultdict[object, list[Decision]]:
    """Only work of one kind for the same units can be the same decision."""
    groups: defaultdict[object, list[Decision]] = defaultdict(list)
    for decision in decisions:
        if isinstance(decision, Activity):
            kind = decision.service if isinstance(decision, Service) else type(decision)
            groups[kind, frozenset(decision.units)].append(decision)
        else:
            groups[decision.unit].append(decision)
    return groups


def _paired(gone: list[Decision], come: list[Decision]) -> Iterator[PlanChange]:
    """The most alike first. Ties are broken in a way that does not depend on which plan is the earlier one."""
    old, new = dict(enumerate(gone)), dict(enumerate(come))
    pairs = [
        (gap, sorted((repr(old[i]), repr(new[j]))), i, j) for i, j in product(old, new) if (gap := _gap(old[i], new[j]))
    ]
    for *_, i, j in sorted(pairs):
        if i in old and j in new:
            yield PlanChange(old.pop(i), new.pop(j))
    yield from (PlanChange(decision, None) for decision in old.values())
    yield from (PlanChange(None, decision) for decision in new.values())


def _gap(old: Decision, new: Decision) -> tuple[int, int] | None:
    """How many ends differ, and by how many seconds; None for moves that share neither an end nor a moment."""
    if not (isinstance(old, Activity) and isinstance(new, Activity)):
        return 0, 0
    ends = sum(one != other for one, other in zip(_ends(old), _ends(new), strict=True))
    unrelated = ends == 2 and (old.end < new.start or new.end < old.start)
    return None if unrelated else (ends, abs(old.start - new.start))


def _start(decision: Decision) -> int:
    return decision.start if isinstance(decision, Activity) else FOREVER


def _ends(activity: Activity) -> tuple[str, ...]:
    return (activity.track, activity.destination) if isinstance(activity, Move) else (activity.track,)


def _route(activity: Activity) -> tuple[str, ...]:
    return activity.route if isinstance(activity, Move) else ()


def _times(activity: Activity) -> object:
    return activity.steps if isinstance(activity, Move) else (activity.start, activity.end)


def _arrangement(activity: Activity) -> object:
    return activity.units if isinstance(activity, Move | Service) else activity.parts
