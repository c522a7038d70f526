"""From what the user names (files, folders, globs, URLs) to versions, their names and their files."""

import glob
import io
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from itertools import takewhile
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

from ...base.errors import InputError, UsageError
from ..syntaxes import FORMATS, PACKED_SUFFIXES, PATCH_EXTENSIONS

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer

Source = str | os.PathLike[str]
PARQUET_MAGIC = b"PAR1"
_OTHER_EXTENSIONS = ("json", "jsonl", "ndjson", "patch", "xml", "txt")
_EXTENSIONS = {*PACKED_SUFFIXES, *FORMATS, *PATCH_EXTENSIONS, *_OTHER_EXTENSIONS} - {"wikibase", "wikidata"}

_SCHEMES_WITH_CONTAINER = ("abfs", "abfss", "wasb", "wasbs")  # Azure's, which have it in place of a user
_MOST_NAMES_LISTED = 12
_FIRST_NAMES_LISTED = 3
_LAST_NAMES_LISTED = 8

_DATE = re.compile(
    r"(?<![0-9])(?P<year>(?:19|20)[0-9]{2})"
    r"(?:(?P<separator>[-_.]?)(?P<month>[01][0-9])(?P=separator)(?P<day>[0-3][0-9])|-(?P<month_alone>[01][0-9]))"
    r"(?![0-9])"
)

# How the parts of a name sort in `natural_key`. A number ranks as itself, and so after all of these.
_PRERELEASE_RANK = -3
_END_OF_NAME_RANK = -2
_TEXT_RANK = -1
_PRERELEASE = re.compile(r"[-._~]?(alpha|beta|rc|pre|dev|snapshot)[-._]?")


class File(NamedTuple):
    """One file to read, with the size that it had when it was found."""

    path: str
    name: str  # as messages give it
    size: int
    asked_for: bool = True  # otherwise it was found in a folder, and is passed over unless it is RDF
    private: bool = False  # only this machine can read it
    version: str | None = None  # the one to read, if the file is an archive of versions
    place: str = ""  # its path among the files of its version, or nothing if it is the only one

    def open(self) -> io.FileIO:
        """Open the file, unbuffered. Raises if it cannot be read, or if its size has changed."""
        try:
            if Path(self.path).stat().st_size != self.size:
                raise InputError(f"{self.name} changed size while it was read. Load it once it is whole.")
            return _SourceFile(self.path, self.name)
        except OSError as error:
            raise InputError(
                f"Cannot read {self.name}: {error.strerror}. Check its rights; on a cluster, every worker needs it."
            ) from None


class _SourceFile(io.FileIO):
    """A file whose failures to read are put down to the source. Any other OSError is taken for the home's."""

    def __init__(self, path: str, source_name: str) -> None:
        super().__init__(path)
        self._source_name = source_name

    def read(self, size: int | None = -1, /) -> bytes:
        with read_errors(self._source_name):
            return super().read(size)

    def readinto(self, buffer: "WriteableBuffer", /) -> int:
        with read_errors(self._source_name):
            return super().readinto(buffer)


@contextmanager
def read_errors(name: str) -> Iterator[None]:
    """Turn an OSError in a block that only reads the source of this name into an error that names it."""
    try:
        yield
    except OSError as error:
        raise InputError(
            f"Cannot read {name}: {error.strerror or error}. Check the path, its rights and its disk."
        ) from None


def is_url(source: str) -> bool:
    """Whether the source is an http or https address."""
    return source.lower().startswith(("http://", "https://"))


def is_hadoop_path(source: str) -> bool:
    """Whether only Spark can read the source, as with hdfs:// or s3a://."""
    return not is_url(source) and bool(re.match(r"(?!file:)[A-Za-z][\w+.-]+://", source))


def is_parquet(path: str) -> bool:
    """Whether the path is a local file that starts like Parquet, as an archive of versions does."""
    try:
        if not Path(path).is_file():  # to open a pipe would wait, and to read it would use it up
            return False
        with Path(path).open("rb") as file:
            return file.read(len(PARQUET_MAGIC)) == PARQUET_MAGIC
    except OSError:
        return False


def is_hidden(relative_path: str) -> bool:
    """Whether the name of the file, or of a folder above it, starts with a dot."""
    return any(part.startswith(".") and part not in (".", "..") for part in relative_path.split("/"))


def without_secrets(source: str) -> str:
    """The source without a URL's password or query, which may hold a token."""
    if "://" not in source:
        return source.encode(errors="replace").decode()
    parts = urlsplit(source)
    is_container = parts.scheme in _SCHEMES_WITH_CONTAINER and parts.password is None
    place = parts.netloc if is_container else parts.netloc.rpartition("@")[2]
    return f"{parts.scheme}://{place}{parts.path}"


def label_of(sources: Sequence[str]) -> str:
    """How messages name some sources that are read as one."""
    first = without_secrets(sources[0])
    return first if len(sources) == 1 else f"{first} and {len(sources) - 1} more"


