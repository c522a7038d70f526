"""Compares a path with the base of a pull request, and tells GitHub: in annotations, the summary and a comment."""

import json
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import requests

from ....base.errors import InputError, UsageError
from ....base.findings import verdict_of
from ....base.home import Home
from ....loader.naming import Naming
from ....loader.sources.git.repository import NotInCommit
from ....review.gate.judging import Gate
from ...comparing.request import Request
from ...comparing.sources import compare_sources
from ...progress import TerminalProgress
from ..options import DEFAULT_ROWS
from ..show.changes import markdown
from ..show.changes.markup import code
from .annotations import annotations, command
from .base_commit import base_commit, fetched
from .comments import Comment, cut

_LONGEST_SUMMARY = 250_000  # characters. GitHub takes a megabyte.
_SHORT_ID = 12
_SETS_OF_THE_REPORT = 30


def check(request: Request, base: str | None, gate: Gate, naming: Naming, report: Path | None, comment: bool) -> bool:
    """Whether the gate passes. The request's `new` side is the path, and its old one is found here."""
    path = str(request.new)
    event = _event()
    commit = fetched(base) if base else base_commit(event)
    if commit is None:
        raise UsageError("This run is for no pull request, and no push onto an earlier commit. Give a base.")
    request = request._replace(old=f"{commit[:_SHORT_ID]}:{path}")
    progress = TerminalProgress()
    try:
        with _commands_stopped():
            compared = compare_sources(request, Home(), progress, naming, with_snapshots=report is not None)
            judgement = gate.judge(compared.changes, lambda: compared.names, progress)
    except NotInCommit:
        return _check_new_path(path, gate)
    if report is not None:
        from ...sharing.report.sources import write_report_on  # imports plotly

        write_report_on(compared, report, _SETS_OF_THE_REPORT)
    changes = compared.changes
    for annotation in annotations(judgement.findings, path, compared.names):
        print(annotation)
    text = markdown.diff(changes, None, judgement, compared.names, DEFAULT_ROWS, with_moves=False)
    _append("GITHUB_STEP_SUMMARY", cut(text, _LONGEST_SUMMARY))
    _append("GITHUB_OUTPUT", f"verdict={verdict_of(judgement.findings)}\nbump={changes.bump or ''}")
    if comment and "pull_request" in event:
        _comment(event["pull_request"]["number"], path, text, is_news=bool(changes.findings or changes.not_checked))
    return not judgement.failed


def _check_new_path(path: str, gate: Gate) -> bool:
    if not Path(path).exists() and not any(Path().glob(path)):
        raise InputError(f"Neither the base nor the checkout has {path!r}. Check the path.")
    print(command("warning", f"The base has no {path}, so nothing was compared.", title="kglattice"))
    _append("GITHUB_STEP_SUMMARY", f"The base has no {code(path)}, so nothing was compared.")
    _append("GITHUB_OUTPUT", "verdict=unchecked\nbump=")
    return not gate.fails_unchecked


def _event() -> dict[str, Any]:
    try:
        event: dict[str, Any] = json.loads(Path(os.environ["GITHUB_EVENT_PATH"]).read_bytes())
    except (KeyError, OSError, ValueError):
        raise UsageError("GITHUB_EVENT_PATH names no event. Outside GitHub Actions, use `kglattice diff`.") from None
    return event


@contextmanager
def _commands_stopped() -> Iterator[None]:
    """Warnings quote the input, which must not be taken for workflow commands."""
    token = secrets.token_hex()
    print(f"::stop-commands::{token}", flush=True)
    try:
        yield
    finally:
        print(f"::{token}::", flush=True)


def _append(variable: str, text: str) -> None:
    if os.environ.get(variable):
        with Path(os.environ[variable]).open("a", encoding="utf-8") as file:
            file.write(text + "\n")


def _comment(number: int, path: str, text: str, *, is_news: bool) -> None:
    """A comment that cannot be written fails no check: the token of a pull request from a fork may only read."""
    api, repository, token = (os.environ.get(f"GITHUB_{name}") for name in ("API_URL", "REPOSITORY", "TOKEN"))
    cause = "GITHUB_API_URL, GITHUB_REPOSITORY or GITHUB_TOKEN is not set"
    try:
        if api and repository and token:
            Comment(f"{api}/repos/{repository}/issues", number, token, path).write(text, only_to_update=not is_news)
            return
    except requests.RequestException as error:
        cause = f"{error}. The job needs the permission `pull-requests: write`, which a fork's does not get"
    print(command("warning", f"The comment was not written: {cause}.", title="kglattice"))
