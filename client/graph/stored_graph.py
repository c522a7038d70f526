"""Where one graph lives: its server and its folder in the home."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import NamedTuple

from ...base.display.naming import Namer
from ...base.errors import StoreError, UsageError
from ...base.home import Home
from ...base.machine import parse_size
from ...base.progress import Progress
from ...base.versions import Version
from ...base.wording.near_misses import did_you_mean, similar_names
from ...base.wording.numbers import percentage
from ...cypher.database.connection import Address, Database
from ...cypher.database.failures import ReadOnly, ServerFault
from ...cypher.database.lock import Writer, exclusive, without_lock
from ...cypher.database.schema import prepare, store_id
from ...cypher.queries import statements
from ...cypher.server.process import LocalServer
from ...cypher.versions.classes import VersionProfile
from ...cypher.versions.reader import GraphReader
from ...loader.counts.files import StoredCounts
from ...loader.extents.files import Extents, ExtentsDamaged
from ...loader.kept.files import KeptStatements, StatementsDamaged
from ...loader.naming import Naming
from ...loader.options import EngineOptions
from ...loader.sources.paths import abridged
from ..inputs.names import checked_name


class GraphSummary(NamedTuple):
    """A graph's name, its number of versions and the latest of them, and the number of datasets in its overlap."""

    graph: str
    versions: int
    latest: str | None
    datasets: int


def extents_name(version: Version) -> str:
    """The name of the folder of a version's extents. Another profile gets another, so that both exist for a while."""
    return version.key if version.profile is None else f"{version.key}-{version.profile}"


def statements_name(version: Version) -> str:
    """The name of the folder of a version's statements."""
    return f"{version.key}-{version.statements}"


def counts_name(version: Version) -> str:
    """The name of the folder of a version's counts, which depend on its classes and on its statements."""
    return f"{extents_name(version)}-{version.statements}"


def profile_in(extents: Extents) -> VersionProfile | None:
    """The profile in a version's extents, or None if it is missing or damaged."""
    try:
        return VersionProfile(extents.profile().tables, extents.lattice())
    except ExtentsDamaged:
        return None


