"""The rules of a list of movements."""

from dataclasses import replace

import pytest

from shuntbench.checking.checker import check
from shuntbench.checking.findings import ConflictKind
from shuntbench.model.station import Side
from tests.movement_lists import COMPOSED, PARKING, listed
from tests.yards import drive, planned, waiting

TO_S1, TO_S2 = ["P1", "W1", "T", "W2", "S1"], ["P2", "W1", "T", "W2", "S2"]
ONE = f"{COMPOSED}\na,P1,S1,20:00,20:30"


def driven(project, *ways):
    units = list(project.movements.by_unit)
    return planned(project, *(drive(project, unit, *way) for unit, way in zip(units, ways, strict=False)))


def with_row(project, **values):
    first, *rest = project.movements.rows
    return replace(project, movements=replace(project.movements, rows=(replace(first, **values), *rest)))


def messages(project):
    return "; ".join(conflict.message for conflict in check(project).conflicts)


def test_a_movement_is_an_open_task_until_it_has_its_move():
    assert [task.message for task in check(listed(ONE)).open_tasks] == ["for S1 by 20:30"]
    assert check(driven(listed(ONE), (TO_S1, "20:00"))).valid


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"destination": "S2"}, "is listed to go from P1 to S2"),
        ({"entry_side": Side.B}, "must enter S1 by side B"),
        ({"exit_side": Side.A}, "must leave P1 by side A"),
        ({"release": 72_010}, "must run between 20:00 and 20:30"),
        ({"deadline": 72_010}, "must run between 20:00 and 20:00"),
        ({"destination": "W2"}, "does not fit: W2 is not a track"),
    ],
)
def test_a_move_must_be_as_listed(change, words):
    assert words in messages(with_row(driven(listed(ONE), (TO_S1, "20:00")), **change))


def test_a_listed_train_may_wait_on_any_track():
    project = driven(listed(ONE), (TO_S1, "20:00"))
    assert check(project.with_plan(project.plan.with_activities([waiting(project.plan.moves[0], "T", 900)]))).valid


def test_trains_are_parked_in_the_order_of_their_release():
    project = listed(f"{PARKING}\na,P1,S1,20:00,20:30,A\nb,P2,S1,20:01,20:30,A")
    behind = [*TO_S2[:-1], "S1"]
    assert not messages(driven(project, (TO_S1, "20:05"), (behind, "20:10")))
    assert messages(driven(project, (TO_S1, "20:10"), (behind, "20:05"))).startswith("b enters S1 before a")


def test_no_route_passes_a_track_that_is_kept_for_parking():
    project = listed(f"{PARKING}\na,P1,S1,20:00,20:30,A\nb,P2,T,20:20,20:30,A")
    assert messages(driven(project, (TO_S1, "20:00"))).endswith("passes T, which is kept for parking")


@pytest.mark.parametrize(("most", "expected"), [(0, []), (1, [ConflictKind.CAPACITY]), (2, [])])
def test_only_so_many_moves_run_at_a_time(most, expected):
    project = listed(f"{COMPOSED}\na,P1,S1,20:00,20:30\nb,P2,S2,20:00,20:30", simultaneous_moves=most)
    first = waiting(drive(project, next(iter(project.movements.by_unit)), TO_S1, "20:00"), "S1", 900)
    second = drive(project, list(project.movements.by_unit)[1], TO_S2, "20:05")
    assert [conflict.kind for conflict in check(planned(project, first, second)).conflicts] == expected
