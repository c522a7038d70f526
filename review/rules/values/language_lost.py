"""Most subjects that had a language for a property no longer do."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

from ....algebra.profile.tables import LANGUAGE, with_mark
from ....base.wording.numbers import counted
from ....base.wording.short_names import PREFIXES
from ...evidence.comparison import Evidence, Profiles
from ...evidence.value_counts import excess, is_example_only_in, kind_shifts
from ...kinds import Kind
from ...thresholds import EXAMPLES
from ..edit import Edit

_TAGGED = PREFIXES["rdf"] + "langString"


@dataclass(frozen=True, kw_only=True)
class LanguageLost(Edit):
    kind = Kind.LANGUAGE_LOST
    keepers: int  # the subjects that still have the language
    other_languages: int  # that were stripped in the same edit

    @classmethod
    def detect(cls, evidence: Evidence) -> Iterator[Self]:
        profiles = evidence.aligned_profiles
        if profiles is not None:
            for iri in profiles.old.totals.keys() & profiles.new.totals.keys():
                yield from cls._of_property(evidence, profiles, iri)

    @classmethod
    def _of_property(cls, evidence: Evidence, profiles: Profiles, iri: str) -> Iterator[Self]:
        """Where the tags were stripped in one edit, only the commonest language gets a finding."""
        before = with_mark(LANGUAGE, profiles.old.totals[iri])
        after = with_mark(LANGUAGE, profiles.new.totals[iri])
        falls = {tag: subjects - after.get(tag, 0) for tag, subjects in before.items()}
        tags = [tag for tag, fall in falls.items() if fall > before[tag] / 2 and fall > evidence.leavers(iri)]
        tags.sort(key=lambda tag: (-falls[tag], tag))
        are_stripped = tags and any(shift.old == _TAGGED for shift in kind_shifts(evidence, profiles, iri))
        for tag in tags[:1] if are_stripped else tags:
            had = profiles.old.by_class(iri, LANGUAGE + tag)
            have = profiles.new.by_class(iri, LANGUAGE + tag)
            edited = excess(evidence, falls[tag], had, have)
            hashes = [had[name].example_hash for name in edited.classes if is_example_only_in(had, have, name)]
            yield cls(
                edited=edited,
                property=iri,
                old=tag,
                example_hashes=tuple(hashes[:EXAMPLES]),
                keepers=after.get(tag, 0),
                other_languages=len(tags) - 1 if are_stripped else 0,
            )

    def wording(self) -> str:
        sentences = f"{{property}} lost the language {{old}} on {self.subjects_in_words()}."
        if self.keepers:
            sentences += f" {counted(self.keepers, 'subject')} kept it."
        if self.other_languages:
            sentences += f" So went {counted(self.other_languages, 'other language')}."
        return sentences
