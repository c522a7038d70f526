"""The diff of two files, with no database, and the thresholds that let it gate a release."""

from typing import Unpack

from ...algebra.base.errors import UsageError
from ...algebra.base.machine import parse_size
from ...algebra.base.property_names import Names
from ...cypher.home import Home
from ...cypher.versions.records import Renaming
from ...loader.extents.files import Extents
from ...loader.options import EngineOptions
from ..inputs.options import Options, PathLike, disk_errors, label_of, open_extractor
from ..inputs.prefixes import Naming
from ..progress import progress_for
from ..results.versions import Changes
from ..versions.catalog import changes_of


def compare(
    old: PathLike, new: PathLike, *, home: PathLike | None = None, progress: bool = False, **options: Unpack[Options]
) -> Changes:
    """What changed from one source to another. Needs no database."""
    return compare_named(old, new, Home(home), progress, Naming(None, None), options)[0]


def compare_named(
    old: PathLike, new: PathLike, home: Home, progress: bool, naming: Naming, options: Options
) -> tuple[Changes, Names]:
    from ...loader.extents.diff import compare

    with disk_errors(home), home.scratch() as scratch:
        with open_extractor(options, home, scratch, progress_for(progress)) as extractor:
            sources = [extractor.expand([source]) for source in (old, new)]
            files = [extractor.files(one) for one in sources]
            extractor.choose_engine([*files[0], *files[1]])
            both, lattices = [Extents(scratch / name) for name in ("old", "new")], []
            for own, source, extents in zip(files, sources, both, strict=True):
                found = extractor.extract(own, label_of(source), extents)
                extents.add_names(found.prefixes, extractor.labels(own, found.lattice.properties))
                lattices.append(found.lattice)
        diff, renamed = compare(
            *both, memory=parse_size(options.get("memory") or EngineOptions.memory), scratch=scratch
        )
        changes = changes_of(
            label_of(sources[0]),
            label_of(sources[1]),
            lattices[0],
            lattices[1],
            diff,
            [Renaming(*one) for one in renamed],
            None,
        )
        return changes, naming.names({*lattices[0].properties, *lattices[1].properties}, both)


def violations(changes: Changes, names: Names, *, max_lost: str | None, max_deleted: str | None) -> list[str]:
    """The thresholds that are passed. `changes` must list every property."""
    found = []
    if max_lost is not None:
        allowed = _share(max_lost, "--max-lost")
        found += [
            f"{names.readable(one.property)} was lost by {one.lost:,} of its {one.before:,} subjects, "
            f"which is more than {100 * allowed:g}%."
            for one in changes.properties
            if one.lost > allowed * one.before * (1 + 1e-12)
        ]
    if max_deleted is not None:
        before = changes.stayed + changes.moved + changes.deleted
        most = int(max_deleted) if max_deleted.isdecimal() else _share(max_deleted, "--max-deleted") * before
        if changes.deleted > most * (1 + 1e-12):
            found.append(f"{changes.deleted:,} of {before:,} subjects were deleted, which is more than {max_deleted}.")
    return found


def _share(text: str, option: str) -> float:
    try:
        share = float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    except ValueError:
        share = -1
    if not 0 <= share <= 1:
        raise UsageError(f"{option} {text} is not a share. Write it like 5% or 0.05.")
    return share
