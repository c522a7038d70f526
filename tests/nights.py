"""Parts of two real graphs, and simulated nights in their lives."""

import lzma
import re
import tarfile
from collections import defaultdict
from datetime import date, timedelta
from functools import cache
from typing import NamedTuple

import pyoxigraph
from kglattice.base.wording.short_names import PREFIXES, RDF_TYPE
from support import shared

TYPE = f"<{RDF_TYPE}>"
NAMESPACES = PREFIXES | {
    "pg": "http://www.gutenberg.org/2009/pgterms/",
    "time": "http://www.w3.org/2006/time#",
    "eu": "http://publications.europa.eu/",
}
FIRST_NIGHT = date(2026, 1, 1)


def term(name):
    prefix, _, local = name.partition(":")
    return f"<{NAMESPACES[prefix]}{local}>"


def text_of(value):
    return value[1:].rpartition('"')[0]


def with_text(value, text):
    return f'"{text}"' + value.rpartition('"')[2]


class Graph(dict):
    """The values of each subject's properties, in N-Triples. `named` gives some subjects a space and a graph."""

    def __init__(self, subjects=(), named=None):
        super().__init__(subjects)
        self.named = named or {}

    def copy(self):
        return Graph({subject: dict(description) for subject, description in self.items()}, self.named)

    def having(self, name):
        return sorted(subject for subject in self if subject.startswith("<") and name in self[subject])

    def members(self, class_term):
        return [subject for subject in self.having(TYPE) if class_term in self[subject][TYPE]]

    def record(self, subject, parts):
        """A subject, its blank nodes, and the subjects that its property `parts` leads to."""
        found = {subject: self[subject]}
        for name, values in self[subject].items():
            for value in values:
                if value in self and (name == parts or value.startswith("_:")):
                    found |= self.record(value, parts)
        return found

    def withdraw(self, subjects, parts):
        """Take some records out, with the links to them, and return them."""
        gone = {name: each for subject in subjects for name, each in self.record(subject, parts).items()}
        for subject in gone:
            del self[subject]
        for description in self.values():
            for name, values in list(description.items()):
                if not gone.keys().isdisjoint(values):
                    description[name] = values - gone.keys()
                    if not description[name]:
                        del description[name]
        return gone

    def edit(self, name, change, subjects=None):
        """Pass each value of a property through a function, and return the subjects that it changed."""
        changed = set()
        for subject in self.having(name) if subjects is None else subjects:
            values = frozenset(map(change, sorted(self[subject][name])))
            if values != self[subject][name]:
                self[subject][name] = values
                changed.add(subject)
        return changed

    def save(self, path):
        lines = (
            f"{subject} {name} {value}{self.named.get(subject, '')} .\n"
            for subject, description in self.items()
            for name, values in description.items()
            for value in values
        )
        path.write_text("".join(lines), encoding="utf-8")
        return path


class Life(NamedTuple):
    """A real graph, the records that are yet to come, and which of its properties play which part."""

    graph: Graph
    waiting: list
    records: str
    parts: str | None
    counter: str | None
    stamp: str
    number: str
    date: str
    pair: tuple
    text: str
    long_text: str
    identifier: str
    link: str
    several: str
    structure: str


def _read(triples):
    graph = defaultdict(lambda: defaultdict(set))
    for triple in triples:
        graph[str(triple.subject)][str(triple.predicate)].add(str(triple.object))
    return Graph({s: {name: frozenset(values) for name, values in graph[s].items()} for s in sorted(graph)})


def _life(graph, later, **parts):
    terms = {
        part: name and (term(name) if isinstance(name, str) else tuple(map(term, name))) for part, name in parts.items()
    }
    waiting = [graph.record(subject, terms["parts"]) for subject in later]
    graph.withdraw(later, terms["parts"])
    return Life(graph, waiting, **terms)


@cache
def gutenberg():
    """Project Gutenberg's catalogue: 500 books with their authors, and two files of each. A fifth are yet to come."""
    triples = []
    with tarfile.open(shared("data", "gutenberg", "2025-09.tar.xz")) as archive:
        for _, member in zip(range(500), archive, strict=False):
            triples += pyoxigraph.parse(
                archive.extractfile(member), pyoxigraph.RdfFormat.RDF_XML, rename_blank_nodes=True
            )
    graph = _read(triples)
    books = graph.members(term("pg:ebook"))
    files = term("dcterms:hasFormat")
    graph.withdraw([file for book in books for file in sorted(graph[book].get(files, ()))[2:]], None)
    unused = (term("pg:bookshelf"), term("dcterms:type"), term("dcterms:subject"))
    graph.withdraw([node for book in books for name in unused for node in graph[book].get(name, ())], None)
    return _life(
        graph,
        books[::5],
        records="pg:ebook",
        parts="dcterms:hasFormat",
        counter="pg:downloads",
        stamp="dcterms:modified",
        number="dcterms:extent",
        date="dcterms:issued",
        pair=("pg:birthdate", "pg:deathdate"),
        text="dcterms:title",
        long_text="pg:marc520",
        identifier="pg:name",
        link="dcterms:creator",
        several="pg:alias",
        structure="dcterms:language",
    )


@cache
def queensland():
    """The Geological Survey of Queensland's concepts that have dates, ages or codes of the European Union."""
    with lzma.open(shared("data", "histories", "gsq", "2024-07-01.nt.xz")) as file:
        whole = _read(pyoxigraph.parse(file, pyoxigraph.RdfFormat.N_TRIPLES))
    telling = {term("dcterms:created"), term("sh:order"), term("eu:resource/authority/op-code")}
    concepts = [each for each in whole.members(term("skos:Concept")) if not telling.isdisjoint(whole[each])]
    concepts += [each for each in whole.members(term("skos:Concept")) if "/countries/" in each]
    graph = Graph({name: each for concept in concepts for name, each in whole.record(concept, None).items()})
    linked = {value for description in graph.values() for values in description.values() for value in values}
    return _life(
        graph,
        [concept for concept in sorted(concepts) if concept not in linked][::8],
        records="skos:Concept",
        parts=None,
        counter=None,
        stamp="dcterms:modified",
        number="sh:order",
        date="dcterms:created",
        pair=("skos:prefLabel", "skos:definition"),
        text="skos:prefLabel",
        long_text="skos:definition",
        identifier="eu:resource/authority/op-code",
        link="skos:broader",
        several="skos:altLabel",
        structure="time:hasBeginning",
    )


def ordinary_night(life, graph, night, rng, arrivals=3):
    """The graph a night later: with new records, a few withdrawals and corrections, and what changes by nature."""
    graph = graph.copy()
    graph.withdraw(rng.sample(graph.members(life.records), rng.randint(0, 3)), life.parts)
    corrected = rng.sample(graph.having(life.text), rng.randint(0, 3))
    graph.edit(life.text, lambda value: with_text(value, f"{text_of(value)} (checked {night})"), corrected)
    if life.counter:
        graph.edit(life.counter, lambda value: with_text(value, round(int(text_of(value)) * rng.uniform(0.85, 1.2))))
    today = str(FIRST_NIGHT + timedelta(night))
    handled = rng.sample(graph.having(life.stamp), rng.randint(5, 25))
    graph.edit(life.stamp, lambda value: re.sub(r"\d{4}-\d\d-\d\d", today, value), handled)
    for record in life.waiting[night * arrivals :][:arrivals]:
        graph |= {subject: dict(description) for subject, description in record.items()}
    return graph
