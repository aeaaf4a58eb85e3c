"""The figures of a comparison: the clock, the span, the choice of fit, and what is left out."""

import io
import json

import numpy as np
import pytest
from support.made.logs import table, wandering
from support.oracle import Reference, from_angles, wxyz
from support.places import SHARED

from orientviz.errors import OrientvizError
from orientviz.notation.forms import form_named
from orientviz.tracks.comparison.report import compare
from orientviz.tracks.inertial import gyro_track
from orientviz.tracks.source import Inertial
from orientviz.tracks.timeline import Timeline
from orientviz.tracks.track import make_track

TIME = np.arange(0, 20, 0.05)
LATER = TIME[60:]
WORLD, MOUNTING = from_angles([4, 0, 0]), from_angles([0, 0, 25])
EPOCH = 1_700_000_000
CASES = SHARED / "cases" / "pairs.json"


def nanoseconds(seconds, zero=0):
    return np.rint(seconds * 1e9).astype(np.int64) + zero * 10**9


def timeline(seconds, rotations, zero=0, axes="ned/frd", notes=()):
    stamps = nanoseconds(seconds, zero)
    return Timeline(make_track("", stamps, wxyz(rotations), form_named("quat:wxyz"), axes, notes))


def degrees_off(ours, expected):
    found = Reference.from_quat(ours.as_quaternion(order="xyzw"))
    return np.degrees((found.inv() * expected).magnitude())


def rms(values):
    return np.sqrt(np.mean(np.square(values), axis=0))


def said(result):
    return " ".join(result.sentences)


@pytest.mark.parametrize(
    ("zeros", "one_recording", "words"),
    [
        ((0, 0), True, "clock of their one log"),
        ((EPOCH, EPOCH), False, "absolute and overlap"),
        ((0, 0), False, "only assumed that they count from one moment"),
        ((0, EPOCH), False, "only assumed that they start at one moment"),
    ],
)
def test_the_plain_error_is_on_the_clock_that_is_named(zeros, one_recording, words):
    other = WORLD * wandering(LATER) * MOUNTING
    a, b = timeline(TIME, wandering(TIME), zeros[0]), timeline(LATER, other, zeros[1])
    result = compare(a, b, align="none", one_recording=one_recording)
    times = LATER if zeros[0] == zeros[1] else LATER - LATER[0]
    turns = (other.inv() * wandering(times)).as_rotvec(degrees=True)
    sizes, error = np.linalg.norm(turns, axis=1), result.before
    assert (error.rms, error.median, error.max, error.max_at, error.count) == pytest.approx(
        (rms(sizes), np.median(sizes), sizes.max(), times[sizes.argmax()], len(times))
    )
    assert [each.rms for each in error.axes] == pytest.approx(rms(turns))
    assert [each.mean for each in error.axes] == pytest.approx(turns.mean(axis=0))
    assert words in said(result)
    assert "Nothing is removed" in said(result)


def test_the_world_frame_alone_is_scipys_mean_and_is_told_however_small(rng):
    other = from_angles([0.05, 0, 0]) * wandering(TIME) * from_angles(rng.normal(0, 0.02, (400, 3)))
    result = compare(timeline(TIME, wandering(TIME)), timeline(TIME, other), align="world")
    expected = (other * wandering(TIME).inv()).mean()
    assert degrees_off(result.removed.world, expected) < 1e-5
    assert (result.removed.delay, result.removed.mounting, result.offset) == (None, None, None)
    assert f"Removed: a world turn of {np.degrees(expected.magnitude()):.3f}°" in said(result)


@pytest.mark.parametrize("seed", range(2))
def test_either_order_gives_the_same_answer(seed):
    rng = np.random.default_rng(seed)
    (world, mounting), delay = Reference.random(2, rng=rng), rng.uniform(-1, 1)
    times = np.arange(1.01, 21, [0.05, 0.11][seed])
    noise = from_angles(rng.normal(0, 0.5, (len(times), 3)))
    a = timeline(TIME, wandering(TIME, seed))
    b = timeline(times, world * wandering(times - delay, seed) * mounting * noise)
    one, two = compare(a, b), compare(b, a)
    assert (one.verdict, two.verdict) == ("match", "match")
    assert one.clock_offset == pytest.approx(delay, abs=0.01)
    for mine, theirs in ((one.before, two.before), (one.after, two.after)):
        assert (mine.rms, mine.median, mine.max, mine.count) == pytest.approx(
            (theirs.rms, theirs.median, theirs.max, theirs.count), abs=1e-9
        )
    assert (one.offset, one.clock_offset) == pytest.approx((-two.offset, -two.clock_offset))
    assert one.world.angle_to(two.world.inverse()) < 1e-9
    assert one.mounting.angle_to(two.mounting.inverse()) < 1e-9


