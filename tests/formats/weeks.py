"""A small week that has every kind of row, for the tests of the tables and the commands."""

import tempfile
from datetime import date
from functools import cache
from pathlib import Path

from shuntbench.checking.checker import check
from shuntbench.formats.importing import import_project
from shuntbench.stays.search import find_stays
from shuntbench.stays.subject import StayRequest
from tests.yards import FLEET, STATION

MONDAY, SUNDAY = date(2027, 3, 1), date(2027, 3, 7)
WEEK = {"first_day": MONDAY, "last_day": SUNDAY}
HOUR = 3600
CALL_COLUMNS = "train,platform,from,arrival,arrives_as,to,departure,departs_as"

#   West --- W1 --- P1 --- W2 --- East
#              \--- P2 ---/  \--- Spur |
TABLES = {
    "station": """
        name,kind,length_m,a_side,b_side,use,reverse,services,hours,speed_kmh,headway_s,following_headway_s
        West,track,500,open,W1,line,no,,,,,
        W1,switch,0,West,P1|P2,,,,,,,
        P1,track,300,W1,W2,platform,yes,,,,,
        P2,track,310,W1,W2,platform,yes,,,25,120,60
        W2,double_slip,0,P1|P2,East|Spur,,,,,,,
        East,track,500,W2,open,line,no,,,,,
        Spur,track,300,W2,buffer,siding,yes,wash|clean,Mon-Fri 20:00-06:00; Sat 10:00-18:00,15.5,,
        """,
    "fleet": """
        subtype,type,carriages,length_m,electric,speed_kmh
        A,E,4,100,yes,
        B,E,3,70,yes,20
        """,
    "timetable": f"""
        {CALL_COLUMNS},days,services,units,departing_train,departure_platform,coupled_to,length_m,route
        11,P1,West,21:00,A,,,,Mon-Thu,clean 20,2451,,,,,
        12,P1,,,,West,05:30+1,A,Mon-Thu,,,,,,,
        21,P2,West,10:00,A,East,10:10,A,Mon-Fri except 2027-03-03,,,,,,,West|P2|East
        23,P2,West,10:00,B,East,10:10,B,Mon-Fri except 2027-03-03,,,,,21,,
        31,P1,East,12:00,B,East,12:30,B,Sat-Sun,,,32,,,,
        F1,P2,West,14:00,,East,14:02,,daily,,,,,,640,W1|P2|W2
        41,P1,West,2027-03-05 16:00,B,East,2027-03-05 19:00,B,,,,42,P2,,,
        """,
    "closures": """
        track,from,until,days
        P2,01:00+1,04:00+1,Mon-Thu
        Spur,2027-03-06 08:00,2027-03-06 09:00,
        """,
    "crew": """
        name,role,from,until,breaks,days
        Ann,driver|shunter,20:00,04:00,00:00-00:30,Mon-Fri
        Ann,driver,2027-03-07 08:00,2027-03-07 15:00,11:00-11:30,
        Bob,driver,04:00+1,08:00+1,,Mon-Fri
        Team,clean,20:00,00:30,,daily
        """,
    "units": """
        number,subtype,last_done,arrives_with,leaves_with
        2451,A,wash 2027-02-27 22:00,,12 Wed
        2702,B,wash 2027-03-01 06:00,23 Tue,
        """,
    "services": """
        service,minutes,interval,order,optional
        wash,15,3 days,2,
        clean,,,1,
        """,
    "settings": """
        setting,value
        name,Week
        first_day,2027-03-01
        last_day,2027-03-07
        time_zone,Europe/Amsterdam
        holidays,2027-03-29 as Sun
        following_headway,90
        """,
}


def written(folder, **tables):
    """The files by the name of their table."""
    files = {name: Path(folder) / f"{name}.csv" for name in tables}
    for name, text in tables.items():
        files[name].write_text("\n".join(map(str.strip, text.strip().splitlines())), encoding="utf-8")
    return files


def imported(*, first_day=None, last_day=None, time_zone=None, **tables):
    """On the station and with the fleet of `tests.yards`, unless others are given."""
    with tempfile.TemporaryDirectory() as folder:
        files = written(folder, **{"station": STATION, "fleet": FLEET, **tables})
        return import_project(**files, first_day=first_day, last_day=last_day, time_zone=time_zone)


@cache
def week():
    return imported(**TABLES).project


@cache
def planned_week():
    """With a stay for train 11 on Tuesday."""
    project = week().with_plan(find_stays(week(), StayRequest(train="11 Tue", count=1)).alternatives[0].plan)
    assert project.plan.moves and not check(project).conflicts
    return project


def shown(project):
    """The time of each train's arrival, departure or passing, by its name."""
    times = {}
    for train in project.timetable.trains:
        times.setdefault(train.train, []).append(project.show_time(train.time))
    return {name: " ".join(own) for name, own in times.items()}
