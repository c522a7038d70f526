"""A property's domain admits more. It was dropped, gained an alternative, or became an ancestor of the old one."""

from ...kinds import Kind
from ...meaning.effects import Effect
from ..of_terms import StatementEdit


class DomainWidened(StatementEdit):
    kind = Kind.DOMAIN_WIDENED
    effects = (Effect.DOMAIN_WIDENED,)

    def wording(self) -> str:
        return f"The domain of {self.subjects_in_words()} was widened."
