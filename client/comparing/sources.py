"""Compares a source that is not stored with another, or with a stored version.

Small input is read into memory. An engine reads the rest, and any input whose extents are needed.
"""

from collections.abc import Sequence
from dataclasses import replace

from ...base.errors import UsageError
from ...base.home import Home
from ...base.progress import Progress
from ...loader.extraction.extractor import Extractor
from ...loader.extraction.in_memory import read_in_memory
from ...loader.naming import Naming
from ...loader.set_kinds import SetKind
from ...review.vocabulary.roles import further_roles
from ..inputs.options import Source, extracting, kind_for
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
    fields = Profiling(class_property=request.class_property).read_options([stored.version] if stored else [], naming)
    fields["kind"] = kind_for(request.options, SetKind.from_json(stored.version.kind) if stored else None)
    with further_roles(request.settings.roles), extracting(request.options, home, progress) as (extractor, scratch):
        extractor.reading = reading = replace(extractor.reading, **fields)
        sides = [
            given if isinstance(given, Stored) else extractor.find(extractor.expand([given], with_endpoint=False))
            for given in _chosen_sides(request, extractor)
        ]
        inputs = [side for side in sides if not isinstance(side, Stored)]
        in_memory = None
        if stored is None and not request.sets_only and not extractor.engines.is_chosen:
            with progress.stage(f"Reading {inputs[0].label} and {inputs[1].label}"):
                in_memory = read_in_memory([source.files for source in inputs], reading, extractor.memory)
        if in_memory is not None and reading.kind == SetKind() and not with_snapshots:
            return compare_in_memory(request, inputs, in_memory, reading, naming, progress)

        from .on_engine import compare_on_engine  # numba, DuckDB and scipy are slow to import

        return compare_on_engine(request, sides, in_memory, extractor, naming, scratch)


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
