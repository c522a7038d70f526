"""The features of the statements that the slow path has read. This is the slow twin of the kernel."""

from contextlib import suppress

import numpy as np
import pyarrow as pa

from ....algebra.arrays.ragged import binary
from ...options import ReadOptions
from ...rdf.terms import rewritten
from ...sources.byte_ops import hash_rows
from ..scanner import Scanned
from .features import BLANK, HASH_BITS, IRI, NODE_SEED, SUFFIX_SEED, SUPERCLASS, TEXT_SEED, TRIPLE, records_of_features
from .kernel import DATATYPE_KEY, LANGUAGE_KEY
from .naming import SUBCLASS_OF, FeatureNames, Meaning
from .slow_path import Value

_NOT_UTF8 = r"\uDC"  # how a byte that is not UTF-8 starts in a stored IRI


class FallbackFeatures:
    """Collects the features of one block's fallback lines, and counts those lines in `result`."""

    def __init__(self, options: ReadOptions, names: FeatureNames, result: Scanned) -> None:
        self._options = options
        self._names = names
        self._result = result
        self._owners: list[bytes] = []
        self._meanings: list[Meaning] = []
        self._states: list[int] = []

    def add(self, subject: str, predicate: str, value: Value) -> None:
        """Add all that one statement says of its subject and its object."""
        options = self._options
        self._result.statements += 1
        if _NOT_UTF8 in subject or _NOT_UTF8 in predicate or (value.flag == IRI and _NOT_UTF8 in value.spelling):
            self._result.not_utf8 += 1
        subject = rewritten(subject, options.rewrite)
        predicate = rewritten(predicate, options.rewrite)
        value = value._replace(spelling=rewritten(value.spelling, options.rewrite))

        self._add_feature(subject, self._names.outgoing(predicate), (_value_hash(value) & HASH_BITS) | value.flag)
        if predicate in options.kind.values and value.flag != BLANK:
            self._add_feature(subject, self._names.value(predicate, value.spelling))
        if options.kind.direction != "out" and value.is_node:
            self._add_feature(value.spelling, self._names.incoming(predicate), _hash(subject, NODE_SEED) & HASH_BITS)
        if options.profile:
            self._add_profile_features(subject, predicate, value)

    def records(self) -> list[pa.RecordBatch]:
        """A record for each feature."""
        if not self._owners:
            return []
        one_each = np.arange(len(self._owners) + 1)
        states = np.array(self._states, np.int64)
        meanings = np.array(self._meanings, np.int64)
        return [records_of_features(binary(*self._owners), one_each, one_each, states, meanings)]

    def _add_profile_features(self, subject: str, predicate: str, value: Value) -> None:
        if value.language is not None:
            self._add_feature(subject, self._names.language(predicate, value.language.partition("--")[0]))
        if value.datatype is not None and not value.flag:
            self._add_feature(subject, self._names.datatype(predicate, value.datatype))
        if value.flag == IRI and predicate in self._options.class_properties:
            self._add_feature(subject, self._names.member_of(value.spelling))
        if value.is_node and predicate == SUBCLASS_OF:
            self._add_feature(subject, Meaning(_value_hash(value), SUPERCLASS))

    def _add_feature(self, owner: str, meaning: Meaning, state: int = 0) -> None:
        self._owners.append(owner.encode())
        self._meanings.append(meaning)
        self._states.append(state)


def _value_hash(value: Value) -> int:
    """The hash that the kernel gives this value, or would if it read such a value."""
    if value.is_node:
        return _hash(value.spelling, NODE_SEED)
    if value.flag == TRIPLE:
        return _hash(value.text, NODE_SEED)  # no node is spelled with <<(
    if value.language is not None:
        return _hash(value.text, TEXT_SEED) ^ _hash(value.language, SUFFIX_SEED + LANGUAGE_KEY)
    if value.datatype is not None:
        return _hash(value.text, TEXT_SEED) ^ _hash(value.datatype, SUFFIX_SEED + DATATYPE_KEY)
    return _hash(value.text, TEXT_SEED)


def _hash(text: str, seed: int) -> int:
    encoded = text.encode("utf-8", "surrogatepass")
    with suppress(UnicodeEncodeError):  # the bytes of a source that are not UTF-8 go back as they were
        encoded = text.encode("utf-8", "surrogateescape")
    return int(hash_rows(np.array([0, len(encoded)]), np.frombuffer(bytearray(encoded), np.uint8), seed)[0])
