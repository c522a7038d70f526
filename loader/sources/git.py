"""Reads files as they were at a commit, straight from a repository's objects. It runs the user's git."""

import fnmatch
import os
import posixpath
import re
import shutil
import subprocess
from collections.abc import Sequence
from datetime import datetime
from functools import cached_property, partial
from pathlib import Path
from typing import NamedTuple, cast

from ...base.errors import InputError, SetupError
from ...base.progress import Progress
from ..options import PERIODS
from ..syntaxes import FORMATS, extension
from .blocks import Readable
from .paths import File, abridged, is_hidden, natural_key, places_of, without_secrets
from .streams import limited
from .supplied import Supplied

_REF_AND_PATH = re.compile(r"(?![A-Za-z]:[\\/]|file:)((?:[^:{\s]|\{[^}]*\})+):(?!//)(.+)", re.DOTALL)
_REMOTE = re.compile(r"\w+://|[\w.-]+@[\w.-]+:")
_REGULAR_FILE = "100"  # how its mode starts. Links and submodules have others.
_SHORT_ID = 10


class NotInCommit(InputError):
    """A commit has no such file or folder."""


class _Commit(NamedTuple):
    name: str  # of its version
    id: str
    time: datetime


class _Blob(NamedTuple):
    path: str
    id: str
    size: int
    is_file: bool


def ref_and_path(source: str) -> tuple[str, str] | None:
    """The two parts of a source like main:vocabulary.ttl. It is None if that is a file, or does not end like a path."""
    match = _REF_AND_PATH.fullmatch(source)
    if match is None or os.path.lexists(source):
        return None
    ref, path = match.groups()
    is_path = os.path.lexists(path) or extension(path) in (*FORMATS, "json", "xml") or re.search(r"[/*?]", path)
    return (ref, path) if is_path else None


