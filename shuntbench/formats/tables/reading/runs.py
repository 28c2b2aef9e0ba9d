"""A cell's text that comes in several runs, some of which may be struck through."""

from collections.abc import Sequence

from shuntbench.formats.tables.reading.grid import Strike, tidy

Run = tuple[str, bool | None]
"""Its text, and whether it is struck through. None leaves that to the cell."""


def text_of(runs: Sequence[Run], *, cell_is_struck: bool) -> tuple[str, Strike | None]:
    """A struck part is left out, since a 1 that was corrected to 2 would otherwise be read as 12."""
    whole = tidy("".join(text for text, _ in runs))
    if not cell_is_struck and not any(struck for _, struck in runs):
        return whole, None
    rest = tidy("".join(text for text, struck in runs if not (cell_is_struck if struck is None else struck)))
    if rest == whole:
        return whole, None
    return (rest, Strike.PART) if rest else (whole, Strike.WHOLE)
