"""The schedule of a list of movements as JSON: for each row, counted from 1, the elements of its route with times."""

from collections.abc import Mapping
from itertools import pairwise, takewhile
from pathlib import Path
from typing import Any

from shuntbench.formats.files import at, parse_json, read_text
from shuntbench.model.clock import DAY, MAX_DAYS
from shuntbench.model.errors import InputError
from shuntbench.model.plan import Move, Step
from shuntbench.model.project import Project
from shuntbench.model.timing import Pace

Route = list[tuple[str, int]]


def schedule_of(project: Project) -> list[dict[str, Any]]:
    moves = project.movements.moves_in(project.plan)
    routes = {row: [{"element": s.element, "enter": s.enter} for s in move.steps] for row, move in moves.items()}
    return [{"row": row + 1, "route": routes.get(row)} for row in range(len(project.movements.rows))]


def with_schedule(project: Project, path: Path) -> Project:
    """With the moves of an earlier schedule. The list may have gained rows at its end since."""
    text, rows = read_text(path), project.movements.rows
    routes: dict[int, Route] = {}
    with at(path):
        entries = parse_json(text).get("movements")
        if not isinstance(entries, list):
            raise InputError("is not a schedule: it has no list of 'movements'")
    for place, entry in enumerate(entries, 1):
        with at(f"{path}, movement {place}"):
            row = entry.get("row") if isinstance(entry, dict) else None
            if type(row) is not int or not 1 <= row <= len(rows) or row - 1 in routes:
                raise InputError(f"its 'row' must be a number from 1 to {len(rows)} that no other has")
            routes[row - 1] = route = _route(project, entry.get("route"))
            if route and (route[0][0], route[-1][0]) != (ends := (rows[row - 1].origin, rows[row - 1].destination)):
                raise InputError(
                    f"row {row} goes from {ends[0]} to {ends[1]}; add new movements at the end of the list"
                )
    return _with_routes(project, routes)


def _route(project: Project, steps: object) -> Route:
    if steps is None:
        return []
    if not isinstance(steps, list) or len(steps) < 2:
        raise InputError("its 'route' must be null, or a list of two or more elements")
    route = []
    for step in steps:
        name, time = (step.get("element"), step.get("enter")) if isinstance(step, dict) else (None, None)
        if not isinstance(name, str) or type(time) is not int or not 0 <= time <= (MAX_DAYS + 1) * DAY:
            raise InputError("each step needs an 'element', and an 'enter' in whole seconds")
        route.append((project.station.element(name).name, time))
    for (one, first), (two, second) in pairwise(route):
        if project.station[one].side_of(two) is None or second < first:
            raise InputError(f"a train cannot go from {one} to {two} as this route says")
    return route


def carried_from(earlier: Project, project: Project) -> Project:
    """With the moves that `earlier` has for the same movements of the same trains."""
    moves, listed = earlier.movements.moves_in(earlier.plan), project.movements
    routes = {
        row: [(step.element, step.enter) for step in move.steps]
        for unit, rows in listed.by_unit.items()
        for row, old in zip(rows, earlier.movements.by_unit.get(unit, ()), strict=False)
        if (move := moves.get(old))
        and (move.track, move.destination) == (listed.rows[row].origin, listed.rows[row].destination)
    }
    return _with_routes(project, routes)


def _with_routes(project: Project, routes: Mapping[int, Route]) -> Project:
    moves = []
    for unit, rows in project.movements.by_unit.items():
        pace = Pace.shunting(project.rules, project.profile((unit,)))
        for row in takewhile(routes.get, rows):
            (track, there), pairs = routes[row][-1], pairwise(routes[row])
            steps = [Step(name, enter, ahead + pace.clear) for (name, enter), (_, ahead) in pairs]
            moves.append(Move((unit,), (*steps, Step(track, there, there + pace.pull_in(project.station[track])))))
    return project.with_plan(project.plan.with_activities(moves))
