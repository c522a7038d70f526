"""Applies every rule to the evidence, and turns the edits that they detect into findings."""

import inspect
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from importlib import import_module
from pkgutil import walk_packages
from typing import Any

from ..base.findings import INFO, SEVERITIES, Affected, Change, Finding, order_of, table_of
from ..base.results.rows import Rows
from . import rules
from .evidence.comparison import Evidence
from .kinds import KINDS
from .rules.edit import Edit
from .rules.remainder import Remainder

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
    edits = _detected(evidence, (rule for rule in all_rules() if not issubclass(rule, Remainder)))
    if evidence.statements is not None:
        # A harmless finding explains only gains, so that it can never hide a loss.
        explained = {
            row[: len(Change._fields)]
            for edit in edits
            for row in (edit.rows if edit.severity() != INFO else (row for row in edit.rows if row.old is None))
        }
        unexplained = [change for change in evidence.statements.unexplained if change not in explained]
        evidence = replace(evidence, statements=replace(evidence.statements, unexplained=unexplained))
    edits += _detected(evidence, (rule for rule in all_rules() if issubclass(rule, Remainder)))
    hashes = [number for edit in edits for number in edit.example_hashes if number]
    iris = find_examples(hashes) if find_examples and hashes else {}
    return gravest_first(_finding_of(edit, iris) for edit in edits)


def _detected(evidence: Evidence, some_rules: Iterable[type[Edit]]) -> list[Edit]:
    return [edit for rule in some_rules for edit in rule.detect(evidence) if edit.edited.subjects]


def _in_order(rows: Iterable[Affected]) -> Rows[Affected]:
    """Each row once: whole subjects first, and then the changes."""
    return table_of(Affected, sorted(set(rows), key=lambda row: (row.property is not None, *order_of(row))))


def _finding_of(edit: Edit, iris: Mapping[int, str]) -> Finding:
    subjects, of_class, classes, examples = edit.edited
    return Finding(
        kind=edit.kind.label,
        severity=edit.severity(),
        of_class=of_class,
        property=edit.property,
        old=edit.old,
        new=edit.new,
        subjects=subjects,
        examples=examples or tuple(dict.fromkeys(iris[number] for number in edit.example_hashes if number in iris)),
        classes=classes,
        wording=edit.wording(),
        affected=_in_order(edit.rows),
    )


def gravest_first(findings: Iterable[Finding]) -> list[Finding]:
    """The findings by severity, then by their number of subjects."""
    kinds = list(KINDS)

    def place(finding: Finding) -> tuple[Any, ...]:
        names = (name or "" for name in (finding.property, finding.old, finding.new, finding.of_class))
        return SEVERITIES.index(finding.severity), -finding.subjects, kinds.index(finding.kind), *names, finding.wording

    return sorted(findings, key=place)
