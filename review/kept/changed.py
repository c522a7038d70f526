"""Finds the changed subjects of two versions from their kept statements, and says what a load must keep."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from ...loader.kept.files import Kept
from ...loader.kept.reading import named_graphs, whole_graph
from ...loader.kept.sample import Marks
from ...loader.set_kinds import SetKind
from ...loader.statements import Graph
from ..evidence.surroundings import NamedGraphs
from ..statements.changed import Found
from ..vocabulary.declarations import ONTOLOGY, SORT_OF_TYPE, term_properties
from ..vocabulary.roles import ANNOTATED
from ..vocabulary.terms import Choices

MEMORY_PER_STATEMENT = 1500  # bytes, for a statement of a changed subject and all that a review makes of it
_MOST_READ_WHOLE = 400_000  # statements of both versions. With more, DuckDB is quicker at dropping the unchanged.


class Reading(NamedTuple):
    """What a comparison looks at, and the `memory` and the `scratch` folder that it may use."""

    kind: SetKind
    class_properties: Sequence[str]
    choices: Choices
    memory: int
    scratch: Path


def term_marks() -> Marks:
    """What tells the terms and the headers, which are kept beside a sample."""
    return Marks(term_properties(), {value[1:-1] for value in (*SORT_OF_TYPE, ONTOLOGY)}, ANNOTATED)


def changed_subjects(old: Kept, new: Kept, reading: Reading) -> Found:
    """Compare the statements that both versions keep."""
    admit = partial(_admitted, kind=reading.kind, class_properties=reading.class_properties)
    summaries = [side.statements.summary() for side in (old, new)]
    room = reading.memory // MEMORY_PER_STATEMENT
    is_small = sum(summary.statements for summary in summaries) <= min(room, _MOST_READ_WHOLE)
    if is_small and not any(summary.bits for summary in summaries):
        before, after = (admit(whole_graph(side.statements)) for side in (old, new))
        graphs = NamedGraphs(named_graphs(old.statements), named_graphs(new.statements))
        return Found.between(before, after, reading.class_properties, graphs)

    from .large import read_changes  # DuckDB and numba are slow to import
    from .lookups import KeptLookups

    lookups = KeptLookups(old, new, reading.class_properties, admit, room, reading.memory // 2, reading.scratch)
    return read_changes(lookups, reading.choices)


def _admitted(graph: Graph, kind: SetKind, class_properties: Sequence[str]) -> Graph:
    """A graph without the properties that --include and --exclude leave out. Its subjects keep their classes."""
    if not kind.include and not kind.exclude:
        return graph
    kept: Graph = {}
    for subject, description in graph.items():
        if any(map(kind.admits, description)):
            kept[subject] = {
                iri: values for iri, values in description.items() if kind.admits(iri) or iri in class_properties
            }
    return kept
