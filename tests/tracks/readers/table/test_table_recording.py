import gzip
import json
import os
from pathlib import Path

import numpy as np
import pytest
from support.fuzzing import damaged
from support.made.containers import saved, zipped
from support.made.logs import table, wandering
from support.oracle import angles_of, wxyz

from orientviz import OrientvizError, read_log
from orientviz.tracks.log_file import LogFile
from orientviz.tracks.source import Options

TIME = np.arange(120) / 20
TRUE = wandering(TIME)
Q, ANGLES = wxyz(TRUE).T, angles_of(TRUE).T
PLACE = np.array([3 * np.sin(TIME / 2) + 5, TIME**2 / 4, 2 + np.cos(TIME / 3)])
VOLTS = 12.6 - TIME / 10
RATES = ((wandering(TIME - 1e-5).inv() * wandering(TIME + 1e-5)).as_rotvec() / 2e-5).T
POSES = np.tile(np.eye(4), (len(TIME), 1, 1))
POSES[:, :3, :3], POSES[:, :3, 3] = TRUE.as_matrix(), PLACE.T
EPOCH = 1_700_000_000


def opened(folder, content, name="log.csv", track=None):
    file = LogFile(saved(folder, name, content), Options())
    found = file.track(track)
    return file, found, file.recording(found)


def position_in(folder, *arguments, **options):
    return read_log(saved(folder, "log.csv", table(*arguments)), **options).track.position


@pytest.mark.parametrize("name", ["log.csv", "log.csv.gz"])
def test_every_column_of_numbers_is_a_channel(tmp_path, name):
    header = "time,yaw_deg,pitch_deg,roll_deg,battery (V),remark,armed,battery (V)"
    columns = [TIME, *ANGLES, VOLTS, ["fine"] * 120, ["False", "True"] * 60, -VOLTS]
    text = table(header, columns).encode()
    file, track, recording = opened(tmp_path, gzip.compress(text) if "gz" in name else text, name)
    assert {name: each.unit for name, each in recording.contents.channels.items()} == {
        **dict.fromkeys(["yaw_deg", "pitch_deg", "roll_deg"], "°"),
        **{"battery (V)": "V", "armed": "", "battery (V) (column 8)": "V"},
    }
    battery = file.channel(track, "battery (V)")
    assert np.allclose(battery.time, TIME)
    assert np.allclose(battery.values, VOLTS)
    assert np.allclose(file.channel(track, "pitch_deg").values, ANGLES[1], atol=1e-5)
    assert file.channel(track, "armed").values.tolist() == [0, 1] * 60


def test_a_row_of_units_gives_units_and_no_part_of_a_name(tmp_path):
    text = "#s,deg,deg,deg,ft msl,kt\n" + table(
        "Time,Yaw,Pitch,Roll,AltMSL,IAS", [TIME, *ANGLES, 1000 + TIME, VOLTS]
    )
    file, track, _ = opened(tmp_path, text)
    assert file.channel(track, "IAS").name == "IAS"
    assert file.channel(track, "IAS").unit == "kn"
    assert np.allclose(track.position[:, 2], -0.3048 * (1000 + TIME))
    assert np.isnan(track.position[:, :2]).all()


@pytest.mark.parametrize("noise", [",,,,,", '"","","","","",""', "time,qw,qx,qy,qz,", "# a remark"])
def test_a_channel_stays_in_step_past_rows_that_are_no_samples(tmp_path, noise):
    lines = table("time,qw,qx,qy,qz,", [TIME, *Q, VOLTS]).splitlines()
    file, track, _ = opened(tmp_path, "\n".join([*lines[:50], noise, *lines[50:], ""]))
    channel = file.channel(track, "column 6")
    assert np.allclose(np.interp(TIME, channel.time, channel.values), VOLTS)


def test_with_no_time_a_channel_counts_the_tracks_samples(tmp_path):
    broken = Q.copy()
    broken[:, 10:20] = 0
    file, track, _ = opened(tmp_path, table("qw,qx,qy,qz,volts", [*broken, VOLTS]))
    channel = file.channel(track, "volts")
    assert channel.time[50] == 40
    assert channel.values[50] == pytest.approx(VOLTS[50])


@pytest.mark.parametrize(
    ("change", "cause"),
    [(Path.unlink, "moved or deleted"), (lambda path: os.utime(path, (5, 5)), "has changed")],
)
def test_a_file_that_changed_is_not_read_again(tmp_path, change, cause):
    file, track, _ = opened(tmp_path, table("time,qw,qx,qy,qz,volts", [TIME, *Q, VOLTS]))
    change(file.path)
    with pytest.raises(OrientvizError, match=cause):
        file.channel(track, "volts")


