"""Text that is a table only after rewriting: labelled printouts, lists in cells, sections."""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import compress

from orientviz.errors import OrientvizError
from orientviz.tracks.readers.table.sheet import check_width
from orientviz.tracks.readers.table.text.decoding import Text
from orientviz.tracks.readers.table.text.layout import cells_of
from orientviz.tracks.source import Progress

MAX_REWRITTEN_BYTES = 200_000_000
_MOST_LABELS = 200
_NUMBER = r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?"
_DECIMAL = r"[-+]?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?"
_POINTED = r"[-+]?\d+\.\d+(?:[eE][-+]?\d+)?"
_VALUE = re.compile(rf"(?<![\w.^])(?<!\w\[)({_NUMBER}|(?<=[:= \t,])nan\b)")
# A terminal's or a logger's stamp at the start of a line, such as Arduino's "12:30:01.250 -> ".
_STAMP = re.compile(r"\[?((?:\d{4}-\d\d-\d\d[ T])?\d\d:\d\d:\d\d(?:[.,:]\d+)?)\]?(?: ->|[:>,])?\s*")
_LABELLED = re.compile(
    r"(?i)(?:[^\W\d]\d?[)\]'\"]?\s*[:=]"
    r"|(?<![:\w])(?:ypr|rpy|quat|euler|yaw|pitch|roll)[ \t,])[\s(\[]*[-+]?\d"
)
_UNIT = re.compile(
    r"\s*(°(?:/s)?|(?:deg(?:rees)?|rad|m)(?:/s(?:ec|\^?2)?)?\b|dps\b|m?g\b|ms\b)(?! ?[:=])"
)
_ADDRESS = re.compile(r"\b\w\w(?::\w\w){3,}")
_SECTION = re.compile(
    r"(?<=[\d,])\n,*\n(?=[A-Za-z][\w ]{0,30},*\n(?:.*\n){0,3}?[A-Za-z][^\d\n,]*,[^\d\n]*,)"
)
_INITIALS = {"ypr": "yaw,pitch,roll", "rpy": "roll,pitch,yaw", "hpr": "heading,pitch,roll"}
_THOUSANDS = re.compile(r'"(-?[1-9]\d{0,2}(?:,\d{3})+)"')
_GAP = r"(?:[,;] *| +)"
_LIST = re.compile(
    rf"\"?[(\[]+ *{_NUMBER}{_GAP}{_NUMBER}(?:\]*{_GAP}\[* *{_NUMBER}){{1,14}} *[)\]]+\"?"
    rf"|(?<=\t)((?:{_DECIMAL},){{3}}{_DECIMAL})(?=\t|$)"  # as OpenSim writes a quaternion
    rf'|"(?:{_POINTED}, ?){{3}}{_POINTED}"'
)


def rewritten(text: Text, lines: list[str], progress: Progress) -> Text | None:
    """As a plain table, or None if it is not of these kinds. `lines` are its first."""
    tail = [line[:2000] for line in lines[-60:] if _VALUE.search(line[:2000])]
    counts = [len(_VALUE.findall(line)) for line in tail]
    labelled = sum(compress(counts, map(_is_labelled, tail))) > sum(counts) / 2
    if labelled and not _has_header(lines, tail[-2:][0]):
        return _from_labels(_lines(text, progress))
    rows = [line for line, count in zip(tail, counts, strict=True) if count > 2]
    if sum(bool(_LIST.search(line)) for line in rows) > len(rows) / 2:
        return Text.of("".join(_without_lists(list(_lines(text, progress)))), text.title)
    if sum(bool(_STAMP.match(line)) and " -> " in line[:30] for line in tail) > len(tail) / 2:
        return Text.of("".join(_stamps_as_cells(list(_lines(text, progress)), tail[-1])))
    if _groups_thousands("\n".join(line[:2000] for line in lines)):
        whole = "\n".join(_lines(text, progress)) + "\n"
        return Text.of(_THOUSANDS.sub(lambda found: found[1].replace(",", ""), whole), text.title)
    return None


def _groups_thousands(sample: str) -> bool:
    """A spreadsheet's "70,300", where the other cells show that the decimal mark is a point."""
    if not _THOUSANDS.search(sample):
        return False
    rest = _THOUSANDS.sub("", sample)
    return bool(re.search(r",-?\d+\.\d+,", rest)) and not re.search(r'"-?\d+,\d+"', rest)


def sections(text: Text, progress: Progress) -> list[Text]:
    """Tables that stand one under another, each under a title, as Vicon exports them."""
    first = next((block for block, _ in text.blocks(4096) if block), b"")
    if not re.match(rb"[A-Za-z][\w ]{0,30},*\n", first) or text.size > MAX_REWRITTEN_BYTES:
        return [text]
    parts = _SECTION.split("\n".join(_lines(text, progress)) + "\n", maxsplit=20)
    return [Text.of(part + "\n", text.title) for part in parts] if len(parts) > 1 else [text]


def _lines(text: Text, progress: Progress) -> Iterator[str]:
    if text.size > MAX_REWRITTEN_BYTES:
        raise OrientvizError(
            f"text with labels, lists or sections is read up to {MAX_REWRITTEN_BYTES // 10**6} MB"
            ": split it, or save it as a plain table"
        )
    for block, share in text.blocks(1 << 20):
        progress(share)
        yield from block.decode(errors="replace").replace("\0", "").splitlines()


def _unstamped(line: str) -> tuple[str, str]:
    found = _STAMP.match(line)
    return (found[1], line[found.end() :]) if found else ("", line)