class StoredGraph:
    """One named graph, in the database at `address`, or with None in the home's local server.

    `memory` bounds the joins and searches of its extents.
    """

    def __init__(
        self,
        name: str,
        home: Home,
        address: Address | None,
        progress: Progress,
        naming: Naming,
        memory: str | None = None,
    ) -> None:
        self.memory = parse_size(memory or EngineOptions.memory)
        self.naming = naming
        self.name = checked_name("graph", name)
        self.home = home
        self.progress = progress
        self.server = None if address else LocalServer(home, progress)
        self._address = address
        self._database: Database | None = None
        self._store_id: str | None = None

    @property
    def database(self) -> Database:
        """The connection. It is made on first use, which starts the local server if need be."""
        if self._database is None:
            database = self._connect()
            try:
                store_id(database)  # refuses a database of a later format
            except BaseException:
                database.close()
                raise
            self._database = database
        return self._database

    def _connect(self) -> Database:
        if self.server is not None:
            return self.server.connect()
        assert self._address is not None
        return Database(self._address)

    @property
    def reader(self) -> GraphReader:
        """Runs queries on what the graph has published."""
        return GraphReader(self.database, self.name)

    @contextmanager
    def writing(self, *schemas: str) -> Iterator[Writer]:
        """Hold the graph's write lock, after creating any missing indexes. `schemas` name further files of indexes."""
        try:
            database = self.database
            with self.progress.stage("Preparing the indexes"):
                prepare(database, *schemas)
            with exclusive(database, self.name, self.progress) as writer:
                yield writer
        except ServerFault:
            if self.server is not None:  # the next command starts it again, and it recovers
                self.disconnect()
                self.server.stop(at_once=True)
            raise

    @contextmanager
    def holding_still(self) -> Iterator[Writer]:
        """`writing`, for a block that only reads. A database that is read-only has no lock, and is read without."""
        with ExitStack() as stack:
            try:
                writer = stack.enter_context(self.writing())
            except ReadOnly as refusal:
                self.progress.note("The database is read-only here, so another user's load would show as a problem.")
                writer = without_lock(self.database, self.name, self.progress, refusal)
            yield writer

    def may_hold_data(self) -> bool:
        """Whether the database may hold anything: False only for a local server that never ran.

        Raises if that server could not start, which the user should learn before hours of reading, not after.
        """
        if self.server is None or self.server.has_run():
            return True
        self.server.check_setup()
        return False

    def disconnect(self) -> None:
        """Close the connection, if there is one. The next use makes another."""
        if self._database is not None:
            self._database.close()
            self._database = None
            self._store_id = None

    @property
    def folder(self) -> Path:
        """The folder in the home for the versions' extents and the cached diagram."""
        return self.folder_of("graphs")

    def folder_of(self, kind: str) -> Path:
        """The graph's folder under "graphs" or "overlaps" in the home. Each database has its own."""
        self._store_id = self._store_id or store_id(self.database)
        return self.home.graph_folder(self._store_id or "", self.name, kind)

    def extents(self, version: Version) -> Extents:
        """The folder of a version's extents, whether or not it exists."""
        return Extents(self.folder / "versions" / extents_name(version))

    def statements(self, version: Version) -> KeptStatements:
        """The folder of a version's statements, whether or not it exists."""
        return KeptStatements(self.folder / "statements" / statements_name(version))

    def counts(self, version: Version) -> StoredCounts:
        """The folder of a version's counts, whether or not it exists."""
        return StoredCounts(self.folder / "counts" / counts_name(version))

    @contextmanager
    def naming_damage(self, versions: Sequence[Version]) -> Iterator[None]:
        """Turn an error that knows only a folder in the home into one that says which version to load again."""
        try:
            yield
        except (ExtentsDamaged, StatementsDamaged) as error:
            for version in versions:
                if error.folder == self.extents(version).folder:
                    raise self.extents_lost_error(version) from None
                if error.folder == self.statements(version).folder:
                    raise self.statements_lost_error(version) from None
            raise

    def namer(self, versions: Sequence[Version]) -> Namer:
        """Names IRIs by these versions' prefixes and labels. It reads the home when it is called, and no server."""
        return partial(self.naming.names, stored=[self.extents(version) for version in versions])

    def read_profile(self, version: Version) -> VersionProfile | None:
        """A version's profile from the home, or None if it is missing or damaged."""
        return profile_in(self.extents(version))

    def extents_lost_error(self, version: Version) -> StoreError:
        """The error for a version whose extents cannot be read."""
        return StoreError(
            f"The extents of version {version.name} are missing from {self.home.path}, or damaged. "
            f"Load its source ({version.source}) again, with --version {version.name} and its first options, "
            "or set KGLATTICE_HOME to the home that loaded it."
        )

    def statements_lost_error(self, version: Version) -> StoreError:
        """The error for a version whose statements should be in the home, and cannot be read."""
        return StoreError(
            f"The statements of version {version.name} are missing from {self.home.path}, or damaged. "
            f"Load its source ({version.source}) again, with --version {version.name} and its first options, "
            f"or do without them by `kglattice prune {version.name}`."
        )

    def too_few_statements_error(self, version: Version, needing: str) -> UsageError:
        """The error for a version that has no statements, or only a sample, where something is `needing` them."""
        has = f"only those of {percentage(version.kept)} of its subjects" if version.kept else "none"
        keep = " --keep all" if version.kept else ""
        return UsageError(
            f"{needing} the statements of version {version.name}, and the home has {has}. Load its source "
            f"({version.source}) again, with --version {version.name}{keep} and its first options."
        )

    def no_profile_error(self, version: Version) -> UsageError:
        """The error for a version that was stored without a profile."""
        return UsageError(
            f"Version {version.name} was loaded without a profile of its classes. To add one, load its source "
            f"({version.source}) again, with --version {version.name} and its first options. That needs no --replace."
        )

    def all_graphs(self) -> list[GraphSummary]:
        """The graphs of this one's database that have versions or an overlap, by name."""
        versioned = {row["graph"]: (row["versions"], row["latest"]) for row in self.reader.run("graphs")}
        datasets = {row["graph"]: row["datasets"] for row in self.database.read(statements("graphs")["overlaps"])}
        names = sorted({*versioned, *datasets})
        return [GraphSummary(name, *versioned.get(name, (0, None)), datasets.get(name, 0)) for name in names]

    def suggestion(self) -> str:
        """If no graph has this name and one has a similar name, a question like " Did you mean films?"."""
        names = [summary.graph for summary in self.all_graphs()]
        return "" if self.name in names else did_you_mean(similar_names(self.name, names))

    def no_versions_error(self) -> UsageError:
        """The error for a graph that has no versions. It names the graphs that have some."""
        others = ", ".join(row["graph"] for row in self.reader.run("graphs"))
        choose = f", or choose one of these with --graph: {others}" if others else ""
        return UsageError(
            f"The graph {self.name!r} has no versions.{self.suggestion()} Load one with `kglattice load`{choose}."
        )

    def find(self, name: str | None, versions: list[Version]) -> Version:
        """The named version, or the latest."""
        if not versions:
            raise self.no_versions_error()
        for version in reversed(versions):
            if name is None or version.name == name:
                return version
        names = [version.name for version in versions]
        suggestion = did_you_mean(similar_names(str(name), names))
        raise UsageError(
            f"The graph {self.name!r} has no version {name!r}.{suggestion} Choose one of: {abridged(names)}."
        )
