import json
import random
from collections import Counter

import pytest

from shuntbench import InputError, check, import_project, save_robust_rail
from shuntbench.formats.robust_rail.exporting import companions
from shuntbench.model.plan import Move
from tests.planner import plan_step_by_step
from tests.shared_data import DATA, needs_shared
from tests.solvers.test_repair import NIGHT, random_night

RAIL = DATA / "robust-rail"
EXAMPLE = RAIL / "worked-example"


def written_and_read(project, path):
    save_robust_rail(project, path)
    return import_project(*companions(path), plan=path).project


def outline(project):
    """All that a file holds of a plan: it has only the two ends of a move, and no names for departures."""
    steps = Counter(
        (a.route if isinstance(a, Move) else a.track, a.start, a.end, a.units) for a in project.plan.activities
    )
    return steps, sorted((d.time, project.matching[d.train]) for d in project.timetable.departures)


@pytest.mark.parametrize("seed", range(4))
def test_a_plan_comes_back_as_it_was_written(seed, tmp_path):
    first = written_and_read(random_night(seed), path := tmp_path / "plan.json")
    assert [m.route for m in first.plan.moves] == [m.route for m in random_night(seed).plan.moves]
    # Planned again under Robust-Rail's own rules, nothing is lost in any dialect.
    project = plan_step_by_step(import_project(*companions(path)).project)
    assert project.plan.moves
    for unified in (False, True):
        save_robust_rail(project, path, companions(path)[0], unified=unified)
        again = import_project(*companions(path), plan=path).project
        assert outline(again) == outline(project)
        assert check(again).valid == check(project).valid
    assert outline(written_and_read(project, tmp_path / "other.json")) == outline(project)


def test_the_file_keeps_to_what_the_evaluator_can_read(tmp_path):
    result = save_robust_rail(NIGHT, path := tmp_path / "plan.json")
    actions = json.loads(path.read_text())["actions"]
    assert [a["taskType"]["predefined"] for a in actions] == ["Arrive", "Move"] * 2 + ["Move", "Exit"] * 2
    assert all(set(a) == {"startTime", "endTime", "taskType", "shuntingUnit", "location", "resources"} for a in actions)
    assert {m["id"] for a in actions for m in a["shuntingUnit"]["members"]} == {"1", "2"}
    assert (result.files, "other timing rules" in result.notes[0]) == ((path, *companions(path)), True)
    save_robust_rail(NIGHT.with_plan(NIGHT.plan.cut(["y.1", "x.1"], 30 * 3600 - 3600)), path)
    assert json.loads(path.read_text())["actions"][-1]["taskType"] == {"predefined": "Wait"}


def test_a_plan_is_not_written_for_a_location_that_it_does_not_fit_or_over_it(tmp_path):
    save_robust_rail(random_night(0), path := tmp_path / "plan.json")
    location = companions(path)[0]
    with pytest.raises(InputError, match=r"plan\.location\.json: .*which the location does not have"):
        save_robust_rail(NIGHT, tmp_path / "new.json", location)
    with pytest.raises(InputError):
        save_robust_rail(random_night(0), location, location)
    assert not (tmp_path / "new.json").exists()


@pytest.fixture
def read_changed(tmp_path):
    save_robust_rail(NIGHT, path := tmp_path / "plan.json")
    text = path.read_text()

    def read(change):
        change(document := json.loads(text))
        path.write_text(json.dumps(document))
        return import_project(*companions(path), plan=path)

    return read


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"taskType": {"predefined": "Fly"}}, "unknown task type 'Fly'"),
        ({"taskType": None}, "no 'taskType'"),
        ({"shuntingUnit": {"members": [{"id": "77"}]}}, "is the plan for this scenario"),
        ({"shuntingUnit": {"members": []}}, "names no unit"),
        ({"shuntingUnit": {"members": [{"id": "1"}] * 2}}, "'1'"),
        ({"location": "999"}, "unknown track part 999"),
        ({"endTime": "5"}, "cannot run from"),
        ({"endTime": 10**30}, "endTime|cannot run from"),
        ({"startTime": "soon"}, "startTime"),
        ({"resources": {}}, "expected a list"),
        ({"taskType": {"predefined": "Split"}}, "where the train is split"),
        ({"taskType": {"predefined": "Combine"}}, "no other Combine"),
    ],
)
def test_a_damaged_action_is_named(read_changed, fields, words):
    with pytest.raises(InputError, match=rf"plan\.json: actions\[1\].*({words})"):
        read_changed(lambda plan: plan["actions"][1].update(fields))


