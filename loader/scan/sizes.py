"""Judges how much some files hold, from how their first few megabytes unpack."""

from collections.abc import Sequence
from typing import NamedTuple

from ..options import ReadOptions
from ..sources.paths import File, is_hadoop_path
from ..syntaxes import LINES, extension
from .documents import Opener

_HEAD_BYTES = 8 << 20
_FILES_OPENED = 16  # the largest. The others are taken to be like them.
_BYTES_PER_STATEMENT = 100  # where lines cannot be counted
_ASSUMED_COMPRESSION = 20
_MOST_COMPRESSION = 200


class Size(NamedTuple):
    """That of some input, unpacked."""

    bytes: float
    statements: float


def size_of(files: Sequence[File], reading: ReadOptions) -> Size:
    """The size of some files together. The bytes are exact for a few small ones."""
    opened = sorted(files, key=lambda file: -file.size)[:_FILES_OPENED]
    sizes = [_size_of_file(file, reading) for file in opened]
    factor = sum(file.size for file in files) / max(sum(file.size for file in opened), 1)
    return Size(factor * sum(size.bytes for size in sizes), factor * sum(size.statements for size in sizes))


def is_surely_under(files: Sequence[File], unpacked_bytes: float) -> bool:
    """Whether the files are so small that they need not be opened to tell."""
    return sum(file.size for file in files) * _MOST_COMPRESSION < unpacked_bytes


def guessed_bytes(file: File) -> int:
    """A file's size unpacked, going only by its name."""
    is_uncompressed = extension(file.name) == file.name.rpartition(".")[2]
    return file.size if is_uncompressed else _ASSUMED_COMPRESSION * file.size


def _size_of_file(file: File, reading: ReadOptions) -> Size:
    if is_hadoop_path(file.path):
        return Size(guessed_bytes(file), guessed_bytes(file) / _BYTES_PER_STATEMENT)
    packed_positions = [1]
    unpacked = 0
    statements = 0.0
    buffer = bytearray(1 << 20)
    with Opener(reading, read_to=packed_positions.append).open(file) as documents:
        for document in documents:
            while count := document.stream.readinto(memoryview(buffer)):
                unpacked += count
                statements += (
                    buffer.count(b"\n", 0, count) if document.syntax == LINES else count / _BYTES_PER_STATEMENT
                )
                if unpacked >= _HEAD_BYTES:
                    factor = file.size / max(packed_positions)
                    return Size(factor * unpacked, factor * statements)
    return Size(unpacked, statements)
