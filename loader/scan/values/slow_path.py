"""The slow path's reading of a whole statement, for the lines that the kernel does not take.

Attributes such as IRI<="text"@en> are stored in users' graphs, so the spellings that are made here must never change.
"""

import re
from functools import lru_cache
from typing import NamedTuple

import pyoxigraph

from ....base.wording.short_names import PREFIXES
from ...rdf.ntriples import BOM, escaped
from ...rdf.terms import statement, without_escapes
from .features import BLANK, IRI, LANGUAGE_STRING, STRING, TRIPLE
from .objects import RDF_LANG_STRING, XSD_STRING

_RDF_DIR_LANG_STRING = PREFIXES["rdf"] + "dirLangString"
_LITERAL = re.compile(r'("(?:[^"\\]++|\\.)*+")(\S*+)')


class Value(NamedTuple):
    """A statement's object."""

    spelling: str  # as a subject or an attribute would store it
    flag: int  # of its kind, or 0 if `datatype` says that
    text: str = ""  # a literal's characters, or what identifies a triple term
    language: str | None = None  # in lower case, with any direction
    datatype: str | None = None

    @property
    def is_node(self) -> bool:
        """Whether it is an IRI or a blank node, and so could be a subject."""
        return self.flag in (IRI, BLANK)


def read_statement(line: bytes, base: str | None, scope: str) -> tuple[str, str, Value] | None:
    """A line's subject and predicate as they are stored, and its object. `scope` takes the place of "_:".

    A comment or a blank line gives None, and a bad line raises NotAStatement.

    >>> subject, predicate, value = read_statement(b'_:b <a:title> "Up"@EN <a:graph> .', None, "_:1.")
    >>> subject, predicate, value.spelling
    ('_:1.b', 'a:title', '"Up"@en')
    """
    terms = statement(line, base, scope)
    if terms is None:
        return None
    subject, predicate, term, _graph = terms
    if term.startswith('"'):
        value = _literal(term)
    elif term.startswith("<<("):
        value = Value(_stored_triple_term(line), TRIPLE, _LITERAL.sub(_plainest_spelling, term))
    else:
        value = Value(_stored_node(term), IRI if term.startswith("<") else BLANK)
    return _stored_node(subject), _stored_node(predicate), value


@lru_cache(maxsize=4096)
def _stored_node(term: str) -> str:
    """A blank node as it is, or an IRI without its angle brackets and with only the escapes of `escaped`."""
    if term[0] != "<":
        return term
    return escaped(without_escapes(term[1:-1]))


def _literal(term: str) -> Value:
    """Its spelling has the text escaped like an IRI, the language tag in lower case, and xsd:string left out."""
    spelled_text, _, suffix = term[1:].rpartition('"')
    text = without_escapes(spelled_text)
    quoted = f'"{escaped(text)}"'
    if suffix.startswith("@"):
        language = escaped(suffix[1:].lower())
        if "--" in language:
            return Value(f"{quoted}@{language}", 0, text, language, _RDF_DIR_LANG_STRING)
        return Value(f"{quoted}@{language}", LANGUAGE_STRING, text, language)
    datatype = _stored_node(suffix.removeprefix("^^")) if suffix else XSD_STRING
    if datatype == XSD_STRING:
        return Value(quoted, STRING, text)
    return Value(f"{quoted}^^{datatype}", LANGUAGE_STRING if datatype == RDF_LANG_STRING else 0, text, None, datatype)


def _plainest_spelling(literal: re.Match[str]) -> str:
    """One spelling for the literals inside triple terms that are the same RDF term."""
    quoted, suffix = literal.groups()
    if suffix.startswith("@"):
        return quoted + suffix.lower()
    return quoted + suffix.removesuffix(f"^^<{XSD_STRING}>")


def _stored_triple_term(line: bytes) -> str:
    """The line's object as a literal that holds pyoxigraph's spelling of the triple.

    That keeps relative IRIs and labels as the line has them, so it cannot be made from the term that `statement` gives.
    """
    (quad,) = pyoxigraph.parse(line.removeprefix(BOM), pyoxigraph.RdfFormat.N_QUADS, lenient=True)
    return f'"({escaped(str(quad.object))})"'
