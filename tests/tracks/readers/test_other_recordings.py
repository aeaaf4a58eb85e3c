"""Channels and positions of NMEA, spacecraft and camera files."""

import json

import numpy as np
import pytest
from support.made import containers as made
from support.made import nmea

from orientviz.tracks.log_file import LogFile
from orientviz.tracks.source import Options


def opened(path):
    file = LogFile(path, Options())
    track = file.track()
    return track, file.recording(track)


def test_a_ships_sentences_give_its_track_and_channels(tmp_path):
    lines = []
    for row in range(nmea.COUNT):
        fix = f"GPGGA,{{utc}},45{row / 100:07.4f},S,00700.0000,W,1,08,0.9,{10 + row},M,47,M,,"
        lines += [nmea.at(row, fix), nmea.at(row, "PSXN,23,{r},{p},{h},0.58")]
        lines.append(nmea.sentence(f"SDDPT,{row + 3},0.5"))
    track, recording = opened(made.saved(tmp_path, "ship.nmea", "\n".join([*lines, ""])))
    assert recording.vehicle_of(track) == "boat"
    # A minute of latitude is 1,852.2 m at 45°.
    assert np.allclose(track.position[40] - track.position[10], [-555.66, 0, -30], atol=0.1)
    assert recording.channel("longitude").values[0] == -7
    assert recording.channel("heave").unit == "m"
    depth = recording.channel("SDDPT.depth")
    assert depth.values[30] == 33
    assert depth.time[30] == pytest.approx(3, abs=0.1)


def test_a_damaged_fix_still_gives_its_time(tmp_path):
    layouts = ("GPGGA,{utc},x,N,y,W,1,08,?,z,M", "PRDID,{p},{r},{h}")
    lines = [nmea.at(row, layout) for row in range(nmea.COUNT) for layout in layouts]
    track, _ = opened(made.saved(tmp_path, "ship.nmea", "\n".join([*lines, ""])))
    assert track.position is None
    assert np.allclose(track.time, nmea.TIME)


def test_vectornav_is_a_sensor_board(tmp_path):
    track, recording = opened(nmea.SAMPLES["nmea VNYMR, stamped"](tmp_path))
    assert recording.vehicle_of(track) == "sensor board"
    gyro = recording.channel("gyro_y")
    assert gyro.unit == "rad/s"
    assert np.allclose(gyro.values, nmea.GYRO[:, 1], atol=1e-6)
    assert np.allclose(gyro.time, nmea.TIME)


_AEM = """CCSDS_AEM_VERS = 1.0
META_START
OBJECT_NAME = SAT
REF_FRAME_A = EME2000
REF_FRAME_B = SC_BODY_1
ATTITUDE_DIR = A2B
TIME_SYSTEM = UTC
ATTITUDE_TYPE = QUATERNION/DERIVATIVE
QUATERNION_TYPE = FIRST
META_STOP
DATA_START
2020-01-01T00:00:00 0.8 0.6 0 0 0.1 0.2 0.3 0.4
2020-01-01T00:00:10 0.6 0.8 0 0 oops 0.6 0.7 0.8
DATA_STOP
"""
_STK = """stk.v.11.0
BEGIN Attitude
AttitudeTimeQuatAngVels
0 0.6 0 0 0.8 0.1 0.2 0.3
10 0.8 0 0 0.6 oops 0.6 0.7
END Attitude
"""


@pytest.mark.parametrize(
    ("text", "scalar", "damaged", "rate", "unit"),
    [(_AEM, "QC", "QC_DOT", "Q1_DOT", "1/s"), (_STK, "q4", "rate x", "rate y", "°/s")],
    ids=["CCSDS", "STK"],
)
def test_a_spacecrafts_rates_are_channels(tmp_path, text, scalar, damaged, rate, unit):
    track, recording = opened(made.saved(tmp_path, "attitude.txt", text))
    assert (len(track), recording.vehicle_of(track)) == (2, "satellite")
    assert recording.channel(scalar).values.tolist() == [0.8, 0.6]
    assert np.isnan(recording.channel(damaged).values).tolist() == [False, True]
    channel = recording.channel(rate)
    assert (channel.time.tolist(), channel.values.tolist(), channel.unit) == (
        [0, 10],
        [0.2, 0.6],
        unit,
    )


@pytest.mark.parametrize(
    ("name", "write"), [("images.txt", made.colmap_text), ("images.bin", made.colmap_binary)]
)
def test_colmap_gives_each_cameras_centre(tmp_path, name, write):
    track, recording = opened(made.saved(tmp_path, name, write(range(made.COUNT)[::-1])))
    assert recording.vehicle_of(track) == "camera"
    # The centre is the point that the file's pose takes to the camera's origin.
    assert np.allclose(made.FLIGHT.inv().apply(track.position) + np.array([0.1, 0.2, 3]), 0)
    assert np.allclose(recording.channel("centre.y").values, track.position[:, 1])


def test_nerf_gives_each_cameras_centre(tmp_path):
    track, _ = opened(made.saved(tmp_path, "transforms.json", json.dumps(made.transforms())))
    assert np.allclose(track.position, made.POSES[:, :3, 3])


def test_oxts_gives_every_field_and_its_position(tmp_path):
    lines = [
        line.replace("49.01 8.43 116.4", f"45 {at / 1e4} {at}")
        for at, line in enumerate(made.oxts_lines())
    ]
    track, recording = opened(made.saved(tmp_path, "0001.txt", "".join(lines)))
    assert np.allclose(track.position[10], [78.847, 0, 10], atol=0.01)
    assert np.allclose(recording.channel("wy").values, made.RATES[:, 1])
    assert recording.channel("numsats").values[0] == 8
