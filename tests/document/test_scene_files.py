import json
import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.oracle import from_angles, gap
from support.places import TESTS

from orientviz import OrientvizError
from orientviz.document.camera import Camera
from orientviz.document.figure import Figure, Size
from orientviz.document.files.scene_file import open_scene, save_scene, scene_in
from orientviz.document.files.scene_json import scene_text
from orientviz.document.labelling import FrameNames, Labelling
from orientviz.document.modes.frames.state import FrameSet
from orientviz.document.modes.interpolate import Interpolation
from orientviz.document.modes.orientation import OrientationSection
from orientviz.document.modes.sequence import SequenceSection, free_turns
from orientviz.document.state import Document, View
from orientviz.notation.entry import Entry
from orientviz.notation.forms import FORMS, form_named

VERSION_1 = TESTS / "scenes" / "version-1.orientviz"
TEXT = VERSION_1.read_text("utf-8")


def test_a_version_1_file_opens_whole():
    document = open_scene(VERSION_1)
    orientation = document.orientation
    assert (orientation.entry.form.name, orientation.entry.values) == ("quat:xyzw", (0, 0, 1, -1))
    assert gap(orientation.rotation, from_angles([-90, 0, 0])) < 1e-15
    assert (document.euler_form.base, orientation.angles) == ("euler:zxy:space", (90, 180, 180))
    assert (orientation.prefers_second, orientation.positive_range) == (True, True)
    forms = document.quaternion_form, document.axis_form, document.matrix_form
    assert [form.base for form in forms] == ["quat:xyzw", "rotvec", "dcm"]
    assert (document.axes.name, document.vehicle) == ("enu/flu", "satellite")
    assert (
        OrientationSection.of(document).show_axis,
        OrientationSection.of(document).show_arcs,
        SequenceSection.of(document).compare,
    ) == (True, True, True)
    assert document.view == View("sequence", Camera(40, 15, 1.25, False), 1.5, "body", False, 5)
    assert document.labelling == Labelling(
        FrameNames("Erde", ("E", "N", "U")),
        FrameNames("Körper", ("\\xi_1", "η'", "")),
        {"body-fixed: object x": (1.5, -0.75)},
    )
    assert (document.system, document.ghost) == ("ros", Entry(FORMS["ros:rpy"], (0.1, 0.2, 0.3)))
    hidden = frozenset({"horizon", "values"})
    assert document.figure == Figure(
        Size(6.5, 3, "in"), 150, 8, 1.5, True, True, hidden, True, True, False, "orbit", 10, 2
    )
    assert scene_in(scene_text(document).encode()) == document


@given(
    st.sampled_from(sorted(FORMS)),
    st.lists(st.floats(-400, 400), min_size=3, max_size=3),
    st.booleans(),
)
def test_any_entry_reopens_as_it_was(name, angles, switched):
    start = Document()
    rotation = start.orientation.with_angles(tuple(angles)).rotation
    allowed = [OrientvizError] if name == "gibbs" else []  # a half turn has no Gibbs vector
    with suppress(*allowed):
        start = start.oriented(start.orientation.entered(Entry.of(rotation, FORMS[name])))
    document = start.oriented(start.orientation.other_solution().negate()) if switched else start
    assert scene_in(scene_text(document).encode()) == document


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-32"])
def test_as_windows_editors_save_it(encoding):
    assert scene_in(TEXT.replace("\n", "\r\n").encode(encoding)) == open_scene(VERSION_1)


def test_a_scene_edited_by_hand_follows_its_entry():
    document = scene_in(TEXT.replace("[0.0, 0.0, 1.0, -1.0]", "[0, 0, 1, 1]").encode())
    assert gap(from_angles(document.orientation.angles, "zxy", "space"), [1, 0, 0, 1]) < 1e-14
    least = {
        "format": "orientviz-scene",
        "version": 1,
        "entered": {"form": "rotvec", "values": [0, 0, 5]},
    }
    assert scene_in(json.dumps(least).encode()).orientation.angles == pytest.approx((5, 0, 0))


DAMAGE = {
    "empty": b" ",
    "line 10": TEXT[:200].encode(),
    "newer orientviz": TEXT.replace('"version": 1', '"version": 99, "new": 1').encode(),
    "no scene": b'{"a": 1}',
    "not UTF-8": TEXT.replace("η", "n").encode("cp1252"),
    "camera.zoom": TEXT.replace("1.25", "NaN").encode(),
    "unknown field `zom`": TEXT.replace("zoom", "zom").encode(),
    "given twice": TEXT.replace('"zoom"', '"zoom": 1, "zoom"').encode(),
    "is zero": TEXT.replace("1.0, -1.0", "0, 0").encode(),
    "count": TEXT.replace("1.0, -1.0", "1").encode(),
    "not one of": TEXT.replace("satellite", "submarine").encode(),
    "control character": TEXT.replace("Erde", "a\\u0000b").encode(),
    "outside": TEXT.replace("6.5", "1e9").encode(),
    "too deeply": b"[" * 100_000,
    "limit of 1 MB": b" " * 2_000_000,
    "SVG carries no scene": b'<svg xmlns="http://www.w3.org/2000/svg"/>',
    "bad XML": b"<svg><g>",
    "damaged PNG": b"\x89PNG\r\n\x1a\nxx",
    "PDF carries no scene": b"%PDF-1.4",
}


