"""Plan all as a planner's script runs it: the command from start to written file."""

import csv
import io
import json
import re
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace

import psutil

from shuntbench import save_project
from shuntbench.checking.checker import check
from shuntbench.formats.export.work_list import save_work_list
from shuntbench.formats.importing import import_project
from shuntbench.formats.project.project_file import load_project
from shuntbench.model.clock import DAY, parse_time, show_time
from tests.benchmarks.page import judged_valid, span, summed
from tests.shared_data import DATA, judge, night_files, table_files

GREEDY = {"enschede": 51, "alkmaar": 55, "eindhoven": 116, "zwolle": 115, "zwolle-tight": 132}
HIP = {"06t_s601": 15, "06t_s602": 16, "06t_s603": 17, "10t_s1001": 22, "10t_s1002": 26, "10t_s1003": 27}
HIP |= {"14t_s1401": None, "14t_s1402": 35, "14t_s1403": None, "18t_s1801": None, "18t_s1802": 44, "18t_s1803": None}
TIGHT = {"s01": None, "s02": 28, "s03": 28, "s04": None, "s05": 8, "s06": 8}
"""The moves of the baselines, from the READMEs of the data. None where HIP's plan breaks a rule."""
COLUMNS = "Moves", "Lower bound", "Left to do", "First valid", "In all", "Memory", "Judge"


def repeated(calls, days, period=DAY):
    """The rows of a timetable, without its header, for each of so many days."""
    text = io.StringIO()
    for day in range(days):
        for row in csv.reader(calls.splitlines()):
            row[0] += f"-{day}"
            for column in (3, 6):
                row[column] = row[column] and show_time(parse_time(row[column]) + day * period).replace(" ", "")
            csv.writer(text, lineterminator="\n").writerow(row)
    return text.getvalue()


def _watch_memory(process, run):
    while process.poll() is None:
        with suppress(psutil.Error):
            family = [process, *process.children(recursive=True)]
            run.memory = max(run.memory, sum(member.memory_info().rss for member in family))
        time.sleep(0.25)


def measured(project, inputs, *options):
    """`inputs` are the judge's. The run has the project that was written."""
    with tempfile.TemporaryDirectory() as folder:
        file, work = Path(folder) / "day.shunt", Path(folder) / "work.json"
        save_project(project, file)
        command = [sys.executable, "-m", "shuntbench", "plan", file, "-o", file, "--json", *options]
        run, began = SimpleNamespace(memory=0, first_valid=None), time.monotonic()
        with (Path(folder) / "told.json").open("w+", encoding="utf-8") as told:
            process = psutil.Popen(command, stdout=told, stderr=subprocess.PIPE, text=True)
            threading.Thread(target=_watch_memory, args=(process, run)).start()
            for line in process.stderr:
                if run.first_valid is None and (valid := re.fullmatch(r" *([\d.]+) s +\d+ moves?\n", line)):
                    run.first_valid = float(valid[1])
            process.wait()
            run.seconds = time.monotonic() - began
            told.seek(0)
            run.told = json.load(told)
        run.project = load_project(file)
        save_work_list(run.project, work)
        run.verdict = judge(work, inputs).splitlines()[-1].split(",")[0]
    if run.told["valid"] and run.first_valid is None:
        run.first_valid = run.told["seconds"]
    return run


def row_of(name, baseline, run):
    told = run.told
    first = "never" if run.first_valid is None else f"{run.first_valid:.1f} s"
    left = len(told["open_tasks"]) + len(told["conflicts"]) + len(check(run.project).crew_tasks)
    costs = first, f"{run.seconds:.1f} s", f"{run.memory / 2**20:.0f} MB"
    return name, baseline or "–", told["moves"], told["figures"]["lower_bound"], left, *costs, run.verdict


def _fewest_moves(name, baseline, inputs):
    return row_of(name, baseline, measured(import_project(*inputs).project, inputs, "--aims", "moves"))


def table():
    yield "Timetable", "Baseline", *COLUMNS
    for name, moves in GREEDY.items():
        yield _fewest_moves(name, moves, table_files(name))
    nights = [_fewest_moves(night, moves, night_files(night)) for night, moves in HIP.items()]
    for title, solved in (("solves", True), ("does not solve", False)):
        rows = [row for row in nights if (row[1] != "–") == solved]
        ways = sum if solved else max, sum, sum, sum, span, span, span, judged_valid
        yield summed(f"Kleine Binckhorst, the {len(rows)} nights that HIP {title}", rows, *ways)
    rail = DATA / "robust-rail"
    location = rail / "kleine-binckhorst/location.json"
    for name, moves in TIGHT.items():
        yield _fewest_moves(f"tight {name}", moves, (location, next(rail.glob(f"tight/*_{name}.json"))))
    example = rail / "kleine-binckhorst/scenarios/scenario_KleineBinckhorst_6t_custom_example3.json"
    yield _fewest_moves("6t_custom_example3", None, (location, example))
