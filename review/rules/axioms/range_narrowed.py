"""A property's range no longer admits all that it did. It was added, narrowed or replaced."""

from ...kinds import Kind
from ...meaning.effects import Effect
from ..of_terms import StatementEdit


class RangeNarrowed(StatementEdit):
    kind = Kind.RANGE_NARROWED
    effects = (Effect.RANGE_NARROWED,)

    def wording(self) -> str:
        return f"The range of {self.subjects_in_words()} was narrowed or replaced."
