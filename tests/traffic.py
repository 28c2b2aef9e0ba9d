"""Small projects with a calendar and with every kind of traffic."""

import tempfile
from dataclasses import replace
from datetime import date, timedelta

from shuntbench.formats.importing import import_project
from tests.yards import FLEET, STATION, write_tables

MONDAY = date(2027, 3, 1)

#   Line --- W1 --- short ---------------- W3 --- P2 --- East
#              \--- long --- W2 --- back ---/
#               | Siding ---/  \--- P1 |
TWO_WAYS = """name,kind,length_m,a_side,b_side,use,reverse
Line,track,500,open,W1,line,no
W1,switch,0,Line,short|long,,
short,link,100,W1,W3,,
long,link,200,W1,W2,,
Siding,track,300,buffer,W2,siding,yes
W2,double_slip,0,long|Siding,back|P1,,
P1,track,250,W2,buffer,platform,yes
back,link,50,W2,W3,,
W3,switch,0,short|back,P2,,
P2,track,250,W3,East,platform,yes
East,track,500,P2,open,line,no
"""


def table(*rows):
    """From rows that name their own cells."""
    names = list(dict.fromkeys(name for row in rows for name in row))
    return "\n".join([",".join(names), *(",".join(str(row.get(name, "")) for name in names) for row in rows)])


def with_cells(text, **rows):
    """A table in which these rows, known by their first cell, get more cells or other ones."""
    names, *lines = (line.split(",") for line in text.splitlines())
    return table(*(dict(zip(names, line, strict=True)) | rows.get(line[0], {}) for line in lines))


def comes(train, time, subtypes="A", platform="P1", line="Line", **more):
    return {"train": train, "platform": platform, "from": line, "arrival": time, "arrives_as": subtypes, **more}


def leaves(train, time, subtypes="A", platform="P1", line="Line", **more):
    return {"train": train, "platform": platform, "to": line, "departure": time, "departs_as": subtypes, **more}


def passes(train, time, length, platform="P1", origin="West", line="East", **more):
    return comes(train, time, "", platform, origin, length_m=length) | leaves(train, time, "", platform, line, **more)


def project_with(*calls, station=STATION, fleet=FLEET, rules=None, days=0, **tables):
    """With a number of `days`, it has a calendar that begins on a Monday."""
    dates = {"first_day": MONDAY, "last_day": MONDAY + timedelta(days - 1)} if days else {}
    empty = dict.fromkeys(comes("", "") | leaves("", ""), "")
    timetable = table(*(empty | call | ({"days": "Mon"} if days and "days" not in call else {}) for call in calls))
    with tempfile.TemporaryDirectory() as folder:
        files = write_tables(folder, "", station, fleet, timetable=timetable, **tables)
        project = import_project(**files, **dates).project
    return replace(project, rules=replace(project.rules, **(rules or {})))
