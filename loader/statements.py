"""A version's statements in memory, with named graphs merged, and with one spelling for all terms that are equal."""

import re
from sys import intern

from ..base.wording.short_names import PREFIXES
from .rdf.terms import iri_of

# A subject is an IRI without its brackets, or a blank node's label. A property is such an IRI, and a value is a term.
Description = dict[str, set[str]]  # the values of each property
Graph = dict[str, Description]  # by subject

STRING_DATATYPE = f"^^<{PREFIXES['xsd']}string>"
_LITERAL_OR_LABEL = re.compile(r'<[^<>]*+>|(?P<text>"(?:[^"\\]++|\\.)*+")(?P<suffix>\S*+)|(?P<label>_:\S++)')


def is_blank(value: str) -> bool:
    """Whether a subject or a value is a blank node."""
    return value.startswith("_:")


def graph_name(term: str | None) -> str:
    """The IRI of a statement's graph. It is empty for the default graph, and for a blank node, which has no name."""
    return iri_of(term) if term and not is_blank(term) else ""


def add_statement(graph: Graph, subject: str, predicate: str, value: str) -> None:
    """Add a statement whose terms are spelled as `rdf.terms` spells them."""
    description = graph.setdefault(subject if is_blank(subject) else iri_of(subject), {})
    description.setdefault(intern(iri_of(predicate)), set()).add(_normalised(value))


def _normalised(value: str) -> str:
    """A term with its language tags in lower case, and without xsd:string. In a triple term, all labels are one."""
    if value.startswith("<<"):
        return _LITERAL_OR_LABEL.sub(_normalised_token, value)
    if not value.startswith('"'):
        return value
    text, quote, suffix = value.rpartition('"')
    return text + quote + _normalised_suffix(suffix)


def _normalised_token(token: re.Match[str]) -> str:
    if token["text"]:
        return token["text"] + _normalised_suffix(token["suffix"])
    return "_:b" if token["label"] else token[0]


def _normalised_suffix(suffix: str) -> str:
    return suffix.lower() if suffix.startswith("@") else suffix.removesuffix(STRING_DATATYPE)
