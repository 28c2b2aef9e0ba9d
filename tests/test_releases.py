"""Programs and files of every release keep working. `releases.py` records the samples."""

import json
import re
from pathlib import Path

import pytest

import shuntbench as sb
from tests import releases

SAMPLES = Path(__file__).parent / "samples"
RELEASES = [json.loads(path.read_text(encoding="utf-8")) for path in sorted(SAMPLES.glob("release-*.json"))]


def released(part):
    assert RELEASES
    return [item for release in RELEASES for item in release[part].items()]


def test_every_public_name_takes_its_arguments_as_before():
    now = releases.python_api()
    assert issubclass(sb.InputError, Exception) and isinstance(sb.load_example("terminus"), sb.Project)
    for name, before in released("python"):
        by_place = [one for one in before if one[1] != "KEYWORD_ONLY"]
        assert now[name][: len(by_place)] == by_place, name
        assert all(one in now[name] for one in before), name
        assert not any(one[2] for one in now[name] if one not in before), name


def test_every_result_has_its_attributes(tmp_path):
    day = sb.load_example("terminus")
    planned = sb.plan_day(day, iterations=5)
    repairs = sb.find_repairs(planned.project, [sb.Delay("205", 1200)])
    delays = sb.simulate_delays(planned.project, sb.Lateness(share=1, mean=3600, days=50))
    files = (releases.EXAMPLE / f"{name}.csv" for name in ("station", "timetable", "fleet"))
    (closures := tmp_path / "closed.csv").write_text(releases.TABLES["closed.csv"])
    imported = sb.import_project(*files, closures=closures)
    closed = sb.check(imported.project.with_plan(planned.project.plan))
    routes = sb.find_routes(day, sb.RouteRequest(origin="1", destination="12", length=100))
    stays = sb.find_stays(day, sb.StayRequest(train="205"))
    for value, names in (
        (day, "name plan with_plan"),
        (imported, "project notes"),
        (sb.save_robust_rail(planned.project, tmp_path / "plan.json"), "files notes"),
        (closed, "valid conflicts warnings open_tasks figures"),
        (closed.conflicts[0], "kind trains element start end message"),
        (closed.figures, "moves reversals distance driver_time"),
        (sb.check(day).open_tasks[0], "train units is_departure track time leave_by message"),
        (sb.impossibilities(imported.project)[0], "cause time place trains departures message"),
        (planned, "project notes alternatives bound optimal"),
        *((found, "alternatives reason seconds") for found in (routes, stays, repairs)),
        (routes.alternatives[0], "elements tracks reversals distance plan"),
        (stays.alternatives[0], "tracks departure figures replans strands plan next_move_only"),
        (repairs.alternatives[0], "project changed_moves complete notes"),
        (delays, "risks tightest late"),
        (delays.risks[0], "departure chance without_shunting mean_delay"),
        (delays.risks[0].departure, "train time"),
        (delays.tightest[0], "move slack departure chance"),
        (delays.tightest[0].move, "units start route"),
    ):
        assert [name for name in names.split() if not hasattr(value, name)] == [], type(value)
    assert all(isinstance(project, sb.Project) for project in planned.alternatives)


def test_every_command_takes_its_options_as_before():
    now = releases.options()
    for command, before in released("options"):
        for spelling, facts in before.items():
            own = now[command][spelling]
            assert (own["flag"], own["repeats"]) == (facts["flag"], facts["repeats"]), (command, spelling)
            assert own["required"] <= facts["required"], (command, spelling)
            assert not own["choices"] or set(own["choices"]) >= set(facts["choices"]), (command, spelling)
        assert not any(facts["required"] for spelling, facts in now[command].items() if spelling not in before)


def test_every_command_answers_with_its_status_and_keys(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    now = releases.answers()
    for line, before in released("json"):
        # What is null in one answer may have a value in another.
        places = {key.rpartition(": ")[0] for key in now[line]}
        null = {key.rpartition(": ")[0] for key in (*before, *now[line]) if key.endswith("NoneType")} & places
        assert [key for key in before if key not in now[line] and key.rpartition(": ")[0] not in null] == [], line


def leaves(value, path=""):
    if isinstance(value, dict | list):
        items = value.items() if isinstance(value, dict) else enumerate(value)
        return {leaf for key, item in items for leaf in leaves(item, f"{path}/{key}")}
    return {(path, value)}


@pytest.mark.parametrize("sample", sorted(SAMPLES.glob("version-*.shunt")), ids=lambda path: path.stem)
def test_every_value_of_a_released_project_file_survives_opening_and_saving(sample, tmp_path):
    sb.save_project(sb.load_project(sample), again := tmp_path / "again.shunt")
    before, after = (json.loads(path.read_text(encoding="utf-8")) for path in (sample, again))
    assert before["version"] == int(re.search(r"\d+", sample.stem)[0])
    assert leaves(before["project"]) <= leaves(after["project"])
