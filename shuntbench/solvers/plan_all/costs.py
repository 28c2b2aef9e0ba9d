"""What each action costs under the planner's aims. Costs are counted in moves."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Callable
from enum import StrEnum

from shuntbench.model.aims import MOVE, Aims
from shuntbench.model.clock import FOREVER
from shuntbench.model.intentions import PARKING_TIME
from shuntbench.model.project import Project
from shuntbench.solvers.plan_all.likeness import Likeness
from shuntbench.solvers.plan_all.records import Operation, OperationKind, TimedRoute, YardTrain
from shuntbench.solvers.plan_all.tracks import TrackState

HOUR = 3600
PLATFORM_GRACE = 900
"""Seconds that a train may stand on a platform at no cost."""
_WAITING = 0.15
LATE_SHARE = 0.23
"""Of the arrivals, those that are late by more than a minute, as the test against random delays has it by default."""
MOVE_TO_MOVE = 0.25
"""How likely it is that a move is late, and that the next one hands this on to a departure."""


class Aim(StrEnum):
    """Each is named as the breakdown of a plan's cost shows it."""

    MOVES = "Moves"
    REGROUPING = "Splits and couplings"
    REVERSALS = "Reversals"
    DISTANCE = "Kilometres"
    SKIPPED = "Optional services left out"
    PLATFORM = "Hours on busy platforms"
    SERVICE_TRACK = "Hours on service tracks that others need"
    MIXED = "Pairs of unlike units on a siding"
    BROKEN = "Couplings on the departure track"
    UNWANTED = "Stands on unwanted tracks"
    MARGIN = "Departures short of margin"
    LATENESS = "Departures expected to be made late"
    PEOPLE = "People"
    WALKING = "Hours of walking"
    CHANGES = "Changes"


Amount = Callable[[Operation], float]


def weights_of(project: Project, aims: Aims) -> dict[Aim, float]:
    wishes = project.preferences
    per_metre = 1 / max(wishes.move_weight, 1)
    points = {
        Aim.MOVES: MOVE,
        Aim.REGROUPING: aims.regrouping,
        Aim.REVERSALS: aims.reversal,
        Aim.DISTANCE: aims.distance,
        Aim.SKIPPED: aims.skipped_service,
        Aim.PLATFORM: aims.platform,
        Aim.SERVICE_TRACK: aims.service_track,
        Aim.MIXED: aims.tidiness * wishes.mixed_weight * per_metre,
        Aim.BROKEN: aims.tidiness * wishes.broken_weight * per_metre,
        Aim.UNWANTED: MOVE * wishes.unwanted_weight * per_metre * bool(wishes.unwanted_tracks),
        Aim.MARGIN: aims.short_margin * bool(aims.margin),
        Aim.LATENESS: aims.lateness,
        Aim.PEOPLE: aims.person,
        Aim.WALKING: aims.walking,
        Aim.CHANGES: aims.likeness,
    }
    return {aim: value / MOVE for aim, value in points.items()}


