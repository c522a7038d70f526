"""Gives each blank node a form, which is equal for two nodes exactly if the structures below them say the same.

Forms are numbered in a table that both versions share, so there is no hash that could collide. Within a cycle, nodes
are told apart by colour refinement, which misses only a rewiring among nodes that look alike for many steps around.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Iterator
from functools import cached_property
from graphlib import CycleError, TopologicalSorter

from ...base.wording.short_names import PREFIXES, RDF_TYPE
from ...loader.statements import Description, Graph, is_blank
from ..vocabulary.roles import UNORDERED
from ..vocabulary.values import FIRST, NIL, REST

_TYPE_OF_A_LIST = {f"<{PREFIXES['rdf']}List>"}

_MAX_ROUNDS = 20  # of colour refinement
MAX_DEPTH = 50  # a list counts as one level
_MAX_UNFOLDING = 10  # how many times larger a structure may grow when its shared nodes are written out
_SMALL_STRUCTURE = 1000  # nodes
_HUGE = 1 << 60

Forms = dict[Hashable, str]


class Structures:
    """The blank nodes of one version."""

    def __init__(self, graph: Graph, forms: Forms) -> None:
        self.graph = graph
        self.cycles: list[Collection[str]] = []
        self.forms = forms
        self._empty = self._number(())
        self._form: dict[str, str] = {}
        self._unordered_form: dict[str, str] = {}
        self._list_cells: set[str] = set()
        self._depth: dict[str, float] = {}
        self._size: dict[str, int] = {}
        self.children = {label: blank_values(graph[label]) for label in graph if is_blank(label)}
        try:
            for label in TopologicalSorter(self.children).static_order():
                self._add_node(label)
        except CycleError:
            self._add_with_cycles()

    def description(self, label: str) -> Description:
        """A blank node's statements. One that is only pointed to has none."""
        return self.graph.get(label, {})

    def form(self, property: str, value: str) -> str:
        """What a value of a property is compared by: a term itself, or a blank node's form."""
        if not is_blank(value):
            return value
        if property in UNORDERED and value in self._list_cells:
            if value not in self._unordered_form:
                item_forms = sorted(self.form(FIRST, item) for item in self.items(value))
                self._unordered_form[value] = self._number(("unordered", *item_forms))
            return self._unordered_form[value]
        return self._form.get(value, self._empty)

    def statement_forms(self, description: Description) -> tuple[tuple[str, str], ...]:
        """A subject's properties, each with the form of a value, in order."""
        return tuple(sorted((iri, self.form(iri, value)) for iri, values in description.items() for value in values))

    def is_list(self, value: str) -> bool:
        """Whether a value is the head of a well-formed list that has items."""
        return value in self._list_cells

    def items(self, label: str) -> list[str]:
        """The items of a list."""
        items: list[str] = []
        while label != NIL:
            items += self.graph[label][FIRST]
            (label,) = self.graph[label][REST]
        return items

    def size(self, label: str) -> int:
        """The number of statements of a structure, with a shared node's counted at each place."""
        return self._size.get(label, 0)

    def is_tangled(self, label: str) -> bool:
        """Whether a structure has a cycle, or is too deep or shares too much to be written out as a tree."""
        if self._depth.get(label, 0) > MAX_DEPTH:
            return True
        if self.size(label) <= _SMALL_STRUCTURE:
            return False
        statements = sum(len(values) for node in self.reachable([label]) for values in self.description(node).values())
        return self.size(label) > _MAX_UNFOLDING * statements

    def reachable(self, labels: Iterable[str], seen: set[str] | None = None) -> Iterator[str]:
        """These blank nodes and those below them, each once. It passes over those in `seen`, and adds to that."""
        seen = set() if seen is None else seen
        waiting = list(labels)
        while waiting:
            label = waiting.pop()
            if label not in seen:
                seen.add(label)
                yield label
                waiting += self.children.get(label, ())

    def shared(self) -> set[str]:
        """The blank nodes that several statements point to."""
        return {label for label, parents in self._parents.items() if len(parents) > 1}

    def leading_to(self, labels: Iterable[str]) -> set[str]:
        """The subjects and blank nodes from which any of these blank nodes can be reached."""
        found: set[str] = set()
        waiting = list(labels)
        while waiting:
            parents = set(self._parents.get(waiting.pop(), ())) - found
            found |= parents
            waiting += parents
        return found

    @cached_property
    def _parents(self) -> dict[str, list[str]]:
        parents = defaultdict(list)
        for subject, description in self.graph.items():
            for child in self.children.get(subject) or blank_values(description):
                parents[child].append(subject)
        return parents

    def _number(self, content: Hashable) -> str:
        return self.forms.setdefault(content, f"_:{len(self.forms)}")

    def _add_node(self, label: str) -> None:
        """Add a node whose children have been added."""
        description = self.description(label)
        depths = {child: self._depth[child] + 1 for child in self.children.get(label, ())}
        if self._is_list_cell(description):
            self._list_cells.add(label)
            description = {FIRST: description[FIRST], REST: description[REST]}  # a type of rdf:List says nothing more
            for rest in description[REST] - description[FIRST] - {NIL}:
                depths[rest] -= 1
        statements = self.statement_forms(description)
        self._form[label] = self._number(statements)
        self._depth[label] = max(depths.values(), default=1)
        self._size[label] = min(len(statements) + sum(map(self.size, self.children.get(label, ()))), _HUGE)

    def _is_list_cell(self, description: Description) -> bool:
        if len(description.get(FIRST, ())) != 1 or len(description.get(REST, ())) != 1:
            return False
        (rest,) = description[REST]
        properties = 2 + (description.get(RDF_TYPE) == _TYPE_OF_A_LIST)
        return len(description) == properties and (rest == NIL or rest in self._list_cells)

    def _add_with_cycles(self) -> None:
        import networkx  # slow to import, and few graphs have a cycle of blank nodes

        links: networkx.DiGraph[str] = networkx.DiGraph()
        links.add_nodes_from(self.children)
        links.add_edges_from((label, child) for label, children in self.children.items() for child in children)
        components = networkx.condensation(links)
        for component in reversed(list(networkx.topological_sort(components))):
            first, *others = members = list(components.nodes[component]["members"])
            if others or first in self.children.get(first, ()):
                self._add_cycle(members)
            else:
                self._add_node(first)

    def _add_cycle(self, members: list[str]) -> None:
        """Add nodes that all reach one another. The form of each covers them all."""
        self.cycles.append(members)
        self._form |= dict.fromkeys(members, self._number("cycle"))
        distinct = 1
        for _ in range(_MAX_ROUNDS):
            colours = {label: (self._form[label], self.statement_forms(self.graph[label])) for label in members}
            self._form |= {label: self._number(colour) for label, colour in colours.items()}
            distinct, before = len(set(colours.values())), distinct
            if distinct == before:
                break
        whole = self._number(("cycle", *sorted(self._form[label] for label in members)))
        self._form |= {label: self._number((whole, self._form[label])) for label in members}
        self._depth |= dict.fromkeys(members, math.inf)


def blank_values(description: Description) -> list[str]:
    """The blank nodes that a subject points to. This runs for every statement, so it does without `is_blank`."""
    return [value for values in description.values() for value in values if value[0] == "_"]
