"""Match: frees what may change, chooses the blocks, and reports on them."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

from shuntbench.jobs.control import Control
from shuntbench.model.clock import FOREVER, show_duration
from shuntbench.model.plan import Units
from shuntbench.model.project import Project
from shuntbench.model.wording import listing
from shuntbench.solvers.cbc import Verdict
from shuntbench.solvers.outcome import Figure, Outcome, Table
from shuntbench.solvers.steps.matching.candidates import CandidateBlock, Candidates
from shuntbench.solvers.steps.matching.choosing import best_choice, cost_of, open_places, quick_choice
from shuntbench.solvers.steps.matching.reasons import infeasible_pins, shortages


def match(project: Project, units: Units, control: Control) -> Outcome:
    """Match these units anew, giving up their moves. With none, match all that have no moves. Pins are kept.

    Units that no departure needs get no match, and stay until the end.
    """
    control.progress("Matching", 0)
    base, notes = _freed(project, units)
    candidates = Candidates(base)
    blocks = list(candidates.listed(control.is_over))
    chosen = quick_choice(blocks, base.preferences)
    outcome = _outcome(project, units, candidates, chosen, notes, proved=False)
    if control.is_over():
        return outcome
    control.offer(outcome)
    best, verdict = best_choice(base, blocks, control.left)
    proved = verdict is Verdict.PROVED
    if best is not None and (proved or _rank(base, best) < _rank(base, chosen)):
        outcome = _outcome(project, units, candidates, best, notes, proved=proved)
    control.progress("Matching", 1)
    return outcome


def _rank(project: Project, blocks: Sequence[CandidateBlock]) -> tuple[int, int, float]:
    cost = sum(cost_of(block, project.preferences) for block in blocks)
    return len(open_places(project, blocks)), sum(block.overdue for block in blocks), cost


def _freed(project: Project, units: Units) -> tuple[Project, list[str]]:
    plan, pinned = project.plan, set(project.plan.pinned)
    held = []
    for unit in units:
        if unit not in pinned and unit not in project.timetable.fixed_units:
            cut = plan.cut([unit], -FOREVER)
            if project.plan.pins_broken_by(cut):
                held.append(project.train_name((unit,)))
            else:
                plan = cut
    busy = {unit for activity in plan.activities for unit in activity.units}
    free = set(units or project.timetable.units) - busy - pinned
    notes = [f"The match of {listing(held)} stays, since its moves are shared with a pinned train."] if held else []
    return project.with_plan(plan.unmatched(free)), notes


def _outcome(
    project: Project,
    units: Units,
    candidates: Candidates,
    chosen: list[CandidateBlock],
    notes: list[str],
    *,
    proved: bool,
) -> Outcome:
    base = candidates.project
    # Other trains take part, so that the selected ones leave them what they need, but they get no match.
    scope = set(units or base.timetable.units)
    new = [m for block in chosen for m in block.matches if m.unit in scope and m.unit not in base.departure_of]
    leaving = base.departure_of | {m.unit: m.departure for m in new}
    kept = tuple(unit for unit in project.plan.kept if unit not in leaving and unit not in base.plan.kept)
    plan = base.plan.adding((), new, kept)
    changed = {m.unit for m in set(plan.matches) ^ set(project.plan.matches)} - set(plan.pinned)
    hindrances = dict([*infeasible_pins(candidates), *shortages(candidates, chosen, proved=proved)])
    others = [h for h in plan.hindrances if h.units and not h.departure and changed.isdisjoint(h.units)]
    bookings = tuple(b for b in plan.bookings if changed.isdisjoint(b.units) or set(b.units) & set(plan.pinned))
    # In two goes, since a new matching clears the hindrances that were there before.
    after = project.with_plan(replace(plan, bookings=bookings, hindrances=()))
    after = after.with_plan(replace(after.plan, hindrances=(*others, *hindrances)))
    fixed = base.timetable.fixed_units
    blocks = [b for b in chosen if not scope.isdisjoint(b.units) and not all(unit in fixed for unit in b.units)]
    lacking = len(open_places(base, chosen))
    notes = [*notes, *hindrances.values()]
    if not proved:
        notes.append("The matching was cut short, so a better one may exist.")
    return Outcome(after, _figures(base, blocks, lacking, proved), tuple(notes), (_table(base, blocks),))


def _figures(project: Project, blocks: list[CandidateBlock], lacking: int, proved: bool) -> tuple[Figure, ...]:
    pairs = combinations(sorted((b.since, b.until, project.composition(b.units)) for b in blocks if b.departure), 2)
    queued = sum(one == two and a < c < b < d for (a, b, one), (c, d, two) in pairs)
    counts = (
        ("blocks", "Blocks", len(blocks)),
        ("mixed_blocks", "Mixed blocks", sum(block.mixed for block in blocks)),
        ("direct_turns", "Direct turns", sum(block.direct for block in blocks)),
        ("first_in_first_out", "Like pairs first in, first out", queued),
        ("units_staying", "Units that stay", sum(len(block.units) for block in blocks if not block.departure)),
        ("units_lacking", "Units lacking", lacking),
    )
    proof = Figure("matching_proved", "Best matching", proved, "proved" if proved else "not proved")
    return (*(Figure(key, title, value, str(value)) for key, title, value in counts), proof)


def _table(project: Project, blocks: list[CandidateBlock]) -> Table:
    rows = []
    for block in sorted(blocks, key=lambda block: block.since):
        come = project.timetable.time_of(project.timetable.source_of[block.units[0]])
        start = project.train_name(block.units), "+".join(project.composition(block.units)), project.show_time(come)
        if departure := block.departure:
            wait = show_duration(max(0, departure.time - come)) + ", direct" * block.direct
            rows.append((*start, departure.train, project.show_time(departure.time), wait))
        else:
            rows.append((*start, "stays", "", ""))
    return Table("Blocks", ("Block", "Units", "Comes", "Leaves as", "At", "Waits"), tuple(rows))
