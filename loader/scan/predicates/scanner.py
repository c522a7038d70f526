"""The scanner for subjects and their properties. Its records have a subject and the codes of its properties.

The kernel takes the plain lines. The slow path respells the others as plain lines, which the kernel then takes.
"""

import numpy as np
import pyarrow as pa

from ....algebra.arrays.ragged import Array, offsets_of, to_arrow, to_binary
from ...options import ReadOptions
from ...rdf.ntriples import canonical_line
from ...rdf.terms import rewritten
from ...sources.blocks import Block
from ..records import make_records
from ..scanner import LineSpan, ParseContext, Scanned, Scanner, all_lines, rewrite_all, salted_code
from ..string_table import TABLE_FULL, StringTable
from .kernel import RecordBuffer, scan_predicates

_LEFT_OUT = 0  # the code of a property that the kind of set does not admit


class PredicateScanner(Scanner):
    """It remembers the predicates that it has met."""

    def __init__(self, options: ReadOptions, salt: bytes) -> None:
        super().__init__(options)
        self._salt = salt
        self._table = StringTable.empty()
        self._code_of_entry = np.zeros(0, np.int64)
        self._record_buffer = RecordBuffer.with_room(0, 0)

    def scan(self, block: Block, context: ParseContext) -> Scanned:
        """The block's records. A subject may have several, which grouping merges."""
        result = Scanned()
        if self._checks_grammar(context):
            fallback_lines = list(all_lines(block))
            result.lines = len(fallback_lines)
        else:
            fallback_lines, result.lines = self._fast_path(block, context.scope, canonical=False, result=result)
        respelled = b"".join(self._slow_path(canonical_line, block, fallback_lines, context, result))
        if respelled:
            if b"\\uDC" in respelled:  # how a byte that is not UTF-8 is spelled
                result.not_utf8 += 1
            refused, _ = self._fast_path(Block.of(respelled), context.scope, canonical=True, result=result)
            assert not refused, "the slow path writes only plain lines"
        return result

    def _fast_path(self, block: Block, scope: bytes, canonical: bool, result: Scanned) -> tuple[list[LineSpan], int]:
        """Add the records of the block's plain lines to `result`. Returns the fallback lines, and the line count."""
        if self._outgrows_buffer(block, scope):
            self._record_buffer = RecordBuffer.with_room(self._block_room, self._scope_room)
        scope_array = np.frombuffer(scope, np.uint8)
        absolute = self._options.base is not None
        while True:
            record_count, fallback_count, line_count, statement_count = scan_predicates(
                block.text, block.size, scope_array, canonical, absolute, self._table, self._record_buffer
            )
            if record_count != TABLE_FULL:
                break
            self._table = self._table.larger()
            self._code_of_entry = np.zeros(0, np.int64)
        if record_count:
            result.new_properties += self._code_new_predicates()
            records = self._records_in_buffer(record_count)
            if len(records):
                result.records.append(records)
            result.statements += statement_count
        return self._record_buffer.fallback_lines[:fallback_count].tolist(), line_count

    def _code_new_predicates(self) -> list[str]:
        """Give a code to each entry that the table has gained. Returns their IRIs, rewritten."""
        new_keys = self._table.keys_from(len(self._code_of_entry))
        iris = [rewritten(key.decode(), self._options.rewrite) for key in new_keys]
        if iris:
            codes = [salted_code(iri, self._salt) if self._options.kind.admits(iri) else _LEFT_OUT for iri in iris]
            self._code_of_entry = np.append(self._code_of_entry, np.array(codes, np.int64))
        return iris

    def _records_in_buffer(self, record_count: int) -> pa.RecordBatch:
        """A copy of the kernel's records, with subjects rewritten and codes in place of entries."""
        buffer = self._record_buffer
        subject_offsets = buffer.subject_offsets[: record_count + 1]
        subjects = to_binary(subject_offsets, buffer.subjects[: subject_offsets[-1]].copy())
        subjects = rewrite_all(subjects, self._options.rewrite)
        offsets = buffer.predicate_offsets[: record_count + 1]
        codes = self._code_of_entry[buffer.predicates[: offsets[-1]]]
        if _LEFT_OUT in self._code_of_entry:
            return _admitted_records(subjects, offsets, codes)
        return make_records(subjects, to_binary(offsets, codes))


def _admitted_records(subjects: pa.Array, offsets: Array, codes: Array) -> pa.RecordBatch:
    """The records without the properties that are left out, and without the records that then have none."""
    is_admitted = codes != _LEFT_OUT
    offsets = offsets_of(is_admitted)[offsets]
    kept_records = np.flatnonzero(np.diff(offsets))
    kept_offsets = np.append(offsets[kept_records], offsets[-1])
    return make_records(subjects.take(to_arrow(kept_records)), to_binary(kept_offsets, codes[is_admitted]))
