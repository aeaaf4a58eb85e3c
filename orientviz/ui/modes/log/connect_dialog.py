"""Choosing a live source."""

from PySide6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QFormLayout, QWidget

from orientviz.errors import OrientvizError, sentence
from orientviz.notation.forms import FORMS, form_named
from orientviz.tracks.live.feed import Feed
from orientviz.tracks.live.links.ports import serial_ports
from orientviz.ui.modes.log.live.driving import Live
from orientviz.ui.theme import Role, tint, tone
from orientviz.ui.widgets.controls import described, plain_label

_AS_IT_SAYS = "MAVLink, or as each line says"
_HELP = (
    "udp:PORT listens on this computer only; udp:0.0.0.0:PORT listens to the network.\n"
    "A serial port is serial:DEVICE:BAUD. Nothing is ever sent."
)


class ConnectDialog(QDialog):
    def __init__(self, live: Live, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Connect")
        self._live = live
        self.source = described(QComboBox(editable=True), "Source", _HELP)
        self.source.addItems(["udp:14550", *(f"serial:{each}" for each in serial_ports())])
        self.form = described(
            QComboBox(editable=True),
            "Form",
            "How bare numbers are written; add :rad or :deg for the unit",
        )
        self.form.addItems([_AS_IT_SAYS, *(form.name for form in FORMS.values())])
        self.problem = plain_label()
        self.problem.setWordWrap(True)
        tint(self.problem, Role.WindowText, tone("error"))
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        buttons.addButton("Connect", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self._connect)
        buttons.rejected.connect(self.reject)
        layout = QFormLayout(self)
        layout.addRow("Source", self.source)
        layout.addRow("Form", self.form)
        for widget in (plain_label(_HELP), self.problem, buttons):
            layout.addRow(widget)

    def _connect(self) -> None:
        name = self.form.currentText().strip()
        try:
            form = None if name in ("", _AS_IT_SAYS) else form_named(name)
            self._live.stop()  # it may hold the same port
            feed = Feed(self.source.currentText(), form)
        except OrientvizError as error:
            self.problem.setText(sentence(str(error)))
            return
        self.problem.clear()
        self._live.start(feed)
        self.accept()
