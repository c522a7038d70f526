"""Finds what became of the deleted subjects: by a successor that the data names, by equal statements, by likeness."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from ...base.findings import Change
from ...loader.rdf.terms import iri_of
from ...loader.statements import Graph
from ..evidence.revisions import Basis
from ..statements.differences import Differences
from ..thresholds import CLEAR_LEAD, MIN_FOLLOWED_LINKS, MOSTLY, SOMEWHAT_ALIKE, VERY_ALIKE
from ..vocabulary.roles import Role, role_of
from ..vocabulary.values import kind_of
from .likeness import Likeness, Portrait, likenesses, portraits


class Fates(NamedTuple):
    """For some deleted subjects their successors and how those are known, and for others a guess."""

    successors: dict[str, tuple[tuple[str, ...], Basis]]
    guesses: dict[str, tuple[str, ...]]


def find_fates(differences: Differences, deleted: Collection[str], created: Collection[str]) -> Fates:
    """The fates of the subjects that only the old version has. `created` are those that only the new one has."""
    if not deleted:
        return Fates({}, {})
    named = _named_successors(differences.old.graph, differences.new.graph, deleted)
    successors = {old: (new, Basis.NAMED) for old, new in named.items()}
    survivors = [each.owner for each in differences.revisions if each.old and each.new and not each.is_blank]
    before = portraits(differences.old, deleted, survivors)
    after = portraits(differences.new, created, survivors)
    for old in named:
        del before[old]

    equal = _equal(before, after)
    successors |= {old: (new, Basis.EQUAL) for old, new in equal.items()}
    taken = {subject for new in (*named.values(), *equal.values()) for subject in new}
    candidates = list(likenesses({old: before[old] for old in before.keys() - equal.keys()}, after))
    alike, guesses = _alike(candidates, taken)
    successors |= {old: (new, Basis.ALIKE) for old, new in alike.items()}
    unexplained = set(deleted) - successors.keys()
    guesses = _where_links_went(differences.changes, unexplained) | guesses
    return Fates(successors, {old: new for old, new in guesses.items() if old in unexplained})


def _named_successors(old: Graph, new: Graph, deleted: Collection[str]) -> dict[str, tuple[str, ...]]:
    """What a deleted subject said would replace it, and what now says that it does.

    An equivalent counts only if it is a subject that changed too, since most lead to other datasets.
    """
    found = defaultdict(set)
    for subject in deleted:
        for role, target in _links_by_role(old, subject):
            is_equivalent = role is Role.EQUIVALENT and target in new
            if is_equivalent or (role is Role.SUCCESSOR and target not in deleted):
                found[subject].add(target)
    for subject in new:
        for role, target in () if subject.startswith("_:") else _links_by_role(new, subject):
            if role in (Role.PREDECESSOR, Role.EQUIVALENT) and target in deleted:
                found[target].add(subject)
    return {subject: tuple(sorted(targets)) for subject, targets in found.items()}


def _links_by_role(graph: Graph, subject: str) -> Iterable[tuple[Role | None, str]]:
    for iri, values in graph[subject].items():
        role = role_of(iri)
        if role in (Role.SUCCESSOR, Role.PREDECESSOR, Role.EQUIVALENT):
            yield from ((role, iri_of(value)) for value in values if kind_of(value) == "iri")


def _equal(deleted: Mapping[str, Portrait], created: Mapping[str, Portrait]) -> dict[str, tuple[str, ...]]:
    """Subjects with the same statements, where those say enough to tell one subject from another."""
    twins: dict[object, tuple[list[str], list[str]]] = defaultdict(lambda: ([], []))
    for side, subjects in enumerate((deleted, created)):
        for subject, portrait in subjects.items():
            literals = sum(value.startswith('"') for _, value in portrait.statements)
            if portrait.label or portrait.definitions or literals > 1:
                twins[portrait.statements][side].append(subject)
    found: dict[str, tuple[str, ...]] = {}
    for olds, news in twins.values():
        # Several can have become one, or one several, only if a label says that they are the same thing.
        if olds and news and min(len(olds), len(news)) == 1 and (len(olds + news) == 2 or deleted[olds[0]].label):
            found |= dict.fromkeys(olds, tuple(sorted(news)))
    return found


def _is_convincing(pair: Likeness) -> bool:
    """Whether there is more to a pair than two siblings have in common."""
    if pair.common_links >= MIN_FOLLOWED_LINKS and pair.links >= MOSTLY and not pair.has_other_figures:
        return True
    if pair.has_same_definition and not pair.has_other_figures:
        return pair.names >= MOSTLY or pair.has_same_label
    if pair.has_same_label:
        return min(pair.statements, pair.words) >= MOSTLY and not pair.has_other_figures
    is_linked = pair.links >= MOSTLY and not pair.has_other_figures
    return is_linked and pair.statements >= MOSTLY and max(pair.words, pair.names, pair.statements) >= VERY_ALIKE


def _alike(
    candidates: Sequence[Likeness], taken: set[str]
) -> tuple[dict[str, tuple[str, ...]], dict[str, tuple[str, ...]]]:
    """The successors that likeness leaves no doubt of, and the guesses. `taken` have a predecessor already."""
    ranked = sorted(candidates, key=lambda pair: (-pair.score, pair.old, pair.new))
    best: dict[str, Likeness] = {}
    for pair in ranked:
        is_worth_a_guess = pair.score >= SOMEWHAT_ALIKE or _is_convincing(pair)
        if is_worth_a_guess and pair.old not in best and pair.new not in taken:
            best[pair.old] = pair
            taken.add(pair.new)
    chosen = {old: pair for old, pair in best.items() if _is_convincing(pair)}
    old_of = {pair.new: old for old, pair in chosen.items()}
    successors = {old: {pair.new} for old, pair in chosen.items()}
    doubtful = set()
    for pair in ranked:
        # A further partner is one side of a split or a merge, or else a rival that makes the first one doubtful.
        is_spare_new = pair.old in chosen and pair.new not in taken
        is_spare_old = pair.new in old_of and pair.old not in best
        if is_spare_new or is_spare_old:
            first = chosen[pair.old if is_spare_new else old_of[pair.new]]
            if _is_part(pair):
                successors.setdefault(pair.old, set()).add(pair.new)
            elif first.score - pair.score < CLEAR_LEAD:
                doubtful.add(first.old)
    sure = {old: tuple(sorted(new)) for old, new in successors.items() if old not in doubtful}
    return sure, {old: (pair.new,) for old, pair in best.items() if old not in sure}


def _is_part(pair: Likeness) -> bool:
    """Whether a subject that has a partner also took over from, or handed over to, this other one."""
    is_same_thing = pair.has_same_label and (pair.has_same_definition or pair.statements >= MOSTLY)
    took_links = pair.common_links >= MIN_FOLLOWED_LINKS and max(pair.words, pair.names) >= MOSTLY
    return (is_same_thing or took_links) and not pair.has_other_figures


def _where_links_went(changes: Iterable[Change], deleted: Collection[str]) -> dict[str, tuple[str, ...]]:
    """For each deleted subject, any one subject to which several of its links, and most, were turned."""
    targets: dict[str, Counter[str | None]] = defaultdict(Counter)
    for change in changes:
        if change.old and kind_of(change.old) == "iri" and iri_of(change.old) in deleted:
            targets[iri_of(change.old)][change.new] += change.subject not in deleted
    guesses: dict[str, tuple[str, ...]] = {}
    for subject, counts in targets.items():
        ((target, links),) = counts.most_common(1)
        if target and kind_of(target) == "iri" and links > max(1, MOSTLY * counts.total()):
            guesses[subject] = (iri_of(target),)
    return guesses
