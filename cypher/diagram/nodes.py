"""The values that Property and CharSet nodes store, whether Bolt or the bulk importer writes them."""

import hashlib
import re
from collections.abc import Iterator

import numpy as np

from ...algebra.arrays.ragged import Array, distinct_rows
from ...algebra.order.family import ID_DTYPE, ID_LENGTH, Family, set_id
from ...base.wording.short_names import UNTYPED, Names, local_name

BOTTOM_ID = set_id(())
BOTTOM_CAPTION = "∅"
CUT = "…"  # Earlier releases cut names at 30 characters, so a stored name that has this is not taken for wrong.
NO_LEAD = ""  # of a set whose name starts with no class
_LEAST_IDS_FOR_KERNEL = 100_000
_LONGEST_NAME = 80
_CAPTION_PROPERTIES = 2
_LONGEST_IN_A_CAPTION = 15  # of the properties in the name of a set
# Nearly every subject has these, so they say least about a set.
_GENERIC = {"type", "label", "comment", "name", "description", "prefLabel", "altLabel", "isDefinedBy", "P31"}


def property_code(iri: str) -> int:
    """A 40-bit hash of a property's IRI.

    A set's signature is the sum of these. Cypher cannot hash, but it can add, and so find a set by index.
    """
    return int.from_bytes(hashlib.sha256(iri.encode()).digest()[:5])


def property_row(iri: str) -> list[object]:
    """A Property node's `iri`, `name` and `code`."""
    return [iri, node_name(iri), property_code(iri)]


def node_name(iri: str | None) -> str:
    """The name in Browser of a property or a class, or for None of the untyped. It depends on the IRI alone."""
    return UNTYPED if iri is None else _abridged(Names([iri]).short(iri))


def lead_of(class_iri: str | None) -> str:
    """What a set's name starts with if this is its commonest class. None stands for the untyped."""
    return NO_LEAD if class_iri is None else f"{_abridged(local_name(class_iri))}: "


def class_in_name(set_name: str) -> str:
    """The class that leads a set's name, or the empty text if none does."""
    class_name, separator, _ = set_name.partition(": ")
    return class_name if separator else ""


def _abridged(name: str) -> str:
    """A very long name loses its middle, since similar names mostly differ at one end."""
    return name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME // 2 - 1]}{CUT}{name[-_LONGEST_NAME // 2 :]}"


def in_words(name: str) -> str:
    """A name in separate words, for a caption. Browser cuts a word that is wider than its circle."""
    return re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", name)


def signatures(family: Family) -> Array:
    """For each set, the sum of its properties' codes."""
    if not len(family):
        return np.zeros(0, np.int64)
    codes = np.array([property_code(iri) for iri in family.properties], np.int64)
    return np.add.reduceat(codes[family.members], family.offsets[:-1])


def captions(family: Family, leads: Array) -> Iterator[str]:
    """Each set's name in Browser: its entry in `leads` unless that is None, two properties and the number of others."""
    names = [local_name(iri)[:_LONGEST_IN_A_CAPTION] for iri in family.properties]
    # The properties keep their order, except that generic ones come after all others.
    ranks = np.arange(len(names), dtype=np.int32) + len(names) * np.isin(names, list(_GENERIC)).astype(np.int32)
    shown = []  # for the first property and the second, each set's name of it
    member_ranks = ranks[family.members]
    for _ in range(_CAPTION_PROPERTIES if len(family) else 0):
        lowest = np.minimum.reduceat(member_ranks, family.offsets[:-1])
        member_ranks[member_ranks == np.repeat(lowest, family.sizes)] = 2 * len(names)
        shown.append(np.array([*names, *names, None], object)[lowest])
    for lead, size, first, second in zip(leads, family.sizes.tolist(), *shown, strict=True):
        others = f" +{size - _CAPTION_PROPERTIES}" if size > _CAPTION_PROPERTIES else ""
        yield f"{lead or NO_LEAD}{first}{'' if second is None else ' ' + second}{others}"


def positions(ids: Array, among: Array) -> Array:
    """The position of each set id in `among`, an array of distinct ids, or -1 if it is not there."""
    if len(among) >= _LEAST_IDS_FOR_KERNEL:
        from ...algebra.arrays.row_kernels import find_rows  # numba is slow to import

        return find_rows(_as_rows(among), _as_rows(ids))
    # Distinct ids are numbered in order of appearance, so each of `among` gets its own position as its number.
    numbers, _ = distinct_rows(*_as_rows(np.concatenate([among, ids])))
    id_numbers = numbers[len(among) :]
    return np.where(id_numbers < len(among), id_numbers, -1).astype(np.int32)


def _as_rows(ids: Array) -> tuple[Array, Array]:
    """The ids as a ragged array of integers."""
    words = np.require(ids, ID_DTYPE, ["C_CONTIGUOUS", "WRITEABLE"]).view(np.int32)
    return np.arange(len(ids) + 1) * (ID_LENGTH // words.itemsize), words
