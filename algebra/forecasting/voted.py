"""A lattice whose transitive counts are voted on, one by one, and so are not the sums of its sets' counts."""

from functools import cached_property

import numpy as np

from ...base.arguments.checks import checked
from ...base.display.naming import named_like
from ...base.display.shown import Keyed
from ..arrays.ragged import Array
from ..lattice import Lattice
from ..order.family import Family
from ..order.superset_sums import sums_over_supersets
from .auto_model import likely_counts
from .replays import Outcomes


class Ballot:
    """The outcomes of a family's sets, and the votes for no change: all that `auto` needs to predict any count."""

    def __init__(self, family: Family, outcomes: Outcomes, caution: int) -> None:
        self.family = family
        self.outcomes = outcomes
        self.caution = caution

    @cached_property
    def counts(self) -> Array:
        """Each set's predicted count."""
        return likely_counts(self.outcomes, self.caution)

    def total(self, is_counted: Array) -> int:
        """The predicted number of subjects in the marked sets together."""
        return int(likely_counts(self.outcomes.total(is_counted), self.caution)[0])

    def transitive(self, rows: Array) -> Array:
        """The predicted transitive counts of the sets in these rows."""
        sums = self.outcomes.summed(lambda table: sums_over_supersets(self.family, rows, table))
        return likely_counts(sums, self.caution)

    def by_property(self) -> Array:
        """For each of the family's properties, the predicted number of subjects that have it."""
        sums = self.outcomes.summed(lambda table: np.array(list(map(self.family.totals, table))))
        return likely_counts(sums, self.caution)


@checked
class PredictedLattice(Lattice):
    """The predicted counts of a family's sets. With a ballot, that gives all the counts that span several sets."""

    def __init__(self, family: Family, counts: Array, ballot: Ballot | None) -> None:
        super().__init__(family, counts)
        self._ballot = ballot
        self._rows = np.flatnonzero(counts)  # of its sets, in the family that was given

    @property
    def subjects(self) -> int:
        """The predicted number of subjects."""
        if self._ballot is None:
            return super().subjects
        return self._ballot.total(np.ones(len(self._ballot.family), bool))

    @cached_property
    def transitive_counts(self) -> Array:
        """For each set, the subjects that are predicted to have at least its properties."""
        if self._ballot is None:
            return super().transitive_counts
        return self._ballot.transitive(self._rows)

    def at_least(self, *properties: str) -> int:
        """The predicted number of subjects that have these properties, whatever else they have.

        Args:
            *properties: Each is an IRI, a prefixed name, or a local name that only one property has.
        """
        if self._ballot is None:
            return super().at_least(*properties)
        return self._ballot.total(self._ballot.family.containing(self._resolve(properties)))

    def property_counts(self) -> dict[str, int]:
        """For each property, the predicted number of subjects that have it."""
        if self._ballot is None:
            return super().property_counts()
        totals = zip(self._ballot.family.properties, self._ballot.by_property().tolist(), strict=True)
        return named_like(Keyed({iri: total for iri, total in totals if total}, ("property", "subjects")), self)
