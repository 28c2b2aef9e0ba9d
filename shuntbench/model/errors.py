"""The one exception that bad input raises."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Input that cannot be used, with a message fit to show to a planner.

    `subject` says what is at fault, such as `("element", "407")`, so that a reader can add the row it came from.
    """

    def __init__(self, message: str, subject: tuple[str, str] | None = None) -> None:
        super().__init__(message)
        self.subject = subject


def unknown(what: str, name: str, known: Iterable[str]) -> str:
    """A message for a name that does not exist, with the nearest one that does."""
    names = list(known)
    near = [n for n in names if n.casefold() == name.casefold()] or get_close_matches(name, names, n=1)
    return f"unknown {what} '{name}'" + (f" (did you mean '{near[0]}'?)" if near else "")


def refuse_repeats(what: str, names: Iterable[str]) -> None:
    seen: set[str] = set()
    for name in names:
        if name in seen:
            raise InputError(f"{what} '{name}' is listed twice", (what, name))
        seen.add(name)
