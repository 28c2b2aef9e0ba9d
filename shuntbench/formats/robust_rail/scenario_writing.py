"""A station and a timetable as a location and a scenario, in the evaluator dialect."""

from collections import Counter
from typing import Any

from shuntbench.formats.robust_rail.left_out import hours_in_use
from shuntbench.formats.robust_rail.numbering import Numbering
from shuntbench.model.fleet import Subtype, Unit
from shuntbench.model.project import Project
from shuntbench.model.runs import runs_of
from shuntbench.model.station import Element, Facility, Kind, Side, Use
from shuntbench.model.timing import couple_time, profile_of, split_time

Json = dict[str, Any]
_TYPES = {
    Kind.TRACK: "RailRoad",
    Kind.LINK: "RailRoad",
    Kind.SWITCH: "Switch",
    Kind.DOUBLE_SLIP: "EnglishSwitch",
    Kind.SINGLE_SLIP: "HalfEnglishSwitch",
    Kind.CROSSING: "Intersection",
}
_TRAIN_STEP = 100
"""The evaluator numbers the parts of a split train onwards from the ids in use, so those must lie well apart."""


def location_document(project: Project, numbering: Numbering) -> Json:
    station = project.station
    parts = [_part(element, numbering) for element in station.elements]
    for (name, side, _), number in numbering.ends.items():
        beside = {"bSide" if side is Side.A else "aSide": [str(numbering.part(name))]}
        parts.append({"id": str(number), "name": f"end {number}", "type": "Bumper", **beside, "isElectrified": True})
    facilities = [
        {
            "id": str(number),
            "type": facility.name,
            "relatedTrackParts": [str(numbering.part(track)) for track in facility.tracks],
            "taskTypes": [{"other": service} for service in facility.services],
            "simultaneousUsageCount": len(project.timetable.units) if facility.capacity is None else facility.capacity,
            # The 1.x evaluator takes a facility without hours to be closed.
            "timeWindow": _time_window(project, facility),
        }
        for number, facility in enumerate(station.facilities)
    ]
    times = {"movementTrackCoefficient": _usual(project, Kind.TRACK, 60)}
    times |= {"movementSwitchCoefficient": _usual(project, Kind.SWITCH, 30)}
    return {"trackParts": parts, "facilities": facilities, "taskTypes": [], "movementConstant": 0, **times}


def _time_window(project: Project, facility: Facility) -> Json:
    """From its first opening to its last closing, so that every service of the plan lies within it."""
    hours = hours_in_use(project, facility) or ((0, 0),)
    return {"start": max(0, hours[0][0]), "end": max(0, hours[-1][1])}


def _usual(project: Project, kind: Kind, default: int) -> int:
    times = Counter(e.traverse_time for e in project.station.elements if e.kind is kind and e.traverse_time is not None)
    return times.most_common(1)[0][0] if times else default


def _part(element: Element, numbering: Numbering) -> Json:
    a_side, b_side = (
        [str(numbering.neighbour(element.name, side, port)) for port in range(len(element.neighbours(side)))]
        for side in Side
    )
    return {
        "id": str(numbering.part(element.name)),
        "name": element.name,
        "type": _TYPES[element.kind],
        "aSide": a_side,
        "bSide": b_side[::-1] if element.kind is Kind.CROSSING else b_side,
        # A RailRoad with a length is a track.
        "length": 0 if element.kind is Kind.LINK else element.length,
        "parkingAllowed": element.use in (Use.SIDING, Use.PLATFORM),
        "sawMovementAllowed": element.reverse,
        "isElectrified": element.catenary,
        "stationPlatform": element.use is Use.PLATFORM,
    }


def scenario_document(project: Project, numbering: Numbering) -> Json:
    timetable, runs = project.timetable, runs_of(project)
    lists: dict[str, list[Json]] = {"in": [], "out": [], "inStanding": [], "outStanding": []}

    def add(key: str, track: str, side: Side | None, time: int, members: list[Json]) -> None:
        """Units are listed from the neighbour that is named."""
        lists[key].append(
            {
                "id": str(_TRAIN_STEP * (sum(map(len, lists.values())) + 1)),
                "time": time,
                "parkingTrackPart": str(numbering.part(track)),
                "sideTrackPart": str(numbering.neighbour(track, side or Side.A)),
                "members": members[::-1] if side is Side.B else members,
                "standingIndex": len(lists[key]) + 1 if side is None else 0,
            }
        )

    def member(unit: Unit) -> Json:
        tasks = [{"type": {"other": need.service}, "duration": need.duration, "priority": 1} for need in unit.needs]
        return {"id": numbering.unit(unit.id), "typeDisplayName": unit.subtype, "tasks": tasks}

    for stock in timetable.stock:
        add("inStanding", stock.track, None, timetable.start, list(map(member, stock.units)))
    for a in timetable.arrivals:
        add("in", a.track, runs.arrivals[a.train].side, a.time, list(map(member, a.units)))
    for d in timetable.departures:
        places = zip(d.subtypes, timetable.fixed_places[d.train], strict=True)
        members = [{"id": numbering.unit(unit) if unit else "****", "typeDisplayName": name} for name, unit in places]
        add("out" if d.leaves else "outStanding", d.track, runs.departures[d.train].side, d.time, members)
    end = max((d.time for d in timetable.departures if not d.leaves), default=None)
    end = max([timetable.end, *(a.end for a in project.plan.activities)]) if end is None else end
    types = [_type(project, subtype) for subtype in project.fleet]
    return {"startTime": timetable.start, "endTime": end, **lists, "trainUnitTypes": types}


def _type(project: Project, subtype: Subtype) -> Json:
    rules = project.rules
    fixed = rules.reversal_time if subtype.reversal_time is None else subtype.reversal_time
    return {
        "displayName": subtype.name,
        "typePrefix": subtype.type,
        "carriages": subtype.carriages,
        "length": subtype.length,
        "needsElectricity": subtype.electric,
        "splitDuration": split_time(rules, [subtype]),
        "combineDuration": couple_time(rules, [subtype]),
        "backNormTime": fixed,
        "backAdditionTime": (profile_of(rules, [subtype]).reversal_time - fixed) // max(subtype.carriages, 1),
    }
