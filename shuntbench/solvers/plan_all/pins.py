"""What the search must leave as it is."""

from dataclasses import replace

from shuntbench.model.intentions import TrackWish
from shuntbench.model.plan import Plan


def held_of(plan: Plan) -> Plan:
    """The decisions for the pinned units, and the steps of other units that lead up to them."""
    pinned, activities = set(plan.pinned), []
    needed = set(pinned)
    for activity in reversed(plan.activities):
        if not needed.isdisjoint(activity.units):
            needed.update(activity.units)
            activities.append(activity)
    matches = [match for match in plan.matches if match.unit in pinned]
    return Plan().adding(activities[::-1], matches, tuple(unit for unit in plan.kept if unit in pinned))


def restored(plan: Plan, held: Plan, units: frozenset[str]) -> Plan:
    """With what is held of these units, after they have been taken out."""
    activities = [activity for activity in held.of_units(units) if activity not in plan.activities]
    matches = [match for match in held.matches if match.unit in units]
    kept = tuple(unit for unit in held.kept if unit in units)
    return plan.adding(activities, matches, kept) if activities or matches or kept else plan


def without_bookings(plan: Plan) -> Plan:
    """Those of pinned units become wishes, which outlast the moves that fulfil them."""
    wishes = {wish.unit: wish for wish in plan.wishes}
    for unit in plan.pinned:
        forbidden = wishes.get(unit, TrackWish(unit)).forbidden
        booked = dict.fromkeys(b.track for b in plan.bookings_of([unit]) if b.track not in forbidden)
        if booked:
            wishes[unit] = TrackWish(unit, tuple(booked), forbidden)
    return replace(plan, bookings=(), wishes=tuple(wishes.values()))
