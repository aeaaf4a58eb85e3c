import warnings
from contextlib import suppress
from types import SimpleNamespace

import numpy as np
import pytest
from support.fuzzing import damaged

from orientviz import OrientvizError
from orientviz.tracks.log_file import LogFile
from orientviz.tracks.source import Options


@pytest.fixture
def opened(tmp_path):
    """From a path or from bytes. `told` lists the events of some kinds as seconds and text."""

    def open_it(log, track=None):
        if isinstance(log, bytes):
            (tmp_path / "log").write_bytes(log)
        file = LogFile(tmp_path / "log" if isinstance(log, bytes) else log, Options())
        track = file.track(track)
        recording = file.recording(track)

        def told(*kinds):
            return [(round(e.time_s, 2), e.text) for e in recording.events if e.kind in kinds]

        return SimpleNamespace(
            file=file,
            track=track,
            recording=recording,
            contents=recording.contents,
            channel=recording.channel,
            told=told,
        )

    return open_it


@pytest.fixture
def survives_damage(opened):
    """Wherever the attitude is still read, all the rest must be too, with no error at all."""

    def check(content, tries=40):
        read = 0
        for seed in range(tries):
            with warnings.catch_warnings():
                warnings.simplefilter("error")
                spared = len(content) // 2 * (seed % 2)  # since damage at the start is often fatal
                copy = content[:spared] + damaged(content[spared:], np.random.default_rng(seed))
                try:
                    log = opened(copy)
                except OrientvizError as error:
                    assert "too damaged to read (" not in str(error), seed
                    continue
                read += 1
                assert all(np.isfinite(event.time_s) for event in log.recording.events)
                for name in log.contents.channels:
                    channel = log.channel(name)
                    assert channel.time.shape == channel.values.shape, (seed, name)
                for name in log.file.names:
                    with suppress(OrientvizError):
                        log.file.track(name)
        assert read > tries / 10

    return check