def test_modes_and_messages_are_events(tmp_path):
    modes = ["Hover"] * 20 + [""] * 20 + ["Hover"] * 20 + ["Land"] * 60
    messages = [""] * 30 + ["Low battery"] * 3 + [""] * 57 + ["Low battery"] + [""] * 29
    text = table("time,yaw,pitch,roll,flight_mode,message", [TIME, *ANGLES, modes, messages])
    assert [(e.time_s, e.kind, e.text) for e in opened(tmp_path, text)[2].events] == [
        (0, "mode", "Hover"),
        (1.5, "message", "Low battery"),
        (3, "mode", "Land"),
        (4.5, "message", "Low battery"),
    ]


def test_each_device_has_its_own_rows(tmp_path):
    header, modes = "time,device,qw,qx,qy,qz,pos_x,pos_y,pos_z,volts,mode", ["On", "Off"] * 60
    text = table(header, [TIME, ["a", "b"] * 60, *Q, *PLACE, VOLTS, modes])
    file, track, recording = opened(tmp_path, text, track="q b")
    assert np.allclose(file.channel(track, "volts").values, VOLTS[1::2])
    assert np.allclose(track.position, PLACE.T[1::2])
    assert [each.text for each in recording.events] == ["Off"]


@pytest.mark.parametrize(
    ("names", "scale"),
    [
        ("x,y,z,qw,qx,qy,qz", 1),
        ("tx,ty,tz,qw,qx,qy,qz", 1),
        ("x,y,z,w,x,y,z", 1),
        ("pos_x (mm),pos_y (mm),pos_z (mm),qw,qx,qy,qz", 0.001),
        ("left_px,left_py,left_pz,left_qw,left_qx,left_qy,left_qz", 1),
        ("position[0],position[1],position[2],imu_qw,imu_qx,imu_qy,imu_qz", 1),
    ],
)
def test_a_position_is_found_by_its_names(tmp_path, names, scale):
    assert np.allclose(position_in(tmp_path, f"time,{names}", [TIME, *PLACE, *Q]), PLACE.T * scale)


@pytest.mark.parametrize(
    ("names", "values"),
    [
        ("x,y,z", TRUE.inv().apply([0, 0, 9.81]).T),
        ("x,y,z", TRUE.inv().apply([22, 3, -40]).T),
        ("x,y,z", RATES),
        ("x,y,z", ANGLES),
        ("x,y,z", np.random.default_rng(1).normal(size=(3, 120))),
        ("x (m/s),y (m/s),z (m/s)", PLACE),
        ("pos_x,pos_y,pos_z", 0 * PLACE),
        *(
            (f"{name}x,{name}y,{name}z", PLACE)
            for name in ("v", "m", "a", "target_pos_", "pos_err_")
        ),
        ("lat_acc,long_acc,max_altitude", PLACE),
        ("home_lat,home_lon,height", PLACE),
    ],
)
def test_other_vectors_are_no_position(tmp_path, names, values):
    assert position_in(tmp_path, f"time,qw,qx,qy,qz,{names}", [TIME, *Q, *values]) is None


def test_each_body_has_only_its_own_position(tmp_path):
    names = [f"{body}_q{part}" for body in ("head", "hand") for part in "wxyz"]
    text = table(",".join(["time", *names, "hand_x,hand_y,hand_z"]), [TIME, *Q, *Q, *PLACE])
    file, hand, _ = opened(tmp_path, text, track="hand q")
    assert np.allclose(hand.position, PLACE.T)
    assert "position from hand_x, hand_y, hand_z, with no unit stated" in hand.notes
    assert file.track("head q").position is None


@pytest.mark.parametrize("cells", [POSES[:, :3], POSES, POSES.transpose(0, 2, 1)])
def test_a_pose_gives_its_translation(tmp_path, cells):
    assert np.allclose(position_in(tmp_path, "", cells.reshape(120, -1).T), PLACE.T)


@pytest.mark.parametrize("form", ["dcm", "matrix:inverse"])
def test_an_inverted_pose_gives_the_bodys_own_place(tmp_path, form):
    cells = np.linalg.inv(POSES).reshape(120, -1).T
    assert np.allclose(position_in(tmp_path, "", cells, form=form), PLACE.T, atol=1e-4)


