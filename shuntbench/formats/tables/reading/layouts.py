"""The tables of a project, each with its columns."""

from shuntbench.formats.tables.reading.headings import Layout

STATION = Layout(
    "station",
    ("name", "kind", "length_m", "a_side", "b_side", "use", "reverse"),
    (
        *("services", "service_capacity", "catenary", "x_m", "y_m"),
        *("traverse_s", "wait_weight", "reverse_weight", "applies_to", "hours", "drawing"),
        *("longest_stand_s", "arrive_on_occupied", "alight_s", "prepare_s", "most_types", "barred_types"),
    ),
)
FLEET = Layout(
    "fleet", ("subtype", "type", "carriages", "length_m", "electric"), ("split_s", "couple_s", "reversal_s", "walk_s")
)
TIMETABLE = Layout(
    "timetable",
    ("train", "platform", "from", "arrival", "arrives_as", "to", "departure", "departs_as"),
    ("services", "units", "leaves_with"),
)
STOCK = Layout("stock", ("train", "track", "composition"), ("services", "units"))
CLOSURES = Layout("closures", ("track", "from", "until"))
CREW = Layout("crew", ("name", "role", "from", "until"), ("breaks",))
SETTINGS = Layout("settings", ("setting", "value"))
PLAN = Layout(
    "plan",
    ("start", "end", "activity", "units", "track"),
    ("train", "to", "reverses_on", "service", "leaves_as", "place", "person", "route"),
)
LAYOUTS = {layout.what: layout for layout in (STATION, FLEET, TIMETABLE, STOCK, CLOSURES, CREW, SETTINGS, PLAN)}
GUIDE = "Guide"
"""The sheet of the template that explains the others."""
