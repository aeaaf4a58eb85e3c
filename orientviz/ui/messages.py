"""Message boxes and file choosers. Their text is plain, since it may quote a user's file."""

from collections.abc import Collection
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from orientviz.errors import sentence

Button = QMessageBox.StandardButton


def _box(
    parent: QWidget,
    icon: QMessageBox.Icon,
    title: str,
    text: str,
    buttons: Button,
    default: Button = Button.NoButton,
) -> Button:
    box = QMessageBox(icon, title, text, buttons, parent)
    box.setDefaultButton(default)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    answer = Button(box.exec())
    box.deleteLater()
    return answer


def warn(parent: QWidget, title: str, error: Exception) -> None:
    _box(parent, QMessageBox.Icon.Warning, title, sentence(str(error)), Button.Ok)


def tell(parent: QWidget, title: str, text: str) -> None:
    _box(parent, QMessageBox.Icon.Information, title, text, Button.Ok)


def ask(parent: QWidget, title: str, question: str, buttons: Button) -> Button:
    return _box(parent, QMessageBox.Icon.Question, title, question, buttons)


def agrees(parent: QWidget, title: str, question: str) -> bool:
    """Enter says no."""
    buttons = Button.Yes | Button.No
    return (
        _box(parent, QMessageBox.Icon.Question, title, question, buttons, Button.No) == Button.Yes
    )


def path_to_open(parent: QWidget, folder: Path, kinds: str) -> Path | None:
    name, _ = QFileDialog.getOpenFileName(parent, "Open", str(folder), kinds)
    return Path(name) if name else None


def path_to_save(
    parent: QWidget, title: str, suggestion: Path, kind: str, others: Collection[str] = ()
) -> Path | None:
    """The path ends in the suggestion's suffix or one of `others`, so no name belies its format."""
    suffix = suggestion.suffix
    dialog = QFileDialog(parent, title, str(suggestion.parent), f"{kind} (*{suffix})")
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(suffix)
    dialog.selectFile(suggestion.name)
    path = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
    dialog.deleteLater()
    if path is None or path.suffix.lower()[1:] in (suffix[1:], *others):
        return path
    path = path.with_name(path.name + suffix)
    return path if not path.exists() or may_replace(parent, f"{path.name} exists.") else None


def may_replace(parent: QWidget, situation: str) -> bool:
    return ask(parent, "Replace", f"{situation} Replace?", Button.Yes | Button.No) == Button.Yes
