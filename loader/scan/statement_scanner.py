"""Turns blocks of lines into runs of a thing and the source that holds it."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...algebra.base.arrays import binary, to_arrow, to_binary
from ..options import ReadOptions
from ..rdf.ntriples import NotAStatement
from ..rdf.terms import Statement, iri_term, statement
from ..sources.blocks import Block
from .group_keys import GroupKeys, Statements
from .predicate_scanner import Origin, Scanned, Scanner, all_lines, rewrite_all
from .runs import make_runs
from .statement_kernel import TermBuffer, scan_terms


class StatementScanner(Scanner):
    def __init__(self, options: ReadOptions, things: GroupKeys) -> None:
        super().__init__(options, b"")
        self._things, self._terms = things, TermBuffer.with_room(0, 0)
        self._rewrite = {iri_term(old)[:-1]: iri_term(new)[:-1] for old, new in options.rewrite.items()}

    def scan(self, block: Block, origin: Origin) -> Scanned:
        result, scope = Scanned(), origin.scope.decode()

        def read(line: bytes, base: str | None) -> Statement | None:
            found = statement(line, base, scope)
            # A byte that is not UTF-8 leaves one of these marks in a term, and none in a comment.
            if found and re.search(r"\\uDC|\ufffd", "".join(found)) and line.decode(errors="ignore").encode() != line:
                if self._things.lossless:
                    raise NotAStatement("it is not UTF-8, and no --encoding says what it is")
                result.not_utf8 += any("\\uDC" in term for term in found if term.startswith("<"))
            return found

        if self._options.strict and not origin.canonical:
            plain, odd = binary(), list(all_lines(block))
            result.lines = len(odd)
        else:
            plain, odd, result.lines = self._plain_terms(block, origin.scope)
        others = [
            term.encode() for one in filter(None, self._careful(read, block, odd, origin, result)) for term in one
        ]
        terms = rewrite_all(pa.concat_arrays([plain, binary(*others)]) if others else plain, self._rewrite)
        result.statements = len(terms) // 4
        columns = Statements(*(terms.take(to_arrow(np.arange(place, len(terms), 4))) for place in range(4)))
        result.new_properties = [term.decode() for term in pc.unique(columns.predicate).to_pylist()]
        if len(keys := self._things.keys(columns, origin.source)):
            sources = to_binary(np.arange(len(keys) + 1), np.full(len(keys), origin.source, np.int64))
            result.runs.append(make_runs(keys, sources))
        return result

    def _plain_terms(self, block: Block, scope: bytes) -> tuple[pa.Array, list[list[int]], int]:
        """The terms are overwritten by the next block's."""
        if self._outgrown(block, scope):
            self._terms = TermBuffer.with_room(*self._room)
        out, absolute = self._terms, self._options.base is not None
        statements, odd, lines = scan_terms(*block, np.frombuffer(scope, np.uint8), absolute, out)
        return to_binary(out.ends[: 4 * statements + 1], out.text), out.odd[:odd].tolist(), lines
