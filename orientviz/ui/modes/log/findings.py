"""The list of what stands out in a log. Choosing an entry goes to its moment."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from orientviz.document.modes.log.cursor import when
from orientviz.document.modes.log.plots import plot_of
from orientviz.document.modes.log.state import log_data
from orientviz.tracks.loaded import LoadedLog
from orientviz.ui.model import Model
from orientviz.ui.modes.log.transport import LogTransport
from orientviz.ui.theme import tone
from orientviz.ui.widgets.controls import described

_MARGINS = 14  # pixels across a row that hold no text
_SAMPLE = Qt.ItemDataRole.UserRole
_STEEPEST = -1  # in place of a sample: found only on request, since on a long log it takes a while


class FindingsList(QListWidget):
    def __init__(self, model: Model, transport: LogTransport) -> None:
        super().__init__()
        self._model, self._transport = model, transport
        described(self, "Findings", "Choose one to go to its moment")
        self.setWordWrap(True)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.setSpacing(2)
        self.setAlternatingRowColors(True)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.currentItemChanged.connect(self._jump)
        self.itemClicked.connect(self._jump)

    def show_log(self, data: LoadedLog) -> None:
        comparison = data.second.comparison if data.second else None
        self.setFixedWidth((22 if comparison else 15) * self.fontMetrics().height())
        self.blockSignals(True)
        self.clear()
        if comparison:
            self._add(" ".join(comparison.sentences))
        for finding in data.review.findings:
            time = when(data.flight, finding.sample).removeprefix("t = ")
            self._add(f"{time}  {finding.text}", finding.sample, quiet=finding.harmless)
        if not self.count():
            self._add("Nothing stands out")
        if (gyro := data.review.gyro) and gyro.verdict in ("agree", "cannot-tell"):
            self._add(gyro.text, quiet=True)
        self._add("Go to the steepest tilt", _STEEPEST)
        self.blockSignals(False)

    def _add(self, text: str, sample: int | None = None, *, quiet: bool = False) -> None:
        item = QListWidgetItem(self)
        self._write(item, text)
        item.setData(_SAMPLE, sample)
        if quiet or sample == _STEEPEST:
            item.setForeground(tone("quiet" if quiet else "link"))

    def _write(self, item: QListWidgetItem, text: str) -> None:
        """The list's own guess at a wrapped row's height can cut off its last line."""
        room = self.width() - self.verticalScrollBar().sizeHint().width() - _MARGINS
        lines = self.fontMetrics().boundingRect(0, 0, room, 0, Qt.TextFlag.TextWordWrap, text)
        item.setText(text)
        item.setSizeHint(QSize(room, lines.height() + 2))

    def _jump(self, item: QListWidgetItem | None, _previous: object = None) -> None:
        document = self._model.document
        data = log_data(document)
        if not (item and data) or item.data(_SAMPLE) is None:
            return
        self._transport.pause()
        if item.data(_SAMPLE) != _STEEPEST:
            self._transport.go_to(item.data(_SAMPLE))
            return
        lows, _ = plot_of(document, "tilt", data.timeline, data.series).series.levels[0]
        self._transport.go_to(int(lows[0].argmax()))
        steepest = document.angle_text(float(lows[0].max()))
        self._write(item, f"The steepest tilt is {steepest} from level")
