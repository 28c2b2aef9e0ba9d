"""Van Hove's cases by the default method, and the proofs for A and B, each in a process of its own."""

import json
import multiprocessing
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from shuntbench.checking.checker import check
from shuntbench.formats.export.schedule_file import schedule_of
from shuntbench.formats.importing import import_project
from shuntbench.formats.tables.movement_list import read_movements
from shuntbench.jobs.control import Control
from shuntbench.solvers.joint_routing.scope import RoutingScope
from shuntbench.solvers.joint_routing.settings import RoutingMethod, RoutingSettings, usual_seconds
from shuntbench.solvers.route_together import route_together
from tests.benchmarks.window import peak_megabytes
from tests.shared_data import DATA, SHARED

CASES = "ABCDEFGHIJKLOPQR"
THESIS = dict(zip(CASES, (0, 2, 0, 11, 0, 0, 0, 0, 10, 13, 6, 1, 0, 1, 3, "memory"), strict=True))
KNOWN = dict(zip(CASES, (0, 1, 0, 11, 0, 0, 0, 0, 11, 11, 4, 1), strict=False))
AMPLE = 600


def files_of(case):
    movements = next((DATA / "shunt-routing").glob(f"*-{case}.csv"))
    return movements.with_name(f"{movements.stem.split('-')[0]}.csv"), movements


def project_of(case):
    station, movements = files_of(case)
    return read_movements(import_project(station).project.station, movements, [])


def judged(case, project):
    """The faults that the checker and the independent judge find together, and the judge's count of unplanned."""
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "schedule.json").write_text(json.dumps({"movements": schedule_of(project)}))
        command = [sys.executable, SHARED / "tools/judge_schedule.py", path, *files_of(case)]
        verdict = subprocess.run(command, capture_output=True, text=True, check=False).stdout.splitlines()[-1]
    faults, unplanned = (int(part.split()[0]) for part in verdict.split(","))
    return faults + len(check(project).conflicts), unplanned


def measure(case, method):
    project = project_of(case)
    size, began = len(project.movements.rows), time.perf_counter()
    control = Control(AMPLE if method is RoutingMethod.EXACT else usual_seconds(method, size))
    result = route_together(project, RoutingScope(), RoutingSettings(method), control)
    cost = f"{time.perf_counter() - began:.1f} s", f"{peak_megabytes(os.getpid()):.0f} MB"
    faults, unplanned = judged(case, result.project)
    found = unplanned, f"{result.figure('weight'):,}" + ", optimal" * result.optimal
    return size, THESIS[case], KNOWN.get(case, ""), *found, *cost, faults


def table():
    yield "Case", "Method", "Movements", "Thesis", "Known", "Unplanned", "Weight", "Time", "Memory", "Faults"
    runs = [*((case, RoutingMethod.SEARCH) for case in CASES), *((case, RoutingMethod.EXACT) for case in "AB")]
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        for case, method in runs:
            yield case, method, *pool.apply(measure, (case, method))
