"""The marks that every mode draws with: arrows, frames, angles and the object."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from orientviz.document.state import Document
from orientviz.frames.axes import Axes
from orientviz.notation.angle_names import AngleName
from orientviz.rotation.arrays import Floats, cross
from orientviz.rotation.turns import IDENTITY
from orientviz.scene.marks.axis_names import axis_name, object_name, reference_name, user_text
from orientviz.scene.objects.mesh import Mesh, basis_along, revolved
from orientviz.scene.objects.vehicles import vehicle_mesh
from orientviz.scene.palette import Colour, Palette, mix
from orientviz.scene.primitives import (
    GHOST_OPACITY,
    ORIGIN,
    Caption,
    Grip,
    Label,
    Line,
    Sector,
    Solid,
    Stage,
)
from orientviz.scene.text import Text, maths, words

OBJECT_LENGTH, REFERENCE_LENGTH, ARC_RADIUS = 1.28, 1.5, 1.0
_REFERENCE_ARMS = REFERENCE_LENGTH * IDENTITY
_HEAD_LENGTH = 0.11
_RING_RADIUS = 0.96
_GHOST_FADE, _GHOST_SETBACK = math.radians(2), 0.25
_UNIT_CIRCLE = np.array([(math.cos(a), math.sin(a)) for a in np.linspace(0, 2 * math.pi, 97)])


@cache
def _bold_arrow() -> Mesh:
    neck = OBJECT_LENGTH - 0.19
    return revolved([(0, 0.018), (neck, 0.018), (neck, 0.056), (OBJECT_LENGTH, 0)])


@cache
def _head() -> Mesh:
    return revolved([(-_HEAD_LENGTH, 0.029), (0, 0)], sides=12)


@cache
def _ball() -> Mesh:
    arc = np.linspace(-math.pi / 2, math.pi / 2, 7)
    return revolved([(0.034 * math.sin(a), 0.034 * math.cos(a)) for a in arc], sides=12)


@cache
def _shares(count: int) -> Floats:
    """Of an arc's shaft and of its whole sweep: along the one, along the other, and halfway."""
    return np.vstack([np.kron(np.eye(2), np.linspace(0, 1, count)[:, None]), (0, 0.5)])


def circle(axis: Floats, radius: float) -> Floats:
    return np.asarray(_UNIT_CIRCLE @ (radius * basis_along(axis)[:, :2].T))


@cache
def _horizon(axes: Axes, ink: Colour) -> list[Line]:
    spokes = [np.array([ORIGIN, -OBJECT_LENGTH * axis]) for axis in IDENTITY[axes.up == 0]]
    return [
        Line(points, ink, 1.1, backdrop=True)
        for points in (circle(axes.up, OBJECT_LENGTH), *spokes)
    ]


@dataclass(frozen=True)
class Style:
    palette: Palette
    hidden: frozenset[str] = frozenset()  # elements that a figure leaves out


