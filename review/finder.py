"""Applies every rule to the evidence, and turns the edits that they detect into findings."""

import inspect
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache
from importlib import import_module
from itertools import groupby
from pkgutil import walk_packages
from typing import Any

from ..base.findings import (
    BREAKING,
    INFO,
    SEVERITIES,
    WARNING,
    Affected,
    Change,
    Finding,
    change_of,
    order_of,
    table_of,
)
from ..base.results.rows import Rows
from ..loader.rdf.terms import iri_term
from . import rules
from .evidence.comparison import Evidence
from .kinds import KINDS, PATTERNS
from .rules.edit import Edit, Stage
from .thresholds import VOCABULARY_SHARE, is_handful
from .vocabulary.declarations import SORT_OF_TYPE

# From the hashes that a profile keeps of its examples to their IRIs, as far as they are subjects of the new version.
ExampleFinder = Callable[[Sequence[int]], Mapping[int, str]]


@cache
def all_rules() -> list[type[Edit]]:
    """The subclasses of `Edit` that the files under `rules` define."""
    found = []
    for _, name, _ in walk_packages(rules.__path__, f"{rules.__name__}."):
        for _, member in inspect.getmembers(import_module(name), inspect.isclass):
            if issubclass(member, Edit) and member.__module__ == name and not inspect.isabstract(member):
                found.append(member)
    return found


def find_edits(evidence: Evidence, find_examples: ExampleFinder | None = None) -> list[Finding]:
    """The findings from one version to another, gravest and largest first. `with_sentence` then words each."""
    edits: list[Edit] = []
    explained: set[Change] = set()
    for _, rules_of_turn in groupby(sorted(all_rules(), key=_turn_of), _turn_of):
        evidence = evidence.without(explained)
        found = [edit for rule in rules_of_turn for edit in rule.detect(evidence) if edit.edited.subjects]
        explained = {change for edit in found for change in _explained_by(edit)}
        edits += found
    hashes = [number for edit in edits for number in edit.example_hashes if number]
    iris = find_examples(hashes) if find_examples and hashes else {}
    return gravest_first(_finding_of(edit, evidence, iris) for edit in edits)


def _turn_of(rule: type[Edit]) -> tuple[int, int]:
    """The rules of one stage are applied together, after any that look for patterns."""
    return rule.stage.value, PATTERNS.index(rule.kind) if rule.kind in PATTERNS else len(PATTERNS)


def _explained_by(edit: Edit) -> Iterator[Change]:
    """A harmless finding on mere uses explains only gains, so that it can never hide a loss."""
    takes_losses = edit.stage is not Stage.USES or edit.severity() != INFO
    for row in () if edit.is_aside else edit.rows:
        if takes_losses or row.old is None:
            yield change_of(row)
    yield from edit.consequences


def _severity_of(edit: Edit, evidence: Evidence) -> str:
    """Nobody counts on a property, a class or a kind of value that only a handful of a vocabulary's terms had."""
    severity = edit.severity()
    if severity != BREAKING or edit.stage is not Stage.USES or evidence.statements is None:
        return severity
    terms = evidence.statements.terms.old.terms
    subjects = {row.subject for row in edit.rows}
    return WARNING if subjects and subjects <= terms and is_handful(len(subjects), len(terms)) else severity


def _in_order(rows: Iterable[Affected]) -> Rows[Affected]:
    """Each row once: whole subjects first, and then the changes."""
    return table_of(Affected, sorted(set(rows), key=lambda row: (row.property is not None, *order_of(row))))


def _is_of_records(edit: Edit, evidence: Evidence) -> bool:
    """All of a vocabulary is released as its terms are. Without statements, only its classes tell a term."""
    if evidence.statements is None:
        return SORT_OF_TYPE.keys().isdisjoint(map(iri_term, edit.edited.classes))
    terms = evidence.statements.terms
    if not terms.has_records and len(terms.old.terms) > VOCABULARY_SHARE * sum(
        evidence.groups.old.class_sizes.values()
    ):
        return False
    subjects = {row.subject for row in edit.rows}
    return all(
        subjects.isdisjoint(version.terms) and subjects.isdisjoint(version.headers) for version in terms.versions
    )


def _finding_of(edit: Edit, evidence: Evidence, iris: Mapping[int, str]) -> Finding:
    subjects, of_class, classes, examples = edit.edited
    wording = edit.wording()
    return Finding(
        kind=edit.kind.label,
        severity=_severity_of(edit, evidence),
        of_class=of_class,
        property=edit.property,
        old=edit.old,
        new=edit.new,
        subjects=subjects,
        examples=examples or tuple(dict.fromkeys(iris[number] for number in edit.example_hashes if number in iris)),
        classes=classes,
        wording=wording[0].upper() + wording[1:],
        affected=_in_order(edit.rows),
        of_records=_is_of_records(edit, evidence),
        is_few=edit.is_few(evidence),
    )


def gravest_first(findings: Iterable[Finding]) -> list[Finding]:
    """The findings by severity, then by their number of subjects."""
    kinds = list(KINDS)

    def place(finding: Finding) -> tuple[Any, ...]:
        names = (name or "" for name in (finding.property, finding.old, finding.new, finding.of_class))
        return SEVERITIES.index(finding.severity), -finding.subjects, kinds.index(finding.kind), *names, finding.wording

    return sorted(findings, key=place)
