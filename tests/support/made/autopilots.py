"""Small ULog, DataFlash and MAVLink logs, written from the formats' documentation."""

import struct
from collections.abc import Callable
from pathlib import Path

import numpy as np
from pymavlink.dialects.v20 import ardupilotmega as dialect

from support.oracle import angles_of, from_angles, wxyz

COUNT, RATE = 200, 25
TIME = np.arange(COUNT) / RATE
MICROSECONDS = [9_000_000 + row * 40_000 for row in range(COUNT)]
# Yaw, pitch and roll.
ANGLES = np.stack([120 + 30 * np.sin(TIME), 15 * np.sin(1.3 * TIME), 25 * np.cos(0.7 * TIME)], 1)
FLIGHT = from_angles(ANGLES)
LATER = np.arange(COUNT) >= 120


def rpy(rotation):
    return angles_of(rotation)[:, ::-1]


def where(rows, chosen, other):
    return type(chosen).from_quat(np.where(rows[:, None], chosen.as_quat(), other.as_quat()))


def reset_by(degrees, rows=LATER):
    return where(rows, from_angles([degrees, 0, 0]) * FLIGHT, FLIGHT)


def body_rates(rotation):
    steps = (rotation[:-1].inv() * rotation[1:]).as_rotvec() * RATE
    return (np.vstack([steps[:1], steps]) + np.vstack([steps, steps[-1:]])) / 2


def ulog_message(kind, body):
    return struct.pack("<Hc", len(body), kind) + body


def ulog_parts(topics, formats=(), flags=0, appended=(0, 0, 0)):
    """The header and definitions, and a list of data messages.

    Each topic maps its fields, such as "float[4] q", to a value for each row.
    """
    head = [b"ULog\x01\x125\x01" + bytes(8)]
    head.append(ulog_message(b"B", struct.pack("<8xQ3Q", flags, *appended)))
    head += [ulog_message(b"F", text.encode()) for text in formats]
    for name, fields in topics.items():
        text = f"{name}:uint64_t timestamp;{';'.join(fields)};uint8_t[3] _padding0;"
        head.append(ulog_message(b"F", text.encode()))
    for number, name in enumerate(topics):
        head.append(ulog_message(b"A", struct.pack("<BH", 0, number) + name.encode()))
    data = [
        ulog_message(
            b"D",
            struct.pack("<HQ", number, stamp)
            + b"".join(
                np.asarray(values[row], "<f4" if field.startswith("float") else "u1").tobytes()
                for field, values in fields.items()
            ),
        )
        for row, stamp in enumerate(MICROSECONDS)
        for number, fields in enumerate(topics.values())
    ]
    return b"".join(head), data


def ulog(topics, **options):
    head, data = ulog_parts(topics, **options)
    return head + b"".join(data)


def px4_attitude(rotation=FLIGHT, counter=None):
    counted = {} if counter is None else {"uint8_t quat_reset_counter": counter}
    return {"vehicle_attitude": {"float[4] q": wxyz(rotation), **counted}}


_PACKED = {"c": "h", "C": "H", "M": "B", "n": "4s", "N": "16s", "Z": "64s"}


_UNITS = {"-": "", "s": "s", "m": "m", "n": "m/s", "d": "deg", "Y": "us", "#": "instance"}
_MULTIPLIERS = {"-": 0, "0": 1, "B": 1e-2, "F": 1e-6}
# Due north from the equator at 10 m/s, where a degree of latitude is 110,574 m, climbing at 2 m/s.
PATH = np.outer(TIME, [10, 0, -2])
LATITUDE, LONGITUDE = PATH[:, 0] / 110_574, 30.0


