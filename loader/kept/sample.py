"""Which statements are kept.

A sample of `bits` has the subjects whose hash starts with so many zeros, which is one in 2 ** bits. So it has the same
subjects in every version, and a smaller sample is part of a larger one.
"""

import math
import re
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from ...algebra.arrays.ragged import Array
from ...base.errors import UsageError

MOST_STATEMENTS = 30_000_000  # that are kept by default
BUCKET_BITS = 16  # of a subject's hash, which are stored with each statement. No sample has more.
_LEAST_BITS = 4  # of a sample that is taken by default


@dataclass(frozen=True)
class Keeping:
    """What a scan keeps in `folder`: the statements of a sample, and those of all blank nodes.

    With `only`, which are hashes of subjects, it keeps those in place of a sample, and finds no sets.
    """

    folder: Path
    bits: int = 0
    only: Array | None = None


class Marks(NamedTuple):
    """The properties and the classes that make a subject a term, and the properties by which a node annotates one."""

    properties: Collection[str]
    classes: Collection[str]
    annotating: Collection[str]


def share_of(bits: int) -> float:
    """The share of the subjects that a sample has."""
    return 1 / (1 << bits)


def bits_of(share: float) -> int:
    """Those of the largest sample that has no more than this share, or else of the smallest of all."""
    return min(math.ceil(-math.log2(share)), BUCKET_BITS)


def buckets_of(bits: int) -> int:
    """A sample has the buckets below this number."""
    return 1 << (BUCKET_BITS - bits)


def thinning_to(most: int, statements: int) -> int:
    """The least power of two, n, for which one bucket in n leaves about `most` of the statements or fewer."""
    return 1 << math.ceil(math.log2(max(statements / most, 1)))


def default_bits(statements: float) -> int:
    """Those of the sample that is kept of so many statements.

    >>> [share_of(default_bits(millions * 1e6)) for millions in (30, 31, 1070)]
    [1.0, 0.0625, 0.015625]
    """
    return 0 if statements <= MOST_STATEMENTS else max(bits_of(MOST_STATEMENTS / statements), _LEAST_BITS)


def chosen_share(keep: str) -> float | None:
    """The share that --keep asks for, or None if the input's size is to decide.

    >>> [chosen_share(keep) for keep in ("auto", "all", "none", "25%")]
    [None, 1, 0, 0.25]
    """
    words = {"auto": None, "all": 1, "none": 0}
    if keep in words:
        return words[keep]
    if re.fullmatch(r"[0-9]+(\.[0-9]+)?%", keep) and 0 < float(keep[:-1]) <= 100:
        return float(keep[:-1]) / 100
    raise UsageError(f"Cannot keep {keep!r} of the statements. Choose auto, all, none, or a share such as 10%.")
