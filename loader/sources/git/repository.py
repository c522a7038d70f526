"""Turns refs and paths, or the chosen commits of a history, into sources."""

import glob
import os
import posixpath
import re
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from ....base.errors import InputError
from ....base.progress import Progress
from ...syntaxes import FORMATS, extension
from ..paths import File, abridged, without_secrets
from ..supplied import Supplied
from .command import Git
from .commits import Commit, logged, periodic, tagged
from .files import files_in
from .tree import Tree

_REF_AND_PATH = re.compile(r"(?![A-Za-z]:[\\/]|file:)((?:[^:{\s]|\{[^}]*\})+):(?!//)(.+)", re.DOTALL)
_REMOTE = re.compile(r"\w+://|[\w.-]+@[\w.-]+:")
_SHORT_ID = 10
_DATED_LABEL = re.compile(rf"[0-9a-f]{{{_SHORT_ID}}} of (\d{{4}}-\d\d-\d\d):(.*)", re.DOTALL)
_SHALLOW = "is a shallow clone, which lacks the earlier commits and their tags. Run `git fetch --unshallow --tags`."


class NotInCommit(InputError):
    """A commit has no such file or folder."""


class _Reading(NamedTuple):
    """One way to understand a path that the user gave: as this path from the top, which may be a glob."""

    path: str
    is_glob: bool

    def paths_in(self, tree: Tree) -> list[str]:
        if self.is_glob:
            return tree.matching(self.path)
        return [self.path] if tree.has(self.path) else []


def ref_and_path(source: str) -> tuple[str, str] | None:
    """The two parts of a source like main:vocabulary.ttl. It is None if that is a file, or does not end like a path."""
    match = _REF_AND_PATH.fullmatch(source)
    if match is None or os.path.lexists(source):
        return None
    ref, path = match.groups()
    is_path = os.path.lexists(path) or extension(path) in (*FORMATS, "json", "xml") or re.search(r"[/*?]", path)
    return (ref, path) if is_path else None


def day_and_paths(label: str) -> tuple[str, str] | None:
    """From what a source is called, the date and the paths of a commit that was named after its date."""
    match = _DATED_LABEL.fullmatch(label)
    return (match[1], match[2]) if match else None


