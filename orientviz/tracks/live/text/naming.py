"""Names for the numbers of a line, from the words between them, as a table's header would be."""

import re
from collections.abc import Sequence
from itertools import pairwise

from orientviz.tracks.readers.table.columns.names import ANGLES, name_words, parsed

_UNITS = (
    r"(?:°|º|deg(?:ree)?s?|rad(?:ian)?s?)(?: ?/ ?s(?:ec(?:ond)?)?)?|m?dps|rps"
    r"|m/s(?:ec)?(?:\^2|2|²|/s|\*\*2)?|mg|[uµμ]T|m?gauss|[muµμn]s|sec|hz|hpa|deg ?C|°C"
)
# After a number. One letter is a unit only where it cannot be the label of the next number.
_UNIT_AFTER = re.compile(
    rf"(?i)[\s)\]]*[(\[]?((?:{_UNITS})(?![\w/°])(?!\s*[:=])|[gs](?=[)\]]|\s*[,;|]|\s+\w|\s*$(?<!\s)))"
    r"[)\]]?"
)
_UNIT_WITHIN = re.compile(rf"(?i)(?:[(\[]|\bin |\s)\s*({_UNITS}|(?<=[(\[])g)(?![\w/])\s*[)\]]?")
_WORD_VALUE = re.compile(
    r"""(\w+)["']?\s*[:=]\s*(?:["']([^"']*)["']|([A-Za-z_]+))(?=\s*[,;|]\s*\S.*[:=]|\s+\w+=)"""
)
_TELLS_THE_SENDER = {"type", "name", "id", "sensor", "device", "topic", "source", "kind", "event"}
_PUNCTUATION = re.compile(r"""["'{}<>:=;,|\s]+|[(\[\s]+$|^[\s)\]]+""")
_CLOSES = re.compile(r"[)\]}](?![\s,;]*[(\[])")
_FIELD_ENDS = re.compile(r"[,;\t|]")
_ANGLE_LETTERS = {"y": "yaw", "h": "heading", "p": "pitch", "r": "roll"}
_LETTER_SETS = (list("pry"), list("hpr"))
_SENSORS = {"a": "accel", "g": "gyro", "m": "mag"}
_SENSOR = re.compile(r"(?i)[agm]|acc\w*|gyr\w*|mag\w*")
_PART = re.compile(r"(?i)[wxyzijkr]|real|yaw|pitch|roll|heading")
_TIME = re.compile(r"(?i)\b(t|ts|time\w*|millis|micros|[mu]s|seq|count\w*)$")
_ESP_LOG = re.compile(r"[IWEDV] \(")  # ESP-IDF starts each line with its level and milliseconds


def names_of(gaps: Sequence[str]) -> tuple[str, ...]:
    """`gaps` are the texts before each number, and after the last. A bare number's name is ""."""
    units, rests = [], [gaps[0]]
    for gap in gaps[1:]:
        found = _UNIT_AFTER.match(gap)
        units.append(found[1] if found else "")
        rests.append(gap[found.end() :] if found else gap)
    labels = [_label(each) for each in rests]
    if labels[-1] and not labels[0] and all(_PART.fullmatch(each) for each in labels[1:]):
        labels = labels[1:]  # each stands after its number
    labels = _spelled_out(labels[: len(units)])
    if _ESP_LOG.fullmatch(gaps[0]):
        labels[0], units[0] = "time", "ms"
    starts = [at for at, each in enumerate(labels) if each or not at or _CLOSES.search(gaps[at])]
    names: list[str] = []
    stem, vectors = "", []
    for start, stop in pairwise([*starts, len(labels)]):
        label = labels[start]
        continues = bool(stem and _PART.fullmatch(label) and not _CLOSES.search(rests[start]))
        if continues and f"{stem} {label}" not in names and _are_alike(label, names[-1]):
            label = f"{stem} {label}"
        else:
            before, _, last = _without_unit(label)[0].rpartition(" ")
            unit = _without_unit(label)[1]
            stem = f"{before} ({unit})".removesuffix(" ()").strip() if _PART.fullmatch(last) else ""
        names += _listed(label, stop - start)
        vectors += [parsed(each).stem if each else () for each in names[start:]]
    return tuple(_with_units(names, units, vectors))


def is_part(name: str) -> bool:
    """Whether it says no more than which component a number is."""
    return bool(_PART.fullmatch(_without_unit(name)[0]))