class DataFlash:
    """Records are written in order of their row, and within it in the order they were added."""

    def __init__(self, first_number=1):
        self._formats, self._records, self._first_number = {}, [], first_number

    def one(self, row, name, letters, columns, *values):
        self._formats.setdefault(name, (self._first_number + len(self._formats), letters, columns))
        self._records.append((row, name, values))
        return self

    def each(self, name, letters, columns, *values):
        """A record in every row. Each value is a column, several columns or a constant."""
        table = np.column_stack([v if np.ndim(v) else np.full(COUNT, v) for v in values])
        for row, cells in enumerate(table.tolist()):
            whole = (c if k in "fdcC" else int(c) for k, c in zip(letters, cells, strict=True))
            self.one(row, name, letters, columns, *whole)
        return self

    def timed(self, name, letters, columns, *values):
        return self.each(name, f"Q{letters}", f"TimeUS,{columns}", MICROSECONDS, *values)

    def att(self, rotation=FLIGHT, desired=None, estimator=3):
        actual = rpy(rotation)
        pairs = np.stack([actual if desired is None else desired, actual], 2).reshape(-1, 6)
        return self.timed(
            "ATT", "ffffffB", "DesRoll,Roll,DesPitch,Pitch,DesYaw,Yaw,AEKF", pairs, estimator
        )

    def xkq(self, rotation=FLIGHT):
        return self.timed("XKQ", "Bffff", "C,Q1,Q2,Q3,Q4", 0, wxyz(rotation))

    def imu(self, rotation=FLIGHT):
        force = rotation.inv().apply([0, 0, -9.8])
        columns = "I,GyrX,GyrY,GyrZ,AccX,AccY,AccZ"
        return self.timed("IMU", "Bffffff", columns, 0, body_rates(rotation), force)

    def says(self, text, row=0):
        return self.one(row, "MSG", "QZ", "TimeUS,Message", MICROSECONDS[row], text)

    def parameters(self, **values):
        for name, value in values.items():
            self.one(0, "PARM", "QNf", "TimeUS,Name,Value", 0, name, value)
        return self

    def told(self, row, name, letters, columns, *values):
        return self.one(row, name, f"Q{letters}", f"TimeUS,{columns}", MICROSECONDS[row], *values)

    def units(self, name, unit_ids, multiplier_ids):
        """With the log's own tables, whose multipliers have been through single precision."""
        if "UNIT" not in self._formats:
            for letter, label in _UNITS.items():
                self.told(0, "UNIT", "bZ", "Id,Label", ord(letter), label)
            for letter, factor in _MULTIPLIERS.items():
                self.told(0, "MULT", "bd", "Id,Mult", ord(letter), float(np.float32(factor)))
        ids = self._formats[name][0], unit_ids, multiplier_ids
        return self.told(0, "FMTU", "BNN", "FmtType,UnitIds,MultIds", *ids)

    def binary_records(self):
        def packed(number, letters, values):
            cells = (
                v.encode() if isinstance(v, str) else round(100 * v) if k in "cC" else v
                for k, v in zip(letters, values, strict=True)
            )
            return bytes([0xA3, 0x95, number]) + struct.pack(_layout(letters), *cells)

        return [packed(*record[1:]) for record in self._all()]

    def binary(self):
        return b"".join(self.binary_records())

    def text(self):
        return "".join(
            f"{name}, {', '.join(f'{v:.7f}' if isinstance(v, float) else str(v) for v in row)}\r\n"
            for name, _, _, row in self._all()
        ).encode()

    def _all(self):
        yield "FMT", 128, "BBnNZ", (128, 89, "FMT", "BBnNZ", "Type,Length,Name,Format,Columns")
        for name, (number, letters, columns) in self._formats.items():
            length = 3 + struct.calcsize(_layout(letters))
            yield "FMT", 128, "BBnNZ", (number, length, name, letters, columns)
        for _, name, values in sorted(self._records, key=lambda record: record[0]):
            yield name, *self._formats[name][:2], values


def _layout(letters):
    return "<" + "".join(_PACKED.get(letter, letter) for letter in letters)


