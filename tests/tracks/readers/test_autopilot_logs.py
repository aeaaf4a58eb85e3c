"""What PX4, ArduPilot and MAVLink logs mean: resets, placeholders, views and dialects."""

import json

import numpy as np
import pytest
from pymavlink.dialects.v20 import ardupilotmega as dialect
from support.made import autopilots as made
from support.made.autopilots import (
    COUNT,
    FLIGHT,
    LATER,
    TIME,
    DataFlash,
    Telemetry,
    reset_by,
    rpy,
    where,
)
from support.oracle import from_angles, gap, wxyz
from support.places import SHARED

from orientviz import OrientvizError, Rotation, read_log
from orientviz.cli import main
from orientviz.tracks.findings.search import find
from orientviz.tracks.live.decoding import Decoder
from orientviz.tracks.live.links.link import Piece
from orientviz.tracks.timeline import Timeline

ANGLES = rpy(FLIGHT)
DESIRED = ANGLES + np.array([3, -2, 10])
NOSE_UP = from_angles([0, 90, 0])
# A tailsitter that hovers, pitches over and flies on the wing, and how ArduPilot shows that.
BODY = FLIGHT * from_angles(np.outer(np.interp(TIME, [4, 6], [90, 0]), [0, 1, 0]))
SHOWN = where(LATER, BODY, BODY * NOSE_UP.inv())


@pytest.fixture
def path(tmp_path):
    return tmp_path / "log"


@pytest.fixture
def read(path):
    def track_in(content, name=None):
        path.write_bytes(content)
        return read_log(path, track=name).track

    return track_in


def of_rpy(angles):
    return from_angles(np.asarray(angles)[:, ::-1])


def steps_in(track):
    kinds = ("jump", "estimator-reset", "view-change")
    return [(f.kind, f.sample, f.harmless) for f in find(Timeline(track)) if f.kind in kinds]


