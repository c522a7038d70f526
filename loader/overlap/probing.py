"""Finds which of the known IRIs an endpoint mentions, and its links from them, without fetching its data.

This is the Index+ASK strategy of Mountantonakis and Tzitzikas. IRIs whose prefix the endpoint lacks are never sent, and
one ASK speaks for a whole batch of the others. What is found is written as N-Triples, to be read like any dataset.
"""

import json
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import TextIO

from ...algebra.base.errors import UsageError
from ...algebra.base.progress import Progress
from ..options import is_iri
from ..rdf.ntriples import escaped
from ..rdf.terms import iri_term
from ..scan.group_keys import Mentions
from .dataset_files import PREFIX
from .endpoint import Endpoint, NoAnswer

_AS_SUBJECT = "?x ?p ?o"
_ANYWHERE = "{ ?x ?p ?o } UNION { ?s ?p ?x FILTER(?p != <http://www.w3.org/1999/02/22-rdf-syntax-ns#type>) }"


def prefixes_at(endpoint: Endpoint, progress: Progress) -> list[str] | None:
    """The endpoint's line of the prefix index. That takes it a pass over all its data, which it may refuse."""
    if not endpoint.ask("?s ?p ?o"):
        raise UsageError(f"{endpoint.name} has no triples in its default graph. Name a graph with --endpoint-graph.")
    prefix = f'REPLACE(STR(?x), {json.dumps(f"({PREFIX}).*$")}, "$1")'
    try:
        rows = endpoint.select_all(f"{_ANYWHERE} FILTER(isIRI(?x)) BIND({prefix} AS ?prefix)", "prefix", retry=False)
    except NoAnswer:
        progress.note(f"{endpoint.name} did not list its prefixes, so it is asked about every known IRI.")
        return None
    return [found for (found,) in rows] or None


class Probe:
    def __init__(self, endpoint: Endpoint, mentions: Mentions, batch: int, out: TextIO, progress: Progress) -> None:
        if batch < 1:
            raise UsageError(f"A batch of {batch} IRIs is empty. Give 1 or more.")
        self._endpoint, self._mentions, self._batch, self._out, self._progress = (
            endpoint,
            mentions,
            batch,
            out,
            progress,
        )
        self._found: set[str] = set()
        self._reached: set[str] = set()

    def run(self, known: Iterable[str]) -> None:
        """Probe the known IRIs, and then whatever the endpoint's links lead to from them."""
        unaskable = 0
        with self._progress.stage(f"Probing {self._endpoint.name}"):
            iris = iter(known)
            while batch := list(islice(iris, self._batch)):
                valid = list(filter(is_iri, batch))
                unaskable += len(batch) - len(valid)
                self._record(self._present(valid, _ANYWHERE))
            while waiting := sorted(self._reached - self._found):
                self._reached.clear()
                valid = list(filter(is_iri, waiting))
                unaskable += len(waiting) - len(valid)
                self._found.update(waiting)
                for start in range(0, len(valid), self._batch):
                    self._record(valid[start : start + self._batch])
        if unaskable:
            self._progress.warn(
                f"{unaskable:,} IRIs are not valid, so SPARQL cannot ask {self._endpoint.name} about them."
            )
        self._progress.note(f"Asked {self._endpoint.name} {self._endpoint.queries:,} queries.")

    def _present(self, iris: Sequence[str], pattern: str) -> list[str]:
        """An answer may be cut short without a word, so the rest is asked about until the endpoint denies it."""
        left = set(iris)
        while left and self._endpoint.ask(f"{_values(left)} {pattern}"):
            query = f"SELECT ?x {{ {_values(left)} FILTER EXISTS {{ {pattern} }} }}"
            if not (found := left & {iri for (iri,) in self._endpoint.select(query, "x")}):
                raise NoAnswer(f"{self._endpoint.name} has some IRIs, and does not say which. Load its dump instead.")
            left -= found
        return [iri for iri in iris if iri not in left]

    def _record(self, present: Sequence[str]) -> None:
        if not present:
            return
        self._found.update(present)
        for iri in self._present(present, _AS_SUBJECT) if self._mentions.subjects_only else present:
            self._out.write(f'<{iri}> <urn:kglattice:probed> "" .\n')
        sides = " UNION ".join(
            f"{{ {_values(present, end)} VALUES ?p {{ {' '.join(self._mentions.links)} }} ?a ?p ?b }}" for end in "ab"
        )
        for link in self._endpoint.select_all(f"{sides} FILTER(isIRI(?a) && isIRI(?b))", "a", "p", "b"):
            self._out.write(" ".join(iri_term(escaped(iri)) for iri in link) + " .\n")
            self._reached.update({link[0], link[2]} - self._found)


def _values(iris: Iterable[str], name: str = "x") -> str:
    return f"VALUES ?{name} {{ {' '.join(f'<{iri}>' for iri in sorted(iris))} }}"
