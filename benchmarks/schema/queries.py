"""Seeded random queries over a graph in pyoxigraph, and the textbook estimate of their rows."""

import math
import random
from collections import Counter, defaultdict
from collections.abc import Callable

from kglattice.base.wording.short_names import RDF_TYPE
from pyoxigraph import Store

Pattern = tuple[str, str, str]
Query = tuple[Pattern, ...]
_TYPE = f"<{RDF_TYPE}>"
_TRIES_PER_QUERY = 30


def text_of(query: Query, head: str = "*") -> str:
    """The query in SPARQL."""
    return f"SELECT {head} {{ {' . '.join(map(' '.join, query))} }}"


class Workload:
    """Draws each query from the statements of some subject, so that none is empty.

    That subject is one of a random set, since one drawn from all subjects would mostly have the same few properties.
    """

    def __init__(self, store: Store) -> None:
        self._store = store
        self._graph: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
        self._objects: dict[str, Counter[str]] = defaultdict(Counter)
        # Blank nodes get other labels each time, so the statements are ordered by the rest.
        for subject, predicate, value in sorted((tuple(map(str, quad.triple)) for quad in store), key=_without_labels):
            self._graph[subject][predicate].append(value)
            self._objects[predicate][value] += 1
        self._holders = Counter(predicate for own in self._graph.values() for predicate in own)
        by_set = defaultdict(list)
        for subject, own in self._graph.items():
            by_set[tuple(own)].append(subject)
        self._sets = [by_set[properties] for properties in sorted(by_set)]
        self.kinds: dict[str, Callable[[random.Random], Query]] = {
            "Stars of three": self._star,
            "Chains of two": lambda rng: self._chain(rng, 2),
            "Chains of three": lambda rng: self._chain(rng, 3),
            "Stars with a class": lambda rng: self._with_class(rng, self._star),
            "Chains with a class": lambda rng: self._with_class(rng, lambda *given: self._chain(given[0], 2, given[1])),
            "Stars with a constant": lambda rng: self._star(rng, with_constant=True),
            "Chains with a constant": lambda rng: self._chain(rng, 2, with_constant=True),
        }

    def queries(self, kind: str, most: int, seed: int) -> list[Query]:
        """So many distinct queries of a kind, or as many as turn up."""
        rng = random.Random(seed)
        drawn = (self.kinds[kind](rng) for _ in range(most * _TRIES_PER_QUERY))
        return list(dict.fromkeys(filter(None, drawn)))[:most]

    def true_rows(self, query: Query) -> int:
        """The rows that pyoxigraph finds."""
        ((count,),) = self._store.query(text_of(query, "(COUNT(*) AS ?rows)"))
        return int(count.value)

    def independent_rows(self, query: Query) -> float:
        """The estimate of System R: a join keeps one pair in as many as the larger side has distinct values.

        A class has its true size, and another constant the mean frequency of its property's values.
        """
        rows = 1.0
        distinct = defaultdict(list)
        for subject, predicate, value in query:
            objects = self._objects[predicate]
            size = objects.total()
            if not value.startswith("?"):
                size = objects[value] if predicate == _TYPE else size / len(objects)
            rows *= size
            distinct[subject].append(min(self._holders[predicate], size))
            if value.startswith("?"):
                distinct[value].append(len(objects))
        return rows / math.prod(count for counts in distinct.values() for count in sorted(counts)[1:])

    def _subject(self, rng: random.Random) -> str:
        return rng.choice(rng.choice(self._sets))

    def _star(self, rng: random.Random, subject: str | None = None, *, with_constant: bool = False) -> Query:
        own = self._graph[subject or self._subject(rng)]
        if len(own) < 3:
            return ()
        properties = sorted(rng.sample(list(own), 3))
        objects = ["?a", "?b", "?c"]
        if with_constant:
            place = rng.randrange(3)
            objects[place] = rng.choice(own[properties[place]])
        return _unless_blank(tuple(("?s", *pair) for pair in zip(properties, objects, strict=True)))

    def _chain(
        self, rng: random.Random, length: int, subject: str | None = None, *, with_constant: bool = False
    ) -> Query:
        subject = subject or self._subject(rng)
        variables = ["?s", "?a", "?b", "?c"]
        patterns = []
        for step in range(length):
            is_last = step == length - 1
            onward = {
                predicate: [value for value in values if is_last or value in self._graph]
                for predicate, values in self._graph[subject].items()
            }
            properties = [predicate for predicate, values in onward.items() if values]
            if not properties:
                return ()
            predicate = rng.choice(properties)
            subject = rng.choice(onward[predicate])
            patterns.append((variables[step], predicate, subject if is_last and with_constant else variables[step + 1]))
        return _unless_blank(tuple(patterns))

    def _with_class(self, rng: random.Random, draw: Callable[[random.Random, str], Query]) -> Query:
        subject = self._subject(rng)
        query = draw(rng, subject)
        classes = self._graph[subject].get(_TYPE)
        return _unless_blank((("?s", _TYPE, rng.choice(classes)), *query)) if query and classes else ()


def _without_labels(statement: Pattern) -> list[str]:
    return ["" if term.startswith("_:") else term for term in (statement[1], statement[0], statement[2])]


def _unless_blank(query: Query) -> Query:
    """A blank node cannot be a query's constant."""
    return () if any(value.startswith("_:") for *_, value in query) else query
