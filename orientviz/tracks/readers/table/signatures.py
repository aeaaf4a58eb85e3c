"""Programs and devices that are known by their header, and how each writes an attitude."""

import math
import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from orientviz.rotation.arrays import Floats
from orientviz.tracks.readers.table.spelling import number


class OwnClock(NamedTuple):
    name: str  # a pattern
    tick_ns: int
    wraps_at: int = 0


class OwnColumns(NamedTuple):
    """An attitude whose column names do not say what it is."""

    track: str
    names: str  # a pattern with {} for each of `parts`
    parts: tuple[str, ...]  # in the order of the form
    form: str
    scale: float = 1.0  # takes them to the form's unit


class Signature(NamedTuple):
    """A form left empty is judged as in any table. Evidence in the file can overrule a form."""

    title: str = ""
    marks: tuple[str, ...] = ()  # patterns, all of which its preamble or column names match
    axes: str = ""
    angles: str = ""  # the form of its yaw, pitch and roll, in that order
    axis_angles: str = ""  # of its angles named x, y and z
    quaternion: str = ""
    matrix: str = ""
    own: OwnColumns | None = None
    clock: OwnClock | None = None
    # Patterns that find a number in the preamble:
    rate: str = ""  # its samples in a second
    tick: str = ""  # the seconds in one unit of its time
    gyro_scale: str = ""  # the rad/s in one unit of its gyroscope
    gyro_degrees: bool | None = None
    sensor_axes: str = ""  # where they differ from the attitude's
    accel_downward: bool = False  # at rest it reads −1 g on the upward axis
    first_rows: str = ""  # a pattern that they match as well
    pitch_varies: bool = False  # the sign of its pitch depends on the firmware
    mend_yaw: Callable[[Floats], tuple[Floats, str]] | None = None


def _without_overflow(yaw: Floats) -> tuple[Floats, str]:
    """CRSF has 16 bits of 0.0001 rad, which overflow where firmware counts yaw from 0 to 2π."""
    span = 6.5536
    across_north = np.abs(np.abs(np.diff(yaw)) - (span - 2 * math.pi) - 0.02) < 0.03
    never_just_below_zero = not ((yaw < 0) & (yaw > -0.26)).any()
    at_north = (across_north & (yaw[1:] * yaw[:-1] <= 0)).any()
    beyond = (np.abs(yaw) > 3.155) & (np.abs(yaw) < 3.29)
    if (yaw < 0).any() and never_just_below_zero and (at_north or beyond.any()):
        return np.where(yaw < 0, yaw + span, yaw), "yaw overflows the radio link's 16 bits; mended"
    return yaw, ""


def _holding_last_course(course: Floats) -> tuple[Floats, str]:
    known = np.flatnonzero(course != -1)
    if len(known) in (0, len(course)):
        return course, ""
    last = np.maximum(np.searchsorted(known, np.arange(len(course)), side="right") - 1, 0)
    return course[known[last]], "where it has no course, the last one holds"


_ZYX, _PHONE = "euler:zyx:body", "euler:zxy:body"
_NOSE_DOWN = "euler:z-yx:body"
ANDROID, _XYZ_FIXED = "euler:-z-xy:body", "euler:xyz:space"
_MICROSECONDS = OwnClock("^time$", 10**3)
_EDGETX = Signature(
    "EdgeTX",
    (r"^Ptch\(", r"^Time$"),
    "ned/frd",
    _ZYX,
    pitch_varies=True,
    mend_yaw=_without_overflow,
)
_XSENS = Signature(
    "Xsens",
    axes="flu/flu",  # ENU or NWU, by model, where no line of the header says
    angles=f"{_ZYX}:deg",
    quaternion="quat:wxyz",
    clock=OwnClock("SampleTimeFine", 10**5, 1 << 32),
    gyro_degrees=False,
)

