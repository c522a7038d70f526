"""The API's comparison of two sources, as a summary or a report, and its changelog. None needs a database."""

from pathlib import Path
from typing import Unpack

from ...base.arguments.checks import checked
from ...base.home import Home
from ...base.results.rows import Rows
from ...loader.naming import Naming
from ...review.changes import Changes, Release
from ...review.gate.settings_file import settings_for
from ..comparing.history import HistoryRequest, changelog_of_sources
from ..comparing.request import Request
from ..comparing.sources import compare_sources
from ..inputs.options import Options, PathLike, Source
from ..progress import progress_for
from ..results.changelog import Asked


@checked
def compare(
    old: Source,
    new: Source,
    *,
    of_class: str | None = None,
    class_property: str | None = None,
    sets_only: bool = False,
    settings: PathLike | None = None,
    records: bool = False,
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
        settings: A kglattice.toml or a pyproject.toml to judge by. None is searched for.
        records: Whether the subjects are records, of which a few may be deleted.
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
    request = Request(old, new, of_class, class_property, options, sets_only, settings_for(settings, records=records))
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
    settings: PathLike | None = None,
    records: bool = False,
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
        settings: A kglattice.toml or a pyproject.toml to judge by. None is searched for.
        records: Whether the subjects are records, of which a few may be deleted.
        home: The folder for scratch files and downloads, as for `connect`.
        progress: Whether to show progress on standard error, as for `connect`.
        options: How to read the sources, and with what engine. See `extract`.
    """
    from ..sharing.report.sources import report_on_sources  # imports plotly, which `compare` does without

    request = Request(old, new, None, class_property, options, sets_only, settings_for(settings, records=records))
    report_on_sources(request, Path(path), limit, Home(home), progress_for(progress), Naming())


@checked
def changelog(
    *sources: Source,
    subject: str | None = None,
    of_class: str | None = None,
    property: str | None = None,
    last: int | None = None,
    class_property: str | None = None,
    settings: PathLike | None = None,
    records: bool = False,
    home: PathLike | None = None,
    progress: bool = False,
    **options: Unpack[Options],
) -> Rows[Release]:
    """List what each of some versions changed in the one before it, newest first. It needs no database.

    Args:
        sources: One for each version, as for `Store.load`. With `git` and `tags`, they are paths in the repository.
        subject: Keep only the findings on this subject, with only its rows. It is followed through renames.
        of_class: Keep only the findings that touch this class, its members or its definition.
        property: Keep only the findings on this property or its definition.
        last: Read only the versions of so many latest steps.
        class_property: The property whose values are a subject's classes. It defaults to rdf:type.
        settings: A kglattice.toml or a pyproject.toml to judge by. None is searched for.
        records: Whether the subjects are records, of which a few may be deleted.
        home: The folder for scratch files and downloads, as for `connect`.
        progress: Whether to show progress on standard error, as for `connect`.
        options: How to read the sources, and with what engine. See `extract`.

    >>> [(step.new, step.bump) for step in changelog("examples/films/*.ttl", subject="ex:film45") if step.findings]
    [('2024-05-01', 'major')]
    """
    asked = Asked(subject, of_class, property)
    request = HistoryRequest(sources, asked, last, class_property, options, settings_for(settings, records=records))
    return changelog_of_sources(request, Home(home), progress_for(progress), Naming()).releases
