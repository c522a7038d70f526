"""Another annotation of a term changed: a note, an example, a status, or anything else that is said of a class or a
property and is no logic.
"""

from ...kinds import Kind
from ...meaning.effects import Effect
from ..annotating import AnnotationEdit


class NoteEdited(AnnotationEdit):
    kind = Kind.NOTE_EDITED
    effects = (Effect.NOTE,)

    def wording(self) -> str:
        return f"Notes were edited on {self.subjects_in_words()}."
