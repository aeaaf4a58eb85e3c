"""The controls for a figure's size, style and content."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QDoubleSpinBox, QFormLayout, QGridLayout

from orientviz.document.animation import animation_of
from orientviz.document.figure import ANIMATIONS, ELEMENTS, LIMITS, PRESET_SIZES, UNITS, Size
from orientviz.document.state import Document
from orientviz.ui.bound import BoundWidget
from orientviz.ui.model import Model
from orientviz.ui.widgets.controls import Choice, check_box, described, plain_label, row

_SIZES: dict[str, Size | None] = {
    "Single column (85 mm)": PRESET_SIZES["single-column"],
    "Double column (178 mm)": PRESET_SIZES["double-column"],
    "Slide (1920 × 1080 px)": Size(1920.0, 1080.0, "px"),
    "Web page (800 px)": Size(800.0, None, "px"),
    "Custom": None,
}
_DECIMALS = {"mm": 1, "in": 2, "px": 0}


def _spin(name: str, tip: str, suffix: str, decimals: int, step: float = 1.0) -> QDoubleSpinBox:
    spin = QDoubleSpinBox(suffix=suffix, decimals=decimals, singleStep=step)
    spin.setKeyboardTracking(False)
    return described(spin, name, tip)


class FigureForm(BoundWidget):
    def __init__(self, model: Model) -> None:
        super().__init__(model)
        self.shown_height = 0.0  # of the preview, in picture units: where a fixed height starts
        self.preset = Choice(
            "Size",
            "Usual sizes",
            _SIZES,
            lambda size: self._set("size", size or model.document.figure.size),
        )
        self.unit = Choice(
            "Size unit", "The unit of width and height", {u: u for u in UNITS}, self._convert
        )
        self.across = _spin("Width", "The figure's final width", "", 1)
        self.down = _spin("Height", "The figure's final height", "", 1)
        self.crop = check_box(
            "Crop height to the drawing", "No more paper than the drawing needs", self._crop
        )
        for spin in (self.across, self.down):
            spin.valueChanged.connect(self._resize)
        self.numbers = {
            "dpi": _spin("Resolution", "Pixels per inch", " dpi", 0, 50),
            "font_points": _spin("Font size", "In points at the final size", " pt", 1, 0.5),
            "line_weight": _spin("Line weight", "1 suits the font size", " ×", 2, 0.1),
            "fps": _spin("Frame rate", "Frames a second", " fps", 0),
            "seconds": _spin("Duration", "How long the animation runs", " s", 1, 0.5),
        }
        for name, spin in self.numbers.items():
            spin.setRange(*LIMITS[name])
            spin.valueChanged.connect(partial(self._set, name))
        self.auto_font = check_box(
            "To suit the size",
            "Let the type grow with the figure",
            lambda on: self._set(
                "font_points", None if on else self.numbers["font_points"].value()
            ),
        )
        switches = {
            "greyscale": ("Greyscale", "Greys that stay apart in print"),
            "transparent": ("Transparent", "No white background. GIF and MP4 are always on white."),
            "caption": (
                "Caption with the numbers",
                "The angles and quaternion, with their convention",
            ),
            "plots": ("The plots, not the view", "In Log mode: the plots, over the span they show"),
            "strip": ("Step strip (a)–(d)", "In Sequence mode: a panel for each turn"),
        }
        self.switches = {
            name: check_box(text, tip, partial(self._set, name))
            for name, (text, tip) in switches.items()
        }
        self.elements = {
            name: check_box(text, f"Draw: {text.lower()}", partial(self._show, name))
            for name, text in ELEMENTS.items()
        }
        animations = {text: name for name, text in ANIMATIONS.items()}
        self.animation = Choice(
            "Animation", "What moves", animations, partial(self._set, "animation")
        )
        self._timing = row(self.numbers["seconds"], self.numbers["fps"], None)
        self._lay_out()

    def _lay_out(self) -> None:
        form = self._form = QFormLayout(self)
        form.setContentsMargins(0, 0, 0, 0)
        form.addRow("Animation", self.animation)
        form.addRow("Timing", self._timing)
        form.addRow("Size", self.preset)
        form.addRow("", row(self.across, plain_label("×"), self.down, self.unit))
        form.addRow("", self.crop)
        form.addRow("Resolution", row(self.numbers["dpi"], None))
        form.addRow("Font size", row(self.numbers["font_points"], self.auto_font, None))
        form.addRow("Line weight", row(self.numbers["line_weight"], None))
        form.addRow("Style", row(self.switches["greyscale"], self.switches["transparent"], None))
        grid = QGridLayout()
        for number, box in enumerate(self.elements.values()):
            grid.addWidget(box, number // 2, number % 2)
        form.addRow("Show", grid)
        form.addRow("", self.switches["caption"])
        form.addRow("", self.switches["strip"])
        form.addRow("", self.switches["plots"])

    def set_animated(self, animated: bool) -> None:
        self._form.setRowVisible(self.animation, animated)
        self._form.setRowVisible(self._timing, animated)
        self._form.setRowVisible(self.switches["strip"], not animated)
        self._form.setRowVisible(self.switches["plots"], not animated)

    def _set(self, name: str, value: Any) -> None:
        self.model.edit(
            "change figure", self.model.document.with_figure(**{name: value}), (self, name)
        )

    def _show(self, element: str, shown: bool) -> None:
        hidden = self.model.document.figure.hidden
        self._set("hidden", hidden - {element} if shown else hidden | {element})

    def _resize(self) -> None:
        height = None if self.crop.isChecked() else self.down.value()
        size = self.model.document.figure.size
        self._set("size", replace(size, width=self.across.value(), height=height))

    def _crop(self, _on: bool) -> None:
        self._resize()

    def _convert(self, unit: str) -> None:
        """The printed size stays as it is."""
        figure = self.model.document.figure
        per_inch = {"mm": 25.4, "in": 1.0, "px": figure.resolution}
        low, high = _side_range(unit)

        def converted(side: float) -> float:
            exact = side * per_inch[unit] / per_inch[figure.size.unit]
            return min(max(round(exact, _DECIMALS[unit]), low), high)

        height = figure.size.height and converted(figure.size.height)
        size = Size(converted(figure.size.width), height, unit)
        self.model.edit(
            "change figure", self.model.document.with_figure(size=size, dpi=figure.resolution)
        )

    def show_document(self, document: Document) -> None:
        figure, size = document.figure, document.figure.size
        self.preset.show_value(size if size in _SIZES.values() else None)
        self.unit.show_value(size.unit)
        self.crop.setChecked(size.height is None)
        self.down.setEnabled(size.height is not None)
        sides = size.width, size.height or self.shown_height / size.pixels_per_unit
        for spin, side in zip((self.across, self.down), sides, strict=True):
            spin.blockSignals(True)
            spin.setDecimals(_DECIMALS[size.unit])
            spin.setRange(*_side_range(size.unit))
            spin.setValue(side)
            spin.blockSignals(False)
        values: dict[str, Any] = vars(figure) | {"dpi": figure.resolution}
        for name, spin in self.numbers.items():
            self.show_number(name, values[name] or spin.value())
        self.auto_font.setChecked(figure.font_points is None)
        for name, box in self.switches.items():
            box.setChecked(values[name])
        self.switches["strip"].setEnabled(document.view.mode == "sequence")
        self.switches["plots"].setEnabled(document.view.mode == "log")
        for name, box in self.elements.items():
            box.setChecked(name not in figure.hidden)
        self.animation.show_value(animation_of(document))

    def show_number(self, name: str, value: float) -> None:
        spin = self.numbers[name]
        spin.blockSignals(True)
        spin.setValue(value)
        spin.blockSignals(False)


def _side_range(unit: str) -> tuple[float, float]:
    """Just inside the limits, so that rounding cannot cross them."""
    low, high = (limit / Size(1, None, unit).pixels_per_unit for limit in LIMITS["side"])
    return math.ceil(10 * low) / 10, math.floor(high)
