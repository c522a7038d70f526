"""What a load measured, kept in the home for `stats`: each version's triples, and how long the stages took.

Nothing else depends on these files. One that is missing or damaged leaves those figures unknown.
"""

import uuid
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from ...base.progress import TimedStage
from ...base.versions import Version
from ...loader.storage.manifest import write_sealed
from ...loader.storage.sealed import unseal
from .stored_graph import StoredGraph


class LoadRecord(NamedTuple):
    """A version's triples and the seconds of its own stages. The others were `shared` by all versions of the `load`."""

    triples: int
    seconds: dict[str, float]
    load: str
    shared: dict[str, float]


class ReadVersion(NamedTuple):
    """A version that a load read. Stages call its source by `label`. It `is_new` unless it was stored already."""

    version: Version
    label: str
    triples: int
    is_new: bool


def read(graph: StoredGraph, version: Version) -> LoadRecord | None:
    """The record of a version's load, if the home has a sound one."""
    with suppress(OSError, ValueError, TypeError):
        facts, was_sealed = unseal(_path(graph, version).read_bytes())
        return LoadRecord(**facts) if was_sealed else None
    return None


def write(graph: StoredGraph, versions: Sequence[ReadVersion], stages: Sequence[TimedStage]) -> None:
    """Record a load. A version that was stored already keeps its record, if it has one."""
    seconds = _seconds_by_version(stages, versions)
    load = uuid.uuid4().hex
    for version, _, triples, is_new in versions:
        if is_new:
            record = LoadRecord(triples, seconds[version.name], load, seconds[None])
        elif read(graph, version) is None:
            record = LoadRecord(triples, {}, load, {})  # the times would not be those of storing it
        else:
            continue
        with suppress(OSError):
            _path(graph, version).parent.mkdir(exist_ok=True)
            write_sealed(_path(graph, version), record._asdict())


def forget_others(graph: StoredGraph, versions: Sequence[Version]) -> None:
    """Delete the records of all but these versions."""
    for path in set(graph.folder.glob("loads/*")) - {_path(graph, version) for version in versions}:
        path.unlink(missing_ok=True)


def _path(graph: StoredGraph, version: Version) -> Path:
    return graph.folder / "loads" / f"{version.key}.json"


def _seconds_by_version(
    stages: Sequence[TimedStage], versions: Sequence[ReadVersion]
) -> dict[str | None, dict[str, float]]:
    """The seconds by the version that a stage served, or by None for all, and then by its label without that name."""
    name_by_ending: dict[str, str] = {}
    for version, label, _, _ in versions:
        endings = [f" {label}", f" of {label}", f" {label} on Spark"]
        endings += [f" {word} {version.name}" for word in ("of", "to", "with")]
        name_by_ending |= dict.fromkeys(endings, version.name)
    default_name = versions[0].version.name if len(versions) == 1 else None
    seconds: dict[str | None, dict[str, float]] = {name: {} for name in (*name_by_ending.values(), None)}
    for label, duration in stages:
        ending = max((ending for ending in name_by_ending if label.endswith(ending)), key=len, default="")
        stage = "Comparing" if label.startswith("Comparing ") else label.removesuffix(ending)
        of_version = seconds[name_by_ending.get(ending, default_name)]
        of_version[stage] = of_version.get(stage, 0) + duration
    return seconds
