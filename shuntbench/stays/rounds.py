"""One attempt at finding a train's stays, among the departures that it could serve."""

from __future__ import annotations

from dataclasses import replace

from shuntbench.checking.occupancy import LooseTrain
from shuntbench.model.project import Project
from shuntbench.stays.composer import Composer
from shuntbench.stays.drafts import Draft
from shuntbench.stays.effort import THOROUGH, Effort
from shuntbench.stays.matching import MatchOption
from shuntbench.stays.reserving import availability_of
from shuntbench.stays.stay import Stay, stay_of
from shuntbench.stays.subject import Subject


class Round:
    """One attempt, with certain limits and a certain regard for the trains that are still to be planned."""

    def __init__(self, project: Project, subject: Subject, count: int, effort: Effort, leave_room: bool) -> None:
        self._project, self._count = project, count
        self.subject, self.effort = subject, effort
        self._composer = Composer(subject.report, effort, far_ahead=subject.far_ahead)
        self.start = Draft(availability_of(subject.report, leave_room))
        if not leave_room:
            self.start = Draft(self.start.availability.releasing(subject.in_the_way()))
        self._rests: list[LooseTrain] = []
        self._drop_units()
        self._pool = self._composer.pool(
            self.start, [t for t in self.subject.trains if t.units[0] in self.start.settled]
        )
        self.options = self._composer.ranked(self.start, self.subject.options(self._pool))
        self._tried: dict[object, Stay | None] = {}
        self.stays: dict[object, Stay] = {}

    def _drop_units(self) -> None:
        """Where a calling train drops units, its split leaves no choice, and the question is about what is left."""
        subject = self.subject
        if subject.by_departure:
            return
        for option in self._composer.pool(self.start).options(subject.trains[0])[:1]:
            if option.splits and option.departure.fixed and all(option.departure.fixed):
                for made, rests in self._composer.make(self.start, option, 1):
                    self.start = made
                    wanted = None if subject.departure == option.departure.train else subject.departure
                    self.subject, self._rests = replace(subject, trains=(rests[0],), departure=wanted), rests[1:]
                    return

    def _offer(self, drafts: list[Draft], option: MatchOption | None, may_strand: bool) -> bool:
        """Take those drafts that the checker accepts."""
        works = False
        for draft in drafts:
            whole = self._composer.place(draft, self._rests, 1, ())
            if whole is None or (whole.strands and not may_strand):
                continue
            if whole.outline not in self._tried:
                self._tried[whole.outline] = stay_of(self._project, self.subject, whole, option)
            if stay := self._tried[whole.outline]:
                self.stays.setdefault(stay.choice, stay)
                works = True
        return works

    def best(self) -> tuple[Stay, ...]:
        return tuple(sorted(self.stays.values(), key=Stay.rank)[: self._count])

    def _lacking(self) -> int:
        return self._count - len(self.stays)

    def run(self, may_strand: bool) -> None:
        """One stay for each departure; where those are too few, more places for the best of them."""
        options = [option for option in self.options if may_strand or not option.strands]
        choice, effort = self.subject.choice, self.effort
        several = len(set(map(choice, options))) > 1
        served: dict[object, MatchOption] = {}
        failures = 0
        for option in options:
            if self._lacking() <= 0 or not (effort.within(failures, 2 * effort.limits.patience) and effort.may_go_on()):
                break
            if choice(option) not in served:
                drafts = self._composer.deliver(self.start, option, 1 if several else self._count)
                if self._offer(drafts, option, may_strand):
                    served[choice(option)] = option
                else:
                    failures += 1
        # Further places for a departure that is known to work come cheap, so they are always tried.
        effort.spent = min(effort.spent, effort.limits.search // 2) if served else effort.spent
        for option in served.values():
            if self._lacking() > 0:
                wanted = self._lacking() + 1 if several else 2 * self._count
                self._offer(self._composer.deliver(self.start, option, wanted), option, may_strand)
        if (
            not self.stays
            and self.subject.may_stay
            and (may_strand or not options or not effort.cut_short or effort.limits is THOROUGH)
        ):
            self._keep(may_strand)

    def _keep(self, may_strand: bool) -> None:
        train = self.subject.trains[0]
        strands = self._pool.strands(train.units)
        if may_strand or not strands:
            drafts = self._composer.keep(self.start, train, self._count)
            self._offer([replace(draft, kept=train.units, strands=strands) for draft in drafts], None, may_strand)
