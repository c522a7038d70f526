"""How kglattice treats other people's servers, in downloads and in queries: it says who it is, and waits when asked."""

import os
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from time import sleep

import requests
import urllib3

from ...base.errors import InputError, UsageError
from ...base.machine import installed_version
from ...base.progress import Progress

FIRST_PAUSE_SECONDS = 1.0
_LONGEST_PAUSE_SECONDS = 120
_LONGEST_ASKED_SECONDS = 60 * 60
_MAX_DOUBLINGS = 20  # of the pause, so that very many retries cannot overflow it
_TRANSIENT_CLIENT_ERRORS = (408, 429)
_FIRST_SERVER_ERROR = 500
_LASTING_SERVER_ERRORS = (501, 505)


class TransientFailure(Exception):
    """An attempt failed, and another might not. `wait` is the seconds that the server asked to be left alone."""

    def __init__(self, cause: str, wait: float = 0) -> None:
        super().__init__(cause)
        self.cause = cause
        self.wait = wait


NETWORK_ERRORS = (requests.RequestException, urllib3.exceptions.HTTPError)


def user_agent() -> str:
    """The name and the version, and the address in KGLATTICE_CONTACT, which Wikimedia's servers ask for."""
    version = installed_version()
    agent = f"kglattice/{version}" if version else "kglattice"
    contact = os.environ.get("KGLATTICE_CONTACT", "").strip()
    if not (contact.isascii() and contact.isprintable()):
        raise UsageError("KGLATTICE_CONTACT must be one line of ASCII. Give an e-mail address or a URL.")
    return f"{agent} ({contact})" if contact else agent


def raise_if_transient(response: requests.Response) -> None:
    """Raise TransientFailure if the status says that the same request may work later."""
    status = response.status_code
    if status in _TRANSIENT_CLIENT_ERRORS or (status >= _FIRST_SERVER_ERROR and status not in _LASTING_SERVER_ERRORS):
        raise TransientFailure(f"HTTP {status}", _seconds_asked(response.headers.get("Retry-After", "")))


def pause_before_retry(name: str, failure: TransientFailure, failures: int, progress: Progress) -> None:
    """Wait twice as long after each failure in a row, or as long as the server asked. `name` is the server's."""
    if failure.wait > _LONGEST_ASKED_SECONDS:
        raise InputError(f"{name} asks to be left alone for {failure.wait / 60:,.0f} minutes. Try again after that.")
    doubled = FIRST_PAUSE_SECONDS * 2 ** min(failures - 1, _MAX_DOUBLINGS)
    when = f" in {failure.wait:.0f} s, as it asks" if failure.wait else ""
    progress.note(f"{name} failed ({failure.cause}); trying again{when}.")
    sleep(max(failure.wait, min(doubled, _LONGEST_PAUSE_SECONDS)))


def _seconds_asked(retry_after: str) -> float:
    """Retry-After holds seconds or a date. Anything else counts as 0."""
    if retry_after.isdecimal():
        return float(retry_after)
    try:
        moment = parsedate_to_datetime(retry_after)
    except ValueError:
        return 0
    return max((moment.replace(tzinfo=moment.tzinfo or UTC) - datetime.now(UTC)).total_seconds(), 0)
