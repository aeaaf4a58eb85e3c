"""How well, and how fast, two tracks are compared.

Run with `.venv/bin/python benchmarks/comparison.py LOG...`, giving real flights of your own.
"""

import sys
import time
from collections import Counter

import numpy as np
from scipy.spatial.transform import Rotation as Reference
from scipy.spatial.transform import Slerp

from orientviz import Rotation, Track, read_log
from orientviz.tracks.comparison.report import compare
from orientviz.tracks.timeline import Timeline

TRIALS, NOISE_DEGREES = 5, 0.05
rng = np.random.default_rng(1)


def timeline(seconds: np.ndarray, rotations: Reference) -> Timeline:
    ours = Rotation.from_quaternion(rotations.as_quat(), order="xyzw")
    return Timeline(
        Track("", ours, np.rint(seconds * 1e9).astype(np.int64), "quat:wxyz", "ned/frd")
    )


def trial(seconds: np.ndarray, flight: Reference, rate: float) -> tuple[str, float, float, float]:
    """The verdict, the errors in milliseconds and degrees, and the seconds that it took."""
    start, (world, mounting) = rng.uniform(0.1, seconds[-1] / 10), Reference.random(2, rng=rng)
    times = np.arange(start, seconds[-1], 1 / rate)
    noise = Reference.from_rotvec(rng.normal(0, NOISE_DEGREES, (len(times), 3)), degrees=True)
    copy = world * Slerp(seconds, flight)(times) * mounting * noise
    tracks, began = (timeline(seconds, flight), timeline(times, copy)), time.perf_counter()
    found = compare(*tracks)
    took = time.perf_counter() - began
    if found.offset is None or found.mounting is None:
        return found.verdict, np.nan, np.nan, took
    apart = Reference.from_quat(found.mounting.as_quaternion(order="xyzw")).inv() * mounting
    return found.verdict, 1000 * abs(found.offset + start), np.degrees(apart.magnitude()), took


def main() -> None:
    for path in sys.argv[1:]:
        track = read_log(path).track
        seconds, first = np.unique(track.time, return_index=True)
        flight = Reference.from_quat(track.rotation[first].as_quaternion(order="xyzw"))
        verdicts, *errors = zip(
            *(trial(seconds, flight, rng.uniform(8, 60)) for _ in range(TRIALS)), strict=True
        )
        worst = "{:.2f} ms  {:.3f}°  {:.1f} s".format(*np.max(errors, axis=1))
        print(f"{path}: {dict(Counter(verdicts))}  worst {worst}")
    seconds = np.arange(10**6) / 200
    angles = np.sin(np.multiply.outer(seconds, rng.uniform(0.05, 2, (4, 3)))).sum(axis=1) / 3
    flight, began = Reference.from_euler("ZYX", angles), time.perf_counter()
    Slerp(seconds, flight)(seconds[1:] - 0.001)
    baseline = time.perf_counter() - began
    _, offset, mounting, took = trial(seconds, flight, 220)
    print(
        f"a million samples: {offset:.2f} ms  {mounting:.3f}°  {took:.1f} s, "
        f"{took / baseline:.1f}× SciPy resampling one"
    )


if __name__ == "__main__":
    main()
