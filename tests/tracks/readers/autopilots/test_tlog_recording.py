"""What a telemetry log holds beside its attitudes, and the clock that it all shares."""

from functools import partial

import numpy as np
import pytest
from pymavlink.dialects.v20 import ardupilotmega as dialect
from support.made.autopilots import COUNT, FLIGHT, LATER, MICROSECONDS, PATH, TIME, Telemetry, rpy
from support.opened import Opened
from support.places import SHARED

from orientviz.tracks.readers.tlog import packets
from orientviz.tracks.source import Source, unwatched

QUAD, PLANE, PX4 = (
    dialect.MAV_TYPE_QUADROTOR,
    dialect.MAV_TYPE_FIXED_WING,
    dialect.MAV_AUTOPILOT_PX4,
)
ARDUPILOT, CUSTOM, ARMED = dialect.MAV_AUTOPILOT_ARDUPILOTMEGA, 1, 128
BOOT = np.array(MICROSECONDS)


@pytest.fixture
def opened(tmp_path):
    return partial(Opened, tmp_path / "log")


@pytest.mark.parametrize("version_1", [False, True])
def test_every_message_is_decoded_as_pymavlink_encodes_it(version_1):
    rng, log, sent = np.random.default_rng(0), Telemetry(), {}
    log.version_1 = version_1
    for name, kind in packets.DEFINITIONS.items():
        sizes = dict(zip(kind.ordered_fieldnames, kind.array_lengths, strict=True))
        if kind.id < 256 or not version_1:
            sent[name] = {
                field: b"ab"[: sizes[field] or 1]
                if each == "char"
                else rng.integers(3, size=sizes[field] or None).tolist()
                for field, each in zip(kind.fieldnames, kind.fieldtypes, strict=True)
            }
            log.one(0, name.lower(), **sent[name])
    streams = packets.streams_in(log.tlog(), Source(""), unwatched)[1, 1]
    assert streams.keys() == sent.keys()
    for name, fields in sent.items():
        assert {field: streams[name].field(field).tolist()[0] for field in fields} == fields


