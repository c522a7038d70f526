"""Finds which of the known IRIs an endpoint mentions, and its links from them, without fetching its data.

This is the Index+ASK strategy of Mountantonakis and Tzitzikas. IRIs whose prefix the endpoint lacks are never sent, and
one ASK speaks for a whole batch of the others. What is found is written as N-Triples, to be read like any dataset.
"""

import json
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import TextIO

from ...base.errors import UsageError
from ...base.progress import Progress
from ..options import is_iri
from ..rdf.ntriples import escaped
from ..rdf.terms import iri_term
from ..scan.statements.group_keys import Mentions
from ..sources.endpoint import Endpoint, NoAnswer
from .dataset_files import PREFIX

# Graph patterns for the ways in which a dataset can mention ?x.
_AS_SUBJECT = "?x ?p ?o"
_ANYWHERE = "{ ?x ?p ?o } UNION { ?s ?p ?x FILTER(?p != <http://www.w3.org/1999/02/22-rdf-syntax-ns#type>) }"


def prefixes_at(endpoint: Endpoint, progress: Progress) -> list[str] | None:
    """The prefixes of the IRIs that an endpoint mentions, or None if it does not list them.

    Listing them takes the endpoint a pass over all its data, which it may refuse.
    """
    if not endpoint.ask("?s ?p ?o"):
        raise UsageError(f"{endpoint.name} has no triples in its default graph. Name a graph with --endpoint-graph.")
    regex = json.dumps(f"({PREFIX}).*$")  # a JSON string is a SPARQL string too
    pattern = f'{_ANYWHERE} FILTER(isIRI(?x)) BIND(REPLACE(STR(?x), {regex}, "$1") AS ?prefix)'
    try:
        rows = endpoint.select_all(pattern, "prefix", retry=False)
    except NoAnswer:
        progress.note(f"{endpoint.name} did not list its prefixes, so it is asked about every known IRI.")
        return None
    return [prefix for (prefix,) in rows] or None


class Probe:
    """One probe of an endpoint, which asks about `batch` IRIs in a query, and writes what it finds to `out`.

    `mentions` says which predicates are links, and whether only subjects count as mentioned.
    """

    def __init__(self, endpoint: Endpoint, mentions: Mentions, batch: int, out: TextIO, progress: Progress) -> None:
        if batch < 1:
            raise UsageError(f"A batch of {batch} IRIs is empty. Give 1 or more.")
        self._endpoint = endpoint
        self._mentions = mentions
        self._batch_size = batch
        self._out = out
        self._progress = progress
        self._visited: set[str] = set()  # the endpoint's IRIs that have had their turn
        self._reached: set[str] = set()  # the ends of its links, which may still need theirs
        self._invalid_count = 0

    def run(self, known: Iterable[str]) -> None:
        """Probe the known IRIs, and then whatever the endpoint's links lead to from them."""
        name = self._endpoint.name
        with self._progress.stage(f"Probing {name}"):
            for batch in self._batches(known):
                self._record(self._matching(self._valid(batch), _ANYWHERE))
            self._follow_links()
        if self._invalid_count:
            self._progress.warn(f"{self._invalid_count:,} IRIs are not valid, so SPARQL cannot ask {name} about them.")
        self._progress.note(f"Asked {name} {self._endpoint.queries:,} queries.")

    def _follow_links(self) -> None:
        """Record the IRIs that links have reached, and those that their links reach, until there are no new ones."""
        while waiting := sorted(self._reached - self._visited):
            self._reached.clear()
            self._visited.update(waiting)
            for batch in self._batches(self._valid(waiting)):
                self._record(batch)

    def _batches(self, iris: Iterable[str]) -> Iterator[list[str]]:
        remaining = iter(iris)
        while batch := list(islice(remaining, self._batch_size)):
            yield batch

    def _valid(self, iris: Sequence[str]) -> list[str]:
        """Those of the IRIs that can stand in a query. The others are counted."""
        valid = list(filter(is_iri, iris))
        self._invalid_count += len(iris) - len(valid)
        return valid

    def _matching(self, iris: Sequence[str], pattern: str) -> list[str]:
        """Those of the IRIs for which, as ?x, the endpoint has a match of the pattern.

        An answer may be cut short without a word, so the rest is asked about until the endpoint denies it.
        """
        unconfirmed = set(iris)
        while unconfirmed and self._endpoint.ask(f"{_values(unconfirmed)} {pattern}"):
            query = f"SELECT ?x {{ {_values(unconfirmed)} FILTER EXISTS {{ {pattern} }} }}"
            confirmed = unconfirmed & {iri for (iri,) in self._endpoint.select(query, "x")}
            if not confirmed:
                raise NoAnswer(f"{self._endpoint.name} has some IRIs, and does not say which. Load its dump instead.")
            unconfirmed -= confirmed
        return [iri for iri in iris if iri not in unconfirmed]

    def _record(self, iris: Sequence[str]) -> None:
        """Write the mentions and the links of some IRIs that the endpoint has."""
        if not iris:
            return
        self._visited.update(iris)
        mentioned = self._matching(iris, _AS_SUBJECT) if self._mentions.subjects_only else iris
        for iri in mentioned:
            self._out.write(f'<{iri}> <urn:kglattice:probed> "" .\n')
        for link in self._links(iris):
            self._out.write(" ".join(iri_term(escaped(iri)) for iri in link) + " .\n")
            first, _, second = link
            self._reached.update({first, second} - self._visited)

    def _links(self, iris: Sequence[str]) -> list[tuple[str, ...]]:
        """The endpoint's links that have one of these IRIs at either end, as (subject, predicate, object)."""
        link = f"VALUES ?p {{ {' '.join(self._mentions.links)} }} ?a ?p ?b"
        either_end = f"{{ {_values(iris, 'a')} {link} }} UNION {{ {_values(iris, 'b')} {link} }}"
        return self._endpoint.select_all(f"{either_end} FILTER(isIRI(?a) && isIRI(?b))", "a", "p", "b")


def _values(iris: Iterable[str], variable: str = "x") -> str:
    """A VALUES clause that binds the variable to each of the IRIs."""
    terms = " ".join(f"<{iri}>" for iri in sorted(iris))
    return f"VALUES ?{variable} {{ {terms} }}"
