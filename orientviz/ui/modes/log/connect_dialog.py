"""Choosing a live source."""

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QFormLayout, QWidget

from orientviz.errors import OrientvizError, sentence
from orientviz.notation.forms import FORMS, form_named
from orientviz.tracks.live.feed import Feed
from orientviz.tracks.live.links.ports import DEFAULT_BAUD, serial_ports
from orientviz.ui.modes.log.live.driving import Live
from orientviz.ui.theme import Role, tint, tone
from orientviz.ui.widgets.controls import described, plain_label

_AS_IT_SAYS = "MAVLink, or as each line says"
_USUAL = ["udp:14550", "tcp:5760"]
_MOST_PORTS_SHOWN = 6
_HELP = (
    "udp:PORT listens on this computer only; udp:0.0.0.0:PORT listens to the network.\n"
    "tcp:PORT or tcp:HOST:PORT connects to a simulator. A serial port is serial:DEVICE:BAUD.\n"
    "Nothing is sent unless you then press Ask for attitude."
)


class ConnectDialog(QDialog):
    def __init__(self, live: Live, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Connect")
        self._live = live
        self.source = described(QComboBox(editable=True), "Source", _HELP)
        self.ports = plain_label()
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
        for widget in (self.ports, plain_label(_HELP), self.problem, buttons):
            layout.addRow(widget)

    def showEvent(self, event: QShowEvent) -> None:
        """The ports are listed each time, since they come and go."""
        ports, typed = serial_ports(), self.source.currentText()
        self.source.clear()
        self.source.addItems([*_USUAL, *(f"serial:{each}:{DEFAULT_BAUD}" for each in ports)])
        self.source.setCurrentText(typed or _USUAL[0])
        named = [device + f" ({what})" * bool(what) for device, what in ports.items()]
        shown = "\n    ".join(["Serial ports, which are in the list:", *named[:_MOST_PORTS_SHOWN]])
        self.ports.setText(shown if ports else "This computer has no serial port just now.")
        super().showEvent(event)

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
