"""The duties that one person, or anyone who is called in, can work. Tasks are numbered in order of time."""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from shuntbench.model.assignments import Task, ends_on, role_for
from shuntbench.model.crew import Person, Role
from shuntbench.model.project import Project
from shuntbench.model.walking import walks_of

Chain = tuple[int, ...]
Values = NDArray[np.float64]
NEVER = -np.inf
_OFFERS = 12


class TaskTable:
    """The tasks, with the walks between them.

    `spare[i][j]` is the time left between two tasks after the changeover; negative if j cannot follow i.
    """

    def __init__(self, project: Project, tasks: Sequence[Task]) -> None:
        walks = walks_of(project.station, project.rules)
        self.tasks, self.rules, self.size = tasks, project.rules, len(tasks)
        self.starts, self.ends = [task.start for task in tasks], [task.end for task in tasks]
        # Several days have a million pairs of tasks, so the walks are looked up by track.
        rows = {end: [walks.seconds(end, task.track) for task in tasks] for end in set(map(ends_on, tasks))}
        walk = np.array([rows[ends_on(task)] for task in tasks], dtype=int).reshape(self.size, self.size)
        spare = np.subtract.outer(self.starts, self.ends).T.astype(int) - walk - self.rules.crew_slack
        of_unit: dict[str, list[int]] = defaultdict(list)
        for j, task in enumerate(tasks):
            for unit in task.units:
                for i in of_unit[unit]:
                    spare[i, j] = task.start - tasks[i].end - walks.changeover(tasks[i], task)
                of_unit[unit].append(j)
        spare[np.tril_indices(self.size)] = -1
        self.walk: list[list[int]] = np.triu(walk, 1).tolist()
        self.spare: list[list[int]] = spare.tolist()

    def walking(self, chain: Chain) -> int:
        return sum(self.walk[i][j] for i, j in pairwise(chain))


class DutySource(ABC):
    """Where duties come from. One that has `kept` tasks works in any case, so it costs nothing more."""

    work: TaskTable
    kept: Chain = ()

    @property
    def cost(self) -> int:
        return 0 if self.kept else 1

    @abstractmethod
    def allows(self, chain: Chain) -> bool: ...

    @abstractmethod
    def best(self, prices: Values) -> list[tuple[float, Chain]]:
        """Some duties with the sums of their tasks' prices. The first has the highest sum there is."""

    @abstractmethod
    def every(self) -> Iterator[Chain]: ...


class Listed(DutySource):
    """A person with a given shift and breaks, who keeps some tasks and may take any of the `free` ones."""

    def __init__(self, work: TaskTable, person: Person, kept: Chain, free: Sequence[int]) -> None:
        self.work, self.person, self.kept = work, person, kept
        self.own = sorted({*kept, *(i for i in free if self.is_available(i))})
        # The number of kept tasks up to each task. A duty cannot step over one.
        passed = {i: sum(k <= i for k in kept) for i in self.own}
        self._firsts = {i for i in self.own if passed[i] == (i in kept)}
        self._lasts = {i for i in self.own if passed[i] == len(kept)}
        self._next = {
            i: {j for j in self.own if j > i and passed[j] - passed[i] == (j in kept) and self._reaches(i, j)}
            for i in self.own
        }
        self._mend()
        self._before = [np.array([i for i in self.own if j in self._next[i]], dtype=int) for j in self.own]

    def is_available(self, i: int) -> bool:
        person, task = self.person, self.work.tasks[i]
        if task.start < person.start or person.end < task.end or role_for(task) not in person.roles:
            return False
        return not any(task.start < end and start < task.end for start, end in person.breaks)

    def _reaches(self, i: int, j: int) -> bool:
        since, until = self.work.ends[i], self.work.starts[j]
        rest = sum(max(0, min(end, until) - max(start, since)) for start, end in self.person.breaks)
        return self.work.spare[i][j] >= rest

    def _mend(self) -> None:
        """Kept tasks may clash. That is the planner's choice, and must not stop the person from taking others."""
        for i, j in pairwise(self.kept):
            if not self._route(i, j, set(self.own)):
                self._next[i].add(j)

    def _route(self, first: int, last: int, usable: set[int]) -> Chain:
        """The fewest tasks that lead from one task to another. Riding a train can be quicker than walking."""
        routes: list[Chain] = [(first,)]
        seen = {first}
        for route in routes:
            if last in self._next[route[-1]]:
                return (*route, last)
            onward = sorted(j for j in self._next[route[-1]] if j < last and j in usable and j not in seen)
            seen.update(onward)
            routes += [(*route, j) for j in onward]
        return ()

    def least(self, usable: set[int]) -> Chain:
        """The kept tasks, and those of the `usable` ones without which the person cannot get to them."""
        chain = self.kept[:1]
        for i, j in pairwise(self.kept):
            if not (route := self._route(i, j, usable)):
                self._next[i].add(j)
                place = self.own.index(j)
                self._before[place] = np.append(self._before[place], i)
            chain += route[1:] or (j,)
        return chain

    def allows(self, chain: Chain) -> bool:
        if not chain:
            return not self.kept
        ends_well = chain[0] in self._firsts and chain[-1] in self._lasts
        return ends_well and all(j in self._next.get(i, ()) for i, j in pairwise(chain))

    def best(self, prices: Values) -> list[tuple[float, Chain]]:
        value, came = np.full(self.work.size, NEVER), {}
        for j, before in zip(self.own, self._before, strict=True):
            so_far = 0.0 if j in self._firsts else NEVER
            if len(before) and value[i := int(before[value[before].argmax()])] >= so_far and value[i] > NEVER:
                so_far, came[j] = value[i], i
            value[j] = so_far + prices[j]
        last = max(self._lasts, key=lambda j: (value[j], j), default=None)
        if last is None or value[last] == NEVER:
            return []
        chain = [last]
        while chain[-1] in came:
            chain.append(came[chain[-1]])
        return [(float(value[last]), tuple(reversed(chain)))]

    def every(self) -> Iterator[Chain]:
        stack: list[Chain] = [(i,) for i in self._firsts]
        while stack:
            chain = stack.pop()
            if chain[-1] in self._lasts:
                yield chain
            stack += [(*chain, j) for j in self._next[chain[-1]]]


