"""The choices in the toolbar that apply to every mode."""

from orientviz.document.state import VEHICLES, Document
from orientviz.frames.axes import COMMON_AXES, Axes
from orientviz.ui.bound import BoundWidget
from orientviz.ui.model import Model
from orientviz.ui.widgets.controls import Choice, plain_label, row


class SceneChoices(BoundWidget):
    def __init__(self, model: Model) -> None:
        super().__init__(model)
        meanings = "\n".join(
            f"{name}: world {', '.join(axes.world_words)}; body {', '.join(axes.body_words)}"
            for name, axes in COMMON_AXES.items()
        )
        self.axes = Choice(
            "Axes",
            f"Where x, y and z point. Changing them keeps the numbers.\n{meanings}",
            COMMON_AXES,
            self._choose_axes,
        )
        self.vehicle = Choice(
            "Object",
            "What is turned. On each, the left is plum, the right yellow and the underside dark.",
            {name.capitalize(): name for name in VEHICLES},
            lambda name: model.change("change object", vehicle=name),
        )
        self.unit = Choice(
            "Angle unit",
            "The unit in which angles are shown, typed and copied",
            {"degrees": True, "radians": False},
            lambda degrees: model.look(degrees=degrees),
        )
        layout = row(margins=(6, 0, 6, 0))
        for name, choice in (("Axes", self.axes), ("Object", self.vehicle), ("Angles", self.unit)):
            layout.addWidget(plain_label(name))
            layout.addWidget(choice)
            layout.addSpacing(8)
        layout.addStretch()
        self.setLayout(layout)

    def _choose_axes(self, axes: Axes) -> None:
        self.model.change("change axes", axes=axes)
        self.model.noticed.emit(
            f"Same numbers, other axes: x, y, z point {', '.join(axes.world_words)} in the world "
            f"and {', '.join(axes.body_words)} on the body"
        )

    def show_document(self, document: Document) -> None:
        self.axes.show_value(document.axes)
        self.vehicle.show_value(document.vehicle)
        self.unit.show_value(document.view.degrees)
