import numpy as np
import pytest
from scipy.spatial.transform import Rotation
from support.made import blackbox as made
from support.made.blackbox import Field, Motion, fields_of, packed, unsigned

from orientviz.tracks.recording.contents import Motor, RateLoop

MOTION = Motion(400)
COUNT = len(MOTION.seconds)
HOME = 515_000_000, -1_200_000
METRES_A_DEGREE = 111_258, 69_441  # north and east, at the home's latitude on WGS 84
GPS = {
    "Field G name": "time,GPS_numSat,GPS_coord[0],GPS_coord[1],GPS_altitude",
    "Field G encoding": "1,1,0,0,1",
    "Field G signed": "0,0,1,1,0",
    "Field G predictor": "10,0,7,7,0",
}
INAV = {"Firmware revision": "INAV 7.1.2 (0123abc) MATEKF405"}


def slow(flags, phase=0, received=1):
    return b"S" + packed([1, 7, 7, 7], [flags, phase, received, 1])


def fix(north, east, decimetres=300, satellites=9):
    offsets = (
        round(1e7 * m / each) for m, each in zip((north, east), METRES_A_DEGREE, strict=True)
    )
    return b"G" + packed([1, 1, 0, 0, 1], [0, satellites, *offsets, decimetres])


def flight(fields, after, lines=(), end=made.END):
    """`after` has the frames that follow each main frame, by its row."""
    frames = (frame + after.get(row, b"") for row, frame in enumerate(made.frames(fields)))
    return made.header(fields, {**GPS, **dict(lines)}) + b"".join(frames) + end


def constant(name, value, **options):
    return Field(name, [value] * COUNT, **options)


FIELDS = MOTION.fields(
    MOTION.gyro(),
    MOTION.accel(),
    MOTION.angles(),
    fields_of("setpoint", np.c_[MOTION.degrees_a_second, np.full(COUNT, 500)]),
    [constant("vbatLatest", 1650, first=(9, 3), later=(1, 0))],
    [Field("BaroAlt", (1000 + np.arange(COUNT)).tolist())],
    [constant("motor[0]", 900, first=(11, 1))],
    [constant(f"motor[{at}]", 900 + at, first=(5, 0)) for at in (1, 2, 3)],
)
AFTER = {
    0: slow(1) + b"H" + packed([0, 0], HOME) + fix(500, 500, satellites=3),
    50: fix(0, 0),
    100: slow(0b11) + fix(10, -5),
    150: slow(0b11 | 1 << 19),
    250: slow(0b11, phase=1, received=0),
    300: slow(0b10000011, phase=6, received=0),
    399: b"E\x0f" + unsigned(5),
}
FLIGHT = flight(FIELDS, AFTER)


def test_channels_are_scaled_where_that_is_certain(opened):
    log = opened(FLIGHT)
    rate = log.channel("gyroADC[1]")
    assert rate.time == pytest.approx(MOTION.seconds)
    assert rate.values == pytest.approx(MOTION.degrees_a_second[:, 1], abs=0.5)
    firsts = {
        "setpoint[3]": ("", 500),
        "vbatLatest": ("V", 16.5),
        "BaroAlt": ("m", 10),
        "motor[3]": ("", 903),
        "GPS_altitude": ("m", 30),
        "flightModeFlags": ("", 1),
    }
    for name, (unit, value) in firsts.items():
        assert (log.channel(name).unit, log.channel(name).values[0]) == (unit, pytest.approx(value))
    assert np.linalg.norm(
        [log.channel(f"accSmooth[{at}]").values[9] for at in range(3)]
    ) == pytest.approx(1, abs=1e-3)
    latitude = log.channel("GPS_coord[0]")
    assert (latitude.time[1], latitude.values[1]) == pytest.approx((MOTION.seconds[50], 51.5))
    old = opened(flight(FIELDS, AFTER, {"Firmware revision": "0123abc"})).channel("vbatLatest")
    assert (old.unit, old.values[0]) == ("", 1650)


def test_high_resolution_scales_both_rates(opened):
    log = opened(flight(FIELDS, {}, {"blackbox_high_resolution": 1}))
    assert log.contents.rate_loops[2] == RateLoop("yaw", "setpoint[2]", "gyroADC[2]")
    for name in log.contents.rate_loops[2][1:]:
        assert log.channel(name).unit == "°/s"
        assert log.channel(name).values == pytest.approx(
            MOTION.degrees_a_second[:, 2] / 10, abs=0.05
        )


