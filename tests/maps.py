"""Made-up maps, drawn in metres and written in each format, and a check of a station against a map's geometry."""

import cmath
import json
import math
from collections import defaultdict
from itertools import pairwise, zip_longest
from xml.sax.saxutils import quoteattr

from shuntbench.formats.importing import import_project
from shuntbench.formats.osm.rails import rails_of, railway_of
from shuntbench.model.station import ENDS, Kind
from tests.shared_data import DATA

EXTRACTS = (
    *("aachen-hbf.osm", "koeln-deutzerfeld.osm.pbf", "massy-palaiseau.osm", "helsinki.osm"),
    *("sankt-poelten-hbf.overpass.json", "ventimiglia-albenga.geojson"),
)
FORMATS = ("xml", "pbf", "overpass", "overpass_geom", "geojson")
MAIN = {"railway": "rail", "usage": "main", "electrified": "contact_line"}
YARD = {"railway": "rail", "service": "yard", "electrified": "contact_line"}


def extract_path(name):
    return DATA / "osm" / name


def degrees(x, y):
    """Near 50° north, 8° east."""
    return round(8 + x / 71_696, 7), round(50 + y / 111_229, 7)


class Map:
    """Equal points are one node. `missing` has those that ways name but the file lacks."""

    def __init__(self):
        self.ids, self.tags, self.ways, self.missing = {}, {}, [], set()

    def way(self, points, tags=MAIN, ref=None, **more):
        for point in points:
            self.ids.setdefault(point, len(self.ids) + 1)
        self.ways.append((points, tags | more | ({"railway:track_ref": ref} if ref else {})))
        return self

    def node(self, point, railway, tags=None, **more):
        self.ids.setdefault(point, len(self.ids) + 1)
        self.tags[point] = {"railway": railway, **(tags or {}), **more}
        return self

    def _nodes(self):
        return [(n, *degrees(*p), self.tags.get(p, {})) for p, n in self.ids.items() if p not in self.missing]

    def xml(self):
        def tags(values):
            return "".join(f"<tag k={quoteattr(k)} v={quoteattr(v)}/>" for k, v in values.items())

        lines = [f'<node id="{n}" lon="{lon}" lat="{lat}">{tags(t)}</node>' for n, lon, lat, t in self._nodes()]
        for n, (points, values) in enumerate(self.ways, 1):
            nodes = "".join(f'<nd ref="{self.ids[point]}"/>' for point in points)
            lines.append(f'<way id="{n}">{nodes}{tags(values)}</way>')
        return "\n".join(['<?xml version="1.0" encoding="UTF-8"?>', '<osm version="0.6">', *lines, "</osm>"])

    def overpass(self):
        ways = [
            {"type": "way", "id": n, "nodes": [self.ids[point] for point in points], "tags": tags}
            for n, (points, tags) in enumerate(self.ways, 1)
        ]
        nodes = [{"type": "node", "id": n, "lon": lon, "lat": lat, "tags": t} for n, lon, lat, t in self._nodes()]
        again = [{key: value for key, value in node.items() if key != "tags"} for node in nodes]
        return json.dumps({"version": 0.6, "elements": ways + nodes + again}, ensure_ascii=False)

    def overpass_geom(self):
        elements = [e for e in json.loads(self.overpass())["elements"] if e.get("tags")]
        for way, (points, _) in zip(elements, self.ways, strict=False):
            spots = (None if point in self.missing else degrees(*point) for point in points)
            way["geometry"] = [spot and {"lon": spot[0], "lat": spot[1]} for spot in spots]
        return json.dumps({"elements": elements}, ensure_ascii=False)

    def overpass_mode(self, mode, form):
        """The answer to `nwr[railway]; out MODE;` as "json" or "xml"."""
        elements, lines = json.loads(self.overpass_geom())["elements"], ["<osm>"]
        for element in elements:
            if element["type"] == "way":
                if "center" in mode:
                    element["center"] = element["geometry"][0]
                for key in ["nodes"] * ("tags" in mode) + ["geometry"] * ("geom" not in mode):
                    del element[key]
        if form == "json":
            return json.dumps({"elements": elements})

        def attributes(values):
            return " ".join(f'{key}="{values[key]}"' for key in ("id", "ref", "lon", "lat") if key in values)

        for e in elements:
            points = zip_longest(({"ref": n} for n in e.get("nodes", ())), e.get("geometry", ()), fillvalue={})
            inside = [f"<center {attributes(e['center'])}/>"] if "center" in e else []
            inside += [f"<nd {attributes(number | (spot or {}))}/>" for number, spot in points]
            inside += [f"<tag k={quoteattr(k)} v={quoteattr(v)}/>" for k, v in e["tags"].items()]
            lines.append(f"<{e['type']} {attributes(e)}>{''.join(inside)}</{e['type']}>")
        return "\n".join([*lines, "</osm>"])

    def geojson(self):
        shapes = [("LineString", [degrees(*point) for point in points], tags) for points, tags in self.ways]
        shapes += [("Point", degrees(*point), tags) for point, tags in self.tags.items()]
        features = [
            {"type": "Feature", "properties": t, "geometry": {"type": k, "coordinates": c}} for k, c, t in shapes
        ]
        return json.dumps({"type": "FeatureCollection", "features": features}, ensure_ascii=False)

    def write(self, folder, form="xml"):
        """Under a name that does not tell the format."""
        path = folder / f"{form}.data"
        path.write_bytes(as_pbf(self.xml(), folder) if form == "pbf" else getattr(self, form)().encode())
        return path

    def station(self, folder, **options):
        return import_project(self.write(folder), **options).project.station


