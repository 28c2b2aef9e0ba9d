"""The columns that are not read. One that looks like a day, a train or a platform is asked about by name."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence

from shuntbench.formats.tables.reading.headings import Header, Layout, is_heading_of
from shuntbench.formats.tables.reading.questions import Question
from shuntbench.formats.tables.reading.times import read_date, read_stamp
from shuntbench.formats.tables.reading.words import KnownNames, folded
from shuntbench.model.errors import InputError
from shuntbench.model.wording import count, listing

_SAMPLE, _LONGEST = 100, 60
"""So many of a column's values are looked at, and so many letters of each."""
_MOSTLY = 0.8

# These match one folded word of a heading. Dutch and German join their words.
_QUALIFIER = r"(arr|arrival|arriving|dep|departure|departing|in|out|next|new|service|operating)?"
_NUMBER = r"(s|en|e)?(number|nummer|no|nr|id|name|naam|code)?(in|out|an|ab|aankomst|vertrek)?[0-9]*"
_HEADINGS = {
    "day": re.compile(
        rf"{_QUALIFIER}(week)?(day|date){_NUMBER}|dow"
        r"|(.*(datum|dag|dagen)|(.{3,}s|wochen|werk|fahr|reise|kalender)?tage?)(nr|nummer)?[0-9]*"
    ),
    "platform": re.compile(rf"({_QUALIFIER}(platform|track)|.*(spoor|sporen|perron|gleis|bahnsteig)){_NUMBER}|plat|pl"),
    "train": re.compile(rf"({_QUALIFIER}(train|trip)|headcode|rit|fahrt|.*(trein|zug)){_NUMBER}"),
}
# A heading such as "train length" is about something else, whatever its values look like.
_OTHER_MATTER = re.compile(
    r".*(length|lengte|lange|type?|soort|gattung)|art|category|operator|driver|machinist|speed|weight|seats"
    r"|passengers|reizigers|cars|carriages|coaches|bakken|wagen|units?|count|aantal|anzahl|km|min|minutes|delay|priority|cost"
)
_WEEKDAY = (
    r"(mon?|tue?s?|wed?|thu?r?s?|fri?|sat?|sun?|(mon|tues|wednes|thurs|fri|satur|sun|week)days?|weekends?|daily"
    r"|ma|di|wo|do|vr|za|zo|(maan|dins|woens|donder|vrij|zater|zon)dag|dagelijks"
    r"|mi|so|(mon|diens|donners|frei|sams|sonn|werk)tags?|mittwochs?|sonnabend|täglich)"
)
_MONTH = r"(jan|feb|m[aä]r|mrt|maa|apr|ma[iy]|mei|jun|jul|aug|sep|o[ck]t|nov|de[cz])[a-z]*"
_DAY = re.compile(
    rf"{_WEEKDAY}(\W+({_WEEKDAY}|t/m|to|bis|{_MONTH}|[0-9]+))*\W*|\+[0-9]|(day|dag|tag) ?[0-9]+"
    rf"|[0-9]{{1,2}}\W*{_MONTH}\W*[0-9]*|{_MONTH}\W*[0-9]{{1,2}}(\W+[0-9]+)?"
    r"|[0-3]?[0-9][-/][0-3]?[0-9]|[0-3]?[0-9]\.[01]?[0-9]\."
)
_ADVICE = {
    "day": "the days follow from the times alone. If it is, choose it as the column 'days' or 'date'",
    "train": "each row has only the number in {}. If trains leave under it, choose it as 'departing_train'",
    "platform": "each row has only the track in {}. If trains leave from it, choose it as 'departure_platform'",
}


def unread_columns(
    place: str,
    layout: Layout,
    header: Header,
    body: Sequence[Sequence[str]],
    chosen: Mapping[str, str],
    tracks: Collection[str],
) -> Iterator[str]:
    """`body` has the cells of the rows that are read. A column that is `chosen` to be left is no question."""
    values = _samples(body)
    read = {
        "train": header.columns.get("train"),
        "platform": header.columns.get("platform", header.columns.get("track")),
    }
    own = {kind: values.get(column, []) for kind, column in read.items() if column is not None}
    kinds = [kind for kind in _HEADINGS if kind in own or (kind == "day" and layout.times)]
    known_tracks = KnownNames([*tracks, *own.get("platform", ())])
    others = []
    for column in sorted({*range(len(header.cells)), *values} - set(header.columns.values())):
        heading = header.cells[column] if column < len(header.cells) else ""
        is_declined = any(not choice and is_heading_of(key, heading) for key, choice in chosen.items())
        kind = None
        if column in values and not is_declined:
            kind = _kind(heading, values[column], kinds, own.get("train", ()), known_tracks)
        if kind:
            name, instead = header.name_of(column), read.get(kind)
            advice = _ADVICE[kind].format("" if instead is None else header.name_of(instead))
            examples = ", ".join(list(dict.fromkeys(values[column]))[:3])
            subject = f"the column {name}" if heading else name
            yield Question(f"{place}: is {subject} ({examples}) a {kind}? It is not read, so {advice}")
        elif heading or (column in values and column < len(header.cells)):
            others.append(header.name_of(column))
    if others:
        yield f"{place}: {count(len(others), 'column')} not read: {listing(others)}"


def _samples(body: Sequence[Sequence[str]]) -> dict[int, list[str]]:
    """The first values of each column that has any."""
    values: dict[int, list[str]] = {}
    for cells in body:
        for column, text in enumerate(cells):
            if text and text not in "--–—" and len(sample := values.setdefault(column, [])) < _SAMPLE:
                sample.append(text[:_LONGEST])
    return values


def _kind(
    heading: str, values: Sequence[str], kinds: Sequence[str], trains: Sequence[str], tracks: KnownNames
) -> str | None:
    def mostly(test: Callable[[str], object]) -> bool:
        return sum(bool(test(value)) for value in values) >= _MOSTLY * len(values)

    words = [folded(word) for word in re.split(r"[\W_]+|(?<=[a-z])(?=[A-Z])", heading[:_LONGEST])]
    is_other_matter = any(map(_OTHER_MATTER.fullmatch, words))
    for kind in kinds:
        if any(map(_HEADINGS[kind].fullmatch, words)) and (kind == "day" or not is_other_matter):
            return kind
    if "day" in kinds and mostly(_is_day):
        return "day"
    counts_rows = len(values) > 2 and list(values) == [str(number + 1) for number in range(len(values))]
    if is_other_matter or counts_rows:
        return None
    if "platform" in kinds and mostly(tracks.__contains__):
        return "platform"
    # One or two digits can be anything.
    shapes = {shape for train in trains if (shape := _shape(train)) not in ("0", "00") and "0" in shape}
    if "train" in kinds and mostly(lambda value: value in trains or _shape(value) in shapes):
        return "train"
    return "day" if "day" in kinds and mostly(lambda value: _can_read(read_date, value)) else None


def _shape(name: str) -> str:
    """The same for IC 101 and RE 245, and for 3021 and 702."""
    return re.sub("0{3,}", "000", re.sub(r"[^\W\d]+", "a", re.sub(r"\d", "0", name)))


def _is_day(text: str) -> bool:
    """Digits alone can be a date too, but are more likely a train's number."""
    if text.isdecimal():
        return len(text) == 8 and _can_read(read_date, text)
    if _DAY.fullmatch(text.lower()) or _can_read(read_date, text):
        return True
    return _can_read(lambda stamp: read_stamp(stamp).dates, text)


def _can_read(read: Callable[[str], object], text: str) -> bool:
    try:
        return bool(read(text))
    except InputError:
        return False
