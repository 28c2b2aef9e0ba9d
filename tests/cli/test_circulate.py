import json

import pytest

from shuntbench.cli import circulating
from shuntbench.cli.main import main
from shuntbench.formats.project.project_file import load_project
from shuntbench.jobs.control import Control
from shuntbench.jobs.runner import Ending
from tests.shared_data import DATA, needs_shared

STAGES = """\
train,from,departure,to,arrival,first_class,second_class,km,next_train,pinned
1,A,22:00,B,22:40,10,250,30,,
1,B,23:40,C,00:20,10,90,20,2,
2,C,00:40+1,B,01:20+1,10,90,20,,
2,B,01:30+1,A,02:10+1,10,190,30,,
"""
TYPES = "type,carriages,first_class_seats,second_class_seats,cost\nS,2,10,100,3\nL,3,20,160,4\n"
RULES = "station,towards,couple,uncouple,reverses\nB,C,no,no,\n"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, text in (("stages", STAGES), ("types", TYPES), ("rules", RULES)):
        (tmp_path / name).write_text(text)

    def circulate(*arguments, worker=False):
        with monkeypatch.context() as patch:
            if not worker:
                patch.setattr(circulating, "watch", lambda job, *given, **_: Ending(job(*given, Control(600)), 0))
            status = main(["circulate", *map(str, arguments)])
        printed = capsys.readouterr()
        return status, json.loads(printed.out) if "--json" in arguments else printed.out + printed.err

    return circulate


def test_a_line_is_solved_saved_and_solved_again_from_its_project(run):
    status, keys = run("stages", "types", "--objective", "carriage-km", "-o", "p.shunt", "--json", worker=True)
    assert (status, keys["objective"], keys["optimal"], keys["valid"]) == (0, 350, True, True)
    assert any("next day" in note for note in keys["notes"])
    line = load_project("p.shunt").line
    assert line.circulation.digest == line.digest
    assert "Carriage-km 380 with at most 5 carriages: proved optimal" in run("p.shunt", "--fleet-limit", "smallest")[1]
    assert run("stages", "types", "--objective=shortage", "--fleet-limit=4", "--json")[1]["objective"] == 50
    assert run("stages", "types", "--objective=carriage-km", "--rules=rules", "--json")[1]["objective"] > 380
    assert len(run("stages", "types", "--peak-end=23:00", "--json")[1]["trips"]) == 1


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("stages", "22:40", "21:40", "stages, row 2, column 'arrival': 1 A-B (22:00) must arrive after it leaves"),
        ("stages", "23:40", "22:30", "stages, row 3, column 'departure': 1 B-C (22:30) leaves before the same train"),
        ("stages", "250", "-1", "stages, row 2, column 'second_class': '-1' is not between 0"),
        ("stages", "20,2,", "20,7,", "stages, row 3, column 'next_train'"),
        ("stages", "30,,\n1", "30,,S+X\n1", "stages, row 2, column 'pinned'"),
        ("stages", "2,B,01:30", "2,B,00:40", "stages, row 5: trip '2 at 00:40 +1' is listed twice"),
        ("types", "L,3", "S,3", "types, row 3: unit type 'S' is listed twice"),
        ("types", "S,2", "S,0", "types, row 2, column 'carriages'"),
        ("types", "carriages", "colour", "its header lacks 'carriages'"),
        ("rules", "B,C", "Q,C", "rules, row 2, column 'station'"),
        ("rules", "B,C", "A,C", "rules, row 2, column 'towards': no trip leads from A straight to C; write B"),
        ("rules", "no,no", "top,no", "'top' is not front, rear, either or no"),
    ],
)
def test_a_bad_table_names_file_place_and_cause(run, tmp_path, name, old, new, message):
    (tmp_path / name).write_text((tmp_path / name).read_text().replace(old, new, 1))
    status, text = run("stages", "types", "--rules", "rules")
    assert status == 2
    assert message in text


@pytest.mark.parametrize(
    "options",
    ["--cyclic --morning-peak", "--morning-peak", "--fleet-limit 0", "--fleet-limit few", "--time-limit 0", "-o types"],
)
def test_bad_options_are_refused(run, options):
    assert run("stages", "types", *options.split())[0] == 2


@needs_shared
def test_amsterdam_vlissingen(run, tmp_path):
    header, three, four = (DATA / "circulation/unit_types.csv").read_text().splitlines()

    def solve(*types, longest=15):
        (tmp_path / "types").write_text("\n".join((header, *types)))
        options = ("--objective=cost", "--cyclic", "--ignore-order", f"--max-carriages={longest}", "--json")
        status, keys = run(DATA / "circulation/stages.csv", "types", *options)
        return keys["reason"] if status else (keys["objective"], keys["fleet"], keys["optimal"])

    assert solve(three, four) == (80, {"III": 5, "IV": 12}, True)
    assert solve(three) == (88, {"III": 22}, True)
    assert solve(four, longest=16) == (85, {"IV": 17}, True)
    assert solve(four).startswith("z11 Rotterdam-Roosendaal (17:01) cannot be served")
