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
from urllib.parse import unquote

from ..rdf.ntriples import NotAStatement
from ..rdf.terms import Statement, statement, with_nodes
from . import version_sets
from .graphs_style import OWN, Row, Undecodable, name_code

_BLANK, _ESCAPED, _LIST = f"<{OWN}blank:", f"<{OWN}iri:", f"<{OWN}archive:versions>"
_IN_STRING = str.maketrans({"%": "%25", "#": "%23"})
_IN_IRI = _IN_STRING | str.maketrans({"\\": "%5C", '"': "%22"})
_SPANS = r"[\w.~%]+(?:[-,][\w.~%]+)*"
_PACKED = re.compile(rf"(<.*)\?v=({_SPANS}|[0-9]+:{_SPANS}(?:/[0-9]+:{_SPANS})+)>", re.ASCII)


def skolemised(term: str) -> str:
    def change(node: str) -> str:
        if node.startswith("_:"):
            return f"{_BLANK}{node[2:]}>"
        return _ESCAPED + node[1:] if node.startswith(f"<{OWN}") else node

    return with_nodes(term, change) if "_:" in term or OWN in term else term


def _as_it_was(term: str) -> str:
    def change(node: str) -> str:
        if node.startswith("_:"):
            raise Undecodable("it has a blank node, which the paper's style never writes")
        if node.startswith(_BLANK):
            return "_:" + re.sub(r"[^A-Za-z0-9]", lambda match: f"_{ord(match[0])}_", node[len(_BLANK) : -1])
        return "<" + node.removeprefix(_ESCAPED) if node.startswith(_ESCAPED) else node

    return with_nodes(term, change) if "_:" in term or OWN in term else term


def _piece(term: str) -> str:
    """A term as it is spelled inside a string. A literal's own escapes serve as that string's."""
    if not term.startswith('"'):
        return term.translate(_IN_IRI)
    text, _, rest = term[1:].rpartition('"')
    return f'\\"{text.translate(_IN_STRING)}\\"{rest.translate(_IN_IRI)}'


def _term(piece: str) -> str:
    if piece.startswith('\\"'):
        text, _, rest = piece[2:].rpartition('\\"')
        piece = f'"{text}"{rest}'
    return re.sub("%(25|23|5C|22)", lambda match: chr(int(match[1], 16)), piece)


def encode(rows: Iterable[Row], names: Mapping[str, int]) -> Iterator[Statement]:
    """The rows are sorted."""
    codes, named = list(map(name_code, names)), 0
    for (subject, predicate), own in groupby(rows, lambda row: row[:2]):
        for graph, together in groupby(sorted(own, key=lambda row: row[3] or ""), lambda row: row[3] or ""):
            values, sets = zip(*((skolemised(row[2]), row[4]) for row in together), strict=True)
            for held in sets:
                named |= held & ~(held << 1 & held >> 1)
            lists, value = [version_sets.spell(held, codes) for held in sets], values[0]
            if len(values) > 1:
                lists = [f"{number}:{one}" for number, one in enumerate(lists, 1)]
                value = '"' + "#".join(f"{number}:{_piece(one)}" for number, one in enumerate(values, 1)) + '"'
            yield skolemised(subject), f"{skolemised(predicate)[:-1]}?v={'/'.join(lists)}>", value, skolemised(graph)
    if named.bit_count() < len(names) or list(names) != sorted(names):
        yield f"<{OWN}archive>", _LIST, f'"{",".join(codes)}"', ""


def decode(statements: Callable[[], Iterable[Statement]]) -> tuple[list[str], Iterator[Row]]:
    """Goes through the statements twice."""
    listed, met = [], set[str]()
    for _, predicate, value, _ in statements():
        if predicate == _LIST:
            listed.append(value.split('"')[1].split(",") if value.startswith('"') else [])
        else:
            met.update(code for one in _parts(predicate)[1] for code in re.split("[-,]", one))
    codes = listed[0] if listed else sorted(met, key=unquote)
    if len(listed) > 1 or not met <= set(codes):
        raise Undecodable("its list of versions does not agree with its predicates")
    position = {code: str(number) for number, code in enumerate(codes)}

    def rows() -> Iterator[Row]:
        for subject, packed, value, graph in (one for one in statements() if one[1] != _LIST):
            predicate, lists = _parts(packed)
            for one, own in zip([value] if len(lists) == 1 else _values(value, len(lists)), lists, strict=True):
                numbered = re.sub("[^-,]+", lambda code: position[code[0]], own)
                if any(first > last for first, last in version_sets.listed(numbered)):
                    raise Undecodable(f"the versions {own} are out of order, so their list is missing")
                yield (
                    _as_it_was(subject),
                    _as_it_was(predicate),
                    _as_it_was(one),
                    _as_it_was(graph) or None,
                    version_sets.parse(numbered),
                )

    return list(map(unquote, codes)), rows()


def _parts(packed: str) -> tuple[str, list[str]]:
    if not (match := _PACKED.fullmatch(packed)):
        raise Undecodable(f"the predicate {packed[:200]} names no versions")
    return match[1] + ">", [one.rpartition(":")[2] for one in match[2].split("/")]


def _values(string: str, count: int) -> list[str]:
    pieces = [piece.partition(":") for piece in string[1:].rpartition('"')[0].split("#")]
    try:
        found = [statement(f"<a:> <a:> {_term(text)} .".encode(), None) for _, _, text in pieces]
    except NotAStatement:
        found = []
    if [number for number, _, _ in pieces] != list(map(str, range(1, count + 1))) or not found:
        raise Undecodable(f"{string[:200]} is not a string of {count} objects")
    return [one[2] for one in found if one]
