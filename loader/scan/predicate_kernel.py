"""The fast path from N-Triples and N-Quads to runs: consecutive statements with one subject.

In: a block of lines, and the `PredicateTable` of the predicates that earlier blocks had.
Out: a `RunBuffer` with each run's subject and distinct predicates, and the odd lines. The table gains new predicates.

Objects and graph names are checked for their shape and passed over. `kernel_steps` has the conventions of the steps.
"""

from typing import NamedTuple

import numpy as np

from ...algebra.base.arrays import Array
from ...algebra.base.jit import kernel, step
from ..sources.byte_ops import (
    AT,
    BACKSLASH,
    CARET,
    COLON,
    CR,
    DOT,
    HYPHEN,
    LESS,
    LF,
    MORE,
    NO_LOWER_LIMIT,
    PADDING,
    QUOTE,
    SPACE,
    UNDERSCORE,
    byte_at,
    equal,
    find,
    hash_bytes,
)
from .kernel_steps import (
    NOT_PLAIN,
    character_end,
    copy,
    copy_blank_node,
    full_stop_end,
    has_scheme,
    is_blank_or_comment,
    is_letter,
    line_end,
    list_odd_line,
    most_statements,
    name_end,
    next_line_start,
    room_for_odd_lines,
    skip_spaces,
)

# In place of an entry or a number of runs: a new predicate does not fit. Scan the block again with a larger table.
TABLE_FULL = -1

# The slots of `PredicateTable.counters`. They are in an array because compiled code cannot assign to a tuple's field.
_ENTRY_COUNT = 0  # how many predicates the table has
_CURRENT_RUN = 1  # the serial number of the run being read, from 1 and across all blocks

_EMPTY_SLOT = 0
_SLOTS_PER_ENTRY = 4
_BYTES_PER_ENTRY = 128  # on average
_HASH_SEED = 1


class PredicateTable(NamedTuple):
    """The predicates met so far, as entries numbered from 0: a hash table whose hits are confirmed byte by byte."""

    slots: Array  # probed linearly; each is _EMPTY_SLOT, or an entry's number plus one
    offsets: Array  # entry i is `text[offsets[i]:offsets[i + 1]]`
    text: Array  # the IRIs end to end, without angle brackets
    last_run: Array  # for each entry, the serial number of the last run that had it, so that a run lists it once
    counters: Array  # indexed by _ENTRY_COUNT and _CURRENT_RUN

    @classmethod
    def with_room(cls, entries: int) -> "PredicateTable":
        """An empty table for so many entries, which must be a power of two."""
        return cls(
            slots=np.zeros(_SLOTS_PER_ENTRY * entries, np.int32),
            offsets=np.zeros(entries + 1, np.int64),
            text=np.empty(_BYTES_PER_ENTRY * entries + PADDING, np.uint8),
            last_run=np.zeros(entries, np.int64),
            counters=np.zeros(2, np.int64),
        )

    @property
    def capacity(self) -> int:
        """The most entries that fit."""
        return len(self.last_run)

    def iris_from(self, first_entry: int) -> list[str]:
        """The IRIs of this entry and all later ones."""
        entries = range(first_entry, self.counters[_ENTRY_COUNT])
        return [self.text[self.offsets[entry] : self.offsets[entry + 1]].tobytes().decode() for entry in entries]


class RunBuffer(NamedTuple):
    """Room for one block's results. The next block overwrites them."""

    subject_offsets: Array  # the subject of run i is `subjects[subject_offsets[i]:subject_offsets[i + 1]]`
    subjects: Array  # end to end: IRIs without angle brackets, and blank nodes with their scope
    predicate_offsets: Array  # likewise, into `predicates`
    predicates: Array  # each run's distinct predicates, as entries of the table
    odd_lines: Array  # a row of start, end and number for each line that needs the careful path

    @classmethod
    def with_room(cls, block_bytes: int, scope_bytes: int) -> "RunBuffer":
        """Large enough for any block and scope of up to these sizes, since the kernel checks no bounds."""
        statements = most_statements(block_bytes)
        return cls(
            subject_offsets=np.empty(statements, np.int64),
            subjects=np.empty(block_bytes + statements * scope_bytes, np.uint8),
            predicate_offsets=np.empty(statements, np.int64),
            predicates=np.empty(statements, np.int32),
            odd_lines=room_for_odd_lines(block_bytes),
        )


