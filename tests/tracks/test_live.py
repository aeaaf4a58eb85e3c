"""With real loopback sockets, a pipe, a pseudo-terminal and pymavlink's own encoder."""

import os
import select
import socket
import sys
import time
from contextlib import ExitStack, closing

import numpy as np
import pytest
from pymavlink.dialects.v10 import common as mavlink1
from pymavlink.dialects.v20 import common as mavlink2
from PySide6.QtWidgets import QDialogButtonBox
from support.driving import click, command, shown
from support.oracle import from_angles, gap

from orientviz import OrientvizError, read_log
from orientviz.notation.forms import form_named
from orientviz.tracks.live import feed as feed_module
from orientviz.tracks.live import history
from orientviz.tracks.live.feed import Feed

ANGLES = form_named("euler:zyx:body")


@pytest.fixture
def stack():
    with ExitStack() as opened:
        yield opened


def sender_to(feed, stack):
    sender = stack.enter_context(socket.socket(socket.AF_INET, socket.SOCK_DGRAM))
    sender.connect(("127.0.0.1", int(feed.link.name.rpartition(":")[2])))
    return sender


def until(feed, condition):
    deadline = time.monotonic() + 10
    while not condition():
        assert time.monotonic() < deadline
        feed.poll()
        time.sleep(0.002)


def assert_at(feed, *angles):
    assert gap(feed.newest, from_angles(angles)) < 1e-6


def test_udp_text_among_garbage(stack, rng):
    feed = stack.enter_context(closing(Feed("udp:0", ANGLES)))
    assert feed.link.name.startswith("udp:127.0.0.1:")
    sender = sender_to(feed, stack)
    for datagram in (
        b"1 2 3\n4 5 6\r\n",
        b"hello",
        b"7 8",
        b"1 nan 3",
        b"1 1e999 3",
        b"9" * 5000,
        b"-30 20 10",
    ):
        sender.send(datagram)
    until(feed, lambda: feed.count == 3)
    assert feed.decoder.unreadable == 5
    assert_at(feed, -30, 20, 10)
    for _ in range(50):
        sender.send(b"\xfd" + rng.bytes(200))
    sender.send(b"5 -6 7")
    until(feed, lambda: feed.count == 4)
    assert_at(feed, 5, -6, 7)


def test_a_learnt_layout_reads_as_a_paste_does(stack):
    feed = stack.enter_context(closing(Feed("udp:0", None)))
    sender = sender_to(feed, stack)
    for count, angles in enumerate([(0, 0, 0), (-30, 20, 10), (40, -1e-5, -70)], start=1):
        sender.send("Roll: {2}°  Yaw: {0}°  Pitch: {1}°".format(*angles).encode())
        until(feed, lambda count=count: feed.count == count)
        assert_at(feed, *angles)
    sender.send(b"0 0 0.6 0.8")
    until(feed, lambda: feed.decoder.unreadable)
    assert feed.count == 3


def attitude(dialect, milliseconds, yaw, pitch, roll, system=1):
    encoder = dialect.MAVLink(None, system, 1)
    return encoder.attitude_encode(milliseconds, *np.radians([roll, pitch, yaw]), 0, 0, 0).pack(
        encoder
    )


@pytest.mark.parametrize("dialect", [mavlink1, mavlink2])
def test_mavlink_over_udp_follows_one_vehicle_and_sends_nothing(stack, dialect):
    feed = stack.enter_context(closing(Feed("udp:0", None)))
    sender = sender_to(feed, stack)
    sender.send(attitude(dialect, 0, 1, 2, 3)[:15])
    for step in range(1, 11):
        sender.send(attitude(dialect, 20 * step, 10 * step, -20, 30))
        sender.send(attitude(dialect, 20 * step, 0, 0, 0, system=2))
    until(feed, lambda: feed.count == 10)
    assert_at(feed, 100, -20, 30)
    assert feed.rate == pytest.approx(50)
    sender.setblocking(False)
    with pytest.raises(BlockingIOError):
        sender.recv(1)


