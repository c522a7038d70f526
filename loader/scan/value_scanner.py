"""A scanner for the kinds of set that depend on objects. It reads every term, in Python, and so is far slower."""

import struct
from collections import defaultdict

import numpy as np
import pyarrow as pa

from ...algebra.base.arrays import offsets_of, to_binary
from ..rdf.ntriples import terms
from ..set_kinds import many
from ..sources.blocks import Block
from .predicate_scanner import Origin, Scanned, Scanner, all_lines, rewritten, salted_code
from .runs import make_runs


class ValueScanner(Scanner):
    def scan(self, block: Block, origin: Origin) -> Scanned:
        result, kind, scope = Scanned(), self._options.kind, origin.scope.decode()
        lines, known = list(all_lines(block)), dict[str, int]()
        runs: dict[bytes, set[int]] = defaultdict(set)

        def code(attribute: str) -> int:
            return known.get(attribute) or known.setdefault(attribute, salted_code(attribute, self._salt))

        def node(term: str) -> str:
            return scope + term[2:] if term.startswith("_:") else rewritten(term, self._options.rewrite)

        for statement in filter(None, self._careful(terms, block, lines, origin, result)):
            subject, predicate, value, is_literal = statement
            result.statements += 1
            result.not_utf8 += "\\uDC" in subject + predicate + ("" if is_literal else value)
            if not kind.admits(predicate := node(predicate)):
                code(predicate)  # so that it is reported as met
                continue
            for owner, attribute, other in kind.attributes(node(subject), predicate, node(value), is_literal):
                if kind.multiplicity:  # see runs.COUNTED_BYTES
                    key = owner.encode() + struct.pack("=qq", code(attribute), code(many(attribute)))
                    runs[key].add(salted_code(other, self._salt))
                else:
                    runs[owner.encode()].add(code(attribute))
        if runs:
            codes = np.fromiter((one for own in runs.values() for one in own), np.int64)
            offsets = offsets_of(np.fromiter(map(len, runs.values()), np.int64))
            result.runs.append(make_runs(pa.array(runs.keys(), pa.large_binary()), to_binary(offsets, codes)))
        result.lines, result.new_properties = len(lines), list(known)
        return result
