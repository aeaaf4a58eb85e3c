"""A frame holds each field's difference from a prediction. This adds the predictions back."""

from collections.abc import Callable, Sequence

import numpy as np

from orientviz.errors import OrientvizError
from orientviz.tracks.readers.blackbox.encodings import Numbers, Places
from orientviz.tracks.readers.blackbox.header import Header

MAX_RUN = 1024  # frames from one I frame to the next; firmware writes 256 at most
FIRST_MOTOR, _ITERATION = 5, 6


def _mean(last: Numbers, before: Numbers) -> Numbers:
    """Rounded toward zero, as in C."""
    total = last + before
    return np.asarray((total + (total < 0)) >> 1)


_FROM_HISTORY: dict[int, Callable[[Numbers, Numbers], Numbers]] = {
    1: lambda last, _: last,
    2: lambda last, before: 2 * last - before,
    3: _mean,
}
_CONSTANT: dict[int, Callable[[Header], int]] = {
    0: lambda _: 0,
    4: lambda header: header.number("minthrottle"),
    8: lambda _: 1500,
    9: lambda header: header.number("vbatref"),
    11: lambda header: header.number("motorOutput"),
}


def restore(
    header: Header, wanted: Sequence[int], values: Numbers, keys: Places, lengths: Places
) -> None:
    """In place, for runs that start at `keys`. All the runs advance together, a frame at a time."""
    by_length = keys[np.argsort(-lengths, kind="stable")]
    going = len(keys) - np.cumsum(np.bincount(lengths, minlength=1))
    steps = [by_length[:count] + depth for depth, count in enumerate(going[:-1])][1:]
    for field, column in zip(wanted, values, strict=True):
        first, later = (header.predictors[kind][field] for kind in "IP")
        if first == FIRST_MOTOR and (motor := _first_motor(header)) in wanted:
            column[keys] += values[wanted.index(motor), keys]
        else:
            column[keys] += _constant(header, field, first)
        if predict := _FROM_HISTORY.get(later):
            last = before = column[by_length]
            for at in steps:
                last, before = last[: len(at)], before[: len(at)]
                last, before = column[at] + predict(last, before), last
                column[at] = last
        elif later == _ITERATION:
            for at, offset in zip(steps, _logged_iterations(header), strict=False):
                column[at] = column[by_length[: len(at)]] + offset
        else:
            for at in steps:
                column[at] += _constant(header, field, later)


def can_restore(header: Header, name: str) -> bool:
    """Whether its predictors are known, and the header has what they need."""
    try:
        for field in with_dependencies(header, {header.names.index(name)}):
            first, later = (header.predictors[kind][field] for kind in "IP")
            if first != FIRST_MOTOR:
                _constant(header, field, first)
            if later not in (*_FROM_HISTORY, _ITERATION):
                _constant(header, field, later)
    except OrientvizError:
        return False
    return True


def with_dependencies(header: Header, fields: set[int]) -> list[int]:
    if any(header.predictors["I"][field] == FIRST_MOTOR for field in fields):
        fields = fields | {_first_motor(header)}
    return sorted(fields)


def _first_motor(header: Header) -> int:
    if "motor[0]" not in header.names:
        raise OrientvizError("its header is damaged: it refers to motor[0], and has no such field")
    return header.names.index("motor[0]")


def _constant(header: Header, field: int, code: int) -> int:
    if code not in _CONSTANT:
        raise OrientvizError(f"its field {field + 1} uses predictor {code}, which is not read")
    return _CONSTANT[code](header)


def _logged_iterations(header: Header) -> Numbers:
    """Counted from an I frame. The rate is given as a share, such as 2/3, or as a step."""
    first = max(header.number("P interval", 1), 1)
    outof = header.lines.get("P interval", "").partition("/")[2]
    logged, every = (first, int(outof)) if outof.isdecimal() and len(outof) < 6 else (1, first)
    cycles, within = np.divmod(np.arange(1, MAX_RUN) + logged - 1, logged)
    return np.asarray(cycles * every + within - logged + 1).astype(np.int32)
