"""Settings that describe themselves. The forms, the command-line options and the saved values are made from this."""

from collections.abc import Mapping
from dataclasses import field, fields
from enum import StrEnum
from typing import Any, NamedTuple

from shuntbench.model.errors import InputError

ANY_NUMBER = 10**9
LONGEST_RUN = 86_400
"""The longest time limit that can be set, in seconds."""


class Setting(NamedTuple):
    """One field of a dataclass. The type of its `default` is its kind: a switch, a number, a choice or a tuple.

    A number is shown in its `unit`, of which one is `scale` in the field. `zero` says what 0 means, if that is special;
    0 is then allowed too. `labels` names the choices that a form offers.
    """

    key: str
    default: Any
    group: str
    title: str
    explanation: str = ""
    unit: str = ""
    least: float = 0
    most: float = ANY_NUMBER
    zero: str = ""
    scale: int = 1
    labels: Mapping[Any, str] | None = None

    @property
    def choices(self) -> Mapping[Any, str]:
        if self.labels or not isinstance(self.default, StrEnum):
            return self.labels or {}
        return {choice: choice.replace("-", " ").capitalize() for choice in type(self.default)}

    def allows(self, value: object) -> bool:
        if not isinstance(value, int | float):
            return True
        return self.least <= value / self.scale <= self.most or (value == 0 and bool(self.zero))

    def text(self, value: object) -> str:
        """As it is saved with the window."""
        if isinstance(value, tuple):
            return ", ".join("+".join(group) for group in value)
        return str(int(value) if isinstance(value, bool) else value)

    def read(self, text: str) -> Any:
        """A saved value; the default if it makes no sense."""
        if isinstance(self.default, tuple):
            return groups_in(text)
        if isinstance(self.default, StrEnum):
            return next((choice for choice in type(self.default) if choice == text), self.default)
        fits = text.isdecimal() and len(text) <= len(str(ANY_NUMBER)) and self.allows(int(text))
        return type(self.default)(int(text)) if fits else self.default


def setting(default: Any, group: str, title: str, explanation: str = "", **more: Any) -> Any:
    """A field with its description; see `Setting` for `more`."""
    return field(default=default, metadata={"setting": Setting("", default, group, title, explanation, **more)})


def settings_in(described: Any) -> tuple[Setting, ...]:
    """Of a dataclass or one of its values, in the order of the fields."""
    return tuple(one.metadata["setting"]._replace(key=one.name) for one in fields(described) if one.metadata)


def require_allowed(values: object) -> None:
    for one in settings_in(values):
        if not one.allows(value := getattr(values, one.key)):
            span = f"at least {one.least}" if one.most == ANY_NUMBER and value < one.least else ""
            span = span or f"from {one.least} to {one.most}"
            raise InputError(f"'{one.title}' must be {span}, not {value / one.scale:g}")


def groups_in(text: str) -> tuple[tuple[str, ...], ...]:
    """Read `A+B, C+D`."""
    groups = (tuple(filter(None, map(str.strip, group.split("+")))) for group in text.split(","))
    return tuple(filter(None, groups))
