"""A term gained a parent, or has others than before, and kept every ancestor that is not deleted or deprecated."""

from ...kinds import Kind
from ...meaning.effects import Effect
from ..of_terms import StatementEdit


class ParentChanged(StatementEdit):
    kind = Kind.PARENT_CHANGED
    effects = (Effect.PARENT_CHANGED,)

    def wording(self) -> str:
        return f"{self.subjects_in_words()} got other parents, and lost no live ancestor."
