"""Finds the commit that a pull request or a push is to be compared with, and fetches it if the checkout lacks it."""

import re
import subprocess
from typing import Any

from ....base.errors import InputError, SetupError

_COMMIT_ID = re.compile(r"(?!0+$)[0-9a-f]{40,64}")  # a push that makes a branch has only zeros before it


def base_commit(event: dict[str, Any]) -> str | None:
    """The commit's id, or None if the event has no earlier state."""
    pull_request = event.get("pull_request")
    if pull_request is None:
        before = event.get("merge_group", {}).get("base_sha") or event.get("before") or ""
        return fetched(before) if _COMMIT_ID.fullmatch(before) else None
    head = pull_request["head"]["sha"]
    # A shallow clone hides the parents from `git log`, but the commit itself names them.
    header = _git("cat-file", "commit", "HEAD").partition("\n\n")[0]
    parents = re.findall(r"^parent (\w+)$", header, re.MULTILINE)
    if parents[1:] == [head]:
        return fetched(parents[0])  # GitHub merged the pull request into this, which may be newer than the event says
    if _git("rev-parse", "HEAD") != head:
        raise InputError("The checkout does not hold the pull request. Check out its merge commit or its head.")
    base = pull_request["base"]["sha"]
    if _is_shallow():
        _git("fetch", "--quiet", "--no-tags", "--unshallow", "origin", "--end-of-options", base, head)
    return _git("merge-base", "--end-of-options", fetched(base), "HEAD")


def fetched(ref: str) -> str:
    """The id of a commit, a branch or a tag, which is fetched from the remote "origin" if need be."""
    if found := commit_of(ref):
        return found
    depth = ["--depth=1"] if _is_shallow() else []
    _git("fetch", "--quiet", "--no-tags", *depth, "origin", "--end-of-options", ref)
    return _git("rev-parse", "FETCH_HEAD^{commit}")


def commit_of(ref: str) -> str | None:
    """The id of a commit that the checkout has."""
    _git("rev-parse", "--git-dir")  # refuses what is no repository
    return _git("rev-parse", "--verify", "--quiet", "--end-of-options", f"{ref}^{{commit}}", may_fail=True) or None


def _is_shallow() -> bool:
    return _git("rev-parse", "--is-shallow-repository") == "true"


def _git(*arguments: str, may_fail: bool = False) -> str:
    try:
        done = subprocess.run(["git", *arguments], capture_output=True, stdin=subprocess.DEVNULL)
    except FileNotFoundError:
        raise SetupError("Reading a repository needs git, which is not on the PATH. Install it.") from None
    if done.returncode and not may_fail:
        said = done.stderr.decode(errors="replace").strip()
        raise InputError(f"`git {arguments[0]}` failed ({said}). Run this in a checkout that can fetch from origin.")
    return done.stdout.decode(errors="replace").strip()
