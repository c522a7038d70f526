"""SPARQL over the versions of an archive. One store in memory goes from version to version by their differences."""

from collections.abc import Iterator
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
from pyoxigraph import DefaultGraph, Quad, QueryBoolean, QuerySolutions, RdfFormat, Store, Triple, parse

from ...algebra.base.errors import UsageError
from ...algebra.base.property_names import PREFIXES
from .file import ArchiveFile
from .reader import in_version, lines, select

Answer = tuple[Any, ...]


class VersionStore:
    """Its default graph is all of a version's graphs merged, and the named ones are there too."""

    def __init__(self, archive: ArchiveFile, query: str, prefixes: dict[str, str]) -> None:
        self._archive, self._query, self._store = archive, query, Store()
        self._prefixes = PREFIXES | prefixes
        self._position: int | None = None
        self.columns = self._columns(self._run())  # a faulty query fails before anything is read

    def answers(self, position: int) -> list[Answer]:
        """Rows of terms as N-Triples spells them, or of one truth value."""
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
        return ["answer"] if isinstance(result, QueryBoolean) else ["subject", "predicate", "object"]

    def _go_to(self, new: int) -> None:
        old, self._position = self._position, new
        if old is None:
            for batch in select(self._archive, None, in_version(new)):
                self._store.extend(self._quads(batch))
            return
        # The store takes "01" and "1" for one integer, so a subject that changed is replaced whole.
        changed = [
            pc.unique(batch["subject"])
            for batch in select(self._archive, None, lambda one: (one >> old ^ one >> new) & 1)
        ]
        subjects = pa.concat_arrays(changed) if changed else None
        for position in (old, new) if changed else ():
            for batch in select(self._archive, None, in_version(position)):
                quads = self._quads(batch.filter(pc.is_in(batch["subject"], subjects)))
                if position == new:
                    self._store.extend(quads)
                else:
                    for quad in quads:
                        self._store.remove(quad)
        for graph in list(self._store.named_graphs()):
            if next(self._store.quads_for_pattern(None, None, None, graph), None) is None:
                self._store.remove_graph(graph)

    def _quads(self, batch: pa.RecordBatch) -> Iterator[Quad]:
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
    return None if term is None else f"<<( {term} )>>" if isinstance(term, Triple) else str(term)
