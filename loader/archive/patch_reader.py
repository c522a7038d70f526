"""Reads RDF Patch, as Apache Jena defines it: rows that add or delete a statement, within transactions."""

import io
import re
from collections.abc import Iterator
from itertools import groupby, takewhile
from typing import NamedTuple

from ...base.errors import InputError
from ..rdf.ntriples import BOM, NotAStatement, check_grammar
from ..rdf.readers.parsing import Document
from ..rdf.readers.spelling import blank_term
from ..rdf.terms import statement, with_nodes, without_escapes

# A word is a row's code, a blank node's label, a number or a prefix. It may have a full stop, but does not end in one.
_TOKEN = re.compile(
    rb"""\s*+(?:\#.*|(
        <<\(? | \)?>> | <[^<>]*+>
        | "(?:[^"\\]++|\\.)*+" (?:@[\w-]++|\^\^<[^<>]*+>)?
        | (?:[^\s<>"\#().]|\.++(?=[^\s<>"\#().]))++
        | \.
    )|$)""",
    re.VERBOSE | re.DOTALL,
)
_XSD = b"http://www.w3.org/2001/XMLSchema#"
# Jena writes numbers and truth values as Turtle does. The groups are named after their datatypes.
_BARE_VALUE = re.compile(
    rb"(?P<boolean>true|false)|(?P<double>[+-]?[\d.]++[eE][+-]?\d+)|(?P<decimal>[+-]?\d*+\.\d+)|(?P<integer>[+-]?\d+)"
)
_TRIPLE_BRACKETS = {b"<<": b"<<(", b">>": b")>>"}  # as Jena wrote them before RDF 1.2
_BEGIN = (b"TX", b"TB")
_END = (b"TC", b"TA")
# How many tokens may follow each code, but for A and D. Z ends a segment, which changes nothing.
_ARGUMENTS = {b"H": (2,), b"PA": (2, 3), b"PD": (1, 2), **dict.fromkeys([*_BEGIN, *_END, b"Z"], (0,))}


class Change(NamedTuple):
    """A row that adds or deletes a statement. `terms` are its four terms as an archive spells them."""

    is_addition: bool
    terms: tuple[str, ...]
    where: str  # its file and line


class Header(NamedTuple):
    """A patch's own `id`, and that of the patch which it follows, as far as it gives them."""

    id: str | None
    previous: str | None


def read_header(document: Document) -> Header:
    """What the rows H say with which a patch starts."""
    rows = takewhile(lambda row: row[0] == b"H", _rows(document))
    values = {_unquoted(key).lower(): _unquoted(value) for _, (key, value), _ in rows}
    return Header(values.get("id"), values.get("prev", values.get("previous")))


def read_patch(document: Document, base: str | None, strict: bool, prefixes: list[tuple[str, str]]) -> Iterator[Change]:
    """The changes in their order, without those of an aborted transaction. Declared prefixes are added to a list."""
    pending: list[Change] | None = None
    for code, tokens, where in _rows(document):
        if code in (b"A", b"D"):
            change = Change(code == b"A", _terms_of(tokens, base, strict, where), where)
            if pending is None:
                yield change
            else:
                pending.append(change)
        elif code in (*_BEGIN, *_END):
            if (code in _BEGIN) != (pending is None):
                raise InputError(f"{where}: {code.decode()} does not fit the transactions before it. Mend the patch.")
            yield from pending if pending is not None and code == b"TC" else ()
            pending = [] if code in _BEGIN else None
        elif code == b"PA":
            prefixes.append((_unquoted(tokens[0]).removesuffix(":"), _unquoted(tokens[1])))
    if pending is not None:
        raise InputError(f"{document.name} ends within a transaction, so it is cut short. Fetch it again.")


def _rows(document: Document) -> Iterator[tuple[bytes, list[bytes], str]]:
    """Each row's code, its other tokens, and its file and line. A row ends with a full stop, or with its line."""
    lines = (line for piece in io.BufferedReader(document.stream) for line in piece.splitlines())
    for number, line in enumerate(lines, 1):
        where = f"{document.name}, line {number}"
        tokens = _tokens(line.removeprefix(BOM), where)
        for is_stop, row in groupby(tokens, lambda token: token == b"."):
            code, *rest = row
            if is_stop:
                continue
            if code not in (b"A", b"D") and len(rest) not in _ARGUMENTS.get(code, ()):
                raise _no_row(where)
            if code in (b"A", b"D") and tokens[-1] != b".":
                raise InputError(f"{where}: it lacks its full stop, so it may be cut short. Fetch the patch again.")
            yield code, rest, where


def _tokens(line: bytes, where: str) -> list[bytes]:
    tokens = []
    position = 0
    while position < len(line):
        match = _TOKEN.match(line, position)
        if match is None:
            raise _no_row(where)
        if match[1]:
            tokens.append(match[1])
        position = match.end()
    return tokens


def _no_row(where: str) -> InputError:
    return InputError(f"{where}: it is no row of RDF Patch. Mend it, or fetch the patch again.")


def _unquoted(token: bytes) -> str:
    return token.strip(b'<>"').decode(errors="replace")


def _as_in_nquads(token: bytes) -> bytes:
    bare = _BARE_VALUE.fullmatch(token)
    if bare is not None and bare.lastgroup is not None:
        return b'"%s"^^<%s%s>' % (token, _XSD, bare.lastgroup.encode())
    return _TRIPLE_BRACKETS.get(token, token)


def _terms_of(tokens: list[bytes], base: str | None, strict: bool, where: str) -> tuple[str, ...]:
    row = b" ".join([*map(_as_in_nquads, tokens), b"."])
    try:
        row.decode()
        terms = statement(row, base=None)
        if terms is None:
            raise NotAStatement("it has no statement")
        line = " ".join(with_nodes(term, _as_blank_node) for term in terms).encode() + b" ."
        if strict:
            check_grammar(line, quads=True)
        return statement(line, base) or ()
    except UnicodeDecodeError:
        raise InputError(f"{where}: it is not UTF-8. Pass --encoding.") from None
    except NotAStatement as cause:
        raise InputError(f"{where}: {cause}. Mend it, or fetch the patch again.") from None


def _as_blank_node(node: str) -> str:
    r"""<_:label> as _:label. An IRI's leading underscore is spelled \u005F."""
    label = without_escapes(node[1:-1]).removeprefix("_:") if node.startswith(r"<\u005F:") else None
    return node if label is None else blank_term(label)


def with_lasting_labels(rows: bytes) -> bytes:
    """Rows of a patch with each _:label as <_:label>, which is the only form in which Jena keeps a label."""
    if b"_:" not in rows:
        return rows
    lines = rows.decode().split("\n")
    return "\n".join(with_nodes(line, _in_brackets) if "_:" in line else line for line in lines).encode()


def _in_brackets(node: str) -> str:
    return f"<{node}>" if node.startswith("_:") else node