def test_a_file_that_is_no_plan_or_has_no_scenario_is_refused(read_changed, tmp_path):
    with pytest.raises(InputError, match="is not a Robust-Rail plan"):
        read_changed(lambda plan: plan.pop("actions"))
    with pytest.raises(InputError, match="newer than 3"):
        read_changed(lambda plan: plan.update(schemaVersion=4))
    with pytest.raises(InputError, match="needs the location and the scenario"):
        import_project(tmp_path / "plan.location.json", plan=tmp_path / "plan.json")
    assert "the plan has no actions" in read_changed(lambda plan: plan["actions"].clear()).notes[-1]


def damage(node, rng):
    """Drop, repeat or replace one value somewhere."""
    key = rng.choice(list(node) if isinstance(node, dict) else range(len(node)))
    if isinstance(node[key], dict | list) and node[key] and rng.random() < 0.85:
        damage(node[key], rng)
    elif rng.random() < 0.3:
        del node[key]
    else:
        node[key] = rng.choice([None, -1, 0, "3", "7", 12, 1.5, "", "Split", "Exit", [], {}, True, 10**9, node[key]])


def test_random_damage_is_refused_or_judged_but_never_a_crash(tmp_path):
    save_robust_rail(random_night(1), path := tmp_path / "plan.json")
    text, outcomes = path.read_text(), Counter()
    for seed in range(50):
        document, rng = json.loads(text), random.Random(seed)
        for _ in range(rng.randint(1, 3)):
            damage(document["actions"], rng)
        path.write_text(json.dumps(document))
        try:
            check(import_project(*companions(path), plan=path).project)
            outcomes["read"] += 1
        except InputError as error:
            outcomes["named" if str(error).startswith(f"{path}: actions[") else str(error)] += 1
    assert set(outcomes) == {"read", "named"}


# Moves, splits and couplings, and words of the verdict. Two plans have one more move, of 0 s.
PUBLISHED = {
    "6t_custom": ((8, 0, 0), "stands on 906a for 4 min"),
    "7t_custom": ((7, 0, 1), "without 'Reinigingsperron'"),
    "8t_custom": ((10, 0, 0), None),
    "distribution1": ((21, 3, 6), "on 255 m"),
    "distribution2": ((18, 1, 3), "271 m"),
    "30t_random": ((60, 0, 0), "instead of 00:44"),
    "48t_custom": ((52, 0, 0), "324 m"),
    "4t_custom": ((3, 0, 0), "is busy until"),
}


@needs_shared
@pytest.mark.parametrize("name", PUBLISHED)
def test_a_published_plan_gets_its_verdict_in_both_dialects(name):
    counts, words = PUBLISHED[name]
    files = sorted(RAIL.glob(f"**/plans/*_{name}*.json"))
    assert len(files) == 2
    for file in files:
        scenario = file.parents[1] / "scenarios" / file.name.replace("plan_", "scenario_")
        read = import_project(file.parents[1] / "location.json", scenario, plan=file)
        plan, report = read.project.plan, check(read.project)
        assert "unified-beta" in file.parts or (len(plan.moves), len(plan.splits), len(plan.couplings)) == counts
        assert report.valid == (words is None)
        assert report.valid or words in " ".join([*read.notes, *(conflict.message for conflict in report.conflicts)])


@needs_shared
def test_the_worked_example_is_valid_in_both_plan_types_and_is_written_as_the_evaluator_accepted_it(tmp_path):
    given = EXAMPLE / "location.json", EXAMPLE / "scenario.json"
    native, solver = (
        import_project(*given, plan=EXAMPLE / f"plan_{n}.json").project for n in ("native", "solver_style")
    )
    assert (check(native).valid, check(solver).valid) == (True, True)
    assert native.plan.matches == solver.plan.matches
    assert save_robust_rail(solver, tmp_path / "plan.json", given[0]).notes == ()

    def units(action):
        return sorted(member["id"] for member in action["shuntingUnit"]["members"])

    def essence(path):
        return [
            (a["taskType"], int(a["startTime"]), int(a["endTime"]), int(a["location"]), len(a["resources"]), units(a))
            for a in json.loads(path.read_text())["actions"]
        ]

    assert essence(tmp_path / "plan.json") == essence(EXAMPLE / "plan_solver_style.json")


@needs_shared
def test_the_2x_plan_is_read_and_its_turn_in_no_time_is_a_conflict():
    folder = RAIL / "unified-2x"
    scenario, plan = (folder / f"{kind}_marginal_length_s01.json" for kind in ("scenario", "plan"))
    project = import_project(folder / "location.json", scenario, plan=plan).project
    (conflict,) = check(project).conflicts
    assert (len(project.plan.moves), "240 s after coming in" in conflict.message) == (4, True)
