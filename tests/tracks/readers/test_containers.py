import gc
import gzip
import json
import pickle
import tempfile
import zipfile
from functools import reduce
from operator import mul

import numpy as np
import pytest
from support.made import containers as made
from support.made import logs as made_logs
from support.made.containers import (
    COUNT,
    RATES,
    Q,
    assert_is_the_flight,
    csv,
    saved,
    tarred,
    zipped,
)
from support.oracle import Reference, gap

from orientviz import OrientvizError, read_log
from orientviz.assets import resource
from orientviz.document.files.opening import kind_of
from orientviz.document.files.scene_json import scene_text
from orientviz.document.state import Document
from orientviz.tracks.log_file import LogFile
from orientviz.tracks.readers.containers import unpacking
from orientviz.tracks.source import NeedsOptions, Options

GYROSCOPE = csv("time_s,gyro_x (rad/s),gyro_y (rad/s),gyro_z (rad/s)", RATES)
STILL = csv(values=np.tile([1, 0, 0, 0], (COUNT, 1)))
UNCLEAR = csv("time_s,a,b,c,d", Q)


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    (folder := tmp_path / "deep" / "scratch").mkdir(parents=True)
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    return folder


@pytest.mark.parametrize("name", made.SAMPLES)
def test_each_format_by_its_content(name, tmp_path):
    path = made.SAMPLES[name](tmp_path).rename(tmp_path / "no suffix")
    untimed = ("a.npy", "images.txt", "images.bin", "transforms.json", "0001.txt")
    assert_is_the_flight(read_log(path).track, timed=name not in untimed)


@pytest.mark.parametrize(
    "method", [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA]
)
def test_one_log_among_notes_keeps_its_own_tracks(method, tmp_path):
    members = {
        "day/README.md": "# Flights\n",
        "day/flight.ulg": made_logs.ulog(),
        "day/photo.jpg": b"\xff\xd8\xff",
        "__MACOSX/day/flight.csv": STILL,
        "day/._flight.csv": STILL,
    }
    log = read_log(saved(tmp_path, "a.zip", zipped(members, method)))
    assert log.tracks == ("vehicle_attitude", "vehicle_attitude_setpoint")
    assert gap(log.track.rotation, made_logs.FLIGHT) < 1e-6
    assert "flight.ulg was opened" in log.track.notes
    assert "README.md, photo.jpg" in " ".join(log.track.notes)


def test_several_logs_are_all_offered_and_an_attitude_comes_first(tmp_path):
    members = {"x/Gyroscope.csv": GYROSCOPE, "x/a_setpoint.csv": STILL, "x/sensor.csv": csv()}
    log = read_log(path := saved(tmp_path, "a.zip", zipped(members)))
    assert log.tracks[:3] == ("sensor.csv: q", "a_setpoint.csv: q", "Gyroscope.csv: gyroscope")
    assert_is_the_flight(log.track)
    assert "also tracks from a_setpoint.csv, Gyroscope.csv" in " ".join(log.track.notes)
    assert gap(read_log(path, track="a_setpoint.csv").track.rotation, [1, 0, 0, 0]) == 0
    turned = read_log(path, track="Gyroscope.csv: gyroscope").track.rotation
    steps = Reference.from_rotvec((RATES[:-1] + RATES[1:]) / 20)  # by trapezoids, at 10 Hz
    assert gap(turned[-1], reduce(mul, steps)) < 1e-3


@pytest.mark.parametrize("worse", [{"gyro.csv": GYROSCOPE}, {"setpoint.csv": STILL}], ids=str)
def test_a_question_is_not_passed_over_for_a_worse_log(worse, tmp_path):
    path = saved(tmp_path, "a.zip", zipped(worse | {"run.csv": UNCLEAR}))
    with pytest.raises(NeedsOptions, match=r"run\.csv: .*With --track") as asked:
        read_log(path)
    assert asked.value.preview.names == ["time_s", "a", "b", "c", "d"]
    for track in (None, asked.value.guess.track):
        log = read_log(path, track=track, columns=["2", "3", "4", "5"], form="quat:wxyz")
        assert_is_the_flight(log.track)


def test_the_answer_to_a_question_opens_the_member_that_asked(tmp_path):
    members = {"battery.csv": csv("time_s,volts", made.TIME + 7), "run.csv": UNCLEAR}
    with pytest.raises(NeedsOptions) as asked:
        read_log(path := saved(tmp_path, "a.zip", zipped(members)))
    answer = next(each for each in asked.value.choices if each.form == "quat:wxyz")
    assert_is_the_flight(LogFile(path, answer).track(answer.track))


