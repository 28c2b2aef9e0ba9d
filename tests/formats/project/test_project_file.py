import json
import os
import random
from pathlib import Path

import pytest

from shuntbench.checking.checker import check
from shuntbench.formats.examples import RESOURCES, load_example
from shuntbench.formats.export.work_list import work_list
from shuntbench.formats.importing import import_project
from shuntbench.formats.project.project_file import VERSION, load_project, save_project
from shuntbench.model.errors import InputError
from tests.planner import plan_step_by_step
from tests.random_yards import random_tables
from tests.yards import project_of

SAMPLES = Path(__file__).parents[2] / "samples"
SAMPLE = SAMPLES / "version-1.shunt"


def test_there_is_a_sample_of_every_version_and_each_opens_whole(tmp_path):
    for version in range(1, VERSION + 1):
        project = load_project(SAMPLES / f"version-{version}.shunt")
        plan = project.plan
        assert all((plan.matches, plan.kept, plan.moves, plan.splits, plan.couplings, plan.services))
        assert all((project.timetable.stock, project.timetable.closures, project.station.facilities))
        assert check(project).valid
    save_project(project, tmp_path / "again.shunt")
    assert (tmp_path / "again.shunt").read_text() == (SAMPLES / f"version-{VERSION}.shunt").read_text()


def test_the_newest_sample_has_a_week_with_all_traffic_and_numbered_units():
    project = load_project(SAMPLES / f"version-{VERSION}.shunt")
    timetable = project.timetable
    assert all((timetable.repeating_calls, timetable.repeating_closures, project.repeating_shifts, timetable.passing))
    assert all((timetable.numbered_units, timetable.service_rules, project.calendar.zone, project.calendar.holidays))
    assert project.aims.preset is None and project.aims.like in [variant.name for variant in project.variants]
    for field in ("portions", "route", "came_as", "ordered"):
        assert any(getattr(departure, field) for departure in timetable.departures), field


@pytest.mark.parametrize("seed", range(4))
def test_saving_and_opening_changes_nothing(seed, tmp_path):
    project = plan_step_by_step(project_of(*random_tables(seed)))
    save_project(project, tmp_path / "p.shunt")
    assert load_project(tmp_path / "p.shunt") == project


def test_the_terminus_is_made_from_its_tables_and_partly_planned():
    project, folder = load_example("terminus"), RESOURCES / "examples/terminus"
    tables = import_project(*(folder / f"{name}.csv" for name in ("station", "timetable", "fleet"))).project
    assert (project.station, project.timetable, project.fleet) == (tables.station, tables.timetable, tables.fleet)
    assert project.plan.moves
    assert check(project).open_tasks


@pytest.mark.parametrize("step", ["fsync", "replace"])
def test_a_failed_save_leaves_the_old_file_whole(step, tmp_path, monkeypatch):
    def fail(*_):
        raise OSError(28, "No space left on device")

    path = tmp_path / "p.shunt"
    path.write_text("old")
    monkeypatch.setattr(os, step, fail)
    with pytest.raises(InputError, match=r"p\.shunt: cannot be written: No space left"):
        save_project(load_project(SAMPLE), path)
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("p.shunt", "old")]


def test_saving_keeps_links_and_permissions(tmp_path):
    real, link = tmp_path / "real.shunt", tmp_path / "link.shunt"
    real.write_text("old")
    real.chmod(0o640)
    link.symlink_to(real)
    save_project(load_project(SAMPLE), link)
    assert link.is_symlink()
    assert (real.stat().st_mode & 0o777, load_project(real)) == (0o640, load_project(SAMPLE))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"version": 1', '"version": 99', "needs a newer shuntbench"),
        ('"version": 1', '"version": "one"', "is not a format version"),
        ("shuntbench-project", "other", "is not a shuntbench project"),
        ('"headway": 180', '"headway": "soon"', r"project\.rules\.headway: .*integer"),
        ('"headway": 180', '"headway": 180, "colour": 1', r"project\.rules\.colour: unknown key"),
        ('"length": 500.0', '"length": NaN', r"elements\[0\]\.length"),
        ('"b_side": ["p1", "p2"]', '"b_side": ["p1", "s1"]', "one-sided connection"),
        ('"subtype": "A"', '"subtype": "Z"', "unknown subtype 'Z'"),
        ('["Neck", ', '["Nek", ', "unknown track 'Nek'"),
        ('"rules": {', '"rules": {{', r"line \d+, column \d+: broken JSON"),
    ],
)
def test_a_broken_project_names_file_place_and_cause(old, new, message, tmp_path):
    assert old in SAMPLE.read_text()
    (tmp_path / "bad.shunt").write_text(SAMPLE.read_text().replace(old, new, 1))
    with pytest.raises(InputError, match=rf"bad\.shunt: .*{message}"):
        load_project(tmp_path / "bad.shunt")


@pytest.mark.parametrize(
    "data", [b"", b"\x00\x01\xff\xfe", b"[1]", b"PK\x03\x04", b"{" * 5, b"[" * 100_000], ids=range(6)
)
def test_other_files_are_refused(data, tmp_path):
    (tmp_path / "bad").write_bytes(data)
    with pytest.raises(InputError, match="bad: "):
        load_project(tmp_path / "bad")


def damaged(data, rng, values):
    """The JSON with one value, anywhere, replaced by another or removed."""
    data = parent = json.loads(json.dumps(data))
    while True:
        key = rng.choice(list(parent) if isinstance(parent, dict) else range(len(parent)))
        if not (isinstance(parent[key], dict | list) and parent[key] and rng.random() < 0.93):
            break
        parent = parent[key]
    if rng.random() < 0.2:
        del parent[key]
    else:
        parent[key] = rng.choice(values)
    return json.dumps(data)


def test_a_damaged_project_is_refused_or_can_be_checked_and_exported(tmp_path):
    rng, data, opened = random.Random(0), json.loads(SAMPLE.read_text()), 0
    values = [None, -1, 0, 7, 10**12, 1.5, "", "P1", "W1", "x.1", "A", [], {}, True, ["P1"]]
    for _ in range(1500):
        (tmp_path / "p.shunt").write_text(damaged(data, rng, values))
        try:
            project = load_project(tmp_path / "p.shunt")
        except InputError as error:
            assert str(error).startswith(str(tmp_path))
        else:
            opened += "events" in work_list(project)
    assert 50 < opened < 1000
