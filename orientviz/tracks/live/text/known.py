"""Streams whose layout is known: NMEA sentences, and the example sketches of common sensors."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from orientviz.notation.forms import Form, form_named
from orientviz.rotation.arrays import Floats
from orientviz.tracks.live.text.layout import SENSOR_ROLES, Doubt, Layout
from orientviz.tracks.live.text.splitting import Kind, Place, value_of
from orientviz.tracks.live.text.survey import Survey, Table
from orientviz.tracks.readers.nmea import kinds as nmea
from orientviz.tracks.readers.nmea.sentences import any_talker
from orientviz.tracks.readers.table.time.clocks import UNITS, Clock


class Sketch(NamedTuple):
    title: str
    marks: tuple[str, ...]  # patterns, each of which a line of the stream must match
    line: str  # a pattern for the line whose first numbers are the attitude
    form: str  # or nothing for an accelerometer, a gyroscope in rad/s and a magnetometer
    axes: str = "flu/flu"
    bears_out: Callable[[Survey, Floats], bool] = lambda _survey, _numbers: True


def _has_heading_from_south(survey: Survey, wxyz: Floats) -> bool:
    """Whether a line of angles gives this quaternion's yaw plus 180°, its pitch and its roll."""
    lines = (each for each in survey.newest.values() if each.text.startswith("Orientation"))
    angles = np.array([value_of(cell) for line in lines for cell in line.cells])
    if len(angles) != 3 or not np.isfinite([*angles, *wxyz]).all() or not wxyz.any():
        return False
    told = form_named("euler:zyx:body").read(angles - [180, 0, 0])
    return bool(told.angle_to(form_named("quat:wxyz").read(wxyz)) < np.radians(5))


_BNO055 = "euler:-z-y-x:body:deg"  # its "x" is a compass heading
SKETCHES = (
    Sketch(
        "Adafruit_AHRS's sketches",
        (),
        r"Quaternion: (\S+, ){3}\S+$",
        "quat:wxyz",
        bears_out=_has_heading_from_south,
    ),
    Sketch(
        "Adafruit's webserial_3d sketch",
        (r"^Orientation: \S+, \S+, \S+$", r"^Calibration: \d, \d, \d, \d$"),
        r"Quaternion: (-?\d\.\d{4}(, |$)){4}",
        "quat:wxyz",
    ),
    Sketch(
        "Adafruit's BNO055 sketches",
        ("^Orientation Sensor Test", r"^Sensor: +BNO055"),
        r"X: \S+\tY: \S+\tZ: ",
        _BNO055,
    ),
    Sketch("Adafruit's BNO055 sketches", (r"^Linear:\tx= ",), r"Orient:\tx= ", _BNO055),
    Sketch(
        "Adafruit's BNO055 sketches",
        (r"^Sensor: +BNO055", r"^Calibration: \d \d \d \d$"),
        r"Orientation: [\d.]+ \S+ \S+$",
        _BNO055,
    ),
    Sketch("Pololu's MinIMU-9 sketch", (), "!ANG:", "euler:xyz:space:deg", "ned/frd"),
    Sketch("the MPU6050_DMP6 sketch", (r"^(Initializing|Enabling) DMP",), r"quat\t", "quat:wxyz"),
    Sketch("Adafruit's sketches for MotionCal", (r"^Raw:(-?\d+,){8}-?\d+$",), "Uni:", ""),
)


def sketch_layout(survey: Survey, kinds: Sequence[Kind]) -> Layout | None:
    text = "\n".join([*survey.banner, *(line.text for line in survey.newest.values())])
    for sketch in SKETCHES:
        form = form_named(sketch.form) if sketch.form else None
        size = form.size if form else len(SENSOR_ROLES)
        for kind in kinds:
            if (
                len(kind.names) >= size
                and re.match(sketch.line, survey.newest[kind].text)
                and all(re.search(mark, text, re.MULTILINE) for mark in sketch.marks)
                and sketch.bears_out(
                    survey, np.array(list(map(value_of, survey.newest[kind].cells)))
                )
            ):
                places = tuple(Place(kind, at) for at in range(size))
                notes = (f"laid out as in {sketch.title}",)
                return Layout(form, places, notes, sketch.axes, gyro_scale=None if form else 1.0)
    return None


def sentence_layout(
    survey: Survey, kinds: Sequence[Kind], given: Form | None
) -> Layout | Doubt | None:
    defined = {kind: own for kind in kinds if (own := _definition(kind))}
    ranks = list(nmea.KINDS)
    for kind, own in sorted(defined.items(), key=lambda each: ranks.index(each[1].name)):
        if own.form and given and given.size == len(own.fields):
            return Layout(given, tuple(Place(kind, at) for at in range(given.size)))
        if own.form:
            return _as_defined(survey, kind, own, defined, given)
    for kind in kinds:
        if why := nmea.UNREAD.get(kind.sentence) or nmea.UNREAD.get(any_talker(kind.sentence)):
            return None if given else Doubt(f"${kind.sentence} {why}")
    return None


def _definition(kind: Kind) -> nmea.Kind | None:
    name = kind.sentence
    return (nmea.KINDS.get(name) or nmea.KINDS.get(any_talker(name))) if name else None


def _as_defined(
    survey: Survey, kind: Kind, own: nmea.Kind, defined: dict[Kind, nmea.Kind], given: Form | None
) -> Layout:
    def filled(kind: Kind, field: str) -> Place | None:
        table = Table(survey, [kind], whole=True)
        place = Place(kind, kind.names.index(field)) if field in kind.names else None
        return place if place and len(table.columns([place])) else None

    places = [filled(kind, field) for field in own.attitude_fields]
    notes = [f"as ${kind.sentence} is defined" + ", so the form given is not used" * bool(given)]
    if own.form == nmea.ANGLE_FORM:
        if not places[0]:
            compasses = [each for each, other in defined.items() if other.name in nmea.HEADINGS]
            places[0] = next(filter(None, (filled(each, "heading") for each in compasses)), None)
            notes += [f"heading from ${places[0].kind.sentence}"] if places[0] else []
        missing = [name for name, place in zip(nmea.ANGLES, places, strict=True) if not place]
        notes += [f"it has no {' or '.join(missing)}, which is shown as zero"] * bool(missing)
    time = filled(kind, "utc") or filled(kind, "week_seconds")
    if time and not np.ptp(Table(survey, [kind]).columns([time])):
        time = None
    return Layout(
        form_named(own.form or ""),
        tuple(places),
        (*notes, *own.notes),
        "ned/frd",
        (time,) if time else (),
        Clock((0,), UNITS["s"], f"time from its {time.title} field", "s") if time else None,
    )
