"""The document: everything that the window shows."""

from dataclasses import dataclass, field, replace
from typing import Any

from orientviz.document.camera import Camera
from orientviz.document.figure import Figure
from orientviz.document.labelling import Labelling
from orientviz.document.orientation import Orientation
from orientviz.frames.axes import NED_FRD, Axes
from orientviz.notation.entry import Entry
from orientviz.notation.forms import FORMS, Form, euler_form
from orientviz.notation.numbers import angle_text
from orientviz.rotation.euler import Convention

MODES = ("orientation", "sequence", "gimbal")
VEHICLES = ("aircraft", "quadcopter", "satellite", "block", "none")
DIGITS_RANGE = (0, 9)
_OPENING = Orientation.from_angles(Convention("zyx", "body"), (35.0, 20.0, 25.0))


@dataclass(frozen=True)
class View:
    """How the user is looking at things. Undo leaves this alone."""

    mode: str = "orientation"
    camera: Camera = field(default_factory=Camera)
    progress: float = 3.0  # turns made so far in sequence mode
    rings: str = "none"  # drag handles: "none", "body" or "reference"
    degrees: bool = True
    digits: int = 3


@dataclass(frozen=True)
class Document:
    orientation: Orientation = _OPENING
    axes: Axes = NED_FRD
    vehicle: str = "aircraft"
    quaternion_form: Form = FORMS["quat:wxyz"]
    axis_form: Form = FORMS["axis-angle"]
    matrix_form: Form = FORMS["matrix"]
    show_axis: bool = False
    show_arcs: bool = False
    compare: bool = False
    labelling: Labelling = field(default_factory=Labelling)
    figure: Figure = field(default_factory=Figure)
    view: View = field(default_factory=View)

    @property
    def euler_form(self) -> Form:
        return euler_form(self.orientation.convention)

    def oriented(self, orientation: Orientation) -> "Document":
        return replace(self, orientation=orientation)

    def viewed(self, **changes: Any) -> "Document":
        return replace(self, view=replace(self.view, **changes))

    def with_figure(self, **changes: Any) -> "Document":
        return replace(self, figure=replace(self.figure, **changes))

    def showing(self, entry: Entry) -> "Document":
        """Take an entry from outside, and switch its panel to its form to show it as given."""
        orientation, form = self.orientation, entry.form
        if form.convention and not form.inverse:
            orientation = orientation.in_convention(form.convention)
        document = self.oriented(orientation.entered(entry))
        if slot := _PANEL_FORMS.get(form.base):
            changes: dict[str, Any] = {slot: FORMS[form.base]}
            document = replace(document, **changes)
        return document

    def angle_text(self, degrees: float) -> str:
        return angle_text(degrees, self.view.degrees)


_PANEL_FORMS = {
    "quat:wxyz": "quaternion_form",
    "quat:xyzw": "quaternion_form",
    "axis-angle": "axis_form",
    "rotvec": "axis_form",
    "matrix": "matrix_form",
    "dcm": "matrix_form",
}
