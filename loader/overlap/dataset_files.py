"""A dataset on disk: all that is needed of it to count overlaps again without its source.

iris.parquet    dataset, prefix and iri, for each IRI that it mentions, sorted
links.parquet   first and second, the two ends of each link
manifest.json   the figures, and the files' checksums
"""

import hashlib
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from itertools import groupby
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from ...algebra.base.arrays import from_arrow, from_binary
from ..scan.group_keys import RELATIVE
from ..storage import duckdb_sql
from ..storage.groups import SourceGroups
from ..storage.manifest import CheckedFolder

# The scheme and the host, or for an IRI without one, such as urn:isbn:123, up to its second colon.
PREFIX = "^[^/:]*://[^/#?]*/?|^[^/:]*:([^/:]*:)?"
_IRIS = pa.schema([(name, pa.large_string()) for name in ("dataset", "prefix", "iri")])
_LINKS = pa.schema([(name, pa.large_string()) for name in ("first", "second")])


class DatasetFiles(CheckedFolder):
    @property
    def iris(self) -> Path:
        return self.folder / "iris.parquet"

    @property
    def links(self) -> Path:
        return self.folder / "links.parquet"


def write_datasets(held: SourceGroups, names: Sequence[str], folder: Path, memory: int) -> list[DatasetFiles]:
    """A folder for each source of `held`, whose things are those of `things.Mentions`."""
    written = [DatasetFiles(folder / str(number)) for number in range(len(names))]
    with duckdb_sql.connect(memory, folder) as connection:
        connection.register("membership", held.membership())
        columns = f"source, subject, regexp_extract(subject, {duckdb_sql.text(PREFIX)}) AS prefix"
        query = f"SELECT {columns} FROM {held.items_sql} JOIN membership USING (set) ORDER BY source, subject"
        connection.execute("SET preserve_insertion_order = true; SET arrow_large_buffer_size = true")
        rows = connection.sql(query).to_arrow_reader(1 << 17)
        for source, parts in groupby(_by_source(rows), lambda part: part[0]):
            _write(written[source], names[source], (batch for _, batch in parts))
    for files, name in zip(written, names, strict=True):
        if not files.folder.exists():
            _write(files, name, iter(()))
    return written


def _by_source(batches: pa.RecordBatchReader) -> Iterator[tuple[int, pa.RecordBatch]]:
    for batch in batches:
        for source, start, count in zip(
            *np.unique(from_arrow(batch["source"]), return_index=True, return_counts=True), strict=True
        ):
            yield int(source), batch.slice(start, count)


def _write(files: DatasetFiles, name: str, batches: Iterator[pa.RecordBatch]) -> None:
    files.folder.mkdir(parents=True)
    counts, digests = [0, 0], [(hashlib.sha256(), hashlib.sha256()) for _ in range(2)]
    link_bytes = relative = 0
    with ExitStack() as stack:
        iris, links = (
            stack.enter_context(pq.ParquetWriter(stack.enter_context(path.open("wb")), schema, compression="zstd"))
            for path, schema in ((files.iris, _IRIS), (files.links, _LINKS))
        )
        for batch in batches:
            is_link = pc.match_substring(batch["subject"], "\t")
            mentions, pairs = batch.filter(pc.invert(is_link)), batch["subject"].filter(is_link)
            for kind, keys in enumerate((mentions["subject"], pairs)):
                offsets, text = from_binary(keys)
                counts[kind] += len(keys)
                digests[kind][0].update(text.data)
                digests[kind][1].update(np.diff(offsets).astype("<i8").data)
            relative += pc.sum(pc.starts_with(mentions["subject"], RELATIVE), min_count=0).as_py()
            if len(mentions):
                columns = [pa.repeat(name, len(mentions)), mentions["prefix"], mentions["subject"]]
                iris.write_table(pa.table(columns, _IRIS.names).cast(_IRIS))
            if len(pairs):
                ends = pc.split_pattern(pairs, "\t")
                links.write_table(pa.table([pc.list_element(ends, 0), pc.list_element(ends, 1)], schema=_LINKS))
                link_bytes += len(from_binary(pairs)[1])
    digest = hashlib.sha256(b"".join(one.digest() for pair in digests for one in pair)).hexdigest()[:32]
    files.write_manifest(iris=counts[0], links=counts[1], link_bytes=link_bytes, relative=relative, digest=digest)
    files.flush()
