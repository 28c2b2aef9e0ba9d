"""The two methods as jobs: each returns a checked plan, and says what is known of its quality."""

from collections.abc import Callable
from dataclasses import replace
from itertools import count

from shuntbench.checking.checker import Report, check
from shuntbench.jobs.control import Control
from shuntbench.model.clock import FOREVER
from shuntbench.model.project import Project
from shuntbench.model.wording import count as counted
from shuntbench.solvers.fewest_movements.beam_search import BeamParams, BeamSearch
from shuntbench.solvers.fewest_movements.exact import NO_BOUND, ExactSearch
from shuntbench.solvers.fewest_movements.finishing import needs_people, with_people, with_stays
from shuntbench.solvers.fewest_movements.greedy import Greedy
from shuntbench.solvers.fewest_movements.move_timing import MoveTiming
from shuntbench.solvers.fewest_movements.polishing import polished
from shuntbench.solvers.fewest_movements.report import SearchStatus, left_open, movements, result_of
from shuntbench.solvers.fewest_movements.rollout_tables import RolloutTables
from shuntbench.solvers.fewest_movements.scheduling import Scheduling, UntimedMove, lines_of
from shuntbench.solvers.fewest_movements.scope import scope_of
from shuntbench.solvers.fewest_movements.settings import USUAL_STATES, FewestSettings
from shuntbench.solvers.fewest_movements.state_space import StateSpace
from shuntbench.solvers.outcome import Outcome

USUAL = FewestSettings()
_WIDTHS = (1, 2, 4, 8, 16, 32, 64)
_FIRST_STATES = 15_000
"""The exact search gets so many before the sweeps look for a better plan to beat."""
_FEW_EVENTS = 16
_DISENTANGLED = "The scans left tasks open, so this plan is from a short exact search."
_UNSCANNED = "It was cut short before it had scanned the events, so the plan is as it was."
_WITHIN_REACH = 6
"""With more movements than this between the bounds, time is better spent on plans than on a proof."""


