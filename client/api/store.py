"""The Python API over one stored graph. The command line calls the methods of the same names.

Loading, checking, sharing and the overlap are imported by the methods that use them. They bring in DuckDB, pyoxigraph,
plotly and Arrow's compute functions, for which a simple question should not wait.
"""

import dataclasses
import datetime
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, Unpack

from ...algebra import CharSet, Diff, Forecast, Lattice, Profile, Score, UsageError
from ...algebra.forecasting.classes import ClassForecast
from ...algebra.forecasting.models import PAPER_WINDOW
from ...algebra.forecasting.replays import WINDOW
from ...algebra.order.concepts import ConceptLattice, Neighbourhood
from ...algebra.profile.classes import UNTYPED
from ...base.arguments.checks import checked
from ...base.display.naming import named
from ...base.display.shown import Keyed
from ...base.home import Home
from ...base.results.rows import Rows
from ...base.versions import SavedForecast, Version
from ...cypher.database.connection import Address
from ...cypher.database.schema import store_id
from ...loader.naming import Naming
from ...review.changes import Changes, Release
from ..graph.named_reads import graph_namer, named_reads
from ..graph.stored_graph import StoredGraph
from ..inputs.options import Options, PathLike, Source, disk_errors
from ..inputs.profiling import Profiling
from ..overlap.storage import OverlapStorage
from ..progress import progress_for
from ..results.stats import Stats
from ..results.versions import Count, ForecastComparison, Loaded, Problem, Star, Subject
from ..versions import advice, changelog, questions
from ..versions.catalog import Catalog
from ..versions.checking import check_versions, has_versions
from ..versions.forecasts import classes, default, making, saved
from ..versions.storing import Placement
from ..versions.subjects import Subjects, subjects_of_move, subjects_of_sets
from .py2neo import neighbourhood, open_graph

if TYPE_CHECKING:
    from py2neo import Graph, Subgraph

    from ..sharing.shapes.document import Shapes
    from .overlap import Overlap

Day = datetime.date | str

# Runs a method again if the graph's versions changed while it read, and has its result shown with their prefixes.
consistent = named_reads(lambda self: self._graph)


@checked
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
    memory: str | None = None,
) -> "Store":
    """Open a stored graph, which need not exist yet. The connection is made on first use.

    Args:
        graph: The graph's name. One database holds any number of graphs.
        home: The folder for extents, scratch files and the local server's data. It defaults to KGLATTICE_HOME, or
            else to the user's data folder.
        uri: The address of a Neo4j server. It defaults to NEO4J_URI. With neither, the home's local server is used,
            and started on first need.
        username: The user on the server at `uri`. It defaults to NEO4J_USERNAME, or else to "neo4j".
        password: That user's password. It defaults to NEO4J_PASSWORD.
        database: The database on the server at `uri`. It defaults to NEO4J_DATABASE, or else to the server's choice.
        prefixes: Namespaces by prefix, for naming properties, beside the common ones and those that the sources
            declare. A load remembers them.
        labels: An RDF file with the labels of opaque properties, such as wdt:P569. A load remembers them.
        progress: Whether to show bars, notes and warnings on standard error. Otherwise notes and warnings go to the
            logger "kglattice".
        memory: What comparing and searching stored versions may hold before it spills to disk. It defaults to "2g".

    >>> with connect("films") as films:
    ...     films.count("schema:director")
    Count(exact=0, at_least=67)
    """
    address = Address.configured(uri, username, password, database)
    return Store(StoredGraph(graph, Home(home), address, progress_for(progress), Naming(prefixes, labels), memory))


