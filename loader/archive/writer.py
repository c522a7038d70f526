"""Writes sorted statements as an archive, which file.py describes."""

import json
import os
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from ...algebra.arrays.ragged import Array, from_arrow, from_binary
from ..storage.manifest import checksum
from .file import CHECKSUM_DIGITS, CHECKSUMS, DESCRIPTION, FORMAT, SCHEMA, TERMS, ArchivedVersion, Footer

GROUP_BYTES = 8 << 20
ZSTD_LEVEL = 9  # on real histories, level 15 saves 4% more and takes seven times as long


def write_archive(
    path: Path,
    rows: Iterable[tuple[pa.Array, pa.Array]],
    skipped: Mapping[str, int],
    prefixes: Mapping[str, str | None],
    patch_ids: Mapping[str, str | None],
) -> list[ArchivedVersion]:
    """Write an archive, flush it to the disk, and return each version's figures.

    `rows` are pairs of columns: sorted keys, each a statement's four terms with tabs between, and their versions as
    spans. `skipped` has the versions in order, each with the number of bad lines that were left out of its source.
    """
    figures = _Figures(len(skipped))
    group_count = 0
    with path.open("wb+") as file:
        with _parquet_writer(file) as writer:
            for group in _row_groups(rows):
                writer.write_table(group, row_group_size=len(group))
                figures.add(group)
                group_count += 1
            versions = figures.versions(skipped)
            description = {
                "format": FORMAT,
                "versions": [version._asdict() for version in versions],
                "prefixes": prefixes,
                **({"patch_ids": patch_ids} if patch_ids else {}),
            }
            writer.add_key_value_metadata(
                {DESCRIPTION: json.dumps(description), CHECKSUMS: _blank_checksums(group_count)}
            )
        _fill_in_checksums(file)
        file.flush()
        os.fsync(file.fileno())
    return versions


def _parquet_writer(file: BinaryIO) -> pq.ParquetWriter:
    return pq.ParquetWriter(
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
    )


def _blank_checksums(group_count: int) -> bytes:
    """Zeros that keep room in the footer for the checksums, which are known only once the file is complete."""
    ranges = max(group_count, 1)  # even a file with no row group has bytes before its footer
    return b"\ncrc32:%s\n" % (b"0" * CHECKSUM_DIGITS * (ranges + 1))


def _fill_in_checksums(file: BinaryIO) -> None:
    footer = Footer.of(file)
    blank = footer.checksums()
    assert blank is not None
    checksums = [checksum(file, start, end) for start, end in footer.ranges(pq.read_metadata(file))]
    checksums.append(footer.footer_checksum(blank))
    file.seek(footer.start + blank.start(1))
    file.write(b"".join(b"%0*x" % (CHECKSUM_DIGITS, crc) for crc in checksums))


def _row_groups(rows: Iterable[tuple[pa.Array, pa.Array]]) -> Iterator[pa.Table]:
    """Cut the rows into tables. Each ends with the key that brings its keys to GROUP_BYTES."""
    batches = []
    room = GROUP_BYTES
    for keys, versions in rows:
        while len(keys):
            offsets, _ = from_binary(keys)
            count = min(int(np.searchsorted(offsets, room)), len(keys))
            batches.append(_record_batch(keys[:count], versions[:count]))
            keys = keys[count:]
            versions = versions[count:]
            room -= int(offsets[count])
            if room <= 0:
                yield pa.Table.from_batches(batches)
                batches = []
                room = GROUP_BYTES
    if batches:
        yield pa.Table.from_batches(batches)


def _record_batch(keys: pa.Array, versions: pa.Array) -> pa.RecordBatch:
    """Split keys into the file's columns. An empty graph, which is the default one, becomes null."""
    terms = pc.split_pattern(keys, "\t")
    *triple, graph = (pc.list_element(terms, index) for index in range(len(TERMS)))
    is_named = pc.binary_length(graph).cast(pa.bool_())
    return pa.record_batch([*triple, pc.if_else(is_named, graph, None), versions], schema=SCHEMA)


class _Figures:
    """Adds up each version's figures from where the statements' spans start and end.

    Each array has a row for each position and one more. The columns are triples, those in named graphs, and bytes.
    A statement enters at the first position of each of its spans, and leaves at the position after the last.
    """

    def __init__(self, version_count: int) -> None:
        self._entering = np.zeros((version_count + 1, 3), np.int64)
        self._leaving = np.zeros_like(self._entering)

    def add(self, group: pa.Table) -> None:
        """Count the statements of a row group."""
        versions = group["versions"].combine_chunks().dictionary_encode()
        set_of_row = from_arrow(versions.indices, np.int32)
        # A term takes its length and a space, and the default graph nothing.
        term_bytes = {name: pc.binary_length(group[name]).fill_null(-1).to_numpy() + 1 for name in TERMS}
        in_named_graph = term_bytes["graph"] > 0
        line_bytes = sum(term_bytes.values()) + len(".\n")
        sums = [np.bincount(set_of_row, weights) for weights in (np.ones(len(group)), in_named_graph, line_bytes)]
        figures_of_set = np.column_stack(sums).astype(np.int64)
        set_of_span, first, last = _spans(versions.dictionary)
        np.add.at(self._entering, first, figures_of_set[set_of_span])
        np.add.at(self._leaving, last + 1, figures_of_set[set_of_span])

    def versions(self, skipped: Mapping[str, int]) -> list[ArchivedVersion]:
        """The figures of the versions, which `skipped` names in order."""
        totals = np.cumsum(self._entering - self._leaving, axis=0)
        versions = []
        for position, (name, bad_lines) in enumerate(skipped.items()):
            triples, in_named_graphs, size = totals[position].tolist()
            added, _, _ = self._entering[position].tolist()
            deleted, _, _ = self._leaving[position].tolist()
            versions.append(ArchivedVersion(name, triples, added, deleted, in_named_graphs, size, bad_lines))
        return versions


def _spans(texts: pa.Array) -> tuple[Array, Array, Array]:
    """For each span in a column of texts like 0-3,7: the row of its text, its first position, and its last."""
    spans = pc.split_pattern(texts, ",")
    ends = pc.split_pattern(spans.flatten(), "-")  # one or two for each span
    positions = ends.flatten().cast(pa.int64()).to_numpy()
    offsets = ends.offsets.to_numpy()
    return pc.list_parent_indices(spans).to_numpy(), positions[offsets[:-1]], positions[offsets[1:] - 1]