def as_pbf(xml, folder, options=""):
    import osmium

    target = folder / "made.pbf"
    with osmium.SimpleWriter(osmium.io.File(str(target), "pbf" + options), overwrite=True) as writer:
        for found in osmium.FileProcessor(osmium.io.FileBuffer(xml.encode(), "osm")):
            writer.add(found)
    return target.read_bytes()


def little_town():
    """
                       /---- 02 ----|
          |-- 9 ------<----- 2 -----|        sidings; 2 is not wired, and 02 has a wash
                     /
    west ---<---- 1 (platform) ---->--- east
             \\--- 3 (platform) ---/
    """
    town = (
        Map().way([(-900, 0), (0, 0)], ref=None, name="Valley line").way([(600, 0), (1400, 0)], {**MAIN, "ref": "77"})
    )
    town.way([(0, 0), (40, 0), (300, 0), (600, 0)], ref="1")
    town.way([(0, 0), (90, -10), (510, -10), (600, 0)], MAIN, "3", service="siding")
    town.way([(40, 0), (130, 10)], YARD).way([(-150, 10), (130, 10), (170, 10)], YARD, "9")
    town.way([(170, 10), (500, 10)], YARD, "2", electrified="no").way(
        [(170, 10), (215, 15), (400, 15), (480, 15)], YARD, "02"
    )
    town.way([(150, -2), (450, -2), (450, -8), (150, -8), (150, -2)], {"railway": "platform", "ref": "1;3"})
    town.way([(0, 40), (300, 40), (600, 40)], {"railway": "tram"}).way([(300, 0), (380, 30)], {"railway": "disused"})
    town.node((0, 0), "switch", ref="1").node((600, 0), "switch", ref="W7").node((40, 0), "switch")
    town.node((300, 0), "stop", name="Münchwald", local_ref="1").node((400, 15), "wash")
    return town.node((500, 10), "buffer_stop").node((-150, 10), "buffer_stop")


def turns_in(station, extract, area=None):
    """The degrees that each way through a junction turns, measured on the map's own nodes and not on the import's."""
    ground, near = rails_of(extract, area)[1], defaultdict(set)
    for way in railway_of(extract):
        for pair in pairwise(way.nodes):
            if all(node in extract.spots for node in pair):
                one, other = (ground.place(extract.spots[node]) for node in pair)
                if one != other:
                    near[one].add(other)
                    near[other].add(one)

    def walk(before, here, metres):
        while metres > (step := abs(here - before)) and len(near[here]) == 2:
            before, here, metres = here, next(iter(near[here] - {before})), metres - step
        return before + (here - before) * min(1, metres / step)

    def heading(node, neighbour):
        """Of the leg on which the neighbour's middle lies. A made-up line lies on none."""
        middle, half = complex(*neighbour.position), neighbour.length / 2
        leg = min(near[node], key=lambda leg: abs(walk(node, leg, half) - middle))
        if abs(walk(node, leg, half) - middle) > 1.5:
            assert neighbour.use == "line" or "open" in neighbour.a_side + neighbour.b_side, neighbour
            return middle - node
        return walk(node, leg, min(3, neighbour.length)) - node

    def exits(junction, came_from):
        """Through the switches that stand for one node."""
        for name in junction.ways_on(came_from):
            yield from exits(station[name], junction.name) if is_junction(station[name]) else [station[name]]

    turns = []
    for junction in filter(is_junction, station.elements):
        node = min(near, key=lambda place: abs(place - complex(*junction.position)))
        for name in junction.a_side + junction.b_side:
            if name not in ENDS and not is_junction(station[name]):
                inwards = -heading(node, station[name])
                turns += [abs(math.degrees(cmath.phase(heading(node, e) / inwards))) for e in exits(junction, name)]
    return turns


def is_junction(element):
    return element.kind not in (Kind.TRACK, Kind.LINK)
