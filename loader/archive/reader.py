"""Reads the statements of an archive that fit a triple pattern and are in certain versions."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...algebra.base.arrays import binary, from_arrow, from_binary, to_arrow
from ...algebra.base.property_names import PREFIXES
from . import version_sets
from .file import TERMS, ArchiveFile

_STRING = f"^^<{PREFIXES['xsd']}string>"


class Pattern(NamedTuple):
    """For each place, the spelled terms that may stand there, or None for any."""

    subject: Sequence[str] | None = None
    predicate: Sequence[str] | None = None
    object: Sequence[str] | None = None
    graph: Sequence[str] | None = None


def select(
    archive: ArchiveFile, pattern: Pattern | None = None, wanted: Callable[[int], object] | None = None
) -> Iterator[pa.RecordBatch]:
    """In order. `wanted` is asked of each set of versions. Damage is refused by the call, before the first batch."""
    given, groups = pattern or Pattern(), archive.groups(pattern and pattern.subject)

    def batches() -> Iterator[pa.RecordBatch]:
        for group in groups:
            batch = archive.read(group)
            for name, terms in zip(TERMS, given, strict=True):
                batch = batch if terms is None else batch.filter(_among(batch[name].cast(pa.large_binary()), terms))
            if wanted is not None:
                sets, rows = sets_of_rows(batch)
                batch = batch.take(to_arrow(np.flatnonzero(np.array([bool(wanted(one)) for one in sets], bool)[rows])))
            if len(batch):
                yield batch

    return batches()


def string_spellings(terms: Sequence[str]) -> list[str]:
    """The terms, with each plain string both with and without its datatype."""
    plain = [term.removesuffix(_STRING) for term in terms]
    return [*plain, *(term + _STRING for term in plain if term.endswith('"'))]


def _among(column: pa.Array, terms: Sequence[str]) -> pa.Array:
    """Terms are compared as RDF does: a language tag in any case, and a string with or without its datatype."""
    spellings = set(string_spellings(terms))
    for term in terms:
        if tagged := re.fullmatch(r'(".*"@)([^"]*)', term):
            found = pc.unique(column.filter(pc.starts_with(column, tagged[1]))).to_pylist()
            spellings.update(one.decode() for one in found if one.decode().lower() == term.lower())
    return pc.is_in(column, binary(*map(str.encode, spellings)))


def sets_of_rows(batch: pa.RecordBatch) -> tuple[list[int], np.ndarray]:
    """Sets of versions, and for each row the number of its own."""
    versions = batch["versions"]
    return list(map(version_sets.parse, versions.dictionary.to_pylist())), from_arrow(versions.indices, np.int32)


def rows(batches: Iterator[pa.RecordBatch]) -> Iterator[tuple[str, str, str, str | None, int]]:
    for batch in batches:
        sets, numbers = sets_of_rows(batch)
        yield from zip(
            *(batch[name].to_pylist() for name in TERMS), map(sets.__getitem__, numbers.tolist()), strict=True
        )


def lines(batch: pa.RecordBatch, lead: bytes = b"", graphs: bool = True) -> bytes:
    """As N-Quads, which is N-Triples for the default graph."""
    columns = [batch[name].cast(pa.large_binary()) for name in TERMS[: 3 + graphs]]
    texts = binary(lead, b".\n", b" ")
    parts = [*([texts[0]] if lead else []), *columns, texts[1], texts[2]]
    return from_binary(pc.binary_join_element_wise(*parts, null_handling="skip"))[1].tobytes()


def merged_lines(batches: Iterator[pa.RecordBatch]) -> Iterator[bytes]:
    """As N-Triples, with a triple that is in several graphs given once."""
    last = None
    for batch in batches:
        distinct = dict.fromkeys(lines(batch, graphs=False).split(b"\n")[:-1])
        yield b"".join(line + b"\n" for line in distinct if line != last)
        last = next(reversed(distinct))


def in_version(position: int) -> Callable[[int], int]:
    return lambda versions: versions >> position & 1


def set_counts(archive: ArchiveFile) -> Counter[int]:
    """The statements of each distinct set of versions."""
    counts: Counter[int] = Counter()
    for group in archive.groups():
        sets, numbers = sets_of_rows(archive.read(group, ["versions"]))
        counts.update(dict(zip(sets, np.bincount(numbers, minlength=len(sets)).tolist(), strict=True)))
    return +counts
