"""Which file or sheet holds which table."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from shuntbench.formats.files import at, parse_json, read_text
from shuntbench.formats.osm.reading import is_map
from shuntbench.formats.project.project_file import is_project
from shuntbench.formats.tables.reading.finding import find_table, sheets_with
from shuntbench.formats.tables.reading.layouts import GUIDE, LAYOUTS
from shuntbench.formats.tables.reading.source import Source
from shuntbench.model.errors import InputError
from shuntbench.model.wording import count, listing

Sources = Mapping[str, Source]
"""By the name of the table."""

_ROBUST_RAIL_KEYS = {
    "station": ("trackParts",),
    "timetable": ("in", "out", "inStanding", "outStanding"),
    "plan": ("actions", "plan"),
}


def robust_rail_tables(source: Source) -> list[str]:
    """What a JSON file holds. Raises InputError unless it is Robust-Rail's."""
    if is_map(source.path):
        raise InputError(f"{source}: is a map, which can only give the station")
    if is_project(source.path):
        raise InputError(f"{source}: is a project; open it instead")
    text = read_text(source.path)
    with at(source):
        top = {} if text.lstrip().startswith("[") else parse_json(text)
        parts = {key for key, value in top.items() if isinstance(value, list | dict)}
        if not (tables := [name for name, keys in _ROBUST_RAIL_KEYS.items() if parts.intersection(keys)]):
            raise InputError(
                "is not a format that can be read: of JSON, only Robust-Rail's, Overpass's and GeoJSON are; "
                "save tables as CSV or .xlsx"
            )
    return tables


def tables_in(source: Source) -> dict[str, Source]:
    """What a file evidently holds, by its content. Raises InputError if it cannot be read."""
    if is_map(source.path):
        return {"station": source}
    if source.content.is_json:
        return dict.fromkeys(robust_rail_tables(source), source)
    whole, found = replace(source, sheet=None, columns={}), dict[str, Source]()
    for name, layout in LAYOUTS.items():
        taken = {one.sheet for one in found.values()}
        sheets = [one for one in sheets_with(whole, layout) if not _names_another_table(one.grid.name, name)]
        sheets = [one for one in sheets if one.grid.name not in taken]
        if sheets:
            found[name] = replace(whole, sheet=sheets[0].grid.name or None) if len(sheets) == 1 else whole
    return found


def _names_another_table(sheet: str, table: str) -> bool:
    return any(layout.is_title(sheet) for name, layout in LAYOUTS.items() if name != table)


def likeliest_table(source: Source) -> str | None:
    """For a file whose headings are not all known: by its name, or else by the most headings."""
    named = [name for name, layout in LAYOUTS.items() if layout.is_title(source.path.stem)]
    known = {name: len(find_table(source, layout).header.columns) for name, layout in LAYOUTS.items()}
    best = max(known, key=known.__getitem__)
    return named[0] if named else best if known[best] > 1 else None


def _workbooks(sources: Sources) -> Iterator[Source]:
    """Those with several sheets. A file that cannot be read is reported when its table is."""
    for book in {source.path: source for source in sources.values()}.values():
        try:
            if is_map(book.path) or len(book.content.grids) < 2:
                continue
        except InputError:
            continue
        yield book


def with_other_sheets(given: Sources) -> dict[str, Source]:
    """The tables that are not given are taken from the sheets of the workbooks that are."""
    sources = dict(given)
    for book in _workbooks(given):
        sources = tables_in(book) | sources
    plan, timetable = sources.get("plan"), sources.get("timetable")
    # A workbook's plan was made for its own timetable.
    if plan and "plan" not in given and (not timetable or timetable.path != plan.path):
        del sources["plan"]
    return sources


def unread_sheets(sources: Sources) -> Iterator[str]:
    for book in _workbooks(sources):
        read = {find_table(one, LAYOUTS[name]).grid.name for name, one in sources.items() if one.path == book.path}
        unread = [f"'{grid.name}'" for grid in book.content.grids if grid.rows and grid.name not in (*read, GUIDE)]
        if unread:
            yield f"{book}: {count(len(unread), 'sheet')} not read: {listing(unread)}"