@pytest.mark.parametrize(
    "arrivals",
    [BOOT, BOOT // 5, BOOT // 10**6 * 10**6, BOOT + 3e6 * TIME**0.5],
    ids=["prompt", "a fast simulator", "in bursts", "ever later"],
)
def test_unstamped_messages_are_on_the_senders_clock(opened, arrivals):
    log = opened(Telemetry().attitude().ahrs2().one(50, "statustext", 6, b"Hello").tlog(arrivals))
    assert log.times_of("AHRS2") == pytest.approx(TIME)
    assert log.channel("AHRS2.roll").time == pytest.approx(TIME)
    assert log.events("message") == [(2, "Hello")]
    assert log.contents.estimates == ["ATTITUDE", "AHRS2"]


def test_the_clock_and_position_follow_a_restart(opened):
    stamps = np.where(LATER, BOOT - 10_800_000, BOOT)  # 3 s after it starts again
    arrivals = BOOT + LATER * 10**7
    log = Telemetry().attitude(stamps=stamps).ahrs2().position(stamps)
    log = opened(log.tlog(arrivals))
    assert np.array_equal(log.file.track("AHRS2").stamps_ns, 1000 * stamps)
    rows = np.r_[0:118, 122:197]
    assert log.track.position[rows] == pytest.approx(PATH[rows], abs=0.02)


def test_what_is_said_while_starting_again_belongs_to_the_new_clock(opened):
    log = Telemetry().one(0, "attitude", 50_000, *[0] * 6).one(1, "statustext", 6, b"Before")
    log.one(2, "statustext", 6, b"After").one(3, "attitude", 4000, *[0] * 6)
    events = opened(log.tlog([0, 1e6, 17e6, 20e6])).events("message")
    assert events == [(1, "Before"), (1 - 50, "After")]


@pytest.mark.parametrize(
    "stamps",
    [BOOT, BOOT + 16 * 10**14, BOOT + LATER * 16 * 10**14, BOOT * 0, BOOT * 0 + 77],
    ids=["boot", "Unix", "Unix after a fix", "none", "stuck"],
)
def test_time_usec_may_count_from_anywhere(opened, stamps):
    log = Telemetry().attitude()
    for row, stamp in enumerate(stamps.tolist()):
        log.one(row, "vibration", stamp, row, 0, 0, 0, 0, 0)
    assert opened(log.tlog()).channel("vibration_x").time == pytest.approx(TIME, abs=1e-5)


def test_a_gimbal_joins_its_vehicle_and_another_vehicle_has_its_own_recording(opened):
    log = Telemetry().heartbeat(QUAD).attitude().sender(1, 154).attitude(stamps=BOOT + 6e7)
    log = opened(log.sender(2, 1).heartbeat(PLANE).attitude().ahrs2().tlog())
    assert log.times_of("ATTITUDE 1:154") == pytest.approx(TIME)
    assert (log.contents.vehicle, log.contents.bodies) == (
        "quadcopter",
        {"ATTITUDE 1:154": "camera"},
    )
    assert "ATTITUDE 1:154.roll" in log.contents.channels
    other = log.file.recording(log.file.track("ATTITUDE 2:1")).contents
    assert (other.vehicle, other.estimates) == ("plane", ["ATTITUDE 2:1", "AHRS2"])
    assert "AHRS2.roll" in other.channels.keys() - log.contents.channels.keys()


def test_channels_have_plain_units_instances_and_names(opened):
    log = Telemetry().attitude().position().one(0, "param_value", b"A", 1, 9, 1, 0)
    log.one(25, "battery_status", 1, 0, 0, 2150, [4200] + [65535] * 9, 1230, 0, 0, 50)
    for row, name in enumerate((b"Depth", b"Flow", b"Depth")):
        log.one(row, "named_value_float", MICROSECONDS[row] // 1000, name, row)
    log = opened(log.tlog())
    names = "temperature", "voltages[0]", "current_battery"
    found = [log.channel(f"BATTERY_STATUS/1.{name}") for name in names]
    assert [each.unit for each in found] == ["°C", "V", "A"]
    assert [each.values[0] for each in found] == pytest.approx([21.5, 4.2, 12.3])
    assert np.isnan(log.channel("BATTERY_STATUS/1.voltages[1]").values).all()
    assert log.channel("NAMED_VALUE_FLOAT.Depth").values.tolist() == [0, 2]
    assert log.channel("GLOBAL_POSITION_INT.lon").values[0] == pytest.approx(30)
    assert not [name for name in log.contents.channels if "time_boot" in name or "PARAM" in name]


@pytest.mark.parametrize(
    ("vehicle", "autopilot", "numbers", "names"),
    [
        (QUAD, ARDUPILOT, (5, 6), ("Loiter", "RTL")),
        (PLANE, ARDUPILOT, (5, 11), ("FBWA", "RTL")),
        (QUAD, PX4, (3 << 16, 4 << 16 | 5 << 24), ("Position", "Return")),
    ],
)
def test_modes_arming_and_landing(opened, vehicle, autopilot, numbers, names):
    log = Telemetry().attitude()
    for row, landed in zip(range(0, COUNT, 25), (0, 1, 1, 3, 2, 4, 1, 1), strict=True):
        log.one(
            row,
            "heartbeat",
            vehicle,
            autopilot,
            CUSTOM | ARMED * (0 < row < 175),
            numbers[row >= 100],
            0,
        )
        log.one(row, "extended_sys_state", 0, landed)
    log = opened(log.sender(255, 190).one(60, "heartbeat", 6, 8, CUSTOM, 0, 0).tlog())
    assert log.events("mode") == list(zip((0, 4), names, strict=True))
    assert log.events("arming") == [(1, "Armed"), (7, "Disarmed")]
    assert log.events("takeoff", "landing") == [(3, "Takeoff"), (6, "Landed")]


def test_texts_are_joined_and_ranked_by_severity(opened):
    log = Telemetry().heartbeat(QUAD).attitude().one(0, "statustext", 4, b"Warned")
    log.one(25, "statustext", 3, b"x" * 50, 7, 0).one(26, "statustext", 3, b"yz", 7, 1)
    log = opened(log.tlog())
    assert (log.events("message"), log.events("error")) == ([(0, "Warned")], [(1, "x" * 50 + "yz")])


def test_old_ardupilot_counts_severity_upwards(opened):
    log = Telemetry()
    log.version_1 = True
    log.heartbeat(QUAD).attitude().one(0, "statustext", 1, b"Reached Command #2")
    assert opened(log.one(25, "statustext", 3, b"Low Battery!").tlog()).events("error") == [
        (1, "Low Battery!")
    ]


@pytest.mark.parametrize(
    ("vehicle", "has_target", "expected"),
    [
        (QUAD, True, "ATTITUDE_TARGET"),
        (QUAD, False, "NAV_CONTROLLER_OUTPUT"),
        (PLANE, True, "NAV_CONTROLLER_OUTPUT"),
        (dialect.MAV_TYPE_GROUND_ROVER, False, None),
    ],
)
def test_which_track_is_the_setpoint(opened, vehicle, has_target, expected):
    log = Telemetry().heartbeat(vehicle).attitude().navigation(rpy(FLIGHT))
    log.target(masks=[0 if has_target else 128] * COUNT)
    assert opened(log.tlog()).contents.setpoints.get("ATTITUDE") == expected


def test_motors_are_known_once_the_parameters_are_sent(opened):
    log = Telemetry().heartbeat(QUAD).attitude().one(0, "servo_output_raw", 0, 0, *[1500] * 8)
    assert opened(log.tlog()).contents.motors == []
    for name, value in {"MOT_PWM_MIN": 1000, "MOT_PWM_MAX": 2000, "MOT_SPIN_MIN": 0.1}.items():
        log.one(0, "param_value", name.encode(), value, 9, 3, 0)
    assert opened(log.tlog()).contents.motors == [
        (f"motor {n}", f"SERVO_OUTPUT_RAW.servo{n}_raw", 1100, 1950) for n in (1, 2, 3, 4)
    ]


def test_heights_from_the_sea_are_not_taken_for_heights_from_home(opened):
    log = Telemetry().attitude().position(home=0)
    for row in range(COUNT):
        log.one(row, "vfr_hud", 0, 0, 0, 0, 500 - PATH[row, 2], 0)
    assert opened(log.tlog()).track.position[:198] == pytest.approx(PATH[:198], abs=0.02)


@pytest.mark.skipif(not (SHARED / "logs").is_dir(), reason="needs the public logs")
def test_in_a_real_log_the_simulators_truth_lies_on_the_estimate():
    log = Opened(SHARED / "logs" / "tlog" / "vtol.tlog")
    rows = np.abs(log.times_of("SIMSTATE")[:, None] - log.track.time).argmin(axis=1)
    errors = log.file.track("SIMSTATE").rotation.angle_to(log.track.rotation[rows], degrees=True)
    assert np.count_nonzero(errors > 3) <= 1  # one came out of order, and with no ATTITUDE
    assert log.contents.vehicle == "VTOL plane"
    assert [text for _, text in log.events("mode")] == ["QLoiter", "Circle", "Guided", "QLand"]
