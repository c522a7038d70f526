"""No member of a class had several values for a property, and now some do."""

from collections.abc import Iterator
from typing import Self

from ....algebra.profile.tables import MANY, SUBJECTS
from ...evidence.comparison import Evidence
from ...evidence.value_counts import excess
from ...kinds import Kind
from ...thresholds import EXAMPLES, MIN_SINGLE_VALUED
from ..edit import Edit


class NowMany(Edit):
    kind = Kind.NOW_MANY

    @classmethod
    def detect(cls, evidence: Evidence) -> Iterator[Self]:
        if evidence.aligned_profiles is None:
            return
        old, new, _ = evidence.aligned_profiles
        for iri in old.totals.keys() & new.totals.keys():
            if MANY not in new.totals[iri]:
                continue
            had_many = old.by_class(iri, MANY)
            cells = {name: cell for name, cell in new.by_class(iri, MANY).items() if name not in had_many}
            holders = old.by_class(iri, SUBJECTS, among=cells)
            least = MIN_SINGLE_VALUED if MANY in old.totals[iri] else 1
            cells = {name: cells[name] for name, cell in holders.items() if cell.subjects >= least}
            if not cells:
                continue
            subjects = new.totals[iri][MANY]
            if MANY in old.totals[iri]:
                # The classes may overlap, so their members number between the greatest count and the sum.
                counts = [cell.subjects for cell in cells.values()]
                subjects = max(*counts, min(sum(counts), subjects - old.totals[iri][MANY]))
            edited = excess(evidence, subjects, cells, {})
            hashes = [cells[name].example_hash for name in edited.classes]
            yield cls(edited=edited, property=iri, example_hashes=tuple(hashes[:EXAMPLES]))

    def wording(self) -> str:
        return f"{{property}} had one value at most, and now has several on {self.subjects_in_words()}."
