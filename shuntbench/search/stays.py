"""The best places to keep a train, from its arrival or a later moment until it departs."""

from __future__ import annotations

import time
from dataclasses import dataclass, replace

from shuntbench.checking.checker import check
from shuntbench.model.project import Project
from shuntbench.search.composer import Composer
from shuntbench.search.drafts import Draft
from shuntbench.search.effort import Effort
from shuntbench.search.matching import Option
from shuntbench.search.proposals import Proposals, Stop, never
from shuntbench.search.reserving import yard_of
from shuntbench.search.shortfall import why_few
from shuntbench.search.stay import Stay, stay_of
from shuntbench.search.subject import StayRequest, Subject, subject_of

_FAILURES = 10
"""How many ways to make up a departure may come to nothing before the others are left untried."""


@dataclass
class _Search:
    project: Project
    request: StayRequest
    subject: Subject
    effort: Effort

    def __post_init__(self) -> None:
        self.composer = Composer(self.subject.report, self.effort)
        self.stays: dict[object, Stay] = {}
        self.may_strand = False

    def offer(self, drafts: list[Draft], option: Option | None) -> bool:
        """Take those drafts that the checker accepts."""
        before = len(self.stays)
        for draft in drafts:
            if (self.may_strand or not draft.strands) and (stay := stay_of(self.project, self.subject, draft, option)):
                self.stays.setdefault((stay.departure, stay.tracks, stay.units), stay)
        return len(self.stays) > before

    def lacking(self) -> int:
        return self.request.count - len(self.stays)

    def explore(self, start: Draft, options: list[Option]) -> None:
        """One stay for each departure; where those are too few, more places for the best of them."""
        served: dict[object, Option] = {}
        failures = 0
        several = len({self.subject.choice(option) for option in options}) > 1
        for option in options:
            if self.lacking() <= 0 or failures >= _FAILURES or not self.effort.may_go_on():
                break
            if self.subject.choice(option) not in served:
                if self.offer(self.composer.deliver(start, option, 1 if several else self.request.count), option):
                    served[self.subject.choice(option)] = option
                else:
                    failures += 1
        for option in served.values() if several else ():
            if self.lacking() > 0:
                self.offer(self.composer.deliver(start, option, self.lacking() + 1), option)

    def keep(self, start: Draft) -> None:
        train = self.subject.trains[0]
        if self.may_strand or not start.strands:
            drafts = self.composer.keep(start, train, self.request.count)
            self.offer([replace(draft, kept=train.units) for draft in drafts], None)

    def run(self) -> tuple[Draft, list[Option]]:
        """Alternatives that leave room for the other trains come first; the rest only if there are none of those."""
        start = Draft(yard_of(self.subject.report, True))
        pool = self.composer.pool(start, ())
        options = self.composer.ranked(start, self.subject.options(pool))
        for self.may_strand in (False, True):
            for courteous in (True, False):
                start = Draft(yard_of(self.subject.report, courteous))
                self.effort.renew()
                self.explore(start, [option for option in options if self.may_strand or not option.strands])
                if not self.stays and self.subject.may_stay:
                    self.keep(replace(start, strands=pool.strands(self.subject.trains[0].units)))
                if self.stays:
                    return start, options
        return start, options


def find_stays(project: Project, request: StayRequest, stop: Stop = never) -> Proposals[Stay]:
    """The best stays by moves, then distance. The checker has accepted each: none adds a conflict.

    Raises InputError for a request that makes no sense.
    """
    began = time.perf_counter()
    subject = subject_of(project, request)
    search = _Search(project, request, subject, Effort(request.blocked, stop))
    start, options = search.run()
    stays = tuple(sorted(search.stays.values(), key=Stay.rank)[: request.count])
    reason = why_few(subject, start.yard, options, stays, search.effort) if len(stays) < request.count else None
    return Proposals(stays, reason, time.perf_counter() - began)
