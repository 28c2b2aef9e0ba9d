"""The properties of what is selected, as plain rows for the form to show."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

from shuntbench.editing.station import properties, wiring
from shuntbench.editing.station.properties import parse_count, parse_length, parse_names
from shuntbench.editing.station.sketch import Port, Sketch
from shuntbench.formats.tables.station_cells import hours_text, read_hours
from shuntbench.formats.tables.values import read_speed
from shuntbench.gui.station.edited_station import EditedStation, StationEdit
from shuntbench.gui.station.gestures import named
from shuntbench.model.station import BUFFER, OPEN, Element, Facility, Kind, Use
from shuntbench.model.wording import count, listing, natural

_USES = {"Platform": Use.PLATFORM, "Siding": Use.SIDING, "Running track": Use.RUNNING, "Line": Use.LINE}
_FOUR_WAY = {"Double slip": Kind.DOUBLE_SLIP, "Single slip": Kind.SINGLE_SLIP, "Crossing": Kind.CROSSING}
_STOPS = {"Buffer stop": BUFFER, "Open end": OPEN}
_VARIOUS, _USUAL = "various", "as the station"
_ARRIVING = {"As the station": None, "Trains may arrive": True, "No train may arrive": False}


class PropertyRow(NamedTuple):
    """A heading or `remark` if nothing can be `set`; else a tick box, a list of `choices`, or a text field.

    `set` gets the tick, the value of the choice, or the text, and raises InputError for a bad one.
    """

    title: str
    value: str | bool = ""
    set: Callable[[Any], None] | None = None
    choices: dict[str, Any] | None = None
    blank: str = ""
    remark: bool = False


def rows_of(draft: EditedStation) -> list[PropertyRow]:
    sketch, rows, names = draft.sketch, _Rows(draft), draft.parts
    if len(draft.selection) != 1:
        elements = [sketch.parts[name].element for name in names]
        return [PropertyRow(count(len(draft.selection), "element")), *rows.shared(elements)] if draft.selection else []
    (piece,) = draft.selection
    return list(rows.of_rail(piece) if isinstance(piece, Port) else rows.of_part(piece))


class _Rows:
    def __init__(self, draft: EditedStation) -> None:
        self._draft, self._sketch = draft, draft.sketch

    def _apply(self, text: str, edit: Callable[..., None], *args: Any, **values: Any) -> None:
        def run(sketch: Sketch) -> StationEdit:
            edit(sketch, *args, **values)
            return StationEdit(text)

        self._draft.apply(run)

    def _setter(
        self, elements: list[Element], what: str, field: str, parse: Callable[[Any], Any]
    ) -> Callable[[Any], None]:
        names = [element.name for element in elements]
        text = f"Change the {what} of {named(names)}"
        return lambda typed: self._apply(text, properties.change, names, **{field: parse(typed)})

    def _choice(
        self, title: str, elements: list[Element], field: str, choices: dict[str, Any], what: str = ""
    ) -> PropertyRow:
        values = {getattr(element, field) for element in elements}
        shown = next((text for text, value in choices.items() if {value} == values), _VARIOUS)
        return PropertyRow(title, shown, self._setter(elements, what or field, field, lambda value: value), choices)

    def _number(
        self, title: str, elements: list[Element], field: str, parse: Callable[[str], Any], blank: str
    ) -> PropertyRow:
        first, *others = {getattr(element, field) for element in elements}
        setter = self._setter(elements, title.partition(" (")[0].lower(), field, parse)
        return PropertyRow(
            title, "" if others or first is None else f"{first:.10g}", setter, blank=_VARIOUS if others else blank
        )

    def _name(self, element: Element) -> PropertyRow:
        return PropertyRow("Name", element.name, lambda text: self._draft.rename(element.name, text.strip()))

    def shared(self, elements: list[Element]) -> Iterator[PropertyRow]:
        """What several elements can be given at once."""
        kinds = {element.kind for element in elements}
        if kinds == {Kind.TRACK}:
            yield self._choice("Use", elements, "use", _USES)
        elif kinds and kinds <= set(_FOUR_WAY.values()):
            yield self._choice("Kind", elements, "kind", _FOUR_WAY)
        if kinds and kinds <= {Kind.TRACK, Kind.LINK}:
            yield self._number("Length (m)", elements, "length", parse_length, "")
        if kinds:
            yield self._number(
                "Crossing time (s)", elements, "traverse_time", partial(parse_count, of="seconds"), "by speed"
            )
        if kinds == {Kind.TRACK}:
            reversing = all(element.reverse for element in elements)
            yield PropertyRow("Trains may reverse", reversing, self._setter(elements, "reversing", "reverse", bool))
        if kinds:
            wired = all(element.catenary for element in elements)
            yield PropertyRow("Catenary", wired, self._setter(elements, "catenary", "catenary", bool))
        if kinds == {Kind.TRACK}:
            yield from self._local_rules(elements)

    def _local_rules(self, tracks: list[Element]) -> Iterator[PropertyRow]:
        seconds = partial(parse_count, of="seconds")
        first, *others = {track.barred_types for track in tracks}
        setter = self._setter(tracks, "barred types", "barred_types", parse_names)
        yield PropertyRow("Own rules")
        yield PropertyRow(
            "Barred types", "" if others else ", ".join(first), setter, blank=_VARIOUS if others else "none"
        )
        yield self._number("Speed (km/h)", tracks, "speed", lambda t: read_speed(t) if t.strip() else None, _USUAL)
        yield self._number("Headway (s)", tracks, "headway", seconds, _USUAL)
        yield self._number("When following (s)", tracks, "following_headway", seconds, _USUAL)
        if any(track.use not in (Use.PLATFORM, Use.SIDING) for track in tracks):
            return
        yield self._number("Types at a time", tracks, "most_types", partial(parse_count, of="types"), _USUAL)
        yield self._number("Longest stand (s)", tracks, "longest_stand", seconds, _USUAL)
        yield self._number("Time to alight (s)", tracks, "alighting_time", seconds, _USUAL)
        yield self._number("Time to prepare (s)", tracks, "preparation_time", seconds, _USUAL)
        yield self._choice("If occupied", tracks, "arrive_on_occupied", _ARRIVING, "rule for arriving")

    def of_part(self, name: str) -> Iterator[PropertyRow]:
        part = self._sketch.parts[name]
        yield PropertyRow("Slip or crossing" if len(part.ports) == 4 else part.element.kind.title())
        yield self._name(part.element)
        yield from self.shared([part.element])
        yield PropertyRow("Neighbours")
        yield from map(self._neighbour, part.ports)
        if part.element.kind in (Kind.CROSSING, Kind.SINGLE_SLIP):
            # Moving their neighbours about can make the drawing suggest other ways than there are.
            a1, a2, b1, b2 = map(self._end_title, part.ports)
            curve = f", and curves from {a1} to {b2}" * (part.element.kind is Kind.SINGLE_SLIP)
            yield PropertyRow(f"It leads from {a1} to {b1} and from {a2} to {b2}{curve}.", remark=True)
        if part.element.is_track:
            yield from self._services(name)

    def of_rail(self, port: Port) -> Iterator[PropertyRow]:
        rail = self._sketch.rails[port]
        between = f"{port.name} to {rail.end.name if rail.end else 'its free end'}"
        if not rail.links:
            yield PropertyRow(f"Rail from {between}")
            text = f"Give a length to the rail from {between}"
            yield PropertyRow(
                "Length (m)", "0", lambda typed: self._apply(text, properties.add_link, port, parse_length(typed))
            )
        for number, (link, _) in enumerate(rail.links):
            yield PropertyRow("Next link" if number else f"Link from {between}")
            yield self._name(link)
            yield from self.shared([link])

    def _end_title(self, port: Port) -> str:
        side = "left" if self._sketch.outlet(port).direction == -1 else "right"
        if not (beside := self._sketch.beside(port)):
            return side
        mine, other = (course[:2][-1] for course in (self._sketch.rails[port].course, beside.course))
        x, y = self._sketch.outlet(port).point
        slopes = [
            ((point[1] - y) / (abs(point[0] - x) or 1), leg) for point, leg in ((mine, port.leg), (other, 1 - port.leg))
        ]
        return f"{'upper' if slopes[0] < slopes[1] else 'lower'} {side}"

    def _neighbour(self, port: Port) -> PropertyRow:
        sketch, rail = self._sketch, self._sketch.rails[port]
        free = sorted((end for end in sketch.free_ends() if end.name != port.name), key=lambda end: natural(end.name))
        choices: dict[str, str | Port] = {**_STOPS, **{f"{end.name}, {self._end_title(end)}": end for end in free}}
        shown = rail.end.name if rail.end else next(title for title, stop in _STOPS.items() if stop == rail.stop)

        def join(sketch: Sketch, choice: str | Port) -> None:
            wiring.set_stop(sketch, port, BUFFER if isinstance(choice, Port) else choice)
            if isinstance(choice, Port):
                wiring.connect(sketch, port, choice)

        setter = partial(self._apply, f"Change side {port.side} of {port.name}", join)
        return PropertyRow(f"{port.side}, {self._end_title(port)}", shown, setter, choices)

    def _services(self, track: str) -> Iterator[PropertyRow]:
        facilities, text = list(enumerate(self._sketch.facilities)), f"Change the services of {track}"
        own = [(number, facility) for number, facility in facilities if track in facility.tracks]
        for number, facility in own:
            yield from self._facility(track, number, facility)
        if not own:
            yield PropertyRow("Services")
        yield PropertyRow(
            "Another facility" if own else "Services",
            set=lambda typed: self._apply(text, properties.add_facility, track, parse_names(typed)),
            blank="such as clean, wash",
        )
        if others := {f"{f.name}: {', '.join(f.services)}": (n, f) for n, f in facilities if track not in f.tracks}:

            def share(choice: tuple[int, Facility]) -> None:
                self._apply(text, properties.change_facility, choice[0], tracks=(*choice[1].tracks, track))

            yield PropertyRow("Share a facility", "Choose…", share, others)

    def _facility(self, track: str, number: int, facility: Facility) -> Iterator[PropertyRow]:
        change = partial(self._apply, f"Change the services of {track}", properties.change_facility, number)
        others = tuple(name for name in facility.tracks if name != track)

        def set_services(typed: str) -> None:
            # Emptying the field takes only this track out of a shared facility.
            change(services=services) if (services := parse_names(typed)) else change(tracks=others)

        yield PropertyRow(f"Services, shared with {listing(others)}" if others else "Services")
        yield PropertyRow("Services", ", ".join(facility.services), set_services)
        capacity = "" if facility.capacity is None else str(facility.capacity)
        yield PropertyRow(
            "Trains at a time", capacity, lambda typed: change(capacity=parse_count(typed, "trains")), blank="no limit"
        )

        def set_hours(typed: str) -> None:
            hours, by_day = read_hours(typed)
            change(hours=hours, hours_by_day=by_day)

        yield PropertyRow("Hours", hours_text(facility), set_hours, blank="always, or Mon-Fri 22:00-05:30")
