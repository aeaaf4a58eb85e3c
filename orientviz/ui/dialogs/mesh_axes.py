"""Saying which way the user's own mesh faces, with the view following."""

from dataclasses import replace

from PySide6.QtWidgets import QDialog, QWidget

from orientviz.document.own_mesh import DIRECTIONS
from orientviz.ui.model import Model
from orientviz.ui.widgets.controls import Choice, column, plain_label, push_button, row


class MeshAxesDialog(QDialog):
    def __init__(self, model: Model, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Which way does it face?")
        self._model = model
        options = {name: name for name in DIRECTIONS}
        self.forward = Choice(
            "Forward", "The mesh's axis that points out of its nose", options, self._face
        )
        self.up = Choice("Up", "The mesh's axis that points out of its top", options, self._stand)
        layout = column(self, 10, (12, 12, 12, 12))
        layout.addWidget(
            plain_label("The nose should lie along the forward arrow, with plum on the left.")
        )
        close = push_button("Close", "The choice is already applied", self.accept)
        layout.addLayout(
            row(plain_label("Forward"), self.forward, plain_label("Up"), self.up, None, close)
        )
        self._show()

    def _face(self, forward: str) -> None:
        up = self.up.value()
        self._set(forward, up if up[1] != forward[1] else "+" + "yzx"["xyz".index(forward[1])])

    def _stand(self, up: str) -> None:
        forward = self.forward.value()
        self._set(forward if forward[1] != up[1] else "+" + "yzx"["xyz".index(up[1])], up)

    def _set(self, forward: str, up: str) -> None:
        if mesh := self._model.document.own_mesh:
            self._model.change(
                "turn the mesh", self, own_mesh=replace(mesh, forward=forward, up=up)
            )
        self._show()

    def _show(self) -> None:
        if mesh := self._model.document.own_mesh:
            self.forward.show_value(mesh.forward)
            self.up.show_value(mesh.up)