# The first that matches is taken. docs/formats.md says what each was checked against.
SIGNATURES = (
    Signature("orientviz", (r" in \w{3}/\w{3} \(",), clock=OwnClock("^time$", 10**9)),
    # Aircraft and drones
    Signature("Garmin", ("^#airframe_info",), "ned/frd", f"{_ZYX}:deg"),
    Signature(
        "ForeFlight",
        ("^Course$", "^Bank$", "^Pitch$"),
        "ned/frd",
        f"{_ZYX}:deg",
        mend_yaw=_holding_last_course,
    ),
    _EDGETX._replace(
        title="EdgeTX with Betaflight or INAV",
        first_rows=r"\b(AIR|ANGL|ANGH|HRST|CRUZ|HOR|WAIT|LOTR)\b|!ERR|!FS!|(ACRO|STAB)\*",
        angles=_NOSE_DOWN,
    ),
    _EDGETX._replace(title="EdgeTX with ArduPilot", first_rows=r"\b(FBW[AB]|LOIT|ALTH|GUID|RTL)\b"),
    _EDGETX._replace(angles=""),
    Signature(
        "Crazyflie",
        (r"^(stateEstimate|stabilizer)\.(pitch|qw)$",),
        "flu/flu",
        f"{_NOSE_DOWN}:deg",
        clock=OwnClock("(?i)^timestamp$", 10**6),
        gyro_degrees=True,
    ),
    Signature(
        "PX4",
        (r"^timestamp$", r"^q(_d)?\[0\]$|^roll_body$|^gyro_rad\[0\]$"),
        "ned/frd",
        f"{_ZYX}:rad",
        quaternion="quat:wxyz",
        clock=OwnClock("^timestamp$", 10**3),
    ),
    Signature("PX4", (r"vehicle_attitude\S*[./]q\b",), "ned/frd", quaternion="quat:wxyz"),
    Signature(
        "ArduPilot",
        (r"Time[UM]S$", r"(Des)?Roll$|Q1$"),
        "ned/frd",
        f"{_ZYX}:deg",
        quaternion="quat:wxyz",
    ),
    Signature(
        "MAVLink",
        (r"time_boot_ms|rollspeed",),
        "ned/frd",
        f"{_ZYX}:rad",
        quaternion="quat:wxyz",
        gyro_degrees=False,
    ),
    Signature(
        "a blackbox decoder",
        ("^loopIteration$", r"^attitude\[2\]"),
        "ned/frd",
        own=OwnColumns("attitude", r"attitude\[{}\]", tuple("210"), f"{_NOSE_DOWN}:deg", 0.1),
        clock=_MICROSECONDS,
        sensor_axes="flu/flu",
    ),
    Signature(
        "a blackbox decoder",
        ("^loopIteration$", r"^(heading|gyroADC)\b"),
        "ned/frd",
        f"{_NOSE_DOWN}:deg",
        own=OwnColumns("heading", r"heading\[{}\]", tuple("210"), f"{_NOSE_DOWN}:rad"),
        clock=_MICROSECONDS,
        sensor_axes="flu/flu",
    ),
    Signature("DatCon", (r"^Tick#$|^IMU_ATTI\(0\):",), "ned/frd"),
    Signature(
        "DJI", (r"(?i)^OSD\.pitch|compass.heading\W+degrees|^isflying$",), "ned/frd", f"{_ZYX}:deg"
    ),
    # Simulators
    Signature(
        "AirSim", ("^POS_X$", "^Q_W$", "^TimeStamp$"), "ned/frd", clock=OwnClock("TimeStamp", 10**6)
    ),
    Signature(
        "JSBSim",
        (r"^Phi \(", r"_\{|^V_|^Altitude ASL"),
        "ned/frd",
        _ZYX,
        quaternion="quat:wxyz",
        clock=OwnClock("^Time$", 10**9),
    ),
    Signature("X-Plane", ("^pitch,__deg$",), "ned/frd", _ZYX, clock=OwnClock(",_time$", 10**9)),
    Signature(
        "RocketPy",
        (r"^e0\b", r"^e3\b", r"^Time \(s\)$"),
        own=OwnColumns("quaternion", r"e{}\b.*", tuple("0123"), "quat:wxyz"),
    ),
    # Inertial sensors
    _XSENS._replace(marks=(r"^SampleTimeFine$|^Mat\[1\]\[1\]$", "^//|^Quat_q0$|^Roll$")),
    _XSENS._replace(marks=("^Quat_q0$", "^PacketCounter$")),
    _XSENS._replace(marks=("^// Scenario:", "^Counter$")),
    Signature(
        "Xsens DOT",
        ("^SampleTimeFine$",),
        "enu/flu",
        axis_angles=f"{_XYZ_FIXED}:deg",
        clock=OwnClock("SampleTimeFine", 10**3, 1 << 32),
        gyro_degrees=True,
    ),
    Signature(
        "x-IMU",
        ("^Packet number$", r"^Roll \| Phi|^Element 11?$"),
        "flu/flu",
        _ZYX,
        matrix="matrix",
        own=OwnColumns("quaternion", "Element {}", tuple("1234"), "quat:wxyz:inverse"),
    ),
    Signature("NGIMU", (r"^Time \(s\),W,X,Y,Z$",), "nwu/flu", quaternion="quat:wxyz:inverse"),
    Signature("x-IMU3 or NGIMU", (r"^Timestamp \(us\),(W Element|Roll \(deg\))",), "flu/flu", _ZYX),
    Signature(
        "LPMS",
        ("^SensorId$", "^FrameNumber$", "^EulerX|^QuatW"),
        "flu/flu",
        axis_angles=_XYZ_FIXED,
        quaternion="quat:wxyz:inverse",
        accel_downward=True,
    ),
    Signature(
        "WitMotion",
        (r"^(Ang(le)?X|角度X)", r"^(AsX|角速度X|HX|DeviceName|ChipTime)|^AngleX\((°|deg)\)"),
        "flu/flu",
        axis_angles=f"{_XYZ_FIXED}:deg",
        quaternion="quat:wxyz",
        gyro_degrees=True,
    ),
    Signature(
        "Gyroflow", ("^(GYROFLOW|CAMERA) IMU LOG",), tick="tscale,(.+)", gyro_scale="gscale,(.+)"
    ),
    Signature("Shimmer", ("_Quat_Madge_",), "flu/flu"),
    Signature("MicroStrain", (r"estOrientQuaternion\[0-0\]",), "ned/frd", quaternion="quat:wxyz"),
    Signature(
        "Blue Raven",
        (r"^Flight_Time_\(s\)$", "^Quat_1$"),
        quaternion="quat:wxyz",
        gyro_degrees=True,
    ),
    # Phones and wearables
    Signature(
        "phyphox",
        (r"^Direct \(", r"^Yaw \("),
        "enu/rfu",
        own=OwnColumns("angles", r"{} \(.*", ("Roll", "Pitch", "Yaw"), f"{_ZYX}:deg"),
    ),
    Signature("Sensor Logger on iOS", ("seconds_elapsed,yaw,qx,qz",), "nwu/rfu", f"{_PHONE}:rad"),
    Signature("Sensor Logger", ("^seconds_elapsed$",), "enu/rfu", f"{ANDROID}:rad"),
    Signature(
        "Core Motion",
        (r"(?i)^motion(Yaw|Quaternion)|^attitude.?yaw", r"(?i)user.?acc|rotation.?rate|^motion"),
        "flu/rfu",
        f"{_PHONE}:rad",
        gyro_degrees=False,
        accel_downward=True,
    ),
    Signature(
        "a web browser",
        (r"(?i)\balpha$", r"(?i)\bbeta$", r"(?i)\bgamma$", r"(?i)absolute|orientation"),
        "enu/rfu",
        own=OwnColumns(
            "angles", r"(?i)(.*orientation\W)?{}", ("alpha", "beta", "gamma"), f"{_PHONE}:deg"
        ),
    ),
    Signature("AndroSensor", (r"^ORIENTATION Z \(azimuth",), "enu/rfu", ANDROID),
    Signature("Pupil Labs Neon", (r"^gyro x \[deg/s\]$", r"^roll \[deg\]$"), "enu/rfu", _PHONE),
    # Motion capture, cameras and robots
    Signature("OptiTrack", ("Take Name|Rigid Body",), "rub/rub"),
    Signature(
        "Vicon Nexus",
        (r"\ASegments\W*$", "Sub Frame"),
        "flu/flu",
        axis_angles="rotvec",
        rate=r"\A\w+\W*\n(\d+)",
    ),
    Signature(
        "Vicon", (r"\A(Objects|Devices)\W*$", "Sub Frame"), "flu/flu", rate=r"\A\w+\W*\n(\d+)"
    ),
    Signature(
        "Qualisys", ("^NO_OF_FRAMES", "^BODY_NAMES"), "flu/flu", "euler:zyx:space:deg", matrix="dcm"
    ),
    Signature("OpenSim", ("^DataType=Quaternion",), quaternion="quat:wxyz"),
    Signature(
        "OpenFace",
        ("^pose_Rx$", "^pose_Tx$"),
        "rdf/ldb",
        axis_angles="euler:xyz:body:rad",
        clock=OwnClock("^timestamp$", 10**9),
    ),
    Signature(
        "photogrammetry",
        (r"(?i)^omega\b", r"(?i)^phi\b", r"(?i)^kappa\b"),
        "enu/rub",
        matrix="dcm",
        own=OwnColumns("angles", r"(?i){}\b.*", ("omega", "phi", "kappa"), "euler:xyz:body"),
    ),
    Signature(
        "Universal Robots",
        ("^actual_TCP_pose_5$",),
        "flu/flu",
        own=OwnColumns("actual TCP pose", "actual_TCP_pose_{}", tuple("345"), "rotvec:rad"),
        clock=OwnClock("^timestamp$", 10**9),
    ),
    Signature("the names of a robot arm", (r"(?i)^joint.?1$|gripper|^tcp", "(?i)roll"), "flu/flu"),
    Signature("EuRoC", ("q_RS_w",), "flu/urf"),
    Signature(
        "ROS",
        (r"^%time$|^field\.|header[./]stamp|orientation[./]w$",),
        "enu/flu",
        clock=OwnClock(r"^%time$|^field\.", 1),
        gyro_degrees=False,
    ),
)
UNKNOWN = Signature()


def stated_number(pattern: str, preamble: str) -> float | None:
    found = re.search(pattern, preamble) if pattern else None
    value = number(found[1].strip(", ")) if found else math.nan
    return value if 1e-12 < value < 1e9 else None


def signature_of(preamble: str, names: list[str], rows: list[list[str]]) -> Signature:
    """Patterns see the preamble's lines, each name on a line, and all names joined by commas."""
    header = "\n".join([preamble[:50_000], ",".join(names)[:50_000], *names[:5000]])
    cells = " ".join(",".join(row[:200]) for row in rows)
    for signature in SIGNATURES:
        if all(re.search(mark, header, re.MULTILINE) for mark in signature.marks) and re.search(
            signature.first_rows, cells
        ):
            return signature
    return UNKNOWN
