"""The middle of the window: mode tabs, the viewport, and the mode's own controls."""

from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtWidgets import QLayout, QMenu, QSplitter, QTabBar, QWidget

from orientviz.document.modes import MODES
from orientviz.document.state import Document
from orientviz.errors import sentence
from orientviz.ui.bound import BoundWidget
from orientviz.ui.model import Model
from orientviz.ui.modes import MODE_CONTROLS
from orientviz.ui.modes.log.files import LogFiles
from orientviz.ui.viewport.view import Viewport
from orientviz.ui.widgets.controls import column, described, menu_button, plain_label, row


class _Controls(dict[str, BoundWidget]):
    """Each mode's controls are made when they are first needed."""

    def __init__(self, model: Model, logs: LogFiles, splitter: QSplitter) -> None:
        super().__init__()
        self._model, self._logs, self._splitter = model, logs, splitter

    def __missing__(self, mode: str) -> BoundWidget:
        self[mode] = MODE_CONTROLS[mode].make(self._model, self._logs)
        self._splitter.addWidget(self[mode])
        self[mode].hide()
        return self[mode]


class Workspace(BoundWidget):
    def __init__(self, model: Model, viewport: Viewport, logs: LogFiles, cameras: QMenu) -> None:
        super().__init__(model)
        self.tabs = described(
            QTabBar(drawBase=False, expanding=False), "Mode", "What the view shows"
        )

        def offer_views(menu: QMenu) -> None:
            cameras.aboutToShow.emit()  # which ticks the projection in use
            menu.addActions(cameras.actions())

        camera = menu_button(
            "Camera", "Standard views, and perspective or orthographic", offer_views
        )
        camera.setAutoRaise(True)
        self._viewport = viewport
        self.fallback = plain_label(
            "No OpenGL: using the slower figure renderer" * bool(viewport.without_opengl)
        )
        self.fallback.setToolTip(sentence(viewport.without_opengl))
        self._splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        self._splitter.addWidget(viewport)
        self._splitter.setStretchFactor(0, 1)
        self.controls = _Controls(model, logs, self._splitter)
        self._arranged: object = None
        self._presenting = False
        layout = self._layout = column(self, 0, (0, 0, 0, 0))
        self._top = row(self.tabs, None, self.fallback, camera, margins=(4, 2, 4, 0))
        self._top.addStretch(0)
        layout.addLayout(self._top)
        layout.addWidget(self._splitter, 1)
        for index, mode in enumerate(MODES):
            self.tabs.addTab(mode.capitalize())
            self.tabs.setTabToolTip(index, MODE_CONTROLS[mode].tooltip)
        self.show_document(model.document)
        self.tabs.currentChanged.connect(self._switch)

    def put_above_view(self, widget: QWidget) -> None:
        self._layout.insertWidget(1, widget)

    def put_in_corner(self, widget: QWidget) -> None:
        self._top.addWidget(widget)

    def present(self, presenting: bool) -> None:
        self._presenting, self._arranged = presenting, None
        self.refresh()

    def _switch(self, index: int) -> None:
        name = list(MODES)[index]
        self.model.show(MODES[name].resumed(self.model.document.viewed(mode=name)))
        if not self.tabs.hasFocus():
            self._viewport.setFocus()  # so that the mode's keys are not typed into a field

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.FontChange:  # the controls need another height
            self._arranged = None
            QTimer.singleShot(0, self, self.refresh)

    def show_document(self, document: Document) -> None:
        mode = document.view.mode
        self.tabs.setCurrentIndex(list(MODES).index(mode))
        current = self.controls[mode]
        if (shape := (mode, current.tall, current.shape(document))) == self._arranged:
            return
        self._arranged = shape
        current.present(self._presenting)
        view, focused = self._viewport, self._viewport.hasFocus()
        if not (taken := current.take_view(view)):
            self._splitter.insertWidget(0, view)
        # The camera's menu stays above the view.
        for gap, stretches in ((1, not taken), (4, taken)):
            self._top.setStretch(gap, stretches)
        current.show_document(document)
        for controls in self.controls.values():
            controls.setVisible(controls is current)
        view.show()
        if focused:
            view.setFocus()
        for layout in current.findChildren(QLayout)[::-1]:
            layout.invalidate()
            layout.activate()
        height = current.sizeHint().height()
        current.setMaximumHeight(10_000 if current.tall else height)
        self._splitter.setHandleWidth(4 if current.tall else 0)
        whole = self._splitter.height() if self.isVisible() else 2 * height
        self._splitter.setSizes([whole - height] * (not taken) + [height] * len(self.controls))
