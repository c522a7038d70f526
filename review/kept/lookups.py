"""Searches the kept statements of two versions that may not fit in memory."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import pyarrow as pa

from ...base.wording.short_names import UNTYPED
from ...loader.kept.files import NAMED, NO_ROWS, TERMS, Kept
from ...loader.kept.reading import column_of, named_graphs
from ...loader.kept.sql import all_subjects, define_term_macros
from ...loader.rdf.terms import iri_term
from ...loader.statements import STRING_DATATYPE, Graph, add_statement
from ...loader.storage import duckdb_sql
from ..evidence.surroundings import NamedGraphs

_MEMBERS = """
    CREATE TABLE typed AS
    SELECT DISTINCT subject, object AS class FROM old
    WHERE predicate IN ({class_properties}) AND starts_with(object, '<') AND NOT starts_with(object, '<<')"""

_UNTYPED = "INSERT INTO typed SELECT DISTINCT subject, $untyped FROM old ANTI JOIN typed USING (subject)"

_PEERS = """
    WITH chosen AS (
        SELECT class, unnest(min_by(subject, md5(subject), {most})) AS subject
        FROM typed SEMI JOIN wanted ON class = term GROUP BY class
    )
    SELECT class, subject, predicate, object FROM old JOIN chosen USING (subject)"""

# A kept literal may have its language tag in capitals.
_HAVING = """
    SELECT subject, predicate, object FROM new
    SEMI JOIN wanted ON term = CASE
        WHEN suffix(object, '>') OR suffix(object, '"') OR object GLOB '*"@[a-z][a-z]' THEN object
        ELSE regexp_extract(object, '^(.*")', 1) || lower(regexp_extract(object, '[^"]*$'))
    END
    ORDER BY ALL LIMIT {most}"""

_DESCRIBED = "SELECT subject, predicate, object FROM new SEMI JOIN wanted ON subject = term"
_PRESENT = "SELECT DISTINCT term FROM {subjects} SEMI JOIN wanted USING (term)"


@dataclass
class KeptLookups:
    """The twin of `statements.lookups.GraphLookups`. `Lookups` says what each method gives.

    `admit` leaves out what is not to be compared, and memory has `room` for so many statements.
    """

    old: Kept
    new: Kept
    class_properties: Sequence[str]
    admit: Callable[[Graph], Graph]
    room: int
    memory: int
    scratch: Path
    was_cut_short: bool = False

    def members(self, classes: Collection[str], most: int) -> dict[str, Graph]:
        names = {name if name == UNTYPED else iri_term(name): name for name in classes}
        graphs: dict[str, Graph] = {name: {} for name in classes}
        with self._searching(names) as connection:
            listed = ", ".join(duckdb_sql.string_literal(iri_term(iri)) for iri in self.class_properties)
            connection.execute(_MEMBERS.format(class_properties=listed))
            if UNTYPED in classes:
                connection.execute(_UNTYPED, {"untyped": UNTYPED})
            for class_term, *statement in connection.execute(_PEERS.format(most=most)).fetchall():
                add_statement(graphs[names[class_term]], *statement)
        return {name: self.admit(graph) for name, graph in graphs.items()}

    def having(self, values: Collection[str]) -> Graph:
        spellings = {*values, *(value + STRING_DATATYPE for value in values if value.endswith('"'))}
        statements = self._statements(_HAVING.format(most=self.room + 1), spellings)
        self.was_cut_short |= len(statements) > self.room
        return self._graph_of(statements)

    def described(self, subjects: Collection[str]) -> Graph:
        return self._graph_of(self._statements(_DESCRIBED, map(iri_term, subjects)))

    def absent(self, iris: Collection[str]) -> set[str]:
        with self._searching(f"<{iri}>" for iri in iris) as connection:
            define_term_macros(connection)
            present = connection.execute(_PRESENT.format(subjects=all_subjects(self.new))).fetchall()
        return set(iris).difference(term[1:-1] for (term,) in present)

    def named_graphs(self) -> NamedGraphs:
        """Those of the smaller sample. A graph has no count at all unless the old version has a named one."""
        bits = max(side.statements.summary().bits for side in (self.old, self.new))
        old = named_graphs(self.old.statements, bits)
        return NamedGraphs(old, named_graphs(self.new.statements, bits) if any(old) else Counter())

    def _statements(self, query: str, wanted: Iterable[str]) -> list[tuple[str, str, str]]:
        with self._searching(wanted) as connection:
            return connection.execute(query).fetchall()

    def _graph_of(self, statements: Iterable[tuple[str, str, str]]) -> Graph:
        graph: Graph = {}
        for statement in statements:
            add_statement(graph, *statement)
        return self.admit(graph)

    @cached_property
    def _files(self) -> dict[str, str]:
        sides = {"old": self.old, "new": self.new}
        return {name: duckdb_sql.parquet(side.statements.files(NAMED, TERMS), NO_ROWS) for name, side in sides.items()}

    @contextmanager
    def _searching(self, terms: Iterable[str]) -> Iterator[duckdb_sql.Connection]:
        """A database with the views `old` and `new`, and with these terms in the table `wanted`."""
        with duckdb_sql.connect(self.memory, self.scratch) as connection:
            for name, files in self._files.items():
                connection.execute(f"CREATE VIEW {name} AS FROM {files}")
            connection.register("given", pa.table({"term": column_of(terms)}))
            connection.execute("CREATE TABLE wanted AS FROM given")  # whose size the planner then knows
            yield connection
