"""Reads literals as numbers and as moments, and tells from its name what a property counts or records."""

import math
import re
from datetime import UTC, datetime

from ...base.wording.short_names import local_name
from .values import NUMBER, words_of

_DAY = re.compile(r"\d{4}-\d\d-\d\d", re.ASCII)
_COUNTER_WORDS = re.compile(
    "count|counter|downloads?|views?|hits|visits|clicks|likes|followers|stars|votes|citations|sitelinks|revision"
)
_STAMP_WORDS = re.compile(
    "modified|modification|updated?|changed|edited|last|latest|timestamp|retrieved|accessed|fetched|crawled|harvested|"
    "indexed|ingested|imported|exported|generated|checked|seen|synced|refreshed"
)
_CODE_WORDS = re.compile("id|identifier|key|code|notation|zip|isbn|issn|gtin|phone|telephone|year")


def _untagged_text(value: str) -> str:
    """The characters of a literal that has no language, and nothing for any other value."""
    text, _, suffix = value[1:].rpartition('"')
    return text if value.startswith('"') and not suffix.startswith("@") else ""


def may_be_quantity(value: str) -> bool:
    """Whether a value starts as a number or a date does. It is a quick test, for the many that do not."""
    return value[0] == '"' and value[1] in "0123456789+-."


def number_of(value: str) -> float | None:
    """The number that a literal spells, whatever its datatype.

    >>> number_of('"1e3"'), number_of('"ten"'), number_of('"1"@en')
    (1000.0, None, None)
    """
    text = _untagged_text(value)
    if not NUMBER.fullmatch(text):
        return None
    number = float(text)
    return number if math.isfinite(number) else None


def moment_of(value: str) -> datetime | None:
    """The date or the time that a literal spells, in UTC if it has a zone.

    >>> str(moment_of('"2024-05-01T02:00:00+02:00"')), moment_of('"2024-13-01"')
    ('2024-05-01 00:00:00', None)
    """
    text = _untagged_text(value)
    if not _DAY.match(text):
        return None
    try:
        moment = datetime.fromisoformat(text if ":" in text[13:14] and text[10] in "T " else text[:10])
        return moment.astimezone(UTC).replace(tzinfo=None) if moment.tzinfo else moment
    except (ValueError, OverflowError):
        return None


def is_zero_date(moment: datetime) -> bool:
    """Whether a moment is what Unix, a spreadsheet or a database makes of zero, or of seconds read as milliseconds."""
    day = moment.date().isoformat()
    return day.startswith("1970-01") or day in ("1969-12-31", "1899-12-30", "1899-12-31", "1900-01-01", "0001-01-01")


def names_a_counter(iri: str) -> bool:
    """Whether a property is called like a count of events, as "viewCount" is."""
    return _has_word(iri, _COUNTER_WORDS)


def names_a_timestamp(iri: str) -> bool:
    """Whether a property is called like the time at which a record was last handled, as "dateModified" is."""
    return _has_word(iri, _STAMP_WORDS)


def names_a_code(iri: str) -> bool:
    """Whether a property is called like a number that measures nothing, as "postalCode" is."""
    return _has_word(iri, _CODE_WORDS)


def _has_word(iri: str, words: re.Pattern[str]) -> bool:
    return any(map(words.fullmatch, words_of(local_name(iri))))
