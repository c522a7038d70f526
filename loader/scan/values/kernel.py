"""The fast path from N-Triples and N-Quads to records of features.

In: a block of lines, the scan's `Rules`, and a `StringTable` of what earlier blocks had.
Out: a `FeatureBuffer`, in which a feature has an entry of the table in place of its code. The table gains new entries.

An entry is a predicate's IRI, or a key: a byte for its sort, the entry of its predicate, and a part of the object.
"""

from typing import NamedTuple

import numpy as np

from ....algebra.arrays.ragged import Array
from ....base.jit import kernel_without_allocation, step
from ...sources.byte_ops import (
    AT,
    BACKSLASH,
    CARET,
    HYPHEN,
    LESS,
    PADDING,
    QUOTE,
    UNDERSCORE,
    byte_at,
    equal,
    hash_bytes,
)
from ..kernel_steps import (
    NOT_PLAIN,
    copy,
    is_blank_or_comment,
    is_letter,
    line_end,
    list_fallback_line,
    most_statements,
    name_end,
    next_line_start,
    next_quote_or_escape,
    room_for_fallback_lines,
    skip_spaces,
)
from ..string_table import TABLE_FULL, StringTable, entry_of
from ..term_steps import copy_node, graph_and_stop_end, node_end, read_subject, stored_iri_end
from .features import BLANK, HASH_BITS, IRI, LANGUAGE_STRING, STRING, SUFFIX_SEED, TEXT_SEED, merged_state
from .objects import Texts, is_text, node_hash, unescape

# A key's first byte, which no stored IRI has, and what follows its predicate's entry.
LANGUAGE_KEY = 1  # a tag in lower case
DATATYPE_KEY = 2  # an IRI
CLASS_KEY = 3  # an IRI
VALUE_KEY = 4  # an IRI in its brackets, or a whole literal
KEY_HEAD_BYTES = 5

# What else the statements of a special predicate give.
GIVES_CLASS = 1
GIVES_VALUE = 2
GIVES_SUPERCLASS = 4

# The numbers of two datatypes in `Rules.datatypes`.
_XSD_STRING = 0
_RDF_LANG_STRING = 1

# The slots of `FeatureBuffer.sizes`.
RECORDS, FEATURES, INCOMING, SUPERCLASSES, FALLBACK_LINES, LINES, STATEMENTS = range(7)

_OTHER_DATATYPE = 0  # in place of a flag
_MOST_FEATURES_OF_STATEMENT = 3  # its property; its class, language or datatype; and its value
_LOWER_CASE_BIT = 0x20


class Rules(NamedTuple):
    """What is the same for all blocks of a scan."""

    absolute: bool  # whether relative IRIs go to the slow path, which resolves them
    profile: bool  # whether languages and datatypes are features
    incoming: bool  # whether a statement is a feature about its object too
    specials: Array  # the GIVES flags of the table's first entries
    rewrites: Texts
    datatypes: Texts


class FeatureBuffer(NamedTuple):
    """Room for one block's results. The next block overwrites them."""

    sizes: Array  # how much of each part below is used
    subject_offsets: Array  # the subject of record i is `subjects[subject_offsets[i]:subject_offsets[i + 1]]`
    subjects: Array
    record_starts: Array  # where the first line of each record starts in the text
    feature_offsets: Array  # likewise, into `entries` and `states`
    entries: Array
    states: Array
    object_offsets: Array  # likewise into `objects`, for each statement that is a feature about its object
    objects: Array
    incoming: Array  # for each of those, a row of its predicate's entry and its subject's hash
    superclasses: Array  # a row of a record, and the hash of a node that its subject is a subclass of
    fallback_lines: Array
    scratch: Array

    @classmethod
    def with_room(cls, block_bytes: int, scope_bytes: int, rules: Rules) -> "FeatureBuffer":
        """Large enough for any block and scope of up to these sizes, since the kernel checks no bounds."""
        statements = most_statements(block_bytes)
        node_bytes = block_bytes + statements * scope_bytes
        return cls(
            sizes=np.zeros(STATEMENTS + 1, np.int64),
            subject_offsets=np.zeros(statements, np.int64),
            subjects=np.empty(node_bytes, np.uint8),
            record_starts=np.zeros(statements, np.int64),
            feature_offsets=np.zeros(statements, np.int64),
            entries=np.empty(_MOST_FEATURES_OF_STATEMENT * statements, np.int32),
            states=np.empty(_MOST_FEATURES_OF_STATEMENT * statements, np.int64),
            object_offsets=np.zeros(statements, np.int64),
            objects=np.empty(node_bytes, np.uint8),
            incoming=np.empty((statements, 2), np.int64),
            superclasses=np.empty((statements, 2), np.int64),
            fallback_lines=room_for_fallback_lines(block_bytes),
            scratch=np.empty(KEY_HEAD_BYTES + block_bytes + scope_bytes + len(rules.rewrites.text) + PADDING, np.uint8),
        )


