"""Finds the IRIs that are used and not defined, and those that look mistyped."""

from collections import Counter
from functools import cache, cached_property

from ...base.wording.short_names import PREFIXES
from ..thresholds import MUCH_COMMONER, UNDEFINED_AT_LEAST, UNDEFINED_SHARE
from ..vocabulary.roles import FOR_PEOPLE, Role, role_of
from ..vocabulary.spelling import Spellings, is_malformed, is_not_in_standard, is_slip_in_standard
from ..vocabulary.terms import Vocabulary, namespace_of

_OF_METADATA = tuple(PREFIXES[prefix] for prefix in ("dc", "dcterms", "foaf", "prov", "cc"))


def leads_to_terms(iri: str) -> bool:
    """Whether a property's values should be defined. Those of a note or of credits may be any page."""
    role = role_of(iri)
    is_remark = role in FOR_PEOPLE or role is Role.PREDECESSOR
    return not is_remark and (role is Role.SUCCESSOR or not iri.startswith(_OF_METADATA))


class NameCheck:
    """Judges the names of two versions. `before` and `after` count the subjects that use each property and class."""

    def __init__(self, old: Vocabulary, new: Vocabulary, before: Counter[str], after: Counter[str]) -> None:
        self._old = old
        self._new = new
        self._before = before
        self._after = after
        self._is_whole = cache(self._has_whole_namespace)

    def is_newly_undefined(self, iri: str) -> bool:
        """Whether an IRI of the graph's own has no statements, where the old version neither had nor used it."""
        if iri in self._new or iri in self._old or not self._new.is_own(iri):
            return False
        return iri not in self._old.links_to and self._is_whole(namespace_of(iri))

    def _has_whole_namespace(self, namespace: str) -> bool:
        """If many of its IRIs were undefined, a part of it is in another file."""
        linked = [
            iri
            for iri, links in self._old.links_to.items()
            if iri.startswith(namespace) and namespace_of(iri) == namespace
            if any(leads_to_terms(link.property) for link in links)
        ]
        undefined = sum(iri not in self._old for iri in linked)
        is_rare = undefined <= max(UNDEFINED_AT_LEAST, UNDEFINED_SHARE * len(linked))
        return is_rare and undefined <= len(linked) / 2

    def meant_by_link(self, iri: str) -> str | None:
        """The one defined term that an undefined IRI is a slip away from."""
        near = self._defined.near(iri)
        return near[0] if len(near) == 1 else None

    @cached_property
    def _defined(self) -> Spellings:
        return Spellings(self._new.terms)

    def looks_mistyped(self, name: str) -> bool:
        """Whether a property or a class that the new version uses looks like a slip."""
        return name not in self._new and (is_malformed(name) or is_slip_in_standard(name) or bool(self.meant_by(name)))

    def meant_by(self, name: str) -> str | None:
        """A much commoner property or class, or a defined one, that a name in the new version is a slip away from."""
        commoner = (iri for iri in self._used.near(name) if self._after[iri] >= MUCH_COMMONER * self._after[name])
        return next(commoner, None) or (self.meant_by_link(name) if self._new.is_own(name) else None)

    @cached_property
    def _used(self) -> Spellings:
        return Spellings(+self._after)

    def was_mistyped(self, name: str, instead: str | None = None) -> bool:
        """Whether a property or a class of the old version was a slip, perhaps for the one that came `instead`."""
        if name in self._old:
            return False
        if instead is None:
            return is_malformed(name) or is_slip_in_standard(name)
        if is_malformed(name) or is_not_in_standard(name):
            return not is_malformed(instead) and not is_not_in_standard(instead)
        was_known = instead in self._old or self._before[instead] >= MUCH_COMMONER * self._before[name]
        return was_known and bool(Spellings([instead]).near(name))

    def was_slip_for(self, old_link: str, new_link: str) -> bool:
        """Whether a malformed link is now sound, or one to an undefined IRI now leads to the term that was meant."""
        if old_link in self._old or is_malformed(new_link):
            return False
        return is_malformed(old_link) or (new_link in self._new.terms and bool(Spellings([new_link]).near(old_link)))
