"""The marks that every mode draws with: arrows, frames, angles and the object."""

import math
from functools import cache

import numpy as np

from orientviz.document.state import Document
from orientviz.frames.axes import Axes
from orientviz.rotation.arrays import Floats, cross
from orientviz.rotation.turns import IDENTITY
from orientviz.scene.mesh import Mesh, basis_along, revolved
from orientviz.scene.palette import Colour, Palette
from orientviz.scene.primitives import ORIGIN, Grip, Label, Line, Sector, Solid, Stage
from orientviz.scene.text import Text, maths, words
from orientviz.scene.vehicles import vehicle_mesh

OBJECT_LENGTH, REFERENCE_LENGTH, ARC_RADIUS = 1.28, 1.5, 1.0
_HEAD_LENGTH = 0.11
_RING_RADIUS = 0.96
_UNIT_CIRCLE = np.array([(math.cos(a), math.sin(a)) for a in np.linspace(0, 2 * math.pi, 97)])


@cache
def _bold_arrow() -> Mesh:
    neck = OBJECT_LENGTH - 0.19
    return revolved([(0, 0.018), (neck, 0.018), (neck, 0.056), (OBJECT_LENGTH, 0)])


@cache
def _head() -> Mesh:
    return revolved([(-_HEAD_LENGTH, 0.029), (0, 0)], sides=12)


def circle(axis: Floats, radius: float) -> Floats:
    return np.asarray(_UNIT_CIRCLE @ (radius * basis_along(axis)[:, :2].T))


@cache
def _horizon(axes: Axes, ink: Colour) -> list[Line]:
    spokes = [np.array([ORIGIN, -OBJECT_LENGTH * axis]) for axis in IDENTITY[axes.up == 0]]
    return [
        Line(points, ink, 1.1, backdrop=True)
        for points in (circle(axes.up, OBJECT_LENGTH), *spokes)
    ]


class Sketch:
    """Draws marks on a stage, in a document's axes and a palette's colours."""

    def __init__(self, document: Document, palette: Palette, radius: float = 1.52) -> None:
        self.document, self.palette, self.stage = document, palette, Stage(radius, breadth=1.12)

    def line(
        self, start: Floats, end: Floats, colour: Colour, width: float = 1.5, dashed: bool = False
    ) -> None:
        self.stage.lines.append(Line(np.array([start, end]), colour, width, dashed))

    def label(
        self,
        text: Text,
        anchor: Floats,
        colour: Colour,
        *,
        outward: Floats | None = None,
        size: float = 1.0,
        bold: bool = False,
    ) -> None:
        direction = anchor if outward is None else outward
        lettering = self.palette.lettering(colour)
        self.stage.labels.append(Label(text, anchor, direction, lettering, size, bold))

    def arrowhead(self, tip: Floats, direction: Floats, colour: Colour, scale: float = 1) -> None:
        self.stage.solids.append(Solid(_head(), scale * basis_along(direction), tip, colour))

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
        self.stage.lines += _horizon(self.document.axes, self.palette.ink)

    def reference_name(self, index: int, *, brief: bool = False) -> Text:
        axes = self.document.axes
        word = axes.world_words[index]
        told = not brief and (axes.geographic or word in ("up", "down"))
        return maths("xyz"[index]) + (words(f" ({word})") if told else ())

    def object_name(self, index: int) -> Text:
        return maths(f"{'xyz'[index]}_b")

    def reference_frame(
        self, *, origin: Floats = ORIGIN, length: float = REFERENCE_LENGTH, brief: bool = False
    ) -> None:
        for index, axis in enumerate(IDENTITY):
            tip, colour = origin + length * axis, self.palette.reference(index)
            self.thin_arrow(tip, colour, tail=origin)
            self.label(self.reference_name(index, brief=brief), tip, colour, outward=axis)

    def object(self, frame: Floats, scale: float = 1.0) -> None:
        """The vehicle with its frame. The columns of `frame` are its axes."""
        solids = []
        if mesh := vehicle_mesh(self.document.vehicle):
            basis = scale * frame @ self.document.axes.body_basis.T
            solids.append(Solid(mesh, basis, name="vehicle"))
        for index, colour in enumerate(self.palette.axes):
            basis = scale * frame.take((index - 2, index - 1, index), axis=1)
            solids.append(Solid(_bold_arrow(), basis, colour=colour, name=f"object {'xyz'[index]}"))
            tip = scale * OBJECT_LENGTH * frame[:, index]
            self.label(self.object_name(index), tip, colour, size=1.2, bold=True)
        self.stage.solids += solids
        self.stage.handles += solids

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
        axis: Floats,
        start: Floats,
        degrees: float,
        colour: Colour,
        text: Text,
        *,
        opacity: float = 0.16,
    ) -> None:
        """The arc that `start` sweeps about the unit `axis`, with its sector and label."""
        centre = axis * (axis @ start)
        spoke = start - centre
        radius = math.hypot(*spoke.tolist())
        # Past a whole turn the arc spirals outward; further whole turns add nothing to see.
        shown = degrees if abs(degrees) <= 720 else math.copysign(360 + abs(degrees) % 360, degrees)
        sweep, count = math.radians(shown), 2 + int(abs(shown) / 4)
        length = radius * abs(sweep)
        scale = min(1.0, 0.7 * length / _HEAD_LENGTH)
        neck = sweep * (1 - scale * _HEAD_LENGTH / max(length, 1e-9))
        shares = np.arange(count) / (count - 1)
        turns = np.concatenate([neck * shares, sweep * shares, [sweep / 2]])
        reach = 1 + (0.016 if abs(shown) >= 360 else 0.0) * np.abs(turns)
        plane = np.array([spoke, cross(axis.tolist(), spoke.tolist())])
        points = centre + (reach * [np.cos(turns), np.sin(turns)]).T @ plane
        shaft, rim, middle = points[:count], points[count:-1], points[-1]
        if length > 1e-3:
            self.stage.lines.append(Line(shaft, colour, 2.0))
            self.stage.sectors.append(Sector(centre, rim, colour, opacity))
            self.arrowhead(rim[-1], rim[-1] - shaft[-1], colour, scale)
        self.label(text, middle, colour, outward=middle - centre)

    def angle_name(self, symbol: str, degrees: float) -> Text:
        return maths(symbol) + words(f" = {self.document.angle_text(degrees)}")
