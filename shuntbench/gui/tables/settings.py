"""The single values of a project that the rules form shows: how each reads, and how it is changed."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

from shuntbench.formats.tables.table import number, whole_number
from shuntbench.formats.tables.values import number_text, read_seconds, read_time, time_text
from shuntbench.model.errors import InputError
from shuntbench.model.project import Project
from shuntbench.model.refitting import refitted
from shuntbench.model.rules import Rules
from shuntbench.model.settings import Setting, settings_in


class ProjectValue(NamedTuple):
    """One field of the form. `changed` raises InputError for text that will not do."""

    name: str
    title: str
    unit: str
    text: Callable[[Project], str]
    changed: Callable[[Project, str], Project]


def with_rule(project: Project, name: str, value: Any) -> Project:
    return replace(project, rules=replace(project.rules, **{name: value}))


def _rule(rule: Setting) -> ProjectValue:
    def read(text: str) -> float:
        if rule.unit == "s":
            return read_seconds(text)
        value = number(text) if rule.unit else whole_number(text)
        if not rule.least <= value <= rule.most:
            raise InputError(f"'{text}' is not between {rule.least} and {rule.most}")
        return value if rule.scale == 1 else round(value * rule.scale)

    return ProjectValue(
        rule.key,
        rule.title,
        rule.unit,
        lambda project: number_text(getattr(project.rules, rule.key) / rule.scale),
        lambda project, text: with_rule(project, rule.key, read(text)),
    )


def _with_start(project: Project, text: str) -> Project:
    return refitted(project, timetable=replace(project.whole_timetable, start=read_time(text)))


SWITCHES = {rule.key: rule for rule in settings_in(Rules) if isinstance(rule.default, bool)}
GROUPS: dict[str, tuple[ProjectValue, ...]] = {
    "Project": (
        ProjectValue("name", "Name", "", lambda p: p.name, lambda project, text: replace(project, name=text)),
        ProjectValue("start", "Stock may be moved from", "", lambda p: time_text(p.timetable.start), _with_start),
    ),
} | {
    group: tuple(_rule(rule) for rule in settings_in(Rules) if rule.group == group and rule.key not in SWITCHES)
    for group in dict.fromkeys(rule.group for rule in settings_in(Rules))
}
