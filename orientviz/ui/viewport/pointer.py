"""Mouse and keyboard in the viewport: orbiting the camera and turning the object."""

import re
from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, QPointF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QWidget

from orientviz.document.orientation import Orientation
from orientviz.rotation import Rotation
from orientviz.rotation.turns import IDENTITY
from orientviz.scene.layout.fitting import Picture
from orientviz.scene.layout.picking import Hit, RingDrag, free_turn, pick
from orientviz.ui.model import Model
from orientviz.ui.viewport.label_drag import LabelDrag, label_at

Key = Qt.Key
SNAP = 15.0
HELP = (
    "Drag the object or a ring to turn it; Shift snaps to 15°.\n"
    "Drag the background, or use the arrow keys, to orbit. Scroll, or + and −, to zoom.\n"
    "Drag a label to move it, and double-click an axis label to rename it.\n"
    "X, Y and Z turn the object 15° about that axis, and back with Shift.\n"
    "Space or P plays a sequence, a path or a log; comma and full stop step."
)
_ORBIT_PER_PIXEL = 0.4
_ORBIT_KEYS = {
    Key.Key_Left: (5, 0),
    Key.Key_Right: (-5, 0),
    Key.Key_Up: (0, -5),
    Key.Key_Down: (0, 5),
}
_ZOOM_KEYS = {Key.Key_Plus: 1.1, Key.Key_Equal: 1.1, Key.Key_Minus: 1 / 1.1}
_TURN_KEYS = (Key.Key_X, Key.Key_Y, Key.Key_Z)


def _snapped(degrees: float) -> float:
    return SNAP * round(degrees / SNAP)


class _Turning:
    """One drag of the object or a ring."""

    def __init__(self, model: Model, hit: Hit, position: QPointF) -> None:
        self._model, self._hit, self._position = model, hit, position
        self._start = model.orientation
        self._free = self._start.rotation
        self._ring = RingDrag(hit, hit.grip.axis, position.x(), position.y()) if hit.grip else None

    def move_to(self, position: QPointF, snap: bool) -> None:
        self._model.orient("turn the object", self._orientation_at(position, snap), self)
        self._position = position

    def _orientation_at(self, position: QPointF, snap: bool) -> Orientation:
        now, grip = self._model.orientation, self._hit.grip
        if grip is None or self._ring is None:
            moved = position - self._position
            self._free = free_turn(self._hit.projection, moved.x(), moved.y()) @ self._free
            turned = now.turned_to(self._free, continuous=True)
            if snap:
                return turned.with_angles(tuple(map(_snapped, turned.angles)), continuous=True)
            return turned
        degrees = self._ring.move_to(position.x(), position.y())
        if grip.angle_index is None:
            turn = Rotation.from_axis_angle(
                grip.axis, _snapped(degrees) if snap else degrees, degrees=True
            )
            return now.turned_to(turn @ self._start.rotation, continuous=True)
        angles = list(self._start.angles)
        total = angles[grip.angle_index] + degrees
        angles[grip.angle_index] = _snapped(total) if snap else total
        return now.with_angles(tuple(angles), continuous=True)

    def finish(self) -> None:
        """Whole turns that were kept for continuity are dropped once the hand lets go."""
        now = self._model.orientation
        if now != self._start:
            self._model.orient("turn the object", now.in_range(positive=now.positive_range), self)

    def cancel(self) -> None:
        self._model.orient("turn the object", self._start, self)


class Pointer(QObject):
    """Listens to the widget that shows `picture()`, whatever draws it."""

    renaming = Signal(str, str)  # a double-clicked label: its frame, and "frame" or an axis

    def __init__(self, widget: QWidget, model: Model, picture: Callable[[], Picture]) -> None:
        super().__init__(widget)
        self._widget, self._model, self._picture = widget, model, picture
        self._held: _Turning | LabelDrag | None = None
        self._orbiting: QPointF | None = None
        widget.setMouseTracking(True)
        widget.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        widget.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = event.type()
        if isinstance(event, QMouseEvent):
            if kind == QEvent.Type.MouseMove:
                self._move(event)
            elif kind == QEvent.Type.MouseButtonRelease:
                self._release()
            else:
                self._press(event)
            return True
        if isinstance(event, QWheelEvent):
            self._zoom(1.1 ** (event.angleDelta().y() / 120))
            return True
        return kind == QEvent.Type.KeyPress and isinstance(event, QKeyEvent) and self._key(event)

    def _hit(self, event: QMouseEvent) -> Hit | None:
        return pick(self._picture(), event.position().x(), event.position().y())

    def _press(self, event: QMouseEvent) -> None:
        self._release()
        left = event.button() == Qt.MouseButton.LeftButton
        if left and (text := label_at(self._picture(), event.position())):
            self._held = LabelDrag(self._model, text, event.position())
            named = re.search(r": (object|reference) (frame|[xyz])$", text.key)
            if event.type() == QEvent.Type.MouseButtonDblClick and named:
                self._held = None
                self.renaming.emit(*named.groups())
        elif left and (hit := self._hit(event)):
            self._held = _Turning(self._model, hit, event.position())
            self._widget.setCursor(Qt.CursorShape.ClosedHandCursor)
        else:
            self._orbiting = event.position()

    def _move(self, event: QMouseEvent) -> None:
        if self._held:
            snap = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
            self._held.move_to(event.position(), snap)
        elif self._orbiting is not None:
            moved = (event.position() - self._orbiting) * _ORBIT_PER_PIXEL
            self._orbiting = event.position()
            self._orbit(-moved.x(), moved.y())
        elif label_at(self._picture(), event.position()):
            self._widget.setCursor(Qt.CursorShape.SizeAllCursor)
        else:
            shapes = Qt.CursorShape
            self._widget.setCursor(
                shapes.OpenHandCursor if self._hit(event) else shapes.ArrowCursor
            )

    def _release(self) -> None:
        if self._held:
            self._held.finish()
        self._held = self._orbiting = None
        self._widget.unsetCursor()

    def _orbit(self, azimuth: float, elevation: float) -> None:
        if any(each.outlook and not each.outlook.orbits for each in self._picture().scene.stages):
            return  # it would turn the other views, unseen
        self._model.look(camera=self._model.document.view.camera.orbited(azimuth, elevation))

    def _zoom(self, factor: float) -> None:
        self._model.look(camera=self._model.document.view.camera.zoomed(factor))

    def _key(self, event: QKeyEvent) -> bool:
        key, modifiers = Key(event.key()), event.modifiers()
        if modifiers & (Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier):
            return False
        if key in _ORBIT_KEYS:
            self._orbit(*_ORBIT_KEYS[key])
        elif key in _ZOOM_KEYS:
            self._zoom(_ZOOM_KEYS[key])
        elif key in _TURN_KEYS:
            backwards = modifiers & Qt.KeyboardModifier.ShiftModifier
            self._turn(_TURN_KEYS.index(key), -SNAP if backwards else SNAP)
        elif key == Key.Key_Escape and self._held:
            self._held.cancel()
            self._release()
        else:
            return False
        return True

    def _turn(self, index: int, degrees: float) -> None:
        now = self._model.orientation
        turn = Rotation.from_axis_angle(IDENTITY[index], degrees, degrees=True)
        about_reference = self._model.document.view.rings == "reference"
        rotation = turn @ now.rotation if about_reference else now.rotation @ turn
        turned = now.turned_to(rotation, continuous=True)
        self._model.orient("turn the object", turned.in_range(positive=now.positive_range))
