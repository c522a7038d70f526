"""The figures of a profile, counted from statements in memory as they are asked for."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cache

from ...algebra.profile.tables import KIND, LANGUAGE, MANY, SUBJECTS
from ...loader.rdf.terms import language_of
from ...loader.statements import Graph
from ..evidence.figures import Cell, Figures
from ..evidence.revisions import own_statements
from ..vocabulary.declarations import classes_of
from ..vocabulary.values import kind_of


class GraphFigures:
    """The figures of all subjects of a graph."""

    def __init__(self, graph: Graph, class_properties: Sequence[str]) -> None:
        self.class_sizes: Counter[str] = Counter()
        self._uses: dict[str, list[tuple[tuple[str, ...], set[str]]]] = defaultdict(list)
        for description in filter(None, map(own_statements, graph.values())):
            classes = classes_of(description, class_properties)
            self.class_sizes.update(classes)
            for iri, values in description.items():
                self._uses[iri].append((classes, values))
        self.holders = Counter({iri: len(uses) for iri, uses in self._uses.items()})
        self._counts = cache(self._count)

    def totals(self, iri: str) -> dict[str, int]:
        """One property's figures by name, over the whole graph."""
        return {figure: by_classes.total() for figure, by_classes in self._counts(iri).items()}

    def by_class(self, iri: str, figure: str, among: Iterable[str] | None = None) -> dict[str, Cell]:
        """One figure of one property, for each class that has it, or only for those `among` these."""
        counts: Counter[str] = Counter()
        for classes, subjects in self._counts(iri).get(figure, {}).items():
            counts.update(dict.fromkeys(classes, subjects))
        return _cells(counts, among)

    def _count(self, iri: str) -> dict[str, Counter[tuple[str, ...]]]:
        counts: dict[str, Counter[tuple[str, ...]]] = defaultdict(Counter)
        for classes, values in self._uses.get(iri, ()):
            for figure in set(_figures_of(values)):
                counts[figure][classes] += 1
        return counts


def _figures_of(values: set[str]) -> Iterator[str]:
    yield SUBJECTS
    if len(values) > 1:
        yield MANY
    for value in values:
        yield KIND + kind_of(value)
        if language := language_of(value):
            yield LANGUAGE + language


def _cells(counts: Counter[str], among: Iterable[str] | None) -> dict[str, Cell]:
    return {name: Cell(counts[name]) for name in (counts if among is None else among) if counts[name] > 0}


class RenamedFigures:
    """A whole version's figures, once some of its subjects are taken out and put back under other names.

    The `replaced` properties keep their figures, since a loss of one is judged against all that had it.
    """

    def __init__(self, whole: Figures, taken_out: Figures, put_back: Figures, replaced: Collection[str]) -> None:
        self._parts = (whole, taken_out, put_back)
        self._replaced = replaced
        self.class_sizes = whole.class_sizes + put_back.class_sizes - taken_out.class_sizes
        self.holders = whole.holders + put_back.holders - taken_out.holders
        self.holders |= Counter({iri: whole.holders[iri] for iri in replaced})

    def totals(self, iri: str) -> dict[str, int]:
        """One property's figures by name, over the whole graph."""
        return self._sum(iri, *(Counter(figures.totals(iri)) for figures in self._parts))

    def by_class(self, iri: str, figure: str, among: Iterable[str] | None = None) -> dict[str, Cell]:
        """One figure of one property, for each class that has it, or only for those `among` these."""
        cells = (figures.by_class(iri, figure).items() for figures in self._parts)
        return _cells(self._sum(iri, *(Counter({name: cell.subjects for name, cell in one}) for one in cells)), among)

    def _sum(self, iri: str, whole: Counter[str], taken_out: Counter[str], put_back: Counter[str]) -> Counter[str]:
        renamed = whole + put_back - taken_out
        return renamed | whole if iri in self._replaced else renamed
