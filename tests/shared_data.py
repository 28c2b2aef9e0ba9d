"""The third-party stations, timetables and judges that lie beside the checkout, where they do."""

import json
import runpy
import subprocess
import sys
from dataclasses import replace
from datetime import date, timedelta
from functools import cache
from pathlib import Path

import pytest

from shuntbench.formats.export.work_list import work_list
from shuntbench.formats.importing import import_project
from shuntbench.model.assignments import assigning
from shuntbench.model.clock import DAY
from shuntbench.model.plan import Coupling, Match, Move, Plan, Service, Split, Step
from shuntbench.model.trains import number_of

SHARED = Path(__file__).resolve().parents[2] / "shared"
DATA = SHARED / "data"
STATIONS = ("enschede", "alkmaar", "eindhoven", "zwolle")
needs_shared = pytest.mark.skipif(not DATA.is_dir(), reason="the real stations in ../shared are not here")


def table_files(timetable):
    station = timetable.split("-")[0]
    return DATA / f"stations/{station}.csv", DATA / f"timetables/{timetable}.csv", DATA / "timetables/fleet.csv"


def night_files(night):
    rail = DATA / "robust-rail"
    return rail / "kleine-binckhorst/location.json", rail / f"generated/scenario_night_{night}.json"


def worked_example_files(folder):
    """The judge requires the optional column `services`, so a copy of the station in `folder` gets an empty one."""
    station, timetable, fleet = (DATA / f"fewest-moves/{table}.csv" for table in ("station", "timetable", "fleet"))
    header, *rows = station.read_text(encoding="utf-8").splitlines()
    copy = Path(folder) / "station.csv"
    copy.write_text("\n".join([f"{header},services", *(f"{row}," for row in rows)]), encoding="utf-8")
    return copy, timetable, fleet


@cache
def real_project(name):
    """A real station with its timetable; `binckhorst` is Kleine Binckhorst with a night of ten trains."""
    return import_project(*(night_files("10t_s1001") if name == "binckhorst" else table_files(name))).project


def judge(work_list, inputs):
    """What the independent judge prints about a work list file."""
    command = [sys.executable, SHARED / "tools/judge_plan.py", work_list, *inputs]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    return (result.stdout + result.stderr).strip()


def week_files(station):
    return DATA / f"stations/{station}.csv", DATA / f"weeks/{station}", DATA / "timetables/fleet.csv"


@cache
def real_week(station, days=7):
    """So many days of a station's week, from Monday."""
    (tracks, folder, fleet), monday = week_files(station), date(2027, 3, 1)
    tables = {name: folder / f"{name}.csv" for name in ("timetable", "closures", "crew", "settings")}
    return import_project(
        tracks, fleet=fleet, first_day=monday, last_day=monday + timedelta(days - 1), **tables
    ).project


@cache
def judge_module():
    """The names of the judge's program, for tests that ask it too often to start it each time."""
    return runpy.run_path(str(SHARED / "tools/judge_plan.py"))


def week_faults(project, station):
    """What the judge finds in the work list of a `real_week`."""
    case = judge_module()["read_week"](*week_files(station), project.calendar.days)
    return judge_module()["Judge"](case, work_list(project)).faults


def with_work_list(project, path):
    """With the plan of a work list, whose units may have other ids."""
    events, timetable = json.loads(path.read_text())["events"], project.timetable
    trains = {
        (kind, number_of(t), t.time): t
        for kind, own in (("arrive", timetable.arrivals), ("depart", timetable.departures))
        for t in own
    }
    ids, people, matches = {}, {}, []
    for e in (e for e in events if e["kind"] == "arrive"):
        ids |= zip(e["units"], (unit.id for unit in trains["arrive", e["train"], e["time"]].units), strict=True)
    for e in events:
        units = tuple(ids[unit] for unit in e.get("units", ()))
        if e["kind"] == "move":
            people[Move(units, tuple(Step(**step) for step in e["route"]))] = e.get("person")
        elif e["kind"] == "service":
            people[Service(e["service"], e["track"], e["start"], e["end"], units)] = e.get("person")
        elif e["kind"] in ("split", "couple"):
            kind, parts = Split if e["kind"] == "split" else Coupling, (tuple(map(ids.get, p)) for p in e["parts"])
            people[kind(e["track"], e["start"], e["end"], tuple(parts))] = e.get("person")
        elif e["kind"] == "depart":
            train = trains["depart", e["train"], e["time"]].train
            matches += [Match(u, train, i) for i, u in enumerate(units) if u not in project.departure_of]
    return project.with_plan(assigning(Plan().adding(people, matches), people))


def reference_plan():
    """The Enschede work list of the shared data, which the judge accepts, as a project."""
    return with_work_list(real_project("enschede"), DATA / "timetables/enschede-work-list.json")


@cache
def reference_monday(days=1):
    """The staffed plan that the judge accepts for the Monday of Enschede's week.

    Two ways lead from HE that are equally long, and its trains take the other one. So they are given their routes.
    The project may have up to four `days`, which are all alike.
    """
    project, path = real_week("enschede", days), DATA / "weeks/enschede/monday-work-list.json"
    events = (e for e in json.loads(path.read_text())["events"] if "train" in e)
    routes = {(e["kind"], e["train"], e["time"] % DAY): tuple(step["element"] for step in e["route"]) for e in events}
    arrivals, departures = (
        tuple(replace(t, route=routes[kind, number_of(t), t.time % DAY]) for t in trains)
        for kind, trains in (("arrive", project.timetable.arrivals), ("depart", project.timetable.departures))
    )
    timetable = replace(project.timetable, arrivals=arrivals, departures=departures)
    return with_work_list(replace(project, timetable=timetable), path)
