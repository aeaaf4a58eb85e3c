"""What a picture is made of. Positions are in reference coordinates.

Nothing changes a primitive once it is made. The numerous ones are not frozen only because that
makes them slow to make.
"""

import math
from dataclasses import dataclass, field

import numpy as np

from orientviz.document.camera import Camera
from orientviz.frames.axes import Axes
from orientviz.rotation.arrays import Floats
from orientviz.scene.objects.mesh import Mesh
from orientviz.scene.palette import Colour, Palette
from orientviz.scene.text import Text

DASH = (6.0, 4.0)  # drawn and left out, in pixels at the standard line weight
GHOST_OPACITY = 0.38
LINE_LIFT = 2e-4  # in depth, so that a line on a surface is seen
ORIGIN = np.zeros(3)
ORIGIN.flags.writeable = False


@dataclass(eq=False, slots=True)
class Solid:
    """A lit mesh. Meshes are shared between frames; only `basis` and `offset` change."""

    mesh: Mesh
    basis: Floats  # orthogonal, times one scale
    offset: Floats = field(default_factory=lambda: ORIGIN)
    colour: Colour | None = None  # in place of the mesh's own
    name: str = ""
    backdrop: bool = False  # labels may cover it
    minor: bool = False  # one of many small ones, which shrinks away at the picture's edge

    @property
    def reach(self) -> float:
        """No part of it is further from the origin."""
        scale = math.hypot(*self.basis[0].tolist())
        return math.hypot(*self.offset.tolist()) + scale * self.mesh.radius

    def place(self, points: Floats) -> Floats:
        return points @ self.basis.T + self.offset


@dataclass(eq=False, slots=True)
class Line:
    points: Floats
    colour: Colour
    width: float = 1.5  # in pixels at the standard line weight
    dashed: bool = False
    backdrop: bool = False  # faint, and labels may cover it

    @property
    def opacity(self) -> float:
        return 0.18 if self.backdrop else 1.0


@dataclass(eq=False, slots=True)
class Sector:
    """A flat, see-through fan of triangles from `centre` to `rim`."""

    centre: Floats
    rim: Floats
    colour: Colour
    opacity: float = 0.16


@dataclass(eq=False, slots=True)
class Label:
    """Text beside `anchor`, towards `outward` if there is room."""

    text: Text
    anchor: Floats
    outward: Floats
    colour: Colour
    size: float = 1.0
    bold: bool = False
    key: str = ""  # by which the document remembers where it was dragged
    offset: tuple[float, float] | None = None
    pinned: bool = False  # stays towards `outward` whatever is there, as a scale's numbers do

    @property
    def free(self) -> bool:
        return not (self.offset or self.pinned)


@dataclass(frozen=True)
class Caption:
    """A centred line above or below a stage."""

    text: Text
    colour: Colour
    size: float = 1.0
    bold: bool = False


@dataclass(frozen=True, eq=False)
class Grip:
    """A ring that can be dragged about `axis`, changing one Euler angle or the whole rotation."""

    points: Floats
    axis: Floats
    angle_index: int | None = None


@dataclass(frozen=True, eq=False)
class Outlook:
    """A stage's own camera. The stage may then reach past the picture's edges, and behind the eye.

    It is cut to what is in view when it is laid out. Until then, a row of NaN parts a line.
    """

    basis: Floats  # rows are the screen's right, up and towards-the-viewer
    eye: float  # its distance from the origin; infinite for an orthographic view
    near: float  # nothing is drawn that is further from the origin towards the eye
    window: tuple[float, float, float, float]  # left, bottom, right, top: in view at the origin
    orbits: bool = False  # it follows the document's camera


@dataclass(eq=False)
class Stage:
    """One 3D picture. A mode fills it; renderers only read it."""

    radius: float  # of the ball round the origin that must be in view
    breadth: float = 1.0  # how much more room it needs across than up
    solids: list[Solid] = field(default_factory=list)
    ghosts: list[Solid] = field(default_factory=list)  # seen through, and hiding nothing
    lines: list[Line] = field(default_factory=list)
    sectors: list[Sector] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    above: list[Caption] = field(default_factory=list)
    below: list[Caption] = field(default_factory=list)
    grips: list[Grip] = field(default_factory=list)
    handles: list[Solid] = field(default_factory=list)  # dragging one turns the object freely
    outlook: Outlook | None = None  # in place of the scene's camera and `radius`
    ghost_opacity: float = GHOST_OPACITY
    ghost_setback: float = 0.0  # a ghost covers a solid only where it is this far in front


@dataclass(frozen=True)
class Scene:
    """Stages side by side, seen with one camera."""

    stages: tuple[Stage, ...]
    camera: Camera
    axes: Axes
    palette: Palette
    columns: int | None = None  # of a grid, whose rows may have headings
    headings: tuple[Caption, ...] = ()
    notes: tuple[Caption, ...] = ()  # under it all
