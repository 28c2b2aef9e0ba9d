"""The parts of the benchmark page, and how a measured table gets into it."""

import re

PARTS = (
    *("plan-all", "repairs", "causes", "days", "routes", "steps", "scenarios", "two-opt", "crew"),
    *("together", "together-methods", "fewest", "fewest-days", "circulation"),
    *("diagrams", "maps", "tables", "window", "dragging"),
)


def markdown(heading, *rows):
    return "".join(f"| {' | '.join(map(str, row))} |\n" for row in (heading, ["---"] * len(heading), *rows))


def with_table(page, table):
    """A table is known by its heading row. A new one goes to the end, to be given its place and its words."""
    heading = re.escape(table.partition("\n")[0])
    changed, found = re.subn(rf"^{heading}\n(\|.*\n)*", lambda _: table, page, count=1, flags=re.M)
    return changed if found else f"{page}\n{table}"
