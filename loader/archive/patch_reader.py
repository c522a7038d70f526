"""Reads RDF Patch, as Apache Jena defines it: rows that add or delete a statement, within transactions."""

import io
import re
from collections.abc import Iterator
from typing import NamedTuple

from ...base.errors import InputError
from ..rdf.ntriples import NotAStatement, check_grammar
from ..rdf.readers.parsing import Document
from ..rdf.readers.spelling import blank_term
from ..rdf.terms import statement, with_nodes, without_escapes

_ROW = re.compile(rb"\s*(?:(A|D|TX|TC|TA|H|PA|PD)(?=[\s.<]|$)\s*(.*?)|#.*)?\s*", re.DOTALL)
_XSD = b"http://www.w3.org/2001/XMLSchema#"
# Jena writes numbers and truth values as Turtle does. The groups are named after their datatypes.
_BARE_VALUE = re.compile(
    rb"(?P<before>\S+\s+<[^<>]*>\s+)(?:(?P<boolean>true|false)|(?P<double>[+-]?[\d.]+[eE][+-]?\d+)"
    rb"|(?P<decimal>[+-]?\d*\.\d+)|(?P<integer>[+-]?\d+))(?=[\s.])"
)
_PREFIX = re.compile(rb'"?([\w.-]*):?"?\s+[<"]([^<>"]*)[>"]')


class Change(NamedTuple):
    """A row that adds or deletes a statement. `terms` are its four terms as an archive spells them."""

    is_addition: bool
    terms: tuple[str, ...]
    where: str  # its file and line


def read_patch(document: Document, base: str | None, strict: bool, prefixes: list[tuple[str, str]]) -> Iterator[Change]:
    """The changes in their order, without those of an aborted transaction. Declared prefixes are added to a list."""
    pending: list[Change] | None = None
    for number, line in enumerate(io.BufferedReader(document.stream), 1):
        where = f"{document.name}, line {number}"
        row = _ROW.fullmatch(line)
        if row is None:
            raise InputError(f"{where}: it is no row of RDF Patch. Mend it, or fetch the patch again.")
        code, rest = row.groups()
        if code in (b"A", b"D"):
            change = Change(code == b"A", _terms_of(rest, base, strict, where), where)
            if pending is None:
                yield change
            else:
                pending.append(change)
        elif code in (b"TX", b"TC", b"TA"):
            if (code == b"TX") != (pending is None):
                raise InputError(f"{where}: {code.decode()} does not fit the transactions before it. Mend the patch.")
            yield from pending if pending is not None and code == b"TC" else ()
            pending = [] if code == b"TX" else None
        elif code == b"PA" and (declared := _PREFIX.match(rest)):
            prefixes.append((declared[1].decode(), declared[2].decode(errors="replace")))
    if pending is not None:
        raise InputError(f"{document.name} ends within a transaction, so it is cut short. Fetch it again.")


def _terms_of(row: bytes, base: str | None, strict: bool, where: str) -> tuple[str, ...]:
    bare = _BARE_VALUE.match(row)
    if bare is not None and bare.lastgroup is not None:
        literal = b'"%s"^^<%s%s>' % (bare[bare.lastgroup], _XSD, bare.lastgroup.encode())
        row = bare["before"] + literal + row[bare.end() :]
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
