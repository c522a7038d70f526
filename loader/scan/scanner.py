"""What the three scanners have in common.

In: a block of N-Triples or N-Quads lines, and its `ParseContext`. Out: `Scanned`, with its records and its bad lines.
"""

import hashlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

import pyarrow as pa

from ..options import ReadOptions
from ..rdf.ntriples import NotAStatement, check_grammar
from ..scan_statistics import BAD_LINES_LISTED, WINDOW_BYTES, BadLine, Counters
from ..set_kinds import MANY_MARK
from ..sources.blocks import LINE_BREAK, Block
from .records import MANY_CODE_MASK

T = TypeVar("T")
LineSpan = list[int]  # a line's start and end in its block, and its number there from 0


class ParseContext(NamedTuple):
    """Where a block comes from."""

    document: str
    scope: bytes  # takes the place of "_:", which makes a blank node's label local to its document
    checked: bool = False  # a parser wrote it, so --strict has nothing more to check
    quads: bool = True  # whether --strict allows a graph name
    source: int = 0  # the number of its dataset or version, where one job reads several


@dataclass
class Scanned(Counters):
    """What a scanner made of one block."""

    records: list[pa.RecordBatch] = field(default_factory=list)
    bad_lines: list[BadLine] = field(default_factory=list)  # the first few, numbered within the block
    new_properties: list[str] = field(default_factory=list)  # at least those that this scanner had not met
    new_features: list[str] = field(default_factory=list)  # likewise, the names of the features of the profile
    kept: pa.RecordBatch | None = None  # the statements to keep, if the job keeps any


def salted_code(iri: str, salt: bytes) -> int:
    """A 64-bit hash that stands for the IRI during one extraction, and is never 0.

    At the end of the extraction, the codes are checked to be distinct.
    """
    if iri.endswith(MANY_MARK):  # grouping has only the codes, and must get from an attribute's to this one
        return salted_code(iri.removesuffix(MANY_MARK), salt) ^ MANY_CODE_MASK
    digest = hashlib.blake2b(iri.encode(), digest_size=8, key=salt).digest()
    return int.from_bytes(digest, signed=True) or 1


class BlockReader:
    """One thread's reader of lines. It reuses its kernel's buffer from block to block."""

    def __init__(self, options: ReadOptions) -> None:
        self._options = options
        self._block_room = 0
        self._scope_room = 0

    def _checks_grammar(self, context: ParseContext) -> bool:
        """Whether every line must take the slow path, to be held to the W3C grammar."""
        return self._options.strict and not context.checked

    def _slow_path(
        self,
        read: Callable[[bytes, str | None], T],
        block: Block,
        lines: list[LineSpan],
        context: ParseContext,
        result: Scanned,
    ) -> Iterator[T]:
        """Yield `read(line, base IRI)` for each of these lines, and record in `result` those that are no statement."""
        checks_grammar = self._checks_grammar(context)
        for start, end, number in lines:
            line = block.text[start:end].tobytes()
            try:
                if checks_grammar:
                    check_grammar(line, quads=context.quads)
                yield read(line, self._options.base)
            except NotAStatement as cause:
                result.skipped += 1
                if len(result.bad_lines) < BAD_LINES_LISTED:
                    window = block.text[start : min(start + WINDOW_BYTES, block.size)].tobytes()
                    bad_line = BadLine(context.document, number + 1, str(cause), window.decode(errors="replace"))
                    result.bad_lines.append(bad_line)
                if not self._options.skip_bad_lines:
                    return

    def _outgrows_buffer(self, block: Block, scope: bytes) -> bool:
        """Whether the kernel needs a new buffer. Its room is then set, with some to spare for the next block."""
        if block.size <= self._block_room and len(scope) <= self._scope_room:
            return False
        self._block_room = block.size * 9 // 8
        self._scope_room = len(scope) + 2
        return True


class Scanner(BlockReader, ABC):
    """A reader that gives records."""

    @abstractmethod
    def scan(self, block: Block, context: ParseContext) -> Scanned:
        """The block's records. A key may have several, which grouping merges."""


def all_lines(block: Block) -> Iterator[LineSpan]:
    """Every line of the block, in the form in which a kernel lists the others."""
    start = 0
    for number, line_break in enumerate(LINE_BREAK.finditer(block.text[: block.size].data)):
        yield [start, line_break.start(), number]
        start = line_break.end()


def rewrite_all(iris: pa.Array, rules: Mapping[str, str]) -> pa.Array:
    """`rewritten`, for a column."""
    if not rules:
        return iris
    import pyarrow.compute as pc  # slow to import, and most loads rewrite nothing

    result = iris
    for prefix in sorted(rules, key=len):  # the longest comes last, and so wins
        replaced = pc.binary_replace_slice(iris, 0, len(prefix.encode()), rules[prefix])
        result = pc.if_else(pc.starts_with(iris, prefix), replaced, result)
    return result
