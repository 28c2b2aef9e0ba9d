import random
from collections import Counter
from dataclasses import replace

import pytest

from shuntbench.checking.difference import Aspect, Kept, PlanChange, alike, decisions_of, difference
from shuntbench.model.plan import Coupling, Match, Move, Plan, Service, Split, Step


def move(route, start=0, units="a", pace=30):
    return Move(tuple(units), tuple(Step(n, start + i * pace, start + (i + 1) * pace) for i, n in enumerate(route)))


def plan_of(*decisions):
    return Plan().adding(
        [d for d in decisions if not isinstance(d, Match | Kept)],
        [d for d in decisions if isinstance(d, Match)],
        tuple(d.unit for d in decisions if isinstance(d, Kept)),
    )


def random_decisions(rng):
    """From few names and times, so that two plans have much that is equal, alike or tied."""
    for _ in range(rng.randrange(12)):
        units, start, track = rng.sample("ab", rng.randint(1, 2)), rng.randrange(4) * 100, rng.choice("PQ")
        parts = tuple((unit,) for unit in rng.sample("ab", 2))
        yield rng.choice(
            [
                *[move(rng.sample("PQRS", rng.randint(2, 3)), start, units, rng.choice([30, 40]))] * 3,
                Service(rng.choice(["wash", "clean"]), track, start, start + rng.choice([50, 60]), tuple(units)),
                rng.choice([Split, Coupling])(track, start, start + 50, parts),
            ]
        )
    for unit in rng.sample("ab", rng.randrange(3)):
        yield rng.choice([Kept(unit), Match(unit, rng.choice("de"), rng.randrange(2))])


def test_the_changes_turn_one_plan_into_the_other_and_back():
    seen = set()
    for seed in range(400):
        rng = random.Random(seed)
        common = [d for d in random_decisions(rng) if not isinstance(d, Match | Kept)]
        one, two = (plan_of(*common, *random_decisions(rng)) for _ in range(2))
        old, new, changes = Counter(decisions_of(one)), Counter(decisions_of(two)), difference(one, two)
        assert Counter(c.before for c in changes if c.before) == old - new, seed
        assert Counter(c.after for c in changes if c.after) == new - old, seed
        assert Counter(PlanChange(c.after, c.before) for c in changes) == Counter(difference(two, one)), seed
        assert all(bool(c.aspects) == bool(c.before and c.after) for c in changes), seed
        assert alike(one, two) == (not changes)
        shuffled = plan_of(*rng.sample(decisions_of(one), old.total())).pinning("a")
        assert alike(one, shuffled) and not difference(one, shuffled), seed
        seen.update(aspect for change in changes for aspect in change.aspects)
    assert seen == set(Aspect)


WASH, SPLIT = Service("wash", "P", 0, 60, ("a",)), Split("P", 0, 60, (("a",), ("b", "c")))


@pytest.mark.parametrize(
    ("before", "after", "aspects"),
    [
        (move("PxQ"), move("PxQ", 60), "time"),
        (move("PxQ"), move("PxQ", pace=40), "time"),
        (move("PxQ"), move("PyzQ"), "route"),
        (move("PxQ"), move("PyQ", 60), "time route"),
        (move("PxQ"), move("PxR"), "track"),
        (move("PQ"), move("RS", 10), "time track"),
        (move("PQ", units="ab"), move("PQ", units="ba"), "order"),
        (WASH, replace(WASH, end=90), "time"),
        (WASH, replace(WASH, track="Q"), "track"),
        (SPLIT, replace(SPLIT, parts=(("a", "b"), ("c",))), "order"),
        (Match("a", "d", 0), Match("a", "e", 0), "departure"),
        (Match("a", "d", 0), Kept("a"), "departure"),
        (Match("a", "d", 0), Match("a", "d", 1), "order"),
    ],
)
def test_a_change_says_what_changed(before, after, aspects):
    assert [change.aspects for change in difference(plan_of(before), plan_of(after))] == [tuple(aspects.split())]


@pytest.mark.parametrize(
    ("before", "after"),
    [(move("PQ"), move("RS", 900)), (move("PQ"), move("PQ", units="b")), (WASH, replace(WASH, service="clean"))],
)
def test_unrelated_work_is_removed_and_added(before, after):
    assert set(difference(plan_of(before), plan_of(after))) == {PlanChange(before, None), PlanChange(None, after)}


def test_a_stay_on_two_tracks_in_place_of_one_changes_two_moves_and_adds_one():
    old, new = (move("PS"), move("SQ", 9000)), (move("PT"), move("TU", 4000), move("UQ", 9000))
    expected = PlanChange(old[0], new[0]), PlanChange(None, new[1]), PlanChange(old[1], new[2])
    assert difference(plan_of(*old), plan_of(*new)) == expected
