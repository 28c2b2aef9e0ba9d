"""Which sections electric trains can use."""

from shuntbench.formats.osm.doubts import Doubt
from shuntbench.formats.osm.rails import MapNode
from shuntbench.formats.osm.sections import Section
from shuntbench.formats.osm.tags import is_wired

_STRAY = 5
"""Metres of another way that a section may take in without counting."""


def wired_sections(sections: list[Section]) -> set[Section]:
    """Where the map is silent, a track between two wired places is wired, and so is a map that never tells.

    Links are wired unless it says otherwise, so that ticking a track's catenary is enough to open it.
    """
    said = {section: _said(section) for section in sections}
    nowhere = not any(value is not None for values in said.values() for value in values)
    wired_nodes: set[MapNode] = set()
    for rail in {section.rail for section in sections}:
        wired_nodes.update(rail.nodes[end] for end in (0, -1) if is_wired(rail.ways[end]))
    wired = set()
    for section, values in said.items():
        between = wired_nodes.issuperset((section.rail.nodes[0], section.rail.nodes[-1]))
        if False not in values and (True in values or between or nowhere or not section.use):
            wired.add(section)
        if None in values and False not in values and section.use:
            section.doubts.append(Doubt.WIRED if section in wired else Doubt.UNWIRED)
    return wired


def _said(section: Section) -> set[bool | None]:
    metres: dict[bool | None, float] = {}
    for tags, length in section.rail.tags_between(section.start, section.end):
        metres[is_wired(tags)] = metres.get(is_wired(tags), 0) + length
    return {value for value, length in metres.items() if length >= min(_STRAY, section.length / 3)}
