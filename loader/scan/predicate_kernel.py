"""The fast path over N-Triples and N-Quads: a compiled loop that takes the plain lines and lists the others.

Every buffer ends with a line break, followed by PADDING bytes that may be loaded but mean nothing.
A function here that finds the end of something returns -1 if that thing is not of the plain kind.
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
    HASH,
    HYPHEN,
    LESS,
    LF,
    MORE,
    NO_LOWER_LIMIT,
    PADDING,
    QUOTE,
    SPACE,
    TAB,
    UNDERSCORE,
    byte_at,
    equal,
    find,
    hash_bytes,
)


@step
def skip_spaces(text: Array, at: int) -> int:
    while byte_at(text, at) == SPACE or byte_at(text, at) == TAB:
        at += 1
    return at


@step
def line_end(text: Array, at: int) -> int:
    return find(text, at, LF, CR, LF, CR, NO_LOWER_LIMIT)


@step
def name_end(text: Array, at: int) -> int:
    """The end of a blank node's label or of a language tag."""
    start = at
    while True:
        byte = byte_at(text, at)
        if not (97 <= (byte | 32) <= 122 or 48 <= byte <= 57 or byte in (HYPHEN, UNDERSCORE)):
            return at if at > start else -1
        at += 1


@step
def character_end(text: Array, at: int) -> int:
    """The end of a well-formed UTF-8 sequence of two to four bytes."""
    lead, second = byte_at(text, at), byte_at(text, at + 1)
    low = 0xA0 if lead == 0xE0 else 0x90 if lead == 0xF0 else 0x80
    high = 0x9F if lead == 0xED else 0x8F if lead == 0xF4 else 0xBF
    if not (0xC2 <= lead <= 0xF4 and low <= second <= high):
        return -1
    size = 2 + (lead >= 0xE0) + (lead >= 0xF0)
    for i in range(2, size):
        if byte_at(text, at + i) & 0xC0 != 0x80:
            return -1
    return int(at + size)


@step
def _key_iri_end(text: Array, at: int, canonical: bool, absolute: bool) -> int:
    """The end of a subject's or predicate's IRI, if it is spelled just as it is to be stored."""
    if byte_at(text, at) != LESS:
        return -1
    at += 1
    if canonical:
        return find(text, at, MORE, LF, CR, CR, NO_LOWER_LIMIT) + 1
    if byte_at(text, at) == UNDERSCORE:
        return -1
    if absolute and not (97 <= (byte_at(text, at) | 32) <= 122 and has_scheme(text, at)):
        return -1
    while at >= 0:
        at = find(text, at, MORE, LESS, BACKSLASH, BACKSLASH, SPACE)
        if byte_at(text, at) == MORE:
            return at + 1
        at = character_end(text, at)
    return -1


@step
def has_scheme(text: Array, at: int) -> bool:
    while 97 <= (byte_at(text, at) | 32) <= 122:
        at += 1
    return bool(byte_at(text, at) == COLON)


@step
def _node_end(text: Array, at: int) -> int:
    """The end of an IRI or blank node whose spelling does not matter."""
    if byte_at(text, at) == LESS:
        at = find(text, at + 1, MORE, LESS, LF, CR, NO_LOWER_LIMIT)
        return at + 1 if byte_at(text, at) == MORE else -1
    if byte_at(text, at) == UNDERSCORE and byte_at(text, at + 1) == COLON:
        return name_end(text, at + 2)
    return -1


@step
def _literal_end(text: Array, at: int) -> int:
    at = find(text, at + 1, QUOTE, BACKSLASH, LF, CR, NO_LOWER_LIMIT)
    while byte_at(text, at) == BACKSLASH and byte_at(text, at + 1) != LF and byte_at(text, at + 1) != CR:
        at = find(text, at + 2, QUOTE, BACKSLASH, LF, CR, NO_LOWER_LIMIT)
    if byte_at(text, at) != QUOTE:
        return -1
    if byte_at(text, at + 1) == AT:
        return name_end(text, at + 2)
    if byte_at(text, at + 1) == CARET and byte_at(text, at + 2) == CARET and byte_at(text, at + 3) == LESS:
        return _node_end(text, at + 3)
    return at + 1


@step
def _statement_end(text: Array, at: int) -> int:
    """From the object: past it, a graph name, the full stop and a comment, to the line break."""
    at = _literal_end(text, at) if byte_at(text, at) == QUOTE else _node_end(text, at)
    if at < 0:
        return -1
    at = skip_spaces(text, at)
    if byte_at(text, at) != DOT:
        at = _node_end(text, at)
        if at < 0:
            return -1
        at = skip_spaces(text, at)
    return full_stop_end(text, at)


@step
def full_stop_end(text: Array, at: int) -> int:
    """Past a full stop and a comment, to the line break."""
    if byte_at(text, at) != DOT:
        return -1
    at = skip_spaces(text, at + 1)
    if byte_at(text, at) == HASH:
        return line_end(text, at)
    return at if byte_at(text, at) == LF or byte_at(text, at) == CR else -1


@step
def after_line(text: Array, end: int, size: int) -> int:
    return int(end + 1 + (byte_at(text, end) == CR and end + 1 < size and byte_at(text, end + 1) == LF))


