"""The published Robust-Rail scenarios: what is found to be impossible in each, and how fast."""

import time

from shuntbench.analysis.impossible import impossibilities
from shuntbench.formats.importing import import_project
from tests.shared_data import DATA


def table():
    yield "Scenario", "Findings", "Time", "The first"
    for file in sorted((DATA / "robust-rail").glob("*/scenarios/*.json")):
        if "solver" not in file.name:
            began = time.perf_counter()
            found = impossibilities(import_project(file.parents[1] / "location.json", file).project)
            name = file.stem.partition("inckhorst_")[2] or file.stem.removeprefix("scenario_")
            yield name, len(found), f"{time.perf_counter() - began:.2f} s", found[0].message if found else ""
