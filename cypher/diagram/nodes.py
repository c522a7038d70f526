"""The properties of Property and CharSet nodes. Bolt and the importer write the same ones."""

import hashlib
from collections.abc import Iterator

import numpy as np

from ...algebra.base.arrays import Array, distinct_rows
from ...algebra.base.property_names import Names, local_name
from ...algebra.order.family import Family, set_id

BOTTOM_ID = set_id(())
BOTTOM_CAPTION = "∅"
_CAPTION_LENGTH = 30
# Nearly every subject has these, so they say least about a set.
_GENERIC = {"type", "label", "comment", "name", "description", "prefLabel", "altLabel", "isDefinedBy", "P31"}


def property_code(iri: str) -> int:
    """A set's signature is the sum of these. Cypher cannot hash, but it can add, and so find a set by index."""
    return int.from_bytes(hashlib.sha256(iri.encode()).digest()[:5])


def property_row(iri: str) -> list[object]:
    """iri, name, code"""
    short = Names([iri]).short(iri)
    return [iri, short if len(short) <= _CAPTION_LENGTH else short[: _CAPTION_LENGTH - 1] + "…", property_code(iri)]


def signatures(family: Family) -> Array:
    codes = np.array([property_code(iri) for iri in family.properties], np.int64)
    return np.add.reduceat(codes[family.members], family.offsets[:-1]) if len(family) else np.zeros(0, np.int64)


def captions(family: Family) -> Iterator[str]:
    """Two of each set's properties and the number of the rest. It depends on nothing but the set."""
    names = [local_name(iri)[: _CAPTION_LENGTH // 2] for iri in family.properties]
    rank = [(name in _GENERIC) * len(names) + number for number, name in enumerate(names)]
    for numbers in family.numbers():
        shown = " ".join([names[number] for number in sorted(numbers, key=rank.__getitem__)[:2]])
        yield f"{shown} +{len(numbers) - 2}" if len(numbers) > 2 else shown


def positions(ids: Array, among: Array) -> Array:
    """The place of each id in an array of distinct ids, or -1."""
    both = np.concatenate([among, ids]).astype("S32", copy=False)
    labels = distinct_rows(np.arange(len(both) + 1) * 32, both.view(np.uint8))[0][len(among) :]
    return np.where(labels < len(among), labels, -1).astype(np.int32)
