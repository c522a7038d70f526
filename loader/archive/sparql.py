"""SPARQL over the versions of an archive. One store in memory goes from version to version by their differences."""

from collections.abc import Iterator
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
from pyoxigraph import DefaultGraph, Quad, QueryBoolean, QuerySolutions, RdfFormat, Store, Triple, parse

from ...base.errors import UsageError
from ...base.wording.short_names import PREFIXES
from .file import ArchiveFile
from .reader import in_version, lines, select

Answer = tuple[Any, ...]


class VersionStore:
    """Answers one SPARQL query on any version of an archive. `columns` are the names of an answer's values.

    The store's default graph is all of a version's graphs merged, and the named ones are there too.
    """

    def __init__(self, archive: ArchiveFile, query: str, prefixes: dict[str, str]) -> None:
        self._archive = archive
        self._query = query
        self._store = Store()
        self._prefixes = PREFIXES | prefixes
        self._position: int | None = None  # of the version that the store holds
        self.columns = self._columns(self._run())  # a faulty query fails before anything is read

    def answers(self, position: int) -> list[Answer]:
        """The answers on the version at this position: rows of N-Triples terms, or one row of one truth value."""
        self._go_to(position)
        result = self._run()
        if isinstance(result, QueryBoolean):
            return [(bool(result),)]
        try:
            return [tuple(map(_spelled, row)) for row in result]
        except (OSError, RuntimeError) as error:
            raise UsageError(f"The SPARQL query failed: {error}. Change it.") from None

    def _run(self) -> Any:
        try:
            return self._store.query(self._query, prefixes=self._prefixes)
        except (SyntaxError, ValueError, OSError, RuntimeError) as error:
            cause = " ".join(str(error).split())[:200]
            raise UsageError(
                f"The SPARQL query cannot be run ({cause}). Give a SELECT, ASK, CONSTRUCT or DESCRIBE."
            ) from None

    @staticmethod
    def _columns(result: Any) -> list[str]:
        if isinstance(result, QuerySolutions):
            return [variable.value for variable in result.variables]
        if isinstance(result, QueryBoolean):
            return ["answer"]
        return ["subject", "predicate", "object"]

    def _go_to(self, new: int) -> None:
        """Make the store hold the version at this position."""
        old = self._position
        self._position = new
        if old is None:
            for batch in select(self._archive, None, in_version(new)):
                self._store.extend(self._quads(batch))
        else:
            self._replace_changed_subjects(old, new)
            self._drop_empty_graphs()

    def _replace_changed_subjects(self, old: int, new: int) -> None:
        """The store takes "01" and "1" for one integer, so a subject that changed is replaced whole."""
        in_old = in_version(old)
        in_new = in_version(new)
        differences = select(self._archive, None, lambda versions: in_old(versions) != in_new(versions))
        changed = [pc.unique(batch["subject"]) for batch in differences]
        if not changed:
            return
        subjects = pa.concat_arrays(changed)

        def quads_of_subjects(batch: pa.RecordBatch) -> Iterator[Quad]:
            return self._quads(batch.filter(pc.is_in(batch["subject"], subjects)))

        for batch in select(self._archive, None, in_old):
            for quad in quads_of_subjects(batch):
                self._store.remove(quad)
        for batch in select(self._archive, None, in_new):
            self._store.extend(quads_of_subjects(batch))

    def _drop_empty_graphs(self) -> None:
        for graph in list(self._store.named_graphs()):
            if next(self._store.quads_for_pattern(None, None, None, graph), None) is None:
                self._store.remove_graph(graph)

    def _quads(self, batch: pa.RecordBatch) -> Iterator[Quad]:
        """The statements of a batch, with a copy in the default graph of each that is in a named one."""
        try:
            for quad in parse(lines(batch), RdfFormat.N_QUADS, lenient=True):
                yield quad
                if not isinstance(quad.graph_name, DefaultGraph):
                    yield Quad(quad.subject, quad.predicate, quad.object)
        except (SyntaxError, MemoryError) as error:
            raise UsageError(
                f"{self._archive.name} has a term that SPARQL cannot hold ({getattr(error, 'msg', error)}). "
                "Ask with triple patterns instead."
            ) from None


def _spelled(term: object) -> str | None:
    """A term as N-Triples spells it, or None for an unbound variable."""
    if term is None:
        return None
    if isinstance(term, Triple):
        return f"<<( {term} )>>"
    return str(term)
