import json
import os
import subprocess
import sys

import pytest

from shuntbench.cli.main import main
from shuntbench.gui.app.launch import library_advice
from tests.yards import STATION, write_tables

NIGHT = "x,P1,Line,20:00,A,,,,\nt,P1,Line,21:00,A+A,Line,21:10,A+A,\nd,P1,,,,Line,06:00+1,A,"


@pytest.fixture
def run(capsys):
    def command(*arguments):
        status = main(map(str, arguments))
        printed = capsys.readouterr()
        return status, json.loads(printed.out) if "--json" in arguments else printed.out, printed.err

    return command


@pytest.fixture
def night(run, tmp_path):
    options = [part for name, path in write_tables(tmp_path, NIGHT).items() for part in (f"--{name}", path)]
    assert run("import", *options, "-o", tmp_path / "night.shunt")[0] == 0
    return tmp_path / "night.shunt"


def test_examples_are_listed_and_saved(run, tmp_path):
    names = [example["name"] for example in run("example", "--json")[1]["examples"]]
    assert names == ["terminus", "junction", "line"]
    for name in names:
        assert name in run("example")[1]
        assert run("example", name, "-o", tmp_path / name)[0] == 0
        assert run("check", tmp_path / name, "--json")[1]["conflicts"] == []


def test_info(run, night):
    status, info, _ = run("info", night, "--json")
    assert (status, info["switches"], info["arrivals"], info["departures"]) == (0, 5, 2, 2)
    assert {track["name"]: track["length_m"] for track in info["tracks"]}["S2"] == 150
    assert "150 m" in run("info", night)[1]


def test_a_night_is_checked_planned_and_exported(run, night, tmp_path):
    status, report, _ = run("check", night, "--json")
    assert (status, report["valid"], report["conflicts"], report["moves"]) == (1, False, [], 0)
    assert "needs a departure" in run("check", night)[1]
    assert "P1 > S1 > P1" in run("stays", night, "--train", "x")[1]
    status, found, _ = run(
        "stays", night, "--train", report["open_tasks"][0]["train"], "--accept", 2, "-o", night, "--json"
    )
    taken = found["alternatives"][1]
    assert (status, len(found["alternatives"]), found["reason"], taken["tracks"]) == (0, 5, None, ["P1", "S2", "P1"])
    status, report, _ = run("check", night, "--json")
    assert (status, report["valid"]) == (0, True)
    assert all(report[key] == taken[key] for key in ("moves", "reversals", "distance_m"))
    assert run("export", night, "-o", tmp_path / "work.out", "--format", "work-list")[0] == 0
    events = json.loads((tmp_path / "work.out").read_text())["events"]
    assert [event["kind"] for event in events] == ["arrive", "move", "arrive", "depart", "move", "depart"]


def test_an_open_departure_is_not_in_the_work_list(run, night, tmp_path):
    run("export", night, "-o", tmp_path / "work.json")
    assert [e["train"] for e in json.loads((tmp_path / "work.json").read_text())["events"]] == ["x", "t", "t"]


def test_stays_options(run, night):
    def tracks(*options):
        return [stay["tracks"] for stay in run("stays", night, *options, "--json")[1]["alternatives"]]

    assert tracks("--train", "x", "--via", "wash", "-k", 1) == [["P1", "Wash", "P1"]]
    assert tracks("--train", "x", "--block", "S1", "--block", "S2")[0] == ["P1", "Wash", "P1"]
    assert tracks("--train", "d")[0] == tracks("--departure", "d")[0] == ["P1", "S1", "P1"]
    run("stays", night, "--train", "x", "--accept", 1, "--next-move", "-o", night)
    assert tracks("--train", "x")[0] == ["S1", "P1"]


