"""The choices in the toolbar that apply to every mode."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QInputDialog, QMenu

from orientviz.document.modes.log.state import log_in
from orientviz.document.state import VEHICLES, Document
from orientviz.document.systems import in_system, reexpressed
from orientviz.errors import OrientvizError, sentence
from orientviz.frames.axes import COMMON_AXES, Axes
from orientviz.notation.presets import SYSTEMS
from orientviz.ui import messages
from orientviz.ui.bound import BoundWidget
from orientviz.ui.model import Model, Offer
from orientviz.ui.widgets.controls import Choice, menu_button, plain_label, row

_AXES_HELP = (
    "World/body, three letters each for where x, y and z point:\n"
    "n e s w u d, or f r b l u d. For example enu/rdf."
)

_REEXPRESS_TIPS = (
    "Keep the physical attitude, and give its numbers in other axes",
    "Not while a log is open, whose samples would stay in the old axes: see File > Close log",
)
_OBJECTS = {name.replace("-", " ").capitalize(): name for name in VEHICLES} | {"Your own…": "own"}


def _pointing(axes: Axes) -> str:
    return f"world {', '.join(axes.world_words)}; body {', '.join(axes.body_words)}"


class SceneChoices(BoundWidget):
    def __init__(self, model: Model, choose_mesh: Callable[[], None]) -> None:
        super().__init__(model)
        self.system = Choice(
            "System",
            "Set the panels' order, units and names, and the axes, as this system has them",
            {"None": None} | {system.title: name for name, system in SYSTEMS.items()},
            self._choose_system,
        )
        meanings = "\n".join(f"{name}: {_pointing(axes)}" for name, axes in COMMON_AXES.items())
        self.axes = Choice(
            "Axes",
            f"Where x, y and z point. Changing them keeps the numbers.\n{meanings}",
            {**COMMON_AXES, "Other…": None},
            self._choose_axes,
        )
        self.reexpress = menu_button(
            "Re-express",
            _REEXPRESS_TIPS[0],
            self.offer_axes,
        )
        self.vehicle = Choice(
            "Object",
            "What is turned. On each, the left is plum, the right yellow and the underside dark.",
            _OBJECTS,
            partial(self._choose_vehicle, choose_mesh),
        )
        self.unit = Choice(
            "Angle unit",
            "The unit in which angles are shown, typed and copied",
            {"deg": True, "rad": False},
            lambda degrees: model.look(degrees=degrees),
        )
        system, axes, vehicle = map(plain_label, ("System", " Axes", " Object"))
        parts = (
            system,
            self.system,
            axes,
            self.axes,
            self.reexpress,
            vehicle,
            self.vehicle,
            self.unit,
        )
        self.setLayout(row(*parts, None, margins=(4, 0, 0, 0)))

    def _choose_vehicle(self, choose_mesh: Callable[[], None], name: str) -> None:
        document = self.model.document
        if name == "own" and (document.own_mesh is None or document.vehicle == "own"):
            self.refresh()
            choose_mesh()
        else:
            self.model.change("change object", vehicle=name)

    def _choose_system(self, system: str | None) -> None:
        before = self.model.document
        self.model.edit("change system", in_system(before, system))
        self._tell_of_axes(before)

    def _choose_axes(self, axes: Axes | None) -> None:
        before = self.model.document
        if axes := axes or self._ask_for_axes():
            self.model.change("change axes", axes=axes)
            self._tell_of_axes(before)
        self.refresh()

    def _tell_of_axes(self, before: Document) -> None:
        after = self.model.document
        if after.axes == before.axes:
            return
        self.model.noticed.emit(f"Same rotation, other axes: {_pointing(after.axes)}")

        def keep_attitude() -> None:
            self._reexpress(after.axes, replace(self.model.document, axes=before.axes))

        if log_in(after) is None:
            self.model.offered.emit(Offer("Keep the physical attitude instead", keep_attitude))

    def _ask_for_axes(self) -> Axes | None:
        name, given = QInputDialog.getText(
            self, "Axes", _AXES_HELP, text=self.model.document.axes.name
        )
        try:
            return Axes.named(name) if given else None
        except OrientvizError as error:
            messages.warn(self, "Axes", error)
            return None

    def offer_axes(self, menu: QMenu) -> None:
        for name, axes in COMMON_AXES.items():
            users = [s.title for s in SYSTEMS.values() if s.has_own_axes and s.axes == axes.name]
            action = menu.addAction(
                f"In {name}\t{', '.join(users)}", partial(self._reexpress, axes)
            )
            action.setEnabled(axes != self.model.document.axes)
        menu.addAction("In other axes…", lambda: self._reexpress(self._ask_for_axes()))

    def _reexpress(self, axes: Axes | None, document: Document | None = None) -> None:
        if axes is None:
            return
        try:
            self.model.edit("re-express", reexpressed(document or self.model.document, axes))
        except OrientvizError as error:
            self.model.noticed.emit(sentence(str(error)))
        else:
            self.model.noticed.emit(f"Same physical attitude, in {axes.name}: {_pointing(axes)}")

    def show_document(self, document: Document) -> None:
        self.system.show_value(document.system)
        self.axes.show_value(document.axes, document.axes.name.upper())
        self.vehicle.show_value(document.vehicle)
        self.unit.show_value(document.view.degrees)
        self.reexpress.setEnabled(log_in(document) is None)
        self.reexpress.setToolTip(_REEXPRESS_TIPS[log_in(document) is not None])
