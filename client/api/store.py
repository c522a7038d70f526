"""The Python API over one stored graph. The command line calls the methods of the same names."""

import datetime
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

from ...algebra import CharSet, Diff, Forecast, Lattice, Score, UsageError
from ...algebra.order.concepts import ConceptLattice, Neighbourhood
from ...cypher.database.connection import Address
from ...cypher.database.schema import store_id
from ...cypher.home import Home
from ...cypher.queries import library
from ...cypher.versions.records import SavedForecast, Version
from ..graph.consistency import consistent_reads
from ..graph.stored_graph import StoredGraph
from ..inputs.options import Options, PathLike, disk_errors
from ..inputs.prefixes import Naming
from ..overlap.storage import OverlapStorage
from ..progress import progress_for
from ..results.rows import Rows
from ..results.versions import Changes, Count, ForecastComparison, Loaded, Problem, Star, Subject
from ..versions import forecasts as predicting
from ..versions import questions
from ..versions.catalog import Catalog
from ..versions.forecasts import DEFAULT_WINDOW
from ..versions.subjects import Subjects

if TYPE_CHECKING:
    from py2neo import Graph, Subgraph

    from .overlap import Overlap

Day = datetime.date | str

# A traversal over more sets than this is no longer interactive.
BROAD_SETS = 20_000

consistent = consistent_reads(lambda self: self._graph, lambda graph: graph.reader.versions())


def connect(
    graph: str = "default",
    *,
    home: PathLike | None = None,
    uri: str | None = None,
    username: str | None = None,
    password: str | None = None,
    database: str | None = None,
    prefixes: Mapping[str, str] | None = None,
    labels: PathLike | None = None,
    progress: bool = False,
) -> "Store":
    """Open a graph. Arguments that are left out come from KGLATTICE_HOME and the NEO4J_* variables.

    With no URI, the local server is used, and started on first need. `progress` shows bars on standard error;
    without it, notes and warnings go to the logger "kglattice". `prefixes`, and the RDF file `labels`, help to name
    properties; a load remembers them.
    """
    address = Address.given(uri, username, password, database)
    return Store(StoredGraph(graph, Home(home), address, progress_for(progress), Naming(prefixes, labels)))


