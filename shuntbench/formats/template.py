"""A workbook to fill in: the small example's tables, with a guide to their columns."""

from pathlib import Path

from shuntbench.formats.examples import load_example
from shuntbench.formats.tables.project_tables import table_of
from shuntbench.formats.tables.sheets.book import SHEETS
from shuntbench.formats.tables.table import YES_NO
from shuntbench.formats.tables.table_writing import write_workbook
from shuntbench.model.errors import InputError
from shuntbench.model.station import Kind, Use

_TABLES = ("station", "fleet", "timetable", "stock", "closures", "crew", "units", "services")
_CHOICES = {
    "kind": [kind.value for kind in Kind],
    "use": [use.value for use in Use],
    "role": ["driver", "shunter", "driver|shunter"],
    **{key: list(YES_NO) for key in ("reverse", "catenary", "electric")},
}
_STATION_HELP = {
    "name": "Any text, used once. 02 and 2 are different tracks",
    "kind": "track (trains can stand there), link (plain rail), switch, double_slip, single_slip or crossing",
    "length_m": "In metres; 0 for switches, slips and crossings",
    "a_side": "The neighbours on one side, joined by |, or buffer (a dead end) or open (leaves the station)",
    "b_side": "Those on the other side. Each neighbour must list this element too",
    "use": "For tracks: platform, siding, running (no standing) or line",
    "reverse": "For tracks: yes if a train may reverse there, or no",
    "services": "What can be done there, such as clean|wash",
    "service_capacity": "For how many trains at a time. If empty, there is no limit",
    "catenary": "no where there is none",
}


def save_template(path: str | Path) -> None:
    """Raises InputError if writing fails."""
    if Path(path).suffix.lower() != ".xlsx":
        raise InputError(f"{path}: the template is a workbook, so its name must end in .xlsx")
    example = load_example("terminus")
    tables = [table_of(example, name) for name in _TABLES]
    tables[0] = tables[0]._replace(columns=tuple(_STATION_HELP))
    for i, table in enumerate(tables):
        if table.layout.what in ("timetable", "closures", "crew"):
            tables[i] = table._replace(columns=(*table.columns, "days"))
        elif table.layout.what in ("units", "services"):
            tables[i] = table._replace(columns=table.layout.keys)
    helps = {sheet.title.lower(): {c.key: c.help for c in sheet.columns} for sheet in SHEETS}
    helps["station"] = _STATION_HELP
    guide = [
        ("Sheet", "Column", "Meaning"),
        ("All", "", "Replace the example's rows by your own, and import this workbook. Do not remove columns"),
        ("All", "", "Stock, Closures, Crew, Units and Services may stay empty"),
        *((t.layout.what.title(), key, helps[t.layout.what][key]) for t in tables for key in t.columns),
    ]
    write_workbook(Path(path), tables, _CHOICES, guide)
