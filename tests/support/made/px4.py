"""A ULog whose topics each have their own times, with parameters and logged strings."""

import struct

import numpy as np

from support.made.autopilots import ulog_message

BOOT_S = 100  # where the attitude starts
TIME = np.arange(101) / 10
_TYPES = {"float": "<f4", "double": "<f8", "int32_t": "<i4", "uint8_t": "u1", "bool": "u1"}


def _setting(name, value):
    kind, code = ("float", "<f") if isinstance(value, float) else ("int32_t", "<i")
    key = f"{kind} {name}".encode()
    return ulog_message(b"P", bytes([len(key)]) + key + struct.pack(code, value))


def _microseconds(seconds):
    return round((BOOT_S + seconds) * 1e6)


def log(topics, settings=(), strings=(), formats=()):
    """Each topic, "name" or "name/1", maps its fields to a value or to one for each time.

    The field "time" has its seconds, TIME unless given. A nested field's rows are bytes.
    `strings` are seconds, level and text.
    """
    topics = {"vehicle_attitude": {"float[4] q": [1, 0, 0, 0]}, **topics}
    head = [b"ULog\x01\x125\x01" + bytes(8), *(ulog_message(b"F", f.encode()) for f in formats)]
    subscriptions, data = [], []
    for number, (label, given) in enumerate(topics.items()):
        (name, _, instance), fields = label.partition("/"), dict(given)
        times = fields.pop("time", TIME)
        if not instance:
            text = f"{name}:uint64_t timestamp;{';'.join(fields)};uint8_t[2] _padding0;"
            head.append(ulog_message(b"F", text.encode()))
        body = struct.pack("<BH", int(instance or 0), number) + name.encode()
        subscriptions.append(ulog_message(b"A", body))
        columns = [_rows(field, values, len(times)) for field, values in fields.items()]
        for seconds, *cells in zip(times, *columns, strict=True):
            body = struct.pack("<HQ", number, _microseconds(seconds)) + b"".join(cells)
            data.append((seconds, ulog_message(b"D", body)))
    for seconds, level, text in strings:
        body = struct.pack("<cQ", str(level).encode(), _microseconds(seconds)) + text.encode()
        data.append((seconds, ulog_message(b"L", body)))
    head += [_setting(*each) for each in dict(settings).items()]
    data.sort(key=lambda each: each[0])
    return b"".join([*head, *subscriptions, *(message for _, message in data)])


def _rows(field, values, count):
    kind, _, length = field.split()[0].rstrip("]").partition("[")
    if kind not in _TYPES:
        return values
    shape = (count, int(length)) if length else (count,)
    return [
        row.tobytes()
        for row in np.broadcast_to(np.asarray(values, _TYPES[kind]), shape).reshape(count, -1)
    ]


def steps(*changes):
    """A value for each of TIME, from pairs of seconds and the value from then on."""
    starts, values = zip(*changes, strict=True)
    return np.array(values)[np.searchsorted(starts, TIME + 1e-9) - 1]
