from collections import Counter

import numpy as np
import pytest
from support.oracle import Reference, angles_of, from_angles, gap, ours, wxyz

from orientviz import Rotation
from orientviz.frames.axes import Axes
from orientviz.notation.forms import form_named
from orientviz.tracks import signals
from orientviz.tracks.findings.search import convention_for, find
from orientviz.tracks.timeline import Timeline
from orientviz.tracks.track import make_track

TIME = np.arange(3000) / 50


def calm(time=TIME):
    return np.stack([40 * np.sin(0.3 * time), 20 * np.sin(0.5 * time), 30 * np.cos(0.4 * time)], 1)


def timeline_of(quaternions, time=TIME):
    stamps = np.rint(np.asarray(time) * 1e9).astype(np.int64)
    return Timeline(make_track("a", stamps, wxyz(quaternions), form_named("quat:wxyz"), "ned/frd"))


def found(quaternions, time=TIME):
    return [
        (each.kind, each.sample, each.harmless) for each in find(timeline_of(quaternions, time))
    ]


def test_a_healthy_log_has_no_findings_however_fast_it_turns(rng):
    assert (
        found(
            from_angles(calm() + rng.normal(0, 0.2, (3000, 3))), TIME + rng.uniform(0, 0.01, 3000)
        )
        == []
    )
    assert found(from_angles(np.outer(np.sin(10 * TIME), (0, 0, 80)))) == []


def test_each_fault_is_found_where_it_is():
    angles, time = calm(), TIME.copy()
    angles[300, 2] += 20
    angles[1200:1300] = angles[1200]
    angles[1300:] += angles[1200] - angles[1300]
    time[600:] += 1
    time[900] -= 0.05
    time[2500] = time[2499]
    q = wxyz(from_angles(angles))
    q[1800:1900] *= 1 + 0.05 * np.hanning(101)[:100, None]
    q[2100:] *= -1
    assert [(kind, harmless) for kind, _, harmless in found(q, time)] == [
        ("jump", False), ("gap", False), ("time-backwards", False), ("frozen", False),
        ("norm-drift", False), ("time-repeated", False), ("sign-flip", True),
    ]  # fmt: skip
    assert [index for _, index, _ in found(q, time)] == pytest.approx(
        [300, 599, 900, 1200, 1850, 2500, 2100], abs=1
    )


def yawing(degrees):
    return from_angles(np.outer(degrees, (1, 0, 0)))


STOP_AND_GO = np.cumsum(np.maximum(np.sin(TIME / 2), 0)) / 10
HELD = np.where((TIME > 20) & (TIME < 23), 20, TIME)


@pytest.mark.parametrize(
    ("degrees", "frozen"),
    [
        pytest.param(STOP_AND_GO, False, id="a robot that stops and goes"),
        pytest.param(np.round(TIME / 3), False, id="a slow turn in whole degrees"),
        pytest.param(
            np.minimum(TIME, 20) * 1e-9 + np.round(np.maximum(TIME, 40)),
            False,
            id="a parked robot whose last bits settle",
        ),
        pytest.param(2 * np.minimum(TIME, 20), True, id="a sensor that dies in a turn"),
        pytest.param(np.round(2.5 * HELD), True, id="a stall in whole degrees, which catches up"),
        pytest.param(0 * TIME + 5, True, id="a sensor that never starts"),
    ],
)
def test_standing_still_is_not_being_frozen(degrees, frozen):
    assert any(kind == "frozen" for kind, _, _ in found(yawing(degrees))) == frozen


def test_samples_that_arrive_in_bursts_have_only_their_real_gaps():
    arrivals = np.arange(3000) // 5 * 0.1 + np.arange(3000) % 5 * 1e-4
    assert found(from_angles(calm()), arrivals) == []
    arrivals[1500:] += 0.6
    assert found(from_angles(calm()), arrivals) == [("gap", 1499, False)]


def test_frequent_dropouts_are_still_gaps():
    time = TIME + np.arange(3000) // 100 * 0.5
    (gaps,) = {each.kind for each in find(timeline_of(from_angles(calm()), time))}
    assert gaps == "gap"


def test_a_loop_passes_lock_and_wraps_without_a_jump():
    loop = from_angles(np.outer(TIME, (0, 3, 0)) + np.array([10, 0, 0]))
    assert found(loop)[0] == ("gimbal-lock", 1500, True)
    stamps, form = np.rint(TIME * 1e9).astype(np.int64), form_named("euler:zyx:body")
    lock, *_ = find(Timeline(make_track("a", stamps, angles_of(loop), form, "ned/frd")))
    assert (lock.kind, lock.sample, lock.harmless) == ("gimbal-lock", 1500, False)
    spin = from_angles(np.outer(TIME, (30, 0, 0)) + np.array([0.1, 0, 0]))
    (wrap,) = find(timeline_of(spin))
    assert (wrap.kind, wrap.count, wrap.harmless) == ("wrap", 5, True)


