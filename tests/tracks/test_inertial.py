import json

import numpy as np
import pytest
from support.made.logs import table, wandering
from support.oracle import Reference, from_angles, gap, wxyz

from orientviz import read_log
from orientviz.document.modes.log.edits import at_position
from orientviz.document.modes.log.opening import with_log
from orientviz.document.state import Document
from orientviz.notation.forms import form_named
from orientviz.scene.modes import build_scene
from orientviz.scene.palette import LIGHT
from orientviz.tracks.findings.gyro_check import check_gyro
from orientviz.tracks.source import Inertial, Options
from orientviz.tracks.timeline import Timeline
from orientviz.tracks.track import make_track

TIME = np.arange(0, 20, 0.01)
GYRO = "gyro_x (rad/s),gyro_y (rad/s),gyro_z (rad/s)"


def body_rates(time):
    return (wandering(time - 1e-5).inv() * wandering(time + 1e-5)).as_rotvec() / 2e-5


def raw_file(folder, gyro, accel):
    (folder / "imu.csv").write_text(
        table(f"time (s),{GYRO},acc_x,acc_y,acc_z", [TIME, *gyro.T, *accel.T])
    )
    return folder / "imu.csv"


@pytest.mark.parametrize(("axes", "up"), [("flu/flu", 1), ("ned/frd", -1), ("enu/flu", 1)])
def test_a_raw_file_opens_as_tracks(tmp_path, axes, up):
    true, rates = wandering(TIME), body_rates(TIME)
    path = raw_file(tmp_path, rates, true.inv().apply([0, 0, 9.8 * up]))
    level = from_angles(true.as_euler("ZYX", degrees=True) * [0, 1, 1])
    assert (
        np.max(gap(read_log(path, track="accelerometer-tilt", axes=axes).track.rotation, level))
        < 1e-8
    )
    expected = level[0]
    for rate in (rates[:-1] + rates[1:]) / 2:
        expected = expected * Reference.from_rotvec(0.01 * rate)
    assert gap(read_log(path, axes=axes).track.rotation[-1], expected) < 1e-6


def test_the_bias_comes_from_a_still_period(tmp_path, rng):
    rates = (
        np.outer(TIME >= 5, [0, 0, 0.5])
        + np.array([0.01, -0.02, 0.015])
        + rng.normal(0, 1e-3, (len(TIME), 3))
    )
    path = raw_file(tmp_path, rates, np.tile([0, 0, 1.0], (len(TIME), 1)))
    expected = Reference.from_rotvec([0, 0, 0.5 * (TIME[-1] - 4.995)])
    track = read_log(path, track="gyroscope-unbiased").track
    assert (
        gap(track.rotation[-1], expected)
        < 0.005
        < 0.1
        < gap(read_log(path).track.rotation[-1], expected)
    )
    assert "still from 0.0 to 5.0 s" in " ".join(track.notes)


def test_the_arrows_are_the_angular_velocity_and_gravity(tmp_path):
    turning = Reference.from_rotvec(np.outer(TIME, [0.5, 0, 0]))
    path = raw_file(tmp_path, np.tile([0.5, 0, 0], (len(TIME), 1)), turning.inv().apply([0, 0, 1]))
    (stage,) = build_scene(at_position(with_log(Document(), path, Options()), 200), LIGHT).stages
    tips = {label.key: label.anchor / np.linalg.norm(label.anchor) for label in stage.labels}
    assert tips["log: angular velocity"] == pytest.approx([1, 0, 0], abs=1e-6)
    assert tips["log: gravity"] == pytest.approx([0, 0, -1], abs=1e-6)


TRUE, RATES = wandering(TIME), body_rates(TIME)
CASES = {
    "": (TRUE, RATES, "agrees"),
    "axes-swapped": (TRUE, RATES[:, [1, 2, 0]] * [1, -1, 1], "(x, y, z) to (y, −z, x)"),
    "axes-negated": (TRUE, RATES * [1, 1, -1], "(x, y, z) to (x, y, −z)"),
    "angle-units": (TRUE, np.degrees(RATES), "degrees were taken for radians"),
    "scale": (TRUE, RATES * [1, 1, 0], "0.00 times the rate about z"),
    "scale ": (TRUE, RATES / 2, "0.50 times the rate about x"),
    "world-rates": (TRUE, TRUE.apply(RATES), "world axes"),
    "inverse": (TRUE.inv(), RATES, "inverted"),
    "delay": (wandering(TIME - 0.12), RATES, "lags the gyroscope by 120 ms"),
    "angle-units axes-negated delay": (wandering(TIME + 0.5), -np.radians(RATES), "leads"),
}


def checked(cli, folder, attitude, rates):
    (folder / "a.csv").write_text(
        table(f"time (s),qw,qx,qy,qz,{GYRO}", [TIME, *wxyz(attitude).T, *rates.T])
    )
    return json.loads(cli("log", str(folder / "a.csv"), "--json")[1])


@pytest.mark.parametrize("causes", CASES)
def test_the_gyroscope_is_checked_against_the_attitude(cli, tmp_path, rng, causes):
    attitude, rates, words = CASES[causes]
    report = checked(
        cli, tmp_path, attitude, rates + rates.std() * rng.normal(0.02, 0.02, rates.shape)
    )
    assert report["gyro_check"]["causes"] == causes.split()
    assert words in report["gyro_check"]["text"]
    assert ("gyro" in [finding["kind"] for finding in report["findings"]]) == bool(causes)


def test_rest_and_nonsense_are_given_no_cause(cli, tmp_path, rng):
    still = from_angles(np.zeros((len(TIME), 3)))
    assert (
        checked(cli, tmp_path, still, rng.normal(0, 0.01, RATES.shape))["gyro_check"]["verdict"]
        == "cannot-tell"
    )
    assert checked(cli, tmp_path, wandering(TIME, 5), RATES)["gyro_check"]["verdict"] == "no-match"


def test_a_gyroscope_whose_first_stamp_is_its_latest_is_not_checked():
    stamps = np.rint(1e9 * TIME).astype(np.int64)
    track = make_track("a", stamps, wxyz(TRUE), form_named("quat:wxyz"), "flu/flu")
    broken = Inertial(np.roll(stamps, 1), RATES, None, "flu/flu")
    assert check_gyro(Timeline(track), broken).verdict == "cannot-tell"
