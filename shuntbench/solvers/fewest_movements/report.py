"""Says what a result is worth: how many movements, how few there could be, and whether that is proved."""

from dataclasses import dataclass
from functools import cached_property

from shuntbench.checking.checker import Report, check
from shuntbench.checking.figures import figures_of
from shuntbench.checking.findings import OpenTask
from shuntbench.model.wording import count, listing
from shuntbench.solvers.fewest_movements.exact import NO_BOUND, ExactSearch
from shuntbench.solvers.fewest_movements.state_space import StateSpace
from shuntbench.solvers.outcome import Figure, Outcome


def movements(report: Report) -> int:
    return report.figures.moves + report.figures.reversals


@dataclass
class SearchStatus:
    """What the searches have shown.

    `reached` is the fewest new movements with which all events have been met in time.
    """

    space: StateSpace
    reached: int = NO_BOUND
    exact: ExactSearch | None = None

    @cached_property
    def given(self) -> int:
        """The movements of the part of the plan that stays."""
        figures = figures_of(self.space.project, self.space.scope.fixed.moves)
        return figures.moves + figures.reversals

    @property
    def is_settled(self) -> bool:
        """No further search can help."""
        return self.exact is not None and self.reached < NO_BOUND and self.exact.least >= self.reached


def left_open(report: Report, space: StateSpace) -> list[OpenTask]:
    """Of the trains and departures that were to be planned."""
    return [
        task
        for task in report.open_tasks
        if not space.free_units.isdisjoint(task.units) or (task.is_departure and task.train in space.departures)
    ]


def result_of(report: Report, known: SearchStatus, remark: str) -> Outcome:
    space, exact, total = known.space, known.exact, movements(report)
    figures = [Figure("movements", "Movements", total, str(total))]
    figures.append(
        Figure("reversals", "Of which after a reversal", report.figures.reversals, str(report.figures.reversals))
    )
    if (before := check(space.project)).figures.moves:
        text = f"{movements(before)}" + f", with {count(len(before.open_tasks), 'open task')}" * bool(before.open_tasks)
        figures.append(Figure("movements_before", "Movements before", movements(before), text))
    if space.settings.area:
        figures.append(Figure("movements_here", "Movements here", total - known.given, str(total - known.given)))
    if left := len(report.open_tasks):
        figures.append(Figure("open_tasks", "Open tasks", left, str(left)))
    notes = ["No train that may be moved stands on these tracks in this span."] * (
        bool(space.settings.area) and not space.free_units
    )
    if exact and not notes:
        whole = not left_open(report, space) and not report.train_conflicts
        least = known.given + exact.least
        proved = whole and not space.lossy and least == total
        has_rules = space.settings.has_rules or space.limits_stands or space.scope.is_prematched
        # Under a rule that cuts off plans, the search only bounds those that keep the rule.
        if exact.least < NO_BOUND and not (has_rules or space.short or (whole and total < least)):
            figures.append(Figure("lower_bound", "Lower bound", least, str(least)))
        figures.append(Figure("optimal", "Optimal", proved, "proved optimal" if proved else "not proved"))
        figures.append(Figure("states", "States searched", exact.states, f"{exact.states:,}"))
        notes.append(_claim(known, exact, total, proved=proved, whole=whole))
    notes += [remark] * bool(remark)
    for h in report.project.plan.hindrances:
        if not space.free_units.isdisjoint(h.units) or h.departure in space.departures:
            notes.append(f"{h.departure or report.project.train_name(h.units)} is left open: {h.reason}.")
    found = {figure.key: figure.value for figure in figures}
    bound, optimal = int(found.get("lower_bound", 0)), bool(found.get("optimal"))
    return Outcome(report.project, tuple(figures), tuple(notes), bound=bound, optimal=optimal)


def _claim(known: SearchStatus, exact: ExactSearch, total: int, *, proved: bool, whole: bool) -> str:
    """Only a proof has the words "proved optimal", so that neither eye nor script can take another note for one."""
    space, lossy = known.space, known.space.lossy
    least = count(exact.least + known.given * (not space.settings.area), "movement")
    where = " that keeps the pins" * bool(space.project.plan.pinned)
    where = " for these trains in this span" if space.settings.area else where
    if proved and total == known.given:
        return f"Proved optimal: no {'further ' * bool(total)}movement is needed."
    if proved:
        return f"Proved optimal: no plan{where} has fewer than {least}, even if moves took no time."
    if lossy:
        done = exact.finished and not exact.has_dropped and whole and known.given + exact.least == total
        start = "No plan under these settings has fewer movements, but" if done else "There is no proof, since"
        return f"{start} {listing(lossy)} may cut off a better plan."
    if exact.finished and exact.least == NO_BOUND:
        return f"No plan{where} meets all events, even if moves took no time."
    if not whole and space.short:
        return "There is no proof, since some departures have no units."
    if whole and total < known.given + exact.least:
        return "There is no proof: this plan does things that the search does not consider."
    if exact.finished:
        return f"There is no proof: {least} would do if moves took no time, but those found do not fit the timetable."
    limit = "its memory limit" if exact.out_of_memory else "the end of its time"
    return f"There is no proof: the search reached {limit}. No complete plan{where} has fewer than {least}."
