"""A SHACL constraint was dropped or widened, or a shape targets less."""

from ....base.wording.numbers import counted
from ...kinds import Kind
from ...meaning.effects import Effect
from ..of_terms import StatementEdit


class ConstraintWidened(StatementEdit):
    kind = Kind.CONSTRAINT_WIDENED
    effects = (Effect.CONSTRAINT_WIDENED,)

    def wording(self) -> str:
        return f"{self.count('constraint')} dropped or widened, in {counted(self.edited.subjects, 'shape')}."
