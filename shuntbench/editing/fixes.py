"""Ways to clear a conflict: wait, reroute, park elsewhere, swap two like units."""

import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain, islice, zip_longest

from shuntbench.checking.checker import Report, check
from shuntbench.checking.findings import Conflict, ConflictKind
from shuntbench.checking.occupancy import Stand
from shuntbench.editing.course import course_of, planned
from shuntbench.editing.crewing import handovers
from shuntbench.editing.edit import Edit, edit_of
from shuntbench.editing.fit import Fit, fits
from shuntbench.editing.relocating import relocate
from shuntbench.editing.rematching import swap
from shuntbench.editing.servicing import add_service, remove_service, services_due
from shuntbench.editing.shifting import called, shift, slack
from shuntbench.editing.standing import stands_of
from shuntbench.editing.trips import TimeChoice, UnroutedMove
from shuntbench.model.clock import show_duration
from shuntbench.model.errors import InputError
from shuntbench.model.misfits import Misfits
from shuntbench.model.opening_hours import opening_hours
from shuntbench.model.plan import Activity, Move, Plan, Service, Units
from shuntbench.model.project import Project
from shuntbench.model.refitting import dropping, misfits_of
from shuntbench.model.wording import listing
from shuntbench.routing.network import reach_for
from shuntbench.routing.proposals import Proposals, Stop, never
from shuntbench.stays.reserving import PLATFORM_TIME

_TRIES = 24
"""Of each kind of fix."""
_Attempt = Callable[[], Edit]


@dataclass(frozen=True)
class Fix:
    """A changed plan that clears a conflict.

    It `clears` so many conflicts, and may leave others of its own. One that drops a misfit has new `misfits`.
    """

    kind: str
    title: str
    units: Units
    plan: Plan
    clears: int
    conflicts: tuple[Conflict, ...] = ()
    misfits: Misfits | None = None

    def applied_to(self, project: Project) -> Project:
        return project.with_plan(self.plan) if self.misfits is None else replace(project, misfits=self.misfits)


def find_fixes(
    project: Project, conflict: Conflict, stop: Stop = never, count: int = 5, *, new_plans: Iterable[Edit] = ()
) -> Proposals[Fix]:
    """The least change of each kind first. The checker has found that each clears the conflict and lessens the rest.

    `new_plans` come from a solver, and are only asked for if the small changes give too few.
    """
    began, report = time.perf_counter(), check(project)
    if conflict.kind is ConflictKind.MISFIT:
        misfit = next(misfit for misfit in misfits_of(project) if misfit.message == conflict.message)
        drop = Fix("Drop", "Drop what no longer fits", (), project.plan, 1, (), dropping(project, misfit).misfits)
        return Proposals((drop,), "it comes back by itself if you restore what it names", 0)
    if conflict not in report.conflicts:
        return Proposals((), _advice(report, conflict), 0)
    if conflict.person:
        return _crew_fixes(project, conflict, count)
    search = _FixSearch(project, conflict, stop)
    kinds = {
        "Wait": search.waits(),
        "Reroute": search.reroutes(),
        "Serve": search.services(),
        "Park elsewhere": search.places(),
        "Swap": search.swaps(),
    }
    found = [search.best(kind, attempts, count) for kind, attempts in kinds.items()]
    if sum(not fix.conflicts for fixes in found for fix in fixes) < count:
        found.append(search.best("Plan anew", (partial(_as_it_is, edit) for edit in new_plans), count))
    mixed: dict[Plan, Fix] = {}
    for fix in filter(None, chain(*zip_longest(*found))):
        mixed.setdefault(fix.plan, fix)
    best = tuple(sorted(mixed.values(), key=lambda fix: (len(fix.conflicts), -fix.clears))[:count])
    return Proposals(best, search.why_few(bool(best)) if len(best) < count else None, time.perf_counter() - began)


def _advice(report: Report, warning: Conflict) -> str:
    if warning in report.objections:
        return "give the departure another train, or have a second driver ready at the far end"
    if warning.kind is ConflictKind.STANDING:
        return "drag the train to another track, or allow this one under its track wishes"
    return "shunting cannot cure a clash in the timetable; change the timetable or the station"


