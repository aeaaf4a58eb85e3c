"""COLMAP's images and frames, as text or binary.

Each holds a Hamilton quaternion w x y z that takes the world to the camera, whose x points right,
y down and z forward. Ids are in no order.
"""

import mmap
import re
import struct
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from orientviz.errors import OrientvizError
from orientviz.files import open_text
from orientviz.rotation import Rotation
from orientviz.rotation.arrays import Floats
from orientviz.tracks.readers.datasets.views import Views, natural, source_of
from orientviz.tracks.readers.recognising.head import Head, plain
from orientviz.tracks.readers.recognising.signatures import (
    COLMAP_FRAME,
    COLMAP_IMAGE,
    colmap_binary_kind,
    is_colmap_text,
    is_unit,
)
from orientviz.tracks.readers.text_rows import number_in
from orientviz.tracks.source import CUT_OFF, Progress, Source, first_few

PARTS = ("images", "cameras", "points3D", "frames", "rigs", "project")
AXES = "rdf/rdf"
AXES_NOTE = (
    f"axes {AXES} assumed: the camera's are COLMAP's, and its world is arbitrary unless the model "
    "was aligned"
)
_IMAGE, _FRAME, _COUNT = struct.Struct("<I7dI"), struct.Struct("<II7dI"), struct.Struct("<Q")
_POINT_BYTES, _SENSOR_BYTES, _LONGEST_NAME = 24, 16, 4096
_LONGEST_POSE_LINE = 2000
_POINTS = re.compile(r"[-+.\deE\s]*")


class _Pose(NamedTuple):
    name: str  # a frame has only its number
    body: str
    quaternion: tuple[float, ...]
    translation: tuple[float, ...]


def models_in(folder: Path) -> list[Path]:
    """The images of the model in this folder, or of those in its numbered or `sparse` folders."""
    for parent in (folder, folder / "sparse"):
        if found := _images_in(parent):
            return [found]
        numbered = [each for each in parent.glob("[0-9]") if each.is_dir()]
        if models := [found for each in sorted(numbered) if (found := _images_in(each))]:
            return models
    return []


def _images_in(folder: Path) -> Path | None:
    """COLMAP too prefers the binary file. A stray one does not make a model of a mixed folder."""
    for name, recognises in (("images.bin", colmap_binary_kind), ("images.txt", is_colmap_text)):
        if (path := folder / name).is_file() and recognises(Head.of(path)):
            stems = {each.stem for each in folder.glob("[!.]*") if each.is_file()}
            return path if "cameras" in stems or stems <= set(PARTS) else None
    return None


def read_folder(folder: Path, progress: Progress) -> Source:
    models = [path.relative_to(folder) for path in models_in(folder)]
    source = read(folder / models[0], progress)
    others = first_few(sorted((path.parent.as_posix() for path in models[1:]), key=natural))
    source.notes.append(
        f"{models[0].as_posix()} was opened" + f"; other models are in {others}" * bool(others)
    )
    return source


def read(path: Path, progress: Progress) -> Source:
    notes: list[str] = []
    kind = colmap_binary_kind(Head.of(path))
    poses = list(_binary(path, kind, notes) if kind else _text(path, notes, progress))
    if not poses:
        raise OrientvizError("; ".join(["this COLMAP model has no pose", *notes]))
    rig = poses[0].body.startswith("rig")
    what = "rig" if rig else "camera"
    views = Views(
        np.array([pose.quaternion for pose in poses]),
        "quat:wxyz:inverse",
        AXES,
        (f"COLMAP stores world to {what}; the inverse, the {what}'s attitude, is shown", AXES_NOTE),
        [pose.name for pose in poses],
        [pose.body for pose in poses],
        centres=_centres(poses),
    )
    source = source_of(f"COLMAP {'frames' if rig else 'images'}", what, views)
    source.notes += notes
    return source


def _centres(poses: list[_Pose]) -> Floats:
    """The translation is of the world's origin as the camera sees it."""
    numbers = np.array([(*pose.quaternion, *pose.translation) for pose in poses])
    sound = (np.abs(numbers) < 1e100).all(axis=1) & (np.abs(numbers[:, :4]) > 1e-6).any(axis=1)
    centres = np.full((len(poses), 3), np.nan)
    if sound.any():
        rotation = Rotation.from_quaternion(numbers[sound, :4], order="wxyz")
        centres[sound] = -rotation.inverse().apply(numbers[sound, 4:])
    return centres


def _text(path: Path, notes: list[str], progress: Progress) -> Iterator[_Pose]:
    """Lines are told apart by content, since editors and scripts drop the empty ones."""
    unreadable, size, done = [], path.stat().st_size, 0
    with open_text(path) as file:
        for number, whole in enumerate(file, start=1):
            progress(min((done := done + len(whole)) / size, 1))
            line = plain(whole[:_LONGEST_POSE_LINE]).strip()
            if line.startswith("#") or not line:
                continue
            match = COLMAP_FRAME.fullmatch(line) or COLMAP_IMAGE.fullmatch(line)
            quaternion = tuple(map(float, match["q"].split())) if match else ()
            only_numbers = _POINTS.fullmatch(line)
            # A picture may be named by a bare number, but points come in threes.
            if match and (
                not only_numbers or (len(line.split()) == 10 and is_unit(quaternion, 0.01))
            ):
                translation = tuple(map(number_in, line[match.end("q") :].split()[:3]))
                rig = match.re is COLMAP_FRAME
                body = f"{'rig' if rig else 'camera'} {match['body']}"
                yield _Pose(match["id" if rig else "name"], body, quaternion, translation)
            elif not whole.endswith("\n") and (not only_numbers or len(line.split()) < 10):
                notes.append(CUT_OFF)
            elif not only_numbers:
                unreadable.append(number)
    if unreadable:
        notes.append(f"passed over {len(unreadable):,} unreadable lines, from line {unreadable[0]}")


def _binary(path: Path, kind: str, notes: list[str]) -> Iterator[_Pose]:
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
        count, at = _COUNT.unpack_from(content)[0], _COUNT.size
        for done in range(count):
            try:
                pose, at = (_image if kind == "images" else _frame)(content, at)
            except (struct.error, OverflowError):
                notes.append(f"{CUT_OFF} ({done:,} of {count:,} poses)")
                return
            if not is_unit(pose.quaternion, 0.01):
                notes.append(f"the file is damaged after {done:,} of its {count:,} poses")
                return
            yield pose


def _image(content: mmap.mmap, at: int) -> tuple[_Pose, int]:
    numbers, start = _IMAGE.unpack_from(content, at), at + _IMAGE.size
    name = content[start : start + _LONGEST_NAME].partition(b"\0")[0]
    (points,) = _COUNT.unpack_from(content, end := start + len(name) + 1)
    pose = _Pose(name.decode(errors="replace"), f"camera {numbers[8]}", numbers[1:5], numbers[5:8])
    return pose, end + _COUNT.size + points * _POINT_BYTES


def _frame(content: mmap.mmap, at: int) -> tuple[_Pose, int]:
    numbers = _FRAME.unpack_from(content, at)
    pose = _Pose(str(numbers[0]), f"rig {numbers[1]}", numbers[2:6], numbers[6:9])
    return pose, at + _FRAME.size + numbers[9] * _SENSOR_BYTES
