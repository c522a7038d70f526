"""Searching, comparing and hashing bytes in compiled code, 64 at a time. LLVM's vectors keep it portable."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types

from ...algebra.arrays.ragged import Array
from ...base.jit import instruction, kernel, lowest_bit, step
from .blocks import PADDING as PADDING

NO_LOWER_LIMIT = -128  # as the `below` of `find`: no signed byte is less
LF, CR, TAB, SPACE = b"\n\r\t "
LESS, MORE, QUOTE, BACKSLASH, DOT, HASH, UNDERSCORE, COLON, AT, CARET, HYPHEN = b'<>"\\.#_:@^-'
_BYTE = ir.IntType(8)
_LANE_INDEX = ir.IntType(32)
_WORD = ir.IntType(64)
_VECTOR = ir.VectorType(_BYTE, PADDING)
_WORD_BYTES = 8
_MULTIPLIER = 0x2545F4914F6CDD1D


def _emit_load(target: Any, builder: Any, array_type: Any, array: Any, start: Any, value_type: Any) -> Any:
    """Emit an unaligned load of one `value_type` from `start` in an array of bytes."""
    data = target.make_array(array_type)(target, builder, array).data
    address = builder.gep(data, [start])
    return builder.load(builder.bitcast(address, value_type.as_pointer()), align=1)


def _emit_broadcast(builder: Any, value: Any) -> Any:
    """Emit a vector that has the low byte of `value` in every lane."""
    in_first_lane = builder.insert_element(_VECTOR(None), builder.trunc(value, _BYTE), _LANE_INDEX(0))
    all_from_first_lane = ir.VectorType(_LANE_INDEX, PADDING)(None)
    return builder.shuffle_vector(in_first_lane, in_first_lane, all_from_first_lane)


# In an instruction, the parameters are numba's types of the arguments, and `emit` gets their values in `args`.
@instruction
def _load_word(_context: Any, text: Any, start: Any) -> Any:
    """The eight bytes from `start` as an integer, with no check of bounds."""

    def emit(target: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return _emit_load(target, builder, text, args[0], args[1], _WORD)

    return types.int64(text, types.int64), emit


@instruction
def _matches(_context: Any, text: Any, start: Any, byte1: Any, byte2: Any, byte3: Any, byte4: Any, below: Any) -> Any:
    """A bit for each of 64 bytes from `start`: set if it is one of four values or, read as signed, below a limit."""

    def emit(target: Any, builder: Any, _signature: Any, args: Any) -> Any:
        array, position, *wanted_bytes, limit = args
        chunk = _emit_load(target, builder, text, array, position, _VECTOR)
        hits = builder.icmp_signed("<", chunk, _emit_broadcast(builder, limit))
        for wanted in wanted_bytes:
            hits = builder.or_(hits, builder.icmp_signed("==", chunk, _emit_broadcast(builder, wanted)))
        return builder.bitcast(hits, _WORD)

    integer = types.int64
    return integer(text, integer, integer, integer, integer, integer, integer), emit


@instruction
def _differences(_context: Any, text: Any, start: Any, other: Any, other_start: Any) -> Any:
    """A bit for each of 64 bytes: set if the two arrays differ there."""

    def emit(target: Any, builder: Any, _signature: Any, args: Any) -> Any:
        chunk = _emit_load(target, builder, text, args[0], args[1], _VECTOR)
        other_chunk = _emit_load(target, builder, other, args[2], args[3], _VECTOR)
        return builder.bitcast(builder.icmp_signed("!=", chunk, other_chunk), _WORD)

    return types.int64(text, types.int64, other, types.int64), emit


@step
def byte_at(text: Array, position: int) -> Any:
    """The byte at a position that is not negative.

    A call whose result is not used is compiled away, unless bounds are being checked. Wide loads are checked that way.
    """
    return text[np.uint64(position)]  # unsigned, so that numba does not test for a negative index


@step
def find(text: Array, start: int, byte1: int, byte2: int, byte3: int, byte4: int, below: int) -> int:
    """The first position from `start` whose byte is one of the four given or, read as signed, is less than `below`.

    There must be such a byte, since nothing else ends the search.
    """
    while True:
        byte_at(text, start + PADDING - 1)
        hits = _matches(text, start, byte1, byte2, byte3, byte4, below)
        if hits:
            return start + lowest_bit(hits)
        start += PADDING


@step
def equal(text: Array, start: int, other: Array, other_start: int, size: int) -> bool:
    """Whether the `size` bytes of `text` from `start` are those of `other` from `other_start`."""
    while True:
        byte_at(text, start + PADDING - 1)
        byte_at(other, other_start + PADDING - 1)
        equal_bytes = lowest_bit(_differences(text, start, other, other_start))
        if equal_bytes < PADDING or size <= PADDING:
            return equal_bytes >= size
        start += PADDING
        other_start += PADDING
        size -= PADDING


@step
def _word_at(text: Array, start: int) -> int:
    byte_at(text, start + _WORD_BYTES - 1)
    return _load_word(text, start)


@step
def _mix(state: int, word: int) -> int:
    """The state of the hash after one more word."""
    state = (state ^ word) * _MULTIPLIER
    return state ^ ((state >> 32) & 0xFFFFFFFF)


@step
def hash_bytes(text: Array, start: int, end: int, seed: int) -> int:
    """A 64-bit hash of `text[start:end]`. It reads no byte outside that range, and so needs no padding."""
    state = _mix(seed, end - start)
    if end - start < _WORD_BYTES:
        for position in range(start, end):
            state = _mix(state, byte_at(text, position))
    else:
        while start < end - _WORD_BYTES:
            state = _mix(state, _word_at(text, start))
            start += _WORD_BYTES
        state = _mix(state, _word_at(text, end - _WORD_BYTES))  # it may overlap the word before
    return _mix(state, seed)


@step
def hash_of_ends(text: Array, start: int, end: int) -> int:
    """A weak hash without a loop, of the size and the first and last eight bytes. Only its high bits are good."""
    size = end - start
    first = _word_at(text, start)
    if size < _WORD_BYTES:
        return (first & ((1 << (8 * size)) - 1)) * _MULTIPLIER
    return ((first + size) * _MULTIPLIER + _word_at(text, end - _WORD_BYTES)) * _MULTIPLIER


@kernel
def hash_rows(offsets: Array, text: Array, seed: int) -> Array:
    """A 64-bit hash of each row. Stored digests use it, so it must never change."""
    hashes = np.empty(len(offsets) - 1, np.int64)
    for row in range(len(hashes)):
        hashes[row] = hash_bytes(text, offsets[row], offsets[row + 1], seed)
    return hashes