def test_a_tumble_is_left_out_of_the_fit_and_not_of_the_error(rng):
    tumbling = (TIME > 13) & (TIME < 19)
    spin = Reference.from_rotvec(np.outer(tumbling * (TIME - 12.9), [5, 3, 1]))
    other = WORLD * wandering(TIME - 0.2) * MOUNTING * from_angles(rng.normal(0, 0.05, (400, 3)))
    result = compare(timeline(TIME, wandering(TIME)), timeline(TIME, other * spin))
    assert result.offset == pytest.approx(0.2, abs=0.003)
    assert degrees_off(result.mounting, MOUNTING) < 0.1
    assert np.ravel(result.left_out) == pytest.approx([12.8, 18.8], abs=0.06)
    assert result.after.rms == pytest.approx(np.degrees(rms(spin[4:].magnitude())), rel=0.01)
    assert result.rms_of_the_rest < 0.1
    assert f"left out {tumbling.sum()} of the" in said(result)


def test_a_drift_that_ends_far_off_is_not_left_out():
    other = from_angles(np.outer(np.maximum(TIME - 13, 0), [2, 0, 0])) * wandering(TIME)
    result = compare(timeline(TIME, wandering(TIME)), timeline(TIME, other), align="world")
    assert result.left_out == ()
    assert degrees_off(result.world, (other * wandering(TIME).inv()).mean()) < 0.01


def test_samples_that_arrived_late_are_put_in_their_place():
    arrived = TIME.reshape(-1, 4)[:, [0, 3, 1, 2]].ravel()
    a, b = timeline(TIME, wandering(TIME)), timeline(arrived, wandering(arrived))
    result = compare(a, b, align="none")
    assert (result.before.max, result.before.count) == pytest.approx((0, len(TIME)), abs=1e-9)
    assert "out of order" in said(result)


def test_about_one_axis_the_delay_and_the_world_frame_are_still_given():
    def turning(time):
        return from_angles(wandering(time).as_euler("ZYX", degrees=True) * [1, 0, 0])

    a, b = timeline(TIME, turning(TIME)), timeline(TIME, WORLD * turning(TIME - 0.1))
    result = compare(a, b, one_recording=True)
    assert (result.verdict, result.mounting, result.removed.mounting) == ("partial", None, None)
    assert result.clock_offset == pytest.approx(0.1, abs=1e-3)
    assert degrees_off(result.removed.world, WORLD) < 0.01
    assert "is about a second axis" in said(result)


@pytest.mark.parametrize("known", [True, False])
def test_axes_that_are_known_to_differ_are_no_error(known):
    to_enu = Reference.from_matrix([[0, 1, 0], [1, 0, 0], [0, 0, -1]])
    other = to_enu * WORLD * wandering(TIME) * from_angles([0, 0, 180])
    notes = ("axes enu/flu assumed, since the file does not say",) * (not known)
    b = timeline(TIME, other, axes="enu/flu", notes=notes)
    result = compare(timeline(TIME, wandering(TIME)), b, align="world")
    written = np.degrees(rms((other.inv() * wandering(TIME)).magnitude()))
    assert (result.before.rms, result.as_written.rms) == pytest.approx(
        (4 if known else written, written)
    )
    assert ("re-expressed" if known else "compared as written") in said(result)
    assert (degrees_off(result.removed.world, WORLD) < 1e-6) == known


@pytest.mark.parametrize("gyroscope_first", [False, True])
def test_a_gyroscope_has_bias_and_drift_and_no_delay(gyroscope_first):
    time, bias = np.arange(0, 20, 0.02), np.array([1.0, -2.0, 1.5])
    true = wandering(time - 1e-5).inv() * wandering(time + 1e-5)
    rates = MOUNTING.inv().apply(true.as_rotvec() / 2e-5) + np.radians(bias)
    track = gyro_track(Inertial(nanoseconds(time), rates, None, "ned/frd"), "", unbiased=False)
    pair = timeline(time, wandering(time)), Timeline(track)
    result = compare(*pair[:: -1 if gyroscope_first else 1])
    assert result.verdict == "match"
    assert result.clock_offset == pytest.approx(0, abs=1e-3)
    assert result.removed.bias == pytest.approx(bias, abs=0.01)
    assert degrees_off(result.mounting, MOUNTING.inv() if gyroscope_first else MOUNTING) < 0.05
    assert result.after.rms < 0.1
    assert "the gyroscope drifts by" in said(result)


def test_a_table_offers_its_gyroscope_beside_its_attitude(cli, tmp_path):
    rates = (wandering(TIME - 1e-5).inv() * wandering(TIME + 1e-5)).as_rotvec() / 2e-5
    header = "time (s),qw,qx,qy,qz,gyro_x (rad/s),gyro_y (rad/s),gyro_z (rad/s)"
    columns = [TIME, *wxyz(wandering(TIME)).T, *(rates + np.radians([0, 0, 1])).T]
    (path := tmp_path / "both.csv").write_text(table(header, columns))
    found = json.loads(cli("compare", *[str(path)] * 2, "--other-track", "gyroscope", "--json")[1])
    assert (found["tracks"], found["clock"]) == (["q", "gyroscope"], "one-recording")
    assert found["removed"]["gyro_bias_deg_per_s"] == pytest.approx([0, 0, 1], abs=0.03)


