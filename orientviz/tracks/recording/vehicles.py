"""The kinds of vehicle that a log can say it comes from."""

from typing import NamedTuple


class Vehicle(NamedTuple):
    drawn_as: str  # the object that stands for it
    flies: bool = False
    hovers: bool = False


VEHICLES = {
    "tricopter": Vehicle("tricopter", flies=True, hovers=True),
    "quadcopter": Vehicle("quadcopter", flies=True, hovers=True),
    "hexacopter": Vehicle("hexacopter", flies=True, hovers=True),
    "octocopter": Vehicle("octocopter", flies=True, hovers=True),
    # With another number of rotors, or one that the log does not give.
    "multicopter": Vehicle("quadcopter", flies=True, hovers=True),
    "helicopter": Vehicle("helicopter", flies=True, hovers=True),
    "plane": Vehicle("aircraft", flies=True),
    "VTOL plane": Vehicle("aircraft", flies=True),
    "rocket": Vehicle("rocket", flies=True),
    "airship": Vehicle("block", flies=True),
    "rover": Vehicle("rover"),
    "boat": Vehicle("boat"),
    "submarine": Vehicle("boat"),
    "satellite": Vehicle("satellite"),
    "camera": Vehicle("camera"),
    "sensor board": Vehicle("sensor-board"),
}
_BY_ROTORS = {3: "tricopter", 4: "quadcopter", 6: "hexacopter", 8: "octocopter"}


def multicopter(rotors: int) -> str:
    return _BY_ROTORS.get(rotors, "multicopter")
