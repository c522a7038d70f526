"""The methods of `Store` that hand a graph to other people and tools."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Unpack

from ....algebra import Forecast
from ....algebra.profile.shapes import Thresholds
from ....base.arguments.checks import checked_as
from ....base.errors import SetupError, UsageError
from ....cypher.queries import library
from ...inputs.options import Options, PathLike
from .shared import StoreSection, consistent

if TYPE_CHECKING:
    from py2neo import Graph, Subgraph

    from ...sharing.shapes.document import Shapes
    from ..archive import Archive


@checked_as("Store")
class Sharing(StoreSection):
    """A section of `Store`."""

    @consistent
    def report(
        self,
        path: PathLike,
        *,
        old: str | None = None,
        new: str | None = None,
        limit: int = 30,
        settings: PathLike | None = None,
        records: bool = False,
    ) -> None:
        """Write a report on the graph, as one HTML file that needs no network. It opens with the verdict on one diff.

        Args:
            path: The file to write.
            old: The version that the diff starts from. It defaults to the one before `new`.
            new: The version that the diff leads to, whose sets are drawn. It defaults to the latest.
            limit: How many of the largest sets to draw, from 1 to 500.
            settings: A kglattice.toml or a pyproject.toml to judge by.
            records: Whether the subjects are records, of which a few may be deleted.
        """
        from ....review.gate.settings_file import settings_for
        from ...sharing.report.stored import write_report

        write_report(self._catalog, Path(path), old, new, limit, settings_for(settings, records=records))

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
        from ...sharing.export import ExportRequest, export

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
            object_classes: Whether to constrain the classes of values too. Unless the version keeps all its statements,
                that reads its source again.
            options: How to read that source. See `extract`.

        >>> "sh:targetClass schema:Movie" in kg.shapes().text()
        True
        """
        from ...sharing.shapes.document import Shapes
        from ...sharing.shapes.reading import describe_version

        thresholds = Thresholds(min_confidence, min_support)
        return Shapes(describe_version(self._catalog, version, of_class, object_classes, options), thresholds)

    def archive(self, path: PathLike, *, versions: Sequence[str] = (), replace: bool = False) -> "Archive":
        """Make an archive of stored versions, from the statements that they keep.

        Args:
            path: The archive's file.
            versions: Their names. It defaults to all.
            replace: Whether to overwrite an archive that exists.

        >>> archive = kg.archive("films.kga", versions=["2024-01-01", "2024-02-01"])
        >>> [version.name for version in archive.versions()]
        ['2024-01-01', '2024-02-01']
        """
        from ...versions.kept.sources import stored_sources
        from ..archive import Archive

        return Archive(path, home=self._graph.home.path).create(*stored_sources(self._graph, versions), replace=replace)

    def py2neo(self) -> "Graph":
        """Open the same database as a py2neo Graph, for scripts written for that. It needs the extra `py2neo`."""
        address = self._graph.database.address
        try:
            import py2neo  # optional, and end-of-life, so nothing else uses it
        except ImportError:
            raise SetupError("py2neo is not installed. In kglattice's folder, run: pip install '.[py2neo]'") from None
        return py2neo.Graph(address.uri, auth=(address.username, address.password or ""), name=address.database)

    def subgraph(self, set_id: str | None = None, *, limit: int | None = 25) -> "Subgraph":
        """Fetch a set and the sets directly above and below it, as a py2neo Subgraph. It needs the extra `py2neo`.

        Args:
            set_id: The set's id, or enough of its start to tell it from the others. It defaults to the largest set.
            limit: How many of the largest neighbours to fetch. None or 0 fetches up to a thousand.
        """
        graph = self._graph.name
        found = self.py2neo().run(library()["draw_neighbours"].text, graph=graph, id=set_id, limit=limit).to_subgraph()
        if found is None:
            raise UsageError(f"The graph {graph!r} has no one set whose id starts {set_id!r}. See `kglattice sets`.")
        return found
