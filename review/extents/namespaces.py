"""Finds IRI prefixes that were renamed between two versions, which a diff shows as subjects deleted and created.

The queries read the table `unmatched`: each subject that only one version has, with its set there as `source` or as
`target`, and NULL for the other.
"""

from ...base.versions import Renaming
from ...loader.storage import duckdb_sql
from ..evidence.namespaces import PREFIXES_ON_A_SIDE, PrefixPair, renamed_prefixes
from ..thresholds import MIN_MOVED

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


def moved_namespaces(connection: duckdb_sql.Connection) -> list[Renaming]:
    """The pairs of prefixes under which the same names vanish and appear, the largest first."""

    def pairs_for(pattern: str) -> list[PrefixPair]:
        parameters = {"pattern": pattern, "least": MIN_MOVED, "prefixes": PREFIXES_ON_A_SIDE}
        return [PrefixPair(*row[:-1]) for row in connection.execute(_MATCHING_PREFIXES, parameters).fetchall()]

    return renamed_prefixes(pairs_for)
