import random

import pytest

from shuntbench.checking.checker import check
from shuntbench.formats.importing import import_project
from shuntbench.model.errors import InputError
from shuntbench.model.fleet import Need
from shuntbench.stays.routes import RouteRequest, find_routes
from tests.shared_data import DATA, needs_shared, real_project
from tests.yards import STATION, at, write_tables

CALLS = "x,P1,Line,20:00,A+B,,,,wash 20\nt,P2,Line,21:00,A,Line,21:10,A,\nd,P1,,,,Line,06:00+1,A+B,"
OTHERS = {"stock": "train,track,composition\ns,S1,D", "closures": "track,from,until\nS2,22:00,01:00+1"}


def test_reads_all_five_tables(tmp_path):
    imported = import_project(**write_tables(tmp_path, CALLS, **OTHERS))
    timetable, station = imported.project.timetable, imported.project.station
    assert imported.notes == ()
    assert [(a.train, a.time) for a in timetable.arrivals] == [("x", at("20:00")), ("t", at("21:00"))]
    assert timetable.units["x.2"].needs == (Need("wash", 1200),)
    assert (timetable.stock[0].track, timetable.closures[0].end) == ("S1", at("01:00+1"))
    assert (station["S2"].length, station.facility("Wash", "wash").capacity) == (150, 1)


@pytest.mark.parametrize(
    ("table", "old", "new", "message"),
    [
        (
            "station",
            "P1,track,250,p1,",
            "P1,track,250,p2,",
            r"row 6: 'p1' lists 'P1' on side B, but 'P1' does not list it back",
        ),
        ("station", "p1|p2", "p1|p3", r"row 5: side B of 'W2' has an unknown neighbour 'p3'"),
        ("station", "p1|p2", "p1", "row 5: switch 'W2' needs one neighbour on one side and two"),
        ("station", "S2,track,150", "S1,track,150", "row 18: element 'S1' is listed twice"),
        ("station", "S2,track,150", "S2,track,long", "row 18, column 'length_m': 'long' is not a number"),
        ("station", "S2,track,150", "S2,track,nan", "row 18, column 'length_m'"),
        ("station", "S2,track,150", "S2,track,-5", "row 18: track 'S2' cannot be -5 m long"),
        ("station", "S2,track,150", "S2,track,150,5", "row 18"),
        ("station", "S2,track", "S2,rail", "row 18, column 'kind': 'rail' is not track, link"),
        ("station", "s2,buffer,siding", "s2,buffer,", "row 18: track 'S2' needs a use"),
        ("station", "a_side", "left", "row 1: not a station table: its header lacks 'a_side'"),
        ("station", "S2,track", '"S2,track', "broken CSV"),
        ("fleet", "B,E", "A,E", "row 3: subtype 'A' is listed twice"),
        ("fleet", "70,yes", "70,maybe", "row 3, column 'electric'"),
        ("timetable", "x,P1", "x,P3", "row 2, column 'platform': unknown track 'P3'"),
        ("timetable", "x,P1", "x,W1", "row 2, column 'platform': 'W1' is a switch"),
        ("timetable", "x,P1,Line", "x,P1,Lime", r"row 2, column 'from': unknown track 'Lime' \(did you mean 'Line'"),
        ("timetable", "x,P1,Line", "x,S1,Line", "row 2, column 'from': no route without reversal"),
        ("timetable", "20:00,A+B", "20:00,A+Q", "row 2, column 'arrives_as': unknown subtype 'Q'"),
        ("timetable", "20:00,A+B", "20:00,A+D", "row 2, column 'arrives_as': .* different types"),
        ("timetable", "20:00,A+B", "20:00,", "row 2, column 'arrives_as': this cell must be filled in"),
        ("timetable", "20:00", "8 pm", "row 2, column 'arrival': '8 pm' is not a time"),
        ("timetable", "21:10", "20:10", r"row 3, column 'departure': .* add \+1"),
        ("timetable", "t,P2", "x,P2", "row 3: train 'x' is listed twice"),
        ("timetable", "wash 20", "wash", "row 2, column 'services': 'wash' needs a service and its minutes"),
        ("stock", "S1,D", "S9,D", "row 2, column 'track': unknown track 'S9'"),
        ("closures", "01:00+1", "21:00", "row 2, column 'until': the closure of 'S2' must end after its start"),
    ],
)
def test_an_error_names_file_place_and_cause(table, old, new, message, tmp_path):
    files = write_tables(tmp_path, CALLS, **OTHERS)
    assert old in files[table].read_text()
    files[table].write_text(files[table].read_text().replace(old, new, 1))
    with pytest.raises(InputError, match=rf"{table}\.csv, .*{message}"):
        import_project(**files)


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.replace(",", ";").encode(),
        lambda text: ("\n" + text.replace(",", " , ").replace("\n", "\n\n")).encode(),
    ],
)
def test_harmless_differences_give_the_same_project(save, tmp_path):
    files = write_tables(tmp_path, CALLS, **OTHERS)
    clean = import_project(**files)
    for path in files.values():
        path.write_bytes(save(path.read_text()))
    assert import_project(**files) == clean


