"""A match, or an equivalence with another vocabulary's term, was added, replaced or dropped."""

from ...kinds import Kind
from ...meaning.effects import Effect
from ..annotating import AnnotationEdit


class MappingEdited(AnnotationEdit):
    kind = Kind.MAPPING_EDITED
    effects = (Effect.MAPPING,)

    def wording(self) -> str:
        return f"Mappings were edited on {self.subjects_in_words()}."
