"""Numbers as text."""

import math
from collections.abc import Iterable, Sequence


def fixed(value: float, digits: int) -> str:
    """A set count of decimals, and never `-0.000`."""
    return f"{value:z.{digits}f}" if abs(value) < 1e9 else f"{value:.{digits}e}"


def true_minus(text: str) -> str:
    """For type that is read, and never parsed."""
    return text.replace("-", "−")


def typeset(value: float, digits: int) -> str:
    return true_minus(fixed(value, digits))


def exact(value: float) -> str:
    """The shortest text that reads back as the same double."""
    return repr(float(value) + 0.0).removesuffix(".0")


def tidy(values: Sequence[float]) -> list[str]:
    """Fourteen digits of the largest value, so that 29.999999999999996 reads 30."""
    largest = max(map(abs, values)) or 1.0
    decimals = 13 - math.floor(math.log10(largest))
    return [exact(round(value, decimals)) for value in values]


def angle_text(degrees: float, in_degrees: bool, digits: int = 1) -> str:
    """An angle for a label: `−35°`, `12.5°` or `0.611 rad`."""
    if in_degrees:
        # 89.97° must not read as 90°, which would mean gimbal lock.
        while 1e-7 < abs(math.remainder(degrees, 90)) < 0.5 * 10**-digits:
            digits += 1
        text = fixed(degrees, digits)
        text = (text.rstrip("0").rstrip(".") if "." in text and "e" not in text else text) + "°"
    else:
        text = fixed(math.radians(degrees), digits + 2) + " rad"
    return true_minus(text)


def tuple_text(values: Iterable[float], digits: int) -> str:
    return f"({', '.join(typeset(value, digits) for value in values)})"
