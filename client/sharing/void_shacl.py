"""Results described in RDF: a version as VoID statistics or SHACL shapes, and an overlap as VoID linksets."""

from collections.abc import Iterable
from urllib.parse import quote

from pyoxigraph import BlankNode, Literal, NamedNode, RdfFormat, Triple, serialize

from ...algebra import Lattice, UsageError
from ...algebra.base.property_names import PREFIXES
from ...cypher.overlap import StoredOverlap
from ...cypher.versions.records import Version
from ...loader.extents.files import ExtentsDamaged
from ...loader.options import is_iri
from ..graph.stored_graph import StoredGraph
from ..results.overlap import Pair

TARGETS = 100
Term = NamedNode | BlankNode | Literal


def _term(name: str) -> NamedNode:
    prefix, _, local = name.partition(":")
    return NamedNode(PREFIXES[prefix] + local)


def _about(subject: NamedNode | BlankNode, *facts: tuple[str, Term]) -> list[Triple]:
    return [Triple(subject, _term(predicate), value) for predicate, value in facts]


def _valid(iri: str) -> NamedNode | None:
    return NamedNode(iri) if is_iri(iri) else None


def _property(iri: str) -> NamedNode:
    if (node := _valid(iri)) is None:
        raise UsageError(
            f"The property {iri} is no valid IRI, so RDF cannot name it. Load with --rewrite or --exclude."
        )
    return node


def _turtle(triples: Iterable[Triple]) -> str:
    prefixes = {prefix: PREFIXES[prefix] for prefix in ("dcterms", "owl", "rdf", "rdfs", "sh", "void")}
    return (serialize(triples, format=RdfFormat.TURTLE, prefixes=prefixes) or b"").decode()


def void(lattice: Lattice, title: str) -> str:
    totals = lattice.property_counts()
    parts = {BlankNode(f"p{number}"): iri for number, iri in enumerate(totals)}
    triples = _about(
        BlankNode("dataset"),
        ("rdf:type", _term("void:Dataset")),
        ("dcterms:title", Literal(title.removesuffix("."))),
        ("void:distinctSubjects", Literal(lattice.subjects)),
        ("void:properties", Literal(len(totals))),
        *(("void:propertyPartition", part) for part in parts),
    )
    for part, iri in parts.items():
        triples += _about(part, ("void:property", _property(iri)), ("void:distinctSubjects", Literal(totals[iri])))
    return _turtle(triples)


def linksets(overlap: StoredOverlap, pairs: Iterable[Pair]) -> str:
    """A linkset for each connected pair: the one that the closure implies, with a link for each common entity."""
    nodes = {one.name: NamedNode(f"urn:kglattice:dataset:{quote(one.name, safe='')}") for one in overlap.datasets}
    triples = []
    for one in overlap.datasets:
        endpoint = _valid(one.source) if one.probed_with is not None else None
        triples += _about(
            nodes[one.name],
            ("rdf:type", _term("void:Dataset")),
            ("dcterms:title", Literal(one.name)),
            *([("dcterms:subject", Literal(one.domain))] if one.domain else []),
            *([("void:entities", Literal(one.entities))] if one.probed_with is None else []),
            *([("void:sparqlEndpoint", endpoint)] if endpoint else []),
        )
    for pair in pairs:
        triples += _about(
            NamedNode(f"urn:kglattice:linkset:{'/'.join(quote(name, safe='') for name in pair.datasets)}"),
            ("rdf:type", _term("void:Linkset")),
            *(("void:target", nodes[name]) for name in pair.datasets),
            *(("void:linkPredicate", node) for node in map(_valid, overlap.link_predicates) if node),
            ("void:entities", Literal(pair.entities)),
            ("void:triples", Literal(pair.entities)),
        )
    return _turtle(triples)


def shacl(graph: StoredGraph, version: Version, min_support: int, targets: int | None) -> str:
    """A shape for each set, which requires its properties and allows no other. Core SHACL cannot target a set, so
    each shape targets its subjects by name: the first `targets` of them, or all for 0."""
    from ...loader.extents.queries import first_subjects

    triples = []
    try:
        table = graph.extents(version).sets(with_ids=True)
        rows = [row for row in (-table.subjects).argsort(kind="stable").tolist() if table.subjects[row] >= min_support]
        with graph.home.scratch() as scratch:
            members = first_subjects(
                graph.extents(version), table.keys[rows], TARGETS if targets is None else targets, scratch
            )
    except ExtentsDamaged:
        raise graph.extents_lost(version) from None
    for row in sorted(rows, key=lambda row: (-table.subjects[row], table.family.ids[row])):
        set_id = table.family.ids[row].decode()
        constraints = {BlankNode(f"c{set_id}_{number}"): iri for number, iri in enumerate(table.family[row])}
        triples += _about(
            NamedNode(f"urn:kglattice:set:{set_id}"),
            ("rdf:type", _term("sh:NodeShape")),
            ("rdfs:comment", Literal(f"{table.subjects[row]} subjects in version {version.name}")),
            ("sh:closed", Literal(version.kind is None)),  # filtered sets say nothing of the other properties
            *(("sh:property", constraint) for constraint in constraints),
            *(("sh:targetNode", node) for node in map(_valid, members.get(int(table.keys[row]), ())) if node),
        )
        for constraint, iri in constraints.items():
            triples += _about(constraint, ("sh:path", _property(iri)), ("sh:minCount", Literal(1)))
    return _turtle(triples)