class CalledIn(DutySource):
    """Any number of people of one role, whose shifts and breaks are made to fit their tasks."""

    def __init__(self, work: TaskTable, role: Role, free: Sequence[int]) -> None:
        self.work, self.role, rules = work, role, work.rules
        longest = min(rules.longest_shift, rules.longest_stretch)
        self.own = [i for i in free if work.ends[i] - work.starts[i] <= longest]
        self._is_own = set(self.own)
        spare = np.array(work.spare, dtype=float).reshape(work.size, work.size)
        lasting = np.array(work.ends)[None, :] - np.array(work.starts)[:, None]
        self._follows, self._rests = _gate(spare >= 0), _gate(spare >= rules.break_time)
        self._in_stretch, self._in_shift = _gate(lasting <= longest), _gate(lasting <= rules.longest_shift)
        # No task before this one can be in one shift with task j.
        self._reach = [int(i) for i in np.searchsorted(work.starts, np.array(work.starts) - rules.longest_shift)]

    def allows(self, chain: Chain) -> bool:
        work, rules = self.work, self.work.rules
        if not chain:
            return True
        since = work.starts[chain[0]]
        if work.ends[chain[-1]] - since > rules.longest_shift or not self._is_own.issuperset(chain):
            return False
        for i, j in pairwise(chain):
            spare = work.spare[i][j]
            since = work.starts[j] if spare >= rules.break_time else since
            if spare < 0 or work.ends[j] - since > rules.longest_stretch:
                return False
        return True

    def best(self, prices: Values) -> list[tuple[float, Chain]]:
        """Longest paths between all pairs of tasks: as one `stretch` without a break, and as a whole `duty`.

        `rested[f, s]` is the best from f up to a break that ends with task s.
        """
        size = self.work.size
        stretch, duty, rested = (np.full((size, size), NEVER) for _ in range(3))
        for j in self.own:
            if prices[j] == NEVER:
                continue
            before, upto = slice(self._reach[j], j), slice(self._reach[j], j + 1)
            stretch[before, j] = (stretch[before, before] + self._follows[before, j]).max(axis=1, initial=NEVER)
            rested[before, j] = (duty[before, before] + self._rests[before, j]).max(axis=1, initial=NEVER)
            stretch[j, j] = rested[j, j] = 0
            stretch[upto, j] += prices[j] + self._in_stretch[upto, j]
            duty[upto, j] = (rested[upto, upto] + stretch[upto, j]).max(axis=1) + self._in_shift[upto, j]

        def traced(first: int, last: int) -> Chain:
            chain = [last]
            while True:
                start = int((rested[first] + stretch[:, chain[-1]]).argmax())
                while chain[-1] != start:
                    chain.append(int((stretch[start] + self._follows[:, chain[-1]]).argmax()))
                if start == first:
                    return tuple(reversed(chain))
                chain.append(int((duty[first] + self._rests[:, start]).argmax()))

        values = duty.max(axis=1, initial=NEVER)
        ranked = [int(f) for f in np.argsort(-values, kind="stable") if values[f] > NEVER]
        # Spread over the day, since the best few are nearly the same duty.
        firsts = ranked[:: max(1, len(ranked) // _OFFERS)]
        return [(float(values[f]), traced(f, int(duty[f].argmax()))) for f in dict.fromkeys(ranked[:3] + firsts)]

    def every(self) -> Iterator[Chain]:
        stack: list[Chain] = [(i,) for i in self.own]
        while stack:
            yield (chain := stack.pop())
            stack += [(*chain, j) for j in self.own if j > chain[-1] and self.allows((*chain, j))]


def _gate(is_open: NDArray[np.bool_]) -> Values:
    return np.where(is_open, 0.0, NEVER)