@kernel
def scan_predicates(
    text: Array, size: int, scope: Array, canonical: bool, absolute: bool, table: PredicateTable, out: RunBuffer
) -> tuple[int, int, int, int]:
    """Read the block `text[:size]` into `out`.

    `scope` takes the place of "_:" in a blank node. `canonical` says that the careful path or a parser wrote the text,
    so its spelling needs no check. `absolute` sends relative IRIs to the careful path, which resolves them.

    Returns the numbers of runs (or TABLE_FULL), odd lines, lines and statements.
    """
    runs = odd_lines = lines = statements = 0
    run_start = run_size = 0  # where the current run's subject stands in the text
    out.subject_offsets[0] = 0
    out.predicate_offsets[0] = 0
    line_start = 0
    while line_start < size:
        start = skip_spaces(text, line_start)
        if is_blank_or_comment(text, start):
            end = line_end(text, start)
        else:
            subject_end, continues_run = _read_subject(text, start, size, run_start, run_size, canonical, absolute)
            predicate_start, predicate_end, end = _read_after_subject(text, subject_end, canonical, absolute)
            if end < 0:
                end = line_end(text, start)
                list_odd_line(out.odd_lines, odd_lines, line_start, end, lines)
                odd_lines += 1
            else:
                if not continues_run:
                    _open_run(text, start, subject_end, scope, table, out, runs)
                    runs += 1
                    run_start = start
                    run_size = subject_end - start
                entry = _entry_of(table, text, predicate_start + 1, predicate_end - 1)
                if entry < 0:
                    return TABLE_FULL, 0, 0, 0
                _add_to_run(entry, table, out, runs - 1)
                statements += 1
        line_start = next_line_start(text, end, size)
        lines += 1
    return runs, odd_lines, lines, statements


@step
def _read_subject(
    text: Array, start: int, size: int, run_start: int, run_size: int, canonical: bool, absolute: bool
) -> tuple[int, bool]:
    """The subject's end, and whether it is the current run's subject, which has `run_size` bytes at `run_start`."""
    starts_alike = run_size > 0 and start + run_size < size and equal(text, start, text, run_start, run_size)
    if byte_at(text, start) == UNDERSCORE:
        # Labels that start with a hyphen are kept for the careful path's own use.
        if not canonical and byte_at(text, start + 2) == HYPHEN:
            return NOT_PLAIN, False
        end = _node_end(text, start)
        return end, starts_alike and end == start + run_size
    if starts_alike:  # up to the closing bracket, so this IRI has been checked
        return start + run_size, True
    return _stored_iri_end(text, start, canonical, absolute), False


@step
def _read_after_subject(text: Array, subject_end: int, canonical: bool, absolute: bool) -> tuple[int, int, int]:
    """The predicate's start and end, with its brackets, and the line's end. All are NOT_PLAIN if the subject's is."""
    if subject_end < 0:
        return NOT_PLAIN, NOT_PLAIN, NOT_PLAIN
    start = skip_spaces(text, subject_end)
    end = _stored_iri_end(text, start, canonical, absolute)
    if end < 0:
        return start, NOT_PLAIN, NOT_PLAIN
    return start, end, _statement_end(text, skip_spaces(text, end))


@step
def _stored_iri_end(text: Array, position: int, canonical: bool, absolute: bool) -> int:
    """The end of a subject's or predicate's IRI, if it is spelled just as it is to be stored."""
    if byte_at(text, position) != LESS:
        return NOT_PLAIN
    position += 1
    if canonical:
        return find(text, position, MORE, LF, CR, CR, NO_LOWER_LIMIT) + 1
    if byte_at(text, position) == UNDERSCORE:  # stored as it is, it would read as a blank node
        return NOT_PLAIN
    if absolute and not (is_letter(byte_at(text, position)) and has_scheme(text, position)):
        return NOT_PLAIN
    while position >= 0:
        # Bytes are compared as signed, so those below a space are the controls and all that are not ASCII.
        position = find(text, position, MORE, LESS, BACKSLASH, BACKSLASH, SPACE)
        if byte_at(text, position) == MORE:
            return position + 1
        position = character_end(text, position)
    return NOT_PLAIN


