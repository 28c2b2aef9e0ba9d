"""Where an alternative takes its trains and when, and which parts of that the others share."""

from collections.abc import Iterator, Sequence
from enum import Enum, auto
from itertools import pairwise
from typing import NamedTuple

from shuntbench.checking.checker import Report
from shuntbench.model.plan import Move, Service, Split, Step, Units
from shuntbench.model.project import Project

Rail = frozenset[str]
"""One element, or the joint between two."""


class IntervalKind(Enum):
    """In the order of painting."""

    STAND = auto()
    PASS = auto()
    SERVICE = auto()
    REGROUP = auto()
    MOVE = auto()


class CourseInterval(NamedTuple):
    """A stretch of time. `where` is the track, or the whole route of a move; `label` is what the strip prints."""

    doing: IntervalKind
    where: tuple[str, ...]
    start: int
    end: int
    label: str


class CourseLane(NamedTuple):
    """Units that do everything together. A bare route has a lane without units."""

    units: Units
    blocks: tuple[CourseInterval, ...]


class Course(NamedTuple):
    routes: tuple[tuple[str, ...], ...]
    lanes: tuple[CourseLane, ...]

    @property
    def blocks(self) -> list[CourseInterval]:
        return [block for lane in self.lanes for block in lane.blocks]

    @property
    def stops(self) -> frozenset[str]:
        """The tracks on which its trains stand."""
        ends = (end for route in self.routes for end in (route[0], route[-1]))
        return frozenset((*ends, *(block.where[0] for block in self.blocks if block.doing is IntervalKind.STAND)))

    @property
    def rails(self) -> frozenset[Rail]:
        elements = self.stops.union(*self.routes)
        joints = (frozenset(pair) for route in self.routes for pair in pairwise(route))
        return frozenset((*(frozenset([name]) for name in elements), *joints))


def route_course(project: Project, steps: tuple[Step, ...], units: Units) -> Course:
    """The lane follows the head of the train from track to track."""
    ends = [step.enter for step in steps[1:]] + [steps[-1].leave]
    blocks = [CourseInterval(IntervalKind.PASS, (), steps[0].enter, ends[-1], "")]
    for step, end in zip(steps, ends, strict=True):
        if project.station[step.element].is_track:
            blocks.append(CourseInterval(IntervalKind.PASS, (step.element,), step.enter, end, step.element))
    return Course((tuple(step.element for step in steps),), (CourseLane(units, tuple(blocks)),))


def plan_course(report: Report, units: Units) -> Course:
    """All that these units do in the plan."""
    together: dict[tuple[CourseInterval, ...], Units] = {}
    for unit in units:
        blocks = tuple(sorted(_blocks(report, unit), key=lambda block: (block.doing.value, block.start)))
        together[blocks] = (*together.get(blocks, ()), unit)
    routes = tuple(move.route for move in report.project.plan.moves if not set(units).isdisjoint(move.units))
    return Course(routes, tuple(CourseLane(its, blocks) for blocks, its in together.items()))


def _blocks(report: Report, unit: str) -> Iterator[CourseInterval]:
    project = report.project
    stands: list[CourseInterval] = []
    for stand in sorted((s for s in report.occupancy.all_stands() if unit in s.units), key=lambda s: s.start):
        end = max(project.timetable.end, stand.start + 1800) if stand.open else stand.end
        # A split or coupling ends a stand, but the unit stays where it is.
        goes_on = stands and stands[-1].label == stand.track and stands[-1].end == stand.start
        stands.append(
            CourseInterval(
                IntervalKind.STAND, (stand.track,), stands.pop().start if goes_on else stand.start, end, stand.track
            )
        )
    yield from stands
    for activity in (activity for activity in project.plan.activities if unit in activity.units):
        times, track = (activity.start, activity.end), (activity.track,)
        if isinstance(activity, Move):
            yield CourseInterval(
                IntervalKind.MOVE, activity.route, *times, f"{activity.track} → {activity.destination}"
            )
        elif isinstance(activity, Service):
            yield CourseInterval(IntervalKind.SERVICE, track, *times, activity.service)
        else:
            yield CourseInterval(
                IntervalKind.REGROUP, track, *times, "split" if isinstance(activity, Split) else "coupling"
            )


class SharedParts:
    """What all these courses have."""

    def __init__(self, courses: Sequence[Course]) -> None:
        self._courses = courses
        self.rails = frozenset.intersection(*(course.rails for course in courses))
        self.stops = frozenset.intersection(*(course.stops for course in courses))

    def spans(self, lane: CourseLane, block: CourseInterval) -> list[tuple[int, int]]:
        """The parts of a block during which these units do the same in every course."""
        spans = [(block.start, block.end)]
        for course in self._courses:
            lanes = [other for other in course.lanes if not lane.units or lane.units[0] in other.units]
            like = [b for other in lanes for b in other.blocks if (b.doing, b.where) == (block.doing, block.where)]
            if block.doing is IntervalKind.PASS:
                # One detour delays all that follows; it is the detour that should stand out.
                spans = spans if like else []
            elif block not in like:
                cuts = ((max(start, b.start), min(end, b.end)) for start, end in spans for b in like)
                spans = [(start, end) for start, end in cuts if start < end]
        return spans
