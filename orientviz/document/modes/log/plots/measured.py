"""The plots whose figures are worked out over the span shown: the error and the spectrum."""

from dataclasses import replace

from orientviz.document.modes.log.plots.attitude import Subject
from orientviz.document.modes.log.plots.plot import Measures, Plot, Span
from orientviz.notation.numbers import typeset
from orientviz.tracks.loaded import OF_THE_GHOST, LoadedLog, Second, shortened_name
from orientviz.tracks.measures import following
from orientviz.tracks.measures.spectrum import Spectrum
from orientviz.tracks.measures.spectrum import spectrum as spectrum_of


def error(subject: Subject, data: LoadedLog) -> list[Plot]:
    """About the body's axes, since differences of Euler angles mislead near 90° of pitch."""
    second = data.second
    assert second
    series = data.series((OF_THE_GHOST, "error"), data.error_series)
    curves = [
        replace(subject.angle(motion, series.row(axis), axis, goes_round=True), wrapped=True)
        for motion, axis in subject.body_axes
    ]
    curves.append(replace(subject.angle("total", series.row(3), None), faint=True))

    def measure(span: Span) -> Measures:
        # A comparison has found one delay for all the axes.
        lags = [None] * 3 if second.comparison else following.lags(data, series, *span)
        remarks = []
        for curve in curves:
            assert curve.series
            rms = following.rms(curve.series, *span)
            lag = None if curve.axis is None else lags[curve.axis]
            said = [f"RMS {_figure(rms * curve.scale)}"] if rms is not None else []
            if lag is not None:
                said.append(_lag_text(lag, data.timeline.step))
            remarks.append(", ".join(said))
        return Measures(tuple(remarks))

    title, note = _error_heading(second)
    longest = "RMS 0.000" if second.comparison else "RMS 0.000, lag < 000 ms"
    return [Plot("error", title, subject.unit, tuple(curves), note, None, measure, longest)]


def _error_heading(second: Second) -> tuple[str, str]:
    name = "the setpoint" if second.is_setpoint else shortened_name(second.names[1])
    if second.comparison is None:
        return "Error", f"from {name}, about the body's axes"
    if not second.aligned:
        return "Error, nothing fitted", f"from {name}, about the body's axes"
    removed = second.comparison.removed
    parts = {
        "misreading": second.comparison.causes or None,
        "delay": removed.delay,
        "world turn": removed.world,
        "mounting": removed.mounting,
        "bias": removed.bias,
    }
    listed = ", ".join(word for word, value in parts.items() if value is not None)
    return "Error after the fit", f"from {name}; removed: {listed}"


def _lag_text(seconds: float, step: float) -> str:
    """Less than half of a sample's step cannot be told from none."""
    least = max(step / 2, 0.005)
    size = max(abs(seconds), least)
    amount = f"{size:.1f} s" if size >= 0.995 else f"{5 * round(size * 200)} ms"
    return f"lag < {amount}" if size == least else f"{'lead' if seconds < 0 else 'lag'} {amount}"


def _figure(value: float) -> str:
    """Three digits or so."""
    return typeset(value, sum(value < bound for bound in (100, 10, 1)))


def _peak_text(found: Spectrum, axis: int, unit: str) -> str:
    if peak := found.peak(axis):
        return f"peak at {peak[0]:.3g} {unit}"
    hump = found.hump(axis)
    return f"most near {hump:.2g} {unit}" if hump else "no clear peak"


def spectrum(subject: Subject, data: LoadedLog) -> list[Plot]:
    curves = tuple(subject.angle(motion, None, axis) for motion, axis in subject.body_axes)
    hertz = "Hz" if data.flight.timed else "per sample"

    def measure(span: Span) -> Measures:
        if (found := spectrum_of(data.timeline, *span)) is None:
            return Measures(note="Too few samples between gaps in this span")
        axes = [axis for _, axis in subject.body_axes]
        remarks = tuple(_peak_text(found, axis, hertz) for axis in axes)
        note = "" if found.complete else "From stretches spread over this span: zoom in for all"
        amplitudes = found.amplitudes[axes] * subject.from_degrees
        return Measures(remarks, found.frequencies, amplitudes, note)

    return [
        Plot(
            "spectrum",
            "Spectrum",
            f"{subject.unit}/{subject.per}",
            curves,
            "of the body rates, as amplitudes",
            measure=measure,
            longest_remark=f"most near 0.0000 {hertz}",
            frequency_unit=hertz,
        )
    ]
