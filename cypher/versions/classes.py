"""The part of a version's profile that Neo4j holds: its largest classes, with their main sets and properties."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from ...algebra.arrays.ragged import largest_first, offsets_of
from ...algebra.lattice import Lattice
from ...algebra.order.family import ID_DTYPE
from ...algebra.profile.classes import ClassProfile, Profile, PropertyProfile
from ...algebra.profile.tables import ProfileTables, rows_of_class
from ...base.versions import Version
from ..database.lock import Batch, Writer
from ..diagram.batches import spans
from ..diagram.nodes import CUT, node_name
from ..diagram.stored import StoredDiagram
from ..queries import statements

# Together they bound a version's classes at about 300,000 relationships. The home has the rest.
MAX_CLASSES = 1000  # and the untyped, however few they are
MAX_SETS = 100  # of a class
MAX_PROPERTIES = 200  # of a class


class VersionProfile(NamedTuple):
    """A version's profile, and the lattice to whose rows it refers."""

    tables: ProfileTables
    lattice: Lattice


# Gives the profile of a version that has one, or None if its files are missing or damaged.
ProfileReader = Callable[[Version], VersionProfile | None]


class _ClassNode(NamedTuple):
    """What is stored of one class, in the form that the statement `classes` reads back."""

    values: dict[str, Any]
    sets: list[list[Any]]  # for each IN_CLASS, the set's id and the number of members that have it
    uses: list[list[Any]]  # for each USED_BY, the property's IRI and the relationship's values


def write_classes(writer: Writer, stored: StoredDiagram, version: Version, profile: VersionProfile) -> None:
    """Stage a version's classes as PendingClass nodes. Its sets must be stored."""
    classes = _class_nodes(version, profile)
    set_ids = sorted({set_id for node in classes for set_id, _ in node.sets})
    set_nodes = dict(zip(set_ids, stored.nodes_of(np.array(set_ids, ID_DTYPE)).tolist(), strict=True))

    def row_of(node: _ClassNode) -> list[Any]:
        sets = [[set_nodes[set_id], subjects] for set_id, subjects in node.sets]
        uses = [[stored.property_nodes.get(iri), values] for iri, values in node.uses]
        return [node.values, sets, uses]

    def batches() -> Iterator[Batch]:
        sizes = np.array([len(node.sets) + len(node.uses) for node in classes], np.int64)
        for start, end in spans(offsets_of(sizes)):
            yield Batch(list(map(row_of, classes[start:end])), end - start)

    with writer.progress.stage(f"Writing the classes of {version.name}", len(classes)) as advance:
        writer.write_batches(statements("versions")["add_classes"], batches(), advance)


def classes_match(writer: Writer, version: Version, profile: VersionProfile) -> bool:
    """Whether Neo4j holds of a published version's classes exactly what its profile gives."""
    (row,) = writer.read(statements("reading")["classes"], version=version.name)
    expected = _class_nodes(version, profile)
    if row["total"] != len(profile.tables.classes) or len(row["classes"]) != len(expected):
        return False
    return all(_matches(_ClassNode(*actual), node) for actual, node in zip(row["classes"], expected, strict=True))


def _matches(actual: _ClassNode, expected: _ClassNode) -> bool:
    """Values that a user has added to the node are theirs, and make no difference."""
    is_cut = str(actual.values.get("name")).endswith(CUT)
    compared = expected.values.keys() - (["name"] if is_cut else [])
    same_values = all(actual.values.get(name) == expected.values[name] for name in compared)
    return same_values and _in_order(actual.sets) == expected.sets and _in_order(actual.uses) == expected.uses


def _in_order(relationships: list[list[Any]]) -> list[list[Any]]:
    return sorted(relationships, key=lambda relationship: str(relationship[0]))


def _class_nodes(version: Version, profile: VersionProfile) -> list[_ClassNode]:
    """The classes that are stored, largest first."""
    by_class = Profile(profile.tables, profile.lattice)
    by_number = dict(enumerate(by_class.classes(MAX_CLASSES)))
    if None in profile.tables.classes[MAX_CLASSES:]:
        by_number[by_class.number_of(None)] = by_class[None]
    return [_class_node(version, profile, number, figures) for number, figures in by_number.items()]


def _class_node(version: Version, profile: VersionProfile, number: int, figures: ClassProfile) -> _ClassNode:
    memberships = profile.tables.memberships
    rows = rows_of_class(memberships.classes, number)
    set_rows = memberships.sets[rows]
    members = memberships.subjects[rows]
    ids = profile.lattice.family.ids
    largest = largest_first(members, MAX_SETS, lambda tied: [ids[set_rows[tied]]])
    sets = zip(ids[set_rows[largest]].astype(str).tolist(), members[largest].tolist(), strict=True)
    uses = [[used.property, _use_values(used)] for used in figures.properties[:MAX_PROPERTIES]]
    values = {
        "iri": figures.iri,
        "name": node_name(figures.iri),
        "version": version.name,
        "rank": number + 1,
        "subjects": figures.subjects,
        "sets": len(set_rows),
        "properties": len(figures.properties),
    }
    return _ClassNode(values, _in_order(list(map(list, sets))), _in_order(uses))


def _use_values(used: PropertyProfile) -> dict[str, Any]:
    """The values of a USED_BY. Neo4j stores no maps, so each becomes a list of its keys and one of its numbers."""
    return {
        "subjects": used.subjects,
        "many": used.many,
        "kinds": list(used.kinds),
        "kind_subjects": list(used.kinds.values()),
        "languages": list(used.languages),
        "language_subjects": list(used.languages.values()),
    }
