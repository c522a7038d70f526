"""Results described in RDF: a version as VoID statistics or SHACL shapes, and an overlap as VoID linksets."""

from collections.abc import Iterable
from typing import NamedTuple
from urllib.parse import quote

from pyoxigraph import BlankNode, Literal, NamedNode, RdfFormat, Triple, serialize

from ...algebra import Lattice, UsageError
from ...algebra.profile.classes import ClassProfile
from ...base.errors import StoreError
from ...base.versions import Version
from ...base.wording.numbers import counted
from ...base.wording.short_names import PREFIXES, RDF_TYPE
from ...cypher.overlap import Dataset, StoredOverlap
from ...loader.options import is_iri
from ..graph.stored_graph import StoredGraph
from ..results.overlap import Pair
from ..versions.catalog import Catalog
from ..versions.extents import reading_extents

DEFAULT_TARGETS = 100
DEFAULT_CLASSES = 1000

# What is said of a subject: a predicate, as a prefixed name, and an object.
Fact = tuple[str, NamedNode | BlankNode | Literal]


class ClassPartitions(NamedTuple):
    """What VoID says of a version's classes: facts of the dataset, and the triples of its partitions."""

    facts: list[Fact]
    triples: list[Triple]


def _expand(prefixed_name: str) -> NamedNode:
    prefix, _, local = prefixed_name.partition(":")
    return NamedNode(PREFIXES[prefix] + local)


def _about(subject: NamedNode | BlankNode, *facts: Fact) -> list[Triple]:
    return [Triple(subject, _expand(predicate), value) for predicate, value in facts]


def _valid_nodes(iris: Iterable[str]) -> list[NamedNode]:
    """The nodes of those that are valid IRIs. A lenient load admits others, which RDF cannot name."""
    return [NamedNode(iri) for iri in iris if is_iri(iri)]


def _property_node(iri: str) -> NamedNode:
    if not is_iri(iri):
        raise UsageError(
            f"The property {iri} is no valid IRI, so RDF cannot name it. Load with --rewrite or --exclude."
        )
    return NamedNode(iri)


def _turtle(triples: Iterable[Triple]) -> str:
    prefixes = {prefix: PREFIXES[prefix] for prefix in ("dcterms", "owl", "rdf", "rdfs", "sh", "void")}
    return (serialize(triples, format=RdfFormat.TURTLE, prefixes=prefixes) or b"").decode()


def void(lattice: Lattice, title: str, classes: ClassPartitions | None = None) -> str:
    """VoID statistics in Turtle: the numbers of subjects and properties, each property's subjects, and any classes."""
    subjects_by_property = lattice.property_counts()
    partitions = {BlankNode(f"p{number}"): iri for number, iri in enumerate(subjects_by_property)}
    triples = _about(
        BlankNode("dataset"),
        ("rdf:type", _expand("void:Dataset")),
        ("dcterms:title", Literal(title.removesuffix("."))),
        ("void:distinctSubjects", Literal(lattice.subjects)),
        ("void:properties", Literal(len(subjects_by_property))),
        *(("void:propertyPartition", partition) for partition in partitions),
        *(classes.facts if classes else ()),
    )
    for partition, iri in partitions.items():
        triples += _property_partition(partition, iri, subjects_by_property[iri])
    return _turtle(triples + classes.triples if classes else triples)


def class_partitions(catalog: Catalog, version: Version, limit: int | None, min_support: int) -> ClassPartitions | None:
    """The partitions of the `limit` largest classes, or all for 0, and of their properties. Each has `min_support`.

    What is left out is said in a comment on the dataset, and in a note. A version with no profile at hand gives None.
    """
    progress = catalog.graph.progress
    try:
        profile = catalog.profile(version)
    except (UsageError, StoreError) as error:
        progress.note(f"There are no class partitions. {error}")
        return None
    sizes = {iri: members for iri, members in profile.sizes.items() if iri is not None}
    large_enough = [iri for iri, members in sizes.items() if members >= min_support and is_iri(iri)]
    chosen = large_enough[: DEFAULT_CLASSES if limit is None else limit or None]

    facts: list[Fact] = [("void:classes", Literal(len(sizes)))]
    triples = []
    rare_properties = 0
    for number, iri in enumerate(chosen):
        properties = profile[iri].properties
        common = [used for used in properties if used.subjects >= min_support]
        rare_properties += len(properties) - len(common)
        partition = BlankNode(f"c{number}")
        facts.append(("void:classPartition", partition))
        triples += _class_partition(partition, ClassProfile(iri, sizes[iri], common))

    remarks = []
    if len(chosen) < len(sizes):
        remarks.append(
            f"{len(chosen):,} of {len(sizes):,} classes have a partition: the largest, within --limit and "
            "--min-support, that have a valid IRI."
        )
    if rare_properties:
        partitions = counted(rare_properties, "property partition")
        remarks.append(f"Left out of the classes: {partitions} with under {min_support:,} subjects.")
    if profile.tables.class_properties != (RDF_TYPE,):
        remarks.append(f"The classes are the values of {' or '.join(profile.tables.class_properties)}.")
    for remark in remarks:
        progress.note(remark)
        facts.append(("rdfs:comment", Literal(remark)))
    return ClassPartitions(facts, triples)


