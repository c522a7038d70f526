"""A term's definition was edited, or it has one more or one fewer."""

from ...kinds import Kind
from ...meaning.effects import Effect
from ..annotating import AnnotationEdit


class DefinitionEdited(AnnotationEdit):
    kind = Kind.DEFINITION_EDITED
    effects = (Effect.DEFINITION,)

    def wording(self) -> str:
        return f"Definitions were edited on {self.subjects_in_words()}."
