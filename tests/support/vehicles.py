"""A mock autopilot that streams only when asked, at the far end of a real link, on a made clock."""

import os
import select
import socket
import time
import tty
from contextlib import closing

import numpy as np
from pymavlink.dialects.v10 import ardupilotmega as mavlink1
from pymavlink.dialects.v20 import ardupilotmega as mavlink2

from orientviz.tracks.live.feed import Feed
from support.oracle import from_angles

ARDUPILOT, PX4, NO_AUTOPILOT = 3, 12, 8
PLANE, QUADCOPTER, STATION, ROVER, HEXACOPTER, GIMBAL = 1, 2, 6, 10, 13, 26
ATTITUDE, TARGET = 30, 83
FLOWN, WANTED = (60, 10, 20), (55, 12, 25)  # yaw, pitch and roll
_END = b"<the end>"


def until(condition, act=lambda: None):
    deadline = time.monotonic() + 30
    act()
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.001)
        act()


class Vehicle:
    def __init__(self, kind=QUADCOPTER, maker=ARDUPILOT, address=(1, 1), version=2, **rates):
        """`rates` are those of the streams that it sends unasked."""
        self.dialect = mavlink1 if version == 1 else mavlink2
        self.mav = self.dialect.MAVLink(None, *address)
        self.kind, self.maker, self.address, self.mode = kind, maker, address, 5
        self.angles, self.target = FLOWN, WANTED
        self.knows_intervals, self.deaf = True, False
        self.heard = []
        self._unasked = {getattr(mavlink2, f"MAVLINK_MSG_ID_{n}"): r for n, r in rates.items()}
        self._parser = mavlink2.MAVLink(None)  # it raises at any byte that is no sound packet
        self.boot(-100.0)

    def boot(self, now):
        self.rates, self._booted = {0: 1.0, **self._unasked}, now
        self._due, self._answers = {}, b""

    def hear(self, data):
        for message in self._parser.parse_buffer(data) or ():
            self.heard.append(message)
            if self.deaf or getattr(message, "target_system", None) != self.address[0]:
                continue
            if message.get_type() == "COMMAND_LONG":
                result = 0 if self.knows_intervals else 3
                self._answers += self.mav.command_ack_encode(message.command, result).pack(self.mav)
                if self.knows_intervals:
                    self.rates[int(message.param1)] = 1e6 / message.param2
            elif message.req_stream_id == 10 and message.start_stop and self.maker != PX4:
                self.rates[ATTITUDE] = message.req_message_rate

    def of_type(self, name):
        return [each for each in self.heard if each.get_type() == name]

    def speak(self, now):
        data, self._answers = self._answers, b""
        for number, rate in sorted(self.rates.items(), reverse=True):
            while (due := self._due.setdefault(number, now)) <= now + 1e-9:
                self._due[number] += 1 / rate
                if message := self._message(number, round(1000 * (due - self._booted)) + 1):
                    data += message.pack(self.mav)
        return data

    def _message(self, number, milliseconds):
        mav, (yaw, pitch, roll) = self.mav, self.target
        if number == 0:
            return mav.heartbeat_encode(self.kind, self.maker, 1, self.mode, 4)
        if number == ATTITUDE:
            return mav.attitude_encode(milliseconds, *np.radians(self.angles[::-1]), 0, 0, 0)
        if number == TARGET and self.kind != PLANE:
            wxyz = from_angles(self.target).as_quat()[[3, 0, 1, 2]]
            return mav.attitude_target_encode(milliseconds, 0, wxyz, 0, 0, 0, 0.5)
        if number == 62:
            return mav.nav_controller_output_encode(roll, pitch, round(yaw), 0, 0, 0, 0, 0)
        return None


class Bench:
    """A feed, and the far end of its link. Each step waits until both ends have all that is due."""

    def __init__(self, stack, monkeypatch, link, *vehicles, **options):
        self.vehicles, self.now, self.received = list(vehicles), 0.0, b""
        self._written = self._sent = 0
        monkeypatch.setattr(Feed, "elapsed", property(lambda _: self.now))

        def open_feed(source):
            self.feed = stack.enter_context(closing(Feed(source, None, **options)))
            return self.feed

        getattr(self, f"_open_{link}")(stack, open_feed)
        send = self.feed.link.send

        def counted(data, origin):
            self._sent += len(data)
            send(data, origin)

        self.feed.link.send = counted

    def _open_udp(self, stack, open_feed):
        self.near = "127.0.0.1", int(open_feed("udp:0").link.name.rpartition(":")[2])
        far, other = (stack.enter_context(socket.socket(type=socket.SOCK_DGRAM)) for _ in "ab")
        far.bind(("127.0.0.1", 0))
        self._far, self._write = far.fileno(), lambda data: far.sendto(data, self.near)
        self._mark_end = lambda: other.sendto(_END, far.getsockname())

    def _open_tcp(self, stack, open_feed):
        server = stack.enter_context(socket.create_server(("127.0.0.1", 0)))
        feed = open_feed(f"tcp:{server.getsockname()[1]}")
        far = stack.enter_context(server.accept()[0])
        far.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        until(lambda: "is connected" in feed.link.if_silent, feed.poll)
        self._far, self._write, self._mark_end = far.fileno(), far.sendall, lambda: None

    def _open_serial(self, stack, open_feed):
        self._far, near = os.openpty()
        for each in (self._far, near):
            stack.callback(os.close, each)
        tty.setraw(near)
        open_feed(f"serial:{os.ttyname(near)}").poll()
        self._write = lambda data: os.write(self._far, data)
        self._mark_end = lambda: os.write(near, _END)

    def expect(self, size):
        """Of what another socket has sent to the feed."""
        self._written += size

    def write(self, data):
        self._written += len(data)
        if data:
            self._write(data)
        until(lambda: self.feed.decoder.bytes >= self._written, self.feed.poll)

    def run(self, seconds, step=0.25):
        for _ in range(round(seconds / step)):
            self.now += step
            self.write(b"".join(each.speak(self.now) for each in self.vehicles))
            while len(self.received) < self._sent:
                data = self._read()
                for each in self.vehicles:
                    each.hear(data)

    def _read(self):
        assert select.select([self._far], [], [], 30)[0]
        self.received += (data := os.read(self._far, 1 << 16))
        return data

    def all_received(self):
        """Every byte that reached the far end, by whatever way, up to the feed's closing."""
        self.feed.close()
        self._mark_end()
        while not self.received.endswith(_END) and self._read():
            pass
        return self.received.removesuffix(_END)
