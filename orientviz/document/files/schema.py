"""The scene file's layout, kept apart from the document so that either can change alone.

A key that is left out takes the default given here. These defaults are part of the format: they
must not follow the product's. Each mode adds keys of its own, under the same rule.
"""

from typing import Annotated, Any, Literal

from msgspec import Meta, Struct, field
from msgspec.structs import asdict

FORMAT, VERSION = "orientviz-scene", 2

Number = Annotated[float, Meta(ge=-1e305, le=1e305)]
Version = Annotated[int, Meta(ge=1)]
Seconds = Annotated[float, Meta(ge=0, le=1e12)]
Component = Annotated[float, Meta(ge=-1.001, le=1.001)]
Direction = tuple[Component, Component, Component]
Length = Annotated[float, Meta(ge=-1e13, le=1e13)]
Position = tuple[Length, Length, Length]
Name = Annotated[str, Meta(max_length=40)]
Offset = Annotated[float, Meta(ge=-100, le=100)]


class Section(Struct, forbid_unknown_fields=True, kw_only=True):
    pass


def fields_of(saved: Section, **changes: Any) -> dict[str, Any]:
    return asdict(saved) | changes


class Entered(Section):
    form: str
    values: list[Number]


class Euler(Section):
    sequence: str = "zyx"
    fixed: Literal["body", "space"] = "body"
    shown_deg: tuple[Number, Number, Number] | None = None
    second_solution: bool = False
    positive_range: bool = False


class Panels(Section):
    quaternion: Literal["quat:wxyz", "quat:xyzw"] = "quat:wxyz"
    quaternion_negated: bool = False
    axis: Literal["axis-angle", "rotvec"] = "axis-angle"
    matrix: Literal["matrix", "dcm"] = "matrix"
    unit: Literal["deg", "rad"] = "deg"
    decimals: Annotated[int, Meta(ge=0, le=9)] = 3


class Camera(Section):
    azimuth_deg: Annotated[float, Meta(ge=-360, le=360)] = -73.0
    elevation_deg: Annotated[float, Meta(ge=-90, le=90)] = 34.0
    zoom: Annotated[float, Meta(ge=0.3, le=6)] = 1.0
    perspective: bool = True


class View(Section):
    mode: str = "orientation"
    object: str = "aircraft"
    rotation_axis: bool = False
    euler_arcs: bool = False
    drag_rings: Literal["none", "body", "reference"] = "none"
    compare: bool = False
    turns_made: Annotated[float, Meta(ge=0, le=12)] = 3.0
    phase: Annotated[float, Meta(ge=0, le=1)] = 1.0


class Names(Section):
    frame: str = ""
    axes: tuple[str, str, str] = ("", "", "")


class Labels(Section):
    reference: Names = field(default_factory=Names)
    object: Names = field(default_factory=Names)
    offsets: dict[str, tuple[Offset, Offset]] = field(default_factory=dict)


class Figure(Section):
    width: float = 85.0
    height: float | None = None
    unit: Literal["mm", "in", "px"] = "mm"
    dpi: float | None = None
    font_points: float | None = None
    line_weight: float = 1.0
    greyscale: bool = False
    transparent: bool = False
    hidden: list[str] = field(default_factory=list)
    caption: bool = False
    strip: bool = False
    plots: bool = False
    animation: str | None = None
    fps: float = 20.0
    seconds: float = 5.0


class Mesh(Section):
    vertices: str
    faces: str
    forward: str = "+x"
    up: str = "+z"


class Lesson(Section):
    source: str
    at: int = 0


class SceneFile(Section):
    format: str
    version: int
    entered: Entered
    axes: str = "ned/frd"
    system: str | None = None
    ghost: Entered | None = None
    euler: Euler = field(default_factory=Euler)
    panels: Panels = field(default_factory=Panels)
    view: View = field(default_factory=View)
    camera: Camera = field(default_factory=Camera)
    labels: Labels = field(default_factory=Labels)
    figure: Figure = field(default_factory=Figure)
    mesh: Mesh | None = None
    lesson: Lesson | None = None
