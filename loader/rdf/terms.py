"""One spelling for each whole term: N-Triples with no more escapes than it needs, and nothing else normalised.

No spelled term has a tab or a line break in it. This is the careful twin of term_kernel.py.
"""

import re
from collections.abc import Callable

from .ntriples import BLANK, BOM, IRI, STRING, canonical_line, plain_label, stored_iri, unescaped_string

_NOT_IN_IRI = re.compile(r'[ "{}|^`]')
_NOT_IN_STRING = re.compile(r'[\x00-\x1f"\\\x7f\ud800-\udfff]')
_SHORT_ESCAPES = dict(zip('\t\b\n\r\f"\\', 'tbnrf"\\', strict=True))
_TOKEN = rf"[ \t]*+(?:(<<\(|\)>>)|{IRI}|{BLANK}|{STRING})"
_OUTER = re.compile(_TOKEN.encode(), re.DOTALL)
_INNER = re.compile(_TOKEN.replace(",;", ",;)").encode(), re.DOTALL)  # where a bracket ends a label
_NODES = re.compile(r'"(?:[^"\\]++|\\.)*+"\S*+|(<[^<>]*+>|_:\S++)')

Statement = tuple[str, str, str, str]  # the graph is empty for the default one


def _escape(match: re.Match[str]) -> str:
    return "\\" + (_SHORT_ESCAPES.get(match[0]) or f"u{ord(match[0]):04X}")


def iri_term(stored: str) -> str:
    """From an IRI as `careful.escaped` spells it."""
    return "<" + _NOT_IN_IRI.sub(lambda match: f"\\u{ord(match[0]):04X}", stored) + ">"


def string_term(text: str) -> str:
    return f'"{_NOT_IN_STRING.sub(_escape, text)}"'


def string_value(term: str) -> str:
    """A literal's lexical form."""
    return unescaped_string(term[1:].rpartition('"')[0].encode())


def statement(line: bytes, base: str | None, scope: str | None = None) -> Statement | None:
    """None for a comment or a blank line. With `scope`, a label is made plain, and that takes the place of its "_:"."""
    if not canonical_line(line, base):
        return None
    line, terms, at, depth = line.removeprefix(BOM), list[str](), 0, 0
    while token := (_INNER if depth else _OUTER).match(line, at):
        bracket, iri, label, text, language, datatype = token.groups()
        if bracket:
            spelled = bracket.decode()
        elif iri is not None:
            spelled = iri_term(stored_iri(iri, base).decode())
        elif label is not None:
            spelled = "_:" + label.decode(errors="replace") if scope is None else scope + plain_label(label).decode()
        else:
            spelled = string_term(unescaped_string(text))
            spelled += "" if language is None else "@" + language.decode(errors="replace")
            spelled += "" if datatype is None else "^^" + iri_term(stored_iri(datatype, base).decode())
        terms.append(f"{terms.pop()} {spelled}" if depth else spelled)
        at, depth = token.end(), depth + (bracket == b"<<(") - (bracket == b")>>")
    return terms[0], terms[1], terms[2], "".join(terms[3:])


def with_nodes(text: str, change: Callable[[str], str]) -> str:
    """Spelled terms with each IRI and blank node changed, inside triple terms too. Datatypes stay."""
    return _NODES.sub(lambda match: change(match[0]) if match[1] else match[0], text)
