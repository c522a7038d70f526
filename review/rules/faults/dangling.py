"""Links still lead to subjects that are gone. Or new links lead to no subject, where a property's links used to."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

from ....base.findings import Affected, Change
from ....loader.rdf.terms import iri_term
from ...evidence.comparison import Evidence
from ...evidence.revisions import Statements
from ...evidence.surroundings import Surroundings
from ...kinds import Kind
from ...thresholds import MIN_BROKEN_NEWCOMERS, MIN_OF_A_CLASS, is_outbreak
from ...vocabulary.labels import label_of
from ...vocabulary.roles import Role, role_of
from ...vocabulary.terms import namespace_of
from ...vocabulary.values import FIRST, NIL, link_of, links_of
from ..of_columns import ValueEdit
from ..of_terms import edited_of

_NAMING_THE_GONE = (Role.EQUIVALENT, Role.PREDECESSOR)


@dataclass(frozen=True, kw_only=True)
class LinksDangling(ValueEdit):
    kind = Kind.LINKS_DANGLING
    to_what: str

    @classmethod
    def detect(cls, evidence: Evidence) -> Iterator[Self]:
        statements, surroundings = evidence.statements, evidence.surroundings
        if statements is None or surroundings is None:
            return
        gone = _gone(evidence, statements)
        if rows := _left_behind(gone, evidence, statements, surroundings):
            subjects = surroundings.described({row.subject for row in rows})
            properties = {str(row.property) for row in rows}
            edited = edited_of(evidence, subjects)
            iri = min(properties) if len(properties) == 1 else None
            yield cls(
                edited=edited,
                property=iri,
                rows=[row._replace(label=label_of(subjects.get(row.subject, {}))) for row in rows],
                is_bulk=evidence.are_many(edited, iri),
                is_of_sample=evidence.share < 1,
                to_what="subjects that are gone",
            )
        for iri, links in _newly_unresolved(gone, evidence, statements, surroundings).items():
            groups = {link.group for link in links}
            fields = {"is_bulk": True} if len(groups & evidence.groups.created) >= MIN_BROKEN_NEWCOMERS else {}
            changes = (link.change for link in links)
            yield cls.of(evidence, groups, changes, iri, to_what="IRIs that are no subject", **fields)

    def wording(self) -> str:
        return f"{'{property} leads' if self.property else 'Links lead'} to {self.to_what} {self.on_subjects()}."


def _gone(evidence: Evidence, statements: Statements) -> set[str]:
    """The old IRIs of the subjects that were deleted or renamed."""
    deleted = {statements.revisions[group].owner for group in evidence.own(evidence.groups.deleted)}
    moved = {row.subject for move in evidence.renames.namespaces for row in move.rows if row.successors}
    gone = deleted | moved | {succession.old for succession in statements.successions}
    return {iri for iri in gone - statements.terms.as_written.headers if not iri.startswith("_:")}


def _left_behind(gone: set[str], evidence: Evidence, statements: Statements, around: Surroundings) -> list[Affected]:
    """A term's links to other terms have a rule of their own."""
    terms = statements.terms
    around.seek(map(iri_term, gone))
    return [
        Affected(subject, None, iri, old=iri_term(target), new=iri_term(target))
        for target in gone
        for iri, subjects in around.holders(iri_term(target)).items()
        if role_of(iri) not in _NAMING_THE_GONE and iri not in evidence.class_properties
        for subject in subjects
        if not (terms.has(subject) and target in terms.removed)
    ]


class _Link(NamedTuple):
    group: int
    change: Change
    target: str


def _newly_unresolved(
    gone: set[str], evidence: Evidence, statements: Statements, around: Surroundings
) -> dict[str, list[_Link]]:
    lots = _new_links(gone, evidence, statements)
    earlier = {lot: _earlier_targets(*lot, links, around) for lot, links in lots.items()}
    suspects = {lot: links for lot, links in lots.items() if len(earlier[lot]) >= MIN_OF_A_CLASS}
    new_targets = {link.target for links in suspects.values() for link in links}
    nowhere = around.absent(new_targets.union(*(earlier[lot] for lot in suspects))) - gone
    found: dict[str, dict[_Link, None]] = defaultdict(dict)
    for (name, iri), links in suspects.items():
        broken = [link for link in links if link.target in nowhere]
        targets = earlier[name, iri]
        broken_before = sum(target in nowhere for target in targets)
        if len(broken) >= MIN_BROKEN_NEWCOMERS and is_outbreak(len(broken), len(links), broken_before, len(targets)):
            found[iri] |= dict.fromkeys(broken)
        elif broken and not broken_before:  # a few further links may well lead to another dataset
            namespaces = set(map(namespace_of, targets))
            found[iri] |= {link: None for link in broken if link.change.old or namespace_of(link.target) in namespaces}
    return {iri: list(links) for iri, links in found.items() if links}


def _new_links(gone: set[str], evidence: Evidence, statements: Statements) -> dict[tuple[str, str], list[_Link]]:
    """By their subject's class and their property. A term's own logic and its notes may lead anywhere."""
    lots = defaultdict(list)
    for group, revision in enumerate(statements.revisions):
        is_term = statements.terms.has(revision.owner)
        for iri, changes in revision.changes.items():
            if iri == FIRST or iri in evidence.class_properties or (is_term and role_of(iri)):
                continue
            for change in changes:
                target = link_of(change.new)
                if target and change.new != NIL and target not in gone and change not in statements.terms.effects:
                    for name in evidence.groups.new.classes_of_group[group]:
                        lots[name, iri].append(_Link(group, change, target))
    return lots


def _earlier_targets(class_name: str, iri: str, links: Sequence[_Link], around: Surroundings) -> list[str]:
    """Those of the peers, or else those that these links replaced."""
    of_peers = [target for values in around.peers(class_name).values(iri) for target in links_of(values)]
    replaced = links_of(link.change.old for link in links if link.change.old)
    return max(of_peers, replaced, key=len)
