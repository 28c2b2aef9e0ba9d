"""The third-party stations, timetables and judges that lie beside the checkout, where they do."""

from functools import cache
from pathlib import Path

import pytest

from shuntbench.formats.importing import import_project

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


@cache
def real_project(name):
    """A real station with its timetable; `binckhorst` is Kleine Binckhorst with a night of ten trains."""
    return import_project(*(night_files("10t_s1001") if name == "binckhorst" else table_files(name))).project
