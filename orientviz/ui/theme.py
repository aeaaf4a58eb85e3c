"""Light and dark."""

from functools import cache

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication, QWidget

from orientviz.render.lettering import qcolour
from orientviz.scene.palette import DARK, LIGHT, Palette, rgb

THEMES = ("system", "light", "dark")
Role = QPalette.ColorRole

# Light, then dark.
_ROLES = {
    Role.Window: ("#F3F4F6", "#33383F"),
    Role.WindowText: ("#1B1F24", "#EEF1F5"),
    Role.Base: ("#FFFFFF", "#15171B"),
    Role.AlternateBase: ("#E4E7EB", "#40464F"),
    Role.Text: ("#1B1F24", "#EEF1F5"),
    Role.Button: ("#F3F4F6", "#464D58"),
    Role.ButtonText: ("#1B1F24", "#EEF1F5"),
    Role.Mid: ("#BFC4CC", "#5B626E"),
    Role.Highlight: ("#3D6FA8", "#4F86C6"),
    Role.HighlightedText: ("#FFFFFF", "#FFFFFF"),
    Role.PlaceholderText: ("#5C636E", "#A7AEB9"),
    Role.Link: ("#0B5CAD", "#8CBCF2"),
}
_TONES = {
    "draft": ("#FFF1BF", "#5A4A14"),
    "invalid": ("#FFD9D6", "#682A28"),
    "caution": ("#7D5200", "#F0C765"),
    "error": ("#B3261E", "#FF9C94"),
    "quiet": _ROLES[Role.PlaceholderText],
    "link": _ROLES[Role.Link],
}


class Theme(QObject):
    """Keeps the application's palette in step with the choice, and with the system."""

    chosen = Signal(str)

    def __init__(self, choice: str, parent: QObject) -> None:
        super().__init__(parent)
        self.choose(choice)
        QApplication.styleHints().colorSchemeChanged.connect(self._apply)

    def choose(self, choice: str) -> None:
        self.choice = choice
        self.chosen.emit(choice)
        self._apply()

    def _apply(self) -> None:
        system_dark = QApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
        dark = system_dark if self.choice == "system" else self.choice == "dark"
        palette = QPalette(QColor(_ROLES[Role.Button][dark]), QColor(_ROLES[Role.Window][dark]))
        for role, colours in _ROLES.items():
            palette.setColor(role, QColor(colours[dark]))
        for role in (Role.WindowText, Role.Text, Role.ButtonText):
            palette.setColor(QPalette.ColorGroup.Disabled, role, QColor("#8B929D"))
        is_dark.cache_clear()
        QApplication.setPalette(palette)
        if dark:  # the style darkens this colour for an empty box's edge, which would vanish
            palette.setColor(Role.Window, QColor("#B4BBC6"))
        QApplication.setPalette(palette, "QCheckBox")  # type: ignore[arg-type]


@cache  # asked many times a frame
def is_dark() -> bool:
    return QApplication.palette().window().color().lightness() < 128


def scene_palette() -> Palette:
    return DARK if is_dark() else LIGHT


def tone(name: str) -> QColor:
    return qcolour(rgb(_TONES[name][is_dark()]))


def axis_lettering(index: int) -> QColor:
    palette = scene_palette()
    return qcolour(palette.lettering(palette.axes[index]))


def tint(widget: QWidget, role: Role, colour: QColor | None) -> None:
    """Set one colour of a widget, or with None give it back to the theme."""
    # Kept on the Python side, since asking Qt for a palette is too slow for every frame.
    tints: dict[Role, QColor | None] = vars(widget).setdefault("_tints", {})
    if tints.get(role) != colour:
        tints[role] = colour
        palette = QPalette()
        for each, value in tints.items():
            if value is not None:
                palette.setColor(each, value)
        widget.setPalette(palette)
