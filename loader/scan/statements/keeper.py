"""Takes from a block the statements that are to be kept, while its sets are found.

For a sample, the scanner of values says where each run of one subject's lines starts. Only the runs of sampled
subjects and of blank nodes are then read as whole terms.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ....algebra.arrays.ragged import Array, binary, take_rows, to_arrow
from ...extents.digest import is_blank_node
from ...kept.files import SCHEMA
from ...kept.sample import BUCKET_BITS, Keeping, buckets_of
from ...options import ReadOptions
from ...rdf.terms import iri_of
from ...sources.blocks import Block
from ...storage import hash_prefixes
from ..records import hashes
from ..scanner import LineSpan, ParseContext, Scanned
from .scanner import StatementReader


class Keeper:
    """One thread's. The scanner that calls it checks the grammar, and reports the bad lines."""

    def __init__(self, options: ReadOptions, keeping: Keeping) -> None:
        self._reader = StatementReader(replace(options, strict=False, skip_bad_lines=True), lossless=False)
        self._keeping = keeping
        self.keeps_all = keeping.bits == 0 and keeping.only is None

    def chosen_lines(
        self, block: Block, subjects: pa.Array, starts: Array, fallback_lines: Sequence[LineSpan]
    ) -> Block:
        """The runs of these `subjects` that are wanted, and every fallback line, whose subject is not known yet."""
        is_chosen = self._is_wanted(subjects, _hashes_of(subjects))
        _, text = take_rows(np.append(starts, block.size), block.text, np.flatnonzero(is_chosen))
        parts = [text.tobytes()]
        runs = np.searchsorted(starts, [start for start, _, _ in fallback_lines], side="right") - 1
        for run, (start, end, _) in zip(runs.tolist(), fallback_lines, strict=True):
            if run < 0 or not is_chosen[run]:
                parts.append(block.text[start:end].tobytes())
        return Block.of(b"\n".join(parts) + b"\n")

    def statements(self, block: Block, context: ParseContext) -> pa.RecordBatch:
        """Those of the block that are wanted, in the schema of the kept files."""
        terms = self._reader.statements(block, context, Scanned())
        subjects = _as_stored(terms.subject)
        subject_hashes = _hashes_of(subjects)
        columns = [column.view(pa.large_string()) for column in terms]
        batch = pa.RecordBatch.from_arrays([*columns, to_arrow(_buckets(subject_hashes))], schema=SCHEMA)
        if self.keeps_all:
            return batch
        return batch.take(to_arrow(np.flatnonzero(self._is_wanted(subjects, subject_hashes))))

    def _is_wanted(self, subjects: pa.Array, subject_hashes: Array) -> Array:
        if self._keeping.only is None:
            is_chosen = _buckets(subject_hashes).astype(np.int64) < buckets_of(self._keeping.bits)
        else:
            is_chosen = np.isin(subject_hashes, self._keeping.only)
        return np.asarray(is_chosen | is_blank_node(subjects))


def _hashes_of(subjects: pa.Array) -> Array:
    return hashes(subjects, hash_prefixes.SEED)


def _buckets(subject_hashes: Array) -> Array:
    return (subject_hashes.view(np.uint64) >> np.uint64(64 - BUCKET_BITS)).astype(np.uint16)


def _as_stored(terms: pa.Array) -> pa.Array:
    """Subjects as records have them, as far as it matters: an IRI has no brackets, and a label starts as it did."""
    subjects = pc.if_else(pc.starts_with(terms, "<"), pc.binary_slice(terms, 1, -1), terms)
    has_escape = pc.match_substring(terms, "\\")
    if not pc.any(has_escape).as_py():
        return subjects
    escaped = (term.decode() for term in terms.filter(has_escape).to_pylist())
    respelled = binary(*((iri_of(term) if term.startswith("<") else term).encode() for term in escaped))
    return pc.replace_with_mask(subjects, has_escape, respelled)