class Costs:
    def __init__(self, project: Project, aims: Aims, likeness: Likeness) -> None:
        self._project, self.likeness, self.margin = project, likeness, 60 * aims.margin
        self.weights = weights = weights_of(project, aims)
        self.regrouping, self.platform = weights[Aim.REGROUPING], weights[Aim.PLATFORM]
        self.short_margin, self.lateness = weights[Aim.MARGIN], weights[Aim.LATENESS] * LATE_SHARE
        self.person, self.walking, self.change = weights[Aim.PEOPLE], weights[Aim.WALKING] / HOUR, weights[Aim.CHANGES]
        self.nearness, self.mixing = self.lateness * MOVE_TO_MOVE, weights[Aim.MIXED]
        self.counts_delays = bool(self.lateness)
        self._reversal, self._metre = weights[Aim.REVERSALS], weights[Aim.DISTANCE] / 1000
        self._unwanted = frozenset(project.preferences.unwanted_tracks)
        standing = {Aim.PLATFORM: self._on_a_platform, Aim.SERVICE_TRACK: self._on_a_service_track}
        regrouping: dict[Aim, Amount] = {Aim.REGROUPING: _once}
        moving = {Aim.MOVES: _once, Aim.REVERSALS: _reversals, Aim.DISTANCE: _kilometres, Aim.LATENESS: _lateness}
        self.amounts: dict[OperationKind, dict[Aim, Amount]] = {
            OperationKind.MOVE: {**moving, **standing, Aim.UNWANTED: self._onto_unwanted},
            OperationKind.SPLIT: regrouping,
            OperationKind.COUPLING: regrouping,
            OperationKind.SERVICE: {},
            OperationKind.DEPARTURE: {**standing, Aim.LATENESS: _lateness, Aim.MARGIN: self._lack_of_margin},
            OperationKind.KEEPING: {**standing, Aim.SKIPPED: _skipped},
        }
        self.amounts[OperationKind.DEPARTURE] |= {Aim.BROKEN: _is_broken, Aim.SKIPPED: _skipped}
        self.amounts = {kind: {**own, Aim.CHANGES: likeness.change} for kind, own in self.amounts.items()}
        self._terms = [[(weights[a], f) for a, f in self.amounts[kind].items() if weights[a]] for kind in OperationKind]

    def of(self, action: Operation) -> float:
        cost = 0.0
        for weight, amount in self._terms[action.kind]:
            cost += weight * amount(action)
        return cost

    def of_route(self, route: TimedRoute) -> float:
        return self.of_driving(route.reversals, route.distance)

    def of_driving(self, reversals: int, metres: float) -> float:
        return 1 + self._reversal * reversals + self._metre * metres

    def of_standing(self, track: TrackState, since: int, until: int) -> float:
        """About what it costs to be brought to a track and to stand there."""
        cost = self.weights[Aim.UNWANTED] * (track.name in self._unwanted)
        if track.is_platform:
            return cost + self.platform * busy_hours(track, since, until)
        return cost + self.weights[Aim.SERVICE_TRACK] * _hours_in_need(track, since, until) if track.needed_at else cost

    def _until(self, action: Operation) -> int:
        stays = action.kind is OperationKind.KEEPING or (action.target and not action.target.side)
        return max(self._project.timetable.end, action.start) if stays else action.start

    def _on_a_platform(self, action: Operation) -> float:
        """The timetable's own stands are no fault of the plan."""
        train = action.before[0]
        if not train.track.is_platform:
            return 0
        since = planned_since(self._project, train) if action.target else train.came
        return busy_hours(train.track, since, self._until(action))

    def _on_a_service_track(self, action: Operation) -> float:
        train = action.before[0]
        return _hours_in_need(train.track, train.ready, self._until(action)) if train.track.needed_at else 0

    def _onto_unwanted(self, action: Operation) -> float:
        return action.destination in self._unwanted

    def _lack_of_margin(self, action: Operation) -> float:
        """From 1 without any margin to 0 with all that is wanted."""
        return max(0.0, 1 - action.slack / self.margin) if self.margin else 0


def planned_since(project: Project, train: YardTrain) -> int:
    """When the first of a departing train's units came, of those that do more than call."""
    pairs = zip(train.units, train.entries, strict=True)
    times = (entry.time for unit, entry in pairs if not project.only_calls(unit, train.track.name, entry))
    return max(min(times, default=FOREVER), project.timetable.start)


def busy_hours(platform: TrackState, since: int, until: int) -> float:
    """On a platform that other trains use meanwhile. A train that is not parked there only counts in part."""
    if until - since <= PLATFORM_GRACE or bisect_right(platform.used_at, since) >= bisect_left(platform.used_at, until):
        return 0
    return (until - since if until - since > PARKING_TIME else _WAITING * (until - since - PLATFORM_GRACE)) / HOUR


def _hours_in_need(track: TrackState, since: int, until: int) -> float:
    """From when the first other train comes that needs it."""
    place = bisect_right(track.needed_at, since)
    return max(0, until - track.needed_at[place]) / HOUR if place < len(track.needed_at) else 0


def mixed_pairs(train: YardTrain) -> int:
    """With the units whose stand there is planned to its end. A short wait does not count."""
    pairs = 0
    for own in train.places if train.track.is_siding else ():
        for other in train.track.planned:
            if other.closed and other.subtype is not own.subtype and other not in train.places:
                pairs += min(own.until, other.until) - max(own.since, other.since) > PARKING_TIME
    return pairs


def _once(_: Operation) -> float:
    return 1


def _reversals(action: Operation) -> float:
    return action.route.reversals if action.route else 0


def _kilometres(action: Operation) -> float:
    return action.route.distance / 1000 if action.route else 0


def _lateness(action: Operation) -> float:
    return LATE_SHARE * action.risk


def _skipped(action: Operation) -> float:
    return len(action.before[0].due)


def _is_broken(action: Operation) -> float:
    """Whether two trains are brought to the platform apart. One that is added to a calling train has no choice."""
    train = action.before[0]
    return max(len({entry.time for entry in train.entries if entry.shunted}) - 1, 0)
