"""Applies every rule to the evidence, and turns the edits that they detect into findings."""

import inspect
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from importlib import import_module
from pkgutil import walk_packages
from typing import Any

from ..base.findings import SEVERITIES, Finding
from . import rules
from .evidence.comparison import Evidence
from .kinds import KINDS
from .rules.edit import Edit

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
    edits = [edit for rule in all_rules() for edit in rule.detect(evidence)]
    hashes = [number for edit in edits for number in edit.example_hashes if number]
    iris = find_examples(hashes) if find_examples and hashes else {}
    return gravest_first(_finding_of(edit, iris) for edit in edits)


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
    )


def gravest_first(findings: Iterable[Finding]) -> list[Finding]:
    """The findings by severity, then by their number of subjects."""
    kinds = list(KINDS)

    def place(finding: Finding) -> tuple[Any, ...]:
        names = (name or "" for name in (finding.property, finding.old, finding.new, finding.of_class))
        return SEVERITIES.index(finding.severity), -finding.subjects, kinds.index(finding.kind), *names

    return sorted(findings, key=place)
