"""The fast path from N-Triples and N-Quads to records: consecutive statements with one subject.

In: a block of lines, and the `StringTable` of the predicates that earlier blocks had, which gains new ones.
Out: a `RecordBuffer` with each record's subject and distinct predicates, and the fallback lines.

Objects and graph names are checked for their shape and passed over. `kernel_steps` has the conventions of the steps.
"""

from typing import NamedTuple

import numpy as np

from ....algebra.arrays.ragged import Array
from ....base.jit import kernel_without_allocation, step
from ...sources.byte_ops import AT, BACKSLASH, CARET, CR, LESS, LF, QUOTE, byte_at
from ..kernel_steps import (
    NOT_PLAIN,
    is_blank_or_comment,
    line_end,
    list_fallback_line,
    most_statements,
    name_end,
    next_line_start,
    next_quote_or_escape,
    room_for_fallback_lines,
    skip_spaces,
)
from ..string_table import TABLE_FULL, StringTable, entry_of
from ..term_steps import copy_node, graph_and_stop_end, node_end, read_subject, stored_iri_end


class RecordBuffer(NamedTuple):
    """Room for one block's results. The next block overwrites them."""

    subject_offsets: Array  # the subject of record i is `subjects[subject_offsets[i]:subject_offsets[i + 1]]`
    subjects: Array  # end to end: IRIs without angle brackets, and blank nodes with their scope
    predicate_offsets: Array  # likewise, into `predicates`
    predicates: Array  # each record's distinct predicates, as entries of the table
    fallback_lines: Array  # a row of start, end and number for each line that needs the slow path

    @classmethod
    def with_room(cls, block_bytes: int, scope_bytes: int) -> "RecordBuffer":
        """Large enough for any block and scope of up to these sizes, since the kernel checks no bounds."""
        statements = most_statements(block_bytes)
        return cls(
            subject_offsets=np.empty(statements, np.int64),
            subjects=np.empty(block_bytes + statements * scope_bytes, np.uint8),
            predicate_offsets=np.empty(statements, np.int64),
            predicates=np.empty(statements, np.int32),
            fallback_lines=room_for_fallback_lines(block_bytes),
        )


@kernel_without_allocation
def scan_predicates(
    text: Array, size: int, scope: Array, canonical: bool, absolute: bool, table: StringTable, out: RecordBuffer
) -> tuple[int, int, int, int]:
    """Read the block `text[:size]` into `out`.

    `scope` takes the place of "_:" in a blank node. `canonical` says that the slow path wrote the text,
    so its spelling needs no check. `absolute` sends relative IRIs to the slow path, which resolves them.

    Returns the numbers of records (or TABLE_FULL), fallback lines, lines and statements.
    """
    records = fallback_lines = lines = statements = 0
    record_start = record_size = 0  # where the current record's subject stands in the text
    first_predicate = predicates = 0  # where the current record's predicates start in `out`, and where they end
    out.subject_offsets[0] = 0
    line_start = 0
    while line_start < size:
        start = skip_spaces(text, line_start)
        if is_blank_or_comment(text, start):
            end = line_end(text, start)
        else:
            subject_end, continues = read_subject(text, start, size, record_start, record_size, canonical, absolute)
            predicate_start, predicate_end, end = _read_after_subject(text, subject_end, canonical, absolute)
            if end < 0:
                end = line_end(text, start)
                list_fallback_line(out.fallback_lines, fallback_lines, line_start, end, lines)
                fallback_lines += 1
            else:
                if not continues:
                    _open_record(text, start, subject_end, scope, out, records, predicates)
                    first_predicate = predicates
                    records += 1
                    record_start = start
                    record_size = subject_end - start
                entry = entry_of(table, text, predicate_start + 1, predicate_end - 1)
                if entry < 0:
                    return TABLE_FULL, 0, 0, 0
                predicates = _add_to_record(entry, table.marks, out.predicates, first_predicate, predicates)
                statements += 1
        line_start = next_line_start(text, end, size)
        lines += 1
    out.predicate_offsets[records] = predicates
    return records, fallback_lines, lines, statements


@step
def _read_after_subject(text: Array, subject_end: int, canonical: bool, absolute: bool) -> tuple[int, int, int]:
    """The predicate's start and end, with its brackets, and the line's end. All are NOT_PLAIN if the subject's is."""
    if subject_end < 0:
        return NOT_PLAIN, NOT_PLAIN, NOT_PLAIN
    start = skip_spaces(text, subject_end)
    end = stored_iri_end(text, start, canonical, absolute)
    if end < 0:
        return start, NOT_PLAIN, NOT_PLAIN
    return start, end, _statement_end(text, skip_spaces(text, end))


@step
def _literal_end(text: Array, position: int) -> int:
    """From the opening quote: the end of the literal, with its language tag or datatype."""
    position = next_quote_or_escape(text, position + 1)
    while byte_at(text, position) == BACKSLASH:
        if byte_at(text, position + 1) == LF or byte_at(text, position + 1) == CR:
            return NOT_PLAIN
        position = next_quote_or_escape(text, position + 2)
    if byte_at(text, position) != QUOTE:
        return NOT_PLAIN
    suffix = position + 1
    if byte_at(text, suffix) == AT:
        return name_end(text, suffix + 1)
    if byte_at(text, suffix) == CARET and byte_at(text, suffix + 1) == CARET and byte_at(text, suffix + 2) == LESS:
        return node_end(text, suffix + 2)
    return suffix


@step
def _statement_end(text: Array, position: int) -> int:
    """From the object: past it, a graph name, the full stop and a comment, to the line break."""
    position = _literal_end(text, position) if byte_at(text, position) == QUOTE else node_end(text, position)
    return graph_and_stop_end(text, position) if position >= 0 else NOT_PLAIN


@step
def _open_record(
    text: Array, start: int, end: int, scope: Array, out: RecordBuffer, record: int, predicates: int
) -> None:
    """Begin record number `record`, with the subject `text[start:end]`. Earlier records have so many predicates."""
    out.subject_offsets[record + 1] = copy_node(text, start, end, scope, out.subjects, out.subject_offsets[record])
    out.predicate_offsets[record] = predicates


@step
def _add_to_record(entry: int, marks: Array, predicates: Array, start: int, end: int) -> int:
    """Add a predicate to the record `predicates[start:end]`, unless it has it already. Returns the record's new end.

    An entry's mark is where it was last written. That may have been in another block, and so has to be confirmed.
    No branch depends on the answer, since the processor could not predict it.
    """
    predicates[np.uint64(end)] = entry
    position = min(marks[np.uint64(entry)], end)
    is_repeat = (start <= position) & (position < end) & (predicates[np.uint64(position)] == entry)
    marks[np.uint64(entry)] = position if is_repeat else end
    return int(end + 1 - is_repeat)
