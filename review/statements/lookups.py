"""Searches two whole versions that are in memory."""

import hashlib
import heapq
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from ...loader.rdf.terms import iri_term
from ...loader.statements import Graph, is_blank
from ..evidence.surroundings import NamedGraphs
from ..vocabulary.declarations import classes_of


@dataclass(frozen=True)
class GraphLookups:
    """The twin of `kept.lookups.KeptLookups`. `Lookups` says what each method gives."""

    old: Graph
    new: Graph
    class_properties: Sequence[str]
    graphs: NamedGraphs
    was_cut_short = False

    def members(self, classes: Collection[str], most: int) -> dict[str, Graph]:
        members = defaultdict(list)
        for subject, description in self.old.items():
            for name in () if is_blank(subject) else classes_of(description, self.class_properties):
                members[name].append(subject)
        return {
            name: {subject: self.old[subject] for subject in heapq.nsmallest(most, members[name], key=_md5)}
            for name in classes
        }

    def having(self, values: Collection[str]) -> Graph:
        wanted = set(values)
        found: Graph = {}
        for subject, description in self.new.items():
            for iri, its_values in () if is_blank(subject) else description.items():
                if not wanted.isdisjoint(its_values):
                    found.setdefault(subject, {})[iri] = wanted & its_values
        return found

    def described(self, subjects: Collection[str]) -> Graph:
        return {subject: self.new[subject] for subject in subjects if subject in self.new}

    def absent(self, iris: Collection[str]) -> set[str]:
        return {iri for iri in iris if iri not in self.new}

    def named_graphs(self) -> NamedGraphs:
        return self.graphs


def _md5(subject: str) -> bytes:
    return hashlib.md5(iri_term(subject).encode(errors="replace"), usedforsecurity=False).digest()
