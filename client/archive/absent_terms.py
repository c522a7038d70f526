"""Says which IRIs of a pattern an archive does not have, and what may have been meant."""

from collections.abc import Iterator, Mapping

import pyarrow.compute as pc

from ...base.wording.near_misses import did_you_mean
from ...base.wording.short_names import similar_iris
from ...loader.archive.file import ArchiveFile
from ..inputs.names import term_readings

# A larger archive is not searched, since all the IRIs of a column are read and compared.
MOST_TRIPLES_SEARCHED = 1_000_000


def near_miss_warnings(file: ArchiveFile, terms: Mapping[str, object], prefixes: Mapping[str, str]) -> Iterator[str]:
    """A warning for each IRI that no triple has in its place, and that is like one which some triple has there."""
    if file.rows > MOST_TRIPLES_SEARCHED:
        return
    for place, term in terms.items():
        readings = [] if term is None else term_readings(str(term), prefixes)
        wanted = [reading[1:-1] for reading in readings if _is_iri(reading)]
        if not wanted:
            continue
        known = _iris_in(file, place)
        similar = similar_iris(wanted[0], known) if known.isdisjoint(wanted) else []
        if similar:
            yield f"No triple of the archive has the {place} {wanted[0]}.{did_you_mean(similar)}"


def _iris_in(file: ArchiveFile, place: str) -> set[str]:
    iris: set[str] = set()
    for group in file.groups():
        terms = pc.unique(file.read(group, [place])[place]).drop_null().to_pylist()
        iris.update(term[1:-1] for term in terms if _is_iri(term))
    return iris


def _is_iri(term: str) -> bool:
    return term.startswith("<") and not term.startswith("<<")
