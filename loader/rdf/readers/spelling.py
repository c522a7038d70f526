"""Writes terms as N-Quads that the scanner reads back unchanged, even those that are not valid RDF."""

import re
from collections.abc import Iterable

from pyoxigraph import BlankNode, DefaultGraph, Literal, NamedNode, Quad, Triple

from ..ntriples import escaped
from ..terms import string_term

_SAFE_LABEL = re.compile(r'(?!-)[^\x00- <>".,;#)]+(\.+[^\x00- <>".,;#)]+)*')
_NOT_IN_TAG = re.compile(r'[\x00- <>".,;#)\\]')


def iri_term(iri: str) -> str:
    """An IRI in angle brackets."""
    return f"<{escaped(iri)}>"


def blank_term(label: str) -> str:
    """A blank node. Labels that differ still differ, and a label of Turtle stays as it is."""
    return "_:" + (label if _SAFE_LABEL.fullmatch(label) else "-" + label.encode(errors="surrogatepass").hex())


def literal_term(text: str, language: str | None, datatype: str | None, name: str, warnings: list[str]) -> str:
    """A literal. A language tag that no line could hold is mended, with a warning on the document of this `name`."""
    if language:
        tag = _NOT_IN_TAG.sub("-", language)
        warning = f"{name}: {language!r} is no language tag, and is read as {tag}." if tag != language else None
        if warning is not None and warning not in warnings:
            warnings.append(warning)
        return f"{string_term(text)}@{tag}"
    return string_term(text) + ("" if datatype is None else "^^" + iri_term(datatype))


def escaped_lines(quads: Iterable[Quad], name: str, warnings: list[str]) -> bytes:
    """The quads as lines. Unlike pyoxigraph's far quicker writer, this escapes what a lenient parser let through."""

    def spelled(term: NamedNode | BlankNode | Literal | Triple | DefaultGraph) -> str:
        if isinstance(term, NamedNode):
            return iri_term(term.value)
        if isinstance(term, BlankNode):
            return blank_term(term.value)
        if isinstance(term, Triple):
            return f"<<( {' '.join(map(spelled, term))} )>>"
        if isinstance(term, DefaultGraph):
            return ""
        if term.language is not None:
            direction = f"--{term.direction}" if term.direction else ""
            return literal_term(term.value, term.language + direction, None, name, warnings)
        is_plain = str(term).endswith('"')
        return literal_term(term.value, None, None if is_plain else term.datatype.value, name, warnings)

    return "".join(f"{' '.join(map(spelled, quad))} .\n" for quad in quads).encode()
