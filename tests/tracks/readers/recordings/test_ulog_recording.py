import struct

import numpy as np
import pytest
from pyulog import ULog
from support.made import px4 as made
from support.made.px4 import TIME, steps
from support.places import SHARED

from orientviz.tracks.recording.contents import Motor, RateLoop

WAVE = np.sin(TIME)
ESC = "esc_report:uint64_t timestamp;int32_t esc_rpm;float esc_voltage;uint8_t[4] _padding0;"
ESCS = [b"".join(struct.pack("<Qif4x", 1, 100 * e + n, 15) for e in (1, 2)) for n in range(101)]
STATUS = {
    "uint8_t nav_state": steps((0, 2), (3, 3), (7, 10)),
    "uint8_t arming_state": steps((0, 1), (1, 2), (9, 1)),
    "uint8_t failure_detector_status": steps((0, 0), (8, 2)),
    "bool failsafe": steps((0, 0), (6, 1)),
    "bool rc_signal_lost": steps((0, 1), (0.5, 0), (5, 1), (6, 0), (9.5, 1)),
}
POSITION = {
    "float x": 2 * TIME + steps((0, 0), (5, 40)),
    "float y": -TIME + steps((0, 0), (5, -7)),
    "float z": -TIME / 2 + steps((0, 0), (6, 3)),
    "float vx": 2,
    "float vy": -1,
    "float vz": -0.5,
    "bool xy_valid": steps((0, 0), (2, 1)),
    "bool z_valid": 1,
    "uint8_t xy_reset_counter": steps((0, 255), (5, 1)),
    "uint8_t z_reset_counter": steps((0, 0), (6, 1)),
}
FLIGHT = made.log(
    {
        "vehicle_attitude_setpoint": {"float[4] q_d": [1, 0, 0, 0]},
        "estimator_attitude": {"float[4] q": [1, 0, 0, 0]},
        "vehicle_attitude_groundtruth": {"float[4] q": [1, 0, 0, 0]},
        "gimbal_device_attitude_status": {"float[4] q": [1, 0, 0, 0]},
        "vehicle_status": STATUS,
        "vehicle_land_detected": {"bool landed": steps((0, 1), (2, 0), (8.5, 1))},
        "vehicle_local_position": POSITION,
        "battery_status": {"float voltage_v": 16 - WAVE, "float[9] covariance": 0},
        "battery_status/1": {"time": [-1, 4], "float voltage_v": [5, 6], "float[9] covariance": 0},
        "esc_status": {"esc_report[2] esc": ESCS},
        "sensor_gyro_fifo": {"float dt": 1, "float[32] x": 0},
        "actuator_motors": {"float[4] control": [0.5, 0.4, 0.6, np.nan]},
        "vehicle_rates_setpoint": {"float roll": 0, "float pitch": 0, "float yaw": 0},
        "vehicle_angular_velocity": {"float[3] xyz": 0},
    },
    {"MAV_TYPE": 2, "CA_ROTOR_COUNT": 3, "CA_R_REV": 2},
    [(4, 4, "[commander] Low battery\t"), (4.5, 3, "[ekf2] Compass fault")],
    [ESC],
)


def test_channels_have_names_units_and_the_tracks_clock(opened):
    log = opened(FLIGHT)
    voltage, second = (log.channel(f"battery_status{n}.voltage_v") for n in ("", "/1"))
    assert (voltage.unit, second.time.tolist(), second.values.tolist()) == ("V", [-1, 4], [5, 6])
    assert voltage.time == pytest.approx(TIME)
    assert voltage.values == pytest.approx(16 - WAVE)
    speed = log.channel("esc_status.esc[1].esc_rpm")
    assert (speed.unit, speed.values.tolist()) == ("rpm", list(range(200, 301)))
    assert log.channel("vehicle_angular_velocity.xyz[2]").unit == "rad/s"
    for left_out in ("padding", "covariance", "fifo.x", "vehicle_attitude.timestamp"):
        assert not log.recording.search(left_out)


def test_events_are_told_in_words(opened):
    log = opened(FLIGHT)
    assert log.told("mode") == [(0, "Position"), (3, "Mission"), (7, "Acro")]
    assert log.told("arming") == [(1, "Armed"), (9, "Disarmed")]
    assert log.told("takeoff", "landing") == [(2, "Takeoff"), (8.5, "Landed")]
    assert log.told("message") == [(4, "[commander] Low battery")]
    assert log.told("error") == [
        (4.5, "[ekf2] Compass fault"),
        (5, "Manual control lost"),  # and not while it was disarmed
        (6, "Failsafe"),
        (8, "Failure detector: pitch is beyond its limit"),
    ]


@pytest.mark.parametrize(
    ("later", "names"),
    [
        ({}, ["RC Recovery", "Rattitude", "Mode 40"]),
        ({"uint8_t nav_state_user_intention": 0}, ["Position Slow", "Mode 16", "Mode 40"]),
    ],
)
def test_a_modes_number_is_read_by_the_version(opened, later, names):
    status = {"uint8_t nav_state": steps((0, 6), (1, 16), (2, 40)), **later}
    assert [name for _, name in opened(made.log({"vehicle_status": status})).told("mode")] == names


