"""Estimates the rows of a query in a stored version, or in the version to come."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from ...algebra import UsageError
from ...algebra.schema.counts import Counts
from ...algebra.schema.estimation import Arm, Estimator, KnownSubject, Star
from ...base.versions import Version
from ...loader.extents.one_subject import classes_of_subject, set_of_subject
from ...loader.rdf.terms import iri_of
from ...loader.set_kinds import SetKind
from ..results.versions import QuerySize
from ..versions.catalog import Catalog
from ..versions.extents import reading_extents, set_table
from ..versions.forecasts import making
from ..versions.kept.counts import counts_of
from .sparql import Select, Triple, read_select, refuse

_MOST_ROWS = 1e300


def estimate(catalog: Catalog, query: str, version_name: str | None, *, forecast: bool) -> QuerySize:
    """The rows of a SELECT. Patterns that share no variable multiply."""
    if forecast and version_name is not None:
        raise UsageError("An estimate is of a version or of the next one. Leave out --version or --forecast.")
    version = catalog.find(version_name)
    counts = counts_of(catalog.graph, version)
    select = read_select(query, catalog.names_of([*counts.properties, *filter(None, counts.classes)]).expanded)
    roots = _StarBuilder(catalog, version, counts, select).roots()
    estimator = Estimator(counts, lambda: set_table(catalog.graph, version).family)
    sizes = list(map(estimator.size, roots))
    rows = math.prod(size.rows for size in sizes)
    is_exact = all(size.is_exact for size in sizes) or any(size.is_exact and not size.rows for size in sizes)
    if not rows < _MOST_ROWS:
        refuse("so many rows")
    if forecast and rows:
        rows *= math.prod(_growth(catalog, version, root) for root in roots)
    whole = max(round(rows), 1 if rows else 0)
    whole = max(whole - select.offset, 0)
    return QuerySize(whole if select.limit is None else min(whole, select.limit), is_exact and not forecast)


def _growth(catalog: Catalog, latest: Version, root: Star) -> float:
    """The factor by which the subjects with a star's properties, in its smallest class, are forecast to grow."""
    if root.subject is not None:
        return 1
    properties = [f"<{arm.property}>" for arm in root.arms if arm.property is not None]
    class_iri = min(root.classes, key=lambda iri: catalog.class_size(latest, iri), default=None)
    now = catalog.lattice(latest) if class_iri is None else catalog.class_lattice(latest, class_iri)
    return making.forecast(catalog, of_class=class_iri).estimate(*properties).subjects / now.at_least(*properties)


class _StarBuilder:
    """Turns triple patterns into trees of stars. Any other shape is refused."""

    def __init__(self, catalog: Catalog, version: Version, counts: Counts, select: Select) -> None:
        self._catalog = catalog
        self._version = version
        self._counts = counts
        self._select = select
        self._by_subject: dict[str, list[Triple]] = defaultdict(list)
        for pattern in select.patterns:
            self._by_subject[pattern.subject].append(pattern)
        self._unvisited = set(self._by_subject)
        # Where two class properties are in use, a class says nothing of which one gave it.
        in_use = set(counts.class_properties).intersection(counts.properties)
        self._class_property = in_use.pop() if len(in_use) == 1 else None

    def roots(self) -> list[Star]:
        """A star for each subject that is no pattern's object."""
        patterns = self._select.patterns
        self._check_names()
        self._check_joins()
        objects = {pattern.object for pattern in patterns if _is_variable(pattern.object)}
        roots = [self._star(subject) for subject in self._by_subject if subject not in objects]
        if self._unvisited:
            refuse(f"a cycle through {min(self._unvisited)}")
        distinct = self._select.distinct
        if distinct is not None and distinct != set(filter(_is_variable, _terms(patterns))):
            if len(self._by_subject) > 1 or distinct != set(self._by_subject):
                refuse("DISTINCT, unless that takes all the variables or only the centre of one star")
            roots[0].is_distinct = True
        return roots

    def _star(self, subject: str) -> Star:
        self._unvisited.remove(subject)
        star = Star(subject=None if _is_variable(subject) else self._look_up(subject))
        for _, predicate, value in self._by_subject[subject]:
            iri = None if _is_variable(predicate) else iri_of(predicate)
            if _is_variable(value):
                star.arms.append(Arm(iri, star=self._star(value) if value in self._by_subject else None))
            elif self._is_typing(predicate, value):
                star.classes.append(iri_of(value))
            else:
                star.arms.append(Arm(iri, value))
        return star

    def _is_typing(self, predicate: str, value: str) -> bool:
        return value.startswith("<") and predicate.startswith("<") and iri_of(predicate) == self._class_property

    def _look_up(self, term: str) -> KnownSubject:
        if not term.startswith("<"):
            return KnownSubject((), ())  # a literal is no subject
        with reading_extents(self._catalog.graph, self._version) as extents:
            return KnownSubject(set_of_subject(extents, iri_of(term)), list(classes_of_subject(extents, iri_of(term))))

    def _check_joins(self) -> None:
        """A variable may be one pattern's object and others' subject. Nothing is counted for any other join."""
        patterns = self._select.patterns
        for term, times in Counter(pattern.object for pattern in patterns).items():
            if _is_variable(term) and times > 1:
                refuse(f"a join between objects, on {term}")
        times_used = Counter(_terms(patterns))
        for _, predicate, value in patterns:
            if _is_variable(predicate) and not _is_variable(value):
                refuse(f"a constant after the variable property {predicate}")
            if _is_variable(predicate) and times_used[predicate] > 1:
                refuse(f"a join on the property {predicate}")

    def _check_names(self) -> None:
        """Refuse a property that the load left out, and warn of a property or a class that may be mistyped."""
        kind = SetKind.from_json(self._version.kind)
        properties = self._catalog.names_of(self._counts.properties)
        classes = self._catalog.names_of(list(filter(None, self._counts.classes)), "class")
        for _, predicate, value in self._select.patterns:
            is_open = _is_variable(predicate)
            if (kind.include or kind.exclude) and (is_open or not kind.admits(iri_of(predicate))):
                refuse(f"{predicate}, since the graph was loaded with {kind.as_options()}")
            if not is_open and iri_of(predicate) not in properties:
                self._warn_of("property", iri_of(predicate), properties.suggestion(iri_of(predicate)))
            elif self._is_typing(predicate, value) and iri_of(value) not in classes:
                self._warn_of("class", iri_of(value), classes.suggestion(iri_of(value)))

    def _warn_of(self, noun: str, iri: str, suggestion: str) -> None:
        self._catalog.graph.progress.warn(
            f"No subject of version {self._version.name} has the {noun} {iri}.{suggestion}"
        )


def _is_variable(term: str) -> bool:
    return term.startswith("?")


def _terms(patterns: Sequence[Triple]) -> Iterator[str]:
    return (term for pattern in patterns for term in pattern)
