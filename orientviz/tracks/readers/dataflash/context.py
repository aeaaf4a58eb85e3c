"""What an ArduPilot log holds beside its attitudes: channels, events, motors and position."""

import re
from collections.abc import Iterator, Mapping
from functools import cache, partial

import numpy as np

from orientviz.rotation.arrays import Floats
from orientviz.tracks.readers.autopilots import airframes, modes
from orientviz.tracks.readers.autopilots.airframes import FRAMES, Frame
from orientviz.tracks.readers.autopilots.locations import Locator, Readings, from_first, lacks_home
from orientviz.tracks.readers.autopilots.series import Series
from orientviz.tracks.readers.dataflash import channels, units
from orientviz.tracks.readers.dataflash.events import events_of
from orientviz.tracks.readers.dataflash.flight import Flight
from orientviz.tracks.readers.dataflash.units import Unit, Units
from orientviz.tracks.recording.contents import Contents, RateLoop
from orientviz.tracks.recording.positions import north_and_east

_ESTIMATE = re.compile(r"(ATT|[XN]KF[16]|EKF1|AHR2|DCM)(/\d+)?")
_OUTPUT = re.compile(r"RCO[U23]\.(?:C|Ch|Chan)(\d+)|MOT\.Mot(\d)")
_RATES = {"roll": "R", "pitch": "P", "yaw": "Y"}
_FILTERS = ("XKF1", "NKF1", "EKF1")
# Heights above the start, best first.
_HEIGHTS = (
    ("POS", "RelOriginAlt", 1),
    *((name, "PD", -1) for name in _FILTERS),
    ("GPS", "RelAlt", 1),
    ("BARO", "Alt", 1),
    ("CTUN", "BAlt", 1),
    ("CTUN", "BarAlt", 1),
)
_BY_MOT_COLUMNS = {6: FRAMES[2], 8: FRAMES[3]}
_FIX_3D = 3
_LEAST_TRAVEL_METRES = 1.0


@np.errstate(all="ignore")
def contents_of(flight: Flight, tracks: Mapping[str, Series]) -> Contents:
    contents, clock = Contents(events=events_of(flight), on_board=True), flight.clock
    rates = {"RATE": {"[RPY](Des)?": Unit("°/s", cache(partial(_rate_factor, flight)))}}
    known = Units(flight.records, {**units.ARDUPILOT, **rates})
    channels.offer(contents, flight.records, known, clock.stamps_or_rows, clock.column)
    contents.bodies = {name: "camera" for name in tracks if name.startswith("MNT")}
    contents.estimates = [name for name in tracks if _ESTIMATE.fullmatch(name)]
    if "ATT" not in tracks and "ANG" in tracks:  # the same estimate at a higher rate
        contents.estimates.insert(0, "ANG")
    for name, series in tracks.items():
        if " setpoint" in name and series.usable.any():
            contents.setpoints[name.replace(" setpoint", "")] = name
    _add_airframe(contents, flight)
    contents.unheld_modes = modes.unheld(flight.vehicle, flight.parameters, contents.vehicle)
    if flight.vehicle == "Copter" and () < flight.version < (3, 2):  # it logs the sticks in these
        contents.unheld_modes |= {"Acro", "Sport", "Drift", "Flip"}
    loops = (RateLoop(axis, f"RATE.{each}Des", f"RATE.{each}") for axis, each in _RATES.items())
    contents.rate_loops = [loop for loop in loops if contents.channels.keys() >= set(loop[1:])]
    return contents


def _rate_factor(flight: Flight) -> float:
    """Copter 3.3 logs RATE in hundredths of a degree, and so do early builds of 3.4."""
    rates = flight.records.numbers("RATE", *_RATES.values())
    gyro = flight.records.numbers("IMU", "GyrX", "GyrY", "GyrZ")
    if rates is not None and gyro is not None:
        logged, sensed = (np.percentile(np.abs(np.nan_to_num(each)), 90) for each in (rates, gyro))
        if logged > 0 and sensed > 0:
            return 0.01 if logged > 10 * np.degrees(sensed) else 1.0
    return 0.01 if flight.vehicle == "Copter" and () < flight.version < (3, 4) else 1.0


