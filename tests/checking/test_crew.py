import math
from dataclasses import replace

import pytest

from shuntbench.checking.checker import check
from shuntbench.checking.roster import drivers_of
from shuntbench.model.walking import walks_of
from tests.crews import BOTH, person, split, staffed, trip, yard
from tests.yards import at

ANN = person("Ann", breaks=[("12:00", "12:30")])
FIRST = trip(0, "P1", "S1", "09:00")
# Half of S1, the links s1, up and p1, and half of P1, at 1.4 m/s, and a minute of slack.
BACK = math.ceil((160 + 30 + 40 + 50 + 125) / 1.4) + 60


def found(project):
    return [(conflict.kind, conflict.message) for conflict in check(project).conflicts if conflict.person]


@pytest.mark.parametrize(
    ("tasks", "kind", "message"),
    [
        ([FIRST, trip(1, "P2", "S2", "09:01")], "crew_overlap", "of t1 to S2 at 09:01, during the move of t0 to S1"),
        ([FIRST, trip(1, "P1", "S2", FIRST.end + BACK - 1)], "crew_walk", "to get from S1 to P1 for the move of t1"),
        ([FIRST, trip(1, "S1", "P2", FIRST.end + 59)], "crew_walk", "has 59 s to change trains on S1"),
        ([trip(0, "P1", "S1", "15:59")], "crew_shift", "outside the shift 08:00 – 16:00"),
        ([trip(0, "P1", "S1", "07:59")], "crew_shift", "outside the shift"),
        ([trip(0, "P1", "S1", "11:59")], "crew_break", "misses the break 12:00 – 12:30"),
        ([trip(0, "P1", "S1", "11:57"), trip(1, "P1", "S2", "12:31")], "crew_break", "must cut a break short"),
        ([split(0, "S1", "09:00")], "crew_role", "Ann is not a shunter, but has the split of t0"),
    ],
)
def test_each_clash_is_one_conflict_in_a_sentence(tasks, kind, message):
    ((its_kind, text),) = found(staffed(dict.fromkeys(tasks, "Ann"), [ANN]))
    assert its_kind == kind
    assert message in text


def test_just_enough_time_is_enough():
    edges = [trip(2, "P1", "S1", "08:00"), trip(3, "P1", "S1", "11:58"), trip(4, "P1", "S1", "15:58")]
    tasks = [FIRST, second := trip(1, "P1", "S2", FIRST.end + BACK), split(1, "S2", second.end), *edges]
    assert not found(staffed(dict.fromkeys(tasks, "Ann"), [replace(ANN, roles=BOTH)]))


def test_a_long_task_clashes_with_all_that_it_covers():
    tasks = [trip(0, "P1", "S1", "09:00", 3600), trip(1, "P1", "S1", "09:10"), trip(2, "S1", "P1", "09:40")]
    assert [kind for kind, _ in found(staffed(dict.fromkeys(tasks, "Ann"), [ANN]))] == ["crew_overlap"] * 2


def test_the_rules_for_working_time_bind_those_who_are_called_in():
    tasks = dict.fromkeys([FIRST, trip(1, "P1", "S1", "15:00")], "Ann")
    assert not found(staffed(tasks, called_in=[ANN]))
    assert not found(staffed(tasks, [person("Ann")]))
    assert "more than 5 h 00 min without a break" in found(staffed(tasks, called_in=[person("Ann")]))[0][1]
    assert found(staffed(tasks, called_in=[ANN], break_time=1801))[0][0] == "crew_break"
    assert found(staffed(tasks, called_in=[ANN], longest_shift=6 * 3600))[0][0] == "crew_shift"


def test_only_a_crew_list_makes_open_tasks_and_those_are_no_tasks_of_trains():
    tasks = {FIRST: None, trip(1, "P2", "S2", "09:01"): "Gone"}
    plain, listed = check(staffed(tasks)), check(staffed(tasks, [ANN]))
    assert [task.message for task in listed.crew_tasks][:1] == ["needs a driver at 09:00 for the move of t0 to S1"]
    assert (len(listed.crew_tasks), listed.open_tasks, listed.conflicts) == (2, plain.open_tasks, plain.conflicts)
    assert not plain.crew_tasks
    assert not check(staffed(tasks, called_in=[ANN])).crew_tasks
    assert str(drivers_of(plain.project)) == "≥ 2"
    assert str(drivers_of(staffed({FIRST: "Ann"}, [ANN, person("Bo")]))) == "1"


def test_a_search_is_not_told_of_crew_conflicts():
    tasks = [FIRST, trip(1, "P2", "S2", at("09:01"))]
    before, after = (check(staffed(dict.fromkeys(tasks, name), [ANN])) for name in (None, "Ann"))
    assert (len(after.added_since(before)), len(after.crew_added_since(before))) == (0, 1)


@pytest.mark.parametrize(("scale", "metres"), [(1, 130), (0.01, 405)])
def test_walks_cross_the_yard_unless_the_positions_are_a_sketch(scale, metres):
    places = {"P1": (150, 0), "p1": (0, 0), "S1": (150, 100), "s1": (-25, 100)}
    scaled = {name: (x * scale, y * scale) for name, (x, y) in places.items()}
    elements = tuple(replace(element, position=scaled.get(element.name)) for element in yard().station.elements)
    walks = walks_of(replace(yard().station, elements=elements), yard().rules)
    assert walks.seconds("P1", "S1") == walks.seconds("S1", "P1") == math.ceil(metres / 1.4)
    assert (walks.seconds("P1", "P2"), walks.seconds("P1", "P1")) == (math.ceil(360 / 1.4), 0)
