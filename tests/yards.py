"""Small stations and timetables for tests, written the way a planner would type them."""

import tempfile
from dataclasses import replace
from pathlib import Path

from shuntbench.formats.importing import import_project
from shuntbench.model.clock import parse_time
from shuntbench.model.plan import Match, Move, Step
from shuntbench.model.timing import Pace, profile_of
from shuntbench.stays.routes import RouteRequest, find_routes

#   Line --- W1 --- W2 --- P1 |
#            /        \--- P2 |
#   | Neck -W3 --- W4 --- S1 |
#                    \--- W5 --- S2 |
#                           \--- Wash |
STATION = """name,kind,length_m,a_side,b_side,use,reverse,services,service_capacity,catenary
Line,track,500,open,in,line,no,,,
in,link,100,Line,W1,,,,,
W1,switch,0,in|up,W2,,,,,
W2,switch,0,W1,p1|p2,,,,,
p1,link,50,W2,P1,,,,,
p2,link,60,W2,P2,,,,,
P1,track,250,p1,buffer,platform,yes,,,
P2,track,250,p2,buffer,platform,yes,,,
Neck,track,220,buffer,W3,running,yes,,,
W3,switch,0,Neck,up|W4,,,,,
up,link,40,W3,W1,,,,,
W4,switch,0,W3,s1|W5,,,,,
s1,link,30,W4,S1,,,,,
S1,track,320,s1,buffer,siding,yes,,,
W5,switch,0,W4,s2|w,,,,,
s2,link,70,W5,S2,,,,,
S2,track,150,s2,buffer,siding,yes,,,
w,link,90,W5,Wash,,,,,
Wash,track,220,w,buffer,siding,yes,wash,1,
"""

#   West --- W1 --- P1 --- W2 --- East
#              \--- P2 ---/  \--- Spur |   (from P2's side)
THROUGH = """name,kind,length_m,a_side,b_side,use,reverse
West,track,500,open,W1,line,no
W1,switch,0,West,P1|P2,,
P1,track,300,W1,W2,platform,yes
P2,track,310,W1,W2,platform,yes
W2,double_slip,0,P1|P2,East|Spur,,
East,track,500,W2,open,line,no
Spur,track,300,W2,buffer,siding,yes
"""

#   Line --- W1 --- P |
#             \--- W2 --- one --- Loop --- two (back to W2)
BALLOON = """name,kind,length_m,a_side,b_side,use,reverse
Line,track,500,open,W0,line,no
Neck,track,300,buffer,W0,running,yes
W0,switch,0,Line|Neck,W1,,
W1,switch,0,W0,P|W2,,
P,track,300,W1,buffer,platform,yes
W2,switch,0,W1,one|two,,
one,link,200,W2,Loop,,
Loop,track,300,one,two,siding,no
two,link,200,W2,Loop,,
"""

FLEET = """subtype,type,carriages,length_m,electric
A,E,4,100,yes
B,E,3,70,yes
D,Diesel,2,50,no
"""
HEADER = "train,platform,from,arrival,arrives_as,to,departure,departs_as,services\n"


def write_tables(folder, calls="", station=STATION, fleet=FLEET, **others):
    """Returns the files by the name of their option."""
    texts = {
        "station": station,
        "timetable": HEADER + "\n".join(map(str.strip, calls.strip().splitlines())),
        "fleet": fleet,
    }
    files = {name: Path(folder) / f"{name}.csv" for name in texts | others}
    for name, text in (texts | others).items():
        files[name].write_text(text, encoding="utf-8")
    return files


def project_of(calls="", station=STATION, rules=None, **others):
    with tempfile.TemporaryDirectory() as folder:
        project = import_project(**write_tables(folder, calls, station, **others)).project
    return replace(project, name="Test", rules=replace(project.rules, **(rules or {})))


def without_catenary(*names):
    return "\n".join(line + "no" * (line.split(",")[0] in names) for line in STATION.splitlines())


def with_own(column, track, value):
    """The station with one more column, which only this track fills."""
    heading, *rows = STATION.splitlines()
    return "\n".join([f"{heading},{column}", *(f"{row},{value * row.startswith(f'{track},')}" for row in rows)])


def at(time):
    return parse_time(time) if isinstance(time, str) else time


def drive(project, units, route, start):
    """A move at full speed along the elements given, whether or not they make a route."""
    units = tuple(units.split()) if isinstance(units, str) else units
    pace = Pace.shunting(project.rules, profile_of(project.rules, project.subtypes_of(units)))
    return Move(units, pace.steps(project.station, tuple(route), at(start)))


def move(project, units, origin, destination, start):
    """A move along the shortest route that the smallest diesel train could take on the empty station."""
    request = RouteRequest(origin=origin, destination=destination, length=1, electric=False, count=1)
    return drive(project, units, find_routes(project, request).alternatives[0].elements, start)


def planned(project, *activities, kept=(), **leaving):
    """`leaving` gives the units of each departure, as in `d1="a.1 b.1"`."""
    matches = [
        Match(unit, name, i) for name, units in leaving.items() for i, unit in enumerate(units.split()) if unit != "-"
    ]
    return project.with_plan(project.plan.adding(activities, matches, kept))


def sample_project(name, timetable="timetable.csv", *, with_plan=False):
    """One of the small stations under samples/faults."""
    folder = Path(__file__).parent / "samples/faults" / name
    plan = folder / "plan.csv" if with_plan else None
    return import_project(folder / "station.csv", folder / timetable, folder / "fleet.csv", plan=plan).project


def waiting(move, element, seconds):
    """The move with a halt at the far end of an element. The tail goes on holding what it has not left by then."""
    at = move.route.index(element)
    halt = move.steps[at + 1].enter if at + 1 < len(move.steps) else move.end
    steps = (
        Step(name, enter + seconds * (i > at), leave + seconds * (i >= at or leave > halt))
        for i, (name, enter, leave) in enumerate(move.steps)
    )
    return replace(move, steps=tuple(steps))
