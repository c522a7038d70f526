"""Steps for kernels that hold a set of positions as a bitmap, which is an array of 64-bit words."""

from ...base.jit import step

WORD_BITS = 64
ALL_BITS = -1  # a word with every bit set


@step
def words_for(position_count: int) -> int:
    """The number of words in a bitmap of this many positions."""
    return (position_count + WORD_BITS - 1) // WORD_BITS


@step
def word_of(position: int) -> int:
    """The index of the word that holds a position."""
    return position >> 6


@step
def bit_of(position: int) -> int:
    """The mask of a position within its word."""
    return 1 << (position & 63)


@step
def is_set(word: int, position: int) -> int:
    """1 if a position's bit is set in its word, else 0."""
    return (word >> (position & 63)) & 1