@checked
class Store:
    """Loads the versions of one named graph, and answers questions on them. Get one from `connect`.

    A version is given by its name, and None means the latest. A property is given as an IRI, a prefixed name such as
    "rdfs:label", or a local name that only one property has. So is a class, and "untyped" stands for the subjects that
    have none. In the examples, `kg` holds examples/films.

    Args:
        graph: The graph's name, server and home, as `connect` puts them together.
    """

    def __init__(self, graph: StoredGraph) -> None:
        self._graph = graph
        self._catalog = Catalog(graph)

    def __enter__(self) -> "Store":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<Store of the graph {self.graph!r}>"

    @property
    def graph(self) -> str:
        """The graph's name."""
        return self._graph.name

    @property
    def overlap(self) -> "Overlap":
        """The graph's datasets, and what they have in common. They are separate from its versions."""
        from .overlap import Overlap

        return Overlap(self._graph)

    def close(self) -> None:
        """Close the connection. The local server stays up."""
        self._graph.disconnect()

    def load(
        self,
        *sources: Source,
        version: str | None = None,
        before: str | None = None,
        after: str | None = None,
        replace: bool = False,
        date: Day | None = None,
        profile: bool = True,
        class_property: str | None = None,
        importer_files: PathLike | None = None,
        **options: Unpack[Options],
    ) -> Rows[Loaded]:
        """Load each source as a version named after it, and store its diffs with its neighbours.

        Without `before` or `after`, a new version goes last, or among the others if their names differ only in their
        numbers and are in order.

        Args:
            sources: As for `extract`. An archive stands for all its versions, and with `git` each commit is one.
            version: Load all the sources as one version of this name. Of an archive, load only this version.
            before: Put the versions directly before this stored one.
            after: Put them directly after this stored one.
            replace: Whether to overwrite a stored version that has the same name and other content.
            date: The date of the one version, as a date or like "2024-06-30". It defaults to a date in its name.
            profile: Whether to record the profile of its classes too. Loading a version's source again adds one.
            class_property: The property whose values are a subject's classes. It defaults to that of the graph's
                latest profile, or else to rdf:type.
            importer_files: Store nothing, and write the files for `neo4j-admin database import` to this new folder.
                Once they are imported, the same load without this argument finishes the graph.
            options: How to read the sources, and with what engine. See `extract`.

        Returns:
            Each version, with a `status` that says what the load did with it.

        >>> with connect("footballer") as footballer:
        ...     loaded = footballer.load("examples/footballer/200*.ttl")
        >>> [(version.name, status) for version, status in loaded]
        [('2002', 'added'), ('2008', 'added')]
        """
        from ..versions import loading

        day = _parse_day(date)
        placement = Placement(before, after, replace, date=day.isoformat() if day else None)
        profiling = Profiling(profile, class_property)
        with disk_errors(self._graph.home):
            folder = None if importer_files is None else Path(importer_files)
            return Rows(loading.load(self._graph, sources, version, placement, profiling, options, folder))

    def remove(self, version: str) -> None:
        """Remove a version, and leave the graph as if it had never been loaded.

        Args:
            version: The version's name.
        """
        from ..versions import loading

        with disk_errors(self._graph.home):
            loading.remove(self._graph, version)

    def check(self, *, repair: bool = False) -> Rows[Problem]:
        """Verify the graph's versions and datasets, and return the problems found, each with its remedy.

        Args:
            repair: Whether first to mend the diagram and the element index, and clear up after an interrupted command.

        >>> kg.check()
        []
        """
        from ..overlap.checking import check_overlap, has_overlap

        graph = self._graph
        storage = OverlapStorage(graph)
        with disk_errors(graph.home):
            if store_id(graph.database) is None:
                raise graph.no_versions_error()
            with graph.writing() if repair else graph.holding_still() as writer:
                with_versions = has_versions(graph, writer)
                with_overlap = has_overlap(storage)
                if not (with_versions or with_overlap):
                    raise graph.no_versions_error()
                problems = check_versions(graph, writer, repair=repair) if with_versions else []
                if with_overlap:
                    problems += check_overlap(storage, writer, repair=repair)
                return Rows(problems)

    def versions(self) -> Rows[Version]:
        """List the versions, oldest first.

        >>> kg.versions()[0]
        Version(name='2024-01-01', subjects=62, properties=7, sets=7, skipped=0, date='2024-01-01')
        """
        return Rows(self._catalog.versions())

    @consistent
    def stats(self) -> Stats:
        """Describe the lattice of each version, and of all together, with the figures that papers give.

        Returns:
            The figures of the `versions` and of `all_versions`. Its `table()` has them as flat rows.

        >>> latest = kg.stats().versions[-1]
        >>> latest.triples, latest.sets, latest.edges, latest.height, latest.set_length.median
        (486, 11, 11, 4, 5.0)
        """
        from ..versions.stats import stats

        return stats(self._catalog)

    @consistent
    def sets(
        self, version: str | None = None, *, limit: int | None = None, of_class: str | None = None
    ) -> Rows[CharSet]:
        """List a version's characteristic sets, largest first, each with its `id`, `properties` and `subjects`.

        Args:
            version: The version. It defaults to the latest.
            limit: The most sets to return. None or 0 returns all.
            of_class: Count only the members of this class.

        >>> [(charset.id[:8], len(charset.properties), charset.subjects) for charset in kg.sets(limit=2)]
        [('c998c27f', 3, 33), ('492b6231', 6, 20)]
        >>> [charset.subjects for charset in kg.sets(of_class="schema:Organization")]
        [8]
        """
        return questions.sets(self._catalog, version, limit, of_class)

    @consistent
    def lattice(self, version: str | None = None) -> Lattice:
        """Read a version's sets and counts into memory. Subtracting one such lattice from another gives their diff.

        Args:
            version: The version. It defaults to the latest.

        >>> kg.lattice().subjects
        114
        >>> (kg.lattice("2024-05-01") - kg.lattice("2024-04-01")).created
        9
        """
        return self._catalog.lattice(self._catalog.find(version))

    @consistent
    def profile(self, version: str | None = None) -> Profile:
        """Read a version's profile: its classes, and the properties, values and languages that their members have.

        Args:
            version: The version. It defaults to the latest.

        >>> films = kg.profile()["schema:Movie"]
        >>> films.subjects, [used.subjects for used in films.properties]
        (106, [106, 106, 97, 67, 39, 38, 9])
        """
        return self._catalog.profile(self._catalog.find(version))

    @consistent
    def class_history(self, name: str | None) -> dict[str, int | None]:
        """Count a class's members in each version, oldest first. A version without a profile has None.

        Args:
            name: The class. None stands for the untyped, as it does in a profile.

        >>> kg.class_history("schema:Movie")
        {'2024-01-01': 54, ..., '2024-08-01': 106}
        """
        sizes = questions.class_history(self._catalog, UNTYPED if name is None else name)
        return Keyed(sizes, ("version", "members"))

    def count(
        self, *properties: str, version: str | None = None, forecast: str | None = None, of_class: str | None = None
    ) -> Count:
        """Count the subjects that have exactly these properties, and those that have at least them.

        Args:
            properties: The properties. A name that is no property of the graph, but a class, stands for `of_class`.
            version: The version to count in. It defaults to the latest.
            forecast: The name of a saved forecast to count in, instead of a version.
            of_class: Count only the members of this class. With no properties, `at_least` is their number. `exact`
                still goes by a member's whole set, which has the class property too.

        >>> kg.count("rdf:type", "schema:name", "schema:director", "schema:datePublished")
        Count(exact=20, at_least=59)
        >>> kg.count("schema:Movie").at_least, kg.count("schema:Movie", "schema:director").at_least
        (106, 67)
        """
        return questions.count(self._catalog, properties, version, forecast, of_class).counts

    @consistent
    def diff(self, old: str | None = None, new: str | None = None, *, of_class: str | None = None) -> Diff:
        """Read the whole diff `new - old` into memory, to compute with. The versions need not be consecutive.

        Args:
            old: The version to compare from. It defaults to the one before `new`.
            new: The version to compare to. It defaults to the latest.
            of_class: Take each version to hold only the members of this class. A subject that joins the class then
                counts as created, and one that leaves it as deleted.

        >>> diff = kg.diff("2024-04-01", "2024-05-01")
        >>> diff.stayed, diff.moved, diff.created, diff.deleted
        (16, 68, 9, 1)
        """
        return self._catalog.diff(old, new, of_class)

    @consistent
    def changes(
        self,
        old: str | None = None,
        new: str | None = None,
        *,
        limit: int | None = None,
        every_property: bool = False,
        of_class: str | None = None,
    ) -> Changes:
        """Summarise a diff: its verdict and findings, its totals, its largest moves, and the properties that changed.

        For consecutive versions, and without a class, this is quick on a graph of any size.

        Args:
            old: The version to compare from. It defaults to the one before `new`.
            new: The version to compare to. It defaults to the latest.
            limit: The most moves, and the most properties, to list. None or 0 lists all.
            every_property: Whether to list every property that changed, whatever the limit.
            of_class: Take each version to hold only the members of this class, as `diff` does. The findings are those
                on the whole versions that touch it.

        >>> changes = kg.changes("2024-04-01", "2024-05-01", limit=1)
        >>> changes.verdict, changes.findings[0].kind
        ('breaking', 'property_renamed')
        >>> [(move.subjects, move.adds, move.drops) for move in changes.moves]
        [(23, ('https://schema.org/datePublished',), ('http://example.org/year',))]
        >>> changes.properties
        [PropertyChange(property='https://schema.org/datePublished', before=0, after=76, gained=67, lost=0)]
        """
        return self._catalog.changes(old, new, limit, every_property=every_property, of_class=of_class)

    @consistent
    def changelog(
        self, *, of_class: str | None = None, property: str | None = None, last: int | None = None
    ) -> Rows[Release]:
        """List what each version changed in the one before it, newest first, and whether that was unusual.

        Args:
            of_class: Keep only the findings that touch this class or its members.
            property: Keep only the findings on this property.
            last: List only so many of the latest steps. It defaults to all.

        >>> [release.new for release in kg.changelog(property="ex:year") if release.verdict == "breaking"]
        ['2024-05-01']
        """
        return changelog.changelog(self._catalog, changelog.topic_of(self._catalog, of_class, property), last)

    @consistent
    def forecast(
        self,
        *,
        model: str = "auto",
        window: int | Literal["default"] | None = "default",
        steps: int = 1,
        until: Day | None = None,
    ) -> Forecast:
        """Predict the counts of a future version.

        Args:
            model: "auto", "unchanged", "linear" or "delta". docs/forecasting.md describes them.
            window: How many of the latest versions to go by, if the graph has so many. The default is 12 for "auto",
                which never takes more, and 6 for the others. None goes by all.
            steps: How many versions after the latest to predict.
            until: The date of the version to predict, as a date or like "2024-06-30". It needs the model "auto"
                and versions that have dates.

        Returns:
            A lattice of the predicted counts, whose `estimate` also gives a count's 80% range.

        >>> kg.forecast().subjects
        121
        """
        size = None if window == "default" else _size_of(window)
        return making.forecast(self._catalog, model, size, steps, _parse_day(until))

    @consistent
    def forecast_class(
        self, name: str | None, *, window: int = WINDOW, steps: int = 1, until: Day | None = None
    ) -> ClassForecast:
        """Predict a class's size, and the share of its members that have each property, with 80% ranges.

        Args:
            name: The class. None stands for the untyped, as it does in a profile.
            window: How many of the latest versions to go by, up to 12.
            steps: How many versions after the latest to predict.
            until: The date of the version to predict, as for `forecast`.

        >>> films = kg.forecast_class("schema:Movie")
        >>> films.now, films.members.subjects
        (106, 113)
        """
        return classes.forecast_named(
            self._catalog, UNTYPED if name is None else name, window, steps, _parse_day(until)
        )

    @consistent
    def backtest(
        self, *, window: int | Sequence[int] | None = None, models: Sequence[str] | None = None, last: int | None = None
    ) -> Rows[Score]:
        """Score the models on this graph's history, by predicting each version from those before it.

        Args:
            window: How many versions each prediction goes by, or several such numbers, which are all scored on the same
                versions. By default each model goes by as many as in `forecast`, from the seventh version on.
            models: The names of the models to score. It defaults to all.
            last: Predict only so many of the latest versions. It defaults to all that the longest window allows.

        >>> {score.model: round(score.transitive_mae, 1) for score in kg.backtest()}
        {'unchanged': 2.6, 'linear': 3.5, 'delta': 2.0, 'auto': 1.6}
        """
        return making.backtest(self._catalog, window, models, last)

    @consistent
    def record(self, model: str = "auto", *, window: int | None = None) -> Score | None:
        """Score one model on the last twelve versions, or on fewer if those have over a million sets in all.

        Args:
            model: The model's name, as for `forecast`.
            window: How many versions each prediction goes by, if the history is long enough. None is as in `backtest`.

        Returns:
            Its score, or None if the graph has under three versions or the window is under two.
        """
        return making.record(self._catalog, model, window)

    def store_default_forecast(self) -> None:
        """Put the default forecast into Neo4j, where the query `auto_forecast` reads it until the versions change.

        A load does this itself, unless one of the last 12 versions has over 50,000 sets.
        """
        with disk_errors(self._graph.home):
            default.store(self._graph)

    def save_forecast(self, name: str, forecast: Forecast, *, replace: bool = False) -> SavedForecast:
        """Store a forecast in Neo4j, apart from the real versions, and return its record.

        Args:
            name: The name to save it under.
            forecast: What this graph's method `forecast` returned.
            replace: Whether to overwrite another forecast of that name.
        """
        with disk_errors(self._graph.home):
            return saved.save(self._graph, name, forecast, replace)

    def remove_forecast(self, name: str) -> None:
        """Delete a saved forecast.

        Args:
            name: The name that it was saved under.
        """
        with disk_errors(self._graph.home):
            saved.remove(self._graph, name)

    def saved_forecasts(self) -> Rows[SavedForecast]:
        """List the forecasts that `save_forecast` has stored."""
        return Rows(self._graph.reader.forecasts())

    @consistent
    def compare_forecast(
        self, name: str, version: str | None = None, *, limit: int | None = None
    ) -> ForecastComparison:
        """Compare a saved forecast with a real version: its errors, and the sets that it missed by most.

        Args:
            name: The name that the forecast was saved under.
            version: The real version. It defaults to the latest.
            limit: The most misses to list. None or 0 lists all.
        """
        return saved.compare(self._catalog, name, version, limit)

    @consistent
    def star(
        self,
        *properties: str,
        tolerance: float = 0.05,
        window: int | None = WINDOW,
        of_class: str | None = None,
    ) -> Star:
        """Follow and predict the matches of a star query, and estimate how long a cached answer stays usable.

        Args:
            properties: The query matches the subjects that have all of these.
            tolerance: An answer is stale once the subjects that entered or left it add up to this share of its size.
            window: How many of the latest versions the prediction goes by, up to 12. None goes by that many.
            of_class: Match only the members of this class. Every version must have a profile.

        >>> kg.star("schema:director", "schema:genre").history["2024-08-01"]
        Turnover(matches=39, entered=5, left=0)
        """
        star = questions.star(self._catalog, properties, tolerance, _size_of(window), of_class)
        return dataclasses.replace(star, history=Keyed(star.history, ("version", "turnover")))

    @consistent
    def subject(self, iri: str, *, window: int | None = PAPER_WINDOW) -> Subject:
        """Describe one subject: its set in each version, its likely next sets, and the properties it probably lacks.

        Args:
            iri: The subject's IRI or prefixed name. A blank node cannot be followed across versions.
            window: How many of the latest versions the outlook goes by. None goes by all.

        >>> film = kg.subject("ex:film90")
        >>> film.sets["2024-01-01"], len(film.sets["2024-08-01"])
        ((), 3)
        >>> film.lacking[0].property
        'https://schema.org/director'
        """
        subject = advice.subject(self._catalog, iri, _size_of(window))
        return dataclasses.replace(subject, sets=Keyed(subject.sets, ("version", "properties")))

    @consistent
    def subjects(
        self,
        *properties: str,
        at_least: bool = False,
        set_id: str | None = None,
        version: str | None = None,
        of_class: str | None = None,
        without: Sequence[str] = (),
    ) -> Subjects:
        """List the subjects of a set. With neither properties nor an id, list all the version's subjects.

        Args:
            properties: The set's properties. A name that is no property but a class stands for `of_class`.
            at_least: Whether to include the subjects that have further properties.
            set_id: Instead of the properties, the set's id, or enough of its start to tell it from the others.
            version: The version. It defaults to the latest.
            of_class: List only the members of this class, or for "untyped" the subjects that have none.
            without: List only the subjects that have none of these properties.

        Returns:
            An iterable of sorted IRIs, with the methods `page` and `save`.

        >>> kg.subjects("schema:url", at_least=True).page(2)
        ['http://example.org/studio0', 'http://example.org/studio1']
        """
        return subjects_of_sets(self._catalog, properties, at_least, set_id, version, of_class, without)

    @consistent
    def moved_subjects(
        self,
        from_id: str | None,
        to_id: str | None,
        *,
        old: str | None = None,
        new: str | None = None,
        of_class: str | None = None,
    ) -> Subjects:
        """List the subjects that moved from one set to another. Blank nodes are left out.

        Args:
            from_id: The id of their set in `old`, or its start. None gives the subjects that were created.
            to_id: The id of their set in `new`, or its start. None gives the subjects that were deleted.
            old: The version to compare from. It defaults to the one before `new`.
            new: The version to compare to. It defaults to the latest.
            of_class: Take each version to hold only the members of this class, as `diff` does.

        Returns:
            An iterable of sorted IRIs, with the methods `page` and `save`.

        >>> len(list(kg.moved_subjects("866df390", "c998c27f", new="2024-05-01")))
        23
        """
        return subjects_of_move(self._catalog, from_id, to_id, old, new, of_class)

    def concept(self, *properties: str, version: str | None = None) -> Neighbourhood:
        """Find the formal concept of these properties: all the properties that their subjects have in common.

        Args:
            properties: The properties to take the closure of.
            version: The version. It defaults to the latest.

        Returns:
            The `concept`, and the concepts directly `broader` and `narrower` than it.

        >>> concept = kg.concept("schema:genre").concept
        >>> concept.subjects, "https://schema.org/director" in concept.intent
        (39, True)
        """
        return self.lattice(version).concept(*self._catalog.resolve(properties))

    def concepts(
        self, version: str | None = None, *, min_support: int = 1, max_concepts: int = 10_000
    ) -> ConceptLattice:
        """List a version's formal concepts, largest first, with the edges between them.

        Args:
            version: The version. It defaults to the latest.
            min_support: The fewest subjects that a concept may have.
            max_concepts: Give up with an error beyond this many, since there can be exponentially many.

        >>> [concept.subjects for concept in kg.concepts(min_support=50).concepts]
        [114, 97, 67, 59]
        """
        return self.lattice(version).concepts(min_support=min_support, max_concepts=max_concepts)

    def query(self, cypher: str, parameters: Mapping[str, Any] | None = None) -> Rows[dict[str, Any]]:
        """Run a read-only Cypher query, and return its rows as dicts.

        Args:
            cypher: The query's text, or the name of a query of the library, which docs/cypher.md lists.
            parameters: The values of its parameters. $graph defaults to this graph's name. A library query has
                defaults for the others too, and takes short names in $properties, $property and $class.

        >>> kg.query("MATCH (version:Version {graph: $graph}) RETURN count(version) AS versions")
        [{'versions': 8}]
        >>> kg.query("count", {"properties": ["schema:director"]})
        [{'exact': 0, 'at_least': 67}]
        """
        rows = questions.query(self._catalog, cypher, parameters or {})
        # Only text can have an IRI, so an answer of numbers is spared the look-up of the versions.
        if any(not isinstance(value, int | float) for row in rows[:1] for value in row.values()):
            named(rows, graph_namer(self._graph, self._catalog.versions()))
        return rows

    @consistent
    def report(self, path: PathLike, *, old: str | None = None, new: str | None = None, limit: int = 30) -> None:
        """Write a report on the graph, as one HTML file that needs no network. It opens with the verdict on one diff.

        Args:
            path: The file to write.
            old: The version that the diff starts from. It defaults to the one before `new`.
            new: The version that the diff leads to, whose sets are drawn. It defaults to the latest.
            limit: How many of the largest sets to draw, from 1 to 500.
        """
        from ..sharing.report.stored import write_report

        write_report(self._catalog, Path(path), old, new, limit)

    @consistent
    def export(
        self,
        path: PathLike | None = None,
        *,
        format: str | None = None,
        version: str | None = None,
        forecast: Forecast | str | None = None,
        table: str | None = "sets",
        limit: int | None = None,
        min_support: int = 1,
        bounds: bool = False,
        concepts: bool = False,
    ) -> str | None:
        """Export a version or a forecast as a diagram or a table, or a version as VoID statistics or SHACL shapes.

        Args:
            path: The file to write. Without one the export is returned, which Parquet cannot be.
            format: "svg", "dot", "mermaid" or "graphml" for a diagram, "csv" or "parquet" for a table, "void" or
                "shacl". It defaults to what the extension of `path` says.
            version: The version. It defaults to the latest.
            forecast: A forecast, or the name of a saved one, to export instead of a version.
            table: Which table: "sets", "properties", "moves" or "versions". A forecast has only the first two.
            limit: The most sets of a diagram, rows of a table, classes of VoID or targets of a shape; 0 for all. It
                defaults to 30 sets in a picture, 1,000 classes and 100 targets, and otherwise to all.
            min_support: The fewest subjects that an exported set, or a partition of a class in VoID, may have.
            bounds: Whether a diagram has the top, which is all properties, and the bottom, which is none.
            concepts: Whether a diagram is of the version's formal concepts, in place of its sets.

        Returns:
            The export as text if there is no `path`, and otherwise None.

        >>> kg.export("properties.csv", table="properties", limit=1)
        >>> print(Path("properties.csv").read_text())
        property,subjects
        http://www.w3.org/1999/02/22-rdf-syntax-ns#type,114
        """
        from ..sharing.export import ExportRequest, export

        table = "sets" if table is None else table
        request = ExportRequest(format, version, forecast, table, limit, min_support, bounds, concepts)
        return export(self._catalog, None if path is None else Path(path), request)

    @consistent
    def shapes(
        self,
        version: str | None = None,
        *,
        of_class: str | None = None,
        min_confidence: float = 1.0,
        min_support: int = 1,
        object_classes: bool = False,
        **options: Unpack[Options],
    ) -> "Shapes":
        """Find a shape for each class of a version. The result's `save` and `text` give them as SHACL or ShEx.

        Args:
            version: The version. It defaults to the latest.
            of_class: Find only the shape of this class.
            min_confidence: The least share of members that must meet a constraint. At 1, the version conforms.
            min_support: The fewest members that must meet a constraint, and that a class must have.
            object_classes: Whether to constrain the classes of values too. That reads the version's source again.
            options: With `object_classes`, how to read that source. See `extract`.

        >>> "sh:targetClass schema:Movie" in kg.shapes().text()
        True
        """
        from ...algebra.profile.shapes import Thresholds
        from ..sharing.shapes.document import Shapes
        from ..sharing.shapes.reading import ShapeRequest, describe_version

        thresholds = Thresholds(min_confidence, min_support)
        described = describe_version(self._catalog, version, ShapeRequest(of_class, object_classes), options)
        return Shapes(described, thresholds)

    def py2neo(self) -> "Graph":
        """Open the same database as a py2neo Graph, for scripts written for that. It needs the extra `py2neo`."""
        return open_graph(self._graph.database.address)

    def subgraph(self, set_id: str | None = None, *, limit: int | None = 25) -> "Subgraph":
        """Fetch a set and the sets directly above and below it, as a py2neo Subgraph. It needs the extra `py2neo`.

        Args:
            set_id: The set's id, or enough of its start to tell it from the others. It defaults to the largest set.
            limit: How many of the largest neighbours to fetch. None or 0 fetches up to a thousand.
        """
        return neighbourhood(self.py2neo(), self.graph, set_id, limit)


def _size_of(window: int | None) -> int:
    return sys.maxsize if window is None else window


def _parse_day(day: Day | None) -> datetime.date | None:
    """A date from a date, a datetime or ISO text. Any time of day is dropped."""
    if day is None:
        return None
    try:
        return datetime.date.fromisoformat(str(day)[: len("YYYY-MM-DD")])
    except ValueError:
        raise UsageError(f"{day!r} is not a date. Write it like 2024-06-30.") from None
