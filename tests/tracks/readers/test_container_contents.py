from functools import partial

import numpy as np

from orientviz.tracks.readers.containers.joining import Part, joined
from orientviz.tracks.recording.contents import Contents
from orientviz.tracks.source import Options, Source, unwatched


def flights(calls, *labels):
    """A source with a recording for each label, as a blackbox log has."""

    def contents(label):
        calls.append(label)
        own, aim = f"attitude {label}", f"setpoint {label}"
        return Contents("rover", setpoints={own: aim}, estimates=[own], bodies={aim: None})

    source = Source("made")
    for label in labels:
        read = partial(contents, label)
        for name in (f"attitude {label}", f"setpoint {label}"):
            source.add(name, np.arange(5), np.tile([1, 0, 0, 0], (5, 1)), "quat:wxyz", "ned/frd")
            source.contents_by_track[name] = read
    return source


def test_each_member_keeps_its_recordings_under_the_new_names():
    calls = []
    parts = [
        Part("a", 2, lambda _: flights(calls, 1, 2)),
        Part("b", 1, lambda _: flights(calls, 3)),
    ]
    by_track = joined("two", parts, Options(), unwatched).contents_by_track
    assert not calls
    assert by_track["a: attitude 2"] is by_track["a: setpoint 2"]
    assert len(set(by_track.values())) == 3
    contents = by_track["a: setpoint 2"]()
    assert calls == [2]
    assert contents.vehicle == "rover"
    assert contents.setpoints == {"a: attitude 2": "a: setpoint 2"}
    assert (contents.estimates, contents.bodies) == (["a: attitude 2"], {"a: setpoint 2": None})


def test_a_track_asked_for_by_its_members_name_keeps_its_setpoint():
    parts = [Part(name, 1, lambda _: flights([], 1)) for name in "ab"]
    source = joined("two", parts, Options(track="b"), unwatched)
    assert source.contents_by_track["b"]().setpoints == {"b": "b: setpoint 1"}
