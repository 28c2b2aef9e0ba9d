"""The tables of a project, each with its columns."""

from shuntbench.formats.tables.reading.headings import Layout

STATION = Layout(
    "station",
    ("name", "kind", "length_m", "a_side", "b_side", "use", "reverse"),
    (
        *("services", "service_capacity", "catenary", "x_m", "y_m"),
        *("traverse_s", "wait_weight", "reverse_weight", "applies_to", "days", "hours", "drawing"),
        *("longest_stand_s", "arrive_on_occupied", "alight_s", "prepare_s", "most_types", "barred_types"),
        *("speed_kmh", "headway_s", "following_headway_s"),
    ),
)
FLEET = Layout(
    "fleet",
    ("subtype", "type", "carriages", "length_m", "electric"),
    ("split_s", "couple_s", "reversal_s", "walk_s", "speed_kmh"),
)
TIMETABLE = Layout(
    "timetable",
    ("train", "platform", "from", "arrival", "arrives_as", "to", "departure", "departs_as"),
    (
        "services",
        "units",
        "leaves_with",
        "days",
        "departing_train",
        "departure_platform",
        "coupled_to",
        "length_m",
        "route",
    ),
)
STOCK = Layout("stock", ("train", "track", "composition"), ("services", "units"))
CLOSURES = Layout("closures", ("track", "from", "until"), ("days",))
CREW = Layout("crew", ("name", "role", "from", "until"), ("breaks", "days"))
UNITS = Layout("units", ("number", "subtype"), ("last_done", "arrives_with", "leaves_with"))
SERVICES = Layout("services", ("service", "minutes", "interval"), ("order", "optional"))
SETTINGS = Layout("settings", ("setting", "value"))
PLAN = Layout(
    "plan",
    ("start", "end", "activity", "units", "track"),
    ("train", "to", "reverses_on", "service", "leaves_as", "place", "person", "route"),
)
LAYOUTS = {
    layout.what: layout
    for layout in (STATION, FLEET, TIMETABLE, STOCK, CLOSURES, CREW, UNITS, SERVICES, SETTINGS, PLAN)
}
GUIDE = "Guide"
"""The sheet of the template that explains the others."""