def test_a_serial_port_with_half_lines_that_is_unplugged_and_comes_back(stack, tmp_path):
    def plug_in():
        controller, device = os.openpty()
        stack.callback(os.close, device)
        (tmp_path / "port").unlink(missing_ok=True)
        (tmp_path / "port").symlink_to(os.ttyname(device))
        return controller

    controller = plug_in()
    feed = stack.enter_context(closing(Feed(f"serial:{tmp_path}/port:57600", ANGLES)))
    for piece in (
        b"0 20 10\r\n-4",
        b"5 20 ",
        b"10\r\n60 1",
    ):  # it joins within the line "-30 20 10"
        os.write(controller, piece)
        feed.poll()
    until(feed, lambda: feed.count)
    assert feed.count == 1
    assert_at(feed, -45, 20, 10)
    os.close(controller)
    until(feed, lambda: "unplugged" in feed.link.trouble)
    stack.callback(os.close, controller := plug_in())
    until(feed, lambda: not feed.link.trouble)
    for byte in b"\x00junk" + attitude(mavlink2, 5, 70, 10, -5):
        os.write(controller, bytes([byte]))
        feed.poll()
    until(feed, lambda: feed.count == 2)
    assert_at(feed, 70, 10, -5)


def test_standard_input_keeps_a_bounded_history_and_records_all(stack, tmp_path, monkeypatch):
    monkeypatch.setattr(history, "HISTORY_SAMPLES", kept := 4000)
    count = 3 * kept
    (tmp_path / "in").write_text("\n".join(f"{n / 1000} 0 0" for n in range(count)))
    monkeypatch.setattr(sys, "stdin", stack.enter_context((tmp_path / "in").open()))
    feed = stack.enter_context(closing(Feed("-", ANGLES)))
    feed.record(tmp_path / "out.csv", "enu/flu")
    until(feed, lambda: feed.link.trouble)
    assert_at(feed, (count - 1) / 1000, 0, 0)
    assert len(feed.timeline("enu/flu").track) == kept
    track = read_log(tmp_path / "out.csv").track
    assert (len(track), track.axes) == (count, "enu/flu")
    assert gap(track.rotation[4500], from_angles([4.5, 0, 0])) < 1e-12


def test_lines_that_come_during_a_stall_are_taken_in_one_poll(stack, monkeypatch):
    reading, writing = os.pipe()
    monkeypatch.setattr(sys, "stdin", stack.enter_context(os.fdopen(reading)))
    feed = stack.enter_context(closing(Feed("-", ANGLES)))
    stack.callback(os.close, writing)
    deadline = time.monotonic() + 10
    for _ in range(50):
        os.write(writing, b"1 2 3\n")
        while select.select([reading], [], [], 0)[0]:  # until the link has read it
            assert time.monotonic() < deadline
            time.sleep(0.001)
    feed.poll()
    assert feed.decoder.lines >= 49


@pytest.mark.parametrize(
    ("source", "told"),
    [("ftp:1", "no source"), ("udp:70000", "at most 65535"), ("serial:/no/such", "No such file")],
)
def test_a_bad_source_names_the_cause(cli, source, told):
    status, _, notes = cli("live", source)
    assert (status, told in notes) == (2, True)


def test_a_port_in_use(stack):
    feed = stack.enter_context(closing(Feed("udp:0", None)))
    with pytest.raises(OrientvizError, match="in use"):
        Feed(feed.link.name, None)


def test_the_window_follows_pauses_zeroes_and_goes_stale(window, qtbot, stack, monkeypatch):
    command(window, "Connect…")
    dialog = window.connect_dialog
    dialog.source.setCurrentText("udp:0")
    dialog.form.setCurrentText("euler:zyx:body")
    dialog.findChild(QDialogButtonBox).accepted.emit()
    live, controls = window.logs.live, window.workspace.controls["log"].live
    sender = sender_to(live.feed, stack)
    click(window.docks.folding.button)

    def send(*angles, shows=None):
        count = live.feed.count
        sender.send(" ".join(map(str, angles)).encode())
        qtbot.waitUntil(lambda: live.feed.count > count)
        assert shown(window.docks.euler) == list(shows or angles)

    send(10, 0, 0)
    send(50, 0, 0)
    click(controls.pause)
    send(90, 0, 0, shows=(50, 0, 0))
    controls.slider.moved.emit(0.0)
    assert shown(window.docks.euler) == [10, 0, 0]
    click(controls.zero)
    send(90, 25, 0, shows=(0, 25, 0))
    monkeypatch.setattr(feed_module.Feed, "silence", 60)
    qtbot.waitUntil(lambda: "STALE" in controls.status.text())
    assert "4 samples" in controls.status.text()
    assert (window.model.history.count(), window.files.unsaved) == (1, False)
    name = live.feed.link.name
    click(controls.leave)
    stack.enter_context(closing(Feed(name, None)))
    assert not controls.isVisible()
