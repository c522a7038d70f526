"""Finds IRI prefixes that were renamed between two versions, which a diff shows as subjects deleted and created."""

from difflib import SequenceMatcher

from ..storage import duckdb_sql

Rename = tuple[str, str, int]  # the old prefix, the new one, and the number of subjects that went from one to the other

# The host, then the host with one to four steps of the path, and last all but the local name.
_PREFIX_PATTERNS = [f"^[^/]*//[^/]*/([^/#]*[/#]){{{depth}}}" for depth in range(5)] + ["^.*[/#:]"]
_MIN_SIMILARITY = 0.75
_COMPARED_CHARACTERS = 300

_CREATE_UNMATCHED = """
    CREATE TABLE unmatched AS
    SELECT subject, old.set IS NULL AS created
    FROM {joined}
    WHERE old.set IS NULL OR new.set IS NULL"""

_COMMON_PREFIXES = """
    SELECT regexp_extract(subject, $pattern) AS prefix, count(*) AS subjects
    FROM unmatched
    WHERE created = $created
    GROUP BY ALL
    HAVING prefix <> '' AND subjects >= $least
    ORDER BY subjects DESC, prefix
    LIMIT 12"""

_COUNT_RENAMED = """
    SELECT count(*)
    FROM (FROM unmatched WHERE NOT created AND starts_with(subject, $old)) AS vanished
    JOIN (FROM unmatched WHERE created) AS appeared
      ON appeared.subject = $new || vanished.subject[length($old) + 1:]"""


def min_renamed(subjects: int) -> int:
    """The fewest subjects that count as a rename, in a version with so many.

    It is enough to be a tenth of all subjects, or both a hundred and a thousandth of them. It is never below 3.
    """
    tenth = subjects // 10
    thousandth = subjects // 1000
    return max(min(tenth, max(thousandth, 100)), 3)


def renamed_prefixes(
    connection: duckdb_sql.Connection, joined: str, files: dict[str, list[str]], least: int
) -> list[Rename]:
    """The pairs of similar prefixes under which the same local names vanish and appear, the largest first.

    Shorter prefixes are tried first. A pair must account for `least` subjects, and for half of those that vanished
    under the old prefix. `joined` is the versions' `full_join`, and `files` are its parameters.
    """
    connection.execute(_CREATE_UNMATCHED.format(joined=joined), files)
    renames: list[Rename] = []
    for pattern in _PREFIX_PATTERNS:
        parameters = {"pattern": pattern, "least": least}
        old_prefixes = connection.execute(_COMMON_PREFIXES, parameters | {"created": False}).fetchall()
        new_prefixes = connection.execute(_COMMON_PREFIXES, parameters | {"created": True}).fetchall()
        for old, vanished in old_prefixes:
            if any(old.startswith(earlier) for earlier, _, _ in renames):
                continue
            for new, _ in new_prefixes:
                if new == old or not _are_similar(old, new):
                    continue
                ((matched,),) = connection.execute(_COUNT_RENAMED, {"old": old, "new": new}).fetchall()
                if matched >= max(least, vanished / 2):
                    renames.append((old, new, matched))
                    break
    return sorted(renames, key=_largest_first)


def _are_similar(old: str, new: str) -> bool:
    return SequenceMatcher(None, old[:_COMPARED_CHARACTERS], new[:_COMPARED_CHARACTERS]).ratio() >= _MIN_SIMILARITY


def _largest_first(rename: Rename) -> tuple[int, str, str]:
    old, new, subjects = rename
    return -subjects, old, new
