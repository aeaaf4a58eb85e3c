"""An OpenGL context of its own, which turns pictures into images.

A QOpenGLWidget would make Qt compose the whole window through OpenGL on every frame, which on a
software renderer costs more than drawing the scene and reading it back.
"""

import os

from PySide6.QtCore import QSize
from PySide6.QtGui import QGuiApplication, QImage, QOffscreenSurface, QOpenGLContext, QSurfaceFormat
from PySide6.QtOpenGL import QOpenGLFramebufferObject, QOpenGLFramebufferObjectFormat

from orientviz.errors import OrientvizError
from orientviz.scene.layout import Picture

_SOFTWARE_RENDERERS = ("llvmpipe", "softpipe", "swiftshader", "software", "basic render")


class GLSurface:
    """Raises `OrientvizError` if this machine has no usable OpenGL."""

    def __init__(self) -> None:
        self._context, self._surface = QOpenGLContext(), QOffscreenSurface()
        self._context.setFormat(_surface_format())
        if not self._context.create():
            raise OrientvizError("no OpenGL context could be made")
        self._surface.setFormat(self._context.format())
        self._surface.create()
        if (
            not self._context.makeCurrent(self._surface)
            or self._context.format().majorVersion() < 2
        ):
            raise OrientvizError("the OpenGL driver is older than version 2")
        if binding := {"xcb": "glx", "wayland": "egl"}.get(QGuiApplication.platformName()):
            # Left alone, PyOpenGL guesses from the session type and may not choose what Qt did.
            os.environ.setdefault("PYOPENGL_PLATFORM", binding)
        os.environ.setdefault("PYOPENGL_ERROR_CHECKING", "0")  # errors are read once a frame
        try:
            from orientviz.render.gl import GLDrawing
        except (ImportError, AttributeError) as error:  # either, when its library is missing
            raise OrientvizError(f"PyOpenGL did not load: {error}") from None

        self._drawing = GLDrawing()
        self.is_software = any(word in self._drawing.renderer for word in _SOFTWARE_RENDERERS)
        self._buffers: dict[int, QOpenGLFramebufferObject] = {}
        self._begun: tuple[Picture, float, bool] | None = None

    def begin(self, picture: Picture, ratio: float, *, smooth: bool) -> None:
        """Sets OpenGL to work, so that `image` need not wait for it."""
        if (
            self._begun is not None
            and self._begun[0] is picture
            and self._begun[1:] == (ratio, smooth)
        ):
            return
        self._context.makeCurrent(self._surface)
        size = QSize(*picture.device_size(ratio))
        self._buffer(size, self._drawing.samples if smooth else 0).bind()
        self._drawing.draw(picture, ratio)
        self._begun = picture, ratio, smooth

    def image(self, picture: Picture, ratio: float, *, smooth: bool) -> QImage:
        """Without the labels, at `ratio` pixels to each of the picture's own."""
        self.begin(picture, ratio, smooth=smooth)
        self._begun, size = None, QSize(*picture.device_size(ratio))
        for placed in picture.stages:
            _ = placed.texts  # the labels find their places while OpenGL is busy
        self._context.makeCurrent(self._surface)
        plain = self._buffer(size, 0)
        if smooth and self._drawing.samples:
            QOpenGLFramebufferObject.blitFramebuffer(plain, self._buffers[self._drawing.samples])
        plain.bind()
        image = QImage(size, QImage.Format.Format_RGB32)
        self._drawing.read(size.width(), size.height(), image.bits())
        image.setDevicePixelRatio(ratio)
        return image

    def _buffer(self, size: QSize, samples: int) -> QOpenGLFramebufferObject:
        if samples not in self._buffers or self._buffers[samples].size() != size:
            layout = QOpenGLFramebufferObjectFormat()
            layout.setAttachment(QOpenGLFramebufferObject.Attachment.CombinedDepthStencil)
            layout.setSamples(samples)
            self._buffers[samples] = QOpenGLFramebufferObject(size, layout)
        return self._buffers[samples]


def _surface_format() -> QSurfaceFormat:
    surface = QSurfaceFormat.defaultFormat()
    if QGuiApplication.platformName() == "cocoa":
        surface.setVersion(4, 1)
        surface.setProfile(QSurfaceFormat.OpenGLContextProfile.CoreProfile)
    return surface
