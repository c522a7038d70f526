"""Reads an input into its extents and its kept statements."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pyarrow.compute as pc

from ...algebra.arrays.ragged import Array, binary, from_arrow, to_arrow
from ...base.progress import StagesOnly
from ...base.wording.numbers import percentage
from ...base.wording.short_names import is_opaque
from ..engines.syntax_retry import JobRunner
from ..extents.files import Extents
from ..kept.files import BLANK, NAMED, TERMS, KeptStatements
from ..kept.reading import descriptions
from ..kept.sample import MOST_STATEMENTS, Keeping, Marks, default_bits, share_of
from ..kept.writer import digest_of
from ..scan.labels import labelled_iris, labels_in_graph
from ..scan.records import hashes
from ..scan.sizes import is_surely_under, size_of
from ..scan.tasks import ScannerKind
from ..storage import hash_prefixes
from .extractor import Input
from .sets import NO_LABELS, Extraction, extract_sets

MOST_TERMS = 200_000  # that are kept beside a sample
_SHORT_LINE_BYTES = 30


def extract_kept(
    runner: JobRunner, source: Input, extents: Extents, kept: KeptStatements, bits: int | None, marks: Marks
) -> Extraction:
    """`extract_sets`, keeping a sample of so many `bits` in the same pass. For None, the input's size decides.

    The input's prefixes, and the labels that the statements have for opaque names, are kept beside the extents.
    """
    if bits is None:
        is_small = is_surely_under(source.files, MOST_STATEMENTS * _SHORT_LINE_BYTES)
        bits = 0 if is_small else default_bits(size_of(source.files, runner.reading).statements)
        if bits:
            runner.progress.note(
                f"Keeping the statements of {percentage(share_of(bits))} of the subjects, by its size."
            )
    extraction = extract_sets(runner, source, extents, Keeping(kept.folder, bits))
    opaque = [iri for iri in extraction.vocabulary if is_opaque(iri)]
    labelled = labelled_iris(opaque)
    if bits:
        digest = _complete_sample(runner, source, Keeping(kept.folder, bits), extents, labelled, marks)
    else:
        digest = digest_of(kept.folder.iterdir(), bits)
    with runner.progress.stage(f"Saving the statements of {source.label}"):
        kept.save(bits, digest)
        labels = labels_in_graph(descriptions(kept, labelled), opaque) if opaque else {}
    if bits and len(labels) < len(opaque) / 2:
        runner.progress.note(NO_LABELS)
    extents.add_names(extraction.prefixes, labels)
    return extraction


def _complete_sample(
    runner: JobRunner, source: Input, sample: Keeping, extents: Extents, labelled: Sequence[str], marks: Marks
) -> str:
    """Add the terms that a sample lacks, drop the blank nodes of other subjects, and return the digest.

    Which subjects are terms is known only once they are grouped, so they take a second pass. That also keeps the
    `labelled` subjects. Each pass labels blank nodes in its own way, and so keeps its own structures.
    """
    from ..kept.structures import drop_unowned  # imports DuckDB

    folders = [sample.folder]
    terms = _hashes_of_terms(extents, marks)
    if len(_outside(terms, sample.bits)):
        others = hashes(binary(*map(str.encode, labelled)), hash_prefixes.SEED)
        folders.append(sample.folder.with_name(f"{sample.folder.name}-terms"))
        keeping = Keeping(folders[-1], only=_outside(np.concatenate([terms, others]), sample.bits))
        quiet = replace(runner, progress=StagesOnly(runner.progress))
        quiet.run(quiet.job(ScannerKind.VALUES, keeping=keeping), source.files, f"the terms of {source.label}", None)
    digest = digest_of((path for folder in folders for path in folder.iterdir()), sample.bits)
    for folder in folders:
        drop_unowned(folder, marks.annotating, runner.memory, runner.scratch)
    for path in [path for folder in folders[1:] for path in folder.iterdir()]:
        path.rename(sample.folder / _name_among_terms(path))
    return digest


def _name_among_terms(path: Path) -> str:
    return path.name.replace(NAMED, TERMS).replace(BLANK, BLANK + TERMS)


def _outside(subject_hashes: Array, bits: int) -> Array:
    """Those that a sample does not have."""
    return np.unique(subject_hashes[subject_hashes.view(np.uint64) >> np.uint64(64 - bits) > 0])


def _hashes_of_terms(extents: Extents, marks: Marks) -> Array:
    """Those of the subjects with an IRI that have a mark, or none if they are too many to keep."""
    table = extents.sets()
    is_marked = np.zeros(len(table.keys), bool)
    for iri in set(marks.properties).intersection(table.family.properties):
        is_marked |= table.family.containing([iri])
    classes = [entry for iri, entry in extents.classes().items() if iri in marks.classes]
    counts = [int((table.subjects - table.blanks)[is_marked].sum()), *(entry.members for entry in classes)]
    found = [np.zeros(0, np.int64)]
    for batch in extents.subject_batches() if 0 < max(counts) <= MOST_TERMS else ():
        is_term = np.isin(from_arrow(batch["set"]), table.keys[is_marked])
        is_of_class = np.isin(from_arrow(batch["classes"].flatten()), [entry.code for entry in classes])
        is_term[from_arrow(pc.list_parent_indices(batch["classes"]))[is_of_class]] = True
        subjects = batch["subject"].take(to_arrow(np.flatnonzero(is_term)))
        found.append(hashes(subjects.filter(pc.invert(pc.starts_with(subjects, "_"))), hash_prefixes.SEED))
    return np.concatenate(found)
