"""What the viewport draws with where there is no OpenGL."""

from dataclasses import replace

from PySide6.QtGui import QImage, QPainter

from orientviz.render.lettering import qcolour
from orientviz.render.painter import paint_drawing
from orientviz.scene.layout import Picture
from orientviz.scene.vector.flatten import flatten


class PainterSurface:
    is_software = True

    def begin(self, picture: Picture, ratio: float, *, smooth: bool) -> None:
        """Nothing here works in the background."""

    def image(self, picture: Picture, ratio: float, *, smooth: bool) -> QImage:
        """Without the labels, at `ratio` pixels to each of the picture's own."""
        image = QImage(*picture.device_size(ratio), QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(ratio)
        image.fill(qcolour(picture.scene.palette.background))
        with QPainter(image) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing, smooth)
            drawing = replace(flatten(picture, rough=not smooth), texts=[])
            paint_drawing(painter, drawing, clipped=True)
        return image
