import json
import subprocess
import sys

import pytest

from shuntbench import load_project
from shuntbench.checking.checker import check
from shuntbench.cli import scheduling
from shuntbench.cli.main import main
from shuntbench.jobs.control import Control
from shuntbench.jobs.runner import Ending
from tests.movement_lists import COMPOSED, PARKING, STRANDING, THROAT
from tests.shared_data import DATA, SHARED, needs_shared


@pytest.fixture
def schedule(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "station.csv").write_text(THROAT)

    def run(text, *options):
        (tmp_path / "list.csv").write_text(text)
        status = main(["schedule", "station.csv", "list.csv", *options])
        out, err = capsys.readouterr()
        return status, json.loads(out) if "--json" in options and out else out, err

    return run


@pytest.fixture
def in_process(monkeypatch):
    monkeypatch.setattr(scheduling, "watch", lambda job, *args, seed, **_: Ending(job(*args, Control(600, seed)), 0))


def test_the_keys_and_a_project_for_the_window(schedule):
    status, found, _ = schedule(STRANDING, "--json", "--time-limit", "600", "-o", "p.shunt")
    assert (status, found["unplanned"], found["seconds"] >= 0) == (0, 0, True)
    times = [72010, 72030, 72030, 72060, 72060]
    route = [{"element": e, "enter": t} for e, t in zip(["P2", "W1", "T", "W2", "S2"], times, strict=True)]
    assert found["movements"][1] == {"row": 2, "route": route}
    assert check(load_project("p.shunt")).valid


def test_an_unplanned_movement_has_its_delay(schedule, in_process):
    status, found, _ = schedule(STRANDING, "--json", "--method", "successive")
    assert (status, found["movements"][1]["route"], found["movements"][1]["delay_s"]) == (1, None, 30)
    assert "unplanned: it could run from 20:00:40 to 20:01:30" in schedule(STRANDING, "--method", "successive")[1]


def test_an_earlier_schedule_is_kept_where_it_can_be(schedule, in_process, tmp_path):
    first = f"{PARKING}\na,P1,S1,20:00,20:10,A\nc,P1,S1,20:12,20:20,A"
    (tmp_path / "closed.csv").write_text("track,from,until\nT,20:11,20:15")
    earlier = schedule(first, "--json", "--reservations", "closed.csv")[1]
    assert earlier["movements"][1]["route"][2]["enter"] >= 72900
    (tmp_path / "earlier.json").write_text(json.dumps(earlier))
    found = schedule(f"{first}\nb,P2,S2,20:00:10,20:01,A", "--json", "--keep", "earlier.json")[1]
    assert (found["unplanned"], found["changed"], found["movements"][1]) == (0, 1, earlier["movements"][1])


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (COMPOSED, [], "list.csv: has no movements"),
        ("train,from\na,P1", [], "row 1: not a movement table"),
        (f"{COMPOSED}\na,P1,S9,20:00,20:10", [], "row 2, column 'to': unknown track 'S9'"),
        (f"{COMPOSED}\na,P1,P1,20:00,20:10", [], "row 2: a movement needs two different tracks"),
        (f"{COMPOSED}\na,P1,S1,20:10,20:00", [], "row 2: the deadline, 20:00, lies before"),
        (f"{COMPOSED}\na,P1,S1,11:50,12:10", [], "row 2: a time before 12:00 is on the next day"),
        (f"{COMPOSED}\na,P1,S1,20:00,20:10\na,S2,P1,21:00,21:10", [], "row 3: train a stands on S1, not on S2"),
        (f"{PARKING}\na,P1,S1,20:00,20:10,C", [], "row 2, column 'entry_side'"),
        (f"{COMPOSED},length_m\na,P1,S1,20:00,20:10,-5", [], "row 2"),
        (f"{COMPOSED},service\na,P1,S2,20:00,20:10,wash", [], "row 2: unknown service 'wash'"),
        (STRANDING, ["--method", "exakt"], "unknown method 'exakt'"),
        (STRANDING, ["--time-limit", "nan"], "--time-limit must be a positive"),
        (STRANDING, ["--length", "0"], "a train cannot be 0 m long"),
        (STRANDING, ["--size", "3"], "choose a --selection too"),
        (STRANDING, ["-o", "list.csv"], "is also an input"),
        (STRANDING, ["--keep", "list.csv"], "list.csv"),
    ],
)
def test_bad_input_is_named(schedule, text, options, message):
    status, _, err = schedule(text, *options)
    assert (status, message in err) == (2, True), err


@pytest.mark.parametrize(
    "entry",
    [
        7,
        {"row": 3, "route": None},
        {"row": 1, "route": []},
        {"row": 1, "route": [{"element": "P1", "enter": "x"}, 1]},
        {"row": 1, "route": [{"element": "P1", "enter": 1}, {"element": "S1", "enter": 2}]},
        {"row": 1, "route": [{"element": "P1", "enter": 1}, {"element": "W1", "enter": 2}]},
    ],
)
def test_a_broken_earlier_schedule_is_refused(schedule, tmp_path, entry):
    (tmp_path / "earlier.json").write_text(json.dumps({"movements": [entry]}))
    status, _, err = schedule(STRANDING, "--keep", "earlier.json")
    assert (status, "earlier.json, movement 1: " in err) == (2, True)


@needs_shared
@pytest.mark.parametrize("case", ["enschede-A", "enschede-O"])
def test_the_judge_accepts_the_schedule(case, in_process, tmp_path, capsys):
    files = [str(DATA / f"shunt-routing/{name}.csv") for name in ("enschede", case)]
    assert main(["schedule", *files, "--json"]) == 0
    (tmp_path / "s.json").write_text(capsys.readouterr().out)
    command = [sys.executable, SHARED / "tools/judge_schedule.py", tmp_path / "s.json", *files]
    assert subprocess.run(command, capture_output=True, text=True, check=False).stdout == "0 faults, 0 unplanned\n"