def header_names(text: str, count: int) -> list[str] | None:
    """The names that a line of words gives to `count` numbers, if it is a header for them."""
    text = text.strip(" \t#/,;.").rpartition(": ")[2]
    for separator in (r"\s*[,;\t|]\s*", r"\s{2,}", r"\s+(?![(\[])"):
        names = [each.strip("\"': ") for each in re.split(separator, text)]
        if len(names) == count:
            if names[0].count(" ") > 1 and not any(" " in each for each in names[1:]):
                names[0] = names[0].split()[-1]  # as in "Output in form roll, pitch, yaw"
            names = _spelled_out(names)
            if sum(bool(parsed(each).component) for each in names) >= min(count, 3):
                return names
    # With more fields than numbers, nothing shows which name is over which.
    return None if len(_FIELD_ENDS.split(text)) > count else _components(_label(text), count)


def names_over(header: str, line: str, number: re.Pattern[str]) -> list[str] | None:
    """Those of a header that stand over the line's numbers, where other fields are words."""
    fields = [each.strip("\"' ") for each in _FIELD_ENDS.split(line)]
    numeric = [at for at, each in enumerate(fields) if number.search(each)]
    if len(numeric) == len(fields) or not all(number.fullmatch(fields[at]) for at in numeric):
        return None
    names = header_names(header, len(fields))
    return names and [names[at] for at in numeric]


def _label(gap: str) -> str:
    def kept(found: re.Match[str]) -> str:
        return (found[2] or found[3] or "") * (found[1].lower() in _TELLS_THE_SENDER)

    words = _PUNCTUATION.sub(" ", _WORD_VALUE.sub(kept, gap.replace("->", " ")))
    words = " ".join(words.lstrip(" )]").rstrip(" ([").split())
    return "" if words in ("/", "-") else words.lstrip("([ ") if words.count("]") == 0 else words


def _are_alike(label: str, name: str) -> bool:
    """The roll that follows "accel z" is not the accelerometer's."""
    return (parsed(label).component in ANGLES) == (parsed(name).component in ANGLES)


def _without_unit(label: str) -> tuple[str, str]:
    found = _UNIT_WITHIN.search(label)
    rest = " ".join(_UNIT_WITHIN.sub(" ", label).split())
    return (rest, found[1]) if found and rest else (label, "")


def _spelled_out(labels: list[str]) -> list[str]:
    """Y, P and R side by side are angles."""
    labels = list(labels)
    for at in range(len(labels) - 2):
        before, _, first = labels[at].rpartition(" ")
        letters = [each.lower() for each in (first, *labels[at + 1 : at + 3])]
        if sorted(letters) in _LETTER_SETS:
            labels[at : at + 3] = (_ANGLE_LETTERS[each] for each in letters)
            labels[at] = f"{before} {labels[at]}".strip()
    return labels


def _listed(label: str, count: int) -> list[str]:
    """For the numbers that follow one label."""
    if count == 1 or not label:
        return [label] * count
    if names := _components(label, count):
        return names
    bare, unit = _without_unit(label)
    if _TIME.search(bare) or (is_part(label) and count > 4):
        return [label] + [""] * (count - 1)
    if {*ANGLES, "heading"} & set(name_words(bare)):  # with more numbers than it names
        bare = "numbers"
    return [f"{bare} {at + 1} ({unit})".removesuffix(" ()") for at in range(count)]


def _components(label: str, count: int) -> list[str] | None:
    """Where the label lists them: "yaw, pitch, roll", "ypr", "q (w x y z)" or "a/g"."""
    label, unit = _without_unit(label)
    words = re.findall(r"[^\W_]+", re.sub(r"(?i)(yaw|pitch|roll|heading)", r" \1 ", label))
    for at, word in enumerate(words):
        if sorted(word.lower()) in (*_LETTER_SETS, list("xyz"), list("wxyz")):
            words = [*words[:at], *words[at + 1 :], *word]
            break
    stem, parts = words[:-count], _spelled_out(words[-count:])
    if len(parts) < count or not all(parsed(each).component or is_part(each) for each in parts):
        stem, sensors = [], words[-(count // 3) :]
        if count < 6 or 3 * len(sensors) != count or not all(map(_SENSOR.fullmatch, sensors)):
            return None
        parts = [f"{_SENSORS[each[0].lower()]} {axis}" for each in sensors for axis in "xyz"]
    return [" ".join([*stem, each, f"({unit})"]).removesuffix(" ()") for each in parts]


def _with_units(names: list[str], units: list[str], vectors: list[tuple[str, ...]]) -> list[str]:
    """A unit after the last of a vector's numbers is that of them all."""
    for at in reversed(range(len(names) - 1)):
        together = parsed(names[at]).component and parsed(names[at + 1]).component
        if not units[at] and together and vectors[at] == vectors[at + 1]:
            units[at] = units[at + 1]
    return [
        f"{name} ({unit})".strip() if unit else name
        for name, unit in zip(names, units, strict=True)
    ]