def summary(path, capsys):
    assert main(["log", str(path), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def said(track):
    return " ".join(track.notes)


RESET_AT_120, JUMP_AT_120 = [("estimator-reset", 120, False)], [("jump", 120, False)]


@pytest.mark.parametrize("counter", [LATER, np.where(LATER, 0, 255)])
def test_a_counted_reset_is_no_jump(read, path, capsys, counter):
    assert steps_in(read(made.ulog(made.px4_attitude(reset_by(40), counter)))) == RESET_AT_120
    (finding,) = (f for f in summary(path, capsys)["findings"] if not f["harmless"])
    assert (finding["text"], finding["time_s"]) == ("Estimator reset of about 40°", 4.8)


def test_a_step_at_another_moment_is_still_a_jump(read):
    track = read(made.ulog(made.px4_attitude(reset_by(40), np.arange(COUNT) >= 118)))
    assert steps_in(track) == [*JUMP_AT_120, ("estimator-reset", 118, True)]


def test_a_fast_turn_is_no_part_of_a_reset(read):
    spin = from_angles(np.outer(TIME * 300 + 2 * LATER, [1, 0, 0]))
    track = read(made.ulog(made.px4_attitude(spin, LATER)))
    (finding,) = (f for f in find(Timeline(track)) if f.kind == "estimator-reset")
    assert finding.harmless and "2.0°" in finding.text


def test_a_reset_keeps_its_place_among_skipped_rows(read):
    topics = made.px4_attitude(reset_by(40), LATER)
    topics["vehicle_attitude"]["float[4] q"][[3, 4, 120]] = np.nan
    assert steps_in(read(made.ulog(topics))) == [("estimator-reset", 118, False)]


def test_a_reset_in_a_gap_has_no_size(read):
    head, data = made.ulog_parts(made.px4_attitude(reset_by(40), LATER))
    findings = find(Timeline(read(head + b"".join(data[:100] + data[130:]))))
    assert [f.text for f in findings if f.kind == "estimator-reset"] == [
        "Estimator reset during a gap"
    ]


def test_early_px4_counts_in_another_topic_and_its_setpoint_follows(read):
    q = wxyz(reset_by(40))
    topics = {
        "vehicle_attitude": {"float[4] q": q},
        "control_state": {"float[4] q": q, "uint8_t quat_reset_counter": LATER},
        "vehicle_attitude_setpoint": {"float[4] q_d": q},
    }
    for name in topics:
        assert steps_in(read(made.ulog(topics), name)) == RESET_AT_120


@pytest.mark.parametrize("saved", [DataFlash.binary, DataFlash.text])
@pytest.mark.parametrize(
    ("mark", "expected"),
    [
        (lambda log: log.one(120, "EV", "QB", "TimeUS,Id", 0, 62), RESET_AT_120),
        (lambda log: log.one(119, "ERR", "QBB", "TimeUS,Subsys,ECode", 0, 24, 1), RESET_AT_120),
        (lambda log: log.says("EKF3 lane switch 1", 119), RESET_AT_120),
        (lambda log: log.says("AHRS: DCM active", 119), RESET_AT_120),
        (lambda log: log.says("EKF3 IMU0 emergency yaw reset", 119), RESET_AT_120),
        (lambda log: log.says("EKF2 IMU0 ground mag anomaly, yaw re-aligned", 119), RESET_AT_120),
        (lambda log: log.timed("XKF4", "Bb", "C,PI", 0, LATER), RESET_AT_120),
        (lambda log: log.one(120, "EV", "QB", "TimeUS,Id", 0, 60), JUMP_AT_120),  # of altitude
        (lambda log: log.says("EKF3 IMU0 is using GPS", 119), JUMP_AT_120),
    ],
)
def test_ardupilot_marks_resets(read, saved, mark, expected):
    assert steps_in(read(saved(mark(DataFlash().att(reset_by(40)))))) == expected


def test_a_change_of_filter_explains_att_but_not_a_filters_own_step(read):
    log = DataFlash().att(reset_by(40), estimator=3 * LATER).xkq(reset_by(40))
    assert steps_in(read(log.binary())) == RESET_AT_120
    assert steps_in(read(log.binary(), "XKQ")) == JUMP_AT_120
    log.says("EKF3 IMU0 MAG0 in-flight yaw alignment complete", 119)
    assert steps_in(read(log.binary(), "XKQ")) == RESET_AT_120


@pytest.mark.parametrize("name", ["ATTITUDE", "ODOMETRY"])
def test_odometry_counts_resets(read, name):
    log = Telemetry().attitude(reset_by(40)).odometry(reset_by(40), LATER)
    assert steps_in(read(log.tlog(), name)) == RESET_AT_120


def test_a_text_that_tells_of_a_reset_may_come_late(read):
    def told_at(row):
        log = Telemetry().attitude(reset_by(40)).one(row, "statustext", 2, b"EKF3 lane switch 1")
        return steps_in(read(log.tlog()))

    assert told_at(135) == RESET_AT_120
    assert JUMP_AT_120[0] in told_at(170)


@pytest.mark.parametrize(
    ("frames", "axes"), [((1, 12), "ned/frd"), ((4, 1), "enu/flu"), ((21, 21), "nwu/flu")]
)
def test_odometry_names_its_axes(read, frames, axes):
    track = read(Telemetry().odometry(frames=frames).tlog())
    assert track.axes == axes and gap(track.rotation, FLIGHT) < 1e-6
    assert track.time == pytest.approx(TIME)


@pytest.mark.parametrize(
    ("banner", "zeroed", "replaced"),
    [
        ("ArduPlane V4.5.7", [2], [2]),
        ("APM:Plane V3.2.0", [2], [2]),
        ("Frame: unknown", [2], [2]),
        ("ArduRover V4.5.7", [0, 2], [0, 2]),  # one that balances
        ("AntennaTracker V4.5.7", [0], [0]),
        ("ArduCopter V4.5.7", [0, 1, 2], []),
        ("ArduSub V4.1.0", [2], []),
    ],
)
def test_placeholders_give_way_to_the_vehicles_own_angles(read, banner, zeroed, replaced):
    logged = np.where(np.isin(range(3), zeroed), 0, DESIRED)
    track = read(DataFlash().says(banner).att(desired=logged).binary(), "ATT setpoint")
    assert gap(track.rotation, of_rpy(np.where(np.isin(range(3), replaced), ANGLES, logged))) < 1e-6
    assert said(track).count("placeholder") == len(replaced)


@pytest.mark.parametrize("title", [b"ArduPlane V4.5.7\r\n", b""])
def test_a_quadplane_has_a_desired_yaw_only_in_hover(read, title):
    logged, expected = DESIRED.copy(), DESIRED.copy()
    logged[LATER, 2], expected[LATER, 2] = 0, ANGLES[LATER, 2]
    logged[50, 2] = expected[50, 2] = 0  # passing through north
    track = read(title + DataFlash().att(desired=logged).text(), "ATT setpoint")
    assert gap(track.rotation, of_rpy(expected)) < 1e-6
    assert "80 of 200 rows" in said(track)


def test_a_rover_has_no_setpoint(read):
    log = DataFlash().says("ArduRover V4.5.7").att(desired=0 * ANGLES).binary()
    with pytest.raises(OrientvizError, match="a rover logs no desired attitude"):
        read(log, "ATT setpoint")


@pytest.mark.parametrize(
    ("vehicle", "replaced"),
    [
        (dialect.MAV_TYPE_QUADROTOR, []),
        (dialect.MAV_TYPE_FIXED_WING, [2]),
        (dialect.MAV_TYPE_GROUND_ROVER, [0]),
    ],
)
def test_the_navigation_output_as_a_setpoint(read, vehicle, replaced):
    sent = DESIRED.round()
    log = Telemetry().heartbeat(vehicle).attitude().navigation(sent)
    track = read(log.tlog(), "NAV_CONTROLLER_OUTPUT")
    assert gap(track.rotation, of_rpy(np.where(np.isin(range(3), replaced), ANGLES, sent))) < 1e-6


def test_px4_navigation_output_and_rate_targets_are_no_attitude(read):
    log = Telemetry().heartbeat(1, dialect.MAV_AUTOPILOT_PX4).navigation(0 * ANGLES)
    log.attitude().target(masks=128 * LATER)
    assert gap(read(log.tlog(), "ATTITUDE_TARGET").rotation, FLIGHT[:120]) < 1e-6
    with pytest.raises(OrientvizError, match="no track"):
        read(log.tlog(), "NAV_CONTROLLER_OUTPUT")


@pytest.mark.parametrize("quaternion", ["zero", "stale", "of the angles"])
def test_a_px4_plane_leaves_its_desired_yaw_at_zero(read, quaternion):
    logged = DESIRED * [1, 1, 0]
    q_d = {"zero": np.zeros((COUNT, 4)), "stale": [[1, 0, 0, 0]] * COUNT}
    setpoint = {
        "float roll_body": np.radians(logged[:, 0]),
        "float pitch_body": np.radians(logged[:, 1]),
        "float yaw_body": logged[:, 2],
        "float[4] q_d": q_d.get(quaternion, wxyz(of_rpy(logged))),
        "bool q_d_valid": [quaternion != "stale"] * COUNT,
    }
    log = made.ulog({**made.px4_attitude(), "vehicle_attitude_setpoint": setpoint})
    track = read(log, "vehicle_attitude_setpoint")
    assert gap(track.rotation, of_rpy(logged + ANGLES * [0, 0, 1])) < 1e-6


def test_a_px4_quaternion_outranks_angles_that_were_never_set(read):
    unset = {f"float {name}_body": np.zeros(COUNT) for name in ("roll", "pitch", "yaw")}
    setpoint = {**unset, "float[4] q_d": wxyz(of_rpy(DESIRED))}
    log = made.ulog({**made.px4_attitude(), "vehicle_attitude_setpoint": setpoint})
    assert gap(read(log, "vehicle_attitude_setpoint").rotation, of_rpy(DESIRED)) < 1e-6


@pytest.mark.parametrize(
    "evidence",
    [
        lambda log: log.xkq(BODY),
        lambda log: log.xkq(from_angles([70, 0, 0]) * BODY),  # a core with another north
        lambda log: log.parameters(Q_TAILSIT_ENABLE=1.0),
        lambda log: log.parameters(Q_FRAME_CLASS=10.0),
    ],
)
def test_a_tailsitter_keeps_to_its_body_axes(read, path, capsys, evidence):
    log = evidence(DataFlash().att(SHOWN).imu(BODY)).binary()
    assert gap(read(log).rotation, BODY) < 1e-6
    assert gap(read(log, "ATT setpoint").rotation, BODY) < 1e-6
    report = summary(path, capsys)
    assert report["gyro_check"]["verdict"] == "agree"
    assert "jump" not in [finding["kind"] for finding in report["findings"]]
    assert "120 of 200 rows" in " ".join(report["notes"])
    logged = read(log, "ATT as logged")
    assert gap(logged.rotation, SHOWN) < 1e-6
    assert steps_in(logged) == [("view-change", 120, True)]


def test_a_trimmed_tailsitter_that_only_hovers(read):
    body = FLIGHT * from_angles([0, 96, 0])
    log = DataFlash().parameters(Q_TAILSIT_ENABLE=1.0, Q_TRIM_PITCH=6.0).att().imu(body)
    assert gap(read(log.binary()).rotation, body) < 1e-6


@pytest.mark.parametrize(
    "evidence",
    [
        lambda log: log,
        lambda log: log.xkq(SHOWN),
        lambda log: log.xkq(BODY).says("ArduCopter V4.5.7"),
        lambda log: log.xkq(BODY).parameters(Q_ENABLE=0.0),
    ],
)
def test_a_right_angle_step_of_another_vehicle_is_a_jump(read, evidence):
    assert steps_in(read(evidence(DataFlash().att(SHOWN)).binary())) == JUMP_AT_120


def test_a_dive_that_another_estimator_missed_is_no_change_of_view(read):
    dive = BODY * NOSE_UP.inv()
    assert gap(read(DataFlash().att(dive).xkq(FLIGHT).binary()).rotation, dive) < 1e-6


def test_a_tailsitter_over_telemetry(read):
    log = Telemetry().heartbeat(1).attitude(SHOWN).quaternion(BODY).target(BODY * NOSE_UP.inv())
    for name in ("ATTITUDE", "ATTITUDE_TARGET"):
        assert gap(read(log.tlog(), name).rotation, BODY) < 1e-6


def test_a_px4_tailsitters_setpoint_on_the_wing(read):
    body = BODY * NOSE_UP.inv()
    topics = {
        **made.px4_attitude(body),
        "vehicle_attitude_setpoint": {"float[4] q_d": wxyz(SHOWN)},
        "vehicle_status": {"bool is_vtol_tailsitter": np.ones(COUNT)},
    }
    assert gap(read(made.ulog(topics), "vehicle_attitude_setpoint").rotation, body) < 1e-6


def test_the_offset_for_display_is_applied_in_logs_and_live(read):
    sent = BODY * NOSE_UP.inv()
    log = Telemetry().quaternion(sent, np.outer(LATER, [0.7071, 0, 0.7071, 0]))
    track = read(log.tlog())
    assert gap(track.rotation, SHOWN) < 1e-6
    assert steps_in(track) == [("view-change", 120, True)] and "repr_offset_q" in said(track)
    assert gap(read(log.tlog(), "ATTITUDE_QUATERNION as logged").rotation, sent) < 1e-6
    pieces = [Piece(packet) for _, packet in log.packets()]
    live = Decoder(None, None, whole_lines=False).decode(pieces, 0.0).wxyz
    assert gap(Rotation.from_quaternion(live, order="wxyz"), SHOWN) < 1e-6


@pytest.mark.parametrize("saved", [DataFlash.binary, DataFlash.text])
@pytest.mark.parametrize("quaternions", [None, wxyz(FLIGHT), np.zeros((COUNT, 4))])
def test_sdlog2_has_radians_and_a_clock_of_its_own(read, path, capsys, saved, quaternions):
    log = saved(made.sdlog2(quaternions, np.radians(DESIRED) * [1, 1, 0]))
    track = read(log)
    assert gap(track.rotation, FLIGHT) < 1e-6 and track.time == pytest.approx(TIME)
    expected = DESIRED * [1, 1, 0] + ANGLES * [0, 0, 1]
    assert gap(read(log, "ATSP").rotation, of_rpy(expected)) < 1e-6
    report = summary(path, capsys)
    assert "sdlog2" in report["format"] and report["gyro_check"]["verdict"] == "agree"


@pytest.mark.parametrize(
    ("name", "columns"),
    [
        ("CAM", "R,P,Y"),
        ("CAM", "Roll,Pitch,Yaw"),
        ("TRIG", "R,P,Y"),
        ("MNT", "Roll,Pitch,YawE"),
        ("MNT", "Roll,Pitch,Yaw"),
    ],
)
def test_cameras_and_mounts_by_old_names_and_new(read, name, columns):
    log = DataFlash().timed(name, "Bfff", f"I,{columns}", 1, ANGLES)
    assert gap(read(log.binary(), f"{name}/1").rotation, FLIGHT) < 1e-6


def test_a_mount_is_given_its_yaw_from_north_or_from_the_nose(read):
    heading, yaw = 30 + 5 * TIME, DESIRED[:, 2]
    columns = {
        "DRoll,DPitch": DESIRED[:, :2],
        "DYawB": np.where(LATER, yaw - heading, np.nan),
        "DYawE": np.where(LATER, np.nan, yaw),
        "Roll,Pitch,YawE": ANGLES,
        "YawB": ANGLES[:, 2] - heading,
    }
    log = DataFlash().timed("MNT", "f" * 8, ",".join(columns), *columns.values())
    assert gap(read(log.binary(), "MNT setpoint").rotation, of_rpy(DESIRED)) < 1e-6


def test_a_filters_quaternion_says_that_it_lacks_the_trim(read):
    def note(**trim):
        return said(read(DataFlash().parameters(**trim).att().xkq().binary(), "XKQ"))

    assert "by 2.9° in roll and -1.1° in pitch" in note(AHRS_TRIM_X=0.05, AHRS_TRIM_Y=-0.02)
    assert "trim" not in note(AHRS_TRIM_X=0.0, AHRS_TRIM_Y=0.0)
    assert "may differ from ATT" in note()


@pytest.mark.skipif(not SHARED.is_dir(), reason="needs the public logs")
def test_a_real_plane_heads_where_its_setpoint_does():
    path = SHARED / "logs" / "ardupilot_bin" / "pymavlink_test.BIN"
    yaws = (
        read_log(path, track=name).track.rotation.as_euler(axes="zyx", fixed="body")[:, 0]
        for name in ("ATT", "ATT setpoint")
    )
    assert next(yaws) == pytest.approx(next(yaws))
