"""Units as the searches see them: those that are interchangeable have the same number."""

from collections.abc import Iterable
from typing import NamedTuple

from shuntbench.model import track_row
from shuntbench.model.fleet import Need, Subtype

Row = tuple[int, ...]
"""The kinds on a track, from side A to side B."""
State = tuple[Row, ...]
"""A row for each track."""
A, B = 0, 1


class UnitClass(NamedTuple):
    """A unit whose departure is settled has its own id as `name`. One that is `fixed` is not to be moved.

    One that may not stand everywhere has its id as `restricted`, though any of its subtype can take its place.
    """

    subtype: Subtype
    needs: tuple[Need, ...] = ()
    name: str = ""
    fixed: bool = False
    restricted: str = ""


class UnitClasses:
    """Numbers the kinds. The lists are by number; `letter` is the same for kinds that differ in needs and wishes."""

    def __init__(self) -> None:
        self.all: list[UnitClass] = []
        self.letter: list[str] = []
        self.fixed: list[bool] = []
        self._numbers: dict[UnitClass, int] = {}
        self._letters: dict[UnitClass, str] = {}
        self._lengths: dict[Row, float] = {}
        self._free: dict[Row, Row] = {}
        self._words: dict[Row, str] = {}

    def number(self, kind: UnitClass) -> int:
        if kind not in self._numbers:
            self._numbers[kind] = len(self.all)
            self.all.append(kind)
            self.fixed.append(kind.fixed)
            self.letter.append(
                self._letters.setdefault(kind._replace(needs=(), restricted=""), chr(65 + len(self._letters)))
            )
        return self._numbers[kind]

    def with_needs(self, kind: int, needs: Iterable[Need]) -> int:
        ordered = tuple(sorted(needs, key=lambda need: (need.service, need.duration)))
        return self.number(self.all[kind]._replace(needs=ordered))

    def without_wishes(self, row: Row) -> Row:
        return tuple(self.number(self.all[k]._replace(restricted="")) if self.all[k].restricted else k for k in row)

    def length(self, row: Row) -> float:
        if (length := self._lengths.get(row)) is None:
            length = self._lengths[row] = sum(self.all[kind].subtype.length for kind in row)
        return length

    def free(self, row: Row) -> Row:
        if (free := self._free.get(row)) is None:
            free = self._free[row] = tuple(kind for kind in row if not self.fixed[kind])
        return free

    def word(self, row: Row) -> str:
        """The letters of the free units, since strings are the quickest way to find one run in another."""
        if (word := self._words.get(row)) is None:
            word = self._words[row] = "".join(self.letter[kind] for kind in self.free(row))
        return word

    def services(self, row: Row) -> set[str]:
        return {need.service for kind in row for need in self.all[kind].needs}


def joined(row: Row, side: int | None, more: Row) -> Row:
    return track_row.joined(row, more, at_a=side == A)


def cut(row: Row, side: int, count: int) -> tuple[Row, Row]:
    """The units at one end, and the rest."""
    return (row[:count], row[count:]) if side == A else (row[len(row) - count :], row[: len(row) - count])


def with_row(state: State, track: int, row: Row) -> State:
    return (*state[:track], row, *state[track + 1 :])
