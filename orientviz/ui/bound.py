"""The base of every widget that shows the model."""

from PySide6.QtCore import QEvent
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from orientviz.document.state import Document
from orientviz.ui.model import Model


class BoundWidget(QWidget):
    """Redraws from the document when it or the theme changes, but only while in sight."""

    def __init__(self, model: Model) -> None:
        super().__init__()
        self.model = model
        model.changed.connect(self.refresh)

    @property
    def tall(self) -> bool:
        """Whether, as a mode's controls, it can use more height than it asks for."""
        return False

    def shape(self, document: Document) -> object:
        """Changes whenever, as a mode's controls, it needs another height."""
        return None

    def take_view(self, view: QWidget) -> bool:
        """As a mode's controls, it may lay the 3D view out itself. Says whether it has."""
        return False

    def present(self, presenting: bool) -> None:
        """As a mode's controls, it may leave the view more room on a projector."""

    def show_document(self, document: Document) -> None:
        raise NotImplementedError

    def refresh(self) -> None:
        if self.isVisible():
            self.show_document(self.model.document)

    def showEvent(self, event: QShowEvent) -> None:
        self.show_document(self.model.document)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self.refresh()
