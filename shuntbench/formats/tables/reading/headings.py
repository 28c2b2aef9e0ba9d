"""Which column is which: headings in English, Dutch and German, in any order, below any titles."""

import re
from collections.abc import Mapping, Sequence
from functools import cache
from typing import NamedTuple

from shuntbench.formats.tables.reading.grid import Grid, value_of
from shuntbench.formats.tables.reading.words import folded

HEADER_WITHIN = 100
"""The header is among this many rows that hold something."""

_TRAIN = "train number, train no, train nr, train id, trein, treinnummer, treinnr, zug, zugnummer, zugnr"
_TRACK = "track, track name, spoor, spoornummer, spoornaam, gleis, gleisnummer, gleisname"
# A heading may stand for several keys, as long as no table has two of them.
_HEADINGS = {
    "name": f"naam, bezeichnung, element, {_TRACK}, person, persoon, medewerker, mitarbeiter",
    "kind": "type, element type, soort, art, typ",
    "length_m": "length, lengte, länge, nuttige lengte, nutzlänge",
    "a_side": "side a, a zijde, zijde a, a kant, kant a, a seite, seite a",
    "b_side": "side b, b zijde, zijde b, b kant, kant b, b seite, seite b",
    "use": "usage, gebruik, functie, nutzung, verwendung, funktion",
    "reverse": "reversal, keren, kopmaken, omkeren, wenden, wende, kopfmachen, richtungswechsel",
    "services": "service, diensten, dienst, behandeling, behandelingen, werkzaamheden, taken, dienste, leistungen, "
    "behandlung, behandlungen, arbeiten",
    "service_capacity": "capacity, capaciteit, servicecapaciteit, kapazität, servicekapazität",
    "catenary": "electrified, bovenleiding, geëlektrificeerd, oberleitung, fahrleitung, elektrifiziert",
    "x_m": "x",
    "y_m": "y",
    "traverse_s": "traverse, traverse time, rijtijd, fahrzeit",
    "longest_stand_s": "longest stand, maximale standtijd, maximale standzeit",
    "arrive_on_occupied": "aankomst op bezet spoor, einfahrt in besetztes gleis",
    "alight_s": "alight, alighting time, uitstaptijd, aussteigezeit",
    "prepare_s": "prepare, preparation time, voorbereidingstijd, vorbereitungszeit",
    "barred_types": "verboden materieel, gesperrte baureihen",
    "subtype": "subsoort, materieelsubtype, untertyp, subtyp, unterart, unterbaureihe",
    "type": "soort, materieeltype, materieelsoort, typ, fahrzeugtyp, baureihe",
    "carriages": "cars, coaches, bakken, aantal bakken, rijtuigen, wagen, wagenzahl, anzahl wagen",
    "electric": "elektrisch",
    "split_s": "split, splitsen, trennen",
    "couple_s": "coupling, couple, koppelen, combineren, kuppeln",
    "reversal_s": "reversal, keertijd, wendezeit",
    "walk_s": "walk, looptijd, gehzeit",
    "train": f"{_TRAIN}, number, nummer, arriving train, arrival train, train in, aankomsttrein, ankunftszug",
    "platform": f"{_TRACK}, perron, perronspoor, bahnsteig, bahnsteiggleis, arrival platform, arrival track, "
    "platform in, aankomstspoor, ankunftsgleis",
    "track": f"{_TRACK}, element, opstelspoor, abstellgleis",
    "from": "origin, van, vanaf, vanuit, herkomst, von, aus, herkunft, start, begin, beginn",
    "to": "destination, naar, bestemming, nach, ziel",
    "until": "to, till, end, tot, einde, eind, bis, ende",
    "arrival": "arrival time, arrives, arr, aankomst, aankomsttijd, aank, ankunft, ankunftszeit, ank, an",
    "departure": "departure time, departs, dep, vertrek, vertrektijd, vertr, abfahrt, abfahrtszeit, abf, ab",
    "arrives_as": "arrival composition, composition in, komt als, komt aan als, aankomst als, aankomstsamenstelling, "
    "samenstelling aankomst, materieel aankomst, aankomstmaterieel, kommt als, kommt an als, ankunft als, "
    "ankunftsreihung, reihung ankunft, zugbildung ankunft",
    "departs_as": "departure composition, composition out, leaves as, vertrekt als, vertrek als, "
    "vertreksamenstelling, samenstelling vertrek, materieel vertrek, vertrekmaterieel, fährt als, fährt ab als, "
    "abfahrt als, abfahrtsreihung, reihung abfahrt, zugbildung abfahrt",
    "composition": "samenstelling, materieel, reihung, zugbildung, zusammenstellung",
    "units": "unit numbers, treinstelnummers, stelnummers, fahrzeugnummern",
    "date": "datum",
    "arrival_date": "date of arrival, date in, arr date, aankomstdatum, datum aankomst, ankunftsdatum, datum an",
    "departure_date": "date of departure, date out, dep date, vertrekdatum, datum vertrek, abfahrtsdatum, datum ab",
    "from_date": "start date, date from, begindatum, startdatum, datum van, datum von",
    "until_date": "end date, to date, date to, date until, einddatum, enddatum, datum tot, datum bis",
    "days": "day, weekday, weekdays, operating days, running days, days run, runs on, dag, dagen, weekdag, rijdagen, "
    "verkeersdagen, tag, tage, wochentag, wochentage, verkehrstag, verkehrstage",
    "route": "rijweg, fahrweg",
    "coupled_to": "coupled with, joined to, gekoppeld aan, gekoppeld met, vereinigt mit, gekuppelt mit",
    "departing_train": "departure train, train out, next train, goes on as, vertrektrein, vertrekkende trein, "
    "keert op, keert als, abfahrtszug, abfahrender zug, folgezug, wendet auf",
    "departure_platform": "departing platform, departure track, platform out, vertrekspoor, vertrekperron, "
    "abfahrtsgleis, dep track, dep platform, gleis ab",
    "number": "unit, unit number, vehicle, nummer, treinstel, treinstelnummer, stelnummer, fahrzeug, fahrzeugnummer",
    "last_done": "last services, laatst gedaan, laatst uitgevoerd, zuletzt erledigt, zuletzt",
    "arrives_with": "komt met, kommt mit",
    "leaves_with": "must leave with, vertrekt met, fährt mit",
    "service": "dienst, behandeling, leistung, behandlung",
    "minutes": "duration, minuten, duur, dauer",
    "interval": "every, elke, intervall, frist",
    "order": "volgorde, reihenfolge",
    "optional": "optioneel",
    "speed_kmh": "speed, speed limit, speed km h, shunting speed, snelheid, geschwindigkeit",
    "headway_s": "headway, opvolgtijd, zugfolgezeit",
    "following_headway_s": "following headway",
    "role": "roles, rol, functie, rolle, funktion",
    "breaks": "break, pauze, pauzes, pause, pausen",
    "release": "earliest, vroegst, vrijgave, frühestens, freigabe",
    "deadline": "latest, uiterlijk, spätestens, frist",
    "length": "lengte, länge",
    "cost": "costs, kosten",
    "first_class": "eerste klas, 1e klas, erste klasse, 1 klasse",
    "second_class": "tweede klas, 2e klas, zweite klasse, 2 klasse",
    "first_class_seats": "first class, zitplaatsen eerste klas, zitplaatsen 1e klas, sitzplätze 1 klasse",
    "second_class_seats": "second class, seats, zitplaatsen tweede klas, zitplaatsen 2e klas, sitzplätze 2 klasse",
    "km": "distance, distance km, length km, kilometres, afstand, entfernung",
    "next_train": "goes on as, keert op, keert als, wendet auf",
    "setting": "instelling, einstellung",
    "value": "waarde, wert",
}
_TITLES = {
    "station": "tracks, sporen, emplacement, infrastructuur, bahnhof, gleise, infrastruktur",
    "fleet": "rolling stock, materieel, vloot, flotte, fahrzeuge, fuhrpark",
    "timetable": "trains, dienstregeling, treinen, fahrplan, züge",
    "stock": "stock at the start, beginstand, beginvoorraad, anfangsbestand, bestand",
    "closures": "buitendienststellingen, stremmingen, sperrungen",
    "crew": "staff, personeel, personal",
    "units": "vehicles, unit numbers, treinstellen, triebzüge",
    "services": "service rules, behandelingen, behandlungen",
    "plan": "planning, rangeerplan, rangierplan",
    "settings": "rules, instellingen, regels, einstellungen, regeln",
}
UNITS = {"m": ("m", "meter", "meters", "metre", "metres"), "s": ("s", "sec", "seconds", "seconden", "sekunden")}
_HINT = re.compile(r"\(.*\)|\[.*\]")


