"""What a DataFlash log holds beside its attitudes, and the clock that it all shares."""

from functools import partial

import numpy as np
import pytest
from pymavlink import DFReader
from pymavlink.dialects.v20 import ardupilotmega as dialect
from support.made import autopilots as made
from support.made.autopilots import COUNT, FLIGHT, LATER, PATH, TIME, DataFlash, old_copter, rpy
from support.opened import Opened
from support.oracle import gap
from support.places import SHARED

from orientviz.tracks.readers.autopilots.modes import mode_name

PUBLIC = SHARED / "logs"
needs_public = pytest.mark.skipif(not PUBLIC.is_dir(), reason="needs the public logs")
both_forms = pytest.mark.parametrize("saved", [DataFlash.binary, DataFlash.text])
COPTER, PLANE = "ArduCopter V4.5.7 (0123abcd)", "ArduPlane V4.5.7 (0123abcd)"
WEEK_MS, STEP = 604_800_000, TIME[1]


@pytest.fixture
def opened(tmp_path):
    return partial(Opened, tmp_path / "log")


def flown(banner=COPTER, **parameters):
    return DataFlash().says(banner).parameters(**parameters).att()


@both_forms
def test_channels_are_scaled_once_by_the_logs_own_units(opened, saved):
    log = flown().timed("RFND", "BchHB", "Instance,Dist,Rate,Out,Stat", LATER, 1.25, 250, 1500, 4)
    log = opened(saved(log.units("RFND", "s#mnY-", "F-BB--")))
    found = {name: log.channel(f"RFND/1.{name}") for name in ("Dist", "Rate", "Out", "Stat")}
    assert [(each.unit, each.values[0]) for each in found.values()] == [
        ("m", 1.25), ("m/s", 2.5), ("µs", 1500), ("", 4),
    ]  # fmt: skip
    assert found["Dist"].time == pytest.approx(TIME[LATER])
    assert log.channel("RFND.Dist").time == pytest.approx(TIME[~LATER])
    names = log.contents.channels
    assert {name.split(".")[0] for name in names} == {"ATT", "RFND", "RFND/1"}
    assert not [name for name in names if name.endswith(("TimeUS", "Instance"))]


def test_metres_that_the_firmware_declares_as_centimetres(opened):
    log = flown().timed("CTUN", "f", "BAlt", 3.5).units("CTUN", "sm", "FB")
    assert opened(log.binary()).channel("BAlt").values[0] == 3.5


def test_the_integral_of_a_pid_is_no_instance(opened):
    log = opened(flown().timed("PIDR", "ff", "I,P", LATER, 2).binary())
    assert log.channel("PIDR.I").values.tolist() == LATER.tolist()


@pytest.mark.parametrize(("letter", "logged"), [("h", 1250), ("f", 12.5)])
def test_older_logs_get_the_usual_units(opened, letter, logged):
    volts = opened(flown().timed("CURR", letter, "Volt", logged).binary()).channel("CURR.Volt")
    assert (volts.unit, volts.values[0]) == ("V", 12.5)


@pytest.mark.parametrize(
    ("version", "scale", "gyro"), [("3.3", 100, False), ("3.4", 100, True), ("3.4", 1, True)]
)
def test_rates_are_in_degrees_whatever_the_firmware_logs(opened, version, scale, gyro):
    rates = np.degrees(made.body_rates(FLIGHT))
    log = flown(f"APM:Copter V{version}")
    log.timed("RATE", "ffffff", "R,P,Y,RDes,PDes,YDes", scale * rates, scale * (rates + 1))
    log = opened((log.imu() if gyro else log).binary())
    assert [loop.axis for loop in log.contents.rate_loops] == ["roll", "pitch", "yaw"]
    for loop, expected in zip(log.contents.rate_loops, rates.T, strict=True):
        assert log.channel(loop.demanded).values == pytest.approx(expected + 1, abs=1e-4)
        assert log.channel(loop.measured).unit == "°/s"


@both_forms
@pytest.mark.parametrize(
    ("clock", "start"), [("T", 9000), ("Time", 5e8), ("TimeMS", 5e8), ("Time", WEEK_MS - 3010)]
)
def test_an_old_log_is_dated_by_its_gps(opened, saved, clock, start):
    log = opened(saved(old_copter((start + 1000 * TIME.round(2)) % WEEK_MS + 0.5, clock)))
    assert log.track.time == pytest.approx(TIME, abs=1e-3)
    assert gap(log.track.rotation, FLIGHT) < 1e-6
    assert "time from the GPS records" in log.track.notes[0]
    assert log.track.position[:195] == pytest.approx(PATH[:195], abs=0.3)


