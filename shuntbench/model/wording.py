"""Small helpers that keep messages alike everywhere."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

_OPENINGS = (
    *("a route ", "a time ", "a train ", "choose ", "due ", "every ", "from ", "it ", "no ", "on ", "only ", "other "),
    *("pick ", "planned: ", "the ", "there ", "tick ", "unknown ", "warning: ", "you "),
)


def count(number: int, noun: str) -> str:
    return f"{number} {noun}" + ("" if number == 1 else "s")


def metres(length: float) -> str:
    return f"{length:,.0f} m"


def listing(names: Iterable[str], last: str = "and") -> str:
    """`a, b and c`, each name once."""
    *first, final = list(dict.fromkeys(names)) or [""]
    return f"{', '.join(first)} {last} {final}" if first else final


def some(names: Sequence[str], most: int = 5) -> str:
    """A listing that ends in `and 3 more` if it is long."""
    return listing([*names[:most], *[f"{len(names) - most} more"] * (len(names) > most)])


@lru_cache(4096)
def natural(name: str) -> list[tuple[int, str]]:
    """A key that puts track 2 before track 10."""
    return [(int(part), "") if part.isdecimal() else (-1, part) for part in re.findall(r"\d{1,15}|\D+", name)]


def sentence(text: str) -> str:
    """With a full stop, and with a capital unless it starts with a name: tracks b3 and B3 may both exist."""
    start = text[:1].upper() if text.startswith(_OPENINGS) else text[:1]
    return f"{start}{text[1:]}." if text else ""
