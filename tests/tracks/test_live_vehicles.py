"""MAVLink from a mock autopilot, over loopback sockets and a pseudo-terminal."""

import socket
from contextlib import ExitStack
from functools import partial

import numpy as np
import pytest
from pymavlink.dialects.v20 import ardupilotmega as dialect
from support import vehicles as mock
from support.driving import click
from support.oracle import from_angles, gap
from support.vehicles import FLOWN, GIMBAL, NO_AUTOPILOT, PLANE, PX4, WANTED, Bench, Vehicle

from orientviz import Rotation, read_log
from orientviz.document.modes.log.state import moment_in
from orientviz.tracks.live import telling
from orientviz.tracks.live.decoding import Decoder
from orientviz.tracks.live.links.link import Piece

LINKS = ["udp", "tcp", "serial"]
REMEDIES = telling.Remedies("ASK", "CHOOSE")


@pytest.fixture
def bench(monkeypatch):
    with ExitStack() as stack:
        yield partial(Bench, stack, monkeypatch)


def gimbal():
    result = Vehicle(GIMBAL, NO_AUTOPILOT, (1, 154), ATTITUDE=4)
    result.angles = 0, -45, 0
    return result


def assert_near(rotation, angles):
    assert gap(rotation, from_angles(angles)) < 1e-6


@pytest.mark.parametrize("link", LINKS)
def test_not_one_byte_is_sent_unasked(bench, link):
    rig = bench(link, rate=50)
    rig.run(6, step=1)
    rig.write(b"\nRoll: 20 Pitch: 10 Yaw: 60\n")
    rig.vehicles = [copter := Vehicle()]
    rig.run(8, step=1)
    told = telling.why_no_attitude(rig.feed, REMEDIES)
    assert told == "MAVLink from 1:1, but no attitude; ASK"
    copter.rates[mock.ATTITUDE] = 4
    rig.run(2)
    assert_near(rig.feed.newest, FLOWN)
    assert rig.all_received() == b""


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("link", LINKS)
def test_asking_sends_only_heartbeats_and_stream_requests(bench, link, version):
    rig = bench(link, copter := Vehicle(address=(7, 1), version=version))
    rig.feed.ask(8)
    rig.run(6, step=0.5)
    assert rig.feed.rate == pytest.approx(8, rel=0.01)
    assert_near(rig.feed.newest, FLOWN)
    assert_near(rig.feed.newest_target, WANTED)
    assert rig.all_received() == b"".join(bytes(each.get_msgbuf()) for each in copter.heard)
    beats, commands = copter.of_type("HEARTBEAT"), copter.of_type("COMMAND_LONG")
    assert (len(beats), len(commands), len(copter.heard)) == (6, 3, 9)
    assert {(each.type, each.autopilot) for each in beats} == {(mock.STATION, NO_AUTOPILOT)}
    assert {(each.command, each.target_system, each.target_component) for each in commands} == {
        (dialect.MAV_CMD_SET_MESSAGE_INTERVAL, 7, 1)
    }
    assert {each.get_msgbuf()[0] for each in copter.heard} == {0xFE if version == 1 else 0xFD}
    # The heartbeats of system 255 would arm ArduPilot's ground station failsafe.
    assert not {each.get_srcSystem() for each in copter.heard} & {255, 7}


def test_replies_go_only_to_where_the_vehicle_spoke_from(bench):
    rig = bench("udp", Vehicle())
    rig.feed.ask(None)
    with socket.socket(type=socket.SOCK_DGRAM) as bystander:
        station = Vehicle(mock.STATION, NO_AUTOPILOT, (255, 190))
        for _ in range(4):
            rig.run(1, step=1)
            rig.expect(bystander.sendto(station.speak(rig.now) + b"hello", rig.near))
            rig.now += 1
            rig.write(b"")
        assert rig.feed.count
        bystander.setblocking(False)
        with pytest.raises(BlockingIOError):
            bystander.recv(1)


def test_px4_gets_no_heartbeat_unless_it_is_silent_and_never_the_old_request(bench):
    rig = bench("serial")
    rig.feed.ask(None)
    rig.run(2, step=1)
    (woken,) = dialect.MAVLink(None).parse_buffer(rig.received)
    assert woken.get_type() == "HEARTBEAT"
    rig.vehicles = [px4 := Vehicle(maker=PX4)]
    px4.deaf = True
    rig.run(10, step=1)
    assert {each.get_type() for each in px4.heard} == {"COMMAND_LONG"}