class Predicates(NamedTuple):
    """The predicates met so far: a hash table whose hits are confirmed byte by byte."""

    slots: Array  # an entry's number plus one
    offsets: Array
    text: Array
    last_run: Array  # the run in which each was last met
    counters: Array  # entries, runs

    @classmethod
    def with_room(cls, entries: int) -> "Predicates":
        slots, offsets = np.zeros(4 * entries, np.int32), np.zeros(entries + 1, np.int64)
        return cls(
            slots,
            offsets,
            np.empty(128 * entries + PADDING, np.uint8),
            np.zeros(entries, np.int64),
            np.zeros(2, np.int64),
        )


@step
def _number_of(table: Predicates, text: Array, start: int, end: int) -> int:
    """A predicate's entry, made if need be, or -1 if the table is full."""
    slot = hash_bytes(text, start, end, 1) & (len(table.slots) - 1)
    while table.slots[slot]:
        entry = table.slots[slot] - 1
        first = table.offsets[entry]
        if table.offsets[entry + 1] - first == end - start and equal(text, start, table.text, first, end - start):
            return int(entry)
        slot = (slot + 1) & (len(table.slots) - 1)
    entry = table.counters[0]
    if entry == len(table.last_run) or table.offsets[entry] + end - start + PADDING > len(table.text):
        return -1
    table.offsets[entry + 1] = copy(text, start, end, table.text, table.offsets[entry])
    table.slots[slot] = table.counters[0] = entry + 1
    return int(entry)


@step
def copy(text: Array, start: int, end: int, target: Array, at: int) -> int:
    for i in range(end - start):
        target[np.uint64(at + i)] = byte_at(text, start + i)
    return at + end - start


class Folded(NamedTuple):
    """Room for one block's results. A run is consecutive statements with one subject."""

    subject_ends: Array
    subjects: Array
    predicate_ends: Array
    predicates: Array
    odd: Array  # start, end and number of each line that needs the careful path

    @classmethod
    def with_room(cls, size: int, scope: int) -> "Folded":
        runs = size // 7 + 2  # the shortest statement is <><><>.
        ends, predicate_ends = np.empty(runs, np.int64), np.empty(runs, np.int64)
        odd = np.empty((size // 2 + 1, 3), np.int32)
        return cls(ends, np.empty(size + runs * scope, np.uint8), predicate_ends, np.empty(runs, np.int32), odd)


@kernel
def scan(
    text: Array, size: int, scope: Array, canonical: bool, absolute: bool, table: Predicates, out: Folded
) -> tuple[int, int, int, int]:
    """Fold `text[:size]` into `out`. Returns the runs (-1 if `table` is full), odd lines, lines and statements.

    `scope` takes the place of "_:" in a blank node. `canonical` says that the careful path wrote the text.
    `absolute` sends relative IRIs to that path.
    """
    at = runs = odd = lines = statements = run_start = run_size = 0
    out.subject_ends[0] = out.predicate_ends[0] = 0
    while at < size:
        start = skip_spaces(text, at)
        first = byte_at(text, start)
        if first == LF or first == CR or first == HASH:  # noqa: SIM109 (numba compiles this form better)
            end = line_end(text, start)
        else:
            same = run_size > 0 and start + run_size < size and equal(text, start, text, run_start, run_size)
            if first == UNDERSCORE:
                # Labels that start with a hyphen are kept for the careful path's own use.
                subject_end = _node_end(text, start) if canonical or byte_at(text, start + 2) != HYPHEN else -1
                same = same and subject_end == start + run_size
            else:
                subject_end = start + run_size if same else _key_iri_end(text, start, canonical, absolute)
            predicate = skip_spaces(text, max(subject_end, start))
            predicate_end = _key_iri_end(text, predicate, canonical, absolute) if subject_end > 0 else -1
            end = _statement_end(text, skip_spaces(text, predicate_end)) if predicate_end > 0 else -1
            if end < 0:
                end = line_end(text, start)
                out.odd[odd, 0], out.odd[odd, 1], out.odd[odd, 2] = at, end, lines
                odd += 1
            else:
                if not same:
                    _open_run(text, start, subject_end, scope, out, runs)
                    runs, run_start, run_size = runs + 1, start, subject_end - start
                    table.counters[1] += 1
                entry = _number_of(table, text, predicate + 1, predicate_end - 1)
                if entry < 0:
                    return -1, 0, 0, 0
                if table.last_run[entry] != table.counters[1]:
                    table.last_run[entry] = table.counters[1]
                    out.predicates[out.predicate_ends[runs]] = entry
                    out.predicate_ends[runs] += 1
                statements += 1
        at = after_line(text, end, size)
        lines += 1
    return runs, odd, lines, statements


@step
def _open_run(text: Array, start: int, end: int, scope: Array, out: Folded, run: int) -> None:
    at = out.subject_ends[run]
    if byte_at(text, start) == UNDERSCORE:
        at = copy(text, start + 2, end, out.subjects, copy(scope, 0, len(scope), out.subjects, at))
    else:
        at = copy(text, start + 1, end - 1, out.subjects, at)
    out.subject_ends[run + 1] = at
    out.predicate_ends[run + 1] = out.predicate_ends[run]
