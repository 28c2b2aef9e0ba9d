"""Units get other numbers. The plan stays with its trains, and no departure gets another unit unsaid."""

import random
from functools import cache

import pytest

from shuntbench import check
from shuntbench.editing.new_timetable import effect_of
from shuntbench.formats.importing import import_sources
from shuntbench.formats.tables.reading.source import Source
from shuntbench.formats.tables.sheets.book import STOCK, TIMETABLE, Book
from shuntbench.formats.tables.sheets.remarks import State, remark_on
from shuntbench.model.refitting import whole_plan
from tests.formats.tables.test_sheets import row_of, typed, without
from tests.yards import HEADER, move, planned, project_of

CALLS = {
    "x": "x,P1,Line,20:00,A+A,,,,",
    "y": "y,P2,Line,21:00,A,,,,",
    "t": "t,P1,Line,23:00,A,Line,23:10,A,",
    "d": "d,P1,,,,Line,06:00+1,A,",
    "e": "e,P2,,,,Line,07:00+1,A,",
}
NUMBERS, DEMANDS = {"x": "1+2", "y": "3", "t": "4", "s": "5"}, {"d": "1", "e": "5"}
MOVED = "d now leaves with unit 1 of y (21:00) instead of unit 1 of x (20:00, place 1)"


def renumbered(book, **numbers):
    """One edit for each sheet."""
    for sheet in (TIMETABLE, STOCK):
        rows = book.rows[sheet]
        book = book.edited(
            sheet, [r.typing({"units": numbers[r["train"]]}) if r["train"] in numbers else r for r in rows]
        )
    return book


@cache
def night():
    project = project_of("\n".join(CALLS.values()), stock="train,track,composition\ns,Wash,A")
    moves = move(project, "x.1 x.2", "P1", "S1", "20:10"), move(project, "y.1", "P2", "S2", "21:10")
    book = renumbered(Book().following(planned(project, *moves)), **NUMBERS)
    for train, unit in DEMANDS.items():
        book = typed(book, TIMETABLE, train, leaves_with=unit)
    return book


def origin(project, unit):
    source = project.whole_timetable.source_of.get(unit)
    return source and (source.train, [one.id for one in source.units].index(unit))


def demand(project, train):
    (unit,) = project.whole_timetable.departure[train].fixed
    return unit, origin(project, unit)


def moved(project):
    return [[origin(project, unit) for unit in one.units] for one in whole_plan(project).moves]


def remark(book, train):
    return remark_on(TIMETABLE, book.project, row_of(book, TIMETABLE, train))


@pytest.mark.parametrize(
    "edits",
    [
        [{"x": "3+2", "y": "1"}],
        [{"y": "1"}, {"x": "3+2"}],
        [{"x": ""}, {"y": "1"}],
        [{"x": "9+2"}, {"y": "1"}, {"x": "3+2"}],
    ],
)
def test_a_departure_keeps_the_number_that_moves_to_another_arrival_and_says_so(edits):
    book = night()
    for numbers in edits:
        book = renumbered(book, **numbers)
    assert demand(book.project, "d") == ("1", ("y", 0))
    assert remark(book, "d").text == f"Check. Leaves with: {MOVED}"
    assert moved(book.project) == moved(night().project)


def test_a_notice_goes_when_it_is_answered():
    book = renumbered(night(), x="9+2")
    assert "unit 9 of x (20:00, place 1) instead of unit 1" in remark(book, "d").text
    assert renumbered(book, x="1+2") == night()
    accepted = book.edited(TIMETABLE, [row.discarding() for row in book.rows[TIMETABLE]])
    for answered, unit in ((accepted, "9"), (typed(book, TIMETABLE, "d", leaves_with="2"), "2")):
        after = renumbered(answered, y="1")
        assert (demand(after.project, "d")[0], remark(after, "d").state) == (unit, State.FINE)


def test_a_number_of_a_deleted_train_that_turns_up_in_another():
    assert MOVED in remark(renumbered(without(night(), TIMETABLE, "x"), y="1"), "d").text


def test_the_plan_of_a_deleted_train_goes_to_no_train_that_gets_its_number():
    book = renumbered(without(night(), TIMETABLE, "x"), y="1", t="3")
    assert moved(book.project) == [[None, None], [("y", 0)]]


def test_a_name_that_only_tells_the_place_follows_without_a_notice():
    book = typed(renumbered(night(), y=""), TIMETABLE, "d", leaves_with="y.1")
    book = renumbered(typed(book, TIMETABLE, "y", train="z"), z="8")
    assert (demand(book.project, "d"), remark(book, "d").state) == (("8", ("z", 0)), State.FINE)


def test_a_unit_may_get_a_number_that_another_departure_already_asks_for():
    book = renumbered(typed(night(), TIMETABLE, "e", leaves_with="9"), x="9+2")
    assert (demand(book.project, "e"), remark(book, "d").state) == (("9", ("x", 0)), State.MISFIT)


def drawn(rng, trains):
    numbers = iter(rng.sample("1234567", 5))
    return {t: "+".join(next(numbers) for _ in NUMBERS[t].split("+")) * (rng.random() < 0.85) for t in trains}


@pytest.mark.parametrize("seed", range(4))
def test_no_renumbering_in_the_tables_changes_a_demand_unsaid(seed):
    rng, first = random.Random(seed), night().project
    for _ in range(8):
        book = night()
        for _ in range(8):
            book = renumbered(book, **drawn(rng, rng.sample(list(NUMBERS), rng.choice([1, 1, 2, 4]))))
            project, timetable = book.project, book.project.whole_timetable
            assert moved(project) == moved(first)
            assert demand(project, "t")[1] == ("t", 0)
            for train, unit in DEMANDS.items():
                assert (demand(project, train) == demand(first, train)) == (remark(book, train).state is State.FINE)
                assert unit not in timetable.units or unit in timetable.fixed_units


def imported(folder, numbers, demands=DEMANDS):
    rows = (f"{call},{numbers.get(train, '')},{demands.get(train, '')}" for train, call in CALLS.items())
    (calls := folder / "calls.csv").write_text(f"{HEADER.strip()},units,leaves_with\n" + "\n".join(rows))
    (stock := folder / "stock.csv").write_text(f"train,track,composition,units\ns,Wash,A,{numbers.get('s', '')}")
    return import_sources({"timetable": Source(calls), "stock": Source(stock)}, night().project, keep_conflicts=True)


def test_a_changed_timetable_asks_about_each_demand_that_it_changes(tmp_path):
    assert not imported(tmp_path, NUMBERS).notes
    after = imported(tmp_path, {"y": "1"})
    assert after.notes == (f"{MOVED}. Is that meant?",)
    assert "d" in effect_of(night().project, after.project).changed
    assert origin(after.project, "2") == ("x", 1)
    assert not check(after.project).added_since(check(night().project))
    assert "e now leaves with any unit instead of unit 5 of s" in imported(tmp_path, {}, {"d": "1"}).notes[0]


def test_no_renumbering_in_a_changed_timetable_changes_a_demand_unsaid(tmp_path):
    rng, first = random.Random(0), night().project
    for _ in range(30):
        if (numbers := drawn(rng, NUMBERS))["t"] in DEMANDS.values():
            continue
        after = imported(tmp_path, numbers)
        assert moved(after.project) == moved(first)
        for train, unit in DEMANDS.items():
            is_said = any(note.startswith(f"{train} now leaves with") for note in after.notes)
            assert demand(after.project, train)[0] == unit
            assert is_said == (demand(after.project, train) != demand(first, train))