@pytest.mark.parametrize(("axes", "order"), [("ned/frd", [1, 1, -1]), ("nwu/flu", [1, -1, 1])])
def test_fixes_become_metres_in_the_worlds_axes(tmp_path, axes, order):
    # On WGS 84 at 45°, a degree is 111,132 m northward and 78,847 m eastward.
    fixes = [
        [f"{45 + t / 1e3:.9f}" for t in TIME],
        [f"{7 + t / 2e3:.9f}" for t in TIME],
        900 + TIME,
    ]
    header = "time,yaw,pitch,roll,latitude,longitude,altitude (ft)"
    found = position_in(tmp_path, header, [TIME, *ANGLES, *fixes], axes=axes)
    assert np.allclose(found, np.outer(TIME, [111.132, 39.4235, 0.3048]) * order, atol=0.05)
    level = position_in(tmp_path, header, [TIME, *ANGLES, *fixes], axes="flu/flu")
    assert np.isnan(level[:, :2]).all()


def test_north_east_and_down_are_turned_into_the_worlds_axes(tmp_path):
    header = "time,qw,qx,qy,qz,north,east,down"
    found = position_in(tmp_path, header, [TIME, *Q, *PLACE], axes="enu/flu")
    assert np.allclose(found, PLACE.T[:, [1, 0, 2]] * [1, 1, -1])


def test_a_drones_gimbal_is_a_camera_and_its_setpoint_is_paired(tmp_path):
    names = [
        f"{body}{part}" for body in ("OSD.", "GIMBAL.", "des_") for part in ("yaw", "pitch", "roll")
    ]
    text = table(
        ",".join(["time", *names, "OSD.height [ft]"]), [TIME, *ANGLES, *ANGLES / 2, *ANGLES, VOLTS]
    )
    file, track, recording = opened(tmp_path, text)
    assert recording.vehicle_of(track) == "quadcopter"
    assert recording.vehicle_of(file.track("gimbal")) == "camera"
    assert recording.contents.setpoints == {"osd": "des"}
    assert np.allclose(track.position[:, 2], -0.3048 * VOLTS)
    assert file.track("des").position is None


def test_another_stream_of_one_file_gives_channels(tmp_path):
    attitude = [
        dict(zip(["time", "qw", "qx", "qy", "qz"], row, strict=True))
        for row in zip(TIME, *Q, strict=True)
    ]
    baro = [{"time": t + 0.5, "pressure": 1000 - t} for t in TIME[::4]]
    file, track, _ = opened(tmp_path, json.dumps({"imu": attitude, "baro": baro}), "log.json")
    pressure = file.channel(track, "baro.pressure")
    assert np.allclose(pressure.time, TIME[::4] + 0.5)
    assert np.allclose(pressure.values, 1000 - TIME[::4])


@pytest.mark.parametrize(("zero", "shared"), [(EPOCH, True), (0, False)])
def test_members_share_channels_only_on_the_calendars_clock(tmp_path, zero, shared):
    time = [f"{zero + each:.2f}" for each in TIME]
    members = {
        "a.csv": table("time (s),qw,qx,qy,qz,volts", [time, *Q, VOLTS]),
        "b.csv": table("time (s),qw,qx,qy,qz,volts", [time[:50], *Q[:, :50], -VOLTS[:50]]),
        "baro.csv": table("time (s),pressure", [time, 80 * VOLTS]),
    }
    file, track, recording = opened(tmp_path, zipped(members), "logs.zip", "b.csv: q")
    assert np.allclose(file.channel(track, "volts").values, -VOLTS[:50])
    assert ("baro.pressure" in recording.contents.channels) == shared


def test_commas_group_thousands_where_the_decimal_mark_is_a_point(tmp_path):
    grouped = [f'"{round(1000 * each):,}"' for each in TIME]
    text = table("time (ms),qw,qx,qy,qz,rpm", [grouped, *Q, grouped])
    file, track, _ = opened(tmp_path, text)
    assert np.allclose(track.time, TIME)
    assert np.allclose(file.channel(track, "rpm").values, 1000 * TIME)


def test_a_velocity_does_not_hide_the_position_beside_it(tmp_path):
    header = "time,x,y,z,rw,rx,ry,rz,u,v,w"
    assert np.allclose(position_in(tmp_path, header, [TIME, *PLACE, *Q, *RATES]), PLACE.T)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("names", ["x,y,z", "lat,lon,alt"])
def test_damage_that_spares_the_attitude_spares_the_channels(tmp_path, names):
    columns = [TIME, *ANGLES, *PLACE, VOLTS, ["Hover"] * 60 + ["Land"] * 60]
    whole, read = table(f"time,yaw,pitch,roll,{names},volts,mode", columns).encode(), 0
    for seed in range(15):
        path = saved(tmp_path, "log.csv", damaged(whole, np.random.default_rng(seed)))
        try:
            track = (file := LogFile(path, Options())).track()
        except OrientvizError:
            continue
        for name in file.recording(track).contents.channels:
            read += bool(len(file.channel(track, name)))
    assert read > 50
