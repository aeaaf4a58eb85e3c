"""Writes `resources/simulated-flight.csv`. Run with `.venv/bin/python scripts/sample_flight.py`."""

from pathlib import Path

import numpy as np

from orientviz import Rotation
from orientviz.rotation.arrays import Floats

RATE, SECONDS = 25, 60
HEADER = """# SIMULATED, not recorded: a climb, a banked turn, a roll and a loop.
# Put in on purpose: a logging gap at 8 s, a one-sample glitch at 30 s, a frozen sensor at 55 s.
# Coordinate system: NED
time (s),qw,qx,qy,qz,setpoint_qw,setpoint_qx,setpoint_qy,setpoint_qz"""


def ramp(time: Floats, start: float, end: float) -> Floats:
    return np.asarray((1 - np.cos(np.pi * np.clip((time - start) / (end - start), 0, 1))) / 2)


def flown(time: Floats) -> Floats:
    """Yaw, pitch and roll in degrees."""
    yaw = 20 + 200 * ramp(time, 12, 27)
    pitch = 15 * (ramp(time, 2, 5) - ramp(time, 9, 12)) + 360 * ramp(time, 41, 52)
    roll = 40 * (ramp(time, 11, 15) - ramp(time, 24, 28)) + 360 * ramp(time, 33, 39)
    return np.stack([yaw, pitch, roll], axis=1)


def main() -> None:
    time = np.arange(RATE * SECONDS + 1) / RATE
    gusts = 0.6 * np.sin(np.outer(time, (0.9, 1.7, 2.3))) + 0.3 * np.sin(
        np.outer(time, (3.1, 4.3, 5.9))
    )
    actual = flown(time - 0.15) + gusts
    actual[30 * RATE, 2] += 25
    actual[55 * RATE : 57 * RATE] = actual[55 * RATE]
    quaternions = [
        Rotation.from_euler(angles, axes="zyx", fixed="body", degrees=True).as_quaternion(
            order="wxyz"
        )
        for angles in (actual, flown(time))
    ]
    quaternions[0] *= np.where(quaternions[0][:, :1] < 0, -1, 1)  # as estimators that keep w ≥ 0 do
    rows = np.column_stack([time, *quaternions])[(time < 8) | (time > 8.8)]
    path = Path(__file__).resolve().parents[1] / "resources" / "simulated-flight.csv"
    np.savetxt(path, rows, ["%.2f", *["%.5f"] * 8], ",", header=HEADER, comments="")


if __name__ == "__main__":
    main()