@pytest.mark.parametrize("cause", DAMAGE)
def test_a_bad_file_is_refused_with_its_cause(cause, tmp_path):
    path = tmp_path / "a.orientviz"
    path.write_bytes(DAMAGE[cause])
    with pytest.raises(OrientvizError, match=f"a.orientviz.*{cause}"):
        open_scene(path)


values = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.text(max_size=5),
    lambda inner: st.lists(inner, max_size=4),
    max_leaves=4,
)


@given(st.data(), values)
def test_no_value_in_any_place_escapes_as_another_error(data, value):
    content = json.loads(TEXT)
    section = content[
        data.draw(st.sampled_from([k for k in content if isinstance(content[k], dict)]))
    ]
    section[data.draw(st.sampled_from(sorted(section)))] = value
    try:
        document = scene_in(json.dumps(content).encode())
    except OrientvizError:
        return
    assert scene_in(scene_text(document).encode()) == document


@pytest.mark.skipif(sys.platform != "linux", reason="needs resource limits and signals")
@pytest.mark.parametrize(
    ("mishap", "status"),
    [
        ("resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))", 2),
        ("os.fsync = lambda _: os.kill(os.getpid(), 9)", -9),
    ],
    ids=["no room", "killed"],
)
def test_a_failed_write_leaves_the_old_file_whole(tmp_path, mishap, status):
    path = tmp_path / "a.orientviz"
    path.write_text("old")
    script = f"import os, resource, sys; from orientviz.cli import main; {mishap}; sys.exit(main())"
    result = subprocess.run(
        [sys.executable, "-B", "-c", script, "figure", "-o", path], capture_output=True
    )
    assert (result.returncode, path.read_text()) == (status, "old")
    assert status < 0 or list(tmp_path.iterdir()) == [path]


def test_a_folder_that_refuses_a_write_leaves_the_old_file_whole(tmp_path, monkeypatch):
    def refuse(*_, **__):
        raise PermissionError(13, "Permission denied")

    path = tmp_path / "a.orientviz"
    path.write_text("old")
    monkeypatch.setattr(Path, "touch", refuse)  # permissions alone would not stop root
    with pytest.raises(OrientvizError, match="Permission denied"):
        save_scene(path, Document())
    assert path.read_text() == "old"


@pytest.mark.skipif(os.name != "posix", reason="needs links and modes")
def test_saving_keeps_a_link_and_the_permissions(tmp_path):
    real, link = tmp_path / "real.orientviz", tmp_path / "link.orientviz"
    real.touch(0o600)
    link.symlink_to(real)
    save_scene(link, Document())
    assert (link.is_symlink(), real.stat().st_mode & 0o777) == (True, 0o600)
    assert open_scene(real) == Document()


def test_numbers_as_other_json_tools_write_them():
    text = TEXT.replace('"version": 1', '"version": 1.0').replace("1.25", '"1.25"')
    assert scene_in(text.encode()) == open_scene(VERSION_1)


def assert_within(saved, again):
    if isinstance(saved, dict) and "values" in saved:
        assert (form_named(again["form"]), again["values"]) == (
            form_named(saved["form"]),
            saved["values"],
        )
    elif isinstance(saved, dict):
        for key, value in saved.items():
            assert_within(value, again[key])
    elif isinstance(saved, list):
        for pair in zip(saved, again, strict=True):
            assert_within(*pair)
    else:
        assert again == saved


def test_a_version_2_file_loses_nothing():
    path = VERSION_1.with_name("version-2-log.orientviz")
    document = open_scene(path)
    assert_within(json.loads(path.read_text()), json.loads(scene_text(document)))
    assert document.vehicle == "rover"


def test_a_version_1_file_of_the_other_modes_loses_nothing():
    path = VERSION_1.with_name("version-1-modes.orientviz")
    document = open_scene(path)
    assert_within(json.loads(path.read_text()) | {"version": 2}, json.loads(scene_text(document)))
    assert (document.lesson.step.text, free_turns(document).body_fixed) == ("b", False)


def test_what_a_file_leaves_out_keeps_the_meaning_of_version_1():
    least = {"format": "orientviz-scene", "version": 1}
    least["entered"] = {"form": "rotvec", "values": [0, 0, 0]}
    document = scene_in(json.dumps(least).encode())
    assert Interpolation.of(document).other.values == (135, 50, -70)
    assert [(frame.name, frame.origin) for frame in FrameSet.of(document).items] == [
        ("world", (0, 0, 0)),
        ("body", (1.6, 0.9, -1.1)),
    ]
