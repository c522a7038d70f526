"""The findings between two versions with as many sets as Wikidata had in 2017, against the join that any diff needs."""

import tempfile
from functools import partial
from pathlib import Path
from typing import Any

from .inputs import Inputs
from .lattice import FULL_SIZE
from .measuring import Run, measure_function, print_row, report, require, timed
from .synthetic.vocabulary import ENTITY, FIRST_CLAIM, IRIS, TYPE

CLASSES = 10_000
RENAMED = IRIS[FIRST_CLAIM]
SUCCESSOR = f"{RENAMED}new"
_MEMORY = 2 << 30  # the default of --memory


def run(inputs: Inputs) -> None:
    """Measure a quiet week, and one in which the commonest claim is renamed too."""
    count = inputs.scaled(FULL_SIZE)
    dumps = [
        inputs.cached(f"classed-{count}-{name}.nt", partial(_write_version, inputs.sets(count + count // 100), name))
        for name in ("first", "quiet", "renamed")
    ]
    measured = measure_function(_compare, *dumps, KGLATTICE_HOME=inputs.home)
    for week, figures in zip(("a quiet week", "a week with a rename"), measured.output, strict=True):
        work = f"{figures['findings']:,} findings of {week}, {figures['moved']:,} subjects moved"
        report(work, Run(figures["rules"], measured.peak), "joining the subjects", Run(figures["join"], measured.peak))
    quiet, renamed = measured.output
    print_row(f"{quiet['sets']:,} sets", f"renames by chance: {len(quiet['renames'])}, {len(renamed['renames']) - 1}")
    require(renamed["renames"] == [[RENAMED, SUCCESSOR]] and not quiet["renames"], "the one rename")


def _write_version(sets_file: Path, name: str, path: Path) -> None:
    """A subject for each set, in one of CLASSES classes. After the first version, 1% have an unrelated new set."""
    sets = sets_file.read_text().splitlines()
    count = round(len(sets) / 1.01)
    subjects = sets[:count] if name == "first" else sets[count:] + sets[len(sets) - count : count]
    iris = [SUCCESSOR if name == "renamed" and iri == RENAMED else iri for iri in IRIS]
    line_ends = [f' <{iri}> "x" .\n' for iri in iris]
    with path.open("w") as out:
        for number, properties in enumerate(subjects):
            subject = f"<{ENTITY}{number}>"
            line_ends[TYPE] = f" <{IRIS[TYPE]}> <{ENTITY}{number % CLASSES}> .\n"
            out.write("".join([subject + line_ends[int(numeral)] for numeral in properties.split()]))


def _compare(*dumps: str) -> list[dict[str, Any]]:
    """Extract the dumps, and time the two stages of comparing the first with each of the others."""
    from kglattice.base.home import Home
    from kglattice.base.progress import Progress
    from kglattice.base.wording.short_names import RDF_TYPE
    from kglattice.client.inputs.options import open_extractor
    from kglattice.loader.extents.files import Extents
    from kglattice.loader.extraction.sets import extract_named
    from kglattice.review.extents.diff import compare
    from kglattice.review.extents.evidence import evidence_of
    from kglattice.review.extents.figures import subjects_of
    from kglattice.review.finder import find_edits

    results = []
    with tempfile.TemporaryDirectory(dir=Path(dumps[0]).parent) as folder:
        scratch = Path(folder)
        first, *later = every = [Extents(scratch / f"version-{number}") for number in range(len(dumps))]
        with open_extractor({"engine": "local"}, Home(), scratch, Progress()) as extractor:
            sources = [extractor.find(extractor.expand([dump])) for dump in dumps]
            runner = extractor.runner_for(sources, profile=True, class_properties=(RDF_TYPE,))
            for source, extents in zip(sources, every, strict=True):
                extract_named(runner, source, extents)

        def edits(new: Extents, diff: Any, movements: Any) -> list[Any]:
            profiles = (first.profile().tables, new.profile().tables)
            return find_edits(evidence_of(diff, movements, profiles), partial(subjects_of, new))

        for new in later:
            joining = partial(compare, first, new, with_classes=True, memory=_MEMORY, scratch=scratch)
            join_seconds, (diff, _, movements) = timed(joining)
            rule_seconds, findings = timed(partial(edits, new, diff, movements))
            results.append(
                {
                    "join": join_seconds,
                    "rules": rule_seconds,
                    "sets": len(diff.family),
                    "moved": int(diff.moved),
                    "findings": len(findings),
                    "renames": [[found.old, found.new] for found in findings if found.kind == "property_renamed"],
                }
            )
    return results
