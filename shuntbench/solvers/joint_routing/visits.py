"""What units do on a track between coming and going, and how that work slides when their moves do."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from shuntbench.checking.checker import Report
from shuntbench.checking.occupancy import Stand
from shuntbench.model.clock import FOREVER
from shuntbench.model.plan import Activity, Coupling, Move, Service, Split, Units, Work
from shuntbench.model.reservations import joins_row_at
from shuntbench.model.track_row import entered_by
from shuntbench.stays.reserving import availability_of


@dataclass
class Visit:
    """Units on a track from coming in until going out, over all splits and couplings in between.

    No work is done in the first `alighting` seconds, nor in the last `preparation` seconds.
    """

    units: Units
    stands: tuple[Stand, ...]
    brought: Move | None
    taken: Move | None
    work: list[Work]
    alighting: int
    preparation: int

    @property
    def working_time(self) -> int:
        seconds, busy_until = 0, -FOREVER
        for work in self.work:
            seconds += max(0, work.end - max(work.start, busy_until))
            busy_until = max(busy_until, work.end)
        return seconds


def visits_of(report: Report) -> list[Visit]:
    plan, rules = report.project.plan, report.project.rules
    brought = {(u, m.destination, joins_row_at(rules, m)): m for m in plan.moves for u in m.units}
    taken = {(unit, move.track, move.start): move for move in plan.moves for unit in move.units}
    done: dict[tuple[str, str], list[Work]] = defaultdict(list)
    for activity in plan.activities:
        if not isinstance(activity, Move):
            for unit in activity.units:
                done[unit, activity.track].append(activity)
    visits = []
    for track, stands in availability_of(report, False).stands.items():
        for own, units in _together(stands).items():
            unit, start, end = units[0], own[0].start, own[-1].end
            work = [activity for activity in done.get((unit, track), ()) if start <= activity.start <= end]
            came, went = brought.get((unit, track, start)), taken.get((unit, track, end))
            local, departs = report.project.local_rules[track], own[-1].exit and not own[-1].yields and not went
            alighting = local.alighting_time if entered_by(own[0].ranks[0]) and not came else 0
            visits.append(Visit(tuple(units), own, came, went, work, alighting, local.preparation_time * bool(departs)))
    return visits


def _together(stands: Sequence[Stand]) -> dict[tuple[Stand, ...], list[str]]:
    """Each unbroken run of stands on one track, with the units that go through all of it."""
    runs: list[tuple[str, list[Stand]]] = []
    latest: dict[str, list[Stand]] = {}
    for stand in sorted(stands, key=lambda stand: (stand.start, stand.end)):
        for unit in stand.units:
            if (run := latest.get(unit)) and run[-1].end == stand.start and not run[-1].exit:
                run.append(stand)
            else:
                latest[unit] = [stand]
                runs.append((unit, latest[unit]))
    together: dict[tuple[Stand, ...], list[str]] = defaultdict(list)
    for unit, run in runs:
        together[tuple(run)].append(unit)
    return together


def sliding_work(visits: Sequence[Visit], pinned: Collection[str], *, services: bool) -> set[Work]:
    """The work that fits wherever each of its visits lasts long enough. The rest keeps its time.

    That holds for a train that is only split, or only made up. Where both happen, one visit waits for another.
    """
    stuck: set[Work] = set()
    for visit in visits:
        kinds = set(map(type, visit.work))
        held = any(unit in pinned for unit in visit.units) or (Service in kinds and not services)
        stuck.update(visit.work if held or kinds >= {Split, Coupling} else ())
    while spread := [
        visit for visit in visits if not stuck.isdisjoint(visit.work) and not stuck.issuperset(visit.work)
    ]:
        stuck.update(work for visit in spread for work in visit.work)
    return {work for visit in visits for work in visit.work} - stuck


def slid(visits: Sequence[Visit], changed: Mapping[Activity, Activity]) -> dict[Activity, Activity]:
    """The work that has to slide for these changed moves, each piece by as little as it can."""
    earliest: dict[Work, int] = defaultdict(lambda: -FOREVER)
    latest_end: dict[Work, int] = defaultdict(lambda: FOREVER)
    before: dict[Work, list[Work]] = defaultdict(list)
    for visit in visits:
        since = changed.get(visit.brought, visit.brought).end if visit.brought else visit.stands[0].start
        since += visit.alighting
        until = changed.get(visit.taken, visit.taken).start if visit.taken else FOREVER
        for i, work in enumerate(visit.work):
            # Work that is at fault already is left to the planner.
            earliest[work] = max(earliest[work], since if visit.brought in changed else min(since, work.start))
            due = (
                until if visit.taken in changed else max(min(until, visit.stands[-1].end - visit.preparation), work.end)
            )
            latest_end[work] = min(latest_end[work], due)
            before[work] += [other for other in visit.work[:i] if other.end <= work.start]
    in_order = sorted(before, key=lambda work: (work.start, work.end))
    for work in reversed(in_order):
        for other in before[work]:
            latest_end[other] = min(latest_end[other], latest_end[work] - (work.end - work.start))
    moved: dict[Activity, Activity] = {}
    for work in in_order:
        ready = max([earliest[work], *(moved.get(other, other).end for other in before[work])])
        if shift := max(ready - work.start, min(0, latest_end[work] - work.end)):
            moved[work] = replace(work, start=work.start + shift, end=work.end + shift)
    return moved
