"""Asks a SPARQL endpoint questions, with time-outs and retries."""

import json
import time
from typing import Any

import requests
import urllib3

from ...algebra.base.errors import InputError, UsageError
from ...algebra.base.progress import Progress
from ..sources.paths import is_url, public

FIRST_PAUSE_SECONDS = 1.0
LONGEST_PAUSE_SECONDS = 120
LARGEST_ANSWER = 256 << 20
_PASSING = (408, 429, 500, 502, 503, 504)


class NoAnswer(InputError):
    """The endpoint is there, and a smaller question might be answered."""


class _Failed(Exception):
    """Its arguments are the cause, and the seconds to wait that the endpoint asked for."""


class Endpoint:
    def __init__(self, url: str, graph: str | None, timeout: float, retries: int, progress: Progress) -> None:
        if not is_url(url):
            raise UsageError(f"{public(url)} is no endpoint's address. Give one that starts with http:// or https://.")
        if not 0 < timeout <= 86_400 or retries < 0:
            raise UsageError("The time-out must be above 0 and at most a day, and the retries 0 or more. Change them.")
        self.name, self.queries = public(url), 0
        self._url, self._timeout, self._retries, self._progress = url, timeout, retries, progress
        self._form = {"default-graph-uri": graph} if graph else {}
        self._session = requests.Session()
        self._session.headers.update({"Accept": "application/sparql-results+json", "User-Agent": "kglattice"})

    def __enter__(self) -> "Endpoint":
        return self

    def __exit__(self, *_: object) -> None:
        self._session.close()

    def ask(self, pattern: str) -> bool:
        if not isinstance(answer := self._answer(f"ASK {{ {pattern} }}", self._retries).get("boolean"), bool):
            raise self._not_sparql()
        return answer

    def select(self, query: str, *names: str, retry: bool = True) -> list[tuple[str, ...]]:
        try:
            rows = self._answer(query, self._retries * retry)["results"]["bindings"]
            return [tuple(str(row[name]["value"]) for name in names) for row in rows]
        except (KeyError, TypeError):
            raise self._not_sparql() from None

    def select_all(self, pattern: str, *names: str, retry: bool = True) -> list[tuple[str, ...]]:
        """Every distinct row. Many endpoints cut an answer short without a word, so it is paged up to its count."""
        shown = " ".join(f"?{name}" for name in names)
        query = f"SELECT DISTINCT {shown} {{ {pattern} }}"
        counted = self.select(f"SELECT (COUNT(*) AS ?n) {{ {query} }}", "n", retry=retry)
        if counted and not counted[0][0].isdecimal():
            raise self._not_sparql()
        rows, total = list[tuple[str, ...]](), int(counted[0][0]) if counted else 0
        while len(rows) < total and (
            page := self.select(f"{query} ORDER BY {shown} LIMIT 10000 OFFSET {len(rows)}", *names, retry=retry)
        ):
            rows += page
        if len(set(rows)) != total:
            raise NoAnswer(f"{self.name} gave {len(set(rows)):,} of {total:,} rows. Probe it again, or load its dump.")
        return rows

    def _answer(self, query: str, retries: int) -> dict[str, Any]:
        for attempt in range(retries + 1):
            try:
                return self._attempt(query)
            except _Failed as failure:
                cause, wait = failure.args
            except (requests.RequestException, urllib3.exceptions.HTTPError) as error:
                # The libraries' own messages quote the URL, token and all.
                timed_out = isinstance(error, requests.ReadTimeout | urllib3.exceptions.ReadTimeoutError)
                cause, wait = self._too_slow() if timed_out else type(error).__name__, 0
            if attempt < retries:
                self._progress.note(f"{self.name} failed ({cause}); trying again.")
                time.sleep(min(max(wait, FIRST_PAUSE_SECONDS * 2 ** min(attempt, 20)), LONGEST_PAUSE_SECONDS))
        raise NoAnswer(
            f"{self.name} failed {retries + 1} time{'s' * bool(retries)} in a row ({cause}). "
            "Check the address, or raise --timeout or --retries, or lower --batch."
        )

    def _attempt(self, query: str) -> dict[str, Any]:
        self.queries += 1
        deadline, form = time.monotonic() + self._timeout, {"query": query, **self._form}
        with self._session.post(self._url, form, timeout=self._timeout, stream=True, allow_redirects=False) as response:
            status, wait = response.status_code, response.headers.get("Retry-After", "")
            # Virtuoso gives what it has found so far when its own time is up, and says so only in this header.
            if status in _PASSING or status == 206 or response.headers.get("X-SQL-State") == "S1TAT":
                cause = f"HTTP {status}" if status in _PASSING else "it gave a partial answer"
                raise _Failed(cause, int(wait) if wait.isdecimal() else 0)
            if response.is_redirect:
                moved = public(response.headers["Location"])
                raise InputError(f"{self.name} has moved to {moved}. Give that address if you trust it.")
            if status != 200:
                kind = NoAnswer if status in (400, 413, 414) else InputError
                raise kind(f"{self.name} refused a query (HTTP {status}). Check the address, or lower --batch.")
            body = bytearray()
            while piece := response.raw.read1(1 << 16, decode_content=True):
                body += piece
                if time.monotonic() > deadline or len(body) > LARGEST_ANSWER:
                    raise _Failed(self._too_slow() if len(body) <= LARGEST_ANSWER else "its answer has no end", 0)
        try:
            return dict(json.loads(body))
        except (ValueError, TypeError, RecursionError):
            raise self._not_sparql() from None

    def _too_slow(self) -> str:
        return f"no answer in {self._timeout:g} s"

    def _not_sparql(self) -> InputError:
        return InputError(f"{self.name} does not answer with SPARQL results in JSON. Check that it is the endpoint.")
