import numpy as np
import pytest
from support.made import bags as made
from support.made.bags import COUNT, EPOCH_NS, RATES, STAMPS, TIME, Record, records
from support.oracle import from_angles

from orientviz.tracks.readers.rosbag.recording import keeping
from orientviz.tracks.readers.rosbag.storage import scan
from orientviz.tracks.recording.contents import Motor

PATH = np.c_[TIME, 2 * TIME, np.sin(TIME)]
TURNING = from_angles(np.c_[20 * TIME, 0 * TIME, 0 * TIME])
SIMULATED = [5 * 10**9 + (stamp - EPOCH_NS) // 2 for stamp in STAMPS]  # at half speed
STATE = "std_msgs/Header header\nbool connected\nbool armed\nstring mode"


@pytest.fixture
def bag(tmp_path, opened):
    return lambda *topics: opened(made.mcap(tmp_path / "run.mcap", [r for t in topics for r in t]))


def stamped(topic, kind, values, stamps=STAMPS, **options):
    values = ({"header": {"stamp": s}} | each for s, each in zip(stamps, values, strict=False))
    return records(topic, kind, values, **options)


def odometry(turns=made.FLIGHT, path=PATH, body="base_link", topic="/odom", stamps=STAMPS):
    values = [
        {"child_frame_id": body, "pose": {"pose": [place, q]}}
        for place, q in zip(path, turns.as_quat(), strict=True)
    ]
    return stamped(topic, "nav_msgs/msg/Odometry", values, stamps)


def twists(upward=0.0, encoding="cdr"):
    values = [{"linear": [n, 0, upward]} for n in range(COUNT)]
    return records("/cmd_vel", "geometry_msgs/msg/Twist", values, encoding)


def joints(encoding="cdr"):
    """Two publishers share the topic, and one changes the order of its names."""
    turns = [(["left", "hand"], 1), (["hand", "left"], -1), (["neck", "head"], 1)]
    values = [
        {"name": names, "position": np.array([n, -n], float)[::order]}
        for n in range(COUNT)
        for names, order in [turns[n % 3]]
    ]
    return stamped("/joint_states", "sensor_msgs/msg/JointState", values, encoding=encoding)


def logged(*lines):
    values = [
        {"stamp": s, "level": level, "name": "ekf", "msg": text}
        for s, (level, text) in zip(STAMPS, lines, strict=False)
    ]
    return records("/rosout", "rcl_interfaces/msg/Log", values)


@pytest.mark.parametrize(
    ("write", "encoding"), [(made.mcap, "cdr"), (made.db3, "cdr"), (made.ros1, "ros1")]
)
def test_channels_have_names_units_and_the_tracks_clock(opened, tmp_path, write, encoding):
    cells = [{"cell_voltage": np.full(n % 3, 4.0, "f4"), "percentage": n} for n in range(COUNT)]
    own = [{"label": "x" * (n % 5), "level": n, "ranges": np.zeros(40, "f4")} for n in range(COUNT)]
    fields = "string label\nfloat64 level\nfloat32[] ranges"
    topics = [
        *made.imu(encoding=encoding),
        *twists(encoding=encoding),
        *joints(encoding),
        *stamped("/battery", "sensor_msgs/msg/BatteryState", cells, encoding=encoding),
        *records("/tank", "own/msg/Tank", own, encoding, fields),
        *stamped("/scan", "sensor_msgs/msg/LaserScan", [{}] * 3, encoding=encoding),
    ]
    log = opened(write(tmp_path / "run.bag", topics))
    rows = np.arange(COUNT)
    expected = {
        "/imu.angular_velocity.y": ("rad/s", rows, RATES[:, 1]),
        "/cmd_vel.linear.x": ("m/s", rows, rows),
        "/joint_states.hand.position": ("", rows[rows % 3 < 2], -rows[rows % 3 < 2]),
        "/joint_states.neck.position": ("", rows[2::3], rows[2::3]),
        "/battery.percentage": ("", rows, rows),
        "/battery.cell_voltage[1]": ("V", rows[2::3], np.full(33, 4)),
        "/tank.level": ("", rows, rows),
    }
    for name, (unit, at, values) in expected.items():
        channel = log.channel(name)
        assert channel.unit == unit
        assert channel.time == pytest.approx(TIME[at]), name
        assert channel.values == pytest.approx(values), name
    for left_out in ("covariance", "header", "/scan", "ranges", "label"):
        assert not log.recording.search(left_out)


def test_big_endian_and_unreadable_messages_among_the_rest(bag):
    data = [b"\0\1\0\0" + b"\1\0\0\0", b"\0\0\0\0" + b"\0\0\0\2", b"\0\1\0\0\3", b""]
    made_up = [Record("/n", "std_msgs/msg/Int32", s, d) for s, d in zip(STAMPS, data, strict=False)]
    assert bag(made.imu(), made_up).channel("/n.data").values.tolist() == [1, 2]


def test_what_has_no_stamp_or_another_clock_is_moved_onto_simulated_time(bag):
    poses = records("/pose", "geometry_msgs/msg/Pose", [{"orientation": [0, 0, 0, 1]}] * COUNT)
    log = bag(
        odometry(stamps=SIMULATED),
        twists(),
        made.imu(),
        poses,
        logged(*[(20, "")] * 50, (40, "lost")),
    )
    for name in ("/cmd_vel.linear.x", "/imu.angular_velocity.x", "/odom.pose.pose.position.x"):
        assert log.channel(name).time == pytest.approx(TIME / 2, abs=1e-6)
    assert log.told("error") == [(1, "ekf: lost")]
    for track in map(log.file.track, ("/pose", "/imu")):
        assert log.recording.start_of(track) + track.time == pytest.approx(TIME / 2, abs=1e-6)
        assert made.says(track, "moved onto the clock of /odom")


def test_a_stamp_is_kept_however_late_it_arrives(bag):
    late = [each._replace(arrival=each.arrival + 2 * 10**9) for each in made.imu()]
    assert bag(odometry(), late).channel("/imu.angular_velocity.x").time == pytest.approx(TIME)


def test_rosout_from_warnings_up_without_repeats(bag):
    log = bag(made.imu(), logged((20, "ready"), (30, "slow"), (30, "slow"), (50, "diverged")))
    assert (log.told("message"), log.told("error")) == (
        [(0.04, "ekf: slow")],
        [(0.12, "ekf: diverged")],
    )


def test_poses_and_transforms_have_their_translation(bag):
    links = [
        [
            [
                {
                    "header": {"stamp": s, "frame_id": "map"},
                    "child_frame_id": "tool",
                    "transform": [-p, q],
                }
            ]
        ]
        for s, p, q in zip(STAMPS, PATH, made.FLIGHT.as_quat(), strict=True)
    ]
    log = bag(odometry(), records("/tf", made.TF, links), made.imu())
    assert log.track.position == pytest.approx(PATH)
    assert log.file.track("/tf map->tool").position == pytest.approx(-PATH)
    assert log.channel("/tf map->tool.translation.y").values == pytest.approx(-PATH[:, 1])
    assert log.file.track("/imu").position is None


@pytest.mark.parametrize(
    ("topics", "vehicle"),
    [
        (lambda: [odometry(TURNING, PATH * [1, 1, 0])], "rover"),
        (lambda: [odometry(TURNING, PATH)], None),
        (lambda: [odometry(), twists()], "rover"),
        (lambda: [odometry(), twists(upward=1)], None),
        (lambda: [odometry(topic="/mavros/local_position/odom"), twists()], None),
        (lambda: [odometry(body="camera_link")], "camera"),
        (lambda: [made.imu()], "sensor board"),
        (lambda: [made.imu(), joints()], None),
    ],
)
def test_a_vehicle_is_named_only_where_it_plainly_shows(bag, topics, vehicle):
    log = bag(*topics())
    assert log.recording.vehicle_of(log.track) == vehicle


def test_mavros_states_of_the_tracks_own_vehicle(bag):
    rows = [
        (0, 0, ""),
        (1, 0, "POSCTL"),
        (1, 1, "POSCTL"),
        (0, 0, ""),
        (1, 1, "AUTO.MISSION"),
        (1, 0, "ALT_HOLD"),
    ]
    values = [dict(zip(("connected", "armed", "mode"), row, strict=True)) for row in rows]
    states = [
        stamped(f"/uav{n}/mavros/state", "mavros_msgs/msg/State", values[::order], fields=STATE)
        for n, order in ((0, -1), (1, 1))
    ]
    log = bag(made.imu("/uav1/mavros/imu/data"), *states)
    assert log.told("mode") == [(0.04, "Position"), (0.16, "Mission"), (0.2, "Alt Hold")]
    assert log.told("arming") == [(0.08, "Armed"), (0.2, "Disarmed")]


def px4_flight():
    def topic(name, kind, fields, **given):
        return made.px4(f"/fmu/out/{name}", kind, fields, **given)

    status = "uint8 nav_state; uint8 arming_state; uint8 system_type"
    place = {axis: list(PATH[:, at]) for at, axis in enumerate("xyz")}
    return [
        topic("vehicle_attitude", "VehicleAttitude", made.PX4_ATTITUDE),
        topic("vehicle_attitude_setpoint", "VehicleAttitudeSetpoint", "float32[4] q_d"),
        topic(
            "vehicle_status_v1",
            "VehicleStatus",
            status,
            nav_state=[2] * 50 + [14] * 50,
            arming_state=2,
            system_type=13,
        ),
        topic(
            "vehicle_local_position",
            "VehicleLocalPosition",
            "float32 x; float32 y; float32 z",
            **place,
        ),
        topic(
            "actuator_motors",
            "ActuatorMotors",
            "float32[2] control",
            control=np.array([0.5, np.nan]),
        ),
    ]


def test_px4s_topics_tell_what_a_ulog_would(bag):
    log = bag(*px4_flight())
    assert log.told("mode", "arming") == [(0, "Position"), (0, "Armed"), (2, "Offboard")]
    assert log.contents.vehicle == "hexacopter"
    assert log.contents.setpoints == {log.track.name: "/fmu/out/vehicle_attitude_setpoint"}
    assert log.contents.motors == [Motor("motor 1", "/fmu/out/actuator_motors.control[0]", 0, 1)]
    assert log.track.position == pytest.approx(PATH, abs=1e-6)
    assert log.channel("/fmu/out/vehicle_local_position.z").unit == "m"


def test_what_is_kept_for_channels_is_limited(bag, monkeypatch):
    monkeypatch.setattr(keeping, "MAX_KEPT_BYTES", 8000)
    log = bag(made.imu(), twists(), joints())
    assert len(log.channel("/cmd_vel.linear.x")) == len(log.track) == COUNT
    assert made.says(log.track, "no channels of /joint_states")


def test_a_topic_that_proves_to_be_bulk_is_no_longer_unpacked(opened, tmp_path, monkeypatch):
    sizes = [5000] * 10 + [100_000]
    clouds = [Record("/lidar", "own/msg/Cloud", STAMPS[-1] + 10**9, bytes(size)) for size in sizes]
    path = made.mcap(tmp_path / "run.mcap", [*made.imu(), *clouds], per_chunk=5)
    monkeypatch.setattr(scan, "MAX_RECORD_BYTES", 50_000)
    assert len(opened(path).track) == COUNT


def test_damage_stops_nothing_beside_the_attitude(survives_damage, tmp_path):
    topics = [*px4_flight(), odometry(), twists(), joints(), logged((40, "lost"))]
    path = made.mcap(tmp_path / "run.mcap", [r for t in topics for r in t[:20]], None)
    survives_damage(path.read_bytes(), 12)