def test_a_member_that_asks_or_is_damaged_is_mentioned(tmp_path):
    members = {"a.csv": csv(), "b.csv": UNCLEAR, "c.csv": STILL}
    content = zipped(members, zipfile.ZIP_STORED).replace(b"5.00000000,1.0", b"5.00000000,0.0")
    notes = " ".join(read_log(saved(tmp_path, "a.zip", content)).track.notes)
    assert "b.csv may hold an attitude" in notes
    assert "c.csv was not read (it is damaged" in notes


def test_a_zipped_bag_folder(tmp_path):
    made_logs.bag(tmp_path / "run", storage="SQLITE3")
    members = {f"run/{path.name}": path.read_bytes() for path in (tmp_path / "run").iterdir()}
    log, plain = read_log(saved(tmp_path, "a.zip", zipped(members))), read_log(tmp_path / "run")
    assert log.tracks == plain.tracks
    assert gap(log.track.rotation, made_logs.FLIGHT) < 1e-6
    assert "crash" not in " ".join(log.track.notes)


@pytest.mark.parametrize("pack", [lambda c: gzip.compress(c, 0), lambda c: tarred({"a.csv": c})])
def test_an_archive_cut_off_within_a_number(pack, tmp_path):
    content = pack(csv())
    track = read_log(saved(tmp_path, "a", content[: content.index(b"\n4.10000000") - 7])).track
    assert_is_the_flight(track, 40)
    assert "cut off" in " ".join(track.notes)


def test_unpacked_files_stay_in_a_folder_that_goes_with_the_log(tmp_path, scratch):
    names = ["../up.csv", "../../up.csv", str(tmp_path / "root.csv"), "..\\..\\back.csv"]
    for pack in (zipped, tarred):
        path = saved(tmp_path, "a", pack(dict.fromkeys(names, csv())))
        file = LogFile(path, Options())
        assert len(file.names) == len(names)
        assert_is_the_flight(file.track(file.names[-1]))
        (folder,) = scratch.iterdir()
        assert all(each.is_relative_to(folder) for each in tmp_path.rglob("*.csv"))
        del file
        gc.collect()
        assert not list(scratch.iterdir())


def _nested(depth):
    return gzip.compress(_nested(depth - 1)) if depth else csv()


def _encrypted():
    content = bytearray(zipped({"a.csv": csv()}))
    content[content.rindex(b"PK\1\2") + 8] |= 1
    return content


def _flipped():
    return gzip.compress(csv(), 0).replace(b"\n4.1", b"\n9.1")


