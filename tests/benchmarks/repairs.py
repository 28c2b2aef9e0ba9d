"""Each train that ends is 20 minutes late in turn, which becomes known when it should have come."""

import csv
import tempfile
from pathlib import Path
from statistics import median

from shuntbench.formats.export.work_list import save_work_list
from shuntbench.model.clock import show_time
from shuntbench.solvers.methods import plan_day
from shuntbench.solvers.repair.disruptions import Delay
from shuntbench.solvers.repair.replanning import find_repairs
from tests.benchmarks.days import planned_day
from tests.shared_data import judge, table_files

DELAY = 20 * 60


def verdict(repair, inputs, arrival):
    """The judge gets the timetable with the one time changed in its text."""
    with tempfile.TemporaryDirectory() as folder, inputs[1].open(encoding="utf-8") as source:
        rows, late, work = list(csv.DictReader(source)), Path(folder) / "late.csv", Path(folder) / "work.json"
        call = next(row for row in rows if row["train"] == arrival.train)
        call["arrival"] = show_time(arrival.time + DELAY).replace(" ", "")
        with late.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows([rows[0].keys(), *(row.values() for row in rows)])
        save_work_list(repair.project, work)
        return judge(work, (inputs[0], late, inputs[2])).splitlines()[-1].split(",")[0]


def delays(project):
    for arrival in project.timetable.arrivals:
        if arrival.train not in project.timetable.departure:
            yield arrival, find_repairs(project, [Delay(arrival.train, DELAY)], arrival.time)


def table():
    yield "Timetable", "Delays", "Repaired", "Within 3 s", "Median", "Slowest", "Moves changed", "Most", "Judged valid"
    inputs = table_files("zwolle")
    cases = list(delays(plan_day(planned_day(inputs)[0]).project))
    whole = [(arrival, found) for arrival, found in cases if found.alternatives[0].complete]
    verdicts = [verdict(repair, inputs, arrival) for arrival, found in whole for repair in found.alternatives]
    seconds, changed = [found.seconds for _, found in cases], [f.alternatives[0].changed_moves for _, f in whole]
    counts = len(cases), len(whole), sum(found.seconds <= 3 for _, found in whole)
    times = f"{median(seconds):.1f} s", f"{max(seconds):.1f} s"
    judged = f"{verdicts.count('0 faults')} of {len(verdicts)}"
    yield "zwolle", *counts, *times, f"{median(changed):g}", max(changed), judged
