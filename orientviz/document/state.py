"""The document: everything that the window shows."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self, cast

from orientviz.document.camera import Camera
from orientviz.document.figure import Figure
from orientviz.document.labelling import Labelling
from orientviz.document.lessons.format import Lesson
from orientviz.document.orientation import Orientation
from orientviz.document.own_mesh import OwnMesh
from orientviz.frames.axes import NED_FRD, Axes
from orientviz.notation import families
from orientviz.notation.angle_names import AngleName, names_in_form
from orientviz.notation.entry import Entry
from orientviz.notation.forms import FORMS, Form, euler_form, system_form
from orientviz.notation.numbers import angle_text
from orientviz.rotation.euler import Convention

VEHICLES = (
    "aircraft", "helicopter", "tricopter", "quadcopter", "hexacopter", "octocopter", "rocket",
    "satellite", "rover", "boat", "camera", "sensor-board", "block", "none",
)  # fmt: skip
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
    span: tuple[float, float] | None = None  # of time, in a log's plots
    phase: float = 1.0  # how far a vector has turned, or an interpolation has got
    pointed: tuple[int, int] | None = None  # the matrix cell under the mouse; never saved


@dataclass(frozen=True)
class ModeSection:
    """The base of a mode's own part of the document. Every field needs a default."""

    @classmethod
    def of(cls, document: "Document") -> Self:
        return cast(Self, document.sections.get(cls) or _untouched(cls))

    @classmethod
    def changed(cls, document: "Document", **changes: Any) -> "Document":
        return document.with_section(replace(cls.of(document), **changes))


_UNTOUCHED: dict[type[ModeSection], ModeSection] = {}


def _untouched(kind: type[ModeSection]) -> ModeSection:
    return _UNTOUCHED.get(kind) or _UNTOUCHED.setdefault(kind, kind())


@dataclass(frozen=True)
class Document:
    """What all modes share, and a section for each mode that has state of its own."""

    orientation: Orientation = _OPENING
    axes: Axes = NED_FRD
    vehicle: str = "aircraft"
    quaternion_form: Form = FORMS["quat:wxyz"]
    axis_form: Form = FORMS["axis-angle"]
    matrix_form: Form = FORMS["matrix"]
    system: str | None = None
    ghost: Entry | None = None  # a second attitude, to compare with
    own_mesh: OwnMesh | None = None  # drawn if `vehicle` is "own"
    lesson: Lesson | None = None
    labelling: Labelling = field(default_factory=Labelling)
    figure: Figure = field(default_factory=Figure)
    view: View = field(default_factory=View)
    sections: Mapping[type[ModeSection], ModeSection] = field(default_factory=dict)

    @property
    def euler_form(self) -> Form:
        """The system's own listing, as long as the convention is the system's."""
        own = system_form(self.system, families.EULER) if self.system else None
        convention = self.orientation.convention
        return own if own and own.convention == convention else euler_form(convention)

    @property
    def angle_names(self) -> tuple[AngleName, ...]:
        return names_in_form(self.euler_form, self.axes)

    def with_section(self, section: ModeSection) -> "Document":
        """One that is at its defaults is left out, so that equal documents compare equal."""
        sections = {**self.sections, type(section): section}
        if section == _untouched(type(section)):
            del sections[type(section)]
        return replace(self, sections=sections)

    def carried(self, entry: Entry, axes: Axes) -> Entry:
        """The same physical attitude in other axes."""
        return Entry.of(self.axes.reexpressed(entry.rotation, axes), self.quaternion_form)

    def oriented(self, orientation: Orientation) -> "Document":
        return replace(self, orientation=orientation)

    def viewed(self, **changes: Any) -> "Document":
        return replace(self, view=replace(self.view, **changes))

    def with_figure(self, **changes: Any) -> "Document":
        return replace(self, figure=replace(self.figure, **changes))

    def showing(self, entry: Entry) -> "Document":
        """Take an entry from outside, and switch its panel to its form to show it as given."""
        document = self if entry.form.inverse else self.with_panel_for(entry.form)
        if -1 in entry.form.signs:  # shown any other way, its angles would change sign
            document = replace(document, system=entry.form.system)
        return document.oriented(document.orientation.entered(entry))

    def with_panel_for(self, form: Form) -> "Document":
        if form.convention:
            orientation = self.orientation.in_convention(form.convention)
            if -1 in form.signs:  # a negated angle would run from −360° to 0°
                orientation = (
                    orientation.in_range(positive=False)
                    if orientation.positive_range
                    else orientation
                )
            return self.oriented(orientation)
        slot = _PANEL_FORMS.get(form.generic.base)
        changes: dict[str, Any] = {slot: form.generic} if slot else {}
        return replace(self, **changes)

    def angle_text(self, degrees: float, digits: int = 1) -> str:
        return angle_text(degrees, self.view.degrees, digits)


_PANEL_FORMS = {
    "quat:wxyz": "quaternion_form",
    "quat:xyzw": "quaternion_form",
    "axis-angle": "axis_form",
    "rotvec": "axis_form",
    "matrix": "matrix_form",
    "dcm": "matrix_form",
}
