"""Arithmetic as people type it into a field: `sqrt(2)/2`, `30deg`, `3pi/4`, `0,5`.

Python's own parser is no help here, since it knows neither units nor `2π`.
"""

import math
import operator
import re
from collections.abc import Callable
from dataclasses import dataclass, replace

from orientviz.errors import OrientvizError, quoted
from orientviz.rotation.arrays import half_sin_cos

MAX_LENGTH = 500
_MAX_DEPTH = 40
_TOKEN = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[+-]?[0-9]+)?|atan2|[a-z]+|\*\*|\S")
_MODULE_PREFIX = re.compile(r"\b(?:np|numpy|math|std)(?:\.|::)|\bm_(?=pi)")
TYPOGRAPHY = str.maketrans(
    {"−": "-", "–": "-", "‐": "-", "‑": "-", "×": "*", "·": "*", "÷": "/", "º": "°", "˚": "°"}
)
UNITS = {
    "°": True, "deg": True, "degree": True, "degrees": True,
    "rad": False, "radian": False, "radians": False,
}  # fmt: skip


@dataclass(frozen=True)
class Quantity:
    """A number, and whether it is an angle. π counts as radians, so `180/pi` cancels them."""

    value: float
    power: int = 0
    degrees: bool = False
    stated: bool = False  # the unit was written out, not inferred from π
    loose: float = 0.0  # a bare number added to an angle, whose unit is still open

    @property
    def plain(self) -> float:
        return self.as_angle(False) if self.power == 1 else self.value

    @property
    def implies_radians(self) -> bool:
        return self.power == 1 and not self.stated

    def as_angle(self, degrees: bool) -> float:
        """In the unit asked for, which is also the unit of a bare number."""
        if self.power != 1 or self.degrees == degrees:
            return self.value + self.loose
        return (math.degrees if degrees else math.radians)(self.value) + self.loose

    def as_number(self) -> float:
        if self.power == 1 and self.stated:
            raise OrientvizError("this number is not an angle, so it takes no unit")
        return self.plain


def _sin_cos(angle: Quantity) -> tuple[float, float]:
    sine, cosine = half_sin_cos(2 * angle.as_angle(angle.degrees), angle.degrees)
    return float(sine), float(cosine)


def _inverse(function: Callable[..., float]) -> Callable[..., Quantity]:
    return lambda *arguments: Quantity(function(*(a.plain for a in arguments)), 1)


FUNCTIONS: dict[str, Callable[..., Quantity]] = {
    "sqrt": lambda x: Quantity(math.sqrt(x.plain)),
    "sin": lambda x: Quantity(_sin_cos(x)[0]),
    "cos": lambda x: Quantity(_sin_cos(x)[1]),
    "tan": lambda x: Quantity(operator.truediv(*_sin_cos(x))),
    "sind": lambda x: Quantity(_sin_cos(Quantity(x.as_angle(True), 1, True))[0]),
    "cosd": lambda x: Quantity(_sin_cos(Quantity(x.as_angle(True), 1, True))[1]),
    **dict.fromkeys(
        ("radians", "degtorad", "toradians"), lambda x: Quantity(x.value + x.loose, 1, True, True)
    ),
    "asin": _inverse(math.asin),
    "acos": _inverse(math.acos),
    "atan": _inverse(math.atan),
    "atan2": _inverse(math.atan2),
}
CONSTANTS = {"pi": math.pi, "π": math.pi, "tau": math.tau}


def evaluate(text: str) -> Quantity:
    if len(text) > MAX_LENGTH:
        raise OrientvizError(f"a number may have at most {MAX_LENGTH} characters")
    source = _MODULE_PREFIX.sub("", text.lower().translate(TYPOGRAPHY))
    if "atan2" not in source:
        source = re.sub(r",(?=[0-9])", ".", source)
    tokens = _TOKEN.findall(source)
    if not tokens:
        raise OrientvizError("a number is missing")
    if {"nan", "inf", "infinity", "∞"} & set(tokens):
        raise OrientvizError(f"{quoted(text)} is not finite")
    try:
        result = _Parser(tokens).whole()
    except OrientvizError as error:
        detail = f": {error}" if len(tokens) > 1 else ""
        raise OrientvizError(f"{quoted(text)} is not a number{detail}") from None
    except ZeroDivisionError:
        raise OrientvizError(f"{quoted(text)} divides by zero") from None
    except OverflowError:
        raise OrientvizError(f"{quoted(text)} is not finite: it is too large") from None
    except ValueError:
        raise OrientvizError(f"{quoted(text)} has no real value") from None
    return result