def test_events_and_the_vehicle(opened):
    log = opened(FLIGHT)
    assert log.told("mode") == [(0, "Acro"), (0.4, "Angle"), (1.2, "GPS Rescue")]
    assert log.told("arming") == [(0, "Armed"), (1.6, "Disarmed")]
    assert log.told("error") == [
        (1, "Failsafe: signal lost"),
        (1, "Radio signal lost"),
        (1.2, "Failsafe: GPS Rescue"),
        (1.6, "Disarmed by crash protection"),
    ]
    assert log.contents.vehicle == "quadcopter"
    assert log.contents.motors[3] == Motor("motor 4", "motor[3]", 158, 2047)


@pytest.mark.parametrize(
    ("firmware", "mode"),
    [("Betaflight 3.5.7", "GPS Rescue"), ("Betaflight 4.5.1", "Acro"), ("INAV 7.1.2", "Manual")],
)
def test_a_switch_is_read_by_the_firmware_and_its_version(opened, firmware, mode):
    log = opened(flight(FIELDS, {0: slow(1 | 1 << 10)}, {"Firmware revision": f"{firmware} (0)"}))
    assert log.told("mode") == [(0, mode)]


def test_inav_logs_its_active_modes_its_platform_and_why_it_disarmed(opened):
    lines = {
        **INAV,
        "Field S name": "flightModeFlags,activeFlightModeFlags,stateFlags",
        "Field S encoding": "1,1,1",
    }
    after = {0: b"S" + packed([1, 1, 1], [0b11, 0b11001, 1 << 17])}
    log = opened(flight(FIELDS, after, lines, b"E\xffEnd of log (disarm reason:6)\0"))
    assert log.told("mode", "error") == [(0, "Return to Home"), (1.6, "Disarmed by failsafe")]
    assert log.contents.vehicle == "plane"


def test_each_flight_is_a_recording_with_its_own_clock(opened):
    later = Motion(200, start=90_000_000)
    second = flight(later.fields(later.gyro(), later.angles()), {25: slow(0b101)})
    log = opened(FLIGHT + second, "flight-2")
    assert log.told("mode") == [(0.1, "Horizon")]
    assert log.channel("gyroADC[0]").time == pytest.approx(later.seconds)
    assert "BaroAlt" not in log.contents.channels
    assert "BaroAlt" in log.file.recording(log.file.track("flight-1")).contents.channels


def test_the_position_is_from_the_first_good_fix_and_the_barometer(opened):
    position = opened(FLIGHT).track.position
    assert position[[50, 100]] == pytest.approx(np.array([[0, 0, -0.5], [10, -5, -1]]), abs=0.02)


def test_a_field_that_cannot_be_restored_costs_only_itself(opened):
    log = opened(
        flight([*FIELDS[:-6], constant("BaroAlt", 0, first=(9, 0))], {}, {"vbatref": None})
    )
    assert len(log.track) == COUNT
    assert "BaroAlt" not in log.contents.channels


@pytest.mark.parametrize("size", [0.5, 0])
def test_an_estimates_path_is_turned_to_its_heading_or_left_out(opened, size):
    """A level craft that faces east is shaken forward and back. Its estimate faces along x."""
    motion = Motion(3000)
    east = size * np.sin(3 * motion.seconds)
    force = np.c_[-9 * east / 9.81, 0 * east, 1 + 0 * east]
    fields = motion.fields(fields_of("gyroADC", 0 * force), fields_of("accSmooth", 2048 * force))
    after = {row: fix(0, east[row]) for row in range(25, 3000, 25)}
    track = opened(flight(fields, {0: b"H" + packed([0, 0], HOME), **after})).track
    if not size:
        assert np.isnan(track.position[:, :2]).all()
        return
    nose = Rotation.from_quat(track.rotation.as_quaternion(order="xyzw")).apply([1, 0, 0])
    forward = np.einsum("ij,ij->i", track.position[:, :2], nose[:, :2])
    assert forward[500:2900] == pytest.approx(east[500:2900] - east[25], abs=0.06)


def test_damage_stops_nothing_beside_the_attitude(survives_damage):
    survives_damage(FLIGHT, 12)
