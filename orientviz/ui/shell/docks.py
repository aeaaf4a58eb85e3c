"""The panels as docks, with their options in the title bar."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDockWidget, QMainWindow, QWidget

from orientviz.ui.model import Model
from orientviz.ui.panels.axis_angle import AxisAnglePanel
from orientviz.ui.panels.base import Panel
from orientviz.ui.panels.euler import EulerPanel
from orientviz.ui.panels.matrix import MatrixPanel
from orientviz.ui.panels.quaternion import QuaternionPanel
from orientviz.ui.shell.folding import Folding
from orientviz.ui.theme import Role
from orientviz.ui.widgets.controls import button, plain_label, row


class Docks:
    def __init__(self, window: QMainWindow, model: Model) -> None:
        self._window = window
        self.euler, self.quaternion = EulerPanel(model), QuaternionPanel(model)
        self.axis_angle, self.matrix = AxisAnglePanel(model), MatrixPanel(model)
        self.panels: list[Panel] = [self.euler, self.quaternion, self.axis_angle, self.matrix]
        self.widgets = [_dock(panel, window) for panel in self.panels]
        self.folding = Folding(model, self.widgets)
        self.reset()
        for panel in self.panels:
            panel.chain_focus()

    def reset(self) -> None:
        self.folding.unfold()
        for dock in self.widgets:
            self._window.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, dock)
            dock.setFloating(False)
            dock.show()
        width = 31 * self._window.fontMetrics().height()
        self._window.resizeDocks(self.widgets[:1], [width], Qt.Orientation.Horizontal)
        heights = [dock.sizeHint().height() for dock in self.widgets]
        self._window.resizeDocks(self.widgets, heights, Qt.Orientation.Vertical)


def _dock(panel: Panel, window: QMainWindow) -> QDockWidget:
    title = plain_label(panel.title)
    font = title.font()
    font.setBold(True)
    title.setFont(font)
    bar = QWidget(autoFillBackground=True)
    bar.setBackgroundRole(Role.AlternateBase)
    layout, copying = (
        row(title, None, *panel.header_controls, margins=(8, 2, 8, 2)),
        row(panel.copy_button, panel.copy_as),
    )
    copying.setSpacing(0)
    layout.addLayout(copying)
    bar.setLayout(layout)
    dock = QDockWidget(panel.title, window)
    dock.setObjectName(panel.title)
    dock.setTitleBarWidget(bar)
    dock.setWidget(panel)
    back = button("Dock", "Put this panel back in the window", lambda: dock.setFloating(False))
    layout.addWidget(back)
    back.hide()
    dock.topLevelChanged.connect(back.setVisible)
    return dock
