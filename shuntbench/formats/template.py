"""A workbook to fill in: the small example's tables, with a guide to their columns."""

from pathlib import Path

from shuntbench.formats.examples import load_example
from shuntbench.formats.tables.project_tables import ProjectTable, table_of
from shuntbench.formats.tables.reading.layouts import SETTINGS
from shuntbench.formats.tables.reading.operating_days import DAYS_HELP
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
    **{key: list(YES_NO) for key in ("reverse", "catenary", "electric", "optional")},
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
_FURTHER_STATION_HELP = {
    "hours": "When its services are open, such as 22:00-06:00, or Mon-Fri 22:00-06:00; Sat 10:00-18:00",
    "days": f"On which those hours hold: {DAYS_HELP}",
    "speed_kmh": "The highest speed there",
    "headway_s": "Its own headway between two trains, in seconds",
    "following_headway_s": "The same for two trains in the same direction",
    "longest_stand_s": "How many seconds a unit may stay there at a stretch",
    "arrive_on_occupied": "no if a train may only arrive when the track is empty",
    "alight_s": "Seconds after an arrival before the train may be split, coupled or moved",
    "prepare_s": "Seconds that a train must be ready before its departure",
    "barred_types": "The unit types that may not use it, joined by |",
    "most_types": "How many unit types may stand there together",
}
_SETTINGS_HELP = {
    "first_day": "The first operating day, such as 2027-03-01. Rows with days need it. If empty, there are no dates",
    "last_day": "The last operating day",
    "time_zone": "Such as Europe/Amsterdam, so that a night on which the clocks change has its true length",
    "holidays": "Dates that run as another weekday, joined by |, such as 2027-03-29 as Sun",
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
    helps["station"] = _STATION_HELP | _FURTHER_STATION_HELP
    guide = [
        ("Sheet", "Column", "Meaning"),
        ("All", "", "Replace the example's rows by your own, and import this workbook. Do not remove columns"),
        ("All", "", "Stock, Closures, Crew, Units, Services and the values of Settings may stay empty"),
        ("All", "", "Add a column in brackets to its sheet if you need it"),
    ]
    for table in tables:
        title, own = table.layout.what.title(), helps[table.layout.what]
        guide += [(title, key, own[key]) for key in table.columns]
        guide += [(title, f"({key})", text) for key, text in own.items() if key not in table.columns]
    guide += [("Settings", setting, text) for setting, text in _SETTINGS_HELP.items()]
    settings = ProjectTable(SETTINGS, SETTINGS.required, [{"setting": setting} for setting in _SETTINGS_HELP])
    write_workbook(Path(path), [*tables, settings], _CHOICES, guide)
