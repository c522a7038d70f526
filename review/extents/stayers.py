"""Sets aside the subjects that plainly stayed as they were, which is nearly all, so that few are left to be joined.

That needs two versions whose files are parted by the same hash, which can then be matched a part at a time in memory.
A subject that is not seen to have stayed, whatever the reason, is left for the join.
"""

import threading
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from ...algebra.arrays.ragged import Array, from_arrow, from_binary, row_numbers, to_arrow
from ...algebra.arrays.row_kernels import find_rows
from ...base.machine import cores
from ...base.threads import in_threads
from ...loader.extents.digest import is_blank_node
from ...loader.extents.files import ExtentsDamaged
from ...loader.sources.byte_ops import hash_rows
from ...loader.storage.hash_prefixes import SEED, by_prefix
from .movements import Numbering, integers

_BYTES_PER_SUBJECT = 200  # in memory while it is matched, beside the text of its IRI


class Sifted(NamedTuple):
    """The files of the subjects that are left in each version, and how many stayed in each of both versions' sets."""

    old_files: list[Path]
    new_files: list[Path]
    stayed: Array


def sift(old: Numbering, new: Numbering, set_count: int, memory: int, folder: Path) -> Sifted:
    """Count the subjects that kept their set, and their classes if those are compared. The rest go into `folder`."""
    old_files = old.side.extents.verified("subjects")
    new_files = new.side.extents.verified("subjects")
    stayed = np.zeros(set_count, np.int64)
    old_parted = by_prefix(old_files)
    new_parted = by_prefix(new_files)
    if not old_parted or not new_parted or not old.side.is_whole_version or not new.side.is_whole_version:
        return Sifted(old_files, new_files, stayed)
    class_codes = _class_codes(old, new)
    lock = threading.Lock()

    def sift_part(part: tuple[str, tuple[list[Path], list[Path]]]) -> tuple[list[Path], list[Path]]:
        prefix, (old_paths, new_paths) = part
        if not old_paths or not new_paths or sum(map(_bytes_in_memory, old_paths + new_paths)) > memory // cores():
            return old_paths, new_paths
        before = _read(old_paths, old)
        after = _read(new_paths, new)
        old_rows, new_rows, set_rows = _stayers(before, after, old, new, class_codes)
        with lock:
            np.add.at(stayed, set_rows, 1)
        return (
            _write_others(before, old_rows, folder / f"old-{prefix}.parquet"),
            _write_others(after, new_rows, folder / f"new-{prefix}.parquet"),
        )

    old_left, new_left = zip(*in_threads(sift_part, _parts(old_parted, new_parted).items()), strict=True)
    return Sifted(
        [path for paths in old_left for path in paths], [path for paths in new_left for path in paths], stayed
    )


def _parts(old: dict[str, Path], new: dict[str, Path]) -> dict[str, tuple[list[Path], list[Path]]]:
    """Both versions' files under the shortest prefix that either version has for them."""
    parts: dict[str, tuple[list[Path], list[Path]]] = defaultdict(lambda: ([], []))
    for side, files in enumerate((old, new)):
        for prefix, path in files.items():
            starts = (prefix[:length] for length in range(len(prefix) + 1))
            parts[next(start for start in starts if start in old or start in new)][side].append(path)
    return parts


def _bytes_in_memory(path: Path) -> int:
    metadata = pq.read_metadata(path)
    unpacked_bytes = sum(metadata.row_group(group).total_byte_size for group in range(metadata.num_row_groups))
    return int(2 * unpacked_bytes + _BYTES_PER_SUBJECT * metadata.num_rows)


def _read(paths: list[Path], version: Numbering) -> pa.RecordBatch:
    columns = ["subject", "set", "classes"] if version.classes else ["subject", "set"]
    tables = [pq.ParquetFile(path).read(columns, use_threads=False) for path in paths]
    (batch,) = pa.concat_tables(tables).combine_chunks().to_batches()
    return batch


def _stayers(
    before: pa.RecordBatch, after: pa.RecordBatch, old: Numbering, new: Numbering, class_codes: tuple[pa.Array, Array]
) -> tuple[Array, Array, Array]:
    """The rows of the subjects that stayed, in `before` and in `after`, and the row of each one's set."""
    matches = find_rows(_hashes_as_rows(before), _hashes_as_rows(after))
    new_rows = np.flatnonzero((matches >= 0) & ~is_blank_node(after["subject"]))
    old_rows = matches[new_rows]
    set_rows = _set_rows(after, new)[new_rows]
    is_same = _set_rows(before, old)[old_rows] == set_rows
    iris = (before["subject"].take(to_arrow(old_rows)), after["subject"].take(to_arrow(new_rows)))
    is_same &= integers(pc.equal(*iris)) > 0  # equal hashes are not enough
    if old.classes:
        old_lists = before["classes"].take(to_arrow(old_rows))
        is_same &= _have_same_classes(old_lists, after["classes"].take(to_arrow(new_rows)), class_codes)
    return old_rows[is_same], new_rows[is_same], set_rows[is_same]


def _hashes_as_rows(subjects: pa.RecordBatch) -> tuple[Array, Array]:
    """The subjects' hashes, as a ragged array with the two halves of one in each row."""
    hashes = hash_rows(*from_binary(subjects["subject"]), SEED)
    return 2 * np.arange(len(hashes) + 1), hashes.view(np.int32)


def _set_rows(subjects: pa.RecordBatch, version: Numbering) -> Array:
    """For each subject, the row of its set among both versions' sets."""
    keys = subjects["set"].dictionary_encode()
    own_rows = version.side.table.rows_of(from_arrow(keys.dictionary))
    if np.any(own_rows < 0):
        raise ExtentsDamaged(version.side.extents.folder)
    return np.asarray(version.rows[own_rows][from_arrow(keys.indices, np.int32)])


def _class_codes(old: Numbering, new: Numbering) -> tuple[pa.Array, Array]:
    """The codes in the new version and in the old of the classes that both have."""
    shared = [iri for iri in new.classes if iri is not None and iri in old.classes]
    new_codes = np.array([new.classes[iri].code for iri in shared], np.int64)
    return to_arrow(new_codes), np.array([old.classes[iri].code for iri in shared], np.int64)


def _have_same_classes(old_lists: pa.Array, new_lists: pa.Array, class_codes: tuple[pa.Array, Array]) -> Array:
    """For each pair of lists, whether they have the same classes in the same order."""
    new_codes, old_codes = class_codes
    is_same = integers(pc.list_value_length(old_lists)) == integers(pc.list_value_length(new_lists))
    rows = np.flatnonzero(is_same)
    old_lists = old_lists.take(to_arrow(rows))
    shared_numbers = pc.index_in(new_lists.take(to_arrow(rows)).flatten(), new_codes)
    as_old_codes = np.append(old_codes, 0)[integers(shared_numbers)]
    differs = (integers(pc.is_null(shared_numbers)) > 0) | (as_old_codes != integers(old_lists.flatten()))
    is_same[rows[row_numbers(integers(old_lists.offsets))[differs]]] = False
    return np.asarray(is_same)


def _write_others(subjects: pa.RecordBatch, rows: Array, path: Path) -> list[Path]:
    """Write the subjects that are not in these rows, if there are any, and return the files written."""
    is_left = np.ones(len(subjects), bool)
    is_left[rows] = False
    if not is_left.any():
        return []
    pq.write_table(pa.Table.from_batches([subjects.take(to_arrow(np.flatnonzero(is_left)))]), path, compression="lz4")
    return [path]
