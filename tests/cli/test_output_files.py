"""Whatever happens while a command runs, neither the file that was there nor the new result is lost."""

import errno
import json
import os
import signal
import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pytest

from shuntbench import check, load_project, save_project
from shuntbench.cli import output_file, watching
from shuntbench.cli.main import main
from shuntbench.formats.replacing import PendingFile
from shuntbench.jobs.control import Control
from shuntbench.jobs.runner import CRASHED, Ending
from shuntbench.model.plan import Plan
from shuntbench.routing.proposals import Proposals
from shuntbench.solvers.outcome import Outcome
from shuntbench.solvers.repair.replanning import Repair
from tests.cli.test_circulate import STAGES, TYPES
from tests.cli.test_schedule import STRANDING, THROAT
from tests.solvers.test_repair import NIGHT
from tests.yards import write_tables

OPEN = NIGHT.with_plan(Plan())
SEARCHES = {
    "plan": "plan open.shunt --iterations 0",
    "replan": "replan night.shunt --now 20:00 --delay x=20",
    "schedule": "schedule throat.csv list.csv",
    "circulate": "circulate stages types",
}
WRITERS = {name: f"{line} -o out.shunt" for name, line in SEARCHES.items()} | {
    "stays": "stays open.shunt --train x -k 1 --accept 1 -o out.shunt",
    "example": "example terminus -o out.shunt",
    "import": "import --station station.csv -o out.shunt",
    "template": "template -o out.xlsx",
    **{kind: f"export night.shunt -o out.{kind}" for kind in ("json", "csv", "xlsx")},
    "pdf": "export night.shunt --view moves -o out.pdf",
    "tables": "export night.shunt --format csv-tables -o out.csv",
    "robust-rail": "export night.shunt --format robust-rail -o out.json",
}
_ONE_OF_THE_SET = {"tables": "out-fleet.csv", "robust-rail": "out.scenario.json"}
needs_full_device = pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")


def target_of(name):
    return Path(_ONE_OF_THE_SET.get(name) or WRITERS[name].split()[-1])


def contents():
    return {path.name: path.read_bytes() for path in Path().iterdir() if path.is_file()}


class StandIn:
    """A worker in this process. `end` makes the job's ending from a call that runs it."""

    def __init__(self):
        self.end = lambda run: Ending(run(), 0)

    def start(self, function, *arguments, seconds, seed):
        ending = self.end(lambda **control: function(*arguments, Control(600, seed, **control)))
        return SimpleNamespace(wait=lambda _: ending)

    def close(self):
        pass


@pytest.fixture
def worker(tmp_path, monkeypatch, qapp):
    monkeypatch.chdir(tmp_path)
    save_project(NIGHT, "night.shunt")
    save_project(OPEN, "open.shunt")
    write_tables(tmp_path, "")
    for name, text in {"throat.csv": THROAT, "list.csv": STRANDING, "stages": STAGES, "types": TYPES}.items():
        Path(name).write_text(text)
    stand_in = StandIn()
    monkeypatch.setattr(watching, "Worker", lambda *_: stand_in)
    return stand_in


@pytest.fixture
def run(worker, capsys):
    def command(line):
        status = main([*line.split(), "--json"])
        printed = capsys.readouterr()
        return status, json.loads(printed.out), printed.err

    return command


@pytest.mark.parametrize("ending", [Ending(None, 0, stopped=True), Ending(None, 0, error=CRASHED)])
@pytest.mark.parametrize("line", [*SEARCHES.values(), "plan night.shunt", "export night.shunt --format pdf"])
def test_nothing_is_written_without_a_result(run, worker, line, ending):
    worker.end = lambda _: ending
    Path("good").write_text("good")
    before = contents()
    status, told, aside = run(f"{line} -o good")
    assert (status, told["output"], contents(), "written" in aside) == (1, None, before, True)


@pytest.mark.parametrize("line", [SEARCHES["plan"], "plan open.shunt --method four-step", SEARCHES["schedule"]])
def test_the_input_handed_back_by_a_stopped_search_is_no_result(run, worker, line):
    worker.end = lambda run: Ending(run(stop=lambda: True), 0, stopped=True)
    Path("good").write_text("good")
    before = contents()
    status, _, aside = run(f"{line} -o good")
    assert (status, contents(), "best so far" in aside) == (1, before, False)


