"""The OpenGL view of the scene."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QSize, QTimer
from PySide6.QtGui import QImage, QPainter
from PySide6.QtOpenGL import QOpenGLPaintDevice
from PySide6.QtOpenGLWidgets import QOpenGLWidget

from orientviz.render.lettering import measure, paint_labels
from orientviz.scene.layout import Picture, lay_out
from orientviz.scene.modes import build_scene
from orientviz.ui.model import Model
from orientviz.ui.pointer import HELP, Pointer
from orientviz.ui.theme import scene_palette

if TYPE_CHECKING:
    from orientviz.render.gl import GLRenderer

_SETTLE_MILLISECONDS = 200


class Viewport(QOpenGLWidget):
    def __init__(self, model: Model) -> None:
        super().__init__()
        self._model = model
        self._renderer: GLRenderer | None = None
        self._picture: Picture | None = None
        # Multisampling is slow in software, so there it waits until the picture is still.
        self._settling = QTimer(self, singleShot=True, interval=_SETTLE_MILLISECONDS)
        self._settling.timeout.connect(self.update)
        self.setMinimumSize(280, 220)
        self.setAccessibleName("3D view")
        self.setAccessibleDescription(HELP)
        Pointer(self, model, self.picture)
        model.changed.connect(self._invalidate)

    def picture(self) -> Picture:
        picture = self._picture
        if picture is None or (picture.width, picture.height) != (self.width(), self.height()):
            scene = build_scene(self._model.document, scene_palette())
            picture = self._picture = lay_out(scene, self.width(), self.height(), measure)
        return picture

    def image(self, ratio: float) -> QImage:
        """The view with its labels, at `ratio` pixels to each on screen."""
        assert self._renderer
        self.makeCurrent()
        image = self._renderer.image(self.picture(), ratio)
        self.doneCurrent()
        with QPainter(image) as painter:
            painter.scale(ratio, ratio)
            paint_labels(painter, self.picture(), ratio)
        return image

    def _invalidate(self) -> None:
        self._picture = None
        if self._renderer and self._renderer.is_software:
            self._settling.start()
        self.update()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._invalidate()

    def initializeGL(self) -> None:
        from orientviz.render.gl import GLRenderer  # PyOpenGL must load after Qt has its platform

        self._renderer = GLRenderer()

    def paintGL(self) -> None:
        assert self._renderer
        picture, ratio = self.picture(), self.devicePixelRatioF()
        size = QSize(self.size() * ratio)
        smooth = not self._settling.isActive()
        self._renderer.draw(picture, self.defaultFramebufferObject(), size, smooth=smooth)
        # Not QPainter(self): while the window is being grabbed, that paints underneath the view.
        canvas = QOpenGLPaintDevice(size)
        canvas.setDevicePixelRatio(ratio)
        with QPainter(canvas) as painter:
            paint_labels(painter, picture, ratio)