@pytest.mark.parametrize("answers", [True, False])
def test_old_firmware_is_asked_in_the_old_way(bench, answers):
    rig = bench("udp", copter := Vehicle(version=1))
    copter.knows_intervals = False
    if not answers:
        copter.mav.command_ack_encode = lambda *_: copter.mav.system_time_encode(0, 0)
    rig.feed.ask(5)
    rig.run(10, step=0.5)
    assert rig.feed.rate == pytest.approx(5)
    assert len(copter.of_type("REQUEST_DATA_STREAM")) == 1


def test_it_asks_ever_less_often_until_heard_and_again_after_a_restart(bench):
    rig = bench("udp", copter := Vehicle())
    copter.deaf = True
    rig.feed.ask(4)
    rig.run(24, step=1)
    assert sum(each.param1 == mock.ATTITUDE for each in copter.of_type("COMMAND_LONG")) == 8
    assert "does not answer" in telling.why_no_attitude(rig.feed, REMEDIES)
    copter.deaf = False
    rig.run(7, step=1)
    copter.boot(rig.now)
    copter.angles = -30, 0, 0
    rig.run(7, step=1)
    assert_near(rig.feed.newest, copter.angles)
    steps = np.diff(rig.feed.timeline("ned/frd").clock)
    assert (steps.min(), 3 <= steps.max() <= 6) == (pytest.approx(0.25), True)


def test_a_plane_that_restarts_at_its_own_slow_rate_is_asked_again(bench):
    rig = bench("udp", plane := Vehicle(PLANE, ATTITUDE=1))
    rig.feed.ask(None)
    plane.deaf, plane.rates = True, {0: 1}
    rig.run(3, step=1)
    plane.deaf = False
    rig.run(4, step=0.5)
    assert plane.rates[mock.ATTITUDE] == 20
    plane.boot(rig.now)
    rig.run(4, step=0.5)
    assert plane.rates[mock.ATTITUDE] == 20
    assert not plane.of_type("REQUEST_DATA_STREAM")  # which it would save
    # Its bearing is a course over the ground, and no part of a setpoint.
    assert_near(rig.feed.newest_target, (FLOWN[0], *WANTED[1:]))
    plane.mode = 0  # Manual
    rig.run(2, step=0.5)
    assert rig.feed.newest_target is None


@pytest.mark.parametrize(("rate", "then"), [(None, 50), (10, 10)])
def test_a_fast_stream_is_slowed_only_by_a_rate_given(bench, rate, then):
    rig = bench("udp", px4 := Vehicle(maker=PX4, ATTITUDE=50))
    rig.feed.ask(rate)
    rig.run(3)
    assert px4.rates[mock.ATTITUDE] == then


@pytest.mark.parametrize(("lead", "recording"), [(0, True), (1.5, True), (5, False)])
def test_the_autopilot_is_preferred_to_a_gimbal_heard_first(bench, tmp_path, lead, recording):
    rig = bench("udp", gimbal())
    if recording:
        rig.feed.record(tmp_path / "out.csv")
    rig.run(lead)
    rig.vehicles.append(Vehicle(ATTITUDE=4))
    rig.run(3)
    track = read_log(tmp_path / "out.csv").track if recording else rig.feed.timeline("").track
    assert len(track) == 12
    assert_near(track.rotation, FLOWN)


def test_a_recording_keeps_to_one_sender(bench, tmp_path):
    rig = bench("udp", gimbal())
    rig.feed.record(tmp_path / "out.csv")
    rig.run(3)
    rig.vehicles.append(Vehicle(ATTITUDE=4))
    rig.run(1)
    rig.feed.choose((1, 1))
    rig.run(1)
    assert_near(rig.feed.newest, FLOWN)
    assert "recording stopped" in rig.feed.recording_failed
    track = read_log(tmp_path / "out.csv").track
    assert len(track) == 16
    assert_near(track.rotation, (0, -45, 0))


def test_a_gimbal_does_not_pass_for_a_silent_autopilot(bench):
    rig = bench("udp", gimbal(), Vehicle())
    rig.run(5, step=1)
    assert telling.why_no_attitude(rig.feed, REMEDIES) == (
        "MAVLink from 1:1, but no attitude; ASK; also heard: 1:154 (gimbal), CHOOSE"
    )


