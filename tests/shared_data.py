"""The third-party stations, timetables and judges that lie beside the checkout, where they do."""

import json
import subprocess
import sys
from functools import cache
from pathlib import Path

import pytest

from shuntbench.formats.importing import import_project
from shuntbench.model.plan import Coupling, Match, Move, Plan, Service, Split, Step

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


def reference_plan():
    """The Enschede work list of the shared data, which the judge accepts, as a project."""
    plan, activities, matches = Plan(), [], []
    project = real_project("enschede")
    for e in json.loads((DATA / "timetables/enschede-work-list.json").read_text())["events"]:
        if e["kind"] == "move":
            activities.append(Move(tuple(e["units"]), tuple(Step(**step) for step in e["route"])))
        elif e["kind"] == "service":
            activities.append(Service(e["service"], e["track"], e["start"], e["end"], tuple(e["units"])))
        elif e["kind"] in ("split", "couple"):
            kind = Split if e["kind"] == "split" else Coupling
            activities.append(kind(e["track"], e["start"], e["end"], tuple(map(tuple, e["parts"]))))
        elif e["kind"] == "depart":
            matches += [Match(u, e["train"], i) for i, u in enumerate(e["units"]) if u not in project.departure_of]
    return project.with_plan(plan.adding(activities, matches))
