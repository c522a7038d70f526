"""Reads values, which are terms as N-Triples spells them."""

import re
from collections.abc import Iterable
from datetime import datetime
from decimal import Decimal, InvalidOperation

from ...base.wording.short_names import PREFIXES, local_name
from ...loader.rdf.terms import iri_of, without_escapes

XSD = PREFIXES["xsd"]
STRING = XSD + "string"
TAGGED_STRING = PREFIXES["rdf"] + "langString"
FIRST = PREFIXES["rdf"] + "first"
REST = PREFIXES["rdf"] + "rest"
NIL = f"<{PREFIXES['rdf']}nil>"
_NUMERIC = re.compile(r"decimal|double|float|int|long|short|byte|\w*[iI]nteger|unsigned\w+")
NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,9})?", re.ASCII)
_MIN_PREFIX = 4  # characters, as a year has
_BOOLEANS = {"true": True, "1": True, "false": False, "0": False}


def kind_of(value: str) -> str:
    """One of "iri", "blank" and "triple", or a literal's datatype. A structure, spelled as Turtle, is "blank".

    >>> kind_of('"1"^^<http://www.w3.org/2001/XMLSchema#integer>'), kind_of("<http://example.org/>")
    ('http://www.w3.org/2001/XMLSchema#integer', 'iri')
    """
    if value.startswith("<"):
        return "triple" if value.startswith("<<") else "iri"
    if not value.startswith('"'):
        return "blank"
    suffix = value.rpartition('"')[2]
    if suffix.startswith("@"):
        return TAGGED_STRING
    return suffix[len("^^<") : -1] or STRING


def link_of(value: str | None) -> str | None:
    """The IRI that a value is, if it is one."""
    return iri_of(value) if value and value[0] == "<" and value[1] != "<" else None


def links_of(values: Iterable[str]) -> list[str]:
    """The IRIs among some values."""
    return list(filter(None, map(link_of, values)))


def is_text(value: str) -> bool:
    """Whether a value is a string, with or without a language."""
    return value.startswith('"') and not value.endswith(">")


def text_of(value: str) -> str:
    """A literal's characters, or an IRI without its brackets."""
    between = value[1:].rpartition('"')[0] if value.startswith('"') else value[1:-1]
    return without_escapes(between)


def meaning_of(value: str) -> object:
    """What a literal denotes: a number, a truth value or a moment. Any other value stands for its text."""
    text = text_of(value)
    datatype = kind_of(value)
    name = datatype.removeprefix(XSD) if datatype.startswith(XSD) else ""
    try:
        if _NUMERIC.fullmatch(name) and NUMBER.fullmatch(text.strip()):
            return Decimal(text)
        if name == "dateTime" and "T" in text and not re.search(r"\.\d{7}", text):  # Python keeps six decimals
            return datetime.fromisoformat(text)
    except (InvalidOperation, ValueError):
        return text
    return _BOOLEANS.get(text, text) if name == "boolean" else text


def is_respelling(old: str, new: str) -> bool:
    """Whether two literals of one datatype say the same in other characters, as "01" and "1" do."""
    old_text, _, datatype = old.rpartition('"')
    if not (old.startswith('"') and datatype.startswith("^^") and new.startswith('"') and new.endswith(datatype)):
        return False
    old_digits, new_digits = old_text[1:], new[1 : -len(datatype) - 1]
    if old_digits.isdigit() and new_digits.isdigit() and old_digits.lstrip("0") != new_digits.lstrip("0"):
        return False  # by far the commonest case, which needs no parsing
    return meaning_of(old) == meaning_of(new)


def is_carried_over(old: set[str], new: set[str]) -> bool:
    """Whether some new value is an old one, perhaps in another form: a year as a date, or a name as an IRI."""
    if not old.isdisjoint(new):
        return True
    old_meanings, new_meanings = ({_gist_of(value) for value in values} for values in (old, new))
    if len(old) == len(new) == 1:
        shorter, longer = sorted(map(str, [*old_meanings, *new_meanings]), key=len)
        if len(shorter) >= _MIN_PREFIX and longer.startswith(shorter):
            return True
    return not old_meanings.isdisjoint(new_meanings)


def _gist_of(value: str) -> object:
    """What is left of a value without its namespace, datatype, language and case. All structures are the same."""
    kind = kind_of(value)
    if kind == "blank":
        return None
    text = text_of(value).strip()
    if NUMBER.fullmatch(text):
        return Decimal(text)
    return (local_name(text) if kind == "iri" or text.startswith("http") else text).casefold()


def words_of(text: str) -> list[str]:
    """The words of a text or a name, in lower case. A capital within a name starts a word."""
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).lower())
