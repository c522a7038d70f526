"""Merges a stored version's sets into groups, and describes each."""

from contextlib import suppress

import numpy as np

from ...algebra import Lattice, StoreError, UsageError
from ...algebra.arrays.ragged import Array, offsets_of, sum_by_row
from ...algebra.profile.classes import leading_memberships
from ...algebra.profile.tables import Memberships
from ...algebra.schema.group_names import name_groups
from ...algebra.schema.groups import MOST_GROUPS, group_sets, holders_by_group
from ...base.versions import Version
from ..results.versions import SetGroup
from ..versions.catalog import Catalog


def groups_of(catalog: Catalog, version: Version, number: int, of_class: str | None) -> list[SetGroup]:
    """So many groups of a version's sets, or of those of a class's members, largest first."""
    if not 1 <= number <= MOST_GROUPS:
        raise UsageError(f"Cannot make {number:,} groups. Ask for 1 to {MOST_GROUPS:,}.")
    if of_class is None:
        lattice = catalog.lattice(version)
    else:
        lattice = catalog.class_lattice(version, catalog.resolve_class(of_class, [version]))
    if not len(lattice):
        return []
    labels = group_sets(lattice.family, lattice.counts, number)
    sizes = sum_by_row(labels, lattice.counts, int(labels.max()) + 1).tolist()
    holders = _holders(lattice, labels)
    coverages = [
        {iri: subjects / size for iri, subjects in own.items()} for own, size in zip(holders, sizes, strict=True)
    ]
    names = name_groups(coverages, catalog.names().readable)
    classes = {} if of_class else _leading_classes(catalog, version, labels, sizes)
    groups = []
    for label, ids in enumerate(_set_ids(lattice, labels)):
        optional = {iri: subjects for iri, subjects in holders[label].items() if subjects < sizes[label]}
        core = sorted(holders[label].keys() - optional.keys())
        name = f"{classes[label]}: {names[label]}" if label in classes else names[label]
        groups.append(SetGroup(name, sizes[label], ids, core, list(optional), list(optional.values())))
    return groups


def _holders(lattice: Lattice, labels: Array) -> list[dict[str, int]]:
    """For each group, its subjects that have each property, commonest first."""
    matrix = holders_by_group(lattice.family, lattice.counts, labels).tocoo()
    holders: list[dict[str, int]] = [{} for _ in range(matrix.shape[0])]
    for negated, label, used in sorted(
        zip((-matrix.data).tolist(), matrix.row.tolist(), matrix.col.tolist(), strict=True)
    ):
        holders[label][lattice.family.properties[used]] = -negated
    return holders


def _set_ids(lattice: Lattice, labels: Array) -> list[list[str]]:
    """For each group, the ids of its sets, largest first."""
    ids = lattice.family.ids
    ordered = ids[np.lexsort([ids, -lattice.counts, labels])]
    return [part.astype(str).tolist() for part in np.split(ordered, offsets_of(np.bincount(labels))[1:-1])]


def _leading_classes(catalog: Catalog, version: Version, labels: Array, sizes: list[int]) -> dict[int, str]:
    """The name of each group's commonest class, if most of its subjects have that, and the home has the profile."""
    if version.profile is not None:
        with suppress(StoreError):
            tables = catalog.profile(version).tables
            classes, sets, subjects = tables.memberships
            pairs, pair_of_row = np.unique(classes.astype(np.int64) * len(sizes) + labels[sets], return_inverse=True)
            in_groups = Memberships(*np.divmod(pairs, len(sizes)), sum_by_row(pair_of_row, subjects, len(pairs)))
            leading = zip(*(column.tolist() for column in leading_memberships(in_groups, tables.classes)), strict=True)
            names = catalog.class_names([version])
            return {
                label: names.readable(str(tables.classes[number]))
                for number, label, members in leading
                if 2 * members > sizes[label]
            }
    return {}
