"""Writes an archive as standard RDF in either style, and reads such an export back."""

from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path
from typing import cast

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from pyoxigraph import RdfFormat, parse

from ...algebra.arrays.ragged import offsets_of
from ...base.errors import InputError, UsageError
from ...base.progress import Progress
from ..rdf.terms import Statement
from ..storage.groups import SUBJECTS, SourceGroups
from ..storage.manifest import open_for_arrow
from . import graphs_style, paper_style, version_sets
from .file import ArchiveFile
from .merge import NewVersions
from .reader import Row, rows, select

STYLES = {"graphs": graphs_style.encode, "paper": paper_style.encode}

# Templates for a statement's subject, predicate, object and graph.
_TRIPLE_LINE = "{0} {1} {2} .\n"
_N_QUADS_LINE = "{0} {1} {2} {3} .\n"
_TRIG_LINE = "{3} {{ {0} {1} {2} }}\n"


def checked_style(style: str) -> str:
    """Return the name of an export style, or raise a UsageError if there is no such style."""
    if style not in STYLES:
        raise UsageError(f"There is no style {style!r}. Choose graphs or paper.")
    return style


def export_chunks(archive: ArchiveFile, style: str, trig: bool, progress: Progress) -> Iterator[bytes]:
    """The export of an archive, as chunks of N-Quads or of TriG. It warns once if any term is not valid RDF."""
    sizes = {version.name: version.triples for version in archive.versions}
    encode = STYLES[checked_style(style)]
    statements = encode(rows(select(archive)), sizes)
    syntax = RdfFormat.TRIG if trig else RdfFormat.N_QUADS
    quad_line = _TRIG_LINE if trig else _N_QUADS_LINE
    warned = False
    while batch := list(islice(statements, 10_000)):
        lines = []
        for subject, predicate, value, graph in batch:
            template = quad_line if graph else _TRIPLE_LINE
            lines.append(template.format(subject, predicate, value, graph))
        chunk = "".join(lines).encode()
        if not warned:
            warned = _warn_if_invalid(chunk, syntax, progress)
        yield chunk


def _warn_if_invalid(chunk: bytes, syntax: RdfFormat, progress: Progress) -> bool:
    """Warn if a strict parser refuses the chunk, and return whether it did."""
    try:
        for _ in parse(chunk, syntax):
            pass
    except (SyntaxError, MemoryError) as error:
        _, _, cause = getattr(error, "msg", str(error)).partition(": ")
        progress.warn(
            f"The sources had terms that are not valid RDF, and a triplestore may refuse them: {cause or error}"
        )
        return True
    return False


def decode_export(export: SourceGroups, name: str, folder: Path, check_count: bool) -> NewVersions:
    """Decode an export of either style into the versions that it holds, whose files go in the new `folder`.

    `export` has the export's statements, each as four terms with tabs between, and `name` is what messages call it.
    With `check_count`, an export in the graphs style is refused if it does not have as many triples as it says.
    """

    def statements() -> Iterator[Statement]:
        for path in export.folder.iterdir():
            with open_for_arrow(path) as file:
                for batch in pq.ParquetFile(file).iter_batches(10_000, columns=["subject"]):
                    for key in batch["subject"].to_pylist():
                        yield cast(Statement, tuple(key.split("\t")))

    try:
        # Only the graphs style gives the versions' positions.
        if any(predicate == graphs_style.POSITION for _, predicate, _, _ in statements()):
            names, decoded_rows = graphs_style.decode(statements, check_count)
        else:
            names, decoded_rows = paper_style.decode(statements)
        if not names or len(set(names)) < len(names):
            raise graphs_style.Undecodable("it has no versions, or two of one name")
        return NewVersions(_write_groups(decoded_rows, folder), names)
    except graphs_style.Undecodable as cause:
        raise InputError(f"{name} is not a whole export of an archive: {cause}. Export the archive again.") from None


def _write_groups(decoded_rows: Iterator[Row], folder: Path) -> SourceGroups:
    """Write rows as if an engine had grouped them by version. The sets' keys are 0, 1, ... in order of appearance."""
    folder.mkdir()
    key_of_set: dict[int, int] = {}
    counts: Counter[int] = Counter()
    with (folder / "decoded.parquet").open("wb") as file, pq.ParquetWriter(file, SUBJECTS) as writer:
        while batch := list(islice(decoded_rows, 50_000)):
            statements = []
            set_keys = []
            for subject, predicate, value, graph, versions in batch:
                statements.append("\t".join((subject, predicate, value, graph or "")))
                set_keys.append(key_of_set.setdefault(versions, len(key_of_set)))
            writer.write_table(pa.table([statements, set_keys], schema=SUBJECTS))
            counts.update(set_keys)
    set_sizes = np.array([versions.bit_count() for versions in key_of_set], np.int64)
    positions = chain.from_iterable(map(version_sets.positions, key_of_set))
    return SourceGroups(
        folder,
        keys=np.arange(len(key_of_set)),
        offsets=offsets_of(set_sizes),
        sources=np.fromiter(positions, np.int64),
        counts=np.array(list(counts.values()), np.int64),
    )