def _add_airframe(contents: Contents, flight: Flight) -> None:
    found = (_OUTPUT.fullmatch(name) for name in contents.channels)
    outputs = {int(each[1] or each[2]): each[0] for each in found if each}
    frame = airframes.frame_of(flight.vehicle, flight.parameters, flight.texts)
    if (
        flight.vehicle == "Copter"
        and frame.motors is None
        and "FRAME_CLASS" not in flight.parameters
    ):
        frame = _frame_by_outputs(contents, outputs) or _frame_by_format(flight)
    if frame.vehicle == "tricopter" and outputs.get(3) == "MOT.Mot3":  # then comes its servo
        outputs[4] = outputs[3]
    contents.vehicle = airframes.vehicle_of(flight.vehicle, flight.parameters, frame)
    contents.motors = airframes.motors_of(flight.vehicle, flight.parameters, frame, outputs)


def _frame_by_outputs(contents: Contents, outputs: Mapping[int, str]) -> Frame | None:
    """Firmware before 3.2 does not name its frame. Its motors are the outputs that idle as one."""
    message = outputs.get(1, "").partition(".")[0]
    numbers = [at for at in range(1, 9) if outputs.get(at, "").startswith(f"{message}.")]
    if numbers[:2] != [1, 2]:
        return None
    values = np.column_stack([contents.channels[outputs[at]].load()[1] for at in numbers])
    first = values[:, 0]
    idle = values[(first == first[first > 0].min(initial=np.inf)) & (values[:, 1] == first)]
    together = 2 * np.count_nonzero(idle == idle[:, :1], axis=0) > len(idle)
    motors = tuple(np.array(numbers)[together].tolist())
    motors = (1, 2, 4) if message == "MOT" and motors == (1, 2, 3) else motors
    return next((each for each in FRAMES.values() if each.motors == motors), None)


def _frame_by_format(flight: Flight) -> Frame:
    """MOT has a column for each motor. With four, the last may be a tricopter's servo."""
    layout = flight.records.formats.get("MOT")
    return _BY_MOT_COLUMNS.get(len(layout.columns) if layout else 0, airframes.UNKNOWN_FRAME)


def locator_of(flight: Flight) -> Locator:
    return Locator(partial(_levels, flight), partial(_heights, flight))


def _readings(flight: Flight, name: str, *columns: str) -> Iterator[Readings]:
    """Of the first core or device, if the log has those columns and they are not all zero."""
    records = flight.records
    if name == "EKF1" and flight.parameters.get("AHRS_EKF_USE") == 0:
        return  # it only ran on trial, and may be kilometres out
    if (values := records.numbers(name, *columns)) is None or not np.nan_to_num(values).any():
        return
    if (stamps := flight.clock.stamps(name)) is not None:
        numbers = (records.numbers(name, each) for each in ("C", "I"))
        instance = next((each[:, 0] for each in numbers if each is not None), np.zeros(len(values)))
        rows = instance == instance.min(initial=255, where=instance >= 0)
        yield Readings(stamps[rows], records.table(name, ()).places[rows], values[rows])


def _fixes(flight: Flight, *columns: str) -> Iterator[Readings]:
    for found in _readings(flight, "GPS", "Status", *columns):
        if (fixed := found.values[:, :1] >= _FIX_3D).any():
            yield found._replace(values=np.where(fixed, found.values[:, 1:], np.nan))


def _in_metres(found: Readings) -> Readings:
    return found._replace(values=north_and_east(*found.values.T))


def _levels(flight: Flight) -> Iterator[Readings]:
    yield from map(_in_metres, _readings(flight, "POS", "Lat", "Lng"))
    for name in _FILTERS:
        for found in _readings(flight, name, "PN", "PE"):
            # With nothing to aid it, a filter pretends to stand still.
            if _travel(found.values) > _LEAST_TRAVEL_METRES:
                yield found._replace(values=from_first(found.values))
    yield from map(_in_metres, _fixes(flight, "Lat", "Lng"))


def _travel(values: Floats) -> float:
    return float(np.ptp(np.nan_to_num(values), axis=0).max()) if len(values) else 0.0


def _heights(flight: Flight) -> Iterator[Readings]:
    for column in ("RelHomeAlt", "RelAlt"):
        for found in _readings(flight, "POS", column, "Alt"):
            if not lacks_home(*found.values.T):
                yield found._replace(values=found.values[:, :1])
    for name, column, sign in _HEIGHTS:
        for found in _readings(flight, name, column):
            yield found._replace(values=sign * found.values)
    for found in (*_readings(flight, "POS", "Alt"), *_fixes(flight, "Alt")):
        yield found._replace(values=from_first(found.values))
