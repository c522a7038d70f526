"""What every rule has: how to detect an edit, how grave it is, and how to say it."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from itertools import islice
from typing import ClassVar, Self

from ...base.findings import Affected, Change
from ...base.wording.short_names import UNTYPED
from ..evidence.comparison import Evidence
from ..evidence.groups import Edited
from ..kinds import Kind
from ..thresholds import CLASSES_IN_A_SENTENCE


class Stage(Enum):
    """When a rule is applied. It does not see the changes that an earlier stage lists, so each edit is said once."""

    CAUSES = auto()  # edits that bring others with them, such as a deprecation, and faults of single values
    FAULTS = auto()  # by a pattern in the values of one property
    TERMS = auto()  # by what a change does to the meaning of a term
    USES = auto()  # by which properties, classes and kinds of value the subjects have
    DRIFT = auto()  # values that are meant to change
    BULK = auto()
    REMAINDER = auto()


@dataclass(frozen=True, kw_only=True)
class Edit(ABC):
    """One edit that a rule detected. A rule is a subclass, with further fields for what it judges and words it by."""

    kind: ClassVar[Kind]
    stage: ClassVar[Stage] = Stage.USES
    is_aside: ClassVar[bool] = False  # whether it only remarks on its rows, and leaves them to later stages
    edited: Edited
    property: str | None = None
    old: str | None = None
    new: str | None = None
    rows: Sequence[Affected] = ()  # where the statements are known
    consequences: Sequence[Change] = ()  # that it explains, and whose subjects its rows name as a whole
    example_hashes: tuple[int, ...] = ()  # stand in for examples, where the edit is known only from a profile
    noun: str = "subject"

    @classmethod
    @abstractmethod
    def detect(cls, evidence: Evidence) -> Iterator[Self]:
        """The edits of this sort. It calls no other rule."""

    def severity(self) -> str:
        """How grave the edit is."""
        return self.kind.severity

    def is_few(self, evidence: Evidence) -> bool:
        """Whether it has no more subjects than ordinary life edits among records."""
        return evidence.are_few(self.edited, self.property)

    @abstractmethod
    def wording(self) -> str:
        """The sentence, with the fields {property}, {old}, {new}, {of_class} and {classes[0]} in place of names."""

    def subjects_in_words(self, out_of: int | None = None) -> str:
        """Such as "3 members of {of_class}", or with `out_of`, "3 of the 40 members of {of_class}"."""
        subjects = self.edited.subjects
        if out_of is None:
            number = f"{subjects:,}"
        elif out_of == subjects:
            number = {1: "the only", 2: "both"}.get(out_of, f"all {out_of:,}")
        else:
            number = f"{subjects:,} of the {out_of:,}"
        ending = "" if (out_of or subjects) == 1 else "s"
        if self.noun != "subject":
            return f"{number} {self.noun}{ending}"
        if self.edited.of_class is not None:
            return f"{number} member{ending} of {{of_class}}"
        if list(self.edited.classes) == [UNTYPED]:
            return f"{number} untyped subject{ending}"
        return f"{number} subject{ending}"

    def classes_in_words(self) -> str:
        """Such as " (30 in {classes[0]}, 2 untyped)", or nothing if one class has all the subjects.

        A class is left out if it must overlap with those before it.
        """
        if self.edited.of_class is not None or len(self.edited.classes) < 2:
            return ""
        parts = []
        remaining = self.edited.subjects
        for place, (name, subjects) in enumerate(islice(self.edited.classes.items(), CLASSES_IN_A_SENTENCE)):
            remaining -= subjects
            if remaining >= 0:
                parts.append(f"{subjects:,} untyped" if name == UNTYPED else f"{subjects:,} in {{classes[{place}]}}")
        return f" ({', '.join(parts)})"

    def was(self) -> str:
        """The verb "was" or "were", to suit the number of subjects."""
        return "was" if self.edited.subjects == 1 else "were"
