"""The files of one commit as a checkout would have them, with links and submodules followed."""

import fnmatch
import posixpath
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..paths import is_hidden, natural_key
from .command import Git

_FOLDER = "040000"
_LINK = "120000"
_SUBMODULE = "160000"
_MOST_LINKS = 40  # in one path, as on Linux


class Entry(NamedTuple):
    """What a tree has at a path, and the repository that holds it."""

    path: str
    mode: str
    id: str
    git: Git

    @property
    def is_file(self) -> bool:
        """Whether it is a regular file."""
        return self.mode.startswith("100")


class Tree:
    """Paths are from the repository's top, which is "". No file is read, so a partial clone fetches none."""

    def __init__(self, git: Git, commit: str) -> None:
        self._entries = {"": Entry("", _FOLDER, commit, git)}
        self._names_in: dict[str, list[str]] = defaultdict(list)
        self._add(git, commit, "")

    def has(self, path: str) -> bool:
        """Whether there is anything at a path, be it only a link to nothing."""
        folder, name = posixpath.split(path)
        return not path or name in self._listing(folder)

    def matching(self, pattern: str) -> list[str]:
        """The paths that a glob gives. A * stays within a folder, and ** does not. Neither takes a hidden name."""
        return list(dict.fromkeys(self._matching("", pattern.split("/"), set())))

    def entry_at(self, path: str) -> Entry | None:
        """The file or the folder that a path leads to, or None if it leads to nothing or out of the repository."""
        entry = self._entries[""]
        waiting = path.split("/")[::-1]
        links = 0
        while waiting:
            name = waiting.pop()
            if name == ".." and not entry.path:
                return None
            found = self._entries.get(posixpath.normpath(f"/{entry.path}/{name}").lstrip("/"))
            if found is not None and found.mode == _LINK:
                target = found.git.text("cat-file", "blob", found.id)
                links += 1
                if target.startswith("/") or links > _MOST_LINKS:
                    return None
                waiting += target.split("/")[::-1]
                continue
            found = self._opened(found) if found is not None and found.mode == _SUBMODULE else found
            if found is None:
                return None
            entry = found
        return entry

    def walk(self, path: str, visited: set[str]) -> Iterator[tuple[str, Entry | None]]:
        """The path itself, or all below its folder, each with its file. That is None if hidden or missing."""
        entry = self.entry_at(path)
        if entry is None or entry.is_file:
            yield path, entry
        elif entry.path not in visited:  # links may lead to a folder twice
            visited.add(entry.path)
            for name in sorted(self._names_in[entry.path], key=natural_key):
                below = posixpath.join(path, name)
                yield from [(below, None)] if is_hidden(name) else self.walk(below, visited)

    def _listing(self, path: str) -> Sequence[str]:
        entry = self.entry_at(path)
        return () if entry is None else self._names_in[entry.path]

    def _matching(self, path: str, patterns: Sequence[str], above: set[str]) -> Iterator[str]:
        """`above` has the folders that a ** has come through, to which a link might lead back."""
        entry = self.entry_at(path) if patterns else None
        if not patterns:
            yield path
        elif entry is not None and patterns[0] == "**" and entry.path not in above:
            yield from self._matching(path, patterns[1:], set())
            for name in self._names_in[entry.path] if patterns[1:] else ():
                if not is_hidden(name):
                    yield from self._matching(posixpath.join(path, name), patterns, above | {entry.path})
        elif entry is not None and patterns[0] != "**":
            for name in self._names_in[entry.path]:
                if fnmatch.fnmatchcase(name, patterns[0]) and (is_hidden(patterns[0]) or not is_hidden(name)):
                    yield from self._matching(posixpath.join(path, name), patterns[1:], set())

    def _add(self, git: Git, commit: str, root: str) -> None:
        for line in git.text("ls-tree", "-r", "-t", "-z", "--full-tree", commit).split("\0")[:-1]:
            facts, _, own_path = line.partition("\t")
            mode, _, id_ = facts.split()
            path = posixpath.join(root, own_path)
            self._entries[path] = Entry(path, mode, id_, git)
            self._names_in[posixpath.dirname(path)].append(posixpath.basename(path))

    def _opened(self, submodule: Entry) -> Entry | None:
        """A submodule as a folder, if it is checked out. Its commit must be there."""
        outer = self._entries[""].git
        if outer.top is None or not (outer.top / submodule.path / ".git").exists():
            return None
        git = Git(outer.top / submodule.path, f"{outer.name}, submodule {submodule.path}")
        self._add(git, submodule.id, submodule.path)
        self._entries[submodule.path] = Entry(submodule.path, _FOLDER, submodule.id, git)
        return self._entries[submodule.path]
