"""Orientation mode's controls."""

from orientviz.document.state import Document
from orientviz.ui.bound import BoundWidget
from orientviz.ui.model import Model
from orientviz.ui.widgets.controls import Choice, button, check_box, plain_label, row


class OrientationControls(BoundWidget):
    def __init__(self, model: Model) -> None:
        super().__init__(model)
        self.arcs = check_box(
            "Euler arcs",
            "Draw the three Euler angles and the line of nodes",
            lambda on: model.change("show Euler arcs", show_arcs=on),
        )
        self.axis = check_box(
            "Rotation axis",
            "Draw the one axis, and the angle about it, that turn the reference onto the object",
            lambda on: model.change("show rotation axis", show_axis=on),
        )
        self.rings = Choice(
            "Drag rings",
            "Rings to turn the object about one axis. Shift snaps to 15°.",
            {"freely": "none", "about body axes": "body", "about reference axes": "reference"},
            lambda rings: model.look(rings=rings),
        )
        self.no_ghost = button(
            "Remove ghost",
            "Stop showing the expected attitude",
            lambda: model.change("remove ghost", ghost=None),
        )
        label = plain_label("Drag to turn")
        self.setLayout(
            row(self.arcs, self.axis, self.no_ghost, None, label, self.rings, margins=(8, 5, 8, 5))
        )

    def show_document(self, document: Document) -> None:
        self.arcs.setChecked(document.show_arcs)
        self.axis.setChecked(document.show_axis)
        self.rings.show_value(document.view.rings)
        self.no_ghost.setVisible(document.ghost is not None)