def test_what_is_not_read_or_cannot_be_done_is_noted(tmp_path):
    calls = "x,P1,Line,20:00,A,,,,paint 5\nt,P2,Line,21:00,A,Line,21:10,A,wash 5"
    notes = "\n".join(import_project(**write_tables(tmp_path, calls, STATION.replace("catenary", "wires"))).notes)
    for part in ("not read: 'wires'", "row 3: train t leaves no unit behind", "no track offers 'paint'"):
        assert part in notes


def test_names_stay_text(tmp_path):
    station = STATION.replace("S1", "02").replace("S2", "2")
    assert {"02", "2"} <= set(import_project(**write_tables(tmp_path, "", station)).project.station.by_name)


def test_a_balloon_on_one_switch_gets_a_link_and_can_be_driven(tmp_path):
    station = """name,kind,length_m,a_side,b_side,use,reverse
        P,track,200,open,W,platform,yes
        W,switch,0,P,L|L,,
        L,track,300,W,W,siding,no"""
    project = import_project(**write_tables(tmp_path, "", station)).project
    found = find_routes(project, RouteRequest(origin="P", destination="L", length=100, distinct=False))
    assert len(found.alternatives) == 2


def test_files_in_the_wrong_place(tmp_path):
    files = write_tables(tmp_path, CALLS)
    for arguments, message in (
        ((files["timetable"],), "not a station table"),
        ((files["station"], files["timetable"]), "needs a fleet table"),
        ((tmp_path / "none.csv",), "none.csv: cannot be read"),
        ((tmp_path,), "cannot be read"),
    ):
        with pytest.raises(InputError, match=message):
            import_project(*arguments)


def test_a_damaged_table_is_refused_or_can_be_checked(tmp_path):
    rng, refused = random.Random(0), 0
    for _ in range(400):
        files = write_tables(tmp_path, CALLS, **OTHERS)
        path = rng.choice(list(files.values()))
        rows = [line.split(",") for line in path.read_text().splitlines()]
        row = rng.choice(rows)
        row[rng.randrange(len(row))] = rng.choice(
            ["", "0", "-1", "1e99", "|", "+", "P1", "W1|W1", "open", "a b", "99:00", '"']
        )
        path.write_text("\n".join(map(",".join, rows)))
        try:
            check(import_project(**files).project)
        except InputError as error:
            assert str(error).startswith(str(tmp_path))
            refused += 1
    assert 200 < refused < 400


@needs_shared
@pytest.mark.parametrize(
    ("name", "sizes"),
    [
        ("enschede", (70, 99, 97)),
        ("alkmaar", (153, 95, 96)),
        ("eindhoven", (452, 148, 146)),
        ("zwolle", (632, 299, 313)),
    ],
)
def test_real_tables_have_their_published_sizes(name, sizes):
    project = real_project(name)
    assert (len(project.station.elements), len(project.timetable.arrivals), len(project.timetable.departures)) == sizes


@needs_shared
def test_optional_columns_are_read():
    line = import_project(DATA / "shunt-routing/enschede.csv").project.station["EH"]
    assert (line.traverse_time, line.wait_weight, line.reverse_weight, line.position) == (20, 10, 50_000, (-963, 90))