class Layout(NamedTuple):
    """The columns of one kind of table. `what` is the table's name in messages."""

    what: str
    required: tuple[str, ...]
    optional: tuple[str, ...] = ()

    @property
    def times(self) -> tuple[str, ...]:
        """The columns that hold a time."""
        keys = (*self.required, *self.optional)
        spans = (("from", "until"), ("start", "end"))
        timed = next((span for span in spans if span[1] in keys), ("arrival", "departure", "release", "deadline"))
        return tuple(key for key in timed if key in keys)

    @property
    def keys(self) -> tuple[str, ...]:
        return (*self.required, *self.optional, *["date"] * bool(self.times), *(f"{t}_date" for t in self.times))

    def is_title(self, name: str) -> bool:
        """Whether a sheet or a file of this name is meant to hold this table."""
        return folded(name) in map(folded, filter(None, [self.what, *_TITLES.get(self.what, "").split(", ")]))


class Header(NamedTuple):
    """The row of headings.

    `position` is its place among the grid's rows. `columns` has each key's place; `twice` the keys with several.
    """

    position: int
    cells: Sequence[str]
    columns: dict[str, int]
    twice: dict[str, list[str]]

    def name_of(self, column: int) -> str:
        """For messages: its heading in quotes, or else its letter."""
        heading = self.cells[column] if column < len(self.cells) else ""
        return f"'{heading[:80]}'" if heading else f"column {column_letters(column)}"

    def missing(self, layout: Layout) -> list[str]:
        return [key for key in layout.required if key not in self.columns]


