"""The API's comparison of two sources, as a summary or as a report. Neither needs a database."""

from pathlib import Path
from typing import Unpack

from ...base.arguments.checks import checked
from ...base.home import Home
from ...loader.naming import Naming
from ...review.changes import Changes
from ..comparing.request import Request
from ..comparing.sources import compare_sources
from ..inputs.options import Options, PathLike, Source
from ..progress import progress_for


@checked
def compare(
    old: Source,
    new: Source,
    *,
    of_class: str | None = None,
    class_property: str | None = None,
    sets_only: bool = False,
    home: PathLike | None = None,
    progress: bool = False,
    **options: Unpack[Options],
) -> Changes:
    """Summarise what changed from one source to another, and compare their values. It needs no database.

    Args:
        old: The source to compare from, as for `extract`.
        new: The one to compare to.
        of_class: Take each source to hold only the members of this class, as `Store.diff` does.
        class_property: The property whose values are a subject's classes. It defaults to rdf:type.
        sets_only: Whether to leave the values out, which is much quicker on a very large graph.
        home: The folder for scratch files and downloads, as for `connect`.
        progress: Whether to show progress on standard error, as for `connect`.
        options: How to read the sources, and with what engine. See `extract`.

    >>> changes = compare("examples/films/2024-04-01.ttl", "examples/films/2024-05-01.ttl")
    >>> changes.stayed, changes.moved, changes.created, changes.deleted
    (16, 68, 9, 1)
    >>> changes.verdict, changes.findings[0].kind, changes.findings[0].subjects
    ('breaking', 'property_renamed', 67)
    >>> changes.findings[2].affected[0].old, changes.values.subjects_changed
    ('"drama"@en', 82)
    >>> compare("examples/films/2024-04-01.ttl", "examples/films/2024-05-01.ttl", of_class="schema:Movie").stayed
    8
    """
    request = Request(old, new, of_class, class_property, options, sets_only)
    return compare_sources(request, Home(home), progress_for(progress), Naming()).changes


@checked
def report(
    old: Source,
    new: Source,
    path: PathLike,
    *,
    limit: int = 30,
    class_property: str | None = None,
    sets_only: bool = False,
    home: PathLike | None = None,
    progress: bool = False,
    **options: Unpack[Options],
) -> None:
    """Write a report on what changed from one source to another, as one HTML file. It needs no database.

    Args:
        old: The source to compare from, as for `extract`.
        new: The one to compare to, whose classes and sets are shown.
        path: The file to write.
        limit: How many of the largest sets to draw, from 1 to 500.
        class_property: The property whose values are a subject's classes. It defaults to rdf:type.
        sets_only: Whether to leave the values out, which is much quicker on a very large graph.
        home: The folder for scratch files and downloads, as for `connect`.
        progress: Whether to show progress on standard error, as for `connect`.
        options: How to read the sources, and with what engine. See `extract`.
    """
    from ..sharing.report.sources import report_on_sources  # imports plotly, which `compare` does without

    request = Request(old, new, None, class_property, options, sets_only)
    report_on_sources(request, Path(path), limit, Home(home), progress_for(progress), Naming())