@pytest.mark.parametrize(
    ("settings", "status", "vehicle", "manual_is_held"),
    [
        ({"MAV_TYPE": 2}, {}, "quadcopter", True),
        ({"MAV_TYPE": 2, "CA_ROTOR_COUNT": 6}, {}, "hexacopter", True),
        ({"MAV_TYPE": 13, "CA_ROTOR_COUNT": 4, "SYS_CTRL_ALLOC": 0}, {}, "hexacopter", True),
        ({"MAV_TYPE": 1, "CA_ROTOR_COUNT": 1}, {}, "plane", False),
        ({}, {"uint8_t vehicle_type": 3}, "rover", False),
        ({"MAV_TYPE": 22}, {"bool is_vtol": 1, "uint8_t vehicle_type": 1}, "VTOL plane", True),
        ({"MAV_TYPE": 22}, {"bool is_vtol": 1, "uint8_t vehicle_type": 2}, "VTOL plane", False),
        ({}, {}, None, True),
    ],
)
def test_the_vehicle_and_whether_its_manual_is_held(
    opened, settings, status, vehicle, manual_is_held
):
    log = opened(made.log({"vehicle_status": {"uint8_t nav_state": 0, **status}}, settings))
    ((_, manual),) = log.told("mode")
    assert log.contents.vehicle == vehicle
    assert (manual not in log.contents.unheld_modes) == manual_is_held


def test_a_mode_that_turns_the_attitude_controller_off_is_unheld(opened):
    topics = {
        "vehicle_status": {"uint8_t nav_state": steps((0, 2), (4, 14))},
        "vehicle_control_mode": {"bool flag_control_attitude_enabled": steps((0, 1), (4, 0))},
    }
    assert opened(made.log(topics)).contents.unheld_modes & {"Position", "Offboard"} == {"Offboard"}


def test_each_track_and_control_channel_has_its_role(opened):
    found = opened(FLIGHT).contents
    assert found.estimates == ["vehicle_attitude", "estimator_attitude"]
    assert found.setpoints["vehicle_attitude"] == "vehicle_attitude_setpoint"
    assert found.bodies == {"gimbal_device_attitude_status": "camera"}
    assert found.motors == [
        Motor(f"motor {at + 1}", f"actuator_motors.control[{at}]", lowest, 1)
        for at, lowest in enumerate([0, -1, 0])
    ]
    assert found.rate_loops[1] == RateLoop(
        "pitch", "vehicle_rates_setpoint.pitch", "vehicle_angular_velocity.xyz[1]"
    )


@pytest.mark.parametrize(
    ("settings", "middle", "limits"),
    [
        ({"PWM_MIN": 1075, "PWM_MAX": 1950}, 1500, (1075, 1950)),
        ({"PWM_MAIN_MIN": 1100, "PWM_MAIN_MAX": 1900, "PWM_MAIN_MAX1": -1}, 1500, (1100, 1900)),
        ({"PWM_MIN": 1075, "PWM_MAX": 1950, "UAVCAN_ENABLE": 3}, 4000, (0, 8191)),
        ({"DSHOT_CONFIG": 600, "DSHOT_MIN": 0.055}, 700, (109, 1999)),
        ({"PWM_MIN": 1075, "PWM_MAX": 1950}, 700, None),
        ({"PWM_MIN": 1075, "PWM_MAX": 1550}, 1500, None),
    ],
)
def test_older_logs_have_their_motors_among_the_outputs(opened, settings, middle, limits):
    topics = {
        "actuator_outputs": {"float[8] output": 1500},
        "actuator_outputs/1": {"float[8] output": middle + 100 * WAVE[:, None]},
    }
    motors = opened(made.log(topics, {"MAV_TYPE": 2, **settings})).contents.motors
    assert motors == [
        Motor(f"motor {at + 1}", f"actuator_outputs/1.output[{at}]", *limits)
        for at in range(4 if limits else 0)
    ]


def test_the_position_has_no_resets_and_is_unknown_while_invalid(opened):
    log = opened(FLIGHT)
    position = log.track.position
    assert position[20:] == pytest.approx(np.outer(TIME[20:], [2, -1, -0.5]), abs=1e-4)
    assert np.isnan(position[:9, :2]).all()
    assert position[:9, 2] == pytest.approx(-TIME[:9] / 2)
    assert log.file.track("gimbal_device_attitude_status").position is None


@pytest.mark.parametrize("name", ["made", "esc_status_log.ulg"])
def test_every_channel_is_what_pyulog_reads(opened, name, tmp_path):
    path = SHARED / "logs" / "ulog" / name
    if name == "made":
        (path := tmp_path / "made.ulg").write_bytes(FLIGHT)
    elif not path.exists():
        pytest.skip("the public logs are absent")
    expected = {
        f"{topic.name}{f'/{topic.multi_id}' if topic.multi_id else ''}.{field}": values
        for topic in ULog(str(path)).data_list
        for field, values in topic.data.items()
    }
    channels = opened(path).contents.channels
    assert len(channels) > 50
    for name, offer in channels.items():
        np.testing.assert_array_equal(offer.load()[1], expected[name], name)


def test_damage_stops_nothing_beside_the_attitude(survives_damage):
    survives_damage(FLIGHT, 25)
