"""What one sender in a telemetry log says of itself."""

from functools import cached_property

import numpy as np
from pymavlink.dialects.v20 import ardupilotmega as dialect

from orientviz.tracks.readers.autopilots import resets
from orientviz.tracks.readers.autopilots.series import Keys
from orientviz.tracks.readers.tlog.packets import Stream

NAVIGATION = "NAV_CONTROLLER_OUTPUT"
_TEXT_DELAY_NS = 1_000_000_000  # texts wait in a queue for room on the link


class Sender:
    def __init__(self, streams: dict[str, Stream]) -> None:
        self.streams = streams
        self.vehicle: int | None = None  # its MAV_TYPE
        self.autopilot: int | None = None  # its MAV_AUTOPILOT
        if beats := streams.get("HEARTBEAT"):
            self.vehicle, self.autopilot = map(int, beats.numbers("type", "autopilot")[-1])

    @property
    def is_ardupilot(self) -> bool | None:
        """None if it does not say."""
        if self.autopilot is None:
            return None
        return bool(self.autopilot == dialect.MAV_AUTOPILOT_ARDUPILOTMEGA)

    @cached_property
    def parameters(self) -> dict[str, float]:
        """The last value of each. Only ArduPilot sends its whole numbers as floats."""
        if not (stream := self.streams.get("PARAM_VALUE")):
            return {}
        pairs = zip(stream.texts("param_id"), stream.field("param_value").tolist(), strict=True)
        return {name: value for name, value in pairs if abs(value) < 2**32}

    @cached_property
    def texts(self) -> list[str]:
        """One for each STATUSTEXT."""
        return self.streams["STATUSTEXT"].texts("text") if "STATUSTEXT" in self.streams else []

    def resets(self) -> Keys:
        """(count, 2): arrivals between which it reset the estimate that it flies by."""
        spans = [np.empty((0, 2), dtype=np.int64)]
        if told := [
            row
            for row, text in enumerate(self.texts)
            if resets.FILTER_RESET.match(text) or resets.ESTIMATE_SWITCH.search(text)
        ]:
            spans.append(self.streams["STATUSTEXT"].arrivals[told, None] - (_TEXT_DELAY_NS, 0))
        if odometry := self.streams.get("ODOMETRY"):
            counter = odometry.numbers("reset_counter")[:, 0]
            spans.append(resets.spans_of_changes(odometry.arrivals, counter))
        return np.concatenate(spans)
