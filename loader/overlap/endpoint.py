"""Asks a SPARQL endpoint questions, with time-outs and retries."""

import json
import time
from typing import Any

import requests
import urllib3

from ...algebra.base.errors import InputError, UsageError
from ...algebra.base.progress import Progress
from ..sources.paths import is_url, without_secrets

FIRST_PAUSE_SECONDS = 1.0
LONGEST_PAUSE_SECONDS = 120
LARGEST_ANSWER = 256 << 20
_LONGEST_TIMEOUT_SECONDS = 24 * 60 * 60
_MAX_DOUBLINGS = 20  # of the pause, so that very many retries cannot overflow it
_PAGE_ROWS = 10_000

# HTTP statuses
_OK = 200
_PARTIAL_CONTENT = 206
_TRANSIENT = (408, 429, 500, 502, 503, 504)
_MAYBE_TOO_LARGE = (400, 413, 414)


class NoAnswer(InputError):
    """The endpoint gave no whole answer to a query, but might answer a smaller one."""


class _TransientFailure(Exception):
    """An attempt failed, and another might not. `wait` is the seconds that the endpoint asked to be left alone."""

    def __init__(self, cause: str, wait: int = 0) -> None:
        super().__init__(cause)
        self.cause = cause
        self.wait = wait


class Endpoint:
    """A session with a SPARQL endpoint. Its queries see the named `graph`, or else the default graph.

    `name` is its address as messages may show it, and `queries` counts the requests sent, retries too.
    """

    def __init__(self, url: str, graph: str | None, timeout: float, retries: int, progress: Progress) -> None:
        if not is_url(url):
            raise UsageError(
                f"{without_secrets(url)} is no endpoint's address. Give one that starts with http:// or https://."
            )
        if not 0 < timeout <= _LONGEST_TIMEOUT_SECONDS or retries < 0:
            raise UsageError("The time-out must be above 0 and at most a day, and the retries 0 or more. Change them.")
        self.name = without_secrets(url)
        self.queries = 0
        self._url = url
        self._timeout = timeout
        self._retries = retries
        self._progress = progress
        self._form = {"default-graph-uri": graph} if graph else {}
        self._session = requests.Session()
        self._session.headers.update({"Accept": "application/sparql-results+json", "User-Agent": "kglattice"})

    def __enter__(self) -> "Endpoint":
        return self

    def __exit__(self, *_: object) -> None:
        self._session.close()

    def ask(self, pattern: str) -> bool:
        """Whether this graph pattern has a match."""
        answer = self._answer(f"ASK {{ {pattern} }}", self._retries).get("boolean")
        if not isinstance(answer, bool):
            raise self._not_sparql()
        return answer

    def select(self, query: str, *names: str, retry: bool = True) -> list[tuple[str, ...]]:
        """Run a SELECT query, and return the values of these variables in each row."""
        retries = self._retries if retry else 0
        try:
            rows = self._answer(query, retries)["results"]["bindings"]
            return [tuple(str(row[name]["value"]) for name in names) for row in rows]
        except (KeyError, TypeError):
            raise self._not_sparql() from None

    def select_all(self, pattern: str, *names: str, retry: bool = True) -> list[tuple[str, ...]]:
        """Every distinct row of these variables' values in the matches of a graph pattern.

        Many endpoints cut an answer short without a word, so the rows are counted first, and paged up to that count.
        """
        variables = " ".join(f"?{name}" for name in names)
        query = f"SELECT DISTINCT {variables} {{ {pattern} }}"
        total = self._count(query, retry)
        rows: list[tuple[str, ...]] = []
        while len(rows) < total:
            paged = f"{query} ORDER BY {variables} LIMIT {_PAGE_ROWS} OFFSET {len(rows)}"
            page = self.select(paged, *names, retry=retry)
            if not page:
                break
            rows += page
        distinct = len(set(rows))
        if distinct != total:
            raise NoAnswer(f"{self.name} gave {distinct:,} of {total:,} rows. Probe it again, or load its dump.")
        return rows

    def _count(self, query: str, retry: bool) -> int:
        rows = self.select(f"SELECT (COUNT(*) AS ?n) {{ {query} }}", "n", retry=retry)
        if not rows:
            return 0
        (count,) = rows[0]
        if not count.isdecimal():
            raise self._not_sparql()
        return int(count)

    def _answer(self, query: str, retries: int) -> dict[str, Any]:
        """The JSON that answers a query. After a transient failure it tries again, each time after a longer pause."""
        for attempt in range(retries + 1):
            try:
                return self._attempt(query)
            except _TransientFailure as failure:
                cause = failure.cause
                wait = failure.wait
            except (requests.RequestException, urllib3.exceptions.HTTPError) as error:
                # The libraries' own messages quote the URL, token and all.
                timed_out = isinstance(error, requests.ReadTimeout | urllib3.exceptions.ReadTimeoutError)
                cause = self._too_slow() if timed_out else type(error).__name__
                wait = 0
            if attempt < retries:
                self._progress.note(f"{self.name} failed ({cause}); trying again.")
                pause = FIRST_PAUSE_SECONDS * 2 ** min(attempt, _MAX_DOUBLINGS)
                time.sleep(min(max(wait, pause), LONGEST_PAUSE_SECONDS))
        times = "times" if retries else "time"
        raise NoAnswer(
            f"{self.name} failed {retries + 1} {times} in a row ({cause}). "
            "Check the address, or raise --timeout or --retries, or lower --batch."
        )

    def _attempt(self, query: str) -> dict[str, Any]:
        self.queries += 1
        deadline = time.monotonic() + self._timeout
        form = {"query": query, **self._form}
        with self._session.post(self._url, form, timeout=self._timeout, stream=True, allow_redirects=False) as response:
            self._check_status(response)
            body = self._read_body(response, deadline)
        try:
            return dict(json.loads(body))
        except (ValueError, TypeError, RecursionError):
            raise self._not_sparql() from None

    def _check_status(self, response: requests.Response) -> None:
        """Raise an error unless the status and the headers promise a whole answer."""
        status = response.status_code
        # Virtuoso gives what it has found so far when its own time is up, and says so only in this header.
        is_partial = status == _PARTIAL_CONTENT or response.headers.get("X-SQL-State") == "S1TAT"
        if status in _TRANSIENT or is_partial:
            cause = f"HTTP {status}" if status in _TRANSIENT else "it gave a partial answer"
            retry_after = response.headers.get("Retry-After", "")
            raise _TransientFailure(cause, int(retry_after) if retry_after.isdecimal() else 0)
        if response.is_redirect:
            moved = without_secrets(response.headers["Location"])
            raise InputError(f"{self.name} has moved to {moved}. Give that address if you trust it.")
        if status != _OK:
            error_class = NoAnswer if status in _MAYBE_TOO_LARGE else InputError
            raise error_class(f"{self.name} refused a query (HTTP {status}). Check the address, or lower --batch.")

    def _read_body(self, response: requests.Response, deadline: float) -> bytearray:
        """Read piece by piece, since the time-out of `requests` holds for each read and not for the whole answer."""
        body = bytearray()
        while piece := response.raw.read1(1 << 16, decode_content=True):
            body += piece
            if len(body) > LARGEST_ANSWER:
                raise _TransientFailure("its answer has no end")
            if time.monotonic() > deadline:
                raise _TransientFailure(self._too_slow())
        return body

    def _too_slow(self) -> str:
        return f"no answer in {self._timeout:g} s"

    def _not_sparql(self) -> InputError:
        return InputError(f"{self.name} does not answer with SPARQL results in JSON. Check that it is the endpoint.")
