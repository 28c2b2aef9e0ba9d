"""Books a track for each block, and reports on the result."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations

from shuntbench.editing.booking import booking_faults, fullest_shares
from shuntbench.jobs.control import Control
from shuntbench.model.clock import FOREVER
from shuntbench.model.intentions import Booking, Hindrance
from shuntbench.model.plan import Units
from shuntbench.model.project import Project
from shuntbench.model.wording import count, listing, metres
from shuntbench.routing.obstacles import unfit
from shuntbench.routing.proposals import without_collecting
from shuntbench.solvers.outcome import Figure, Outcome, Table
from shuntbench.solvers.steps.blocks import Block, tied_to
from shuntbench.solvers.steps.booking_calendar import BookingCalendar
from shuntbench.solvers.steps.estimate import estimates_of
from shuntbench.solvers.steps.parking.options import Options, Surcharge
from shuntbench.solvers.steps.parking.partition import Parking, Partition
from shuntbench.solvers.steps.parking.track import ParkingOption, Ties, Track, leave_together, overlap
from shuntbench.solvers.steps.service import book_scarce_services


@without_collecting()
def park(project: Project, units: Units, control: Control, surcharge: Surcharge | None = None) -> Outcome:
    """Book anew the blocks that have no moves yet. The bookings of pinned and other blocks stay."""
    calendar = BookingCalendar(project)
    blocks = [
        b for b in tied_to(calendar.blocks, units) if not b.direct and not (calendar.is_pinned(b) and calendar.stays[b])
    ]
    for block in blocks:
        calendar.unbook(block)
    if project.preferences.service_first:
        book_scarce_services(calendar, blocks, control.is_over)
    estimates = estimates_of(project)
    for i, block in enumerate(blocks):
        if control.is_over():
            return Outcome(project, notes=("Park was stopped before it had a result.",))
        control.progress(f"Estimating {project.train_name(block.units)}", 0.4 * i / len(blocks))
        estimates.way_in(block, calendar.origin(block))
        estimates.way_out(block)
    report = _Report(calendar, blocks, Options(calendar, blocks, estimates, surcharge))
    tracks = [Track(options, report.ties) for options in report.by_track.values()]
    unparked = project.preferences.unparked_weight

    def outcome(parking: Parking) -> Outcome:
        return report.outcome(parking, cut_short=control.is_over() and not parking.proved)

    partition = Partition(tracks, len(blocks), unparked, control, lambda parking: control.offer(outcome(parking)))
    return outcome(partition.solve())


class _Report:
    def __init__(self, calendar: BookingCalendar, blocks: Sequence[Block], options: Options) -> None:
        self._calendar, self._project, self._blocks = calendar, calendar.project, blocks
        self._visits, self._services = dict(calendar.stays), list(calendar.services)
        self._options = [list(options.of(number)) for number in range(len(blocks))]
        self.ties: Ties = options.ties()
        self.by_track: dict[str, list[ParkingOption]] = defaultdict(list)
        for option in (option for own in self._options for option in own):
            self.by_track[option.track].append(option)

    def outcome(self, parking: Parking, *, cut_short: bool) -> Outcome:
        calendar, chosen, hindrances = self._calendar, {option.block: option for option in parking.options}, []
        calendar.stays, calendar.services = dict(self._visits), list(self._services)
        for number, block in enumerate(self._blocks):
            visits = calendar.stays[block]
            if (option := chosen.get(number)) is None:
                calendar.stays[block] = []
                hindrances.append(Hindrance(block.units, None, self._why_not(number, cut_short)))
            elif option.entry is None and visits:
                calendar.stays[block] = [*visits[:-1], replace(visits[-1], end=option.end, exit=option.exit)]
            else:
                stay = Booking(block.units, option.track, option.start, option.end, option.entry, option.exit)
                calendar.stays[block] = [*visits, stay]
        homeless = {unit for hindrance in hindrances for unit in hindrance.units}
        calendar.services = [booking for booking in calendar.services if not homeless.issuperset(booking.units)]
        project = calendar.written(self._blocks, hindrances)
        notes = [f"{project.train_name(h.units)} is not parked: {h.reason}." for h in hindrances]
        table = Table("Parking", ("Block", "Track", "From", "In by", "Until", "Out by"), tuple(self._rows(chosen)))
        return Outcome(project, self._figures(project, parking, chosen), (*notes, *self._remarks(project)), (table,))

    def _remarks(self, project: Project) -> Iterator[str]:
        unmatched = [block for block in self._blocks if block.departure is None]
        if unmatched and not project.plan.matches and any(None in places for places in project.matching.values()):
            yield f"No departure is chosen for {count(len(unmatched), 'block')}. Run Match first."
        for block in self._calendar.blocks:
            for stay in self._calendar.stays[block] if self._calendar.is_pinned(block) else ():
                if faults := booking_faults(project, stay):
                    yield f"{project.train_name(block.units)} is pinned, but {listing(faults)}."

    def _why_not(self, number: int, cut_short: bool) -> str:
        project, block = self._project, self._blocks[number]
        if cut_short and self._options[number]:
            return "Park was cut short before it had found a place"
        if tracks := [option.track for option in self._options[number]]:
            named = listing(tracks) if len(set(tracks)) <= 4 else "every track that would do"
            return f"on {named} it would cross other blocks, overfill the track or cost more than leaving it"
        tracks = [track.name for track in project.station.tracks if project.is_for_parking(track.name)]
        wished = [track for track in tracks if project.plan.may_stand(block.units, track)]
        faults = [unfit(project, project.profile(block.units), track) for track in wished]
        which = "allowed track" if len(wished) < len(tracks) else "track"
        if not wished:
            return "no track is allowed for it" if tracks else "the station has no track for parking"
        if all(faults):
            return f"no {which} takes it: {faults[0]}"
        return f"no {which} can be reached and is free for its whole stay"

    def _rows(self, chosen: dict[int, ParkingOption]) -> Iterator[tuple[str, ...]]:
        for number, block in enumerate(self._blocks):
            name = self._project.train_name(block.units)
            if o := chosen.get(number):
                until = "the end" if o.end == FOREVER else self._project.show_time(o.end)
                yield name, o.track, self._project.show_time(o.start), str(o.entry or ""), until, str(o.exit or "")
            else:
                yield name, "not parked", "", "", "", ""

    def _figures(self, project: Project, parking: Parking, chosen: dict[int, ParkingOption]) -> tuple[Figure, ...]:
        kinds, pairs = self.ties.kinds, self.ties.departure
        sharing = [pair for column in parking.columns for pair in combinations(column.options, 2) if overlap(*pair)]
        combined = sum(a in chosen and b in chosen and leave_together(chosen[a], chosen[b]) for a, b in pairs)
        counts = (
            ("blocks", "Blocks", len(self._blocks)),
            ("unparked", "Not parked", len(self._blocks) - len(chosen)),
            ("mixed", "Mixed pairs", sum(kinds[a.block] != kinds[b.block] for a, b in sharing)),
            ("combined", "Coupled on a siding", combined),
            ("broken", "Broken departures", len(pairs) - combined),
            (
                "unwanted",
                "On unwanted tracks",
                sum(o.track in project.preferences.unwanted_tracks for o in chosen.values()),
            ),
        )
        # The model counts a gain for each pair that stays together, which differs from the penalty by a constant.
        constant = project.preferences.broken_weight * len(pairs)
        cost, bound = parking.cost + constant, max(0, min(parking.cost, parking.bound) + constant)
        gap = 0 if parking.proved or not cost else 1 - bound / cost
        fullest = max(fullest_shares(project).values(), default=0)
        return (
            *(Figure(key, title, value, str(value)) for key, title, value in counts),
            Figure("fullest", "Fullest track", fullest, f"{fullest:.0%}"),
            Figure("cost", "Cost", cost, metres(cost)),
            Figure("bound", "Lower bound", bound, metres(bound)),
            Figure("gap", "Gap", gap, "none, proved" if parking.proved else f"{gap:.2%}"),
        )
