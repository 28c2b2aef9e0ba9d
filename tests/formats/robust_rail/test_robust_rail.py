import json
import random
from dataclasses import replace

import pytest

from shuntbench.checking.checker import check
from shuntbench.formats.importing import import_project
from shuntbench.model.errors import InputError
from shuntbench.model.station import Side
from shuntbench.model.timing import profile_of
from tests.formats.project.test_project_file import damaged
from tests.planner import plan_step_by_step
from tests.shared_data import DATA, needs_shared
from tests.yards import drive

RAIL = DATA / "robust-rail"


def location():
    """Gate, a switch and two sidings. Part 0 has neither id nor type, and ids come as numbers and as strings."""
    siding = {"type": "RailRoad", "length": "300", "parkingAllowed": True, "sawMovementAllowed": True, "aSide": [2]}
    parts = [
        {"name": "gate", "aSide": [1], "bSide": ["2"], "length": 250, "sawMovementAllowed": True},
        {"id": 1, "name": "main", "type": "Bumper", "bSide": [0]},
        {"id": "2", "name": "W", "type": "Switch", "aSide": [0], "bSide": [3, 4]},
        {"id": 3, "name": "one", "bSide": [5], **siding},
        {"id": 4, "name": "two", "bSide": [6], **siding},
        {"id": 5, "type": "Bumper", "aSide": [3]},
        {"id": 6, "type": "Bumper", "aSide": [4]},
        {"id": 7, "type": "Building"},
    ]
    facility = {
        "id": 1,
        "type": "Shed",
        "relatedTrackPartIDs": [3],
        "taskTypes": [{"other": "clean"}],
        "simultaneousUsageCount": 1,
    }
    return {"trackParts": parts, "facilities": [facility]}


def scenario(dialect):
    times = {"splitDuration": "120", "combineDuration": 180, "backNormTime": 100, "backAdditionTime": 10}
    types = {n: {"carriages": n, "length": 20 * n, **times} for n in (3, 4)}
    tasks = {3: [{"type": {"other": "clean"}, "duration": "600"}], 4: None}
    if dialect == "evaluator":
        place = {"parkingTrackPart": "0", "sideTrackPart": 1}
        return {
            "trainUnitTypes": [{"displayName": f"X Y-{n}", "typePrefix": "X Y", **t} for n, t in types.items()],
            "in": [
                {
                    "id": "7",
                    "time": "600",
                    **place,
                    "members": [{"id": f"u{n}", "typeDisplayName": f"X Y-{n}", "tasks": tasks[n]} for n in types],
                }
            ],
            "out": [
                {
                    "id": "8",
                    "time": 9000,
                    **place,
                    "members": [{"id": "****", "typeDisplayName": f"X Y-{n}"} for n in types],
                }
            ],
        }
    coming = {"id": "7", "arrival": 600, "departure": 600, "entryTrackPart": 1, "firstParkingTrackPart": 0}
    going = {"arrival": 9000, "departure": 9000, "leaveTrackPart": 1, "lastParkingTrackPart": 0}
    if dialect == "solver":
        kinds = {n: {"displayName": "X Y", **t} for n, t in types.items()}
        members = [{"trainUnit": {"id": f"u{n}", "type": kinds[n]}, "tasks": tasks[n]} for n in types]
        wanted = [{"id": "", "type": kinds[n]} for n in types]
        return {
            "in": {"trains": [coming | {"members": members}]},
            "out": {"trainRequests": [going | {"displayName": "8", "trainUnits": wanted}]},
        }
    members = [{"id": f"u{n}", "typePrefix": "X Y", "carriages": n, "tasks": tasks[n]} for n in types]
    wanted = [{"id": None, "typePrefix": "X Y", "carriages": n} for n in types]
    return {
        "schemaVersion": {"beta": 1, "2": 2, "3": 3}[dialect],
        "trainUnitTypes": [{"typePrefix": "X Y", **t} for t in types.values()],
        "in": [coming | {"members": members[:: -1 if dialect == "3" else 1]}],
        "out": [going | ({"displayName": "8"} if dialect == "beta" else {"id": 8}) | {"trainUnits": wanted}],
    }


