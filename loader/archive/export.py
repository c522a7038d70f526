"""Writes an archive as standard RDF in either style, and reads such an export back."""

from collections import Counter
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import cast

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from pyoxigraph import RdfFormat, parse

from ...algebra.base.arrays import offsets_of
from ...algebra.base.errors import InputError, UsageError
from ...algebra.base.progress import Progress
from ..rdf.terms import Statement
from ..storage.groups import SUBJECTS, SourceGroups
from ..storage.manifest import opened
from . import graphs_style, paper_style, version_sets
from .file import ArchiveFile
from .merge import NewVersions
from .reader import rows, select

STYLES = {"graphs": graphs_style.encode, "paper": paper_style.encode}


def checked_style(style: str) -> str:
    if style not in STYLES:
        raise UsageError(f"There is no style {style!r}. Choose graphs or paper.")
    return style


def exported(archive: ArchiveFile, style: str, trig: bool, progress: Progress) -> Iterator[bytes]:
    """Chunks of N-Quads, or of TriG."""
    sizes, warned = {one.name: one.triples for one in archive.versions}, False
    statements = STYLES[checked_style(style)](rows(select(archive)), sizes)
    form, syntax = ("{3} {{ {0} {1} {2} }}\n", RdfFormat.TRIG) if trig else ("{0} {1} {2} {3} .\n", RdfFormat.N_QUADS)
    while some := list(islice(statements, 10_000)):
        chunk = "".join((form if one[3] else "{0} {1} {2} .\n").format(*one) for one in some).encode()
        try:
            for _ in () if warned else parse(chunk, syntax):
                pass
        except (SyntaxError, MemoryError) as error:
            warned, cause = True, getattr(error, "msg", str(error)).partition(": ")[2] or error
            progress.warn(f"The sources had terms that are not valid RDF, and a triplestore may refuse them: {cause}")
        yield chunk


def decoded(export: SourceGroups, name: str, folder: Path, whole: bool) -> NewVersions:
    """The versions in an export whose statements have been read as `things.Triples`."""

    def statements() -> Iterator[Statement]:
        for path in export.folder.iterdir():
            with opened(path) as file:
                for batch in pq.ParquetFile(file).iter_batches(10_000, columns=["subject"]):
                    yield from (cast(Statement, tuple(key.split("\t"))) for key in batch["subject"].to_pylist())

    try:
        if any(predicate == graphs_style.POSITION for _, predicate, _, _ in statements()):
            default, named = (one for one in statements() if not one[3]), (one for one in statements() if one[3])
            names, found = graphs_style.decode(default, named, whole)
        else:
            names, found = paper_style.decode(statements)
        if not names or len(set(names)) < len(names):
            raise graphs_style.Undecodable("it has no versions, or two of one name")
        return NewVersions(_held(found, folder), names)
    except graphs_style.Undecodable as cause:
        raise InputError(f"{name} is not a whole export of an archive: {cause}. Export the archive again.") from None


def _held(found: Iterator[graphs_style.Row], folder: Path) -> SourceGroups:
    folder.mkdir()
    numbers, counts = dict[int, int](), Counter[int]()
    with (folder / "decoded.parquet").open("wb") as file, pq.ParquetWriter(file, SUBJECTS) as writer:
        while some := list(islice(found, 50_000)):
            sets = [numbers.setdefault(row[4], len(numbers)) for row in some]
            writer.write_table(pa.table([["\t".join((*row[:3], row[3] or "")) for row in some], sets], schema=SUBJECTS))
            counts.update(sets)
    offsets = offsets_of(np.array([held.bit_count() for held in numbers], np.int64))
    sources = np.fromiter((position for held in numbers for position in version_sets.positions(held)), np.int64)
    return SourceGroups(folder, np.arange(len(numbers)), offsets, sources, np.array(list(counts.values()), np.int64))
