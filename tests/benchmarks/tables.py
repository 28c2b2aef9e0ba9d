"""How the time and the memory of importing and exporting tables grow with their rows."""

import gc
import tempfile
import time
import tracemalloc
from functools import partial
from pathlib import Path

from shuntbench import import_project, parse_time, show_time
from shuntbench.formats.export.table_exporting import save_workbook
from tests.shared_data import DATA
from tests.workbooks import csv_text, rows_of, write_ods, write_xlsx

SIZES = (1500, 15_000)
STATION, FLEET = DATA / "stations/enschede.csv", DATA / "timetables/fleet.csv"


def timetable(size):
    """Enschede's day, over and over."""
    header, *day = rows_of((DATA / "timetables/enschede.csv").read_text())
    rows = []
    for number in range(size):
        row = [str(number), *day[number % len(day)][1:]]
        for column in (3, 6):
            row[column] = row[column] and show_time(parse_time(row[column]) + number // len(day) * 86_400)
        rows.append(row)
    return [header, *rows]


def station(size):
    """A ladder of sidings."""
    rows, last = [["name", "kind", "length_m", "a_side", "b_side", "use", "reverse"]], size // 2 - 1
    for n in range(last + 1):
        rows.append(
            [f"W{n}", "switch", "0", f"W{n - 1}" if n else "open", f"S{n}|{f'W{n + 1}' if n < last else 'open'}"]
        )
        rows.append([f"S{n}", "track", "250,5", f"W{n}", "buffer", "siding", "yes"])
    return rows


def saved(folder, kind, rows):
    path = Path(folder) / f"table.{kind}"
    if kind == "csv":
        path.write_text(csv_text(rows, ";"))
        return path
    return (write_xlsx if kind == "xlsx" else write_ods)(path, {"Table": rows})


def importing(kind, folder, size):
    return partial(import_project, STATION, saved(folder, kind, timetable(size)), FLEET)


def exporting(folder, size):
    return partial(save_workbook, importing("csv", folder, size)().project, Path(folder) / "export.xlsx")


CASES = {
    **{f"Import a timetable, {kind}": partial(importing, kind) for kind in ("csv", "xlsx", "ods")},
    "Import a station, csv": lambda folder, size: partial(import_project, saved(folder, "csv", station(size))),
    "Export a workbook": exporting,
}


def cost(work):
    """The least CPU seconds of two runs, and the peak megabytes of a third."""
    seconds = []
    for _ in range(2):
        gc.collect()
        began = time.process_time()
        work()
        seconds.append(time.process_time() - began)
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    return min(seconds), peak


def table():
    yield "Case", *(f"{size:,} rows" for size in SIZES), "Time", "Memory"
    for name, prepare in CASES.items():
        with tempfile.TemporaryDirectory() as folder:
            few, many = (cost(prepare(folder, size)) for size in SIZES)
        ratios = (f"{more / less:.1f} ×" for less, more in zip(few, many, strict=True))
        yield name, *(f"{seconds:.2f} s, {peak:.1f} MB" for seconds, peak in (few, many)), *ratios
