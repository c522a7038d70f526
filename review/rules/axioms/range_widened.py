"""A property's range admits more. It was dropped, gained an alternative, or became an ancestor of the old one."""

from ...kinds import Kind
from ...meaning.effects import Effect
from ..of_terms import StatementEdit


class RangeWidened(StatementEdit):
    kind = Kind.RANGE_WIDENED
    effects = (Effect.RANGE_WIDENED,)

    def wording(self) -> str:
        return f"The range of {self.subjects_in_words()} was widened."
