"""What a log gives the picture at its cursor: the trail and the path."""

import json
from dataclasses import replace

import numpy as np
import pytest
import shapely
from support.oracle import Reference
from support.paths import flight, helix, seen_by

from orientviz.document.files.scene_file import scene_in
from orientviz.document.files.scene_json import scene_text
from orientviz.document.modes.log.edits import at_position
from orientviz.document.modes.log.path.route import has_path, passage_at
from orientviz.document.modes.log.state import PATH_CAMERAS, log_data, moment_in
from orientviz.errors import OrientvizError
from orientviz.rotation import Rotation
from orientviz.tracks.timeline import Timeline
from orientviz.tracks.track import Track


def timeline_of(seconds, places, angles=None):
    angles = np.zeros((len(seconds), 3)) if angles is None else angles
    xyzw = Reference.from_euler("ZYX", angles, degrees=True).as_quat()
    rotation, stamps = Rotation.from_quaternion(xyzw, order="xyzw"), (seconds * 1e9).astype(int)
    return Timeline(Track("pose", rotation, stamps, "quat:xyzw", "ned/frd", position=places))


def yawing(folder, seconds, yaw):
    flat = np.zeros((len(yaw), 3))
    return flight(folder, seconds, flat, np.column_stack([yaw, flat[:, 1:]]))


@pytest.mark.parametrize(("count", "degrees_each"), [(4, 100), (3000, 70), (3000, 0.01)])
def test_the_trail_keeps_to_the_sphere(tmp_path, count, degrees_each):
    document = yawing(tmp_path, np.arange(count) / 50, degrees_each * np.arange(count))
    trail = np.array(moment_in(at_position(document, count - 1.5)).trail)
    assert 10 < len(trail) <= 1000
    assert np.linalg.norm(trail[1:] + trail[:-1], axis=1).min() / 2 > 0.999
    yaw = np.radians(degrees_each * (count - 1.5))
    assert trail[-1] == pytest.approx([np.cos(yaw), np.sin(yaw), 0], abs=1e-3)


@pytest.mark.parametrize(("position", "gaps"), [(499.5, 0), (500, 1), (520.3, 1)])
def test_the_trail_does_not_bridge_a_gap(tmp_path, position, gaps):
    later = np.arange(1000) >= 500
    document = yawing(
        tmp_path, np.arange(1000) / 50 + 0.5 * later, np.arange(1000) / 9 + 90 * later
    )
    moment = moment_in(at_position(document, position))
    leaps = np.linalg.norm(np.diff(moment.trail, axis=0), axis=1) > 0.06
    assert tuple(np.flatnonzero(leaps)) == moment.trail_gaps
    assert len(moment.trail_gaps) == gaps


def test_only_a_level_position_that_changes_makes_a_path():
    seconds, places, _ = helix()
    assert has_path(timeline_of(seconds, places))
    assert not has_path(timeline_of(seconds, None))
    for scale in ((np.nan, np.nan, 1), (0, 0, 1), (1, np.nan, 1), (0, 0, 0)):
        assert passage_at(timeline_of(seconds, places * scale), 10, "top") is None
    flat = passage_at(timeline_of(seconds, places * (1, 1, np.nan)), 150, "top")
    assert not flat.has_height
    assert not passage_at(timeline_of(seconds, places * (1, 1, 0)), 150, "top").has_height
    assert flat.here == pytest.approx((100, 100, 0))


def test_a_long_survey_keeps_its_corners_in_few_points():
    corners = [(2000.0 * ((n + 1) // 2 % 2), 80.0 * (n // 2)) for n in range(50)]
    survey = shapely.LineString(corners)
    along = np.concatenate([[0], np.hypot(*np.diff(corners, axis=0).T).cumsum()])
    gone = np.linspace(0, survey.length, 200_000)
    level = [np.interp(gone, along, each) for each in np.transpose(corners)]
    passage = passage_at(timeline_of(gone / 20, np.column_stack([*level, 0 * gone])), 5, "top")
    assert survey.length > 50_000
    assert len(passage.points) < 200
    assert shapely.hausdorff_distance(survey, shapely.LineString(passage.points[:, :2])) < 3


def test_the_path_parts_where_the_position_or_the_samples_are_missing():
    seconds, places, _ = helix()
    seconds[400:] += 9
    known = places.copy()
    places[:20] = places[200:250] = np.nan
    timeline = timeline_of(seconds, places)
    points = passage_at(timeline, 100, "overview").points + known[20]
    gaps = np.flatnonzero(np.isnan(points[:, 0]))
    assert points[gaps - 1] == pytest.approx(known[[199, 399]], abs=1e-3)
    assert points[gaps + 1] == pytest.approx(known[[250, 400]], abs=1e-3)
    for position, located, sample in (
        (5, False, 20),
        (220, False, 199),
        (399.5, False, 399),
        (300, True, 300),
    ):
        passage = passage_at(timeline, position, "chase")
        assert passage.located == located
        assert passage.here + known[20] == pytest.approx(known[sample], abs=1e-3)


def test_copies_hold_the_attitude_and_do_not_pile_up_in_a_hover(rng):
    north = np.concatenate([np.linspace(0, 50, 100), np.full(5000, 50), np.linspace(50, 100, 100)])
    places = np.column_stack([north, 0 * north, 0 * north]) + rng.normal(0, 0.2, (5200, 3))
    timeline = timeline_of(np.arange(5200) / 10, places, np.outer(places[:, 0], (0, 0, 1)))
    copies = passage_at(timeline, 0, "overview").copies
    assert len(copies) >= 6
    assert np.diff(copies[:, 0]).min() > 10
    rolls = Reference.from_quat(copies[:, [4, 5, 6, 3]]).as_euler("ZYX", degrees=True)[:, 2]
    assert rolls == pytest.approx(copies[:, 0] + places[0, 0], abs=0.01)


def test_the_chase_camera_follows_a_turn_and_sits_out_a_tumble():
    seconds, places, angles = helix(count=3000)
    angles[1500:1750] += np.outer(np.arange(250), (7, 5, 9))
    timeline = timeline_of(seconds, places, angles)

    def heading(position):
        return -passage_at(timeline, position, "chase").heading_deg

    assert heading(750) == pytest.approx(90, abs=5)
    assert np.ptp([heading(position) for position in range(1500, 1750, 7)]) < 1
    assert heading(2250) == pytest.approx(-90, abs=5)


@pytest.mark.parametrize("camera", PATH_CAMERAS)
def test_a_scene_carries_its_path_in_little_room(tmp_path, rng, camera):
    places = rng.normal(size=(6000, 3)).cumsum(axis=0)
    places[::9] = np.nan
    document = seen_by(
        flight(tmp_path, np.arange(6000) / 9, places, np.zeros((6000, 3))), camera, 3001
    )
    text = scene_text(document)
    assert len(text) < 100_000
    reopened = scene_in(text.encode())
    assert log_data(reopened) is None
    assert moment_in(reopened) == moment_in(document)
    assert moment_in(reopened).path != replace(moment_in(document).path, passed=0)


@pytest.mark.parametrize(
    ("key", "value"),
    [("points", [None]), ("points", [[1, 1, 1]] * 2), ("copies", [[0] * 7]), ("vehicle_size", 0)],
)
def test_a_path_that_cannot_be_drawn_is_refused_by_its_key(tmp_path, key, value):
    content = json.loads(scene_text(seen_by(flight(tmp_path, *helix()), "top", 0)))
    content["log"]["moment"]["path"][key] = value
    with pytest.raises(OrientvizError, match=key):
        scene_in(json.dumps(content).encode())
