"""Small helpers that keep messages alike everywhere."""

import re
from collections.abc import Iterable


def count(number: int, noun: str) -> str:
    return f"{number} {noun}" + ("" if number == 1 else "s")


def metres(length: float) -> str:
    return f"{length:,.0f} m"


def listing(names: Iterable[str], last: str = "and") -> str:
    """`a, b and c`, each name once."""
    *first, final = list(dict.fromkeys(names)) or [""]
    return f"{', '.join(first)} {last} {final}" if first else final


def natural(name: str) -> list[tuple[int, str]]:
    """A key that puts track 2 before track 10."""
    return [(int(part), "") if part.isdecimal() else (-1, part) for part in re.findall(r"\d{1,15}|\D+", name)]


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:] + "." if text else ""
