"""An archive as one triple for each subject and predicate, with the versions in the predicate's IRI.

This is the encoding of Graux, Collarana and Orlandi, "Formal Concept Analysis for Semantic Compression of Knowledge
Graph Versions" (FCA4AI 2021), made safe:

    ex:CR7 <born?v=2002-2020> ex:Madeira .
    ex:CR7 <speaks?v=1:2008-2020/2:2002-2020> "1:\\"English\\"#2:\\"Portuguese\\"" .

One object stands as it is. Several become one string of numbered pieces, in which % and # are percent-encoded. Numbers
let SPARQL pick a piece with no regular expression, whose size engines limit. A blank node becomes an IRI, since a label
inside a string would be tied to nothing. If the predicates do not name every version, or the names are not in the order
of their characters, one more triple lists them.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import groupby
from operator import itemgetter
from urllib.parse import unquote

from ..rdf.ntriples import NotAStatement
from ..rdf.terms import Statement, statement, with_nodes
from . import version_sets
from .graphs_style import OWN, Undecodable, name_code
from .reader import Row

_BLANK_PREFIX = f"<{OWN}blank:"  # of the IRI that stands for a blank node
_ESCAPED_PREFIX = f"<{OWN}iri:"  # goes before a source's IRI that would look like one that the export made up
_VERSION_LIST = f"<{OWN}archive:versions>"  # the predicate of the triple that lists the versions

_ESCAPES_IN_STRING = str.maketrans({"%": "%25", "#": "%23"})
_ESCAPES_IN_IRI = _ESCAPES_IN_STRING | str.maketrans({"\\": "%5C", '"': "%22"})

_SPANS = r"[\w.~%]+(?:[-,][\w.~%]+)*"
# A predicate, and after it the spans of its one object, or the numbered spans of several.
_VERSIONED_PREDICATE = re.compile(rf"(<.*)\?v=({_SPANS}|[0-9]+:{_SPANS}(?:/[0-9]+:{_SPANS})+)>", re.ASCII)


def skolemised(term: str) -> str:
    """A term with an IRI in place of each blank node. An IRI that could be mistaken for such a one is escaped."""
    return with_nodes(term, _skolemised_node) if "_:" in term or OWN in term else term


def _skolemised_node(node: str) -> str:
    if node.startswith("_:"):
        return f"{_BLANK_PREFIX}{node.removeprefix('_:')}>"
    if node.startswith(f"<{OWN}"):
        return _ESCAPED_PREFIX + node.removeprefix("<")
    return node


def _unskolemised(term: str) -> str:
    """Undo `skolemised`. A label's characters other than letters and digits are spelled by their numbers."""
    return with_nodes(term, _unskolemised_node) if "_:" in term or OWN in term else term


def _unskolemised_node(node: str) -> str:
    if node.startswith("_:"):
        raise Undecodable("it has a blank node, which the paper's style never writes")
    if node.startswith(_BLANK_PREFIX):
        label = node[len(_BLANK_PREFIX) : -1]
        return "_:" + re.sub(r"[^A-Za-z0-9]", lambda match: f"_{ord(match[0])}_", label)
    if node.startswith(_ESCAPED_PREFIX):
        return "<" + node.removeprefix(_ESCAPED_PREFIX)
    return node


def _piece_of_term(term: str) -> str:
    """A term as it is spelled inside a string. A literal's own escapes serve as that string's."""
    if not term.startswith('"'):
        return term.translate(_ESCAPES_IN_IRI)
    text, _, tag_or_datatype = term[1:].rpartition('"')
    return f'\\"{text.translate(_ESCAPES_IN_STRING)}\\"{tag_or_datatype.translate(_ESCAPES_IN_IRI)}'


def _term_of_piece(piece: str) -> str:
    """Undo `_piece_of_term`."""
    if piece.startswith('\\"'):
        text, _, tag_or_datatype = piece[2:].rpartition('\\"')
        piece = f'"{text}"{tag_or_datatype}'
    return re.sub("%(25|23|5C|22)", lambda match: chr(int(match[1], 16)), piece)


