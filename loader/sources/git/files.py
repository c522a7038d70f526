"""Writes the files of a commit into a folder, where a reader can open them."""

import posixpath
import re
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from ....base.errors import InputError
from ...syntaxes import FORMATS, PACKED_SUFFIXES, extension
from ..paths import File, is_hidden, natural_key, places_of, without_secrets
from .command import Git
from .tree import Entry, Tree

_LFS_POINTER = re.compile(rb"version https://git-lfs\S+\s(?:ext-.*\s)*oid sha256:([0-9a-f]{64})\s+size (\d+)\s")
_LONGEST_POINTER = 1024


def files_in(tree: Tree, paths: Sequence[str], ref: str, folder: Path, passed_over: list[str]) -> list[File]:
    """The files at and below some paths, as `local_files` finds them in a checkout. Messages call the commit `ref`.

    A blob that several commits have is written into the `folder` once.
    """
    visited: set[str] = set()
    found: dict[str, tuple[str, Entry]] = {}  # by the file's own path, to which several links may lead
    for path, entry in (each for start in paths for each in tree.walk(start, visited)):
        if entry is not None:
            found[entry.path] = (path, entry)
        elif path in paths or (_claims_rdf(path) and not is_hidden(posixpath.basename(path))):
            raise InputError(
                f"{ref}:{path} is a link to nothing in that commit, or a submodule that is not checked out. "
                "Name a file of the repository, or run `git submodule update --init`."
            )
        else:
            passed_over.append(without_secrets(f"{ref}:{path}"))
    read = sorted(found.values(), key=lambda file: natural_key(file[0]))
    unwritten: dict[Git, dict[str, str]] = defaultdict(dict)
    for path, entry in read:
        if not (folder / entry.id).exists():
            unwritten[entry.git][entry.id] = path
    for git, blobs in unwritten.items():
        git.write_blobs(blobs, folder)

    shown = [path for path, _ in read]
    places = places_of(shown, [f"{path or '.'}/" for path in paths if path not in shown])
    files = []
    for (path, entry), place in zip(read, places, strict=True):
        name = without_secrets(f"{ref}:{path}")
        content = _content(folder / entry.id, entry.git)
        if content is not None:
            files.append(File(str(content), name, content.stat().st_size, path in paths, private=True, place=place))
        elif path in paths or _claims_rdf(path):
            raise InputError(
                f"{name} is kept by Git LFS, and this clone lacks its content. "
                "Run `git lfs fetch --all` in a local clone, and read that."
            )
        else:
            passed_over.append(name)
    return files


def _claims_rdf(path: str) -> bool:
    return extension(path) in FORMATS or path.rpartition(".")[2] in PACKED_SUFFIXES


def _content(blob: Path, git: Git) -> Path | None:
    """The blob's own file, or the one of Git LFS that it points to. None if that has not been fetched."""
    with blob.open("rb") as file:
        pointer = _LFS_POINTER.match(file.read(_LONGEST_POINTER))
    if pointer is None:
        return blob
    digest = pointer[1].decode()
    stored = git.lfs_folder / digest[:2] / digest[2:4] / digest
    return stored if stored.is_file() and stored.stat().st_size == int(pointer[2]) else None