REFUSED = {
    "more than the limit": lambda: gzip.compress(b"0,1,0,0,0\n" * 300_000),
    "unpacks to more": lambda: zipped({"a.zip": zipped({"a.csv": b"0,1,0,0,0\n" * 300_000})}),
    "unpacks to": lambda: made.written(np.savez_compressed, q=np.zeros((100_000, 4))),
    "more members than": lambda: zipped({f"{at}.png": b"" for at in range(301)}),
    "201 files that may be logs": lambda: zipped({f"a{at}.csv": b"1,2\n" for at in range(201)}),
    "archives within archives": lambda: _nested(5),
    "encrypted zip": _encrypted,
    "it is damaged": _flipped,
    "zip archive that is cut off": lambda: zipped({"a.csv": csv()})[:-40],
    "holds no log. It holds a.png, b.md": lambda: zipped({"a.png": b"", "b.md": "# Notes"}),
    "holds only a: it is a PDF": lambda: gzip.compress(b"%PDF-1.4"),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_archives_that_are_refused(cause, tmp_path, scratch, monkeypatch):
    monkeypatch.setattr(unpacking, "FREE_BYTES", 1_500_000)
    monkeypatch.setattr(unpacking, "MAX_MEMBERS", 300)
    with pytest.raises(OrientvizError, match=cause):
        read_log(saved(tmp_path, "a", REFUSED[cause]()))
    assert not list(scratch.iterdir())


def test_a_folder_of_mixed_logs_is_refused_with_their_names(tmp_path):
    files = {"b.mcap": b"\x89MCAP0\r\n", "a.ulg": made_logs.ulog(), "c.csv": csv(), "d.md": "# Day"}
    for name, content in (files | {"images.txt": made.colmap_text()}).items():
        saved(tmp_path / "day", name, content)
    with pytest.raises(OrientvizError, match=r"logs in it: a.ulg, b.mcap, c.csv, images.txt$"):
        read_log(tmp_path / "day")


PROSE = "We flew the small wing on 12 May, in a steady wind. It rolled to the left at once.\n"
NO_LOGS = [
    (
        "URDF",
        '<?xml version="1.0"?>\n<!-- a -->\n<robot name="a">\n<origin rpy="0 0 1.5"/></robot>',
    ),
    ("SDF", "<sdf version='1.6'>\n<pose>0 0 1 0 0 1.57</pose>\n</sdf>"),
    ("orientviz scene", scene_text(Document())),
    ("orientviz lesson", resource("lessons/01-plane.toml").read_text("utf-8")),
    ("HTML page", "<!DOCTYPE html>\n<html><body>404</body></html>"),
    ("an XML document", "<launch>\n<node name='a'/>\n</launch>\n".encode("utf-16")),
    ("GPX", '<?xml version="1.0"?><gpx><trkpt lat="1" lon="2"/></gpx>'),
    ("TOML", '[project]\nname = "a"\nversion = "0.1"\n'),
    ("YAML", "camera:\n  rate: 30\n  rpy: [0.0, 0.1, 1.57]\n  name: front\nlidar:\n  rate: 10\n"),
    ("source code", "import numpy\n\ndef turn(a):\n    return numpy.array([1.0, 0.0, 0.0, a])\n"),
    ("source code", '#include <a.h>\nvoid loop() {\n  print("roll,pitch,yaw");\n}\n'),
    ("prose", PROSE * 5),
    ("prose", PROSE * 5 + "0.1 0.2 0.3\n" + PROSE * 5),
    ("an image", b"\x89PNG\r\n\x1a\n" + bytes(40)),
    ("a PDF", b"%PDF-1.7\n1 0 0 1 0 0 cm\n"),
    ("a video", b"\0\0\0\x20ftypisom" + bytes(40)),
    ("a mesh", "v 0.1 0.2 0.3\n" * 9 + "f 1 2 3\n"),
    ("point cloud", "ply\nformat ascii 1.0\nend_header\n" + "0.1 0.2 0.3\n" * 9),
    *(("pickle", pickle.dumps({"q": Q}, protocol)) for protocol in (0, 2, 5)),
    ("PyTorch", zipped({"archive/data.pkl": b"\x80\x02}", "archive/version": b"3"})),
    ("a document", zipped({"word/document.xml": "<a/>"})),
    ("HDF5", b"\x89HDF\r\n\x1a\n" + bytes(40)),
    (r"v7\.3", b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + bytes(400)),
    ("DJI flight record", b"\x2d\x03" + bytes(6) + b"\xb4\x01\x0d" + bytes(200)),
    ("DJI DAT", bytes(16) + b"BUILD Apr 24 2018" + bytes(300)),
    ("Git LFS", "version https://git-lfs.github.com/spec/v1\noid sha256:4d7a\nsize 12345\n"),
    ("binary data", np.random.default_rng(0).bytes(5000)),
]


@pytest.mark.parametrize(("kind", "content"), NO_LOGS, ids=[kind for kind, _ in NO_LOGS])
def test_a_file_that_is_no_log_is_named(kind, content, tmp_path):
    with pytest.raises(OrientvizError, match=rf"\.txt: it is .*{kind}"):
        read_log(saved(tmp_path, "a.txt", content))


@pytest.mark.parametrize(
    "preamble",
    [
        PROSE * 200,
        PROSE * 900,
        "[settings]\n" + "mode = fast\n" * 200,
        "---\n" + "rate: 10\n" * 200 + "---\n",
        '{"device": "a", "rate": 10}\n',
    ],
    ids=["prose", "more than is scanned", "INI", "YAML", "JSON"],
)
def test_a_table_under_a_wordy_preamble_is_a_table(preamble, tmp_path):
    assert_is_the_flight(read_log(saved(tmp_path, "a.txt", preamble.encode() + csv())).track)


def test_a_table_that_only_quotes_another_format_is_a_table(tmp_path):
    raw = csv().replace(b"\n", b',"$GPHDT,12.5,T*03"\n').replace(b'"$GPHDT,12.5,T*03"', b"raw", 1)
    for content in (raw, b"# for stk.v.11\n" + csv(), b"# from CCSDS_AEM_VERS = 1.0\n" + csv()):
        assert_is_the_flight(read_log(saved(tmp_path, "a.csv", content)).track)


def test_json_is_a_scene_or_a_log_by_its_content(tmp_path):
    scene = scene_text(Document())
    for text in (scene, scene[:300], scene.replace("orientviz-scene", "x"), "", '{"form'):
        assert kind_of(saved(tmp_path, "a.json", text)) == "scene"
    for text in (json.dumps(made.RECORDS), json.dumps(made.transforms()).encode("utf-16")):
        assert kind_of(saved(tmp_path, "a.json", text)) == "log"
    assert kind_of(tmp_path / "missing.json") == "scene"
