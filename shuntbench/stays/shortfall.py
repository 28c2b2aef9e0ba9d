"""Why a train has few stays, or none."""

from collections.abc import Iterator, Sequence
from itertools import islice

from shuntbench.checking.occupancy import LooseTrain
from shuntbench.model.clock import FOREVER, show_duration
from shuntbench.model.project import Project
from shuntbench.model.station import Side, Use
from shuntbench.model.timing import service_time, turn_time
from shuntbench.model.wording import listing, metres
from shuntbench.routing import obstacles
from shuntbench.routing.availability import Availability
from shuntbench.routing.berths import openings
from shuntbench.routing.router import Router
from shuntbench.routing.ways import ANY_EXIT, ANY_GATE, LONGEST_MOVE
from shuntbench.routing.windows import window
from shuntbench.stays.effort import Effort
from shuntbench.stays.goals import Meet, Park, departing
from shuntbench.stays.journeys import JourneySearch
from shuntbench.stays.lacking_units import lacking_units
from shuntbench.stays.matching import MatchOption
from shuntbench.stays.short_reversals import short_reversals
from shuntbench.stays.stay import Stay
from shuntbench.stays.subject import Subject

_CLAUSES = 4
_NO_ROUTE = "no route to "


def why_few(
    subject: Subject, availability: Availability, options: Sequence[MatchOption], stays: Sequence[Stay], effort: Effort
) -> str:
    project = subject.report.project
    if not options and not (subject.trains and subject.may_stay):
        return _no_match(project, subject)
    option = next((o for o in options if stays and o.departure.train == stays[0].departure), None)
    option = option or (options[0] if options and not stays else None)
    train = option.parts[0].source if option and subject.by_departure else subject.trains[0]
    name = option.departure.train if option else None
    goal = departing(project, option.departure) if option else Park()
    search = JourneySearch(availability.releasing(departure=name), train, goal, effort, name)
    used = {track for stay in stays for track in stay.tracks}
    clauses = [] if stays else list(islice(_dead_stops(search, train, option), 1))
    is_ruled_out = bool(clauses)
    clauses = clauses or list(islice(_places(search, train, used), _CLAUSES))
    if not stays and not is_ruled_out:
        platforms = (t.name for t in project.station.tracks if t.use is Use.PLATFORM)
        clauses += map(str, short_reversals(project, search.profile, train.track, platforms))
    if effort.cut_short:
        clauses.append("the search reached its limit, so more may exist")
    if clauses:
        return "; ".join(clauses)
    if stays:
        return "there is no other place for it"
    needs = f" get {listing(train.services_due)} and" * bool(train.services_due)
    if option is None:
        return f"the search found no track on which it can{needs} stay"
    others = [project.train_name(part.units) for part in option.parts if part.source.units != train.units]
    regroup = f" be coupled with {listing(others)} and" * bool(others) or " be split and" * bool(option.splits)
    return (
        f"the search found no time or room for it to{needs}{regroup} be ready as "
        f"{name} by {project.show_time(option.departure.time)}"
    )


def _no_match(project: Project, subject: Subject) -> str:
    matched = (project.departure_of.get(unit) for train in subject.trains for unit in train.units)
    if not (name := subject.departure or next(filter(None, matched), None)):
        again = min((project.returns[u] for u in subject.trains[0].units if u in project.returns), key=lambda a: a.time)
        fault = "it cannot stay" if subject.keep else "no departure can take it before that"
        return f"it comes again with {again.train} at {project.show_time(again.time)}, and {fault}"
    departure = project.timetable.departure[name]
    what = f"{departure.train} leaves at {project.show_time(departure.time)} as {'+'.join(departure.subtypes)}"
    lack = lacking_units(subject.report, departure)
    if subject.by_departure:
        return f"{what}, and {lack or 'the search found no way to put the units that are here together'}"
    train = subject.trains[0]
    has = f"{project.train_name(train.units)} ({'+'.join(project.composition(train.units))})"
    if train.ready > departure.time:
        return f"{what}, before {has} is free at {project.show_time(train.ready)}"
    if not set(departure.subtypes).intersection(project.composition(train.units)):
        return f"{what}, which has no place for {has}"
    return f"{what}, and {lack}" if lack else f"{what}, and the search found no way to make that up with {has}"


