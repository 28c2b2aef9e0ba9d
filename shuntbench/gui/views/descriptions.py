"""Trains and tracks in a few lines, for tooltips and headings."""

from shuntbench.gui.state.scene import StandBar
from shuntbench.model.clock import FOREVER
from shuntbench.model.intentions import Booking
from shuntbench.model.plan import Units
from shuntbench.model.project import Project
from shuntbench.model.trains import Passing
from shuntbench.model.wording import listing, metres


def describe_train(project: Project, units: Units) -> str:
    return f"{project.train_name(units)}  ·  {'+'.join(project.composition(units))}, {metres(project.length(units))}"


def describe_future(project: Project, units: Units) -> str:
    if wanted := project.listed_movements(units):
        return " → ".join([wanted[0].origin, *(movement.destination for movement in wanted)])
    departures = project.departures_of(units)
    leaving = listing(f"{departure.train} at {project.show_time(departure.time)}" for departure in departures)
    return f"leaves as {leaving}" if leaving else "stays in the yard"


def describe_bar(project: Project, bar: StandBar) -> str:
    stand = bar.stand
    until = "" if bar.undecided or stand.end >= FOREVER else f" until {project.show_time(stand.end)}"
    future = "still to be planned" if bar.undecided else describe_future(project, stand.units)
    return (
        f"{describe_train(project, stand.units)}\non {stand.track} from "
        f"{project.show_time(stand.start)}{until}\n{future}"
    )


def describe_booking(project: Project, booking: Booking) -> str:
    purpose = f" for '{booking.service}'" if booking.service else ""
    until = f" until {project.show_time(booking.end)}" if booking.end < FOREVER else ""
    when = f"booked on {booking.track}{purpose} from {project.show_time(booking.start)}{until}, not routed yet"
    return f"{describe_train(project, booking.units)}\n{when}\n{describe_future(project, booking.units)}"


def describe_passing(project: Project, train: Passing) -> str:
    way = f"from {train.origin} to {train.destination}"
    return f"{train.train}  ·  {metres(train.length)}\npasses {train.track} at {project.show_time(train.time)}, {way}"


def describe_track(project: Project, name: str) -> str:
    track = project.station[name]
    facts = [str(track.use), metres(track.length), *project.station.services_on(name)]
    facts += ["no reversing"] * (not track.reverse) + ["no catenary"] * (not track.catenary)
    closures = (c for c in project.timetable.closures if c.element == name)
    return "\n".join(
        [
            f"{name}: {', '.join(facts)}",
            *(f"closed {project.show_time(c.start)} – {project.show_time(c.end)}" for c in closures),
        ]
    )
