"""A property's domain no longer admits all that it did. It was added, narrowed or replaced."""

from ...kinds import Kind
from ...meaning.effects import Effect
from ..of_terms import StatementEdit


class DomainNarrowed(StatementEdit):
    kind = Kind.DOMAIN_NARROWED
    effects = (Effect.DOMAIN_NARROWED,)

    def wording(self) -> str:
        return f"The domain of {self.subjects_in_words()} was narrowed or replaced."