def _finite(quantity: Quantity) -> Quantity:
    if not abs(quantity.value) + abs(quantity.loose) < 1e305:  # leaves room for a change of unit
        raise OverflowError
    return quantity


def _add(a: Quantity, b: Quantity) -> Quantity:
    a, b = (b, a) if b.power == 1 else (a, b)
    if a.power != 1:
        return Quantity(a.value + b.value, a.power)
    if b.power != 1:
        return replace(a, loose=a.loose + b.value)
    total = a.value + replace(b, loose=0.0).as_angle(a.degrees)
    return Quantity(total, 1, a.degrees, a.stated or b.stated, a.loose + b.loose)


def _multiply(a: Quantity, b: Quantity, divide: bool) -> Quantity:
    combine = operator.truediv if divide else operator.mul
    if b.power == 0:
        return replace(a, value=combine(a.value, b.value), loose=combine(a.loose, b.value))
    if a.power == 0 and not divide:
        return _multiply(b, a, False)
    return Quantity(combine(a.plain, b.plain), a.power + (-b.power if divide else b.power))


class _Parser:
    def __init__(self, tokens: list[str]) -> None:
        self._tokens = tokens[::-1]
        self._depth = 0

    def whole(self) -> Quantity:
        result = self._sum()
        if self._tokens:
            raise OrientvizError(f"{quoted(self._next)} is out of place")
        return result

    @property
    def _next(self) -> str:
        return self._tokens[-1] if self._tokens else ""

    def _take(self, *choices: str) -> str:
        return self._tokens.pop() if self._next in choices else ""

    def _sum(self) -> Quantity:
        result = self._product()
        while sign := self._take("+", "-"):
            term = _multiply(self._product(), Quantity(1.0 if sign == "+" else -1.0), False)
            result = _finite(_add(result, term))
        return result

    def _product(self) -> Quantity:
        result = self._signed()
        while True:
            if unit := self._take(*UNITS):
                if result.stated:
                    raise OrientvizError("it has two units")
                result = Quantity(result.value + result.loose, 1, UNITS[unit], stated=True)
            elif symbol := self._take("*", "/"):
                result = _finite(_multiply(result, self._signed(), symbol == "/"))
                if symbol == "/" and self._factor_follows():
                    raise OrientvizError("add brackets or * to show what is divided by")
            elif self._factor_follows():
                result = _finite(_multiply(result, self._signed(), False))
            else:
                return result

    def _factor_follows(self) -> bool:
        return self._next in CONSTANTS or self._next in FUNCTIONS or self._next == "√"

    def _signed(self) -> Quantity:
        self._depth += 1
        if self._depth > _MAX_DEPTH:
            raise OrientvizError("it is nested too deeply")
        if sign := self._take("+", "-"):
            result = _multiply(self._signed(), Quantity(1.0 if sign == "+" else -1.0), False)
        elif self._take("√"):
            result = FUNCTIONS["sqrt"](self._signed())
        else:
            result = _finite(self._atom())
            if self._take("^", "**"):
                result = _finite(Quantity(math.pow(result.plain, self._signed().plain)))
        self._depth -= 1
        return result

    def _atom(self) -> Quantity:
        if name := self._take(*CONSTANTS):
            return Quantity(CONSTANTS[name], 1)
        if name := self._take(*FUNCTIONS):
            return FUNCTIONS[name](*self._bracketed(2 if name == "atan2" else 1))
        if self._next == "(":
            return self._bracketed(1)[0]
        if not self._tokens:
            raise OrientvizError("it ends too early")
        token = self._tokens.pop()
        if not re.match(r"\.?[0-9]", token):
            raise OrientvizError(f"{quoted(token)} is unknown here")
        return Quantity(float(token))

    def _bracketed(self, count: int) -> list[Quantity]:
        arguments = []
        for opener in "(" + "," * (count - 1):
            self._expect(opener)
            arguments.append(self._sum())
        self._expect(")")
        return arguments

    def _expect(self, symbol: str) -> None:
        if not self._take(symbol):
            raise OrientvizError(f"'{symbol}' is missing")
