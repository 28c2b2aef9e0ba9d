"""What every kind of sheet has: columns, and a way from an item to its cells and back."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Generic, NamedTuple, TypeVar

from shuntbench.formats.tables.sheets.rows import Cells, Reading
from shuntbench.model.project import Project

Item = TypeVar("Item", bound=Hashable)
Claim = tuple[str, str]
"""What only one row may have, such as `("arriving train", "1001")`."""


def _no_choices(project: Project) -> Iterable[str]:
    return ()


class SheetColumn(NamedTuple):
    """One column of a sheet.

    `key` is its name in imported tables. `check` raises InputError for text that does not fit the project. A cell lists
    several `choices` if there is a `separator`. An `extra` column can stay empty in every row.
    """

    key: str
    heading: str
    help: str
    example: str = ""
    choices: Callable[[Project], Iterable[str]] = _no_choices
    check: Callable[[Project, Cells, str], object] | None = None
    separator: str = ""
    numeric: bool = False
    extra: bool = False


class RowChange(NamedTuple, Generic[Item]):
    """One row before and after. If it is `alike`, a new name is a renaming and not another train or subtype."""

    old: Item | None
    new: Item | None
    alike: bool = False


class Sheet(ABC, Generic[Item]):
    title: str
    noun: str
    invitation: str
    columns: tuple[SheetColumn, ...]
    personal: tuple[str, ...] = ()
    """The columns that a duplicate of a row cannot share."""
    ordered = False
    """Whether the order of the rows has a meaning."""

    @abstractmethod
    def parts(self, project: Project) -> Sequence[Hashable]:
        """What the project has for this sheet, whether it fits or not."""

    @abstractmethod
    def items(self, parts: Sequence[Hashable]) -> list[Item]:
        """One for each row."""

    def parts_of(self, item: Item) -> tuple[Hashable, ...]:
        return (item,)

    def on_its_days(self, project: Project, item: Item) -> Sequence[Hashable]:
        """The trains or closures that a row stands for."""
        return self.parts_of(item)

    @abstractmethod
    def cells(self, project: Project, item: Item) -> Cells: ...

    def implied(self, item: Item) -> Cells:
        """What empty cells stand for."""
        return {}

    @abstractmethod
    def read(self, project: Project, row: Reading, old: Item | None) -> Item | None:
        """The item that the row describes. It only counts if the reading has no faults."""

    def claims(self, project: Project, item: Item) -> Mapping[Claim, str]:
        """Each with the column that makes it."""
        return {}

    def clash(self, project: Project, item: Item, others: Sequence[Item]) -> Cells:
        """Why the item cannot stand beside the others, by column, where claims cannot tell."""
        return {}

    def claimed_elsewhere(self, project: Project) -> Mapping[Claim, str]:
        """Each with the sheet that has it."""
        return {}

    @abstractmethod
    def stored(self, project: Project, items: Sequence[Item], changes: Sequence[RowChange[Item]]) -> Project:
        """The project with exactly these items, which these changes have led to."""


def renamings(pairs: Iterable[tuple[str, str]], before: Iterable[str], after: Iterable[str]) -> dict[str, str]:
    """A name that only moves to another row is not renamed."""
    old_names, new_names = set(before), set(after)
    return {old: new for old, new in pairs if old not in new_names and new not in old_names}
