"""Working the window as a user does."""

import numpy as np
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QImage, QMouseEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

Key, Modifier, LEFT = Qt.Key, Qt.KeyboardModifier, Qt.MouseButton.LeftButton


def press(key, modifier=Modifier.NoModifier):
    QTest.keyClick(QApplication.focusWidget(), key, modifier)


def type_cells(first_field, texts, finish=Key.Key_Return):
    """Click a field, then type into one cell after another with Tab between."""
    first_field.clearFocus()
    click(first_field)
    for number, text in enumerate(texts):
        if number:
            press(Key.Key_Tab)
        QTest.keyClicks(QApplication.focusWidget(), str(text))
    if finish:
        press(finish)


def click(widget, position=None):
    assert widget.isVisible()
    assert widget.isEnabled()
    QTest.mouseClick(widget, LEFT, pos=position or QPoint(8, widget.height() // 2))
    QApplication.processEvents()


def choose(combo, text):
    """By keyboard, as the closed box allows."""
    target = combo.findText(text)
    assert target >= 0, text
    while combo.currentIndex() != target:
        QTest.keyClick(combo, Key.Key_Down if combo.currentIndex() < target else Key.Key_Up)


def pick(view, row):
    """Click a row of a list or a table."""
    view.scrollTo(index := view.model().index(row, 0))
    click(view.viewport(), view.visualRect(index).center())


def drawn(controls, title, name=None):
    """The values along one of a log's curves, as the window has them for its span."""
    canvas = controls.plots.canvas
    row = next(each for each in canvas.rows if each.plot.title == title)
    number = [each.name for each in row.plot.curves].index(name) if name else 0
    return row.chart(canvas.setting.span).lines[number][:, 1]


def command(window, text):
    (action,) = (a for c, a in window.menus.actions.items() if c.text.replace("&", "") == text)
    assert action.isEnabled()
    action.trigger()


def drag(widget, path, modifier=Modifier.NoModifier, each=lambda: None):
    def send(kind, point, button, held):
        spot = QPointF(*map(float, point[:2]))
        event = QMouseEvent(kind, spot, widget.mapToGlobal(spot), button, held, modifier)
        QApplication.sendEvent(widget, event)

    none = Qt.MouseButton.NoButton
    send(QEvent.Type.MouseButtonPress, path[0], LEFT, LEFT)
    for point in path[1:]:
        send(QEvent.Type.MouseMove, point, none, LEFT)
        each()
    send(QEvent.Type.MouseButtonRelease, path[-1], LEFT, none)


def shown(panel):
    return [float(field.text()) for field in panel.fields if field.isVisible()]


def on_screen(window, points):
    return window.viewport.picture().stages[0].projection.project(np.array(points, dtype=float))


def pixels(image):
    image = image.convertToFormat(QImage.Format.Format_RGBA8888)
    rows = np.array(image.constBits()).reshape(image.height(), image.bytesPerLine())
    return rows[:, : 4 * image.width()].reshape(image.height(), image.width(), 4).astype(int)
