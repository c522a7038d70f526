"""Compares two sources whose statements are in memory. It needs no engine, and compiles nothing."""

from collections.abc import Sequence
from typing import NamedTuple

from ...base.findings import BlankChanges, Review
from ...base.progress import Progress
from ...base.wording.short_names import UNTYPED, is_opaque
from ...loader.extraction.extractor import Input
from ...loader.extraction.in_memory import Read
from ...loader.extraction.remarks import LABELLED_CLASSES, count_statements, point_out_class_property
from ...loader.naming import Naming
from ...loader.options import ReadOptions
from ...loader.scan.labels import labels_in_graph
from ...loader.scan_statistics import declared_prefixes, warn_of_statistics
from ...review.changes import blank_totals
from ...review.comparing import Compared
from ...review.evidence.namespaces import min_renamed
from ...review.evidence.surroundings import NamedGraphs
from ...review.statements.changed import Found
from ...review.statements.figures import GraphFigures
from ...review.statements.sets import blank_sets, diff_of, sets_of
from ...review.summary import narrowed
from ...review.values import ValueReview
from .naming import ComparisonNames
from .request import NamedChanges, Request


class _Side(NamedTuple):
    figures: GraphFigures
    prefixes: dict[str, str]
    labels: dict[str, str]

    def names(self) -> dict[str, dict[str, str]]:
        return {"prefixes": self.prefixes, "labels": self.labels}


def compare_in_memory(
    request: Request,
    inputs: Sequence[Input],
    read: Sequence[Read],
    reading: ReadOptions,
    naming: Naming,
    progress: Progress,
) -> NamedChanges:
    """Compare two inputs, which were `read` with the default kind of set."""
    old, new = (_side(source, one, reading, progress) for source, one in zip(inputs, read, strict=True))
    properties = old.figures.holders | new.figures.holders
    names = ComparisonNames(request, naming, [old, new], properties, old.figures.class_sizes | new.figures.class_sizes)
    with progress.stage("Comparing the values"):
        graphs = NamedGraphs(read[0].named_graphs, read[1].named_graphs)
        found = Found.between(read[0].graph, read[1].graph, reading.class_properties, graphs)
        values = ValueReview(found, (old.figures, new.figures), reading.class_properties, request.settings)

    # A code that is only linked to, such as an unchanged parent, is shown with its label too.
    new.labels.update(labels_in_graph(read[1].graph, list(filter(is_opaque, values.linked_iris()))))

    before, after = (sets_of(one.graph, names.class_name, reading.class_properties) for one in read)
    by_counts = Review([], [], BlankChanges(0, {}), blank_totals(blank_sets(before), blank_sets(after)))
    renamed = [move for move in values.namespaces if move.subjects >= min_renamed(len(before))]
    compared = Compared(diff_of(before, after), renamed, values.review(by_counts), values)
    if names.class_name is not None:
        compared = narrowed(compared._replace(review=by_counts), compared.review, values, names.class_name)
    return names.named_changes([source.label for source in inputs], compared)


def _side(source: Input, read: Read, reading: ReadOptions, progress: Progress) -> _Side:
    """Tell the user what an engine would of an input, and find its names."""
    warn_of_statistics(read.statistics, [file.name for file in source.files], progress)
    count_statements(source, read.statistics, reading, progress)
    figures = GraphFigures(read.graph, reading.class_properties)
    classes = [iri for iri, _ in figures.class_sizes.most_common(LABELLED_CLASSES) if iri != UNTYPED]
    point_out_class_property(source, figures.holders, bool(classes), reading, progress)
    opaque = list(filter(is_opaque, [*figures.holders, *classes]))
    labels = labels_in_graph(read.graph, opaque)
    return _Side(figures, dict(declared_prefixes(read.statistics)), labels)
