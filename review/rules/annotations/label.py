"""A term's label was edited, or it has one more or one fewer."""

from ...kinds import Kind
from ...meaning.effects import Effect
from ..annotating import AnnotationEdit


class LabelEdited(AnnotationEdit):
    kind = Kind.LABEL_EDITED
    effects = (Effect.LABEL,)

    def wording(self) -> str:
        return f"Labels were edited on {self.subjects_in_words()}."
