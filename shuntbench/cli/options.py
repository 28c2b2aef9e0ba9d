"""Command-line options that are made from the description of some settings."""

import inspect
from collections.abc import Callable, Mapping
from enum import StrEnum
from typing import Annotated, Any, TypeVar

import typer

from shuntbench.model.errors import InputError
from shuntbench.model.settings import Setting, groups_in, settings_in

Command = TypeVar("Command", bound=Callable[..., None])
_METAVARS = {"min": "MINUTES", "s": "S", "MB": "MB"}


def option_name(key: str) -> str:
    return f"--{key.replace('_', '-')}"


def with_options(
    described: type, panel: Callable[[Setting], str | None] = lambda _: None
) -> Callable[[Command], Command]:
    """Gives a command an option for each setting. It takes them as `**options`, with None for those not given."""

    def decorate(command: Command) -> Command:
        signature, added = inspect.signature(command), []
        for setting in settings_in(described):
            kind = _annotation(setting, panel(setting))
            command.__annotations__[setting.key] = kind
            added.append(inspect.Parameter(setting.key, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=kind))
        own = [one for one in signature.parameters.values() if one.kind is not one.VAR_KEYWORD]
        command.__signature__ = signature.replace(parameters=[*own, *added])  # type: ignore[attr-defined]
        return command

    return decorate


def _annotation(setting: Setting, panel: str | None) -> object:
    usual = setting.default
    if isinstance(usual, tuple):
        kind, metavar, told = str, "GROUPS", ""
    elif isinstance(usual, bool | StrEnum):
        kind, metavar, told = type(usual), None, "on" if usual is True else usual or "off"  # type: ignore[assignment]
    else:
        kind, metavar = type(usual), _METAVARS.get(setting.unit, "N")
        told = usual // setting.scale or setting.zero.lower()
    text = setting.explanation + f" As usual: {told}." * bool(told)
    return Annotated[kind | None, typer.Option(metavar=metavar, help=text, show_default=False, rich_help_panel=panel)]


def given_options(described: type, options: Mapping[str, Any]) -> dict[str, Any]:
    """Those that were given, as values for the settings' fields."""
    given = {}
    for setting in settings_in(described):
        if (value := options[setting.key]) is not None:
            if isinstance(setting.default, tuple):
                value = groups_in(value)
            elif not setting.allows(value := value * setting.scale if setting.scale != 1 else value):
                least = f"it must be from {setting.least} to {setting.most}"
                raise InputError(f"{option_name(setting.key)} cannot be {options[setting.key]}; {least}")
            given[setting.key] = value
    return given
