"""The sentences that are read, and what each of their fields means.

Every attitude takes forward-right-down to north-east-down. Angles are degrees: heading turns
clockwise from north, then pitch raises the bow, then roll raises the port side.
"""

from dataclasses import dataclass, replace

ANGLES = ("heading", "pitch", "roll")
ANGLE_FORM = "euler:zyx:body:deg"
GYRO, ACCEL = ("gyro_x", "gyro_y", "gyro_z"), ("accel_x", "accel_y", "accel_z")
_QUATERNION = ("qx", "qy", "qz", "qw")
_MATRIX = tuple(f"c{row}{column}" for row in "123" for column in "123")
_FORMS = {ANGLES[1:]: ANGLE_FORM, _QUATERNION: "quat:xyzw", _MATRIX: "dcm"}


@dataclass(frozen=True)
class Kind:
    """`fields` are those after the name. The first `least` must be there, and `-` is not read."""

    name: str
    fields: tuple[str, ...]
    least: int
    notes: tuple[str, ...] = ()
    open_ended: bool = False  # whether fields may follow that are not listed

    @property
    def form(self) -> str | None:
        """Of its attitude, if it has one."""
        return next((form for names, form in _FORMS.items() if set(names) <= {*self.fields}), None)

    @property
    def attitude_fields(self) -> tuple[str, ...]:
        return {ANGLE_FORM: ANGLES, "quat:xyzw": _QUATERNION, "dcm": _MATRIX}[self.form or ""]


def _kind(name: str, layout: str, *notes: str) -> Kind:
    """In the layout, fields after | may be missing, and ... allows any more."""
    needed, _, optional = layout.removesuffix("...").partition("|")
    fields = (*needed.split(), *optional.split())
    return Kind(name, fields, len(needed.split()), notes, layout.endswith("..."))


def _xyz(*names: str) -> str:
    return " ".join(f"{name}_{axis}" for name in names for axis in "xyz")


_YPR, _Q = " ".join(ANGLES), " ".join(_QUATERNION)
_LLA, _NED = "latitude longitude altitude", "velocity_n velocity_e velocity_d"
_FIX = "latitude north longitude east"  # in degrees and minutes, each with its hemisphere
_INS = f"week_seconds week status {_YPR} {{}} attitude_sigma position_sigma velocity_sigma"
# Each output, its layout, and the register that gives the same fields when it is polled.
_VECTORNAV = (
    ("VNYMR", f"{_YPR} {_xyz('mag', 'accel', 'gyro')}", 27),
    ("VNQMR", f"{_Q} {_xyz('mag', 'accel', 'gyro')}", 15),
    ("VNINS", _INS.format(f"{_LLA} {_NED}"), 63),
    ("VNINE", _INS.format(_xyz("ecef", "velocity")), 64),
    ("VNISL", f"{_YPR} {_LLA} {_NED} {_xyz('acceleration', 'gyro')}", 72),
    ("VNISE", f"{_YPR} {_xyz('ecef', 'velocity', 'acceleration', 'gyro')}", 73),
    ("VNYPR", _YPR, 8),
    ("VNQTN", _Q, 9),
    # These two leave gravity out of the acceleration, so it is no accelerometer reading.
    ("VNYBA", f"{_YPR} {_xyz('linear_body', 'gyro')}", 239),
    ("VNYIA", f"{_YPR} {_xyz('linear_ned', 'gyro')}", 240),
    ("VNYCM", f"{_YPR} {_xyz('mag', 'accel', 'gyro')} temperature", None),
    ("VNQTM", f"{_Q} {_xyz('mag')}", 10),
    ("VNQTA", f"{_Q} {_xyz('accel')}", 11),
    ("VNQTR", f"{_Q} {_xyz('gyro')}", 12),
    ("VNQMA", f"{_Q} {_xyz('mag', 'accel')}", 13),
    ("VNQAR", f"{_Q} {_xyz('accel', 'gyro')}", 14),
    ("VNDCM", " ".join(_MATRIX), 16),
    ("VNMAR", _xyz("mag", "accel", "gyro"), 20),
    ("VNIMU", f"{_xyz('mag', 'accel', 'gyro')} temperature pressure", None),
)
_SIGNS = "positive pitch is taken as bow up and positive roll as port up, as is usual"
_ASHTECH = f"week_seconds {_YPR} phase_rms baseline_rms unresolved"