class Store:
    """One named graph. Wherever a version may be None, that means the latest."""

    def __init__(self, graph: StoredGraph) -> None:
        self._graph, self._catalog = graph, Catalog(graph)

    def __enter__(self) -> "Store":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<Store of the graph {self.graph!r}>"

    @property
    def graph(self) -> str:
        return self._graph.name

    @property
    def overlap(self) -> "Overlap":
        """The graph's datasets, and what they have in common. They are apart from its versions."""
        from .overlap import Overlap

        return Overlap(self._graph)

    def close(self) -> None:
        """Close the connection. The local server stays up."""
        self._graph.disconnect()

    def load(
        self,
        *sources: PathLike,
        version: str | None = None,
        before: str | None = None,
        after: str | None = None,
        replace: bool = False,
        date: Day | None = None,
        **options: Unpack[Options],
    ) -> list[Loaded]:
        """Load each source as a version named after it, or all of them as the one `version`."""
        from ..versions import loading, storing

        placement = storing.Placement(before, after, replace, None if date is None else str(_day(date)))
        with disk_errors(self._graph.home):
            return loading.load(self._graph, sources, version, placement, options)

    def remove(self, version: str) -> None:
        """Take a version out, and leave what a load without it would have left."""
        from ..versions import loading

        with disk_errors(self._graph.home):
            loading.remove(self._graph, version)

    def check(self, *, repair: bool = False) -> list[Problem]:
        """What is wrong with the stored graph, after mending its diagram if asked to."""
        from ..overlap.checking import check_overlap, has_overlap
        from ..versions.checking import check_versions, has_versions

        graph = self._graph
        storage = OverlapStorage(graph)
        with disk_errors(graph.home):
            if store_id(graph.database) is None:
                raise graph.no_versions()
            with graph.writing() as writer:
                with_versions = has_versions(graph, writer)
                with_overlap = has_overlap(storage)
                if not (with_versions or with_overlap):
                    raise graph.no_versions()
                problems = check_versions(graph, writer, repair=repair) if with_versions else []
                if with_overlap:
                    problems += check_overlap(storage, writer, repair=repair)
                return problems

    def versions(self) -> Rows[Version]:
        """Oldest first."""
        return Rows(self._graph.reader.versions())

    @consistent
    def sets(self, version: str | None = None, *, limit: int | None = None) -> Rows[CharSet]:
        """A version's characteristic sets, largest first."""
        rows = self._graph.reader.run("sets", version=self._catalog.find(version).name, limit=limit or 0)
        return Rows(CharSet(row["id"], tuple(sorted(row["properties"])), row["subjects"]) for row in rows)

    @consistent
    def lattice(self, version: str | None = None) -> Lattice:
        return self._catalog.lattice(self._catalog.find(version))

    @consistent
    def count(self, *properties: str, version: str | None = None, forecast: str | None = None) -> Count:
        """The subjects with exactly, and with at least, these properties, in a version or in a saved forecast."""
        if forecast is not None:
            if version is not None:
                raise UsageError("A count is of a version or of a forecast. Give only one.")
            name, wanted = predicting.find(self._graph, forecast).name, self._catalog.resolve(properties)
            return Count(**self._graph.reader.run("saved_forecast_count", forecast=name, properties=wanted)[0])
        found, reader, iris = self._catalog.find(version), self._graph.reader, self._catalog.resolve(properties)
        if not iris:
            return Count(0, found.subjects)
        if reader.breadth(iris) > BROAD_SETS:
            if len(iris) == 1:
                return Count(**reader.run("count_property", version=found.name, property=iris[0])[0])
            if (lattice := self._catalog.lattice_at_home(found)) is not None:
                return Count(*lattice.family.exact_and_at_least(lattice.counts, set(iris)))
        return Count(**reader.run("count", version=found.name, properties=iris)[0])

    @consistent
    def diff(self, old: str | None = None, new: str | None = None) -> Diff:
        """`new - old`, for any two versions. `old` defaults to the version before `new`."""
        return self._catalog.diff(old, new)

    @consistent
    def changes(
        self, old: str | None = None, new: str | None = None, *, limit: int | None = None, every_property: bool = False
    ) -> Changes:
        """A summary of `diff`, with its largest moves and property changes. It is quick on a graph of any size."""
        return self._catalog.changes(old, new, limit, every_property=every_property)

    @consistent
    def forecast(
        self, *, model: str = "auto", window: int = DEFAULT_WINDOW, steps: int = 1, until: Day | None = None
    ) -> Forecast:
        """Predict the version `steps` after the latest, from the last `window` versions or as many as there are."""
        return predicting.forecast(self._catalog, model, window, steps, _day(until))

    @consistent
    def backtest(
        self, *, window: int | None = None, models: Sequence[str] | None = None, last: int | None = None
    ) -> Rows[Score]:
        """The models' errors on this graph's history, or on its `last` versions. The window is 6 if that fits."""
        return predicting.backtest(self._catalog, window, models, last)

    @consistent
    def record(self, model: str = "auto", *, window: int = DEFAULT_WINDOW) -> Score | None:
        """How one model has done on the last twelve versions, or None if there are under three to go by."""
        return predicting.record(self._catalog, model, window)

    def save_forecast(self, name: str, forecast: Forecast, *, replace: bool = False) -> SavedForecast:
        """Keep one of this graph's forecasts in Neo4j, apart from the real versions."""
        with disk_errors(self._graph.home):
            return predicting.save(self._graph, name, forecast, replace)

    def remove_forecast(self, name: str) -> None:
        with disk_errors(self._graph.home):
            predicting.remove(self._graph, name)

    def saved_forecasts(self) -> Rows[SavedForecast]:
        return Rows(self._graph.reader.forecasts())

    @consistent
    def compare_forecast(
        self, name: str, version: str | None = None, *, limit: int | None = None
    ) -> ForecastComparison:
        """A saved forecast against a real version, with its largest misses."""
        return predicting.compare(self._catalog, name, version, limit)

    @consistent
    def star(self, *properties: str, tolerance: float = 0.05, window: int = DEFAULT_WINDOW) -> Star:
        """The history and the forecast of a query for all these properties, and how long its answer keeps."""
        return questions.star(self._catalog, properties, tolerance, window)

    @consistent
    def subject(self, iri: str, *, window: int = DEFAULT_WINDOW) -> Subject:
        """One subject's sets, where it is likely to go next, and what it probably lacks."""
        return questions.subject(self._catalog, iri, window)

    @consistent
    def subjects(
        self, *properties: str, at_least: bool = False, set_id: str | None = None, version: str | None = None
    ) -> Subjects:
        """The subjects of the set with this id, or with exactly, or at least, these properties."""
        return questions.subjects_of_sets(self._catalog, properties, at_least, set_id, version)

    @consistent
    def moved_subjects(
        self, from_id: str | None, to_id: str | None, *, old: str | None = None, new: str | None = None
    ) -> Subjects:
        """The subjects behind a move between two sets, given by id. None stands for created, or deleted."""
        return questions.subjects_of_move(self._catalog, from_id, to_id, old, new)

    def concept(self, *properties: str, version: str | None = None) -> Neighbourhood:
        """The formal concept of these properties, and its neighbours."""
        return self.lattice(version).concept(*self._catalog.resolve(properties))

    def concepts(
        self, version: str | None = None, *, min_support: int = 1, max_concepts: int = 10_000
    ) -> ConceptLattice:
        return self.lattice(version).concepts(min_support=min_support, max_concepts=max_concepts)

    def query(self, cypher: str, parameters: Mapping[str, Any] | None = None) -> Rows[dict[str, Any]]:
        """Run read-only Cypher, or a library query by its name. $graph is set."""
        given = {"graph": self.graph, **(parameters or {})}
        if (named := library().get(cypher.strip().removesuffix(".cypher"))) is not None:
            if unknown := given.keys() - named.defaults.keys() - {"graph"}:
                raise UsageError(
                    f"{named.name} has no parameter {min(unknown)!r}. It takes: {', '.join(named.defaults)}."
                )
            if "properties" in given:
                given["properties"] = self._catalog.resolve(given["properties"])
            if "property" in given:
                (given["property"],) = self._catalog.resolve([given["property"]])
            cypher, given = named.text, named.defaults | given
        elif len(cypher.split()) < 2 and "(" not in cypher:
            raise UsageError(f"The library has no query {cypher!r}. Choose one of: {', '.join(library())}.")
        return Rows(self._graph.database.ask(cypher, given))

    @consistent
    def report(self, path: PathLike, *, old: str | None = None, new: str | None = None, limit: int = 30) -> None:
        """Write one HTML file about the graph, led by the change from `old` to `new`, that draws `limit` sets."""
        from ..sharing.report import write_report

        write_report(self._catalog, Path(path), old, new, limit)

    @consistent
    def export(
        self,
        path: PathLike | None = None,
        *,
        format: str | None = None,
        version: str | None = None,
        forecast: Forecast | str | None = None,
        table: str = "sets",
        limit: int | None = None,
        min_support: int = 1,
    ) -> str | None:
        """Write a version, a forecast or a saved forecast to `path`, or return it as text. See docs/sharing.md."""
        from ..sharing.export import ExportRequest, export

        return export(
            self._catalog,
            None if path is None else Path(path),
            ExportRequest(format, version, forecast, table, limit, min_support),
        )

    def py2neo(self) -> "Graph":
        """The same database for a script written for py2neo, which the extra of that name installs."""
        from .py2neo import open_graph

        return open_graph(self._graph.database.address)

    def subgraph(self, set_id: str | None = None, *, limit: int = 25) -> "Subgraph":
        """A set (by default the largest) and its neighbours, as a py2neo Subgraph."""
        from .py2neo import neighbourhood

        return neighbourhood(self.py2neo(), self.graph, set_id, limit)


def _day(given: Day | None) -> datetime.date | None:
    try:
        return None if given is None else datetime.date.fromisoformat(str(given)[:10])
    except ValueError:
        raise UsageError(f"{given!r} is not a date. Write it like 2024-06-30.") from None
