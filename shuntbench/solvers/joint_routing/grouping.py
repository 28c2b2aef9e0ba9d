"""The speed-ups: shorter time windows, and the groups in which the moves are taken."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace

from shuntbench.solvers.joint_routing.problem import RoutingProblem, Task
from shuntbench.solvers.joint_routing.settings import GroupSelection, RoutingSettings, Sorting

_KEYS: dict[Sorting, Callable[[Task], int]] = {
    Sorting.RELEASE: lambda task: task.release,
    Sorting.RELEASE_BACKWARD: lambda task: -task.release,
    Sorting.DEADLINE: lambda task: task.deadline,
    Sorting.DEADLINE_BACKWARD: lambda task: -task.deadline,
    Sorting.WINDOW: lambda task: task.deadline - task.release,
    Sorting.LISTED: lambda _: 0,
}


def shortened(problem: RoutingProblem, longest: int) -> RoutingProblem:
    """A window keeps its start, unless the move already runs later: then it is laid around that move."""
    if not longest:
        return problem
    longest -= longest % problem.tick

    def shorten(task: Task) -> Task:
        last = max(task.release + longest, task.present.end if task.present else 0)
        if task.present and not problem.is_list:
            first = max(task.release, task.present.start - longest // 2)
            return replace(task, release=first, deadline=min(task.deadline, max(first + longest, task.present.end)))
        return replace(task, deadline=min(task.deadline, last))

    return replace(problem, tasks=tuple(map(shorten, problem.tasks)))


def groups(
    tasks: Sequence[Task], chosen: Collection[int], settings: RoutingSettings
) -> Iterator[tuple[list[int], list[int]]]:
    """Each group, and the further tasks that are solved with it but not kept. Earlier moves of a train come along."""
    key, forward = _KEYS[settings.sorting], "backward" not in settings.sorting
    # Trains released together are parked in the order of the list, so a backward sorting takes the last one first.
    left = sorted(chosen, key=lambda i: (key(tasks[i]), i if forward else -i))

    def with_earlier(some: list[int]) -> list[int]:
        for i in some:
            some += [before for before in tasks[i].after if before in left and before not in some]
        return some

    while left:
        group = with_earlier(_selected(tasks, left, settings))
        left = [i for i in left if i not in group]
        yield group, with_earlier(left[: settings.ahead])


def _selected(tasks: Sequence[Task], left: list[int], settings: RoutingSettings) -> list[int]:
    first, size = tasks[left[0]], settings.size
    near = [i for i in left if abs(tasks[i].release - first.release) <= settings.span]
    match settings.selection:
        case GroupSelection.ALL:
            return list(left)
        case GroupSelection.SPAN:
            return near
        case GroupSelection.SIZE:
            return left[:size]
        case GroupSelection.SPAN_AND_SIZE:
            return [i for i in left[:size] if i in near]
        case GroupSelection.SPAN_OR_SIZE:
            return list(dict.fromkeys(left[:size] + near))
        case GroupSelection.DESTINATION:
            return [i for i in left if tasks[i].destination == first.destination]
        case GroupSelection.ORIGIN:
            return [i for i in left if tasks[i].origin == first.origin]
        case GroupSelection.TIGHTEST:
            place = left.index(min(left, key=lambda i: tasks[i].deadline - tasks[i].release))
            return left[max(0, place - size) : place + size + 1]