def old_copter(ticks=None, clock="T", fixed=range(0, COUNT, 5)):
    """As ArduCopter 3.1 logs: only GPS has time, in `ticks` of a millisecond for each row."""
    ticks = np.divide(MICROSECONDS, 1000) if ticks is None else ticks
    log = DataFlash().one(0, "MSG", "Z", "Message", "ArduCopter V3.1 (0123abcd)")
    for row in fixed:
        fix = 3, int(ticks[row]), LATITUDE[row], LONGITUDE, -PATH[row, 2]
        log.one(row, "GPS", "BIddf", f"Status,{clock},Lat,Lng,RelAlt", *fix)
    roll, pitch, yaw = rpy(FLIGHT).T
    columns = "RollIn,Roll,PitchIn,Pitch,YawIn,Yaw,NavYaw"
    return log.each("ATT", "f" * 7, columns, roll + 1, roll, pitch + 2, pitch, 0, yaw, yaw + 3)


def sdlog2(quaternions=None, desired=None):
    log = DataFlash().each("TIME", "Q", "StartTime", MICROSECONDS)
    angles = np.radians(rpy(FLIGHT))
    if quaternions is None:
        log.each("ATT", "fff", "Roll,Pitch,Yaw", angles)
    else:
        log.each("ATT", "fffffff", "qw,qx,qy,qz,Roll,Pitch,Yaw", quaternions, angles)
    log.each("ATSP", "fff", "RollSP,PitchSP,YawSP", angles if desired is None else desired)
    return log.each("IMU", "fff", "GyroX,GyroY,GyroZ", body_rates(FLIGHT))


