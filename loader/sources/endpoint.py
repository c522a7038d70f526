"""Asks a SPARQL endpoint questions, with time-outs and retries."""

import json
import time
from collections.abc import Iterator
from contextlib import contextmanager
from http import HTTPStatus
from typing import Any

import requests
import urllib3

from ...base.errors import InputError, UsageError
from ...base.progress import Progress
from .http_policy import NETWORK_ERRORS, TransientFailure, pause_before_retry, raise_if_transient, user_agent
from .paths import is_url, without_secrets

LARGEST_ANSWER = 256 << 20
_LONGEST_TIMEOUT_SECONDS = 24 * 60 * 60
PAGE_ROWS = 5000  # Virtuoso refuses to sort for a LIMIT and an OFFSET that pass 10,000 together

_MAYBE_TOO_LARGE = (400, 413, 414)  # HTTP statuses

Binding = dict[str, Any]  # a row of an answer


class NoAnswer(InputError):
    """The endpoint gave no whole answer to a query, but might answer a smaller one."""


class Endpoint:
    """A session with a SPARQL endpoint. Its queries see the named `graph`, or else the default graph.

    `name` is its address as messages may show it, and `queries` counts the requests sent, retries too. `advice` says
    what to try if it gives no answer.
    """

    def __init__(
        self, url: str, graph: str | None, timeout: float, retries: int, progress: Progress, advice: str
    ) -> None:
        if not is_url(url):
            raise UsageError(
                f"{without_secrets(url)} is no endpoint's address. Give one that starts with http:// or https://."
            )
        if not 0 < timeout <= _LONGEST_TIMEOUT_SECONDS or retries < 0:
            raise UsageError("The time-out must be above 0 and at most a day, and the retries 0 or more. Change them.")
        self.name = without_secrets(url)
        self.queries = 0
        self._url = url
        self._advice = advice
        self._timeout = timeout
        self._retries = retries
        self._progress = progress
        self._form = {"default-graph-uri": graph} if graph else {}
        self._session = requests.Session()
        self._session.headers.update({"Accept": "application/sparql-results+json", "User-Agent": user_agent()})

    def __enter__(self) -> "Endpoint":
        return self

    def __exit__(self, *_: object) -> None:
        self._session.close()

    def ask(self, pattern: str) -> bool:
        """Whether this graph pattern has a match."""
        answer = self._answer(f"ASK {{ {pattern} }}", retry=True)
        with self.expecting_sparql():
            if isinstance(answer.get("boolean"), bool):
                return bool(answer["boolean"])
            # Older Virtuosos answer as to a SELECT, with a row if there is a match.
            return any(row["__ASK_RETVAL"]["value"] == "1" for row in answer["results"]["bindings"])

    def bindings(self, query: str, *, retry: bool = True) -> list[Binding]:
        """The rows of a SELECT query, as SPARQL's JSON has them."""
        answer = self._answer(query, retry=retry)
        with self.expecting_sparql():
            return list(answer["results"]["bindings"])

    def select(self, query: str, *names: str, retry: bool = True) -> list[tuple[str, ...]]:
        """Run a SELECT query, and return the values of these variables in each row."""
        rows = self.bindings(query, retry=retry)
        with self.expecting_sparql():
            return [tuple(str(row[name]["value"]) for name in names) for row in rows]

    def pages(self, query: str, key: str, total: int, *, ties: str = "", retry: bool = True) -> Iterator[list[Binding]]:
        """The `total` distinct rows of a query, in the order of the expression `key`, and then of the variables `ties`.

        Each page starts at the last key of the one before, since endpoints refuse a large OFFSET and are slow with it.
        The key must be plain ASCII, which every endpoint compares as it sorts.
        """
        last_key = ""
        with_last_key: set[str] = set()
        count = 0
        while count < total:
            start = f"FILTER (?key >= {json.dumps(last_key)})"
            order = f"ORDER BY ?key {ties} LIMIT {PAGE_ROWS} OFFSET {len(with_last_key)}"
            page = self.bindings(f"SELECT * {{ {{ {query} }} BIND ({key} AS ?key) {start} }} {order}", retry=retry)
            for row in page:
                with self.expecting_sparql():
                    row_key = row["key"]["value"]
                written = json.dumps(row, sort_keys=True)
                if row_key < last_key or written in with_last_key:
                    raise NoAnswer(
                        f"{self.name} does not keep its rows in order, so it cannot be paged. Load its dump."
                    )
                if row_key > last_key:
                    last_key = row_key
                    with_last_key.clear()
                with_last_key.add(written)
            count += len(page)
            if not page:
                break
            yield page
        if count != total:
            raise NoAnswer(f"{self.name} gave {count:,} of {total:,} rows. Try again, or load its dump.")

    @contextmanager
    def expecting_sparql(self) -> Iterator[None]:
        """Within the block, a missing field or one of the wrong type is put down to the endpoint."""
        try:
            yield
        except (KeyError, TypeError, AttributeError):
            raise self._not_sparql() from None

    def select_all(self, pattern: str, *names: str, retry: bool = True) -> list[tuple[str, ...]]:
        """Every distinct row of these variables' values in the matches of a graph pattern.

        Many endpoints cut an answer short without a word, so the rows are counted first, and paged up to that count.
        """
        variables = " ".join(f"?{name}" for name in names)
        query = f"SELECT DISTINCT {variables} {{ {pattern} }}"
        key = ", ".join(f"MD5(STR(?{name}))" for name in names)
        pages = self.pages(query, f"CONCAT({key})", self.count(query, retry=retry), retry=retry)
        with self.expecting_sparql():
            return [tuple(str(row[name]["value"]) for name in names) for page in pages for row in page]

    def count(self, query: str, *, retry: bool = True) -> int:
        """The number of a SELECT query's rows."""
        rows = self.select(f"SELECT (COUNT(*) AS ?n) {{ {query} }}", "n", retry=retry)
        if not rows:
            return 0
        (count,) = rows[0]
        if not count.isdecimal():
            raise self._not_sparql()
        return int(count)

    def _answer(self, query: str, *, retry: bool) -> dict[str, Any]:
        """The JSON that answers a query. Without `retry`, it is sent again only if the endpoint says when."""
        failures = 0
        while True:
            try:
                return self._attempt(query)
            except TransientFailure as error:
                failure = error
            except NETWORK_ERRORS as error:
                # The libraries' own messages quote the URL, token and all.
                timed_out = isinstance(error, requests.ReadTimeout | urllib3.exceptions.ReadTimeoutError)
                failure = TransientFailure(self._too_slow() if timed_out else type(error).__name__)
            failures += 1
            if failures > self._retries or not (retry or failure.wait):
                times = "times" if failures > 1 else "time"
                raise NoAnswer(
                    f"{self.name} failed {failures} {times} in a row ({failure.cause}). "
                    f"Check the address, or {self._advice}."
                )
            pause_before_retry(self.name, failure, failures, self._progress)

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
            if body.lstrip().startswith(b"{"):  # as when Blazegraph writes its time-out into an answer that has begun
                raise TransientFailure("its answer broke off, as at a time-out of its own") from None
            raise self._not_sparql() from None

    def _check_status(self, response: requests.Response) -> None:
        """Raise an error unless the status and the headers promise a whole answer."""
        status = response.status_code
        raise_if_transient(response)
        # Virtuoso gives what it has found so far when its own time is up, and says so only in this header.
        if status == HTTPStatus.PARTIAL_CONTENT or response.headers.get("X-SQL-State") == "S1TAT":
            raise TransientFailure("it gave a partial answer")
        if response.is_redirect:
            moved = without_secrets(response.headers["Location"])
            raise InputError(f"{self.name} has moved to {moved}. Give that address if you trust it.")
        if status != HTTPStatus.OK:
            error_class = NoAnswer if status in _MAYBE_TOO_LARGE else InputError
            raise error_class(f"{self.name} refused a query (HTTP {status}). Check the address, or {self._advice}.")

    def _read_body(self, response: requests.Response, deadline: float) -> bytearray:
        """Read piece by piece, since the time-out of `requests` holds for each read and not for the whole answer."""
        body = bytearray()
        while piece := response.raw.read1(1 << 16, decode_content=True):
            body += piece
            if len(body) > LARGEST_ANSWER:
                raise TransientFailure("its answer has no end")
            if time.monotonic() > deadline:
                raise TransientFailure(self._too_slow())
        return body

    def _too_slow(self) -> str:
        return f"no answer in {self._timeout:g} s"

    def _not_sparql(self) -> InputError:
        return InputError(f"{self.name} does not answer with SPARQL results in JSON. Check that it is the endpoint.")
