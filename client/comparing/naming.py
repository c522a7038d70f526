"""Gives the result of a comparison the names that its sources, and the user, have for things."""

from collections.abc import Collection, Iterable
from functools import partial

from ...base.display.naming import by_prefixes, named
from ...base.wording.short_names import UNTYPED
from ...loader.naming import KnowsNames, Naming
from ...review.comparing import Compared
from ...review.history.judging import judged
from ...review.sentences import with_names
from ...review.summary import changes_of
from ..results.named_class import NamedClass
from .request import NamedChanges, Request, Snapshot


class ComparisonNames:
    """The names of two sides' properties and classes. `of_class` is the class that the request asks for, if any."""

    def __init__(
        self,
        request: Request,
        naming: Naming,
        sides: Collection[KnowsNames],
        properties: Collection[str],
        classes: Iterable[str | None],
    ) -> None:
        self._names_of = partial(naming.names, stored=sides)
        self._properties = properties
        self._settings = request.settings
        self._past = request.past
        self._class_names = self._names_of({iri for iri in classes if iri and iri != UNTYPED}, noun="class")
        declared = {prefix: iri for side in sides for prefix, iri in side.names()["prefixes"].items()}
        self._namer = by_prefixes(declared | naming.prefixes)
        self.of_class = None
        if request.of_class is not None:
            self.of_class = NamedClass.find(request.of_class, self._class_names, "either source")

    @property
    def class_name(self) -> str | None:
        """The IRI of the class that is asked for, or "untyped"."""
        return None if self.of_class is None else self.of_class.full_name

    def named_changes(
        self, side_names: list[str], compared: Compared, snapshots: tuple[Snapshot, Snapshot] | None = None
    ) -> NamedChanges:
        """The result, from a comparison that is already narrowed to any class that is asked for."""
        review = judged(compared.review, self._settings, self._past)
        review = review._replace(findings=with_names(review.findings, self._properties, self._names_of))
        changes = changes_of(side_names[0], side_names[1], compared._replace(review=review), None, self._settings)
        names = self._names_of(self._properties)
        terms = None if compared.values is None else compared.values.terms
        return NamedChanges(
            named(changes, self._namer), names, self._class_names, self.of_class, snapshots, terms, review.amounts
        )
