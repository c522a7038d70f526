"""Reads several inputs in one job, to find which of them hold each triple (for an archive) or IRI (for an overlap)."""

from collections.abc import Sequence
from pathlib import Path

from ..engines.syntax_retry import JobRunner
from ..scan.statements.group_keys import GroupKeys
from ..scan.tasks import ScannerKind
from ..scan_statistics import declared_prefixes
from ..storage.groups import Grouping, SourceGroups
from .extractor import Input


def group_by_source(runner: JobRunner, inputs: Sequence[Input], keys: GroupKeys, folder: Path) -> Grouping:
    """Write into the new `folder` which of the inputs hold each of the keys that their statements give."""
    files = [file for source in inputs for file in source.files]
    input_of_file = [number for number, source in enumerate(inputs) for _ in source.files]
    job = runner.job(ScannerKind.STATEMENTS, group_keys=keys, sources=input_of_file)
    label = inputs[0].label if len(inputs) == 1 else f"{inputs[0].label} and {len(inputs) - 1} more"
    statistics, tally = runner.run(job, files, label, folder)

    statements = [0] * len(inputs)
    skipped = [0] * len(inputs)
    for task in statistics:
        file_number, _ = task.position
        number = input_of_file[file_number]
        statements[number] += task.statements
        skipped[number] += task.skipped
    if not all(statements) and not runner.reading.allow_empty:
        first_empty = inputs[statements.index(0)]
        raise first_empty.no_triples("every triple deleted" if keys.lossless else "nothing shared")
    predicates = {term for task in statistics for term in task.properties}
    groups = SourceGroups.of(folder, tally.sets.total())
    return Grouping(groups, statements, skipped, declared_prefixes(statistics), predicates)
