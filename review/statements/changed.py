"""Keeps of two versions only the subjects that differ, each with the blank nodes that it owns."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ...base.findings import NO_OWNER
from ...loader.rdf.terms import iri_of
from ...loader.statements import Description, Graph, is_blank
from ..evidence.revisions import ANNOTATIONS, OWNERLESS
from ..evidence.surroundings import Lookups, NamedGraphs
from ..vocabulary.roles import ANNOTATED
from ..vocabulary.terms import Outline
from .lookups import GraphLookups
from .structures import Forms, Structures, blank_values

_ANNOTATED_IRI = re.compile(r"(?:<<\( )?(<[^<>]*>)")  # a value that is an IRI, or the subject of a triple term


class Partition(NamedTuple):
    """What a part of two graphs answers for. Its blank nodes may also belong to the subjects of other parts."""

    subjects: set[str]
    roots: tuple[set[str], set[str]]  # in each graph, the blank nodes that may be the roots of ownerless structures


@dataclass
class ChangedSubjects:
    """The statements of some subjects in both versions.

    Beside its own, a subject has the structures that annotate it under ANNOTATIONS. The subject NO_OWNER has those
    structures that belong to nobody, under OWNERLESS.
    """

    old: Graph = field(default_factory=dict)
    new: Graph = field(default_factory=dict)
    statements: int = 0  # that have been added

    def add(self, old: Graph, new: Graph, partition: Partition | None = None) -> None:
        """Add the subjects that differ between two graphs, or between one partition of each."""
        forms: Forms = {}
        before = _Owners(Structures(old, forms))
        after = _Owners(Structures(new, forms))
        with_structures = before.owners | after.owners
        if partition is not None:
            with_structures &= partition.subjects
        for subject in old.keys() | new.keys() | with_structures:
            if subject in with_structures:
                if before.statement_forms(subject) == after.statement_forms(subject):
                    continue
            elif is_blank(subject) or old.get(subject) == new.get(subject):
                continue
            self.statements += before.copy(subject, before.description(subject), self.old)
            self.statements += after.copy(subject, after.description(subject), self.new)

        old_roots = before.ownerless(partition.roots[0] if partition else old)
        new_roots = after.ownerless(partition.roots[1] if partition else new)
        common = Counter(old_roots.values()) & Counter(new_roots.values())
        for owners, roots, graph in ((before, old_roots, self.old), (after, new_roots, self.new)):
            if left := _without(roots, common.copy()):
                self.statements += owners.copy(NO_OWNER, {OWNERLESS: left}, graph)


class Found(NamedTuple):
    """The subjects that differ between two versions, and an outline of the new one unless that is too large.

    A share of all subjects was `kept`, and a share of those was compared `in_memory`.
    """

    changed: ChangedSubjects
    outline: Outline | None
    lookups: Lookups
    kept: float = 1
    in_memory: float = 1

    @classmethod
    def between(cls, old: Graph, new: Graph, class_properties: Sequence[str], graphs: NamedGraphs) -> "Found":
        """Of two whole versions."""
        changed = ChangedSubjects()
        changed.add(old, new)
        return cls(changed, Outline.whole(new), GraphLookups(old, new, class_properties, graphs))


def _without(roots: dict[str, str], forms: Counter[str]) -> set[str]:
    """The roots that are left when one is taken away for each of these forms."""
    left = set()
    for label, form in roots.items():
        if forms[form]:
            forms[form] -= 1
        else:
            left.add(label)
    return left


class _Owners:
    """Knows whose each structure of one version is."""

    def __init__(self, structures: Structures) -> None:
        self._structures = structures
        self._graph = graph = structures.graph
        self._annotations: dict[str, set[str]] = {}
        self._owned: set[str] = set()
        self.owners: set[str] = set()
        for subject, description in graph.items():
            if is_blank(subject):
                self._add_annotation(subject, description)
            elif blanks := blank_values(description):
                self.owners.add(subject)
                self._owned.update(blanks)

    def _add_annotation(self, label: str, description: Description) -> None:
        for iri in ANNOTATED:
            for value in description.get(iri, ()):
                if annotated := _ANNOTATED_IRI.match(value):
                    subject = iri_of(annotated[1])
                    self._annotations.setdefault(subject, set()).add(label)
                    self.owners.add(subject)
                    self._owned.add(label)

    def description(self, subject: str) -> Description:
        own = self._graph.get(subject, {})
        return own | {ANNOTATIONS: self._annotations[subject]} if subject in self._annotations else own

    def statement_forms(self, subject: str) -> tuple[tuple[str, str], ...]:
        return self._structures.statement_forms(self.description(subject))

    def ownerless(self, among: Collection[str]) -> dict[str, str]:
        """The form of each root that nothing points to. One of its nodes stands for such a cycle."""
        structures = self._structures
        cycle_of = {label: number for number, cycle in enumerate(structures.cycles) for label in cycle}
        pointed_to = self._owned | {label for label in structures.children if label not in among}
        for label, children in structures.children.items():
            pointed_to.update(child for child in children if cycle_of.get(child, -1) != cycle_of.get(label))
        roots = [label for label in structures.children if label not in pointed_to and label not in cycle_of]
        roots += [self._first_of(cycle) for cycle in structures.cycles if pointed_to.isdisjoint(cycle)]
        return {label: structures.form(OWNERLESS, label) for label in roots}

    def _first_of(self, labels: Iterable[str]) -> str:
        return min(labels, key=lambda label: self._structures.form(OWNERLESS, label))

    def copy(self, subject: str, description: Description, to: Graph) -> int:
        """Add these statements of a subject to another graph, with their structures. Returns how many that is."""
        statements = sum(map(len, description.values()))
        for iri, values in description.items():
            kept = to.setdefault(subject, {})
            kept[iri] = kept[iri] | values if iri in kept else values
        waiting = blank_values(description)
        while waiting:
            label = waiting.pop()
            if label not in to and label in self._graph:
                to[label] = self._graph[label]
                waiting += self._structures.children[label]
                statements += sum(map(len, to[label].values()))
        return statements
