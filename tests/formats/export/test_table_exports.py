import csv
import json
import random
from dataclasses import replace

import pytest
from python_calamine import CalamineWorkbook

from shuntbench import InputError, check, import_project, load_example, load_project, save_project
from shuntbench.cli.main import main
from shuntbench.formats.export.table_exporting import save_csv_files, save_workbook
from shuntbench.model.crew import Person, Role
from shuntbench.model.fleet import Need, Subtype, Unit
from shuntbench.model.plan import Coupling, Match, Move, Plan, Service, Split, Step
from shuntbench.model.project import Project
from shuntbench.model.rules import Rules
from shuntbench.model.station import ENDS, Facility, Guess, Side, Station
from shuntbench.model.timetable import Closure, Timetable
from shuntbench.model.trains import Arrival, Departure, Stock
from shuntbench.schematic.freezing import with_drawing
from tests.shared_data import needs_shared, real_project
from tests.workbooks import read_zip, write_ods, write_zip
from tests.yards import project_of

NAMES = ["=1+1", "<b>x", "02", "2", "1e5", "+31", "@a", "'q", "'=x", 'a"b', "a,b", "a;b", "a|b", "a\\", "Zoë 電"]
NAMES += ["<r>x</r>", "_x0041_", "05:30", "TRUE", "1.250", "total", "# 1", "-5", '="7"', "a & b", "e", "E"]


def random_project(seed):
    """With awkward names, and with what only the window or another format can make."""
    rng, yard = random.Random(seed), project_of().station
    name = dict(zip(yard.by_name, rng.sample(NAMES, len(yard.elements)), strict=True)) | {end: end for end in ENDS}

    def maybe(value):
        return rng.choice([None, value])

    elements = tuple(
        replace(
            e,
            name=name[e.name],
            a_side=tuple(map(name.get, e.a_side)),
            b_side=tuple(map(name.get, e.b_side)),
            length=e.length and rng.choice([e.length, 1.255, e.length + rng.random()]),
            catenary=rng.random() < 0.8,
            position=maybe((rng.uniform(-1e6, 1e6), -1e-7)),
            traverse_time=maybe(rng.randrange(99)),
        )
        for e in yard.elements
    )
    tracks, services = [name[track.name] for track in yard.tracks], rng.sample(NAMES[:15], 2)
    facilities = [Facility(track, (services[0],), (track,), maybe(2)) for track in rng.sample(tracks, 2)]
    facilities += [Facility("hall", tuple(services), tuple(tracks[-2:]), 1, maybe((80_000, 100_000)))] * (seed % 2)
    station = Station(elements, tuple(facilities), (), "© Somebody" * (seed % 2), (Guess("A guess", (tracks[0],)),))
    fleet = tuple(Subtype(s, "=T", 3, rng.uniform(30, 99), rng.random() < 0.5, maybe(90)) for s in rng.sample(NAMES, 3))

    def units(train):
        needs = [(), (), (Need(rng.choice(services), rng.randrange(4000)),)]
        ids = [f"{train}.1", f"{train}.2"] if rng.random() < 0.7 else [f"u{train}+", f"v{train}"]
        return tuple(Unit(i, rng.choice(fleet).name, rng.choice(needs)) for i in ids[: rng.randint(1, 2)])

    def way():
        return rng.choice([(name["Line"], None), (None, Side.A)])

    trains, platforms, span = rng.sample(NAMES, 9), [name["P1"], name["P2"]], rng.choice([86_400, 200_000])
    arrivals = [Arrival(t, rng.choice(platforms), rng.randrange(span), units(t), *way()) for t in trains[:5]]
    departures = [Departure(t, platforms[0], rng.randrange(span), (fleet[0].name,), *way()) for t in trains[5:7]]
    for a in arrivals[:3]:
        fixed = rng.choice([(), tuple(unit.id for unit in a.units)])
        subtypes, time = tuple(unit.subtype for unit in a.units), a.time + rng.randrange(90_000)
        departures.append(Departure(a.train, rng.choice(platforms), time, subtypes, *way(), fixed))
    rng.shuffle(departures)
    stock = tuple(Stock(train, tracks[-1], units(train)) for train in trains[7:])
    closures = (Closure(name["W1"], start := rng.randrange(9000), start + rng.choice([60, 90_000])),)
    timetable = Timetable(tuple(arrivals), tuple(departures), stock, closures, rng.randrange(20_000))
    one, two = (train.units[0].id for train in stock)
    steps = tuple(Step(name[element], 500 + i, 600 + i) for i, element in enumerate(["S1", "s1", "W4", "W5"]))
    activities = [Move((one,), (*steps, Step(tracks[0], 700, 801))), Service(services[0], tracks[0], 900, 999, (one,))]
    activities += [kind(tracks[1], at, at + 9, ((one,), (two,))) for kind, at in ((Coupling, 2000), (Split, 90_000))]
    plan = Plan(pinned=(two,)).adding(activities, [Match(one, trains[5], 0)], (two,))
    crew = (Person(trains[0], (Role.DRIVER,), 600, 9000, ((700, 800),)), Person(trains[1], tuple(Role), 80_000, 99_000))
    rules = Rules(shunt_speed=rng.uniform(10, 40), headway=rng.randrange(300), services_in_turn=rng.random() < 0.5)
    station = with_drawing(station) if seed % 3 == 0 else station
    return Project(rng.choice(NAMES), station, fleet, timetable, rules, plan, crew=crew)


