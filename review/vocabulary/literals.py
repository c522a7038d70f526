"""Recognises literals that are not of their datatype, and text that was damaged on its way."""

import calendar
import re
from enum import Enum

from .values import XSD, is_text, kind_of, text_of

_YEAR = r"(?P<year>-?\d{4,30})"
_MONTH = r"(?P<month>0[1-9]|1[0-2])"
_DATE = rf"{_YEAR}-{_MONTH}-(?P<day>0[1-9]|[12]\d|3[01])"
_TIME = r"(([01]\d|2[0-3]):[0-5]\d:[0-5]\d(\.\d+)?|24:00:00(\.0+)?)"
_ZONE = r"(Z|[+-](0\d|1[0-4]):[0-5]\d)"
_DECIMAL = r"[+-]?(\d+(\.\d*)?|\.\d+)"
# The lexical spaces of XML Schema 1.1, part 2. The bounds of the integer types are left out, but for their signs.
_LEXICAL_SPACES = {
    "integer long int short byte": r"[+-]?\d+",
    "nonNegativeInteger unsignedLong unsignedInt unsignedShort unsignedByte": r"\+?\d+|-0+",
    "positiveInteger": r"\+?0*+\d+",
    "decimal": _DECIMAL,
    "double float": rf"{_DECIMAL}([eE][+-]?\d+)?|[+-]?INF|NaN",
    "boolean": "true|false|1|0",
    "date": f"{_DATE}{_ZONE}?",
    "dateTime": f"{_DATE}T{_TIME}{_ZONE}?",
    "dateTimeStamp": f"{_DATE}T{_TIME}{_ZONE}",
    "time": f"{_TIME}{_ZONE}?",
    "gYear": f"{_YEAR}{_ZONE}?",
    "gYearMonth": f"{_YEAR}-{_MONTH}{_ZONE}?",
    "duration": r"-?P(?=.)(\d+Y)?(\d+M)?(\d+D)?(T(?=.)(\d+H)?(\d+M)?(\d+(\.\d+)?S)?)?",
}
_PATTERNS = {XSD + name: pattern for names, pattern in _LEXICAL_SPACES.items() for name in names.split()}
_PLACEHOLDERS = frozenset(("", "none", "null", "nan", "n/a", "#n/a", "undefined", "[object object]", "\\n"))
_REPLACEMENT = "\N{REPLACEMENT CHARACTER}"
# UTF-8 that was read as another encoding has several such characters in a row, or one that precedes a space.
_MAY_BE_MISREAD = re.compile("[^\x00-\x7f]{2}|[\xc2\xc3] ")
_COLUMN_WIDTHS = frozenset((50, 63, 64, 80, 100, 127, 128, 200, 250, 254, 255, 256, 500, 512, 1000, 1024, 2000, 4000))


class Damage(Enum):
    """What happened to a text."""

    ENCODING = "read in the wrong encoding"
    CUT = "cut at a fixed length"
    PLACEHOLDER = "left empty, or given a placeholder such as null"


def is_ill_formed(value: str) -> bool:
    """Whether a literal's characters spell no value of its datatype.

    >>> [is_ill_formed(f'"{text}"^^<{XSD}date>') for text in ("2024-02-29", "2023-02-29", "2024-02-29T10:00:00")]
    [False, True, True]
    """
    pattern = _PATTERNS.get(kind_of(value)) if value.endswith(">") else None
    if pattern is None:
        return False
    match = re.fullmatch(pattern, text_of(value).strip(), re.ASCII)
    if match is None or "day" not in match.groupdict():
        return match is None
    like_its_year = 2000 + int(match["year"]) % 400
    return int(match["day"]) > calendar.monthrange(like_its_year, int(match["month"]))[1]


def is_placeholder(value: str) -> bool:
    """Whether a value is an empty literal, or one that a program writes for nothing."""
    return value.startswith('"') and text_of(value).strip().lower() in _PLACEHOLDERS


def has_column_width(value: str) -> bool:
    """Whether a value is a text that is just as long as columns of databases often are."""
    return is_text(value) and len(value) >= min(_COLUMN_WIDTHS) and len(text_of(value)) in _COLUMN_WIDTHS


def damage_of(old: str | None, new: str) -> Damage | None:
    """How a literal is damaged, unless the one that it replaces was so too."""
    text = text_of(new)
    before = text_of(old) if old and old.startswith('"') else None
    if _is_misread(text) and not (before and _is_misread(before)):
        return Damage.ENCODING
    if before is None or before == text:
        return None
    if "?" in text and text.isascii() and not before.isascii() and _as_ascii(before) == _as_ascii(text):
        return Damage.ENCODING
    if text.strip().lower() in _PLACEHOLDERS and before.strip().lower() not in _PLACEHOLDERS:
        return Damage.PLACEHOLDER
    is_cut = before.startswith(text.removesuffix("...")) and len(before) > len(text) and not re.search(r"[^.]\.$", text)
    return Damage.CUT if is_cut and len(text) in _COLUMN_WIDTHS else None


def _as_ascii(text: str) -> str:
    """A text with one question mark for each run of characters that ASCII lacks."""
    return re.sub(r"\?+", "?", text.encode("ascii", errors="replace").decode())


def _is_misread(text: str) -> bool:
    if text.isascii() or not _MAY_BE_MISREAD.search(text):
        return _REPLACEMENT in text
    import ftfy  # slow to import, and most text is plainly sound

    return _REPLACEMENT in text or ftfy.fix_encoding(text) != text
