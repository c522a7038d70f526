"""One spelling for each whole term: N-Triples with no more escapes than it needs, and nothing else normalised.

No spelled term has a tab or a line break in it. This is the slow twin of scan/statements/kernel.py.
"""

import re
from collections.abc import Callable, Mapping
from functools import lru_cache

from .ntriples import (
    BLANK,
    BOM,
    IRI,
    LITERAL,
    escaped,
    escaped_character,
    match_statement,
    plain_label,
    stored_iri,
    unescaped_string,
    unicode_escape,
)

Statement = tuple[str, str, str, str]  # subject, predicate, object and graph; the graph is empty for the default one

_NOT_IN_IRI = re.compile(r'[ "{}|^`]')
_NOT_IN_STRING = re.compile(r'[\x00-\x1f"\\\x7f\ud800-\udfff]')
_SHORT_ESCAPES = {"\t": r"\t", "\b": r"\b", "\n": r"\n", "\r": r"\r", "\f": r"\f", '"': r"\"", "\\": r"\\"}
_SINGLE_ESCAPE = re.compile(r"\\u[0-9A-F]{4}|\\.")

# A token is a bracket of a triple term, an IRI, a blank node or a literal.
_TOKEN_PATTERN = rf"[ \t]*+(?:(<<\(|\)>>)|{IRI}|{BLANK}|{LITERAL})"
_TOKEN = re.compile(_TOKEN_PATTERN.encode(), re.DOTALL)
# In a triple term, a closing bracket ends a label or a language tag, as a comma or a semicolon does anywhere.
_TOKEN_IN_TRIPLE_TERM = re.compile(_TOKEN_PATTERN.replace(",;", ",;)").encode(), re.DOTALL)
_LITERAL_OR_NODE = re.compile(r'"(?:[^"\\]++|\\.)*+"\S*+|(?P<node><[^<>]*+>|_:\S++)')


def statement(line: bytes, base: str | None, scope: str | None = None) -> Statement | None:
    """The spelled terms of a line of N-Triples or N-Quads, or None for a comment or a blank line.

    Any other line raises NotAStatement. With `scope`, a label is made plain, and `scope` takes the place of its "_:".

    >>> statement(b'_:b <p> "A"@en .', "https://example.org/", "_:file1.")
    ('_:file1.b', '<https://example.org/p>', '"A"@en', '')
    """
    line = line.removeprefix(BOM)
    start = match_statement(line)
    if start is None:
        return None
    iri, label, predicate_iri = start.groups()
    subject = _spelled_iri(iri, base) if label is None else _spelled_blank_node(label, scope)
    predicate = _spelled_iri(predicate_iri, base)
    terms = _spelled_terms(line, start.end(), base, scope)
    return subject, predicate, terms[0], "".join(terms[1:])


def _spelled_terms(line: bytes, position: int, base: str | None, scope: str | None) -> list[str]:
    """The terms from `position` to the full stop. The tokens of a triple term are joined into one."""
    terms: list[str] = []
    depth = 0
    while token := (_TOKEN_IN_TRIPLE_TERM if depth else _TOKEN).match(line, position):
        bracket, iri, label, text, language, datatype = token.groups()
        if bracket:
            spelled = bracket.decode()
        elif iri is not None:
            spelled = _spelled_iri(iri, base)
        elif label is not None:
            spelled = _spelled_blank_node(label, scope)
        else:
            spelled = string_term(unescaped_string(text))
            if language is not None:
                spelled += "@" + language.decode(errors="replace")
            if datatype is not None:
                spelled += "^^" + _spelled_iri(datatype, base)
        if depth:
            terms[-1] += " " + spelled
        else:
            terms.append(spelled)
        if bracket:
            depth += 1 if bracket == b"<<(" else -1
        position = token.end()
    return terms


@lru_cache(maxsize=4096)
def _spelled_iri(raw: bytes, base: str | None) -> str:
    return iri_term(stored_iri(raw, base).decode())


def _spelled_blank_node(label: bytes, scope: str | None) -> str:
    if scope is None:
        return "_:" + label.decode(errors="replace")
    return scope + plain_label(label).decode()


def iri_term(stored: str) -> str:
    """The term, in angle brackets, for an IRI as `ntriples.escaped` spells it."""
    return "<" + _NOT_IN_IRI.sub(unicode_escape, stored) + ">"


def iri_of(term: str) -> str:
    """The IRI of a term in angle brackets, as `ntriples.escaped` spells it."""
    return escaped(without_escapes(term[1:-1])) if "\\" in term else term[1:-1]


def string_term(text: str) -> str:
    """The term, in quotes, for a literal with this lexical form and no language or datatype."""
    return '"' + _NOT_IN_STRING.sub(_string_escape, text) + '"'


def _string_escape(match: re.Match[str]) -> str:
    return _SHORT_ESCAPES.get(match[0]) or unicode_escape(match)


def language_of(value: str) -> str | None:
    """A literal's language tag, if it has one."""
    suffix = value.rpartition('"')[2]
    return suffix[1:] if value.startswith('"') and suffix.startswith("@") else None


def string_value(term: str) -> str:
    """The lexical form of a spelled literal."""
    between_quotes = term[1:].rpartition('"')[0]
    return unescaped_string(between_quotes.encode())


def without_escapes(spelled: str) -> str:
    """The characters that were spelled as this text between a term's quotes or angle brackets.

    Unlike `string_value`, it never joins two surrogates, of which the second may stand for a byte that is not UTF-8.
    """
    if "\\" not in spelled:
        return spelled
    return _SINGLE_ESCAPE.sub(escaped_character, spelled)


def with_nodes(text: str, change: Callable[[str], str]) -> str:
    """Spelled terms with each IRI and blank node changed, inside triple terms too. Datatypes stay."""
    return _LITERAL_OR_NODE.sub(lambda match: change(match[0]) if match["node"] else match[0], text)


def rewritten(iri: str, rules: Mapping[str, str]) -> str:
    """The IRI with the longest prefix that `rules` has replaced, once."""
    longest = max((prefix for prefix in rules if iri.startswith(prefix)), key=len, default=None)
    return iri if longest is None else rules[longest] + iri[len(longest) :]
