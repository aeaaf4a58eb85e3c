"""Gimbal mode's controls."""

from PySide6.QtWidgets import QSizePolicy

from orientviz.document.state import Document
from orientviz.render.lettering import qcolour
from orientviz.scene.modes.gimbal import clear_view
from orientviz.ui.bound import BoundWidget
from orientviz.ui.model import Model
from orientviz.ui.theme import scene_palette
from orientviz.ui.widgets.controls import button, described, plain_label, row
from orientviz.ui.widgets.scale_slider import ScaleSlider


class GimbalControls(BoundWidget):
    def __init__(self, model: Model) -> None:
        super().__init__(model)
        self.lock = button(
            "Go to lock",
            "Turn the middle ring to the nearest gimbal lock",
            self._go_to_lock,
        )
        self.equivalents = described(
            ScaleSlider(),
            "Equivalent angles",
            "At lock, run through all the angle triples that give this one orientation",
        )
        self.equivalents.moved.connect(self._slide)
        self.hint = plain_label()
        self.hint.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        layout = row(self.lock, self.hint, self.equivalents, margins=(8, 5, 8, 5))
        layout.setStretch(1, 3)
        layout.setStretch(2, 2)
        self.setLayout(layout)

    def _go_to_lock(self) -> None:
        self.model.orient("go to gimbal lock", self.model.orientation.at_nearest_lock())
        self.model.look(camera=clear_view(self.model.document))
        self.equivalents.setFocus()

    def _slide(self, third: float) -> None:
        slid = self.model.orientation.along_lock(third)
        self.model.orient("slide along gimbal lock", slid, self.equivalents.gesture)

    def show_document(self, document: Document) -> None:
        orientation = document.orientation
        first, _, third = document.angle_names
        self.lock.setEnabled(not orientation.locked)
        self.equivalents.setEnabled(orientation.locked)
        low = 0 if orientation.positive_range else -180
        self.equivalents.show_angle(orientation.angles[2], low, qcolour(scene_palette().accent))
        self.hint.setText(
            f"Trade {first.word} for {third.word}: the object stays still"
            if orientation.locked
            else "Drag a ring to turn it. The slider works at lock."
        )
