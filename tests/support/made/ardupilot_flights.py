"""Made-up flights, written as ArduPilot text logs. A test changes the arrays, then writes one."""

import numpy as np

from support.oracle import Reference

RATE = 50
ROLL, PITCH, YAW = range(3)
MODES = {
    "Copter": {"Stabilize": 0, "Acro": 1, "Loiter": 5},
    "Plane": {"Manual": 0, "FBWA": 5},
    "Rover": {"Manual": 0},
}
ARMED, DISARMED, LANDED, TOOK_OFF = 10, 11, 18, 28
FORMATS = {
    "PARM": ("QNf", "TimeUS,Name,Value"),
    "MSG": ("QZ", "TimeUS,Message"),
    "MODE": ("QMB", "TimeUS,Mode,ModeNum"),
    "EV": ("QB", "TimeUS,Id"),
    "ERR": ("QBB", "TimeUS,Subsys,ECode"),
    "ATT": ("Qffffff", "TimeUS,DesRoll,Roll,DesPitch,Pitch,DesYaw,Yaw"),
    "AHR2": ("Qfff", "TimeUS,Roll,Pitch,Yaw"),
    "RATE": ("Qffffff", "TimeUS,RDes,R,PDes,P,YDes,Y"),
    "IMU": ("Qffffff", "TimeUS,GyrX,GyrY,GyrZ,AccX,AccY,AccZ"),
    "RCOU": ("QHHHH", "TimeUS,C1,C2,C3,C4"),
    "BARO": ("Qf", "TimeUS,Alt"),
}
PARAMETERS = {"FRAME_CLASS": 1, "MOT_PWM_MIN": 1000, "MOT_PWM_MAX": 2000}
PARAMETERS |= {"MOT_SPIN_MIN": 0.15, "MOT_SPIN_MAX": 0.95}


def rotations(roll_pitch_yaw):
    return Reference.from_euler("xyz", roll_pitch_yaw, degrees=True)


def body_rates(roll_pitch_yaw):
    """In °/s, centred on each sample."""
    attitude = rotations(roll_pitch_yaw)
    steps = (attitude[:-1].inv() * attitude[1:]).as_rotvec(degrees=True) * RATE
    return (np.vstack([steps[:1], steps]) + np.vstack([steps, steps[-1:]])) / 2


class MadeFlight:
    """A healthy minute: it takes off at 5 s, wanders at 20 m, and lands at 55 s.

    Angles are roll, pitch and yaw in degrees.
    """

    def __init__(self, vehicle="Copter", mode="Loiter"):
        self.vehicle, self.time = vehicle, np.arange(60 * RATE) / RATE
        self.desired, self.actual = self._wandering(self.time), self._wandering(self.time - 0.1)
        self.height = np.interp(self.time, [5, 15, 40, 55], [0, 20, 20, 0])
        self.felt = np.ones(len(self.time))  # in g
        self.motors = np.where(self.during(4, 56)[:, None], [1500, 1520, 1480, 1510], 1000)
        self.backup = self.sensed = None  # as `actual`, unless they are set
        self.modes, self.has_setpoint = {0: mode}, True
        self.events = {3: ARMED, 5: TOOK_OFF, 55: LANDED, 57: DISARMED}
        self.errors, self.left_out, self.logged = {}, set(), np.ones(len(self.time), dtype=bool)

    @staticmethod
    def _wandering(time):
        size = np.interp(time, [5, 8, 51, 54], [0, 1, 1, 0])[:, None] ** 2
        return size * np.sin(np.outer(time, [0.7, 0.5, 0.2])) * [12, 8, 40] + [0, 0, 60]

    def during(self, start, end=np.inf):
        return (start <= self.time) & (self.time < end)

    def ramp(self, start, end):
        return np.interp(self.time, [start, end], [0, 1])

    def end_at(self, seconds):
        self.logged &= self.time <= seconds
        self.events = {time: each for time, each in self.events.items() if time <= seconds}

    def write(self, path):
        sensed = self.actual if self.sensed is None else self.sensed
        force = rotations(sensed).inv().apply([0, 0, -9.81]) * self.felt[:, None]
        pairs = {"ATT": (self.desired, self.actual)}
        pairs["RATE"] = body_rates(self.desired), body_rates(sensed)
        tables = {name: np.stack(pair, axis=2).reshape(-1, 6) for name, pair in pairs.items()}
        if not self.has_setpoint:
            tables["ATT"][:, ::2] = tables["RATE"][:, ::2] = np.nan
        tables["AHR2"] = self.actual if self.backup is None else self.backup
        tables["IMU"] = np.hstack([np.radians(body_rates(sensed)), force])
        tables["RCOU"], tables["BARO"] = self.motors, self.height[:, None]
        records = [(0, "MSG", [f"Ardu{self.vehicle} V4.5.1"])]
        records += [(0, "PARM", each) for each in PARAMETERS.items()]
        records += [(t, "MODE", [MODES[self.vehicle][m]] * 2) for t, m in self.modes.items()]
        records += [(time, "EV", [each]) for time, each in self.events.items()]
        records += [(time, "ERR", each) for time, each in self.errors.items()]
        for name in sorted(tables.keys() - self.left_out):
            rows = tables[name][self.logged].round(4).tolist()
            records += [(t, name, row) for t, row in zip(self.time[self.logged], rows, strict=True)]
        lines = [
            f"FMT, {number}, 20, {name}, {letters}, {columns}"
            for number, (name, (letters, columns)) in enumerate(FORMATS.items())
        ]
        for time, name, cells in sorted(records, key=lambda each: each[0]):
            lines.append(", ".join(map(str, [name, round(1e6 * (100 + time)), *cells])))
        path.write_text("\n".join(lines) + "\n")
        return path


def crashed(axis=ROLL):
    """Motor 3 is flat out from 30 s. It tumbles, hits the ground at 32 s, and lies upside down."""
    flight = MadeFlight()
    flight.actual[flight.during(30)] = flight.actual[flight.during(30)][0]
    flight.actual[:, axis] += 540 * flight.ramp(30, 32) ** 2
    flight.motors[flight.during(30), 2] = 1950
    flight.height *= 1 - flight.ramp(30, 32) ** 2
    flight.felt[flight.during(32, 32.04)] = 12
    flight.end_at(38)
    return flight
