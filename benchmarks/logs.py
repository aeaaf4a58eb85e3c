"""Reading and scrubbing long logs.

Run with `.venv/bin/python benchmarks/logs.py`, under `xvfb-run -a` if there is no display. It needs
pandas, 1 GB of scratch space, and Linux to report memory.
"""

import compileall
import os
import statistics
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
import pyarrow as pa
from frames import frame_times, with_six_plots
from pyarrow import csv
from PySide6.QtCore import QSettings

import orientviz
from orientviz import Rotation
from orientviz.document.modes.log.edits import at_position
from orientviz.ui.files.settings import Settings
from orientviz.ui.shell.application import application
from orientviz.ui.shell.window import MainWindow

BASELINE = (
    "import sys, pandas; from scipy.spatial.transform import Rotation;"
    "table = pandas.read_csv(sys.argv[1]);"
    "Rotation.from_quat(table[['qx', 'qy', 'qz', 'qw']].to_numpy()).as_euler('ZYX')"
)


def attitudes(share: np.ndarray) -> Rotation:
    angles = np.sin(np.outer(share, [9, 23, 37])) * [150, 40, 60]
    return Rotation.from_euler(angles, axes="zyx", fixed="body", degrees=True)


def write_flight(path: Path, count: int, *, witnesses: bool = False) -> Path:
    """The same manoeuvres at any length, so that the pictures cost the same.

    The witnesses are its angles, an accelerometer and a gyroscope, all of which are checked.
    """
    with path.open("wb") as file:
        for start in range(0, count, 250_000):
            rows = np.arange(start, min(start + 250_000, count))
            now = attitudes(rows / count)
            groups = {"qw qx qy qz": now.as_quaternion(order="wxyz")}
            if witnesses:
                turns = (now.inverse() @ attitudes((rows + 1) / count)).as_rotation_vector()
                groups["yaw pitch roll"] = now.as_euler(axes="zyx", fixed="body", degrees=True)
                groups["ax ay az"] = now.inverse().apply([0, 0, 9.81])
                groups["gx gy gz"] = 200 * turns
            columns = [rows / 200, *np.hstack(list(groups.values())).round(8).T.copy()]
            table = pa.table(columns, names=["time", *" ".join(groups).split()])
            csv.write_csv(table, file, csv.WriteOptions(include_header=not start))
    return path


def write_wide(path: Path, width: int) -> Path:
    names = [*(f"marker{n // 3}_{'xyz'[n % 3]}" for n in range(width - 5)), "time,qw,qx,qy,qz"]
    noise = np.random.default_rng(0).normal(size=(200, width - 5))
    rows = np.arange(200)
    table = np.c_[noise, rows / 100, attitudes(rows / 2000).as_quaternion(order="wxyz")]
    np.savetxt(path, table, "%.6f", ",", header=",".join(names), comments="")
    return path


def against_the_script(title: str, path: Path) -> float:
    pairs = [(READ(path)[0], process("-c", BASELINE, path)[0]) for _ in range(5)]
    ours, base = map(statistics.median, zip(*pairs, strict=True))
    print(f"{title}  {ours:.2f} s  pandas and SciPy {base:.2f} s  {ours / base:.2f}×", flush=True)
    return ours


def process(*arguments: object) -> tuple[float, float]:
    """Seconds, and peak memory in GB."""
    start = time.perf_counter()
    command = [sys.executable, *map(str, arguments)]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as child:
        _, status, usage = os.wait4(child.pid, 0)
    if status:
        raise SystemExit(f"failed: {command}")
    return time.perf_counter() - start, usage.ru_maxrss / 1e6


READ = partial(process, "-m", "orientviz", "log", "--json")


def scrub(window: MainWindow, count: int, number: int) -> None:
    window.model.show(at_position(window.model.document, count * (0.1 + number / 60)))


def main() -> None:
    compileall.compile_dir(Path(orientviz.__file__).parent, quiet=1)  # as pandas and SciPy are
    with tempfile.TemporaryDirectory() as folder:
        paths = {n: write_flight(Path(folder, f"{n}.csv"), n) for n in (10**3, 10**6, 10**7)}
        ours = against_the_script("a million rows", paths[10**6])
        other = Path(folder, "other.csv")
        against_the_script("with witnesses", write_flight(other, 10**6, witnesses=True))
        narrow, wide = (
            against_the_script(f"{width:,} columns", write_wide(other, width))
            for width in (5000, 20_000)
        )
        print(f"four times the width  {wide / narrow:.1f}× the time")
        seconds, memory = READ(paths.pop(10**7))
        print(f"ten million  {seconds:.2f} s  {seconds / ours:.1f}× a million  {memory:.2f} GB")

        application()
        settings = Settings(QSettings(f"{folder}/settings.ini", QSettings.Format.IniFormat))
        windows = {
            count: MainWindow(with_six_plots(path), settings) for count, path in paths.items()
        }
        times = {count: [] for count in windows}
        for _ in range(4):
            for count, window in windows.items():
                edit = partial(scrub, window, count)
                times[count] += frame_times(window, window.viewport.painted, edit)
                window.hide()
        few, many = map(statistics.median, times.values())
        print(f"scrubbing a million  {many:.1f} ms  a thousand {few:.1f} ms  {many / few:.2f}×")


if __name__ == "__main__":
    main()
