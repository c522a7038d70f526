"""The version that a release calls for, and whether its header's own is high enough."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from ..base.display.shown import shown
from ..base.findings import BREAKING, Finding
from .kinds import BUMPS, KINDS, MAJOR
from .vocabulary.roles import Role, properties_for
from .vocabulary.terms import Vocabulary
from .vocabulary.values import text_of

# Two or three numbers, perhaps with a suffix such as "-rc1". A year is too long for the first.
_NUMBERED = re.compile(r"(?<![\d.])(?P<numbers>\d{1,3}\.\d{1,9}(?:\.\d{1,9})?)(?![.]?\d)(?P<suffix>-[A-Za-z][\w.]*)?")


@shown
class Numbering(NamedTuple):
    """The version numbers of a vocabulary. Each is None where the headers give no single one.

    Attributes:
        old: That in the old header.
        new: That in the new header.
        suggested: The old one, raised as the findings call for.
        too_low: Whether the new one is lower than that.
    """

    old: str | None = None
    new: str | None = None
    suggested: str | None = None
    too_low: bool = False


def bump_of(findings: Iterable[Finding]) -> str | None:
    """The highest of "major", "minor" and "patch" that some finding calls for, or None if there is none."""
    bumps = {MAJOR if finding.severity == BREAKING else KINDS[finding.kind].bump for finding in findings}
    return next((bump for bump in BUMPS if bump in bumps), None)


def declared_versions(old: Vocabulary, new: Vocabulary) -> tuple[str | None, str | None]:
    """The versions in the headers. Where there are several, most must have one, and those that changed must agree."""
    before, after = map(_versions_in, (old, new))
    if len(before) > 1 or len(after) > 1:
        before, after = before - after, after - before
    return before.pop() if len(before) == 1 else None, after.pop() if len(after) == 1 else None


def _versions_in(vocabulary: Vocabulary) -> set[str]:
    versions = list(filter(None, (_version_in(vocabulary, header) for header in vocabulary.headers)))
    return set(versions) if len(versions) >= len(vocabulary.headers) / 2 else set()


def _version_in(vocabulary: Vocabulary, header: str) -> str | None:
    description = vocabulary.description(header)
    for value in (value for iri in properties_for(Role.VERSION) for value in sorted(description.get(iri, ()))):
        if found := list(_NUMBERED.finditer(text_of(value))):
            return found[0 if value.startswith('"') else -1][0]
    return None


def version_in_name(source: str) -> str | None:
    """The version in a file's own name, or in the ref of a path in git.

    >>> [version_in_name(name) for name in ("releases/1.0/units-2.1.ttl", "v3.0.1:src/units.ttl", "1.0/units.ttl")]
    ['2.1', '3.0.1', None]
    """
    ref, colon, _ = source.partition(":")
    found = _NUMBERED.search(source.rpartition("/")[2]) or (_NUMBERED.search(ref) if colon else None)
    return found["numbers"] if found else None


def numbering_of(old: str | None, new: str | None, bump: str | None) -> Numbering:
    """Before version 1, a major change raises the second number. After a pre-release, any version will do.

    >>> numbering_of("1.4.2", "1.5.0", "major")
    Numbering(old='1.4.2', new='1.5.0', suggested='2.0.0', too_low=True)
    >>> numbering_of("0.4", "0.5", "major").too_low
    False
    """
    if old is None or bump is None or "-" in old:
        return Numbering(old, new)
    before = _numbers(old)
    place = BUMPS.index(bump)
    if before[0] == 0:
        place = max(place, 1)
    raised = [*before[:place], before[place] + 1, 0, 0][:3]
    length = max(old.count(".") + 1, place + 1)
    suggested = ".".join(map(str, raised[:length]))
    return Numbering(old, new, suggested, too_low=new is not None and _numbers(new) < raised)


def _numbers(version: str) -> list[int]:
    return [*map(int, version.partition("-")[0].split(".")), 0][:3]
