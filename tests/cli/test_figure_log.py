import json

import numpy as np
import pytest


@pytest.fixture
def walk(tmp_path):
    t = np.arange(50) / 10
    turn = np.cos(t / 2), 0 * t, 0 * t, np.sin(t / 2)
    rows = np.column_stack([t, np.cos(t), np.sin(t), 0 * t, *turn, 12 - t])
    header = "time (s),pos_x,pos_y,pos_z,qw,qx,qy,qz,battery (V)"
    np.savetxt(tmp_path / "walk.csv", rows, "%.5f", ",", header=header, comments="")
    return tmp_path / "walk.csv"


def test_a_channel_is_plotted_by_its_name(cli, qapp, walk):
    status, drawing, _ = cli("figure", walk, "--plots", "Battery", "-o", "-")
    assert status == 0 and "battery" in drawing.partition("</metadata>")[2]


def test_the_path_is_drawn_and_saved(cli, walk, tmp_path):
    cli("figure", walk, "--path", "top", "--at", 2, "-o", tmp_path / "a.orientviz")
    log = json.loads((tmp_path / "a.orientviz").read_text())["log"]
    assert log["path"] == "top"
    assert log["moment"]["path"]["here"] == pytest.approx([np.cos(2) - 1, np.sin(2), 0], abs=0.01)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--plots error", "needs a second track"),
        ("--plots motors", "a log that has its motors"),
        ("--plots batery", "the nearest are battery"),
        ("--plots euler --path top", "cannot go with it"),
        ("--path chase --animate orbit", "sets the camera"),
    ],
)
def test_an_option_that_cannot_take_effect_is_an_error(cli, walk, options, cause):
    status, _, notes = cli("figure", walk, *options.split(), "-o", "-")
    assert status == 2 and cause in notes
