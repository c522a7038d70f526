"""Finds the subjects of a version whose IRIs are like one that it lacks."""

from pathlib import Path

from ...base.wording.short_names import local_name, similar_iris
from .files import Extents
from .sql import database

# In a larger version only the subjects with the same local name are looked for, since comparing spellings is slow.
MOST_SUBJECTS_COMPARED = 1_000_000
_MEMORY = 1 << 30

_CANDIDATES = """
    SELECT subject
    FROM read_parquet($files, hive_partitioning = false)
    WHERE NOT starts_with(subject, '_') AND ends_with(lower(subject), $ending)
    ORDER BY
        jaro_similarity(lower(regexp_extract(subject, '[^/#:]*$')), $local) DESC,
        jaro_similarity(lower(subject), $iri) DESC,
        subject
    LIMIT 100"""


def similar_subjects(extents: Extents, subject_count: int, iri: str, scratch: Path) -> list[str]:
    """The IRIs that may have been meant by this one, among the version's `subject_count` subjects."""
    files = extents.subject_files()
    if not files:
        return []
    local = local_name(iri).lower()
    ending = local if subject_count > MOST_SUBJECTS_COMPARED else ""
    with database(_MEMORY, scratch, extents) as connection:
        parameters = {"files": files, "ending": ending, "local": local, "iri": iri.lower()}
        rows = connection.execute(_CANDIDATES, parameters).fetchall()
    return similar_iris(iri, [subject for (subject,) in rows])
