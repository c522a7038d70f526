"""The diff of two versions' extents."""

import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from ...algebra.arrays.ragged import Array, sum_by_row
from ...algebra.diff import BOTTOM, Diff
from ...algebra.order.family import Family, union
from ...base.versions import Renaming
from ...loader.extents.files import Extents, ExtentsDamaged
from ...loader.extents.set_table import SetTable
from ...loader.extents.sql import database, is_member
from ..evidence.namespaces import min_renamed
from .join import Side, blank_nodes, join
from .moved import Movements
from .movements import Numbering, integers, movements_of
from .stayers import sift

_SETS_OF_MEMBERS = """
    SELECT set, count(*) AS subjects, count(*) FILTER (starts_with(subject, '_')) AS blanks
    FROM read_parquet($files, hive_partitioning = false)
    WHERE {condition}
    GROUP BY set
    ORDER BY set"""


class Comparison(NamedTuple):
    """What the join of two versions gives."""

    diff: Diff
    renamed: list[Renaming]  # the prefixes that enough subjects left to advise --rewrite
    movements: Movements


def compare(old: Extents, new: Extents, *, with_classes: bool, memory: int, scratch: Path) -> Comparison:
    """`new - old`. With `with_classes`, both must have a profile, and the movements have the subjects' classes.

    Subjects with an IRI are matched by it; blank nodes only by their number in each set.
    """
    sides = [Side(extents, extents.sets(with_ids=True)) for extents in (old, new)]
    return _compare(sides[0], sides[1], with_classes, memory, scratch)


def compare_members(old: Extents, new: Extents, class_iri: str | None, *, memory: int, scratch: Path) -> Comparison:
    """`compare`, as if each version held only the members of a class, or for None its untyped subjects.

    Both versions must have a profile. Either may lack the class.
    """
    old_members = _members(old, class_iri, memory, scratch)
    new_members = _members(new, class_iri, memory, scratch)
    return _compare(old_members, new_members, False, memory, scratch)


def _members(extents: Extents, class_iri: str | None, memory: int, scratch: Path) -> Side:
    """A class's members in one version. Their sets are counted here, since a profile does not tell blank nodes."""
    table = extents.sets(with_ids=True)
    entry = extents.classes().get(class_iri)
    if entry is None:
        no_rows = np.zeros(0, np.int64)
        return Side(extents, SetTable(table.family.take(no_rows), no_rows, no_rows, no_rows), "false")
    condition = is_member(extents, class_iri)
    with database(memory, scratch, extents) as connection:
        query = _SETS_OF_MEMBERS.format(condition=condition)
        columns = connection.execute(query, {"files": extents.subject_files()}).fetchnumpy()
    keys, subjects, blanks = map(np.asarray, columns.values())
    rows = table.rows_of(keys)
    if np.any(rows < 0) or subjects.sum() != entry.members:
        raise ExtentsDamaged(extents.folder)
    return Side(extents, SetTable(table.family.take(rows), keys, subjects, blanks), condition)


def _compare(old: Side, new: Side, with_classes: bool, memory: int, scratch: Path) -> Comparison:
    family, (old_rows, new_rows) = union([old.table.family, new.table.family])
    before = Numbering(old, old_rows, old.extents.classes() if with_classes else {})
    after = Numbering(new, new_rows, new.extents.classes() if with_classes else {})
    with (
        database(memory, scratch, old.extents, new.extents) as connection,
        tempfile.TemporaryDirectory(dir=scratch) as folder,
    ):
        old_files, new_files, stayed = sift(before, after, len(family), memory, Path(folder))
        old = old._replace(files=old_files)
        new = new._replace(files=new_files)
        joined = join(connection, old, new, with_classes=with_classes)
        old_blanks = blank_nodes(connection, old, with_classes=with_classes)
        new_blanks = blank_nodes(connection, new, with_classes=with_classes)
    groups = pa.concat_tables([joined.matched, joined.unmatched], promote_options="permissive")
    least = min_renamed(int(old.table.subjects.sum()))
    return Comparison(
        diff=_diff(family, groups, stayed, before, after),
        renamed=[rename for rename in joined.renames if rename.subjects >= least],
        movements=movements_of(joined, (old_blanks, new_blanks), before, after),
    )


def _diff(family: Family, groups: pa.Table, stayers: Array, old: Numbering, new: Numbering) -> Diff:
    """The diff of these groups, of each set's `stayers`, and of the blank nodes, of which as many as possible stay."""
    stayer_rows = np.flatnonzero(stayers)
    source = np.append(old.set_rows(groups["source"]), stayer_rows)
    target = np.append(new.set_rows(groups["target"]), stayer_rows)
    subjects = np.append(integers(groups["subjects"]), stayers[stayer_rows])
    _check_counts(old, source, subjects, len(family))
    _check_counts(new, target, subjects, len(family))

    old_blanks = np.zeros(len(family), np.int64)
    new_blanks = np.zeros(len(family), np.int64)
    old_blanks[old.rows] = old.side.table.blanks
    new_blanks[new.rows] = new.side.table.blanks
    blank_rows = np.flatnonzero(old_blanks + new_blanks)
    stayed = np.minimum(old_blanks, new_blanks)[blank_rows]
    deleted = old_blanks[blank_rows] - stayed
    created = new_blanks[blank_rows] - stayed
    bottom = np.full(len(blank_rows), BOTTOM)
    return Diff(
        family,
        np.concatenate([source, blank_rows, blank_rows, bottom]),
        np.concatenate([target, blank_rows, bottom, blank_rows]),
        np.concatenate([subjects, stayed, deleted, created]),
    )


def _check_counts(version: Numbering, rows: Array, subjects: Array, set_count: int) -> None:
    """Raise ExtentsDamaged unless the groups at each of a version's sets add up to that set's subjects with an IRI."""
    totals = sum_by_row(rows, subjects, set_count)
    if not np.array_equal(totals[version.rows], version.side.table.iri_subjects):
        raise ExtentsDamaged(version.side.extents.folder)
