"""Streams are written from a motion made with SciPy, and must be read back as that motion."""

from functools import cache, reduce
from operator import xor

import numpy as np
import pytest
from scipy.spatial.transform import Rotation as Reference
from support.oracle import cases

from orientviz import OrientvizError, parse
from orientviz.notation.forms import form_named
from orientviz.tracks.live.text import TextReader

HZ, COUNT = 50, 80
TIME = np.arange(COUNT) / HZ
ANGLES = [60, 10, 20] + np.sin(np.outer(TIME, [3, 4, 5])) * [20, 15, 25]
MOTION = Reference.from_euler("ZYX", ANGLES, degrees=True)
UP = MOTION.inv().apply([0, 0, 1])
RATES = np.vstack([np.zeros(3), (MOTION[:-1].inv() * MOTION[1:]).as_rotvec() * HZ])
FIELD = MOTION.inv().apply([0, 20, -40])
LABELLED = "Roll: {r:.2f} Pitch: {p:.2f} Yaw: {y:.2f}"
RAW = "ax:{a[0]:.3f} ay:{a[1]:.3f} az:{a[2]:.3f} gx:{dps[0]:.2f} gy:{dps[1]:.2f} gz:{dps[2]:.2f}"


@cache
def _written(template):
    return [
        template.format(
            y=yaw, p=pitch, r=roll, rad=np.radians(ANGLES[n]), q=MOTION[n].as_quat(), n=n,
            ms=5000 + 20 * n, s=TIME[n], a=UP[n], g=RATES[n], dps=np.degrees(RATES[n]), m=FIELD[n],
            counts=np.rint([*UP[n] * 16384, *np.degrees(RATES[n]) * 131]).astype(int),
        )
        for n, (yaw, pitch, roll) in enumerate(ANGLES)
    ]  # fmt: skip


def written(template):
    """One text for each sample."""
    return list(_written(template))


def sentence(body):
    return f"${body}*{reduce(xor, body.encode()):02X}"


class Fed:
    """All at once, or one text at a time at `hz`."""

    def __init__(self, texts, form=None, rate=None, *, hz=None, ends=True):
        self.reader = TextReader(form and form_named(form), rate)
        pieces = [text.encode() if isinstance(text, str) else text for text in texts]
        pieces = pieces if hz else [b"\n".join(pieces)]
        batches = [
            self.reader.read(piece.splitlines(), n / (hz or 1)) for n, piece in enumerate(pieces)
        ]
        batches.append(self.reader.flush() if ends else self.reader.read([], 1000))
        batches = [each for each in batches if len(each.wxyz)]
        self.wxyz = np.concatenate([np.empty((0, 4)), *(each.wxyz for each in batches)])
        timed = batches and all(each.times is not None for each in batches)
        self.times = np.concatenate([each.times for each in batches]) if timed else None
        self.notes = "; ".join(self.reader.notes)

    @property
    def rotation(self):
        return Reference.from_quat(self.wxyz[:, [1, 2, 3, 0]])

    def off(self, motion=MOTION):
        """The worst error, in degrees."""
        assert len(self.wxyz) == (1 if motion.single else len(motion)), self.reader.complaint
        return np.degrees(np.max((self.rotation.inv() * motion).magnitude()))


@pytest.mark.parametrize("repeats", [1, 50])
@pytest.mark.parametrize("case", cases("streams"), ids=lambda case: case["name"])
def test_the_shared_cases(case, repeats):
    options = dict(zip(case["args"][::2], case["args"][1::2], strict=True))
    rate = float(options.get("--rate", 0)) or None
    fed = Fed([case["lines"] * repeats], options.get("--from"), rate)
    assert fed.off(Reference.from_quat([np.roll(case["wxyz"], -1)] * repeats)) < 0.05
    assert fed.reader.fused == case.get("fused", False)