def _crew_fixes(project: Project, conflict: Conflict, count: int) -> Proposals[Fix]:
    began, before = time.perf_counter(), check(project)
    fixes = (
        Fix("Crew", edit.title, edit.units, edit.plan, cleared, edit.conflicts)
        for edit in handovers(project, conflict)
        if conflict not in edit.report.conflicts
        and (cleared := len(before.conflicts) - len(edit.report.conflicts) + len(edit.conflicts)) > len(edit.conflicts)
    )
    best = tuple(islice(fixes, count))
    pinned = listing(project.timetable.source_of[u].train for u in conflict.units if u in project.plan.pinned)
    reason = "no other person is free for it" + f", with {pinned} pinned" * bool(pinned)
    return Proposals(best, reason if len(best) < count else None, time.perf_counter() - began)


def _as_it_is(edit: Edit) -> Edit:
    return edit


def _is_like(one: Conflict, two: Conflict) -> bool:
    """The same trouble between the same trains, though perhaps a little later or on the next switch."""
    return one.kind is two.kind and set(one.units) == set(two.units) and abs(one.start - two.start) < 900


class _FixSearch:
    def __init__(self, project: Project, conflict: Conflict, stop: Stop) -> None:
        self._project, self._conflict, self._stop, self._report = project, conflict, stop, check(project)
        slack = project.headways.longest
        first, last, element = conflict.start - slack, conflict.end + slack, conflict.element
        own = project.plan.of_units(conflict.units)
        moves = [a for a in own if isinstance(a, Move)]
        near = [m for m in moves if m.start <= last and first <= m.end]
        near = [m for m in near if element in m.route] or near
        stands = [s for s in stands_of(project, conflict.units) if not s.calling]
        there = [s for s in stands if s.track == element and s.start <= last and first <= s.end]
        self._moves = list(dict.fromkeys([*near, *(m for m in moves if any(_touch(m, s) for s in there))]))
        self._stands = list(dict.fromkeys([*there, *(s for s in stands if any(_touch(m, s) for m in self._moves))]))
        self._work = [a for a in own if not isinstance(a, Move) and a.start <= last and first <= a.end]

    def best(self, kind: str, attempts: Iterator[_Attempt], count: int) -> list[Fix]:
        fixes: list[Fix] = []
        for attempt in islice(attempts, _TRIES):
            if self._stop() or sum(not fix.conflicts for fix in fixes) >= count:
                break
            try:
                edit = attempt()
            except InputError:
                continue
            after = edit.report
            cleared = len(self._report.train_conflicts) - len(after.train_conflicts) + len(edit.conflicts)
            gone = not any(_is_like(self._conflict, other) for other in after.conflicts)
            whole = after.departed >= self._report.departed and len(after.open_tasks) <= len(self._report.open_tasks)
            no_short_turn = len(after.objections_since(self._report)) == len(edit.conflicts)
            if gone and whole and no_short_turn and cleared > len(edit.conflicts):
                fixes.append(Fix(kind, edit.title, edit.units, edit.plan, cleared, edit.conflicts))
        return sorted(fixes, key=lambda fix: (len(fix.conflicts), -fix.clears, len(fix.plan.moves)))

    def _retimed(self, move: Move, timing: TimeChoice) -> Edit:
        project = self._project
        old = course_of(project.plan, move.units)
        plan = planned(project, old, [UnroutedMove.instead_of(move, timing) if a == move else a for a in old])
        changed = [m for m in plan.moves if m not in old and set(m.units) == set(move.units)]
        if not changed:
            raise InputError("nothing else is free")
        new, name = changed[0], project.train_name(move.units)
        delay, at = new.start - move.start, project.show_time(new.start, seconds=True)
        if delay > 0:
            title = f"Let {name} wait {show_duration(delay)} on {move.track}, until {at}"
        elif delay:
            title = f"Let {name} leave {move.track} {show_duration(-delay)} earlier, at {at}"
        else:
            tracks = [n for n in new.route[1:-1] if project.station[n].is_track and n not in move.route]
            title = f"Take {name} to {move.destination} {f'over {listing(tracks)}' if tracks else 'by other switches'}"
        return edit_of(project, plan, title, move.units)

    def waits(self) -> Iterator[_Attempt]:
        for timing in (TimeChoice.LATER, TimeChoice.EARLIER):
            yield from (partial(self._retimed, move, timing) for move in self._moves)
        for work in self._work:
            yield from (partial(shift, self._project, work, start) for start in self._other_starts(work))

    def _other_starts(self, work: Activity) -> list[int]:
        """Just after or before another service, and at the ends of the stay and of the facility's hours."""
        project, duration = self._project, work.end - work.start
        first, last = slack(project, work)
        spans = [(s.start, s.end) for s in project.plan.services if s != work]
        spans += [span[::-1] for f in project.station.facilities for span in opening_hours(project.calendar, f)]
        starts = {first, *(time for start, end in spans for time in (end, start - duration))}
        return sorted((s for s in starts if first <= s <= last), key=lambda s: (abs(s - work.start), s))[:4]

    def reroutes(self) -> Iterator[_Attempt]:
        return (partial(self._retimed, move, TimeChoice.EXACT) for move in self._moves)

    def services(self) -> Iterator[_Attempt]:
        project = self._project
        if self._conflict.kind not in (ConflictKind.SERVICE, ConflictKind.CAPACITY):
            return
        stays = [s for s in stands_of(project, self._conflict.units) if not s.calling]
        for stand in sorted(stays, key=lambda s: s.start - s.end)[:3]:
            yield from (
                partial(add_service, project, stand, n, stand.start) for n in services_due(project, stand.units)
            )
        yield from (partial(self._served_elsewhere, work) for work in self._work if isinstance(work, Service))

    def _served_elsewhere(self, service: Service) -> Edit:
        project = self._project
        edit = remove_service(project, service)
        without = edit.report.project
        if service.service not in services_due(without, service.units):
            return edit
        stand = next(s for s in stands_of(without, service.units) if s.end >= service.start)
        plan = add_service(without, stand, service.service, service.start).plan
        new = next(s for s in plan.services if s.service == service.service and s not in project.plan.services)
        title = f"Do {called(project, new)} on {new.track} at {project.show_time(new.start)}"
        return edit_of(project, plan, title, service.units)

    def places(self) -> Iterator[_Attempt]:
        project, ranked = self._project, []
        for i, stand in enumerate(s for s in self._stands if s.end - s.start > PLATFORM_TIME):
            reach = reach_for(project.station, project.profile(stand.units))
            free = [track for track, (fit, _) in fits(project, stand).items() if fit is Fit.FREE]
            near = sorted(free, key=lambda track: (reach.cost(stand.track, track), track))
            ranked += [(n + 2 * i, i, partial(relocate, project, stand, track)) for n, track in enumerate(near)]
        return (attempt for _, _, attempt in sorted(ranked, key=lambda item: item[:2]))

    def swaps(self) -> Iterator[_Attempt]:
        project = self._project
        parked = [s for s in self._report.occupancy.all_stands() if not s.calling]
        pairs = [
            (other.track != own.track, abs(other.end - own.end), own.units, other.units)
            for own in self._stands
            for other in parked
            if sorted(project.composition(other.units)) == sorted(project.composition(own.units))
            and set(own.units).isdisjoint(other.units)
            and other.start < own.end
            and own.start < other.end
        ]
        distinct = {frozenset(one + two): (one, two) for *_, one, two in sorted(pairs)}
        return (partial(swap, project, one, two) for one, two in distinct.values())

    def why_few(self, some: bool) -> str:
        project = self._project
        if self._stop():
            return "the search was stopped"
        if not (self._moves or self._stands or self._work):
            return "no shunt move has a part in it; change the timetable or the closures"
        pinned = [project.timetable.source_of[u].train for u in self._conflict.units if u in project.plan.pinned]
        other = "no other" if some else "no"
        return f"{other} change was found that clears it" + f", with {listing(pinned)} pinned" * bool(pinned)


def _touch(move: Move, stand: Stand) -> bool:
    """Whether the move begins or ends the stand."""
    begins = move.destination == stand.track and move.start <= stand.start <= move.end
    return not set(move.units).isdisjoint(stand.units) and (
        begins or (move.track, move.start) == (stand.track, stand.end)
    )
