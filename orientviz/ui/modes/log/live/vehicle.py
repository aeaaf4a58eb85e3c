"""Who is sending MAVLink, which of them to follow, and asking it for its attitude."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QDoubleSpinBox, QSizePolicy, QWidget

from orientviz.errors import sentence
from orientviz.tracks.live import telling
from orientviz.tracks.live.feed import VEHICLE_AXES, Feed
from orientviz.ui.modes.log.live.driving import Live
from orientviz.ui.widgets.controls import (
    Choice,
    column,
    described,
    plain_label,
    push_button,
    row,
)

ASK = "Ask for attitude"
ASK_TIP = "Send the vehicle a ground station's heartbeat and requests to stream, and nothing else"
REMEDIES = telling.Remedies("it may send none until it is asked", "which Follow can choose")
_AUTOMATIC = "The autopilot"


class VehiclePanel(QWidget):
    def __init__(self, live: Live) -> None:
        super().__init__()
        self._live = live
        self._listed: object = None
        self.follow = Choice("Follow", "The sender whose attitude is shown", {}, live.choose)
        self.follow.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.follow.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.ask = push_button(ASK, ASK_TIP, self.toggle_asking)
        self.rate = described(
            QDoubleSpinBox(decimals=1, maximum=1000, suffix=" Hz"),
            "Rate to ask for",
            "Attitudes in a second. The usual is 20 Hz, or more if it already sends more",
        )
        self.rate.setKeyboardTracking(False)
        self.rate.setSpecialValueText("the usual rate")
        self.rate.valueChanged.connect(self._ask_again)
        self.told = described(
            plain_label(), "How MAVLink is read", "What is read, and what is sent"
        )
        self.told.setWordWrap(True)
        self.told.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.told.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        layout = column(self, 6, (0, 0, 0, 0))
        layout.addLayout(row(plain_label("Follow"), self.follow))
        layout.addLayout(row(self.ask, plain_label("at"), self.rate, None))
        layout.addWidget(self.told, 1)

    def toggle_asking(self) -> None:
        if feed := self._live.feed:
            self._live.set_asking(feed.asking is None, self.rate.value() or None)

    def _ask_again(self) -> None:
        if (feed := self._live.feed) and feed.asking:
            self._live.set_asking(True, self.rate.value() or None)

    def show_new_feed(self, feed: Feed) -> None:
        self.rate.blockSignals(True)
        self.rate.setValue(feed.given_rate or 0)
        self.rate.blockSignals(False)

    def show_feed(self, feed: Feed) -> None:
        vehicles, sender = feed.decoder.vehicles, feed.sender
        assert vehicles
        automatic = f"Automatic: {sender.title}" if sender and not vehicles.chosen else _AUTOMATIC
        senders = sorted([*vehicles.others, *filter(None, [sender])], key=lambda each: each.address)
        options = {automatic: None} | {each.title: each.address for each in senders}
        if (listed := (options, vehicles.chosen)) != self._listed:
            self._listed = listed
            self.follow.set_options(options)
            self.follow.show_value(vehicles.chosen, ":".join(map(str, vehicles.chosen or ())))
        self.ask.setText("Stop asking" if feed.asking else ASK)
        for each in (self.ask, self.rate):
            each.setEnabled(feed.link.two_way and not feed.ended)
        self.follow.setEnabled(not feed.ended)
        notes = telling.notes(feed)
        if sender and feed.has_samples:
            demand = sender.recent.demand
            notes.append(f"the ghost is its setpoint, from {demand}" if demand else "")
            notes.append(telling.other_senders(vehicles, REMEDIES))
        if feed.given_form or feed.given_axes not in (None, VEHICLE_AXES):
            notes.append("MAVLink has its own form and axes, so those given are not used")
        notes.append("" if feed.asking else "nothing is being sent")
        self.told.setText("\n".join(sentence(each) for each in notes if each))
