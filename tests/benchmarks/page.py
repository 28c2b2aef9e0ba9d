"""The parts of the benchmark page, and how a measured table gets into it."""

import re

from tests.shared_data import DATA, night_files

NIGHTS = "Kleine Binckhorst, all nights"
PARTS = (
    *("plan-all", "plan-all-weeks", "plan-all-aims", "plan-all-speed", "plan-all-small-yards"),
    *("repairs", "causes", "days", "routes", "steps", "scenarios", "two-opt", "crew"),
    *("together", "together-methods", "fewest", "fewest-days", "circulation"),
    *("diagrams", "maps", "tables", "window", "dragging", "week"),
)


def markdown(heading, *rows):
    return "".join(f"| {' | '.join(map(str, row))} |\n" for row in (heading, ["---"] * len(heading), *rows))


def with_table(page, table):
    """A table is known by its heading row. A new one goes to the end, to be given its place and its words."""
    heading = re.escape(table.partition("\n")[0])
    changed, found = re.subn(rf"^{heading}\n(\|.*\n)*", lambda _: table, page, count=1, flags=re.M)
    return changed if found else f"{page}\n{table}"


def summed(title, rows, *ways):
    """One row for many, with each column after the first put together in its own way."""
    columns = list(zip(*rows, strict=True))[1:]
    return title, *(way(column) for way, column in zip(ways, columns, strict=True))


def span(cells):
    """From the least to the most of cells such as `2.5 s`."""
    known = sorted((cell for cell in cells if cell[0].isdigit()), key=lambda cell: float(cell.split()[0]))
    return f"{known[0].split()[0]} to {known[-1]}"


def judged_valid(cells):
    return f"{cells.count('0 faults')} of {len(cells)} valid"


def nights():
    """Each night of Kleine Binckhorst, with its files."""
    names = sorted(
        path.stem.removeprefix("scenario_night_") for path in (DATA / "robust-rail/generated").glob("*.json")
    )
    return [(name, night_files(name)) for name in names]