@pytest.mark.parametrize(
    ("banner", "template"),
    [
        ("Starting\nOffsets: -2248, -711, 1226", "#YPR={y:.2f},{p:.2f},{r:.2f}"),
        ("", "Yaw, Pitch, Roll: {y:.2f}, {p:.2f}, {r:.2f}\nrate = 50.1 Hz"),
        ("n,state,roll,spare,pitch,yaw,remark", "{n},OK,{r:.2f},,{p:.2f},{y:.2f},fine"),
        ("", "R={r:.2f},P={p:.2f},Y={y:.2f}"),
        ("", ">roll:{r:.2f}\n>pitch:{p:.2f}\n>yaw:{y:.2f}"),
        ("", "RPY (rad): {rad[2]:.4f} {rad[1]:.4f} {rad[0]:.4f}"),
        ("", "\x1b[32mroll {rad[2]:8.4f} pitch {rad[1]:8.4f} yaw {rad[0]:8.4f} rad\x1b[0m"),
        ("", "Target roll:0.00 pitch:5.00 yaw:90.00\n" + LABELLED),
        ("", "id:1 " + LABELLED + "\nid:2 Roll: {p:.2f} Pitch: {r:.2f} Yaw: -{y:.2f}"),
        ("", '{{"type":"att","q":{{"x":{q[0]},"y":{q[1]},"z":{q[2]},"w":{q[3]}}},"id":null}}'),
        ("", "Rotation Vector - r: {q[3]:.4f} i: {q[0]:.4f} j: {q[1]:.4f} k: {q[2]:.4f}"),
        ("", "{q[3]:.4f} {q[0]:+.4f}i {q[1]:+.4f}j {q[2]:+.4f}k"),
        ("", "pos:\nx: 1\ny: 2\nz: 3\norientation:\nx: {q[0]}\ny: {q[1]}\nz: {q[2]}\nw: {q[3]}"),
        ("Output in form i, j, k, real, accuracy", "{q[0]},{q[1]},{q[2]},{q[3]},0.09,"),
        ("", "Quat: {q[0]} {q[1]} {q[2]} {q[3]}\nAccel: {a[0]:.2f} {a[1]:.2f} {a[2]:.2f}"),
        ("Orientation Sensor Test\nSensor: BNO055", "X: {y:.3f}\tY: {p:.3f}\tZ: {r:.3f}"),
    ],
)  # fmt: skip
def test_lines_that_explain_themselves(banner, template):
    motion = Reference.from_euler("ZYX", -ANGLES, degrees=True) if "BNO" in banner else MOTION
    hz = HZ if banner else None
    assert Fed([banner, *written(template)[:24]], hz=hz).off(motion[:24]) < 0.02


def test_decimal_commas_and_an_old_degree_sign():
    lines = written("Roll: {r:.2f}°; Pitch: {p:.2f}°; Yaw: {y:.2f}°")
    assert Fed([each.replace(".", ",").encode("latin-1") for each in lines]).off() < 0.02


def test_nmea_takes_its_heading_from_a_compass_and_minds_checksums():
    bodies = written("HEHDT,{y:.2f},T|IIXDR,A,{p:.2f},D,PTCH,A,{r:.2f},D,ROLL")
    lines = ["\n".join(map(sentence, each.split("|"))) for each in bodies]
    lines[40] = lines[40].replace("XDR,A,", "XDR,A,1")
    fed = Fed(lines)
    assert fed.off(MOTION[np.arange(COUNT) != 40]) < 0.02
    assert (fed.reader.axes, fed.reader.unreadable) == ("ned/frd", 1)


@pytest.mark.parametrize(
    ("banner", "template", "form"),
    [
        ("", "I ({ms}) imu: " + LABELLED, None),
        ("", "12:00:{s:06.3f} -> " + LABELLED, None),
        ("time_us,roll,pitch,yaw", "{ms}000,{r:.2f},{p:.2f},{y:.2f}", None),
        ("", "{ms}\t3\t{y:.2f}\t{p:.2f}\t{r:.2f}", "euler:zyx:body"),
        ("", "{ms},{q[0]:.4f},{q[1]:.4f},{q[2]:.4f},{q[3]:.4f}", "quat:xyzw"),
    ],
)
def test_a_time_in_the_line_is_used(banner, template, form):
    fed = Fed([banner, *written(template)], form)
    assert fed.off() < 0.02
    assert fed.times == pytest.approx(TIME)


def test_a_clock_that_restarts_or_is_garbled_runs_on():
    lines = written("t_ms={ms} " + LABELLED)
    lines[30] = lines[30].replace("=5600", "=560")
    lines[60:] = (each.replace("t_ms=6", "t_ms=") for each in lines[60:])
    assert Fed(lines).times == pytest.approx(TIME)


def test_a_rate_times_lines_that_have_no_time_and_says_so_if_they_have():
    assert Fed(written(LABELLED), rate=10).times == pytest.approx(TIME * 5)
    fed = Fed(written("t_ms={ms} " + LABELLED), rate=10)
    assert fed.times == pytest.approx(TIME)
    assert "10 Hz is not used" in fed.notes
    with pytest.raises(OrientvizError, match="more than 0"):
        TextReader(None, 0)