def through_a_workbook(project, folder):
    assert save_workbook(project, folder / "p.xlsx").notes == ()
    return import_project(folder / "p.xlsx").project


def through_csv(project, folder):
    files = save_csv_files(project, folder / "p.csv").files
    return import_project(**{file.stem.removeprefix("p-"): file for file in files}).project


@pytest.mark.parametrize("through", [through_a_workbook, through_csv])
@pytest.mark.parametrize("seed", range(12))
def test_export_then_import_is_the_identity(seed, through, tmp_path):
    project = random_project(seed)
    assert through(project, tmp_path) == project


@needs_shared
def test_so_it_is_for_a_real_station(tmp_path):
    assert through_a_workbook(real_project("alkmaar"), tmp_path) == real_project("alkmaar")


def test_names_stay_text_for_a_spreadsheet(tmp_path):
    project = next(p for p in map(random_project, range(20)) if {"=1+1", "<b>x", "02"} <= p.station.by_name.keys())
    names = [element.name for element in project.station.elements]
    save_workbook(project, tmp_path / "p.xlsx")
    rows = CalamineWorkbook.from_path(tmp_path / "p.xlsx").get_sheet_by_name("Station").to_python()
    assert [row[0] for row in rows[1:]][: len(names)] == names
    assert not any(b"<f>" in part for part in read_zip(tmp_path / "p.xlsx").values())
    for file in save_csv_files(project, tmp_path / "p.csv").files:
        for row in csv.DictReader(file.read_text("utf-8-sig").splitlines()):
            assert not any(cell.startswith(tuple("=+-@")) for key, cell in row.items() if key not in ("x_m", "y_m"))


def test_the_command_writes_the_plan_or_a_table(tmp_path, capsys):
    save_project(project := load_example("terminus"), path := tmp_path / "p.shunt")
    assert main(["export", str(path), "-o", str(tmp_path / "plan.csv")]) == 0
    rows = list(csv.DictReader((tmp_path / "plan.csv").read_text("utf-8-sig").splitlines()))
    assert [row["to"] for row in rows if row["activity"] == "move"] == [m.destination for m in project.plan.moves]
    options = []
    for table, ending in (("station", "csv"), ("fleet", "xlsx"), ("timetable", "csv")):
        file = str(tmp_path / f"{table}.{ending}")
        assert main(["export", str(path), "--table", table, "-o", file]) == 0
        options += [f"--{table}", file]
    assert main(["import", *options, "--plan", str(tmp_path / "plan.csv"), "-o", str(tmp_path / "q.shunt")]) == 0
    again = load_project(tmp_path / "q.shunt")
    assert (again.station, again.fleet, again.timetable) == (project.station, project.fleet, project.timetable)
    assert (again.plan.activities, set(again.plan.matches)) == (project.plan.activities, set(project.plan.matches))
    assert main(["export", str(path), "--table", "trains", "-o", str(tmp_path / "t.csv")]) == 2
    assert "unknown table 'trains'" in capsys.readouterr().err


def test_the_template_imports_as_it_is(tmp_path, capsys):
    assert main(["template", "-o", str(tmp_path / "t.xlsx")]) == 0
    assert main(["import", "--station", str(tmp_path / "t.xlsx"), "-o", str(tmp_path / "p.shunt"), "--json"]) == 0
    assert json.loads(capsys.readouterr().out.splitlines()[-1])["notes"] == []
    assert load_project(tmp_path / "p.shunt").timetable == load_example("terminus").timetable


def damaged(data, rng):
    place, size = rng.randrange(len(data)), rng.choice([1, 1, 3, 40])
    filler = rng.choice([b"", rng.randbytes(size), b"9" * size, b"-", b'"', b"\n", b"1e999", data[place : place + 99]])
    return data[:place] if rng.random() < 0.1 else data[:place] + filler + data[place + rng.choice([0, size]) :]


@pytest.mark.parametrize("kind", ["csv", "xlsx", "ods", "xlsx part", "ods part", "shunt"])
def test_a_damaged_file_gives_a_clear_error_or_a_sound_project(kind, tmp_path, rounds=24):
    rng, project, refused = random.Random(kind), random_project(3), 0
    files = {file.stem.removeprefix("p-"): file for file in save_csv_files(project, tmp_path / "p.csv").files}
    if kind.startswith("xlsx"):
        files = {"station": save_workbook(project, tmp_path / "p.xlsx").files[0]}
    elif kind.startswith("ods"):
        save_workbook(project, tmp_path / "p.xlsx")
        book = CalamineWorkbook.from_path(tmp_path / "p.xlsx")
        sheets = {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}
        files = {"station": write_ods(tmp_path / "p.ods", sheets)}
    elif kind == "shunt":
        save_project(project, tmp_path / "p.shunt")
        files = {"path": tmp_path / "p.shunt"}
    for _ in range(rounds):
        whole = (path := rng.choice(list(files.values()))).read_bytes()
        if kind.endswith("part"):
            parts = read_zip(path)
            name = rng.choice(list(parts))
            write_zip(path, parts | {name: damaged(parts[name], rng)})
        else:
            path.write_bytes(damaged(whole, rng))
        try:
            result = load_project(**files) if kind == "shunt" else import_project(**files).project
        except InputError as error:
            assert str(error).startswith(str(tmp_path))
            refused += 1
        else:
            save_project(check(result).project, tmp_path / "sound.shunt")
            assert load_project(tmp_path / "sound.shunt") == result
        path.write_bytes(whole)
    assert 0 < refused < rounds
