"""Reads the statements of an archive that fit a triple pattern and are in certain versions."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...algebra.arrays.ragged import Array, binary, from_arrow, from_binary, to_arrow
from ...base.wording.short_names import PREFIXES
from . import version_sets
from .file import TERMS, ArchiveFile

_STRING_DATATYPE = f"^^<{PREFIXES['xsd']}string>"
_TAGGED_LITERAL = re.compile(r'(".*"@)[^"]*')  # group 1 is all but the language tag

Row = tuple[str, str, str, str | None, int]  # subject, predicate, object, graph or None, and the set of versions


class Pattern(NamedTuple):
    """For each term of a statement, the N-Triples terms that it may be, or None for any."""

    subject: Sequence[str] | None = None
    predicate: Sequence[str] | None = None
    object: Sequence[str] | None = None
    graph: Sequence[str] | None = None


def select(
    archive: ArchiveFile, pattern: Pattern | None = None, wanted: Callable[[int], object] | None = None
) -> Iterator[pa.RecordBatch]:
    """Batches of the statements that fit `pattern`, and of whose set of versions `wanted` is true, in order.

    The call itself raises an error for damage, before the first batch is asked for.
    """
    pattern = pattern or Pattern()
    groups = archive.groups(pattern.subject)
    return filter(len, (_matching(archive.read(group), pattern, wanted) for group in groups))


def _matching(batch: pa.RecordBatch, pattern: Pattern, wanted: Callable[[int], object] | None) -> pa.RecordBatch:
    for name, terms in zip(TERMS, pattern, strict=True):
        if terms is not None:
            batch = batch.filter(_is_among(batch[name].cast(pa.large_binary()), terms))
    if wanted is None:
        return batch
    sets, set_of_row = _sets_of_rows(batch)
    is_wanted = np.array([bool(wanted(versions)) for versions in sets], bool)
    return batch.take(to_arrow(np.flatnonzero(is_wanted[set_of_row])))


def in_version(position: int) -> Callable[[int], int]:
    """A test for `select`: whether a set of versions has the one at this position."""
    return lambda versions: (versions >> position) & 1


def string_spellings(terms: Sequence[str]) -> list[str]:
    """The terms, with each plain string both with and without its datatype."""
    plain = [term.removesuffix(_STRING_DATATYPE) for term in terms]
    typed = [term + _STRING_DATATYPE for term in plain if term.endswith('"')]
    return plain + typed


def _is_among(column: pa.Array, terms: Sequence[str]) -> pa.Array:
    """Whether each value is one of the terms.

    Terms are compared as RDF does: a language tag in any case, and a string with or without its datatype.
    """
    spellings = set(string_spellings(terms))
    for term in terms:
        tagged = _TAGGED_LITERAL.fullmatch(term)
        if tagged:
            same_text = pc.unique(column.filter(pc.starts_with(column, tagged[1]))).to_pylist()
            spellings.update(literal for literal in map(bytes.decode, same_text) if literal.lower() == term.lower())
    return pc.is_in(column, binary(*map(str.encode, spellings)))


def _sets_of_rows(batch: pa.RecordBatch) -> tuple[list[int], Array]:
    """A list of sets of versions, and for each row the index of its set in that list."""
    versions = batch["versions"]
    sets = [version_sets.parse(spans) for spans in versions.dictionary.to_pylist()]
    return sets, from_arrow(versions.indices, np.int32)


def rows(batches: Iterator[pa.RecordBatch]) -> Iterator[Row]:
    """Each statement of the batches, as a tuple of its four terms and its set of versions."""
    for batch in batches:
        sets, set_of_row = _sets_of_rows(batch)
        terms = [batch[name].to_pylist() for name in TERMS]
        versions = map(sets.__getitem__, set_of_row.tolist())
        yield from zip(*terms, versions, strict=True)


def lines(batch: pa.RecordBatch, lead: bytes = b"", graphs: bool = True) -> bytes:
    """A batch as N-Quads, which is N-Triples for the default graph.

    `lead` is a word to start each line with, as in RDF Patch. Without `graphs`, the graphs' names are left out.
    """
    first_word, line_end, space = binary(lead, b".\n", b" ")
    words = [batch[name].cast(pa.large_binary()) for name in TERMS if graphs or name != "graph"]
    if lead:
        words.insert(0, first_word)
    _, text = from_binary(pc.binary_join_element_wise(*words, line_end, space, null_handling="skip"))
    return text.tobytes()


def merged_lines(batches: Iterator[pa.RecordBatch]) -> Iterator[bytes]:
    """The batches as N-Triples, with a triple that is in several graphs given once."""
    last_line = None  # of the batch before, since a triple's graphs may go on in the next
    for batch in batches:
        distinct = dict.fromkeys(lines(batch, graphs=False).split(b"\n")[:-1])
        yield b"".join(line + b"\n" for line in distinct if line != last_line)
        last_line = next(reversed(distinct))


def set_counts(archive: ArchiveFile) -> Counter[int]:
    """The number of statements that have each distinct set of versions."""
    counts: Counter[int] = Counter()
    for group in archive.groups():
        sets, set_of_row = _sets_of_rows(archive.read(group, ["versions"]))
        statements = np.bincount(set_of_row, minlength=len(sets)).tolist()
        counts.update(dict(zip(sets, statements, strict=True)))
    return +counts  # drops the sets with a count of 0