@step
def _node_end(text: Array, position: int) -> int:
    """The end of an IRI or blank node whose spelling does not matter."""
    if byte_at(text, position) == LESS:
        position = find(text, position + 1, MORE, LESS, LF, CR, NO_LOWER_LIMIT)
        return position + 1 if byte_at(text, position) == MORE else NOT_PLAIN
    if byte_at(text, position) == UNDERSCORE and byte_at(text, position + 1) == COLON:
        return name_end(text, position + 2)
    return NOT_PLAIN


@step
def _literal_end(text: Array, position: int) -> int:
    """From the opening quote: the end of the literal, with its language tag or datatype."""
    position = find(text, position + 1, QUOTE, BACKSLASH, LF, CR, NO_LOWER_LIMIT)
    while byte_at(text, position) == BACKSLASH:
        if byte_at(text, position + 1) == LF or byte_at(text, position + 1) == CR:
            return NOT_PLAIN
        position = find(text, position + 2, QUOTE, BACKSLASH, LF, CR, NO_LOWER_LIMIT)
    if byte_at(text, position) != QUOTE:
        return NOT_PLAIN
    suffix = position + 1
    if byte_at(text, suffix) == AT:
        return name_end(text, suffix + 1)
    if byte_at(text, suffix) == CARET and byte_at(text, suffix + 1) == CARET and byte_at(text, suffix + 2) == LESS:
        return _node_end(text, suffix + 2)
    return suffix


@step
def _statement_end(text: Array, position: int) -> int:
    """From the object: past it, a graph name, the full stop and a comment, to the line break."""
    position = _literal_end(text, position) if byte_at(text, position) == QUOTE else _node_end(text, position)
    if position < 0:
        return NOT_PLAIN
    position = skip_spaces(text, position)
    if byte_at(text, position) != DOT:
        graph_end = _node_end(text, position)
        if graph_end < 0:
            return NOT_PLAIN
        position = skip_spaces(text, graph_end)
    return full_stop_end(text, position)


@step
def _entry_of(table: PredicateTable, text: Array, start: int, end: int) -> int:
    """The entry of the IRI `text[start:end]`, made if need be, or TABLE_FULL."""
    size = end - start
    slot_mask = len(table.slots) - 1
    slot = hash_bytes(text, start, end, _HASH_SEED) & slot_mask
    while table.slots[slot] != _EMPTY_SLOT:
        entry = table.slots[slot] - 1
        offset = table.offsets[entry]
        if table.offsets[entry + 1] - offset == size and equal(text, start, table.text, offset, size):
            return int(entry)
        slot = (slot + 1) & slot_mask
    entry = table.counters[_ENTRY_COUNT]
    if entry == len(table.last_run) or table.offsets[entry] + size + PADDING > len(table.text):
        return TABLE_FULL
    table.offsets[entry + 1] = copy(text, start, end, table.text, table.offsets[entry])
    table.slots[slot] = entry + 1
    table.counters[_ENTRY_COUNT] += 1
    return int(entry)


@step
def _open_run(text: Array, start: int, end: int, scope: Array, table: PredicateTable, out: RunBuffer, run: int) -> None:
    """Begin the block's run number `run`, with the subject `text[start:end]` and no predicates."""
    written = out.subject_offsets[run]
    if byte_at(text, start) == UNDERSCORE:
        written = copy_blank_node(text, start, end, scope, out.subjects, written)
    else:
        written = copy(text, start + 1, end - 1, out.subjects, written)
    out.subject_offsets[run + 1] = written
    out.predicate_offsets[run + 1] = out.predicate_offsets[run]
    table.counters[_CURRENT_RUN] += 1


@step
def _add_to_run(entry: int, table: PredicateTable, out: RunBuffer, run: int) -> None:
    """Add a predicate to the run that was opened last, unless it has it already."""
    if table.last_run[entry] != table.counters[_CURRENT_RUN]:
        table.last_run[entry] = table.counters[_CURRENT_RUN]
        out.predicates[out.predicate_offsets[run + 1]] = entry
        out.predicate_offsets[run + 1] += 1
