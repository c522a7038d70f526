"""Fetches an http(s) source, with retries, resuming where it broke off, and a check of its length."""

import hashlib
import re
import time
from pathlib import Path

import requests
import urllib3
from filelock import FileLock

from ...algebra.base.errors import InputError
from ...algebra.base.progress import Progress
from .paths import File, public

ATTEMPTS = 5
FIRST_PAUSE_SECONDS = 1.0
TIMEOUT_SECONDS = 60
_ACCEPT = "application/n-triples, application/n-quads, text/turtle;q=0.9, application/rdf+xml;q=0.8, */*;q=0.5"


class _Broken(Exception):
    """A failure that another attempt may not meet."""


def download(url: str, partials: Path, folder: Path, progress: Progress) -> File:
    """Fetch into `folder`. An unfinished file waits in `partials`, so that a later command can go on with it."""
    partials.mkdir(parents=True, exist_ok=True)
    part = partials / hashlib.sha256(url.encode()).hexdigest()[:32]
    with FileLock(part.with_suffix(".lock")):
        failures, most = 0, 0
        while True:
            try:
                _attempt(url, part, progress)
                break
            except (_Broken, requests.RequestException, urllib3.exceptions.HTTPError) as error:
                size = part.stat().st_size if part.exists() else 0
                failures, most = 1 if size > most else failures + 1, max(size, most)
                # The libraries' own messages quote the URL, query and all.
                cause = str(error) if isinstance(error, _Broken) else type(error).__name__
                if failures == ATTEMPTS:
                    raise InputError(
                        f"Cannot download {public(url)} after {ATTEMPTS} attempts ({cause}). "
                        "Check the address and the network, and run the command again to go on where it stopped."
                    ) from None
                progress.note(f"The download broke off ({cause}); trying again.")
                time.sleep(FIRST_PAUSE_SECONDS * 2 ** (failures - 1))
        whole = part.replace(folder / part.name)
        part.with_suffix(".tag").unlink(missing_ok=True)
    return File(str(whole), public(url), whole.stat().st_size, private=True)


def _attempt(url: str, part: Path, progress: Progress) -> None:
    tag_file = part.with_suffix(".tag")
    headers = {"Accept": _ACCEPT, "Accept-Encoding": "identity", "User-Agent": "kglattice"}
    have = part.stat().st_size if part.exists() else 0
    # Without a validator, the rest could belong to a newer file under the same address.
    if have and tag_file.exists() and (tag := tag_file.read_text()):
        headers |= {"Range": f"bytes={have}-", "If-Range": tag}
    with requests.get(url, headers=headers, stream=True, timeout=TIMEOUT_SECONDS) as response:
        status = response.status_code
        served = re.fullmatch(r"bytes (\d+)-\d+/(\d+)", response.headers.get("Content-Range", ""))
        etag = response.headers.get("ETag", "W/")
        validator = response.headers.get("Last-Modified", "") if etag.startswith("W/") else etag
        # Some servers honour Range and ignore If-Range.
        goes_on = served and int(served[1]) == have and validator in ("", headers.get("If-Range"))
        if status == 416 or (status == 206 and not goes_on):
            part.unlink(missing_ok=True)
            raise _Broken("the server did not send the range asked for")
        if status >= 500 or status in (408, 429):
            raise _Broken(f"HTTP {status}")
        if status not in (200, 206):
            raise InputError(f"Cannot download {public(url)}: HTTP {status} {response.reason}. Check the address.")
        if status == 200:
            have = 0
            part.write_bytes(b"")
            tag_file.write_text(validator)
        length = served[2] if served and status == 206 else response.headers.get("Content-Length", "")
        total = int(length) if length.isdecimal() else None
        with part.open("ab") as file, progress.stage(f"Downloading {public(url)}", total) as advance:
            advance(have)
            while chunk := response.raw.read1(1 << 20, decode_content=False):
                advance(file.write(chunk))
        if total is not None and part.stat().st_size != total:
            raise _Broken(f"{part.stat().st_size:,} of {total:,} bytes arrived")
        if total is None and "chunked" not in response.headers.get("Transfer-Encoding", ""):
            progress.warn(f"The server gave no length for {public(url)}, so a download cut short could pass unseen.")
