"""Plan all as a planner's script runs it: the command with its default time limit, from start to written file."""

import csv
import io
import json
import re
import signal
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
from shuntbench.formats.export.work_list import save_work_list
from shuntbench.formats.importing import import_project
from shuntbench.formats.project.project_file import load_project
from shuntbench.model.clock import DAY, parse_time, show_time
from tests.benchmarks.page import judged_valid, span, summed
from tests.shared_data import judge, night_files, table_files

GREEDY = {"enschede": 51, "alkmaar": 55, "eindhoven": 116, "zwolle": 115, "zwolle-tight": 132}
HIP = {"06t_s601": 15, "06t_s602": 16, "06t_s603": 17, "10t_s1001": 22, "10t_s1002": 26, "10t_s1003": 27}
HIP |= {"14t_s1401": None, "14t_s1402": 35, "14t_s1403": None, "18t_s1801": None, "18t_s1802": 44, "18t_s1803": None}
"""The moves of the baselines, from the READMEs of the data. None where HIP's plan breaks a rule."""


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


def measured(inputs, *, until_valid=False):
    with tempfile.TemporaryDirectory() as folder:
        file, work = Path(folder) / "day.shunt", Path(folder) / "work.json"
        save_project(import_project(*inputs).project, file)
        command = [sys.executable, "-m", "shuntbench", "plan", file, "-o", file, "--json"]
        run, began = SimpleNamespace(memory=0, first_valid=None), time.monotonic()
        with (Path(folder) / "told.json").open("w+", encoding="utf-8") as told:
            process = psutil.Popen(
                command + ["--time-limit", "900"] * until_valid, stdout=told, stderr=subprocess.PIPE, text=True
            )
            threading.Thread(target=_watch_memory, args=(process, run)).start()
            for line in process.stderr:
                if run.first_valid is None and (valid := re.fullmatch(r" *([\d.]+) s +\d+ moves?\n", line)):
                    run.first_valid = float(valid[1])
                    if until_valid:
                        process.send_signal(signal.SIGINT)
            process.wait()
            run.seconds = time.monotonic() - began
            told.seek(0)
            run.told = json.load(told)
        save_work_list(load_project(file), work)
        run.verdict = judge(work, inputs).splitlines()[-1].split(",")[0]
    if run.told["valid"] and run.first_valid is None:
        run.first_valid = run.told["seconds"]
    return run


def _row(name, baseline, run):
    told = run.told
    first = "never" if run.first_valid is None else f"{run.first_valid:.1f} s"
    left = len(told["open_tasks"]) + len(told["conflicts"])
    costs = first, f"{run.seconds:.1f} s", f"{run.memory / 2**20:.0f} MB"
    return name, baseline or "–", told["moves"], told["figures"]["lower_bound"], left, *costs, run.verdict


def table():
    yield "Timetable", "Baseline", "Moves", "Lower bound", "Left to do", "First valid", "In all", "Memory", "Judge"
    for name, moves in GREEDY.items():
        yield _row(name, moves, measured(table_files(name)))
    nights = [_row(night, moves, measured(night_files(night))) for night, moves in HIP.items()]
    for title, solved in (("solves", True), ("does not solve", False)):
        rows = [row for row in nights if (row[1] != "–") == solved]
        ways = sum if solved else max, sum, sum, sum, span, span, span, judged_valid
        yield summed(f"Kleine Binckhorst, the {len(rows)} nights that HIP {title}", rows, *ways)
    yield from long_rows()


def long_rows():
    station, timetable, fleet = table_files("zwolle")
    header, calls = timetable.read_text(encoding="utf-8").split("\n", 1)
    for name, days, period in (("1 day", 1, DAY), ("10 like days", 10, DAY), ("10 shifted days", 10, DAY + 60)):
        with tempfile.TemporaryDirectory() as folder:
            text = f"{header}\n{repeated(calls, days, period)}"
            (file := Path(folder) / "days.csv").write_text(text, encoding="utf-8")
            yield _row(f"zwolle, {name}", None, measured((station, file, fleet), until_valid=True))