class _Search:
    """Keeps the best plan: the one with the fewest open tasks, and then the fewest movements."""

    def __init__(self, project: Project, settings: FewestSettings, control: Control) -> None:
        settings.validate(project)
        self.settings, self._whole = settings, control
        self.space = StateSpace(scope_of(project, settings.area, control.share(0.2)), settings)
        # What is kept for writing down and checking the last plan, and for its crew.
        closing = 1 + 0.01 * len(self.space.events) + 4 * needs_people(project)
        self.control = control.before_closing(min(closing, 0.2 * control.seconds), project, checks=8)
        self._timing, self._tables = MoveTiming(self.space), RolloutTables(self.space, stop=self.control.is_over)
        self._best: Report | None = None
        self._scanned: tuple[Report, list[UntimedMove]] | None = None
        self._filled: Report | None = None
        self._remark = ""
        self.known = SearchStatus(self.space)

    @property
    def is_complete(self) -> bool:
        """But for the departures for which too few units come."""
        short = self.space.short
        return self._best is not None and all(task.train in short for task in left_open(self._best, self.space))

    def consider(self, report: Report, remark: str = "") -> None:
        if not self.space.short and not left_open(report, self.space) and not report.train_conflicts:
            self.known.reached = min(self.known.reached, movements(report) - self.known.given)
        if self._best is None or _rank(report) < _rank(self._best):
            self._best, self._remark = report, remark
            self.control.offer(result_of(report, self.known, remark))

    def _play(self, lines: list[UntimedMove], *, put_off: bool, remark: str = "", stopped_at: int = FOREVER) -> None:
        playing = Scheduling(self._timing, lines, stopped_at)
        if put_off and not self.control.is_over():
            later = Scheduling(self._timing, lines_of(self._timing.just_in_time(playing.end.runs)), stopped_at)
            if (later.end.missed, later.end.cost) == (playing.end.missed, playing.end.cost):
                later.hindrances[:0] = playing.hindrances
                playing = later
        report = playing.report()
        if self._scanned is None or _rank(report) < _rank(self._scanned[0]):
            self._scanned = report, lines_of(playing.end.runs)
        self.consider(report, remark)
        if not playing.end.missed and not playing.hindrances and playing.is_intact:
            self.known.reached = min(self.known.reached, playing.end.cost)

    def _tell(self, text: str, share: float = 0) -> None:
        if best := self._best:
            text += f"; best so far {counted(movements(best), 'movement')}"
            text += f" and {counted(len(best.open_tasks), 'open task')}" * bool(best.open_tasks)
        self._whole.progress(text, max(share / 50, 1 - self._whole.left / max(self._whole.seconds, 1e-9)))

    def _telling(self, text: str, control: Control) -> Control:
        return replace(control, progress=lambda _, share: self._tell(text, share))

    def greedy(self, control: Control, remark: str = "") -> None:
        """Backwards, a train cannot be parked first and served later. Where that is needed, it scans forwards."""
        if self.control.is_over():
            return
        chosen = self.settings
        params = BeamParams(1, chosen.look_back, 0, chosen.shortcuts, chosen.delay, chosen.assignment, chosen.matching)
        backwards = replace(params, rescues=2, most_missed=0)
        lines = Greedy(self._tables).run(backwards, self._telling("Scanning backwards", control.share(0.25)))
        if lines is not None:
            self._play(lines, put_off=False)
        if not self.is_complete:
            self.sweep(params, control.share(0.75), remark)

    def sweep(self, params: BeamParams, control: Control, remark: str = "") -> None:
        if self.control.is_over():
            return
        text = f"Keeping {params.width} states at each event" if params.width > 1 else "Scanning forwards"
        sweep = BeamSearch(self._timing, self._tables, params)
        end = sweep.run(self._timing.start, self._telling(text, control))
        self._play(lines_of(end.runs), put_off=True, remark=remark, stopped_at=sweep.stopped_at)

    def disentangle(self, control: Control) -> None:
        """In a small and very full yard the rules of thumb get stuck, where a short exact search does not."""
        if not self.is_complete and self.settings.shortcuts and len(self._tables.turns) <= _FEW_EVENTS:
            exact = ExactSearch(self.space, control.is_over)
            self.exact(exact, lambda: exact.states > _FIRST_STATES or control.is_over(), _DISENTANGLED)

    def fill_in(self, control: Control) -> None:
        """For the best scan, once. The search for stays knows neither the area nor the settings' rules."""
        scanned, settings = self._scanned and self._scanned[0], self.settings
        if self.is_complete or not settings.shortcuts or settings.area or settings.has_rules:
            return
        if scanned and scanned is not self._filled and not control.is_over():
            self._tell("Looking for stays for what is left")
            after, self._filled = with_stays(scanned, control), scanned
            if done := len(scanned.open_tasks) - len(after.open_tasks):
                remark = f"The search for stays has done {counted(done, 'task')} that the scan left open."
                self.consider(after, f"{self._remark} {remark}".strip() if self._best is scanned else remark)

    def exact(self, exact: ExactSearch, is_over: Callable[[], bool], remark: str = "") -> None:
        ticks, had_path = count(1), exact.path is not None

        def watch() -> bool:
            if not next(ticks) % 200:
                self._tell(f"Proving: at least {counted(self.known.given + exact.least, 'movement')}")
            return is_over()

        exact.run(self.known.reached if self.settings.upper_bound else NO_BOUND, watch)
        if exact.path is not None and not had_path:
            self._play(
                [UntimedMove(gap, shunt.way, len(shunt.before)) for gap, shunt in exact.path],
                put_off=True,
                remark=remark,
            )

    def _time_for_plans(self, exact: ExactSearch) -> Control:
        """Some is kept for a proof if that is near, and for stays if tasks are open."""
        control = self.control
        near = self.known.reached - exact.least <= _WITHIN_REACH and not exact.finished
        left = control.left - control.seconds * (0.6 if near else 0 if self.is_complete else 0.25)
        return control.share(max(0, left) / max(control.left, 1e-9))

    def _is_settled(self, exact: ExactSearch) -> bool:
        self.exact(exact, lambda: True)
        return self.known.is_settled

    def improve(self, exact: ExactSearch) -> None:
        """Scans with ever more states, and then changes to the best of them, for as long as they may help."""
        for width in _WIDTHS:
            control = self._time_for_plans(exact)
            if self._is_settled(exact) or control.is_over():
                return
            began, seed = control.left, 1000 * control.seed + width if control.seed else None
            self.sweep(BeamParams(width, seed=seed), control if width == 1 else control.share(0.5))
            if control.left < 0.9 * began or (self.is_complete and width >= _WIDTHS[2]):
                break
        lines, control = self._scanned[1] if self._scanned else [], self._time_for_plans(exact)
        if control.is_over():
            return
        for better in polished(self._timing, self._tables, lines, self._telling("Trying other moves", control)):
            if better is not None:
                self._play(better, put_off=True)
            if self._is_settled(exact):
                return

    def result(self) -> Outcome:
        best = self._best or check(self.space.project)
        if needs_people(project := self.space.project) and best.project is not project and not self._whole.stop():
            best = check(with_people(best.project, self._whole))
        unscanned = self._scanned is None and not self.is_complete and self.control.is_over()
        return result_of(best, self.known, _UNSCANNED if unscanned else self._remark)


def _rank(report: Report) -> tuple[int, int, int]:
    return len(report.train_conflicts), len(report.open_tasks), movements(report)


def plan_greedy(project: Project, control: Control, *, settings: FewestSettings = USUAL) -> Outcome:
    search = _Search(project, settings, control)
    if settings.area:
        search.consider(check(project))
    search.greedy(search.control, "The backward scan left tasks open, so this plan is from a scan forwards.")
    search.disentangle(search.control.share(0.3))
    search.fill_in(search.control)
    return search.result()


def plan_fewest(project: Project, control: Control, *, settings: FewestSettings = USUAL) -> Outcome:
    """The present plan stays if nothing better is found, unless the settings set rules that it may break."""
    search = _Search(project, settings, control)
    control = search.control
    exact = search.known.exact = ExactSearch(search.space, control.is_over)
    if settings.area or not settings.has_rules:
        search.consider(check(project))
    if settings.upper_bound:
        search.greedy(control.share(0.7))
    is_small = sum(event.free for event in search.space.events) <= 2 * _FEW_EVENTS
    if not is_small:
        search.fill_in(control.share(0.7))
    first = control.share(0.1 * is_small)
    search.exact(exact, lambda: exact.states > _FIRST_STATES or first.is_over())
    if not (settings.horizon or settings.keep_states):
        search.improve(exact)
        search.fill_in(control.share(0.9))
        search.exact(exact, control.is_over)
    elif not search.known.is_settled:
        # The narrow beam first, so that a time limit which cuts the wide one short still leaves a whole plan.
        for width in dict.fromkeys((1, settings.keep_states or USUAL_STATES)):
            search.sweep(
                BeamParams(width, horizon=settings.horizon), control.share(0.95 if search.is_complete else 0.7)
            )
        search.fill_in(control)
    return search.result()
