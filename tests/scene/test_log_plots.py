import json
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from support.made import flights
from support.made.logs import write_track
from support.oracle import from_angles

from orientviz.document.files.scene_file import scene_in
from orientviz.document.files.scene_json import scene_text
from orientviz.document.modes.log.edits import at_position, with_view
from orientviz.document.modes.log.opening import with_its_log, with_log
from orientviz.document.modes.log.plots import keys, plots_of
from orientviz.document.modes.log.plots.plot import Measures
from orientviz.document.modes.log.state import PLOTS, log_in, moment_in
from orientviz.document.state import Document
from orientviz.render.figure import figure_bytes
from orientviz.scene.modes.log.plots.charts import chart_of
from orientviz.tracks.source import Options


@pytest.fixture
def path(tmp_path, monkeypatch):
    return flights.write_flight(tmp_path, monkeypatch)


@pytest.fixture
def flight(path):
    return with_log(Document(), path, Options())


def plot(document, title, *wanted):
    found = plots_of(with_view(document, plots=wanted) if wanted else document)
    return next(each for each in found if each.title == title)


def test_a_log_opens_as_its_vehicle_under_its_setpoint(flight, path):
    assert (flight.vehicle, log_in(flight).second.options.track) == ("hexacopter", "target")
    assert [each.title for each in plots_of(flight)] == ["Roll", "Pitch", "Yaw", "Error", "Motors"]
    own, ghost = plot(flight, "Roll").curves
    assert (ghost.name, ghost.dashed, own.dashed) == ("setpoint", True, False)
    at = np.array([20.0])
    assert own.reading(20) == f"{flights.flown(at)[0, 2]:.2f}".replace("-", "−")
    assert ghost.reading(20) == f"{flights.demanded(at)[0, 2]:.2f}".replace("-", "−")
    assert with_log(replace(Document(), vehicle="own"), path, Options()).vehicle == "own"


@pytest.mark.parametrize("time", [1.0, 11.0, 32.0])
def test_a_setpoint_is_neither_drawn_nor_measured_where_it_does_not_hold(flight, time):
    assert plot(flight, "Roll").curves[1].reading(time) == "–"
    assert not chart_of(plot(flight, "Roll"), (time - 0.5, time + 0.5), 500, Measures()).pieces(1)
    assert plot(flight, "Error").measure((time - 0.5, time + 0.5)).remarks == ("",) * 4
    assert moment_in(at_position(flight, time * 50)).ghost is None


def test_the_lag_is_told_for_the_axis_that_moves(flight):
    roll, pitch, *_ = plot(flight, "Error").measure((0, 40)).remarks
    assert roll.endswith("lag 120 ms")
    assert "lag" not in pitch


@pytest.mark.parametrize("buckets", [50, 5000])
def test_a_heading_that_dithers_about_180_has_a_scale_of_its_own_size(flight, buckets):
    chart = chart_of(plot(flight, "Yaw"), (0, 40), buckets, Measures())
    assert chart.high - chart.low == pytest.approx(1.12, abs=0.02)
    assert {"179.5", "−179.5"} <= {each.text for each in chart.levels(4)}


@pytest.mark.parametrize("span", [(0, 400), (20, 130), (44, 46)])
@pytest.mark.parametrize("buckets", [100, 900])
def test_a_wrap_is_no_stroke_at_any_zoom(tmp_path, span, buckets):
    time = np.arange(8000) / 20
    angles = np.stack([4 * time, 0 * time, 0 * time], axis=1)
    path = write_track(tmp_path / "a.csv", time, from_angles(angles))
    chart = chart_of(plot(with_log(Document(), path, Options()), "Yaw"), span, buckets, Measures())
    for piece in chart.pieces(0):
        assert np.abs(np.diff(piece[:, 1])).max(initial=0) < 0.1
    shares, values = chart.lines[0][np.isfinite(chart.lines[0][:, 1])].T
    expected = 4 * (span[0] + shares * (span[1] - span[0]))
    assert np.abs((values - expected + 180) % 360 - 180).max() < 0.01


def test_channels_motors_and_rate_loops_read_in_their_units(flight):
    assert plot(flight, "Motors").curves[0].reading(30) == "50"
    rates = plot(flight, "Roll rate", "rates")
    assert [each.reading(1) for each in rates.curves] == ["28.65", "30.00"]
    latitude = plot(flight, "<s>GPS.Lat", "channel:<s>GPS.Lat")
    assert latitude.curves[0].reading(10) == "−35.36325100"
    assert len({each.text for each in chart_of(latitude, (0, 40), 99, Measures()).levels(5)}) > 2
    both = plot(flight, "Channels", "channel:BAT.Volt", "+channel:BAT.Curr")
    assert [each.name for each in both.curves] == ["BAT.Volt (V)", "BAT.Curr (A)"]


def test_closing_and_adding_plots():
    shown = ("euler", "channel:a", "+channel:b", "channel:c")
    assert keys.without(shown, "euler:2") == ("euler:1", "euler:3", *shown[1:])
    assert keys.without(shown, "channel:a") == ("euler", "channel:c")
    assert keys.without_channel(shown, "a") == ("euler", "channel:b", "channel:c")
    assert keys.toggled(("euler:1", "height"), "euler") == ("euler", "height")
    assert keys.toggled(("euler:1", "height"), "motors") == ("euler:1", "motors", "height")


def test_another_track_keeps_the_moment_and_the_span(flight, path):
    before = at_position(flight, 1000).viewed(span=(18.0, 25.0))
    after = with_log(before, path, Options(track="target"))
    assert moment_in(after).caption == moment_in(before).caption == "t = 20.000 s"
    assert after.view.span == pytest.approx((16, 23))
    assert log_in(after).second is None
    assert log_in(with_log(after, path, Options(track="att"))).second == log_in(flight).second


def test_a_scene_keeps_its_choices_and_passes_over_unknown_plots(flight, tmp_path):
    saved = json.loads(scene_text(replace(flight, vehicle="boat"), folder=tmp_path))
    saved["log"] |= {"second": None, "plots": ["sonar", "error", "channel:?", "height", "euler:2"]}
    again = with_its_log(scene_in(json.dumps(saved).encode(), tmp_path))
    assert (again.vehicle, log_in(again).second) == ("boat", None)
    assert [each.title for each in plots_of(again)] == ["Pitch"]


def test_a_figure_has_every_plot_on_the_logs_clock(qapp, flight, path):
    def texts(document):
        root = ElementTree.fromstring(figure_bytes(document.with_figure(plots=True), "svg"))
        return {"".join(each.itertext()) for each in root.iterfind(".//{*}text")}

    found = texts(with_view(flight, plots=(*PLOTS, "channel:<s>GPS.Lat")))
    assert {flights.MARKUP, "Land", "setpoint", "<s>GPS.Lat (°)", "Frequency (Hz)"} <= found
    assert any("lag 120 ms" in each for each in found)
    late = with_log(Document(), path, Options(track="target")).viewed(span=(20.0, 22.0))
    assert {"22", "24"} <= texts(with_view(late, plots=("quaternion",)))
