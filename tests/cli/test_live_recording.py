"""`orientviz live --no-window`."""

import os
import signal
import socket
import subprocess
import sys
import threading
from contextlib import ExitStack, closing, suppress

import numpy as np
import pytest
from support.oracle import gap
from support.vehicles import GIMBAL, NO_AUTOPILOT, Vehicle, until

from orientviz import Rotation, read_log
from orientviz.tracks.live.feed import Feed
from orientviz.tracks.live.links import network

TURNED = [0.85719, 0.106896, 0.160826, 0.477423]  # yaw 60°, pitch 10°, roll 20°
LABELLED = "Roll: 20.00 Pitch: 10.00 Yaw: 60.00\r\n"


@pytest.fixture
def piped(cli, tmp_path, monkeypatch):
    def run(content, *options):
        (tmp_path / "in").write_bytes(content.encode() if isinstance(content, str) else content)
        with (tmp_path / "in").open() as file:
            monkeypatch.setattr(sys, "stdin", file)
            return cli("live", "-", "--no-window", *options)

    return run


def rows_of(output):
    return np.loadtxt(output.splitlines()[1:], delimiter=",", ndmin=2)


def assert_all_at(rows, wxyz, within=1e-3):
    got, expected = (Rotation.from_quaternion(q, order="wxyz") for q in (rows[:, 1:], wxyz))
    assert gap(got, expected) < within


def flight(*vehicles, start=0):
    times = start + np.arange(0, 20.1, 0.5)
    return b"".join(each.speak(now) for now in times for each in vehicles)


@pytest.mark.parametrize(
    ("lines", "options", "wxyz"),
    [
        (LABELLED, [], TURNED),
        ("ypr\t60.00\t10.00\t20.00\r\n", [], TURNED),
        ('{"roll":20.0,"pitch":10.0,"yaw":60.0}\n', [], TURNED),
        (
            "Orientation: 60.00, 10.00, 20.00\r\nQuaternion: 0.8572, 0.1069, 0.1608, 0.4774\r\n"
            "Calibration: 3, 3, 3, 3\r\n",
            ["--from", "quat:wxyz"],
            TURNED,
        ),
        (
            "ax:0.000 ay:0.342 az:0.940 gx:0.00 gy:0.00 gz:0.00\r\n",
            ["--rate", "100"],
            [0.984808, 0.173648, 0.0, 0.0],
        ),
    ],
)
def test_usual_sketches_are_recorded_to_the_last_line(piped, lines, options, wxyz):
    status, output, notes = piped((lines * 200).rstrip(), *options)
    rows = rows_of(output)
    assert (status, len(rows)) == (0, 200)
    assert_all_at(rows, wxyz)
    assert np.all(np.diff(rows[:, 0]) > 0)
    assert "timed by" in notes


