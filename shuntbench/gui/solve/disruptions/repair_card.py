"""A repair on a card: a line for each train that it changes, with where that now goes."""

from shuntbench.checking.change_wording import ChangeText, tell_change
from shuntbench.gui.widgets.cards import Card
from shuntbench.model.calendar import Calendar
from shuntbench.model.plan import Match, Move
from shuntbench.model.project import Project
from shuntbench.model.wording import count, listing
from shuntbench.solvers.repair.replanning import Repair

_LINES = 3


def repair_card(present: Project, repair: Repair) -> Card:
    told = [tell_change(present, repair.project, change) for change in repair.changes]
    trains: dict[str, list[ChangeText]] = {}
    for change in told:
        trains.setdefault(change.train, []).append(change)
    lines = [f"{train}: {_course(repair.project.calendar, changes)}" for train, changes in trains.items()]
    if len(lines) > _LINES:
        lines[_LINES - 1 :] = [f"and {listing(list(trains)[_LINES - 1 :])}"]
    # The parts of a split train have names of their own, but are one train to the planner.
    sources = present.timetable.source_of | repair.project.timetable.source_of
    wholes = {sources[unit].train for change in repair.changes for unit in change.units}
    return Card(
        f"Changes {count(len(wholes), 'train')}" if trains else "No change",
        count(repair.changed_moves, "move"),
        ("\n".join(lines),),
        f"But leaves {count(len(repair.notes), 'thing')} undone" * (not repair.complete),
        "\n".join(f"{change.sign} {change.train}  {change.after or change.before}" for change in told),
    )


def _course(calendar: Calendar, changes: list[ChangeText]) -> str:
    new = [told.change.after for told in changes]
    chains: list[list[Move]] = []
    for move in sorted((move for move in new if isinstance(move, Move)), key=lambda move: move.start):
        if chains and chains[-1][-1].destination == move.track:
            chains[-1].append(move)
        else:
            chains.append([move])
    parts = [
        f"{' → '.join([chain[0].track, *(move.destination for move in chain)])} ({calendar.show(chain[0].start)})"
        for chain in chains
    ]
    if departures := [match.departure for match in new if isinstance(match, Match)]:
        parts.append(f"leaves as {listing(dict.fromkeys(departures))}")
    return ", ".join(parts) or listing(dict.fromkeys(told.what.lower() for told in changes))