class Repository:
    """A local repository, a remote one that is cloned into `folder`, or for None that of the current folder.

    Files are written into `folder` too.
    """

    def __init__(self, location: str | None, folder: Path, progress: Progress) -> None:
        self.name = without_secrets(location or ".")
        self._folder = folder
        self._progress = progress
        if location is not None and _REMOTE.match(location):
            with progress.stage(f"Cloning {self.name}"):
                Git(folder, self.name).text("clone", "--bare", "--quiet", "--", location, "clone", secret=location)
            location = str(folder / "clone")
        self._git = Git(None if location is None else Path(os.path.expanduser(location)), self.name)  # noqa: PTH111

    def at(self, ref: str, path: str) -> Supplied:
        """The files of a path as they are at a branch, a tag or a commit."""
        found = self._commit_id(ref)
        if not found:
            remedy = f"{self.name} {_SHALLOW}" if self._git.is_shallow() else "Check the name, or fetch it first."
            raise InputError(f"The repository has no branch, tag or commit {ref!r}. {remedy}")
        (commit,) = logged(self._git, "-1", found)
        (source,) = self._sources([commit._replace(name=ref)], [path], in_history=False)
        if source is None:
            start = f" below {self._git.prefix}. From the top, write {ref}:/PATH" if self._git.prefix else ""
            raise NotInCommit(f"{ref} has no file or folder {path!r}{start}. Check the path.")
        return source

    def history(
        self, paths: Sequence[str], tags: str | None, every: str | None, *, needs_newest: bool
    ) -> list[Supplied]:
        """A source for each tag that matches, or for the last commit of each period, or else for the latest commit.

        A commit that has none of the paths is left out. With `needs_newest`, that is refused for the newest.
        """
        if (tags is not None or every is not None) and self._git.is_shallow():
            self._progress.warn(f"{self.name} {_SHALLOW}")
        if tags is not None:
            commits = tagged(self._git, tags, self._progress)
        else:
            commits = logged(self._git, "-1", "HEAD") if every is None else periodic(self._git, every)
        sources = self._sources(commits, paths, in_history=True)
        wanted = " or ".join(paths)
        present = [source for source in sources if source is not None]
        if not present:
            raise InputError(f"No chosen commit of {self.name} has {wanted}. Give paths within it.")
        if needs_newest and sources[-1] is None:
            raise InputError(
                f"{commits[-1].name}, the newest chosen commit, has no {wanted}. If it moved, give REF:PATH twice."
            )
        if len(present) < len(sources):
            absent = [commit.name for commit, source in zip(commits, sources, strict=True) if source is None]
            self._progress.warn(f"Left out, since they have no {wanted}: {abridged(absent)}.")
        return present

    def _commit_id(self, ref: str) -> str:
        """It is empty if there is no such commit."""
        arguments = ("rev-parse", "--verify", "--quiet", "--end-of-options", f"{ref}^{{commit}}")
        return self._git.text(*arguments, may_fail=True).strip()

    def _sources(self, commits: Sequence[Commit], paths: Sequence[str], *, in_history: bool) -> list[Supplied | None]:
        """A source for each commit, or None if it has none of the paths. A path means the same in all of them."""
        readings = {path: self._readings(path) for path in paths}
        found = []
        for commit in commits:
            tree = Tree(self._git, commit.id)
            found.append({reading: reading.paths_in(tree) for own in readings.values() for reading in own})
        in_use = {reading for of_commit in found for reading, matches in of_commit.items() if matches}
        meant = [self._meant(readings[path], in_use) for path in paths]
        sources: list[Supplied | None] = []
        for commit, of_commit in zip(commits, found, strict=True):
            chosen = [path for reading in meant for path in of_commit[reading]]
            ref = commit.name
            if in_history and commit.name == commit.time.date().isoformat():
                ref = f"{commit.id[:_SHORT_ID]} of {commit.name}"
            fetch = partial(self._files, commit, ref, chosen)
            source = Supplied(f"{ref}:{' '.join(paths)}", commit.name, fetch, commit.time.date(), in_history=in_history)
            sources.append(source if chosen else None)
        return sources

    def _readings(self, path: str) -> list[_Reading]:
        """From the folder that git is run in, and then from the top; each as a name, and then as a glob.

        A path like ./a is only from the first, and one like /a only from the top.
        """
        prefix = self._git.prefix
        starts = [prefix] if re.match(r"\.\.?(/|$)", path) else [""] if path.startswith("/") else [prefix, ""]
        readings = []
        for start in dict.fromkeys(starts):
            for is_glob in (False, True) if re.search(r"[*?[]", path) else (False,):
                whole = posixpath.normpath((glob.escape(start) if is_glob else start) + path.lstrip("/"))
                readings.append(_Reading("" if whole == "." else whole, is_glob))
        return readings

    def _meant(self, readings: Sequence[_Reading], in_use: set[_Reading]) -> _Reading:
        """The first reading that finds anything: in a chosen commit, in the working tree or at HEAD."""
        for reading in readings[:-1]:
            if reading in in_use or self._is_there_now(reading):
                return reading
        return readings[-1]

    def _is_there_now(self, reading: _Reading) -> bool:
        top = self._git.top
        pattern = reading.path if reading.is_glob else glob.escape(reading.path)
        if top is not None and any(glob.iglob(pattern, root_dir=top, recursive=True)):  # noqa: PTH207
            return True
        head = self._commit_id("HEAD")
        return bool(head and reading.paths_in(Tree(self._git, head)))

    def _files(self, commit: Commit, ref: str, paths: Sequence[str], _: Path, passed_over: list[str]) -> list[File]:
        return files_in(Tree(self._git, commit.id), paths, ref, self._folder, passed_over)
