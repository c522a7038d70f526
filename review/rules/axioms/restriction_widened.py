"""A restriction that a class is a subclass of was replaced by one that plainly follows from it."""

from ...kinds import Kind
from ...meaning.effects import Effect
from ..of_terms import StatementEdit


class RestrictionWidened(StatementEdit):
    kind = Kind.RESTRICTION_WIDENED
    effects = (Effect.AXIOM_WIDENED,)

    def wording(self) -> str:
        return f"A restriction was widened on {self.subjects_in_words()}."
