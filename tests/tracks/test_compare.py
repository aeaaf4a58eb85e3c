import json
import re

import numpy as np
import pytest
from support.driving import choose
from support.made.logs import table, wandering
from support.oracle import Reference, from_angles, wxyz

from orientviz.document.files.scene_file import scene_in
from orientviz.document.files.scene_json import scene_text
from orientviz.document.modes.log.opening import with_its_log
from orientviz.document.modes.log.state import log_in
from orientviz.ui import messages

RATE = 100
UPSIDE_DOWN, HEADING = Reference.from_euler("x", 180, degrees=True), from_angles([41, 0, 0])


def noisy(rotations, rng, degrees=0.05):
    return rotations * Reference.from_rotvec(
        rng.normal(0, degrees, (len(rotations), 3)), degrees=True
    )


@pytest.fixture
def compare(cli, tmp_path):
    def run(first, other, *options):
        paths = [tmp_path / "a.csv", tmp_path / "b.csv"]
        for path, (time, values, *header) in zip(paths, (first, other), strict=True):
            columns = wxyz(values) if isinstance(values, Reference) else values
            path.write_text(table("time (s)," + (header or ["qw,qx,qy,qz"])[0], [time, *columns.T]))
        status, out, notes = cli("compare", *map(str, paths), "--json", *options)
        assert status == 0, notes
        return json.loads(out)

    return run


def degrees_off(wxyz, expected):
    return np.degrees((Reference.from_quat(wxyz, scalar_first=True).inv() * expected).magnitude())


TIME, SLOWER = np.arange(0, 40, 1 / RATE), np.arange(0, 37, 1 / 33)
FIRST = TIME, wandering(TIME)


def test_a_late_remounted_copy_is_told_in_words(compare, rng):
    found = compare(
        FIRST, (SLOWER + 500, noisy(HEADING * wandering(SLOWER - 0.37) * UPSIDE_DOWN, rng))
    )
    assert found["time_offset_s"] == pytest.approx(0.37, abs=1e-3)
    assert degrees_off(found["mounting_wxyz"], UPSIDE_DOWN) < 0.02
    assert degrees_off(found["world_wxyz"], HEADING) < 0.02
    assert (found["causes"], found["heading_drift_deg_per_min"]) == ([], 0)
    assert found["rms_after_deg"] == pytest.approx(0.05 * np.sqrt(3), rel=0.1)
    assert found["rms_before_deg"] > 150
    for words in (
        "lags by 0.370 s",
        "mounted upside down",
        "FLU to FRD",
        "heading is 41° off, to the left",
    ):
        assert words in found["text"]


@pytest.mark.parametrize("seed", range(4))
def test_any_offset_world_and_mounting(compare, seed):
    rng = np.random.default_rng(seed)
    (world, mounting), offset = Reference.random(2, rng=rng), rng.uniform(-12, 12)
    found = compare(
        (TIME, wandering(TIME, seed)),
        (SLOWER, noisy(world * wandering(SLOWER - offset, seed) * mounting, rng)),
    )
    assert found["time_offset_s"] == pytest.approx(offset, abs=2e-3)
    assert degrees_off(found["mounting_wxyz"], mounting) < 0.05
    assert degrees_off(found["world_wxyz"], world) < 0.05
    assert found["causes"] == []


LATE = wandering(SLOWER - 0.2)
ANGLES = "yaw (deg),pitch (deg),roll (deg)"
MISTAKES = {
    "quaternion-order": (LATE.as_quat(),),
    "inverse": (LATE.inv(),),
    "angle-units": (LATE.as_euler("ZYX"), ANGLES),
    "angle-units ": (LATE.as_euler("ZYX", degrees=True), ANGLES.replace("deg", "rad")),
    "body-vs-space": (LATE.as_euler("zyx", degrees=True), ANGLES),
    "axis-sequence": (LATE.as_euler("ZXY", degrees=True), ANGLES),
}


@pytest.mark.parametrize("cause", MISTAKES)
def test_a_mistaken_convention_is_named(compare, cause):
    found = compare(FIRST, (SLOWER, *MISTAKES[cause]))
    assert found["causes"] == [cause.strip()]
    assert found["time_offset_s"] == pytest.approx(0.2, abs=1e-3)
    assert degrees_off(found["mounting_wxyz"], Reference.identity()) < 0.02
    assert "second log's numbers" in found["text"]


