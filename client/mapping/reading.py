"""Gathers the map of a stored version from its counts, or that of some sources by reading them."""

from collections.abc import Callable, Collection, Sequence
from pathlib import Path
from typing import NamedTuple

from ...algebra import UsageError
from ...algebra.schema.class_map import ClassMap
from ...algebra.schema.counts import Counts
from ...algebra.schema.page import BOXES, page_of, whole_map
from ...base.display.naming import named
from ...base.home import Home
from ...base.progress import Progress
from ...base.versions import Version
from ...base.wording.short_names import Names
from ...loader.naming import Naming
from ..inputs.options import Options, Source, extracting
from ..inputs.profiling import Profiling
from ..results.named_class import NamedClass
from ..versions.catalog import Catalog
from ..versions.kept.counts import counts_of, refuse_other_direction
from .document import SchemaMap


class Mapped(NamedTuple):
    """A whole map, with the short names of its classes and properties, and the files that it was read from."""

    title: str
    whole: ClassMap
    names: Names
    class_names: Names
    files: list[Path]

    @classmethod
    def of(
        cls, title: str, counts: Counts, names_of: Callable[[Collection[str], str], Names], files: Sequence[Path] = ()
    ) -> "Mapped":
        """`names_of` takes some IRIs, and the noun for one of them."""
        classes = [iri for iri in counts.classes if iri is not None]
        names = names_of([*classes, *counts.properties], "property")
        return cls(title, ClassMap(counts, names.readable), names, names_of(classes, "class"), list(files))

    def part(self, of_class: str | None, limit: int | None) -> SchemaMap:
        """A page with at most `limit` boxes, or for 0 everything. With a class, only its neighbourhood."""
        focus = [] if of_class is None else self._nodes_called(of_class)
        page = whole_map(self.whole, focus) if limit == 0 else page_of(self.whole, limit or BOXES, focus)
        return named(SchemaMap(self.title, self.whole, page, self.names, self.files), self.names.including)

    def _nodes_called(self, name: str) -> list[int]:
        """A class, one group by its id, or all the groups for "untyped"."""
        if name in self.whole.ids:
            return [self.whole.ids.index(name)]
        iri = NamedClass.find(name, self.class_names, self.title).iri
        if iri is None and not self.whole.groups:
            raise UsageError(f"Every subject of {self.title} has a class. Name one of those.")
        return self.whole.groups if iri is None else [self.whole.ids.index(iri)]


def map_of_version(catalog: Catalog, version: Version) -> Mapped:
    """The map of a stored version."""
    return Mapped.of(
        f"{catalog.graph.name}, version {version.name}", counts_of(catalog.graph, version), catalog.names_of
    )


def map_of_sources(
    sources: Sequence[Source],
    class_property: str | None,
    home: Home,
    progress: Progress,
    naming: Naming,
    options: Options,
) -> Mapped:
    """Read the sources as one version, and keep for a while the statements that a load would."""
    from ...loader.counts.counting import count_statements  # these import numba and DuckDB
    from ...loader.extents.files import Extents
    from ...loader.extraction.keeping import extract_kept
    from ...loader.kept.files import Kept, KeptStatements
    from ...review.kept.changed import term_marks

    with extracting(options, home, progress) as (extractor, scratch):
        source = extractor.one_version(sources)
        runner = extractor.runner_for([source], **Profiling(class_property=class_property).read_options([], naming))
        refuse_other_direction(runner.reading.kind)
        kept = Kept(KeptStatements(scratch / "statements"), Extents(scratch / "extents"))
        extract_kept(runner, source, kept.extents, kept.statements, None, term_marks())
        with progress.stage(f"Counting the links of {source.label}"):
            counts = count_statements(kept, runner.reading.class_properties, runner.memory, scratch)
        files = [Path(file.path) for file in source.files]
        return Mapped.of(source.label, counts, lambda iris, noun: naming.names(iris, [kept.extents], noun=noun), files)
