"""Collects conflicts while a plan is checked."""

from collections.abc import Iterable

from shuntbench.checking.findings import Conflict, ConflictKind, parties_of
from shuntbench.checking.holds import holder_name, holder_units
from shuntbench.model.plan import Move, Units
from shuntbench.model.project import Project
from shuntbench.model.runs import Run

Party = Units | Move | Run


class Log:
    def __init__(self, project: Project) -> None:
        self.project = project
        self.conflicts: list[Conflict] = []
        self.warnings: list[Conflict] = []

    def name(self, party: Party) -> str:
        return self.project.train_name(party) if isinstance(party, tuple) else holder_name(self.project, party)

    def add(
        self,
        kind: ConflictKind,
        parties: Iterable[Party],
        element: str,
        span: tuple[int, int],
        message: str,
        *,
        warning: bool = False,
    ) -> Conflict:
        everyone = list(parties)
        units = (u for p in everyone for u in (p if isinstance(p, tuple) else holder_units(self.project, p)))
        trains = tuple(dict.fromkeys(map(self.name, everyone)))
        shunted = (u for p in everyone if not isinstance(p, Run) for u in (p if isinstance(p, tuple) else p.units))
        who = parties_of(shunted, (p.event.train for p in everyone if isinstance(p, Run)))
        conflict = Conflict(kind, trains, tuple(dict.fromkeys(units)), element, *span, message, parties=who)
        (self.warnings if warning else self.conflicts).append(conflict)
        return conflict