def read(folder, *contents):
    paths = [folder / name for name in ("location.json", "scenario.json")][: len(contents)]
    for path, content in zip(paths, contents, strict=True):
        path.write_text(content if isinstance(content, str) else json.dumps(content))
    return import_project(*paths)


@pytest.mark.parametrize("dialect", ["evaluator", "solver", "beta", "2", "3"])
def test_every_dialect_gives_the_same_project(dialect, tmp_path):
    project = read(tmp_path, location(), scenario(dialect)).project
    (arrival,), (departure,) = project.timetable.arrivals, project.timetable.departures
    assert project == read(tmp_path, location(), scenario("evaluator")).project
    assert (arrival.train, arrival.track, arrival.side, [unit.id for unit in arrival.units]) == (
        "7",
        "gate",
        Side.A,
        ["u3", "u4"],
    )
    assert (departure.train, departure.time, departure.subtypes) == ("8", 9000, ("X Y-3", "X Y-4"))
    assert (project.station["gate"].a_side, project.station["one"].b_side) == (("open",), ("buffer",))
    assert check(plan_step_by_step(project)).valid


def test_durations_come_from_the_files(tmp_path):
    project = read(tmp_path, location(), scenario("evaluator")).project
    assert profile_of(project.rules, project.fleet).reversal_time == 100 + 7 * 10
    assert drive(project, "u3 u4", ["gate", "W", "one"], 0).end == 60 + 30 + 60
    assert drive(project, "u3 u4", ["one", "W", "gate", "W", "two"], 0).end == 3 * 60 + 2 * 30 + 60 + 170
    quick = read(
        tmp_path, location() | {"movementTrackCoefficient": 10, "movementSwitchCoefficient": "5"}, scenario("2")
    )
    assert drive(quick.project, "u3 u4", ["gate", "W", "one"], 0).end == 25


@pytest.mark.parametrize(
    ("kind", "ways"),
    [
        ("Intersection", {"a0b1", "a1b0"}),
        ("HalfEnglishSwitch", {"a0b0", "a0b1", "a1b1"}),
        ("EnglishSwitch", {"a0b0", "a0b1", "a1b0", "a1b1"}),
    ],
)
def test_passages_of_four_way_parts(kind, ways, tmp_path):
    parts = [{"id": 9, "name": "X", "type": kind, "aSide": [0, 1], "bSide": [2, 3]}]
    for i, name in enumerate(("a0", "a1", "b0", "b1")):
        inner, outer = ("bSide", "aSide") if i < 2 else ("aSide", "bSide")
        parts += [
            {"id": i, "name": name, "length": 100, inner: [9], outer: [10 + i]},
            {"id": 10 + i, "type": "Bumper", inner: [i]},
        ]
    junction = read(tmp_path, {"trackParts": parts}).project.station["X"]
    assert (
        {a + b for a in ("a0", "a1") for b in junction.ways_on(a)}
        == ways
        == {a + b for b in ("b0", "b1") for a in junction.ways_on(b)}
    )


