"""Loads and removes versions. Every source is read, and every refusal made, before anything is written."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from ...algebra.forecasting.replays import WINDOW
from ...base.errors import StoreError, UsageError
from ...base.versions import Version
from ...cypher.database import schema
from ...cypher.versions.records import version_key
from ...loader.extents.files import Extents
from ...loader.extraction.extractor import Extractor
from ...loader.extraction.keeping import extract_kept
from ...loader.extraction.sets import extract_named
from ...loader.kept.files import KeptStatements
from ...loader.kept.sample import bits_of
from ...loader.naming import Naming
from ...review.kept.changed import term_marks
from ..graph import load_records
from ..graph.history_cache import forget_others, lined_up
from ..graph.stored_graph import StoredGraph
from ..inputs.options import Options, Source, kind_of_graph, open_extractor, remembered
from ..inputs.periods import outdated_version
from ..inputs.profiling import Profiling
from ..inputs.source_names import date_of, name_sources, recorded
from ..results.versions import Loaded
from . import importing
from .catalog import Catalog
from .storing import Extracted, Placement, VersionWriter


def load(
    graph: StoredGraph,
    sources: Sequence[Source],
    name: str | None,
    placement: Placement,
    profiling: Profiling,
    options: Options,
    importer_files: Path | None = None,
) -> list[Loaded]:
    """Load each source as a version named after it, or all of them as the one version `name`.

    With a folder for `importer_files`, only those are written, and no server is asked.
    """
    share = profiling.kept_share()
    if importer_files is not None:
        importing.claim_folder(importer_files)
    with graph.home.scratch(to_keep=True) as scratch, graph.progress.timing() as stages:
        with open_extractor(options, graph.home, scratch, graph.progress) as extractor:
            named = name_sources(extractor.expand(sources), name)
            stored = graph.reader.versions() if importer_files is None and graph.may_hold_data() else []
            _check_placement(graph, placement, stored, list(named))
            placement = placement._replace(outdated=outdated_version(stored, named, extractor.source_options.every))
            reading = kind_of_graph(options, stored[0] if stored else None)
            reading |= profiling.read_options(stored, graph.naming)
            extracted = _extract(extractor, named, reading, 0 if importer_files else share, graph.naming, scratch)
        imported = None
        if not stored:
            by_name = {item.version.name: item for item in extracted}
            in_order = [by_name[name] for name in placement.order(graph, [], list(by_name))]
            if importer_files is not None:
                importing.write_files(graph, in_order, importer_files)
                return [Loaded(item.version, "in files") for item in extracted]
            imported = importing.import_if_possible(graph, in_order, scratch)
        with graph.writing() as writer:
            results = VersionWriter(graph, writer, extractor.memory, scratch).store(extracted, placement, imported)
            _line_up_history(graph)
            read_versions = [
                load_records.ReadVersion(
                    result.version, item.label, item.triples, result.status in ("added", "replaced")
                )
                for result, item in zip(results, extracted, strict=True)
            ]
            load_records.write(graph, read_versions, stages)
    if graph.server is not None:
        with graph.progress.stage("Writing Browser's tour"):
            graph.server.set_tour(graph.name)
    return results


def remove(graph: StoredGraph, name: str) -> None:
    """Take a version out, and join its neighbours by a diff of their own."""
    if schema.store_id(graph.database) is None:
        raise graph.no_versions_error()
    with graph.home.scratch() as scratch, graph.writing() as writer:
        VersionWriter(graph, writer, graph.memory, scratch).remove(name)
        _line_up_history(graph)
    if graph.server is not None:
        graph.server.set_tour(None)


def _line_up_history(graph: StoredGraph) -> None:
    """Have the latest versions of a large graph ready for `forecast` and `subject`, and forget those that are gone."""
    versions = graph.reader.versions()
    forget_others(graph, versions)
    load_records.forget_others(graph, versions)
    if versions:
        with graph.progress.stage("Lining up the versions"), suppress(StoreError):  # a question will meet it too
            lined_up(graph, versions[-WINDOW:], Catalog(graph).lattice)


def _check_placement(graph: StoredGraph, placement: Placement, stored: list[Version], names: list[str]) -> None:
    """Refuse a wrong --before, --after or --date now, and not after the reading."""
    placement.order(graph, stored, names)
    if placement.date is not None and len(names) > 1:
        raise UsageError("One --date cannot serve several versions. Load them one by one, or put it in their names.")


def _extract(
    extractor: Extractor,
    named: dict[str, list[str]],
    reading: dict[str, Any],
    share: float | None,
    naming: Naming,
    scratch: Path,
) -> list[Extracted]:
    """Read the sources of each version, and write its extents and its statements to the scratch folder.

    `reading` has the fields of `ReadOptions` that the graph and the load decide. `share` is that of `kept_share`.
    """
    inputs = {name: extractor.find(sources, name) for name, sources in named.items()}
    runner = extractor.runner_for(inputs.values(), **reading)
    extracted = []
    for number, (name, sources) in enumerate(named.items()):
        extents = Extents(scratch / f"version-{number}")
        kept = KeptStatements(scratch / f"statements-{number}")
        if share == 0:
            extraction = extract_named(runner, inputs[name], extents)
        else:
            bits = None if share is None else bits_of(share)
            extraction = extract_kept(runner, inputs[name], extents, kept, bits, term_marks())
        summary = None if share == 0 else kept.summary()
        extents.add_names(naming.prefixes, naming.labels_of(extraction.vocabulary))
        date = date_of(name, sources)
        profile = extraction.profile.tables if extraction.profile else None
        version = Version(
            name=name,
            subjects=extraction.subjects,
            properties=extraction.properties,
            sets=extraction.sets,
            skipped=extraction.skipped,
            source=recorded(sources),
            key=version_key(name, extraction.digest),
            date=date.isoformat() if date else None,
            kind=runner.reading.kind.to_json(),
            profile=profile.digest(extraction.lattice.family.ids) if profile else None,
            class_property=" ".join(profile.class_properties) if profile else None,
            statements=summary.digest if summary else None,
            kept=summary.share if summary else 0,
            reading=remembered(runner.reading),
        )
        extracted.append(Extracted(version, extents, kept, inputs[name].label, extraction.statements))
    return extracted
