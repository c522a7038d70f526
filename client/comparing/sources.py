"""Compares a source that is not stored with another, or with a stored version.

Small input is read into memory. An engine reads the rest, and any input whose extents are needed.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from ...base.errors import UsageError
from ...base.findings import Amounts
from ...base.home import Home
from ...base.progress import Progress
from ...loader.extraction.extractor import Extractor, Input
from ...loader.extraction.in_memory import Read, read_in_memory
from ...loader.naming import Naming
from ...loader.set_kinds import SetKind
from ...review.history.judging import Past
from ...review.history.usual import MOST_STEPS
from ...review.vocabulary.roles import further_roles
from ..inputs.options import Source, extracting, kind_of_graph, with_remembered
from ..inputs.profiling import Profiling
from .in_memory import compare_in_memory
from .request import NamedChanges, Request, Stored


def compare_sources(
    request: Request, home: Home, progress: Progress, naming: Naming, *, with_snapshots: bool = False
) -> NamedChanges:
    """Read the sources, and compare the two sides. A source is read as the stored side was, if there is one."""
    stored = next((given for given in (request.old, request.new) if isinstance(given, Stored)), None)
    if stored is not None:
        _check_stored(request, stored)
    if isinstance(request.old, Stored):
        from ..graph.earlier_steps import EarlierSteps  # Neo4j's driver is slow to import

        request = request._replace(past=EarlierSteps(*request.old).past_of_next())
    with comparer_for(request, home, progress, naming, stored) as comparer:
        extractor = comparer.extractor
        sides = [
            given if isinstance(given, Stored) else extractor.find(extractor.expand([given], with_endpoint=False))
            for given in _chosen_sides(request, extractor)
        ]
        return comparer.compare(sides, with_snapshots=with_snapshots)


@contextmanager
def comparer_for(
    request: Request, home: Home, progress: Progress, naming: Naming, stored: Stored | None = None
) -> Iterator["Comparer"]:
    """A comparer that reads as the request says, or as the `stored` version was read."""
    fields = Profiling(class_property=request.class_property).read_options([stored.version] if stored else [], naming)
    fields |= kind_of_graph(request.options, stored.version if stored else None)
    options = with_remembered(request.options, stored.version) if stored else request.options
    with further_roles(request.settings.roles), extracting(options, home, progress) as (extractor, scratch):
        extractor.reading = replace(extractor.reading, **fields)
        yield Comparer(request, extractor, naming, scratch, progress)


class Comparer:
    """Compares one pair of sides after another. A source that is in two pairs in a row is read into memory once."""

    def __init__(
        self, request: Request, extractor: Extractor, naming: Naming, scratch: Path, progress: Progress
    ) -> None:
        self.extractor = extractor
        self._request = request
        self._naming = naming
        self._scratch = scratch
        self._progress = progress
        self._latest: tuple[Input, Read] | None = None

    def learn(self, amounts: Amounts) -> None:
        """Judge the later pairs by this step too."""
        self._request = self._request._replace(past=Past([*self._request.past.amounts, amounts][-MOST_STEPS:]))

    def compare(self, sides: Sequence[Input | Stored], *, with_snapshots: bool = False) -> NamedChanges:
        """Compare an old side with a new one."""
        inputs = [side for side in sides if not isinstance(side, Stored)]
        reading = self.extractor.with_declared_names(self.extractor.reading, inputs)
        needs_engine = self._request.sets_only or with_snapshots or reading.kind != SetKind()
        may_be_small = len(inputs) == 2 and not needs_engine and not self.extractor.engines.is_chosen
        in_memory = self._read(*inputs) if may_be_small else None
        if in_memory is not None:
            return compare_in_memory(self._request, inputs, in_memory, reading, self._naming, self._progress)

        from .on_engine import compare_on_engine  # numba, DuckDB and scipy are slow to import

        with TemporaryDirectory(dir=self._scratch) as folder:
            return compare_on_engine(
                self._request, sides, self.extractor, self._naming, Path(folder), with_values=with_snapshots
            )

    def _read(self, old: Input, new: Input) -> list[Read] | None:
        """Both sides' statements, or None if the engines must read them."""
        known = [self._latest[1]] if self._latest and self._latest[0] is old else []
        unread = [new] if known else [old, new]
        self._latest = None
        with self._progress.stage(f"Reading {' and '.join(source.label for source in unread)}"):
            memory = self.extractor.memory // (2 if known else 1)
            read = read_in_memory([source.files for source in unread], self.extractor.reading, memory)
        if read is None:
            return None
        self._latest = (new, read[-1])
        return known + read


def _chosen_sides(request: Request, extractor: Extractor) -> Sequence[Source | Stored]:
    sides = [request.old, request.new]
    if not extractor.source_options.has_history:
        return sides
    commits = extractor.expand(dict.fromkeys(side for side in sides if not isinstance(side, Stored)), last=2)
    if len(commits) < 2:
        raise UsageError("Only one commit is chosen, so there is nothing to compare. Widen --tags or --every.")
    return commits


def _check_stored(request: Request, stored: Stored) -> None:
    """Refuse now what would fail after the reading."""
    graph, version = stored
    if request.class_property is not None:
        raise UsageError(f"The source is read with the class property of {version.name}. Leave out --class-property.")
    if request.of_class is not None and version.profile is None:
        raise graph.no_profile_error(version)
    if not graph.extents(version).is_whole():
        raise graph.extents_lost_error(version)
    if version.kept and not request.sets_only and not graph.statements(version).is_whole():
        raise graph.statements_lost_error(version)
