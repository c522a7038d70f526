"""A dataset on disk: all that is needed of it to count overlaps again without its source.

iris.parquet    dataset, prefix and iri, for each IRI that it mentions, sorted
links.parquet   first and second, the two ends of each link
manifest.json   the figures, and the files' checksums
"""

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import groupby
from operator import itemgetter
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from ...algebra.arrays.ragged import from_arrow, from_binary
from ..scan.statements.group_keys import RELATIVE
from ..storage import duckdb_sql
from ..storage.groups import SourceGroups
from ..storage.manifest import CheckedFolder

# The scheme and the host, or for an IRI without one, such as urn:isbn:123, up to its second colon.
PREFIX = "^[^/:]*://[^/#?]*/?|^[^/:]*:([^/:]*:)?"
_IRIS = pa.schema([(name, pa.large_string()) for name in ("dataset", "prefix", "iri")])
_LINKS = pa.schema([(name, pa.large_string()) for name in ("first", "second")])

_KEYS_BY_SOURCE = """
    SELECT source, subject, regexp_extract(subject, {prefix_pattern}) AS prefix
    FROM {keys} JOIN membership USING (set)
    ORDER BY source, subject"""


class DatasetFiles(CheckedFolder):
    """The folder of one dataset, or of one file of links, laid out as the top of this module says."""

    @property
    def iris(self) -> Path:
        """The Parquet file of the IRIs that it mentions."""
        return self.folder / "iris.parquet"

    @property
    def links(self) -> Path:
        """The Parquet file of the links that it states."""
        return self.folder / "links.parquet"

    def is_whole(self, only: str | None = None) -> bool:
        """Whether the files are as they were written. The counts in a manifest without a seal must be theirs too."""
        if not super().is_whole(only):
            return False
        facts, was_sealed = self.read_manifest()
        if was_sealed:
            return True
        counted = {"iris": pq.read_metadata(self.iris).num_rows, "links": pq.read_metadata(self.links).num_rows}
        has_all = {"link_bytes", "relative", "digest"} <= set(facts)
        return has_all and all(facts.get(name) == count for name, count in counted.items())


def write_datasets(groups: SourceGroups, names: Sequence[str], folder: Path, memory: int) -> list[DatasetFiles]:
    """Write a dataset's folder, inside `folder`, for each source of `groups`. `names` are those of the sources.

    The grouped keys are those of `group_keys.Mentions`: IRIs, and links as two IRIs with a tab between.
    """
    datasets = [DatasetFiles(folder / str(number)) for number in range(len(names))]
    with duckdb_sql.connect(memory, folder) as connection:
        connection.register("membership", groups.membership())
        query = _KEYS_BY_SOURCE.format(prefix_pattern=duckdb_sql.string_literal(PREFIX), keys=groups.items_sql)
        connection.execute("SET preserve_insertion_order = true; SET arrow_large_buffer_size = true")
        batches = connection.sql(query).to_arrow_reader(1 << 17)
        for source, parts in groupby(_split_by_source(batches), itemgetter(0)):
            _write_dataset(datasets[source], names[source], (batch for _, batch in parts))
    for files, name in zip(datasets, names, strict=True):
        if not files.folder.exists():  # its source has no IRI and no link
            _write_dataset(files, name, [])
    return datasets


def _split_by_source(batches: pa.RecordBatchReader) -> Iterator[tuple[int, pa.RecordBatch]]:
    """Cut batches that are sorted by source into slices of one source each, and give each with its source."""
    for batch in batches:
        sources, starts, counts = np.unique(from_arrow(batch["source"]), return_index=True, return_counts=True)
        for source, start, count in zip(sources, starts, counts, strict=True):
            yield int(source), batch.slice(start, count)


class _KeyTally:
    """The number, size and digest of a stream of keys, which do not depend on how it is cut into batches."""

    def __init__(self) -> None:
        self.count = 0
        self.text_bytes = 0
        self._text_hash = hashlib.sha256()
        self._lengths_hash = hashlib.sha256()

    def add(self, keys: pa.Array) -> None:
        """Take in the next keys."""
        offsets, text = from_binary(keys)
        self.count += len(keys)
        self.text_bytes += len(text)
        self._text_hash.update(text.data)
        self._lengths_hash.update(np.diff(offsets).astype("<i8").data)

    def digest(self) -> bytes:
        """The hash of the keys' text, followed by that of their lengths."""
        return self._text_hash.digest() + self._lengths_hash.digest()


def _write_dataset(files: DatasetFiles, name: str, batches: Iterable[pa.RecordBatch]) -> None:
    files.folder.mkdir(parents=True)
    iri_tally = _KeyTally()
    link_tally = _KeyTally()
    relative_iris = 0
    with _parquet_writer(files.iris, _IRIS) as iri_writer, _parquet_writer(files.links, _LINKS) as link_writer:
        for batch in batches:
            is_link = pc.match_substring(batch["subject"], "\t")
            mentions = batch.filter(pc.invert(is_link))
            iris = mentions["subject"]
            links = batch["subject"].filter(is_link)
            iri_tally.add(iris)
            link_tally.add(links)
            relative_iris += pc.sum(pc.starts_with(iris, RELATIVE), min_count=0).as_py()
            if len(iris):
                columns = [pa.repeat(name, len(iris)), mentions["prefix"], iris]
                iri_writer.write_table(pa.table(columns, _IRIS.names).cast(_IRIS))
            if len(links):
                ends = pc.split_pattern(links, "\t")
                link_writer.write_table(pa.table([pc.list_element(ends, 0), pc.list_element(ends, 1)], schema=_LINKS))
    files.write_manifest(
        iris=iri_tally.count,
        links=link_tally.count,
        link_bytes=link_tally.text_bytes,
        relative=relative_iris,
        digest=hashlib.sha256(iri_tally.digest() + link_tally.digest()).hexdigest()[:32],
    )
    files.flush()


@contextmanager
def _parquet_writer(path: Path, schema: pa.Schema) -> Iterator[pq.ParquetWriter]:
    with path.open("wb") as file, pq.ParquetWriter(file, schema, compression="zstd") as writer:
        yield writer
