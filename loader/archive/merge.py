"""Merges an archive and newly read versions into one sorted stream, with a sort that spills to disk."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...algebra.arrays.ragged import Array, row_numbers, to_arrow
from ..storage import duckdb_sql
from ..storage.groups import SourceGroups
from . import version_sets
from .blank_nodes import HAS_BLANK_NODE, relabel
from .file import ArchiveFile

_NEW = "+"  # starts the tag of a statement that was newly read

_ARCHIVED_STATEMENTS = """
    SELECT concat(subject, chr(9), predicate, chr(9), object, chr(9), graph) AS key, versions AS tag
    FROM {archive}"""

_BLANK_STATEMENTS_OF_SOURCE = """
    SELECT DISTINCT subject
    FROM blank
    WHERE set IN (SELECT set FROM membership WHERE source = {source})"""


class NewVersions(NamedTuple):
    """Versions that were read together, and are to go into an archive."""

    groups: SourceGroups  # their statements, each as four terms with tabs between, grouped by version
    names: Sequence[str]  # of the versions, which are the sources of `groups`


class Merge:
    """Merges an old archive, if there is one, with new versions. Call `add` for each batch of them, and then `rows`.

    Each input is a query for a `key`, which is a statement's four terms with tabs between, and a `tag`. The archive's
    tags are its old spans, and any other is "+" and spans of new positions. Sorting brings a statement's tags together.
    """

    def __init__(
        self, connection: duckdb_sql.Connection, old: ArchiveFile | None, names: Sequence[str], folder: Path
    ) -> None:
        """`names` are the versions that there will be, in order. `folder` takes temporary files."""
        self._connection = connection
        self._folder = folder
        self._names = names
        self._position_of = {name: position for position, name in enumerate(names)}
        self._inputs: list[str] = []

        # Where each version of the old archive goes, or None if it is taken out.
        self._new_positions = [self._position_of.get(name) for name in old.names] if old else []
        self._positions_unchanged = self._new_positions == list(range(len(self._new_positions)))
        # Sets of new positions: the old versions that were read again, and those of them whose statements differ.
        self._reread = 0
        self._differing = 0

        self._cached_spans = lru_cache(1 << 16)(self._spans_of_tags)
        connection.execute("SET arrow_large_buffer_size = true")
        if old is not None:
            old.groups()  # verifies the checksums, which DuckDB would not
            self._inputs.append(_ARCHIVED_STATEMENTS.format(archive=duckdb_sql.parquet([old.path])))

    def add(self, new: NewVersions) -> None:
        """Take in a batch of new versions. One that has the name of an old version replaces it."""
        positions = [self._position_of[name] for name in new.names]
        self._reread |= version_sets.from_positions(set(positions).intersection(self._new_positions))
        self._add_without_blank_nodes(new.groups, positions)
        self._add_with_blank_nodes(new.groups, positions)

    def rows(self) -> Iterator[tuple[pa.Array, pa.Array]]:
        """The merged statements, as pairs of columns: distinct keys in order, and their versions as spans."""
        self._connection.execute("SET preserve_insertion_order = true")
        query = f"FROM ({' UNION ALL '.join(self._inputs)}) ORDER BY key"
        batches = self._connection.sql(query).to_arrow_reader(1 << 15)
        pending = None  # the rows of the last key so far, which may go on in the next batch
        for batch in filter(len, batches):
            if pending is not None:
                batch = pa.concat_batches([pending, batch])
            starts = _run_starts(batch["key"])
            yield self._merged_runs(batch, starts)
            pending = batch[starts[-1] :]
        if pending is not None:
            yield self._merged_runs(pending, np.array([0, len(pending)]))

    def changed(self) -> list[str]:
        """Once the rows are read: the versions that the archive had under the same name, with other statements."""
        return [self._names[position] for position in version_sets.positions(self._differing)]

    def _add_without_blank_nodes(self, groups: SourceGroups, positions: Sequence[int]) -> None:
        """Add the statements that stay as they were read. Source i is the version at `positions[i]`."""
        sources_of_sets = np.split(groups.sources, groups.offsets[1:-1]) if len(groups.keys) else []
        tags = []
        for sources in sources_of_sets:
            versions = version_sets.from_positions(positions[source] for source in sources.tolist())
            tags.append(_NEW + version_sets.spell(versions))
        table = f"tags{len(self._inputs)}"
        self._connection.register(table, pa.table({"set": to_arrow(groups.keys), "tag": pa.array(tags, pa.string())}))
        self._inputs.append(
            f"SELECT subject AS key, tag FROM {groups.items_sql} JOIN {table} USING (set) WHERE NOT {HAS_BLANK_NODE}"
        )

    def _add_with_blank_nodes(self, groups: SourceGroups, positions: Sequence[int]) -> None:
        """Add the statements with blank nodes, which are relabelled one version at a time, each into a file."""
        connection = self._connection
        connection.execute(f"CREATE OR REPLACE TABLE blank AS FROM {groups.items_sql} WHERE {HAS_BLANK_NODE}")
        keys_with_blanks = np.asarray(connection.execute("SELECT DISTINCT set FROM blank").fetchnumpy()["set"])
        set_has_blanks = np.isin(groups.keys, keys_with_blanks)
        sources_with_blanks = np.unique(groups.sources[set_has_blanks[row_numbers(groups.offsets)]])
        connection.register("membership", groups.membership())
        files = []
        for source in sources_with_blanks.tolist():
            position = positions[source]
            relabelled = relabel(connection, _BLANK_STATEMENTS_OF_SOURCE.format(source=source))
            path = self._folder / f"blank-{position}.parquet"
            duckdb_sql.save(connection, f"SELECT key, '{_NEW}{position}' AS tag FROM ({relabelled})", path)
            files.append(path)
        if files:
            self._inputs.append(f"SELECT key, tag FROM {duckdb_sql.parquet(files)}")

    def _merged_runs(self, batch: pa.RecordBatch, bounds: Array) -> tuple[pa.Array, pa.Array]:
        """The key and the spans of each run of rows between two `bounds`, unless no version holds it any more."""
        tag_lists = pa.LargeListArray.from_arrays(bounds, batch["tag"])
        tags = pc.binary_join(tag_lists, pa.scalar(" ", pa.large_string())).dictionary_encode()
        distinct_spans = pa.array(map(self._cached_spans, tags.dictionary.to_pylist()), pa.large_string())
        spans = distinct_spans.take(tags.indices)
        in_some_version = spans.is_valid()
        keys = batch["key"].take(bounds[:-1])
        return keys.filter(in_some_version), spans.filter(in_some_version)

    def _spans_of_tags(self, tags: str) -> str | None:
        """The new spans of a statement with these space-separated tags, or None if no version holds it.

        It also notes the versions that were read again, and have gained or lost the statement.
        """
        if self._positions_unchanged and not self._reread and _NEW not in tags:
            return tags
        old = 0
        new = 0
        for tag in tags.split():
            if tag.startswith(_NEW):
                new |= version_sets.parse(tag.removeprefix(_NEW))
            elif self._positions_unchanged:
                old = version_sets.parse(tag)
            else:
                moved = (self._new_positions[position] for position in version_sets.positions(version_sets.parse(tag)))
                old = version_sets.from_positions(position for position in moved if position is not None)
        self._differing |= (old ^ new) & self._reread
        return version_sets.spell((old & ~self._reread) | new) or None


def _run_starts(keys: pa.Array) -> Array:
    """The row at which each run of equal keys starts."""
    differs_from_next = pc.not_equal(keys[1:], keys[:-1]).to_numpy(zero_copy_only=False)
    return np.append(0, 1 + np.flatnonzero(differs_from_next))
