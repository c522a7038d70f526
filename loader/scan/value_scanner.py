"""A scanner for the kinds of set that depend on objects. It reads every term, in Python, and so is far slower.

Attributes such as IRI<="text"@en> are stored in users' graphs, so the spellings that are made here must never change.
"""

import struct
from collections import defaultdict
from functools import lru_cache

import numpy as np
import pyarrow as pa
import pyoxigraph

from ...algebra.base.arrays import offsets_of, to_binary
from ..rdf.ntriples import BOM, escaped
from ..rdf.terms import statement, without_escapes
from ..set_kinds import many_valued
from ..sources.blocks import Block
from .predicate_scanner import Origin, Scanned, Scanner, all_lines, rewritten, salted_code
from .runs import make_runs

_XSD_STRING = "<http://www.w3.org/2001/XMLSchema#string>"
_NOT_UTF8 = r"\uDC"  # how a byte that is not UTF-8 starts in a stored IRI


class ValueScanner(Scanner):
    """One thread's scanner for sets with incoming properties, values or multiplicity."""

    def scan(self, block: Block, origin: Origin) -> Scanned:
        """The block's runs: for each node, the codes of the attributes that these lines give it."""
        result = Scanned()
        kind = self._options.kind
        scope = origin.scope.decode()
        lines = list(all_lines(block))
        code_of_attribute: dict[str, int] = {}
        codes_of_key: dict[bytes, set[int]] = defaultdict(set)

        def code(attribute: str) -> int:
            if attribute not in code_of_attribute:
                code_of_attribute[attribute] = salted_code(attribute, self._salt)
            return code_of_attribute[attribute]

        def scoped_or_rewritten(term: str) -> str:
            if term.startswith("_:"):
                return scope + term.removeprefix("_:")
            return rewritten(term, self._options.rewrite)

        for terms in self._careful(_stored_terms, block, lines, origin, result):
            if terms is None:
                continue
            subject, predicate, value, is_literal = terms
            result.statements += 1
            if _NOT_UTF8 in subject or _NOT_UTF8 in predicate or (not is_literal and _NOT_UTF8 in value):
                result.not_utf8 += 1
            predicate = scoped_or_rewritten(predicate)
            if not kind.admits(predicate):
                code(predicate)  # so that it is reported as met
                continue
            subject = scoped_or_rewritten(subject)
            value = scoped_or_rewritten(value)
            for owner, attribute, other_end in kind.attributes(subject, predicate, value, is_literal):
                if kind.multiplicity:  # see runs.COUNTED_BYTES
                    key = owner.encode() + struct.pack("=qq", code(attribute), code(many_valued(attribute)))
                    codes_of_key[key].add(salted_code(other_end, self._salt))
                else:
                    codes_of_key[owner.encode()].add(code(attribute))
        if codes_of_key:
            result.runs.append(_as_runs(codes_of_key))
        result.lines = len(lines)
        result.new_properties = list(code_of_attribute)
        return result


def _as_runs(codes_of_key: dict[bytes, set[int]]) -> pa.RecordBatch:
    keys = pa.array(codes_of_key.keys(), pa.large_binary())
    offsets = offsets_of(np.fromiter(map(len, codes_of_key.values()), np.int64))
    all_codes = np.fromiter((code for codes in codes_of_key.values() for code in codes), np.int64)
    return make_runs(keys, to_binary(offsets, all_codes))


def _stored_terms(line: bytes, base: str | None) -> tuple[str, str, str, bool] | None:
    """A line's subject, predicate and object as they are stored, and whether the object counts as a literal.

    A comment or a blank line gives None, and a bad line raises NotAStatement.

    >>> _stored_terms(b'_:b <a:title> "Up"@EN <a:graph> .', None)
    ('_:b', 'a:title', '"Up"@en', True)
    """
    terms = statement(line, base, scope="_:")
    if terms is None:
        return None
    subject, predicate, value, _graph = terms
    is_literal = True
    if value.startswith('"'):
        value = _stored_literal(value)
    elif value.startswith("<<("):
        value = _stored_triple_term(line)
    else:
        value = _stored_node(value)
        is_literal = False
    return _stored_node(subject), _stored_node(predicate), value, is_literal


@lru_cache(maxsize=4096)
def _stored_node(term: str) -> str:
    """A blank node as it is, or an IRI without its angle brackets and with only the escapes of `escaped`."""
    if term[0] != "<":
        return term
    return escaped(without_escapes(term[1:-1]))


def _stored_literal(term: str) -> str:
    """The literal with its text escaped like an IRI, its language tag in lower case, and xsd:string left out."""
    text, _, suffix = term[1:].rpartition('"')
    quoted = f'"{escaped(without_escapes(text))}"'
    if suffix.startswith("@"):
        return f"{quoted}@{escaped(suffix[1:].lower())}"
    datatype = suffix.removeprefix("^^")
    if datatype in ("", _XSD_STRING):
        return quoted
    return f"{quoted}^^{_stored_node(datatype)}"


def _stored_triple_term(line: bytes) -> str:
    """The line's object as a literal that holds pyoxigraph's spelling of the triple.

    That keeps relative IRIs and labels as the line has them, so it cannot be made from the term that `statement` gives.
    """
    (quad,) = pyoxigraph.parse(line.removeprefix(BOM), pyoxigraph.RdfFormat.N_QUADS, lenient=True)
    return f'"({escaped(str(quad.object))})"'