@pytest.mark.parametrize(
    ("template", "told"),
    [
        ("roll={rad[2]:.3f} pitch={rad[1]:.3f} yaw={rad[0]:.3f}", "degrees or in radians"),
        ("Roll: 0.00 Pitch: 0.00 Yaw: 0.00", "degrees or in radians"),
        ("{y:.2f},{p:.2f},{r:.2f}", "euler:zyx:body"),
        ("Q:{q[3]:.4f},{q[0]:.4f},{q[1]:.4f},{q[2]:.4f}", "quat:wxyz or quat:xyzw"),
        ("X: {y:.2f} Y: {p:.2f} Z: {r:.2f}", "--from"),
        (RAW, "--rate"),
    ],
)
def test_what_the_text_cannot_tell_is_asked(template, told):
    fed = Fed(written(template), ends="ax" in template)
    assert (len(fed.wxyz), fed.reader.asks, fed.notes) == (0, True, "")
    assert told in fed.reader.complaint


@pytest.mark.parametrize("form", [None, "quat:wxyz"])
@pytest.mark.parametrize("line", ["Calibration: 3, 3, 3, 3", "Calibration: 0, 1, 0, 0"])
def test_a_calibration_is_never_a_quaternion(line, form):
    fed = Fed([line] * 30, form)
    assert (len(fed.wxyz), fed.reader.unreadable) == (0, 30)
    assert line in fed.reader.complaint


def test_a_header_with_a_name_too_many_names_nothing():
    assert Fed(["time,roll,pitch,yaw", *written("{s:.2f},{r:.2f},{p:.2f}")]).reader.asks


def test_three_parts_of_a_quaternion_are_not_offered_as_angles():
    fed = Fed(written("Q1:{q[0]:.3f} Q2:{q[1]:.3f} Q3:{q[2]:.3f}"))
    assert (fed.reader.asks, "three of a quaternion's four" in fed.reader.complaint) == (
        False,
        True,
    )


def test_the_senders_own_angles_are_waited_for_though_raw_readings_could_be_fused():
    assert Fed(written(RAW + "\nangle:{r:.2f} {p:.2f} {y:.2f}"), rate=10, hz=10).off() < 0.02


@pytest.mark.parametrize("turn", [180, 90])
def test_a_sketch_is_known_only_where_its_numbers_bear_that_out(turn):
    line = "Quaternion: 0.8572, 0.1069, 0.1608, 0.4774"
    fed = Fed([f"Orientation: {60 + turn}.00, 10.00, 20.00\n{line}"] * 20)
    assert (len(fed.wxyz), fed.reader.asks) == ((20, False) if turn == 180 else (0, True))


def test_small_angles_wait_for_evidence_and_keep_their_times_and_their_unit():
    yaws = [*np.linspace(0, 5, 40), *np.linspace(5, 30, 80), *[2] * 40]
    lines = [f"Roll: 1.00 Pitch: 0.50 Yaw: {yaw:.2f}" for yaw in yaws]
    fed = Fed(lines, hz=HZ, ends=False)
    assert fed.off(Reference.from_euler("ZYX", [(y, 0.5, 1) for y in yaws], degrees=True)) < 0.01
    assert np.diff(fed.times) == pytest.approx(1 / HZ)


def test_a_lost_decimal_point_is_no_evidence_of_degrees():
    lines = written("roll={rad[2]:.2f} pitch={rad[1]:.2f} yaw={rad[0]:.2f}")
    lines[10] = lines[10].replace("yaw=1.", "yaw=1")
    assert Fed(lines).reader.asks


@pytest.mark.parametrize(
    ("template", "form"), [(LABELLED, None), ("{y:.2f},{p:.2f},{r:.2f}", "euler:zyx:body")]
)
def test_damaged_lines_are_counted_and_not_drawn(template, form):
    lines = written(template)
    damaged = {
        0: lines[0][8:],
        5: lines[5][:-4],
        20: lines[20][:-1],
        30: lines[30][:9] + lines[31],
        40: lines[40].replace(".", "", 1),
        50: lines[50].replace(".", "\0", 1),
        60: lines[60][:-5] + "nan",
        70: lines[70][:-4] + "O" + lines[70][-3:],
    }
    fed = Fed([damaged.get(n, line) for n, line in enumerate(lines)], form, HZ)
    kept = np.setdiff1d(np.arange(COUNT), list(damaged))
    assert fed.off(MOTION[kept]) < 0.02
    assert fed.reader.unreadable == len(damaged)
    assert fed.times - fed.times[0] == pytest.approx(TIME[kept] - TIME[1])


