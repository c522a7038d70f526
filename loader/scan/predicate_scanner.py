"""The scanner for subjects and their properties, and what the other scanners share with it.

In: a block of N-Triples or N-Quads lines, and its `ParseContext`.
Out: `Scanned`, with records of a subject and the codes of its properties, the bad lines, and the new properties.

The kernel takes the plain lines. The slow path respells the others as plain lines, which the kernel then takes.
"""

import hashlib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

import numpy as np
import pyarrow as pa

from ...algebra.arrays.ragged import Array, offsets_of, to_arrow, to_binary
from ..options import ReadOptions
from ..rdf.ntriples import NotAStatement, canonical_line, check_grammar
from ..scan_statistics import BAD_LINES_LISTED, WINDOW_BYTES, BadLine, Counters
from ..set_kinds import MANY_MARK
from ..sources.blocks import LINE_BREAK, Block
from .predicate_kernel import RecordBuffer, scan_predicates
from .records import MANY_CODE_MASK, make_records
from .string_table import TABLE_FULL, StringTable

T = TypeVar("T")
LineSpan = list[int]  # a line's start and end in its block, and its number there from 0

_LEFT_OUT = 0  # the code of a property that the kind of set does not admit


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


def salted_code(iri: str, salt: bytes) -> int:
    """A 64-bit hash that stands for the IRI during one extraction, and is never _LEFT_OUT.

    At the end of the extraction, the codes are checked to be distinct.
    """
    if iri.endswith(MANY_MARK):  # grouping has only the codes, and must get from an attribute's to this one
        return salted_code(iri.removesuffix(MANY_MARK), salt) ^ MANY_CODE_MASK
    digest = hashlib.blake2b(iri.encode(), digest_size=8, key=salt).digest()
    return int.from_bytes(digest, signed=True) or 1


class Scanner:
    """One thread's scanner. It remembers the predicates that it has met, and reuses its buffers."""

    def __init__(self, options: ReadOptions, salt: bytes) -> None:
        self._options = options
        self._salt = salt
        self._table = StringTable.empty()
        self._code_of_entry = np.zeros(0, np.int64)
        self._block_room = 0
        self._scope_room = 0
        self._record_buffer = RecordBuffer.with_room(0, 0)

    def scan(self, block: Block, context: ParseContext) -> Scanned:
        """The block's records. A subject may have several, which grouping merges."""
        result = Scanned()
        if self._checks_grammar(context):
            fallback_lines = list(all_lines(block))
            result.lines = len(fallback_lines)
        else:
            fallback_lines, result.lines = self._fast_path(block, context.scope, canonical=False, result=result)
        respelled = b"".join(self._slow_path(canonical_line, block, fallback_lines, context, result))
        if respelled:
            if b"\\uDC" in respelled:  # how a byte that is not UTF-8 is spelled
                result.not_utf8 += 1
            refused, _ = self._fast_path(Block.of(respelled), context.scope, canonical=True, result=result)
            assert not refused, "the slow path writes only plain lines"
        return result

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

    def _fits(self, block: Block, scope: bytes) -> bool:
        """Whether the kernel's buffer has room for this block."""
        return block.size <= self._block_room and len(scope) <= self._scope_room

    def _widen_room(self, block: Block, scope: bytes) -> None:
        """Set the sizes for a new buffer, with some to spare, since the next block may be a little larger."""
        self._block_room = block.size * 9 // 8
        self._scope_room = len(scope) + 2

    def _fast_path(self, block: Block, scope: bytes, canonical: bool, result: Scanned) -> tuple[list[LineSpan], int]:
        """Add the records of the block's plain lines to `result`. Returns the fallback lines, and the line count."""
        if not self._fits(block, scope):
            self._widen_room(block, scope)
            self._record_buffer = RecordBuffer.with_room(self._block_room, self._scope_room)
        scope_array = np.frombuffer(scope, np.uint8)
        absolute = self._options.base is not None
        while True:
            record_count, fallback_count, line_count, statement_count = scan_predicates(
                block.text, block.size, scope_array, canonical, absolute, self._table, self._record_buffer
            )
            if record_count != TABLE_FULL:
                break
            self._table = self._table.larger()
            self._code_of_entry = np.zeros(0, np.int64)
        if record_count:
            result.new_properties += self._code_new_predicates()
            records = self._records_in_buffer(record_count)
            if len(records):
                result.records.append(records)
            result.statements += statement_count
        return self._record_buffer.fallback_lines[:fallback_count].tolist(), line_count

    def _code_new_predicates(self) -> list[str]:
        """Give a code to each entry that the table has gained. Returns their IRIs, rewritten."""
        new_keys = self._table.keys_from(len(self._code_of_entry))
        iris = [rewritten(key.decode(), self._options.rewrite) for key in new_keys]
        if iris:
            codes = [salted_code(iri, self._salt) if self._options.kind.admits(iri) else _LEFT_OUT for iri in iris]
            self._code_of_entry = np.append(self._code_of_entry, np.array(codes, np.int64))
        return iris

    def _records_in_buffer(self, record_count: int) -> pa.RecordBatch:
        """A copy of the kernel's records, with subjects rewritten and codes in place of entries."""
        buffer = self._record_buffer
        subject_offsets = buffer.subject_offsets[: record_count + 1]
        subjects = to_binary(subject_offsets, buffer.subjects[: subject_offsets[-1]].copy())
        subjects = rewrite_all(subjects, self._options.rewrite)
        offsets = buffer.predicate_offsets[: record_count + 1]
        codes = self._code_of_entry[buffer.predicates[: offsets[-1]]]
        if _LEFT_OUT in self._code_of_entry:
            return _admitted_records(subjects, offsets, codes)
        return make_records(subjects, to_binary(offsets, codes))


def _admitted_records(subjects: pa.Array, offsets: Array, codes: Array) -> pa.RecordBatch:
    """The records without the properties that are left out, and without the records that then have none."""
    is_admitted = codes != _LEFT_OUT
    offsets = offsets_of(is_admitted)[offsets]
    kept_records = np.flatnonzero(np.diff(offsets))
    kept_offsets = np.append(offsets[kept_records], offsets[-1])
    return make_records(subjects.take(to_arrow(kept_records)), to_binary(kept_offsets, codes[is_admitted]))


def all_lines(block: Block) -> Iterator[LineSpan]:
    """Every line of the block, in the form in which a kernel lists the others."""
    start = 0
    for number, line_break in enumerate(LINE_BREAK.finditer(block.text[: block.size].data)):
        yield [start, line_break.start(), number]
        start = line_break.end()


def rewritten(iri: str, rules: Mapping[str, str]) -> str:
    """The IRI with the longest prefix that `rules` has replaced, once."""
    longest = max((prefix for prefix in rules if iri.startswith(prefix)), key=len, default=None)
    return iri if longest is None else rules[longest] + iri[len(longest) :]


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
