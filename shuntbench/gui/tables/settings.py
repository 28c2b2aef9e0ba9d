"""The single values of a project that the rules form shows: how each reads, and how it is changed."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

from shuntbench.formats.sheets.values import number_text, read_seconds, read_time, time_text
from shuntbench.formats.table import number, whole_number
from shuntbench.model.errors import InputError
from shuntbench.model.project import Project
from shuntbench.model.refitting import refitted


class Setting(NamedTuple):
    """`changed` raises InputError for text that will not do."""

    name: str
    title: str
    unit: str
    text: Callable[[Project], str]
    changed: Callable[[Project, str], Project]


def with_rule(project: Project, name: str, value: Any) -> Project:
    return replace(project, rules=replace(project.rules, **{name: value}))


def _rule(name: str, title: str, unit: str = "s", read: Callable[[str], float] = read_seconds) -> Setting:
    return Setting(
        name,
        title,
        unit,
        lambda project: number_text(getattr(project.rules, name)),
        lambda project, text: with_rule(project, name, read(text)),
    )


def _between(least: float, most: float, read: Callable[[str], float]) -> Callable[[str], float]:
    def bounded(text: str) -> float:
        if not least <= (value := read(text)) <= most:
            raise InputError(f"'{text}' is not between {least} and {most}")
        return value

    return bounded


def _in_minutes(name: str, title: str) -> Setting:
    return Setting(
        name,
        title,
        "min",
        lambda project: number_text(getattr(project.rules, name) / 60),
        lambda project, text: with_rule(project, name, round(60 * _between(1, 24 * 60, number)(text))),
    )


def _with_start(project: Project, text: str) -> Project:
    return refitted(project, timetable=replace(project.whole_timetable, start=read_time(text)))


_SPEED = _between(0.01, 400, number)
GROUPS = {
    "Project": (
        Setting("name", "Name", "", lambda project: project.name, lambda project, text: replace(project, name=text)),
        Setting("start", "Stock may be moved from", "", lambda p: time_text(p.timetable.start), _with_start),
    ),
    "Running": (
        _rule("shunt_speed", "Shunting speed", "km/h", _SPEED),
        _rule("line_speed", "Speed of timetabled trains", "km/h", _SPEED),
        _rule("headway", "Headway between trains"),
        _rule("simultaneous_moves", "Moves at a time (0: any number)", "", _between(0, 100, whole_number)),
        _rule("reversal_time", "Reversal, without the walk"),
        _rule("walking_speed", "Walking speed", "m/s", _SPEED),
    ),
    "Standing": (
        _rule("least_stand", "Least stand after arriving, before leaving"),
        _rule("free_through_routes", "Through routes to keep free", "", _between(0, 100, whole_number)),
    ),
    "Work on trains": (
        _rule("split_time", "Split"),
        _rule("couple_time", "Coupling"),
        _rule("service_time", "A service that is not in the timetable"),
    ),
    "Crew": (
        _rule("walking_detour", "A walk, against the straight line", "times", _between(1, 10, number)),
        _rule("crew_slack", "Slack on changing trains"),
        _in_minutes("longest_shift", "Longest shift"),
        _in_minutes("longest_stretch", "Longest work without a break"),
        _in_minutes("break_time", "A break"),
    ),
}
SWITCHES = {
    "hold_whole_route": ("Running", "A move holds its whole route until it ends"),
    "hold_ahead": ("Running", "A move holds one element ahead"),
    "point_trains": ("Running", "Trains are timed as points"),
    "stand_on_service_tracks": ("Standing", "Trains may stand on any service track"),
    "services_in_turn": ("Work on trains", "Coupled units are served one after the other"),
}
