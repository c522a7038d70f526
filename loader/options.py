"""How sources are read, what reads them, and the limits on what they may hold."""

import codecs
import os
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from ..base.errors import UsageError
from ..base.machine import parse_size
from ..base.wording.short_names import RDF_TYPE
from .set_kinds import SetKind
from .syntaxes import FORMATS, format_choices

MAX_LINE_BYTES = 128 << 20
MAX_PROPERTIES_OF_SUBJECT = 100_000
MAX_FIGURES_OF_SUBJECT = 250_000  # in a profile: its classes, times its properties with their datatypes and languages
MAX_PROPERTY_BYTES = 4000  # what fits a key of Neo4j's index, beside a graph's name
MAX_NESTING = 200  # of brackets, triple terms or XML elements
MAX_ENTITY_BYTES = 1 << 20  # of all the entities that an XML document declares, once expanded
MAX_WRAPPERS = 4  # layers of compression, zip and tar around a document

SCHEME = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:")  # how an absolute IRI starts
# For each value of --every, what the days of one period have in common.
PERIODS: dict[str, Callable[[date], object]] = {
    "week": lambda day: day.isocalendar()[:2],
    "month": lambda day: (day.year, day.month),
    "quarter": lambda day: (day.year, (day.month - 1) // 3),
}


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """What counts as a triple of a source. docs/input.md describes each option."""

    format: str | None = None
    encoding: str | None = None
    strict: bool = False
    skip_bad_lines: bool = False
    allow_empty: bool = False
    base: str | None = None
    rewrite: Mapping[str, str] = field(default_factory=dict)  # from an IRI prefix to the one that replaces it
    contexts: Mapping[str, Any] = field(default_factory=dict)  # for JSON-LD, by URL; "" serves for any, and for none
    shared_blank_nodes: bool = False
    kind: SetKind = field(default_factory=SetKind)
    kind_is_fixed: bool = False  # by a graph's first load
    profile: bool = False
    class_properties: tuple[str, ...] = (RDF_TYPE,)  # whose values are a subject's classes, in the profile
    # These have prefixed names, which the sources may declare. `Extractor` puts their IRIs into the fields above.
    class_name: str | None = None
    kind_names: Mapping[str, Sequence[str]] = field(default_factory=dict)  # by option of the kind
    prefixes: Mapping[str, str] = field(default_factory=dict)  # the user's, which go before those of the sources
    in_memory: bool = False  # documents are read whole, and without compiled code

    @property
    def needs_objects(self) -> bool:
        """Whether the result depends on the objects of statements, and not on their subjects and predicates alone."""
        return self.profile or self.kind.needs_objects

    def __post_init__(self) -> None:
        if self.format is not None:
            object.__setattr__(self, "format", re.sub(r"[-/.]", "", self.format.lower()))
            if self.format not in FORMATS:
                raise UsageError(f"There is no format {self.format!r}. Choose {format_choices()}.")
        if self.base is not None and not is_iri(self.base):
            raise UsageError(f"The base {self.base!r} is not an absolute IRI. Write it like https://example.org/.")
        for old, new in self.rewrite.items():
            if not (_is_iri_prefix(old) and _is_iri_prefix(new)):
                raise UsageError(
                    f"Cannot rewrite {old!r} to {new!r}. Give two IRI prefixes, like http://a/=https://a/."
                )
        if self.encoding is not None:
            try:
                codecs.lookup(self.encoding)
            except LookupError:
                raise UsageError(f"There is no encoding {self.encoding!r}. Try latin-1 or cp1252.") from None


@dataclass(frozen=True, kw_only=True)
class SourceOptions:
    """Where the sources are, if not in files. docs/sources.md describes each option."""

    git: str | os.PathLike[str] | None = None
    tags: str | None = None
    every: str | None = None
    skip_bad_commits: bool = False
    endpoint: str | None = None
    endpoint_graph: str | None = None

    def __post_init__(self) -> None:
        for name in ("git", "tags", "every", "endpoint", "endpoint_graph"):
            if getattr(self, name) == "":
                raise UsageError(f"--{name.replace('_', '-')} is empty. Give it a value, or leave it out.")
        if self.git is None and (self.has_history or self.skip_bad_commits):
            raise UsageError("--tags, --every and --skip-bad-commits are for a repository. Name one with --git.")
        if self.tags is not None and self.every is not None:
            raise UsageError("Commits are chosen either by --tags or by --every. Leave one out.")
        if self.every not in (None, *PERIODS):
            raise UsageError(f"There is no period {self.every!r}. Choose week, month or quarter.")
        if self.git is not None and self.endpoint is not None:
            raise UsageError("A command reads either --git or --endpoint. Leave one out.")
        if self.endpoint is None and self.endpoint_graph is not None:
            raise UsageError("--endpoint-graph chooses a graph of an endpoint. Name that with --endpoint.")

    @property
    def has_history(self) -> bool:
        """Whether several commits are chosen."""
        return self.tags is not None or self.every is not None


@dataclass(frozen=True, kw_only=True)
class EngineOptions:
    """Which engine reads the sources, and with what resources. None of it changes the result."""

    engine: str = "auto"
    master: str | None = None
    conf: Mapping[str, str] = field(default_factory=dict)  # Spark's settings
    spark: Any = None  # a SparkSession of the caller's
    work_dir: str | None = None
    memory: str = "2g"  # what one process may use for grouping
    range_bytes: int = 128 << 20  # a file of lines is split into tasks of this size, and a packed one into smaller
    block_bytes: int = 2 << 20  # what a scanner is given at a time
    check_java: Callable[[], object] = lambda: None  # raises if a JVM cannot be started

    def __post_init__(self) -> None:
        if self.engine not in ("auto", "spark", "local"):
            raise UsageError(f"There is no engine {self.engine!r}. Choose auto, spark or local.")
        if self.engine == "local" and self.asks_for_spark:
            raise UsageError("The local engine takes no Spark master, settings or session. Leave out one or the other.")
        parse_size(self.memory)  # raises if it is not a size

    @property
    def asks_for_spark(self) -> bool:
        """Whether Spark was chosen, by name or through an option that only Spark has."""
        return self.engine == "spark" or bool(self.master or self.conf or self.work_dir) or self.spark is not None


def _is_iri_prefix(text: str) -> bool:
    """Whether the text starts with a scheme, and has no character that a stored IRI would escape."""
    return bool(SCHEME.match(text)) and not re.search(r"[\x00-\x1f<>\\]", text)


def is_iri(text: str) -> bool:
    """Whether the text is a valid, absolute IRI."""
    from pyoxigraph import NamedNode  # not at the top, so that commands that read no RDF need not load it

    try:
        NamedNode(text)
    except ValueError:
        return False
    return True
