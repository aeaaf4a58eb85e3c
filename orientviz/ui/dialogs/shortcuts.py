"""The list of keys and mouse actions."""

from collections.abc import Iterable
from html import escape

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QDialog, QTextBrowser, QWidget

from orientviz.ui.viewport import pointer
from orientviz.ui.widgets.controls import column, described
from orientviz.ui.widgets.number_field import TYPING_HELP

_PROSE = {
    "In the view": pointer.HELP,
    "In a field": f"{TYPING_HELP}\nEnter applies what is typed, and Esc discards it.",
    "In a log": "Space plays, comma and full stop step, [ and ] set the speed, Home and End jump.\n"
    "Ctrl+F finds a channel. In the plots, ← and → move the cursor, and with Shift pan; + and − "
    "zoom, and 0 shows all.",
}


class ShortcutsDialog(QDialog):
    def __init__(self, actions: Iterable[QAction], parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Mouse and keys")
        keyed = [
            (action.shortcut().toString(QKeySequence.SequenceFormat.NativeText), action.text())
            for action in actions
            if not action.shortcut().isEmpty()
        ]
        cells = [
            f"<td><b>{escape(keys)}</b></td><td>{escape(text.replace('&', ''))}</td>"
            for keys, text in keyed
        ]
        half = (len(cells) + 1) // 2
        rows = "".join(f"<tr>{''.join(cells[at::half])}</tr>" for at in range(half))
        prose = "".join(
            f"<h4>{title}</h4>{'<br>'.join(escape(text).splitlines())}"
            for title, text in _PROSE.items()
        )
        self.text = described(QTextBrowser(), "Mouse and keys", "Every shortcut")
        self.text.setHtml(
            f"{prose}<h4>Commands</h4><table width='100%' cellspacing='3'>{rows}</table>"
        )
        column(self, 0, (8, 8, 8, 8)).addWidget(self.text)
        self.resize(46 * self.fontMetrics().height(), 42 * self.fontMetrics().height())
