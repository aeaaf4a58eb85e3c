"""Comparisons whose first figure would mislead by itself."""

import re

import numpy as np
import pytest
from support.made.logs import write_track
from support.oracle import from_angles, wxyz


def test_an_accelerometer_is_also_compared_in_tilt_alone(cli, tmp_path):
    time = np.arange(400) / 20
    angles = np.column_stack([70 + 10 * time, 0 * time, 30 * np.sin(time)])
    force = from_angles(angles + np.array([0, 0, 4])).inv().apply([0, 0, 9.81])
    rates = np.outer(np.cos(time), [0.52, 0, 0])
    columns = np.column_stack([time, wxyz(from_angles(angles)), force, rates])
    header = "time (s),qw,qx,qy,qz,ax,ay,az,gx (rad/s),gy (rad/s),gz (rad/s)"
    np.savetxt(path := tmp_path / "a.csv", columns, "%.6f", ",", header=header, comments="")
    told = cli("compare", path, path, "--other-track", "accelerometer-tilt", "--align", "none")[1]
    assert float(re.search(r"In tilt alone they differ by ([\d.]+)", told)[1]) == pytest.approx(4)


def test_no_world_turn_is_quoted_for_unrelated_hovers(cli, tmp_path):
    rng, time = np.random.default_rng(0), np.arange(600) / 10
    for name in "ab":
        yaw = np.repeat(rng.uniform(-180, 180, 3), 200) + rng.normal(0, 1, 600)
        hover = from_angles(np.column_stack([yaw, rng.normal(0, 3, (600, 2))]))
        write_track(tmp_path / f"{name}.csv", time, hover)
    told = cli("compare", tmp_path / "a.csv", tmp_path / "b.csv")[1]
    assert "the best world frame still leaves" in told and "Removed" not in told
