"""Prints an archive's figures and triples."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ....algebra.base.property_names import PREFIXES, local_name
from ....loader.archive import version_sets
from ....loader.archive.file import ArchivedVersion, ArchiveFile
from ...api.archive import Archive, ArchiveInfo
from ...results.files import spare
from ...results.rows import plain
from ...results.wording import counted, share, signed, size
from .printer import Printer

if TYPE_CHECKING:
    from ...archive.editing import Archived


def created(out: Printer, archive: Archive) -> None:
    if not out.printed(plain(archive.versions())):
        _summary(out, archive.info(limit=1))


def added(out: Printer, results: "Sequence[Archived]") -> None:
    if not out.printed([one.version._asdict() | {"status": one.status} for one in results]):
        _versions(out, [one.version for one in results], Status=[one.status for one in results])


def info(out: Printer, found: ArchiveInfo) -> None:
    if out.printed(plain(found)):
        return
    _summary(out, found)
    names = [version.name for version in found.versions]
    out.terminal.line("\nSets of versions, and the triples that are in exactly those", "bold")
    rows = (
        [one.triples, share(one.triples, found.triples), version_sets.in_words(one.versions, names)]
        for one in found.largest
    )
    out.terminal.table(["Triples>", "Share>", "Versions"], rows)
    out.more(len(found.largest), found.sets, "set")


def _summary(out: Printer, found: ArchiveInfo) -> None:
    out.terminal.line(
        f"{counted(len(found.versions), 'version')} with {counted(found.unpacked_triples, 'triple')} "
        f"({size(found.unpacked_bytes)} as N-Triples), "
        f"kept as {found.triples:,} distinct in {size(found.bytes)}.\n"
    )
    _versions(out, found.versions)


def _versions(out: Printer, versions: Sequence[ArchivedVersion], **more: Sequence[object]) -> None:
    for title, column in (("In named graphs>", "in_named_graphs"), ("Skipped lines>", "skipped")):
        if any(values := [getattr(version, column) for version in versions]):
            more = {title: values, **more}
    rows = (
        [one.name, one.triples, signed(one.added), signed(-one.deleted), *(column[i] for column in more.values())]
        for i, one in enumerate(versions)
    )
    out.terminal.table(["Version", "Triples>", "Added>", "Deleted>", *more], rows)


def triples(
    out: Printer,
    archive: Archive,
    given_prefixes: Mapping[str, str],
    rows: Iterable[Any],
    limit: int | None,
    path: Path | None,
) -> None:
    """Any rows of terms."""
    spare(archive.path, path)
    with ArchiveFile(archive.path) as file:
        names, prefixes = file.names, PREFIXES | file.prefixes | dict(given_prefixes)
    by_namespace = {namespace: prefix for prefix, namespace in prefixes.items()}

    def short(iri: str) -> str:
        local = local_name(iri[1:-1])
        prefix = by_namespace.get(iri[1:-1].removesuffix(local))
        return iri if prefix is None else f"{prefix}:{local}"

    def cell(column: str, value: Any) -> object:
        if isinstance(value, list):
            return version_sets.in_words(value, names)
        if not isinstance(value, str) or column in ("old", "new") or not value.endswith(">") or value.startswith("<<"):
            return value
        text, bracket, iri = value.rpartition("<")
        return text + short(bracket + iri)

    out.table(rows, limit, path, cell)