def test_the_clock_runs_on_with_no_fix_and_past_a_stale_one(opened):
    ticks = 5e8 + 1000 * TIME
    ticks[50] -= 7000
    log = old_copter(ticks, "Time", [*range(50, 100, 5), *range(150, 190, 5)])
    log.one(10, "GPS", "BIddf", "Status,Time,Lat,Lng,RelAlt", 1, 123, 0.0, 0.0, 0.0)
    assert opened(log.binary()).track.time == pytest.approx(TIME, abs=2e-3)


def test_a_pause_in_an_old_log_ends_where_the_vehicle_is_armed(opened):
    times = TIME + 30 * (np.arange(COUNT) >= 104)
    log = old_copter(9000 + 1000 * times).one(103, "EV", "B", "Id", 11)
    log = opened(log.one(103, "EV", "B", "Id", 10).binary())
    assert log.track.time == pytest.approx(times, abs=2e-3)
    assert log.events("arming") == [(4.12, "Disarmed"), (34.16, "Armed")]


def test_the_week_is_not_mixed_with_time_since_boot(opened):
    log = old_copter(5e8 + 1000 * TIME, "TimeMS")
    log = opened(log.each("IMU", "If", "TimeMS,GyrX", 9000 + 1000 * TIME, 0).binary())
    assert log.channel("IMU.GyrX").time == pytest.approx(TIME, abs=STEP)
    assert log.channel("GPS.Lat").time == pytest.approx(TIME[::5], abs=STEP)


def test_with_no_time_at_all_everything_is_counted_in_rows(opened):
    log = old_copter(fixed=()).one(40, "EV", "B", "Id", 10).one(70, "CTUN", "f", "BarAlt", 3.0)
    log = opened(log.binary())
    assert log.track.stamps_ns is None
    assert log.events("arming") == [(40, "Armed")] and log.channel("BarAlt").time.tolist() == [70]


@both_forms
def test_sticks_are_a_setpoint_only_where_they_are_angles(opened, saved):
    log = old_copter()
    for row, mode in ((9, 0), (49, 1), (99, 5), (149, 2)):  # Stabilize, Acro, Loiter, Alt Hold
        log.one(row, "MODE", "M", "Mode", mode)
    for row in range(100, 150):
        log.one(row, "NTUN", "ff", "DRol,DPit", 7.0, -8.0)
    log = opened(saved(log))
    expected, rows = np.add(rpy(FLIGHT), (1, 2, 3)), np.r_[10:50, 100:COUNT]
    expected[100:150, :2] = 7, -8
    name = log.contents.setpoints["ATT"]
    assert log.times_of(name) == pytest.approx(TIME[rows], abs=1e-3)
    assert gap(log.file.track(name).rotation, made.from_angles(expected[rows, ::-1])) < 1e-6


@both_forms
def test_events_are_told_in_words_and_once(opened, saved):
    log = flown().says("Crash: Disarming: AngErr=60>30", 175)
    for row, mode in ((0, 5), (25, 5), (50, 1), (75, 99)):
        log.told(row, "MODE", "M", "Mode", mode)
    for row, number in ((25, 10), (50, 28), (50, 16), (100, 51), (150, 18), (175, 11)):
        log.told(row, "EV", "B", "Id", number)
    for row, *error in ((25, 5, 1), (50, 5, 0), (75, 10, 0), (100, 9, 3), (150, 12, 1)):
        log.told(row, "ERR", "BB", "Subsys,ECode", *error)
    log = opened(saved(log.told(25, "ARM", "B", "ArmState", 1)))
    assert log.events("mode") == [(0, "Loiter"), (2, "Acro"), (3, "Mode 99")]
    assert log.events("arming") == [(1, "Armed"), (7, "Disarmed")]
    assert log.events("takeoff", "landing") == [(2, "Takeoff"), (6, "Landed")]
    assert log.events("message")[1:] == [(2, "Radio failsafe: resolved"), (4, "Parachute released")]
    assert log.events("error") == [
        (1, "Radio failsafe: triggered"),
        (3, "Flight mode: could not enter Stabilize"),
        (4, "Fence failsafe: altitude and circle breached"),
        (6, "Crash check: crash detected"),
        (7, "Crash: Disarming: AngErr=60>30"),
    ]


def test_each_flight_of_an_old_copter_has_one_takeoff(opened):
    log = old_copter()
    for row, number in enumerate((28, 10, 16, 11, 10, 28, 16, 18)):
        log.one(10 * row, "EV", "B", "Id", number)
    told = [text for _, text in opened(log.binary()).events("arming", "takeoff", "landing")]
    assert told == ["Armed", "Takeoff", "Disarmed", "Armed", "Takeoff", "Landed"]