def test_a_reading_of_several_lines_is_never_made_of_two():
    lines = written("Roll: {r:.2f}\nPitch: {p:.2f}\nYaw: {y:.2f}")
    lines[30] = lines[30].partition("\n")[2]
    assert Fed(lines).off(MOTION[np.arange(COUNT) != 30]) < 0.02


def test_a_banner_that_looks_like_an_attitude_gives_way():
    reader = TextReader(None, None)
    reader.read([b"Start at roll=0 pitch=0 yaw=90"], 0)
    reader.read([], 1)
    batch = reader.read([each.encode() for each in written(LABELLED)], 2)
    assert len(batch.wxyz) + len(reader.flush().wxyz) == COUNT


@pytest.mark.parametrize(
    ("form", "line"),
    [
        ("euler:zyx:body:rad", "pi/2 -pi/8 0.1"),
        ("ros:rpy", "Roll: 10° Pitch: 20° Yaw: 30°"),
        ("euler:zyx:body", "x: 10 y: 20 z: 30"),
        ("euler:zyx:body", "10deg 0.5rad 30"),
        ("quat:xyzw", "1 2 3 4"),
        ("quat:xyzw", "1.5 2.5 3.5 0 0 0.6 0.8"),
        ("matrix", "[[0, -1, 0, 5], [1, 0, 0, 6], [0, 0, 1, 7], [0, 0, 0, 1]]"),
        ("axis-angle", "0 0 2 90"),
    ],
)
def test_with_a_form_a_line_reads_as_a_paste_does(form, line):
    xyzw = parse(line, form).rotation.as_quaternion(order="xyzw")
    assert Fed([line], form, ends=False).off(Reference.from_quat(xyzw)) < 1e-6


@pytest.mark.parametrize(
    ("template", "told"),
    [
        (RAW, "gyroscope in deg/s, as the accelerometer's tilt shows"),
        ("a/g:" + "".join(f"\t{{counts[{n}]}}" for n in range(6)), "counts, 131 to 1 deg/s"),
        ("{g[0]:.3f},{g[1]:.3f},{g[2]:.3f},{a[0]:.3f},{a[1]:.3f},{a[2]:.3f}", "in rad/s"),
        (
            "Gyro X: {g[0]:.3f}, Y: {g[1]:.3f}, Z: {g[2]:.3f} rad/s\nTemperature: 26.4 degC\n"
            "Accelerometer:\n X = {a[0]:.3f}\n Y = {a[1]:.3f}\n Z = {a[2]:.3f}",
            "rad/s, as stated",
        ),
    ],
)
def test_raw_readings_are_fused_from_a_heading_of_zero(template, told):
    fed = Fed(written(template), rate=HZ)
    assert fed.off(Reference.from_euler("z", -60, degrees=True) * MOTION) < 0.3
    assert told in fed.notes
    assert (fed.reader.fused, fed.reader.axes) == (True, "flu/flu")


def test_raw_readings_that_arrive_steadily_need_no_rate():
    fed = Fed(written(RAW), hz=HZ, ends=False)
    assert fed.off(Reference.from_euler("z", -60, degrees=True) * MOTION) < 0.3


@pytest.mark.parametrize("hz", [None, HZ])
def test_a_magnetometer_gives_the_heading_from_east(hz):
    fed = Fed(written("t_ms:{ms} " + RAW + " mx:{m[0]:.2f} my:{m[1]:.2f} mz:{m[2]:.2f}"), hz=hz)
    assert fed.off() < 0.3
    assert fed.reader.axes == "enu/flu"


def test_a_gyroscope_of_unknown_unit_is_not_guessed_at():
    fed = Fed(["ax:0.00 ay:0.00 az:9.81 gx:0.00 gy:0.00 gz:2.50"] * 100, rate=100)
    assert fed.off(Reference.identity(100)) < 1e-6
    assert "not used until its unit is known" in fed.notes


def test_a_turntable_is_followed_though_its_rate_is_a_whole_number():
    reader = TextReader(None, 100)
    lines = [b"ax:0.000 ay:0.000 az:1.000 gx:0.00 gy:0.00 gz:90.00"] * 101
    wxyz = np.vstack([reader.read(lines, 0).wxyz, reader.flush().wxyz])
    assert wxyz[-1] == pytest.approx([0.5**0.5, 0, 0, 0.5**0.5], abs=0.01)