def _dead_stops(search: JourneySearch, train: LooseTrain, option: MatchOption | None) -> Iterator[str]:
    """Causes that rule out every stay at once."""
    project, goal, berth = search.project, search.goal, search.start.berth
    name, blocked = project.train_name(train.units), search.router.reach.barred
    if reason := obstacles.unfit(project, search.profile, train.track):
        yield reason
    for service in train.services_due:
        if service not in project.station.services:
            yield f"no track offers '{service}'"
    if isinstance(goal, Meet) and option:
        if reason := obstacles.unfit(project, goal.profile, goal.track):
            yield reason
        if goal.track in blocked and goal.track != train.track:
            yield f"you have blocked {goal.track}, from which {option.departure.train} leaves"
        if train.track != goal.track and (
            reason := obstacles.no_route(project, search.profile, blocked, train.track, goal.track)
        ):
            yield reason
        turn, has = turn_time(project.rules, goal.profile, train.entry, goal.side), goal.until - train.entry.time
        if train.track == goal.track and 0 <= has < turn and train.units[0] not in option.departure.fixed:
            yield f"{name} needs {turn} s to turn on {train.track}, and has {has} s until {option.departure.train}"
        work = sum(service_time(project.rules, s, train.needs) for s in train.services_due)
        if work and train.ready + work + 2 * project.rules.least_stand > goal.until:
            leaving = f"{option.departure.train} leaves at {project.show_time(goal.until)}"
            yield f"{listing(train.services_due)} takes {show_duration(work)}, too long before {leaving}"
    if not search.exits(search.start):
        if blockers := [
            stand for side in Side for stand in berth.beside(side) if stand.start <= train.ready < stand.end
        ]:
            yield f"{name} cannot get out: {obstacles.blocked_by(project, train.track, blockers)}"
        if berth.cause:
            yield f"{name} has no time to get away: {obstacles.describe(project, train.track, berth.cause)}"
    if isinstance(goal, Meet) and not any(gate.entries for gate in search.gates.values()):
        time = goal.until - project.rules.least_stand - 1
        for opening in openings(search.availability, goal.track, goal.side or Side.A, search.profile, time, time):
            if opening.berth.cause:
                yield obstacles.describe(project, goal.track, opening.berth.cause)


def _places(search: JourneySearch, train: LooseTrain, used: set[str]) -> Iterator[str]:
    """What is wrong with each siding that no stay uses; without any stay, the service tracks come first."""
    station, profile = search.project.station, search.profile
    tracks = [t for t in station.tracks if t.use is Use.SIDING]
    hosts = [t for t in station.tracks if set(station.services_on(t.name)) & set(train.services_due)]
    tracks = [t for t in (hosts if hosts and not used else tracks) if t.name not in used | {train.track}]
    if short := [t.name for t in tracks if not t.holds(profile.length)]:
        which = listing(short[:5]) if len(short) <= 5 else f"{len(short)} sidings"
        yield f"{which} cannot hold {metres(profile.length)}"
    fitting = [t.name for t in tracks if t.holds(profile.length)]
    if bare := [name for name in fitting if profile.electric and not station[name].catenary]:
        yield f"there is no catenary on {listing(bare)}"
    if by_type := [name for name in fitting if name in station.barred_for(profile.types)]:
        yield f"its type is barred from {listing(by_type)}"
    barred = search.router.reach.barred
    if blocked := [name for name in fitting if name in barred and name not in (*bare, *by_type)]:
        yield f"you have blocked {listing(blocked)}"
    near = sorted(
        (name for name in fitting if name not in barred), key=lambda n: search.router.reach.cost(n, train.track)
    )
    # One busy throat often cuts off many sidings, which then share a clause.
    alike: dict[tuple[str, str], list[str]] = {}
    for name in near[:_CLAUSES]:
        if clause := _place(search, train, name):
            shared = clause.startswith(f"{_NO_ROUTE}{name} ")
            key = (_NO_ROUTE, clause.removeprefix(_NO_ROUTE + name)) if shared else (clause, "")
            alike.setdefault(key, []).extend([name] * shared)
    yield from (head + listing(names, "or") + tail for (head, tail), names in alike.items())


def _place(search: JourneySearch, train: LooseTrain, track: str) -> str | None:
    project, goal, profile = search.project, search.goal, search.profile
    blocked = frozenset(name for name in search.router.reach.barred if project.station[name].catenary)
    if reason := obstacles.no_route(project, profile, blocked, train.track, track):
        return reason
    empty = Router(project, profile, blocked)
    way = empty.best(train.track, ANY_EXIT, track, ANY_GATE)
    assert way
    exits = search.exits(search.start)
    start = min((times[0][0] for times in exits.values()), default=train.ready)
    side, entry = project.station.side(track, way.route[-2]), start + way.entry
    berth = next(openings(search.availability, track, side, profile, entry, entry)).berth
    leaves = goal.until - way.duration if isinstance(goal, Meet) else FOREVER
    if berth.deadline < leaves and berth.cause:
        return obstacles.describe(project, track, berth.cause)
    if blockers := [stand for stand in berth.beside(side) if stand.start < leaves < stand.end]:
        return obstacles.blocked_by(project, track, blockers)
    if not search.router.best(train.track, exits, track, ANY_GATE):
        cause = obstacles.first_obstacle(search.router, way, start)
        return f"{_NO_ROUTE}{track} is free in time" + (f" ({cause})" if cause else "")
    if isinstance(goal, Meet) and track != goal.track:
        last = dict.fromkeys(Side, window(goal.until - 2 * LONGEST_MOVE, goal.until))
        if not search.router.best(track, last, goal.track, search.gates):
            return f"no route from {track} to {goal.track} is free in time for {project.show_time(goal.until)}"
    return None