def test_routes(run, night):
    query = "routes", night, "--from", "P1", "--to", "S1", "--length", 100
    status, found, _ = run(*query, "--json")
    best = found["alternatives"][0]
    assert (status, best["reversals"], best["distance_m"], best["elements"][5:8]) == (0, 1, 220, ["W3", "Neck", "W3"])
    assert "Reverses on Neck" in run(*query)[1]
    for options in (("--block", "Neck"), ("--at", "21:00")):
        status, found, _ = run(*query, *options, "--json")
        assert (status, found["alternatives"], bool(found["reason"])) == (1, [], True)
    assert run(*query, "--at", "21:00", "--until", "22:00", "--all", "--json")[1]["alternatives"][0]["start"] > 75_600


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("info MISSING", "cannot be read"),
        ("MISSING", "cannot be read"),
        ("check STATION", "is not a shuntbench project"),
        ("example nope -o OUT", "unknown example 'nope'"),
        ("example terminus", "-o terminus.shunt"),
        ("import --station NIGHT -o OUT", "is a project; open it instead"),
        ("import --station STATION -o STATION", "is also an input"),
        ("import --station STATION -o MISSING/x", "cannot be written"),
        ("routes NIGHT --from P9 --to S1 --length 50", "night.shunt: unknown track 'P9'"),
        ("routes NIGHT --from P1 --to S1 --length 50 --at noon", "--at: 'noon' is not a time"),
        ("routes NIGHT --from P1 --to S1 --length 50 -k 0", "-k"),
        ("stays NIGHT --train q", "unknown train 'q'"),
        ("stays NIGHT --train x --accept 1", "-o PROJECT"),
        ("stays NIGHT --train x --accept 9 -o OUT", "only 5 alternatives"),
        ("export NIGHT -o OUT", "does not tell the format"),
        ("export NIGHT -o NIGHT --format work-list", "is also an input"),
        ("chekc", "No such command"),
    ],
)
def test_bad_input_exits_with_2_and_writes_nothing(arguments, message, run, night, tmp_path, monkeypatch):
    monkeypatch.setenv("QT_QPA_PLATFORM", "offscreen")
    names = {
        "NIGHT": night,
        "STATION": tmp_path / "station.csv",
        "OUT": tmp_path / "out",
        "MISSING": tmp_path / "missing",
    }
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    words = [
        word.replace(word.split("/")[0], str(names[word.split("/")[0]]))
        if word[0].isupper() and len(word) > 2
        else word
        for word in arguments.split()
    ]
    status, _, error = run(*words)
    assert status == 2
    assert message in error
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_names_that_look_like_markup_are_printed_as_they_are(run, tmp_path):
    files = write_tables(tmp_path, "", STATION.replace("S1", "[b]x[/i]"))
    run("import", "--station", files["station"], "-o", tmp_path / "p")
    assert "[b]x[/i]" in run("info", tmp_path / "p")[1]


def python(*arguments, **environment):
    bare = {k: v for k, v in os.environ.items() if k not in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")}
    return subprocess.run(
        [sys.executable, *arguments], env=bare | environment, capture_output=True, text=True, timeout=60
    )


def test_commands_do_not_load_qt(night):
    script = "import sys; from shuntbench.cli.main import main; main(); print('PySide6' in sys.modules)"
    assert python("-c", script, "check", night).stdout.endswith("False\n")


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can lack a display")
@pytest.mark.parametrize(("environment", "advice"), [({}, "xvfb"), ({"QT_QPA_PLATFORM": "nothing"}, "install")])
def test_a_missing_display_gets_advice(environment, advice):
    result = python("-m", "shuntbench", **environment)
    assert result.returncode == 2
    assert advice in result.stderr
    assert "Traceback" not in result.stderr


def test_a_missing_qt_library_gets_its_package_named(tmp_path):
    (tmp_path / "PySide6").mkdir()
    (tmp_path / "PySide6/__init__.py").write_text("raise ImportError('libEGL.so.1: cannot open shared object file')")
    result = python("-m", "shuntbench", PYTHONPATH=str(tmp_path), QT_QPA_PLATFORM="offscreen")
    assert (result.returncode, "apt-get install libegl1" in result.stderr) == (2, True)
    assert "install libxcb-icccm4 " in library_advice("libc.so.6 => /lib/libc.so.6\n\tlibxcb-icccm.so.4 => not found")