class _Object(NamedTuple):
    """A statement's object, which is `text[start:end]`. `end` is NOT_PLAIN if the slow path must read it."""

    start: int
    end: int
    flag: int  # of its kind
    hash: int  # for a literal, of its text alone
    suffix: int  # where a literal's tag or datatype starts, without its mark


@kernel_without_allocation
def scan_features(text: Array, size: int, scope: Array, rules: Rules, table: StringTable, out: FeatureBuffer) -> bool:
    """Read the block `text[:size]` into `out`. Returns False if the table proved too small."""
    sizes = out.sizes
    for slot in range(len(sizes)):
        sizes[slot] = 0
    record_start = record_size = 0  # where the current record's subject stands in the text
    # The last statement's predicate, which the next often repeats: where it stands in the text, and its entry.
    last_start = last_size = predicate = 0
    line_start = 0
    while line_start < size:
        start = skip_spaces(text, line_start)
        end = NOT_PLAIN
        if is_blank_or_comment(text, start):
            end = line_end(text, start)
        else:
            subject_end, continues = read_subject(text, start, size, record_start, record_size, False, rules.absolute)
            predicate_start = predicate_end = NOT_PLAIN
            repeats_predicate = False
            if subject_end >= 0:
                predicate_start = skip_spaces(text, subject_end)
                predicate_end = predicate_start + last_size
                if last_size > 0 and predicate_end < size:
                    repeats_predicate = equal(text, predicate_start, text, last_start, last_size)
                if not repeats_predicate:
                    predicate_end = stored_iri_end(text, predicate_start, False, rules.absolute)
            if predicate_end >= 0:
                value = _read_object(text, skip_spaces(text, predicate_end), scope, rules, out.scratch)
                if value.end >= 0:
                    end = graph_and_stop_end(text, value.end)
                if end >= 0:
                    if not continues:
                        _open_record(text, start, subject_end, scope, out)
                        record_start = start
                        record_size = subject_end - start
                    if not repeats_predicate:
                        predicate = entry_of(table, text, predicate_start + 1, predicate_end - 1)
                        last_start = predicate_start
                        last_size = predicate_end - predicate_start
                    if predicate == TABLE_FULL or not _add_statement(text, predicate, value, rules, table, out):
                        return False
                    if rules.incoming and value.flag & (IRI | BLANK):
                        subject_hash = node_hash(text, start, subject_end, scope, rules.rewrites, out.scratch)
                        _add_incoming(text, predicate, value, subject_hash, scope, out)
                    sizes[STATEMENTS] += 1
        if end < 0:
            end = line_end(text, start)
            list_fallback_line(out.fallback_lines, sizes[FALLBACK_LINES], line_start, end, sizes[LINES])
            sizes[FALLBACK_LINES] += 1
        line_start = next_line_start(text, end, size)
        sizes[LINES] += 1
    return True


@step
def _read_object(text: Array, start: int, scope: Array, rules: Rules, scratch: Array) -> _Object:
    if byte_at(text, start) == QUOTE:
        return _read_literal(text, start, rules, scratch)
    if byte_at(text, start) != UNDERSCORE:
        flag = IRI
        end = stored_iri_end(text, start, False, rules.absolute)
    else:
        flag = BLANK
        end = node_end(text, start)
        if byte_at(text, start + 2) == HYPHEN:  # such labels are kept for the slow path's own use
            end = NOT_PLAIN
    value_hash = node_hash(text, start, end, scope, rules.rewrites, scratch) if end >= 0 else 0
    return _Object(start, end, flag, value_hash, end)


@step
def _read_literal(text: Array, start: int, rules: Rules, scratch: Array) -> _Object:
    quote = next_quote_or_escape(text, start + 1)
    if byte_at(text, quote) == BACKSLASH:
        quote, text_bytes = unescape(text, start + 1, scratch)
        text_hash = hash_bytes(scratch, 0, text_bytes, TEXT_SEED)
    else:
        text_hash = hash_bytes(text, start + 1, quote, TEXT_SEED)
    if quote < 0 or byte_at(text, quote) != QUOTE:
        return _Object(start, NOT_PLAIN, STRING, 0, 0)
    if byte_at(text, quote + 1) == AT:
        return _Object(start, _tag_end(text, quote + 2), LANGUAGE_STRING, text_hash, quote + 2)
    if not (byte_at(text, quote + 1) == CARET and byte_at(text, quote + 2) == CARET):
        return _Object(start, quote + 1, STRING, text_hash, 0)
    if byte_at(text, quote + 3) != LESS:
        return _Object(start, NOT_PLAIN, STRING, 0, 0)
    datatype = quote + 4
    end = stored_iri_end(text, datatype - 1, False, rules.absolute)
    if is_text(text, datatype, end - 1, rules.datatypes, _RDF_LANG_STRING):  # which should have had a tag
        end = NOT_PLAIN
    flag = STRING if is_text(text, datatype, end - 1, rules.datatypes, _XSD_STRING) else _OTHER_DATATYPE
    return _Object(start, end, flag, text_hash, datatype)


