"""What ArduPilot's texts and parameters say of a vehicle: its kind, its motors and their limits."""

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from orientviz.tracks.recording.contents import Motor

Parameters = Mapping[str, float]

_BANNER = re.compile(
    r"^(?:Ardu|APM:|Antenna|(?=Blimp))(Copter|Plane|Rover|Sub|Tracker|Blimp)"
    r" V?(\d{1,3})(?:\.(\d{1,3}))?",
    re.MULTILINE,
)
_FRAME_TEXT = re.compile(r"Frame: (\w+)")
# For a log that has lost its banner: parameters that only one firmware has. A sub has a copter's.
_OWN_PARAMETERS = {
    "Sub": ("JS_GAIN_DEFAULT", "SURFACE_DEPTH"),
    "Plane": ("KFF_RDDRMIX", "TECS_CLMB_MAX"),
    "Rover": ("CRUISE_SPEED",),
    "Copter": ("SUPER_SIMPLE", "FS_THR_ENABLE"),
}


class Frame(NamedTuple):
    vehicle: str
    motors: tuple[int, ...] | None  # ArduPilot's numbers; its other "motors" are servos
    names: tuple[str, ...] = ()  # in the text "Frame: QUAD"


def _first(count: int) -> tuple[int, ...]:
    return tuple(range(1, count + 1))


_HELICOPTER = Frame("helicopter", (), ("HELI", "HELI_DUAL", "HELI_QUAD"))
# By FRAME_CLASS. The plain frames come first.
FRAMES = {
    1: Frame("quadcopter", _first(4), ("QUAD",)),
    2: Frame("hexacopter", _first(6), ("HEXA",)),
    3: Frame("octocopter", _first(8), ("OCTA",)),
    7: Frame("tricopter", (1, 2, 4), ("TRI",)),
    4: Frame("octocopter", _first(8), ("OCTA_QUAD", "OCTAQUAD")),
    5: Frame("hexacopter", _first(6), ("Y6",)),
    8: Frame("multicopter", (5, 6), ("SINGLE",)),
    9: Frame("multicopter", (5, 6), ("COAX",)),
    12: Frame("multicopter", _first(12), ("DODECAHEXA", "DODECA_HEXA")),
    14: Frame("multicopter", _first(10), ("DECA",)),
    **dict.fromkeys((6, 11, 13), _HELICOPTER),
}
UNKNOWN_FRAME = Frame("multicopter", None)
# By MAV_TYPE: what it is, and which of ArduPilot's firmwares flies it.
MAV_TYPES: dict[int | None, tuple[str | None, str | None]] = {
    1: ("plane", "Plane"),
    2: ("quadcopter", "Copter"),
    4: ("helicopter", "Copter"),
    5: (None, "Tracker"),
    7: ("airship", "Blimp"),
    9: ("rocket", None),
    10: ("rover", "Rover"),
    11: ("boat", "Rover"),
    12: ("submarine", "Sub"),
    13: ("hexacopter", "Copter"),
    14: ("octocopter", "Copter"),
    15: ("tricopter", "Copter"),
    45: ("satellite", None),
    **dict.fromkeys((3, 29, 35, 43), ("multicopter", "Copter")),
    **dict.fromkeys(range(19, 26), ("VTOL plane", "Plane")),
    **dict.fromkeys((26, 30), ("camera", None)),
}
_VEHICLES = {"Sub": "submarine", "Blimp": "airship", "Rover": "rover", "Plane": "plane"}
_BOAT_CLASS = 2
# By SERVOn_FUNCTION.
_MOTOR_FUNCTIONS = dict(
    zip((*range(33, 41), *range(82, 86), *range(160, 180)), _first(32), strict=True)
)
_THROTTLE_FUNCTIONS = {70: "throttle", 73: "left throttle", 74: "right throttle"}
_DSHOT_TYPES, _SCALED_TYPES = (4, 5, 6, 7), (8, 9)  # of MOT_PWM_TYPE


def firmware_of(texts: Iterable[str], parameters: Parameters) -> tuple[str | None, tuple[int, ...]]:
    """Such as "Copter", and (3, 1) for its version if that is told."""
    for text in texts:
        if found := _BANNER.search(text):
            return found[1], (int(found[2]), int(found[3] or 0))
    owners = (name for name, own in _OWN_PARAMETERS.items() if parameters.keys() & own)
    return next(owners, None), ()


def frame_of(firmware: str | None, parameters: Parameters, texts: Iterable[str]) -> Frame:
    """Of a copter, or of the part of a VTOL plane that hovers."""
    if firmware == "Plane":
        return FRAMES.get(int(parameters.get("Q_FRAME_CLASS", 0)), UNKNOWN_FRAME)
    if firmware != "Copter":
        return UNKNOWN_FRAME
    if parameters.keys() & {"H_COL_MIN", "H_RSC_MODE"}:
        return _HELICOPTER
    told = {found[1] for text in texts if (found := _FRAME_TEXT.match(text))}
    named = next((each for each in FRAMES.values() if told & set(each.names)), UNKNOWN_FRAME)
    return FRAMES.get(int(parameters.get("FRAME_CLASS", 0)), named)


