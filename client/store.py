"""The Python API over one stored graph. The command line calls the methods of the same names."""

from collections.abc import Callable, Mapping, Sequence
from functools import wraps
from itertools import pairwise
from typing import Any, Concatenate, NamedTuple, ParamSpec, TypeVar, Unpack

from .. import algebra
from ..algebra import CharSet, Diff, KGLatticeError, Lattice, Move, Score, StoreError, UsageError
from ..algebra.machine import parse_size
from ..algebra.models import check_request
from ..algebra.names import Names
from ..cypher.connection import Address, Unreachable
from ..cypher.home import Home
from ..cypher.queries import library
from ..cypher.records import Renaming, Step, Version
from ..loader.extents import ExtentsDamaged
from ..loader.options import EngineOptions
from .extracting import Options, PathLike, disk_errors
from .location import Site
from .progress import progress_for
from .results import Changes, Count, Forecast, Loaded, Problem, PropertyChange

P = ParamSpec("P")
R = TypeVar("R")

DEFAULT_WINDOW = 6
# A traversal over more sets than this is no longer interactive.
BROAD_SETS = 20_000


def connect(
    graph: str = "default",
    *,
    home: PathLike | None = None,
    uri: str | None = None,
    username: str | None = None,
    password: str | None = None,
    database: str | None = None,
    progress: bool = False,
) -> "Store":
    """Open a graph. Arguments that are left out come from KGLATTICE_HOME and the NEO4J_* variables.

    With no URI, the local server is used, and started on first need. `progress` shows bars on standard error;
    without it, notes and warnings go to the logger "kglattice".
    """
    return Store(Site(graph, Home(home), Address.given(uri, username, password, database), progress_for(progress)))


def _consistent(method: Callable[Concatenate["Store", P], R]) -> Callable[Concatenate["Store", P], R]:
    """Neo4j has no snapshots, so an answer counts only if the versions were the same before and after it."""

    @wraps(method)
    def read(store: "Store", /, *args: P.args, **kwargs: P.kwargs) -> R:
        for _ in range(20):
            versions = store.versions()
            try:
                with disk_errors(store._site.home):
                    result = method(store, *args, **kwargs)
            except (KGLatticeError, LookupError) as error:
                if isinstance(error, Unreachable) or store.versions() == versions:
                    raise
            else:
                if store.versions() == versions:
                    return result
        raise StoreError("The graph kept changing while it was read. Try again once the loads are done.")

    return read