def test_mavlink_delivered_at_once_keeps_its_own_steps_across_a_restart(piped, tmp_path):
    camera, copter = Vehicle(GIMBAL, NO_AUTOPILOT, (1, 154), ATTITUDE=2), Vehicle(ATTITUDE=10)
    camera.angles = 0, 0, 0
    content = flight(camera, copter)
    copter.boot(30)
    content += flight(copter, start=30)
    assert piped(content, "--record", tmp_path / "out.csv")[:2] == (0, "")
    track = read_log(tmp_path / "out.csv").track
    assert (len(track), track.axes) == (402, "ned/frd")
    assert np.diff(track.time) == pytest.approx(0.1)
    assert_all_at(rows_of((tmp_path / "out.csv").read_text()), TURNED)
    assert_all_at(rows_of(piped(content, "--sender", "1:154")[1]), [1, 0, 0, 0])


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        ("", [], "standard input was empty"),
        (bytes(range(256)), [], "neither text nor MAVLink"),
        ("0 0 0.6 0.8\n" * 30, [], "--from"),
        (flight(Vehicle()), [], "MAVLink from 1:1, but no attitude"),
        (flight(Vehicle(ATTITUDE=1)), ["--sender", "2"], "but not from 2:1"),
        (flight(Vehicle(ATTITUDE=1)), ["--from", "quat:wxyz"], "--from is for lines"),
        (flight(Vehicle(ATTITUDE=1)), ["--axes", "enu/flu"], "always in ned/frd"),
        (flight(Vehicle(ATTITUDE=1)), ["--rate", "5"], "--rate needs --request"),
        (LABELLED, ["--sender", "1"], "--sender is for MAVLink"),
        (LABELLED, ["--sender", "1:300"], "from 0 to 255"),
        (LABELLED, ["--request"], "no request can be sent through standard input"),
        (LABELLED, ["--request", "--from", "ros:rpy"], "--request is for MAVLink"),
        (LABELLED, ["--seconds", "-1"], "above 0"),
        (LABELLED, ["--rate", "nan"], "above 0"),
        ("".join(f"time_ms: {n}0 {LABELLED}" for n in range(30)), ["--rate", "5"], "their own"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_a_failure_names_its_cause_and_leaves_no_file(piped, tmp_path, content, options, cause):
    status, output, notes = piped(content, "--record", tmp_path / "out.csv", *options)
    assert (status, output, (tmp_path / "out.csv").exists()) == (2, "", False)
    assert cause in notes.splitlines()[-1]


def test_seconds_end_a_source_that_never_does(cli):
    status, _, notes = cli("live", "udp:0", "--no-window", "--seconds", "0.02")
    assert (status, "nothing has come from udp:127.0.0.1" in notes) == (2, True)


def test_ctrl_c_loses_nothing_and_no_qt_is_loaded(tmp_path):
    script = (
        "import sys; from orientviz.cli import main; status = main(sys.argv[1:])\n"
        "print(status, any(name.startswith('PySide') for name in sys.modules))"
    )
    out, pipe = tmp_path / "out.csv", subprocess.PIPE
    command = [sys.executable, "-c", script, "live", "-", "--no-window", "--record", out]
    bare = {name: value for name, value in os.environ.items() if "DISPLAY" not in name}
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe, env=bare) as process:
        # The last line is cut short, and would read as another yaw.
        process.stdin.write((LABELLED * 50 + LABELLED[:-6]).encode())
        process.stdin.flush()
        assert b"reading" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        assert process.stdout.read().split() == [b"0", b"False"]
    rows = rows_of(out.read_text())
    assert len(rows) == 50
    assert_all_at(rows, TURNED)


def test_a_simulator_is_asked_and_recorded_until_it_hangs_up(cli):
    def simulate():
        copter = Vehicle()
        with server.accept()[0] as client, suppress(OSError):
            client.sendall(copter.speak(0))
            while 30 not in copter.rates and (data := client.recv(1000)):
                copter.hear(data)
            client.sendall(copter.speak(1) + copter.speak(3))
            client.shutdown(socket.SHUT_WR)
            while client.recv(1000):
                pass

    with socket.create_server(("127.0.0.1", 0)) as server:
        (thread := threading.Thread(target=simulate, daemon=True)).start()
        source = f"tcp:localhost:{server.getsockname()[1]}"
        status, output, notes = cli("live", source, "--no-window", "--request", "--rate", "25")
        thread.join()
    rows = rows_of(output)
    assert (status, len(rows)) == (0, 51)
    assert np.diff(rows[:, 0]) == pytest.approx(0.04)
    assert "ATTITUDE from 1:1 (ArduPilot quadcopter)" in notes


def test_tcp_says_why_it_cannot_connect_and_tries_again(monkeypatch):
    monkeypatch.setattr(network, "RETRY_SECONDS", 0.005)
    with ExitStack() as stack:
        server = stack.enter_context(socket.socket())
        server.bind(("127.0.0.1", 0))
        feed = stack.enter_context(closing(Feed(f"tcp:{server.getsockname()[1]}", None)))
        until(lambda: "nothing is listening there" in feed.link.trouble, feed.poll)
        server.listen()
        for count in (1, 2):
            until(lambda: not feed.link.trouble, feed.poll)
            with server.accept()[0] as client:
                client.sendall(Vehicle(ATTITUDE=1).speak(count))
            until(lambda: "closed the connection" in feed.link.trouble, feed.poll)
            assert feed.count == count


@pytest.mark.parametrize("source", ["com3", "serial:Com3:9600"])
def test_a_missing_port_is_told_with_those_that_exist(cli, monkeypatch, tmp_path, source):
    from serial.tools import list_ports
    from serial.tools.list_ports_common import ListPortInfo

    (port := ListPortInfo("COM7")).description = "Pixhawk 6C"
    monkeypatch.setattr(list_ports, "comports", lambda: [port])
    monkeypatch.chdir(tmp_path)
    status, _, notes = cli("live", source, "--no-window")
    assert (status, "COM3" in notes, "The ports are COM7 (Pixhawk 6C)" in notes) == (2, True, True)