def test_standing_trains_keep_their_order_and_a_wrong_neighbour_is_only_noted(tmp_path):
    def train(name, index, neighbour):
        members = [{"id": f"{name}{n}", "typePrefix": "X Y", "carriages": n} for n in (3, 4)]
        return {
            "id": name,
            "firstParkingTrackPart": 3,
            "entryTrackPart": neighbour,
            "standingIndex": index,
            "members": members,
        }

    end = {"id": "e", "lastParkingTrackPart": 4, "trainUnits": [{"id": "p3", "typePrefix": "X Y", "carriages": 3}]}
    standing = {"inStanding": [train("p", 2, 5), train("q", 1, 6)], "outStanding": [end], "endTime": 9999}
    imported = read(tmp_path, location(), scenario("2") | standing)
    timetable = imported.project.timetable
    assert [unit.id for stock in timetable.stock for unit in stock.units] == ["q3", "q4", "p4", "p3"]
    assert (timetable.departure["e"].time, timetable.departure["e"].leaves, timetable.departure["e"].fixed) == (
        9999,
        False,
        ("p3",),
    )
    assert "does not touch track 'one'" in imported.notes[0]


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("location", '"bSide": [3, 4]', '"bSide": [3, 44]', r"trackParts\[2\]\.bSide: unknown track part 44"),
        ("location", '"aSide": [0]', '"aSide": [5]', "one-sided connection"),
        ("location", '"Switch"', '"Swich"', r"trackParts\[2\]\.type: unknown type 'Swich'"),
        ("location", '"id": 4', '"id": 3', "id 3 is used twice"),
        ("location", '"length": 250', '"length": "far"', r"trackParts\[0\]\.length: 'far' is not a number"),
        ("location", "trackParts", "parts", "is not a format that can be read"),
        (
            "scenario",
            '"typeDisplayName": "X Y-3"',
            '"typeDisplayName": "Z"',
            r"in\[0\]\.members\[0\]: unknown subtype 'Z'",
        ),
        ("scenario", '"parkingTrackPart": "0"', '"parkingTrackPart": 2', r"in\[0\]: 'W' is a switch"),
        ("scenario", '"sideTrackPart": 1', '"sideTrackPart": 5', "does not touch track 'gate'"),
        ("scenario", '"u4"', '"u3"', "unit 'u3' is listed twice"),
        ("scenario", '{"trainUnitTypes"', '{"schemaVersion": 4, "trainUnitTypes"', "newer than 3"),
    ],
)
def test_an_error_names_file_place_and_cause(file, old, new, message, tmp_path):
    texts = {"location": json.dumps(location()), "scenario": json.dumps(scenario("evaluator"))}
    assert old in texts[file]
    texts[file] = texts[file].replace(old, new, 1)
    with pytest.raises(InputError, match=rf"{file}\.json: .*{message}"):
        read(tmp_path, *texts.values())


def test_a_damaged_file_is_refused_or_can_be_checked(tmp_path):
    rng, refused = random.Random(0), 0
    for _ in range(600):
        contents = [location(), scenario(rng.choice(["evaluator", "solver", "3"]))]
        i = rng.randrange(2)
        contents[i] = damaged(contents[i], rng, [None, -1, 0, 3, 10**12, 1.5, "", "x", [], [[]], {}, {"id": []}, True])
        try:
            check(read(tmp_path, *contents).project)
        except InputError as error:
            assert str(error).startswith(str(tmp_path))
            refused += 1
    assert 200 < refused < 600


@needs_shared
def test_every_published_scenario_is_read():
    # The locations of HIP's own database have dead ends without a bumper, which the reader refuses.
    scenarios = sorted(path for path in RAIL.rglob("scenario*.json") if "hip-database" not in path.parts)
    assert len(scenarios) > 35
    for path in scenarios:
        folder = next((f for f in path.parents[:2] if (f / "location.json").exists()), RAIL / "kleine-binckhorst")
        for place in folder.glob("location*.json"):
            assert check(import_project(place, path).project).open_tasks, path


@needs_shared
@pytest.mark.parametrize("case", ["6t_custom_example3", "7t_custom_example1", "8t_custom_example2"])
def test_published_dialects_agree(case):
    old, beta = RAIL / "kleine-binckhorst", RAIL / "unified-beta/kleine-binckhorst"
    evaluator = import_project(old / "location.json", old / f"scenarios/scenario_KleineBinckhorst_{case}.json").project
    solver = import_project(
        old / "location_solver.json", old / f"scenarios/scenario_solver_KleineBinckhorst_{case}.json"
    ).project
    unified = import_project(beta / "location.json", beta / f"scenarios/scenario_KleineBinckhorst_{case}.json").project
    assert evaluator.timetable == solver.timetable == unified.timetable
    assert [replace(e, catenary=True) for e in evaluator.station.elements] == list(solver.station.elements)
    assert sum(track.length for track in evaluator.station.tracks if track.use == "siding") == 4025
