"""The value of a Wikibase statement as the term that Wikibase's RDF has for it."""

import calendar
import re
from datetime import date
from functools import lru_cache
from json.encoder import encode_basestring as quoted
from urllib.parse import quote, quote_plus

import msgspec

from ....base.wording.short_names import PREFIXES
from .spelling import iri_term

ENTITY = "http://www.wikidata.org/entity/"
_MEDIA_ENTITY = "https://commons.wikimedia.org/entity/"
_EARTH = ENTITY + "Q2"
_JULIAN_CALENDAR = ENTITY + "Q1985786"
_COMMONS_FILE = "http://commons.wikimedia.org/wiki/Special:FilePath/"
_COMMONS_DATA = "http://commons.wikimedia.org/data/main/"
_MATHML = "http://www.w3.org/1998/Math/MathML"
_WKT = "http://www.opengis.net/ont/geosparql#wktLiteral"
_XSD = PREFIXES["xsd"]
_ID_LETTERS = {"item": "Q", "property": "P", "lexeme": "L"}  # for old dumps, which give only an id's number
_TIME = re.compile(r"([+-]?\d+)-(\d\d)-(\d\d)(T[\d:]+Z)")
_YEAR_PRECISION = 9
_DAY_PRECISION = 11
_DAYS_IN_400_YEARS = 146_097


class _Value(msgspec.Struct, gc=False, rename="kebab"):
    """The fields of every type of value that is no string."""

    id: str | None = None
    entity_type: str = "item"
    numeric_id: int | None = None
    text: str | None = None
    language: str = "und"
    amount: str | None = None
    time: str | None = None
    precision: float | None = None
    calendarmodel: str | None = None
    latitude: float | int | None = None
    longitude: float | int | None = None
    globe: str | None = None


class _DataValue(msgspec.Struct, gc=False):
    value: str | _Value


class Snak(msgspec.Struct, gc=False):
    """What a statement says. Its `snaktype` is "value", "somevalue" or "novalue"."""

    snaktype: str
    datatype: str | None = None
    datavalue: _DataValue | None = None


def value_term(snak: Snak) -> str:
    """The term for a snak that has a value. It raises ValueError for a value of no known type."""
    if snak.datavalue is None:
        raise ValueError("a statement lacks its value")
    value = snak.datavalue.value
    if isinstance(value, str):
        return _string_term(value, snak.datatype)
    if value.id is not None:
        return entity_term(value.id)
    if value.numeric_id is not None and value.entity_type in _ID_LETTERS:
        return f"<{ENTITY}{_ID_LETTERS[value.entity_type]}{value.numeric_id}>"
    if value.text is not None:
        return f"{quoted(value.text)}@{checked_name(value.language)}"
    if value.amount is not None:
        return f"{quoted(value.amount)}^^<{_XSD}decimal>"
    if value.time is not None:
        precision = _DAY_PRECISION if value.precision is None else value.precision
        return _time_term(value.time, precision, value.calendarmodel == _JULIAN_CALENDAR)
    if value.latitude is not None and value.longitude is not None:
        globe = "" if value.globe in (None, _EARTH) else f"<{value.globe}> "
        return f"{quoted(f'{globe}Point({value.longitude} {value.latitude})')}^^<{_WKT}>"
    raise ValueError(f"a value of the type {snak.datatype} has no known form")


def entity_term(entity_id: str) -> str:
    """The IRI of an entity. Those of media files belong to Wikimedia Commons."""
    namespace = _MEDIA_ENTITY if entity_id.startswith("M") else ENTITY
    return f"<{namespace}{entity_id if entity_id.isalnum() else checked_name(entity_id)}>"


@lru_cache(maxsize=1 << 14)
def checked_name(name: str) -> str:
    """An id or a language code, which is written without escapes. It raises ValueError unless that is safe."""
    if not re.fullmatch(r"[A-Za-z0-9_-]+", name):
        raise ValueError(f"{name!r} is no id or language code")
    return name


def _string_term(text: str, datatype: str | None) -> str:
    if datatype == "url":
        return iri_term(text)
    if datatype == "commonsMedia":
        return f"<{_COMMONS_FILE}{quote(text, safe='')}>"
    if datatype in ("geo-shape", "tabular-data"):
        return f"<{_COMMONS_DATA}{quote_plus(text, safe=':/;@$!*(),')}>"
    if datatype == "math":
        return f"{quoted(text)}^^<{_MATHML}>"
    return quoted(text)


def _time_term(time: str, precision: float, is_julian: bool) -> str:
    """An xsd:dateTime: Gregorian, with 1 for a month or day below the precision, and with 1 BCE as the year 0."""
    match = _TIME.fullmatch(time)
    if match is None:
        return quoted(time)
    year, month, day = map(int, match.groups()[:3])
    month = min(max(month, 1), 12) if precision > _YEAR_PRECISION else 1
    day = max(day, 1) if precision >= _DAY_PRECISION else 1
    if year < 0 and precision >= _YEAR_PRECISION:
        year += 1
    if is_julian and precision >= _DAY_PRECISION:
        year, month, day = _gregorian(year, month, day)
    day = min(day, calendar.monthrange(2000 + year % 400, month)[1])
    return f'"{"-" * (year < 0)}{abs(year):04}-{month:02}-{day:02}{match[4]}"^^<{_XSD}dateTime>'


def _gregorian(year: int, month: int, day: int) -> tuple[int, int, int]:
    """The Gregorian date of a Julian one. That calendar repeats every 400 years, so `date` serves for any year."""
    years_from_march, months_from_march = divmod(year * 12 + month - 3, 12)
    ordinal = 365 * years_from_march + years_from_march // 4 + (153 * months_from_march + 2) // 5 + day - 308
    cycles, days = divmod(ordinal - 1, _DAYS_IN_400_YEARS)
    found = date.fromordinal(days + 1)
    return found.year + 400 * cycles, found.month, found.day
