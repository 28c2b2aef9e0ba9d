"""A change by hand, with its consequences."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TypeVar

from shuntbench.checking.checker import Report, check
from shuntbench.checking.findings import Conflict
from shuntbench.model.assignments import carried_over, is_adjusted
from shuntbench.model.clock import FOREVER
from shuntbench.model.errors import InputError
from shuntbench.model.plan import Plan, Units
from shuntbench.model.project import Project
from shuntbench.model.wording import count, listing

T = TypeVar("T")


@dataclass(frozen=True)
class Edit:
    """`title` names the undo step. An edit may add `conflicts`: the planner decides whether to live with them."""

    title: str
    units: Units
    report: Report
    conflicts: tuple[Conflict, ...]
    note: str = ""

    @property
    def plan(self) -> Plan:
        return self.report.project.plan


def edit_of(project: Project, plan: Plan, title: str, units: Iterable[str], note: str = "") -> Edit:
    """Raises InputError if the plan would change what is pinned."""
    project.require_pins_kept(plan)
    plan = carried_over(project.plan, plan, is_adjusted, project.misfits.plan)
    before, after = check(project), check(project.with_plan(plan))
    remarks = after.crew_added_since(before)[:1] + after.plan_warnings_since(before)[:1]
    note = "; ".join(filter(None, [note, *(conflict.message for conflict in remarks)]))
    return Edit(title, tuple(units), after, after.added_since(before), note)


def for_each(project: Project, items: Iterable[T], change: Callable[[Project, T], Edit], title: str) -> Edit:
    """The same change for several trains, as one edit. If one is refused, all are."""
    edits, changed = [], project
    for item in items:
        edits.append(change(changed, item))
        changed = edits[-1].report.project
    if len(edits) == 1:
        return edits[0]
    notes = "; ".join(edit.note for edit in edits if edit.note)
    return edit_of(project, changed.plan, title, [unit for edit in edits for unit in edit.units], notes)


def least_harmful(attempts: Iterable[Callable[[], Edit]], none: str) -> Edit:
    """The first edit that adds no conflict, or else the one that adds the fewest."""
    edits = []
    for attempt in attempts:
        try:
            edits.append(attempt())
        except InputError as error:
            none = str(error)
        else:
            if not edits[-1].conflicts:
                break
    if not edits:
        raise InputError(none)
    return min(edits, key=lambda edit: len(edit.conflicts))


def named(project: Project, trains: Iterable[Units]) -> str:
    names = [project.train_name(units) for units in trains]
    return listing(names) if len(names) <= 3 else count(len(names), "train")


def unplanned_note(before: Plan, after: Plan) -> str:
    dropped = len(set(before.activities) - set(after.activities))
    return f"{count(dropped, 'later step')} unplanned" if dropped else ""


def unplan(project: Project, trains: list[Units]) -> Edit:
    """Take back all that was decided for these trains."""
    units = [unit for train in trains for unit in train]
    plan = project.plan.cut(units, -FOREVER).unmatched(units)
    return edit_of(project, plan, f"Unplan {named(project, trains)}", units)


def pin(project: Project, trains: list[Units], *, pinned: bool) -> Edit:
    units = [unit for train in trains for unit in train]
    title = f"{'Pin' if pinned else 'Unpin'} {named(project, trains)}"
    return edit_of(project, project.plan.pinning(units, pinned=pinned), title, units)
