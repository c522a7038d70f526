"""Merges an archive and newly read versions into one sorted stream, with a sort that spills to disk."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...algebra.base.arrays import row_numbers, to_arrow
from ..storage import duckdb_sql
from ..storage.groups import SourceGroups
from . import version_sets
from .blank_nodes import HAS_BLANK_NODE, relabel
from .file import ArchiveFile

_OLD_KEY = "concat(subject, chr(9), predicate, chr(9), object, chr(9), graph)"


class NewVersions(NamedTuple):
    held: SourceGroups  # of `things.Triples`
    names: Sequence[str]  # of its sources


class Merge:
    """Each statement comes with a tag from each side that has it: its old spans, or "+" and its new ones."""

    def __init__(
        self, connection: duckdb_sql.Connection, old: ArchiveFile | None, names: Sequence[str], folder: Path
    ) -> None:
        """`names` are the versions that there will be, in order."""
        self._connection, self._folder, self._names = connection, folder, names
        self._position = {name: position for position, name in enumerate(names)}
        self._sides: list[str] = []
        self._renewed = self._differing = 0
        self._places = [self._position.get(name, -1) for name in old.names] if old else []
        self._appending = self._places == list(range(len(self._places)))
        self._kept = sum(1 << position for position, place in enumerate(self._places) if place >= 0)
        self._spelled = lru_cache(1 << 16)(self._spell)
        connection.execute("SET arrow_large_buffer_size = true")
        if old is not None:
            old.groups()
            self._sides.append(f"SELECT {_OLD_KEY} AS key, versions AS tag FROM {duckdb_sql.parquet([old.path])}")

    def add(self, new: NewVersions) -> None:
        held, connection, name = new.held, self._connection, f"tags{len(self._sides)}"
        places = [self._position[version] for version in new.names]
        self._renewed |= sum(1 << place for place in set(places) & set(self._places))
        sources = np.split(held.sources, held.offsets[1:-1]) if len(held.keys) else []
        tags = ["+" + version_sets.spell(sum(1 << places[source] for source in own.tolist())) for own in sources]
        connection.register(name, pa.table({"set": to_arrow(held.keys), "tag": pa.array(tags, pa.string())}))
        self._sides.append(
            f"SELECT subject AS key, tag FROM {held.items_sql} JOIN {name} USING (set) WHERE NOT {HAS_BLANK_NODE}"
        )
        connection.execute(f"CREATE OR REPLACE TABLE blank AS FROM {held.items_sql} WHERE {HAS_BLANK_NODE}")
        with_blanks = np.isin(
            held.keys, np.asarray(connection.execute("SELECT DISTINCT set FROM blank").fetchnumpy()["set"])
        )
        connection.register("membership", held.membership())
        files = []
        for source in np.unique(held.sources[with_blanks[row_numbers(held.offsets)]]).tolist():
            own = (
                f"SELECT DISTINCT subject FROM blank WHERE set IN (SELECT set FROM membership WHERE source = {source})"
            )
            files.append(self._folder / f"blank-{places[source]}.parquet")
            duckdb_sql.save(
                connection, f"SELECT key, '+{places[source]}' AS tag FROM ({relabel(connection, own)})", files[-1]
            )
        if files:
            self._sides.append(f"SELECT key, tag FROM {duckdb_sql.parquet(files)}")

    def rows(self) -> Iterator[tuple[pa.Array, pa.Array]]:
        """Columns of distinct keys, in order, and of their spans."""
        self._connection.execute("SET preserve_insertion_order = true")
        batches = self._connection.sql(f"FROM ({' UNION ALL '.join(self._sides)}) ORDER BY key").to_arrow_reader(
            1 << 15
        )
        last = None
        for batch in filter(len, batches):
            batch = batch if last is None else pa.concat_batches([last, batch])
            starts = self._starts(batch["key"])
            yield self._folded(batch, starts)  # all but the last key, which may go on in the next batch
            last = batch[starts[-1] :]
        if last is not None:
            yield self._folded(last, np.array([0, len(last)]))

    def changed(self) -> list[str]:
        """Once the rows are read: the versions that the archive had under the same name, with other statements."""
        return [self._names[position] for position in version_sets.positions(self._differing)]

    @staticmethod
    def _starts(keys: pa.Array) -> np.ndarray:
        return np.append(0, 1 + np.flatnonzero(pc.not_equal(keys[1:], keys[:-1]).to_numpy(zero_copy_only=False)))

    def _folded(self, batch: pa.RecordBatch, starts: np.ndarray) -> tuple[pa.Array, pa.Array]:
        lists = pa.LargeListArray.from_arrays(starts, batch["tag"])
        tags = pc.binary_join(lists, pa.scalar(" ", pa.large_string())).dictionary_encode()
        spelled = pa.array(map(self._spelled, tags.dictionary.to_pylist()), pa.large_string()).take(tags.indices)
        kept = spelled.is_valid()
        return batch["key"].take(starts[:-1]).filter(kept), spelled.filter(kept)

    def _spell(self, tags: str) -> str | None:
        if self._appending and not self._renewed and "+" not in tags:
            return tags
        old = new = 0
        for tag in tags.split():
            if tag.startswith("+"):
                new |= version_sets.parse(tag[1:])
            else:
                old = (
                    version_sets.parse(tag)
                    if self._appending
                    else version_sets.moved(version_sets.parse(tag) & self._kept, self._places)
                )
        self._differing |= (old ^ new) & self._renewed
        return version_sets.spell(old & ~self._renewed | new) or None