class Sketch:
    """Draws marks on a stage. `scope` tells this stage's labels from those of any other."""

    def __init__(self, document: Document, style: Style, scope: str, radius: float = 1.52) -> None:
        self.document, self.palette, self.stage = (
            document,
            style.palette,
            Stage(radius, breadth=1.12),
        )
        self._hidden, self._scope = style.hidden, scope

    def shows(self, element: str) -> bool:
        return element not in self._hidden

    def caption(
        self,
        lines: list[Caption],
        text: Text,
        colour: Colour | None = None,
        size: float = 1.0,
        bold: bool = False,
    ) -> None:
        if self.shows("titles"):
            lines.append(Caption(text, colour or self.palette.ink, size, bold))

    def line(
        self, start: Floats, end: Floats, colour: Colour, width: float = 1.5, dashed: bool = False
    ) -> None:
        self.stage.lines.append(Line(np.array([start, end]), colour, width, dashed))

    def label(
        self,
        key: str,
        text: Text,
        anchor: Floats,
        colour: Colour,
        *,
        outward: Floats | None = None,
        size: float = 1.0,
        bold: bool = False,
        pinned: bool = False,
    ) -> None:
        if self.shows("labels") and text:
            direction = anchor if outward is None else outward
            key, lettering = f"{self._scope}: {key}", self.palette.lettering(colour)
            offset = self.document.labelling.offsets.get(key)
            self.stage.labels.append(
                Label(text, anchor, direction, lettering, size, bold, key, offset, pinned)
            )

    def arrowhead(self, tip: Floats, direction: Floats, colour: Colour, scale: float = 1) -> None:
        self.stage.solids.append(Solid(_head(), basis_along(direction, scale), tip, colour))

    def dot(self, point: Floats, colour: Colour, scale: float = 1) -> None:
        self.stage.solids.append(Solid(_ball(), scale * IDENTITY, point, colour))

    def thin_arrow(
        self,
        tip: Floats,
        colour: Colour,
        *,
        tail: Floats = ORIGIN,
        width: float = 1.5,
        dashed: bool = False,
    ) -> None:
        span = tip - tail
        scale = math.sqrt(width / 1.5)
        neck = tip - span * (scale * _HEAD_LENGTH / math.hypot(*span.tolist()))
        self.line(tail, neck, colour, width, dashed)
        self.arrowhead(tip, span, colour, scale)

    def horizon(self) -> None:
        """A level disc through the origin: the eye's reference for tilt."""
        if self.shows("horizon"):
            self.stage.lines += _horizon(self.document.axes, self.palette.ink)

    def reference_frame(
        self, *, origin: Floats = ORIGIN, arms: Floats = _REFERENCE_ARMS, brief: bool = False
    ) -> None:
        if not self.shows("reference-axes"):
            return
        for index, axis in enumerate(arms.T):
            tip, colour = origin + axis, self.palette.reference(index)
            self.thin_arrow(tip, colour, tail=origin)
            name = reference_name(self.document, index, brief=brief)
            self.label(f"reference {'xyz'[index]}", name, tip, colour, outward=axis)
        if name := user_text(self.document.labelling.reference.frame):
            behind = -0.85 * arms @ self.document.axes.rest_heading
            self.label("reference frame", name, origin + behind, self.palette.muted, outward=behind)

    def object(
        self, frame: Floats, scale: float = 1.0, *, body: float = 1.0, primed: bool = False
    ) -> None:
        """The vehicle with its frame. The columns of `frame` are its axes.

        `scale` sizes both, and `body` the vehicle alone. If `primed`, it is a bare frame that is
        not the object's, and is named x′, y′, z′.
        """
        solids, frame = [], scale * frame
        if not primed and self.shows("object") and (mesh := vehicle_mesh(self.document)):
            basis = body * frame @ self.document.axes.body_basis.T
            solids.append(Solid(mesh, basis, name="vehicle"))
        if self.shows("object-axes"):
            for index, colour in enumerate(self.palette.axes):
                key, tip = f"object {'xyz'[index]}", OBJECT_LENGTH * frame[:, index]
                basis = frame.take((index - 2, index - 1, index), axis=1)
                solids.append(Solid(_bold_arrow(), basis, colour=colour, name=key))
                text = (
                    axis_name(self.document, index, 1)
                    if primed
                    else object_name(self.document, index)
                )
                self.label(key, text, tip, colour, size=1.2, bold=True)
            if name := user_text(self.document.labelling.object.frame):
                above = frame @ (np.array([-0.45, 0, 0.4]) @ self.document.axes.body_basis)
                self.label("object frame", name, above, self.palette.ink, bold=True)
        self.stage.solids += solids
        self.stage.handles += solids

    def ghost(self, frame: Floats, object_frame: Floats, word: str) -> None:
        """A second attitude. Its axes are drawn if there is a `word` to tell them by."""
        palette = self.palette
        if self.shows("object") and (mesh := vehicle_mesh(self.document)):
            self.ghost_body(mesh, frame, object_frame)
        for index, direction in enumerate(frame.T):
            if (word or not self.stage.ghosts) and direction @ object_frame[:, index] < 0.9999:
                tip, colour = OBJECT_LENGTH * direction, palette.ghost(index)
                self.thin_arrow(tip, colour, width=1.8, dashed=True)
                name = maths("xyz"[index]) + words(f" {word or 'ghost'}")
                self.label(f"ghost {'xyz'[index]}", name, tip, colour, size=0.9)

    def ghost_body(
        self,
        mesh: Mesh,
        frame: Floats,
        object_frame: Floats,
        scale: float = 1.0,
        place: Floats = ORIGIN,
    ) -> None:
        """Where it nearly meets the object it keeps behind, and it fades as the two agree.

        Otherwise the least tremor would change which of the two surfaces is seen.
        """
        stage, colour = self.stage, mix(self.palette.accent, self.palette.metal, 0.45)
        apart = math.dist(frame.ravel().tolist(), object_frame.ravel().tolist()) / math.sqrt(2)
        stage.ghost_opacity = GHOST_OPACITY * min(apart / _GHOST_FADE, 1.0)
        stage.ghost_setback = _GHOST_SETBACK * scale
        basis = scale * frame @ self.document.axes.body_basis.T
        stage.ghosts.append(Solid(mesh, basis, place, colour))

    def drag_rings(self, frame: Floats) -> None:
        rings = self.document.view.rings
        if rings == "none":
            return
        for index, axis in enumerate(frame.T if rings == "body" else IDENTITY):
            points = circle(axis, _RING_RADIUS)
            self.stage.lines.append(Line(points, self.palette.axes[index], 3.0))
            self.stage.grips.append(Grip(points, axis))

    def angle(
        self,
        key: str,
        axis: Floats,
        start: Floats,
        degrees: float,
        colour: Colour,
        text: Text,
        *,
        opacity: float = 0.16,
    ) -> None:
        """The arc that `start` sweeps about the unit `axis`, with its sector and label."""
        if not self.shows("angles"):
            return
        centre = axis * (axis @ start)
        spoke = start - centre
        radius = math.hypot(*spoke.tolist())
        # Past a whole turn the arc spirals outward; further whole turns add nothing to see.
        shown = degrees if abs(degrees) <= 720 else math.copysign(360 + abs(degrees) % 360, degrees)
        sweep, count = math.radians(shown), 2 + int(abs(shown) / 2.5)
        length = radius * abs(sweep)
        scale = min(1.0, 0.7 * length / _HEAD_LENGTH)
        neck = sweep * (1 - scale * _HEAD_LENGTH / max(length, 1e-9))
        turns = _shares(count) @ (neck, sweep)
        circling = np.array([np.cos(turns), np.sin(turns)])
        if abs(shown) >= 360:
            circling *= 1 + 0.016 * np.abs(turns)
        points = centre + circling.T @ [spoke, cross(axis.tolist(), spoke.tolist())]
        shaft, rim, middle = points[:count], points[count:-1], points[-1]
        if length > 1e-3:
            one_turn = 1 + int((count - 1) * min(360 / abs(shown), 1))
            self.stage.lines.append(Line(shaft, colour, 2.0))
            self.stage.sectors.append(Sector(centre, rim[:one_turn], colour, opacity))
            self.arrowhead(rim[-1], rim[-1] - shaft[-1], colour, scale)
        self.label(key, text, middle, colour, outward=middle - centre)

    def angle_name(self, name: AngleName, degrees: float) -> Text:
        value = words(f" = {self.document.angle_text(name.sign * degrees)}")
        return maths(name.symbol) + (value if self.shows("values") else ())
