"""Which versions, or datasets, some sources stand for."""

from pathlib import Path

from ...algebra.base.errors import UsageError
from ...loader.sources.paths import is_parquet, natural_key, public, version_name
from .names import checked_name


def name_sources(sources: list[str], name: str | None, kind: str = "version") -> dict[str, list[str]]:
    """In natural order. An archive stands for its versions in their own order, or for the one that is `name`d."""
    if name is not None:
        return {checked_name(kind, name): sources}
    option, named = "--version" if kind == "version" else "--name", dict[str, list[str]]()
    each = [(_archived(one) if kind == "version" and is_parquet(one) else [version_name(one)], one) for one in sources]
    for names, source in sorted(each, key=lambda one: natural_key(one[0][0])):
        for name in names:
            if checked_name(kind, name) in named:
                raise UsageError(
                    f"{public(named[name][0])} and {public(source)} would both be {kind} {name!r}. "
                    f"Load each with its own {option} NAME, or both with one if they are parts of one {kind}."
                )
            named[name] = [source]
    return named


def recorded(sources: list[str]) -> str:
    """Where something came from, as the store keeps it."""
    listed = " ".join(public(one if "://" in one else str(Path(one).absolute())) for one in sources[:50])
    return listed + f" and {len(sources) - 50} more" * (len(sources) > 50)


def _archived(source: str) -> list[str]:
    from ...loader.archive.file import ArchiveFile

    with ArchiveFile(Path(source), public(source)) as archive:
        return archive.names
