"""The window under 1,000 samples a second over loopback UDP, beside 20 a second, and MAVLink.

Run with `.venv/bin/python benchmarks/live.py`, under `xvfb-run -a` if there is no display. It reads
its memory from Linux's /proc.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEventLoop, QSettings, QTimer

from orientviz.document.state import Document
from orientviz.notation.forms import form_named
from orientviz.tracks.live.feed import Feed
from orientviz.ui.files.settings import Settings
from orientviz.ui.shell.application import application
from orientviz.ui.shell.window import MainWindow

SENDER = """
import itertools, math, socket, sys, time
port, rate = map(int, sys.argv[1:])
out, start = socket.socket(socket.AF_INET, socket.SOCK_DGRAM), time.monotonic()
for n in itertools.count():
    time.sleep(max(start + n / rate - time.monotonic(), 0))
    angles = (60 * math.sin(k * n / rate) for k in (0.5, 0.7, 1.1))
    out.sendto("{:.3f} {:.3f} {:.3f}".format(*angles).encode(), ("127.0.0.1", port))
"""
VEHICLE = """
import itertools, math, socket, sys, time
from pymavlink.dialects.v20 import common
port, rate = map(int, sys.argv[1:])
out, start = socket.socket(socket.AF_INET, socket.SOCK_DGRAM), time.monotonic()
mav = common.MAVLink(None, 1, 1)
for n in itertools.count(1):
    time.sleep(max(start + n / rate - time.monotonic(), 0))
    at, angles = 1000 * n // rate, (math.sin(k * n / rate) for k in (0.5, 0.7, 1.1))
    sent = mav.attitude_target_encode(at, 0, (1, 0, 0, 0), 0, 0, 0, 0).pack(mav)
    out.sendto(sent + mav.attitude_encode(at, *angles, 0, 0, 0).pack(mav), ("127.0.0.1", port))
"""
# What is sent, its rate, and the seconds to settle and to measure.
RUNS = [
    ("text", SENDER, 20, 2, 10),
    ("text", SENDER, 1000, 62, 40),
    ("MAVLink with a setpoint", VEHICLE, 200, 32, 10),
]


def waits(seconds: float) -> list[float]:
    """Milliseconds between the turns that a 5 ms timer gets: how long a click would wait."""
    loop, timer, times = QEventLoop(), QTimer(interval=5), []
    timer.timeout.connect(lambda: times.append(time.perf_counter()))
    timer.start()
    QTimer.singleShot(round(1000 * seconds), loop.quit)
    loop.exec()
    return list(1000 * np.diff(times))


def megabytes() -> float:
    return int(Path("/proc/self/statm").read_text().split()[1]) * 4096 / 1e6


def main() -> None:
    application()
    with tempfile.TemporaryDirectory() as folder:
        window = MainWindow(
            Document(), Settings(QSettings(f"{folder}/s.ini", QSettings.Format.IniFormat))
        )
        window.show()
        for name, script, rate, settle, seconds in RUNS:
            window.logs.live.start(feed := Feed("udp:0", form_named("euler:zyx:body")))
            port = feed.link.name.rpartition(":")[2]
            with subprocess.Popen([sys.executable, "-c", script, port, str(rate)]) as sender:
                waits(settle)  # until the history is full
                before, count = megabytes(), feed.count
                tail, worst = np.percentile(waits(seconds), [95, 100])
                sender.kill()
            print(
                f"{rate:5} Hz, {name}: took {(feed.count - count) / seconds:.0f} a second; waits "
                f"{tail:.0f} ms at the 95th, {worst:.0f} ms at worst; "
                f"{before:.0f} to {megabytes():.0f} MB"
            )
        window.logs.live.stop()


if __name__ == "__main__":
    main()
