"""Every number of every message as a channel, with the unit that the log or a table gives it."""

from collections.abc import Callable, Iterator
from functools import partial

from orientviz.tracks.readers.dataflash.records import DIVISORS, TEXT_LETTERS, Records, instances_in
from orientviz.tracks.readers.dataflash.units import INSTANCE, Unit, Units
from orientviz.tracks.recording.contents import Contents, Samples
from orientviz.tracks.track import Stamps

_NO_MEASUREMENTS = {"FMT", "FMTU", "UNIT", "MULT", "PARM", "FILE", "TIME"}
_INSTANCE_NAMES = ("I", "C", "Instance")
_ARRAY_LETTER, _MODE_LETTER = "a", "M"


def offer(
    contents: Contents,
    records: Records,
    units: Units,
    stamps: Callable[[str], Stamps],
    time_column: Callable[[str], str],
) -> None:
    def load(name: str, column: str, unit: Unit, instance: str, number: int) -> Samples:
        columns = records.table(name, (column, instance)).columns
        rows = columns[instance] == number if instance else slice(None)
        return stamps(name)[rows], columns[column][rows].astype(float) * unit.factor()

    for name in sorted(records.kinds.keys() - _NO_MEASUREMENTS):
        fields = {
            column: _unscaled(units.of(name, column), letter)
            for column, letter in _numeric(records, name)
            if column != time_column(name)
        }
        instance = _instance_column(records, name, fields)
        fields.pop(instance, None)
        for number in _instances(records, name, instance):
            for column, unit in fields.items():
                contents.offer(
                    f"{name}{f'/{number}' if number else ''}.{column}",
                    unit.symbol,
                    partial(load, name, column, unit, instance, number),
                )


def _numeric(records: Records, name: str) -> Iterator[tuple[str, str]]:
    for column, letter in records.kinds[name].format.letter_of.items():
        if letter == _MODE_LETTER:  # text logs spell it out
            if records.numbers(name, column) is not None:
                yield column, letter
        elif letter not in TEXT_LETTERS + _ARRAY_LETTER:
            yield column, letter


def _unscaled(unit: Unit, letter: str) -> Unit:
    """A multiplier applies to the stored integer, which decoding has already scaled."""
    return Unit(unit.symbol) if letter in DIVISORS else unit


def _instance_column(records: Records, name: str, fields: dict[str, Unit]) -> str:
    """Without a mark, its name is not enough: the I of a PID is its integral."""
    letters, first = records.kinds[name].format.letter_of, next(iter(fields), "")
    by_name = first if first in _INSTANCE_NAMES and letters[first] in "bB" else ""
    return next((column for column, unit in fields.items() if unit.symbol == INSTANCE), by_name)


def _instances(records: Records, name: str, column: str) -> list[int]:
    return instances_in(records.table(name, (column,)).columns[column]) if column else [0]
