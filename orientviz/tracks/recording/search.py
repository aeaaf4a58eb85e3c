"""Finding channels by the words that people use, which logs abbreviate."""

import re
from collections.abc import Iterable

_OUTPUTS = r"^rcou|^mot\.|^motor|actuator_(out|mot|serv)|servo_output|^aetr"
_SPELLINGS = {
    "battery": r"bat|^curr\.",
    "voltage": r"volt|vbat|vcc",
    "current": r"curr|amp",
    "vibration": r"vibe|vibr|clip",
    "altitude height": r"alt|hgt|height|local_position\w*\.z$",
    "accelerometer acceleration": r"acc",
    "gyroscope": r"gyr|angular_vel",
    "compass magnetometer": r"mag",
    "barometer pressure": r"baro|press",
    "airspeed": r"arsp|aspd|air_?sp",
    "speed velocity": r"spd|speed|vel|\.v[xyzned]$",
    "throttle thrust": r"thr",
    "temperature": r"temp",
    "satellites": r"sat",
    "latitude": r"lat",
    "longitude": r"lng|lon",
    "motors servos outputs elevator aileron rudder": _OUTPUTS,
    "sticks pilot inputs": r"^rcin|^rccommand|rc_channels|manual_control|input_rc",
    "setpoint desired target demanded": r"des|tar|setpoint|sp$",
    "estimator kalman": r"kf|estimator",
}
_LEAST_LETTERS = 4  # of a word, before it is completed


def matching(names: Iterable[str], text: str) -> list[str]:
    """Those that answer to every word. Fields that start with the last come first."""
    patterns = [_pattern(word) for word in text.casefold().split()[:10]]
    if not patterns:
        return list(names)

    def rank(name: str) -> tuple[bool, bool, int]:
        field = name.casefold().rpartition(".")[2]
        return not patterns[-1].match(field), not patterns[-1].search(field), len(field)

    found = (name for name in names if all(each.search(name.casefold()) for each in patterns))
    return sorted(found, key=rank)


def _pattern(word: str) -> re.Pattern[str]:
    spellings = [
        spelling
        for words, spelling in _SPELLINGS.items()
        if len(word) >= _LEAST_LETTERS and any(each.startswith(word) for each in words.split())
    ]
    return re.compile("|".join([re.escape(word), *spellings]))
