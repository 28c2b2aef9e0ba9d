"""A change between two plans in the planner's words."""

from typing import NamedTuple

from shuntbench.checking.difference import Aspect, Decision, Kept, PlanChange
from shuntbench.model.plan import Activity, Match, Move, Service, Split
from shuntbench.model.project import Project
from shuntbench.model.wording import listing, metres


class ChangeText(NamedTuple):
    """The words for one change. `tracks` and `times` are where and when it happens, in either plan."""

    change: PlanChange
    sign: str
    what: str
    train: str
    before: str
    after: str
    tracks: tuple[str, ...]
    times: tuple[int, ...]


def sign_of(change: PlanChange) -> str:
    return "+" if change.before is None else "−" if change.after is None else "≠"


def place_of(project: Project, decision: Decision) -> tuple[tuple[str, int], ...]:
    """The track and time at which it starts and ends. Staying in the yard has none."""
    if isinstance(decision, Activity):
        last = decision.destination if isinstance(decision, Move) else decision.track
        return (decision.track, decision.start), (last, decision.end)
    if isinstance(decision, Kept):
        return ()
    departure = project.timetable.departure[decision.departure]
    return ((departure.track, departure.time),) * 2


def tell_change(before: Project, after: Project, change: PlanChange) -> ChangeText:
    sides = (before, change.before), (after, change.after)
    old, new = (_decision(project, decision, change) if decision else "" for project, decision in sides)
    places = [place for project, decision in sides if decision for place in place_of(project, decision)]
    noun = _noun(change.decisions[-1])
    if change.aspects == (Aspect.DEPARTURE,):
        what = "Other departure"
    elif change.aspects:
        what = f"{noun}: other {listing(change.aspects)}"
    else:
        what = f"{noun} {'added' if change.after else 'removed'}"
    train = (after if change.after else before).train_name(change.units)
    tracks, times = tuple(track for track, _ in places), tuple(time for _, time in places)
    return ChangeText(change, sign_of(change), what, train, old, new, tracks, times)


def _noun(decision: Decision) -> str:
    return type(decision).__name__ if isinstance(decision, Activity) else "Departure"


def _decision(project: Project, decision: Decision, change: PlanChange) -> str:
    """With as much detail as it takes to see the change."""
    aspects = change.aspects
    if isinstance(decision, Kept):
        return "stays in the yard"
    if isinstance(decision, Match):
        departure = project.timetable.departure[decision.departure]
        place = f", place {decision.place + 1}" * (Aspect.ORDER in aspects)
        return f"{project.show_time(departure.time)}  as {departure.train} from {departure.track}{place}"
    minutes = {one.start // 60 for one in change.decisions if isinstance(one, Activity)}
    exact = Aspect.TIME in aspects and len(minutes) == 1
    when = (
        project.show_time(decision.start, seconds=exact) + f" – {project.show_time(decision.end, seconds=True)}" * exact
    )
    order = f", as {'+'.join(decision.units)}" * (Aspect.ORDER in aspects)
    if isinstance(decision, Service):
        return f"{when}  {decision.service} on {decision.track}{order}"
    if not isinstance(decision, Move):
        parts = listing(map(project.train_name, decision.parts))
        return f"{when}  on {decision.track} {'into' if isinstance(decision, Split) else 'from'} {parts}{order}"
    if Aspect.ROUTE not in aspects:
        return f"{when}  {decision.track} → {decision.destination}{order}"
    station = project.station
    tracks = " → ".join(name for name in decision.route if station[name].is_track)
    return f"{when}  {tracks}, {metres(station.distance(decision.route, project.length(decision.units)))}{order}"
