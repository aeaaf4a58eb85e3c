"""A play button and a slider for the view's phase, from 0 to 1."""

from PySide6.QtCore import QAbstractAnimation, QVariantAnimation
from PySide6.QtGui import QHideEvent

from orientviz.document.state import Document
from orientviz.render.lettering import qcolour
from orientviz.ui.bound import BoundWidget
from orientviz.ui.model import Model
from orientviz.ui.theme import scene_palette
from orientviz.ui.widgets.controls import described, play_button, row
from orientviz.ui.widgets.icons import set_icon
from orientviz.ui.widgets.scale_slider import ScaleSlider

_MILLISECONDS = 3000


class PhasePlayer(BoundWidget):
    def __init__(self, model: Model) -> None:
        super().__init__(model)
        self._animation = QVariantAnimation(self)
        self._animation.setEndValue(1.0)
        self._animation.valueChanged.connect(self._advance)
        self._animation.stateChanged.connect(self.refresh)
        self.play = play_button("Play or pause", self._toggle)
        self.slider = described(ScaleSlider(0.005, 0.25, 0.25, 5), "Progress", "From start to end")
        self.slider.moved.connect(self._scrub)
        self.setLayout(row(self.play, self.slider))

    @property
    def _running(self) -> bool:
        return self._animation.state() == QAbstractAnimation.State.Running

    def _advance(self, phase: float) -> None:
        if self._running:
            self.model.look(phase=phase)

    def _toggle(self) -> None:
        if self._running:
            self._animation.stop()
        else:
            self.play_from(self.model.document.view.phase % 1)

    def play_from(self, phase: float) -> None:
        self._animation.stop()
        self._animation.setStartValue(float(phase))
        self._animation.setDuration(round(_MILLISECONDS * (1 - phase)))
        self._animation.start()

    def _scrub(self, phase: float) -> None:
        self._animation.stop()
        self.model.look(phase=phase)

    def hideEvent(self, event: QHideEvent) -> None:
        self._animation.stop()

    def show_document(self, document: Document) -> None:
        self.slider.show_value(document.view.phase, 0, 1, qcolour(scene_palette().accent))
        set_icon(self.play, "pause" if self._running else "play")
