"""Small yards with loops, triangles and closures, and valid plans on them, for hypothesis.

A plan comes first: trains arrive, are shunted at random and leave, and whatever the checker refuses is left out. The
timetable is then what happened. So the plans are as tight and as odd as the rules allow, which no solver's are.
"""

from dataclasses import replace

from hypothesis import HealthCheck, settings
from hypothesis import strategies as st

from shuntbench.checking.checker import check
from shuntbench.model.errors import InputError
from shuntbench.model.fleet import Need, Unit
from shuntbench.model.plan import Coupling, Match, Move, Service, Split, Step
from shuntbench.model.rules import ROBUST_RAIL_RULES, Rules
from shuntbench.model.station import ENDS, Side
from shuntbench.model.timetable import Closure
from shuntbench.model.timing import least_stay
from shuntbench.model.trains import Arrival, Departure
from tests.yards import drive, project_of

HEADER = "name,kind,length_m,a_side,b_side,use,reverse,services\n"
RULES = (Rules(), Rules(), ROBUST_RAIL_RULES, Rules(headway=30, least_stand=0, couple_time=30, split_time=20))


def examples(count):
    """The same ones in every run, however slow the machine is."""
    return settings(max_examples=count, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))


@st.composite
def stations(draw):
    """
    Line --- W0 --- W1 --- P1 --- W2 --- M --- the far end: a siding, a loop or a triangle
    | Neck -/         \\--- P2 ---/
    """

    def track(name, a_side, b_side, uses, services=""):
        length, use = draw(st.sampled_from([110, 180, 220, 320])), draw(st.sampled_from(uses.split()))
        return f"{name},track,{length},{a_side},{b_side},{use},{draw(st.sampled_from(['yes', 'yes', 'no']))},{services}"

    def link(name, a_side, b_side):
        return f"{name},link,{draw(st.sampled_from([10, 40, 150]))},{a_side},{b_side},,,"

    rows = ["Line,track,500,open,W0,line,no,", "W0,switch,0,Line|Neck,W1,,,", "W1,switch,0,W0,P1|P2,,,"]
    rows += [track("Neck", "buffer", "W0", "running siding"), "W2,switch,0,P1|P2,M,,,"]
    rows += [track("P1", "W1", "W2", "platform"), track("P2", "W1", "W2", "platform platform running")]
    rows += [track("M", "W2", "Y", "running running siding", draw(st.sampled_from(["", "wash"])))]
    wash = draw(st.sampled_from(["wash", ""]))
    match draw(st.sampled_from(["sidings", "loop", "loop with a track", "two loops", "triangle"])):
        case "sidings":
            rows += ["Y,switch,0,M,S1|S2,,,", track("S1", "Y", "buffer", "siding running", wash)]
            rows += [track("S2", "Y", "buffer", "siding running")]
        case "loop":
            rows += ["Y,switch,0,M,k1|k2,,,", link("k1", "Y", "k3"), link("k3", "k1", "k2"), link("k2", "Y", "k3")]
        case "loop with a track":
            rows += ["Y,switch,0,M,k1|k2,,,", link("k1", "Y", "S1"), track("S1", "k1", "k2", "siding running", wash)]
            rows += [link("k2", "Y", "S1")]
        case "two loops":
            rows += ["Y,switch,0,M,k1|k2,,,", link("k1", "Y", "Z1"), "Z1,switch,0,k1,k3|k4,,,", link("k3", "Z1", "Z2")]
            rows += ["k4,link,300,Z1,Z2,,,", "Z2,switch,0,k3|k4,k2,,,", link("k2", "Y", "Z2")]
        case "triangle":
            rows += ["Y,switch,0,M,k1|k2,,,", link("k1", "Y", "Z1"), link("k2", "Y", "Z2"), link("k3", "Z1", "Z2")]
            rows += ["Z1,switch,0,k1|k3,S1,,,", "Z2,switch,0,k2|k3,S2,,,", track("S2", "Z2", "buffer", "running")]
            rows += [track("S1", "Z1", "buffer", "siding running", wash)]
    return HEADER + "\n".join(rows)


@st.composite
def valid_projects(draw, steps=24):
    project = replace(project_of("", draw(stations())), rules=draw(st.sampled_from(RULES)))
    return Night(project, draw(st.randoms(use_true_random=True))).played(steps)


