"""Each train that is shunted is 20 minutes late in turn, which becomes known when it should have come."""

import csv
import tempfile
from pathlib import Path
from statistics import median

from shuntbench.checking.checker import check
from shuntbench.formats.export.work_list import save_work_list, work_list
from shuntbench.model.clock import show_time
from shuntbench.model.trains import number_of
from shuntbench.solvers.methods import plan_day
from shuntbench.solvers.repair.disruptions import Delay
from shuntbench.solvers.repair.replanning import find_repairs
from tests.shared_data import STATIONS, judge, judge_module, real_project, real_week, table_files, week_files

DELAY = 20 * 60
ITERATIONS = 4000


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


def monday_faults(repair, station):
    """The judge reads the Monday as it is, and then gets the times that the delay has changed."""
    module, old, new = judge_module(), real_week(station, 1).timetable, repair.project.timetable
    case = module["read_week"](*week_files(station), 1)
    for kind, trains in (("arrive", "arrivals"), ("depart", "departures")):
        for was, train in zip(getattr(old, trains), getattr(new, trains), strict=True):
            case.due[kind, number_of(train), train.time] = due = case.due.pop((kind, number_of(was), was.time))
            due.time = train.time
    return module["Judge"](case, work_list(repair.project)).faults


def delays(project, is_wanted):
    project = plan_day(project, iterations=ITERATIONS).project
    assert check(project).valid
    arrivals = (arrival for arrival in project.timetable.arrivals if is_wanted(project, arrival))
    return [(arrival, find_repairs(project, [Delay(arrival.train, DELAY)], arrival.time)) for arrival in arrivals]


def ends(project, arrival):
    return arrival.train not in project.timetable.departure


def is_shunted(project, arrival):
    return bool(project.plan.of_units(unit.id for unit in arrival.units))


def row(name, cases, valid):
    whole = [found for _, found in cases if found.alternatives[0].complete]
    seconds, changed = [found.seconds for _, found in cases], [found.alternatives[0].changed_moves for found in whole]
    counts = len(cases), len(whole), sum(found.seconds <= 3 for found in whole)
    times = f"{median(seconds):.2f} s", f"{max(seconds):.1f} s"
    return name, *counts, *times, f"{median(changed):g}", max(changed), f"{sum(valid)} of {len(valid)}"


def table():
    yield "Timetable", "Delays", "Repaired", "Within 3 s", "Median", "Slowest", "Moves changed", "Most", "Judged valid"
    inputs, cases = table_files("zwolle"), delays(real_project("zwolle"), ends)
    verdicts = [verdict(one, inputs, arrival) for arrival, found in cases for one in found.alternatives if one.complete]
    yield row("zwolle", cases, [words == "0 faults" for words in verdicts])
    mondays, valid = [], []
    for station in STATIONS:
        mondays += (cases := delays(real_week(station, 1), is_shunted))
        own = [not monday_faults(one, station) for _, found in cases for one in found.alternatives if one.complete]
        valid += own
        yield row(f"{station}, staffed Monday", cases, own)
    yield row("All four Mondays", mondays, valid)
