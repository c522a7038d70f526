"""A SHACL constraint was added, tightened or replaced, or a shape now targets more of what was already there."""

from ....base.wording.numbers import counted
from ...kinds import Kind
from ...meaning.effects import Effect
from ..of_terms import StatementEdit


class ConstraintTightened(StatementEdit):
    kind = Kind.CONSTRAINT_TIGHTENED
    effects = (Effect.CONSTRAINT_TIGHTENED,)

    def wording(self) -> str:
        return f"{self.count('constraint')} added or tightened, in {counted(self.edited.subjects, 'shape')}."