def unit_of(key: str) -> str:
    return key[-1] if key.endswith(("_m", "_s")) else ""


@cache
def _spellings(key: str) -> dict[str, int]:
    """Each with its rank: the key's own name goes before any other."""
    names = [name for name in _HEADINGS.get(key, "").split(", ") if name]
    units = UNITS.get(unit_of(key), ())
    names += [f"{name} {word}{unit}" for name in names for unit in units for word in ("", "in ")]
    return dict.fromkeys(map(folded, names), 1) | {folded(key): 0}


_EVERY = {spelling for key in _HEADINGS for spelling in _spellings(key)}


def is_heading(text: str) -> bool:
    return folded(text[:80]) in _EVERY


def _rank(key: str, heading: str) -> int | None:
    spellings, heading = _spellings(key), value_of(heading)[:80]
    if (rank := spellings.get(folded(heading))) is not None:
        return rank
    # A remark in brackets does not change the meaning, unless it could be another unit.
    return 2 if not unit_of(key) and folded(_HINT.sub("", heading)) in spellings else None


def is_heading_of(key: str, heading: str) -> bool:
    return _rank(key, heading) is not None


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def header_of(cells: Sequence[str], keys: Sequence[str], chosen: Mapping[str, str], index: int = 0) -> Header:
    """`chosen` gives a key's heading, or its place as `column C`, or "" for none."""
    columns, twice = {}, {}
    for key, heading in chosen.items():
        if heading and key in keys:
            places = [i for i, cell in enumerate(cells) if cell == heading]
            places = places or [i for i, cell in enumerate(cells) if cell and folded(cell) == folded(heading)]
            places = places or [i for i in range(len(cells)) if heading == f"column {column_letters(i)}"]
            if places:
                columns[key] = places[0]
            if len(places) > 1:
                twice[key] = [cells[i] for i in places]
    free = [(i, cell) for i, cell in enumerate(cells) if cell and i not in columns.values()]
    ranked = [(rank, i, k) for k in keys if k not in chosen for i, cell in free if (rank := _rank(k, cell)) is not None]
    ranks: dict[str, int] = {}
    for rank, i, key in sorted(ranked):
        if i in columns.values():
            continue
        if key not in columns:
            columns[key], ranks[key] = i, rank
        elif ranks[key] == rank:
            twice.setdefault(key, [cells[columns[key]]]).append(cells[i])
    return Header(index, cells, columns, twice)


def find_header(grid: Grid, layout: Layout, chosen: Mapping[str, str]) -> Header:
    """The first row that names all required columns, or else the most. Without any, the first of the widest."""
    best, best_score = Header(0, (), {}, {}), (-1, 0)
    # A column's place is in every row, so it tells nothing about which of them is the header.
    placed = {key for key, heading in chosen.items() if re.fullmatch("column [A-Z]+", heading)}
    for index, (_, cells) in enumerate(grid.rows[:HEADER_WITHIN]):
        header = header_of(cells, layout.keys, chosen, index)
        named, filled = len(header.columns.keys() - placed), sum(map(bool, cells))
        if named > 1 and not header.missing(layout):
            return header
        if (score := (named if named > 1 else 0, min(filled, len(layout.required)))) > best_score:
            best, best_score = header, score
    return best
