"""An archive as a named graph for each distinct set of versions. The default graph says what each one stands for:

<set>     kgl:in <version>, ... ; kgl:graph <the source's named graph, if any> .
<version> kgl:name "2013" ; kgl:position 2 ; kgl:triples 9 ; kgl:next <version> .
"""

import hashlib
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from urllib.parse import quote

from ...base.wording.short_names import PREFIXES
from ..rdf.terms import Statement, string_term, string_value
from . import version_sets
from .reader import Row

OWN = "urn:kglattice:"  # the namespace of every IRI that an export makes up

IN = f"<{OWN}archive:in>"
GRAPH = f"<{OWN}archive:graph>"
NAME = f"<{OWN}archive:name>"
POSITION = f"<{OWN}archive:position>"
TRIPLES = f"<{OWN}archive:triples>"
NEXT = f"<{OWN}archive:next>"
_PREDICATES = (IN, GRAPH, NAME, POSITION, TRIPLES, NEXT)


class Undecodable(Exception):
    """An export cannot be read back. The argument says what is wrong with it."""


def name_code(name: str) -> str:
    """A version's name, percent-encoded so that it is safe in an IRI and among spans."""
    return quote(name, safe="").replace("-", "%2D")


def encode(rows: Iterable[Row], sizes: Mapping[str, int]) -> Iterator[Statement]:
    """The statements of an export. `sizes` has the versions' names in order, each with its number of triples."""
    codes = [name_code(name) for name in sizes]
    version_iris = [f"<{OWN}version:{code}>" for code in codes]
    yield from _describe_versions(version_iris, sizes)
    graph_iris: dict[tuple[int, str | None], str] = {}
    for subject, predicate, value, source_graph, versions in rows:
        graph = graph_iris.get((versions, source_graph))
        if graph is None:
            graph = _graph_iri(versions, source_graph, codes)
            graph_iris[versions, source_graph] = graph
            for position in version_sets.positions(versions):
                yield graph, IN, version_iris[position], ""
            if source_graph is not None:
                yield graph, GRAPH, source_graph, ""
        yield subject, predicate, value, graph


def _describe_versions(version_iris: list[str], sizes: Mapping[str, int]) -> Iterator[Statement]:
    for position, (name, size) in enumerate(sizes.items()):
        version = version_iris[position]
        yield version, NAME, string_term(name), ""
        yield version, POSITION, _integer_term(position), ""
        yield version, TRIPLES, _integer_term(size), ""
        if position + 1 < len(version_iris):
            yield version, NEXT, version_iris[position + 1], ""


def _graph_iri(versions: int, source_graph: str | None, codes: list[str]) -> str:
    """The name of the export's graph for the triples that these versions have in this graph of the source."""
    suffix = "" if source_graph is None else "/" + hashlib.sha256(source_graph.encode()).hexdigest()[:32]
    return f"<{OWN}versions:{version_sets.spell(versions, codes)}{suffix}>"


def _integer_term(number: int) -> str:
    return f'"{number}"^^<{PREFIXES["xsd"]}integer>'


def _integer_value(term: str) -> int:
    return int(re.findall('"([0-9]+)"', term)[0])


def decode(statements: Callable[[], Iterable[Statement]], check_count: bool) -> tuple[list[str], Iterator[Row]]:
    """The versions' names and the archive's rows. `statements` gives those of an export, and is called twice.

    With `check_count`, the rows end in an error unless the versions have as many triples as the export says.
    """
    objects: dict[str, dict[str, list[str]]] = {predicate: defaultdict(list) for predicate in _PREDICATES}
    for subject, predicate, value, graph in statements():
        if graph:
            continue
        if predicate not in objects:
            raise Undecodable(f"its default graph has other data too, such as {predicate}")
        objects[predicate][subject].append(value)
    try:  # a fact that is missing, repeated or malformed fails a look-up, an unpacking or a conversion
        positions = {version: _integer_value(term) for version, (term,) in objects[POSITION].items()}
        sizes = {version: _integer_value(term) for version, (term,) in objects[TRIPLES].items()}
        stated_triples = sum(sizes[version] for version in positions)
        if sorted(positions.values()) != list(range(len(objects[NAME]))):
            raise ValueError
        in_order = sorted(positions, key=positions.__getitem__)
        names = [string_value(*objects[NAME][version]) for version in in_order]
        versions_of_graph = {}  # the set of versions that each graph of the export stands for
        for graph, version_iris in objects[IN].items():
            versions_of_graph[graph] = version_sets.from_positions(positions[version] for version in version_iris)
        source_graph = {graph: source for graph, (source,) in objects[GRAPH].items()}
    except (ValueError, LookupError, TypeError):
        raise Undecodable("its versions do not each have one name, one position and one size") from None

    def decoded_rows() -> Iterator[Row]:
        triples = 0
        for subject, predicate, value, graph in statements():
            if not graph:
                continue
            versions = versions_of_graph.get(graph)
            if versions is None:
                raise Undecodable(f"it does not say which versions the graph {graph} is in")
            triples += versions.bit_count()
            yield subject, predicate, value, source_graph.get(graph), versions
        if check_count and triples != stated_triples:
            raise Undecodable(
                f"its versions have {triples:,} of {stated_triples:,} triples (--skip-bad-lines accepts that)"
            )

    return names, decoded_rows()
