import random

import pytest

from shuntbench.checking.checker import check
from shuntbench.editing.edit import pin
from shuntbench.model.errors import InputError
from shuntbench.solvers.repair.fixes import find_all_fixes
from tests.editing.test_by_hand import CALLS, X, Y, night, random_night, shut_in
from tests.random_edits import plan_edit
from tests.yards import THROUGH, drive, move, planned, project_of


def fixes(project):
    found = find_all_fixes(project, check(project).conflicts[0])
    return {fix.kind: fix for fix in reversed(found.alternatives)}, found


def test_a_move_too_close_to_a_timetabled_train_waits():
    p = night(project_of(CALLS + "\nt,P2,Line,20:05,B,Line,20:08,B,"))
    wait = fixes(p)[0]["Wait"]
    assert wait.title.startswith("Let x wait")
    assert check(wait.applied_to(p)).valid


def test_a_train_that_is_shut_in_parks_elsewhere_or_swaps_with_a_like_one():
    p = shut_in()
    kinds, found = fixes(p)
    assert {"Park elsewhere", "Swap"} <= set(kinds)
    assert len(found.alternatives) == 5
    assert all(check(fix.applied_to(p)).valid for fix in found.alternatives)


def test_a_move_through_a_standing_train_is_rerouted():
    station = THROUGH.replace("open,W1,line,no", "buffer,W1,siding,yes")
    stock = "train,track,composition\ns,Spur,A\nk,P1,A"
    p = project_of("", station, stock=stock)
    p = planned(p, drive(p, "s.1", ["Spur", "W2", "P1", "W1", "West"], "01:00"), kept=("s.1", "k.1"))
    assert fixes(p)[0]["Reroute"].title == "Take s to West over P2"


def test_a_missing_service_is_added():
    p = night(project_of(CALLS.replace("20:00,A,,,,", "20:00,A,,,,wash 20")))
    assert check(fixes(p)[0]["Serve"].applied_to(p)).valid


def test_pinned_trains_are_left_alone_and_named():
    p = pin(shut_in(), [X, Y], pinned=True).report.project
    found = fixes(p)[1]
    assert (found.alternatives, found.reason.endswith("with x and y pinned")) == ((), True)


def test_a_clash_of_the_timetable_itself_has_no_fix():
    p = project_of("t,P1,Line,20:00,A,Line,20:10,A,\nu,P2,Line,20:01,A,Line,20:20,A,")
    assert "change the timetable" in find_all_fixes(p, check(p).warnings[0]).reason


@pytest.mark.parametrize("seed", range(3))
def test_every_fix_leaves_fewer_conflicts_and_no_more_to_do(seed):
    rng, offered = random.Random(seed), 0
    for _ in range(40):
        try:
            report = plan_edit(random_night(seed), rng).report
        except InputError:
            continue
        for conflict in report.conflicts[:1]:
            found = find_all_fixes(report.project, conflict)
            assert len(found.alternatives) == 5 or found.reason
            for fix in found.alternatives:
                after, offered = check(fix.applied_to(report.project)), offered + 1
                assert conflict not in after.conflicts
                assert len(after.conflicts) < len(report.conflicts)
                assert len(after.open_tasks) <= len(report.open_tasks)
    assert offered > 10


def test_planning_anew_also_moves_a_train_that_is_in_the_way():
    """b must be off P2 before c comes, but a has the throat just then, and has no conflict of its own."""
    yard = project_of("a,P1,Line,20:00,A,,,,\nb,P2,Line,20:05,B,,,,\nc,P2,Line,20:16,A+A,Line,20:18,A+A,")
    moves = move(yard, "a.1", "P1", "S1", "20:08:30"), move(yard, "b.1", "P2", "S2", "21:00")
    p = planned(yard, *moves, kept=("a.1", "b.1"))
    assert not any("a" in conflict.trains for conflict in check(p).conflicts)
    anew = fixes(p)[0]["Plan anew"]
    assert (check(anew.applied_to(p)).valid, set(anew.units)) == (True, {"a.1", "b.1"})
