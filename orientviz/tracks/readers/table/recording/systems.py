"""What a known program's signature says of the vehicle, and of columns that name no unit."""

from typing import NamedTuple


class System(NamedTuple):
    vehicle: str | None = None
    length: str = ""  # the unit of its position
    position: tuple[str, ...] = ()  # the columns of x, y and z, where their names do not show it
    units: tuple[tuple[str, str], ...] = ()  # each a pattern for whole names, and their unit
    fix_scale: float = 1.0  # takes a latitude or longitude that is a whole number to degrees
    altitudes: bool = True  # False where one name stands for several units
    no_mode: str = ""  # how it flies when its column of modes says 0


_BOARD = System("sensor board")
_XSENS = _BOARD._replace(
    length="m",
    units=((r"(Free)?Acc_[XYZENU]", "m/s²"), (r"Vel_[XYZENU]", "m/s"), ("Altitude", "m")),
)
_VICON = System(length="mm")
_IN_METRES = System(length="m")

# By the title of the signature.
SYSTEMS = {
    "Garmin": System(units=(("Alt(B|Ind|MSL|GPS|P)", "ft"),)),
    "ForeFlight": System(units=(("Altitude", "ft"), ("Speed", "kn"))),
    "Crazyflie": System(
        "quadcopter",
        "m",
        tuple(f"stateEstimate.{axis}" for axis in "xyz"),
        ((r"acc\.[xyz]", "g"), (r"stateEstimate\.v[xyz]", "m/s"), (r"pm\.vbat", "V")),
    ),
    "PX4": System(length="m", units=((r"(roll|pitch|yaw)speed", "rad/s"),), altitudes=False),
    "ArduPilot": System(length="m", units=(("Alt", "m"), ("V[NED]", "m/s")), fix_scale=1e-7),
    "MAVLink": System(length="m", fix_scale=1e-7, altitudes=False),
    "a blackbox decoder": System(fix_scale=1e-7, altitudes=False, no_mode="Acro"),
    "DatCon": System("quadcopter"),
    "DJI": System("quadcopter"),
    "AirSim": System(length="m"),
    "RocketPy": System("rocket", "m"),
    "Blue Raven": System("rocket"),
    "Xsens": _XSENS,
    "Xsens DOT": _XSENS,
    **dict.fromkeys(
        ("x-IMU", "NGIMU", "x-IMU3 or NGIMU", "LPMS", "WitMotion", "Shimmer", "MicroStrain"), _BOARD
    ),
    "Gyroflow": System("camera"),
    "photogrammetry": System("camera"),
    "Vicon Nexus": _VICON,
    "Vicon": _VICON,
    "Qualisys": System(length="mm"),
    "OpenFace": System(length="mm"),
    "Universal Robots": System(None, "m", tuple(f"actual_TCP_pose_{at}" for at in range(3))),
    "EuRoC": _IN_METRES,
    "ROS": System(
        length="m",
        units=(
            (r".*linear_acceleration[./][xyz]", "m/s²"),
            (r".*twist[./]linear[./][xyz]", "m/s"),
            (r".*twist[./]angular[./][xyz]", "rad/s"),
        ),
    ),
}
UNKNOWN = System()
