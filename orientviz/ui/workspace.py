"""The middle of the window: mode tabs, the viewport, and the mode's own controls."""

from PySide6.QtWidgets import QMenu, QTabBar, QToolButton

from orientviz.document.state import MODES, Document
from orientviz.errors import sentence
from orientviz.ui.bound import BoundWidget
from orientviz.ui.model import Model
from orientviz.ui.modes import MODE_CONTROLS
from orientviz.ui.viewport import Viewport
from orientviz.ui.widgets.controls import column, described, plain_label, row


class Workspace(BoundWidget):
    def __init__(self, model: Model) -> None:
        super().__init__(model)
        self.tabs = described(
            QTabBar(drawBase=False, expanding=False), "Mode", "What the view shows"
        )
        self.camera_menu = QMenu(self)
        camera = described(
            QToolButton(popupMode=QToolButton.ToolButtonPopupMode.InstantPopup, autoRaise=True),
            "Camera",
            "Standard views, and perspective or orthographic",
        )
        camera.setText("Camera  ")
        camera.setMenu(self.camera_menu)
        self.viewport = Viewport(model)
        self.controls = {mode: MODE_CONTROLS[mode][0](model) for mode in MODES}
        layout = column(self, 0, (0, 0, 0, 0))
        reason = self.viewport.without_opengl
        self.fallback = plain_label("No OpenGL: using the slower figure renderer" if reason else "")
        self.fallback.setToolTip(sentence(reason))
        layout.addLayout(row(self.tabs, None, self.fallback, camera, margins=(4, 2, 4, 0)))
        layout.addWidget(self.viewport, 1)
        for index, (mode, controls) in enumerate(self.controls.items()):
            self.tabs.addTab(mode.capitalize())
            self.tabs.setTabToolTip(index, MODE_CONTROLS[mode][1])
            layout.addWidget(controls)
        self.show_document(model.document)
        self.tabs.currentChanged.connect(self._switch)

    def _switch(self, index: int) -> None:
        self.model.look(mode=MODES[index])
        if not self.tabs.hasFocus():
            self.viewport.setFocus()  # so that the mode's keys are not typed into a field

    def show_document(self, document: Document) -> None:
        self.tabs.setCurrentIndex(MODES.index(document.view.mode))
        for mode, controls in self.controls.items():
            if controls.isHidden() == (mode == document.view.mode) or not self.isVisible():
                controls.setVisible(mode == document.view.mode)
