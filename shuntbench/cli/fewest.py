"""The options of `plan` for the greedy and the exact method."""

from typing import Annotated, Any

import typer

from shuntbench.cli.options import given_options, option_name
from shuntbench.formats.files import at
from shuntbench.model.calendar import Calendar
from shuntbench.model.clock import parse_time
from shuntbench.model.errors import InputError
from shuntbench.model.settings import Setting, settings_in
from shuntbench.model.typed_times import following, is_plain
from shuntbench.solvers.fewest_movements.settings import EXACT, LOSSY, Area, FewestSettings

_BOTH, _ONLY_EXACT = "For greedy and fewest-moves", "For fewest-moves"


def panel_of(setting: Setting) -> str:
    return _ONLY_EXACT if setting.group in (EXACT, LOSSY) else _BOTH


def _part(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text, show_default=False, rich_help_panel=_BOTH)


Span = Annotated[str | None, _part("FROM..TO", "Plan only this span anew, on the tracks given.")]
Tracks = Annotated[list[str] | None, _part("NAME", "A track for --span; repeat it for more.")]


def settings_for(
    calendar: Calendar, method: str, span: str | None, tracks: list[str] | None, options: dict[str, Any]
) -> FewestSettings | None:
    """None if no option is given. One that the method would not heed is refused."""
    given = given_options(FewestSettings, options)
    only_exact = [setting.key for setting in settings_in(FewestSettings) if panel_of(setting) == _ONLY_EXACT]
    for key in [*given, *["span"] * (span is not None), *["track"] * bool(tracks)]:
        methods = ["fewest-moves"] if key in only_exact else ["greedy", "fewest-moves"]
        if method not in methods:
            raise InputError(f"{option_name(key)} is for --method {' or '.join(methods)}, not for {method}")
    if span is None and not tracks:
        return FewestSettings(**given) if given else None
    start, dots, end = (span or "").partition("..")
    if not (dots and tracks):
        raise InputError("give both --span FROM..TO, as in 22:00..05:30+1, and at least one --track")
    with at(f"--span {span}"):
        since, until = calendar.parse(start), calendar.parse(end)
        if is_plain(end):
            until = calendar.time_of(following(calendar.on_the_clock(since), parse_time(end)))
        return FewestSettings(Area(since, until, tuple(tracks)), **given)
