"""Looks one subject up in extents."""

from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from ...algebra.arrays.ragged import binary
from ..rdf.ntriples import escaped
from .files import Extents, ExtentsDamaged


def set_of_subject(extents: Extents, iri: str) -> tuple[str, ...]:
    """The properties of the subject with this IRI, or none if the version does not have it."""
    key = _look_up(extents, iri, "set")
    return () if key is None else extents.one_set(key)


def classes_of_subject(extents: Extents, iri: str) -> dict[str, int]:
    """The classes of the subject with this IRI, each with its number of members. The version must have a profile."""
    codes = set(_look_up(extents, iri, "classes") or ())
    entries = extents.classes().items()
    return {class_iri: entry.members for class_iri, entry in entries if class_iri is not None and entry.code in codes}


def _look_up(extents: Extents, iri: str, column: str) -> Any:
    """A subject's value in one column of the subjects' files, or None if the version does not have the subject."""
    for spelling in dict.fromkeys([escaped(iri), iri.encode(errors="backslashreplace").decode()]):
        wanted = binary(spelling.encode())[0]
        for path in extents.files_that_may_have(spelling):
            try:
                for batch in pq.ParquetFile(path).iter_batches(columns=["subject", column]):
                    found = batch[column].filter(pc.equal(batch["subject"].cast(pa.large_binary()), wanted))
                    if len(found):
                        return found[0].as_py()
            except (OSError, pa.ArrowException):
                raise ExtentsDamaged(extents.folder) from None
    return None