class Store:
    """One named graph. Wherever a version may be None, that means the latest."""

    def __init__(self, site: Site) -> None:
        self._site = site

    def __enter__(self) -> "Store":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<Store of the graph {self.graph!r}>"

    @property
    def graph(self) -> str:
        return self._site.graph

    def close(self) -> None:
        """Close the connection. The local server stays up."""
        self._site.disconnect()

    def load(
        self,
        *sources: PathLike,
        version: str | None = None,
        before: str | None = None,
        after: str | None = None,
        replace: bool = False,
        **options: Unpack[Options],
    ) -> list[Loaded]:
        """Load each source as a version named after it, or all of them as the one `version`."""
        from . import loading

        with disk_errors(self._site.home):
            return loading.load(self._site, sources, version, loading.Placement(before, after, replace), options)

    def remove(self, version: str) -> None:
        """Take a version out, and leave what a load without it would have left."""
        from . import loading

        with disk_errors(self._site.home):
            loading.remove(self._site, version)

    def check(self, *, repair: bool = False) -> list[Problem]:
        """What is wrong with the stored graph, after mending its diagram if asked to."""
        from . import checking

        with disk_errors(self._site.home):
            return checking.check(self._site, repair=repair)

    def versions(self) -> list[Version]:
        """Oldest first."""
        return self._site.reader.versions()

    @_consistent
    def sets(self, version: str | None = None, *, limit: int | None = None) -> list[CharSet]:
        """A version's characteristic sets, largest first."""
        rows = self._site.reader.run("sets", version=self._find(version).name, limit=limit or 0)
        return [CharSet(row["id"], tuple(sorted(row["properties"])), row["subjects"]) for row in rows]

    @_consistent
    def lattice(self, version: str | None = None) -> Lattice:
        return self._lattice(self._find(version))

    @_consistent
    def count(self, *properties: str, version: str | None = None) -> Count:
        """The subjects with exactly, and with at least, these properties."""
        found, reader, iris = self._find(version), self._site.reader, self._resolve(properties)
        if not iris:
            return Count(0, found.subjects)
        if reader.breadth(iris) > BROAD_SETS:
            if len(iris) == 1:
                return Count(**reader.run("count_property", version=found.name, property=iris[0])[0])
            if (lattice := self._lattice_at_home(found)) is not None:
                return Count(*lattice._exact_and_at_least(set(iris)))
        return Count(**reader.run("count", version=found.name, properties=iris)[0])

    @_consistent
    def diff(self, old: str | None = None, new: str | None = None) -> Diff:
        """`new - old`, for any two versions. `old` defaults to the version before `new`."""
        first, second, consecutive = self._pair(old, new)
        if not consecutive:
            return self._compare(first, second).diff
        return self._site.reader.diff(first, second, self._lattice(first), self._lattice(second))

    @_consistent
    def changes(self, old: str | None = None, new: str | None = None, *, limit: int | None = None) -> Changes:
        """A summary of `diff`, with its largest moves and property changes. It is quick on a graph of any size."""
        first, second, consecutive = self._pair(old, new)
        if not consecutive:
            return _changes_of(self._compare(first, second), self._lattice(first), self._lattice(second), limit)
        reader, pair = self._site.reader, {"old": first.name, "new": second.name}
        summary = reader.run("diff_summary", **pair)[0]
        moves = reader.run("diff", **pair, limit=limit or 0)
        summary["renamed"] = [Renaming(**one) for one in summary["renamed"]]
        return Changes(
            **summary,
            moves=[Move(tuple(sorted(row["from"])), tuple(sorted(row["to"])), row["subjects"]) for row in moves],
            properties=[PropertyChange(**row) for row in reader.run("property_changes", **pair, limit=limit or 0)],
        )

    @_consistent
    def forecast(self, *, model: str = "delta", window: int = DEFAULT_WINDOW, steps: int = 1) -> Forecast:
        """Predict the version `steps` after the latest, from the last `window` versions or as many as there are."""
        check_request(model, steps)
        self._find(None)
        versions = self.versions()[-window:]
        if window < 1 or (len(versions) < 2 and model != "unchanged"):
            raise UsageError(f"The model {model} needs at least two versions. Load another, or widen --window.")
        predicted = algebra.forecast(*self._history(versions), model=model, steps=steps)
        return Forecast(predicted, model, tuple(version.name for version in versions), steps)

    @_consistent
    def backtest(self, *, window: int | None = None) -> list[Score]:
        """Each model's errors on this graph's own history. The window is 6, or less if the history is short."""
        self._find(None)
        versions = self.versions()
        window = max(min(DEFAULT_WINDOW, len(versions) - 1), 1) if window is None else window
        return algebra.backtest(*self._history(versions), window=window)

    def query(self, cypher: str, parameters: Mapping[str, Any] | None = None) -> list[dict[str, Any]]:
        """Run read-only Cypher, or a library query by its name. $graph is set."""
        given = {"graph": self.graph, **(parameters or {})}
        if (named := library().get(cypher.strip().removesuffix(".cypher"))) is not None:
            if unknown := given.keys() - named.defaults.keys() - {"graph"}:
                raise UsageError(
                    f"{named.name} has no parameter {min(unknown)!r}. It takes: {', '.join(named.defaults)}."
                )
            if "properties" in given:
                given["properties"] = self._resolve(given["properties"])
            if "property" in given:
                (given["property"],) = self._resolve([given["property"]])
            cypher, given = named.text, named.defaults | given
        elif len(cypher.split()) < 2 and "(" not in cypher:
            raise UsageError(f"The library has no query {cypher!r}. Choose one of: {', '.join(library())}.")
        return self._site.database.ask(cypher, given)

    def _names(self) -> Names:
        return Names(self._site.reader.vocabulary())

    def _resolve(self, properties: Sequence[str]) -> list[str]:
        names = self._names()
        iris = sorted({names.resolve(name) for name in ([properties] if isinstance(properties, str) else properties)})
        for iri in iris:
            if iri not in names:
                self._site.progress.warn(f"No version of this graph has the property {iri}.")
        return iris

    def _find(self, name: str | None) -> Version:
        return self._site.find(name, self.versions())

    def _pair(self, old: str | None, new: str | None) -> tuple[Version, Version, bool]:
        versions = self.versions()
        second = self._site.find(new, versions)
        place = versions.index(second)
        if old is None and place == 0:
            raise UsageError(f"No version comes before {second.name}. Load another, or name two versions.")
        first = versions[place - 1] if old is None else self._site.find(old, versions)
        return first, second, versions.index(first) == place - 1

    def _compare(self, old: Version, new: Version) -> Step:
        from .loading import step_between

        site = self._site
        with site.home.scratch() as scratch:
            extents = {version.key: site.extents(version) for version in (old, new)}
            return step_between(site, old, new, extents, parse_size(EngineOptions.memory), scratch)

    def _lattice_at_home(self, version: Version) -> Lattice | None:
        try:
            table = self._site.extents(version).sets(with_ids=True)
        except ExtentsDamaged:
            return None
        return Lattice(table.family, table.subjects, _StoredExtents(self, version))

    def _lattice(self, version: Version) -> Lattice:
        """From the home, which is far quicker than fetching every set, or else from Neo4j."""
        if (lattice := self._lattice_at_home(version)) is None:
            fetched = self._site.reader.lattice(version)
            lattice = Lattice(fetched._family, fetched.counts, _StoredExtents(self, version))
        return lattice

    def _history(self, versions: list[Version]) -> tuple[list[Lattice], list[Diff]]:
        lattices = list(map(self._lattice, versions))
        pairs = zip(pairwise(versions), pairwise(lattices), strict=True)
        return lattices, [self._site.reader.diff(*names, *counts) for names, counts in pairs]


