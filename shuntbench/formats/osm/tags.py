"""What OpenStreetMap's tags mean for a station."""

import re

from shuntbench.formats.osm.extract import Tags
from shuntbench.model.station import ENDS

RAILWAYS = ("rail", "narrow_gauge", "light_rail")
"""Only the first of these that the map has is read."""
SERVICES = {"wash": "wash", "fuel": "fuel", "workshop": "repair"}
_OTHER_MODES = ("tram", "subway", "bus", "trolleybus", "monorail", "ferry", "funicular")
_TRACK_WORD = re.compile(r"^(?:gleis|voie|spoor|track|platform|binario|v[ií]a|tor|spår|raide)\s+", re.I)


def _is_for_trains(tags: Tags) -> bool:
    others = any(tags.get(mode) == "yes" for mode in _OTHER_MODES) or "highway" in tags
    return tags.get("train") == "yes" or not (others or tags.get("station") in (*_OTHER_MODES, "miniature"))


def is_stop(tags: Tags) -> bool:
    kind = tags.get("railway")
    stops = kind in ("stop", "halt", "station") or (not kind and tags.get("public_transport") == "stop_position")
    return stops and _is_for_trains(tags)


def is_platform(tags: Tags) -> bool:
    kind = tags.get("railway")
    by_mode = not kind and tags.get("public_transport") == "platform" and tags.get("train") == "yes"
    return by_mode or (kind in ("platform", "platform_edge") and _is_for_trains(tags))


def role_of(tags: Tags) -> str:
    """`main`, `siding` (a loop beside the main track), `yard` or `crossover`."""
    service = tags.get("service")
    if service in ("siding", "crossover"):
        return service
    return "yard" if service or tags.get("usage") in ("industrial", "military") else "main"


def is_wired(tags: Tags) -> bool | None:
    """None if the map does not say. A third rail counts, since the question is whether electric units can run."""
    return tags["electrified"] != "no" if "electrified" in tags else None


def as_name(text: str) -> str:
    """Fit for a table's cell, and otherwise as it is: 02 stays 02. Empty if it cannot be a name."""
    printable = "".join(letter if letter.isprintable() else " " for letter in text[:60])
    name = " ".join(re.sub(r"[|;]", "/", printable).split())
    return "" if name in ENDS else name


def track_ref(tags: Tags) -> str:
    """On a main track `ref` is the line's number, so it names only other tracks, and only if it is short."""
    ref = tags.get("railway:track_ref", "")
    if not ref and "service" in tags and _TRACK_WORD.match(name := tags.get("name", "")):
        ref = name if len(_TRACK_WORD.sub("", name)) <= 4 else ""
    if not ref and role_of(tags) == "yard" and len(tags.get("ref", "")) <= 3:
        ref = tags.get("ref", "")
    return as_name(_TRACK_WORD.sub("", ref))


def platform_ref(tags: Tags) -> str:
    """Empty if it is several numbers, or a code for the whole stop."""
    ref = _TRACK_WORD.sub("", tags.get("local_ref") or tags.get("ref", ""))
    return as_name(ref) if re.fullmatch(r"\w{1,4}", ref) else ""


def length_of(tags: Tags) -> float | None:
    """In metres."""
    found = re.fullmatch(r"([0-9]{1,6}(?:\.[0-9]{1,6})?) ?(k?)m?", tags.get("length", ""))
    return float(found[1]) * (1000 if found[2] else 1) if found else None
