"""NeRF's transforms.json, Gaussian splatting's cameras.json and LLFF's poses_bounds.npy.

All three hold camera-to-world matrices, and each has camera axes of its own.
"""

from typing import Any

import numpy as np

from orientviz.rotation import matrix
from orientviz.rotation.arrays import Floats
from orientviz.tracks.readers.datasets import colmap
from orientviz.tracks.readers.datasets.views import Views, source_of
from orientviz.tracks.source import Source
from orientviz.tracks.track import Stamps

_MATRIX_KEYS = ("transform_matrix", "transform_matrix_start")
_SPLAT_KEYS = {"img_name", "position", "rotation", "fx", "fy"}
_SHAPES = {9: (3, 3), 12: (3, 4), 16: (4, 4)}
_LLFF_COLUMNS, _MOST_NUMBERS = 17, 50
_LATEST_SECOND = 9e9


def from_json(document: Any) -> Source | None:
    """None if it is neither kind of JSON."""
    frames = document.get("frames") if isinstance(document, dict) else document
    if not (isinstance(frames, list) and frames and all(isinstance(f, dict) for f in frames)):
        return None
    if frames is document:
        return _splatting(frames) if frames[0].keys() >= _SPLAT_KEYS else None
    pictured = any("file_path" in frame for frame in frames) or bool(
        document.keys() & {"camera_angle_x", "fl_x", "camera_model"}
    )
    keys = (key for key in _MATRIX_KEYS if any(key in frame for frame in frames))
    return _transforms(frames, key) if pictured and (key := next(keys, None)) else None


def _transforms(frames: list[dict[str, Any]], key: str) -> Source:
    poses = np.array([_pose(frame.get(key)) for frame in frames])
    (values, scaled), centres = _unscaled(poses), _if_any(poses[:, :, 3])
    stamps = _stamps([frame.get("time") for frame in frames])
    notes = (
        f"each frame's {key}, from camera to world",
        *scaled,
        *["each frame's time is taken as seconds, though it often runs from 0 to 1"]
        * (stamps is not None),
        "axes flu/rub assumed: the camera looks along −z with y up, and the world has z up, as in "
        "Blender and nerfstudio",
    )
    names = [str(frame.get("file_path", "")) for frame in frames]
    views = Views(values, "matrix", "flu/rub", notes, names, (), stamps, centres, _numbers(frames))
    return source_of("NeRF transforms", "camera", views)


def _splatting(cameras: list[dict[str, Any]]) -> Source:
    values, scaled = _unscaled(np.array([_pose(camera.get("rotation")) for camera in cameras]))
    centres = _if_any(np.array([_point(camera.get("position")) for camera in cameras]))
    notes = ("each camera's rotation, from camera to world", *scaled, colmap.AXES_NOTE)
    names = [str(camera.get("img_name", "")) for camera in cameras]
    views = Views(
        values, "matrix", colmap.AXES, notes, names, centres=centres, numbers=_numbers(cameras)
    )
    return source_of("Gaussian splatting cameras", "camera", views)


def from_array(array: np.ndarray) -> Source | None:
    """LLFF's rows are a 3×5 matrix, whose last column is height, width and focus, and 2 depths."""
    if array.ndim != 2 or array.shape[1] != _LLFF_COLUMNS or array.dtype.kind != "f":
        return None
    with np.errstate(all="ignore"):
        poses = array[:, :15].astype(float).reshape(-1, 3, 5)
        values = poses[:, :, :3].reshape(-1, 9)
        fits = (matrix.defects(values.T)[1] < matrix.ROUNDING_LIMIT) & (poses[:, :, 4] > 0).all(1)
    if 2 * np.count_nonzero(fits) <= len(fits):
        return None
    notes = (
        "the first three columns of each 3×5 pose, from camera to world",
        "axes rdf/drb assumed: LLFF's camera has x down, y right and z back, and its world is "
        "COLMAP's, which is arbitrary",
    )
    others = [*poses[:, :, 4].T, *array[:, 15:].T]
    numbers = dict(zip(("height", "width", "focal", "near", "far"), others, strict=True))
    views = Views(values, "matrix", "rdf/drb", notes, centres=poses[:, :, 3], numbers=numbers)
    return source_of("LLFF poses", "camera", views)


def _if_any(centres: Floats) -> Floats | None:
    return centres if np.nan_to_num(centres).any() else None


def _numbers(views: list[dict[str, Any]]) -> dict[str, Floats]:
    def number(value: Any) -> float:
        return float(value) if type(value) in (int, float) and abs(value) < 1e300 else np.nan

    keys = [key for key, value in views[0].items() if key != "time" and np.isfinite(number(value))]
    return {
        key: np.array([number(view.get(key)) for view in views]) for key in keys[:_MOST_NUMBERS]
    }


def _point(listed: Any) -> Floats:
    try:
        return np.array(listed, dtype=float).reshape(3)
    except (TypeError, ValueError, OverflowError):
        return np.full(3, np.nan)


def _unscaled(poses: Floats) -> tuple[Floats, tuple[str, ...]]:
    matrices = poses[:, :, :3]
    with np.errstate(all="ignore"):
        scales = np.linalg.norm(matrices, axis=1, keepdims=True)
        scaled = scales[np.isfinite(scales) & (np.abs(scales - 1) > 0.01)]
        if not scaled.size:
            return matrices.reshape(-1, 9), ()
        note = f"a scale of about {np.median(scaled):.3g} was divided out of the matrices"
        return (matrices / scales).reshape(-1, 9), (note,)


def _pose(pose: Any) -> Floats:
    """(3, 4), with NaN for what is not given."""
    try:
        numbers = np.array(pose, dtype=float)
        whole = numbers.reshape(_SHAPES[numbers.size])
    except (TypeError, ValueError, KeyError, OverflowError):
        return np.full((3, 4), np.nan)
    # Graphics libraries list a matrix by columns, which puts the position in the last row.
    by_columns = len(whole) == 4 and whole[3, :3].any() and not whole[:3, 3].any()
    rows = (whole.T if by_columns else whole)[:3]
    return rows if rows.shape[1] == 4 else np.column_stack([rows, np.full(3, np.nan)])


def _stamps(times: list[Any]) -> Stamps | None:
    known = all(type(time) in (int, float) and abs(time) < _LATEST_SECOND for time in times)
    if not known or len(set(times)) < 2:
        return None
    return np.array([round(time * 1e9) for time in times], dtype=np.int64)
