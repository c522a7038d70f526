"""Keeps one comment on a pull request up to date, through GitHub's REST API."""

from collections.abc import Iterator
from hashlib import sha256
from typing import Any

import requests

_LONGEST_COMMENT = 65_536  # characters
_TIMEOUT_SECONDS = 30


class Comment:
    """The comment on one `path`. `issues` is the address of a repository's issues, and `number` the pull request's."""

    def __init__(self, issues: str, number: int, token: str, path: str) -> None:
        self._issues = issues
        self._comments = f"{issues}/{number}/comments"
        self._marker = f"<!-- kglattice {sha256(path.encode()).hexdigest()[:16]} -->"
        self._headers = {"Authorization": f"Bearer {token}", "Accept": "application/vnd.github+json"}

    def write(self, markdown: str, *, only_to_update: bool) -> None:
        """Replace the earlier comment, or add one. Raises a RequestException if GitHub refuses."""
        body = cut(f"{self._marker}\n{markdown}", _LONGEST_COMMENT)
        earlier = next((each for each in self._all() if (each.get("body") or "").startswith(self._marker)), None)
        if earlier is None and not only_to_update:
            self._ask("POST", self._comments, json={"body": body})
        elif earlier is not None and earlier["body"] != body:
            self._ask("PATCH", f"{self._issues}/comments/{int(earlier['id'])}", json={"body": body})

    def _all(self) -> Iterator[dict[str, Any]]:
        page = 1
        while page:
            response = self._ask("GET", self._comments, params={"per_page": 100, "page": page})
            yield from response.json()
            page = page + 1 if "next" in response.links else 0

    def _ask(self, method: str, url: str, **content: Any) -> requests.Response:
        response = requests.request(method, url, headers=self._headers, timeout=_TIMEOUT_SECONDS, **content)
        response.raise_for_status()
        return response


def cut(markdown: str, longest: int) -> str:
    """The text, or as many of its lines as fit, so that no code span is left open."""
    ending = "\n\nThe rest is in the report."
    return markdown if len(markdown) <= longest else markdown[: longest - len(ending)].rpartition("\n")[0] + ending
