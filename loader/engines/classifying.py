"""Turns whole subjects into characteristic sets, and into the counts of a profile.

In: one record for each subject. Out: `Grouped`, which a `Tally` adds up.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from ...algebra.arrays.ragged import Array, distinct_rows, from_arrow, from_binary, take_rows, to_arrow, to_binary
from ...algebra.arrays.row_kernels import sort_within_rows
from ...base.errors import InputError
from ..extents.digest import is_blank_node, subject_tallies
from ..options import MAX_FIGURES_OF_SUBJECT
from ..scan.records import check_set_sizes, hashes, make_records
from ..scan.values.counting import count_by_class
from ..scan.values.features import CLASS, FEATURE_WORDS, IN_SET, NODE_SEED, codes_with_role
from ..storage.groups import SUBJECTS

_KEY_SEED = 0x4B4559

# A row for each set. `set` is its key, a hash of its `codes` that stands for it within one extraction.
# `blanks` are those of its `subjects` that are blank nodes, and `digest*` are sums of hashes of the others.
TALLIES = ("subjects", "blanks", "digest0", "digest1")
SETS = pa.schema([("codes", pa.large_binary()), ("set", pa.int64()), *((name, pa.int64()) for name in TALLIES)])


class Grouped(NamedTuple):
    """Some subjects, each whole, and the sets that they have."""

    subjects: pa.RecordBatch  # in the schema SUBJECTS; for a profile, with the codes of their `classes` too
    sets: pa.RecordBatch  # in the schema SETS
    class_counts: Array | None = None  # for a profile, rows as `counting` describes them

    def subjects_file(self) -> pa.Buffer:
        """The subjects as the bytes of a Parquet file."""
        import pyarrow.parquet as pq  # slow to import, and a job that only counts writes nothing

        file = pa.BufferOutputStream()
        table = pa.Table.from_batches([self.subjects])
        pq.write_table(table, file, compression="zstd", use_dictionary=["set", "classes.list.element"])
        return file.getvalue()


def classify_features(folded: pa.RecordBatch, *, with_profile: bool) -> Grouped:
    """`classify`, for records of features. A node whose features make no set is no subject, and is left out."""
    offsets, words = from_binary(folded["codes"], np.int64)
    set_offsets, set_codes = codes_with_role(offsets, words, IN_SET)
    records = make_records(folded["key"], to_binary(set_offsets, set_codes))
    subject_rows = np.flatnonzero(np.diff(set_offsets))
    if len(subject_rows) < len(records):
        records = records.take(to_arrow(subject_rows))
    grouped = classify(records)
    if not with_profile:
        return grouped

    set_keys = np.zeros(len(folded), np.int64)
    set_keys[subject_rows] = from_arrow(grouped.subjects["set"])
    node_hashes = hashes(folded["key"], NODE_SEED)
    class_offsets, class_codes = codes_with_role(offsets, words, CLASS)
    _check_figures(folded["key"], np.diff(class_offsets), np.diff(offsets) // FEATURE_WORDS)
    class_counts = count_by_class(
        features=(offsets, words),
        classes=(class_offsets, class_codes),
        is_subject=np.diff(set_offsets) > 0,
        set_keys=set_keys,
        node_hashes=node_hashes,
        digests=np.where(is_blank_node(folded["key"]), 0, node_hashes),
    )
    if len(subject_rows) < len(folded):
        class_offsets, class_codes = take_rows(class_offsets, class_codes, subject_rows)
    classes = pa.ListArray.from_arrays(to_arrow(class_offsets.astype(np.int32)), to_arrow(class_codes))
    return grouped._replace(subjects=grouped.subjects.append_column("classes", classes), class_counts=class_counts)


def _check_figures(subjects: pa.Array, classes: Array, features: Array) -> None:
    """Refuse a subject that would give a profile too many figures. Its classes are among its features."""
    for row in np.flatnonzero(classes * (features - classes) > MAX_FIGURES_OF_SUBJECT)[:1].tolist():
        raise InputError(
            f"The subject {subjects[row].as_py().decode()[:200]} has {classes[row]:,} classes, each of which would "
            f"get {features[row] - classes[row]:,} figures of its properties. The limit is "
            f"{MAX_FIGURES_OF_SUBJECT:,} in all. Leave it out of the source, or load that with --no-profile."
        )


def classify(records: pa.RecordBatch) -> Grouped:
    """From one record for each subject, with its codes in any order, to the distinct sets and each subject's."""
    subjects = records["key"]
    codes = from_binary(records["codes"], np.int64)
    # Subjects that are alike mostly list their properties alike, so only the distinct lists are sorted.
    list_of_subject, first_subjects = distinct_rows(*codes)
    list_offsets, list_codes = sort_within_rows(*take_rows(*codes, first_subjects))
    check_set_sizes(subjects.take(to_arrow(first_subjects)), list_offsets)
    set_of_list, first_lists = distinct_rows(list_offsets, list_codes)
    set_of_subject = set_of_list[list_of_subject]
    set_codes = to_binary(*take_rows(list_offsets, list_codes, first_lists))
    set_keys = hashes(set_codes, _KEY_SEED)

    sets = summed_sets(set_codes, set_keys, set_of_subject, subject_tallies(subjects))
    columns = [subjects.view(pa.large_string()), to_arrow(set_keys[set_of_subject])]
    return Grouped(pa.RecordBatch.from_arrays(columns, schema=SUBJECTS), sets)


def summed_sets(codes: pa.Array, keys: Array, set_of_row: Array, tallies: Iterable[Array]) -> pa.RecordBatch:
    """The SETS with these codes and keys. `tallies` has a column for each of TALLIES, whose rows are summed by set."""
    columns = [codes, to_arrow(keys)]
    for values in tallies:
        sums = np.zeros(len(keys), np.int64)
        np.add.at(sums, set_of_row, values)
        columns.append(to_arrow(sums))
    return pa.RecordBatch.from_arrays(columns, schema=SETS)
