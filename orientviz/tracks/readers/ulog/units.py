"""The units of PX4's fields, as its message definitions give them."""

import re
from functools import lru_cache

_POSITION = {
    "m": "x y z delta_xy delta_z ref_alt dist_bottom eph epv hagl_min hagl_max position",
    "m/s": "vx vy vz z_deriv delta_vxy delta_vz evh evv vxy_max vz_max velocity dist_bottom_rate",
    "m/s²": "ax ay az acc_x acc_y acc_z acceleration",
    "rad": "yaw heading delta_heading unaided_heading",
    "rad/s": "rollspeed pitchspeed yawspeed angular_velocity",
    "°": "ref_lat ref_lon",
}
# By topic, then by unit: the fields, without their indices.
_BY_TOPIC = {
    r"\w+_(local_position|odometry)\w*|trajectory_setpoint": _POSITION,
    r"\w+_global_position\w*|home_position|position_setpoint_triplet": {
        "°": "lat lon",
        "m": "alt alt_ellipsoid delta_alt terrain_alt eph epv x y z",
        "m/s": "vel_n vel_e vel_d vx vy vz",
        "rad": "yaw",
    },
    "sensor_gps|vehicle_gps_position": {
        "m": "eph epv",
        "mm": "alt alt_ellipsoid",
        "10⁻⁷ °": "lat lon",
        "rad": "heading heading_offset",
    },
    r"vehicle_attitude\w*|\w+_virtual_attitude_setpoint|control_state": {
        "rad": "roll pitch yaw roll_body pitch_body yaw_body",
        "rad/s": "rollspeed pitchspeed yawspeed yaw_sp_move_rate roll_rate pitch_rate yaw_rate",
    },
    "vehicle_rates_setpoint": {"rad/s": "roll pitch yaw"},
    r"vehicle_angular_velocity\w*": {"rad/s": "xyz", "rad/s²": "xyz_derivative"},
    "vehicle_angular_acceleration": {"rad/s²": "xyz"},
    "vehicle_acceleration": {"m/s²": "xyz"},
    # The first of these is a rate, whatever its name says.
    "sensor_combined": {"rad/s": "gyro_rad"},
    "sensor_gyro": {"rad/s": "x y z", "°C": "temperature"},
    "sensor_accel": {"m/s²": "x y z", "°C": "temperature"},
    "sensor_mag": {"gauss": "x y z", "°C": "temperature"},
    "sensor_baro": {"°C": "temperature"},
    "vehicle_imu": {"rad": "delta_angle", "m/s": "delta_velocity"},
    "estimator_sensor_bias": {"rad/s": "gyro_bias", "m/s²": "accel_bias", "gauss": "mag_bias"},
    "vehicle_air_data": {"kg/m³": "rho", "°C": "ambient_temperature"},
    "battery_status": {"°C": "temperature"},
    "esc_status": {"V": "esc_voltage", "A": "esc_current", "°C": "esc_temperature"},
    "distance_sensor": {"m": "current_distance min_distance max_distance"},
    "input_rc": {"µs": "values"},
    "wind|wind_estimate|estimator_wind|airspeed_wind": {"m/s": "windspeed_north windspeed_east"},
}
_BY_ENDING = {
    "_m_s": "m/s",
    "_m_s2": "m/s²",
    "_rad_s": "rad/s",
    "_rad": "rad",
    "_deg": "°",
    "_v": "V",
    "_a": "A",
    "_mah": "mAh",
    "_wh": "Wh",
    "_m": "m",
    "_meter": "m",
    "_pa": "Pa",
    "_ga": "gauss",
    "_gs": "gauss",
    "_celcius": "°C",
    "_celsius": "°C",
    "_hz": "Hz",
    "_rpm": "rpm",
    "_ms": "ms",
    "_us": "µs",
    "_usec": "µs",
    "_s": "s",
    "timestamp": "µs",
    "timestamp_sample": "µs",
}
_ENDING = re.compile(f"(?:{'|'.join(_BY_ENDING)})$")
# These end as a unit does: a vertical figure, or the cells of a pack.
_NOT_UNITS = re.compile(r"(pos|vel|ep|err|acc|var|innov|ratio|reject|fs_bad|cs)\w*_[va]$")


def unit_of(topic: str, field: str) -> str:
    name = field.rpartition(".")[2].partition("[")[0]
    return _listed(topic).get(name) or _by_ending(name)


@lru_cache(256)
def _listed(topic: str) -> dict[str, str]:
    units = next((each for key, each in _BY_TOPIC.items() if re.fullmatch(key, topic)), {})
    return {name: unit for unit, names in units.items() for name in names.split()}


@lru_cache(4096)
def _by_ending(name: str) -> str:
    found = _ENDING.search(name)
    return _BY_ENDING[found[0]] if found and not _NOT_UNITS.match(name) else ""
