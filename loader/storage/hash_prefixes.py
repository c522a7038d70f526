"""Files of subjects that are partitioned by the leading bits of one fixed hash, and named after those bits.

`hash-01.parquet` has every subject whose hash starts with 01, and `hash-.parquet` has all. So a subject is sought in
one file, and two versions are compared a partition at a time. Files with other names, as an earlier kglattice wrote,
may hold any subject.
"""

import re
from collections.abc import Iterable
from pathlib import Path

SEED = 0x50415254  # stored files depend on it
_NAME = re.compile(r"hash-([01]*)\.parquet")
_WORD_BYTES = 8
_WORD_MASK = (1 << 64) - 1


def file_name(prefix: str) -> str:
    """The name of the file for the subjects whose hash starts with these binary digits."""
    return f"hash-{prefix}.parquet"


def by_prefix(paths: Iterable[Path]) -> dict[str, Path] | None:
    """The files by their prefixes, or None if they are not partitioned by the hash."""
    files = {}
    for path in paths:
        match = _NAME.fullmatch(path.name)
        if match is None:
            return None
        files[match[1]] = path
    return files


def binary_digits(number: int, count: int) -> str:
    """A number as a prefix of so many digits."""
    return format(number, f"0{count}b") if count else ""


def hash_digits(subject: bytes) -> str:
    """A stored subject's hash, as 64 binary digits. It is `byte_ops.hash_bytes`, without the slow import of numba."""
    if len(subject) < _WORD_BYTES:
        words = list(subject)
    else:
        last_start = len(subject) - _WORD_BYTES
        starts = [*range(0, last_start, _WORD_BYTES), last_start]
        words = [int.from_bytes(subject[start : start + _WORD_BYTES], "little") for start in starts]
    state = SEED
    for word in (len(subject), *words, SEED):
        state = (state ^ word) * 0x2545F4914F6CDD1D & _WORD_MASK
        state ^= state >> 32
    return binary_digits(state, 64)
