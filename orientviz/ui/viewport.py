"""The 3D view of the scene."""

from typing import Protocol

from PySide6.QtCore import QEvent, Qt, QTimer, Signal
from PySide6.QtGui import QImage, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QWidget

from orientviz.errors import OrientvizError
from orientviz.render.gl_surface import GLSurface
from orientviz.render.lettering import measure, paint_labels
from orientviz.scene.layout import Picture, lay_out
from orientviz.scene.modes import build_scene
from orientviz.scene.palette import LIGHT
from orientviz.ui.model import Model
from orientviz.ui.pointer import HELP, Pointer
from orientviz.ui.theme import scene_palette

_SETTLE_MILLISECONDS = 200


class Surface(Protocol):
    is_software: bool

    def begin(self, picture: Picture, ratio: float, *, smooth: bool) -> None: ...
    def image(self, picture: Picture, ratio: float, *, smooth: bool) -> QImage: ...


class Viewport(QWidget):
    painted = Signal()
    _outdated = Signal()

    def __init__(self, model: Model) -> None:
        super().__init__()
        self._model = model
        self.surface: Surface
        self.without_opengl = ""  # the reason, if there is none
        try:
            self.surface = GLSurface()
        except OrientvizError as error:
            from orientviz.render.painter_surface import PainterSurface

            self.surface, self.without_opengl = PainterSurface(), str(error)
        self._emphasis = 1.0
        self._picture: Picture | None = None
        self._frame: QImage | None = None
        # Multisampling is slow in software, so there it waits until the picture is still.
        self._settling = QTimer(self, singleShot=True, interval=_SETTLE_MILLISECONDS)
        self._settling.timeout.connect(self._redraw)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setMinimumSize(280, 220)
        self.setAccessibleName("3D view")
        self.setAccessibleDescription(HELP)
        self.pointer = Pointer(self, model, self.picture)
        model.changed.connect(self._invalidate)
        # Queued calls come before painting, so the frame is under way while the panels are painted.
        self._outdated.connect(self._begin, Qt.ConnectionType.QueuedConnection)

    def picture(self) -> Picture:
        if self._picture is None:
            scene = build_scene(self._model.document, scene_palette(), numbered=self._emphasis > 1)
            self._picture = lay_out(scene, self.width(), self.height(), measure, self._emphasis)
        return self._picture

    def image(self, ratio: float) -> QImage:
        """The view on white, with its labels, at `ratio` pixels to each on screen."""
        picture = lay_out(
            build_scene(self._model.document, LIGHT), self.width(), self.height(), measure
        )
        image = self.surface.image(picture, ratio, smooth=True)
        with QPainter(image) as painter:
            paint_labels(painter, picture, ratio)
        return image

    def emphasise(self, emphasis: float) -> None:
        self._emphasis = emphasis
        self._invalidate()

    def _invalidate(self) -> None:
        if self._frame is not None and self.surface.is_software:
            self._settling.start()
        self._picture = None
        self._redraw()

    def _redraw(self) -> None:
        if self._frame is not None:
            self._frame = None
            self._outdated.emit()
        self.update()

    def _begin(self) -> None:
        if self._frame is None and self.isVisible():
            smooth = not self._settling.isActive()
            self.surface.begin(self.picture(), self.devicePixelRatioF(), smooth=smooth)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._invalidate()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._invalidate()

    def paintEvent(self, event: QPaintEvent) -> None:
        picture, ratio = self.picture(), self.devicePixelRatioF()
        if self._frame is None or self._frame.devicePixelRatio() != ratio:
            self._frame = self.surface.image(picture, ratio, smooth=not self._settling.isActive())
        with QPainter(self) as painter:
            painter.drawImage(0, 0, self._frame)
            paint_labels(painter, picture, ratio)
        self.painted.emit()
