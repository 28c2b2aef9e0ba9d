"""A circulation in words, alike in the window and on the command line."""

import math

from shuntbench.circulation.replay import replay
from shuntbench.model.circulation.circulation import MEASURES, Circulation, show_amount
from shuntbench.model.circulation.line import Line
from shuntbench.model.clock import show_duration, show_time


def quality(line: Line, found: Circulation) -> str:
    if found.digest != line.digest:
        return "out of date"
    if found.proved:
        return "proved"
    gap = found.gap(replay(line, found).figures[found.goal.objective])
    return f"gap {math.ceil(1000 * gap) / 10:g}%" if gap else "fleet not proved"


def standing(line: Line, found: Circulation) -> str:
    """Its value, and how sure it is that there is none better."""
    seen, objective = replay(line, found), found.goal.objective
    value = f"{MEASURES[objective]} {show_amount(seen.figures[objective])}"
    value += f" with at most {found.fleet_limit} carriages" if found.fleet_limit else ""
    if found.digest != line.digest:
        return f"{value}: out of date, since the line has changed"
    if found.proved:
        return f"{value}: proved optimal"
    if found.gap(seen.figures[objective]):
        return f"{value}: not proved; none is below {show_amount(found.bound)} ({quality(line, found)})"
    return f"{value}: the best for that fleet, which is not proved to be the smallest"


def terms_text(line: Line) -> str:
    terms = line.terms
    parts = [
        "Units in order" if terms.ordered else "Order ignored",
        terms.cyclic and "cyclic",
        terms.peak_end is not None and f"trips before {show_time(terms.peak_end)}",
        terms.max_carriages and f"trains of at most {terms.max_carriages} carriages",
        terms.reuse_time and f"{show_duration(terms.reuse_time)} to change trains",
    ]
    return ", ".join(str(part) for part in parts if part)
