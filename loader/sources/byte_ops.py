"""Searching, comparing and hashing bytes in compiled code, 64 at a time. LLVM's vectors keep it portable."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types

from ...algebra.base.arrays import Array
from ...algebra.base.jit import instruction, kernel, lowest_bit, step

# `find` and `equal` load this many bytes at once, so as many must follow the last one that matters.
PADDING = 64
NO_LOWER_LIMIT = -128
LF, CR, TAB, SPACE = b"\n\r\t "
LESS, MORE, QUOTE, BACKSLASH, DOT, HASH, UNDERSCORE, COLON, AT, CARET, HYPHEN = b'<>"\\.#_:@^-'
_BYTE, _WORD = ir.IntType(8), ir.IntType(64)
_VECTOR = ir.VectorType(_BYTE, PADDING)


def _load(target: Any, builder: Any, array_type: Any, array: Any, at: Any, kind: Any) -> Any:
    data = target.make_array(array_type)(target, builder, array).data
    return builder.load(builder.bitcast(builder.gep(data, [at]), kind.as_pointer()), align=1)


@instruction
def _load_word(_context: Any, text: Any, at: Any) -> Any:
    def emit(target: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return _load(target, builder, text, args[0], args[1], _WORD)

    return types.int64(text, types.int64), emit


@instruction
def _matches(_context: Any, text: Any, at: Any, a: Any, b: Any, c: Any, d: Any, below: Any) -> Any:
    """A bit for each byte that is one of four values or, read as signed, is below a limit."""

    def emit(target: Any, builder: Any, _signature: Any, args: Any) -> Any:
        chunk, index = _load(target, builder, text, args[0], args[1], _VECTOR), ir.IntType(32)

        def spread(value: Any) -> Any:
            first = builder.insert_element(_VECTOR(None), builder.trunc(value, _BYTE), index(0))
            return builder.shuffle_vector(first, first, ir.VectorType(index, PADDING)(None))

        hits = builder.icmp_signed("<", chunk, spread(args[6]))
        for value in args[2:6]:
            hits = builder.or_(hits, builder.icmp_signed("==", chunk, spread(value)))
        return builder.bitcast(hits, _WORD)

    return types.int64(text, *[types.int64] * 6), emit


@instruction
def _differences(_context: Any, text: Any, at: Any, other: Any, other_at: Any) -> Any:
    def emit(target: Any, builder: Any, _signature: Any, args: Any) -> Any:
        one = _load(target, builder, text, args[0], args[1], _VECTOR)
        two = _load(target, builder, other, args[2], args[3], _VECTOR)
        return builder.bitcast(builder.icmp_signed("!=", one, two), _WORD)

    return types.int64(text, types.int64, other, types.int64), emit


@step
def byte_at(text: Array, at: int) -> Any:
    """Called for nothing, it is compiled away unless bounds are being checked. That is how wide loads are checked."""
    return text[np.uint64(at)]  # unsigned, so that numba does not test for a negative index


@step
def find(text: Array, at: int, a: int, b: int, c: int, d: int, below: int) -> int:
    while True:
        byte_at(text, at + PADDING - 1)
        hits = _matches(text, at, a, b, c, d, below)
        if hits:
            return at + lowest_bit(hits)
        at += PADDING


@step
def equal(text: Array, at: int, other: Array, other_at: int, size: int) -> bool:
    while True:
        byte_at(text, at + PADDING - 1), byte_at(other, other_at + PADDING - 1)
        same = lowest_bit(_differences(text, at, other, other_at))
        if same < PADDING or size <= PADDING:
            return same >= size
        at, other_at, size = at + PADDING, other_at + PADDING, size - PADDING


@step
def _word(text: Array, at: int) -> int:
    byte_at(text, at + 7)
    return _load_word(text, at)


@step
def _mix(state: int, word: int) -> int:
    state = (state ^ word) * 0x2545F4914F6CDD1D
    return state ^ (state >> 32 & 0xFFFFFFFF)


@step
def hash_bytes(text: Array, start: int, end: int, seed: int) -> int:
    state = _mix(seed, end - start)
    if end - start < 8:
        for at in range(start, end):
            state = _mix(state, byte_at(text, at))
    else:
        while start < end - 8:
            state = _mix(state, _word(text, start))
            start += 8
        state = _mix(state, _word(text, end - 8))
    return _mix(state, seed)


@kernel
def hash_rows(offsets: Array, text: Array, seed: int, trim: int) -> Array:
    """A 64-bit hash of each row but its last `trim` bytes. Stored digests use it, so it must never change."""
    hashes = np.empty(len(offsets) - 1, np.int64)
    for row in range(len(hashes)):
        hashes[row] = hash_bytes(text, offsets[row], offsets[row + 1] - trim, seed)
    return hashes
