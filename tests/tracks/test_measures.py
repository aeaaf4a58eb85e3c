import numpy as np
import pytest
from scipy import signal
from support.made.logs import write_track
from support.oracle import from_angles, wxyz

from orientviz.document.modes.log.edits import loaded
from orientviz.document.modes.log.state import LogView, TrackRef
from orientviz.notation.forms import FORMS
from orientviz.tracks.measures.following import lags, rms
from orientviz.tracks.measures.spectrum import spectrum
from orientviz.tracks.signals import Series
from orientviz.tracks.timeline import Timeline
from orientviz.tracks.track import make_track

TIME = np.arange(1500) / 50


def rolling(roll, pitch=0.0):
    return from_angles(np.stack([0 * roll, pitch + 0 * roll, roll], axis=1))


def timeline(time, roll):
    stamps = np.rint(time * 1e9).astype(np.int64)
    return Timeline(make_track("a", stamps, wxyz(rolling(roll)), FORMS["quat:wxyz"], "ned/frd"))


def test_the_spectrum_is_welchs(rng):
    time = np.arange(4097) / 200
    roll = np.cumsum(rng.normal(0, 0.05, len(time))) + 2 * np.sin(2 * np.pi * 12.5 * time)
    found = spectrum(timeline(time, roll), 0, 100)
    frequencies, power = signal.welch(np.diff(roll) * 200, 200, nperseg=1024, scaling="spectrum")
    assert found.frequencies == pytest.approx(frequencies[1:-1])
    assert found.amplitudes[0] == pytest.approx(np.sqrt(2 * power[1:-1]), rel=1e-5)
    assert found.peak(0) == pytest.approx((12.5, 2 * 2 * np.pi * 12.5), rel=0.01)
    assert found.peak(1) is None


def test_a_peak_is_found_through_uneven_stamps_and_gaps(rng):
    time = np.cumsum(rng.uniform(0.004, 0.016, 3000))
    time = time[(time % 7.3) > 0.9]
    roll = 3 * np.sin(2 * np.pi * 6.3 * time) + 40 * (time // 7.3)  # it leaps in each gap
    found = spectrum(timeline(time, roll), 0, 100)
    assert found.peak(0)[0] == pytest.approx(6.3, abs=0.05)
    assert found.amplitudes[0, found.frequencies < 4].max() < 0.02 * found.peak(0)[1]


@pytest.mark.parametrize("count", [40, 150, 3000])
def test_noise_seldom_has_a_peak(rng, count):
    noises = (np.cumsum(rng.normal(size=count)) for _ in range(20))
    peaks = [spectrum(timeline(np.arange(count) / 50, each), 0, 99).peak(0) for each in noises]
    assert peaks.count(None) >= 18


def test_a_broad_hump_is_located_but_is_no_peak(rng):
    time, band = np.arange(6000) / 50, signal.butter(2, (1, 4), "bandpass", fs=50)
    found = spectrum(
        timeline(time, np.cumsum(signal.lfilter(*band, rng.normal(size=6000)))), 0, 120
    )
    assert (found.peak(0), found.hump(1)) == (None, None)
    assert 1 < found.hump(0) < 4


def test_a_few_samples_have_no_spectrum():
    assert spectrum(timeline(TIME, np.sin(TIME)), 1, 1.1) is None
    assert spectrum(timeline(TIME, np.sin(TIME)), 50, 60) is None


def wander(time):
    return 9 * np.sin(1.1 * time) + 5 * np.sin(2.7 * time + 1) + 3 * np.sin(4.3 * time)


def beside(folder, own, ghost):
    paths = [write_track(folder / f"{n}.csv", TIME, each) for n, each in enumerate((own, ghost))]
    data = loaded(LogView(*(TrackRef(str(each)) for each in paths))).data
    return data, Series.of(data.timeline, data.errors())


@pytest.mark.parametrize("pitch", [0, 89.5])
def test_the_error_and_the_lag_are_about_the_bodys_axes(tmp_path, rng, pitch):
    roll = wander(TIME - 0.13) + 2 + rng.normal(0, 0.2, len(TIME))
    data, errors = beside(tmp_path, rolling(roll, pitch), rolling(wander(TIME), pitch))
    expected = (roll - wander(TIME))[250:1001]
    sizes = [rms(errors.row(axis), 5, 20) for axis in range(3)]
    assert sizes == pytest.approx([np.sqrt(np.mean(expected**2)), 0, 0], abs=1e-3)
    assert lags(data, errors, 0, 30) == [pytest.approx(0.13, abs=0.006), None, None]


@pytest.mark.parametrize(
    ("own", "ghost"),
    [
        (5 * TIME - 1, 5 * TIME),  # a steady turn
        (9 * np.sin(20 * TIME - 1), 9 * np.sin(20 * TIME)),  # as well a cycle later
        (wander(1.7 * TIME + 40), wander(TIME)),  # it does not follow
        (wander(TIME - 0.1) + 100 * (TIME > 27), wander(TIME)),  # it is lost for a while
        (wander(TIME), 0 * TIME),  # nothing is asked
    ],
)
def test_no_lag_is_given_where_the_motion_cannot_tell(tmp_path, own, ghost):
    assert lags(*beside(tmp_path, rolling(own), rolling(ghost)), 0, 30) == [None] * 3
