"""Finds IRI prefixes that were renamed between two versions, which a diff shows as subjects deleted and created.

The queries read the table `unmatched`: each subject that only one version has, with its set there as `source` or as
`target`, and NULL for the other.
"""

from difflib import SequenceMatcher

from ...base.versions import Renaming
from ...loader.storage import duckdb_sql
from ..thresholds import MIN_MOVED, SIMILAR_PREFIXES

# The host, then the host with one to four steps of the path, and last all but the local name.
_PREFIX_PATTERNS = [f"^[^/]*//[^/]*/([^/#]*[/#]){{{depth}}}" for depth in range(5)] + ["^.*[/#:]"]
_COMPARED_CHARACTERS = 300
_PREFIXES_ON_A_SIDE = 24

_MATCHING_PREFIXES = """
    WITH parted AS (
        SELECT regexp_extract(subject, $pattern) AS prefix, subject[length(prefix) + 1:] AS rest, source, target
        FROM unmatched
    ), common AS (
        SELECT prefix, source IS NULL AS created, count(*) AS subjects
        FROM parted
        GROUP BY prefix, created
        HAVING prefix <> '' AND subjects >= $least
        QUALIFY row_number() OVER (PARTITION BY created ORDER BY subjects DESC, prefix) <= $prefixes
    )
    SELECT gone.prefix, came.prefix, count(*) AS matched,
           count(*) FILTER (regexp_matches(rest, '[[:alpha:]]{3}')) AS worded, any_value(gone.subjects) AS vanished
    FROM (FROM parted JOIN common USING (prefix) WHERE NOT created AND target IS NULL) AS gone
    JOIN (FROM parted JOIN common USING (prefix) WHERE created AND source IS NULL) AS came USING (rest)
    GROUP BY ALL
    HAVING matched >= greatest($least, vanished / 2)
    ORDER BY matched DESC, gone.prefix, came.prefix"""


def min_renamed(subjects: int) -> int:
    """The fewest moved subjects for which a diff advises --rewrite, in a version with so many.

    It is enough to be a tenth of all subjects, or both a hundred and a thousandth of them. It is never below 3.
    """
    tenth = subjects // 10
    thousandth = subjects // 1000
    return max(min(tenth, max(thousandth, 100)), MIN_MOVED)


def renamed_prefixes(connection: duckdb_sql.Connection) -> list[Renaming]:
    """The pairs of prefixes under which the same names vanish and appear, the largest first.

    Shorter prefixes are tried first, and a pair must account for half of the subjects that vanished under the old one.
    Serial numbers recur by chance, so where the names are not words, the prefixes must also be similar.
    """
    renames: list[Renaming] = []
    for pattern in _PREFIX_PATTERNS:
        parameters = {"pattern": pattern, "least": MIN_MOVED, "prefixes": _PREFIXES_ON_A_SIDE}
        for old, new, matched, worded, _ in connection.execute(_MATCHING_PREFIXES, parameters).fetchall():
            is_explained = any(old.startswith(earlier.old) for earlier in renames)
            if not is_explained and (worded > matched / 2 or _are_similar(old, new)):
                renames.append(Renaming(old, new, matched))
    return sorted(renames, key=lambda rename: (-rename.subjects, rename.old, rename.new))


def _are_similar(old: str, new: str) -> bool:
    return SequenceMatcher(None, old[:_COMPARED_CHARACTERS], new[:_COMPARED_CHARACTERS]).ratio() >= SIMILAR_PREFIXES