def test_a_text_log_spells_its_modes_its_own_way(opened):
    log = flown().told(0, "MODE", "M", "Mode", "ALT_HOLD").told(25, "MODE", "M", "Mode", "AltHold")
    log = opened(log.told(50, "MODE", "M", "Mode", "6").text())
    assert log.events("mode") == [(0, "Alt Hold"), (2, "RTL")]
    assert "MODE.Mode" not in log.contents.channels


@pytest.mark.parametrize("firmware", ["Copter", "Plane", "Rover", "Sub", "Tracker"])
def test_modes_are_numbered_as_mavlink_defines_them(firmware):
    ours = {"FLYBYWIREA": "FBWA", "FLYBYWIREB": "FBWB", "INITIALIZING": "INITIALISING"}
    ours["LOITERALTQLAND"] = "LOITERTOQLAND"
    for number, entry in list(dialect.enums[f"{firmware.upper()}_MODE"].items())[:-1]:
        name = entry.name.partition("_MODE_")[2].replace("_", "")
        assert mode_name(firmware, number).replace(" ", "").upper() == ours.get(name, name)


def test_a_planes_own_state(opened):
    log = opened(flown(PLANE).timed("STAT", "BB", "isFlying,Armed", LATER, 1).binary())
    assert log.events("arming", "takeoff", "landing") == [(0, "Armed"), (4.8, "Takeoff")]
    assert {"Manual", "Acro", "Stabilize"} <= log.contents.unheld_modes


@pytest.mark.parametrize(
    ("version", "options", "held"), [("4.5", 0, True), ("4.5", 2, False), ("3.1.5", 0, False)]
)
def test_a_copters_acro_holds_an_attitude_unless_it_logs_sticks(opened, version, options, held):
    log = opened(flown(f"ArduCopter V{version}", ACRO_OPTIONS=options).binary())
    assert ("Acro" not in log.contents.unheld_modes) == held


def functions(*numbers):
    return {f"SERVO{at}_FUNCTION": number for at, number in enumerate(numbers, 1)}


SPAN = {"MOT_PWM_MIN": 1100, "MOT_PWM_MAX": 1900, "MOT_SPIN_MIN": 0.15, "MOT_SPIN_MAX": 0.95}
OLD = {"RC3_MIN": 1000, "RC3_MAX": 1900, "THR_MIN": 130}
VTOL = {"Q_ENABLE": 1, "Q_FRAME_CLASS": 7, "SERVO1_MIN": 1000, "SERVO1_MAX": 2000, "THR_MAX": 75}
VTOL |= {f"Q_M_{name[4:]}": value for name, value in SPAN.items()}


@pytest.mark.parametrize(
    ("banner", "parameters", "vehicle", "motors"),
    [
        (COPTER, {"FRAME_CLASS": 1, **SPAN, **functions(34, 51, 33)}, "quadcopter",
         [("motor 1", 3, 1220, 1860), ("motor 2", 1, 1220, 1860)]),
        (COPTER, {"FRAME_CLASS": 7, **SPAN, "MOT_PWM_TYPE": 6, **functions(39, 36)}, "tricopter",
         [("motor 4", 2, 1150, 1950)]),
        (COPTER, {"FRAME_CLASS": 6, **SPAN, **functions(33, 34, 35)}, "helicopter", []),
        (COPTER, {"FRAME_CLASS": 2}, "hexacopter", []),
        ("APM:Copter V3.3", {**OLD, "MOT_THST_MAX": 0.94}, "tricopter",
         [(f"motor {n}", n, 1117, 1853) for n in (1, 2, 4)]),
        (PLANE, {**VTOL, **functions(70, 33, 39)}, "VTOL plane",
         [("motor 1", 2, 1220, 1860), ("throttle", 1, 1000, 1750)]),
        ("ArduRover V4.5.7", {"FRAME_CLASS": 2, **functions(70)}, "boat", []),
        ("no banner", {"TECS_CLMB_MAX": 5}, "plane", []),
        ("no banner", {}, None, []),
    ],
)  # fmt: skip
def test_the_vehicle_and_its_motors(opened, banner, parameters, vehicle, motors):
    log = flown(banner, **parameters).timed("RCOU", "HHHH", "C1,C2,C3,C4", 1000, 1000, 1500, 1000)
    contents = opened(log.binary()).contents
    assert contents.vehicle == vehicle
    assert contents.motors == [(name, f"RCOU.C{at}", *ends) for name, at, *ends in motors]


