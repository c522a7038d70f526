"""The changelog of some sources, each of which is one version. It needs no database."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from ...base.errors import UsageError
from ...base.home import Home
from ...base.progress import Progress
from ...base.results.rows import Rows
from ...base.wording.near_misses import did_you_mean
from ...base.wording.short_names import UNTYPED, Names, local_name, similar_iris
from ...loader.naming import Naming
from ...review.changes import Release
from ...review.history.judging import remarks_that_count
from ...review.history.totals import StepCounts, unusual_steps
from ...review.settings import Settings
from ..inputs.options import Options, Source
from ..inputs.source_names import date_of, name_sources
from ..results.changelog import Asked, Changelog, Topic, life_in_words, through_renames
from ..results.named_class import NamedClass
from .request import NamedChanges, Request
from .sources import comparer_for


class HistoryRequest(NamedTuple):
    """Which history to list, and how to read it. With `last`, only the versions of so many latest steps are read."""

    sources: Sequence[Source]
    asked: Asked
    last: int | None
    class_property: str | None
    options: Options
    settings: Settings


def changelog_of_sources(request: HistoryRequest, home: Home, progress: Progress, naming: Naming) -> Changelog:
    """Compare each version with the one before it. They are named and ordered as `load` does it."""
    pair = Request("", "", None, request.class_property, request.options, settings=request.settings)
    history = _History(is_narrowed=request.asked != Asked())
    with comparer_for(pair, home, progress, naming) as comparer:
        named = name_sources(comparer.extractor.expand(request.sources), None)
        if len(named) < 2:
            raise UsageError(
                "A changelog needs two versions or more. Name a source for each, or give --git and --tags."
            )
        versions = list(named)[-request.last - 1 if request.last else 0 :]
        inputs = ((name, comparer.extractor.find(named[name], name)) for name in versions)
        for (old_name, old), (new_name, new) in pairwise(inputs):
            day = date_of(new_name, named[new_name])
            step = comparer.compare([old, new])
            history.add(old_name, new_name, day.isoformat() if day else None, step)
            if step.amounts is not None:
                comparer.learn(step.amounts)
    return history.changelog(request.asked)


class _History:
    """Keeps of each step what a changelog needs, and lets go of its statements."""

    def __init__(self, *, is_narrowed: bool) -> None:
        self._is_narrowed = is_narrowed
        self._releases: list[Release] = []
        self._counts: list[StepCounts] = []
        self._have_only_records: list[bool] = []
        self._subjects: dict[str, set[str]] = {}  # by version, as far as they are known
        self._properties: set[str] = set()
        self._classes: set[str] = set()
        self._names = Names(())

    def add(self, old: str, new: str, day: str | None, step: NamedChanges) -> None:
        changes = step.changes
        totals = (changes.stayed, changes.moved, changes.created, changes.deleted)
        self._releases.append(Release(old, new, day, *totals, changes.findings, changes.not_checked, changes.unusual))
        self._have_only_records.append(step.terms is not None and (step.terms.has_records or not step.terms.new.terms))
        self._counts.append(StepCounts(*totals, sum(move.subjects for move in changes.renamed)))
        self._properties.update(step.names)
        self._classes.update(step.class_names)
        self._names = step.names.including(self._properties)
        if self._is_narrowed and step.terms is not None:
            self._subjects.setdefault(old, set()).update(step.terms.as_written)
            self._subjects[new] = set(step.terms.new)

    def changelog(self, asked: Asked) -> Changelog:
        subjects: set[str] = set().union(*self._subjects.values())
        topic = Topic()
        if asked.of_class == UNTYPED:
            topic = Topic(NamedClass.of(None, self._names))
        elif asked.of_class is not None:
            iri = self._one(asked.of_class, self._classes, subjects, "class")
            topic = Topic(NamedClass.of(iri, self._names.including([iri])))
        if asked.property is not None:
            topic = topic._replace(property=self._one(asked.property, self._properties, subjects, "property"))
        if asked.subject is not None:
            topic = topic._replace(
                subject=through_renames(self._releases, self._all(asked.subject, subjects, "subject"))
            )
        terms = subjects.intersection([topic.of_class and topic.of_class.iri, topic.property, *topic.subject])
        names = self._names.including(terms)
        oldest_first = sorted(terms, key=lambda term: (list(self._presence(term).values()).index(True), term))
        lead = [life_in_words(names.short(term), self._presence(term)) for term in oldest_first]
        releases = []
        steps = zip(self._releases, unusual_steps(self._counts), self._have_only_records, strict=True)
        for release, remarks, has_only_records in steps:
            unusual = remarks_that_count(remarks, release.findings, has_only_records=has_only_records) + release.unusual
            findings = Rows(filter(None, map(topic.narrowed, release.findings)))
            releases.append(replace(release, findings=findings, unusual=unusual))
        return Changelog(Rows(releases[::-1]), topic, lead, names)

    def _presence(self, iri: str) -> dict[str, bool]:
        return {version: iri in subjects for version, subjects in self._subjects.items()}

    def _all(self, name: str, known: set[str], noun: str) -> set[str]:
        """The IRIs that an IRI, a prefixed name or a local name stands for."""
        names = self._names.including(known)
        whole = names.expanded(name.removeprefix("<").removesuffix(">"))
        found = {whole} & known or {iri for iri in known if local_name(iri) == name}
        if not found:
            remedy = did_you_mean([names.short(iri) for iri in similar_iris(whole, known)]) or " Check the name."
            raise UsageError(f"No version has the {noun} {name}.{remedy}")
        return found

    def _one(self, name: str, used: set[str], subjects: set[str], noun: str) -> str:
        """A class or a property that is used, or else one that is only defined."""
        found = self._all(name, used | subjects, noun)
        first, *others = sorted(found & used or found)
        if others:
            raise UsageError(f"The {noun} {name!r} is ambiguous. Write one of: {', '.join([first, *others])}.")
        return first
