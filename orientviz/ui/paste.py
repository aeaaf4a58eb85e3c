"""Taking a rotation from the clipboard."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QApplication, QWidget

from orientviz.document.systems import in_system
from orientviz.errors import OrientvizError, sentence
from orientviz.frames.axes import Axes
from orientviz.notation import families
from orientviz.notation.entry import Entry
from orientviz.notation.forms import FORMS
from orientviz.notation.presets import SYSTEMS
from orientviz.notation.reading.candidates import Reading
from orientviz.notation.reading.reader import Ambiguous, read_text
from orientviz.render.surface import Surface
from orientviz.ui import messages
from orientviz.ui.dialogs.readings import ReadingsDialog
from orientviz.ui.messages import Button
from orientviz.ui.model import Model, Offer
from orientviz.ui.settings import Settings


class Paster(QObject):
    def __init__(self, window: QWidget, model: Model, settings: Settings, surface: Surface) -> None:
        super().__init__(window)
        self._window, self._model, self._settings, self._surface = window, model, settings, surface

    def paste(self) -> None:
        text = QApplication.clipboard().text()
        try:
            reading = read_text(text, option="")
        except Ambiguous as doubt:
            self._ask_which(text, doubt)
        except OrientvizError as error:
            self._refuse(text, error)
        else:
            self._take(reading)

    def _ask_which(self, text: str, doubt: Ambiguous) -> None:
        document, chosen_before = self._model.document, self._settings.texts("readings")
        dialog = ReadingsDialog(text, doubt, chosen_before, document, self._surface, self._window)
        reading = dialog.chosen() if dialog.exec() else None
        dialog.deleteLater()
        if reading:
            form = reading.entry.form
            self._settings.store(readings=list(dict.fromkeys([form.name, *chosen_before]))[:8])
            self._take(reading, f"read as {form.name} ({form.meaning})")

    def _refuse(self, text: str, error: OrientvizError) -> None:
        try:
            nearest = read_text(text, nearest=True, option="")
        except OrientvizError:
            messages.warn(self._window, "Not pasted", error)
            return
        question = f"{sentence(str(error))}.\n\nTake the nearest rotation?"
        if (
            messages.ask(self._window, "Not a rotation", question, Button.Yes | Button.No)
            == Button.Yes
        ):
            self._take(nearest)

    def _take(self, reading: Reading, *notes: str) -> None:
        entry = reading.entry
        self._model.edit("paste", self._model.document.showing(entry))
        self._model.noticed.emit(sentence("; ".join((*notes, *reading.notes))))
        system = entry.form.system
        if entry.form.family is families.MATRIX:
            self._model.offered.emit(Offer("Use its transpose", partial(self._transpose, entry)))
        elif (
            system
            and SYSTEMS[system].has_own_axes
            and Axes.named(SYSTEMS[system].axes) != self._model.document.axes
        ):
            text = f"Draw it in {SYSTEMS[system].title}'s axes"
            self._model.offered.emit(Offer(text, partial(self._use_system, system)))

    def _transpose(self, entry: Entry) -> None:
        form = FORMS["matrix" if entry.form.generic == FORMS["dcm"] else "dcm"]
        self._take(
            Reading(
                Entry(replace(form, inverse=entry.form.inverse), entry.values),
                (f"read as {form.name} ({form.meaning})",),
                (),
            )
        )

    def _use_system(self, system: str) -> None:
        self._model.edit("change system", in_system(self._model.document, system))
        self._model.noticed.emit(f"Same numbers, in {SYSTEMS[system].title}'s axes")
