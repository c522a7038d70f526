"""Fetches an http(s) source, with retries, resuming where it broke off, and a check of its length."""

import hashlib
import re
from http import HTTPStatus
from pathlib import Path

import requests
from filelock import FileLock

from ...base.errors import InputError
from ...base.progress import Progress
from .http_policy import NETWORK_ERRORS, TransientFailure, pause_before_retry, raise_if_transient, user_agent
from .paths import File, without_secrets

ATTEMPTS = 5  # in a row; the count starts again when one gets further than any before it
TIMEOUT_SECONDS = 60
_CHUNK_BYTES = 1 << 20
_ACCEPT = "application/n-triples, application/n-quads, text/turtle;q=0.9, application/rdf+xml;q=0.8, */*;q=0.5"


class Refused(InputError):
    """The server answered, but not with the file."""


def download(url: str, partials: Path, folder: Path, progress: Progress) -> File:
    """Fetch into `folder`. An unfinished file waits in `partials`, so that a later command can go on with it."""
    partials.mkdir(parents=True, exist_ok=True)
    partial = partials / hashlib.sha256(url.encode()).hexdigest()[:32]
    with FileLock(partial.with_suffix(".lock")):
        _fetch_with_retries(url, partial, progress)
        finished = partial.replace(folder / partial.name)
        _validator_file(partial).unlink(missing_ok=True)
    return File(str(finished), without_secrets(url), finished.stat().st_size, private=True)


def _fetch_with_retries(url: str, partial: Path, progress: Progress) -> None:
    failures = 0
    largest_size = 0
    while True:
        try:
            _fetch_rest(url, partial, progress)
            return
        except (TransientFailure, *NETWORK_ERRORS) as error:
            size = _size_on_disk(partial)
            if size > largest_size:
                largest_size = size
                failures = 0
            failures += 1
            # The libraries' own messages quote the URL, query and all.
            failure = error if isinstance(error, TransientFailure) else TransientFailure(type(error).__name__)
            if failures == ATTEMPTS:
                raise InputError(
                    f"Cannot download {without_secrets(url)} after {ATTEMPTS} attempts ({failure.cause}). "
                    "Check the address and the network, and run the command again to go on where it stopped."
                ) from None
            pause_before_retry(without_secrets(url), failure, failures, progress)


def _fetch_rest(url: str, partial: Path, progress: Progress) -> None:
    """Make one request, and append what it gives to the partial file, or start anew if it gives the whole."""
    start = _size_on_disk(partial)
    headers = _request_headers(partial, start)
    with requests.get(url, headers=headers, stream=True, timeout=TIMEOUT_SECONDS) as response:
        status = response.status_code
        if status == HTTPStatus.REQUESTED_RANGE_NOT_SATISFIABLE or (
            status == HTTPStatus.PARTIAL_CONTENT and not _continues_file(response, start, headers.get("If-Range"))
        ):
            partial.unlink(missing_ok=True)
            raise TransientFailure("the server did not send the range asked for")
        _check_status(response, url)
        if status == HTTPStatus.OK:
            start = 0
            partial.write_bytes(b"")
            _validator_file(partial).write_text(_validator(response))
        total = _total_size(response)
        with partial.open("ab") as file, progress.stage(f"Downloading {without_secrets(url)}", total) as advance:
            advance(start)
            while chunk := response.raw.read1(_CHUNK_BYTES, decode_content=False):
                advance(file.write(chunk))
        if total is not None and partial.stat().st_size != total:
            raise TransientFailure(f"{partial.stat().st_size:,} of {total:,} bytes arrived")
        if total is None and "chunked" not in response.headers.get("Transfer-Encoding", ""):
            progress.warn(
                f"The server gave no length for {without_secrets(url)}, so a download cut short could pass unseen."
            )


def _request_headers(partial: Path, start: int) -> dict[str, str]:
    """Headers that ask for the file from byte `start` where that is safe, and otherwise for all of it."""
    headers = {"Accept": _ACCEPT, "Accept-Encoding": "identity", "User-Agent": user_agent()}
    if start and _validator_file(partial).exists():
        validator = _validator_file(partial).read_text()
        # Without a validator, the rest could belong to a newer file under the same address.
        if validator:
            headers["Range"] = f"bytes={start}-"
            headers["If-Range"] = validator
    return headers


def _check_status(response: requests.Response, url: str) -> None:
    status = response.status_code
    raise_if_transient(response)
    if status not in (HTTPStatus.OK, HTTPStatus.PARTIAL_CONTENT):
        raise Refused(f"Cannot download {without_secrets(url)}: HTTP {status} {response.reason}. Check the address.")


def _continues_file(response: requests.Response, start: int, sent_validator: str | None) -> bool:
    """Whether a partial response begins at byte `start` of the same file as before."""
    content_range = _content_range(response)
    if content_range is None or int(content_range["start"]) != start:
        return False
    # Some servers honour Range and ignore If-Range.
    return _validator(response) in ("", sent_validator)


def _total_size(response: requests.Response) -> int | None:
    """The size of the whole file, if the server gives it."""
    content_range = _content_range(response)
    if content_range and response.status_code == HTTPStatus.PARTIAL_CONTENT:
        return int(content_range["total"])
    length = response.headers.get("Content-Length", "")
    return int(length) if length.isdecimal() else None


def _content_range(response: requests.Response) -> re.Match[str] | None:
    return re.fullmatch(r"bytes (?P<start>\d+)-\d+/(?P<total>\d+)", response.headers.get("Content-Range", ""))


def _validator(response: requests.Response) -> str:
    """What tells this file from a newer one: its ETag, unless that is weak, or else its date. It may be empty."""
    etag = response.headers.get("ETag")
    if etag is None or etag.startswith("W/"):
        return response.headers.get("Last-Modified", "")
    return etag


def _validator_file(partial: Path) -> Path:
    return partial.with_suffix(".tag")


def _size_on_disk(partial: Path) -> int:
    return partial.stat().st_size if partial.exists() else 0
