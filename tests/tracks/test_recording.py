"""A log's one clock, and its channels and events from Python and the command line."""

import copy
import csv
import io
import json
import pickle

import numpy as np
import pymap3d
import pytest
from support.made.ardupilot_flights import MadeFlight

from orientviz import OrientvizError, read_log
from orientviz.frames.axes import Axes
from orientviz.tracks.recording import positions
from orientviz.tracks.recording.search import matching


@pytest.fixture(scope="module")
def late(tmp_path_factory):
    """Its backup estimate starts 10 s late."""
    flight = MadeFlight()
    flight.backup = np.where(flight.during(10)[:, None], flight.actual, np.nan)
    flight.modes[20] = "Acro"
    return flight.write(tmp_path_factory.mktemp("logs") / "late.log")


def rows(text):
    return list(csv.reader(io.StringIO(text)))


def test_every_track_sees_channels_and_events_on_the_logs_clock(cli, late):
    for name, start in (("ATT", 0), ("AHR2", 10)):
        log = read_log(late, track=name)
        assert (log.start_s, log.track.time[0], log.vehicle) == (start, 0, "quadcopter")
        modes = [(each.time_s, each.text) for each in log.events if each.kind == "mode"]
        assert modes == [(0, "Loiter"), (20, "Acro")]
        height = log.channel("BARO.Alt")
        assert (height.unit, height.time[500], height.values[500]) == ("m", 10, 10)
        summary = json.loads(cli("log", late, "--track", name, "--json")[1])
        assert (summary["start_s"], summary["file"]) == (start, str(late))
        assert {"time_s": 20, "kind": "mode", "text": "Acro"} in summary["events"]
        assert summary["channels"] == list(log.channels)


def test_a_channel_is_found_by_its_field_or_the_nearest_are_named(late):
    log = read_log(late)
    assert log.channel("gyrx").name == "IMU.GyrX"
    with pytest.raises(OrientvizError, match=r"could be A\w+\.Roll, A\w+\.Roll"):
        log.channel("roll")
    with pytest.raises(OrientvizError, match=r"no channel 'BARO\.Atl'; the nearest are BARO\.Alt"):
        log.channel("BARO.Atl")


@pytest.mark.parametrize(
    ("words", "first"),
    [
        ("battery voltage", "CURR.Volt"),
        ("Vibration", "VIBE.VibeX"),
        ("elevator", "RCOU.C2"),
        ("status volt", "battery_status.voltage_v"),
        ("(", None),
    ],
)
def test_channels_answer_to_plain_words(words, first):
    names = "battery_status.nominal_voltage battery_status.voltage_v CURR.Volt VIBE.VibeX RCOU.C2"
    assert next(iter(matching(names.split(), words)), None) == first


def test_a_log_still_pickles_and_copies(late):
    log = read_log(late)
    assert log.events
    for again in (pickle.loads(pickle.dumps(log)), copy.deepcopy(log)):
        assert np.array_equal(again.track.position, log.track.position, equal_nan=True)
        with pytest.raises(OrientvizError, match="call read_log again"):
            again.channel("Alt")


@pytest.mark.parametrize(("clock", "first"), [("track", 2), ("log", 12), ("file", 112)])
def test_a_csv_counts_time_from_where_it_is_told(cli, late, clock, first):
    common = "log", late, "--track", "AHR2", "--channels", "Alt", "--clock", clock, "--start", 2
    alone, beside = rows(cli(*common)[1]), rows(cli(*common, "--to", "quat:wxyz")[1])
    assert alone[0] == ["time", "BARO.Alt (m)"] and beside[0][-1] == "BARO.Alt (m)"
    for table in (alone, beside):
        assert [float(table[1][0]), float(table[1][-1]), len(table)] == [first, 14, 2401]


def test_the_files_own_stamps_keep_every_digit(cli, tmp_path):
    stamps = [1403715524907143168 + 5_000_001 * row for row in range(5)]
    path = tmp_path / "a.csv"
    path.write_text("time (ns),qw,qx,qy,qz\n" + "".join(f"{each},1,0,0,0\n" for each in stamps))
    cli("log", path, "--to", "quat:wxyz", "--clock", "file", "-o", tmp_path / "b.csv")
    assert read_log(tmp_path / "b.csv").track.stamps_ns.tolist() == stamps


def test_channels_at_different_rates_lose_no_sample(cli, tmp_path):
    path = tmp_path / "a.log"
    path.write_text(
        "FMT, 1, 20, ATT, Qfff, TimeUS,Roll,Pitch,Yaw\nFMT, 2, 20, BAT, Qf, TimeUS,Volt\n"
        "ATT, 1000000, 1, 0, 0\nBAT, 1500000, 12, \nBAT, 1500000, 11\n"
        "ATT, 2000000, 2, 0, 0\nBAT, 2000000, 10\n"
    )
    assert rows(cli("log", path, "--channels", "Roll,Volt")[1])[1:] == [
        ["0", "1", ""],
        ["0.5", "", "12"],
        ["0.5", "", "11"],
        ["1", "2", "10"],
    ]
    held = rows(cli("log", path, "--channels", "Volt", "--to", "rotvec")[1])
    assert [row[-1] for row in held[1:]] == ["", "10"]


def test_a_channels_name_stays_text_in_a_spreadsheet(cli, tmp_path):
    path = tmp_path / "a.csv"
    path.write_text('time,qw,qx,qy,qz,"=SUM(1,2)"\n0,1,0,0,0,7\n1,1,0,0,0,8\n')
    assert rows(cli("log", path, "--channels", "=SUM(1,2)")[1])[:2] == [
        ["time", "'=SUM(1,2)"],
        ["0", "7"],
    ]


def test_with_no_time_a_channel_counts_the_tracks_samples(cli, tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("qw,qx,qy,qz,volts\n1,0,0,0,5\n,,,,6\n1,0,0,0,7\n1,0,0,0,8\n")
    volts = read_log(path).channel("volts")
    assert np.interp([0, 1, 2], volts.time, volts.values).tolist() == [5, 7, 8]
    status, output, notes = cli("log", path, "--channels", "volts", "--clock", "file")
    assert (status, output) == (2, "") and "no stamps to keep" in notes


def test_an_option_of_the_csv_needs_a_csv(cli, late):
    status, _, notes = cli("log", late, "--clock", "file")
    assert status == 2 and "--clock needs --to" in notes


def test_fixes_become_metres_from_the_first():
    latitude, longitude = np.array([[0, 0], [-35.3, 179.99], [-35.2, -179.9], [np.nan, 3]]).T
    found = positions.north_and_east(latitude, longitude)
    assert found[2] == pytest.approx(pymap3d.geodetic2ned(-35.2, -179.9, 0, -35.3, 179.99, 0)[:2])
    assert np.isnan(found[[0, 3]]).all() and not found[1].any()
    north, east, height = np.array([[1.0], [np.nan], [3.0]])
    for axes, expected in (("ned/frd", [1, np.nan, -3]), ("enu/flu", [np.nan, 1, 3])):
        np.testing.assert_equal(
            positions.in_world(Axes.named(axes), north, east, height), [expected]
        )
