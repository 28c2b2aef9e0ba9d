import json
import random
from dataclasses import replace
from functools import cache

import pytest

from shuntbench import check, load_project, save_project
from shuntbench.cli.main import main
from shuntbench.editing.new_timetable import effect_of
from shuntbench.formats.importing import import_sources
from shuntbench.formats.tables.reading.source import Source
from shuntbench.formats.tables.sheets.book import TIMETABLE, Book
from tests.yards import HEADER, move, planned, project_of

CALLS = "a,P1,Line,20:00,A,,,,\nb,P2,Line,21:00,B,,,,\nd,P1,,,,Line,05:00+1,A,\ne,P2,,,,Line,06:00+1,B,"


@cache
def night():
    project = project_of(CALLS, closures="track,from,until\nWash,22:00,23:00")
    trips = [("a.1", "P1", "S1", "20:10"), ("b.1", "P2", "S2", "21:10")]
    trips += [("a.1", "S1", "P1", "04:30+1"), ("b.1", "S2", "P2", "05:30+1")]
    project = planned(project, *(move(project, *trip) for trip in trips), d="a.1", e="b.1")
    assert check(project).valid
    return project


def changed(folder, calls, project=None, **options):
    (path := folder / "new.csv").write_text(HEADER + calls)
    return import_sources({"timetable": Source(path)}, project or night(), **options).project


def moved(project):
    return "".join(unit[0] for one in project.plan.moves for unit in one.units)


def test_the_same_timetable_changes_nothing(tmp_path):
    assert changed(tmp_path, CALLS) == night()


@pytest.mark.parametrize(
    ("old", "new", "kept", "open_tasks"),
    [
        ("20:00", "19:45", "abab", ""),
        ("20:00", "20:20", "bb", "ad"),
        ("05:00+1", "04:00+1", "bb", "ad"),
        ("b,P2", "b,P1", "aa", "be"),
        ("21:00,B", "21:00,A", "aa", "be"),
        ("a,P1,Line,20:00,A,,,,\n", "", "bb", "d"),
        ("\ne,P2,,,,Line,06:00+1,B,", "", "aa", ""),
        ("\nd,", "\nn,P1,Line,23:00,A,Line,23:10,A,\nd,", "abab", ""),
        ("\nd,", "\nn,P1,Line,21:11,A,Line,21:30,A,\nd,", "aa", "be"),
        ("a,P1", "z,P1", "zbzb", ""),
        ("d,P1", "z,P1", "abab", ""),
    ],
)
def test_what_still_fits_is_kept_and_the_rest_is_open_again(old, new, kept, open_tasks, tmp_path):
    after = changed(tmp_path, CALLS.replace(old, new))
    report = check(after)
    assert (moved(after), report.conflicts) == (kept, ())
    assert "".join(sorted(task.train for task in report.open_tasks)) == open_tasks
    assert (after.timetable.closures, after.name) == (night().timetable.closures, "Test")


def test_a_pinned_train_keeps_its_plan_and_so_may_all(tmp_path):
    late, pinned = CALLS.replace("20:00", "20:20"), night().with_plan(night().plan.pinning(["a.1"]))
    for after in (changed(tmp_path, late, pinned), changed(tmp_path, late, keep_conflicts=True)):
        assert moved(after) == "abab"
        assert effect_of(night(), after).new_conflicts > 0


def test_unit_numbers_that_were_typed_in_the_window_stay(tmp_path):
    book = Book().following(night())
    rows = book.rows[TIMETABLE]
    project = book.edited(TIMETABLE, [rows[0].typing({"units": "2401"}), *rows[1:]]).project
    assert moved(changed(tmp_path, CALLS.replace("20:00", "19:45"), project)) == "2b2b"


def test_no_change_leaves_a_conflict_that_a_plan_causes(tmp_path):
    rng = random.Random(0)
    for _ in range(60):
        rows = [row.split(",") for row in rng.sample(CALLS.splitlines(), rng.randint(3, 4))]
        for row in rng.sample(rows, 2):
            row[1], column = rng.choice(["P1", "P2"]), 3 if row[3] else 6
            row[column] = f"{row[column][:3]}{rng.randrange(60):02}+{int(column == 6)}"
        after = changed(tmp_path, "\n".join(map(",".join, rows)))
        bare = check(replace(after, plan=type(after.plan)()))
        assert not check(after).added_since(bare)
        assert set(after.plan.moves) <= set(night().plan.moves)


def test_the_command_says_what_has_changed(tmp_path, capsys):
    save_project(night(), path := tmp_path / "p.shunt")
    (table := tmp_path / "new.csv").write_text(HEADER + CALLS.replace("20:00", "20:20"))
    command = ["import", "--into", str(path), "--timetable", str(table), "-o"]
    assert main([*command, str(tmp_path / "q.shunt")]) == 0
    assert "1 train changed (a); 2 of 4 moves kept; to plan again: a" in capsys.readouterr().out
    assert main([*command, str(path), "--keep-conflicts", "--json"]) == 0
    changes = json.loads(capsys.readouterr().out)["changes"]
    assert (changes["changed"], changes["moves_kept"], moved(load_project(path))) == (["a"], 4, "abab")
    assert main(["import", "--timetable", str(table), "-o", str(path)]) == 2
