"""A Robust-Rail location, scenario and plan as a project."""

from pathlib import Path

from shuntbench.formats.files import at
from shuntbench.formats.robust_rail.actions import read_actions
from shuntbench.formats.robust_rail.location import Location
from shuntbench.formats.robust_rail.plan_reading import read_plan
from shuntbench.formats.robust_rail.record import top_record
from shuntbench.formats.robust_rail.scenario import RobustRailScenario
from shuntbench.model.project import Project
from shuntbench.model.rules import ROBUST_RAIL_RULES


def read_robust_rail(location_path: Path, scenario_path: Path | None, notes: list[str]) -> Project:
    top = top_record(location_path, "location", ("trackParts",))
    with at(location_path):
        location = Location(top, notes)
    if scenario_path is None:
        return Project("", location.station, rules=ROBUST_RAIL_RULES)
    top = top_record(scenario_path, "scenario", ("in", "out", "inStanding", "outStanding"))
    with at(scenario_path):
        scenario = RobustRailScenario(top, location, notes)
        timetable = scenario.timetable
        gateways = {(a.track, a.side) for a in timetable.arrivals if a.side}
        gateways |= {(d.track, d.side) for d in timetable.departures if d.side}
        return Project("", location.with_gateways(gateways), scenario.fleet, timetable, ROBUST_RAIL_RULES)


def with_robust_rail_plan(project: Project, location_path: Path, plan_path: Path, notes: list[str]) -> Project:
    location = Location(top_record(location_path, "location", ("trackParts",)), [])
    top = top_record(plan_path, "plan", ("actions", "plan"))
    with at(plan_path):
        actions = read_actions(top, location, project)
        notes += [f"{plan_path}: the plan has no actions"] * (not actions)
        return project.with_plan(read_plan(project, actions, notes)) if actions else project
