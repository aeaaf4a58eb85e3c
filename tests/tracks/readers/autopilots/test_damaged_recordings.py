"""Damage to what lies round an attitude costs no more than itself."""

import zlib

import numpy as np
import pytest
from support.fuzzing import damaged
from support.made import autopilots as made
from support.made.autopilots import COUNT, DataFlash
from support.opened import Opened

from orientviz import OrientvizError
from orientviz.tracks.log_file import LogFile
from orientviz.tracks.source import Options

TRIES = 4
_USED = {
    "MODE": "Mode", "EV": "Id", "ERR": "Subsys,ECode", "ARM": "ArmState", "STAT": "isFlying,Armed",
    "POS": "Lat,Lng,Alt,RelHomeAlt", "GPS": "Status,Lat,Lng,Alt", "BARO": "I,Alt", "MSG": "Message",
    "RCOU": "C1,C2", "RATE": "R,P,Y", "PARM": "Name,Value", "UNIT": "Id,Label", "MULT": "Id,Mult",
    "FMTU": "FmtType,UnitIds,MultIds", "XKF1": "C,PN,PE,PD", "IMU": "I,GyrX,GyrY,GyrZ",
}  # fmt: skip


@pytest.mark.parametrize("name", [name for name in made.SAMPLES if name != "ulog"])
def test_a_log_whose_attitude_is_read_gives_its_channels_and_events_too(name, tmp_path):
    path, read = made.SAMPLES[name](tmp_path), 0
    whole = path.read_bytes()
    for seed in range(TRIES):
        path.write_bytes(damaged(whole, np.random.default_rng([zlib.crc32(name.encode()), seed])))
        try:
            LogFile(path, Options()).track()
        except OrientvizError as error:
            assert "too damaged" not in str(error)
            continue
        log, read = Opened(path), read + 1
        assert all(np.isfinite(event.time_s) for event in log.recording.events)
        for channel in map(log.channel, log.contents.channels):
            assert channel.time.shape == channel.values.shape
    assert read


@pytest.mark.parametrize("saved", [DataFlash.binary, DataFlash.text])
@pytest.mark.parametrize(
    ("letter", "value"), [("f", np.nan), ("f", np.inf), ("d", -1e300), ("N", "text")]
)
def test_columns_that_hold_something_else_than_usual(tmp_path, saved, letter, value):
    log = DataFlash().att().told(0, "MSG", "Z", "Message", "ArduCopter V3.1")
    for name, columns in _USED.items():
        count = columns.count(",") + 1
        if name != "MSG":
            log.told(5, name, letter * count, columns, *[value] * count)
    log = Opened(tmp_path / "log", saved(log))
    assert len(log.track) == COUNT
    assert {len(log.channel(name)) for name in log.contents.channels} <= {1, COUNT}