def test_pages_are_not_drawn_from_a_stopped_search_that_has_no_duties(run, worker):
    worker.end = lambda _: Ending(Outcome(NIGHT), 0, stopped=True)
    assert (run("export night.shunt -o out.pdf")[0], Path("out.pdf").exists()) == (1, False)


def test_a_stopped_repair_that_has_repaired_nothing_is_no_result(run, worker):
    untouched = Proposals((Repair(NIGHT, (), False, ("A conflict is left.",)),), None, 0)
    worker.end = lambda _: Ending(untouched, 0, stopped=True)
    assert (run(WRITERS["replan"])[0], Path("out.shunt").exists()) == (1, False)


def test_no_circulation_writes_nothing(run):
    assert (run(WRITERS["circulate"] + " --max-carriages 1")[0], Path("out.shunt").exists()) == (1, False)


def test_half_a_plan_does_not_replace_a_whole_one_for_the_same_night(run, worker):
    half = NIGHT.with_plan(NIGHT.plan.cut(["y.1"], 0).unmatched({"y.1"}))
    worker.end = lambda _: Ending(Outcome(half), 0, stopped=True)
    status, told, aside = run("plan open.shunt -o night.shunt")
    assert (status, load_project("night.shunt"), load_project(told["output"])) == (1, NIGHT, half)
    assert "night.shunt holds a better result" in aside
    save_project(replace(NIGHT, rules=replace(NIGHT.rules, simultaneous_moves=3)), "other.shunt")
    assert run("plan open.shunt -o other.shunt")[1]["output"] == "other.shunt"
    worker.end = lambda _: Ending(Outcome(half), 0)
    assert run("plan open.shunt -o night.shunt")[1]["output"] == "night.shunt"


def test_a_stopped_search_does_not_replace_a_better_circulation(run, worker):
    def unproved(run):
        (answer,) = run()
        return Ending((replace(answer, circulation=replace(answer.circulation, proved=False)),), 0, stopped=True)

    run(WRITERS["circulate"])
    worker.end = unproved
    assert run("circulate out.shunt -o out.shunt")[1]["output"] == "out-2.shunt"
    assert load_project("out.shunt").line.circulation.proved


@pytest.mark.parametrize("name", WRITERS)
def test_a_place_that_cannot_be_written_is_refused_before_the_work(run, worker, name):
    worker.end = lambda _: pytest.fail("the search has begun")
    target_of(name).touch(0o444)
    before = contents()
    status, told, _ = run(WRITERS[name])
    assert (status, told["error"], contents()) == (2, f"{target_of(name)}: cannot be written: it is read-only", before)


@pytest.mark.parametrize(
    ("place", "cause"), [(".", "it is a folder"), ("no/p", "its folder does not exist"), ("p" * 300, "")]
)
def test_what_is_wrong_with_a_place_is_named(run, worker, place, cause):
    worker.end = lambda _: pytest.fail("the search has begun")
    assert f"{place}: cannot be written: {cause}" in run(f"{SEARCHES['schedule']} -o {place}")[1]["error"]


def test_no_file_of_a_set_replaces_the_project(run):
    Path("night.shunt").rename("p.location.json")
    assert "is also an input" in run("export p.location.json --format robust-rail -o p.json")[1]["error"]


def meanwhile(monkeypatch, act):
    """Once, at the last moment: when the first draft with the result has been written."""
    write, acts = PendingFile.write, [act]

    def write_and_act(draft, data, durable=True):
        write(draft, data, durable=durable)
        if durable and acts:
            acts.pop()()

    monkeypatch.setattr(PendingFile, "write", write_and_act)


