"""A made-up flight with all that a recording can hold, opened as if a reader had read it."""

import numpy as np

from orientviz.tracks import log_file
from orientviz.tracks.recording.contents import Contents, Motor, RateLoop, Stamped
from orientviz.tracks.source import Source
from support.oracle import from_angles, wxyz

TIME = np.arange(2000) / 50
LAG, SETPOINT_STARTS, GAP, UNHELD = 0.12, 2.0, (10.0, 12.0), (30.0, 34.0)
BOOT = 1000.0  # the file's own stamp of the first sample
MARKUP = "<b>Loiter</b>"


def demanded(time):
    """Yaw, pitch and roll. The yaw dithers about 180°."""
    roll = 8 * np.sin(1.1 * time) + 5 * np.sin(2.7 * time + 1) + 3 * np.sin(4.3 * time)
    return np.stack([180 + 0.5 * np.sin(0.9 * time), np.full(len(time), 5.0), roll], axis=1)


def flown(time):
    return demanded(time - LAG)


def stamps(time):
    return np.rint((BOOT + np.asarray(time)) * 1e9).astype(np.int64)


def source():
    made, asked = Source("Made-up log"), TIME[TIME >= SETPOINT_STARTS]
    asked = asked[(asked <= GAP[0]) | (asked >= GAP[1])]
    for name, time, angles in (("att", TIME, flown(TIME)), ("target", asked, demanded(asked))):
        made.add(name, stamps(time), wxyz(from_angles(angles)), "quat:wxyz", "ned/frd")
    modes = (0, MARKUP), (UNHELD[0], "Manual"), (UNHELD[1], "Land")
    contents = Contents("hexacopter", setpoints={"att": "target"}, unheld_modes={"Manual"})
    contents.events += [Stamped(int(stamps(at)), "mode", name) for at, name in modes]
    contents.events.append(Stamped(int(stamps(20)), "error", "<i>Compass</i> lost"))
    channels = {
        "BAT.Volt": ("V", 16 - TIME / 20),
        "BAT.Curr": ("A", TIME),
        "<s>GPS.Lat": ("°", -35.363261 + 1e-6 * TIME),
        "OUT.C1": ("µs", 1200 + 10 * TIME),
        "RATE.R": ("rad/s", np.full(len(TIME), 0.5)),
        "RATE.RDes": ("°/s", np.full(len(TIME), 30.0)),
    }
    for name, (unit, values) in channels.items():
        contents.offer(name, unit, lambda values=values: (stamps(TIME), values))
    contents.motors.append(Motor("motor 1", "OUT.C1", 1000, 2000))
    contents.rate_loops.append(RateLoop("roll", "RATE.RDes", "RATE.R"))
    made.contents = lambda: contents
    return made


def write_flight(folder, monkeypatch):
    monkeypatch.setattr(log_file, "open_source", lambda *_: source())
    (path := folder / "flight.bin").write_bytes(b"\xa3\x95")
    return path
