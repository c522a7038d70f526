"""A term's axioms or constraints are written another way, or a text for people differs only in its spaces."""

from ...kinds import Kind
from ...meaning.effects import Effect
from ..of_terms import StatementEdit


class Rewritten(StatementEdit):
    kind = Kind.VALUES_RESPELLED
    effects = (Effect.SAME,)

    def wording(self) -> str:
        return f"Statements on {self.subjects_in_words()} were written another way, and mean the same."