@pytest.mark.parametrize(("name", "was_there"), [*((name, True) for name in WRITERS), ("example", False)])
def test_a_file_that_is_changed_meanwhile_is_kept_and_so_is_the_result(run, monkeypatch, name, was_there):
    target = target_of(name)
    if was_there:
        target.write_text("old")
    Path(target.name.replace("out", "out-2")).write_text("an earlier result")
    before = contents()
    meanwhile(monkeypatch, lambda: target.write_text("theirs"))
    status, told, aside = run(WRITERS[name])
    assert (status, told["output_changed"], Path(told["output"]).stem) == (1, True, "out-3")
    assert f"{target} was changed by someone else" in aside and told["output"] in aside
    new = {file: data for file, data in contents().items() if file.startswith("out-3")}
    assert target.name.replace("out", "out-3") in new
    assert contents() == before | {target.name: b"theirs"} | new


def test_a_project_that_is_saved_while_it_is_being_planned_in_place_is_kept(run, worker):
    def save_and_plan(run):
        save_project(replace(OPEN, name="theirs"), "open.shunt")
        return Ending(run(), 0)

    worker.end = save_and_plan
    told = run(f"{SEARCHES['plan']} -o open.shunt")[1]
    assert (load_project("open.shunt").name, check(load_project(told["output"])).valid) == ("theirs", True)


@pytest.mark.parametrize("act", [Path.touch, Path.unlink])
def test_a_new_date_or_a_removed_file_is_no_reason_for_another_name(run, monkeypatch, act):
    Path("out.json").write_text("old")
    meanwhile(monkeypatch, lambda: act(Path("out.json")))
    status, told, _ = run(WRITERS["json"])
    assert (status, told["output"], told["output_changed"]) == (0, "out.json", False)


@pytest.mark.parametrize("spoil", [lambda: Path("to/p").touch(0o444), lambda: Path("to").rmdir()])
def test_a_plan_whose_place_has_failed_meanwhile_is_kept_elsewhere(run, worker, monkeypatch, tmp_path, spoil):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    Path("to").mkdir()
    worker.end = lambda _: spoil() or Ending(Outcome(NIGHT), 0)
    status, told, _ = run("plan open.shunt -o to/p")
    assert (status, load_project(told["error"].partition("the result is kept in ")[2])) == (2, NIGHT)


def test_a_second_ctrl_c_does_not_cost_the_plan(run, worker, monkeypatch):
    def save_interrupted(project, path):
        signal.raise_signal(signal.SIGINT)
        save_project(project, path)

    worker.end = lambda _: Ending(Outcome(NIGHT), 0, stopped=True)
    monkeypatch.setattr(output_file, "save_project", save_interrupted)
    assert (run(WRITERS["plan"])[0], load_project("out.shunt")) == (0, NIGHT)


def broken(how):
    if how == "full":
        return Path("/dev/full").open("w", buffering=1)
    reading, writing = os.pipe()
    os.close(reading)
    return os.fdopen(writing, "w", buffering=1)


@pytest.mark.parametrize("how", ["closed", "absent", pytest.param("full", marks=needs_full_device)])
@pytest.mark.parametrize("stream", ["stdout", "stderr"])
@pytest.mark.parametrize("line", [WRITERS["replan"], WRITERS["replan"] + " --json", "plan --help", "--version"])
def test_a_stream_that_fails_costs_no_plan(worker, capsys, line, stream, how):
    with broken(how) as file, pytest.MonkeyPatch.context() as patch:
        patch.setattr(sys, stream, None if how == "absent" else file)
        status = main(line.split())
    lost = (stream, how) == ("stdout", "full")
    told = f"standard output: cannot be written: {os.strerror(errno.ENOSPC)}" in capsys.readouterr().err
    assert (status, told) == (2 if lost else 0, lost)
    assert "-o" not in line or check(load_project("out.shunt")).valid


@needs_full_device
def test_the_real_program_plans_and_ends_well_with_both_streams_broken(tmp_path):
    """A worker's start and Python's exit both flush the streams."""
    save_project(OPEN, path := tmp_path / "p.shunt")
    command = [sys.executable, "-m", "shuntbench", "plan", path, "-o", path, "--iterations", "0"]
    with broken("closed") as out, broken("full") as err:
        buffered = os.environ | {"PYTHONUNBUFFERED": ""}
        status = subprocess.run(command, stdout=out, stderr=err, env=buffered, timeout=120).returncode
    assert (status, check(load_project(path)).valid) == (0, True)
