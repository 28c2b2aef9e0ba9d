"""What an import may have to guess, in the order in which a planner should look at it."""

from enum import StrEnum


class Doubt(StrEnum):
    NO_PLATFORMS = "Taken for platforms where the station is widest, since the map has none"
    PLATFORM = "Taken for platforms, since they run beside one"
    LINE = "Taken for lines into the station, on which trains may reverse"
    SIDING = "Taken for sidings to park on, with their length clear of the switches"
    HEADSHUNT = "Kept free of parked trains, since they lead to other tracks"
    SERVICE = "Given a service, since they pass a wash, fuel point or workshop"
    WIRED = "Taken to have catenary; the map does not say"
    UNWIRED = "Taken to have no catenary; the map does not say"
    BUFFER = "Given a buffer stop where the map just ends"
    SLIP = "Taken for double slips from their shape"
    CROSSING = "Taken for plain crossings from their shape"
    SLIP_SIDE = "Single slips whose curve may be on the other side"
    SWITCH = "Taken for switches from their three legs"
    SEVERAL = "Made into several switches, since more tracks meet in one point"
    NO_TOE = "Switches at which the map stops, and whose other legs are made up"
    LOST_LEG = "Passing a switch whose branch is not on the map"
    SHARP = "Ended at a turntable, or where the map turns too sharply for a train"
    SAME_NAME = "Named anew, since another track has the same number"
    NO_NAME = "Given a name, since the map has none"