class Repository:
    """A local repository, or a remote one that is cloned into `folder`. Files are written there too."""

    def __init__(self, location: str, folder: Path, progress: Progress) -> None:
        self.name = without_secrets(location)
        self._folder = folder
        self._progress = progress
        self._location = os.path.expanduser(location)  # noqa: PTH111
        if _REMOTE.match(location):
            self._location = str(folder)
            with progress.stage(f"Cloning {self.name}"):
                self._git("clone", "--bare", "--quiet", "--", location, "clone", secret=location)
            self._location = str(folder / "clone")

    def at(self, ref: str, path: str) -> Supplied:
        """The files of a path as they are at a branch, a tag or a commit."""
        found = self._git("rev-parse", "--verify", "--quiet", "--end-of-options", f"{ref}^{{commit}}", may_fail=True)
        if not found:
            self._git("rev-parse", "--git-dir")  # refuses what is no repository
            raise InputError(f"The repository has no branch, tag or commit {ref!r}. Check the name, or fetch it first.")
        (commit,) = self._commits("-1", found.decode().strip())
        source = self._source(commit._replace(name=ref), [path], in_history=False)
        if source is None:
            raise NotInCommit(f"{ref} has no file or folder {path!r}. Check the path.")
        return source

    def history(self, paths: Sequence[str], tags: str | None, every: str | None) -> list[Supplied]:
        """A source for each tag that matches, or for the last commit of each period, or else for the latest commit."""
        commits = self._tagged(tags) if tags is not None else self._periodic(every)
        sources = {commit.name: self._source(commit, paths, in_history=True) for commit in commits}
        present = [source for source in sources.values() if source is not None]
        if not present:
            raise InputError(f"No chosen commit of {self.name} has {' or '.join(paths)}. Give paths within it.")
        if len(present) < len(sources):
            absent = abridged([name for name, source in sources.items() if source is None])
            self._progress.warn(f"Left out, since they have no {' or '.join(paths)}: {absent}.")
        return present

    def _tagged(self, pattern: str) -> list[_Commit]:
        """In the order of their commits' times. A tag of something other than a commit is passed over."""
        names = self._text("for-each-ref", "--format=%(refname:strip=2)", "refs/tags").split()
        matching = [name for name in names if fnmatch.fnmatchcase(name, pattern)]
        if not matching:
            known = f"Its tags are {abridged(sorted(names, key=natural_key))}" if names else "It has none; try --every"
            raise InputError(f"No tag of {self.name} matches {pattern!r}. {known}.")
        commits = [one._replace(name=name) for name in matching for one in self._commits("-1", f"refs/tags/{name}")]
        return sorted(commits, key=lambda commit: (commit.time, natural_key(commit.name)))

    def _periodic(self, every: str | None) -> list[_Commit]:
        """Along the first parents of HEAD, which are the states that the branch itself has had."""
        if every is None:
            return self._commits("-1", "HEAD")
        last_of_period: dict[object, _Commit] = {}
        for commit in self._commits("--first-parent", "HEAD"):
            last_of_period.setdefault(PERIODS[every](commit.time.date()), commit)
        return sorted(last_of_period.values(), key=lambda commit: commit.name)

    def _commits(self, *arguments: str) -> list[_Commit]:
        """What `git log` lists, newest first, each named by its date."""
        lines = self._text("log", "--no-show-signature", "--format=%H %cI", *arguments, "--").splitlines()
        fields = (line.split() for line in lines)
        return [_Commit(time[: len("YYYY-MM-DD")], id_, datetime.fromisoformat(time)) for id_, time in fields]

    def _source(self, commit: _Commit, paths: Sequence[str], *, in_history: bool) -> Supplied | None:
        """None if the commit has none of the paths."""
        blobs = self._tree(commit)
        chosen: dict[_Blob, str] = {}  # each with the pattern that it matches
        for path in paths:
            # From the folder that git is run in, or else from the top of the repository.
            for pattern in map(posixpath.normpath, (posixpath.join(self._prefix, path), path)):
                matching = [blob for blob in blobs if _matches(blob.path, pattern)]
                chosen |= dict.fromkeys(matching, pattern)
                if matching:
                    break
        if not chosen:
            return None
        ref = commit.name
        if in_history and commit.name == commit.time.date().isoformat():
            ref = f"{commit.id[:_SHORT_ID]} of {commit.name}"
        fetch = partial(self._files, ref, chosen)
        return Supplied(f"{ref}:{' '.join(paths)}", commit.name, fetch, commit.time.date(), in_history=in_history)

    def _tree(self, commit: _Commit) -> list[_Blob]:
        blobs = []
        for entry in self._text("ls-tree", "-r", "-z", "-l", "--full-tree", commit.id).split("\0")[:-1]:
            facts, _, path = entry.partition("\t")
            mode, _, id_, size = facts.split()
            blobs.append(_Blob(path, id_, int(size) if size.isdecimal() else 0, mode.startswith(_REGULAR_FILE)))
        return blobs

    def _files(self, ref: str, chosen: dict[_Blob, str], folder: Path, passed_over: list[str]) -> list[File]:
        """The files as `local_files` would find them in a checkout. One that several commits have is written once."""
        read = []
        for blob in sorted(chosen, key=lambda blob: natural_key(blob.path)):
            if not blob.is_file and blob.path == chosen[blob]:
                raise InputError(f"{ref}:{blob.path} is a link or a submodule, which is not followed. Name its target.")
            if blob.is_file and (is_hidden(chosen[blob]) or not is_hidden(blob.path)):
                read.append(blob)
            else:
                passed_over.append(without_secrets(f"{ref}:{blob.path}"))
        self._write_blobs([blob for blob in read if not (self._folder / blob.id).exists()])
        folders = [chosen[blob] + "/" for blob in read if blob.path.startswith(chosen[blob] + "/")]
        places = places_of([blob.path for blob in read], folders)
        return [
            File(
                path=str(self._folder / blob.id),
                name=without_secrets(f"{ref}:{blob.path}"),
                size=blob.size,
                asked_for=blob.path == chosen[blob],
                private=True,
                place=place,
            )
            for blob, place in zip(read, places, strict=True)
        ]

    def _write_blobs(self, blobs: Sequence[_Blob]) -> None:
        if not blobs:
            return
        command = ["git", "-C", self._location, "cat-file", "--batch"]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as git:
            assert git.stdin is not None and git.stdout is not None
            for blob in blobs:
                git.stdin.write(f"{blob.id}\n".encode())
                git.stdin.flush()
                header = git.stdout.readline()
                with (self._folder / blob.id).open("wb") as file:
                    if header.split()[1:2] == [b"blob"]:
                        shutil.copyfileobj(limited(cast(Readable, git.stdout), blob.size), file)
                    if file.tell() != blob.size or header.endswith(b"missing\n"):
                        raise InputError(f"git cannot give {blob.path} from {self.name}. Check it with `git fsck`.")
                git.stdout.readline()

    @cached_property
    def _prefix(self) -> str:
        return self._text("rev-parse", "--show-prefix").rstrip("\n")

    def _text(self, *arguments: str) -> str:
        return os.fsdecode(self._git(*arguments))

    def _git(self, *arguments: str, may_fail: bool = False, secret: str = "") -> bytes:
        """The command's output. `secret` is an address that its message may quote, with a password in it."""
        try:
            done = subprocess.run(
                ["git", "-C", self._location, *arguments], capture_output=True, stdin=subprocess.DEVNULL
            )
        except FileNotFoundError:
            raise SetupError("Reading a repository needs git, which is not on the PATH. Install it.") from None
        if done.returncode and not may_fail:
            said = done.stderr.decode(errors="replace").strip().partition("\n")[0].removeprefix("fatal: ")
            cause = said.replace(secret, self.name) if secret else said
            raise InputError(f"git cannot read the repository {self.name} ({cause}). Check the path, or give --git.")
        return done.stdout


def _matches(path: str, pattern: str) -> bool:
    """Whether the pattern names this file, or a folder above it. A * stays within a folder, and ** does not."""
    if pattern in (".", path) or path.startswith(pattern + "/"):
        return True
    return bool(re.search(r"[*?[]", pattern)) and _parts_match(path.split("/"), pattern.split("/"))


def _parts_match(names: Sequence[str], patterns: Sequence[str]) -> bool:
    if not patterns:
        return True
    if patterns[0] == "**":
        return any(_parts_match(names[skipped:], patterns[1:]) for skipped in range(len(names)))
    return bool(names) and fnmatch.fnmatchcase(names[0], patterns[0]) and _parts_match(names[1:], patterns[1:])
