"""Turns the groups of a join, which have each version's own keys and codes, into `Movements`, which have rows."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...algebra.arrays.ragged import Array, from_arrow, offsets_of, to_arrow
from ...algebra.arrays.row_kernels import sort_within_rows
from ...algebra.diff import BOTTOM
from ...algebra.order.family import EMPTY_SET, Family
from ...base.versions import Renaming
from ...base.wording.short_names import UNTYPED
from ...loader.extents.files import ClassEntry, ExtentsDamaged
from ..evidence.uses import NamespaceMove
from ..thresholds import EXAMPLES
from .join import Joined, Side
from .moved import GroupArrays, Movements


class Numbering(NamedTuple):
    """How one version's keys and codes become rows of both versions' sets, and numbers of both versions' classes."""

    side: Side
    rows: Array  # in the common family, of each of the version's sets
    classes: dict[str | None, ClassEntry]

    def set_rows(self, keys: pa.ChunkedArray) -> Array:
        """The row of each of these sets, or BOTTOM for a null."""
        is_set = integers(pc.is_valid(keys)) > 0
        own_rows = self.side.table.rows_of(integers(keys))
        if np.any(own_rows[is_set] < 0):
            raise ExtentsDamaged(self.side.extents.folder)
        return np.where(is_set, np.append(self.rows, BOTTOM)[own_rows], BOTTOM)

    def class_numbers(self, lists: pa.ChunkedArray, iris: Sequence[str]) -> tuple[Array, Array]:
        """These lists of codes as their sizes and their positions in `iris`. A null is an empty list."""
        known = {entry.code: iri for iri, entry in self.classes.items() if iri is not None}
        number_of = {iri: number for number, iri in enumerate(iris)}
        positions = pc.index_in(pc.list_flatten(lists), to_arrow(np.array(list(known), np.int64)))
        if positions.null_count:
            raise ExtentsDamaged(self.side.extents.folder)
        numbers = np.array([number_of[iri] for iri in known.values()], np.int32)
        return integers(pc.list_value_length(lists)), numbers[integers(positions)]


def integers(column: pa.ChunkedArray | pa.Array) -> Array:
    """A column of numbers or booleans as 64-bit integers. What stands for a null is 0."""
    values = pc.coalesce(column.cast(pa.int64()), to_arrow(np.zeros(1, np.int64))[0])
    return from_arrow(values if isinstance(values, pa.Array) else values.combine_chunks())


def movements_of(joined: Joined, blanks: tuple[pa.Table, pa.Table], old: Numbering, new: Numbering) -> Movements:
    """`blanks` are the old version's blank nodes and the new one's, as `blank_nodes` gives them."""
    named = pa.concat_tables([joined.matched, joined.after_renames], promote_options="permissive")
    old_blanks, new_blanks = blanks
    lists = [(old, named["old_classes"]), (new, named["new_classes"])]
    lists += [(old, old_blanks["classes"]), (new, new_blanks["classes"])]
    class_sets, (old_classes, new_classes, old_blank_classes, new_blank_classes) = _class_sets(lists)

    source = old.set_rows(named["source"])
    target = new.set_rows(named["target"])
    groups = GroupArrays(source, target, old_classes, new_classes, integers(named["subjects"]))
    changed = np.flatnonzero((source != target) | (old_classes != new_classes))
    no_old = np.full(len(new_blanks), BOTTOM)
    no_new = np.full(len(old_blanks), BOTTOM)
    return Movements(
        named=groups.take(changed),
        examples=[named[end].take(to_arrow(changed)).combine_chunks() for end in ("first", "last")],
        old_blanks=GroupArrays(
            old.set_rows(old_blanks["set"]), no_new, old_blank_classes, no_new, integers(old_blanks["subjects"])
        ),
        new_blanks=GroupArrays(
            no_old, new.set_rows(new_blanks["set"]), no_old, new_blank_classes, integers(new_blanks["subjects"])
        ),
        class_sets=class_sets,
        namespaces=_namespace_moves(joined.renames, named, groups, class_sets if old.classes else None),
    )


def _class_sets(columns: Sequence[tuple[Numbering, pa.ChunkedArray]]) -> tuple[Family, list[Array]]:
    """The distinct lists of classes in these columns, and for each column the row of each of its lists."""
    iris = tuple(sorted({iri for numbering, _ in columns for iri in numbering.classes if iri is not None}))
    sizes, numbers = zip(*(numbering.class_numbers(lists, iris) for numbering, lists in columns), strict=True)
    family, rows = Family.distinct(iris, *sort_within_rows(offsets_of(np.concatenate(sizes)), np.concatenate(numbers)))
    return family, np.split(rows, np.cumsum([len(part) for part in sizes[:-1]]))


def _namespace_moves(
    renames: Sequence[Renaming], named: pa.Table, groups: GroupArrays, class_sets: Family | None
) -> list[NamespaceMove]:
    rename_of_group = integers(named["rename"])
    moves = []
    for number, rename in enumerate(renames):
        rows = np.flatnonzero(rename_of_group == number)
        classes: Counter[str] = Counter()
        if class_sets is not None:
            for _, _, old_row, new_row, subjects in zip(
                *(column.tolist() for column in groups.take(rows)), strict=True
            ):
                names = [(UNTYPED,) if row == EMPTY_SET else class_sets[row] for row in (old_row, new_row)]
                classes.update(dict.fromkeys({*names[0], *names[1]}, subjects))
        examples = sorted({iri for end in ("first", "last") for iri in named[end].take(to_arrow(rows)).to_pylist()})
        by_size = dict(sorted(classes.items(), key=lambda entry: (-entry[1], entry[0])))
        moves.append(NamespaceMove(*rename, tuple(examples[:EXAMPLES]), by_size))
    return moves
