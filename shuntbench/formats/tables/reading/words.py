"""Words in cells, however they are spelt, and names in another letter case."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from shuntbench.model.errors import InputError, unknown
from shuntbench.model.spelling import spelling

_MOST_COMPARED = 200_000
_SAME = {
    "yes": "y, true, 1, x, ja, j, waar, wahr",
    "no": "n, false, 0, nee, nein, onwaar, falsch",
    "track": "spoor, gleis",
    "link": "verbinding, verbindung, verbindungsgleis",
    "switch": "points, turnout, wissel, weiche",
    "double_slip": "engels wissel, heel engels wissel, engelsman, doppelkreuzungsweiche, doppelte kreuzungsweiche, dkw",
    "single_slip": "half engels wissel, einfache kreuzungsweiche, ekw",
    "crossing": "diamond, kruising, kruis, kreuzung",
    "platform": "perron, perronspoor, bahnsteig, bahnsteiggleis",
    "siding": "opstelspoor, opstel, abstellgleis",
    "running": "rijspoor, doorrijspoor, fahrgleis, durchfahrgleis",
    "line": "vrije baan, baanvak, lijn, strecke, streckengleis",
    "buffer": "buffer stop, stootjuk, stootblok, prellbock",
    "open": "offen",
    "driver": "machinist, lokführer, triebfahrzeugführer, lokrangierführer",
    "shunter": "rangeerder, rangierer, rangierbegleiter",
}


@lru_cache(4096)
def folded(text: str) -> str:
    """Only the letters and digits, in one case and without accents. `Länge`, `Laenge` and `LANGE` are the same."""
    letters = "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text).casefold()))
    return re.sub("(?<=[aou])e", "", letters)


_MEANING = {folded(other): folded(word) for word, others in _SAME.items() for other in others.split(", ")}


def meaning(text: str) -> str:
    """The English keyword, folded. A sign or a decimal point is not dropped, so that -1 and 0.1 mean nothing."""
    return text if re.match(r"[-+.,]|\d[.,]", text) else _MEANING.get(folded(text), folded(text))


class KnownNames:
    """Known names. Another letter case stands for one of them, unless that could be several."""

    def __init__(self, names: Iterable[str] = ()) -> None:
        self.known, self._misses = dict.fromkeys(names), 0
        self._alike: dict[str, list[str]] = {}
        for name in self.known:
            self._alike.setdefault(spelling(name), []).append(name)

    def __contains__(self, text: str) -> bool:
        return self.resolve(text) in self.known

    def resolve(self, text: str) -> str:
        if text in self.known:
            return text
        alike = self._alike.get(spelling(text), ())
        return alike[0] if len(alike) == 1 else text

    def unknown(self, what: str, text: str) -> str:
        if text.isdecimal() and (padded := next((n for n in self.known if n.lstrip("0") == text), None)):
            return f"unknown {what} '{text}' (did you mean '{padded}'? A spreadsheet drops the zero of a number)"
        # Looking for the nearest name is slow, and a table that is wrong throughout gains nothing by it.
        self._misses += len(self.known)
        return unknown(what, text, self.known if self._misses < _MOST_COMPARED else ())

    def require(self, what: str, text: str) -> str:
        if (name := self.resolve(text)) not in self.known:
            raise InputError(self.unknown(what, text))
        return name

    def adopt(self, text: str) -> str:
        """The first spelling of a name is the one that counts."""
        name = self._alike.setdefault(spelling(text), [text])[0]
        self.known[name] = None
        return name
