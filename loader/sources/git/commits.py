"""Chooses and orders the commits that are to be versions."""

import fnmatch
import re
from collections import defaultdict
from datetime import datetime
from itertools import pairwise
from typing import Any, NamedTuple

from ....base.errors import InputError
from ....base.progress import Progress
from ...options import PERIODS
from ..paths import abridged, natural_key
from .command import Git


class Commit(NamedTuple):
    """A commit, and the name of its version."""

    name: str
    id: str
    time: datetime


def logged(git: Git, *arguments: str) -> list[Commit]:
    """What `git log` lists, newest first, each named by its date."""
    lines = git.text("log", "--no-show-signature", "--format=%H %cI", *arguments, "--").splitlines()
    fields = (line.split() for line in lines)
    return [Commit(time[: len("YYYY-MM-DD")], id_, datetime.fromisoformat(time)) for id_, time in fields]


def periodic(git: Git, every: str) -> list[Commit]:
    """The last of each period, along the first parents of HEAD, which are the states that the branch itself has had."""
    last_of_period: dict[object, Commit] = {}
    for commit in logged(git, "--first-parent", "HEAD"):
        last_of_period.setdefault(PERIODS[every](commit.time.date()), commit)
    return sorted(last_of_period.values(), key=lambda commit: commit.name)


def tagged(git: Git, pattern: str, progress: Progress) -> list[Commit]:
    """The tags that match, oldest first. A tag of something other than a commit is passed over."""
    names = git.text("for-each-ref", "--format=%(refname:strip=2)", "refs/tags").split()
    matching = [name for name in names if fnmatch.fnmatchcase(name, pattern)]
    if not matching:
        known = f"Its tags are {abridged(sorted(names, key=natural_key))}" if names else "It has none; try --every"
        raise InputError(f"No tag of {git.name} matches {pattern!r}. {known}.")
    commits = [one._replace(name=name) for name in matching for one in logged(git, "-1", f"refs/tags/{name}")]
    ordered = _in_order(git, commits)
    for earlier, later in pairwise(ordered):
        if earlier.time > later.time:
            progress.note(f"{earlier.name} goes before {later.name}, by its branch and number, though it is newer.")
    return ordered


def _in_order(git: Git, commits: list[Commit]) -> list[Commit]:
    """Each after its ancestors. Tags on different branches, such as a backport, go by their numbers or else by time."""
    import networkx as nx  # slow to import

    have_numbers = all(re.search("[0-9]", commit.name) for commit in commits)

    def rank(commit: Commit) -> tuple[Any, ...]:
        number = natural_key(re.sub("^[^0-9]*", "", commit.name)) if have_numbers else ()
        return number, commit.time, natural_key(commit.name)

    by_id = defaultdict(list)
    for commit in sorted(commits, key=rank):
        by_id[commit.id].append(commit)
    ancestry: nx.DiGraph[str] = nx.DiGraph()
    ancestry.add_nodes_from(by_id)
    for line in git.text("rev-list", "--parents", "--stdin", given="\n".join(by_id) + "\n" * bool(by_id)).splitlines():
        child, *parents = line.split()
        ancestry.add_edges_from((parent, child) for parent in parents)
    # A commit without a tag is taken as soon as it can be, so that it holds no tag back.
    ids = nx.lexicographical_topological_sort(ancestry, lambda id_: tuple(map(rank, by_id.get(id_, ()))))
    return [commit for id_ in ids for commit in by_id.get(id_, ())]
