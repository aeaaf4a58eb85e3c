"""Folding the panels away for a log or a live source, so that its plots have the room."""

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QDockWidget, QMainWindow

from orientviz.document.modes.log.state import is_live, log_data
from orientviz.ui.model import Model
from orientviz.ui.widgets.controls import button


class Folding(QObject):
    """A floating panel is left alone, and one that the user has closed stays closed."""

    def __init__(self, model: Model, panels: list[QDockWidget]) -> None:
        super().__init__(model)
        self._model, self._panels = model, panels
        self._hidden: list[QDockWidget] | None = None  # by this; None while they are unfolded
        self._wanted, self._suspended = True, False
        self._shown: object = None
        tip = "Unfold the Euler, quaternion, axis-angle and matrix panels, or fold them away"
        self.button = button("Panels", tip, self._toggle)
        self.button.setAutoRaise(True)
        self.button.hide()

    def start(self, window: QMainWindow) -> None:
        """Once the user's own layout has been restored."""
        if log_data(self._model.document) and (layout := window.layout()):
            layout.activate()  # panels hidden before they have their sizes come back uneven
        self._model.changed.connect(self._follow)
        self._follow()

    def suspend(self, suspended: bool) -> None:
        """Meanwhile the panels are as the user has them, so that their layout can be saved."""
        self._suspended = suspended
        self._follow()

    def unfold(self) -> None:
        if self._hidden is not None:
            self._toggle()

    def _toggle(self) -> None:
        self._wanted = not self._wanted
        if self._hidden == []:  # or the button would seem to do nothing
            self._hidden = [each for each in self._panels if each.isHidden()]
        self._follow()

    def _follow(self) -> None:
        document = self._model.document
        has_source = log_data(document) is not None or is_live(document)
        applies = document.view.mode == "log" and has_source
        applies = applies and not (self._suspended or document.lesson)
        fold = applies and self._wanted
        if (applies, fold) == self._shown:
            return
        self._shown = applies, fold
        self.button.setVisible(applies)
        self.button.setText("◂ Panels" if fold else "Fold the panels ▸")
        if fold and self._hidden is None:
            self._hidden = [
                each for each in self._panels if not (each.isHidden() or each.isFloating())
            ]
            for each in self._hidden:
                each.hide()
        elif not fold and self._hidden is not None:
            for each in self._hidden:
                each.show()
            self._hidden = None
