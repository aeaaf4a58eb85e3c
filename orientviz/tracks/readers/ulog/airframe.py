"""What a PX4 vehicle is, and the channels that drive it."""

from collections.abc import Mapping

import numpy as np

from orientviz.tracks.readers.autopilots.airframes import MAV_TYPES
from orientviz.tracks.readers.autopilots.series import Columns
from orientviz.tracks.recording.contents import Motor, RateLoop
from orientviz.tracks.recording.vehicles import multicopter

Settings = Mapping[str, float | str]
_BY_VEHICLE_TYPE = {1: "multicopter", 2: "plane", 3: "rover", 4: "airship"}
_ROTORS = {"tricopter": 3, "quadcopter": 4, "hexacopter": 6, "octocopter": 8}
_MOST_MOTORS, _FIRST_MOTOR_FUNCTION, _MOST_OUTPUTS = 12, 101, 16
_SIMULATED_PWM = 1000.0, 2000.0
_SHORTEST_PULSE, _LONGEST_PULSE = 800, 2200  # µs. DShot and CAN outputs count from 0.
_FULL_DSHOT, _FULL_CAN, _CAN_DRIVES_MOTORS = 1999.0, 8191.0, 3
_AXES = ("roll", "pitch", "yaw")
_MEASURED_RATES = (  # best first
    ("vehicle_angular_velocity", ("xyz[0]", "xyz[1]", "xyz[2]")),
    ("vehicle_attitude", ("rollspeed", "pitchspeed", "yawspeed")),
    ("sensor_combined", ("gyro_rad[0]", "gyro_rad[1]", "gyro_rad[2]")),
)


def vehicle(settings: Settings, tables: Mapping[str, Columns]) -> str | None:
    status = tables.get("vehicle_status", {})

    def first(field: str) -> int:
        return _whole(status[field][0]) if field in status else 0

    mav_type = _whole(settings.get("MAV_TYPE")) or first("system_type")
    kind, _ = MAV_TYPES.get(mav_type, (None, None))
    if first("is_vtol"):
        return "VTOL plane"
    kind = kind or _BY_VEHICLE_TYPE.get(first("vehicle_type") or first("is_rotary_wing"))
    # The generic airframes say "quadrotor" whatever their geometry.
    rotors = _whole(settings.get("CA_ROTOR_COUNT")) if settings.get("SYS_CTRL_ALLOC", 1) else 0
    return multicopter(rotors) if rotors and kind in (*_ROTORS, "multicopter") else kind


def motors(settings: Settings, tables: Mapping[str, Columns], kind: str | None) -> list[Motor]:
    allocated, reversible = tables.get("actuator_motors", {}), _whole(settings.get("CA_R_REV"))
    found = [
        Motor(f"motor {at + 1}", f"actuator_motors.control[{at}]", -(reversible >> at & 1), 1)
        for at in range(_MOST_MOTORS)
        if f"control[{at}]" in allocated and np.any(np.abs(allocated[f"control[{at}]"]) > 0)
    ]
    return found or _from_outputs(settings, tables, kind)


def _from_outputs(
    settings: Settings, tables: Mapping[str, Columns], kind: str | None
) -> list[Motor]:
    """No log says which instance drives the motors. It is the first in which each one moves."""
    functions = {
        at: _whole(settings.get(f"PWM_MAIN_FUNC{at + 1}")) - _FIRST_MOTOR_FUNCTION
        for at in range(_MOST_OUTPUTS)
    }
    numbers = {at: motor for at, motor in functions.items() if 0 <= motor < _MOST_MOTORS}
    if not numbers and "PWM_MAIN_FUNC1" not in settings:  # mixers put the motors first, in order
        numbers = {at: at for at in range(_ROTORS.get(kind or "", 0))}
    for topic in sorted(name for name in tables if name.partition("/")[0] == "actuator_outputs"):
        running = {at: tables[topic].get(f"output[{at}]", np.zeros(1)) for at in numbers}
        running = {at: values[values > 0] for at, values in running.items()}
        if numbers and all(len(values) and np.ptp(values) for values in running.values()):
            seen = np.concatenate(list(running.values()))
            limits = {at: _limits(settings, at + 1, seen) for at in numbers}
            if any(running[at].max() > limits[at][1] for at in numbers):
                return []
            return [
                Motor(f"motor {numbers[at] + 1}", f"{topic}.output[{at}]", *limits[at])
                for at in sorted(numbers, key=numbers.__getitem__)
            ]
    return []


def _limits(settings: Settings, output: int, seen: np.ndarray) -> tuple[float, float]:
    """Zeros if they are unknown. The values that were `seen` tell the protocol."""
    if seen.max() > _LONGEST_PULSE:
        return 0.0, _FULL_CAN * (settings.get("UAVCAN_ENABLE") == _CAN_DRIVES_MOTORS)
    if seen.min() < _SHORTEST_PULSE:
        idle = settings.get("DSHOT_MIN") if settings.get("DSHOT_CONFIG") else None
        return (_whole(idle * _FULL_DSHOT), _FULL_DSHOT) if isinstance(idle, float) else (0.0, 0.0)
    if "SITL" in str(settings.get("ver_hw")):
        return _SIMULATED_PWM

    def limit(end: str) -> float:
        names = (f"PWM_MAIN_{end}{output}", f"PWM_MAIN_{end}", f"PWM_{end}")
        return next((float(n) for name in names if (n := _whole(settings.get(name))) > 0), 0.0)

    return (limit("MIN"), limit("MAX")) if limit("MIN") else (0.0, 0.0)


def rate_loops(tables: Mapping[str, Columns]) -> list[RateLoop]:
    demanded = tables.get("vehicle_rates_setpoint", {})
    # On its wings, a tailsitter's roll and yaw demands are in other axes in some versions.
    tailsitter = np.any(tables.get("vehicle_status", {}).get("is_vtol_tailsitter", False))
    for topic, fields in _MEASURED_RATES:
        if all(field in tables.get(topic, {}) for field in fields):
            return [
                RateLoop(axis, f"vehicle_rates_setpoint.{axis}", f"{topic}.{field}")
                for axis, field in zip(_AXES, fields, strict=True)
                if axis in demanded and (axis == "pitch" or not tailsitter)
            ]
    return []


def _whole(value: object) -> int:
    """0 for what is missing or damaged."""
    number = float(value) if isinstance(value, int | float | np.number) else 0.0
    return int(number) if abs(number) < 2**31 else 0
