"""The rules of each service: its interval, its place in the order, and whether it is optional."""

import re
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace

from shuntbench.formats.tables.sheets.rows import Cells, Reading
from shuntbench.formats.tables.sheets.sheet import Claim, RowChange, Sheet, SheetColumn
from shuntbench.formats.tables.table import YES_NO, number, one_of, whole_number
from shuntbench.formats.tables.values import number_text
from shuntbench.model.clock import DAY, MAX_DAYS
from shuntbench.model.errors import InputError, unknown
from shuntbench.model.fleet import ServiceRule
from shuntbench.model.project import Project
from shuntbench.model.refitting import refitted

_HOUR = 3600
_UNITS = {
    _HOUR: "h hr hrs hour hours u uur uren std stunde stunden",
    DAY: "d day days dag dagen t tag tage tagen",
    7 * DAY: "w week weeks weken woche wochen",
}
_SECONDS = {word: seconds for seconds, words in _UNITS.items() for word in words.split()}
_INTERVAL = re.compile(r"(?:(?:every|elke|iedere|om de|alle) )?([0-9.,]+) ?([^\W\d]+)\.?")


def read_interval(text: str) -> int:
    match = _INTERVAL.fullmatch(text.lower())
    if (
        not match
        or match[2] not in _SECONDS
        or not 60 <= (seconds := number(match[1]) * _SECONDS[match[2]]) <= MAX_DAYS * DAY
    ):
        raise InputError(f"'{text}' is not an interval; write 3 days or 48 h")
    return round(seconds)


def interval_text(seconds: int) -> str:
    if not seconds:
        return ""
    return f"{seconds // DAY} days" if seconds % DAY == 0 and seconds > 2 * DAY else f"{number_text(seconds / _HOUR)} h"


def _minutes(text: str) -> int:
    if not 0 <= (minutes := number(text.lower().removesuffix("min").strip())) <= 7 * 24 * 60:
        raise InputError(f"'{text}' is not between 0 minutes and a week")
    return round(60 * minutes)


def _order(text: str) -> int:
    if not 1 <= (order := whole_number(text)) <= 1000:
        raise InputError(f"'{text}' is not between 1 and 1000")
    return order


def _check_offered(project: Project, _: Cells, text: str) -> None:
    if text not in project.station.services:
        raise InputError(f"no track offers it: {unknown('service', text, project.station.services)}")


class ServiceRuleSheet(Sheet[ServiceRule]):
    title, noun = "Services", "service"
    invitation = "Type a row for each service that has an interval or a place in an order, or that is optional."
    personal = ("service",)
    columns = (
        SheetColumn(
            "service", "Service", "As its track offers it", "wash", lambda p: p.station.services, _check_offered
        ),
        SheetColumn("minutes", "Minutes", "How long it takes when it falls due by its interval", "20", numeric=True),
        SheetColumn("interval", "Interval", "How often each unit on the Units tab needs it", "3 days"),
        SheetColumn(
            "order", "Order", "Of two services in one stay, the lower comes first", "1", numeric=True, extra=True
        ),
        SheetColumn("optional", "Optional", "yes if a unit may leave without it", "no", lambda _: YES_NO, extra=True),
    )

    def parts(self, project: Project) -> Sequence[Hashable]:
        return project.timetable.service_rules

    def items(self, parts: Sequence[Hashable]) -> list[ServiceRule]:
        return [part for part in parts if isinstance(part, ServiceRule)]

    def cells(self, project: Project, item: ServiceRule) -> Cells:
        return {
            "service": item.service,
            "minutes": "" if item.duration is None else number_text(round(item.duration / 60, 2)),
            "interval": interval_text(item.interval),
            "order": str(item.order or ""),
            "optional": "yes" * item.optional,
        }

    def read(self, project: Project, row: Reading, old: ServiceRule | None) -> ServiceRule | None:
        service, interval = row.get("service", str) or "", row.optional("interval", read_interval) or 0
        duration = (row.get if interval else row.optional)("minutes", _minutes)
        order, optional = row.optional("order", _order) or 0, bool(row.optional("optional", one_of(YES_NO)))
        return None if row.faults else ServiceRule(service, duration, interval, order, optional)

    def claims(self, project: Project, item: ServiceRule) -> Mapping[Claim, str]:
        return {("service", item.service): "service"}

    def stored(
        self, project: Project, items: Sequence[ServiceRule], changes: Sequence[RowChange[ServiceRule]]
    ) -> Project:
        return refitted(project, timetable=replace(project.whole_timetable, service_rules=tuple(items)))
