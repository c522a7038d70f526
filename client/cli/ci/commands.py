"""The commands that the GitHub Action and the pre-commit hook run."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ....loader.naming import Naming
from ... import lazy
from .. import show
from ..commands.diff import EXIT_FAILED_GATE
from ..options import (
    AcceptFile,
    ClassProperty,
    FailOnUnchecked,
    Records,
    SettingsFile,
    with_file_options,
    with_naming_options,
)

if TYPE_CHECKING:
    from ...inputs.options import Options

commands = typer.Typer(help="Check a pull request or a commit.", no_args_is_help=True)

FailOn = Annotated[str, typer.Option(metavar="SEVERITY", help="Exit with 3 on: breaking, warning, or never.")]


@commands.command()
@with_naming_options
@with_file_options
def github(
    naming: Naming,
    options: "Options",
    path: Annotated[str, typer.Argument(help="A file, a folder or a glob in the checkout.")],
    against: Annotated[
        str | None, typer.Option("--against", metavar="REF", help="Default: the base of the pull request or push.")
    ] = None,
    fail_on: FailOn = "breaking",
    fail_on_unchecked: FailOnUnchecked = False,
    accept: AcceptFile = None,
    settings_file: SettingsFile = None,
    records: Records = False,
    class_property: ClassProperty = None,
    report: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the HTML report too.")] = None,
    no_comment: Annotated[bool, typer.Option("--no-comment", help="Leave the pull request's comments alone.")] = False,
) -> None:
    """In GitHub Actions, compare a path with the base branch, and write annotations, a summary and a comment."""
    from ....review.gate.judging import Gate
    from ....review.gate.settings_file import settings_for
    from .check import check

    gate = Gate(fail_on=None if fail_on == "never" else fail_on, fail_on_unchecked=fail_on_unchecked, accept=accept)
    settings = settings_for(settings_file, records=records, search=True)
    request = lazy.Request("", path, None, class_property, options, settings=settings)
    if not check(request, against, gate, naming, report, comment=not no_comment):
        raise typer.Exit(EXIT_FAILED_GATE)


@commands.command("pre-commit")
@with_naming_options
@with_file_options
def pre_commit(
    naming: Naming,
    options: "Options",
    paths: Annotated[
        list[str], typer.Argument(metavar="PATH...", help="Files or folders, each of which is one graph.")
    ],
    against: Annotated[str, typer.Option("--against", metavar="REF", help="The commit to compare with.")] = "HEAD",
    fail_on: FailOn = "breaking",
    accept: AcceptFile = None,
    settings_file: SettingsFile = None,
    records: Records = False,
    class_property: ClassProperty = None,
) -> None:
    """Compare each path with the last commit. One that the commit lacks is new, and passes."""
    from ....base.home import Home
    from ....loader.sources.git.repository import NotInCommit
    from ....review.gate.judging import Gate
    from ....review.gate.settings_file import settings_for
    from .base_commit import commit_of

    gate = Gate(fail_on=None if fail_on == "never" else fail_on, accept=accept)
    settings = settings_for(settings_file, records=records, search=True)
    progress = lazy.TerminalProgress()

    def passes(path: str) -> bool:
        request = lazy.Request(f"{against}:{path}", path, None, class_property, options, settings=settings)
        try:
            compared = lazy.compare_sources(request, Home(), progress, naming)
        except NotInCommit:
            if not Path(path).exists():
                raise
            progress.note(f"{path} is new, so nothing was compared.")
            return True
        judgement = gate.judge(compared.changes, lambda: compared.names, progress)
        out = show.GraphPrinter(False, lambda: compared.names)
        show.diff.changes(out, compared.changes, None, judgement, show.diff.Layout())
        return not judgement.failed

    if against == "HEAD" and commit_of(against) is None:
        progress.note("This is the first commit, so nothing was compared.")
    elif not all(list(map(passes, paths))):
        raise typer.Exit(EXIT_FAILED_GATE)