def test_too_few_moments_give_the_plain_error_and_none_give_the_reason():
    a, b = timeline(TIME, wandering(TIME)), timeline(LATER, WORLD * wandering(LATER))
    result = compare(a, b, span=(5, 5.2))
    assert (result.before.rms, result.before.count, result.after) == (pytest.approx(4), 5, None)
    assert "too few moments" in said(result)
    with pytest.raises(OrientvizError, match=r"both run from 3\.00 to 19\.95 s"):
        compare(a, b, span=(0, 2))


@pytest.fixture
def files(tmp_path):
    other = from_angles(np.outer(4 + 10 * (LATER > 15), [1, 0, 0])) * wandering(LATER)
    for name, time, each in (("truth", TIME, wandering(TIME)), ("slam", LATER, other)):
        (tmp_path / f"{name}.csv").write_text(table("time (s),qw,qx,qy,qz", [time, *wxyz(each).T]))
    return str(tmp_path / "truth.csv"), str(tmp_path / "slam.csv")


def test_the_span_and_the_csv(cli, files):
    _, out, notes = cli("compare", *files, "--align=world", "--start=5", "--end=14", "-o", "-")
    rows = np.genfromtxt(io.StringIO(out), delimiter=",", names=True)
    assert rows["time"] == pytest.approx(TIME[100:281])
    assert rows["before_deg"] == pytest.approx(4, abs=1e-4)
    assert rows["after_deg"] == pytest.approx(0, abs=1e-4)
    assert "truth.csv and slam.csv differ by 4.00° RMS" in notes


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--start 9 --end 3", "must be before"),
        ("--start 50", "runs from 0 to 19.95"),
        ("--end nan", "take a time"),
        ("--json -o -", "cannot both"),
        ("--align none -o {second}", "the log itself"),
    ],
)
def test_options_that_cannot_work_are_refused(cli, files, options, words):
    status, _, told = cli("compare", *files, *(o.format(second=files[1]) for o in options.split()))
    assert (status, words in told) == (2, True)


def test_a_figure_and_its_scene_name_the_second_track(qapp, cli, files, tmp_path):
    scene, drawn = tmp_path / "s.orientviz", tmp_path / "f.svg"
    options = ["--other-file", files[1], "--align", "world", "--end", "14"]
    assert cli("figure", files[0], *options, "--plots", "euler,error", "-o", str(scene))[0] == 0
    assert cli("figure", str(scene), "-o", str(drawn))[0] == 0
    picture = drawn.read_text().partition("</metadata>")[2]
    for words in ("truth.csv", "slam.csv (fitted)", "removed: world turn", "total: RMS 0.000"):
        assert words in picture
    assert "--other-file" in cli("figure", files[0], "--align", "none", "-o", str(drawn))[2]


def test_the_window_compares_the_span_shown(window, qtbot, files, dialogs, tmp_path):
    def choose(text):
        menu = window.workspace.controls["log"].track_bar.compare_button.menu()
        menu.aboutToShow.emit()
        next(each for each in menu.actions() if each.text().startswith(text)).trigger()
        qtbot.waitUntil(lambda: not window.logs.background.busy)
        return window.workspace.controls["log"].findings.item(0).text()

    window.files.open(tmp_path / "truth.csv")
    qtbot.waitUntil(lambda: not window.logs.background.busy)
    window.model.look(span=(16, 19))
    dialogs.path = tmp_path / "slam.csv"
    choose("Fit nothing")
    assert "differ by 14.0° RMS" in choose("With another file")
    assert "Removed: a world turn of 14.0° about z" in choose("Fit the world frame alone")
    dialogs.path = tmp_path / "error.csv"
    choose("Export the error")
    rows = np.genfromtxt(dialogs.path, delimiter=",", names=True)
    assert (rows["time"][0], rows["time"][-1], *set(rows["before_deg"].round(4))) == (16, 19, 14)


@pytest.mark.skipif(not CASES.exists(), reason="needs the public logs")
@pytest.mark.parametrize(
    "case", json.loads(CASES.read_text()) if CASES.exists() else [], ids=lambda case: case["name"]
)
def test_real_pairs(cli, case):
    bounds = {key: value for key, value in case.items() if key.endswith(("_deg", "_s"))}
    quick = ["--align", "none"] * (set(bounds) == {"rms_before_deg"})
    paths = (str(SHARED / each) for each in case["files"])
    found = json.loads(cli("compare", *paths, *case["args"], *quick, "--json")[1])
    for key, (low, high) in bounds.items():
        assert low <= found[key] <= high, key