def test_a_mistake_in_the_first_log(compare):
    found = compare((SLOWER, *MISTAKES["angle-units"]), FIRST)
    assert "first log's numbers are in radians" in found["text"]
    assert "leads by 0.200 s" in found["text"]


def test_ned_against_enu_and_a_drifting_heading(compare):
    to_enu = Reference.from_matrix([[0, 1, 0], [1, 0, 0], [0, 0, -1]])
    drift = Reference.from_euler("z", (TIME[:, None] - 20) * 3 / 60, degrees=True)
    found = compare(FIRST, (TIME, drift * to_enu * FIRST[1] * UPSIDE_DOWN))
    assert "ENU" in found["text"]
    assert "heading is" not in found["text"]
    assert found["heading_drift_deg_per_min"] == pytest.approx(3, abs=0.01)
    assert "to the left" in found["text"]


def about_z(degrees):
    return Reference.from_euler("z", np.asarray(degrees)[:, None], degrees=True)


UNTOLD = {
    "rest": (lambda t: about_z(0 * t), "at-rest", None),
    "one axis": (lambda t: about_z(40 * np.sin(t) + 25 * np.sin(0.37 * t**1.2)), "partial", 0.37),
    "steady spin": (lambda t: about_z(25 * t), "partial", None),
    "repeating": (lambda t: from_angles(np.sin(np.outer(t, [1, 2, 3])) * 30), "partial", None),
}


@pytest.mark.parametrize("name", UNTOLD)
def test_motion_that_cannot_tell_gives_no_number(compare, rng, name):
    motion, verdict, offset = UNTOLD[name]
    other = noisy(HEADING * motion(SLOWER + 5 - 0.37) * UPSIDE_DOWN, rng)
    found = compare((TIME, noisy(motion(TIME + 5), rng)), (SLOWER, other))
    assert (found["verdict"], found["mounting_wxyz"], found["world_wxyz"]) == (verdict, None, None)
    assert found["time_offset_s"] == pytest.approx(offset, abs=3e-3)
    assert "cannot tell" in found["text"]


@pytest.mark.parametrize("other", [wandering(SLOWER, 1), wandering(SLOWER, 2), about_z(0 * SLOWER)])
def test_unrelated_tracks_do_not_match(compare, other):
    found = compare(FIRST, (SLOWER, other))
    assert (found["verdict"], found["time_offset_s"], found["rms_after_deg"]) == (
        "no-match",
        None,
        None,
    )


def test_the_window_shows_before_and_after(window, qtbot, tmp_path, compare, dialogs, monkeypatch):
    compare(FIRST, (SLOWER, HEADING * wandering(SLOWER - 0.37) * UPSIDE_DOWN))
    monkeypatch.setattr(messages, "path_to_open", lambda *_: tmp_path / "b.csv")

    def error_after(act):
        act()
        qtbot.waitUntil(lambda: not window.logs.background.busy, timeout=30_000)
        data = log_in(window.model.document).data
        return data.second and np.nanmedian(data.errors()[3])

    error_after(lambda: window.files.open(tmp_path / "a.csv"))
    controls = window.workspace.controls["log"]
    assert error_after(window.logs.compare_with_file) < 0.05
    assert "upside down" in controls.findings.item(0).text()
    saved = scene_in(scene_text(window.model.document, folder=tmp_path).encode(), tmp_path)
    assert np.nanmedian(log_in(with_its_log(saved)).data.errors()[3]) < 0.05
    assert error_after(lambda: choose(controls.track_bar.stage, "before the fit")) > 150


@pytest.mark.parametrize("seed", range(3))
def test_a_wandering_error_is_not_taken_for_a_mounting(compare, seed):
    gentle = Reference.from_rotvec(wandering(TIME / 2).as_euler("XYZ") / 8)
    error = Reference.from_rotvec(wandering(TIME / 3, seed + 7).as_euler("ZYX") / 90)
    text = compare((TIME, gentle), (TIME, gentle * error))["text"]
    assert not re.search("mounted|lags|leads|tilted", text)


def test_a_shared_clock_and_a_later_start(compare):
    found = compare(FIRST, (SLOWER + 2, wandering(SLOWER + 2 - 0.1)))
    assert (found["time_offset_s"], found["clock_offset_s"]) == pytest.approx((-1.9, 0.1), abs=1e-3)
    assert "b.csv lags by 0.100 s" in found["text"]
    assert "only assumed that they count from one moment" in found["text"]
