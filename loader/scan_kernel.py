"""The fast path over N-Triples and N-Quads: a compiled loop that takes the plain lines and lists the others.

Every buffer ends with a line break, followed by PADDING bytes that may be loaded but mean nothing.
A function here that finds the end of something returns -1 if that thing is not of the plain kind.
"""

from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types

from ..algebra.arrays import Array
from ..algebra.jit import instruction, kernel, lowest_bit, step

PADDING = 64
LF, CR, TAB, SPACE = b"\n\r\t "
LESS, MORE, QUOTE, BACKSLASH, DOT, HASH, UNDERSCORE, COLON, AT, CARET, HYPHEN = b'<>"\\.#_:@^-'
NO_LOWER_LIMIT = -128


def _load(target: Any, builder: Any, signature: Any, args: Any, kind: Any) -> Any:
    data = target.make_array(signature.args[0])(target, builder, args[0]).data
    return builder.load(builder.bitcast(builder.gep(data, [args[1]]), kind.as_pointer()), align=1)


@instruction
def _load_word(_context: Any, text: Any, at: Any) -> Any:
    return types.int64(text, types.int64), lambda *site: _load(*site, ir.IntType(64))  # type: ignore[call-arg]


@instruction
def _match(_context: Any, text: Any, at: Any, a: Any, b: Any, c: Any, d: Any, below: Any) -> Any:
    """A bit for each of 32 bytes that is one of four values or, read as signed, is below a limit."""

    def emit(target: Any, builder: Any, signature: Any, args: Any) -> Any:
        vector, index = ir.VectorType(ir.IntType(8), 32), ir.IntType(32)
        chunk = _load(target, builder, signature, args, vector)

        def spread(value: Any) -> Any:
            first = builder.insert_element(vector(None), builder.trunc(value, ir.IntType(8)), index(0))
            return builder.shuffle_vector(first, first, ir.VectorType(index, 32)(None))

        hits = builder.icmp_signed("<", chunk, spread(args[6]))
        for value in args[2:6]:
            hits = builder.or_(hits, builder.icmp_signed("==", chunk, spread(value)))
        return builder.zext(builder.bitcast(hits, index), ir.IntType(64))

    return types.int64(text, *[types.int64] * 6), emit


@step
def _byte(text: Array, at: int) -> Any:
    return text[np.uint64(at)]  # unsigned, so that numba does not test for a negative index


@step
def _word(text: Array, at: int) -> int:
    _byte(text, at + 7)  # compiled away, unless bounds are being checked
    return _load_word(text, at)


@step
def _find(text: Array, at: int, a: int, b: int, c: int, d: int, below: int) -> int:
    while True:
        _byte(text, at + 31)  # as in _word
        hits = _match(text, at, a, b, c, d, below)
        if hits:
            return at + lowest_bit(hits)
        at += 32


@step
def _equal(text: Array, at: int, other: Array, other_at: int, size: int) -> bool:
    if size < 8:
        differences = 0
        for i in range(size):
            differences |= _byte(text, at + i) ^ _byte(other, other_at + i)
        return differences == 0
    differences = _word(text, at + size - 8) ^ _word(other, other_at + size - 8)
    while size > 8 and not differences:
        differences = _word(text, at) ^ _word(other, other_at)
        at, other_at, size = at + 8, other_at + 8, size - 8
    return differences == 0


@step
def _mix(state: int, word: int) -> int:
    state = (state ^ word) * 0x2545F4914F6CDD1D
    return state ^ (state >> 32 & 0xFFFFFFFF)


@step
def _hash(text: Array, start: int, end: int, seed: int) -> int:
    state = _mix(seed, end - start)
    if end - start < 8:
        for at in range(start, end):
            state = _mix(state, _byte(text, at))
    else:
        while start < end - 8:
            state = _mix(state, _word(text, start))
            start += 8
        state = _mix(state, _word(text, end - 8))
    return _mix(state, seed)


@kernel
def hash_rows(offsets: Array, text: Array, seed: int) -> Array:
    """A 64-bit hash of each row of bytes. Stored digests are made of these, so it must never change."""
    hashes = np.empty(len(offsets) - 1, np.int64)
    for row in range(len(hashes)):
        hashes[row] = _hash(text, offsets[row], offsets[row + 1], seed)
    return hashes


@step
def _skip_spaces(text: Array, at: int) -> int:
    while _byte(text, at) == SPACE or _byte(text, at) == TAB:
        at += 1
    return at


@step
def _line_end(text: Array, at: int) -> int:
    return _find(text, at, LF, CR, LF, CR, NO_LOWER_LIMIT)


@step
def _name_end(text: Array, at: int) -> int:
    """The end of a blank node's label or of a language tag."""
    start = at
    while True:
        byte = _byte(text, at)
        if not (97 <= (byte | 32) <= 122 or 48 <= byte <= 57 or byte in (HYPHEN, UNDERSCORE)):
            return at if at > start else -1
        at += 1


@step
def _character_end(text: Array, at: int) -> int:
    """The end of a well-formed UTF-8 sequence of two to four bytes."""
    lead, second = _byte(text, at), _byte(text, at + 1)
    low = 0xA0 if lead == 0xE0 else 0x90 if lead == 0xF0 else 0x80
    high = 0x9F if lead == 0xED else 0x8F if lead == 0xF4 else 0xBF
    if not (0xC2 <= lead <= 0xF4 and low <= second <= high):
        return -1
    size = 2 + (lead >= 0xE0) + (lead >= 0xF0)
    for i in range(2, size):
        if _byte(text, at + i) & 0xC0 != 0x80:
            return -1
    return int(at + size)


