"""The API's functions that read files and need no database."""

from typing import Unpack

from ...algebra.base.property_names import Names
from ...cypher.home import Home
from ...cypher.versions.records import Renaming
from ...loader.extents.files import Extents
from ...loader.extraction.sets import Extraction, extract_named, extract_sets
from ..inputs.options import Options, PathLike, disk_errors, open_extractor
from ..inputs.prefixes import Naming
from ..progress import progress_for
from ..results.versions import Changes
from ..versions.catalog import changes_of


def extract(
    *sources: PathLike, home: PathLike | None = None, progress: bool = False, **options: Unpack[Options]
) -> Extraction:
    """The characteristic sets of the sources, taken as one version. Needs no database."""
    home_folder = Home(home)
    with (
        disk_errors(home_folder),
        home_folder.scratch() as scratch,
        open_extractor(options, home_folder, scratch, progress_for(progress)) as extractor,
    ):
        source = extractor.find(extractor.expand(sources))
        return extract_sets(extractor.runner_for([source]), source)


def compare(
    old: PathLike, new: PathLike, *, home: PathLike | None = None, progress: bool = False, **options: Unpack[Options]
) -> Changes:
    """What changed from one source to another. Needs no database."""
    changes, _ = compare_named(old, new, Home(home), progress, Naming(None, None), options)
    return changes


def compare_named(
    old: PathLike, new: PathLike, home: Home, progress: bool, naming: Naming, options: Options
) -> tuple[Changes, Names]:
    """`compare`, with the short names of both sources' properties."""
    from ...loader.extents.diff import compare

    with disk_errors(home), home.scratch() as scratch:
        old_extents = Extents(scratch / "old")
        new_extents = Extents(scratch / "new")
        with open_extractor(options, home, scratch, progress_for(progress)) as extractor:
            old_sources = extractor.expand([old])
            new_sources = extractor.expand([new])
            old_input = extractor.find(old_sources)
            new_input = extractor.find(new_sources)
            runner = extractor.runner_for([old_input, new_input])
            before = extract_named(runner, old_input, old_extents).lattice
            after = extract_named(runner, new_input, new_extents).lattice
        diff, renamed = compare(old_extents, new_extents, memory=extractor.memory, scratch=scratch)
        renamings = [Renaming(*renaming) for renaming in renamed]
        changes = changes_of(old_input.label, new_input.label, before, after, diff, renamings, None)
        return changes, naming.names({*before.properties, *after.properties}, [old_extents, new_extents])