class Night:
    def __init__(self, project, rng):
        self.project, self.rng, self.now, self.count = project, rng, 36_000, 0

    def played(self, steps):
        """The last state that is valid as it is."""
        valid, rng = self.project, self.rng
        actions = [self.arrive] * 2 + [self.move] * 5 + [self.depart] * 4 + [self.regroup, self.serve] * 2
        actions += [self.close]
        for _ in range(steps):
            for _ in range(8):
                trains = check(self.project).loose
                hurried = [train for train in trains if not self.project.allows_standing(train.track)]
                action = rng.choice([self.move] * 4 + [self.depart, self.serve] if hurried else actions)
                if (trains or action == self.arrive) and self.accept(action, rng.choice(hurried or trains or [None])):
                    break
            else:
                self.project = valid
            valid = self.project if check(self.project).valid else valid
        return valid

    def accept(self, action, train):
        self.count += 1
        before = self.now
        self.now += self.rng.choice([0, 0, 1, 60, 200, 400, 2500])
        try:
            project = action(train)
        except InputError:
            project = None
        if project:
            staying = tuple(unit for unit in project.timetable.units if unit not in project.departure_of)
            project = replace(project, plan=replace(project.plan, kept=staying))
            report = check(project)
            if not report.conflicts and len(report.departed) == len(project.timetable.departures):
                self.project = project
                return True
        self.now = before
        return False

    def given(self, **more):
        timetable = self.project.timetable
        longer = {key: (*getattr(timetable, key), value) for key, value in more.items()}
        return replace(self.project, timetable=replace(timetable, **longer))

    def doing(self, activity, project=None):
        project = project or self.project
        self.now = max(self.now, self.rng.choice([activity.start, activity.end]))
        return replace(project, plan=project.plan.adding([activity]))

    def ready(self, train, side, shunted):
        project = self.project
        stay = least_stay(project.rules, project.profile(train.units), train.entry, side, shunted)
        first = max(train.ready, train.entry.time + stay)
        return max(first, self.now) if project.allows_standing(train.track) else first

    def arrive(self, _):
        rng, name = self.rng, f"a{self.count}"
        units = tuple(Unit(f"{name}.{i}", subtype) for i, subtype in enumerate(rng.choice(["A", "B", "AB", "BB", "D"])))
        return self.given(arrivals=Arrival(name, rng.choice(["P1", "P2"]), self.now, units, "Line"))

    def depart(self, train):
        name, fixed = f"d{self.count}", self.rng.random() < 0.25
        time = self.now = self.ready(train, Side.A, False)
        departure = Departure(name, train.track, time, self.project.composition(train.units), "Line")
        project = self.given(departures=replace(departure, fixed=train.units * fixed))
        matches = [Match(unit, name, place) for place, unit in enumerate(train.units) if not fixed]
        return replace(project, plan=replace(project.plan.adding((), matches), kept=()))

    def close(self, _):
        element = self.rng.choice(self.project.station.elements).name
        return self.given(closures=Closure(element, self.now, self.now + self.rng.choice([300, 4000])))

    def move(self, train):
        """Along any rails, with any reversals, and now and then with a wait on the way."""
        rng, station, side = self.rng, self.project.station, self.rng.choice(list(Side))
        route = [train.track, station[train.track].neighbours(side)[0]]
        while route[-1] not in ENDS and len(route) < 30 and not (station[route[-1]].is_track and rng.random() < 0.6):
            element = station[route[-1]]
            route.append(rng.choice([*element.ways_on(route[-2]), *[route[-2]] * element.reverse] or ["buffer"]))
        if route[-1] in ENDS:
            return None
        steps = drive(self.project, train.units, route, self.ready(train, side, True)).steps
        wait, at = rng.choice([0, 0, 0, 170, 3000]), rng.randrange(len(steps))
        slow = (
            Step(name, enter + wait * (i > at), leave + wait * (i >= at))
            for i, (name, enter, leave) in enumerate(steps)
        )
        return self.doing(Move(train.units, tuple(slow)))

    def regroup(self, train):
        rules, start = self.project.rules, max(self.now, train.ready)
        row = sorted((t for t in check(self.project).loose if t.track == train.track), key=lambda t: t.ranks)[:2]
        if len(row) == 2:
            start = max(start, *(t.ready for t in row))
            return self.doing(Coupling(train.track, start, start + rules.couple_time, tuple(t.units for t in row)))
        return self.doing(Split(train.track, start, start + rules.split_time, (train.units[:1], train.units[1:])))

    def serve(self, train):
        timetable, unit, start = self.project.timetable, train.units[0], max(self.now, train.ready)
        if timetable.units[unit].needs:
            return None
        due = replace(timetable.units[unit], needs=(Need("wash", 900),))
        arrivals = (replace(a, units=tuple(due if u.id == unit else u for u in a.units)) for a in timetable.arrivals)
        project = replace(self.project, timetable=replace(timetable, arrivals=tuple(arrivals)))
        return self.doing(Service("wash", train.track, start, start + 900, train.units), project)
