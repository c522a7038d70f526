"""The scanner that looks at objects too. Its records have a subject and its features.

The kernel takes the plain lines. The slow path gives the others their features, with the same codes and hashes.
"""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pyarrow as pa

from ....algebra.arrays.ragged import Array, to_arrow, to_binary
from ...options import ReadOptions
from ...rdf.terms import rewritten
from ...sources.blocks import Block
from ..scanner import LineSpan, ParseContext, Scanned, Scanner, all_lines, rewrite_all
from ..string_table import StringTable
from . import kernel
from .fallback_features import FallbackFeatures
from .features import HASH_BITS, SUPERCLASS, records_of_features
from .naming import SUBCLASS_OF, UNUSED, FeatureNames, Meaning
from .objects import RDF_LANG_STRING, XSD_STRING, Texts, rewrite_texts
from .slow_path import read_statement

if TYPE_CHECKING:
    from ..statements.keeper import Keeper


class ValueScanner(Scanner):
    """One thread's scanner for the profile, and for sets with incoming properties, values or multiplicity."""

    def __init__(self, options: ReadOptions, salt: bytes, keeper: "Keeper | None" = None) -> None:
        super().__init__(options)
        self._keeper = keeper
        self._names = FeatureNames(options, salt)
        self._specials = _special_predicates(options)
        self._rules = kernel.Rules(
            absolute=options.base is not None,
            profile=options.profile,
            incoming=options.kind.direction != "out",
            specials=np.array(list(self._specials.values()), np.int64),
            rewrites=rewrite_texts(options.rewrite),
            datatypes=Texts.of([XSD_STRING, RDF_LANG_STRING]),
        )
        self._feature_buffer = kernel.FeatureBuffer.with_room(0, 0, self._rules)
        self._start_table(StringTable.empty())

    def scan(self, block: Block, context: ParseContext) -> Scanned:
        """The block's records. A subject may have several, which grouping merges."""
        result = Scanned()
        if self._checks_grammar(context):
            lines = list(all_lines(block))
            valid_lines = self._slow_path(lambda line, _base: line + b"\n", block, lines, context, result)
            block = Block.of(b"".join(valid_lines))
            context = context._replace(checked=True)
            fallback_lines, _ = self._plain_features(block, context.scope, result)
            result.lines = len(lines)
        else:
            fallback_lines, result.lines = self._plain_features(block, context.scope, result)
        if fallback_lines:
            fallback_features = FallbackFeatures(self._options, self._names, result)
            read = partial(read_statement, scope=context.scope.decode())
            for terms in filter(None, self._slow_path(read, block, fallback_lines, context, result)):
                fallback_features.add(*terms)
            result.records += fallback_features.records()
        result.records = [records for records in result.records if len(records)]
        result.new_properties, result.new_features = self._names.take_new()
        if self._keeper is not None:
            result.kept = self._kept(self._keeper, block, fallback_lines, context)
        return result

    def _kept(
        self, keeper: "Keeper", block: Block, fallback_lines: list[LineSpan], context: ParseContext
    ) -> pa.RecordBatch:
        """The statements to keep of the block that is in the buffer."""
        if not keeper.keeps_all:
            buffer = self._feature_buffer
            records = buffer.sizes[kernel.RECORDS]
            subjects = self._nodes(buffer.subject_offsets[: records + 1], buffer.subjects)
            block = keeper.chosen_lines(block, subjects, buffer.record_starts[:records], fallback_lines)
        return keeper.statements(block, context)

    def _start_table(self, empty: StringTable) -> None:
        """Go on with an empty table. The kernel expects the special predicates as its first entries."""
        self._table = empty.with_first_entries([iri.encode() for iri in self._specials])
        self._predicates: dict[int, str] = {}  # by entry, as they are stored
        # For each entry, the code and the roles of the feature of a statement's subject, and of that of its object.
        self._outgoing = np.zeros((0, 2), np.int64)
        self._incoming = np.zeros((0, 2), np.int64)

    def _plain_features(self, block: Block, scope: bytes, result: Scanned) -> tuple[list[LineSpan], int]:
        """Add the records of the block's plain lines to `result`. Returns the fallback lines, and the line count."""
        if self._outgrows_buffer(block, scope):
            self._feature_buffer = kernel.FeatureBuffer.with_room(self._block_room, self._scope_room, self._rules)
        buffer = self._feature_buffer
        scope_array = np.frombuffer(scope, np.uint8)
        while not kernel.scan_features(block.text, block.size, scope_array, self._rules, self._table, buffer):
            self._start_table(self._table.larger())
        sizes = buffer.sizes.tolist()
        if sizes[kernel.RECORDS]:
            self._name_new_entries()
            result.records += self._features_in_buffer(sizes)
        result.statements += sizes[kernel.STATEMENTS]
        return buffer.fallback_lines[: sizes[kernel.FALLBACK_LINES]].tolist(), sizes[kernel.LINES]

    def _name_new_entries(self) -> None:
        first = len(self._outgoing)
        keys = self._table.keys_from(first)
        if keys:
            outgoing, incoming = zip(
                *(self._meanings(entry, key) for entry, key in enumerate(keys, first)), strict=True
            )
            self._outgoing = np.concatenate([self._outgoing, outgoing])
            self._incoming = np.concatenate([self._incoming, incoming])

    def _meanings(self, entry: int, key: bytes) -> tuple[Meaning, Meaning]:
        """What an entry of the table says of a statement's subject, and of its object."""
        names = self._names
        rules = self._options.rewrite
        if not key or key[0] > kernel.VALUE_KEY:
            iri = rewritten(key.decode(), rules)
            self._predicates[entry] = iri
            return names.outgoing(iri), names.incoming(iri)
        iri = self._predicates[int.from_bytes(key[1 : kernel.KEY_HEAD_BYTES], "little")]
        part = key[kernel.KEY_HEAD_BYTES :]
        if key[0] == kernel.LANGUAGE_KEY:
            return names.language(iri, part.decode()), UNUSED
        if key[0] == kernel.DATATYPE_KEY:
            return names.datatype(iri, part.decode()), UNUSED
        if key[0] == kernel.CLASS_KEY:
            return names.member_of(rewritten(part.decode(), rules)), UNUSED
        terms = read_statement(b"<a:><a:>" + part + b".", base=None, scope="")
        assert terms is not None
        return names.value(iri, rewritten(terms[2].spelling, rules)), UNUSED

    def _features_in_buffer(self, sizes: list[int]) -> list[pa.RecordBatch]:
        """A copy of the kernel's records, with nodes rewritten and codes in place of entries."""
        buffer = self._feature_buffer
        subjects = self._nodes(buffer.subject_offsets[: sizes[kernel.RECORDS] + 1], buffer.subjects)
        offsets = np.append(buffer.feature_offsets[: len(subjects)], sizes[kernel.FEATURES])
        records = [records_of_features(subjects, offsets, buffer.entries, buffer.states, self._outgoing)]
        if sizes[kernel.INCOMING]:
            objects = self._nodes(buffer.object_offsets[: sizes[kernel.INCOMING] + 1], buffer.objects)
            entries, subject_hashes = buffer.incoming[: len(objects)].T
            one_each = np.arange(len(objects) + 1)
            records.append(records_of_features(objects, one_each, entries, subject_hashes & HASH_BITS, self._incoming))
        if sizes[kernel.SUPERCLASSES]:
            subclass_records, superclasses = buffer.superclasses[: sizes[kernel.SUPERCLASSES]].T
            meanings = np.column_stack([superclasses, np.full_like(superclasses, SUPERCLASS)])
            one_each = np.arange(len(meanings) + 1)
            subclasses = subjects.take(to_arrow(subclass_records))
            records.append(records_of_features(subclasses, one_each, one_each, np.zeros_like(one_each), meanings))
        return records

    def _nodes(self, offsets: Array, text: Array) -> pa.Array:
        return rewrite_all(to_binary(offsets, text[: offsets[-1]].copy()), self._options.rewrite)


def _special_predicates(options: ReadOptions) -> dict[str, int]:
    """The GIVES flags of the predicates that have any, under each IRI that a source may have for them."""
    wanted = [(iri, kernel.GIVES_VALUE) for iri in options.kind.values]
    if options.profile:
        wanted += [(iri, kernel.GIVES_CLASS) for iri in options.class_properties]
        wanted.append((SUBCLASS_OF, kernel.GIVES_SUPERCLASS))
    flags: dict[str, int] = {}
    for iri, flag in wanted:
        before_rewriting = [old + iri.removeprefix(new) for old, new in options.rewrite.items() if iri.startswith(new)]
        for spelling in [iri, *before_rewriting]:
            if rewritten(spelling, options.rewrite) == iri:
                flags[spelling] = flags.get(spelling, 0) | flag
    return flags
