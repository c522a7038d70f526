"""What the user is told of a version that has been read, by an engine or into memory."""

from collections.abc import Collection, Sequence

from ...base.progress import Progress
from ...base.wording.short_names import PREFIXES, RDF_TYPE
from ..options import ReadOptions
from ..scan_statistics import TaskStatistics
from .extractor import Input

LABELLED_CLASSES = 1000  # the largest, whose labels are sought in the input


def count_statements(source: Input, statistics: Sequence[TaskStatistics], reading: ReadOptions, to: Progress) -> int:
    """The number of statements read. None at all is refused, and several files get a note."""
    documents = sum(task.documents for task in statistics)
    if documents > 1:
        to.note(f"Read {documents:,} files as one version.")
    statements = sum(task.statements for task in statistics)
    if not statements and not reading.allow_empty:
        raise source.no_triples("every subject deleted")
    return statements


def point_out_class_property(
    source: Input, properties: Collection[str], has_classes: bool, reading: ReadOptions, to: Progress
) -> None:
    """Say so if the classes are probably not those that the user expects."""
    if reading.class_properties != (RDF_TYPE,):
        if not has_classes:
            named = " or ".join(reading.class_properties)
            to.warn(f"No subject of {source.label} has an IRI as its {named}. Check --class-property.")
    elif PREFIXES["wdt"] + "P31" in properties:
        to.note("The classes are the values of rdf:type. For Wikidata's own, pass --class-property wdt:P31.")
