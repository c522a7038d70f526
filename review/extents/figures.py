"""Looks a profile's figures up by name, and finds its examples.

A profile may have millions, so only those asked for leave their arrays.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

import numpy as np
import pyarrow as pa

from ...algebra.arrays.ragged import Array, from_binary
from ...algebra.profile.tables import ALL_CLASSES, SUBJECTS, Figures, ProfileTables
from ...base.wording.short_names import UNTYPED
from ...loader.extents.files import Extents
from ...loader.extents.profile_files import NODE_SEED, WITNESS_BITS
from ...loader.sources.byte_ops import hash_rows
from ..evidence.figures import Cell


class FigureIndex:
    """One version's figures. `renamed` gives some of its classes and properties the names of another version."""

    def __init__(self, tables: ProfileTables, renamed: Mapping[str, str] | None = None) -> None:
        new_names = renamed or {}
        self.classes = [UNTYPED if iri is None else new_names.get(iri, iri) for iri in tables.classes]
        self.properties = [new_names.get(iri, iri) for iri in tables.properties]
        self._tables = tables
        self._class_numbers = {name: number for number, name in enumerate(self.classes)}
        self._property_numbers = {iri: number for number, iri in enumerate(self.properties)}
        self._figure_numbers = {name: number for number, name in enumerate(tables.figure_names)}

    @cached_property
    def holders(self) -> Counter[str]:
        """The number of subjects that have each property."""
        return Counter({iri: figures[SUBJECTS] for iri, figures in self._totals.items()})

    @cached_property
    def class_sizes(self) -> Counter[str]:
        """The number of members of each class, and of the untyped."""
        return Counter(dict(zip(self.classes, self._tables.members.tolist(), strict=True)))

    def totals(self, iri: str) -> dict[str, int]:
        """One property's figures by name, over the whole graph."""
        return self._totals.get(iri, {})

    @cached_property
    def _totals(self) -> dict[str, dict[str, int]]:
        _, *columns = (column.tolist() for column in self._tables.totals or _greatest_of_any_class(self._tables))
        totals: dict[str, dict[str, int]] = {}
        for number, figure, subjects in zip(*columns, strict=True):
            totals.setdefault(self.properties[number], {})[self._tables.figure_names[figure]] = subjects
        return totals

    def by_class(self, iri: str, figure: str, among: Iterable[str] | None = None) -> dict[str, Cell]:
        """One figure of one property, for each class that has it, or only for those `among` these."""
        if iri not in self._property_numbers or figure not in self._figure_numbers:
            return {}
        rows, keys = self._sorted_rows
        key = self._figure_numbers[figure] * len(self.properties) + self._property_numbers[iri]
        start, end = np.searchsorted(keys, [key, key + 1])
        rows = rows[start:end]
        if among is not None:
            wanted = [self._class_numbers[name] for name in among if name in self._class_numbers]
            rows = rows[np.isin(self._tables.figures.classes[rows], wanted)]
        figures = self._tables.figures
        hashes = np.zeros(len(rows), np.int64) if self._tables.witnesses is None else self._tables.witnesses[rows]
        cells = map(Cell, figures.subjects[rows].tolist(), hashes.tolist())
        return dict(zip(map(self.classes.__getitem__, figures.classes[rows].tolist()), cells, strict=True))

    @cached_property
    def _sorted_rows(self) -> tuple[Array, Array]:
        """The rows that give a figure for a class, and the key of figure and property by which they are sorted."""
        figures = self._tables.figures
        rows = np.flatnonzero(figures.classes != ALL_CLASSES)
        keys = figures.figures[rows].astype(np.int64) * len(self.properties) + figures.properties[rows]
        order = np.argsort(keys, kind="stable")
        return rows[order], keys[order]


def _greatest_of_any_class(tables: ProfileTables) -> Figures:
    """Stands in for the totals of a profile that has none. They are at least this."""
    _, properties, figures, subjects = tables.figures
    keys, positions = np.unique(np.column_stack([properties, figures]), axis=0, return_inverse=True)
    greatest = np.zeros(len(keys), np.int64)
    np.maximum.at(greatest, positions, subjects)
    return Figures(np.full(len(keys), ALL_CLASSES), keys[:, 0], keys[:, 1], greatest)


def subjects_of(extents: Extents, wanted: Sequence[int]) -> dict[int, str]:
    """The subjects of this version that have one of these hashes. It takes one pass over all its subjects."""
    iris = {}
    for batch in extents.subject_batches(["subject"]):
        subjects = batch["subject"].cast(pa.large_string())
        hashes = hash_rows(*from_binary(subjects), NODE_SEED) & WITNESS_BITS
        for row in np.flatnonzero(np.isin(hashes, wanted)).tolist():
            iris[int(hashes[row])] = subjects[row].as_py()
    return iris
