"""Rules that one drive must keep by itself: a possible route, enough time but not too much, and catenary."""

from collections.abc import Iterator
from itertools import pairwise

from shuntbench.checking.findings import ConflictKind
from shuntbench.checking.halts import Halts, halts_of
from shuntbench.checking.log import Log
from shuntbench.checking.occupancy import Stand
from shuntbench.checking.unit_types import first_barred
from shuntbench.model.clock import show_duration
from shuntbench.model.loops import meets_own_tail
from shuntbench.model.memo import by_identity
from shuntbench.model.plan import Move, Step
from shuntbench.model.project import Project
from shuntbench.model.runs import Run, Runs
from shuntbench.model.station import Station
from shuntbench.model.timing import LONGEST_HALT, Pace, TrainProfile
from shuntbench.model.wording import metres

_Fault = tuple[ConflictKind, str, str]


def check_move(log: Log, move: Move) -> tuple[Stand, ...]:
    """Returns where the train stands on its way."""
    project, halts = log.project, Halts()
    pace = Pace.shunting(project.rules, project.profile(move.units))
    faults = list(_route_faults(project, move, pace))
    if not any(kind is ConflictKind.ROUTE for kind, _, _ in faults):
        least = pace.steps(project.station, move.route, move.start)
        faults += _time_faults(move, least, pace)
        # A train of a list of movements may stand on any track.
        if not project.listed_movements(move.units):
            halts = halts_of(project, move, least)
    if halts.seconds > LONGEST_HALT:
        text = f"waits or crawls for {show_duration(halts.seconds)} on {halts.on}, where it may not stand"
        faults.append((ConflictKind.STANDING, halts.on, text))
    elif move.end - move.start > (longest := project.longest_move):
        faults.append((ConflictKind.STANDING, move.track, f"is on its way for more than {show_duration(longest)}"))
    if pace.profile.electric and (bare := next((n for n in move.route if not project.station[n].catenary), None)):
        faults.append((ConflictKind.CATENARY, bare, f"is electric, but {bare} has no catenary"))
    if barred := first_barred(project.station, pace.profile, move.route[1:]):
        faults.append((ConflictKind.UNIT_TYPE, *barred))
    for kind, element, text in faults:
        message = f"{log.name(move)}, moving at {project.show_time(move.start)}, {text}"
        log.add(kind, [move], element, (move.start, move.end), message)
    return halts.stands


def _route_faults(project: Project, move: Move, pace: Pace) -> Iterator[_Fault]:
    station, route = project.station, move.route
    for one, two in pairwise(route):
        if station[one].side_of(two) is None:
            yield ConflictKind.ROUTE, two, f"jumps from {one} to {two}, which do not touch"
            return
    if not station[route[-1]].is_track:
        yield ConflictKind.ROUTE, route[-1], f"ends on {route[-1]}, which is not a track"
    if met := meets_own_tail(station, route, pace.profile.length):
        yield ConflictKind.ROUTE, met, _too_long_for_loop(pace.profile, met)
    turns = station.reversals(route)
    for i in range(1, len(route) - 1):
        element = station[route[i]]
        if i not in turns:
            if route[i + 1] not in element.ways_on(route[i - 1]):
                yield ConflictKind.ROUTE, element.name, f"has no way over {element.name} to {route[i + 1]}"
        elif not element.reverse:
            yield ConflictKind.REVERSAL, element.name, f"may not reverse on {element.name}"
        elif not element.holds(pace.profile.length):
            sizes = f"{metres(pace.profile.length)} on {metres(element.length)}"
            yield ConflictKind.REVERSAL, element.name, f"is too long to reverse on {element.name} ({sizes})"


def _too_long_for_loop(profile: TrainProfile, element: str) -> str:
    return f"is {metres(profile.length)} long, and would meet its own tail on {element}"


def _time_faults(move: Move, least: tuple[Step, ...], pace: Pace) -> Iterator[_Fault]:
    if least == move.steps:
        return
    if move.end < least[-1].leave:
        needed, given = least[-1].leave - move.start, move.end - move.start
        yield (
            ConflictKind.TIME,
            move.destination,
            f"needs {show_duration(needed)}, and has {needed - given} s too little",
        )
    elif not pace.whole_route:
        for i, (step, fastest) in enumerate(zip(move.steps, least, strict=True)):
            j = min(i + 1, len(least) - 1)
            ahead, soonest = move.steps[j].enter, least[j].enter
            if ahead - step.enter < soonest - fastest.enter or step.leave - ahead < fastest.leave - soonest:
                yield ConflictKind.TIME, step.element, f"has too little time on {step.element}"
                return


def check_timetabled(log: Log, runs: Runs) -> None:
    for run, kind, element, text in run_faults(log.project.station, runs):
        time = run.event.time
        log.add(kind, [run], element, (time, time), f"{run.event.train} at {log.project.show_time(time)} {text}")


@by_identity(4)
def run_faults(station: Station, runs: Runs) -> list[tuple[Run, ConflictKind, str, str]]:
    """Where a timetabled train cannot take its own route."""
    bare = {element.name for element in station.elements if not element.catenary}
    faults = []
    for run in runs.all():
        route = tuple([step.element for step in run.steps])
        if run.profile.electric and (name := next((name for name in (run.event.track, *route) if name in bare), None)):
            faults.append((run, ConflictKind.CATENARY, name, f"is electric, but {name} has no catenary"))
        if barred := first_barred(station, run.profile, (run.event.track, *route)):
            faults.append((run, ConflictKind.UNIT_TYPE, *barred))
        if met := meets_own_tail(station, route, run.profile.length):
            faults.append((run, ConflictKind.ROUTE, met, _too_long_for_loop(run.profile, met)))
    return faults
