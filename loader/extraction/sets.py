"""Reads an input into its characteristic sets, and checks what was found."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa

from ...algebra.arrays.ragged import Array, from_arrow, from_binary
from ...algebra.arrays.row_kernels import sort_within_rows
from ...algebra.lattice import Lattice
from ...algebra.order.family import Family
from ...algebra.profile.classes import Profile
from ...base.display.shown import shown
from ...base.display.tables import ROWS_IN_PART, Head
from ...base.errors import InputError
from ...base.wording.short_names import is_opaque
from ..engines.syntax_retry import JobRunner
from ..extents.digest import content_digest
from ..extents.files import Extents
from ..extents.profile_files import StoredProfile
from ..extents.set_table import SetTable
from ..kept.sample import Keeping
from ..options import MAX_PROPERTY_BYTES
from ..scan.labels import read_labels
from ..scan.scanner import salted_code
from ..scan.sizes import size_of
from ..scan.tasks import ScannerKind
from ..scan_statistics import declared_prefixes
from ..sources.paths import is_hadoop_path
from .extractor import Input
from .profile import profile_tables
from .remarks import LABELLED_CLASSES, count_statements, point_out_class_property

_SALT_BYTES = 16
_MOST_SEARCHED_BYTES = 256 << 20
NO_LABELS = "Some properties or classes have opaque names. --labels FILE would show their labels."


@shown
@dataclass(frozen=True)
class Extraction:
    """The characteristic sets of one version, and how the reading went."""

    lattice: Lattice
    statements: int  # as they stand in the source, repeats included
    skipped: int  # bad lines
    engine: str  # "local" or "spark"
    digest: str = field(default="", repr=False)  # of the subjects and their sets, if extents were written
    prefixes: dict[str, str] = field(default_factory=dict, repr=False)  # those that the sources declare
    profile: Profile | None = field(default=None, repr=False)  # if it was asked for

    @property
    def subjects(self) -> int:
        """The number of distinct subjects."""
        return self.lattice.subjects

    @property
    def properties(self) -> int:
        """The number of distinct properties."""
        return len(self.lattice.properties)

    @property
    def vocabulary(self) -> list[str]:
        """The IRIs that may be shown with a label: the properties, and with a profile the largest classes."""
        classes = self.profile.tables.classes[:LABELLED_CLASSES] if self.profile else ()
        return [*self.lattice.properties, *filter(None, classes)]

    @property
    def sets(self) -> int:
        """The number of characteristic sets."""
        return len(self.lattice)

    def _notebook_fields(self) -> dict[str, object]:
        names = ("subjects", "properties", "sets", "statements", "skipped", "engine")
        largest = Head(self.lattice.sets(ROWS_IN_PART), self.sets)
        return {name: getattr(self, name) for name in names} | {"largest sets": largest}


def extract_sets(
    runner: JobRunner, source: Input, extents: Extents | None = None, keeping: Keeping | None = None
) -> Extraction:
    """Read the input as one version. With `extents`, also write which subjects have each set.

    A runner that reads a profile can be `keeping` statements in the same pass.
    """
    reading = runner.reading
    job = runner.job(ScannerKind.for_sets(reading), salt=os.urandom(_SALT_BYTES), keeping=keeping)
    statistics, tally = runner.run(job, source.files, source.label, extents.subjects if extents else None)
    statements = count_statements(source, statistics, reading, runner.progress)

    # An attribute is a property's IRI, which `set_kinds` may follow with a mark in angle brackets.
    property_of = {attribute: attribute.partition("<")[0] for task in statistics for attribute in task.properties}
    unmatched = reading.kind.unmatched(set(property_of.values()))
    if unmatched:
        runner.progress.warn(f"No property of {source.label} matches {', '.join(unmatched)}.")
    admitted = {attribute for attribute, iri in property_of.items() if reading.kind.admits(iri)}
    with runner.progress.stage(f"Adding up the sets of {source.label}"):
        table, subject_hashes = _set_table(tally.sets.total(), admitted, job.salt)
    if statements and not len(table.keys) and not reading.allow_empty:
        raise InputError(
            f"No statement of {source.label} is of the chosen kind. Check the filters, or pass --allow-empty."
        )

    lattice = Lattice(table.family, table.subjects)
    prefixes = dict(declared_prefixes(statistics))
    profile = None
    if reading.profile:
        feature_names = {name for task in statistics for name in task.features}
        with runner.progress.stage(f"Adding up the profile of {source.label}"):
            profile = StoredProfile(*profile_tables(tally.classes.total(), admitted, feature_names, table, job))
        point_out_class_property(
            source, profile.tables.properties, any(profile.tables.classes), reading, runner.progress
        )

    digest = ""
    if extents is not None:
        with runner.progress.stage(f"Saving the sets of {source.label}"):
            digest = content_digest(table.family.ids, table.subjects, table.blanks, subject_hashes)
            extents.save(table, digest, profile)
    return Extraction(
        lattice=lattice,
        statements=statements,
        skipped=sum(task.skipped for task in statistics),
        engine=runner.engine.name,
        digest=digest,
        prefixes=prefixes,
        profile=Profile(profile.tables, lattice, prefixes) if profile else None,
    )


def extract_named(runner: JobRunner, source: Input, extents: Extents) -> Extraction:
    """`extract_sets`, with the input's own prefixes and labels kept beside the extents."""
    extraction = extract_sets(runner, source, extents)
    extents.add_names(extraction.prefixes, labels_in_input(runner, source, extraction.vocabulary))
    return extraction


def labels_in_input(runner: JobRunner, source: Input, properties: Iterable[str]) -> dict[str, str]:
    """The labels of opaque properties, where no statements are kept. That takes a pass, so only small input is read."""
    opaque = [iri for iri in properties if is_opaque(iri)]
    if not opaque:
        return {}
    is_remote = any(is_hadoop_path(file.path) for file in source.files)
    if is_remote or size_of(source.files, runner.reading).bytes >= _MOST_SEARCHED_BYTES:
        runner.progress.note(NO_LABELS)
        return {}
    return read_labels(source.files, opaque, runner.reading)


def _set_table(sets: pa.RecordBatch, iris: set[str], salt: bytes) -> tuple[SetTable, Array]:
    """The sets with property numbers in place of codes, and the two sums of hashes of each set's subjects.

    It is first made certain that no two properties share a code, and no two sets a key.
    """
    properties = tuple(sorted(iris))
    for iri in properties:
        if len(iri.encode()) > MAX_PROPERTY_BYTES:
            raise InputError(
                f"The property {iri[:80]}... is longer than the limit of {MAX_PROPERTY_BYTES:,} bytes. "
                "Shorten it in the source, or with --rewrite."
            )
    codes = np.array([salted_code(iri, salt) for iri in properties], np.int64)
    keys = from_arrow(sets["set"])
    if len(np.unique(codes)) < len(codes) or len(np.unique(keys)) < len(keys):
        raise InputError("By rare chance, two properties or sets drew the same random code. Run the command again.")
    offsets, member_codes = from_binary(sets["codes"], np.int64)
    numbers_by_code = np.argsort(codes).astype(np.int32)
    member_numbers = numbers_by_code[np.searchsorted(codes[numbers_by_code], member_codes)]
    family = Family(properties, *sort_within_rows(offsets, member_numbers))
    table = SetTable(family, keys, from_arrow(sets["subjects"]), from_arrow(sets["blanks"]))
    return table, np.vstack([from_arrow(sets["digest0"]), from_arrow(sets["digest1"])])
