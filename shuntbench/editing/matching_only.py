"""Changing the matching alone, for trains that have no moves yet."""

from collections.abc import Sequence

from shuntbench.editing.edit import Edit, edit_of, named
from shuntbench.editing.rematching import rematch, seatings
from shuntbench.model.errors import InputError
from shuntbench.model.plan import Match, Units
from shuntbench.model.project import Project


def is_only_matched(project: Project, units: Sequence[str]) -> bool:
    """Whether these units have a match but nothing else, as between the planning steps."""
    return any(match.unit in units for match in project.plan.matches) and not project.plan.of_units(units)


def reseat(project: Project, trains: Sequence[Units], name: str, place: int | None = None) -> Edit:
    """Into the departure, at `place` if that is given. Whoever sat there gets the places that fall free.

    If one of the trains has moves, these are mended too.
    """
    timetable, units = project.timetable, tuple(unit for train in trains for unit in train)
    departure, names = timetable.departure[name], named(project, trains)

    def comes(unit: str) -> int:
        return timetable.time_of(timetable.source_of[unit])

    if (last := max(map(comes, units))) > departure.time:
        raise InputError(f"{names} comes at {project.show_time(last)}, after {name} has left")
    options = sorted(seatings(project, trains, departure), key=lambda seats: all(m.place != place for m in seats))
    rivals = [u for m in (options or [()])[0] if (u := project.matching[name][m.place]) and u not in units]
    if not options or project.plan.of_units([*units, *rivals]) or not timetable.fixed_units.keys().isdisjoint(units):
        return rematch(project, trains, name)
    taken = {(m.departure, m.place) for m in options[0]}
    free = [m for m in project.plan.matches if m.unit in units and (m.departure, m.place) not in taken]
    free.sort(key=lambda match: (match.departure, match.place))
    swapped = []
    for rival in rivals:
        for seat in free:
            alike = project.composition([rival]) == project.composition([seat.unit])
            if alike and comes(rival) <= timetable.departure[seat.departure].time:
                free.remove(seat)
                swapped.append(Match(rival, seat.departure, seat.place))
                break
    plan = project.plan.unmatched([*units, *rivals]).adding((), (*options[0], *swapped))
    fate = f"takes {swapped[0].departure}" if rivals and len(swapped) == len(rivals) else "needs another departure"
    note = f"{project.train_name(rivals)} {fate}" if rivals else ""
    return edit_of(project, plan, f"Match {names} to {name}", units, note)


def unseat(project: Project, trains: Sequence[Units]) -> Edit:
    """Unlike leaving a train in the yard, this does not settle where it stays."""
    units = [unit for train in trains for unit in train]
    return edit_of(project, project.plan.unmatched(units), f"Take {named(project, trains)} out of its departure", units)