def encode(rows: Iterable[Row], sizes: Mapping[str, int]) -> Iterator[Statement]:
    """The statements of an export, from an archive's sorted rows. The keys of `sizes` name the versions in order."""
    names = list(sizes)
    codes = [name_code(name) for name in names]
    named_versions = 0  # those that some predicate names, which are the ends of its spans
    for (subject, predicate), predicate_rows in groupby(rows, itemgetter(0, 1)):
        for graph, graph_rows in groupby(sorted(predicate_rows, key=_graph_of), _graph_of):
            objects = []
            spans = []
            for _, _, value, _, versions in graph_rows:
                objects.append(skolemised(value))
                spans.append(version_sets.spell(versions, codes))
                between_neighbours = (versions << 1) & (versions >> 1)
                named_versions |= versions & ~between_neighbours
            packed_spans, packed_objects = _pack(spans, objects)
            versioned_predicate = f"{skolemised(predicate)[:-1]}?v={packed_spans}>"
            yield skolemised(subject), versioned_predicate, packed_objects, skolemised(graph)
    if named_versions.bit_count() < len(names) or names != sorted(names):
        yield f"<{OWN}archive>", _VERSION_LIST, f'"{",".join(codes)}"', ""


def _graph_of(row: Row) -> str:
    _, _, _, graph, _ = row
    return graph or ""


def _pack(spans: list[str], objects: list[str]) -> tuple[str, str]:
    """The text that follows "?v=" in the predicate, and the one object that stands for all of these."""
    if len(objects) == 1:
        return spans[0], objects[0]
    numbered_spans = "/".join(f"{number}:{text}" for number, text in enumerate(spans, 1))
    numbered_pieces = "#".join(f"{number}:{_piece_of_term(term)}" for number, term in enumerate(objects, 1))
    return numbered_spans, f'"{numbered_pieces}"'


def decode(statements: Callable[[], Iterable[Statement]]) -> tuple[list[str], Iterator[Row]]:
    """The versions' names and the archive's rows. `statements` gives those of an export, and is called twice."""
    codes = _version_codes(statements())
    return [unquote(code) for code in codes], _decoded_rows(statements(), codes)


def _version_codes(statements: Iterable[Statement]) -> list[str]:
    """The encoded names of the versions in order: as the export lists them, or else as its predicates have them."""
    version_lists = []
    in_predicates: set[str] = set()
    for _, predicate, value, _ in statements:
        if predicate == _VERSION_LIST:
            version_lists.append(value.split('"')[1].split(",") if value.startswith('"') else [])
        else:
            _, spans_of_objects = _unpack_predicate(predicate)
            for spans in spans_of_objects:
                in_predicates.update(re.split("[-,]", spans))
    codes = version_lists[0] if version_lists else sorted(in_predicates, key=unquote)
    if len(version_lists) > 1 or not in_predicates <= set(codes):
        raise Undecodable("its list of versions does not agree with its predicates")
    return codes


def _decoded_rows(statements: Iterable[Statement], codes: list[str]) -> Iterator[Row]:
    position_of_code = {code: str(position) for position, code in enumerate(codes)}
    for subject, versioned_predicate, packed_objects, graph in statements:
        if versioned_predicate == _VERSION_LIST:
            continue
        predicate, spans_of_objects = _unpack_predicate(versioned_predicate)
        objects = _unpack_objects(packed_objects, len(spans_of_objects))
        for value, named_spans in zip(objects, spans_of_objects, strict=True):
            spans = re.sub("[^-,]+", lambda code: position_of_code[code[0]], named_spans)
            if any(first > last for first, last in version_sets.parse_spans(spans)):
                raise Undecodable(f"the versions {named_spans} are out of order, so their list is missing")
            yield (
                _unskolemised(subject),
                _unskolemised(predicate),
                _unskolemised(value),
                _unskolemised(graph) or None,
                version_sets.parse(spans),
            )


def _unpack_predicate(versioned_predicate: str) -> tuple[str, list[str]]:
    """The source's predicate, and the spans of each of its objects."""
    match = _VERSIONED_PREDICATE.fullmatch(versioned_predicate)
    if not match:
        raise Undecodable(f"the predicate {versioned_predicate[:200]} names no versions")
    predicate, packed_spans = match.groups()
    return predicate + ">", [numbered.rpartition(":")[2] for numbered in packed_spans.split("/")]


def _unpack_objects(packed: str, count: int) -> list[str]:
    """The `count` objects that one object of the export stands for."""
    if count == 1:
        return [packed]
    content, _, _ = packed[1:].rpartition('"')
    pieces = [numbered.partition(":") for numbered in content.split("#")]
    try:  # parsing each as the object of a statement both checks it and gives it the archive's spelling
        parsed = [statement(f"<a:> <a:> {_term_of_piece(piece)} .".encode(), None) for _, _, piece in pieces]
    except NotAStatement:
        parsed = []
    numbers = [number for number, _, _ in pieces]
    if numbers != [str(number) for number in range(1, count + 1)] or not parsed:
        raise Undecodable(f"{packed[:200]} is not a string of {count} objects")
    return [value for _, _, value, _ in filter(None, parsed)]
