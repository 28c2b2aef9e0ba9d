import json

import pytest

from shuntbench import check, load_project, save_project
from shuntbench.cli import disruptions
from shuntbench.cli.main import main
from shuntbench.formats.disruption_texts import closure
from shuntbench.jobs.control import Control
from shuntbench.jobs.runner import Ending
from tests.analysis.test_robustness import TIGHT
from tests.solvers.test_repair import NIGHT
from tests.yards import at, project_of


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save_project(NIGHT, "night.shunt")

    def command(line):
        status = main(line.split())
        printed = capsys.readouterr()
        return status, json.loads(printed.out) if "--json" in line else printed.out + printed.err

    return command


def test_replan_writes_the_new_timetable_with_the_repair(run):
    status, answer = run("replan night.shunt -o new.shunt --now 20:00 --delay x=20 --close Wash=22:00..05:30+1 --json")
    assert (status, answer["valid"], answer["changed_moves"], answer["movements"]) == (0, True, 1, 8)
    assert answer["alternatives"][0]["changes"] == answer["changes"] != []
    project = load_project("new.shunt")
    assert check(project).valid
    assert (project.timetable.arrivals[0].time, project.timetable.closures[0].end) == (at("20:20"), at("05:30+1"))


def test_replan_says_what_is_left_undone(run):
    status, text = run("replan night.shunt -o new.shunt --cancel x")
    assert (status, "Move removed" in text, "d lacks A" in text) == (1, True, True)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--delay x", "--delay x: it needs a name"),
        ("--delay x=soon", "--delay x=soon"),
        ("--delay x=nan", "--delay x=nan"),
        ("--delay x=1e9", "more than a week"),
        ("--delay q=5", "unknown train 'q'"),
        ("--close S1=22:00", "not a time span"),
        ("--close S1=23:00..22:00", "S1"),
        ("--arrives-as x=", "name the subtypes"),
        ("--now never", "--now"),
        ("--time-limit 0", "--time-limit"),
    ],
)
def test_replan_refuses_bad_input_and_writes_nothing(run, tmp_path, options, words):
    status, text = run(f"replan night.shunt -o new.shunt {options}")
    assert (status, words in text, (tmp_path / "new.shunt").exists()) == (2, True, False)


def test_robustness(run):
    save_project(TIGHT, "tight.shunt")
    status, answer = run("robustness tight.shunt --mean 15 --json")
    assert (status, answer["departures"][0]["train"], answer["tightest_moves"][0]["to"]) == (0, "d", "P2")
    assert f"{answer['departures'][0]['chance_late']:.1%}" in run("robustness tight.shunt --mean 15")[1]
    assert run("robustness tight.shunt --share 120")[0] == 2


def test_check_names_what_is_impossible(run):
    save_project(project_of("x,P1,Line,20:00,A+A+A,,,,"), "long.shunt")
    assert run("check long.shunt --json")[1]["impossible"][0]["cause"] == "too_long"
    assert "Impossible in any plan" in run("check long.shunt")[1]
    assert run("check night.shunt --json")[1]["impossible"] == []


def test_a_robust_rail_plan_goes_out_and_in(run):
    plan, location, scenario = run("export night.shunt -o p.json --format robust-rail --json")[1]["files"]
    assert run(f"import --station {location} --timetable {scenario} --plan {plan} -o back.shunt")[0] == 0
    assert run("check back.shunt --json")[1]["moves"] == 4
    assert run(f"export back.shunt -o q.json --format robust-rail --location {location} --unified")[0] == 0
    assert run("export night.shunt -o w.json --unified")[0] == 2


@pytest.mark.parametrize("between", ["..", "-", " – ", " to ", " until "])
@pytest.mark.parametrize(
    ("start", "end", "hours"),
    [
        ("22:00", "23:00", (22, 23)),
        ("22:00", "03:00", (22, 27)),
        ("22:00", "03:00 +2", (22, 51)),
        ("01:00+1", "03:00", (25, 27)),
    ],
)
def test_a_closure_is_read_as_planners_write_it(between, start, end, hours):
    read = closure("S1", start + between + end)
    assert (read.start / 3600, read.end / 3600) == hours


@pytest.mark.parametrize(
    ("now", "span", "start", "end"),
    [
        ("18:00", "01:00-04:00", "01:00+1", "04:00+1"),
        ("18:00", "19:00-20:00", "19:00", "20:00"),
        ("18:00", "17:00-19:00", "17:00", "19:00"),
        ("18:00", "17:00-18:00", "17:00+1", "18:00+1"),
        ("18:00", "01:00+0-04:00", "01:00", "04:00"),
        ("18:00", "01:00+2-04:00", "01:00+2", "04:00+2"),
        ("18:00", "25:00-28:00", "01:00+1", "04:00+1"),
        ("18:00", "17:00-20:00+1", "17:00", "20:00+1"),
        ("01:00+1", "22:00-03:00", "22:00", "03:00+1"),
        ("01:00+1", "22:00-03:00+1", "22:00", "03:00+1"),
        ("01:00+1", "02:00-03:00+1", "02:00+1", "03:00+1"),
        ("18:00+3", "22:00-24:00", "22:00+3", "00:00+4"),
        ("18:00+3", "22:00-03:00+4", "22:00+3", "03:00+4"),
    ],
)
def test_a_plain_time_is_its_next_occurrence(now, span, start, end):
    read = closure("S1", span, at(now))
    assert (read.start, read.end) == (at(start), at(end))


@pytest.fixture
def in_process(monkeypatch):
    monkeypatch.setattr(disruptions, "watch", lambda job, *given, **_: Ending(job(*given, Control(600)), 0))


@pytest.mark.parametrize("now", ["--now 18:00", ""])
def test_a_closure_in_the_coming_night_moves_the_train_that_stands_there(run, in_process, now):
    status, answer = run(f"replan night.shunt -o new.shunt {now} --close S1=01:00-04:00 --json")
    assert (status, answer["changed_moves"] > 0, answer["past"]) == (0, True, [])
    assert answer["disruptions"] == ["S1 is closed from 01:00 +1 until 04:00 +1"]


def test_replan_tells_the_day_that_it_took_and_what_is_past(run, in_process):
    line = "replan night.shunt -o new.shunt --now 18:00 --close S1=01:00+0-04:00 --close Wash=01:00-04:00"
    past = "S1 is closed from 01:00 until 04:00, which is in the past at 18:00"
    text = run(line)[1]
    assert f"note: {past}" in text and "Wash is closed from 01:00 +1 until 04:00 +1" in text
    assert run(line + " --json")[1]["past"] == [past]
