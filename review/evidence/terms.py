"""What the rules on terms may read: both versions' vocabularies, and what each change does to them."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from ...base.findings import Affected, Change
from ...loader.rdf.terms import iri_term
from ..meaning.effects import Effect
from ..meaning.names import NameCheck
from ..vocabulary.declarations import is_deprecated
from ..vocabulary.labels import label_of
from ..vocabulary.terms import Link, Vocabulary


@dataclass(frozen=True, kw_only=True)
class Terms:
    """The terms of two versions. In `old`, whatever was renamed has its new name."""

    old: Vocabulary
    new: Vocabulary
    as_written: Vocabulary  # the old one, before that
    names: NameCheck
    effects: Mapping[Change, Effect]
    changes: Mapping[str, Sequence[Change]]  # of each term that both versions have, and that changed
    created: frozenset[str]
    removed: frozenset[str]  # the old IRIs of the terms that were deleted or renamed
    borrowed: frozenset[str]  # the terms of other vocabularies that only one version declares
    has_records: bool  # whether the user said that the other subjects are records, which come and go

    @cached_property
    def by_effect(self) -> dict[Effect, list[Change]]:
        """The changes that have each effect."""
        found = defaultdict(list)
        for change, effect in self.effects.items():
            found[effect].append(change)
        return found

    @cached_property
    def deprecated(self) -> set[str]:
        """The terms that the new version deprecates, and the old one did not."""
        now = (term for term in self.changes if is_deprecated(self.new.description(term)))
        return {term for term in now if not is_deprecated(self.old.description(term))}

    @cached_property
    def new_links(self) -> set[Link]:
        """The links that terms have only in the new version."""
        links = (set(self.new.links(term)) - set(self.old.links(term)) for term in (*self.changes, *self.created))
        return set().union(*links)

    def row_of(self, link: Link) -> Affected:
        """A link of the new version as a finding's row. If the old version had it too, both values are its target."""
        label = label_of(self.new.description(link.subject))
        target = iri_term(link.target)
        return Affected(link.subject, label, link.property, old=None if link in self.new_links else target, new=target)

    @property
    def versions(self) -> tuple[Vocabulary, ...]:
        """The old vocabulary before and after the renames, and the new one."""
        return self.as_written, self.old, self.new

    def has(self, subject: str) -> bool:
        """Whether a subject is a term in either version."""
        return subject in self.new.terms or subject in self.old.terms
