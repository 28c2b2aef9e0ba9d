"""The commands on a project with dates."""

import json
import re

import pytest

from shuntbench import load_project, save_project
from shuntbench.cli.main import main
from tests.formats.weeks import TABLES, imported, planned_week, week, written

DAYS_AFTER = re.compile(r"[0-9]:[0-9]{2} ?\+ ?[0-9]")


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """In a folder with the planned week as `w`. Nothing that a command prints may count days as in `05:30 +1`."""
    monkeypatch.chdir(tmp_path)
    save_project(planned_week(), "w")

    def command(*arguments):
        status = main(map(str, arguments))
        out, err = capsys.readouterr()
        assert not DAYS_AFTER.search(out + err), out + err
        return status, json.loads(out) if "--json" in arguments else out + err

    return command


def test_a_week_is_imported_with_its_dates(run, tmp_path):
    files = written(tmp_path, **{name: text for name, text in TABLES.items() if name != "settings"})
    options = [part for name, path in files.items() for part in (f"--{name}", path)]
    dates = ("--first-day", "1-3-2027", "--last-day", "2027-03-07", "--time-zone", "amsterdam")
    status, told = run("import", *options, *dates, "-o", "new", "--json")
    assert (status, told["passing"], told["notes"]) == (0, 7, [])
    assert [told[key] for key in ("first_day", "last_day", "time_zone")] == [
        "2027-03-01",
        "2027-03-07",
        "Europe/Amsterdam",
    ]
    assert load_project("new").timetable.trains == week().timetable.trains
    assert "Mon 1 Mar – Sun 7 Mar 2027, Europe/Amsterdam" in run("info", "new")[1]


def test_a_project_gets_other_dates(run):
    status, told = run("import", "--into", "w", "--last-day", "2027-03-14", "-o", "longer", "--json")
    assert (status, told["first_day"], told["passing"]) == (0, "2027-03-01", 14)
    assert told["changes"]["moves_kept"] == 2 and len(load_project("longer").plan.moves) == 2


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("import --into w --first-day 2027-02-30 -o x", "--first-day: '2027-02-30' has a date that does not exist"),
        ("import --into w --last-day 2027-02-03 -o x", "the last day, 2027-02-03, lies before the first"),
        ("import --into w --time-zone Mars -o x", "unknown time zone 'Mars'"),
        ("stays w --train 11", "train 11 runs on Mon, Tue, Wed and Thu; write 11 Mon"),
        ("stays w --train 11@Sat", "train 11 does not run on Sat 6 Mar"),
        ("stays w --train 2451", "unit 2451 comes with 11 Mon"),
        ("stays w --train 41 --since soon", "--since: 'soon' is not a time; write Mon 22:10"),
        ("replan w --delay 11=5 -o x", "train 11 runs on Mon, Tue, Wed and Thu"),
        ("copy-day w --day Funday -o x", "--day: 'Funday' are not days"),
        ("copy-day w --day Mon-Tue -o x", "--day: name one day"),
        ("copy-day w --day Tue --to 2027-04-01 -o x", "--to: '2027-04-01' is not within Mon 1 Mar – Sun 7 Mar 2027"),
    ],
)
def test_bad_options_are_refused_with_their_cause(line, cause, run):
    status, told = run(*line.split())
    assert status == 2 and cause in told


def test_check_and_robustness_name_the_days(run):
    status, told = run("check", "w")
    assert status == 1 and re.search(r"Wed 21:00 +11 Wed \(2451\)", told)
    assert run("robustness", "w", "--days", 5, "--share", 100, "--mean", 600)[1].count("Wed 05:30") == 1


@pytest.mark.parametrize(
    ("options", "departure"),
    [
        (["--train", "11 Mon"], "12 Mon"),
        (["--train", "11 ma", "--departure", "12 2027-03-01"], "12 Mon"),
        (["--train", "2451 Thu"], "12 Thu"),
        (["--train", "11 Thu (2451)"], "12 Thu"),
        (["--departure", "12 Wed"], "12 Wed"),
        (["--train", "41"], "42"),
    ],
)
def test_stays_take_a_number_with_a_day_or_a_plain_one_where_that_is_clear(options, departure, run):
    assert run("stays", "w", *options, "-k", 1, "--json")[1]["alternatives"][0]["departure"] == departure
    assert re.search(r"(Mon|Tue|Wed|Thu|Fri) \d\d:\d\d", run("stays", "w", *options, "-k", 1)[1])


def test_routes_take_times_with_a_day_and_wait_past_midnight(run):
    route = ("routes", "w", "--from", "Spur", "--to", "P2", "--length", 50, "-k", 1)
    assert "Sat 23:00" in run(*route, "--at", "Sat 23:00", "--until", "01:00")[1]
    assert "Tue 07:00" in run(*route, "--at", "07:00")[1]


def test_replan_takes_days(run):
    delay, close = ("--delay", "11 di=20"), ("--close", "Spur=Sat 23:00..01:00")
    told = run("replan", "w", "--now", "Tue 20:00", *delay, *close, "--cancel", "31 Sun", "-o", "late", "--json")[1]
    late = load_project("late")
    assert late.show_time(late.timetable.source["11 Tue"].time) == "Tue 21:20" and told["conflicts"] == []
    assert "Sat 23:00" in told["disruptions"][-1] and "Sun 01:00" in told["disruptions"][-1]
    assert "31 Sun" not in late.timetable.source and "31 Sat" in late.timetable.source


def test_a_day_is_copied(run):
    status, told = run("copy-day", "w", "--day", "Tue", "--to", "Mon|Thu", "-o", "copied", "--json")
    assert (status, told["days"], told["moves"], told["conflicts"]) == (1, ["2027-03-01", "2027-03-04"], 6, [])
    assert "Tue" in run("copy-day", "w", "--day", "2027-03-02", "-o", "alike")[1]
    assert len(load_project("alike").plan.moves) > 2


def test_next_week_has_the_same_plan_a_week_later(run):
    told = run("next-week", "w", "-o", "next", "--json")[1]
    assert (told["first_day"], told["last_day"], told["conflicts"]) == ("2027-03-08", "2027-03-14", [])
    assert [m.start for m in load_project("next").plan.moves] == [m.start for m in planned_week().plan.moves]
    assert "Wrote Mon 8 Mar – Sun 14 Mar 2027 to again: 2 moves kept" in run("next-week", "w", "-o", "again")[1]


def test_a_project_without_dates_has_no_days_to_copy(run):
    save_project(imported().project, "plain")
    for command in (("copy-day", "--day", "Mon"), ("next-week",)):
        status, told = run(*command, "plain", "-o", "x")
        assert status == 2 and "plain: " in told and "first" in told


def test_the_work_list_has_plain_numbers_and_passing_trains(run, tmp_path):
    assert run("export", "w", "-o", "work.json")[0] == 0
    work = json.loads((tmp_path / "work.json").read_text())
    passes = [event for event in work["events"] if event["kind"] == "pass"]
    assert [(e["train"], e["time"] % 86_400, e["length_m"]) for e in passes] == [("F1", 14 * 3600, 640)] * 7
    assert (work["first_day"], work["unit_numbers"]["2451 Tue"]) == ("2027-03-01", "2451")