def _vectornav() -> list[Kind]:
    outputs = [(_kind(name, layout), register) for name, layout, register in _VECTORNAV]
    replies = [replace(kind, name=f"VNRRG,{register}") for kind, register in outputs if register]
    return [kind for kind, _ in outputs] + replies


# Best first. A name that starts with -- stands for any talker.
KINDS = {
    kind.name: kind
    for kind in (
        *_vectornav(),
        _kind(
            "PASHR",
            "utc heading true roll pitch heave | roll_sigma pitch_sigma heading_sigma fix imu ...",
            _SIGNS,
        ),
        _kind("PSXN,23", "roll pitch heading heave"),
        _kind(
            "GPFPD",
            f"week week_seconds {_YPR} {_LLA} velocity_e velocity_n velocity_u baseline ...",
            _SIGNS,
        ),
        _kind("PASHR,ATT", _ASHTECH, _SIGNS),
        _kind("PASHR,AT2", _ASHTECH + " ...", _SIGNS),
        _kind("GPPAT", f"utc {_FIX} altitude {_YPR} phase_rms baseline_rms unresolved", _SIGNS),
        _kind("PRDID", "pitch roll heading"),
        _kind("PHTRO", "pitch bow roll port"),
        _kind("--XDR", "pitch roll", _SIGNS),  # as gathered from its named measurements
        # These give the heading, the time, the position or the quality of others, or only channels.
        _kind("--HDT", "heading ..."),
        _kind("--THS", "heading usable"),
        _kind("--HDM", "heading ..."),
        _kind("--HDG", "heading ..."),
        _kind("PSXN,20", "position_quality height_quality heading_quality tilt_quality"),
        _kind("--GGA", f"utc | {_FIX} quality satellites hdop altitude ..."),
        _kind("--GLL", f"{_FIX} utc | usable ..."),
        _kind("--RMC", f"utc usable {_FIX} knots course ddmmyy ..."),
        _kind("--VTG", "course | - - - knots ..."),
        _kind("--VHW", "- - - - water_knots ..."),
        _kind("--ROT", "turn_rate ..."),
        _kind("--DPT", "depth ..."),
        _kind("--DBT", "- - depth ..."),
        _kind("--MTW", "temperature ..."),
        _kind("--ZDA", "utc day month year ..."),
    )
}
_UNITS = {
    "°": "heading pitch roll latitude longitude course attitude_sigma heading_sigma pitch_sigma "
    "roll_sigma",
    "m": "altitude heave ecef position_sigma baseline baseline_rms phase_rms depth",
    "m/s": "velocity velocity_sigma",
    "m/s²": "accel acceleration linear_body linear_ned",
    "rad/s": "gyro",
    "gauss": "mag",
    "kn": "knots water_knots",
    "°/min": "turn_rate",
    "°C": "temperature",
    "kPa": "pressure",
}
# By a field's name, with or without its axis.
UNITS = {field: unit for unit, fields in _UNITS.items() for field in fields.split()}
HEADINGS = {"--HDT": "true", "--THS": "true", "--HDM": "magnetic", "--HDG": "magnetic"}
POSITIONS = ("GGA", "RMC", "GLL", "GNS", "GSV", "GSA", "VTG")

_BASELINE = (
    "gives the direction from one antenna to another, whose tilt may be the vehicle's pitch or "
    "its roll, of either sign"
)
_UNSETTLED = "may hold an attitude, but its axes or units are not known"
UNREAD = {
    **dict.fromkeys(("--HPR", "PTNL,AVR", "PSAT,HPR", "PASHR,HPR", "KSXT"), _BASELINE),
    **dict.fromkeys(
        ("PSONCMS", "PTNTHTM", "PTNTHPR", "PCHRA", "PAOGI", "PANDA", "GPCHC", "PHOCT", "INDYN",
         "PANZHRP", "PTCF", "PFEC,GPatt", "PSBGA", "PSBGB", "PINS1", "PINS2", "--HRM", "VNSTV"),
        _UNSETTLED,
    ),
}  # fmt: skip
