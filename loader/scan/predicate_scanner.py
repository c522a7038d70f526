"""Turns blocks of lines into runs, by the fast path where it can and the careful one where it must."""

import hashlib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

import numpy as np
import pyarrow as pa

from ...algebra.base.arrays import Array, offsets_of, to_arrow, to_binary
from ..findings import BAD_LINES_LISTED, WINDOW_BYTES, BadLine, Counters
from ..options import ReadOptions
from ..rdf.ntriples import NotAStatement, canonical_line, check_grammar
from ..sources.blocks import LINE_BREAK, Block
from .predicate_kernel import Folded, Predicates, scan
from .runs import make_runs

T = TypeVar("T")
_LEFT_OUT = 0  # the code of a property that the kind of set does not admit


class Origin(NamedTuple):
    """Where a block comes from."""

    document: str
    scope: bytes  # takes the place of "_:", which makes a blank node's label local to its document
    canonical: bool = False  # a parser wrote it, so there is nothing to check
    quads: bool = True
    source: int = 0  # the number of its dataset or version, where one job reads several


@dataclass
class Scanned(Counters):
    runs: list[pa.RecordBatch] = field(default_factory=list)
    bad_lines: list[BadLine] = field(default_factory=list)
    new_properties: list[str] = field(default_factory=list)


def salted_code(iri: str, salt: bytes) -> int:
    """Stands for the IRI during one extraction, at the end of which the codes are checked to be distinct."""
    return int.from_bytes(hashlib.blake2b(iri.encode(), digest_size=8, key=salt).digest(), signed=True) or 1


class Scanner:
    """One thread's scanner. It remembers the predicates that it has met."""

    def __init__(self, options: ReadOptions, salt: bytes) -> None:
        self._options, self._salt = options, salt
        self._table, self._codes = Predicates.with_room(4096), np.zeros(0, np.int64)
        self._room, self._out = (0, 0), Folded.with_room(0, 0)

    def scan(self, block: Block, origin: Origin) -> Scanned:
        result = Scanned()
        if self._options.strict and not origin.canonical:
            odd = list(all_lines(block))
            result.lines = len(odd)
        else:
            odd_lines, result.lines = self._fold(block, origin.scope, origin.canonical, result)
            odd = odd_lines.tolist()
        if mended := b"".join(self._careful(canonical_line, block, odd, origin, result)):
            result.not_utf8 += b"\\uDC" in mended
            left, _ = self._fold(Block.of(mended), origin.scope, True, result)
            assert not len(left), "the careful path writes only plain lines"
        return result

    def _careful(
        self,
        read: Callable[[bytes, str | None], T],
        block: Block,
        odd: list[list[int]],
        origin: Origin,
        result: Scanned,
    ) -> Iterator[T]:
        """Read these lines one by one, and record those that are no statement."""
        for start, end, number in odd:
            line = block.text[start:end].tobytes()
            try:
                if self._options.strict and not origin.canonical:
                    check_grammar(line, quads=origin.quads)
                yield read(line, self._options.base)
            except NotAStatement as cause:
                result.skipped += 1
                if len(result.bad_lines) < BAD_LINES_LISTED:
                    window = block.text[start : min(start + WINDOW_BYTES, block.size)].tobytes()
                    result.bad_lines.append(
                        BadLine(origin.document, number + 1, str(cause), window.decode(errors="replace"))
                    )
                if not self._options.skip_bad_lines:
                    return

    def _outgrown(self, block: Block, scope: bytes) -> bool:
        """Whether the buffers are too small. `_room` then has the size for new ones."""
        if outgrown := block.size > self._room[0] or len(scope) > self._room[1]:
            self._room = (block.size * 9 // 8, len(scope) + 2)
        return outgrown

    def _fold(self, block: Block, scope: bytes, canonical: bool, result: Scanned) -> tuple[Array, int]:
        if self._outgrown(block, scope):
            self._out = Folded.with_room(*self._room)
        out, absolute = self._out, self._options.base is not None
        while True:
            runs, odd, lines, statements = scan(
                *block, np.frombuffer(scope, np.uint8), canonical, absolute, self._table, out
            )
            if runs >= 0:
                break
            self._table, self._codes = Predicates.with_room(4 * len(self._table.last_run)), self._codes[:0]
        if runs:
            self._learn_predicates(result)
            ends = out.subject_ends[: runs + 1]
            subjects = rewrite_all(to_binary(ends, out.subjects[: ends[-1]].copy()), self._options.rewrite)
            ends = out.predicate_ends[: runs + 1]
            codes = self._codes[out.predicates[: ends[-1]]]
            if not self._codes.all():
                ends, codes = offsets_of(codes != _LEFT_OUT)[ends], codes[codes != _LEFT_OUT]
                filled = np.flatnonzero(np.diff(ends))
                subjects, ends = subjects.take(to_arrow(filled)), np.append(ends[filled], ends[-1])
            if len(subjects):
                result.runs.append(make_runs(subjects, to_binary(ends, codes)))
            result.statements += statements
        return out.odd[:odd], lines

    def _learn_predicates(self, result: Scanned) -> None:
        table = self._table
        if new := range(len(self._codes), table.counters[0]):
            spelled = (table.text[table.offsets[i] : table.offsets[i + 1]].tobytes().decode() for i in new)
            iris = [rewritten(iri, self._options.rewrite) for iri in spelled]
            admits = self._options.kind.admits
            result.new_properties += iris
            codes = [salted_code(iri, self._salt) if admits(iri) else _LEFT_OUT for iri in iris]
            self._codes = np.append(self._codes, np.array(codes, np.int64))


def all_lines(block: Block) -> Iterator[list[int]]:
    start = 0
    for number, match in enumerate(LINE_BREAK.finditer(block.text[: block.size].data)):
        yield [start, match.start(), number]
        start = match.end()


def rewritten(iri: str, rules: Mapping[str, str]) -> str:
    """The longest prefix that matches is replaced, once."""
    old = max((old for old in rules if iri.startswith(old)), key=len, default=None)
    return iri if old is None else rules[old] + iri[len(old) :]


def rewrite_all(iris: pa.Array, rules: Mapping[str, str]) -> pa.Array:
    if not rules:
        return iris
    import pyarrow.compute as pc

    result = iris
    for old in sorted(rules, key=len):
        replaced = pc.binary_replace_slice(iris, 0, len(old.encode()), rules[old])
        result = pc.if_else(pc.starts_with(iris, old), replaced, result)
    return result
