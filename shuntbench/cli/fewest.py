"""The options of `plan` for the greedy and the exact method."""

from typing import Annotated, Any

import typer

from shuntbench.formats.files import at
from shuntbench.model.clock import parse_time
from shuntbench.model.errors import InputError
from shuntbench.planning.fewest.settings import EXACT, LOSSY, OPTIONS, Area, Assignment, Matching, Settings, groups_in

_BOTH, _ONLY_EXACT = "For greedy and fewest-moves", "For fewest-moves"


def _option(key: str, metavar: str | None = None) -> Any:
    option, usual = OPTIONS[key], getattr(Settings, key)
    told = "" if usual == () else "on" if usual is True else usual or option.zero.lower()
    text = option.explanation + f" As usual: {told}." * bool(told)
    panel = _ONLY_EXACT if option.group in (EXACT, LOSSY) else _BOTH
    return typer.Option(metavar=metavar, help=text, show_default=False, rich_help_panel=panel)


def _part(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text, show_default=False, rich_help_panel=_BOTH)


Span = Annotated[str | None, _part("FROM..TO", "Plan only this span anew, on the tracks given.")]
Tracks = Annotated[list[str] | None, _part("NAME", "A track for --span; repeat it for more.")]
Shortcuts = Annotated[bool | None, _option("shortcuts")]
Delay = Annotated[bool | None, _option("delay")]
LookBack = Annotated[int | None, _option("look_back", "N")]
AssignmentRule = Annotated[Assignment | None, _option("assignment")]
MatchingRule = Annotated[Matching | None, _option("matching")]
Symmetry = Annotated[bool | None, _option("symmetry")]
UpperBound = Annotated[bool | None, _option("upper_bound")]
LowerBound = Annotated[bool | None, _option("lower_bound")]
Memory = Annotated[int | None, _option("memory", "MB")]
KeepStates = Annotated[int | None, _option("keep_states", "N")]
Horizon = Annotated[int | None, _option("horizon", "N")]
MostBetween = Annotated[int | None, _option("most_between", "N")]
MostSubtypes = Annotated[int | None, _option("most_subtypes", "N")]
Apart = Annotated[str | None, _option("apart", "GROUPS")]


def settings_for(method: str, span: str | None, tracks: list[str] | None, **options: Any) -> Settings | None:
    """None if no option is given. One that the method would not heed is refused."""
    given = {key: value for key, value in options.items() if value is not None}
    for key in [*given, *["span"] * (span is not None), *["track"] * bool(tracks)]:
        only_exact = key in OPTIONS and OPTIONS[key].group in (EXACT, LOSSY)
        methods = ["fewest-moves"] if only_exact else ["greedy", "fewest-moves"]
        if method not in methods:
            raise InputError(f"--{key.replace('_', '-')} is for --method {' or '.join(methods)}, not for {method}")
    if "apart" in given:
        given["apart"] = groups_in(given["apart"])
    if span is None and not tracks:
        return Settings(**given) if given else None
    start, dots, end = (span or "").partition("..")
    if not (dots and tracks):
        raise InputError("give both --span FROM..TO, as in 22:00..05:30+1, and at least one --track")
    with at(f"--span {span}"):
        return Settings(Area(parse_time(start), parse_time(end), tuple(tracks)), **given)