def _class_partition(partition: BlankNode, members: ClassProfile) -> list[Triple]:
    """A class's partition, followed by a partition of it for each of its properties."""
    parts = {BlankNode(f"{partition.value}p{number}"): used for number, used in enumerate(members.properties)}
    triples = _about(
        partition,
        ("void:class", NamedNode(str(members.iri))),
        ("void:entities", Literal(members.subjects)),
        *(("void:propertyPartition", part) for part in parts),
    )
    for part, used in parts.items():
        triples += _property_partition(part, used.property, used.subjects)
    return triples


def _property_partition(partition: BlankNode, iri: str, subjects: int) -> list[Triple]:
    return _about(partition, ("void:property", _property_node(iri)), ("void:distinctSubjects", Literal(subjects)))


def linksets(overlap: StoredOverlap, pairs: Iterable[Pair]) -> str:
    """The datasets as VoID in Turtle, with a linkset for each connected pair.

    It is the linkset that the closure implies, which has a link for each common entity.
    """
    triples = []
    for dataset in overlap.datasets:
        triples += _about(_dataset_node(dataset.name), *_dataset_facts(dataset))
    link_predicates = _valid_nodes(overlap.link_predicates)
    for pair in pairs:
        pair_name = "/".join(quote(name, safe="") for name in pair.datasets)
        triples += _about(
            NamedNode(f"urn:kglattice:linkset:{pair_name}"),
            ("rdf:type", _expand("void:Linkset")),
            *(("void:target", _dataset_node(name)) for name in pair.datasets),
            *(("void:linkPredicate", predicate) for predicate in link_predicates),
            ("void:entities", Literal(pair.entities)),
            ("void:triples", Literal(pair.entities)),
        )
    return _turtle(triples)


def _dataset_node(name: str) -> NamedNode:
    return NamedNode(f"urn:kglattice:dataset:{quote(name, safe='')}")


def _dataset_facts(dataset: Dataset) -> list[Fact]:
    facts: list[Fact] = [("rdf:type", _expand("void:Dataset")), ("dcterms:title", Literal(dataset.name))]
    if dataset.domain:
        facts.append(("dcterms:subject", Literal(dataset.domain)))
    if dataset.probed_with is None:  # a probe finds only the entities that other datasets have too
        facts.append(("void:entities", Literal(dataset.entities)))
    elif is_iri(dataset.source):
        facts.append(("void:sparqlEndpoint", NamedNode(dataset.source)))
    return facts


def shacl(graph: StoredGraph, version: Version, min_support: int, max_targets: int | None) -> str:
    """SHACL in Turtle: for each set with `min_support` subjects, a shape that requires exactly its properties.

    Core SHACL cannot target a set, so each shape targets its subjects by name: the first `max_targets`, or all for 0.
    """
    from ...loader.extents.queries import first_subjects  # imports duckdb, which VoID and the other exports can spare

    if max_targets is None:
        max_targets = DEFAULT_TARGETS
    with reading_extents(graph, version) as extents:
        table = extents.sets(with_ids=True)
        largest_first = (-table.subjects).argsort(kind="stable").tolist()
        rows = [row for row in largest_first if table.subjects[row] >= min_support]
        with graph.home.scratch() as scratch:
            subjects_by_key = first_subjects(extents, table.keys[rows], max_targets, scratch)
    triples = []
    for row in sorted(rows, key=lambda row: (-table.subjects[row], table.family.ids[row])):
        set_id = table.family.ids[row].decode()
        targets = subjects_by_key.get(int(table.keys[row]), ())
        triples += _shape(version, set_id, table.family[row], table.subjects[row], targets)
    return _turtle(triples)


def _shape(
    version: Version, set_id: str, properties: Iterable[str], subjects: int, targets: Iterable[str]
) -> list[Triple]:
    """The node shape of one set, followed by a constraint for each of its properties."""
    constraints = {BlankNode(f"c{set_id}_{number}"): iri for number, iri in enumerate(properties)}
    triples = _about(
        NamedNode(f"urn:kglattice:set:{set_id}"),
        ("rdf:type", _expand("sh:NodeShape")),
        ("rdfs:comment", Literal(f"{subjects} subjects in version {version.name}")),
        ("sh:closed", Literal(version.kind is None)),  # filtered sets say nothing of the other properties
        *(("sh:property", constraint) for constraint in constraints),
        *(("sh:targetNode", target) for target in _valid_nodes(targets)),
    )
    for constraint, iri in constraints.items():
        triples += _about(constraint, ("sh:path", _property_node(iri)), ("sh:minCount", Literal(1)))
    return triples
