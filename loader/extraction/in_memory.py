"""Reads small input into memory, with no engine and no compiled code.

It takes only input that has no bad line. The engines read the rest, and say what is wrong with it.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from sys import intern
from typing import NamedTuple

from ..options import SCHEME, ReadOptions
from ..rdf.ntriples import NotAStatement, check_grammar
from ..rdf.parsers import lines_of, texts_of
from ..rdf.readers.parsing import Document
from ..rdf.terms import iri_term, rewritten, statement
from ..scan.documents import Opener
from ..scan_statistics import TaskStatistics
from ..sources.paths import File, is_hadoop_path
from ..sources.streams import Stream
from ..statements import STRING_DATATYPE, Graph, add_statement, graph_name
from ..syntaxes import FORMATS, LINES, extension

# Statements take some three times the bytes of their lines, and what is made of them as much again.
MEMORY_PER_BYTE = 8
_MUCH_XML_BYTES = 8 << 20  # from here on, the compiled way to read RDF/XML is worth its start

# A plain line has terms that are already spelled as they are kept. The last group takes any other line.
_NOT_UTF8 = r"\ud800-\udfff"
_IRI = rf'{SCHEME.pattern}[^\x00-\x20<>"{{}}|^`\\{_NOT_UTF8}]*+'
_LABEL = r"[A-Za-z0-9_][A-Za-z0-9_-]*+"
_TEXT = rf'"(?:[^"\\\x00-\x1f\x7f{_NOT_UTF8}]++|\\[nrt"\\])*+"'
_LITERAL = rf"{_TEXT}(?:@[a-z0-9-]++|(?!{re.escape(STRING_DATATYPE)})\^\^<{_IRI}>)?"
_LINE = re.compile(
    rf"(?:<({_IRI})>|_:({_LABEL})) <({_IRI})> (?:(<{_IRI}>|{_LITERAL})|_:({_LABEL}))(?: <({_IRI})>)? \.\n|(.*)\n"
)


class Read(NamedTuple):
    """One version's statements, and what was learnt in reading each of its files."""

    graph: Graph
    statistics: list[TaskStatistics]
    named_graphs: Counter[str]  # the number of statements in each, by `graph_name`


class _ForTheEngines(Exception):
    """The input is too large, or has a line that cannot be read as it stands."""


def read_in_memory(versions: Sequence[Sequence[File]], options: ReadOptions, memory: int) -> list[Read] | None:
    """The statements of each version, which is some files. None if the engines must read them."""
    files = [file for version in versions for file in version]
    room = memory // MEMORY_PER_BYTE
    if sum(file.size for file in files) > room or any(is_hadoop_path(file.path) for file in files):
        return None
    reader = _Reader(replace(options, in_memory=True), room)
    try:
        return [reader.read(version) for version in versions]
    except (_ForTheEngines, NotAStatement):
        return None


class _Reader:
    def __init__(self, options: ReadOptions, room: int) -> None:
        self._options = options
        self._room = room  # for lines, in bytes
        self._documents = 0
        self._xml_bytes = 0
        self._named_graphs: Counter[str] = Counter()  # of the version that is being read
        self._rewrites = {iri_term(old)[:-1]: iri_term(new)[:-1] for old, new in options.rewrite.items()}

    def read(self, files: Sequence[File]) -> Read:
        graph: Graph = {}
        all_statistics = []
        self._named_graphs = Counter()
        for number, file in enumerate(files):
            statistics = TaskStatistics((number, 0))
            opener = Opener(self._options)
            with opener.open(file) as documents:
                for document in documents:
                    self._add_document(document, graph, statistics)
            statistics.passed_over = opener.passed_over
            all_statistics.append(statistics)
        self._named_graphs[""] = sum(each.statements for each in all_statistics) - self._named_graphs.total()
        return Read(graph, all_statistics, +self._named_graphs)

    def _add_document(self, document: Document, graph: Graph, statistics: TaskStatistics) -> None:
        statistics.documents += 1
        statistics.prefixes.update(document.prefixes)
        self._documents += 1
        scope = "_:" if self._options.shared_blank_nodes else f"_:{self._documents}."
        source = b"".join(self._within_room(document.stream.chunks()))
        if document.syntax != LINES:
            whole = document._replace(stream=Stream.peeking(Stream.of_chunks(iter([source]))))
            options = self._options
            if document.syntax == FORMATS["rdfxml"]:
                self._xml_bytes += len(source)
                options = replace(options, in_memory=self._xml_bytes < _MUCH_XML_BYTES)
            texts = texts_of(whole, options, statistics)
            chunks = (chunk for text in texts for chunk in lines_of(text, options, statistics, exact=False))
            source = b"".join(self._within_room(chunks))
        elif self._options.strict:
            has_graphs = (self._options.format or extension(document.name)) not in ("nt", "ntriples")
            for line in source.splitlines():
                check_grammar(line, quads=has_graphs)
        if statistics.skipped:
            raise _ForTheEngines
        self._room -= len(source)
        statistics.statements += self._add_lines(source, scope, graph)

    def _within_room(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        size = 0
        for chunk in chunks:
            size += len(chunk)
            if size > self._room:
                raise _ForTheEngines
            yield chunk

    def _add_lines(self, lines: bytes, scope: str, graph: Graph) -> int:
        """Add the statements of some N-Quads, and return their number."""
        text = lines.decode(errors="surrogateescape").replace("\r", "\n") + "\n"
        statements = 0
        for line in _LINE.finditer(text):
            iri, label, predicate, value, value_label, named_graph, other_line = line.groups()
            if other_line is None and not self._rewrites:
                description = graph.setdefault(iri or scope + label, {})
                description.setdefault(intern(predicate), set()).add(value or scope + value_label)
                statements += 1
                if named_graph:
                    self._named_graphs[named_graph] += 1
            elif other_line != "":
                statements += self._add_line(line[0].removesuffix("\n"), scope, graph)
        return statements

    def _add_line(self, line: str, scope: str, graph: Graph) -> bool:
        """Add a line that may not be plain, and return whether it is a statement."""
        terms = statement(line.encode(errors="surrogateescape"), self._options.base, scope)
        if terms is None:
            return False
        if any(term.startswith("<") and "\\uDC" in term for term in terms):  # an IRI that is not UTF-8
            raise _ForTheEngines
        add_statement(graph, *(rewritten(term, self._rewrites) for term in terms[:3]))
        if named_graph := graph_name(rewritten(terms[3], self._rewrites)):
            self._named_graphs[named_graph] += 1
        return True
