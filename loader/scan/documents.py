"""Opens a file down to the RDF documents in it: through compression, archives and encodings.

In: a file. Out: a `Document` for each RDF text in it, with its name, its syntax and a stream of its bytes in UTF-8.
"""

import codecs
import io
import lzma
import posixpath
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple, cast

from ...base.errors import InputError
from ..options import MAX_WRAPPERS, ReadOptions
from ..rdf.detection import chosen_syntax, is_failed_download, looks_like_rdf, marked_encoding
from ..rdf.readers.parsing import Document
from ..sources.blocks import Readable
from ..sources.compression import (
    PARALLEL_BZIP2_BYTES,
    codec_of,
    damaged,
    decompressed,
    guarded,
    has_parallel_bzip2,
    parallel_bzip2,
)
from ..sources.paths import PARQUET_MAGIC, File, is_hidden
from ..sources.streams import Stream, as_utf8
from ..syntaxes import COMPRESSION_SUFFIXES, FORMATS, LINES, PACKED_SUFFIXES, extension

_ARCHIVE_FAULTS = (tarfile.TarError, zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError)
_ZIP_MAGIC = b"PK\x03\x04"
_EMPTY_ZIP_MAGIC = b"PK\x05\x06"
_TAR_MAGICS = (b"ustar\0", b"ustar ")
_TAR_MAGIC_START = 257
_TAR_MAGIC_END = 263

_Members = Iterator[tuple[str, Readable | None]]  # of a zip or tar: a name, and its bytes if it is a regular file


class Shard(NamedTuple):
    """Every `of`th member of a zip or tar file, from the one with this `number`."""

    number: int
    of: int


ALL_MEMBERS = Shard(0, 1)


class _Entry(NamedTuple):
    """A file or a member. What the user `asked_for` by name must be RDF, whereas anything else may be passed over."""

    name: str
    place: str
    asked_for: bool