def test_which_tracks_are_estimates_and_which_are_another_body(opened):
    log = flown().xkq()
    for name in ("AHR2", "SIM", "MNT"):
        log.timed(name, "fff", "Roll,Pitch,Yaw", rpy(FLIGHT))
    contents = opened(log.binary()).contents
    assert (contents.estimates, contents.bodies) == (["ATT", "AHR2"], {"MNT": "camera"})
    assert contents.setpoints == {"ATT": "ATT setpoint"}


@pytest.mark.parametrize("source", ["POS", "POS with no home", "XKF1", "GPS", "BARO"])
def test_position_comes_from_the_best_source(opened, source):
    log, up, expected = flown(AHRS_EKF_USE=0), -PATH[:, 2], PATH.copy()
    place = made.LATITUDE, made.LONGITUDE
    log.timed("EKF1", "fff", "PN,PE,PD", 100 * PATH)  # on trial, and diverged
    log.timed("BARO", "Bf", "I,Alt", 1, 77).timed(
        "BARO", "Bf", "I,Alt", 0, up * (source in "GPS BARO")
    )
    if source.startswith("POS"):
        heights = up + 500, up + 500 * ("no home" in source), up
        log.timed("POS", "ddfff", "Lat,Lng,Alt,RelHomeAlt,RelOriginAlt", *place, *heights)
    if source == "XKF1":
        log.timed("XKF1", "Bfff", "C,PN,PE,PD", 0, np.add(PATH, (40, 50, 0)))
    log.timed(
        "GPS",
        "Bdd",
        "Status,Lat,Lng",
        1 if source == "BARO" else 3,
        place[0] * (1 + 2 * (source != "GPS")),
        place[1],
    )
    if source == "BARO":
        expected[:, :2] = np.nan
    assert opened(log.binary()).track.position == pytest.approx(expected, abs=0.01, nan_ok=True)


def test_positions_keep_to_their_own_boot(opened):
    logs = [flown().timed("BARO", "f", "Alt", height).binary() for height in (5, 9)]
    assert opened(b"".join(logs)).track.position[:, 2].tolist() == [-5] * COUNT + [-9] * COUNT


@both_forms
def test_sdlog2(opened, saved):
    log = made.sdlog2().one(0, "PARM", "Nf", "Name,Value", "MAV_TYPE", 13.0)
    log.each("STAT", "BBB", "MainState,NavState,ArmS", 2, np.where(LATER, 5, 2), 1 + LATER)
    log = opened(
        saved(log.each("LAND", "B", "Landed", ~LATER).each("LPOS", "fff", "X,Y,Z", PATH + 3))
    )
    assert log.events("mode") == [(0, "Position"), (4.8, "Return")]
    assert log.events("arming", "takeoff") == [(4.8, "Armed"), (4.8, "Takeoff")]
    assert (log.contents.vehicle, log.contents.setpoints) == ("hexacopter", {"ATT": "ATSP"})
    assert log.channel("ATT.Roll").unit == "rad"
    assert log.track.position == pytest.approx(PATH, abs=1e-4)


@needs_public
@pytest.mark.parametrize(
    ("name", "reader"),
    [
        ("ardupilot_bin/pymavlink_test.BIN", DFReader.DFReader_binary),
        ("ardupilot_log/nan.log", DFReader.DFReader_text),
    ],
)
def test_channels_and_modes_of_a_real_log_are_what_pymavlink_reads(name, reader):
    log, oracle, expected, modes = Opened(PUBLIC / name), reader(str(PUBLIC / name)), {}, []
    while (message := oracle.recv_msg()) is not None:
        for field, value in message.to_dict().items():
            expected.setdefault(f"{message.get_type()}.{field}", []).append(value)
        modes += [oracle.flightmode.upper()] * (message.get_type() == "MODE")
    oracle.close()
    assert [text.upper() for _, text in log.events("mode")] == modes
    assert len(log.contents.channels) > 100
    hundredths = ("CURR.Volt", "CURR.Curr", "CTUN.CRt", "CTUN.DCRt")
    scales = dict.fromkeys(hundredths, 0.01) | {"CURR.Vcc": 0.001}
    for each in log.contents.channels:
        values = np.multiply(expected[each], scales.get(each, 1))
        assert np.allclose(log.channel(each).values, values, equal_nan=True), each


@needs_public
@pytest.mark.parametrize("name", ["ardupilot_log/mechanical_fail.log", "ardupilot_bin/log171.bin"])
def test_in_a_real_crash_motor_2_reaches_exactly_its_limits(name):
    log = Opened(PUBLIC / name)
    motor = log.contents.motors[1]
    values = log.channel(motor.channel).values
    assert (log.contents.vehicle, motor.name) == ("quadcopter", "motor 2")
    assert values.max() == motor.highest and motor.lowest in values
