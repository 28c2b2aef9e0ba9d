"""What there is to say about a row: why it is not applied, or why it does not fit."""

from enum import StrEnum
from typing import NamedTuple

from shuntbench.formats.tables.sheets.book import AnySheet
from shuntbench.formats.tables.sheets.rows import MISSING, Cells, SheetRow
from shuntbench.model.errors import InputError
from shuntbench.model.memo import by_identity
from shuntbench.model.project import Project
from shuntbench.model.refitting import Given, given_faults
from shuntbench.model.wording import listing


class State(StrEnum):
    FINE = ""
    WAITING = "Not applied"
    MISFIT = "Does not fit"
    DOUBTFUL = "Check"


class Remark(NamedTuple):
    """`causes` are by column."""

    state: State
    causes: Cells
    text: str


def remark_on(sheet: AnySheet, project: Project, row: SheetRow) -> Remark:
    causes = {**row.notices, **_doubts(sheet, project, row), **row.faults}
    told = [f"{c.heading}: {causes[c.key]}" for c in sheet.columns if causes.get(c.key, MISSING) != MISSING]
    if missing := [column.heading for column in sheet.columns if causes.get(column.key) == MISSING]:
        told.append(f"fill in {listing(missing)}")
    faults = _faults(project)
    unfit = (
        [faults[part] for part in sheet.on_its_days(project, row.item) if part in faults] if faults and row.item else []
    )
    state = State.WAITING if row.typed else State.MISFIT if unfit else State.DOUBTFUL if causes else State.FINE
    return Remark(state, causes, f"{state}. {_capital('; '.join(told or unfit[:1]))}" if state else "")


def _capital(text: str) -> str:
    return text[:1].upper() + text[1:]


@by_identity(2)
def _faults(project: Project) -> dict[Given, str]:
    return given_faults(project.station, project.fleet, project.whole_timetable) if project.misfits else {}


def _doubts(sheet: AnySheet, project: Project, row: SheetRow) -> Cells:
    """The cells that do not fit the station or the fleet, each with the cause."""
    found, cells = {}, row.cells
    for column in sheet.columns:
        if column.check and (text := cells.get(column.key)):
            try:
                column.check(project, cells, text)
            except InputError as error:
                found[column.key] = str(error)
    return found
