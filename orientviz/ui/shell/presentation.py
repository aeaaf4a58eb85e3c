"""The view for a projector: full screen, large type and thick lines."""

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QDockWidget, QMainWindow, QToolBar

from orientviz.document.modes.sequence import SequenceSection
from orientviz.ui.model import Model
from orientviz.ui.shell.docks import Docks
from orientviz.ui.shell.workspace import Workspace
from orientviz.ui.viewport.view import Viewport

_EMPHASIS, _TYPE = 1.45, 1.25


class Presentation:
    def __init__(
        self,
        window: QMainWindow,
        model: Model,
        workspace: Workspace,
        viewport: Viewport,
        docks: Docks,
    ) -> None:
        self._window, self._workspace, self._viewport = window, workspace, viewport
        self._panels, self._folding = docks.widgets, docks.folding
        self._model = model
        self._before: tuple[QByteArray, Qt.WindowState] | None = None
        self._with_panels: bool | None = None
        model.changed.connect(self._follow_lesson)

    @property
    def on(self) -> bool:
        return self._before is not None

    def toggle(self) -> None:
        window = self._window
        self._folding.suspend(True)
        before, self._before = (
            self._before,
            None if self.on else (window.saveState(), window.windowState()),
        )
        for bar in (window.menuBar(), window.statusBar(), *window.findChildren(QToolBar)):
            bar.setVisible(not self.on)
        font = QFont()
        if self.on:
            font.setPointSizeF(_TYPE * font.pointSizeF())
        window.setFont(font)
        self._viewport.emphasise(_EMPHASIS if self.on else 1.0)
        self._workspace.present(self.on)
        if before:
            window.restoreState(before[0])
            window.setWindowState(before[1])
            self._folding.suspend(False)
            return
        for dock in self._panels:  # larger, they would not fit
            dock.setFont(QFont(QFont().family(), QFont().pointSize()))
        self._with_panels = None
        self._follow_lesson()
        window.showFullScreen()
        if working := window.findChild(QDockWidget, "Show the working"):
            window.resizeDocks(
                [working], [window.screen().size().height() // 2], Qt.Orientation.Vertical
            )
        self._viewport.setFocus()

    def _follow_lesson(self) -> None:
        """A lesson needs the panels, except where pictures side by side need the room more."""
        if not self.on:
            return
        document = self._model.document
        lesson, abreast = (
            document.lesson,
            SequenceSection.of(document).compare and document.view.mode == "sequence",
        )
        wanted = lesson is not None and (not abreast or lesson.step.task is not None)
        if wanted != self._with_panels:
            self._with_panels = wanted
            for dock in self._panels:
                dock.setVisible(wanted)

    def leave(self) -> None:
        if self.on:
            self.toggle()