class _StoredExtents(NamedTuple):
    store: Store
    version: Version

    def since(self, old: "_StoredExtents") -> Diff:
        if old.store.graph != self.store.graph or not {old.version, self.version} <= set(self.store.versions()):
            raise UsageError("These lattices are not both current versions of one graph. Get them again from it.")
        return self.store.diff(old.version.name, self.version.name)


def _changes_of(step: Step, old: Lattice, new: Lattice, limit: int | None) -> Changes:
    diff, gained, lost = step.diff, step.diff.gained, step.diff.lost
    before, after = old.property_counts(), new.property_counts()
    every = (
        PropertyChange(iri, before.get(iri, 0), after.get(iri, 0), int(gained.get(iri, 0)), int(lost.get(iri, 0)))
        for iri in sorted(before | after)
    )
    changed = [one for one in every if one.gained or one.lost or one.before != one.after]
    changed.sort(key=lambda one: -one.gained - one.lost - abs(one.after - one.before - one.gained + one.lost))
    totals = (int(total) for total in (diff.stayed, diff.moved, diff.created, diff.deleted))
    stayed, moved, created, deleted = totals
    pairs = int((diff._source != diff._target).sum())
    shown = (diff.moves(limit), changed[: limit or None], list(step.renamed))
    return Changes(step.old.name, step.new.name, stayed, moved, created, deleted, pairs, *shown)
