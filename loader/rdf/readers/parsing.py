"""What the readers of all syntaxes share: the document, the interface, and the call to pyoxigraph's parser."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import NamedTuple, Protocol, cast

from pyoxigraph import Quad, RdfFormat, parse

from ....algebra.base.errors import InputError
from ...findings import ParseError, TaskFindings
from ...options import ReadOptions
from ...sources.streams import Stream
from ...syntaxes import Syntax


class Document(NamedTuple):
    """RDF in one syntax: a file, or a member of a zip or tar file."""

    name: str
    stream: Stream  # UTF-8, without a byte-order mark
    syntax: Syntax
    plain: bool  # the file holds just these bytes, so any range of it can be read directly
    prefixes: tuple[tuple[str, str], ...] = ()  # for a version in an archive, the prefixes that its sources declared


class Reader(Protocol):
    """The functions of a reader module."""

    def looks_like_rdf(self, head: bytes) -> bool:
        """Whether a file that starts like this, and that nobody asked for by name, is RDF and not merely alike."""

    def read_quads(
        self, document: Document, options: ReadOptions, findings: TaskFindings, *, exact_terms: bool
    ) -> Iterator[Quad]:
        """The document's statements. Once all are read, `findings` has its prefixes and any warnings.

        With `exact_terms` the caller keeps literals, so their text must be just what the document says.
        """


def reader_of(syntax: Syntax) -> Reader:
    """The reader module that the table of syntaxes names for this syntax."""
    return cast(Reader, import_module(f".{syntax.reader}", __package__))


def parse_chunks(
    chunks: Iterator[bytes], rdf_format: RdfFormat, base: str | None, findings: TaskFindings, *, lenient: bool
) -> Iterator[Quad]:
    """Parse with pyoxigraph, and note the prefixes that were declared."""
    parser = parse(Stream.of_chunks(chunks), rdf_format, base_iri=base, lenient=lenient)  # type: ignore[arg-type]
    yield from parser
    findings.prefixes |= parser.prefixes


@contextmanager
def parser_errors(document: Document, current_line: Callable[[], int] = lambda: 0) -> Iterator[None]:
    """Turn the parser's failures into errors with a remedy. `current_line` serves where the parser names no line."""
    try:
        yield
    except SyntaxError as error:
        line = error.lineno or current_line()
        where = f"{document.name}, line {line}" if line else document.name
        cause = re.sub(r"^Parser error .*?: ", "", error.msg).rstrip(".")
        if "UTF-8" in cause:
            other_remedy = "if it is in another encoding, pass --encoding"
        else:
            other_remedy = "if it is in another syntax, pass --format"
        raise ParseError(
            f"{where}: it is not valid {document.syntax.title} ({cause}). "
            f"Mend it, or fetch it again if it is cut short; {other_remedy}."
        ) from None
    except MemoryError:
        raise InputError(
            f"{document.name} has a term over the parser's limit of 16 MiB, or a string that is never closed. "
            "Convert it to N-Triples, or mend the string."
        ) from None
