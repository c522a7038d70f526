"""A changelog, and what it is narrowed to."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from ...base.findings import Affected, Finding, table_of
from ...base.results.rows import Rows
from ...base.wording.short_names import Names
from ...review.changes import Release
from ...review.kinds import Kind
from ...review.verdict import touches_class, touches_property
from .named_class import NamedClass

_RENAMES = (Kind.NAMESPACE_MOVED.label, Kind.SUBJECTS_RENAMED.label)


class Asked(NamedTuple):
    """The names that a user gave to narrow a changelog."""

    subject: str | None = None
    of_class: str | None = None
    property: str | None = None


class Topic(NamedTuple):
    """What a changelog is narrowed to: a class, a property's IRI, and the IRIs that one subject has had."""

    of_class: NamedClass | None = None
    property: str | None = None
    subject: frozenset[str] = frozenset()

    def narrowed(self, finding: Finding) -> Finding | None:
        """The finding if it is about the topic, with only the rows that are. A term's definition counts too."""
        narrowed: Finding | None = finding
        if self.of_class is not None and not touches_class(finding, self.of_class.full_name):
            narrowed = _on_subject(finding, {self.of_class.full_name})
        if narrowed and self.property is not None and not touches_property(narrowed, self.property):
            using = [row for row in narrowed.affected if self.property in (row.subject, row.property, *row.path)]
            narrowed = replace(narrowed, affected=table_of(Affected, using), rows_left_out=0) if using else None
        return _on_subject(narrowed, self.subject) if narrowed and self.subject else narrowed


def _on_subject(finding: Finding, iris: frozenset[str] | set[str]) -> Finding | None:
    """Without statements, only a finding's examples are known."""
    if not finding.affected:
        return None if iris.isdisjoint(finding.examples) else finding
    rows = [row for row in finding.affected if row.subject in iris or not iris.isdisjoint(row.successors)]
    return replace(finding, affected=table_of(Affected, rows), rows_left_out=0) if rows else None


class Changelog(NamedTuple):
    """Some releases, newest first, with the sentences that go before them."""

    releases: Rows[Release]
    topic: Topic
    lead: Sequence[str]
    names: Names


def through_renames(releases: Sequence[Release], iris: Iterable[str]) -> frozenset[str]:
    """These IRIs, with those that the same subject had before and after them."""
    life = set(iris)
    for release in (*releases, *reversed(releases)):
        rows = (row for finding in release.findings if finding.kind in _RENAMES for row in finding.affected)
        for names in ({row.subject, *row.successors} for row in rows if len(row.successors) == 1):
            life |= names if not life.isdisjoint(names) else set()
    return frozenset(life)


def life_in_words(name: str, is_there: Mapping[str, bool]) -> str:
    """When a subject came and went. `is_there` is by version, oldest first."""
    versions = list(is_there)
    clauses = [f"was in the first version ({versions[0]})"] if is_there[versions[0]] else []
    for before, version in pairwise(versions):
        if is_there[version] and not is_there[before]:
            clauses.append(f"{'came back' if clauses else 'appeared'} in {version}")
        elif is_there[before] and not is_there[version]:
            clauses.append(f"was gone in {version}")
        elif is_there[version] and version == versions[-1]:
            clauses.append(f"is still in {version}")
    return in_one_sentence(name, clauses)


def in_one_sentence(subject: str, clauses: Sequence[str]) -> str:
    """A subject with one clause or more."""
    *others, last = clauses
    return f"{subject} {', '.join(others)}, and {last}." if others else f"{subject} {last}."