def vehicle_of(firmware: str | None, parameters: Parameters, frame: Frame) -> str | None:
    if firmware == "Plane" and parameters.get("Q_ENABLE", 0) > 0:
        return "VTOL plane"
    if firmware == "Rover" and parameters.get("FRAME_CLASS") == _BOAT_CLASS:
        return "boat"
    return frame.vehicle if firmware == "Copter" else _VEHICLES.get(firmware or "")


def motors_of(
    firmware: str | None, parameters: Parameters, frame: Frame, outputs: Mapping[int, str]
) -> list[Motor]:
    """`outputs` names the channel of each output that is logged, in µs, by its number from 1.

    A motor whose limits the parameters do not give is left out.
    """
    if firmware not in ("Copter", "Plane", "Sub") or frame.motors == ():
        return []
    functions = {at: int(parameters.get(f"SERVO{at}_FUNCTION", 0)) for at in outputs}
    numbers = {
        _MOTOR_FUNCTIONS[job]: at for at, job in functions.items() if job in _MOTOR_FUNCTIONS
    }
    throttles = {at: job for at, job in functions.items() if job in _THROTTLE_FUNCTIONS}
    if firmware == "Copter" and not numbers:
        numbers = {at: at for at in frame.motors or () if functions.get(at) == 0}
    if firmware == "Plane" and not throttles and not numbers and functions.get(3) == 0:
        throttles = {} if "SERVO3_FUNCTION" in parameters else {3: 70}
    found = [
        (f"motor {number}", at, _mixer_limits(firmware, parameters, at))
        for number, at in sorted(numbers.items())
        if frame.motors is None or number in frame.motors
    ]
    if firmware == "Plane":
        limits = _throttle_limits
        found += [
            (_THROTTLE_FUNCTIONS[j], at, limits(parameters, at)) for at, j in throttles.items()
        ]
    elif not numbers:  # a bicopter
        found += [
            (_THROTTLE_FUNCTIONS[job], at, _mixer_limits(firmware, parameters, at))
            for at, job in throttles.items()
        ]
    return [Motor(name, outputs[at], *ends) for name, at, ends in found if ends]


def _span(parameters: Parameters, *patterns: str) -> tuple[float, float] | None:
    """The first pair of parameters that is set."""
    for pattern in patterns:
        low, high = (parameters.get(pattern.format(end), 0) for end in ("MIN", "MAX"))
        if 0 < low < high:
            return low, high
    return None


def _between(span: tuple[float, float], least: float, most: float) -> tuple[float, float] | None:
    """Outputs are whole microseconds, rounded down."""
    low, high = (
        float(int(span[0] + share * (span[1] - span[0]) + 1e-3)) for share in (least, most)
    )
    return (low, high) if low < high else None


def _mixer_limits(firmware: str, parameters: Parameters, output: int) -> tuple[float, float] | None:
    prefix = "Q_M_" if firmware == "Plane" else "MOT_"
    older = "Q_THR_{}_PWM" if firmware == "Plane" else "RC3_{}"
    protocol = parameters.get(f"{prefix}PWM_TYPE")
    own = f"SERVO{output}_{{}}" if protocol in _SCALED_TYPES else f"{prefix}PWM_{{}}"
    span = (1000.0, 2000.0) if protocol in _DSHOT_TYPES else _span(parameters, own, older)
    if span is None or firmware == "Sub":  # whose thrusters run both ways, to the ends of the span
        return span
    if f"{prefix}SPIN_MIN" in parameters:
        most = parameters.get(f"{prefix}SPIN_MAX", 0.95)
        return _between(span, parameters[f"{prefix}SPIN_MIN"], most)
    if firmware == "Plane" or "THR_MIN" not in parameters:
        return None
    # Before Copter 3.4. THR_MAX limits only the throttle, to which the mixer then adds.
    least = parameters["THR_MIN"] / 1000
    if "MOT_THST_MAX" in parameters:
        return _between(span, least, least + (1 - least) * parameters["MOT_THST_MAX"])
    curved = parameters.get("MOT_TCRV_ENABLE")
    return _between(span, least, parameters.get("MOT_TCRV_MAXPCT", 100) / 100 if curved else 1)


def _throttle_limits(parameters: Parameters, output: int) -> tuple[float, float] | None:
    """None where the span is not from idle to full: reversed, or with reverse thrust."""
    span = _span(parameters, f"SERVO{output}_{{}}", f"RC{output}_{{}}")
    least, most = parameters.get("THR_MIN", 0) / 100, parameters.get("THR_MAX", 100) / 100
    backwards = parameters.get(f"SERVO{output}_REVERSED") or parameters.get(f"RC{output}_REV") == -1
    return None if span is None or backwards or least < 0 else _between(span, least, most)