def expand(sources: Iterable[Source]) -> list[str]:
    """The sources, each once, with any globs resolved. What is not there is refused, before any work is done."""
    expanded = []
    for source in sources:
        with read_errors(without_secrets(os.fspath(source))):
            expanded += _expand_source(os.fspath(source))
    if not expanded:
        raise UsageError("No source was given. Name a file, a folder or a URL.")
    return list(dict.fromkeys(expanded))


def _expand_source(source: str) -> list[str]:
    if source.startswith("file:"):
        source = url2pathname(urlsplit(source).path)
    if is_url(source) or is_hadoop_path(source) or (source and Path(source).exists()):
        return [source]
    matches = glob.glob(os.path.expanduser(source), recursive=True)  # noqa: PTH207, PTH111
    if not matches:
        raise InputError(f"There is no file or folder {source!r}. Check the path.")
    return sorted(matches, key=natural_key)


def local_files(source: str, passed_over: list[str]) -> Iterator[File]:
    """The file that a local source names, or all the files in and below its folder.

    The names of hidden entries in a folder, and of those that are not regular files, are added to `passed_over`.
    """
    path = Path(source)
    if path.is_dir():
        yield from _files_below(path, passed_over)
    elif path.is_file():
        yield File(str(path.absolute()), without_secrets(source), path.stat().st_size)
    else:
        raise InputError(f"{source} is a device, or a pipe where only a file will do. Save its content to a file.")


def _files_below(root: Path, passed_over: list[str]) -> Iterator[File]:
    visited = set()  # links are followed, and may lead to a folder twice
    for folder, subfolders, file_names in os.walk(root, onerror=_refuse_unreadable, followlinks=True):
        real_folder = Path(folder).resolve()
        if real_folder in visited:
            subfolders.clear()
            continue
        visited.add(real_folder)
        hidden_names = sorted(filter(is_hidden, subfolders + file_names))
        passed_over.extend(without_secrets(str(Path(folder, name))) for name in hidden_names)
        subfolders[:] = _visible_in_order(subfolders)  # os.walk enters those that are left in the list
        for name in _visible_in_order(file_names):
            file = Path(folder, name)
            if file.is_file():
                yield File(str(file.absolute()), without_secrets(str(file)), file.stat().st_size, asked_for=False)
            elif file.exists():
                passed_over.append(without_secrets(str(file)))
            else:
                raise InputError(f"{file} is a link to nothing. Mend it or remove it.")


def _visible_in_order(names: list[str]) -> list[str]:
    return sorted((name for name in names if not is_hidden(name)), key=natural_key)


def _refuse_unreadable(error: OSError) -> None:
    raise InputError(f"Cannot read {error.filename}: {error.strerror}. Check its rights, or move it away.")


def places_of(names: Sequence[str], folders: Sequence[str]) -> list[str]:
    """For a version's files, their paths below the folder that holds them and the `folders`. One alone has none."""
    if len(names) < 2:
        return [""] * len(names)
    paths = (name.split("/")[:-1] for name in [*folders, *names])
    common_folders = takewhile(lambda parts: len(set(parts)) == 1, zip(*paths, strict=False))
    start = sum(len(parts[0]) + 1 for parts in common_folders)
    return [name[start:] for name in names]


def version_name(source: str) -> str:
    """The source's name without its extensions: 30.0 for 30.0.nt.xz. A folder keeps its whole name."""
    if "://" in source:
        url = urlsplit(source)
        last_segment = url.path.rstrip("/").rpartition("/")[2]
        return _without_extensions(unquote(last_segment) or url.hostname or "")
    name = without_secrets(Path(os.path.abspath(source)).name)  # noqa: PTH100 (a link keeps its own name)
    return name if Path(source).is_dir() else _without_extensions(name)


def _without_extensions(name: str) -> str:
    while True:
        stem, _, extension = name.rpartition(".")
        if not stem or extension.lower() not in _EXTENSIONS:
            return name
        name = stem


def abridged(names: Sequence[str]) -> str:
    """Versions to choose from, in a message: all of a few, or the first and the latest."""
    if len(names) <= _MOST_NAMES_LISTED:
        return ", ".join(names)
    return ", ".join([*names[:_FIRST_NAMES_LISTED], "...", *names[-_LAST_NAMES_LISTED:]])


def date_in(name: str) -> date | None:
    """The date in a name such as 2024-06-01, dump_20240601 or 2024-06."""
    match = _DATE.search(name)
    if match is None:
        return None
    month = match["month"] or match["month_alone"]
    day = match["day"] or 1
    try:
        return date(int(match["year"]), int(month), int(day))
    except ValueError:
        return None


def natural_key(name: str) -> tuple[list[tuple[int, str]], str]:
    """A sort key that puts 9.0 before 10.0, and 2.0-rc1 before 2.0."""
    parts: list[tuple[int, str]] = []
    for number, text in re.findall(r"([0-9]+)|([^0-9]+)", name):
        if number:
            parts.append((int(number), ""))
        elif parts and _PRERELEASE.fullmatch(text.lower()):
            parts.append((_PRERELEASE_RANK, text.lower()))
        else:
            parts.append((_TEXT_RANK, text.lower()))
    parts.append((_END_OF_NAME_RANK, ""))
    return parts, name
