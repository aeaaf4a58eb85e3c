"""Numbers and dates as spreadsheets and people write them in a cell."""

import math
import re
import unicodedata

_PLAIN = re.compile(r"[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?|[+-]?inf(?:inity)?", re.IGNORECASE)
_USUAL = re.compile(r"-?[0-9]{1,99}(?:\.[0-9]{0,99})?").fullmatch  # tried first, for speed
# A lone point or comma is always the decimal mark. Grouping needs a second mark, or spaces.
_GROUPED = re.compile(r"[+-]?\d{1,3}([ .,'])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_NEGATIVE = re.compile(r"\(([\d.,' ]+)\)|([\d.,' ]+)-")
_LETTER_FIRST = re.compile(r"[A-HJ-Za-hj-z]")  # "inf" is a number
_LONGEST = 400
BLANKS = (
    "", "nan", "NaN", "NAN", "-nan", "NA", "N/A", "n/a", "#N/A", "null", "NULL", "None", "-", "--",
)  # fmt: skip
FLAGS = {"false": 0.0, "true": 1.0}
MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
DATE = re.compile(r"(\d{1,4})[-/. ](\d{1,2}|[a-z]{3})[-/. ](\d{1,4})", re.IGNORECASE | re.ASCII)
DATE_TIME = re.compile(
    rf"(?:{DATE.pattern}[ T_,-]+)?(?:(\d{{1,3}}):)?(\d{{1,2}}):(\d{{1,2}})"
    r"(?:([.,:])(\d{1,9})\d*)? ?([AP]M)? ?(?:Z|UTC|GMT|([+-]\d\d):?(\d\d)?)?",
    re.IGNORECASE | re.ASCII,
)
TIME_SUFFIX = re.compile(r"(?<=\d) ?(s|ms|us|ns)$")


def plain(cell: str) -> str | None:
    """As Python reads it, or None if it is no number."""
    if not 0 < len(cell) < _LONGEST or _LETTER_FIRST.match(cell):
        return None
    if _PLAIN.fullmatch(cell) and cell.isascii():
        return cell
    text = unicodedata.normalize("NFKC", cell).replace("−", "-").rstrip("° ")
    text = TIME_SUFFIX.sub("", text)
    if found := _NEGATIVE.fullmatch(text):
        text = "-" + (found[1] or found[2])
    found = _GROUPED.fullmatch(text)
    if found and (found[1] in " '" or text.count(".") + text.count(",") > 1):
        text = text.replace(found[1], "")
    text = text.replace(",", ".")
    return text if _PLAIN.fullmatch(text) else None


def is_number(cell: str) -> bool:
    return bool(_USUAL(cell)) or plain(cell) is not None


def number(cell: str) -> float:
    return float(plain(cell) or math.nan)
