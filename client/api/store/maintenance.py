"""The methods of `Store` that load, remove and verify versions."""

from pathlib import Path
from typing import Unpack

from ....base.arguments.checks import checked_as
from ....base.results.rows import Rows
from ....base.versions import Version
from ....cypher.database.schema import store_id
from ....cypher.overlap import has_pending
from ...inputs.options import Options, PathLike, Source, disk_errors
from ...inputs.profiling import Profiling
from ...overlap.storage import OverlapStorage
from ...results.versions import Loaded, Problem
from ...versions.checking import check_versions
from ...versions.kept.pruning import prune
from ...versions.storing import Placement
from .shared import Day, StoreSection, parse_day


@checked_as("Store")
class Maintenance(StoreSection):
    """A section of `Store`."""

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
        keep: str = "auto",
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
            keep: Whose statements to keep: "all", "none", or a share of the subjects such as "10%". "auto" keeps all
                up to some 30 million, and a sample beyond. Loading a version's source again adds them.
            importer_files: Store nothing, and write the files for `neo4j-admin database import` to this new folder.
                Once they are imported, the same load without this argument finishes the graph.
            options: How to read the sources, and with what engine. See `extract`.

        Returns:
            Each version, with a `status` that says what the load did with it.

        >>> from kglattice.client import connect
        >>> with connect("footballer") as footballer:
        ...     loaded = footballer.load("examples/footballer/200*.ttl")
        >>> [(version.name, status) for version, status in loaded]
        [('2002', 'added'), ('2008', 'added')]
        """
        from ...versions import loading

        day = parse_day(date)
        placement = Placement(before, after, replace, date=day.isoformat() if day else None)
        profiling = Profiling(profile, class_property, keep)
        with disk_errors(self._graph.home):
            folder = None if importer_files is None else Path(importer_files)
            return Rows(loading.load(self._graph, sources, version, placement, profiling, options, folder))

    def remove(self, version: str) -> None:
        """Remove a version, and leave the graph as if it had never been loaded.

        Args:
            version: The version's name.
        """
        from ...versions import loading

        with disk_errors(self._graph.home):
            loading.remove(self._graph, version)

    def prune(self, *versions: str, keep_last: int | None = None) -> Rows[Version]:
        """Drop the statements of some versions from the home, and return those that had any. Their findings stay.

        Args:
            versions: Their names.
            keep_last: In place of names, prune all but so many of the latest versions.

        >>> kg.prune(keep_last=8)
        []
        """
        with disk_errors(self._graph.home):
            return Rows(prune(self._graph, versions, keep_last))

    def check(self, *, repair: bool = False) -> Rows[Problem]:
        """Verify the graph's versions and datasets, and return the problems found, each with its remedy.

        Args:
            repair: Whether first to mend the diagram and the element index, and clear up after an interrupted command.

        >>> kg.check()
        []
        """
        from ...overlap.checking import check_overlap

        graph = self._graph
        storage = OverlapStorage(graph)
        with disk_errors(graph.home):
            if store_id(graph.database) is None:
                raise graph.no_versions_error()
            with graph.writing() if repair else graph.holding_still() as writer:
                # What an interrupted command left counts too.
                with_versions = bool(graph.reader.versions()) or graph.reader.unfinished_task() is not None
                with_overlap = storage.read() is not None or has_pending(graph.database, graph.name)
                if not (with_versions or with_overlap):
                    raise graph.no_versions_error()
                problems = check_versions(graph, writer, repair=repair) if with_versions else []
                if with_overlap:
                    problems += check_overlap(storage, writer, repair=repair)
                return Rows(problems)