def _is_labelled(line: str) -> bool:
    """A label among the first values, unlike a remark at the end of a row."""
    line = _ADDRESS.sub("", _unstamped(line)[1])
    found = _LABELLED.search(line)
    return bool(found and len(_VALUE.findall(line[: found.start()])) < 3)


def _has_header(lines: list[str], row: str) -> bool:
    count = row.count(delimiter := _delimiter_of(row))
    headers = (line for line in lines[:20] if line.count(delimiter) == count > 2)
    return delimiter != " " and any(not _VALUE.search(line[:2000]) for line in headers)


def _from_labels(lines: Iterator[str]) -> Text:
    """A sample may take several lines. It ends where a label comes round again."""
    records: list[dict[str, str]] = [{}]
    counts: dict[str, int] = {}
    for line in lines:
        stamp, rest = _unstamped(line[:20_000])
        parts = _VALUE.split(rest)
        names = _names(tuple(parts[::2]))
        if not names or not _LABELLED.search(rest):
            continue
        if not records[-1].keys().isdisjoint(names):
            records.append({})
        records[-1].update(zip(names, parts[1::2], strict=True))
        if stamp:
            records[-1].setdefault("received time", stamp)
    for record in records:
        for name in record:
            counts[name] = counts.get(name, 0) + 1
    # What is printed only at the start, or was garbled on the wire, is no column.
    columns = [name for name, count in counts.items() if count > len(records) / 50 + 0.99]
    columns = columns[:_MOST_LABELS]
    rows = ([record.get(name, "") for name in columns] for record in records)
    return Text.of_rows([columns, *filter(any, rows)])


@lru_cache(maxsize=1024)
def _names(gaps: tuple[str, ...]) -> tuple[str, ...]:
    """One for each value of a line, from the text before, between and after them."""
    runs: list[tuple[str, list[str]]] = []  # each label, and the units of its values
    for at, gap in enumerate(gaps):
        if runs and (unit := _UNIT.match(gap)):
            runs[-1][1][-1], gap = f" ({unit[1]})", gap[unit.end() :]
        label = " ".join(re.sub(r"[:=|>#\"'{}]|[(\[]\s*$", " ", gap).split()).strip(",; )]")
        label = re.sub(r"^[\[\]]+\w*\]? ", "", label)  # what is left of a "[12.5][imu]" before it
        label += ")" * (label.count("(") > label.count(")")) + "]" * ("[" in label[-9:])
        if at == len(gaps) - 1:
            break
        if re.search(r"[^\W\d_]", label) or not runs:
            runs.append((label, [""]))
        else:
            runs[-1][1].append("")
    names: list[str] = []
    heading = ""
    for label, units in runs:
        # In "Accel X: 1 Y: 2 Z: 3" the first word goes for all three.
        if found := re.fullmatch(r"(?i)(.+?)[ ,]+([wxyz]|roll|pitch|yaw|heading)", label):
            heading = found[1]
        elif re.fullmatch(r"(?i)[wxyz]|roll|pitch|yaw|heading", label):
            label = f"{heading} {label}".strip()
        else:
            heading = ""
        for name, own in zip(_each_named(label, len(units)), units, strict=True):
            names.append(name + (own or units[-1]) + " again" * names.count(name))
    return tuple(names)


def _each_named(label: str, count: int) -> list[str]:
    if count == 1:
        return [label or "value"]
    for initials, spelled in _INITIALS.items():
        label = re.sub(rf"(?i)^{initials}$", spelled, label)
    if inner := re.fullmatch(r"(.*?) ?[(\[](.*[,/ ].*)[)\]]", label):
        heading, label = inner[1] + " ", inner[2]
    else:
        heading = ""
    parts = re.split(r"[,/ ]+", label)
    if len(parts) == count:
        return [heading + part for part in parts]
    return [f"{heading}{label}[{at}]" for at in range(count)]


def _delimiter_of(line: str) -> str:
    return next((each for each in "\t;," if each in line), " ")


def _without_lists(lines: list[str]) -> Iterator[str]:
    """A column q that holds "[0, 0, 0, 1]" becomes the columns q[0] to q[3]."""
    first = next((at for at, line in enumerate(lines) if _LIST.search(line)), 0)
    sized = _LIST.sub(lambda found: "\1" * len(re.findall(_NUMBER, found[0])), lines[first])
    delimiter = _delimiter_of(sized)
    sizes = [cell.count("\1") for cell in cells_of(sized, delimiter)]
    check_width(len(sizes) + sum(sizes))
    lists = (found[0] for found in _LIST.finditer(lines[first]))
    indices = [_indices(next(lists, ""), size) if size else [""] for size in sizes]
    for line in lines[:first]:
        if len(names := cells_of(line.lstrip("# "), delimiter)) == len(sizes):
            line = delimiter.join(
                f'"{name}{index}"'
                for name, own in zip(names, indices, strict=True)
                for index in own
            )
        yield line + "\n"
    for line in lines[first:]:
        yield _LIST.sub(lambda found: delimiter.join(re.findall(_NUMBER, found[0])), line) + "\n"


def _indices(written: str, size: int) -> list[str]:
    rows = len(re.findall(r"\[ *[-+.\d]", written))
    if rows > 1 and size % rows == 0:
        return [f"[{at // (size // rows)}][{at % (size // rows)}]" for at in range(size)]
    return [f"[{at}]" for at in range(size)]


def _stamps_as_cells(lines: list[str], example: str) -> Iterator[str]:
    delimiter = _delimiter_of(_unstamped(example)[1])
    for line in lines:
        stamp, rest = _unstamped(line)
        yield f"{stamp if _VALUE.match(rest) else 'received_time'}{delimiter}{rest}\n"
