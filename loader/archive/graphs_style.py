"""An archive as a named graph for each distinct set of versions. The default graph says what each one stands for:

<set>     kgl:in <version>, ... ; kgl:graph <the source's named graph, if any> .
<version> kgl:name "2013" ; kgl:position 2 ; kgl:triples 9 ; kgl:next <version> .
"""

import hashlib
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from urllib.parse import quote

from ...algebra.base.property_names import PREFIXES
from ..rdf.terms import Statement, string_term, string_value
from . import version_sets

OWN = "urn:kglattice:"
_OWN_PREDICATES = [f"<{OWN}archive:{name}>" for name in ("in", "graph", "name", "position", "triples", "next")]
IN, GRAPH, NAME, POSITION, TRIPLES, NEXT = _OWN_PREDICATES

Row = tuple[str, str, str, str | None, int]


class Undecodable(Exception):
    """The argument says what is amiss in an export."""


def name_code(name: str) -> str:
    """A version's name, safe in an IRI and among spans."""
    return quote(name, safe="").replace("-", "%2D")


def encode(rows: Iterable[Row], names: Mapping[str, int]) -> Iterator[Statement]:
    """`names` are in order, each with its number of triples."""
    codes = list(map(name_code, names))
    versions = [f"<{OWN}version:{code}>" for code in codes]
    for position, (version, name) in enumerate(zip(versions, names, strict=True)):
        yield version, NAME, string_term(name), ""
        for predicate, number in ((POSITION, position), (TRIPLES, names[name])):
            yield version, predicate, f'"{number}"^^<{PREFIXES["xsd"]}integer>', ""
        yield from ((version, NEXT, following, "") for following in versions[position + 1 : position + 2])
    described: dict[tuple[int, str | None], str] = {}
    for subject, predicate, value, graph, held in rows:
        if (held, graph) not in described:
            part = "" if graph is None else "/" + hashlib.sha256(graph.encode()).hexdigest()[:32]
            name = described[held, graph] = f"<{OWN}versions:{version_sets.spell(held, codes)}{part}>"
            yield from ((name, IN, versions[position], "") for position in version_sets.positions(held))
            yield from [] if graph is None else [(name, GRAPH, graph, "")]
        yield subject, predicate, value, described[held, graph]


def decode(
    description: Iterable[Statement], named: Iterable[Statement], whole: bool
) -> tuple[list[str], Iterator[Row]]:
    """From the statements of the default graph, and those of the others. `whole` has their number checked."""
    facts: dict[str, dict[str, list[str]]] = {key: defaultdict(list) for key in _OWN_PREDICATES}
    for subject, predicate, value, _ in description:
        if predicate not in facts:
            raise Undecodable(f"its default graph has other data too, such as {predicate}")
        facts[predicate][subject].append(value)
    try:
        positions, sizes = (
            {version: int(re.findall('"([0-9]+)"', one)[0]) for version, (one,) in facts[predicate].items()}
            for predicate in (POSITION, TRIPLES)
        )
        expected = sum(sizes[version] for version in positions)
        if sorted(positions.values()) != list(range(len(facts[NAME]))):
            raise ValueError
        names = [string_value(*facts[NAME][version]) for version in sorted(positions, key=positions.__getitem__)]
        held = {graph: sum({1 << positions[one] for one in own}) for graph, own in facts[IN].items()}
        sources = {graph: source for graph, (source,) in facts[GRAPH].items()}
    except (ValueError, LookupError, TypeError):
        raise Undecodable("its versions do not each have one name, one position and one size") from None

    def rows() -> Iterator[Row]:
        found = 0
        for subject, predicate, value, graph in named:
            if graph not in held:
                raise Undecodable(f"it does not say which versions the graph {graph} is in")
            found += held[graph].bit_count()
            yield subject, predicate, value, sources.get(graph), held[graph]
        if whole and found != expected:
            raise Undecodable(f"its versions have {found:,} of {expected:,} triples (--skip-bad-lines accepts that)")

    return names, rows()
