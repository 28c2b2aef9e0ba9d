"""Timetabled trains that break a rule whatever is shunted."""

from collections.abc import Iterator

from shuntbench.analysis.impossible.finding import Cause, Impossibility, about
from shuntbench.checking.drives import drives_of
from shuntbench.checking.driving import run_faults
from shuntbench.checking.findings import ConflictKind
from shuntbench.model.project import Project
from shuntbench.model.runs import Run, runs_of
from shuntbench.model.trains import Arrival, Passing
from shuntbench.model.wording import listing, metres


def _about_run(project: Project, run: Run, cause: Cause, place: str, text: str) -> Impossibility:
    event = run.event
    if isinstance(event, Arrival):
        message = f"{event.train}, arriving at {project.show_time(event.time)}, {text}"
        return about(project, cause, message, event.time, place, run.units(project))
    if isinstance(event, Passing):
        message = f"{event.train}, passing at {project.show_time(event.time)}, {text}"
        return about(project, cause, message, event.time, place)
    message = f"{event.train}, {'leaving' if event.leaves else 'due'} at {project.show_time(event.time)}, {text}"
    return about(project, cause, message, event.time, place, departures=[event.train])


def too_long(project: Project) -> Iterator[Impossibility]:
    timetable = project.timetable
    for run in runs_of(project).all():
        track = project.station[run.event.track]
        if not track.holds(run.profile.length) and not isinstance(run.event, Passing):
            text = f"is {metres(run.profile.length)} long, but {track.name} holds {metres(track.length)}"
            yield _about_run(project, run, Cause.TOO_LONG, track.name, text)
    for name in dict.fromkeys(stock.track for stock in timetable.stock):
        units = tuple(unit.id for stock in timetable.stock if stock.track == name for unit in stock.units)
        track, length = project.station[name], project.length(units)
        if not track.holds(length):
            message = f"the stock at the start on {name} is {metres(length)} long, but it holds {metres(track.length)}"
            yield about(project, Cause.TOO_LONG, message, timetable.start, name, units)


def barred_runs(project: Project) -> Iterator[Impossibility]:
    runs = runs_of(project)
    for run, kind, name, text in run_faults(project.station, runs):
        yield _about_run(project, run, Cause.CATENARY if kind is ConflictKind.CATENARY else Cause.ROUTE, name, text)
    for closure in project.timetable.closures:
        name, span = closure.element, f"from {project.show_time(closure.start)} until {project.show_time(closure.end)}"
        for hold in drives_of(runs).timetabled.between(name, closure.start, closure.end):
            assert isinstance(hold.by, Run)
            yield _about_run(project, hold.by, Cause.CLOSURE, name, f"needs {name}, which is closed {span}")


def mixed_types(project: Project) -> Iterator[Impossibility]:
    """Units of different types cannot be coupled, so such a train must come as it leaves."""
    for departure in project.timetable.departures:
        wanted = departure.subtypes
        types = {project.subtypes[name].type for name in wanted}
        if len(types) > 1 and not any(
            tuple(unit.subtype for unit in source.units[i : i + len(wanted)]) in (wanted, wanted[::-1])
            for source in project.timetable.sources
            for i in range(len(source.units))
        ):
            text = f"needs {'+'.join(wanted)}, but {listing(sorted(types))} do not couple"
            yield _about_run(project, runs_of(project).departures[departure.train], Cause.TYPES, departure.track, text)