def decoded(packets, size):
    decoder, data = Decoder(None, None, whole_lines=False), b"".join(packets)
    pieces = (Piece(data[at : at + size]) for at in range(0, len(data), size))
    found = [decoder.decode([piece], 0.0) for piece in pieces]
    found += decoder.finish(0.0, whole=True, stay=False)
    return Rotation.from_quaternion(np.concatenate([e.wxyz for e in found]), order="wxyz"), decoder


def test_false_starts_and_damage_lose_no_sound_packet():
    mav = dialect.MAVLink(None, 1, 1)
    mav.signing.secret_key, mav.signing.sign_outgoing = bytes(32), True
    sound = [mav.attitude_encode(1 + n, n / 10, 0, 0, 0, 0, 0).pack(mav) for n in range(9)]
    stream = [sound[0], sound[1][:12] + b"\1" + sound[1][13:], sound[2][:15], sound[3]]
    stream += [b"\xfd\xff\0\0\0\1\1\x1e\0\0" + each + b"\xfe" for each in sound[4:]]
    stream.append(mav.attitude_encode(20, np.nan, 0, 0, 0, 0, 0).pack(mav))
    for size in (7, 1000):
        rotations, decoder = decoded(stream, size)
        rolls = rotations.as_rotation_vector()[:, 0]
        assert rolls == pytest.approx([0, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8])
        assert decoder.unreadable >= 2


def test_a_tailsitter_in_hover_is_shown_nose_up():
    mav = dialect.MAVLink(None, 1, 1)
    messages = [mav.heartbeat_encode(PLANE, mock.ARDUPILOT, 1, 17, 4)]
    for step in range(1, 61):
        messages.append(mav.ahrs2_encode(0, np.radians(80), 0, 0, 0, 0))
        messages.append(mav.attitude_encode(100 * step, 0, np.radians(-10), 0, 0, 0, 0))
    rotations, _ = decoded([each.pack(mav) for each in messages], 400)
    assert len(rotations) == 60
    assert_near(rotations[5:], (0, 80, 0))


def test_the_window_offers_to_ask_and_then_shows_the_vehicle(window, qtbot, bench):
    rig = bench("udp", gimbal(), Vehicle(mock.HEXACOPTER))
    window.logs.live.start(rig.feed)
    controls = window.workspace.controls["log"].live
    rig.run(3, step=1)
    qtbot.waitUntil(controls.ask.isVisible)
    assert controls.why.text().startswith("MAVLink from 1:1, but no attitude")
    assert (rig.received, controls.lines.isVisible()) == (b"", False)
    click(controls.ask)
    rig.run(2, step=0.5)
    qtbot.waitUntil(controls.plots.isVisible)
    click(controls.pause)
    document = window.model.document
    assert (document.vehicle, window.files.unsaved) == ("hexacopter", False)
    assert controls.isAncestorOf(window.viewport)
    assert not window.docks.euler.isVisible()
    assert_near(document.orientation.rotation, FLOWN)
    assert_near(moment_in(document).ghost.rotation, WANTED)
    curves = [row.plot.curves[1] for row in controls.plots.canvas.rows]
    readings = [float(each.reading(window.logs.live.timeline.end)) for each in curves]
    assert readings == list(WANTED[::-1])
    follow = controls.vehicle.follow
    follow.activated.emit(follow.findText("1:154 (gimbal)"))
    qtbot.waitUntil(lambda: window.model.document.vehicle == "camera")
    assert_near(window.model.document.orientation.rotation, (0, -45, 0))
    assert moment_in(window.model.document).ghost is None
    click(controls.leave)
    assert (window.viewport.isVisible(), window.docks.euler.isVisible()) == (True, True)


def test_seconds_stop_the_source_and_leave_its_history_in_the_window(
    window, qtbot, bench, tmp_path
):
    rig = bench("udp", Vehicle(ATTITUDE=4), seconds=2.1)
    rig.feed.record(tmp_path / "out.csv")
    window.logs.live.start(rig.feed)
    controls = window.workspace.controls["log"].live
    rig.run(2)
    rig.now = 3
    qtbot.waitUntil(lambda: "stopped after 2.1 s" in controls.status.text())
    assert (rig.feed.recording, controls.plots.isVisible()) == (False, True)
    assert len(read_log(tmp_path / "out.csv").track) == len(window.logs.live.timeline.track) == 8
