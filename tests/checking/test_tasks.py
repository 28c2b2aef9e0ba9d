"""Each reason for which a train or a departure is still to be planned."""

from dataclasses import replace

from shuntbench.checking.checker import check
from shuntbench.model.intentions import TrackWish
from tests.checking.test_checker import ONE
from tests.yards import BALLOON, move, planned, project_of


def tasks(project):
    return {task.train: task.message for task in check(project).open_tasks}


def test_a_departure_needs_units_and_a_train_a_departure():
    assert tasks(project_of(ONE)) == {"x": "needs a departure", "d": "needs A"}


def test_a_spare_train_in_anothers_way_needs_a_place():
    assert tasks(project_of("x,P1,Line,20:00,A,,,,\nt,P1,Line,21:00,A+A,Line,21:10,A+A,")) == {"x": "needs a place"}


def test_a_matched_train_is_to_be_brought_split_or_coupled():
    elsewhere = project_of(ONE.replace("d,P1", "d,P2"))
    assert tasks(planned(elsewhere, d="x.1")) == {"x": "to be brought to P2 for d at 06:00 +1"}
    longer = project_of(ONE.replace("20:00,A", "20:00,A+B"))
    assert tasks(planned(longer, d="x.1")) == {"x": "to be split for d at 06:00 +1"}
    two = project_of("y,P1,Line,19:00,A,,,,\n" + ONE.replace("06:00+1,A", "06:00+1,A+A"))
    assert tasks(planned(two, d="x.1 y.1")) == dict.fromkeys("xy", "to be coupled for d at 06:00 +1")


def test_a_train_may_not_wait_for_its_departure_on_a_barred_track():
    project = planned(project_of(ONE), d="x.1")
    assert not tasks(project)
    barred = project.with_plan(replace(project.plan, wishes=(TrackWish("x.1", forbidden=("P1",)),)))
    assert tasks(barred) == {"x": "may not wait on P1 for d at 06:00 +1"}


def test_a_train_that_could_be_turned_stands_the_wrong_way_round():
    project = project_of("x,P,Line,20:00,A+B,,,,\nd,P,,,,Line,23:00,B+A,", BALLOON)
    assert tasks(planned(project, d="x.2 x.1")) == {"x": "stands the wrong way round for d at 23:00"}


def test_a_train_behind_one_that_stays_is_shut_in():
    project = project_of(ONE + "\ny,P2,Line,21:00,B,,,,")
    project = planned(project, move(project, "y.1", "P2", "P1", "21:03"), kept=("y.1",), d="x.1")
    assert tasks(project) == {"x": "is shut in when it should leave as d at 06:00 +1"}
