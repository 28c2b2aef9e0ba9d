"""The actions of a Robust-Rail plan, read alike from every dialect and both plan types."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from shuntbench.formats.files import at
from shuntbench.formats.robust_rail.location import Location
from shuntbench.formats.robust_rail.record import Record
from shuntbench.model.errors import InputError, refuse_repeats, unknown
from shuntbench.model.plan import Units
from shuntbench.model.project import Project

ARRIVE, EXIT, MOVE, REVERSE, SPLIT, COMBINE, WAIT = "Arrive", "Exit", "Move", "Reverse", "Split", "Combine", "Wait"
SERVICE = "Service"
_KINDS = {kind: kind for kind in (ARRIVE, EXIT, MOVE, REVERSE, SPLIT, COMBINE, WAIT)} | {
    "StandIn": ARRIVE,
    "StandOut": EXIT,
    "Walking": REVERSE,
    "BeginMove": WAIT,
    "EndMove": WAIT,
    "Break": WAIT,
}
_PLACED = (SERVICE, SPLIT, COMBINE)


@dataclass(frozen=True)
class Action:
    """`path` is the route of a move, or the track of other work if the file names it.

    `train` and `children` are the file's own numbers. Only the evaluator's plan type names the `part` that a split
    detaches or a coupling joins.
    """

    record: Record
    kind: str
    start: int
    end: int
    units: Units
    path: tuple[str, ...] = ()
    service: str = ""
    train: str = ""
    children: tuple[str, ...] = ()
    part: Units = ()


def read_actions(top: Record, location: Location, project: Project) -> list[Action]:
    """In the order in which they happen."""
    top.schema_version()
    plan = top.record("plan") if top.has("plan") else top
    name = _namer(plan, location)
    actions = []
    for record in plan.records("actions"):
        action = _evaluator_action(record, name) if top.has("plan") else _solver_action(record, name)
        with at(record):
            _validate(action, project)
        actions.append(action)
    return sorted(actions, key=lambda action: (action.start, action.kind != ARRIVE, action.end))


def _namer(plan: Record, location: Location) -> Callable[[int], str]:
    """A plan that lists its track parts says itself what its numbers mean."""
    own = {part.integer("id"): part.text("name") for part in plan.records("trackParts") if part.text("name")}
    return lambda part: own.get(part) or location.name(part)


def _kind(task: Record) -> tuple[str, str]:
    if service := task.text("other"):
        return SERVICE, service
    # Protobuf leaves out the first value of an enumeration, which is Move.
    name = task.text("predefined") or MOVE
    if name not in _KINDS:
        raise InputError(f"{task}: {unknown('task type', name, _KINDS)}")
    return _KINDS[name], ""


def _solver_action(record: Record, name: Callable[[int], str]) -> Action:
    if not record.has("taskType"):
        raise InputError(f"{record}: it has no 'taskType'")
    (kind, service), train = _kind(record.record("taskType")), record.record("shuntingUnit")
    units = train.texts("memberIDs") or [member.text("id") for member in train.records("members")]
    parts = [record.integer("location")] if kind in (MOVE, *_PLACED) else []
    if kind == MOVE:
        tracks = (r for r in record.records("resources") if r.text("kind") != "facility" and not r.has("facilityId"))
        parts += [resource.integer("trackPartId", "id") for resource in tracks]
    times = record.integer("startTime"), record.integer("endTime")
    with at(record):
        path = tuple(map(name, parts))
    return Action(record, kind, *times, tuple(units), path, service, train.text("id"), tuple(train.texts("childIDs")))


def _evaluator_action(record: Record, name: Callable[[int], str]) -> Action:
    times = record.integer("suggestedStartingTime"), record.integer("suggestedFinishingTime")
    action, task = Action(record, MOVE, *times, tuple(record.texts("trainUnitIds"))), record.record("task")
    if record.has("movement"):
        parts = record.record("movement").integers("path")
        with at(record):
            return replace(action, path=tuple(map(name, parts)))
    if not record.has("task", "break"):
        raise InputError(f"{record}: it has neither a 'movement' nor a 'task'")
    kind, service = _kind(task.record("type")) if record.has("task") else (WAIT, "")
    part = tuple(task.texts("trainUnitIds"))
    units = part if kind == SERVICE and part else action.units
    return replace(action, kind=kind, service=service, units=units, part=part)


def _validate(action: Action, project: Project) -> None:
    if not action.units:
        raise InputError("it names no unit")
    refuse_repeats("unit", action.units)
    for unit in (*action.units, *action.part):
        if unit not in project.timetable.units:
            raise InputError(f"{unknown('unit', unit, project.timetable.units)}; is the plan for this scenario?")
    if not 0 <= action.start <= action.end:
        raise InputError(f"it cannot run from {action.start} to {action.end}")
    for name in action.path:
        if name not in project.station.by_name:
            raise InputError(f"track part '{name}' is no part of the station that trains can use")
    for name in (*action.path[:1], *action.path[-1:]):
        project.station.track(name)
