"""Merges each subject's scattered records in bounded memory.

In: shuffle blocks of records, in any order. A `Grouper` keeps them by bucket, and groups one partition at a time.
Out: `Grouped` subjects, each with the key of its set, and the prefix that the hashes of those subjects share.
"""

import shutil
import tempfile
import threading
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import pyarrow as pa

from ..scan.records import fold, join
from ..scan.tasks import Job, ScannerKind
from ..scan.values.features import fold_features
from ..storage.hash_prefixes import binary_digits
from .classifying import Grouped, classify, classify_features
from .shuffle import HEADER_BYTES, Fold, Header, ShuffleBlocks, ShuffleWriter, unpack

BUCKET_BITS = 8  # so there are 256 buckets
_MOST_FINER_BITS = 6  # for partitioning a bucket again
_LONGEST_PREFIX = 32  # a bucket that is still too large then has hardly more than one subject
_PARTITION_BYTES = 32 << 20  # of unpacked records. Smaller buckets are grouped together.


def memory_for_folding(memory: int, threads: int = 1) -> int:
    """The bytes of records that each thread may fold at a time. Folding needs several times as much for its copies."""
    return memory // (16 * threads)


def fold_of(job: Job | None) -> Fold:
    """What merges a subject's records in this job. Without one, the records hold plain codes."""
    return fold_features if job and job.scanner_kind is ScannerKind.VALUES else fold


class Bucket:
    """The shuffle blocks of some subjects: in memory, and in the file at `path` once they are spilled."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.bytes = 0  # of all that was added, unpacked
        self._in_memory: list[bytes] = []

    def add(self, shuffle_block: bytes) -> None:
        """Keep this shuffle block in memory."""
        self._in_memory.append(shuffle_block)
        self.bytes += Header.of(shuffle_block).unpacked_bytes

    def spill(self) -> None:
        """Move the shuffle blocks in memory to the end of the file."""
        if self._in_memory:
            with self.path.open("ab") as file:
                file.writelines(self._in_memory)
            self._in_memory.clear()

    def drain(self) -> Iterator[pa.RecordBatch]:
        """Yield all the records, and free their file and memory."""
        if self.path.exists():
            with self.path.open("rb") as file:
                while header := file.read(HEADER_BYTES):
                    yield unpack(header + file.read(Header.of(header).packed_bytes))
            self.path.unlink()
        yield from map(unpack, self._in_memory)
        self._in_memory.clear()


class Partition(NamedTuple):
    """The buckets of all subjects whose hash starts with these binary digits."""

    prefix: str
    buckets: list[Bucket]

    @property
    def bytes(self) -> int:
        """The size of its records, unpacked."""
        return sum(bucket.bytes for bucket in self.buckets)


class Grouper:
    """Takes shuffle blocks from any thread, and spills them to a folder in `scratch`, which is removed on exit.

    Args:
        memory: The bytes that the process may use for grouping. Shuffle blocks take up to half, and folding a third.
        scratch: Where to spill.
        job: What the records are of, or None if they hold plain codes.
        bits: How many bits of a subject's hash are its bucket's number.
        prefix: The leading bits that all the subjects have, which are passed over.
    """

    def __init__(self, memory: int, scratch: Path, job: Job | None, bits: int = BUCKET_BITS, prefix: str = "") -> None:
        self._memory = memory
        self._job = job
        self._bits = bits
        self._prefix = prefix
        self._folder = Path(tempfile.mkdtemp(prefix="spill-", dir=scratch))
        self._buckets: dict[int, Bucket] = {}
        self._shuffle = ShuffleWriter(fold_of(job), memory, bits, used_bits=len(prefix))
        self._unspilled_bytes = 0
        self._lock = threading.Lock()

    def __enter__(self) -> "Grouper":
        return self

    def __exit__(self, *_: object) -> None:
        shutil.rmtree(self._folder, ignore_errors=True)

    def add(self, shuffle_blocks: ShuffleBlocks) -> None:
        """Take some shuffle blocks."""
        with self._lock:
            for number, shuffle_block in shuffle_blocks:
                if number not in self._buckets:
                    self._buckets[number] = Bucket(self._folder / str(number))
                self._buckets[number].add(shuffle_block)
                self._unspilled_bytes += len(shuffle_block)
            if self._unspilled_bytes > self._memory // 2:
                for bucket in self._buckets.values():
                    bucket.spill()
                self._unspilled_bytes = 0

    def add_records(self, records: pa.RecordBatch) -> None:
        """Take records that are in no shuffle block yet. Call `flush` after the last."""
        self.add(self._shuffle.add(records))

    def flush(self) -> None:
        """Take in the records that still wait for a shuffle block."""
        self.add(self._shuffle.finish())

    def partitions(self, room: int, prefix: str = "") -> list[Partition]:
        """The buckets in partitions of at most `room` bytes, or else of one bucket. Call it after the last `add`.

        `prefix` says that this grouper was given only the buckets whose numbers start so.
        """
        digits = {number: self._prefix + binary_digits(number, self._bits) for number in self._buckets}

        def halved(prefix: str, numbers: list[int]) -> list[Partition]:
            if not numbers:
                return []
            partition = Partition(prefix, [self._buckets[number] for number in numbers])
            if partition.bytes <= min(room, _PARTITION_BYTES) or prefix == digits[numbers[0]]:
                return [partition]
            low = [number for number in numbers if digits[number][len(prefix)] == "0"]
            return halved(prefix + "0", low) + halved(prefix + "1", numbers[len(low) :])

        return halved(self._prefix + prefix, sorted(digits))

    def group(self, partition: Partition, room: int) -> Iterator[tuple[str, Grouped]]:
        """Group a partition, folding no more than `room` bytes at a time. One that stays too large is split."""
        batches = []
        size = 0
        unread = chain.from_iterable(bucket.drain() for bucket in partition.buckets)
        for batch in unread:
            batches.append(batch)
            size += batch.get_total_buffer_size()
            if size > room:
                batches = [fold_of(self._job)(batches)]
                # With the longest prefix, what is folded stays in memory however large it is.
                size = batches[0].nbytes if len(partition.prefix) < _LONGEST_PREFIX else 0
                if size > room // 2:
                    yield from self._group_finer(partition, chain([batches.pop()], unread), room)
                    return
        if self._job and self._job.scanner_kind is ScannerKind.VALUES:
            yield partition.prefix, classify_features(fold_features(batches), with_profile=self._job.options.profile)
        else:
            yield partition.prefix, classify(join(batches))

    def _group_finer(
        self, partition: Partition, batches: Iterator[pa.RecordBatch], room: int
    ) -> Iterator[tuple[str, Grouped]]:
        """Split the partition's `batches` into buckets of at most about half the room, and group those."""
        bits = min((2 * partition.bytes // max(room, 1)).bit_length() or 1, _MOST_FINER_BITS)
        with Grouper(2 * room, self._folder, self._job, bits, partition.prefix) as finer:
            for batch in batches:
                finer.add_records(batch)
            finer.flush()
            for finer_partition in finer.partitions(room // 2):
                yield from finer.group(finer_partition, room)