@step
def _key_iri_end(text: Array, at: int, canonical: bool, absolute: bool) -> int:
    """The end of a subject's or predicate's IRI, if it is spelled just as it is to be stored."""
    if _byte(text, at) != LESS:
        return -1
    at += 1
    if canonical:
        return _find(text, at, MORE, LF, CR, CR, NO_LOWER_LIMIT) + 1
    if _byte(text, at) == UNDERSCORE:
        return -1
    if absolute and not (97 <= (_byte(text, at) | 32) <= 122 and _has_scheme(text, at)):
        return -1
    while at >= 0:
        at = _find(text, at, MORE, LESS, BACKSLASH, BACKSLASH, SPACE)
        if _byte(text, at) == MORE:
            return at + 1
        at = _character_end(text, at)
    return -1


@step
def _has_scheme(text: Array, at: int) -> bool:
    while 97 <= (_byte(text, at) | 32) <= 122:
        at += 1
    return bool(_byte(text, at) == COLON)


@step
def _node_end(text: Array, at: int) -> int:
    """The end of an IRI or blank node whose spelling does not matter."""
    if _byte(text, at) == LESS:
        at = _find(text, at + 1, MORE, LESS, LF, CR, NO_LOWER_LIMIT)
        return at + 1 if _byte(text, at) == MORE else -1
    if _byte(text, at) == UNDERSCORE and _byte(text, at + 1) == COLON:
        return _name_end(text, at + 2)
    return -1


@step
def _literal_end(text: Array, at: int) -> int:
    at = _find(text, at + 1, QUOTE, BACKSLASH, LF, CR, NO_LOWER_LIMIT)
    while _byte(text, at) == BACKSLASH and _byte(text, at + 1) != LF and _byte(text, at + 1) != CR:
        at = _find(text, at + 2, QUOTE, BACKSLASH, LF, CR, NO_LOWER_LIMIT)
    if _byte(text, at) != QUOTE:
        return -1
    if _byte(text, at + 1) == AT:
        return _name_end(text, at + 2)
    if _byte(text, at + 1) == CARET and _byte(text, at + 2) == CARET and _byte(text, at + 3) == LESS:
        return _node_end(text, at + 3)
    return at + 1


@step
def _statement_end(text: Array, at: int) -> int:
    """From the object: past it, a graph name, the full stop and a comment, to the line break."""
    at = _literal_end(text, at) if _byte(text, at) == QUOTE else _node_end(text, at)
    if at < 0:
        return -1
    at = _skip_spaces(text, at)
    if _byte(text, at) != DOT:
        at = _node_end(text, at)
        if at < 0:
            return -1
        at = _skip_spaces(text, at)
        if _byte(text, at) != DOT:
            return -1
    at = _skip_spaces(text, at + 1)
    if _byte(text, at) == HASH:
        return _line_end(text, at)
    return at if _byte(text, at) == LF or _byte(text, at) == CR else -1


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
            slots, offsets, np.empty(128 * entries, np.uint8), np.zeros(entries, np.int64), np.zeros(2, np.int64)
        )


@step
def _number_of(table: Predicates, text: Array, start: int, end: int) -> int:
    """A predicate's entry, made if need be, or -1 if the table is full."""
    slot = _hash(text, start, end, 1) & (len(table.slots) - 1)
    while table.slots[slot]:
        entry = table.slots[slot] - 1
        first = table.offsets[entry]
        if table.offsets[entry + 1] - first == end - start and _equal(text, start, table.text, first, end - start):
            return int(entry)
        slot = (slot + 1) & (len(table.slots) - 1)
    entry = table.counters[0]
    if entry == len(table.last_run) or table.offsets[entry] + end - start > len(table.text):
        return -1
    table.offsets[entry + 1] = _copy(text, start, end, table.text, table.offsets[entry])
    table.slots[slot] = table.counters[0] = entry + 1
    return int(entry)


@step
def _copy(text: Array, start: int, end: int, target: Array, at: int) -> int:
    for i in range(end - start):
        target[np.uint64(at + i)] = _byte(text, start + i)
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
        start = _skip_spaces(text, at)
        first = _byte(text, start)
        if first == LF or first == CR or first == HASH:  # noqa: SIM109 (numba compiles this form better)
            end = _line_end(text, start)
        else:
            same = run_size > 0 and start + run_size < size and _equal(text, start, text, run_start, run_size)
            if first == UNDERSCORE:
                # Labels that start with a hyphen are kept for the careful path's own use.
                subject_end = _node_end(text, start) if canonical or _byte(text, start + 2) != HYPHEN else -1
                same = same and subject_end == start + run_size
            else:
                subject_end = start + run_size if same else _key_iri_end(text, start, canonical, absolute)
            predicate = _skip_spaces(text, max(subject_end, start))
            predicate_end = _key_iri_end(text, predicate, canonical, absolute) if subject_end > 0 else -1
            end = _statement_end(text, _skip_spaces(text, predicate_end)) if predicate_end > 0 else -1
            if end < 0:
                end = _line_end(text, start)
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
        at = end + 1 + (_byte(text, end) == CR and end + 1 < size and _byte(text, end + 1) == LF)
        lines += 1
    return runs, odd, lines, statements


@step
def _open_run(text: Array, start: int, end: int, scope: Array, out: Folded, run: int) -> None:
    at = out.subject_ends[run]
    if _byte(text, start) == UNDERSCORE:
        at = _copy(text, start + 2, end, out.subjects, _copy(scope, 0, len(scope), out.subjects, at))
    else:
        at = _copy(text, start + 1, end - 1, out.subjects, at)
    out.subject_ends[run + 1] = at
    out.predicate_ends[run + 1] = out.predicate_ends[run]
