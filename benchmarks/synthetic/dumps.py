"""Weekly N-Triples dumps of the synthetic graph. The lines of a subject stand together, as in Wikidata's."""

from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from .items import Batch, Population, repeated
from .vocabulary import (
    ABOUT,
    ALIAS,
    DESCRIPTION,
    ENTITY,
    FIRST_CLAIM,
    INSTANCE_OF,
    IRIS,
    LABELS,
    METADATA_SET,
    MODIFIED,
    REVISION,
    SITELINKS,
    STATEMENTS,
    TYPE,
    WIKIBASE,
)

FIRST_DATE = date(2017, 4, 18)
LANGUAGES = ("en", "de", "fr", "es", "nl", "it", "sv", "pl", "pt", "ca", "da", "fi", "hu", "cs", "ro", "tr", "nb", "id")

# A property of an item has from one to this many values, each number as likely as another.
MOST_LABELS = 10
MOST_DESCRIPTIONS = len(LANGUAGES)
MOST_ALIASES = 3
MOST_CLAIM_VALUES = 2

MOST_SITELINKS = 9
LINK_TARGETS = 10_000_000  # a claim links to one of the first so many items, whether or not the dump has it

_PAGE = "https://www.wikidata.org/wiki/Special:EntityData/Q"
_XSD = "http://www.w3.org/2001/XMLSchema#"
_PREDICATES = pa.array(f"> <{iri}> " for iri in IRIS)
_LANGUAGE_TAGS = pa.array(f'"@{language}' for language in LANGUAGES)

# The rows of a batch that some triples are about, their properties, and their objects as N-Triples.
_Triples = tuple[np.ndarray, np.ndarray, pa.Array]


def write_dumps(items: int, versions: int, folder: Path, seed: int = 0) -> list[Path]:
    """Write v01.nt, v02.nt and so on, a week apart. The first has `items` items, and each later one a few more."""
    folder.mkdir(parents=True, exist_ok=True)
    paths = [folder / f"v{week + 1:02}.nt" for week in range(versions)]
    for path in paths:
        path.write_bytes(b"")
    for batch in Population(seed).history(items, versions):
        with paths[batch.week].open("ab") as file:
            file.write(_lines(batch))
    return paths


def count_triples(batch: Batch) -> int:
    """The number of lines that a dump has for a batch."""
    return int(_value_counts(batch).sum()) + len(METADATA_SET) * len(batch.starts())


def _lines(batch: Batch) -> bytes:
    """Each item's page, and then the item."""
    if not len(batch.rows):
        return b""
    rows = []
    lines = []
    for subject_prefix, parts in ((_PAGE, _page_triples(batch)), (ENTITY, _item_triples(batch))):
        for part_rows, properties, objects in parts:
            rows.append(part_rows)
            numbers = batch.first_item + part_rows
            lines.append(_join(f"<{subject_prefix}", numbers, _PREDICATES.take(properties), objects, " .\n"))
    in_order = pa.concat_arrays(lines).take(np.argsort(np.concatenate(rows), kind="stable"))
    _, _, text = in_order.buffers()
    return text[: pc.sum(pc.binary_length(in_order)).as_py()].to_pybytes()


def _page_triples(batch: Batch) -> Iterator[_Triples]:
    rows = batch.rows[batch.starts()]
    numbers = batch.first_item + rows
    edited = batch.edited[rows]
    dates = pa.array(str(FIRST_DATE + timedelta(weeks=week)) for week in range(batch.week + 1))
    claims = np.bincount(batch.rows, batch.properties >= INSTANCE_OF).astype(np.int64)
    objects = {
        TYPE: pa.repeat("<http://schema.org/Dataset>", len(rows)),
        ABOUT: _join(f"<{ENTITY}", numbers, ">"),
        REVISION: _integers(_scramble(numbers, edited)),
        MODIFIED: _join('"', dates.take(edited), f'T00:00:00Z"^^<{_XSD}dateTime>'),
        STATEMENTS: _integers(claims[rows]),
        SITELINKS: _integers(_scramble(numbers) % (MOST_SITELINKS + 1)),
    }
    for number in METADATA_SET:
        yield rows, np.full(len(rows), number), objects[number]


def _item_triples(batch: Batch) -> Iterator[_Triples]:
    """The triples by the kind of their object. A value depends on its week, and so stays until it is edited."""
    entries, value_numbers = repeated(_value_counts(batch))
    rows = batch.rows[entries]
    properties = batch.properties[entries]
    # The value's number is added last, so that no two values of a property are equal.
    values = _scramble(batch.first_item + rows, _sharing_labels(properties), batch.weeks[entries]) + value_numbers

    def part(chosen: np.ndarray, *pieces: str | np.ndarray | pa.Array) -> _Triples:
        return rows[chosen], properties[chosen], _join(*pieces)

    is_type = properties == TYPE
    yield rows[is_type], properties[is_type], pa.repeat(f"<{WIKIBASE}Item>", int(is_type.sum()))
    is_class = properties == INSTANCE_OF
    classes = batch.classes[rows]
    yield part(is_class, f"<{ENTITY}", classes[is_class] + 1, ">")
    is_name = np.isin(properties, (*LABELS, ALIAS))
    yield part(is_name, '"Synthetic item ', values[is_name], _LANGUAGE_TAGS.take(value_numbers[is_name]))
    is_text = properties == DESCRIPTION
    yield part(is_text, '"synthetic thing of class ', classes[is_text] + 1, _LANGUAGE_TAGS.take(value_numbers[is_text]))
    # Claims with even numbers link to items, and the rest are identifiers in other databases.
    is_link = (properties >= FIRST_CLAIM) & (properties % 2 == 0)
    yield part(is_link, f"<{ENTITY}", values[is_link] % LINK_TARGETS + 1, ">")
    is_identifier = (properties >= FIRST_CLAIM) & ~is_link
    yield part(is_identifier, '"', values[is_identifier], '"')


def _value_counts(batch: Batch) -> np.ndarray:
    """How many values each property of each item has."""
    most = np.ones(len(IRIS), np.int64)
    most[list(LABELS)] = MOST_LABELS
    most[DESCRIPTION] = MOST_DESCRIPTIONS
    most[ALIAS] = MOST_ALIASES
    most[FIRST_CLAIM:] = MOST_CLAIM_VALUES
    chance = _scramble(batch.first_item + batch.rows, _sharing_labels(batch.properties))
    return 1 + chance % most[batch.properties]


def _sharing_labels(properties: np.ndarray) -> np.ndarray:
    """The properties with the three for labels made one, so that those get the same values."""
    return np.where(np.isin(properties, LABELS), LABELS[0], properties)


def _scramble(*columns: np.ndarray) -> np.ndarray:
    """For each row of these columns, a 32-bit number that looks random and depends on nothing else."""
    mixed = np.zeros(len(columns[0]), np.uint64)
    for column in columns:
        mixed = (mixed + column.astype(np.uint64)) * np.uint64(0x9E3779B97F4A7C15)  # 2**64 over the golden ratio
        mixed ^= mixed >> np.uint64(29)
    return (mixed >> np.uint64(32)).astype(np.int64)


def _integers(numbers: np.ndarray) -> pa.Array:
    return _join('"', numbers, f'"^^<{_XSD}integer>')


def _join(*pieces: str | np.ndarray | pa.Array) -> pa.Array:
    """Concatenate constants, numbers and strings, row by row."""
    texts = [pa.array(piece).cast(pa.string()) if isinstance(piece, np.ndarray) else piece for piece in pieces]
    return pc.binary_join_element_wise(*texts, "")