@dataclass
class Opener:
    """Opens files, and lists the names of what it passes over as hidden or not RDF."""

    options: ReadOptions
    threads: int = 1  # to unpack a large bzip2 file with
    read_to: Callable[[int], None] = lambda position: None  # is told how far into the file's own bytes reading has come
    shard: Shard = ALL_MEMBERS  # of the outermost zip or tar
    passed_over: list[str] = field(default_factory=list)
    _open_archives: int = field(default=0, init=False)

    @contextmanager
    def open(self, file: File) -> Iterator[Iterator[Document]]:
        """The file's documents in turn. Each must be read before the next is asked for."""
        with ExitStack() as stack:
            raw = stack.enter_context(file.open())
            stream = Stream.peeking(_reporting(raw, raw, self.read_to))
            entry = _Entry(file.name, file.place, file.asked_for)
            is_worth_threads = file.size > PARALLEL_BZIP2_BYTES and self.threads > 1
            if file.version is not None:
                yield self._archived_version(file, stack)
            elif stream.head.startswith((_ZIP_MAGIC, _EMPTY_ZIP_MAGIC)):
                yield self._members(_zip_members(raw, file.name, self.read_to), entry, 1, self.shard)
            elif codec_of(stream.head) == "bzip2" and is_worth_threads and has_parallel_bzip2():
                stream = parallel_bzip2(Path(file.path), file.name, self.threads, stack, self.read_to)
                yield self._unwrap(stream, entry, depth=1)
            else:
                yield self._unwrap(stream, entry, depth=0)

    def _archived_version(self, file: File, stack: ExitStack) -> Iterator[Document]:
        """One version of an archive of versions, as a document of lines."""
        # These are slow to import, and few loads read an archive.
        from ..archive.file import ArchiveFile
        from ..archive.reader import in_version, lines, select

        archive = stack.enter_context(ArchiveFile(Path(file.path)))
        position = archive.position(file.version)

        def chunks() -> Iterator[bytes]:
            unpacked = 0
            for chunk in map(lines, select(archive, None, in_version(position))):
                unpacked += len(chunk)
                self.read_to(unpacked * file.size // archive.versions[position].bytes)
                yield chunk

        prefixes = tuple(archive.prefixes.items())
        yield Document(file.name, Stream.of_chunks(chunks()), LINES, plain=False, prefixes=prefixes)

    def _unwrap(self, stream: Stream, entry: _Entry, depth: int, own_depth: int = 0) -> Iterator[Document]:
        """The documents in a stream that was inside `depth` packings.

        At `own_depth`, the stream is the named file's or member's own bytes, before any unpacking.
        """
        name, _, asked_for = entry
        if depth > MAX_WRAPPERS:
            raise InputError(f"{name} is packed more than {MAX_WRAPPERS} times over, which is the limit. Unpack it.")
        if codec := codec_of(stream.head):
            yield from self._unwrap(decompressed(stream, codec, name), entry, depth + 1)
        elif _is_tar(stream.head):
            shard = ALL_MEMBERS if self._open_archives else self.shard
            yield from self._members(_tar_members(stream, name), entry, depth + 1, shard)
        elif stream.head.startswith(_ZIP_MAGIC) and (asked_for or extension(name) == "zip"):
            raise InputError(f"{name} is a zip archive inside another packing, which is not read. Unpack the outer.")
        elif stream.head.startswith(PARQUET_MAGIC) and asked_for:
            raise InputError(
                f"{name} is Parquet, as an archive of versions is. Give an archive as a local file to `load` or "
                "`archive`, name one version as ARCHIVE@VERSION, or take it out with `archive checkout`."
            )
        elif (
            name.rpartition(".")[2].lower() in PACKED_SUFFIXES
            and depth == own_depth
            and is_failed_download(stream.head)
        ):
            raise damaged(name, "packed file", "it is empty, or an HTML page")
        elif document := self._document(stream, entry, plain=depth == 0):
            yield document
        else:
            self.passed_over.append(name)

    def _members(self, members: _Members, archive: _Entry, depth: int, shard: Shard) -> Iterator[Document]:
        """The documents in a shard of the members of a zip or tar archive."""
        self._open_archives += 1
        top_folder = None
        for number, (member, reader) in enumerate(members):
            name = f"{archive.name}/{member}"
            path = posixpath.normpath("/" + member)
            is_read = reader is not None and not is_hidden(member)
            if top_folder is None and is_read:
                # Releases name their top folder after the version, which must not change the documents' places.
                top_folder = "/" + path.split("/")[1] if path.count("/") > 1 else "/"
            if number % shard.of != shard.number:
                continue
            if reader is None or not is_read:
                self.passed_over.append(name)
            else:
                place = posixpath.normpath(posixpath.join(archive.place, posixpath.relpath(path, top_folder)))
                stream = guarded(reader, name, "archive", _ARCHIVE_FAULTS)
                yield from self._unwrap(stream, _Entry(name, place, asked_for=False), depth, own_depth=depth)
        self._open_archives -= 1

    def _document(self, stream: Stream, entry: _Entry, plain: bool) -> Document | None:
        """An unpacked stream as a document, or None if it is not RDF. `plain` says that it is the file's own bytes."""
        name, place, asked_for = entry
        encoding = marked_encoding(stream.head) or self.options.encoding
        if stream.head.startswith(codecs.BOM_UTF8):
            stream.read(len(codecs.BOM_UTF8))
            stream = Stream.peeking(stream)
        elif encoding:
            try:
                stream = as_utf8(stream, codecs.lookup(encoding).name, name)
            except (LookupError, InputError) as error:
                if not asked_for and extension(name) not in FORMATS:
                    return None
                raise InputError(f"{name} cannot be read as {encoding}. Save it as UTF-8. ({error})") from None
            plain = False
        if not asked_for and not looks_like_rdf(stream.head, name):
            return None
        syntax = chosen_syntax(stream.head, name, self.options, among_others=bool(place))
        unpacked_place, _, suffix = place.rpartition(".")
        return Document(name, stream, syntax, plain, place=unpacked_place if suffix in COMPRESSION_SUFFIXES else place)


def _is_tar(head: bytes) -> bool:
    """A text may have the magic word in the same position, but has no zero byte before it."""
    return head[_TAR_MAGIC_START:_TAR_MAGIC_END] in _TAR_MAGICS and b"\0" in head[:_TAR_MAGIC_START]


def _reporting(source: Readable, raw: io.FileIO, read_to: Callable[[int], None]) -> Stream:
    """`source`, which after each read tells `read_to` the position in the file `raw` that lies beneath it."""

    def readinto(buffer: memoryview) -> int | None:
        count = source.readinto(buffer)
        read_to(raw.tell())
        return count

    return Stream(readinto)


def _zip_members(raw: io.FileIO, name: str, read_to: Callable[[int], None]) -> _Members:
    try:
        with zipfile.ZipFile(raw) as archive:
            # zipfile reads the last directory in the file, which may be that of a joined or a contained archive.
            if min((member.header_offset for member in archive.infolist()), default=archive.start_dir) != 0:
                raise zipfile.BadZipFile("its directory covers only a part of it")
            for member in archive.infolist():
                if not member.is_dir():
                    with archive.open(member) as reader:
                        yield member.filename, _reporting(cast(Readable, reader), raw, read_to)
    except _ARCHIVE_FAULTS as error:
        raise damaged(name, "zip", error) from None
    except (NotImplementedError, RuntimeError) as error:
        raise InputError(f"{name} is a zip archive that cannot be read ({error}). Unpack it first.") from None


class _StrictTarInfo(tarfile.TarInfo):
    """tarfile takes a missing or damaged header for the archive's end."""

    @classmethod
    def fromtarfile(cls, archive: tarfile.TarFile) -> "_StrictTarInfo":
        try:
            return super().fromtarfile(archive)
        except tarfile.HeaderError as error:
            if type(error).__name__ == "EOFHeaderError":
                raise
            raise tarfile.ReadError(error) from None


def _tar_members(stream: Stream, name: str) -> _Members:
    reader = io.BufferedReader(stream)
    try:
        with tarfile.open(fileobj=reader, mode="r|", tarinfo=_StrictTarInfo) as archive:
            for member in archive:
                if member.isfile():
                    yield member.name, cast(Readable, archive.extractfile(member))
                elif not member.isdir():
                    yield member.name, None
            # Reading on to the end checks the compressor's checksum, and shows archives that were joined.
            while rest := archive.fileobj.read(1 << 16):
                if rest.strip(b"\0"):
                    raise tarfile.ReadError("more data follows its end")
    except _ARCHIVE_FAULTS as error:
        raise damaged(name, "tar", error) from None
