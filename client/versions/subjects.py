"""Lists the subjects of a set, a class or a move. They are read from the extents only as they are asked for."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pyarrow as pa

from ...algebra.arrays.ragged import Array
from ...algebra.order.family import Family
from ...base.arguments.checks import checked
from ...base.display.naming import named_like
from ...base.display.shown import Listing, Shown
from ...base.display.tables import ROWS_ALONE, Head
from ...base.errors import UsageError
from ...base.results.files import write_table
from ...base.versions import Version
from ...cypher.diagram.nodes import BOTTOM_ID
from ...loader.extents.set_table import SetTable
from ..graph.stored_graph import StoredGraph
from ..inputs.options import disk_errors
from .catalog import Catalog
from .count_names import properties_and_classes
from .extents import set_table

if TYPE_CHECKING:
    from ...loader.extents.queries import Condition

# The length of the ids that tables show. Anything shorter is not taken for the start of the empty set's id.
_SHORT_ID_LENGTH = 8


class ChosenSets(NamedTuple):
    """A condition on a subject: in `version` it has one of the sets with these `keys`, or for None is absent.

    The version is taken to hold only the members of all the `classes`, among which None stands for the untyped.
    """

    version: Version
    keys: Array | None
    classes: Sequence[str | None]


@checked
class Subjects(Shown):
    """An iterable of subjects' IRIs, sorted. Get one from `Store.subjects` or `Store.moved_subjects`.

    A blank node starts with "_:", and its label means nothing outside its version.

    Args:
        graph: The graph whose extents are read.
        sides: What a subject must have in one version, or for a move in each of two.
    """

    def __init__(self, graph: StoredGraph, *sides: ChosenSets) -> None:
        self._graph = graph
        self._sides = sides
        self._extents = {side.version: graph.extents(side.version) for side in sides}

    def __repr__(self) -> str:
        return f"<Subjects of {' and '.join(version.name for version in self._extents)}>"

    def __iter__(self) -> Iterator[str]:
        return self._iris(limit=None, offset=0)

    def count(self) -> int:
        """The number of the subjects, which is quicker than listing them."""
        from ...loader.extents.queries import count_selected  # imports DuckDB, which most commands do without

        with self._reading() as (conditions, scratch):
            return count_selected(conditions, memory=self._graph.memory, scratch=scratch)

    def page(self, limit: int | None, offset: int = 0) -> list[str]:
        """Some of the subjects, as a list.

        Args:
            limit: The most subjects to return. None or 0 returns all.
            offset: How many subjects to skip first.
        """
        return named_like(Listing(self._iris(limit, offset)), self)

    def save(self, path: str | os.PathLike[str], *, limit: int | None = None, offset: int = 0) -> int:
        """Write the subjects as a table with the one column `subject`, and return the number of rows.

        Args:
            path: A .csv or .parquet file, or "-" for CSV on standard output.
            limit: The most subjects to write. None or 0 writes all.
            offset: How many subjects to skip first.
        """
        return write_table(Path(path), pa.schema([("subject", pa.string())]), self._batches(limit, offset))

    def _notebook_fields(self) -> dict[str, Head]:
        return {"Subjects": Head(self.page(ROWS_ALONE), self.count())}

    def _iris(self, limit: int | None, offset: int) -> Iterator[str]:
        for batch in self._batches(limit, offset):
            yield from batch["subject"].to_pylist()

    def _batches(self, limit: int | None, offset: int) -> Iterator[pa.RecordBatch]:
        from ...loader.extents.queries import select  # imports DuckDB, which most commands do without

        memory = self._graph.memory
        with self._reading() as (conditions, scratch):
            yield from select(conditions, limit=limit or None, offset=offset, memory=memory, scratch=scratch)

    @contextmanager
    def _reading(self) -> Iterator[tuple[list["Condition"], Path]]:
        """Yield the conditions as a query takes them, and a scratch folder for it."""
        from ...loader.extents.queries import Condition

        conditions = [Condition(self._extents[side.version], side.keys, side.classes) for side in self._sides]
        home = self._graph.home
        with self._graph.naming_damage(list(self._extents)), disk_errors(home), home.scratch() as scratch:
            yield conditions, scratch


def subjects_of_sets(
    catalog: Catalog,
    properties: Sequence[str],
    at_least: bool,
    set_id: str | None,
    version_name: str | None,
    of_class: str | None,
    without: Sequence[str],
) -> Subjects:
    """The subjects of the set with these properties or this id, and with `at_least` those of its supersets too.

    With neither properties nor an id, they are all the version's subjects. `of_class` keeps only a class's members, as
    does a class's name among the properties, and `without` only the subjects that have none of those properties.
    """
    version = catalog.find(version_name)
    iris, named_classes = properties_and_classes(catalog, properties, version) if properties else ([], [])
    # A class that only other versions have is refused here, as it is for `of_class`.
    classes = [catalog.resolve_class(named.full_name, [version]) for named in named_classes]
    if set_id is not None and iris:
        raise UsageError("A set is given by its properties or by its id. Give only one.")
    if of_class is not None:
        classes.append(catalog.resolve_class(of_class, [version]))
    table = set_table(catalog.graph, version)
    if set_id is not None:
        iris = list(table.family[_row_of_set(table, set_id, version)])

    is_chosen = table.family.containing(iris)
    if without:
        is_chosen = is_chosen & _lacking_all(catalog, version, table.family, without)
    if iris and not at_least:
        is_chosen = is_chosen & (table.family.sizes == len(iris))
        if set_id is None and (without or (classes and not is_chosen.any())):
            catalog.graph.progress.warn(
                "This lists the subjects that have these properties and no other. --at-least admits those with more."
            )
    return Subjects(catalog.graph, ChosenSets(version, table.keys[is_chosen], classes))


def subjects_of_move(
    catalog: Catalog, from_id: str | None, to_id: str | None, old: str | None, new: str | None, of_class: str | None
) -> Subjects:
    """The subjects that had the set `from_id` in the version `old`, and have the set `to_id` in `new`.

    With `of_class` each version holds only that class's members, so one that joins is created, and one that leaves is
    deleted.
    """
    pair = catalog.pair(old, new)
    classes = [] if of_class is None else [catalog.resolve_class(of_class, [pair.old, pair.new])]
    source_keys = _keys_in_move(catalog.graph, pair.old, from_id)
    target_keys = _keys_in_move(catalog.graph, pair.new, to_id)
    if source_keys is None and target_keys is None:
        raise UsageError("A move has a set on at least one side. Give its id.")
    source = ChosenSets(pair.old, source_keys, classes)
    target = ChosenSets(pair.new, target_keys, classes)
    return Subjects(catalog.graph, source, target)


def _keys_in_move(graph: StoredGraph, version: Version, set_id: str | None) -> Array | None:
    """The key of the set on one side of a move. No id, or that of the empty set, gives None."""
    table = set_table(graph, version)
    if not set_id or (len(set_id) >= _SHORT_ID_LENGTH and BOTTOM_ID.startswith(set_id)):
        return None
    row = _row_of_set(table, set_id, version)
    if table.blanks[row]:
        graph.progress.warn("Blank nodes are left out, since they cannot be followed across versions.")
    return table.keys[row : row + 1].copy()


def _row_of_set(table: SetTable, id_start: str, version: Version) -> int:
    """The row of the only set whose id starts so."""
    rows = np.flatnonzero(np.strings.startswith(table.family.ids, id_start.encode()))
    if len(rows) != 1:
        how_many = "Several sets" if len(rows) else "No set"
        raise UsageError(
            f"{how_many} of version {version.name} has an id that starts {id_start!r}. See `kglattice sets`."
        )
    return int(rows[0])


def _lacking_all(catalog: Catalog, version: Version, family: Family, properties: Sequence[str]) -> Array:
    """A mask of a version's sets that have none of these properties.

    A property that no version has is refused, since every subject would seem to lack it.
    """
    names = catalog.names()
    iris = [names.resolve(name) for name in ([properties] if isinstance(properties, str) else properties)]
    for iri in iris:
        if iri not in names:
            remedy = names.suggestion(iri) or " `kglattice properties` lists those there are."
            raise UsageError(f"No version of this graph has the property {iri}.{remedy}")
    is_lacking = np.ones(len(family), bool)
    for iri in iris:
        has_it = family.containing([iri])
        if not has_it.any():
            catalog.graph.progress.warn(f"No subject of version {version.name} has the property {iri}, so all lack it.")
        is_lacking &= ~has_it
    return is_lacking