def test_many_faults_make_a_short_list():
    angles = calm()
    angles[50::50, 0] += 30
    jumps = find(timeline_of(from_angles(angles)))
    assert len(jumps) <= 8
    assert sum(each.count for each in jumps) == 2 * 59


def test_slerp_between_samples_but_not_across_a_gap():
    time = [0, 1, 2, 3, 30, 31, 32]
    timeline = timeline_of(from_angles(np.outer(np.arange(7), (10, 0, 0))), time)
    for clock, yaw in ((0.25, 2.5), (20, 30), (30.5, 45), (99, 60)):
        assert (
            gap(timeline.rotation_at(timeline.position_at(clock)), from_angles([yaw, 0, 0])) < 1e-14
        )


def test_after_a_restart_the_samples_stay_in_file_order():
    timeline = timeline_of(from_angles(calm()), np.concatenate([TIME[:1500], TIME[:1500]]))
    assert timeline.clock == pytest.approx(TIME)
    assert timeline.time_at(1500) == 0


def test_body_rates_are_in_body_axes():
    spin = from_angles([40, -25, 70]) * Reference.from_rotvec(np.outer(TIME, (0.1, -0.2, 0.3)))
    assert (
        pytest.approx(np.tile((0.1, -0.2, 0.3), (2999, 1)))
        == signals.body_rates(timeline_of(spin))[:, :-1].T
    )


@pytest.mark.parametrize(
    ("axes", "angles", "expected"),
    [
        ("ned/frd", (30, 0, 0), (0, 30)),
        ("ned/frd", (30, 89.9, 0), (89.9, 30)),
        ("ned/frd", (30, 110, 0), (110, 30)),
        ("enu/flu", (30, 0, 20), (20, 60)),
    ],
)
def test_tilt_and_heading_stay_readable_through_the_vertical(axes, angles, expected):
    rotation = Rotation.from_matrix(from_angles(angles).as_matrix())
    assert signals.tilt_and_heading(rotation, Axes.named(axes)) == pytest.approx(expected)


def test_heading_is_steady_while_a_vehicle_lies_upside_down(rng):
    lying = from_angles(np.array([70, 0, 180]) + rng.normal(0, 0.3, (200, 3)))
    _, heading = signals.tilt_and_heading(ours(lying), Axes.named("ned/frd")).T
    assert heading == pytest.approx(angles_of(lying)[:, 0])


@pytest.mark.parametrize("span", [(0, 4000), (1000, 3000), (2460, 2480)])
def test_a_one_sample_spike_stays_visible_at_any_zoom(span):
    time, values = np.arange(200_000) / 50, np.zeros((1, 200_000), dtype=np.float32)
    values[0, 123_457] = 9
    times, drawn = signals.Series.of(timeline_of(from_angles(calm(time)), time), values).outline(
        *span, 600
    )
    assert len(times) < 2500
    assert drawn.max() == 9
    assert times[drawn.argmax()] == pytest.approx(time[123_457], abs=(span[1] - span[0]) / 300)


def test_a_fast_turn_that_is_logged_faster_than_it_is_updated_has_no_jump():
    time = np.arange(3000) / 1000
    angles = np.outer(time[::10].repeat(10), (0, 0, 700))
    assert "jump" not in [kind for kind, *_ in found(from_angles(angles), time)]
    angles[1500:, 2] += 90
    assert ("jump", 1500, False) in found(from_angles(angles), time)


@pytest.mark.parametrize("axes", ["ned/frd", "enu/rfu", "flu/urf", "flu/rdf", "rdf/rdf", "rub/flu"])
def test_a_level_turn_changes_only_the_first_of_the_angles_shown(axes):
    own = Axes.named(axes)
    level = Reference.from_euler("z", np.linspace(0.2, 1.2, 5)[:, None]).as_matrix()
    turned = Reference.from_matrix(own.world_basis.T @ level @ own.body_basis)
    angles = turned.as_euler(convention_for("quat:wxyz", own).axes.upper())
    assert np.ptp(np.unwrap(angles, axis=0), axis=0) == pytest.approx([1, 0, 0], abs=1e-9)


@pytest.mark.parametrize("pace", [0.3, 3, 30])
def test_every_wrap_and_every_sample_near_lock_is_counted(pace):
    time = np.arange(70_000) / 500
    rotations = from_angles(np.sin(pace * np.outer(time, [0.31, 0.17, 0.23])) * [400, 89, 250])
    angles = angles_of(rotations)
    counts = Counter()
    for each in find(timeline_of(rotations, time)):
        counts[each.kind] += each.count
    assert counts["wrap"] == (np.abs(np.diff(angles[:, ::2], axis=0)) > 300).any(axis=1).sum()
    assert counts["gimbal-lock"] == (np.abs(angles[:, 1]) > 85).sum()
