"""From what the user names (files, folders, globs, URLs) to versions, their names and their files."""

import glob
import io
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

from ...algebra.base.errors import InputError, UsageError
from ..syntaxes import COMPRESSION_SUFFIXES, FORMATS

Source = str | os.PathLike[str]
PARQUET_MAGIC = b"PAR1"
_EXTENSIONS = {*COMPRESSION_SUFFIXES, *FORMATS, "json", "xml", "txt", "zip", "tar", "tgz", "tbz2", "txz"}


class File(NamedTuple):
    path: str
    name: str  # as messages give it
    size: int
    asked_for: bool = True  # otherwise it was found in a folder, and is passed over unless it is RDF
    private: bool = False  # only this machine can read it
    version: str | None = None  # the one to read, if the file is an archive of versions

    def open(self) -> io.FileIO:
        try:
            if Path(self.path).stat().st_size != self.size:
                raise InputError(f"{self.name} changed size while it was read. Load it once it is whole.")
            return io.FileIO(self.path)
        except OSError as error:
            raise InputError(
                f"Cannot read {self.name}: {error.strerror}. Check its rights; on a cluster, every worker needs it."
            ) from None


def is_url(source: str) -> bool:
    return source.lower().startswith(("http://", "https://"))


def is_hadoop_path(source: str) -> bool:
    """Whether only Spark can read it, as with hdfs:// or s3a://."""
    return not is_url(source) and bool(re.match(r"(?!file:)[A-Za-z][\w+.-]+://", source))


def is_parquet(path: str) -> bool:
    """Whether it is a local file that starts as an archive of versions does."""
    try:
        if not Path(path).is_file():  # to open a pipe would wait, and to read it would use it up
            return False
        with Path(path).open("rb") as file:
            return file.read(len(PARQUET_MAGIC)) == PARQUET_MAGIC
    except OSError:
        return False


def is_hidden(relative_path: str) -> bool:
    return any(part.startswith(".") and part not in (".", "..") for part in relative_path.split("/"))


def public(source: str) -> str:
    """The source without a URL's password or query, which may hold a token."""
    if "://" not in source:
        return source.encode(errors="replace").decode()
    parts = urlsplit(source)
    return f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{parts.path}"


def label_of(sources: Sequence[str]) -> str:
    """How messages name some sources that are read as one."""
    first = public(sources[0])
    return first if len(sources) == 1 else f"{first} and {len(sources) - 1} more"


def expand(sources: Iterable[Source]) -> list[str]:
    """Resolve the globs that no shell has, and refuse what is not there before any work is done."""
    found = []
    for source in (os.fspath(one) for one in sources):
        if source.startswith("file:"):
            source = url2pathname(urlsplit(source).path)
        if is_url(source) or is_hadoop_path(source) or (source and Path(source).exists()):
            found.append(source)
        elif matches := glob.glob(os.path.expanduser(source), recursive=True):  # noqa: PTH207, PTH111
            found += sorted(matches, key=natural_key)
        else:
            raise InputError(f"There is no file or folder {source!r}. Check the path.")
    if not found:
        raise UsageError("No source was given. Name a file, a folder or a URL.")
    return list(dict.fromkeys(found))


def version_name(source: str) -> str:
    """The source's name without its extensions: 30.0 for 30.0.nt.xz."""
    if "://" in source:
        name = unquote(urlsplit(source).path.rstrip("/").rpartition("/")[2]) or urlsplit(source).hostname or ""
    else:
        name = public(Path(os.path.abspath(source)).name)  # noqa: PTH100 (a link keeps its own name)
        if Path(source).is_dir():
            return name
    while (parts := name.rpartition("."))[0] and parts[2].lower() in _EXTENSIONS:
        name = parts[0]
    return name


def abridged(names: Sequence[str]) -> str:
    """Versions to choose from, in a message: all of a few, or the first and the latest."""
    return ", ".join(names if len(names) <= 12 else [*names[:3], "...", *names[-8:]])


def date_in(name: str) -> date | None:
    """The date in a name such as 2024-06-01, dump_20240601 or 2024-06."""
    match = re.search(r"(?<![0-9])((?:19|20)[0-9]{2})(?:([-_.]?)([01][0-9])\2([0-3][0-9])|-([01][0-9]))(?![0-9])", name)
    try:
        return match and date(int(match[1]), int(match[3] or match[5]), int(match[4] or 1))
    except ValueError:
        return None


def natural_key(name: str) -> tuple[list[tuple[int, str]], str]:
    """Sorts 9.0 before 10.0, and 2.0-rc1 before 2.0."""
    key: list[tuple[int, str]] = []
    for number, text in re.findall(r"([0-9]+)|([^0-9]+)", name):
        early = re.fullmatch(r"[-._~]?(alpha|beta|rc|pre|dev|snapshot)[-._]?", text.lower()) and key
        key.append((int(number), "") if number else (-3 if early else -1, text.lower()))
    return [*key, (-2, "")], name


def local_files(source: str, passed_over: list[str]) -> Iterator[File]:
    path = Path(source)
    if not path.is_dir():
        if not path.is_file():
            raise InputError(f"{source} is a pipe or a device, and sources are read more than once. Save it to a file.")
        yield File(str(path.absolute()), public(source), path.stat().st_size)
        return

    def refuse(error: OSError) -> None:
        raise InputError(f"Cannot read {error.filename}: {error.strerror}. Check its rights, or move it away.")

    visited = set()
    for folder, folders, names in os.walk(path, onerror=refuse, followlinks=True):
        if (real := Path(folder).resolve()) in visited:
            folders.clear()
            continue
        visited.add(real)
        passed_over += [public(str(Path(folder, name))) for name in sorted([*folders, *names]) if is_hidden(name)]
        folders[:] = sorted((name for name in folders if not is_hidden(name)), key=natural_key)
        for file in (Path(folder, name) for name in sorted(names, key=natural_key) if not is_hidden(name)):
            if file.is_file():
                yield File(str(file.absolute()), public(str(file)), file.stat().st_size, asked_for=False)
            elif file.exists():
                passed_over.append(public(str(file)))
            else:
                raise InputError(f"{file} is a link to nothing. Mend it or remove it.")
