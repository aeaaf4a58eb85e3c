"""The lines that a live source sends, how they are read, and the means to correct that."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import (
    QComboBox,
    QDoubleSpinBox,
    QGridLayout,
    QPlainTextEdit,
    QSizePolicy,
    QWidget,
)

from orientviz.errors import sentence
from orientviz.notation.forms import FORMS, Form
from orientviz.tracks.live.text import TextReader
from orientviz.tracks.live.text.drafts import Drafts
from orientviz.tracks.live.text.layout import Layout
from orientviz.tracks.live.text.sensors import GYRO_UNITS
from orientviz.tracks.live.text.splitting import Kind, Place
from orientviz.ui.theme import Role, tint, tone
from orientviz.ui.widgets.controls import Choice, button, column, described, plain_label, row

_MOST_ROLES, _LINES_SHOWN = 9, 40
_FORMS: dict[str, Form | None] = {"raw readings": None} | dict(
    sorted(FORMS.items(), key=lambda each: (each[0] != "euler:zyx:body", each[0][:6] == "euler:"))
)
_ANGLE_UNITS = {"degrees": True, "radians": False}
_GYRO_UNITS = {"from the data": None} | GYRO_UNITS


class LinesPanel(QWidget):
    """Changes make a draft, and Apply hands it over, so that no half-made reading is recorded."""

    def __init__(self, changed: Callable[[], object]) -> None:
        super().__init__()
        self._changed = changed
        self._reader: TextReader | None = None
        self._drafts: Drafts | None = None
        self._draft: Layout | None = None
        self._edited = False
        self._shown: object = None
        self.lines = _text_box("Lines received", "The newest lines; ▸ marks those that are read")
        self.lines.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.lines.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.told = _text_box("How the lines are read", "What is read, and what was assumed")
        self.kind = _choice("Kind of line", "Which kind of line to follow", self._follow)
        self.form = _choice("Form", "What the numbers are", self._set_form)
        self.form.set_options(_FORMS)
        self.unit = _choice("Unit", "Of the angles, or of the gyroscope", self._set_unit)
        self.time = _choice("Time", "The number that gives each line's time", self._set_time)
        self.rate = described(
            QDoubleSpinBox(decimals=1, maximum=100_000, suffix=" Hz"),
            "Rate",
            "Readings in a second, for lines that carry no time",
        )
        self.rate.setSpecialValueText("by arrival")
        self.rate.valueChanged.connect(self._set_rate)
        self.apply = button("Apply", "Read the lines as chosen here", self._apply)
        self.automatic = button("Reset", "Work out afresh how to read the lines", self._reset)
        self.roles = [self._role(at) for at in range(_MOST_ROLES)]
        self._labels = [plain_label() for _ in self.roles]
        self._grid = QGridLayout()
        self._grid.setSpacing(3)
        layout = column(self, 3, (0, 0, 0, 0))
        layout.addWidget(self.lines, 1)
        layout.addWidget(self.told, 1)
        layout.addLayout(
            row(plain_label("Follow"), self.kind, plain_label("as"), self.form, self.unit)
        )
        layout.addLayout(self._grid)
        layout.addLayout(
            row(
                plain_label("Time"),
                self.time,
                plain_label("Rate"),
                self.rate,
                self.apply,
                self.automatic,
            )
        )
        self._show_draft()

    def _role(self, at: int) -> Choice:
        return _choice("Number", "", lambda place: self._set_place(at, place))

    def show_reader(self, reader: TextReader | None) -> None:
        if reader is not self._reader:
            self._reader, self._edited, self._shown = reader, False, None
            self._drafts = self._draft = None
            self.lines.clear()
            self.told.clear()
            self._show_draft()
        if reader is None:
            return
        self._show_lines(reader)
        doubt = reader.doubt
        if doubt:
            text = f"{sentence(doubt.why)}." + " Check the choices below, then Apply." * doubt.asks
        else:
            text = sentence("; ".join(filter(None, (reader.complaint, *reader.notes))))
        if self._edited and self._draft and not self._draft.is_whole:
            text = "To apply this, give each part a number, and use no number twice."
        _show_text(self.told, text or "Waiting for lines.")
        tint(self.told, Role.Text, tone("error" if reader.complaint else "quiet"))
        current = reader.layout or (doubt.guess if doubt else None)
        # A list that is open must not be refilled under the pointer.
        busy = self._edited or any(each.view().isVisible() for each in self.findChildren(QComboBox))
        if not busy and (look := (reader.layout, current, reader.kinds)) != self._shown:
            self._shown, self._drafts = look, Drafts(reader)
            self._draft = current or self._drafts.following(next(iter(self._drafts.kinds), None))
            self._show_draft()

    def _show_lines(self, reader: TextReader) -> None:
        if self.lines.textCursor().hasSelection():  # held still, so that it can be copied
            return
        followed = reader.layout.kinds if reader.layout else ()
        text = "\n".join(
            f"{'▸' if line.kind in followed else ' '} {_printable(line.text)}"
            for line in reader.newest_lines(_LINES_SHOWN)
        )
        if _show_text(self.lines, text) or not self.lines.hasFocus():
            self.lines.verticalScrollBar().setValue(self.lines.verticalScrollBar().maximum())

    def _show_draft(self) -> None:
        draft, drafts = self._draft, self._drafts
        for each in (self.kind, self.form, self.unit, self.time, self.rate, self.automatic):
            each.setEnabled(draft is not None)
        in_force = self._reader is not None and self._reader.layout is not None
        whole = draft is not None and draft.is_whole
        self.apply.setEnabled(whole and (self._edited or not in_force))
        self._show_roles(draft.roles if draft else ())
        if draft is None or drafts is None:
            return
        _fill(self.kind, drafts.kinds, next(iter(draft.kinds), None))
        form = draft.form
        self.form.show_value(form and FORMS.get(form.base, form), form.base if form else "")
        self.unit.setVisible(not form or bool(form.family.angles))
        self.unit.set_options(_ANGLE_UNITS if form else _GYRO_UNITS)
        self.unit.show_value(form.degrees if form else draft.gyro_scale)
        for choice, place in zip(self.roles, draft.places, strict=False):
            _fill(choice, {None: "none"} | drafts.places, place)
        _fill(self.time, {None: "none"} | drafts.places, next(iter(draft.time), None))
        self.rate.setEnabled(not draft.time)
        if self.rate.value() != (draft.rate or 0):
            self.rate.blockSignals(True)
            self.rate.setValue(draft.rate or 0)
            self.rate.blockSignals(False)

    def _show_roles(self, roles: tuple[str, ...]) -> None:
        across = 4 if len(roles) == 4 else 3
        for at, (label, choice) in enumerate(zip(self._labels, self.roles, strict=True)):
            self._grid.addWidget(label, at // across, 2 * (at % across))
            self._grid.addWidget(choice, at // across, 2 * (at % across) + 1)
            label.setVisible(at < len(roles))
            choice.setVisible(at < len(roles))
            if at < len(roles):
                label.setText(roles[at])
                described(choice, f"Number for {roles[at]}", f"The number that is {roles[at]}")

    def _edit(self, change: Callable[[Drafts, Layout], Layout | None]) -> None:
        if self._drafts and self._draft:
            self._draft, self._edited = change(self._drafts, self._draft), True
            self._show_draft()

    def _follow(self, kind: Kind) -> None:
        self._edit(lambda drafts, draft: drafts.following(kind, draft.rate))

    def _set_form(self, form: Form | None) -> None:
        self._edit(lambda drafts, draft: drafts.in_form(draft, form))

    def _set_unit(self, unit: float | None) -> None:
        self._edit(
            lambda _, draft: (
                replace(draft, form=draft.form.in_unit(bool(unit)))
                if draft.form
                else replace(draft, gyro_scale=unit)
            )
        )

    def _set_place(self, at: int, place: Place | None) -> None:
        self._edit(lambda _, draft: draft.with_place(at, place))

    def _set_time(self, place: Place | None) -> None:
        self._edit(lambda drafts, draft: drafts.timed_by(draft, place))

    def _set_rate(self, rate: float) -> None:
        self._edit(lambda _, draft: replace(draft, rate=rate or None))

    def _apply(self) -> None:
        if self._draft:
            self._correct(replace(self._draft, notes=("as chosen in the window",)))

    def _reset(self) -> None:
        self._correct(None)

    def _correct(self, layout: Layout | None) -> None:
        if self._reader:
            self._reader.correct(layout)
            self._edited, self._shown = False, None
            self.show_reader(self._reader)
            self._changed()


def _text_box(name: str, tip: str) -> QPlainTextEdit:
    box = described(QPlainTextEdit(readOnly=True, tabChangesFocus=True), name, tip)
    box.document().setDocumentMargin(2)
    box.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
    box.setMinimumHeight(2 * box.fontMetrics().lineSpacing() + 8)
    return box


def _show_text(box: QPlainTextEdit, text: str) -> bool:
    if differs := text != box.toPlainText():
        across = box.horizontalScrollBar().value()
        box.setPlainText(text)
        box.horizontalScrollBar().setValue(across)
    return differs


def _printable(text: str) -> str:
    return "".join(c if c.isprintable() else "  " if c == "\t" else "·" for c in text[:200])


def _choice(name: str, tip: str, act: Callable[..., object]) -> Choice:
    """It shares its row, however long the sender's names are."""
    choice = Choice(name, tip, {}, act)
    choice.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    choice.setMinimumContentsLength(4)
    choice.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
    return choice


def _fill(
    choice: Choice, titles: "dict[Kind, str] | dict[Place | None, str]", value: object
) -> None:
    choice.set_options({title: each for each, title in titles.items()})
    choice.view().setMinimumWidth(choice.view().sizeHintForColumn(0) + 24)
    choice.show_value(value, value.title if isinstance(value, Place) else "")
