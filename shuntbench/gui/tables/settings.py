"""The single values of a project that the rules form shows: how each reads, and how it is changed."""

from collections.abc import Callable
from dataclasses import replace
from datetime import timedelta
from typing import Any, NamedTuple

from shuntbench.editing.days.redating import with_calendar
from shuntbench.formats.tables.reading.operating_days import holidays_text, read_holidays
from shuntbench.formats.tables.reading.times import read_clear_date
from shuntbench.formats.tables.table import number, whole_number
from shuntbench.formats.tables.values import number_text, read_dated_time, read_seconds
from shuntbench.model.calendar import Calendar, read_zone
from shuntbench.model.errors import InputError
from shuntbench.model.project import Project
from shuntbench.model.refitting import refitted
from shuntbench.model.rules import Rules
from shuntbench.model.settings import Setting, settings_in

_EXAMPLES = {
    "first_day": "no dates, or such as 2027-03-01",
    "last_day": "such as 2027-03-07",
    "zone": "clocks never change, or Europe/Amsterdam",
    "holidays": "such as 2027-03-29 as Sun | 2027-05-06",
}


class ProjectValue(NamedTuple):
    """One field of the form. `changed` raises InputError for text that will not do. One with a `hint` is wide."""

    name: str
    title: str
    unit: str
    text: Callable[[Project], str]
    changed: Callable[[Project, str], Project]
    hint: str = ""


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
    start = read_dated_time(project.calendar, text)
    return refitted(project, timetable=replace(project.whole_timetable, start=start))


def _with_first_day(project: Project, text: str) -> Project:
    """The calendar keeps its length. A new one covers the days of the trains."""
    if not text:
        return with_calendar(project, Calendar())
    first, days = read_clear_date(text), project.calendar.days or project.timetable.day_at(project.timetable.end) + 1
    return with_calendar(project, replace(project.calendar, first_day=first, last_day=first + timedelta(days - 1)))


def _calendar_value(name: str, title: str, read: Callable[[str], object], text: Callable[[Any], str]) -> ProjectValue:
    def changed(project: Project, typed: str) -> Project:
        if not project.calendar:
            if typed:
                raise InputError("give the first day first")
            return project
        values: dict[str, Any] = {name: read(typed)}
        return with_calendar(project, replace(project.calendar, **values))

    return ProjectValue(name, title, "", lambda p: text(getattr(p.calendar, name) or ""), changed, _EXAMPLES[name])


SWITCHES = {rule.key: rule for rule in settings_in(Rules) if isinstance(rule.default, bool)}
GROUPS: dict[str, tuple[ProjectValue, ...]] = {
    "Project": (
        ProjectValue("name", "Name", "", lambda p: p.name, lambda project, text: replace(project, name=text)),
        ProjectValue(
            "start", "Stock may be moved from", "", lambda p: p.show_time(p.timetable.start, seconds=True), _with_start
        ),
    ),
    "Calendar": (
        ProjectValue(
            "first_day",
            "First day",
            "",
            lambda p: str(p.calendar.first_day or ""),
            _with_first_day,
            _EXAMPLES["first_day"],
        ),
        _calendar_value("last_day", "Last day", read_clear_date, str),
        _calendar_value("zone", "Time zone", lambda text: text and read_zone(text), str),
        _calendar_value("holidays", "Holidays", read_holidays, holidays_text),
    ),
} | {
    group: tuple(_rule(rule) for rule in settings_in(Rules) if rule.group == group and rule.key not in SWITCHES)
    for group in dict.fromkeys(rule.group for rule in settings_in(Rules))
}