class Telemetry:
    def __init__(self):
        self._packets, self._link = [], dialect.MAVLink(None, 1, 1)
        self.version_1 = False

    def sender(self, system, component):
        self._link = dialect.MAVLink(None, system, component)
        return self

    def one(self, row, name, /, *fields, **named):
        message = getattr(self._link, f"{name}_encode")(*fields, **named)
        self._packets.append((row, message.pack(self._link, force_mavlink1=self.version_1)))
        return self

    def heartbeat(self, vehicle, autopilot=dialect.MAV_AUTOPILOT_ARDUPILOTMEGA):
        return self.one(0, "heartbeat", vehicle, autopilot, 0, 0, 0)

    def attitude(self, rotation=FLIGHT, stamps=MICROSECONDS):
        for row, angles in enumerate(np.radians(rpy(rotation))):
            self.one(row, "attitude", int(stamps[row]) // 1000, *angles, 0, 0, 0)
        return self

    def ahrs2(self):
        for row, angles in enumerate(np.radians(rpy(FLIGHT))):
            self.one(row, "ahrs2", *angles, 0, 0, 0)
        return self

    def position(self, stamps=MICROSECONDS, home=500):
        for row in range(0, COUNT, 2):
            place = round(LATITUDE[row] * 1e7), round(LONGITUDE * 1e7)
            heights = (round(1000 * (each - PATH[row, 2])) for each in (500, 500 - home))
            self.one(
                row, "global_position_int", int(stamps[row]) // 1000, *place, *heights, 0, 0, 0, 0
            )
        return self

    def quaternion(self, rotation=FLIGHT, offsets=((0, 0, 0, 0),) * COUNT):
        for row, (q, offset) in enumerate(zip(wxyz(rotation), offsets, strict=True)):
            self.one(row, "attitude_quaternion", MICROSECONDS[row] // 1000, *q, 0, 0, 0, offset)
        return self

    def target(self, rotation=FLIGHT, masks=(0,) * COUNT):
        for row, (q, mask) in enumerate(zip(wxyz(rotation), masks, strict=True)):
            self.one(row, "attitude_target", MICROSECONDS[row] // 1000, int(mask), q, 0, 0, 0, 0)
        return self

    def navigation(self, angles):
        for row, (roll, pitch, bearing) in enumerate(angles):
            self.one(row, "nav_controller_output", roll, pitch, int(bearing), 0, 0, 0, 0, 0)
        return self

    def odometry(self, rotation=FLIGHT, counter=(0,) * COUNT, frames=(1, 12)):
        for row, (q, count) in enumerate(zip(wxyz(rotation), counter, strict=True)):
            rest = *[0] * 6, [0] * 21, [0] * 21, int(count)
            self.one(row, "odometry", MICROSECONDS[row], *frames, 0, 0, 0, q, *rest)
        return self

    def packets(self):
        return sorted(self._packets, key=lambda each: each[0])

    def tlog(self, arrivals=MICROSECONDS):
        return b"".join(
            struct.pack(">Q", 1_700_000_000_000_000 + int(arrivals[row])) + packet
            for row, packet in self.packets()
        )


def _full_ulog():
    desired = np.radians(rpy(FLIGHT)) * [1, 1, 0]
    setpoint = {f"float {n}_body": desired[:, k] for k, n in enumerate(("roll", "pitch", "yaw"))}
    topics = {
        **px4_attitude(reset_by(40), LATER),
        "vehicle_attitude_setpoint": {**setpoint, "float[4] q_d": wxyz(FLIGHT)},
        "vehicle_status": {"bool is_vtol_tailsitter": np.ones(COUNT)},
        "sensor_combined": {"float[3] gyro_rad": body_rates(FLIGHT)},
    }
    return ulog(topics)


def _full_dataflash():
    log = DataFlash().says("ArduPlane V4.5.7 (0123abcd)").says("EKF3 lane switch 1", 120)
    log.parameters(Q_TAILSIT_ENABLE=1.0, AHRS_TRIM_X=0.02, AHRS_TRIM_Y=0.0)
    log.parameters(SERVO3_FUNCTION=70.0, SERVO3_MIN=1100.0, SERVO3_MAX=1900.0)
    log.told(0, "MODE", "M", "Mode", 5).told(50, "ERR", "BB", "Subsys,ECode", 9, 1)
    for row in range(0, COUNT, 20):
        log.told(row, "POS", "ddff", "Lat,Lng,Alt,RelHomeAlt", LATITUDE[row], LONGITUDE, 90.0, 1.0)
        log.told(row, "STAT", "BB", "isFlying,Armed", int(row > 50), 1)
        log.told(row, "RCOU", "H", "C3", 1500)
    return log.att(desired=rpy(FLIGHT) * [1, 1, 0]).xkq().imu().units("XKQ", "s#----", "F-0000")


def _full_old_copter():
    log = old_copter(clock="Time").one(0, "MODE", "M", "Mode", 0).one(9, "EV", "B", "Id", 10)
    for name, value in {"RC3_MIN": 1000.0, "RC3_MAX": 2000.0, "THR_MIN": 130.0}.items():
        log.one(0, "PARM", "Nf", "Name,Value", name, value)
    log.one(100, "MODE", "M", "Mode", 6).one(101, "NTUN", "ff", "DRol,DPit", 1.0, 2.0)
    return log.each("MOT", "hhhh", "Mot1,Mot2,Mot3,Mot4", 1000, 1000, 1000, 1000)


def _full_tlog():
    log = Telemetry().heartbeat(dialect.MAV_TYPE_FIXED_WING).attitude(reset_by(40))
    log.quaternion(offsets=np.outer(LATER, [0.7071, 0, 0.7071, 0])).target()
    log.position().one(9, "statustext", 2, b"Crash").one(9, "named_value_float", 9360, b"A", 1)
    return log.navigation(rpy(FLIGHT)).odometry(counter=LATER).tlog()


def _writer(name, make):
    def write(folder):
        (folder / name).write_bytes(make())
        return folder / name

    return write


SAMPLES: dict[str, Callable[[Path], Path]] = {
    "ulog": _writer("flight.ulg", _full_ulog),
    "dataflash": _writer("flight.bin", lambda: _full_dataflash().binary()),
    "dataflash-text": _writer("flight.log", lambda: _full_dataflash().text()),
    "dataflash-old": _writer("old.bin", lambda: _full_old_copter().binary()),
    "dataflash-old-text": _writer("old.log", lambda: _full_old_copter().text()),
    "sdlog2": _writer("flight.px4log", lambda: sdlog2(wxyz(FLIGHT)).binary()),
    "tlog": _writer("flight.tlog", _full_tlog),
}
