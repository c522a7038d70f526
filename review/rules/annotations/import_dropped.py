"""The header no longer imports a vocabulary, nor another version of it."""

from ...kinds import Kind
from ...meaning.effects import Effect
from ..of_terms import StatementEdit


class ImportDropped(StatementEdit):
    kind = Kind.IMPORT_DROPPED
    effects = (Effect.IMPORT_DROPPED,)

    def wording(self) -> str:
        return f"{self.count('import')} dropped."
