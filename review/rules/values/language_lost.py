"""Most subjects that had a language for a property no longer do."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

from ....algebra.profile.tables import LANGUAGE, with_mark
from ....base.wording.numbers import counted
from ....loader.rdf.terms import language_of
from ...evidence.comparison import Evidence
from ...evidence.figures import Profiles
from ...evidence.revisions import Statements
from ...evidence.value_counts import excess, is_example_only_in, kind_shifts, leavers
from ...kinds import Kind
from ...thresholds import EXAMPLES
from ...vocabulary.values import TAGGED_STRING, kind_of
from ..edit import Edit


@dataclass(frozen=True, kw_only=True)
class LanguageLost(Edit):
    """Where the tags were stripped in one edit, only the commonest language is an edit."""

    kind = Kind.LANGUAGE_LOST
    keepers: int  # the subjects that still have the language
    other_languages: int  # that were stripped in the same edit

    @classmethod
    def detect(cls, evidence: Evidence) -> Iterator[Self]:
        profiles = evidence.profiles
        if profiles is None:
            return
        for iri in profiles.shared_properties():
            if evidence.statements is None:
                yield from cls._by_counts(evidence, profiles, iri)
            else:
                yield from cls._by_statements(evidence, evidence.statements, profiles, iri)

    @classmethod
    def _by_statements(cls, evidence: Evidence, statements: Statements, profiles: Profiles, iri: str) -> Iterator[Self]:
        losers = defaultdict(set)
        for group in statements.changed_groups.get(iri, ()):
            revision = statements.revisions[group]
            for tag in set(map(language_of, revision.old.get(iri, ()))) - {None, *map(language_of, revision.new[iri])}:
                losers[str(tag)].add(group)
        before = with_mark(LANGUAGE, profiles.aligned.totals(iri)) if losers else {}
        tags = [tag for tag in losers if len(losers[tag]) > before.get(tag, 0) / 2]
        tags.sort(key=lambda tag: (-len(losers[tag]), tag))
        rows = {tag: [r for r in statements.rows(losers[tag], iri) if language_of(r.old or "") == tag] for tag in tags}
        are_stripped = tags and any(row.new and kind_of(row.new) != TAGGED_STRING for row in rows[tags[0]])
        for tag in tags[:1] if are_stripped else tags:
            yield cls(
                edited=evidence.groups.edited(losers[tag]),
                property=iri,
                old=tag,
                rows=rows[tag],
                keepers=profiles.new.totals(iri).get(LANGUAGE + tag, 0),
                other_languages=len(tags) - 1 if are_stripped else 0,
            )

    @classmethod
    def _by_counts(cls, evidence: Evidence, profiles: Profiles, iri: str) -> Iterator[Self]:
        before = with_mark(LANGUAGE, profiles.aligned.totals(iri))
        after = with_mark(LANGUAGE, profiles.new.totals(iri))
        falls = {tag: subjects - after.get(tag, 0) for tag, subjects in before.items()}
        tags = [
            tag for tag, fall in falls.items() if fall > before[tag] / 2 and fall > leavers(evidence, profiles, iri)
        ]
        tags.sort(key=lambda tag: (-falls[tag], tag))
        are_stripped = tags and any(shift.old == TAGGED_STRING for shift in kind_shifts(evidence, profiles, iri))
        for tag in tags[:1] if are_stripped else tags:
            had = profiles.aligned.by_class(iri, LANGUAGE + tag)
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
