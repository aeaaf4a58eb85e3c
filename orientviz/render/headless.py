"""Starting just enough of Qt to measure and paint text, with no display."""

import sys

from PySide6.QtGui import QGuiApplication


def start_without_display() -> None:
    if QGuiApplication.instance() is None:
        # Elsewhere there is always a desktop, and the offscreen platform finds no fonts.
        QGuiApplication(["orientviz", *(["-platform", "offscreen"] * (sys.platform == "linux"))])
