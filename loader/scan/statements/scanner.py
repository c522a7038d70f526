"""The scanner for archives and overlaps, which need whole statements.

There is a record for each group key that the statements give. A record's only code is the number of the block's
source, so grouping finds the set of sources that hold each key.
"""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ....algebra.arrays.ragged import binary, to_arrow, to_binary
from ...options import ReadOptions
from ...rdf.ntriples import NotAStatement
from ...rdf.terms import Statement, iri_term, statement
from ...sources.blocks import Block
from ..records import make_records
from ..scanner import BlockReader, LineSpan, ParseContext, Scanned, Scanner, all_lines, rewrite_all
from .group_keys import GroupKeys, Statements
from .kernel import TERMS_PER_STATEMENT, TermBuffer, scan_terms

# A byte that is not UTF-8 leaves one of these marks in a term, and none in a comment.
_NOT_UTF8_MARK = re.compile(r"\\uDC|\ufffd")


class StatementReader(BlockReader):
    """Reads whole terms. If it is `lossless`, a line that is not UTF-8 is a bad line."""

    def __init__(self, options: ReadOptions, *, lossless: bool) -> None:
        super().__init__(options)
        self._lossless = lossless
        self._term_buffer = TermBuffer.with_room(0, 0)
        self._term_rewrites = {_term_prefix(old): _term_prefix(new) for old, new in options.rewrite.items()}

    def statements(self, block: Block, context: ParseContext, result: Scanned) -> Statements:
        """The block's statements. `result` gets their number, that of the lines, and the bad lines."""
        if self._checks_grammar(context):
            terms = binary()
            fallback_lines = list(all_lines(block))
            result.lines = len(fallback_lines)
        else:
            terms, fallback_lines, result.lines = self._plain_terms(block, context.scope)
        fallback_terms = self._fallback_terms(block, fallback_lines, context, result)
        if fallback_terms:
            terms = pa.concat_arrays([terms, binary(*fallback_terms)])
        statements = _as_columns(rewrite_all(terms, self._term_rewrites))
        result.statements = len(statements.subject)
        return statements

    def _plain_terms(self, block: Block, scope: bytes) -> tuple[pa.Array, list[LineSpan], int]:
        """The plain lines' terms, which the next block's overwrite; the fallback lines; and the number of all lines."""
        if self._outgrows_buffer(block, scope):
            self._term_buffer = TermBuffer.with_room(self._block_room, self._scope_room)
        buffer = self._term_buffer
        absolute = self._options.base is not None
        statement_count, fallback_count, line_count = scan_terms(
            block.text, block.size, np.frombuffer(scope, np.uint8), absolute, buffer
        )
        terms = to_binary(buffer.offsets[: TERMS_PER_STATEMENT * statement_count + 1], buffer.text)
        return terms, buffer.fallback_lines[:fallback_count].tolist(), line_count

    def _fallback_terms(
        self, block: Block, fallback_lines: list[LineSpan], context: ParseContext, result: Scanned
    ) -> list[bytes]:
        """The terms of the fallback lines, by the slow path."""
        scope = context.scope.decode()

        def read(line: bytes, base: str | None) -> Statement | None:
            terms = statement(line, base, scope)
            if terms and _NOT_UTF8_MARK.search("".join(terms)) and not _is_utf8(line):
                if self._lossless:
                    raise NotAStatement("it is not UTF-8, and no --encoding says what it is")
                if any("\\uDC" in term for term in terms if term.startswith("<")):
                    result.not_utf8 += 1
            return terms

        statements = filter(None, self._slow_path(read, block, fallback_lines, context, result))
        return [term.encode() for terms in statements for term in terms]


class StatementScanner(StatementReader, Scanner):
    """One thread's scanner for the keys that `group_keys` takes from statements."""

    def __init__(self, options: ReadOptions, group_keys: GroupKeys) -> None:
        super().__init__(options, lossless=group_keys.lossless)
        self._group_keys = group_keys

    def scan(self, block: Block, context: ParseContext) -> Scanned:
        """The block's records. Its `new_properties` are all its predicates, as terms."""
        result = Scanned()
        statements = self.statements(block, context, result)
        result.new_properties = [term.decode() for term in pc.unique(statements.predicate).to_pylist()]
        keys = self._group_keys.keys(statements, context.source)
        if len(keys):
            sources = to_binary(np.arange(len(keys) + 1), np.full(len(keys), context.source, np.int64))
            result.records.append(make_records(keys, sources))
        return result


def _term_prefix(iri_prefix: str) -> str:
    """How the terms of the IRIs with this prefix start."""
    return iri_term(iri_prefix).removesuffix(">")


def _is_utf8(line: bytes) -> bool:
    return line.decode(errors="ignore").encode() == line


def _as_columns(terms: pa.Array) -> Statements:
    """From the terms of one statement after another."""
    rows_of_role = (np.arange(role, len(terms), TERMS_PER_STATEMENT) for role in range(TERMS_PER_STATEMENT))
    return Statements(*(terms.take(to_arrow(rows)) for rows in rows_of_role))
