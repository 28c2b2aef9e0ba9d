"""Rules that one drive must keep by itself: a possible route, enough time, and catenary."""

from collections.abc import Iterator
from itertools import pairwise

from shuntbench.checking.findings import Problem
from shuntbench.checking.log import Log
from shuntbench.model.clock import show_duration, show_time
from shuntbench.model.plan import Move
from shuntbench.model.project import Project
from shuntbench.model.runs import Runs
from shuntbench.model.timing import Pace, longest_move
from shuntbench.model.wording import metres

_Fault = tuple[Problem, str, str]


def check_move(log: Log, move: Move) -> None:
    project = log.project
    pace = Pace.shunting(project.rules, project.build(move.units))
    faults = list(_route_faults(project, move, pace))
    if not any(kind is Problem.ROUTE for kind, _, _ in faults):
        faults += _time_faults(project, move, pace)
    if move.end - move.start > (longest := longest_move(project.rules)):
        faults.append((Problem.STANDING, move.track, f"is on its way for more than {show_duration(longest)}"))
    if pace.build.electric and (bare := next((n for n in move.route if not project.station[n].catenary), None)):
        faults.append((Problem.CATENARY, bare, f"is electric, but {bare} has no catenary"))
    for kind, element, text in faults:
        message = f"{log.name(move)}, moving at {show_time(move.start)}, {text}"
        log.add(kind, [move], element, (move.start, move.end), message)


def _route_faults(project: Project, move: Move, pace: Pace) -> Iterator[_Fault]:
    station, route = project.station, move.route
    for one, two in pairwise(route):
        if station[one].side_of(two) is None:
            yield Problem.ROUTE, two, f"jumps from {one} to {two}, which do not touch"
            return
    if not station[route[-1]].is_track:
        yield Problem.ROUTE, route[-1], f"ends on {route[-1]}, which is not a track"
    turns = station.reversals(route)
    for i in range(1, len(route) - 1):
        element = station[route[i]]
        if i not in turns:
            if route[i + 1] not in element.ways_on(route[i - 1]):
                yield Problem.ROUTE, element.name, f"has no way over {element.name} to {route[i + 1]}"
        elif not element.reverse:
            yield Problem.REVERSAL, element.name, f"may not reverse on {element.name}"
        elif not element.holds(pace.build.length):
            sizes = f"{metres(pace.build.length)} on {metres(element.length)}"
            yield Problem.REVERSAL, element.name, f"is too long to reverse on {element.name} ({sizes})"


def _time_faults(project: Project, move: Move, pace: Pace) -> Iterator[_Fault]:
    least = pace.steps(project.station, move.route, move.start)
    if least == move.steps:
        return
    if move.end < least[-1].leave:
        needed, given = least[-1].leave - move.start, move.end - move.start
        yield Problem.TIME, move.destination, f"needs {show_duration(needed)}, and has {needed - given} s too little"
    elif not pace.whole_route:
        for i, (step, fastest) in enumerate(zip(move.steps, least, strict=True)):
            j = min(i + 1, len(least) - 1)
            ahead, soonest = move.steps[j].enter, least[j].enter
            if ahead - step.enter < soonest - fastest.enter or step.leave - ahead < fastest.leave - soonest:
                yield Problem.TIME, step.element, f"has too little time on {step.element}"
                return


def check_timetabled_catenary(log: Log, runs: Runs) -> None:
    bare = {element.name for element in log.project.station.elements if not element.catenary}
    for run in runs.all() if bare else ():
        route = [run.event.track, *(step.element for step in run.steps)]
        if run.build.electric and (name := next((name for name in route if name in bare), None)):
            time = run.event.time
            message = f"{run.event.train} at {show_time(time)} is electric, but {name} has no catenary"
            log.add(Problem.CATENARY, [run], name, (time, time), message)
