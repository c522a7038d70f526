"""Prints an archive's figures and triples."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ....base.results.files import refuse_to_overwrite
from ....base.results.rows import to_json_value
from ....base.wording.numbers import counted, share, signed, size
from ....base.wording.short_names import PREFIXES, local_name
from ....loader.archive import version_sets
from ....loader.archive.file import ArchivedVersion, ArchiveFile
from ...api.archive import Archive, ArchiveInfo
from ...archive.absent_terms import near_miss_warnings
from ...progress import TerminalProgress
from .printer import Printer

if TYPE_CHECKING:  # only an edit needs this module, which is slow to import
    from ...archive.editing import Archived


def created(out: Printer, archive: Archive) -> None:
    """Print a new archive's versions, and for people also its sizes."""
    if out.as_json:
        out.json(to_json_value(archive.versions()))
    else:
        _summary(out, archive.info(limit=1))


def added(out: Printer, results: "Sequence[Archived]") -> None:
    """Print the versions that were given to `add`, each with what was done to it."""
    if out.as_json:
        out.json([result.version._asdict() | {"status": result.status} for result in results])
        return
    columns = _version_columns([result.version for result in results])
    columns["Status"] = [result.status for result in results]
    out.terminal.table_of_columns(columns)


def info(out: Printer, figures: ArchiveInfo) -> None:
    """Print an archive's sizes, its versions, and the sets of versions that have most triples."""
    if out.as_json:
        out.json(to_json_value(figures))
        return
    _summary(out, figures)
    version_names = [version.name for version in figures.versions]
    out.terminal.sentence("\nSets of versions, and the triples that are in exactly those", "bold")
    rows = (
        [group.triples, share(group.triples, figures.triples), version_sets.in_words(group.versions, version_names)]
        for group in figures.largest
    )
    out.terminal.table(["Triples>", "Share>", "Versions"], rows)
    out.note_if_cut(len(figures.largest), figures.sets, "set")


def _summary(out: Printer, figures: ArchiveInfo) -> None:
    out.terminal.sentence(
        f"{counted(len(figures.versions), 'version')} with {counted(figures.unpacked_triples, 'triple')} "
        f"({size(figures.unpacked_bytes)} as N-Triples), "
        f"kept as {figures.triples:,} distinct in {size(figures.bytes)}.\n"
    )
    out.terminal.table_of_columns(_version_columns(figures.versions))


def _version_columns(versions: Sequence[ArchivedVersion]) -> dict[str, Sequence[object]]:
    """The columns of a table of versions. Skipped lines and named graphs get one only if there are any."""
    columns: dict[str, Sequence[object]] = {
        "Version": [version.name for version in versions],
        "Triples>": [version.triples for version in versions],
        "Added>": [signed(version.added) for version in versions],
        "Deleted>": [signed(-version.deleted) for version in versions],
    }
    if any(version.skipped for version in versions):
        columns["Skipped lines>"] = [version.skipped for version in versions]
    if any(version.in_named_graphs for version in versions):
        columns["In named graphs>"] = [version.in_named_graphs for version in versions]
    return columns


def terms(
    out: Printer,
    archive: Archive,
    rows: Iterable[Any],
    user_prefixes: Mapping[str, str],
    limit: int | None,
    path: Path | None,
    pattern: Mapping[str, object] | None = None,
) -> None:
    """Print rows of RDF terms, such as triples or SPARQL's answers, or write them to `path`.

    A table shortens IRIs by the common prefixes, the archive's and the user's, and puts lists of versions in words.
    If there are no rows, each near miss in the `pattern` that selected them gets a warning.
    """
    refuse_to_overwrite(archive.path, path)
    with ArchiveFile(archive.path) as file:
        version_names = file.names
        prefixes = PREFIXES | file.prefixes | dict(user_prefixes)
    prefix_by_namespace = {namespace: prefix for prefix, namespace in prefixes.items()}

    def format_cell(field: str, value: Any) -> object:
        if isinstance(value, list):
            return version_sets.in_words(value, version_names)
        if isinstance(value, str) and field not in ("old", "new"):  # those two hold names of versions
            return _shortened(value, prefix_by_namespace)
        return value

    if out.records(rows, limit, path, format_cell) or pattern is None:
        return
    with ArchiveFile(archive.path) as file:
        for warning in near_miss_warnings(file, pattern, file.prefixes | dict(user_prefixes)):
            TerminalProgress().warn(warning)


def _shortened(term: str, prefix_by_namespace: Mapping[str, str]) -> str:
    """An N-Triples term with a prefixed name for the IRI that ends it: the term itself, or a literal's datatype."""
    is_triple_term = term.startswith("<<")
    if is_triple_term or not term.endswith(">"):
        return term
    before_iri, _, iri = term.removesuffix(">").rpartition("<")
    local = local_name(iri)
    prefix = prefix_by_namespace.get(iri.removesuffix(local))
    return term if prefix is None else f"{before_iri}{prefix}:{local}"
