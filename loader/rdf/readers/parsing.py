"""What the readers of all syntaxes share: the document and its fragments, the interface, and pyoxigraph's errors."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from importlib import import_module
from typing import NamedTuple, Protocol, cast

from ....base.errors import InputError
from ...options import ReadOptions
from ...scan_statistics import ParseError, TaskStatistics
from ...sources.streams import CHUNK_BYTES, Stream
from ...syntaxes import Syntax
from ..diagnosis import Diagnosis, with_code_points
from ..relative import is_made_up

FRAGMENT_BYTES = 1 << 20
LARGEST_FRAGMENT_BYTES = 16 << 20  # where no cut is found in so much, the rest is read as a stream


class Fragment(NamedTuple):
    """A text that can be read by itself, and so in another process: a small document, or a piece of a large one."""

    name: str
    syntax: Syntax
    text: bytes
    place: str
    lines_before: int = 0  # to add to a line's number in `text`, for its number in the document
    by_line: bool = False  # each line is a JSON document
    fresh_labels: bool = False  # its blank nodes must get labels that no other document's have

    def chunks(self) -> Iterator[bytes]:
        """Its text, as `Rest` gives it."""
        yield self.text


class Rest(NamedTuple):
    """All that is left of a document, where that cannot be cut into fragments. The fields are as for `Fragment`."""

    name: str
    syntax: Syntax
    start: bytes
    stream: Stream
    place: str
    lines_before: int = 0
    by_line: bool = False
    fresh_labels: bool = False

    def chunks(self) -> Iterator[bytes]:
        """Its text, in pieces."""
        yield self.start
        yield from self.stream.chunks()


Text = Fragment | Rest


class Document(NamedTuple):
    """RDF in one syntax: a file, or a member of a zip or tar file."""

    name: str
    stream: Stream  # UTF-8, without a byte-order mark
    syntax: Syntax
    plain: bool  # the file holds just these bytes, so any range of it can be read directly
    prefixes: tuple[tuple[str, str], ...] = ()  # for a version in an archive, the prefixes that its sources declared
    place: str = ""  # its path among the documents of its version, or nothing if it is the only one

    @property
    def is_small(self) -> bool:
        """Whether its stream's head is all of it."""
        return len(self.stream.head) < CHUNK_BYTES

    def fragment(self, text: bytes, lines_before: int = 0, *, by_line: bool = False) -> Fragment:
        """A fragment of it."""
        return Fragment(self.name, self.syntax, text, self.place, lines_before, by_line)

    def rest(self, start: bytes = b"", lines_before: int = 0) -> Rest:
        """What is still to be read of it, after the bytes of `start`."""
        return Rest(self.name, self.syntax, start, self.stream, self.place, lines_before)


class Reader(Protocol):
    """The functions of a reader module."""

    def looks_like_rdf(self, head: bytes) -> bool:
        """Whether a file that starts like this, and that nobody asked for by name, is RDF and not merely alike."""

    def split(self, document: Document, options: ReadOptions) -> Iterator[Text]:
        """The document as texts that together state the same. A `Rest` can only be the last."""

    def read_lines(self, text: Text, options: ReadOptions, statistics: TaskStatistics, exact: bool) -> Iterator[bytes]:
        """The statements as chunks of N-Quads. Once all are read, `statistics` has the prefixes and any warnings.

        With `exact`, every term must be as the document has it. Otherwise a language tag may change its case, and any
        object will do unless the options need objects.
        """


def reader_of(syntax: Syntax) -> Reader:
    """The reader module that the table of syntaxes names for this syntax."""
    return cast(Reader, import_module(f".{syntax.reader}", __package__))


def note_prefixes(statistics: TaskStatistics, prefixes: Mapping[str, str]) -> None:
    """Record the prefixes that a document declares, except for those of relative IRIs."""
    statistics.prefixes |= {prefix: iri for prefix, iri in prefixes.items() if not is_made_up(iri)}


@contextmanager
def parser_errors(text: Text, diagnose: Callable[[int], Diagnosis | None]) -> Iterator[None]:
    """Turn pyoxigraph's failures into errors with a remedy. `diagnose` is given the number of the line in `text`."""
    try:
        yield
    except SyntaxError as error:
        line = error.lineno or int(text.by_line)
        where = f"{text.name}, line {text.lines_before + line}" if line else text.name
        diagnosis = diagnose(line)
        if diagnosis is not None:
            remedy = diagnosis.remedy[0].upper() + diagnosis.remedy[1:]
            raise ParseError(f"{where}: {diagnosis.cause}. {remedy}.") from None
        cause = with_code_points(re.sub(r"^Parser error .*?: ", "", error.msg).rstrip("."))
        if "UTF-8" in cause:
            other_remedy = "if it is in another encoding, pass --encoding"
        else:
            other_remedy = "if it is in another syntax, pass --format"
        raise ParseError(
            f"{where}: it is not valid {text.syntax.title} ({cause}). "
            f"Mend it, or fetch it again if it is cut short; {other_remedy}."
        ) from None
    except MemoryError:
        raise InputError(
            f"{text.name} has a term over the parser's limit of 16 MiB, or a string that is never closed. "
            "Convert it to N-Triples, or mend the string."
        ) from None
