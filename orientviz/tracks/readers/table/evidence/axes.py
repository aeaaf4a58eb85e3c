"""Which way a table's axes point: from its header, its maker, gravity or the motion."""

import re
from contextlib import suppress

import numpy as np

from orientviz.errors import OrientvizError
from orientviz.frames.axes import Axes
from orientviz.notation.forms import Form
from orientviz.notation.presets import SYSTEMS
from orientviz.rotation.arrays import Floats
from orientviz.tracks.readers.table.columns.groups import NAMED_ANGLES, Group, Kind
from orientviz.tracks.readers.table.evidence.verdict import Verdict
from orientviz.tracks.readers.table.evidence.witnesses import Gravity, Rates
from orientviz.tracks.readers.table.roles import TRAJECTORIES, Roles

_NAMED_AXES = {"ned": "ned/frd", "enu": "enu/flu", "nwu": "nwu/flu", "unity": "ruf/ruf"}
_STATED = re.compile(
    r"(?i)(?:coordinate|reference|world)[ _](?:system|frame)\W{1,4}(ned|enu|nwu)\b"
)
_TUM_HEADER = "timestamp tx ty tz qx qy qz qw"
# By the axis that points up, and its sign.
_WITH_UP = {"z": "flu", "-z": "frd", "y": "rub", "-y": "rdf", "x": "urf", "-x": "dlf"}
_NEAR_VERTICAL = 0.3  # radians
Found = tuple[str, str]  # the axes, and a note that says why


def stated_axes(roles: Roles, stem: tuple[str, ...] = ()) -> Found | None:
    header = " ".join(roles.sheet.names[:3])
    if own := re.search(r" in (\w{3}/\w{3}) \(", header):
        with suppress(OrientvizError):
            return Axes.named(own[1]).name, f"axes {own[1]}, as its header says"
    said = _STATED.search(roles.sheet.preamble)
    for word in (*stem, said[1].lower() if said else ""):
        if word in _NAMED_AXES:
            return _NAMED_AXES[word], f"axes {_NAMED_AXES[word]}, as its header says"
    if axes := roles.signature.axes:
        return _assumed(axes, f"going by {roles.signature.title}")
    return None


def is_trajectory(roles: Roles, group: Group) -> bool:
    return group.name in TRAJECTORIES or _TUM_HEADER in roles.sheet.preamble


def shown_axes(roles: Roles, group: Group, verdict: Verdict) -> Found | None:
    """As gravity or the motion shows them."""
    form, matrices = verdict.best.reading.form, verdict.best.motion.matrices
    if is_trajectory(roles, group):
        return _of_a_trajectory(matrices, kitti=group.name == "KITTI")
    change, turned = verdict.best.change, not verdict.best.reading.usual
    for witness in verdict.called:
        if isinstance(witness, Gravity) and (change is None or change[2, 2]):
            axis, error = witness.in_world(verdict.best.motion, change)
            up = _letter(axis if witness.sign_known else np.abs(axis))
            # In aviation's angles z is down, whichever way a level sensor beside them has it.
            proven = witness in verdict.agreeing or group.kind not in NAMED_ANGLES
            proven |= any(isinstance(each, Rates) for each in verdict.agreeing)
            if error < _NEAR_VERTICAL and proven and (witness.sign_known or up != "z" or turned):
                return _assumed(_with_up(up, form, group), f"since {witness.title} shows {up} up")
    if not form.convention and not form.system and _turns_about(matrices, 1):
        return _assumed("rub/rub", "since it turns about y and keeps that axis steady")
    return None


def usual_axes(group: Group | None, form: Form | None) -> Found:
    if form and form.system and (system := SYSTEMS[form.system]).has_own_axes:
        return _assumed(system.axes, f"as is usual in {system.title}")
    axes = "flu/flu"
    if group and form and form.convention:
        turned = form.convention.axes != "zyx" and group.kind in NAMED_ANGLES
        axes = _with_up(form.convention.axes[0].replace("x", "z"), form, group) if turned else axes
        axes = axes if turned or group.kind is Kind.AXIS_ANGLES else "ned/frd"
    return _assumed(axes, "since the file does not say")


def _assumed(axes: str, why: str) -> Found:
    return axes, f"axes {axes} assumed, {why}"


def _letter(axis: Floats) -> str:
    return "-" * bool(axis.sum() < 0) + "xyz"[int(np.abs(axis).argmax())]


def _with_up(up: str, form: Form, group: Group) -> str:
    sequence = form.convention.axes if form.convention and group.kind is Kind.ANGLES else ""
    if (up, sequence) == ("z", "zxy"):  # it rolls about y, so y is forward
        return "enu/rfu"
    if (up, sequence) == ("y", "yzx"):
        return "fur/fur"
    return "ned/frd" if up == "-z" else f"{_WITH_UP[up]}/{_WITH_UP[up]}"


def _turns_about(matrices: Floats, axis: int) -> bool:
    """Whether that axis stays near where it is, while the others swing far."""
    steadiness = np.quantile(np.einsum("nii->ni", matrices), 0.05, axis=0)
    return bool(
        steadiness[axis] > 0.85 and np.delete(steadiness, axis).max() < steadiness[axis] - 0.25
    )


def _of_a_trajectory(matrices: Floats, *, kitti: bool) -> Found:
    """These formats do not fix their axes. Ground truth has z up; an estimator starts unturned."""
    if _turns_about(matrices, 2):
        return _assumed("flu/flu", "since it turns about z and keeps that axis steady")
    if kitti:
        return _assumed("rdf/rdf", "as is usual in KITTI files")
    if np.trace(matrices[0]) > 2.97:
        return _assumed("rdf/rdf", "since it starts unturned, as a camera does in its first frame")
    if _turns_about(matrices, 1):
        return _assumed("rdf/rdf", "since it turns about y, as a level camera does")
    up = matrices[:, 2].mean(axis=0)  # in the body
    if up[1] < -0.4 or np.abs(up).max() < 0.75:
        return _assumed("flu/rdf", "as is usual in TUM files")
    letter = _letter(up * (np.abs(up) == np.abs(up).max()))
    return _assumed(f"flu/{_WITH_UP[letter]}", f"since the body's {letter} stays up")
