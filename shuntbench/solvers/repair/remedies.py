"""The changes that might get rid of one trouble, the smallest first. Each is a whole project, still to be judged."""

import random
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import chain, islice, zip_longest

from shuntbench.checking.findings import Conflict, OpenTask
from shuntbench.editing.course import course_of, planned
from shuntbench.editing.edit import Edit
from shuntbench.editing.fixes import small_changes
from shuntbench.editing.trips import UnroutedMove
from shuntbench.model.errors import InputError
from shuntbench.model.plan import Activity, Move, Plan, Units
from shuntbench.model.project import Project
from shuntbench.model.station import Use
from shuntbench.solvers.repair.filling import Filler
from shuntbench.solvers.repair.situation import Situation

Remedy = Callable[[], Iterable[Project]]
_OF_A_KIND = 8
_NEIGHBOURS = 12
_ABOUT_THEN = 2 * 3600


def in_turn(*kinds: Iterable[Remedy]) -> Iterator[Remedy]:
    """One of each kind, then the next of each; none is worked out before it is asked for."""
    waiting = [iter(kind) for kind in kinds]
    while waiting:
        kind = waiting.pop(0)
        if remedy := next(kind, None):
            waiting.append(kind)
            yield remedy


class Remedies:
    def __init__(self, situation: Situation, filler: Filler) -> None:
        self._situation, self._filler, self._now = situation, filler, situation.now
        self._random = random.Random(0)

    def beginnings(self) -> Iterator[Project]:
        """Plans in which no train does anything before it has come: with those steps put off, or taken out."""
        situation, project = self._situation, self._situation.project
        units = [unit for activity in situation.void for unit in activity.units]
        if not units:
            yield project
            return
        with suppress(InputError):
            yield project.with_plan(self._put_off(project, units))
        void = set(situation.void)
        yield project.with_plan(project.plan.with_activities(a for a in project.plan.activities if a not in void))

    def _put_off(self, project: Project, units: list[str]) -> Plan:
        timetable, old = project.timetable, course_of(project.plan, units)
        ready = {u: max(self._now, timetable.time_of(timetable.source_of[u])) for a in old for u in a.units}
        moved: set[str] = set()
        course: list[Activity | UnroutedMove] = []
        for activity in old:
            step: Activity | UnroutedMove = activity
            if activity in self._situation.void and not moved.issuperset(activity.units):
                start = max(activity.start, *(ready[unit] for unit in activity.units))
                if isinstance(activity, Move):
                    step = replace(UnroutedMove.instead_of(activity), start=start)
                    moved.update(activity.units)
                else:
                    step = replace(activity, start=start, end=start + activity.end - activity.start)
                    ready |= dict.fromkeys(activity.units, step.end)
            course.append(step)
        return planned(project, old, course, now=self._now)

    def for_conflict(self, project: Project, conflict: Conflict) -> Iterator[Remedy]:
        def result(attempt: Callable[[], Edit]) -> list[Project]:
            return [attempt().report.project]

        kinds = [
            (partial(result, attempt) for attempt in islice(attempts, _OF_A_KIND))
            for attempts in small_changes(project, conflict, self._now)
        ]
        parties = self._trains(project, conflict.units)
        cuts = [[(units, time) for time in self._turning_points(project, units, conflict.end)] for units in parties]
        pairs = [[cut] for cut in chain(*zip_longest(*cuts)) if cut] + [[(conflict.units, self._now)]]
        anew = (partial(self._anew, project, cut, loosen) for loosen in (False, True) for cut in pairs)
        return in_turn([partial(self._after_closure, project, conflict)], *kinds[:2], anew, *kinds[2:])

    def _after_closure(self, project: Project, conflict: Conflict) -> Iterator[Project]:
        """The router has no way out for a train that a closure has caught, so its move is just put off."""
        for move in project.plan.of_units(conflict.units):
            if isinstance(move, Move) and move.track == conflict.element and move.start >= self._now:
                for closure in project.timetable.closures:
                    if closure.element == move.track and closure.start <= self._now and move.start < closure.end:
                        wait = closure.end - move.start
                        later = move.put_off(wait)
                        plan = project.plan
                        yield project.with_plan(
                            plan.with_activities(later if a is move else a for a in plan.activities)
                        )

    def for_task(self, project: Project, task: OpenTask) -> Iterator[Remedy]:
        units = task.units or tuple(filter(None, project.matching[task.train]))
        yield partial(self._filler.stays, project, task, 3)
        times = self._turning_points(project, units, task.leave_by or task.time)
        own: list[Remedy] = [
            partial(self._anew, project, [(units, time)], loosen) for loosen in (False, True) for time in times
        ]
        own.append(partial(self._filler.stays, project, task, 2, patient=True))
        own.insert(1, partial(self._with_right_of_way, project, task))
        in_the_way, alike = self._neighbours(project, task)
        yield from in_turn(
            own,
            (partial(self._anew, project, [(units, self._now), cut], False) for cut in in_the_way),
            (partial(self._anew, project, [(units, self._now), cut], True, task) for cut in alike),
        )

    def _with_right_of_way(self, project: Project, task: OpenTask) -> Iterator[Project]:
        """The stays that the train has if nothing else is shunted from now on. The others then have to make way."""
        situation = self._situation
        still = project.with_plan(situation.cut(project.plan, project.timetable.units, self._now))
        old = set(still.plan.activities)
        for served in self._filler.stays(still, task, 3):
            new = [activity for activity in served.plan.activities if activity not in old]
            others = situation.cut(project.plan, (unit for activity in new for unit in activity.units), self._now)
            yield project.with_plan(served.plan.with_activities([*others.activities, *new]))

    def shake(self, project: Project) -> Iterator[Project]:
        """For a task that no pair of trains can solve: plan a few anew, such as all that enter a siding about then."""
        rng = self._random
        task = rng.choice(self._situation.tasks(project))
        units = task.units or tuple(filter(None, project.matching[task.train]))
        near, alike = self._neighbours(project, task)
        entering: dict[str, list[tuple[Units, int]]] = {}
        for move in project.plan.moves:
            soon = move.start >= self._now and abs(move.start - task.time) < _ABOUT_THEN
            if soon and project.station[move.destination].use is Use.SIDING:
                entering.setdefault(move.destination, []).append((move.units, move.start))
        cuts = [*rng.choice([*entering.values(), []])[:3], *near[: rng.randrange(4)]]
        cuts += rng.sample(alike[:4], min(len(alike), rng.randrange(2)))
        if opened := self._opened(project, [(units, self._now), *cuts], loosen=rng.random() < 0.5):
            yield self._filler.filled(opened, rng.choice([units, ()]))

    def _trains(self, project: Project, units: Units) -> list[Units]:
        """The units by the train that brought them, as far as there is anything to decide for them."""
        timetable, plan = project.timetable, project.plan
        free = [u for u in units if u not in plan.pinned and (u not in timetable.fixed_units or plan.of_units([u]))]
        sources = dict.fromkeys(timetable.source_of[unit].train for unit in free)
        return [tuple(unit for unit in free if timetable.source_of[unit].train == train) for train in sources]

    def _turning_points(self, project: Project, units: Units, time: int) -> list[int]:
        """From when a train might be planned anew: its last two moves up to the time, and now."""
        starts = [a.start for a in project.plan.of_units(units) if self._now <= a.start]
        moves = [
            m.start for m in project.plan.moves if m.start in starts and m.start <= time and set(m.units) & set(units)
        ]
        return list(dict.fromkeys([*moves[:-3:-1], *starts[:1]])) or [self._now]

    def _anew(
        self, project: Project, cuts: list[tuple[Units, int]], loosen: bool, task: OpenTask | None = None
    ) -> Iterator[Project]:
        """Without what these trains do from those times; and then with each of them planned in turn."""
        if opened := self._opened(project, cuts, loosen=loosen):
            yield opened
            waiting = [other for other in self._situation.tasks(project) if other != task]
            yield self._filler.filled(opened, cuts[0][0], waiting)

    def _opened(self, project: Project, cuts: list[tuple[Units, int]], *, loosen: bool) -> Project | None:
        """With `loosen`, the trains lose their matches too."""
        situation, plan = self._situation, project.plan
        for units, time in cuts:
            plan = situation.cut(plan, units, time)
        if loosen:
            touched = {u for a in set(project.plan.activities) - set(plan.activities) for u in a.units}
            touched.update(unit for units, _ in cuts for unit in units)
            plan = plan.unmatched(touched.difference(plan.pinned, (match.unit for match in situation.made)))
        return project.with_plan(plan) if plan != project.plan and situation.allows(plan) else None

    def _neighbours(self, project: Project, task: OpenTask) -> tuple[list[tuple[Units, int]], list[tuple[Units, int]]]:
        """Other trains that move at about the same times, and others of the same subtypes, each from a moment."""
        own = project.departures_of(task.units)
        places = {task.track, *(departure.track for departure in own)}
        times = [task.time, task.leave_by or task.time, *(departure.time for departure in own)]
        near: dict[Units, tuple[float, int]] = {}
        alike: dict[Units, tuple[float, int]] = {}
        for move in project.plan.moves:
            if move.start >= self._now and set(move.units).isdisjoint((*task.units, *project.plan.pinned)):
                gap = min(abs(move.start - time) for time in times)
                shared = move.track in places or move.destination in places
                near[move.units] = min(near.get(move.units, (gap + 1, 0)), (gap / (1 + 3 * shared), move.start))
                if not set(task.composition).isdisjoint(project.composition(move.units)):
                    alike[move.units] = gap, move.start
        for unit in project.plan.kept:
            if project.composition([unit])[0] in task.composition and unit not in task.units:
                alike[unit,] = -1, project.timetable.end

        def nearest(found: dict[Units, tuple[float, int]]) -> list[tuple[Units, int]]:
            return [(units, found[units][1]) for units in sorted(found, key=found.__getitem__)[:_NEIGHBOURS]]

        return nearest(near), nearest(alike)