@step
def _tag_end(text: Array, start: int) -> int:
    """The end of a language tag. One that has a direction, as in ar--rtl, is not plain."""
    end = name_end(text, start)
    for position in range(start + 1, end):
        if byte_at(text, position) == HYPHEN and byte_at(text, position - 1) == HYPHEN:
            return NOT_PLAIN
    return end


@step
def _open_record(text: Array, start: int, end: int, scope: Array, out: FeatureBuffer) -> None:
    """Begin a record with the subject `text[start:end]`, and no features."""
    record = out.sizes[RECORDS]
    out.subject_offsets[record + 1] = copy_node(text, start, end, scope, out.subjects, out.subject_offsets[record])
    out.record_starts[record] = start
    out.feature_offsets[record] = out.sizes[FEATURES]
    out.sizes[RECORDS] += 1


@step
def _add_statement(
    text: Array, predicate: int, value: _Object, rules: Rules, table: StringTable, out: FeatureBuffer
) -> bool:
    """Add to the current record all that a statement says of its subject. Returns False if the table is full."""
    gives = rules.specials[predicate] if predicate < len(rules.specials) else 0
    value_hash = value.hash
    # The sort, start and end of the key of a second feature, which only the profile needs.
    sort = start = end = 0
    if value.flag == LANGUAGE_STRING:
        sort = LANGUAGE_KEY
        start = value.suffix
        end = value.end
    elif value.flag == _OTHER_DATATYPE:
        sort = DATATYPE_KEY
        start = value.suffix
        end = value.end - 1
    elif value.flag == IRI and gives & GIVES_CLASS:
        sort = CLASS_KEY
        start = value.start + 1
        end = value.end - 1
    if sort:
        key_bytes = _write_key(text, start, end, sort, predicate, out.scratch)
        if sort != CLASS_KEY:
            value_hash ^= hash_bytes(out.scratch, KEY_HEAD_BYTES, key_bytes, SUFFIX_SEED + sort)
        if rules.profile and not _add_key(key_bytes, table, out):
            return False
    _add_feature(predicate, (value_hash & HASH_BITS) | value.flag, table, out)
    if gives & GIVES_SUPERCLASS and value.flag & (IRI | BLANK):
        out.superclasses[out.sizes[SUPERCLASSES], 0] = out.sizes[RECORDS] - 1
        out.superclasses[out.sizes[SUPERCLASSES], 1] = value.hash
        out.sizes[SUPERCLASSES] += 1
    if gives & GIVES_VALUE and value.flag != BLANK:
        return _add_key(_write_key(text, value.start, value.end, VALUE_KEY, predicate, out.scratch), table, out)
    return True


@step
def _write_key(text: Array, start: int, end: int, sort: int, predicate: int, scratch: Array) -> int:
    """Write the key of this sort for `text[start:end]` to the start of `scratch`, and return its size."""
    scratch[0] = sort
    for byte in range(KEY_HEAD_BYTES - 1):
        scratch[1 + byte] = predicate >> (8 * byte)
    key_bytes = copy(text, start, end, scratch, KEY_HEAD_BYTES)
    if sort == LANGUAGE_KEY:
        for position in range(KEY_HEAD_BYTES, key_bytes):
            if is_letter(scratch[position]):
                scratch[position] |= _LOWER_CASE_BIT
    return key_bytes


@step
def _add_key(key_bytes: int, table: StringTable, out: FeatureBuffer) -> bool:
    """Add the feature whose key was just written. Returns False if the table is full."""
    entry = entry_of(table, out.scratch, 0, key_bytes)
    if entry == TABLE_FULL:
        return False
    _add_feature(entry, 0, table, out)
    return True


@step
def _add_feature(entry: int, state: int, table: StringTable, out: FeatureBuffer) -> None:
    """Add a feature to the current record, or merge it with the one that the record has for this entry.

    An entry's mark is the position of its last feature. It may be from another block, and so has to be confirmed.
    """
    position = table.marks[entry]
    end = out.sizes[FEATURES]
    if out.feature_offsets[out.sizes[RECORDS] - 1] <= position < end and out.entries[position] == entry:
        out.states[position] = merged_state(out.states[position], state)
    else:
        table.marks[entry] = end
        out.entries[end] = entry
        out.states[end] = state
        out.sizes[FEATURES] = end + 1


@step
def _add_incoming(
    text: Array, predicate: int, value: _Object, subject_hash: int, scope: Array, out: FeatureBuffer
) -> None:
    """Record that the object is a value of this predicate, for the subject with this hash."""
    row = out.sizes[INCOMING]
    out.object_offsets[row + 1] = copy_node(text, value.start, value.end, scope, out.objects, out.object_offsets[row])
    out.incoming[row, 0] = predicate
    out.incoming[row, 1] = subject_hash
    out.sizes[INCOMING] += 1
