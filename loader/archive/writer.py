"""Writes sorted statements as an archive, which archive_file.py describes."""

import json
import os
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from ...algebra.base.arrays import from_arrow, from_binary
from ..storage.manifest import checksum
from .file import CHECKSUMS, DESCRIPTION, FORMAT, SCHEMA, TERMS, ArchivedVersion, Footer

GROUP_BYTES = 8 << 20
ZSTD_LEVEL = 9  # on real histories, level 15 saves 4% more and takes seven times as long


class _Figures:
    """Each version's figures, from where the spans start and end."""

    def __init__(self, versions: int) -> None:
        self._starts, self._ends = np.zeros((2, versions + 1, 3), np.int64)

    def add(self, group: pa.Table) -> None:
        versions = group["versions"].combine_chunks().dictionary_encode()
        sizes = [pc.binary_length(group[name]).fill_null(-1).to_numpy() + 1 for name in TERMS]
        each = (np.ones(len(group)), sizes[3] > 0, sum(sizes) + len(".\n"))
        rows = from_arrow(versions.indices, np.int32)
        sums = np.column_stack([np.bincount(rows, values) for values in each]).astype(np.int64)
        spans = pc.split_pattern(versions.dictionary, ",")
        row, ends = pc.list_parent_indices(spans).to_numpy(), pc.split_pattern(spans.flatten(), "-")
        positions, bounds = ends.flatten().cast(pa.int64()).to_numpy(), ends.offsets.to_numpy()
        first, last = positions[bounds[:-1]], positions[bounds[1:] - 1]
        np.add.at(self._starts, first, sums[row])
        np.add.at(self._ends, last + 1, sums[row])

    def of(self, skipped: Mapping[str, int]) -> list[ArchivedVersion]:
        totals = np.cumsum(self._starts - self._ends, axis=0).tolist()
        added, deleted = self._starts[:, 0].tolist(), self._ends[:, 0].tolist()
        return [
            ArchivedVersion(name, totals[i][0], added[i], deleted[i], totals[i][1], totals[i][2], lines)
            for i, (name, lines) in enumerate(skipped.items())
        ]


def write_archive(
    path: Path,
    rows: Iterable[tuple[pa.Array, pa.Array]],
    skipped: Mapping[str, int],
    prefixes: Mapping[str, str | None],
) -> list[ArchivedVersion]:
    """`rows` are columns of keys, as `things.Triples` has them, and of their versions.

    `skipped` has the versions in order, each with the bad lines that were passed over in its source.
    """
    figures, groups = _Figures(len(skipped)), 0
    with path.open("wb+") as file:
        with pq.ParquetWriter(
            file,
            SCHEMA,
            compression="zstd",
            compression_level=ZSTD_LEVEL,
            use_dictionary=["predicate", "graph", "versions"],
            column_encoding={"subject": "DELTA_BYTE_ARRAY", "object": "PLAIN"},
            write_statistics=["subject"],
            data_page_size=2 * GROUP_BYTES,
            max_rows_per_page=1 << 30,
            store_schema=False,
        ) as writer:
            for group in _groups(rows):
                writer.write_table(group, row_group_size=len(group))
                figures.add(group)
                groups += 1
            versions = figures.of(skipped)
            described = {"format": FORMAT, "versions": [one._asdict() for one in versions], "prefixes": prefixes}
            blank = b"\ncrc32:%s\n" % (b"0" * 8 * (max(groups, 1) + 1))
            writer.add_key_value_metadata({DESCRIPTION: json.dumps(described), CHECKSUMS: blank})
        footer = Footer.of(file)
        place = footer.checksums()
        assert place is not None
        sums = [checksum(file, *ends) for ends in footer.ranges(pq.read_metadata(file))]
        file.seek(footer.start + place.start(1))
        file.write(b"".join(b"%08x" % one for one in [*sums, footer.own_checksum(place)]))
        file.flush()
        os.fsync(file.fileno())
    return versions


def _groups(rows: Iterable[tuple[pa.Array, pa.Array]]) -> Iterator[pa.Table]:
    waiting, room = [], GROUP_BYTES
    for keys, versions in rows:
        while len(keys):
            ends = from_binary(keys)[0]
            count = min(int(np.searchsorted(ends, room)), len(keys))
            terms = pc.split_pattern(keys[:count], "\t")
            columns = [pc.list_element(terms, place) for place in range(4)]
            columns[3] = pc.if_else(pc.binary_length(columns[3]).cast(pa.bool_()), columns[3], None)
            waiting.append(pa.record_batch([*columns, versions[:count]], schema=SCHEMA))
            keys, versions, room = keys[count:], versions[count:], room - int(ends[count])
            if room <= 0:
                yield pa.Table.from_batches(waiting)
                waiting, room = [], GROUP_BYTES
    if waiting:
        yield pa.Table.from_batches(waiting)
