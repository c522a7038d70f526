"""Names the versions, or the datasets, that the sources of a load stand for."""

from datetime import date
from pathlib import Path

from ...base.errors import UsageError
from ...loader.archive.file import ArchiveFile
from ...loader.sources.paths import abridged, date_in, is_parquet, natural_key, version_name, without_secrets
from ...loader.sources.supplied import Supplied
from .names import checked_name

MOST_RECORDED_SOURCES = 50


def name_sources(sources: list[str], name: str | None, kind: str = "version") -> dict[str, list[str]]:
    """The sources of each version, by its name, in natural order. `kind` is "version" or "dataset".

    With a `name`, all sources are that one version. Otherwise each is named after itself, except that an archive
    stands for its versions, in their own order. So do the commits of a history, of which a `name` picks one.
    """
    commits = {source.version: source for source in sources if isinstance(source, Supplied) and source.in_history}
    if len(commits) > 1:
        if name is not None and name not in commits:
            raise UsageError(f"No chosen commit is the version {name!r}. Name one of {abridged(list(commits))}.")
        return {checked_name(kind, one): [commits[one]] for one in commits if name in (None, one)}
    if name is not None:
        return {checked_name(kind, name): sources}
    names_in = {source: _names_in(source, kind) for source in sources}
    named: dict[str, list[str]] = {}
    for source in sorted(sources, key=lambda source: natural_key(names_in[source][0])):
        for derived_name in names_in[source]:
            checked_name(kind, derived_name)
            if derived_name in named:
                option = "--version" if kind == "version" else "--name"
                earlier = named[derived_name][0]
                raise UsageError(
                    f"{without_secrets(earlier)} and {without_secrets(source)} would both be {kind} {derived_name!r}. "
                    f"Load each with its own {option} NAME, or both with one if they are parts of one {kind}."
                )
            named[derived_name] = [source]
    return named


def recorded(sources: list[str]) -> str:
    """The sources as the store records them: absolute paths, and URLs without their secrets, joined by spaces."""
    absolute = [
        source if "://" in source or isinstance(source, Supplied) else str(Path(source).absolute())
        for source in sources[:MOST_RECORDED_SOURCES]
    ]
    listed = " ".join(map(without_secrets, absolute))
    left_out = len(sources) - len(absolute)
    return f"{listed} and {left_out} more" if left_out else listed


def date_of(name: str, sources: list[str]) -> date | None:
    """A version's date: one in its name, or else that of its commit or of the day that it is fetched."""
    days = (source.day for source in sources if isinstance(source, Supplied))
    return date_in(name) or next(days, None)


def _names_in(source: str, kind: str) -> list[str]:
    if isinstance(source, Supplied):
        return [source.version]
    if kind == "version" and is_parquet(source):
        with ArchiveFile(Path(source), without_secrets(source)) as archive:
            return archive.names
    return [version_name(source)]
